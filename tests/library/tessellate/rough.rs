//! Models as people really build them.

use super::judge::Seams;
use super::lean::{assert_within, lean};
use super::models::{self, noise, quad};
use casteljau::geometry::Direction;
use casteljau::glam::{DMat4, DQuat, DVec3, Vec3};
use casteljau::{Curve, Detail, LeanMesh, LeanOptions, Model, Patch, Plan, Shape};
use fastrand::Rng;
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

/// The model itself, and copies that are turned, scaled and shuffled, each with its scale.
fn disguises(model: &Model) -> impl Iterator<Item = (Model, f64)> {
    let disguise = |seed: u64| {
        let rng = &mut Rng::with_seed(seed);
        let (scale, turn) =
            (10_f64.powf(6.0 * noise(rng).x), DQuat::from_scaled_axis(2.0 * noise(rng)));
        let matrix = DMat4::from_scale_rotation_translation(
            DVec3::splat(scale),
            turn,
            0.3 * scale * noise(rng),
        );
        let mut shapes: Vec<Shape> =
            model.shapes().iter().map(|shape| shape.transformed(matrix).unwrap()).collect();
        rng.shuffle(&mut shapes);
        (Model::from_iter(shapes), scale)
    };
    [(model.clone(), 1.0)].into_iter().chain((0..3).map(disguise))
}

#[track_caller]
fn assert_solid(model: &Model, volume: f64, label: &str) {
    for (model, scale) in disguises(model) {
        for tolerance in [0.02, 0.001] {
            let (seams, label) = (
                Seams::of(&lean(&model, tolerance * scale)),
                format!("{label} at {tolerance} x {scale}"),
            );
            seams.assert_closed(&label);
            assert!(
                (seams.volume / scale.powi(3) - volume).abs()
                    <= tolerance * seams.area / scale.powi(2),
                "{label}: {}",
                seams.volume
            );
        }
    }
}

fn turned(profile: &[[f64; 2]]) -> Vec<Patch> {
    let line = |ends: &[[f64; 2]; 2]| Curve::new(ends.map(|[radius, z]| [radius, 0.0, z])).unwrap();
    profile.array_windows().flat_map(|ends| line(ends).revolved(TAU).unwrap()).collect()
}

fn cube(low: f64, high: f64) -> Vec<Patch> {
    let face = |axis: usize, level: f64| {
        quad([[low, low], [high, low], [high, high], [low, high]].map(|[a, b]| {
            let mut corner = [level, a, b];
            corner.rotate_right(axis);
            corner
        }))
    };
    (0..3).flat_map(|axis| [face(axis, low), face(axis, high)]).collect()
}

/// The same surface at another speed along u.
fn hurried(patch: &Patch, factor: f64) -> Patch {
    let columns = patch.degrees()[1] + 1;
    let weight = |k: usize| {
        patch.weights().map_or(1.0, |weights| weights[k]) * factor.powi((k / columns) as i32)
    };
    patch.clone().with_weights((0..patch.points().len()).map(weight)).unwrap()
}

#[test]
fn shells_with_t_junctions_other_speeds_and_small_gaps_are_sewn() {
    for seed in 0..16 {
        let (whole, rng) = (models::shell(seed), &mut Rng::with_seed(seed));
        let volume =
            Seams::of(&Plan::new(&whole, Detail::Tolerance(1e-3)).unwrap().mesh().unwrap()).volume;
        let mut rough = Model::new();
        for shape in whole.shapes() {
            let Shape::Patch(patch) = shape else {
                rough.push(shape.clone());
                continue;
            };
            let direction = if rng.bool() { Direction::U } else { Direction::V };
            for half in patch.split(direction, 0.1 + 0.8 * rng.f64()).unwrap() {
                let nudge = DMat4::from_translation(5e-6 * noise(rng));
                rough.push(hurried(&half, 0.5 + rng.f64()).transformed(nudge).unwrap());
            }
        }
        let label = format!("seed {seed}");
        let sewn = LeanMesh::of_model(&rough, LeanOptions::new().with_tolerance(0.003)).unwrap();
        assert!(
            sewn.open_edge_count() == 0 && (1e-6..6e-5).contains(&sewn.gap()),
            "{label}: {}",
            sewn.gap()
        );
        let mesh = sewn.into_mesh();
        let seams = Seams::of(&mesh);
        seams.assert_closed(&label);
        assert!((seams.volume - volume).abs() < 0.004 * seams.area, "{label}");
        assert_within(&rough, &mesh, 0.003, &label);
    }
}

#[test]
fn a_wider_gap_closes_only_when_that_is_asked_for() {
    let mut halves = Patch::sphere(1.0).unwrap();
    let lift =
        |patch: &Patch| DMat4::from_translation(DVec3::Z * 5e-4 * patch.point(0.5, 0.5).z.signum());
    halves.iter_mut().for_each(|patch| *patch = patch.transformed(lift(patch)).unwrap());
    let (model, options) = (Model::from_iter(halves), LeanOptions::new().with_tolerance(0.01));
    assert_eq!(LeanMesh::of_model(&model, options).unwrap().open_edge_count(), 8);
    let sewn = LeanMesh::of_model(&model, options.with_weld_distance(0.002)).unwrap();
    assert!((sewn.gap() - 1e-3).abs() < 1e-5);
    Seams::of(&sewn.into_mesh()).assert_closed("halves");
}

#[test]
fn a_t_junction_on_a_cube() {
    let mut faces = cube(0.0, 1.0);
    let halves = faces.pop().unwrap().split(Direction::U, 0.5).unwrap();
    assert_solid(&faces.into_iter().chain(halves).collect(), 1.0, "cube");
}

#[test]
fn a_cavity_faces_inward_and_an_island_in_it_outward() {
    let model: Model = [cube(0.0, 10.0), cube(2.0, 8.0), cube(4.0, 5.0), cube(9.0, 12.0)]
        .concat()
        .into_iter()
        .collect();
    let volume = 1000.0 - 216.0 + 1.0 + 27.0;
    assert_solid(&model, volume, "nested cubes");
    assert!(
        (Seams::of(&Plan::new(&model, Detail::Grid(2)).unwrap().mesh().unwrap()).volume - volume)
            .abs()
            < 1e-3
    );
}

#[test]
fn faces_of_no_width_are_dropped_and_narrow_ones_are_not_folded() {
    let can = turned(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
    assert_solid(&can.into_iter().collect(), PI, "repeated row");
    for width in [1e-16, 2e-4] {
        let bands = Patch::sphere(1.0).unwrap().into_iter().flat_map(|patch| {
            let [below, rest] = patch.split(Direction::V, 0.4).unwrap();
            [below].into_iter().chain(rest.split(Direction::V, width).unwrap())
        });
        assert_solid(&bands.collect(), 4.0 * PI / 3.0, "banded sphere");
    }
}

#[test]
fn a_wall_thinner_than_the_tolerance_is_not_folded() {
    let lip = Curve::new([[1.002, 0.0, 1.0], [1.001, 0.0, 1.001], [1.0, 0.0, 1.0]])
        .unwrap()
        .revolved(TAU)
        .unwrap();
    let tube: Model = turned(&[[1.0, 1.0], [1.0, 0.0], [1.003, 0.0], [1.002, 1.0]])
        .into_iter()
        .chain(lip)
        .collect();
    for (model, scale) in disguises(&tube) {
        let seams = Seams::of(&lean(&model, 0.01 * scale));
        seams.assert_closed("tube");
        assert!(
            (seams.volume / scale.powi(3) / (TAU * 0.0025) - 1.0).abs() < 0.05,
            "{}",
            seams.volume
        );
    }
}

#[test]
fn an_edge_that_folds_back_is_sewn_to_itself() {
    let section = [[1.0, 0.0], [0.4, 0.2], [0.0, 0.1], [0.0, -0.1], [0.4, -0.2], [1.0, 0.0]];
    let rows = [(0.0, -1.0), (1.0, -1.0), (1.0, 1.0), (0.0, 1.0)];
    let wing = Patch::new(
        [3, 5],
        rows.into_iter().flat_map(|(thickness, z)| section.map(|[x, y]| [x, y * thickness, z])),
    )
    .unwrap();
    let wing = Model::from_iter([wing]);
    let volume =
        Seams::of(&Plan::new(&wing, Detail::Grid(200)).unwrap().mesh().unwrap()).volume.abs();
    assert_solid(&wing, volume, "wing");
}

#[test]
fn a_pole_whose_points_differ_in_their_last_bits_faces_outward() {
    let rim = f64::from((PI as f32 / 2.0).cos());
    let quarter = |z: f64| {
        Curve::new([[rim, 0.0, z], [1.0, 0.0, z], [1.0, 0.0, 0.0]])
            .unwrap()
            .with_weights([1.0, FRAC_1_SQRT_2, 1.0])
            .unwrap()
    };
    let sphere: Model = [quarter(-1.0), quarter(1.0).reversed()]
        .iter()
        .flat_map(|arc| arc.revolved(TAU).unwrap())
        .collect();
    let south = &sphere.shapes()[0];
    assert!(south.normal(0.3, 0.0).unwrap().distance(-DVec3::Z) < 1e-6);
    assert!((south.curvature(0.3, 0.0).unwrap().gaussian - 1.0).abs() < 1e-5);
    for mesh in
        [lean(&sphere, 0.01), Plan::new(&sphere, Detail::Tolerance(0.01)).unwrap().mesh().unwrap()]
    {
        assert!(
            mesh.vertices()
                .iter()
                .all(|vertex| Vec3::from(vertex.normal).distance(vertex.position.into()) < 1e-3)
        );
    }
}

#[test]
fn the_parametrisation_costs_little() {
    let (c, r) = (FRAC_1_SQRT_2, 2.0 * FRAC_1_SQRT_2);
    let disc =
        [[-c, -c], [-r, 0.0], [-c, c], [0.0, -r], [0.0, 0.0], [0.0, r], [c, -c], [r, 0.0], [c, c]];
    let disc = Patch::new([2, 2], disc.map(|[x, y]| [x, y, 0.0]))
        .unwrap()
        .with_weights([1.0, c, 1.0, c, 0.5, c, 1.0, c, 1.0])
        .unwrap();
    let arch = [[0.0, 0.0], [0.0, 1.0], [2.0, 1.0], [2.0, 0.0]];
    let mitred = Patch::new(
        [3, 1],
        arch.into_iter().flat_map(|[x, y]| [[x, y, 0.0], [x, y, 10.0 + 3.0 * x]]),
    )
    .unwrap();
    let tent =
        Patch::new([2, 2], (0..9).map(|k| [f64::from(k / 3), f64::from(k % 3), f64::from(k == 4)]))
            .unwrap();
    let tent = tent.with_weights((0..9).map(|k| if k == 4 { 100.0 } else { 1.0 })).unwrap();
    for (patch, tolerance, most) in [(disc, 1e-4, 222), (mitred, 1e-3, 140), (tent, 1e-3, 2048)] {
        let model = Model::from_iter([patch]);
        let mesh = lean(&model, tolerance);
        assert!(mesh.triangles().len() <= most, "{} for {most}", mesh.triangles().len());
        Seams::of(&mesh).assert_sound("patch");
        assert_within(&model, &mesh, tolerance, "patch");
    }
}

#[test]
fn a_long_rod_stays_round_by_default() {
    let rod: Model =
        turned(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1e5], [0.0, 1e5]]).into_iter().collect();
    let seams = Seams::of(&LeanMesh::of_model(&rod, LeanOptions::new()).unwrap().into_mesh());
    seams.assert_closed("rod");
    assert!(seams.volume > 0.97e5 * PI);
}

#[test]
fn a_surface_with_no_area_is_not_refined_without_end() {
    let [a, b, c] = [[0.0; 3], [1.0, 0.0, 3.0], [2.0, 1.0, 0.0]];
    let straight = [[a, b, b, a], [a, b, a, [0.5, 0.0, 1.5]]].map(|net| Patch::new([1, 1], net));
    // b t + c t² with t = u + v - 2 u v, by its blossom.
    let on_arch = |k: usize| {
        let (i, j) = (k / 3, k % 3);
        let blend = |n: usize| [n / 2, n.div_ceil(2)].map(|end| end as f64);
        let ([u0, u1], [v0, v1]) = (blend(i), blend(j));
        let t = |u: f64, v: f64| u + v - 2.0 * u * v;
        let square = (t(u0, v0) * t(u1, v1) + t(u0, v1) * t(u1, v0)) / 2.0;
        DVec3::from(b) * (t(u0, v0) + t(u1, v1) + t(u0, v1) + t(u1, v0)) / 4.0
            + DVec3::from(c) * square
    };
    for patch in straight.into_iter().chain([Patch::new([2, 2], (0..9).map(on_arch))]) {
        let options = LeanOptions::new().with_tolerance(0.1).with_max_triangles(2000);
        let lean = LeanMesh::of_model(&Model::from_iter([patch.unwrap()]), options).unwrap();
        assert!(lean.bodies()[0].area < 0.5);
    }
}

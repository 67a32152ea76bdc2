//! The lean mesher on whole patches and curves.

use super::judge::{PROBES, Seams, blend, distance_to, position, primitives};
use super::{exact, models};
use casteljau::glam::{DVec2, DVec3, Vec3};
use casteljau::tessellate::{Error, Limit};
use casteljau::{Curve, Detail, LeanMesh, LeanOptions, Mesh, Model, Patch, Plan, gallery};
use fastrand::Rng;

#[track_caller]
pub fn lean(model: &Model, tolerance: f64) -> Mesh {
    let lean = LeanMesh::of_model(model, LeanOptions::new().with_tolerance(tolerance)).unwrap();
    assert_eq!(lean.failed_faces().next(), None);
    lean.into_mesh()
}

/// Checks the distance from random parameters to the mesh, and from the probes of random primitives
/// to their own shapes.
#[track_caller]
pub fn assert_within(model: &Model, mesh: &Mesh, tolerance: f64, label: &str) {
    let corners = |primitive: &[usize; 3]| primitive.map(|index| position(&mesh.vertices()[index]));
    let all: Vec<[DVec3; 3]> =
        primitives(mesh.triangles(), mesh.segments()).iter().map(corners).collect();
    let rng = &mut Rng::with_seed(0);
    for _ in 0..200 {
        let shape = rng.choice(model.shapes()).unwrap();
        let uv = exact::clamp(shape, DVec2::new(rng.f64(), rng.f64()) * 1.1 - 0.05);
        let point = exact::point(shape, uv, mesh.origin());
        assert!(
            all.iter().any(|&corners| distance_to(point, corners) <= tolerance),
            "{label}: no mesh near {uv}"
        );
    }
    for part in rng.choose_multiple(mesh.parts(), 8) {
        let shape = &model.shapes()[part.shape];
        let lattice = (0..41 * 41)
            .map(|k| exact::clamp(shape, DVec2::new(f64::from(k / 41), f64::from(k % 41)) / 40.0));
        let mut seeds: Vec<(DVec2, DVec3)> =
            lattice.map(|uv| (uv, exact::point(shape, uv, mesh.origin()))).collect();
        let own = primitives(
            &mesh.triangles()[part.triangles.clone()],
            &mesh.segments()[part.segments.clone()],
        );
        for primitive in rng.choose_multiple(&own, 12) {
            for point in PROBES.map(|probe| blend(corners(primitive), probe)) {
                seeds.sort_by(|a, b| {
                    a.1.distance_squared(point).total_cmp(&b.1.distance_squared(point))
                });
                let distance = |uv| exact::point(shape, uv, mesh.origin()).distance(point);
                let is_near =
                    seeds.iter().step_by(7).take(60).any(|seed| {
                        exact::minimise(shape, seed.0, tolerance, distance) <= tolerance
                    });
                assert!(is_near, "{label}: {point} is off shape {}", part.shape);
            }
        }
    }
}

#[test]
fn random_shapes_keep_the_tolerance_both_ways() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let degrees = [rng.usize(1..6), rng.usize(1..9)];
        let shape: casteljau::Shape = match seed % 3 {
            0 => models::patch(rng, degrees).into(),
            1 => models::triangle(rng, degrees[0] + 1).into(),
            _ => models::curve(rng, degrees[1]).into(),
        };
        let model = Model::from_iter([if seed % 2 == 0 {
            shape
        } else {
            models::weighted(shape, rng, 3.0)
        }]);
        for tolerance in [0.03, 0.001] {
            let (mesh, label) = (lean(&model, tolerance), format!("seed {seed} at {tolerance}"));
            Seams::of(&mesh).assert_sound(&label);
            assert_within(&model, &mesh, tolerance, &label);
        }
    }
}

#[test]
fn random_shells_are_closed_and_face_outward() {
    for seed in 0..12 {
        let model = models::shell(seed);
        for tolerance in [3.0, 0.1, 0.003] {
            let (mesh, label) = (lean(&model, tolerance), format!("seed {seed} at {tolerance}"));
            let seams = Seams::of(&mesh);
            seams.assert_closed(&label);
            assert!(seams.volume > 1.0, "{label}");
            assert_within(&model, &mesh, tolerance, &label);
        }
    }
}

#[test]
fn the_teapot_takes_half_the_grids_triangles_at_any_scale_and_place() {
    let teapot = gallery::model("teapot").unwrap();
    let grid = Plan::new(&teapot, Detail::Tolerance(0.001)).unwrap().triangle_count();
    for (scale, shift) in [(1.0, 0.0), (1e-6, 0.0), (1e6, 0.0), (1.0, 5e6)] {
        let model = models::mapped(&teapot, |point| point * scale + shift);
        let mesh = lean(&model, 0.001 * scale);
        assert!(2 * mesh.triangles().len() < grid, "{}", mesh.triangles().len());
        Seams::of(&mesh).assert_sound("teapot");
        assert_within(&model, &mesh, 0.001 * scale, "teapot");
    }
}

#[test]
fn the_mesh_is_the_same_on_any_number_of_threads() {
    let [one, many] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| [models::shell(1), models::sheet(12, 3)].map(|model| lean(&model, 0.001)))
    });
    assert!(one == many);
}

#[test]
fn normals_are_exact_and_creases_stay_sharp() {
    let sphere = lean(&gallery::model("sphere").unwrap(), 0.01);
    assert!(
        sphere
            .vertices()
            .iter()
            .all(|vertex| Vec3::from(vertex.normal).distance(vertex.position.into()) < 1e-6)
    );
    let profile = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]];
    let cone: Model = profile
        .array_windows()
        .flat_map(|&[a, b]| Curve::new([a, b]).unwrap().revolved(std::f64::consts::TAU).unwrap())
        .collect();
    let cone = lean(&cone, 0.01);
    Seams::of(&cone).assert_closed("cone");
    for triangle in cone.triangles() {
        let rises = triangle.map(|index| cone.vertices()[index as usize].normal[2]);
        assert!(
            [-1.0, 0.5_f32.sqrt()]
                .iter()
                .any(|rise| rises.iter().all(|own| (own - rise).abs() < 1e-5)),
            "{rises:?}"
        );
    }
}

#[test]
fn the_angle_limits_how_far_normals_turn() {
    for name in ["sphere", "vase", "bicubic"] {
        let options = LeanOptions::new().with_tolerance(100.0).with_angle(0.3);
        let mesh = LeanMesh::of_model(&gallery::model(name).unwrap(), options).unwrap().into_mesh();
        let normal = |index: u32| Vec3::from(mesh.vertices()[index as usize].normal);
        let turns = mesh
            .triangles()
            .iter()
            .flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)])
            .map(|(a, b)| normal(a).angle_between(normal(b)));
        let widest = turns.fold(0.0, f32::max);
        assert!((0.2..0.301).contains(&widest), "{name}: {widest}");
    }
}

#[test]
fn a_curve_is_spaced_by_its_bends() {
    let hook = Model::from_iter([Curve::new([
        [0.0, 0.0, 0.0],
        [9.0, 0.0, 0.0],
        [9.0, 0.1, 0.0],
        [5.0, 0.1, 0.0],
    ])
    .unwrap()]);
    let (mesh, grid) = (lean(&hook, 1e-4), Plan::new(&hook, Detail::Tolerance(1e-4)).unwrap());
    assert!(4 * mesh.segments().len() < grid.segment_count());
    assert_within(&hook, &mesh, 1e-4, "hook");
}

#[test]
fn a_refusal_names_a_tolerance_that_works() {
    let teapot = gallery::model("teapot").unwrap();
    for (tolerance, most) in [(1e-12, 3000), (1e-3, 3000), (1e-5, 20_000)] {
        let mesh = |tolerance| {
            LeanMesh::of_model(
                &teapot,
                LeanOptions::new().with_tolerance(tolerance).with_max_triangles(most),
            )
        };
        let Err(Error::TooFine { limit, nearest: Some(Detail::Tolerance(nearest)), .. }) =
            mesh(tolerance)
        else {
            panic!("{tolerance}")
        };
        assert_eq!(limit == Limit::Precision, tolerance < 1e-9);
        assert!(
            (most / 2..=most).contains(&mesh(nearest).unwrap().into_mesh().triangles().len()),
            "{nearest}"
        );
    }
    let automatic = |most| LeanMesh::of_model(&teapot, LeanOptions::new().with_max_triangles(most));
    assert!(automatic(5000).unwrap().into_mesh().triangles().len() <= 5000);
    assert!(matches!(automatic(10), Err(Error::TooFine { nearest: None, .. })));
}

#[test]
fn bad_options_are_errors_and_empty_shapes_are_not() {
    let (sphere, options) = (gallery::model("sphere").unwrap(), LeanOptions::new());
    for value in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(
            LeanMesh::of_model(&sphere, options.with_tolerance(value)),
            Err(Error::Detail { .. })
        ));
        assert!(matches!(
            LeanMesh::of_model(&sphere, options.with_angle(value)),
            Err(Error::Angle { .. })
        ));
        assert!(matches!(
            LeanMesh::of_model(&sphere, options.with_weld_distance(value)),
            Err(Error::WeldDistance { .. })
        ));
    }
    for distance in [0.0, 1e-300, 1.0, 1e300] {
        assert!(
            LeanMesh::of_model(&sphere, options.with_weld_distance(distance)).is_ok(),
            "{distance}"
        );
    }
    assert!(lean(&sphere, f64::MAX).triangles().len() < 100);
    let dot = Model::from_iter([Curve::new([[3.0, 4.0, 1e9]]).unwrap()]);
    let line = Model::from_iter([Patch::new([1, 0], [[0.0; 3], [1.0, 0.0, 0.0]]).unwrap()]);
    for (model, segments) in [(Model::new(), 0), (dot, 1), (line, 0)] {
        let mesh = LeanMesh::of_model(&model, options).unwrap().into_mesh();
        assert_eq!((mesh.triangles().len(), mesh.segments().len()), (0, segments));
    }
}

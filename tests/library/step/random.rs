//! Seeded trimmed faces, judged against their equations in both directions.

use super::writer::{Ring, Step, list};
use super::{brep, mesh};
use crate::tessellate::judge::{PROBES, Seams, blend, distance_to, position};
use crate::tessellate::models::noise;
use casteljau::glam::{DVec2, DVec3, Vec3};
use casteljau::{LeanMesh, LeanOptions, Mesh};
use fastrand::Rng;
use std::f64::consts::{PI, TAU};

const SEEDS: u64 = 24;

/// `distance` is from a point to the shape, and `samples` are points on it.
#[track_caller]
fn assert_near(
    mesh: &Mesh,
    tolerance: f64,
    distance: impl Fn(DVec3) -> f64,
    samples: &[DVec3],
    label: &str,
) {
    let corners = |triangle: &[u32; 3]| {
        triangle.map(|index| mesh.origin() + position(&mesh.vertices()[index as usize]))
    };
    let triangles: Vec<[DVec3; 3]> = mesh.triangles().iter().map(corners).collect();
    let worst = triangles
        .iter()
        .flat_map(|&corners| PROBES.map(|probe| distance(blend(corners, probe))))
        .fold(0.0, f64::max);
    assert!(
        worst <= tolerance && worst > 0.1 * tolerance,
        "{label}: the mesh is {worst} from the shape"
    );
    assert!(samples.len() > 20, "{label}");
    for &sample in samples {
        assert!(
            triangles.iter().any(|&corners| distance_to(sample, corners) <= tolerance),
            "{label}: no mesh near {sample}"
        );
    }
}

fn tolerance(rng: &mut Rng) -> f64 {
    10_f64.powf(-1.5 - 2.0 * rng.f64())
}

/// A unit ball with up to six caps cut off, each a unit axis and the cosine of its half angle.
fn cut_ball(rng: &mut Rng) -> (String, Vec<(DVec3, f64)>) {
    let mut caps: Vec<(DVec3, f64)> = Vec::new();
    for _ in 0..6 {
        let (axis, angle) = (noise(rng).normalize(), 0.03 + 1.4 * rng.f64().powi(2));
        if caps
            .iter()
            .all(|&(other, cosine)| axis.angle_between(other) > angle + cosine.acos() + 0.01)
        {
            caps.push((axis, angle.cos()));
        }
    }
    let (mut step, mut faces, mut rings) = (Step::default(), Vec::new(), Vec::new());
    for &(axis, cosine) in &caps {
        let (x, radius) = (axis.cross(noise(rng)).normalize(), cosine.acos().sin());
        let axes = step.axes(cosine * axis, axis, noise(rng));
        let (circle, plane) = (
            step.add(format!("CIRCLE('',{axes},{radius:?})")),
            step.add(format!("PLANE('',{axes})")),
        );
        let edge = step.ring(circle, cosine * axis + radius * x);
        faces.push(step.face(plane, true, &[vec![(edge, true)]]));
        rings.push(vec![(edge, false)]);
    }
    let axes = step.axes(DVec3::ZERO, noise(rng), noise(rng));
    let sphere = step.add(format!("SPHERICAL_SURFACE('',{axes},1.)"));
    faces.push(step.face(sphere, true, &rings));
    (step.one_solid(&faces), caps)
}

#[test]
fn balls_with_caps_cut_off() {
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let ((text, caps), tolerance, label) =
            (cut_ball(rng), tolerance(rng), format!("seed {seed}"));
        let mesh = mesh(&text, tolerance);
        let seams = Seams::of(&mesh);
        seams.assert_closed(&label);
        let volume = PI / 3.0
            * (4.0
                - caps
                    .iter()
                    .map(|&(_, cosine)| (1.0 - cosine).powi(2) * (2.0 + cosine))
                    .sum::<f64>());
        assert!((0.0..4.0 * PI * tolerance).contains(&(volume - seams.volume)), "{label}");
        // The mesh is inside this convex solid.
        let depth = |point: DVec3| {
            caps.iter()
                .map(|&(axis, cosine)| cosine - point.dot(axis))
                .fold(1.0 - point.length(), f64::min)
                .abs()
        };
        let onto = |way: DVec3| {
            way * caps
                .iter()
                .map(|&(axis, cosine)| cosine / way.dot(axis))
                .filter(|&reach| reach > 0.0)
                .fold(1.0, f64::min)
        };
        let samples: Vec<DVec3> = (0..150).map(|_| onto(noise(rng).normalize())).collect();
        assert_near(&mesh, tolerance, depth, &samples, &label);
    }
}

#[test]
fn rods_cut_on_a_slant_at_both_ends() {
    for seed in 0..SEEDS {
        let (rng, mut step) = (&mut Rng::with_seed(seed), Step::default());
        let (tolerance, label) = (tolerance(rng), format!("seed {seed}"));
        let slopes = [0; 2].map(|_| 0.7 * noise(rng).truncate());
        let on_end =
            |end: usize, round: DVec2| round.extend(2.0 * end as f64 + slopes[end].dot(round));
        let ends = [0, 1].map(|end| {
            let (centre, major) = (
                on_end(end, DVec2::ZERO),
                on_end(end, slopes[end].normalize()) - on_end(end, DVec2::ZERO),
            );
            let axes = step.axes(centre, (-slopes[end]).extend(1.0), major);
            let (curve, plane) = (
                step.add(format!("ELLIPSE('',{axes},{:?},1.)", major.length())),
                step.add(format!("PLANE('',{axes})")),
            );
            let edge = step.ring(curve, on_end(end, DVec2::from_angle(TAU * rng.f64())));
            (edge, step.face(plane, end == 1, &[vec![(edge, end == 1)]]))
        });
        let wall = step.placed("CYLINDRICAL_SURFACE", DVec3::ZERO, &[1.0]);
        let wall = step.face(wall, true, &[vec![(ends[0].0, true)], vec![(ends[1].0, false)]]);
        let mesh = mesh(&step.one_solid(&[wall, ends[0].1, ends[1].1]), tolerance);
        Seams::of(&mesh).assert_closed(&label);
        let off_end = |point: DVec3, end: usize| (point - on_end(end, point.truncate())).length();
        let distance = |point: DVec3| {
            (1.0 - point.truncate().length()).abs().min(off_end(point, 0)).min(off_end(point, 1))
        };
        let sample = |k: u32| {
            let round = DVec2::from_angle(TAU * rng.f64());
            on_end(0, round).lerp(on_end(1, round), f64::from(k % 5) / 4.0)
        };
        assert_near(&mesh, tolerance, distance, &(0..150).map(sample).collect::<Vec<_>>(), &label);
    }
}

/// A star round the middle of the unit square, counter-clockwise, between two radii.
fn star(rng: &mut Rng, [least, most]: [f64; 2]) -> Vec<DVec2> {
    let count = rng.u32(7..14);
    let corner = |k: u32| {
        0.5 + DVec2::from_angle((f64::from(k) + 0.5 * rng.f64()) * TAU / f64::from(count))
            * (least + (most - least) * rng.f64())
    };
    (0..count).map(corner).collect()
}

fn sides(polygon: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

#[test]
fn bumpy_splines_trimmed_to_a_star_with_a_hole() {
    for seed in 0..SEEDS {
        let (rng, mut step) = (&mut Rng::with_seed(seed), Step::default());
        let (tolerance, label) = (0.1 * tolerance(rng), format!("seed {seed}"));
        let heights = [0; 3].map(|_| noise(rng));
        let basis = |t: f64| DVec3::new((1.0 - t) * (1.0 - t), 2.0 * t * (1.0 - t), t * t);
        let lifted =
            |at: DVec2| at.extend(basis(at.x).dot(heights.map(|row| row.dot(basis(at.y))).into()));
        let normal = |at: DVec2| {
            let [du, dv] =
                DVec2::AXES.map(|axis| lifted(at + 1e-6 * axis) - lifted(at - 1e-6 * axis));
            du.cross(dv).normalize()
        };
        let rows = list((0..3).map(|i| {
            step.points((0..3).map(|j| DVec3::new(i as f64 / 2.0, j as f64 / 2.0, heights[i][j])))
        }));
        let surface = step.add(format!("B_SPLINE_SURFACE_WITH_KNOTS('',2,2,{rows},.UNSPECIFIED.,.F.,.F.,.F.,(3,3),(3,3),(-2.,5.),(0.,0.1),.UNSPECIFIED.)"));
        let stars = [star(rng, [0.3, 0.49]), star(rng, [0.03, 0.2])];
        let rings = [0, 1].map(|index| -> Ring {
            let vertices: Vec<_> =
                stars[index].iter().map(|&corner| step.vertex(lifted(corner))).collect();
            let edge = |(k, (from, to)): (usize, (DVec2, DVec2))| {
                // The quartic over a side, through five of its points.
                let [a, b, c, d, e] = [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| lifted(from.lerp(to, t)));
                let inner = |a: DVec3, b: DVec3, d: DVec3, e: DVec3| {
                    (-13.0 * a + 48.0 * b - 36.0 * c + 16.0 * d - 3.0 * e) / 12.0
                };
                let middle = (13.0 * (a + e) - 64.0 * (b + d) + 120.0 * c) / 18.0;
                let curve = step.bezier(&[a, inner(a, b, d, e), middle, inner(e, d, b, a), e]);
                (step.edge([vertices[k], vertices[(k + 1) % vertices.len()]], curve), index == 0)
            };
            sides(&stars[index]).enumerate().map(edge).collect()
        });
        let face = step.face(surface, true, &rings);
        let mesh = mesh(&step.sheet(&[face]), tolerance);
        Seams::of(&mesh).assert_sound(&label);

        let [outer, inner] =
            stars.each_ref().map(|star| sides(star).map(|(a, b)| a.perp_dot(b)).sum::<f64>());
        let flat = |index: u32| position(&mesh.vertices()[index as usize]).truncate();
        let covered: f64 = mesh
            .triangles()
            .iter()
            .map(|&[a, b, c]| (flat(b) - flat(a)).perp_dot(flat(c) - flat(a)).abs())
            .sum();
        assert!(
            (covered - (outer - inner)).abs() < 1e-5,
            "{label}: the triangles overlap or leave the trim"
        );
        for vertex in mesh.vertices() {
            assert!(
                Vec3::from(vertex.normal).as_dvec3().distance(normal(position(vertex).truncate()))
                    < 1e-4,
                "{label}"
            );
        }
        let distance = |point: DVec3| {
            let nearer = |at: DVec2, _| {
                at + 0.5 * (point - lifted(at)).reject_from_normalized(normal(at)).truncate()
            };
            lifted((0..12).fold(point.truncate(), nearer)).distance(point)
        };
        let crossings = |at: DVec2| {
            stars
                .iter()
                .flat_map(|star| sides(star))
                .filter(move |&(a, b)| {
                    (a.y < at.y) != (b.y < at.y) && (b - a).perp_dot(at - a) * (b.y - a.y) > 0.0
                })
                .count()
        };
        let inside =
            (0..400).map(|_| DVec2::new(rng.f64(), rng.f64())).filter(|&at| crossings(at) % 2 == 1);
        assert_near(&mesh, tolerance, distance, &inside.map(lifted).collect::<Vec<_>>(), &label);
    }
}

#[test]
fn the_mesh_is_the_same_on_any_number_of_threads() {
    let text = cut_ball(&mut Rng::with_seed(3)).0;
    let [one, many] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| LeanMesh::of_brep(&brep(&text), LeanOptions::new()).unwrap())
    });
    assert!(one == many);
}

//! Every device against `f64`.

use super::devices::{meshes, plan};
use super::judge::{position, uv};
use super::{exact, models};
use casteljau::geometry::Topology;
use casteljau::glam::{DVec2, DVec3, Vec3};
use casteljau::{Curve, Detail, Mesh, Model, Patch, Shape, Triangle, gallery};
use fastrand::Rng;

fn normal(mesh: &Mesh, index: usize) -> DVec3 {
    Vec3::from(mesh.vertices()[index].normal).as_dvec3()
}

/// Also checks that all devices make the same indices.
#[track_caller]
fn assert_accurate(model: &Model, detail: Detail) {
    let (size, topology) = (model.size(), Topology::new(model));
    let meshes = meshes(&plan(model, detail));
    for (device, mesh) in &meshes {
        let label = format!("{device}, {detail}");
        assert!(mesh.triangles() == meshes[0].1.triangles(), "{label}: other triangles");
        assert!(mesh.segments() == meshes[0].1.segments(), "{label}: other segments");
        let indices = 0..mesh.vertices().len();
        for index in Rng::with_seed(1).choose_multiple(indices, 600) {
            let (parameter, found) = (&mesh.parameters()[index], normal(mesh, index));
            let (number, at) = (parameter.shape as usize, uv(parameter));
            let shape = &model.shapes()[number];
            let error =
                position(&mesh.vertices()[index]).distance(exact::point(shape, at, mesh.origin()));
            assert!(error <= 1e-5 * size, "{label}: shape {number} is off by {error} at {at}");
            if matches!(shape, Shape::Curve(_)) {
                assert_eq!(found, DVec3::ZERO);
                continue;
            }
            // Just inside, where a collapsed edge has a tangent plane.
            let centre = DVec2::splat(if matches!(shape, Shape::Patch(_)) { 0.5 } else { 0.3 });
            let [du, dv] = exact::derivatives(shape, at.lerp(centre, 2e-5));
            let expected =
                du.cross(dv).normalize() * if topology.is_flipped(number) { -1.0 } else { 1.0 };
            assert!((found.length() - 1.0).abs() < 1e-5, "{label}: {found} at {at}");
            let slack = 2e-3 + 4e-6 * shape.points().len() as f64;
            assert!(
                found.distance(expected) < slack,
                "{label}: shape {number} has {found} for {expected} at {at}"
            );
        }
    }
}

#[test]
fn bicubics_at_awkward_grids() {
    let teapot = gallery::model("teapot").unwrap();
    for rate in [1, 2, 3, 8, 9, 10, 17, 33, 34, 67] {
        assert_accurate(&teapot, Detail::Grid(rate));
    }
}

#[test]
fn a_patch_that_threads_share() {
    let rng = &mut Rng::with_seed(2);
    let shapes = [models::patch(rng, [3, 3]).into(), Shape::from(models::triangle(rng, 3))];
    assert_accurate(&Model::from_iter(shapes), Detail::Grid(530));
}

#[test]
fn surfaces_of_one_degree() {
    let rng = &mut Rng::with_seed(3);
    for degree in [1, 5, 8] {
        let shapes =
            [models::patch(rng, [degree; 2]).into(), Shape::from(models::triangle(rng, degree))];
        assert_accurate(&Model::from_iter(shapes), Detail::Grid(70));
    }
}

#[test]
fn surfaces_of_unequal_and_high_degrees() {
    let rng = &mut Rng::with_seed(4);
    let patches = [[1, 4], [16, 2], [27, 31], [35, 35], [3, 64], [64, 64]]
        .map(|degrees| models::patch(rng, degrees));
    let mut model = Model::from_iter(patches);
    [2, 20, 64].into_iter().for_each(|degree| model.push(models::triangle(rng, degree)));
    assert_accurate(&model, Detail::Grid(11));
    let rational = model.shapes().iter().map(|shape| models::weighted(shape.clone(), rng, 2.0));
    assert_accurate(&rational.collect(), Detail::Grid(7));
}

#[test]
fn mixed_shells() {
    for seed in 0..4 {
        assert_accurate(&models::shell(seed), Detail::Grid(5));
        assert_accurate(&models::shell(seed), Detail::Tolerance(0.01));
    }
}

#[test]
fn curves_to_degree_256() {
    let rng = &mut Rng::with_seed(5);
    for (degrees, rate) in
        [(&[3, 3][..], 1001), (&[0, 1, 2, 7], 17), (&[8, 32], 40), (&[33, 100, 256], 19)]
    {
        let model: Model = degrees.iter().map(|&degree| models::curve(rng, degree)).collect();
        assert_accurate(&model, Detail::Grid(rate));
        let rational = model.shapes().iter().map(|shape| models::weighted(shape.clone(), rng, 3.0));
        assert_accurate(&rational.collect(), Detail::Grid(rate));
    }
}

#[test]
fn curves_and_surfaces_in_one_model() {
    let rng = &mut Rng::with_seed(6);
    let mut model = Model::new();
    model.push(models::curve(rng, 3));
    model.push_named("sheet", models::patch(rng, [3, 3]));
    model.push(models::curve(rng, 3));
    model.push(models::triangle(rng, 3));
    assert_accurate(&model, Detail::Grid(5));
    let mesh = plan(&model, Detail::Grid(5)).mesh().unwrap();
    let parts: Vec<_> = mesh
        .parts()
        .iter()
        .map(|part| (part.shape, part.triangles.clone(), part.segments.clone()))
        .collect();
    assert_eq!(parts, [(1, 0..50, 0..0), (3, 50..75, 0..0), (0, 75..75, 0..5), (2, 75..75, 5..10)]);
    assert_eq!(mesh.parts()[0].name.as_deref(), Some("sheet"));
}

#[test]
fn a_sphere_is_exact_at_any_scale_and_place_with_its_poles() {
    let sphere = gallery::model("sphere").unwrap();
    for (radius, centre) in
        [(1.0, 0.0), (1e-6, 0.0), (1e6, 0.0), (1e-25, 0.0), (1e25, 0.0), (1.0, 5e6)]
    {
        let model = models::mapped(&sphere, |point| point * radius + centre);
        for (device, mesh) in meshes(&plan(&model, Detail::Grid(40))) {
            for (index, vertex) in mesh.vertices().iter().enumerate() {
                let outward = (position(vertex) + (mesh.origin() - centre)) / radius;
                assert!(
                    (outward.length() - 1.0).abs() < 1e-6,
                    "{device}, radius {radius}: {outward}"
                );
                assert!(
                    normal(&mesh, index).distance(outward) < 1e-4,
                    "{device}, radius {radius}: {outward}"
                );
            }
        }
    }
}

#[test]
fn the_tip_of_a_cone_has_the_normal_of_each_ruling() {
    let generator = Curve::new([[0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]).unwrap();
    let cone = Model::from_iter(generator.revolved(std::f64::consts::TAU).unwrap());
    for (device, mesh) in meshes(&plan(&cone, Detail::Grid(6))) {
        for index in 0..mesh.vertices().len() {
            assert!((normal(&mesh, index).z.abs() - 0.5_f64.sqrt()).abs() < 1e-5, "{device}");
        }
    }
    assert_accurate(&cone, Detail::Grid(6));
}

#[test]
fn repeated_rows_leave_a_normal() {
    let rows = [[0.0, 0.0], [0.0, 0.0], [1.0, 1.0], [2.0, 1.0]];
    let points = rows.into_iter().flat_map(|[x, z]| [0.0, 1.0, 2.0, 3.0].map(|y| [x, y, z]));
    let model = Model::from_iter([Patch::new([3, 3], points).unwrap()]);
    for (device, mesh) in meshes(&plan(&model, Detail::Grid(4))) {
        for index in
            (0..mesh.vertices().len()).filter(|&index| mesh.parameters()[index].uv[0] == 0.0)
        {
            assert!(
                normal(&mesh, index).distance(DVec3::new(-1.0, 0.0, 1.0).normalize()) < 1e-6,
                "{device}"
            );
        }
    }
}

#[test]
fn shapes_with_no_area_still_have_unit_normals() {
    let mut model = Model::new();
    model.push(Patch::new([0, 0], [[1.0, 2.0, 3.0]]).unwrap());
    model.push(Triangle::new(0, [[4.0, 2.0, 3.0]]).unwrap());
    model.push(Patch::new([1, 0], [[0.0; 3], [1.0, 0.0, 0.0]]).unwrap());
    for detail in [Detail::Auto, Detail::Grid(3)] {
        for (device, mesh) in meshes(&plan(&model, detail)) {
            for (index, vertex) in mesh.vertices().iter().enumerate() {
                assert!(
                    position(vertex).is_finite() && normal(&mesh, index).is_normalized(),
                    "{device}"
                );
            }
            assert_eq!(super::judge::Seams::of(&mesh.welded()).collapsed, 0);
        }
    }
}

#[test]
fn a_tiny_denominator_leaves_unit_normals() {
    let patch = models::patch(&mut Rng::with_seed(7), [40, 2]);
    let weight = |k: usize| match (k / 3, k % 3) {
        (0 | 40, 0) => 1e-11,
        (_, 0) => 1e-30,
        _ => 1.0,
    };
    let model = Model::from_iter([patch.with_weights((0..123).map(weight)).unwrap()]);
    for (device, mesh) in meshes(&plan(&model, Detail::Grid(8))) {
        assert!(
            (0..mesh.vertices().len()).all(|index| normal(&mesh, index).is_normalized()),
            "{device}"
        );
    }
}

#[test]
fn a_direction_in_a_net_of_high_degree() {
    let patch = models::patch(&mut Rng::with_seed(8), [20, 20]);
    let plain = Model::from_iter([patch.clone()]);
    let model =
        Model::from_iter([patch.with_weights((0..441).map(|k| f64::from(k != 220))).unwrap()]);
    assert_accurate(&model, Detail::Grid(9));
    let counts = [model, plain].map(|model| plan(&model, Detail::Tolerance(1e-3)).triangle_count());
    assert!(counts[0] < 2 * counts[1], "{counts:?}");
}

/// Large outputs are written past the cache, in whole lines wherever the slice starts.
#[test]
fn a_large_output_is_the_same_at_any_alignment() {
    let plan = plan(&gallery::model("teapot").unwrap(), Detail::Grid(150));
    let (expected, count) = (plan.mesh().unwrap(), plan.vertex_count());
    for start in [1, 2, 7, 12] {
        let mut floats = vec![0.0_f32; start + 6 * count + 1];
        plan.write_vertices(bytemuck::cast_slice_mut(&mut floats[start..][..6 * count])).unwrap();
        assert!(
            floats[start..][..6 * count] == *bytemuck::cast_slice::<_, f32>(expected.vertices())
        );
        assert_eq!([floats[start - 1], floats[start + 6 * count]], [0.0; 2]);
    }
    assert_accurate(&gallery::model("teapot").unwrap(), Detail::Grid(150));
}

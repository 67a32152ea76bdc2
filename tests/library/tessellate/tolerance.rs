use super::devices::{meshes, plan};
use super::judge::{assert_within, position};
use super::models;
use casteljau::{Curve, Detail, Model, Patch, Shape, gallery};
use fastrand::Rng;

#[track_caller]
fn assert_holds(model: &Model, fractions: &[f64], label: &str) {
    for fraction in fractions {
        let tolerance = fraction * model.size();
        assert_within(
            model,
            &plan(model, Detail::Tolerance(tolerance)).mesh().unwrap(),
            tolerance,
            label,
        );
    }
}

#[test]
fn shells_on_every_device() {
    for seed in 0..4 {
        let model = models::shell(seed);
        for tolerance in [0.2, 0.004] {
            for (device, mesh) in meshes(&plan(&model, Detail::Tolerance(tolerance))) {
                assert_within(&model, &mesh, tolerance, &format!("seed {seed}, {device}"));
            }
        }
    }
}

#[test]
fn random_shapes_of_every_kind() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let degrees = [rng.usize(1..7), rng.usize(1..7)];
        let shape: Shape = match seed % 3 {
            0 => models::curve(rng, 2 * degrees[0]).into(),
            1 => models::patch(rng, degrees).into(),
            _ => models::triangle(rng, degrees[0]).into(),
        };
        let shape = if seed % 2 == 0 { shape } else { models::weighted(shape, rng, 8.0) };
        assert_holds(&Model::from_iter([shape]), &[0.3, 0.03, 0.002], &format!("seed {seed}"));
    }
}

#[test]
fn very_wide_weights() {
    let rng = &mut Rng::with_seed(7);
    let curves: Vec<_> =
        (0..6).map(|_| models::weighted(models::curve(rng, 4), rng, 1e3)).collect();
    assert_holds(&Model::from_iter(curves), &[1e-2, 1e-4], "curves");
    assert_holds(
        &Model::from_iter([models::weighted(models::patch(rng, [2, 2]), rng, 50.0)]),
        &[1e-2],
        "patch",
    );
}

#[test]
fn a_half_cylinder_with_zero_weights() {
    let rows =
        [0.0, 3.0].into_iter().flat_map(|z| [[1.0, 0.0, z], [0.0, 1.0, 0.0], [-1.0, 0.0, z]]);
    let patch = Patch::new([1, 2], rows).unwrap().with_weights([1.0, 0.0, 1.0, 1.0, 0.0, 1.0]);
    let model = Model::from_iter([patch.unwrap()]);
    assert_holds(&model, &[1e-2, 1e-4], "half cylinder");
    for (device, mesh) in meshes(&plan(&model, Detail::Tolerance(0.01))) {
        let off = |vertex| (position(vertex) + mesh.origin()).truncate().length() - 1.0;
        assert!(mesh.vertices().iter().all(|vertex| off(vertex).abs() < 1e-6), "{device}");
    }
}

#[test]
fn a_twisted_bilinear_patch_meets_its_bound_closely() {
    let model = Model::from_iter([models::quad([
        [0.0; 3],
        [1.0, 0.0, 0.0],
        [1.0, 1.0, 0.2],
        [0.0, 1.0, 0.0],
    ])]);
    let worst = assert_within(
        &model,
        &plan(&model, Detail::Tolerance(1e-4)).mesh().unwrap(),
        1e-4,
        "twist",
    );
    assert!(worst > 0.85e-4, "{worst}");
}

#[test]
fn an_extrusion_is_one_strip() {
    let wall = models::curve(&mut Rng::with_seed(8), 5).extruded([0.0, 0.0, 1e-3].into()).unwrap();
    let model = Model::from_iter([wall]);
    assert_holds(&model, &[1e-2, 1e-4], "strip");
    let plan = plan(&model, Detail::Auto);
    assert_eq!(plan.vertex_count(), plan.triangle_count() + 2);
}

#[test]
fn cylinders_cones_and_discs_are_cut_only_across_their_lines() {
    // The far end of a line from (1, 0, 0), turned about z. The last makes a hyperboloid.
    let ends = [
        [1.0, 0.0, 2.0],
        [0.0, 0.0, 2.0],
        [3.0, 0.0, 1.0],
        [0.0; 3],
        [-1.0, 0.0, 2.0],
        [0.0, 1.0, 2.0],
    ];
    for (index, end) in ends.into_iter().enumerate() {
        let line = Curve::new([[1.0, 0.0, 0.0], end]).unwrap().elevated();
        let model = Model::from_iter(line.revolved(6.0).unwrap());
        assert_holds(&model, &[0.1, 1e-3], &format!("{end:?}"));
        let triangles = plan(&model, Detail::Auto).triangle_count();
        assert_eq!(triangles < 500, index < 4, "{end:?}: {triangles}");
    }
}

#[test]
fn a_flat_patch_beside_a_spike_is_stitched() {
    let mut model = models::mapped(&models::sheet(2, 3), |point| point.with_z(0.0));
    let spike = &mut model.shapes_mut()[0];
    spike.set_point(10, spike.points()[10].with_z(4.0)).unwrap();
    assert_holds(&model, &[1e-2, 1e-3], "spike");
}

#[test]
fn degenerate_curves() {
    let nets: [&[[f64; 2]]; 5] = [
        &[[0.0, 0.0], [0.0, 0.0], [2.0, 5.0], [7.0, 6.0]],
        &[[0.0, 0.0], [8.0, 0.0], [3.0, 0.0]],
        &[[1.0, 1.0], [1.0, 6.0], [1.0, -4.0], [1.0, 1.0]],
        &[[0.0, 0.0], [2.0, 2.0], [0.0, 2.0], [2.0, 0.0]],
        &[[5.0, 5.0], [5.0, 5.0]],
    ];
    let curves = nets.map(|net| Curve::new(net.iter().map(|&[x, y]| [x, y, 0.0])).unwrap());
    assert_holds(&Model::from_iter(curves), &[1e-2, 1e-5], "curves");
}

#[test]
fn high_degrees() {
    let rng = &mut Rng::with_seed(9);
    assert_holds(&Model::from_iter([models::patch(rng, [20, 12])]), &[1e-2], "patch");
    assert_holds(&Model::from_iter([models::curve(rng, 256)]), &[1e-4], "curve");
}

#[test]
fn scale_and_place_change_nothing() {
    let teapot = gallery::model("teapot").unwrap();
    let original = plan(&teapot, Detail::Tolerance(0.01)).mesh().unwrap();
    for (scale, shift) in [(1e-6, 0.0), (1e6, 0.0), (1.0, 5e6)] {
        let model = models::mapped(&teapot, |point| point * scale + shift);
        let mesh = plan(&model, Detail::Tolerance(0.01 * scale)).mesh().unwrap();
        assert!(mesh.triangles() == original.triangles(), "scale {scale}, shift {shift}");
        assert_within(&model, &mesh, 0.01 * scale, "moved");
    }
}

/// Open CASCADE 8.0's BRepMesh makes 93,844 triangles at this deflection.
#[test]
fn the_teapot_takes_few_triangles() {
    let teapot = gallery::model("teapot").unwrap();
    let plan = plan(&teapot, Detail::Tolerance(0.001));
    assert!(plan.triangle_count() <= 93_844, "{plan:?}");
    assert_within(&teapot, &plan.mesh().unwrap(), 0.001, "teapot");
}

use super::support::*;
use casteljau::geometry::Hull;
use casteljau::glam::{DMat4, DVec3, dvec3};
use casteljau::{Curve, Model, Patch, Shape, gallery};
use fastrand::Rng;

/// A shape of each kind, with points all over it.
fn sampled_shapes(rng: &mut Rng) -> [(Shape, Vec<DVec3>); 3] {
    let (curve, patch, triangle) = (curve(rng), patch(rng), triangle(rng));
    let on_curve = steps(200).map(|t| curve.point(t)).collect();
    let on_patch = grid(20).map(|(u, v)| patch.point(u, v)).collect();
    let on_triangle = grid(20).map(|(u, v)| triangle.point(u * (1.0 - v), v)).collect();
    [(curve.into(), on_curve), (patch.into(), on_patch), (triangle.into(), on_triangle)]
}

#[test]
fn bounds_hold_the_shape_and_touch_it() {
    seeded(|rng| {
        for (shape, samples) in sampled_shapes(rng) {
            let bounds = shape.bounds();
            let min = samples.iter().copied().reduce(DVec3::min).unwrap();
            let max = samples.iter().copied().reduce(DVec3::max).unwrap();
            let margins = [min - bounds.min, bounds.max - max];
            assert!(margins.iter().all(|m| m.min_element() > -1e-12 && m.max_element() < 0.03));
            near(Model::from_iter([shape]).size(), bounds.size(), 1e-4 * bounds.size());
        }
    });
}

#[test]
fn bounds_are_exact_on_peaks_and_ridges() {
    near(gallery_curve("quadratic", 0).bounds().max, dvec3(5.0, 23.0 / 7.0, 0.0), 1e-12);
    near(planar(&[[0.0, 0.0], [9.0, 0.0], [4.0, 0.0]]).bounds().max.x, 81.0 / 14.0, 1e-12);
    let tilted = transformed(&gallery::model("torus").unwrap(), DMat4::from_rotation_x(0.3));
    let expected = dvec3(1.0, 0.3_f64.cos(), 0.3_f64.sin()) + 0.4;
    near(tilted.bounds().unwrap().max, expected, 1e-11);
    // z = -(u - v - 1/3)², whose level ridge crosses the parameter lines.
    let height =
        |i: f64, j: f64| -(i * (i - 1.) + j * (j - 1.) - i * j) / 2.0 + (i - j) / 3.0 - 1.0 / 9.0;
    let net = grid(2).map(|(u, v)| dvec3(u, v, height(2.0 * u, 2.0 * v)));
    near(Patch::new([2, 2], net).unwrap().bounds().max.z, 0.0, 1e-12);
    assert_eq!((Model::new().bounds(), Model::new().size()), (None, 0.0));
}

#[test]
fn the_size_scales_with_the_model() {
    for name in ["teapot", "vase", "biquintic", "triangle", "convex-hull"] {
        let model = gallery::model(name).unwrap();
        for scale in [1e-200, 1e-6, 3.0, 1e6, 1e200] {
            let scaled = transformed(&model, DMat4::from_scale(DVec3::splat(scale)));
            near(scaled.size() / scale, model.size(), 1e-12);
        }
        let far = transformed(&model, DMat4::from_translation(DVec3::splat(5e6)));
        near(far.size(), model.size(), 1e-8);
    }
}

fn assert_encloses(hull: &Hull, points: &[DVec3]) {
    assert_eq!(hull.vertices().len(), 2 + hull.faces().len() / 2, "Euler's formula");
    for face in hull.faces() {
        let [a, b, c] = face.map(|k| hull.vertices()[k]);
        assert!(points.iter().all(|&point| (b - a).cross(c - a).dot(point - a) < 1e-9));
    }
}

#[test]
fn a_shape_is_inside_its_hull() {
    seeded(|rng| {
        for (shape, samples) in sampled_shapes(rng) {
            let hull = shape.hull();
            assert!(hull.dimension() == 3 || shape.points().len() < 4);
            if hull.dimension() == 3 {
                assert_encloses(&hull, &samples);
            }
        }
    });
}

#[test]
fn hulls_leave_out_points_within_flat_faces_and_straight_edges() {
    let counts = |hull: Hull| [hull.dimension(), hull.vertices().len(), hull.edges().len()];
    for (map, _) in placements() {
        let map = map * DMat4::from_rotation_x(0.4);
        let hull =
            |points: Vec<DVec3>| Curve::new(points).unwrap().transformed(map).unwrap().hull();
        let cube = steps(3).flat_map(|z| grid(3).map(move |(x, y)| dvec3(x, y, z)));
        assert_eq!(counts(hull(cube.collect())), [3, 8, 12]);
        assert_eq!(counts(hull(grid(5).map(|(x, y)| dvec3(x, y, 0.0)).collect())), [2, 4, 4]);
        assert_eq!(counts(hull([0.0, 9.0, -2.0, 4.0].map(DVec3::splat).into())), [1, 2, 1]);
        assert_eq!(counts(hull(vec![DVec3::ONE; 3])), [0, 1, 0]);
    }
    let dome = gallery_patch("biquintic", 0);
    assert_encloses(&dome.hull(), dome.points());
    let flat = gallery_curve("convex-hull", 0).hull();
    let ring = flat.edges().iter().map(|edge| edge.map(|k| flat.vertices()[k]));
    assert_eq!(ring.map(|[a, b]| a.cross(b).z / 2.0).sum::<f64>(), 18.0);
}

#[test]
fn extreme_weights_and_degree_zero_give_finite_answers() {
    let legs = planar(&[[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]]);
    let weighted =
        [[1e-200; 3], [1e200; 3], [1.0, 1e-100, 1.0], [1e-50, 1.0, 1e50], [1., 1e100, 1.]]
            .map(|weights| legs.clone().with_weights(weights).unwrap());
    let cut = planar(&[[2.5, -1.0], [2.5, 5.0]]);
    for curve in &weighted {
        near(curve.bounds().max, dvec3(3.0, 4.0, 0.0), 1e-12);
        assert!((4.999..7.001).contains(&curve.length()));
        assert_eq!((curve.hull().dimension(), curve.intersections(&cut).len()), (2, 1));
        assert!(curve.tangent(0.5).is_some());
    }
    let dot = Patch::new([0, 0], [DVec3::ONE]).unwrap();
    assert_eq!((dot.bounds().size(), dot.hull().dimension()), (0.0, 0));
    assert_eq!((dot.partials(0.5, 0.5).du, dot.normal(0.5, 0.5)), (DVec3::ZERO, None));
    assert_eq!(dot.boundaries()[2].hodograph().unwrap().points(), [DVec3::ZERO]);
}

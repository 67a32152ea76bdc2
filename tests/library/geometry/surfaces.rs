use super::support::*;
use casteljau::bernstein::Method;
use casteljau::geometry::Direction;
use casteljau::glam::{DMat4, DVec3, dvec3};
use casteljau::{Curve, Patch, Triangle};
use std::f64::consts::TAU;

const METHODS: [Method; 3] = [Method::DeCasteljau, Method::Basis, Method::Matrix];

#[test]
fn every_method_agrees_with_the_double_sum() {
    seeded(|rng| {
        let (patch, u, v) = (patch(rng), rng.f64(), rng.f64());
        let [n, m] = patch.degrees();
        let basis =
            (0..=n).flat_map(|i| (0..=m).map(move |j| bernstein(i, n, u) * bernstein(j, m, v)));
        let expected = blend(patch.points(), patch.weights(), basis);
        near(patch.point(u, v), expected, 1e-14);
        METHODS.iter().for_each(|&method| near(patch.point_by(method, u, v), expected, 1e-11));
        all_near(&patch.levels(u, v)[n.max(m)].concat(), &[expected], 1e-14);
        assert_eq!(patch.point(0.0, 1.0), patch.points()[m]);
        let (map, _) = placements()[0];
        near(patch.transformed(map).unwrap().point(u, v), map.transform_point3(expected), 1e-13);
    });
}

#[test]
fn every_method_agrees_with_the_trinomial_sum() {
    seeded(|rng| {
        let (triangle, v) = (triangle(rng), rng.f64());
        let (n, u) = (triangle.degree(), rng.f64() * (1.0 - v));
        let term = |power: usize, base: f64| base.powi(power as i32) / factorial(power);
        let share = |r, c| factorial(n) * term(c, u) * term(r, v) * term(n - r - c, 1.0 - u - v);
        let basis = (0..=n).flat_map(|r| (0..=n - r).map(move |c| share(r, c)));
        let expected = blend(triangle.points(), triangle.weights(), basis);
        near(triangle.point(u, v), expected, 1e-14);
        METHODS.iter().for_each(|&method| near(triangle.point_by(method, u, v), expected, 1e-11));
        all_near(&triangle.levels(u, v)[n].concat(), &[expected], 1e-14);
        near(triangle.elevated().point(u, v), expected, 1e-14);
        assert_eq!(triangle.point(1.0, 0.0), triangle.points()[n]);
        assert_eq!(triangle.point(0.0, 1.0), triangle.points()[n * (n + 3) / 2]);
    });
}

macro_rules! check_partials {
    ($surface:expr, $u:expr, $v:expr) => {
        let (surface, u, v) = ($surface, $u, $v);
        let found = surface.partials(u, v);
        near(found.du, slope(|u| surface.point(u, v), u), 1e-8);
        near(found.dv, slope(|v| surface.point(u, v), v), 1e-8);
        near(found.duu, slope(|u| surface.partials(u, v).du, u), 1e-7);
        near(found.duv, slope(|v| surface.partials(u, v).du, v), 1e-7);
        near(found.dvv, slope(|v| surface.partials(u, v).dv, v), 1e-7);
        near(surface.normal(u, v).unwrap(), found.du.cross(found.dv).normalize(), 1e-12);
    };
}

#[test]
fn partials_match_differences() {
    seeded(|rng| {
        check_partials!(patch(rng), rng.f64(), rng.f64());
        check_partials!(triangle(rng), rng.f64() / 2.0, rng.f64() / 2.0);
    });
    let patch = gallery_patch("bicubic", 0);
    for neighbour in [1, 4] {
        let leg = patch.points()[neighbour] - patch.points()[0];
        near(patch.normal(0.0, 0.0).unwrap().dot(leg), 0.0, 1e-15);
    }
}

#[test]
fn a_sphere_has_its_normal_and_curvature_at_the_poles_at_any_scale() {
    for (map, scale) in placements() {
        let map = map * DMat4::from_rotation_x(0.4);
        for patch in Patch::sphere(2.0).unwrap() {
            let (placed, radius) = (patch.transformed(map).unwrap(), 2.0 * scale);
            for (u, v) in grid(3) {
                near(patch.point(u, v).length(), 2.0, 1e-14);
                let outward = map.transform_vector3(patch.point(u, v)) / radius;
                near(placed.normal(u, v).unwrap(), outward, 1e-8);
                let curvature = placed.curvature(u, v).unwrap();
                near(curvature.gaussian * radius * radius, 1.0, 1e-7);
                near(curvature.mean * radius, -1.0, 1e-7);
            }
        }
    }
    let patch = &Patch::sphere(1.0).unwrap()[0];
    for v in (1..30).map(|k| 0.1_f64.powi(k)) {
        near(patch.normal(0.3, v).unwrap(), patch.point(0.3, v), 1e-9);
        near(patch.curvature(0.3, v).unwrap().gaussian, 1.0, 1e-4);
    }
}

#[test]
fn singular_points_have_limits_or_say_that_they_have_none() {
    for index in [20, 28] {
        let pole = gallery_patch("teapot", index);
        near(pole.normal(0.4, 0.0).unwrap(), pole.normal(0.4, 1e-7).unwrap(), 1e-6);
        near(pole.normal(0.4, 0.0).unwrap().z.abs(), 1.0, 1e-14);
    }
    let slant = [[0.0, 0.0, 0.0], [0.0, 0.0, 0.0], [0.0, 0.0, 0.0], [1.0, 0.0, 1.0]];
    let cone = &Curve::new(slant).unwrap().revolved(TAU).unwrap()[0];
    near(cone.normal(0.0, 0.0).unwrap(), dvec3(1.0, 0.0, -1.0).normalize(), 1e-14);
    assert_eq!(cone.curvature(0.5, 0.0), None);
    let line = Patch::new([1, 1], [0.0, 1.0, 2.0, 5.0].map(DVec3::splat)).unwrap();
    assert_eq!((line.normal(0.5, 0.5), line.curvature(0.5, 0.5)), (None, None));
    assert_eq!(Triangle::new(0, [DVec3::ONE]).unwrap().normal(0.2, 0.2), None);
    let pinched =
        [[0., 0., 0.], [0., 0., 0.], [2., 0., 0.], [0., 0., 0.], [1., 1., 0.], [0., 2., 0.]];
    assert_eq!(Triangle::new(2, pinched).unwrap().normal(0.0, 0.0), Some(DVec3::Z));
    assert_eq!(cone.normal(f64::NAN, 0.0), None);
}

#[test]
fn the_torus_and_cylinder_are_exact() {
    for (u, v) in grid(4) {
        for patch in Patch::torus(3.0, 1.0).unwrap() {
            let point = patch.point(u, v);
            let from_axis = point.truncate().length();
            near((from_axis - 3.0).hypot(point.z), 1.0, 1e-14);
            let principal = patch.curvature(u, v).unwrap().principal;
            all_near(&principal, &[-1.0, (3.0 - from_axis) / from_axis], 1e-12);
        }
        for patch in Patch::cylinder(2.0, 5.0).unwrap() {
            near(patch.point(u, v), patch.normal(u, v).unwrap() * 2.0 + DVec3::Z * 5.0 * v, 1e-14);
        }
    }
}

#[test]
fn sweeps_carry_the_curve() {
    seeded(|rng| {
        let (curve, t, offset) = (curve(rng), rng.f64(), points(rng, 1)[0]);
        near(curve.extruded(offset).unwrap().point(t, 0.3), curve.point(t) + offset * 0.3, 1e-13);
        let turned = DMat4::from_rotation_z(1.5).transform_point3(curve.point(t));
        near(curve.revolved(2.0).unwrap()[1].point(0.5, t), turned, 1e-13);
    });
}

#[test]
fn curves_and_parts_of_a_patch_lie_on_it() {
    seeded(|rng| {
        let (patch, [a, u, v]) = (patch(rng), [rng.f64(), rng.f64(), rng.f64()]);
        let rim =
            [(u, 0.0), (1.0, u), (1.0 - u, 1.0), (0.0, 1.0 - u)].map(|(u, v)| patch.point(u, v));
        all_near(&patch.boundaries().map(|curve| curve.point(u)), &rim, 1e-13);
        near(patch.iso_curve(Direction::U, u).unwrap().point(v), patch.point(u, v), 1e-13);
        near(patch.iso_curve(Direction::V, v).unwrap().point(u), patch.point(u, v), 1e-13);
        near(patch.split(Direction::U, a).unwrap()[0].point(u, v), patch.point(a * u, v), 1e-13);
        let after = &patch.split(Direction::V, a).unwrap()[1];
        near(after.point(u, v), patch.point(u, a + (1.0 - a) * v), 1e-13);
        let elevated = patch.elevated(Direction::U).elevated(Direction::V);
        assert_eq!(elevated.degrees(), patch.degrees().map(|degree| degree + 1));
        near(elevated.point(u, v), patch.point(u, v), 1e-13);
    });
}

#[test]
fn curves_and_parts_of_a_triangle_lie_on_it() {
    seeded(|rng| {
        let (triangle, [u, v, t]) = (triangle(rng), [rng.f64() / 2.0, rng.f64() / 2.0, rng.f64()]);
        let rim = [(t, 0.0), (1.0 - t, t), (0.0, 1.0 - t)];
        let on_rim = rim.map(|(u, v)| triangle.point(u, v));
        all_near(&triangle.boundaries().map(|curve| curve.point(t)), &on_rim, 1e-13);
        let iso = |fixed, value| triangle.iso_curve(fixed, value).unwrap().point(t);
        near(iso(Direction::U, u), triangle.point(u, t * (1.0 - u)), 1e-13);
        near(iso(Direction::V, v), triangle.point(t * (1.0 - v), v), 1e-13);
        let halfway = rim.map(|(a, b)| triangle.point(a.midpoint(u), b.midpoint(v)));
        let parts = triangle.split(u, v).unwrap();
        all_near(
            &parts.iter().map(|part| part.point(t / 2.0, 0.5)).collect::<Vec<_>>(),
            &halfway,
            1e-13,
        );
        assert_eq!(triangle.split(u, 0.0).unwrap().len(), 2);
        assert!(triangle.split(0.6, 0.6).is_err());
    });
}

#[test]
fn a_shape_evaluates_as_its_kind_does_and_names_its_boundary_points() {
    let model =
        ["teapot", "triangle", "cubic"].map(|name| casteljau::gallery::model(name).unwrap());
    for shape in model.iter().map(|model| &model.shapes()[0]) {
        for (number, curve) in shape.boundaries().iter().enumerate() {
            let points = shape.boundary_indices(number).map(|index| shape.points()[index]);
            assert_eq!(points.collect::<Vec<_>>(), curve.points());
        }
        assert_eq!(shape.boundary_indices(shape.boundaries().len()).len(), 0);
        assert_eq!(shape.point(0.0, 0.0), shape.points()[0]);
        assert_eq!(shape.normal(0.2, 0.3).is_none(), shape.boundaries().is_empty());
    }
}

#[test]
fn names_follow_their_shapes_through_insertion_and_removal() {
    let mut model = casteljau::Model::from_iter(Patch::sphere(1.0).unwrap());
    let first = model.shapes()[0].clone();
    model.set_name(0, Some("first".into())).unwrap();
    model.insert(0, model.shapes()[7].clone()).unwrap();
    assert_eq!([model.name(0), model.name(1)], [None, Some("first")]);
    assert_eq!(model.remove(1).unwrap(), (first.clone(), Some("first".into())));
    assert!(model.remove(8).is_err() && model.set_name(8, None).is_err());
    assert!(model.insert(9, first.clone()).is_err() && model.insert(8, first).is_ok());
}

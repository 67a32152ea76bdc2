use super::support::*;
use casteljau::Curve;
use casteljau::bernstein::Method;
use casteljau::geometry::Error;
use casteljau::glam::{DMat4, DVec3, dvec3, dvec4};
use std::f64::consts::{PI, TAU};

#[test]
fn every_method_agrees_with_the_definition() {
    seeded(|rng| {
        let (curve, t) = (curve(rng), rng.f64());
        let n = curve.degree();
        let expected = blend(curve.points(), curve.weights(), (0..=n).map(|i| bernstein(i, n, t)));
        near(curve.point(t), expected, 1e-14);
        for method in [Method::DeCasteljau, Method::Basis, Method::Matrix] {
            near(curve.point_by(method, t), expected, 1e-11);
        }
        assert_eq!(curve.levels(t)[n], [curve.point(t)]);
        assert_eq!([curve.point(0.0), curve.point(1.0)], [curve.points()[0], curve.points()[n]]);
    });
}

#[test]
fn high_degrees_keep_their_accuracy() {
    for n in [27, 31, 35, 1100] {
        // These points give the parabola (t, t²).
        let point = |i: f64| dvec3(i / n as f64, i * (i - 1.0) / (n * (n - 1)) as f64, 0.0);
        let curve = Curve::new((0..=n).map(f64::from).map(point)).unwrap();
        near(curve.point(0.3), dvec3(0.3, 0.09, 0.0), 1e-14);
        near(curve.point_by(Method::Basis, 0.3), dvec3(0.3, 0.09, 0.0), 1e-13);
        near(curve.derivative(0.3, 1), dvec3(1.0, 0.6, 0.0), 1e-12);
        near(curve.curvature(0.3).unwrap(), 2.0 / 1.36_f64.powf(1.5), 1e-9);
        near(curve.length(), 5_f64.sqrt() / 2.0 + 2_f64.asinh() / 4.0, 1e-11);
    }
}

#[test]
fn reversal_and_maps_commute_with_evaluation() {
    seeded(|rng| {
        let (curve, t) = (curve(rng), rng.f64());
        near(curve.reversed().point(1.0 - t), curve.point(t), 1e-14);
        let mut map = DMat4::from_cols_array(&std::array::from_fn(|_| signed(rng)));
        (0..4).for_each(|k| map.col_mut(k).w = f64::from(k == 3));
        let image = curve.transformed(map).unwrap();
        assert_eq!(image.weights(), curve.weights());
        near(image.point(t), map.transform_point3(curve.point(t)), 1e-13);
        map.x_axis.w = 0.2;
        let [half, _] = curve.split(0.5).unwrap();
        if half.points().iter().all(|point| point.x > -4.0) {
            near(
                half.transformed(-map).unwrap().point(t),
                map.project_point3(half.point(t)),
                1e-12,
            );
        }
    });
    let through_infinity = DMat4 { x_axis: dvec4(1.0, 0.0, 0.0, -1.0), ..DMat4::IDENTITY };
    let result = planar(&[[0.0, 0.0], [2.0, 0.0]]).transformed(through_infinity);
    assert!(matches!(result, Err(Error::Weight { index: 1, .. })));
}

#[test]
fn derivatives_match_differences_and_the_hodograph() {
    let cubic = gallery_curve("cubic", 0);
    assert_eq!(cubic.derivative(0.0, 1), dvec3(3.0, 9.0, 0.0));
    assert_eq!(cubic.derivative(1.0, 1), dvec3(3.0, 3.0, 0.0));
    assert_eq!(cubic.derivative(0.3, usize::MAX), DVec3::ZERO);
    seeded(|rng| {
        let (curve, t) = (curve(rng), rng.f64());
        for order in 0..4 {
            let expected = slope(|t| curve.derivative(t, order), t);
            near(curve.derivative(t, order + 1), expected, 1e-7 * (1.0 + expected.length()));
        }
        let [first, second] = [1, 2].map(|order| curve.derivative(t, order));
        near(curve.hodograph().unwrap().point(t), first, 1e-12);
        near(curve.tangent(t).unwrap(), first.normalize(), 1e-12);
        let bend = second.reject_from(first) / first.length_squared();
        let found = curve.normal(t).unwrap_or_default() * curve.curvature(t).unwrap();
        near(found, bend, 1e-9 * (1.0 + bend.length()));
    });
}

#[test]
fn tangents_and_curvature_are_limits_where_the_curve_stops() {
    for (map, _) in placements() {
        let place = |points: &[[f64; 2]]| planar(points).transformed(map).unwrap();
        let direction = |x, y| (map.transform_vector3(dvec3(x, y, 0.0))).normalize();
        let repeated = place(&[[1., 1.], [1., 1.], [1., 1.], [4., 5.], [6., 5.], [6., 5.]]);
        near(repeated.tangent(0.0).unwrap(), direction(3.0, 4.0), 1e-8);
        near(repeated.tangent(1.0).unwrap(), direction(1.0, 0.0), 1e-8);
        assert_eq!(repeated.curvature(0.0), None);
        let cusp = place(&[[0.0, 0.0], [4.0, 4.0], [0.0, 4.0], [4.0, 0.0]]);
        near(cusp.tangent(0.5).unwrap(), direction(0.0, -1.0), 1e-8);
        assert_eq!(cusp.curvature(0.5), None);
        let overshoot = place(&[[0.0, 0.0], [0.0, 0.0], [9.0, 0.0], [4.0, 0.0]]);
        assert_eq!([0.0, 0.3].map(|t| overshoot.curvature(t)), [Some(0.0); 2]);
        let point = place(&[[2.0, 3.0]; 3]);
        assert_eq!((point.tangent(0.5), point.curvature(0.5), point.length()), (None, None, 0.0));
    }
    // (t², t⁴) stops at the bottom of y = x², whose curvature is 2.
    let parabola = planar(&[[0.0, 0.0], [0.0, 0.0], [1.0 / 6.0, 0.0], [0.5, 0.0], [1.0, 1.0]]);
    near(parabola.curvature(0.0).unwrap(), 2.0, 1e-13);
}

#[test]
fn parts_and_elevations_trace_the_original() {
    seeded(|rng| {
        let (curve, [a, b, t]) = (curve(rng), [rng.f64(), rng.f64(), rng.f64()]);
        let [before, after] = curve.split(a).unwrap();
        near(before.point(t), curve.point(a * t), 1e-13);
        near(after.point(t), curve.point(a + (1.0 - a) * t), 1e-13);
        assert_eq!(before.point(1.0), after.point(0.0));
        assert_eq!(after.point(1.0), curve.point(1.0));
        near(curve.restricted([a, b]).unwrap().point(t), curve.point(a + (b - a) * t), 1e-13);
        near(curve.elevated().point(t), curve.point(t), 1e-13);
        near(before.length() + after.length(), curve.length(), 1e-11);
    });
}

#[test]
fn subdivision_and_elevation_bring_the_polygon_closer() {
    let miss = |curve: &Curve| {
        let on_curve = steps(curve.degree() as u32).map(|t| curve.point(t));
        on_curve.zip(curve.points()).map(|(a, &b)| a.distance(b)).fold(0.0, f64::max)
    };
    let curve = gallery_curve("symmetry", 0);
    assert!(miss(&curve.elevated()) < miss(&curve));
    let worst = |times| curve.subdivided(times).map(|piece| miss(&piece)).fold(0.0, f64::max);
    (0..6).for_each(|times| assert!(worst(times + 1) < worst(times) / 2.0));
    let starts: Vec<_> = curve.subdivided(3).map(|piece| piece.point(0.0)).collect();
    all_near(&starts, &steps(8).take(8).map(|t| curve.point(t)).collect::<Vec<_>>(), 1e-14);
    assert_eq!(curve.subdivided(u32::MAX).take(3).count(), 3);
}

#[test]
fn converts_hermite_form_both_ways() {
    let form = ([dvec3(1., 1., 0.), dvec3(3., 2., 0.)], [dvec3(3., 9., 0.), dvec3(3., 3., 0.)]);
    assert_eq!(Curve::from_hermite(form.0, form.1).unwrap(), gallery_curve("cubic", 0));
    assert_eq!(gallery_curve("cubic", 0).to_hermite(), Some(form));
    assert_eq!(gallery_curve("symmetry", 0).to_hermite(), None);
    assert_eq!(gallery_curve("circle", 0).to_hermite(), None);
}

#[test]
fn arcs_are_exact() {
    for (start, sweep) in [(0.0, TAU), (0.3, TAU), (1.0, -4.0), (-7.0, 0.01)] {
        let arcs = Curve::arc(3.0, start, sweep).unwrap();
        for (arc, t) in arcs.iter().flat_map(|arc| steps(16).map(move |t| (arc, t))) {
            near(arc.point(t).length(), 3.0, 1e-14);
            near(arc.curvature(t).unwrap(), 1.0 / 3.0, 1e-10);
        }
        near(arcs.iter().map(Curve::length).sum(), 3.0 * sweep.abs(), 1e-12);
        let end = dvec3((start + sweep).cos(), (start + sweep).sin(), 0.0) * 3.0;
        near(arcs[arcs.len() - 1].point(1.0), end, 1e-14);
    }
    let half = planar(&[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0]]).with_weights([1., 0., 1.]).unwrap();
    near(half.point(0.3).length(), 1.0, 1e-15);
    near(half.length(), PI, 1e-12);
}

#[test]
fn length_counts_overshoots_cusps_and_sudden_weights() {
    near(planar(&[[0.0, 0.0], [9.0, 0.0], [4.0, 0.0]]).length(), 2.0 * 81.0 / 14.0 - 4.0, 1e-11);
    let cusp = planar(&[[0.0, 0.0], [4.0, 4.0], [0.0, 4.0], [4.0, 0.0]]);
    near(cusp.length(), 4.0 * (8_f64.sqrt() - 1.0), 1e-11);
    let corner = planar(&[[0.0, 0.0], [3.0, 0.0], [3.0, 4.0]]).with_weights([1.0, 1e12, 1.0]);
    near(corner.unwrap().length(), 7.0, 1e-9);
}

#[test]
fn a_control_point_moves_the_curve_by_its_basis_function() {
    seeded(|rng| {
        let (curve, t, shift) = (curve(rng), rng.f64(), points(rng, 1)[0]);
        let (mut moved, index) = (curve.clone(), rng.usize(..=curve.degree()));
        moved.set_point(index, curve.points()[index] + shift).unwrap();
        near(moved.point(t) - curve.point(t), shift * curve.basis(t)[index], 1e-13);
    });
}

#[test]
fn a_refused_change_says_why_and_changes_nothing() {
    let mut curve = gallery_curve("cubic", 0);
    assert!(matches!(curve.set_point(4, DVec3::ONE), Err(Error::Index { index: 4, count: 4, .. })));
    assert!(matches!(curve.set_point(1, DVec3::NAN), Err(Error::Point { index: 1, .. })));
    assert!(matches!(curve.set_weight(1, -1.0), Err(Error::Weight { index: 1, .. })));
    assert!(matches!(curve.set_weight(3, 0.0), Err(Error::VanishingDenominator { .. })));
    assert_eq!(curve, gallery_curve("cubic", 0));
    assert_eq!(curve.split(1.5).unwrap_err().to_string(), "t is 1.5; it must be from 0 to 1");
    assert!(curve.restricted([0.0, f64::NAN]).is_err());
    assert!(Curve::circle(-1.0).is_err() && Curve::arc(1.0, 0.0, 7.0).is_err());
}

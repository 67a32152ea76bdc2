use super::support::*;
use casteljau::geometry::Continuity::{self, Broken, C0, C1, C2, G1, G2};
use casteljau::geometry::{Direction, Error, Join, Topology};
use casteljau::glam::{DVec3, dvec3};
use casteljau::{Curve, Model, Patch, Shape, Triangle, gallery};
use std::f64::consts::{FRAC_PI_4, PI, TAU};

fn joins(model: &Model) -> Vec<Join> {
    model.joins(&Topology::new(model))
}

fn classes(model: &Model) -> Vec<Continuity> {
    joins(model).iter().map(|join| join.continuity).collect()
}

/// A curve, and curves that carry on from it with each continuity.
fn continuations() -> (Curve, [(Curve, Continuity); 5]) {
    let next = |a, b, class| (planar(&[[0.0, 0.0], a, b, [5.0, 3.0]]), class);
    let all = [
        next([1.0, 1.0], [3.0, 5.0], C0),
        next([2.0, 0.0], [3.0, 1.0], G1),
        next([1.0, 0.0], [2.0, 2.0], C1),
        next([2.0, 0.0], [3.0, 4.0], G2),
        next([1.0, 0.0], [2.0, 1.0], C2),
    ];
    (planar(&[[-4.0, 1.0], [-2.0, 1.0], [-1.0, 0.0], [0.0, 0.0]]), all)
}

/// The same surface with u and v exchanged and then u reversed, which turns its boundaries round.
fn turned(patch: &Patch) -> Patch {
    let [n, m] = patch.degrees();
    let order = || (0..=m).rev().flat_map(|j| (0..=n).map(move |i| i * (m + 1) + j));
    let turned = Patch::new([m, n], order().map(|k| patch.points()[k])).unwrap();
    patch
        .weights()
        .map_or(Ok(turned.clone()), |w| turned.with_weights(order().map(|k| w[k])))
        .unwrap()
}

#[test]
fn classifies_curve_joins_in_any_direction_and_at_any_scale() {
    let (first, continuations) = continuations();
    for (next, class) in continuations {
        assert_eq!(first.continuity(&next), class);
        assert_eq!(next.continuity(&first), Broken);
        for (map, _) in placements() {
            for pair in [[first.clone(), next.reversed()], [first.reversed(), next.elevated()]] {
                assert_eq!(classes(&transformed(&Model::from_iter(pair), map)), [class]);
            }
        }
    }
}

#[test]
fn finds_the_joins_of_closed_curves_and_junctions() {
    assert_eq!(classes(&gallery::model("circle").unwrap()), [G2; 4]);
    assert_eq!(classes(&gallery::model("convex-hull").unwrap()), [G2], "by its mirror symmetry");
    // Both derivatives vanish, and yet there is a corner.
    let stop = planar(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0]]);
    assert_eq!(stop.continuity(&planar(&[[1.0, 0.0], [1.0, 0.0], [1.0, 1.0]])), C0);
    let legs = [[[0., 0.], [1., 0.]], [[1., 0.], [2., 1.]], [[1., 0.], [1., 5.]]];
    let found = joins(&legs.iter().map(|leg| planar(leg)).collect());
    assert_eq!((found.len(), found[0].sides.map(|side| side.shape)), (1, [0, 1]));
    near(found[0].angle, FRAC_PI_4, 1e-15);
}

#[test]
fn classifies_surface_joins_whatever_the_sides_and_degrees() {
    let (first, continuations) = continuations();
    for (next, class) in continuations {
        let a = first.extruded(DVec3::Z).unwrap();
        for next in [next.clone(), next.reversed()] {
            let mut b = next.extruded(DVec3::Z).unwrap().elevated(Direction::V);
            for (map, _) in placements() {
                b = turned(&b);
                let pair = Model::from_iter([a.clone(), b.clone()]);
                assert_eq!(classes(&transformed(&pair, map)), [class]);
            }
        }
    }
}

#[test]
fn reports_the_worst_gap_and_angle() {
    let sheet = |points| planar(points).extruded(DVec3::Z).unwrap();
    let base = sheet(&[[0.0, 0.0], [1.0, 0.0]]);
    let bent = joins(&Model::from_iter([base.clone(), sheet(&[[1.0, 1e-7], [2.0, 1.0]])]))[0];
    near(bent.gap, 1e-7, 1e-15);
    near(bent.angle, FRAC_PI_4, 1e-7);
    let folded = joins(&Model::from_iter([base, sheet(&[[1.0, 0.0], [0.5, 0.0]])]))[0];
    assert_eq!((folded.continuity, folded.angle), (C0, PI));
}

#[test]
fn poles_triangles_and_repeated_rows_do_not_spoil_a_join() {
    assert_eq!(classes(&gallery::model("sphere").unwrap()), [G2; 12]);
    let cone = Curve::new([[0.0, 0.0, 1.0], [1.0, 0.0, 0.0]]).unwrap().revolved(TAU).unwrap();
    assert_eq!(classes(&Model::from_iter(cone)), [G2; 4]);
    let stops = [[[0., 0.], [1., 0.], [1., 0.]], [[1., 0.], [1., 0.], [3., 0.]]];
    let sheets = stops.map(|points| planar(&points).extruded(DVec3::Z).unwrap());
    assert_eq!(classes(&Model::from_iter(sheets.clone())), [G2]);
    let flap = Triangle::new(1, [DVec3::ZERO, DVec3::Z, dvec3(-2.0, 0.0, 3.0)]).unwrap();
    assert_eq!(classes(&Model::from_iter([Shape::from(flap), sheets[0].clone().into()])), [G2]);
    seeded(|rng| {
        let parts = triangle(rng).split(0.3, 0.3).unwrap();
        assert!(matches!(classes(&Model::from_iter(parts))[..], [G2, G2, G2]));
        let halves = patch(rng).split(Direction::V, 0.5).unwrap();
        assert_eq!(classes(&Model::from_iter(halves)), [C2]);
    });
}

#[test]
fn smoothing_a_curve_reaches_each_continuity_and_keeps_the_far_end() {
    seeded(|rng| {
        let [first, next] = [curve(rng), curve(rng)];
        for wanted in [C0, G1, C1, G2, C2] {
            let smoothed = next.smoothed_after(&first, wanted).unwrap();
            assert!(first.continuity(&smoothed) >= wanted);
            assert_eq!(smoothed.point(1.0), next.point(1.0));
            if wanted != C0 {
                near(smoothed.derivative(1.0, 1), next.derivative(1.0, 1), 1e-12);
                let speed = if matches!(wanted, G1 | G2) {
                    next.derivative(0.0, 1)
                } else {
                    first.derivative(1.0, 1)
                };
                near(smoothed.derivative(0.0, 1).length(), speed.length(), 1e-11);
            }
        }
    });
    let stop = planar(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0]]);
    assert!(matches!(stop.smoothed_after(&stop, C1), Err(Error::JoinAtRest { .. })));
}

#[test]
fn smoothing_a_join_in_a_model_changes_only_its_second_shape() {
    let (first, [(next, _), ..]) = continuations();
    let revolved = |curve: &Curve| {
        let upright = curve.points().iter().map(|point| dvec3(point.x + 6.0, 0.0, point.y));
        Curve::new(upright).unwrap().revolved(1.0).unwrap().remove(0)
    };
    let mut models = vec![Model::from_iter([first.reversed(), next.reversed()])];
    let [a, b] = [&first, &next].map(|curve| curve.extruded(DVec3::Z).unwrap());
    for [a, mut b] in
        [[a.elevated(Direction::V), b], [revolved(&first), revolved(&next.reversed())]]
    {
        for _ in 0..4 {
            b = turned(&b);
            models.push(Model::from_iter([a.clone(), b.clone()]));
        }
    }
    for (model, wanted) in models.iter().flat_map(|m| [G1, C1, G2, C2].map(|class| (m, class))) {
        let (mut smoothed, join) = (model.clone(), joins(model)[0]);
        smoothed.smooth(&join, wanted).unwrap();
        assert_eq!((join.continuity, classes(&smoothed)), (C0, vec![wanted]));
        assert_eq!(smoothed.shapes()[join.sides[0].shape], model.shapes()[join.sides[0].shape]);
    }
    let result = Model::new().smooth(&joins(&models[0])[0], C1);
    assert!(matches!(result, Err(Error::JoinKind { .. })));
}

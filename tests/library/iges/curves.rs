//! Free curves and whole surfaces, which are models too.

use super::{Iges, file, list, points, washer};
use casteljau::formats::{self, Cause};
use casteljau::glam::{DAffine3, DVec2, DVec3, dvec2, dvec3};
use casteljau::{Model, Shape};
use std::f64::consts::PI;

#[track_caller]
fn model(fill: impl FnOnce(&mut Iges)) -> Model {
    let text = file(fill);
    let document = formats::read(text.as_bytes()).unwrap();
    assert_eq!((&document.brep, &document.warnings[..]), (&None, &[][..]));
    assert_eq!(formats::open_from(text.as_bytes()).unwrap().model, document.model);
    document.model
}

/// Points along all curves, in order.
fn samples(model: &Model) -> Vec<DVec3> {
    model
        .shapes()
        .iter()
        .flat_map(|shape| (0..=8).map(|k| shape.point(f64::from(k) / 8.0, 0.0)))
        .collect()
}

#[track_caller]
fn assert_path(model: &Model, ends: [DVec3; 2], is_on: impl Fn(DVec3) -> bool) {
    let all = samples(model);
    assert!(
        all[0].distance(ends[0]) < 1e-9 && all[all.len() - 1].distance(ends[1]) < 1e-9,
        "{all:?}"
    );
    assert!(all.iter().copied().all(is_on), "{all:?}");
}

#[test]
fn an_arc_runs_counter_clockwise_and_equal_ends_are_a_circle() {
    let centre = dvec3(1.0, 2.0, 3.0);
    let arc = model(|iges| _ = iges.arc(centre, 2.0, [1.5 * PI, 0.5 * PI]));
    let is_on = |point: DVec3| (point.distance(centre) - 2.0).abs() < 1e-12;
    assert_path(&arc, [dvec3(1.0, 0.0, 3.0), dvec3(1.0, 4.0, 3.0)], |point| {
        is_on(point) && point.x > 0.999
    });
    let circle = model(|iges| _ = iges.circle(centre, 2.0));
    assert!(circle.shapes().len() == 4 && samples(&circle).into_iter().all(is_on));
}

#[test]
fn conics_in_any_position() {
    // Each has its form, its coefficients of x², y², x, y and 1, and two of its points.
    let conics = [
        (1, [0.25, 1.0, 0.0, 0.0, -1.0], [dvec2(2.0, 0.0), dvec2(0.0, -1.0)]),
        (2, [1.0, -1.0, 0.0, 0.0, -9.0], [dvec2(-5.0, 4.0), dvec2(-3.75, -2.25)]),
        (2, [-1.0, 1.0, 0.0, 0.0, -9.0], [dvec2(-4.0, 5.0), dvec2(2.25, 3.75)]),
        (3, [0.5, 0.0, 0.0, -1.0, 0.0], [dvec2(2.0, 2.0), dvec2(-1.0, 0.5)]),
        (3, [0.0, 1.0, -4.0, 0.0, 0.0], [dvec2(1.0, -2.0), dvec2(4.0, 4.0)]),
    ];
    for ((form, [a, c, d, e, f], ends), (angle, shift)) in conics.into_iter().flat_map(|conic| {
        [(0.0, DVec2::ZERO), (0.6, dvec2(3.0, -1.0)), (2.0, DVec2::X)].map(|place| (conic, place))
    }) {
        let turn = DVec2::from_angle(angle);
        let value = |point: DVec2| {
            let DVec2 { x, y } = DVec2::from_angle(-angle).rotate(point - shift);
            a * x * x + c * y * y + d * x + e * y + f
        };
        // A quadratic's coefficients, from its differences.
        let at = |x: f64, y: f64| value(dvec2(x, y));
        let squares = [at(1.0, 0.0).midpoint(at(-1.0, 0.0)), at(0.0, 1.0).midpoint(at(0.0, -1.0))]
            .map(|mean| mean - at(0.0, 0.0));
        let twist = at(1.0, 1.0) - at(1.0, 0.0) - at(0.0, 1.0) + at(0.0, 0.0);
        let linear = [(at(1.0, 0.0) - at(-1.0, 0.0)) / 2.0, (at(0.0, 1.0) - at(0.0, -1.0)) / 2.0];
        let ends = ends.map(|end| turn.rotate(end) + shift);
        let numbers = [
            squares[0],
            twist,
            squares[1],
            linear[0],
            linear[1],
            at(0.0, 0.0),
            7.0,
            ends[0].x,
            ends[0].y,
            ends[1].x,
            ends[1].y,
        ];
        let conic = model(|iges| _ = iges.add_form(104, form, list(numbers)));
        assert_path(&conic, ends.map(|end| end.extend(7.0)), |point| {
            value(point.truncate()).abs() < 1e-9
        });
        assert_eq!(conic.shapes().len() == 3, form == 1, "three quarters of the ellipse");
    }
}

#[test]
fn lists_of_points_in_each_layout() {
    for (form, parameters, count) in [
        (11, "1,3,5.,0,0,1,0,1,1", 2),
        (12, "2,3,0,0,5,1,0,5,1,1,5", 2),
        (13, "3,3,0,0,5,9,9,9,1,0,5,9,9,9,1,1,5,9,9,9", 2),
        (63, "1,3,5.,0,0,1,0,1,1", 3),
    ] {
        let path = model(|iges| _ = iges.add_form(106, form, parameters));
        assert_eq!(path.shapes().len(), count);
        assert_eq!(path.shapes()[1].points(), [dvec3(1.0, 0.0, 5.0), dvec3(1.0, 1.0, 5.0)]);
    }
}

#[test]
fn splines_keep_to_their_breakpoints_and_their_range() {
    // (t, t², t³) over 0..1 and 1..3.
    let cubic = model(|iges| {
        _ = iges.add(112, "3,2,3,2,0,1,3,0,1,0,0,0,0,1,0,0,0,0,1,1,1,0,0,1,2,1,0,1,3,3,1,3,0,0,0,9,0,0,0,27,0,0,0")
    });
    assert_path(&cubic, [DVec3::ZERO, dvec3(3.0, 9.0, 27.0)], |at| {
        at.distance(dvec3(at.x, at.x.powi(2), at.x.powi(3))) < 1e-9
    });
    // The parabola (t, t²) over 0..2.
    for (range, [from, to]) in
        [(",0.5,1.5", [0.5, 1.5]), ("", [0.0, 2.0]), (",-1.,2.000001", [0.0, 2.0])]
    {
        let nurbs = model(|iges| {
            _ = iges.add(126, format!("2,2,1,0,1,0,0,0,0,2,2,2,1,1,1,0,0,0,1,0,0,2,4,0{range}"))
        });
        assert_path(&nurbs, [from, to].map(|t| dvec3(t, t * t, 0.0)), |at| {
            (at.y - at.x * at.x).abs() < 1e-12
        });
    }
}

#[test]
fn matrices_chain_from_the_inside_out_and_come_before_the_unit() {
    let arc = model(|iges| {
        iges.unit = "1,4HINCH";
        let arc = iges.arc(DVec3::ZERO, 1.0, [0.0, PI / 2.0]);
        iges.moved(arc, DAffine3::from_translation(DVec3::X) * DAffine3::from_rotation_z(0.5));
        let inner = iges.entity(arc).matrix;
        iges.moved(inner, DAffine3::from_scale(dvec3(-2.0, 1.0, 1.0)));
    });
    let place = |angle: f64| 25.4 * dvec3(-2.0 * (1.0 + angle.cos()), angle.sin(), 0.0);
    assert_path(&arc, [0.5, 0.5 + PI / 2.0].map(place), |at| {
        ((at.x / -50.8 - 1.0).hypot(at.y / 25.4) - 1.0).abs() < 1e-12
    });
}

#[test]
fn whole_surfaces_are_patches_and_trimmed_ones_are_not() {
    // z = u² v over two patches that meet at v = 1, each followed by one that means nothing.
    let bicubic = model(|iges| {
        let patch = |v: f64| {
            let mut all = [0.0; 48];
            (all[1], all[16], all[20], all[34], all[38]) = (1.0, v, 1.0, v, 1.0);
            list(all)
        };
        iges.add(
            114,
            format!("6,1,1,2,0,2,0,1,4,{},{},{}", patch(0.0), patch(1.0), list([9.0; 4 * 48])),
        );
    });
    assert_eq!(bicubic.shapes().len(), 2);
    assert!(bicubic.shapes()[1].point(0.5, 0.5).distance(dvec3(1.0, 2.5, 2.5)) < 1e-12);

    let mixed = model(|iges| {
        let corners = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::ONE];
        let part = iges.add(
            128,
            format!("1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,{},0.5,1,0,1", points(corners)),
        );
        iges.named(part, "deck");
        iges.analytic(196, DVec3::ZERO, &[2.0]);
        iges.line(DVec3::ZERO, DVec3::X);
    });
    let [deck, ball @ .., Shape::Curve(_)] = mixed.shapes() else { panic!("{mixed:?}") };
    assert_eq!((mixed.name(0), deck.point(0.0, 1.0)), (Some("deck"), dvec3(0.5, 1.0, 0.5)));
    assert!(
        ball.len() == 8
            && ball.iter().all(|patch| (patch.point(0.3, 0.6).length() - 2.0).abs() < 1e-12)
    );

    assert!(matches!(
        formats::read(washer().as_bytes()).unwrap_err().cause(),
        Cause::Unsupported { .. }
    ));
    assert_eq!(formats::open_from(washer().as_bytes()).unwrap().model, Model::new());
}

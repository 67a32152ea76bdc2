use super::support::*;
use casteljau::Curve;
use casteljau::bernstein::Polynomial;
use casteljau::glam::{DMat4, DVec2, DVec3, dvec3};

const ARCH: [[f64; 2]; 3] = [[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]];

fn meeting_points(a: &Curve, b: &Curve) -> Vec<DVec3> {
    let found = a.intersections(b);
    assert!(found.iter().all(|meeting| meeting.overlap_end.is_none()), "{found:?}");
    found.iter().map(|meeting| meeting.point).collect()
}

fn overlap(a: &Curve, b: &Curve) -> Vec<f64> {
    let found = a.intersections(b);
    assert_eq!(found.len(), 1, "{found:?}");
    [found[0].parameters, found[0].overlap_end.unwrap()].concat()
}

#[test]
fn the_gallery_curves_cross_where_the_textbook_says_at_any_scale() {
    for (map, scale) in placements() {
        let [a, b] = [0, 1].map(|k| gallery_curve("intersection", k).transformed(map).unwrap());
        let expected = [dvec3(1.550_681_1, 1.701_987_9, 0.0), dvec3(7.064_517_0, 1.804_001_0, 0.0)];
        all_near(&meeting_points(&a, &b), &expected.map(|p| map.transform_point3(p)), 1e-7 * scale);
    }
}

#[test]
fn curves_cross_although_their_polygons_do_not() {
    assert_eq!(meeting_points(&planar(&ARCH), &planar(&[[0.8, 1.1], [1.2, 0.8]])).len(), 1);
}

#[test]
fn random_curves_cross_as_often_as_fine_polylines() {
    seeded(|rng| {
        let [a, b] = [curve(rng), curve(rng)];
        let [first, second] =
            [&a, &b].map(|c| Vec::from_iter(steps(300).map(|t| c.point(t).truncate())));
        let parts = |p: &[DVec2], q: &[DVec2]| {
            let side = |point: DVec2| (p[1] - p[0]).perp_dot(point - p[0]);
            side(q[0]) * side(q[1]) < 0.0
        };
        let crossings = |p| second.windows(2).filter(|q| parts(p, q) && parts(q, p)).count();
        let found = a.intersections(&b);
        assert_eq!(found.len(), first.windows(2).map(crossings).sum::<usize>());
        for meeting in found {
            near(meeting.point.with_z(0.0), b.point(meeting.parameters[1]).with_z(0.0), 1e-13);
        }
    });
}

#[test]
fn a_line_crosses_no_more_often_than_it_crosses_the_polygon() {
    seeded(|rng| {
        let (curve, origin) =
            (Curve::new(points(rng, 8)).unwrap(), DVec2::splat(signed(rng) / 4.0));
        let direction = 3.0 * DVec2::from_angle(6.0 * rng.f64());
        let side = |point: &DVec3| direction.perp_dot(point.truncate() - origin);
        let found = curve.line_intersections(origin, direction);
        assert!(found.len() <= Polynomial::new(curve.points().iter().map(side)).sign_variations());
        let sampled = Polynomial::new(steps(500).map(|t| side(&curve.point(t))));
        assert_eq!(found.len(), sampled.sign_variations());
        for meeting in found {
            let on_line = origin + direction * meeting.parameters[1];
            near(meeting.point.with_z(0.0), on_line.extend(0.0), 1e-13);
        }
    });
    let along =
        planar(&[[1.0, 1.0], [5.0, 5.0], [3.0, 3.0]]).line_intersections(DVec2::ZERO, DVec2::ONE);
    all_near(&along[0].overlap_end.unwrap(), &[1.0, 3.0], 1e-14);
    assert_eq!(planar(&ARCH).line_intersections(DVec2::ZERO, DVec2::ZERO), []);
}

#[test]
fn a_tangency_is_one_point() {
    let (arch, top) = (planar(&ARCH), dvec3(1.0, 1.0, 0.0));
    for (map, scale) in placements() {
        let [a, b] =
            [arch.restricted([0.1, 1.0]).unwrap(), planar(&[[0., 2.], [1., 0.], [2., 2.]])]
                .map(|curve| curve.transformed(map).unwrap());
        all_near(&meeting_points(&a, &b), &[map.transform_point3(top)], 1e-4 * scale);
    }
    all_near(&meeting_points(&arch, &planar(&[[-1.0, 1.0], [2.5, 1.0]])), &[top], 1e-6);
    assert_eq!(meeting_points(&arch, &planar(&[[-1.0, 1.0 + 1e-9], [2.5, 1.0 + 1e-9]])), []);
    assert_eq!(meeting_points(&arch, &planar(&[[-1.0, 1.0 - 1e-9], [2.5, 1.0 - 1e-9]])).len(), 2);
    // y = (2x - 1)⁴ hugs the axis.
    let flat = Curve::from_graph(&Polynomial::new([1.0, -1.0, 1.0, -1.0, 1.0])).unwrap();
    all_near(&meeting_points(&flat, &planar(&[[0.0, 0.0], [1.0, 0.0]])), &[DVec3::X / 2.0], 1e-4);
}

#[test]
fn ends_cusps_and_single_points_meet_once() {
    let [before, after] = planar(&ARCH).split(0.3).unwrap();
    let found = before.intersections(&after);
    assert_eq!((found.len(), found[0].overlap_end), (1, None));
    all_near(&found[0].parameters, &[1.0, 0.0], 1e-11);
    assert_eq!(meeting_points(&planar(&[[1.0, 1.0]; 3]), &planar(&ARCH)).len(), 1);
    assert_eq!(meeting_points(&planar(&ARCH), &planar(&[[1.0, 1.0]])).len(), 1);
    let cusp = planar(&[[0.0, 0.0], [4.0, 4.0], [0.0, 4.0], [4.0, 0.0]]);
    all_near(&meeting_points(&cusp, &planar(&[[0., 3.], [5., 3.]])), &[dvec3(2., 3., 0.)], 1e-9);
    let overshoot = planar(&[[0.0, 0.0], [9.0, 0.0], [4.0, 0.0]]);
    assert_eq!(meeting_points(&overshoot, &planar(&[[5.0, -1.0], [5.0, 1.0]])).len(), 2);
}

#[test]
fn an_overlap_is_one_stretch() {
    let curve = gallery_curve("cubic", 0);
    all_near(&overlap(&curve, &curve), &[0.0, 0.0, 1.0, 1.0], 1e-5);
    all_near(&overlap(&curve, &curve.reversed().elevated()), &[0.0, 1.0, 1.0, 0.0], 1e-5);
    let [a, b] = [[0.0, 0.6], [0.3, 0.9]].map(|range| curve.restricted(range).unwrap());
    all_near(&overlap(&a, &b), &[0.5, 0.0, 1.0, 0.5], 1e-5);
    let arc = gallery_curve("circle", 0);
    let turned = arc.transformed(DMat4::from_rotation_z(45_f64.to_radians())).unwrap();
    all_near(&overlap(&arc, &turned), &[0.5, 0.0, 1.0, 0.5], 1e-5);
    let [a, b] = [[[0.0, 0.0], [2.0, 2.0]], [[1.0, 1.0], [5.0, 5.0]]].map(|ends| planar(&ends));
    all_near(&overlap(&a, &b), &[0.5, 0.0, 1.0, 0.25], 1e-12);
    let wild = Curve::new(points(&mut fastrand::Rng::with_seed(1), 36)).unwrap();
    assert_eq!(wild.intersections(&wild).iter().filter(|m| m.overlap_end.is_some()).count(), 1);
}

//! Every kind of surface and curve, in a shape whose area and volume are known.

use super::writer::{Id, Step, flag, list};
use super::{assert_sheet, assert_solid, can};
use casteljau::glam::{DVec2, DVec3, dvec3};
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

/// The area and the volume that a profile of (radius, height) sweeps, by the midpoint rule.
fn swept(profile: impl Fn(f64) -> DVec2) -> [f64; 2] {
    let ring = |k: u32| {
        let [a, b] = [k, k + 1].map(|k| profile(f64::from(k) / 1e5));
        let radius = a.x.midpoint(b.x);
        [TAU * radius * a.distance(b), PI * radius * radius * (b.y - a.y)]
    };
    (0..100_000).map(ring).fold([0.0; 2], |sum, ring| [sum[0] + ring[0], sum[1] + ring[1]])
}

/// A solid with a wall on `surface` that rises along `profile`, capped where it is off the axis.
fn assert_turned(
    label: &str,
    profile: impl Fn(f64) -> DVec2,
    surface: impl FnOnce(&mut Step) -> Id,
) {
    assert_turned_with_sense(label, profile, surface, true);
}

fn assert_turned_with_sense(
    label: &str,
    profile: impl Fn(f64) -> DVec2,
    surface: impl FnOnce(&mut Step) -> Id,
    faces_out: bool,
) {
    let mut step = Step::default();
    let (surface, [mut area, volume]) = (surface(&mut step), swept(&profile));
    let (mut faces, mut rings) = (Vec::new(), Vec::new());
    for (end, is_top) in
        [(profile(0.0), false), (profile(1.0), true)].into_iter().filter(|end| end.0.x > 1e-9)
    {
        let edge = step.circle(end.y * DVec3::Z, end.x, if is_top { 2.0 } else { 0.3 });
        faces.push(step.cap(edge, end.y, is_top));
        rings.push(vec![(edge, !is_top)]);
        area += PI * end.x * end.x;
    }
    faces.push(step.face(surface, faces_out, &rings));
    assert_solid(&step.one_solid(&faces), area, volume, label);
}

fn revolution(step: &mut Step, curve: Id) -> Id {
    let (origin, z) = (step.point(DVec3::ZERO), step.direction(DVec3::Z));
    let axis = step.add(format!("AXIS1_PLACEMENT('',{origin},{z})"));
    step.add(format!("SURFACE_OF_REVOLUTION('',{curve},{axis})"))
}

/// A NURBS cylinder of this radius from z = -1 to 3, as a complex entity.
fn spline_tube(step: &mut Step, radius: f64) -> Id {
    let is_corner = |k: u32| k % 2 == 1;
    let round = |k: u32| {
        DVec2::from_angle(f64::from(k % 8) * TAU / 8.0)
            * if is_corner(k) { radius / FRAC_1_SQRT_2 } else { radius }
    };
    let rows = list((0..9).map(|k| step.points([-1.0, 3.0].map(|z| round(k).extend(z)))));
    let weights = list((0..9).map(|k| list([if is_corner(k) { FRAC_1_SQRT_2 } else { 1.0 }; 2])));
    step.add(format!(
        "(RATIONAL_B_SPLINE_SURFACE({weights}) BOUNDED_SURFACE() B_SPLINE_SURFACE(2,1,{rows},.UNSPECIFIED.,.F.,.F.,.F.) \
         B_SPLINE_SURFACE_WITH_KNOTS((3,2,2,2,3),(2,2),(0.,1.,2.,3.,4.),(0.,1.),.UNSPECIFIED.) REPRESENTATION_ITEM('') SURFACE())"
    ))
}

#[test]
fn a_cylinder_needs_no_seam() {
    assert_solid(&can(), 6.0 * PI, 2.0 * PI, "can");
}

#[test]
fn analytic_surfaces() {
    let arc = |major: f64, minor: f64, [from, to]: [f64; 2]| {
        move |t: f64| DVec2::X * major + minor * DVec2::from_angle(from + t * (to - from))
    };
    let cone = |step: &mut Step| step.placed("CONICAL_SURFACE", DVec3::Z, &[1.0, 45.0]);
    assert_turned("frustum", |t| DVec2::splat(1.0 + t), cone);
    assert_turned("cone", |t| DVec2::splat(2.0 * t), cone);
    let sphere = |step: &mut Step| step.placed("SPHERICAL_SURFACE", DVec3::ZERO, &[2.0]);
    assert_turned("zone", arc(0.0, 2.0, [-0.4, 1.0]), sphere);
    assert_turned("bowl", arc(0.0, 2.0, [-PI / 2.0, 0.7]), sphere);
    assert_turned("tyre", arc(3.0, 1.0, [-1.0, 1.2]), |step| {
        step.placed("TOROIDAL_SURFACE", DVec3::ZERO, &[3.0, 1.0])
    });
    let crossing = |step: &mut Step| step.placed("TOROIDAL_SURFACE", DVec3::ZERO, &[1.0, 2.0]);
    assert_turned("apple", arc(1.0, 2.0, [-TAU / 3.0, 1.0]), crossing);
    // Su × Sv has the factor major + minor cos v, which is negative on the inner lobe.
    assert_turned_with_sense("barrel", arc(-1.0, 2.0, [-0.5, 0.6]), crossing, false);
    assert_turned("lemon", arc(-1.0, 2.0, [-PI / 3.0, PI / 3.0]), |step| {
        let axes = step.upright(DVec3::ZERO);
        step.add(format!("DEGENERATE_TOROIDAL_SURFACE('',{axes},1.,2.,.F.)"))
    });
    let mut step = Step::default();
    let torus = step.placed("TOROIDAL_SURFACE", DVec3::ZERO, &[3.0, 1.0]);
    let face = step.face(torus, true, &[]);
    let text = step.one_solid(&[face]);
    assert_solid(&text, 12.0 * PI * PI, 6.0 * PI * PI, "torus");
    // Even steps within half the tolerance along each axis make 2 × 63 × 32; the seams cost no more.
    assert!(super::mesh(&text, 0.01).triangles().len() < 4032 * 5 / 4);
}

#[test]
fn surfaces_of_revolution() {
    assert_turned(
        "line",
        |t| DVec2::new(2.0 - 2.0 * t, t),
        |step| {
            let line = step.line(dvec3(4.0, 0.0, -1.0), dvec3(2.0, 0.0, 0.0));
            revolution(step, line)
        },
    );
    let waist = |t: f64| DVec2::new((2.0 * t - 1.0).hypot(1.0), 2.0 * t - 1.0);
    assert_turned("skew line", waist, |step| {
        let line = step.line(DVec3::X, DVec3::ONE);
        revolution(step, line)
    });
    assert_turned("hyperbola", waist, |step| {
        let axes = step.axes(DVec3::ZERO, -DVec3::Y, DVec3::X);
        let curve = step.add(format!("HYPERBOLA('',{axes},1.,1.)"));
        revolution(step, curve)
    });
    assert_turned(
        "parabola",
        |t| DVec2::new(2.0 * t, 2.0 * t * t),
        |step| {
            let axes = step.axes(DVec3::ZERO, DVec3::Y, DVec3::Z);
            let curve = step.add(format!("PARABOLA('',{axes},0.5)"));
            let half = step.add(format!("TRIMMED_CURVE('',{curve},(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(3.)),.T.,.PARAMETER.)"));
            revolution(step, half)
        },
    );
    assert_turned(
        "circle",
        |t| DVec2::X * 3.0 + DVec2::from_angle(2.0 * t - 1.0),
        |step| {
            let axes = step.axes(DVec3::X * 3.0, -DVec3::Y, DVec3::X);
            let curve = step.add(format!("CIRCLE('',{axes},1.)"));
            revolution(step, curve)
        },
    );
    assert_turned(
        "spline",
        |t| DVec2::new(1.0 + 4.0 * t * (1.0 - t), 2.0 * t),
        |step| {
            let curve = step.bezier(&[DVec3::X, dvec3(3.0, 0.0, 1.0), dvec3(1.0, 0.0, 2.0)]);
            revolution(step, curve)
        },
    );
    let zigzag = |t: f64| DVec2::new(2.0 - (2.0 * t - 1.0).abs(), 2.0 * t);
    let corners = [0.0, 0.5, 1.0].map(|t| dvec3(zigzag(t).x, 0.0, zigzag(t).y));
    assert_turned("polyline", zigzag, |step| {
        let points = step.points(corners);
        let curve = step.add(format!("POLYLINE('',{points})"));
        revolution(step, curve)
    });
    assert_turned("composite", zigzag, |step| {
        let segments = [([0, 1], true), ([2, 1], false)].map(|(ends, forward)| {
            let curve = step.bezier(&ends.map(|end| corners[end]));
            step.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,{},{curve})", flag(forward)))
        });
        let curve = step.add(format!("COMPOSITE_CURVE('',{},.F.)", list(segments)));
        revolution(step, curve)
    });
}

#[test]
fn cylinders_in_other_forms() {
    let wall = |t: f64| DVec2::new(1.5, 2.0 * t);
    let offset =
        |step: &mut Step, basis: Id| step.add(format!("OFFSET_SURFACE('',{basis},0.5,.F.)"));
    assert_turned("NURBS", wall, |step| spline_tube(step, 1.5));
    assert_turned("extrusion", wall, |step| {
        let (curve, up) =
            (step.placed("ELLIPSE", 5.0 * DVec3::Z, &[1.5, 1.5]), step.direction(DVec3::Z));
        let vector = step.add(format!("VECTOR('',{up},0.1)"));
        step.add(format!("SURFACE_OF_LINEAR_EXTRUSION('',{curve},{vector})"))
    });
    assert_turned("offset", wall, |step| {
        let basis = step.placed("CYLINDRICAL_SURFACE", DVec3::ZERO, &[1.0]);
        offset(step, basis)
    });
    assert_turned("offset NURBS", wall, |step| {
        let basis = spline_tube(step, 1.0);
        offset(step, basis)
    });
}

#[test]
fn bare_surfaces_in_a_set() {
    let assert_bare = |label: &str, area: f64, surface: &dyn Fn(&mut Step) -> Id| {
        let mut step = Step::default();
        let surface = surface(&mut step);
        let set = step.add(format!("GEOMETRIC_SET('',({surface}))"));
        assert_sheet(&step.part(&[set]), area, label);
    };
    // Control points one apart: a uniform cubic covers the middle of five, and the others all.
    for (kind, degree, side) in [("UNIFORM", 3, 2.0), ("QUASI_UNIFORM", 3, 4.0), ("BEZIER", 2, 4.0)]
    {
        assert_bare(kind, side * side, &|step| {
            let rows =
                list((0..5).map(|i| step.points((0..5).map(|j| dvec3(i.into(), j.into(), 0.0)))));
            step.add(format!(
                "{kind}_SURFACE('',{degree},{degree},{rows},.UNSPECIFIED.,.F.,.F.,.F.)"
            ))
        });
    }
    assert_bare("tube", 8.0 * PI, &|step| spline_tube(step, 1.0));
    for (kind, sizes, ranges, area) in [
        ("PLANE", &[][..], "0.,2.,-1.,3.", 8.0),
        ("CYLINDRICAL_SURFACE", &[2.0], "300.,30.,0.,3.", 3.0 * PI),
        ("CYLINDRICAL_SURFACE", &[2.0], "0.,360.,0.,3.", 12.0 * PI),
        ("SPHERICAL_SURFACE", &[2.0], "0.,90.,0.,90.", 2.0 * PI),
    ] {
        assert_bare(kind, area, &|step| {
            let basis = step.placed(kind, DVec3::ZERO, sizes);
            step.add(format!("RECTANGULAR_TRIMMED_SURFACE('',{basis},{ranges},.T.,.T.)"))
        });
    }
    // A half disc, whose arc is given the wrong sense.
    assert_bare("curve-bounded", 2.0 * PI, &|step| {
        let (plane, circle) =
            (step.placed("PLANE", DVec3::ZERO, &[]), step.placed("CIRCLE", DVec3::ZERO, &[2.0]));
        let arc = step.add(format!("TRIMMED_CURVE('',{circle},(PARAMETER_VALUE(180.)),(PARAMETER_VALUE(0.)),.F.,.UNSPECIFIED.)"));
        let chord = step.bezier(&[-2.0 * DVec3::X, 2.0 * DVec3::X]);
        let chord = step.add(format!("INTERSECTION_CURVE('',{chord},(),.CURVE_3D.)"));
        let segments =
            list([chord, arc].map(|curve| {
                step.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{curve})"))
            }));
        let boundary = step.add(format!("OUTER_BOUNDARY_CURVE('',{segments},.F.)"));
        step.add(format!("CURVE_BOUNDED_SURFACE('',{plane},({boundary}),.F.)"))
    });
}

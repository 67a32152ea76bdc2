//! Loops, shells and solids of the kinds that trip meshers.

use super::writer::{Id, Step, flag, list};
use super::{TOLERANCES, assert_area, assert_sheet, assert_solid, can, lean, mesh};
use crate::tessellate::judge::Seams;
use casteljau::glam::{DVec2, DVec3, dvec3};
use casteljau::{LeanMesh, LeanOptions, gallery};
use std::f64::consts::{PI, TAU};

fn ball(step: &mut Step, radius: f64) -> Id {
    let (sphere, pole) =
        (step.placed("SPHERICAL_SURFACE", DVec3::ZERO, &[radius]), step.vertex(-radius * DVec3::Z));
    let ring = step.add(format!("VERTEX_LOOP('',{pole})"));
    let bound = step.add(format!("FACE_BOUND('',{ring},.T.)"));
    step.add(format!("ADVANCED_FACE('',({bound}),{sphere},.T.)"))
}

#[test]
fn a_sphere_needs_only_a_vertex_loop_or_one_edge_out_and_back() {
    let mut step = Step::default();
    let face = ball(&mut step, 2.0);
    assert_solid(&step.one_solid(&[face]), 16.0 * PI, 32.0 * PI / 3.0, "vertex loop");

    let mut step = Step::default();
    let (sphere, axes) = (
        step.placed("SPHERICAL_SURFACE", DVec3::ZERO, &[2.0]),
        step.axes(DVec3::ZERO, DVec3::Y, DVec3::Z),
    );
    let (meridian, poles) =
        (step.add(format!("CIRCLE('',{axes},2.)")), [2.0, -2.0].map(|z| step.vertex(z * DVec3::Z)));
    let seam = step.edge(poles, meridian);
    let face = step.face(sphere, true, &[vec![(seam, true), (seam, false)]]);
    assert_solid(&step.one_solid(&[face]), 16.0 * PI, 32.0 * PI / 3.0, "seam");
}

#[test]
fn a_void_faces_inward() {
    let mut step = Step::default();
    let [outer, inner] = [3.0, 2.0].map(|radius| {
        let face = ball(&mut step, radius);
        step.add(format!("CLOSED_SHELL('',({face}))"))
    });
    let void = step.add(format!("ORIENTED_CLOSED_SHELL('',*,{inner},.F.)"));
    let solid = step.add(format!("BREP_WITH_VOIDS('',{outer},({void}))"));
    assert_solid(&step.part(&[solid]), 52.0 * PI, 76.0 * PI / 3.0, "hollow ball");
}

#[test]
fn bores_may_touch_each_other_and_the_outside() {
    // With vertices where they touch, and elsewhere.
    for angles in [[0.0, 0.0, 0.0], [0.0, PI, 0.0], [1.0, 0.0, 2.0], [0.3, 1.1, 2.7]] {
        let mut step = Step::default();
        let solid = step.plate(
            &[
                (DVec3::ZERO, 4.0, angles[0]),
                (3.0 * DVec3::X, 1.0, angles[1]),
                (DVec3::ZERO, 2.0, angles[2]),
            ],
            1.0,
        );
        let text = step.part(&[solid]);
        for tolerance in TOLERANCES {
            let (seams, label) =
                (Seams::of(&mesh(&text, tolerance)), format!("{angles:?} at {tolerance}"));
            assert_eq!(
                [seams.open.len(), seams.misoriented, seams.degenerate, seams.folded],
                [0; 4],
                "{label}"
            );
            assert_area(&seams, 36.0 * PI, tolerance, &label);
            assert!((seams.volume - 11.0 * PI).abs() < tolerance * 14.0 * PI, "{label}");
        }
    }
}

#[test]
fn a_small_bore_between_an_arc_and_its_chord_stays_a_hole() {
    let mut step = Step::default();
    let solid = step.plate(
        &[(DVec3::ZERO, 4.0, 0.0), ((3.9 * DVec2::from_angle(0.4)).extend(0.0), 0.02, 0.0)],
        1.0,
    );
    let mesh = mesh(&step.part(&[solid]), 0.4);
    Seams::of(&mesh).assert_closed("plate");
    let corners: std::collections::HashSet<_> =
        mesh.vertices().iter().map(|vertex| vertex.position.map(f32::to_bits)).collect();
    assert_eq!(corners.len(), mesh.triangles().len() / 2, "Euler's formula for one hole");
}

const TURNS: usize = 4;
const PITCH: f64 = 0.5;

/// The root of a screw thread, and one flank.
fn thread() -> String {
    let mut step = Step::default();
    // Quadratic arcs on the cylinder that rise evenly: a third of a turn each, of weight 1/2.
    let control = |k: usize, radius: f64, lift: f64| {
        let round = DVec2::from_angle(k as f64 * TAU / 6.0) * radius * (1 + k % 2) as f64;
        round.extend(lift + PITCH * k as f64 / 6.0)
    };
    let (count, spans) = (6 * TURNS + 1, 3 * TURNS);
    let (repeats, knots) =
        (list((0..=spans).map(|k| if k % spans == 0 { 3 } else { 2 })), list(0..=spans));
    let weight = |k: usize| if k % 2 == 1 { 0.5 } else { 1.0 };
    // The root's two sides, and the crest beside the second.
    let rails = [(1.0, 0.0), (1.0, 0.2), (1.3, 0.2)];
    let ends = rails.map(|(radius, lift)| {
        [0, count - 1].map(|k| (step.vertex(control(k, radius, lift)), control(k, radius, lift)))
    });
    let helices = [0, 1, 2].map(|rail| {
        let (points, weights) = (step.points((0..count).map(|k| control(k, rails[rail].0, rails[rail].1))), list((0..count).map(weight)));
        let curve = step.add(format!(
            "(B_SPLINE_CURVE(2,{points},.UNSPECIFIED.,.F.,.F.) B_SPLINE_CURVE_WITH_KNOTS({repeats},{knots},.UNSPECIFIED.) RATIONAL_B_SPLINE_CURVE({weights}))"
        ));
        step.edge(ends[rail].map(|end| end.0), curve)
    });
    let rows = list(
        (0..count)
            .map(|k| step.points([1, 2].map(|rail| control(k, rails[rail].0, rails[rail].1)))),
    );
    let weights = list((0..count).map(|k| list([weight(k); 2])));
    let flank = step.add(format!(
        "(B_SPLINE_SURFACE(2,1,{rows},.UNSPECIFIED.,.F.,.F.,.F.) B_SPLINE_SURFACE_WITH_KNOTS({repeats},(2,2),{knots},(0.,1.),.UNSPECIFIED.) RATIONAL_B_SPLINE_SURFACE({weights}))"
    ));
    let root = step.placed("CYLINDRICAL_SURFACE", DVec3::ZERO, &[1.0]);
    let faces = [(root, 0), (flank, 1)].map(|(surface, rail)| {
        let [start, end] = [0, 1].map(|end| {
            let line = step.line(ends[rail][end].1, ends[rail + 1][end].1);
            step.edge([ends[rail][end].0, ends[rail + 1][end].0], line)
        });
        step.face(
            surface,
            true,
            &[vec![(helices[rail], true), (end, true), (helices[rail + 1], false), (start, false)]],
        )
    });
    step.sheet(&faces)
}

#[test]
fn a_thread_winds_several_times_round_its_cylinder() {
    let flank_area = TAU * 0.3 * 1.15_f64.hypot(PITCH / TAU);
    assert_sheet(&thread(), TURNS as f64 * (TAU * 0.2 + flank_area), "thread");
}

#[test]
fn untangling_ends_on_a_thread_with_a_wild_control_point() {
    let thread = thread();
    // On the rail that both faces share.
    let line = thread.lines().filter(|line| line.contains("CARTESIAN_POINT")).nth(39).unwrap();
    let (start, rest) = line.split_once(",(").unwrap();
    let wild = format!("{start},(1E29,{}", rest.split_once(',').unwrap().1);
    let brep = crate::cad::brep(&thread.replace(line, &wild));
    let options = casteljau::LeanOptions::new().with_tolerance(3e23);
    let untrimmed = casteljau::Untrimmed::new(&brep, options).unwrap();
    assert_eq!(untrimmed.failed_faces().count(), 1);
    assert!(untrimmed.to_model().shapes().len() < 5000);
}

const TETRAHEDRON: [DVec3; 4] = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z];
const TETRAHEDRON_AREA: f64 = 2.366_025_4;

#[test]
fn polygons_are_trusted_before_their_planes() {
    let mut step = Step::default();
    let (points, plane) =
        (TETRAHEDRON.map(|corner| step.point(corner)), step.placed("PLANE", DVec3::ZERO, &[]));
    let faces = [([0, 2, 1], true), ([0, 1, 3], true), ([0, 2, 3], false), ([1, 2, 3], true)].map(
        |(corners, is_outward)| {
            let ring =
                step.add(format!("POLY_LOOP('',{})", list(corners.map(|corner| points[corner]))));
            let bound = step.add(format!("FACE_OUTER_BOUND('',{ring},.T.)"));
            let face = step.add(format!("FACE_SURFACE('',({bound}),{plane},.T.)"));
            step.add(format!("ORIENTED_FACE('',*,{face},{})", flag(is_outward)))
        },
    );
    let shell = step.add(format!("CLOSED_SHELL('',{})", list(faces)));
    let solid = step.add(format!("FACETED_BREP('',{shell})"));
    assert_solid(&step.part(&[solid]), TETRAHEDRON_AREA, 1.0 / 6.0, "faceted");
}

#[test]
fn a_solid_may_be_triangles_already() {
    let mut step = Step::default();
    let points = step.add(format!(
        "COORDINATES_LIST('',4,{})",
        list(TETRAHEDRON.map(|corner| list(corner.to_array())))
    ));
    let plain =
        step.add(format!("TRIANGULATED_FACE('',{points},3,((0.,0.,-1.)),$,(1,3,2),((1,2,3)))"));
    let complex =
        step.add(format!("COMPLEX_TRIANGULATED_FACE('',{points},4,(),$,(),((1,2,4,3)),((1,4,3)))"));
    let solid = step.add(format!("TESSELLATED_SOLID('',({plain},{complex}),$)"));
    let text = step.part(&[solid]);
    assert_solid(&text, TETRAHEDRON_AREA, 1.0 / 6.0, "tessellated");
    assert_eq!(lean(&text, 0.1).open_edge_count(), 0);
}

#[test]
fn shells_that_close_only_together_are_sewn() {
    let mut step = Step::default();
    let sphere = step.placed("SPHERICAL_SURFACE", DVec3::ZERO, &[2.0]);
    let [dome_rim, base_rim] =
        [0.0, 1.0].map(|angle| step.circle(dvec3(0.0, 0.0, 1e-6 * angle), 2.0, angle));
    let faces = [step.face(sphere, true, &[vec![(dome_rim, true)]]), step.cap(base_rim, 0.0, true)];
    let models = faces.map(|face| {
        let shell = step.add(format!("OPEN_SHELL('',({face}))"));
        step.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))
    });
    let text = step.part(&models);
    assert_solid(&text, 12.0 * PI, 16.0 * PI / 3.0, "dome");
    assert!((0.9e-6..2e-6).contains(&lean(&text, 0.01).gap()));
}

/// With the reference to the surface that is changed.
fn can_with_wall(kind: &str, radius: f64) -> (String, String) {
    let text = can();
    let record = text.lines().find(|line| line.contains("CYLINDRICAL_SURFACE")).unwrap();
    let changed =
        record.replace("CYLINDRICAL_SURFACE", kind).replace(",1.0)", &format!(",{radius:?})"));
    (text.replace(record, &changed), record.split_once('=').unwrap().0.to_owned())
}

#[test]
fn an_edge_off_its_face_is_reported_and_not_refined_for() {
    let rough = can_with_wall("CYLINDRICAL_SURFACE", 1.01).0;
    let [rough, exact] = [rough, can()].map(|text| lean(&text, 0.001));
    assert!((rough.gap() - 0.01).abs() < 1e-6 && exact.gap() == 0.0, "{}", rough.gap());
    let [rough, exact] = [rough, exact].map(LeanMesh::into_mesh);
    Seams::of(&rough).assert_closed("rough");
    assert!(rough.triangles().len() <= 2 * exact.triangles().len());
}

#[test]
fn a_bad_face_costs_only_itself_and_is_named() {
    for (surface, radius) in [("SWEPT_NONSENSE", 1.0), ("CYLINDRICAL_SURFACE", -1.0)] {
        let (text, id) = can_with_wall(surface, radius);
        let wall = text.lines().find(|line| line.contains("ADVANCED_FACE")).unwrap();
        let lean = lean(&text, 0.01);
        let [failed] = &lean.failed_faces().collect::<Vec<_>>()[..] else { panic!("{surface}") };
        assert!(
            wall.starts_with(&format!("#{}=", failed.id)) && failed.reason.contains(&id),
            "{failed:?}"
        );
        let mesh = lean.into_mesh();
        assert!(mesh.parts().len() == 3 && Seams::of(&mesh).open.is_empty());
    }
}

#[test]
fn the_gallery_flange_is_a_solid_of_its_known_volume() {
    let lean = LeanMesh::of_brep(&gallery::brep("flange").unwrap(), LeanOptions::new()).unwrap();
    // By Pappus's theorem the fillet adds a square less a quarter disc.
    let fillet = TAU * (36.0 * 23.0 - 9.0 * PI * (26.0 - 8.0 / PI));
    let volume = PI * (10.0 * (2500.0 - 100.0) + 35.0 * 400.0 - 45.0 * 196.0) + fillet;
    assert!((lean.bodies()[0].volume / volume - 1.0).abs() < 1e-5, "{}", lean.bodies()[0].volume);
    assert!((lean.tolerance() / (1e-4 * dvec3(100.0, 100.0, 53.0).length()) - 1.0).abs() < 0.04);
    Seams::of(&lean.into_mesh()).assert_closed("flange");
}

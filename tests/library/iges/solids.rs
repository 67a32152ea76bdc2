//! Solids, whose faces share their edges.

use super::{Id, Iges, file, list, points};
use crate::cad::{assert_sheet, assert_solid, brep, lean};
use casteljau::glam::DVec3;
use std::f64::consts::PI;

/// The shell of a cylinder of radius 2 and height 4 about the origin, with or without a seam.
fn can(iges: &mut Iges, has_seam: bool) -> Id {
    let centres = [-2.0 * DVec3::Z, 2.0 * DVec3::Z];
    let ends = centres.map(|centre| centre + 2.0 * DVec3::X);
    let vertices = iges.add_form(502, 1, format!("2,{}", points(ends)));
    // The seam's curve runs against its vertices.
    let curves =
        [iges.circle(centres[0], 2.0), iges.circle(centres[1], 2.0), iges.line(ends[1], ends[0])];
    let edges = curves
        .iter()
        .zip([[1, 1], [2, 2], [1, 2]])
        .flat_map(|(&curve, [from, to])| [curve, vertices, from, vertices, to]);
    let edges = iges.add_form(504, 1, format!("3,{}", list(edges)));
    let mut face = |kind: i32, origin: DVec3, sizes: &[f64], loops: &[&[(usize, usize)]]| {
        let ring = |steps: &&[(usize, usize)]| {
            iges.add_form(
                508,
                1,
                format!(
                    "{},{}",
                    steps.len(),
                    list(steps.iter().flat_map(|&(edge, agrees)| [0, edges, edge, agrees, 0]))
                ),
            )
        };
        let rings: Vec<Id> = loops.iter().map(ring).collect();
        let surface = iges.analytic(kind, origin, sizes);
        iges.add_form(510, 1, format!("{surface},{},0,{}", rings.len(), list(&rings)))
    };
    let wall: &[&[_]] =
        if has_seam { &[&[(1, 1), (3, 1), (2, 0), (3, 0)]] } else { &[&[(1, 1)], &[(2, 0)]] };
    let faces = [
        face(190, centres[0], &[], &[&[(1, 1)]]),
        0,
        face(190, centres[1], &[], &[&[(2, 1)]]),
        1,
        face(192, DVec3::ZERO, &[2.0], wall),
        1,
    ];
    iges.add_form(514, 1, format!("3,{}", list(faces)))
}

/// A sphere of radius 1, bounded by a vertex alone.
fn ball(iges: &mut Iges) -> Id {
    let (surface, vertices) =
        (iges.analytic(196, DVec3::ZERO, &[1.0]), iges.add_form(502, 1, "1,0,0,1"));
    let ring = iges.add_form(508, 1, format!("1,1,{vertices},1,0,0"));
    let face = iges.add_form(510, 1, format!("{surface},1,1,{ring}"));
    iges.add_form(514, 1, format!("1,{face},1"))
}

/// A shell of the unit sphere above z = 0.6 if its loop agrees with the circle there, or else below.
fn cap(iges: &mut Iges, agrees: u8, is_outward: u8) {
    let (rim, ball) = (iges.circle(0.6 * DVec3::Z, 0.8), iges.analytic(196, DVec3::ZERO, &[1.0]));
    let vertices = iges.add_form(502, 1, "1,0.8,0,0.6");
    let edges = iges.add_form(504, 1, format!("1,{rim},{vertices},1,{vertices},1"));
    let ring = iges.add_form(508, 1, format!("1,0,{edges},1,{agrees},0"));
    let face = iges.add_form(510, 1, format!("{ball},1,1,{ring}"));
    iges.add_form(514, 2, format!("1,{face},{is_outward}"));
}

#[test]
fn a_solid_with_a_void() {
    for has_seam in [false, true] {
        let text = file(|iges| {
            let (outer, void) = (can(iges, has_seam), ball(iges));
            iges.add(186, format!("{outer},1,1,{void},0"));
        });
        assert!(brep(&text).is_solid(0));
        assert_solid(&text, 28.0 * PI, 16.0 * PI - 4.0 * PI / 3.0, "can");
    }
}

#[test]
fn shells_that_close_only_together_are_sewn() {
    let text = file(|iges| {
        for agrees in [0, 1] {
            cap(iges, agrees, 1);
        }
    });
    assert_solid(&text, 4.0 * PI, 4.0 * PI / 3.0, "two caps");
}

#[test]
fn on_a_sphere_a_loop_has_the_face_to_its_left_whichever_way_the_shell_turns_it() {
    for (agrees, is_outward) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let text = file(|iges| cap(iges, agrees, is_outward));
        assert_sheet(&text, if agrees == 1 { 0.8 * PI } else { 3.2 * PI }, "cap");
    }
}

#[test]
fn an_edge_that_is_not_in_its_list_loses_its_faces_by_name() {
    let text = file(|iges| {
        let shell = can(iges, false);
        iges.add(186, format!("{shell},1,0"));
        iges.entity(1).parameters = "1,2,0,-2".into();
    });
    let lean = lean(&text, 0.01);
    assert_eq!(
        lean.failed_faces().map(|face| face.reason.as_str()).collect::<Vec<_>>(),
        ["#1 has no item 2"; 2]
    );
}

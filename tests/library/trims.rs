//! The trims of OBJ files, and untrimming.

use crate::cad::{assert_sheet, brep, lean};
use crate::step::writer::Step;
use casteljau::glam::{DVec2, DVec3};
use casteljau::{Detail, LeanOptions, Plan, Shape, Untrimmed, formats};
use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// Curve 1 goes round the square from 1 to 3, and 2 is the circle of radius 0.8 in its middle.
fn obj(height: f64, trims: &str) -> String {
    let circle: String = (0..8)
        .map(|k| {
            let weight = if k % 2 == 1 { FRAC_1_SQRT_2 } else { 1.0 };
            let point = 2.0 + DVec2::from_angle(f64::from(k) * PI / 4.0) * 0.8 / weight;
            format!("vp {} {} {weight}\n", point.x, point.y)
        })
        .collect();
    format!(
        "v 0 0 0\nv 4 0 0\nv 0 4 0\nv 4 4 {height}\nvp 1 1\nvp 3 1\nvp 3 3\nvp 1 3\n\
         cstype bspline\ndeg 1\ncurv2 1 2 3 4 1\nparm u 0 0 1 2 3 4 4\nend\n{circle}\
         cstype rat bezier\ndeg 2\ncurv2 -8 -7 -6 -5 -4 -3 -2 -1 -8\nparm u 0 1 2 3 4\nend\n\
         g lid\ncstype bspline\ndeg 1 1\nsurf 0 4 0 4 1 2 3 4\nparm u 0 0 4 4\nparm v 0 0 4 4\n{trims}\nend\n"
    )
}

#[test]
fn mending_ends_on_faces_that_share_a_wild_trim() {
    let face = |knots: &str| {
        format!("surf 2 4 0 4 1 2 3 4\nparm u {knots} 4 4\nparm v 0 0 3 4\ntrim 0 4 1\nend\n")
    };
    let text = format!(
        "v .5 2 1.2\nv 4 0 0\nv 0 0 .5\nv 4 4 1\nvp 1E29 1\nvp 3 1\nvp 1 3\nvp 1 3\n\
         cstype bspline\ndeg 1\ncurv2 1 2 3 4 1\nparm u 0 0 1 2 3 4 4\nend\ndeg 1 1\n{}",
        ["1E-9 1", "1E-9 1", "0 0"].map(face).concat()
    );
    // The limit counts the triangles of attempts that are given up, too.
    let options = LeanOptions::new().with_tolerance(0.05).with_max_triangles(20_000);
    assert_eq!(casteljau::LeanMesh::of_brep(&brep(&text), options).err(), None);
}

#[test]
fn obj_trims_and_holes() {
    for (trims, area) in [
        ("trim 0 4 1", 4.0),
        ("trim 4 0 -1", 0.64 * PI),
        ("trim 0 1 1 1 4 1\nhole 0 4 2", 4.0 - 0.64 * PI),
        ("hole 0 4 1", 12.0),
        ("hole 0 4 1\ntrim 0 4 2", 12.0 + 0.64 * PI),
        ("trim 0 2 1", 2.0),
    ] {
        assert_sheet(&obj(0.0, trims), area, trims);
    }
}

#[test]
fn the_model_of_an_obj_file_stays_whole_and_a_bad_trim_costs_its_face() {
    let whole = formats::read(obj(1.0, "").as_bytes()).unwrap();
    assert_eq!(formats::open_from(obj(1.0, "").as_bytes()).unwrap(), whole);
    for (trims, reason) in [
        ("trim 0 4 1", None),
        ("trim 0 4 3", Some("line 33: there is no `curv2` number 3")),
        ("trim 0 4", Some("line 33: expected two parameters")),
    ] {
        let text = obj(1.0, trims);
        let (read, opened) =
            (formats::read(text.as_bytes()).unwrap(), formats::open_from(text.as_bytes()).unwrap());
        assert!(read.is_trimmed() && opened.is_trimmed() && read.brep.is_none());
        assert_eq!([&read.model, &opened.model], [&whole.model; 2]);
        let lean = lean(&text, 0.01);
        let found = lean.failed_faces().next().map(|face| face.reason.as_str());
        assert!(
            found.is_some() == reason.is_some()
                && found.unwrap_or("").starts_with(reason.unwrap_or("")),
            "{found:?}"
        );
    }
}

/// Points all over each shape.
fn samples(shape: &Shape) -> impl Iterator<Item = DVec3> {
    (0..=11)
        .flat_map(|i| (0..=11 - i).map(move |j| [i, j]))
        .map(|[i, j]| shape.point(f64::from(i) / 11.0, f64::from(j) / 11.0))
}

#[test]
fn shapes_keep_to_a_twisted_face_and_out_of_its_hole() {
    let mut counts = Vec::new();
    for tolerance in [1e-3, 1e-4, 1e-5] {
        let untrimmed = Untrimmed::new(
            &brep(&obj(8.0, "trim 0 4 1\nhole 0 4 2")),
            LeanOptions::new().with_tolerance(tolerance),
        )
        .unwrap();
        let model = untrimmed.to_model();
        for at in model.shapes().iter().flat_map(samples) {
            let off_surface =
                (at.z - at.x * at.y / 2.0).abs() / DVec3::new(at.y / 2.0, at.x / 2.0, 1.0).length();
            let from_middle = at.truncate() - 2.0;
            let outside = (0.8 - from_middle.length()).max(from_middle.abs().max_element() - 1.0);
            assert!(off_surface.max(outside) <= tolerance, "{at} at {tolerance}");
        }
        assert_eq!(model.name(0), Some("lid"));
        assert!(model.shapes().iter().all(|shape| shape.normal(0.3, 0.3).unwrap().z > 0.0));
        counts.push(model.shapes().len());
    }
    // Flat triangles would be a hundred times as many.
    assert!(counts[2] < 12 * counts[0], "{counts:?}");
}

#[test]
fn each_shape_lies_on_the_face_that_it_names_and_faces_outward() {
    let mut step = Step::default();
    let solid = step.plate(&[(DVec3::ZERO, 2.0, 0.0), (DVec3::X, 0.9, 1.0)], 1.0);
    let text = step.part(&[solid]);
    let untrimmed = Untrimmed::new(&brep(&text), LeanOptions::new()).unwrap();
    assert!((untrimmed.tolerance() / 33_f64.sqrt() / 1e-5 - 1.0).abs() < 0.02);
    let body = &untrimmed.bodies()[0];
    let mut ids = body.face_ids.clone();
    ids.dedup();
    assert!(ids.len() == 4 && ids.iter().all(|id| text.contains(&format!("#{id}=ADVANCED_FACE"))));
    let heights: [fn(DVec3) -> f64; 4] = [
        |at| at.truncate().length() - 2.0,
        |at| 0.9 - at.truncate().distance(DVec2::X),
        |at| -at.z,
        |at| at.z - 1.0,
    ];
    for (shape, id) in body.model.shapes().iter().zip(&body.face_ids) {
        let height = heights[ids.iter().position(|own| own == id).unwrap()];
        assert!(samples(shape).all(|at| height(at).abs() <= untrimmed.tolerance()));
        assert!(height(shape.point(0.3, 0.3) + 0.01 * shape.normal(0.3, 0.3).unwrap()) > 0.009);
    }
    let plan = Plan::new(&body.model, Detail::Grid(2)).unwrap();
    assert_eq!((plan.open_edge_count(), plan.crowded_edge_count()), (0, 0));
}

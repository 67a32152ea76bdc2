use super::*;

const ZIGZAG: &str = "v 0 0 0\nv 6 6 0\nv 12 0 0\nv 18 6 0\nv 24 0 0 9\n";

fn curves(statements: &str) -> Vec<Vec<[f64; 2]>> {
    let flat = |shape| {
        points(shape).iter().map(|p| [p[0], p[1]].map(|x| (x * 1e9).round() / 1e9)).collect()
    };
    document(format!("{ZIGZAG}{statements}")).model.shapes().iter().map(flat).collect()
}

#[test]
fn surfaces_run_along_u_and_are_cut_at_their_knots() {
    let model = model(OBJ);
    assert_eq!(model.shapes()[0], super::model(JSON).shapes()[0]);
    let first =
        [[0., 0., 0.], [0., 2., 0.], [1., 0., 1.5], [1., 2., 1.5], [1.5, 0., 1.], [1.5, 2., 1.]];
    assert_eq!(points(&model.shapes()[1]), first);
    assert_eq!(points(&model.shapes()[2])[..2], first[4..]);
    assert_eq!(
        [0, 1, 2].map(|index| model.name(index).unwrap()),
        ["arc", "café roof", "café roof"]
    );
}

#[test]
fn bezier_segments_share_a_point_and_weights_need_rat() {
    let halves = [[[0., 0.], [6., 6.], [12., 0.]], [[12., 0.], [18., 6.], [24., 0.]]];
    for parameters in ["parm u 0 0.25 1", ""] {
        let statements =
            format!("cstype bezier\ndeg 2\ncurv 0 1 1/1 2//2 3/3/3 -2 -1\n{parameters}");
        assert_eq!(curves(&statements), halves);
        assert_eq!(model(format!("{ZIGZAG}{statements}")).shapes()[1].weights(), None);
    }
}

#[test]
fn only_the_range_of_an_unclamped_spline_is_read() {
    let spline = |range| {
        format!("cstype bspline\ndeg 3\ncurv {range} 1 2 3 4 5\nparm u 0 1 2 3 4 5 6 7 8\nend")
    };
    let second = [[12., 2.], [14., 2.], [16., 4.], [18., 4.]];
    assert_eq!(curves(&spline("4 5")), [second]);
    assert_eq!(curves(&spline("3.999999 5.000001")), [second]);
    assert_eq!(curves(&spline("4 4.5"))[0][3], [15.0, 3.0]);
    for (range, reading) in
        [("0 0", "is empty"), ("0 8", "reaches past"), ("5 3", "runs backwards")]
    {
        assert_eq!(curves(&spline(range)), curves(&spline("3 5")));
        assert!(warnings(&format!("{ZIGZAG}{}", spline(range)))[0].contains(reading));
    }
}

#[test]
fn trims_and_polygons_are_reported() {
    let trimmed = OBJ.replace("parm v 0 0 1 1", "parm v 0 0 1 1\ntrim 0 1 1")
        + "vp 0 0\nvp 1 1\ndeg 1\ncurv2 1 2\nparm u 0 0 1 1\nend\nf 1 2 3\nf 2 3 4\ncsh rm x\n";
    let document = document(&trimmed);
    assert!(document.is_trimmed() && !super::document(OBJ).is_trimmed());
    assert_eq!(document.model, model(OBJ));
    assert_eq!(warnings(&trimmed)[0], "skipped polygon faces: 2");
    assert_eq!(document.warnings.len(), 3);
}

#[test]
fn end_may_be_missing() {
    assert_eq!(model(OBJ.replace("end\n", "")), model(OBJ));
    assert!(warnings(OBJ.strip_suffix("end\n").unwrap())[0].contains("cut short"));
}

const CURVE: &str = "cstype bezier\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 1\nend\n";

#[test]
fn the_last_parm_counts_unless_only_all_together_fit() {
    assert_eq!(curves(&CURVE.replace("parm", "parm u 0 2\nparm")), curves(CURVE));
    assert_eq!(model(OBJ.replace("parm v", "parm v 5 6 7 8\nparm v")), model(OBJ));
    assert_eq!(model(OBJ.replace("0 0 0 1 2 2 2", "0 0 0 1\nparm u 2 2 2")), model(OBJ));
}

#[test]
fn a_backslash_before_a_blank_line_swallows_no_statement() {
    for (old, new) in [("3\n", "3 \\\n\n"), ("2 3\n", "\\\n\n2 3\n"), ("end\n", "end \\\n\n")] {
        assert_eq!(
            model(ZIGZAG.to_owned() + &CURVE.replace(old, new)),
            model(ZIGZAG.to_owned() + CURVE)
        );
    }
}

#[test]
fn a_shape_is_named_by_its_group_or_else_its_object() {
    for (statements, name) in [
        ("g left \\\n wing", Some("left wing")),
        ("o \\\nWing # of a plane", Some("Wing")),
        ("o Wing\ng default", Some("Wing")),
        ("o Wing\ng flap\ng", Some("Wing")),
        ("o Wing\ng flap", Some("flap")),
        ("g flap\no Wing", Some("Wing")),
        ("o BBP", Some("BBP")),
        ("usemtl BEZ333\ng LIST", Some("LIST")),
        ("g flap\ng default", None),
    ] {
        assert_eq!(model(format!("{statements}\n{ZIGZAG}{CURVE}")).name(0), name, "{statements}");
    }
}

#[test]
fn too_few_knots_are_counted_against_the_control_points() {
    let spline =
        |knots| format!("{ZIGZAG}cstype bspline\ndeg 3\ncurv 0 2 1 2 3 4 5\nparm u {knots}");
    assert_refused(&spline("0 0 0 1 2 2 2"), 9, "expected 9 knots");
    assert_refused(&spline("0 0 0 1 2 2 2"), 9, "found 7; the outer pair may be missing");
    assert_refused(&spline("0 0 0 0 2 2 2 2"), 9, "expected 9 knots");
    let surface = OBJ.replace("0 0 0 1 2 2 2", "0 0 1 2 2").replace("v 0 0 1 1", "v 0 1");
    assert_refused(&surface, 24, "outer pair");
}

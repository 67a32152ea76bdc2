use super::picture::{Picture, TOP, WHITE, file, is_near};
use crate::backends::backends;

const HIGHLIGHT: u32 = 0xe0218a;
const ARCH: &str = r#"{"kind": "curve", "points": [[-1,-1], [0,1], [1,-1]]}"#;

#[test]
fn a_curve_keeps_its_width_as_it_recedes_from_behind_the_eye() {
    let line = file(r#"{"kind": "curve", "points": [[0,-50,0], [0,50,0]]}"#);
    for backend in &backends() {
        let flags = "--show surface --eye 0,0,1 --target 0,4,0 --transparent";
        let picture = Picture::on(backend, &line, flags);
        for y in [30, 100, 198] {
            let width: f64 = (0..200).map(|x| f64::from(picture.at(x, y)[3]) / 255.0).sum();
            assert!((width - 2.8).abs() < 0.1, "{backend}: {width} in row {y}");
        }
    }
}

#[test]
fn control_points_are_round_and_dimmed_when_hidden() {
    let model = file(
        r#"{"kind": "patch", "points": [[[-2,-2],[-2,2]], [[2,-2],[2,2]]]},
           {"kind": "curve", "points": [[-1,0,1], [1,0,-1]]}"#,
    );
    for backend in &backends() {
        let picture = Picture::on(backend, &model, &format!("--show surface,net {TOP}"));
        let (surface, seen, hidden) =
            (picture.at(100, 60), picture.at(50, 102), picture.at(150, 102));
        assert!(is_near(seen, 0xf59a2e, 2), "{backend}: {seen:?}");
        assert!(seen[2] + 60 < hidden[2] && hidden[2] + 20 < surface[2], "{backend}: {hidden:?}");
        assert!(picture.at(46, 100) != surface && picture.at(45, 104) == surface, "{backend}");
    }
}

#[test]
fn the_wireframe_follows_the_grid() {
    let square = file(r#"{"kind": "patch", "points": [[[-1,-1],[-1,1]], [[1,-1],[1,1]]]}"#);
    for backend in &backends() {
        let picture = Picture::on(backend, &square, &format!("--show wire --grid 2 {TOP}"));
        assert!(picture.at(100, 75) != WHITE && picture.at(125, 100) != WHITE, "{backend}");
        assert_eq!(picture.at(108, 75), WHITE, "{backend}");
    }
}

#[test]
fn the_construction_marks_each_level_and_the_tangent() {
    let picture = Picture::of(file(ARCH), &format!("--show construction --at 0.25 {TOP}"));
    // The first level is (-0.75, -0.5) and (0.25, 0.5), and the point is (-0.5, -0.25).
    assert!(is_near(picture.at(62, 125), 0x14934a, 2) && is_near(picture.at(112, 75), 0x14934a, 2));
    assert!(
        is_near(picture.at(75, 112), HIGHLIGHT, 2) && is_near(picture.at(85, 102), HIGHLIGHT, 30)
    );
}

#[test]
fn the_construction_stops_at_a_level() {
    let picture =
        Picture::of(file(ARCH), &format!("--show construction --at 0.25 --level 1 {TOP}"));
    assert!(is_near(picture.at(112, 75), 0x14934a, 2));
    assert_eq!(picture.count(|pixel| is_near(pixel, HIGHLIGHT, 30)), 0);
}

#[test]
fn a_selected_patch_is_unlike_a_front_and_a_back() {
    let square = |x: i32| {
        format!(r#"{{"kind": "patch", "points": [[[{x},-1],[{x},1]], [[{0},-1],[{0},1]]]}}"#, x + 1)
    };
    let model = file(&[square(-2), square(1)].join(","));
    for flags in ["", "--flip"] {
        let picture = Picture::of(&model, &format!("--show surface --shape 0 {TOP} {flags}"));
        let (selected, other) = (picture.at(25, 100), picture.at(175, 100));
        assert!(
            selected[0] > selected[2] + 70 && other[2] > other[0] + 20,
            "{selected:?} {other:?}"
        );
    }
}

#[test]
fn the_hull_subdivision_and_comb_lie_where_they_should() {
    let arch = file(ARCH);
    let draw = |layer: &str| Picture::of(&arch, &format!("--show {layer} {TOP}"));
    let hull = draw("hull");
    assert!(hull.at(100, 70) != WHITE && hull.at(70, 70) == WHITE);
    // One halving puts a control point at (-0.5, 0).
    assert!(is_near(draw("subdivision --subdivisions 1").at(75, 100), 0x14934a, 2));
    let comb = draw("comb");
    assert!(comb.at(100, 94) != WHITE && comb.at(100, 106) == WHITE);
    assert!(comb.at(100, 75) == WHITE && draw("comb --comb-scale 4").at(100, 75) != WHITE);
}

#[test]
fn crossings_are_marked_and_joins_are_not() {
    let model = file(
        r#"{"kind": "curve", "points": [[-1,-1], [-1,1]]},
           {"kind": "curve", "points": [[-1.5,0.5], [0,0.5]]},
           {"kind": "curve", "points": [[0,0.5], [1,1]]},
           {"kind": "curve", "points": [[0,-1.5], [3,0], [-1,0], [2,-1.5]]}"#,
    );
    let picture = Picture::of(&model, &format!("--show crossings {TOP}"));
    assert!(is_near(picture.at(50, 75), HIGHLIGHT, 2) && picture.at(100, 85) == WHITE);
    // The cubic crosses itself where t (1 - t) = 1/7, at (1, -6/7).
    assert!(is_near(picture.at(150, 143), HIGHLIGHT, 2));
}

#[test]
fn edges_show_a_crease_and_an_open_border() {
    let roof = file(
        r#"{"kind": "patch", "points": [[[-1,-1,0],[-1,1,0]], [[0,-1,1],[0,1,1]]]},
           {"kind": "patch", "points": [[[0,-1,1],[0,1,1]], [[1,-1,0],[1,1,0]]]}"#,
    );
    let picture = Picture::of(&roof, &format!("--show surface,edges --no-legend {TOP}"));
    assert!(
        is_near(picture.at(100, 100), 0xd92b1c, 4) && is_near(picture.at(50, 100), 0x1c2028, 4)
    );
}

#[test]
fn axes_are_labelled_on_paper_and_on_the_floor() {
    for (backend, model) in backends().iter().cycle().zip(["cubic", "bicubic"]) {
        let picture = Picture::on(backend, model, "--show axes --size 1000x800 --scale 2");
        let text = picture.count(|pixel| is_near(pixel, 0x1c2028, 30));
        assert!(text > 100, "{model}: {text}");
    }
}

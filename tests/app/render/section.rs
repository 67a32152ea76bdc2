use super::picture::{Picture, TOP, WHITE, holding};
use crate::backends::backends;
use crate::step::Step;
use casteljau::glam::DVec3;
use std::f64::consts::PI;

#[test]
fn what_lies_above_the_value_is_cut_away() {
    for backend in &backends() {
        let picture =
            Picture::on(backend, "sphere", &format!("--show surface,net,wire --section x=0 {TOP}"));
        assert!(
            picture.at(80, 110) != WHITE && (108..200).all(|x| picture.at(x, 100) == WHITE),
            "{backend}"
        );
        let half = Picture::on(
            backend,
            "sphere",
            &format!("--show surface --section y=0 --transparent {TOP}"),
        );
        assert!(
            (half.covered_area() / (PI * 1250.0) - 1.0).abs() < 0.015
                && half.at(100, 120)[3] == 255,
            "{backend}"
        );
    }
}

/// A cap is flat, hatched and unlit, so it has just two colours but for the edges of its lines.
fn is_capped(picture: &Picture, x: usize, y: usize) -> bool {
    let reds = || (x - 5..x + 5).map(|x| picture.at(x, y)[0]);
    let lightest = reds().max().unwrap();
    reds().filter(|&red| red == lightest).count() >= 6 && reds().any(|red| lightest - red > 30)
}

#[test]
fn a_closed_shell_is_capped_and_an_open_one_is_not() {
    for backend in &backends() {
        let sphere =
            Picture::on(backend, "sphere", &format!("--show surface --section z=0.6 {TOP}"));
        // The cap has the radius 0.8.
        assert!(is_capped(&sphere, 100, 100) && is_capped(&sphere, 100, 137), "{backend}");
        assert!(!is_capped(&sphere, 100, 144), "{backend}");
    }
    assert!(!is_capped(
        &Picture::of("teapot", &format!("--show surface --section z=1.5 {TOP}")),
        100,
        100
    ));
}

#[test]
fn each_solid_has_its_own_cap_and_a_bore_stays_open() {
    let mut step = Step::default();
    let washer = step.plate(&[(DVec3::ZERO, 1.8, 0.0), (DVec3::ZERO, 0.4, 0.0)], 1.0);
    // It lies within the washer, as parts of real assemblies often do.
    let pin = step.plate(&[(DVec3::X, 0.3, 0.0)], 1.0);
    step.paint(pin, "COLOUR_RGB('',1.,0.,0.)", 0.0);
    let model = holding(step.part(&[pin, washer]));
    let picture = Picture::of(&model, &format!("--show surface --section z=0.5 {TOP}"));
    assert!(
        is_capped(&picture, 50, 100)
            && is_capped(&picture, 150, 100)
            && picture.at(100, 100) == WHITE
    );
    assert!(
        picture.at(150, 100)[0].saturating_sub(picture.at(150, 100)[2]) > 90
            && picture.at(50, 100)[0] < picture.at(50, 100)[2]
    );
    // With no camera given, it is seen from the side that is open.
    let opened = Picture::of(&model, "--show surface --section y=0");
    assert!(opened.count(|[red, _, blue, _]| red > blue.saturating_add(90)) > 200);
}

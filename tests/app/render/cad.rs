use super::picture::{Picture, TOP, WHITE, file, holding, is_near};
use crate::backends::backends;
use crate::step::Step;
use crate::support::{casteljau, succeeds, text};
use casteljau::formats::{ModelFormat, write_model};
use casteljau::glam::{DVec3, dvec3};
use casteljau::{Model, Patch};
use std::f64::consts::PI;

/// Of radii 1.6 and 0.8, from z = 0 to 1.
fn washer(transparency: f64) -> String {
    let mut step = Step::default();
    let solid = step.plate(&[(DVec3::ZERO, 1.6, 0.0), (DVec3::ZERO, 0.8, 1.0)], 1.0);
    step.paint(solid, "COLOUR_RGB('',1.,0.5,0.)", transparency);
    step.part(&[solid])
}

#[test]
fn a_part_has_its_colour_and_its_edges_and_no_seam() {
    let model = holding(washer(0.0));
    for backend in &backends() {
        let picture = Picture::on(backend, &model, &format!("--show surface,edges {TOP}"));
        let [red, green, blue, _] = picture.at(160, 100);
        assert!(
            red > 180 && green.abs_diff(red / 2) < 15 && blue < 50,
            "{backend}: {red} {green} {blue}"
        );
        let is_dark = |pixel: [u8; 4]| pixel[0] < 150;
        let circles = 2.0 * PI * (80.0 + 40.0);
        assert!((0.8..2.0).contains(&(picture.count(is_dark) as f64 / circles)), "{backend}");
        let side = Picture::on(
            backend,
            &model,
            "--show surface,edges --eye 7,0,0.5 --target 0,0,0.5 --orthographic",
        );
        assert!((30..170).all(|x| !is_dark(side.at(x, 100))), "{backend}");
    }
    assert_eq!(
        Picture::of(&model, &format!("--show surface {TOP}")).count(|pixel| pixel[0] < 150),
        0
    );
}

#[test]
fn a_translucent_part_shows_what_is_behind_it() {
    let picture = Picture::of(holding(washer(0.5)), &format!("--show surface --transparent {TOP}"));
    // Through two faces.
    assert!(picture.at(160, 100)[3].abs_diff(191) <= 2, "{:?}", picture.at(160, 100));
}

#[test]
fn a_failed_face_is_striped_in_any_shading() {
    let model = holding(washer(0.0).replacen("CYLINDRICAL_SURFACE", "UNHEARD_OF_SURFACE", 1));
    let is_magenta =
        |[red, green, blue, _]: [u8; 4]| red > 110 && green < red / 3 && blue > red / 2;
    for shading in ["smooth", "zebra"] {
        let flags = format!("--show surface --no-legend --shading {shading}");
        assert!(Picture::of(&model, &flags).count(is_magenta) > 1000, "{shading}");
        assert_eq!(Picture::of(holding(washer(0.0)), &flags).count(is_magenta), 0);
    }
}

#[test]
fn a_bore_is_round_in_a_close_up() {
    // The view is 0.02 high, and the first mesh would be up to 4 pixels off.
    let model = holding(washer(0.0));
    for (angle, device) in [(0.3_f64, "gpu"), (2.0, "gpu"), (0.3, "cpu")] {
        let (x, y) = (0.8 * angle.cos(), 0.8 * angle.sin());
        let flags = format!(
            "--show surface --transparent --orthographic --eye {x},{y},1.03732 --target {x},{y},1 --device {device}"
        );
        let picture = Picture::of(&model, &flags);
        let from_rim = |i: usize, j: usize| {
            (x + (i as f64 - 99.5) * 1e-4).hypot(y - (j as f64 - 99.5) * 1e-4) / 1e-4 - 8000.0
        };
        for (i, j) in (0..200)
            .flat_map(|i| (0..200).map(move |j| (i, j)))
            .filter(|&(i, j)| from_rim(i, j).abs() > 1.2)
        {
            assert_eq!(
                picture.at(i, j)[3] > 127,
                from_rim(i, j) > 0.0,
                "{angle} {device}: {i}, {j}"
            );
        }
    }
}

#[test]
fn a_trimmed_spline_shades_like_its_true_surface_on_any_mesh() {
    // z = x² - y² with a knot at x = -0.5, and a hole in a corner. A control point is the blossom of its knots.
    let line = |knots: &[f64]| {
        Vec::from_iter(knots.windows(2).map(|pair| ((pair[0] + pair[1]) / 2.0, pair[0] * pair[1])))
    };
    let mut obj = String::new();
    for (y, yy) in line(&[-1.0, -1.0, 1.0, 1.0]) {
        obj.extend(
            line(&[-1.0, -1.0, -0.5, 1.0, 1.0])
                .iter()
                .map(|(x, xx)| format!("v {x} {y} {}\n", xx - yy)),
        );
    }
    obj += "vp .9 .9\nvp .95 .9\nvp .9 .95\ncstype bezier\ndeg 1\ncurv2 1 2 3 1\nparm u 0 1 2 3\nend\ncstype bspline\ndeg 2 2\n\
        surf -1 1 -1 1 1 2 3 4 5 6 7 8 9 10 11 12\nparm u -1 -1 -1 -.5 1 1 1\nparm v -1 -1 -1 1 1 1\nhole 0 3 1\nend\n";
    let points = [(-1, 1), (0, -1), (1, 1)]
        .map(|(x, xx)| [(-1, 1), (0, -1), (1, 1)].map(|(y, yy)| [x, y, xx - yy]));
    let (trimmed, whole) =
        (holding(obj), file(&format!(r#"{{"kind": "patch", "points": {points:?}}}"#)));
    for shading in ["zebra --stripes 10", "mean --curvature-range 1"] {
        let flags = format!("--show surface --no-legend --shading {shading} {TOP}");
        let reference = Picture::of(&whole, &flags);
        // The second is fine enough to call for the GPU's cubics.
        for detail in ["--tolerance 0.1", "--pixels 0.012"] {
            let picture = Picture::of(&trimmed, &format!("{flags} {detail}"));
            let inside = (54..140).flat_map(|x| (60..146).map(move |y| (x, y)));
            let differing = inside
                .filter(|&(x, y)| picture.at(x, y)[0].abs_diff(reference.at(x, y)[0]) > 40)
                .count();
            assert!(
                differing < 20 && reference.count(|pixel| pixel != WHITE) > 9000,
                "{shading} {detail}: {differing}"
            );
        }
    }
}

#[test]
fn a_mirrored_and_scaled_torus_has_the_curvature_of_a_rational_one() {
    let mut step = Step::default();
    let surface = step.placed("TOROIDAL_SURFACE", DVec3::ZERO, &[0.6, 0.25]);
    let face = step.face(surface, true, &[]);
    let solid = step.solid(&[face]);
    let ring = step.product("ring", &[solid], 1.0);
    let item = step.mirrored(ring, dvec3(0.0, 0.0, 0.0), 2.0);
    let mut json = Vec::new();
    write_model(&Model::from_iter(Patch::torus(1.2, 0.5).unwrap()), ModelFormat::Json, &mut json)
        .unwrap();
    let (part, model) = (holding(step.part(&[item])), holding(json));
    for (backend, shading) in
        backends().iter().cycle().zip(["gaussian", "mean", "zebra", "normals", "height"])
    {
        let flags = format!(
            "--show surface --no-legend --shading {shading} --curvature-range 2 --stripes 6 --eye 5,2,4 --target 0,0,0 --pixels 0.1"
        );
        let difference =
            Picture::on(backend, &part, &flags).difference(&Picture::on(backend, &model, &flags));
        assert!(difference < 0.25, "{shading}: {difference}");
    }
}

#[test]
fn a_bore_bends_the_other_way_than_the_outside() {
    let flags = "--show surface --no-legend --shading mean --curvature-range 0.625 --eye 6,0,5 --target 0,0,1";
    let picture = Picture::of(holding(washer(0.0)), flags);
    let (bore, outside) = (picture.at(100, 95), picture.at(100, 165));
    // H is 1 / 1.6 in the bore, and half as much, negative, outside.
    assert!(is_near(bore, 0xa81c30, 25) && is_near(outside, 0x6a9dd0, 25), "{bore:?} {outside:?}");
}

#[test]
fn the_layers_of_control_nets_say_why_they_do_not_apply() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = casteljau(&[
        "render",
        "flange",
        "-o",
        "a.png",
        "--size",
        "50x50",
        "--show",
        "surface,hull",
    ]);
    let warning = text(&succeeds(command.current_dir(&folder)).stderr);
    assert!(warning.contains("trimmed") && warning.contains("convert"), "{warning}");
}

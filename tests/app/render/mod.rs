//! `casteljau render`, judged by its pixels.

mod animation;
mod cad;
mod layers;
mod picture;
mod section;
mod shading;

use crate::backends::backends;
use crate::support::{casteljau, fails};
use picture::{Picture, TOP, WHITE, file};

#[test]
fn a_sphere_is_a_lit_antialiased_disc_of_the_right_size() {
    // Seen from a distance of 5 with a field of 30°, the unit sphere's outline has this radius.
    let radius = 100.0 * 0.2f64.asin().tan() / 15f64.to_radians().tan();
    let flags = "--show surface --eye 3,0,4 --target 0,0,0 --pixels 0.1 --transparent";
    for backend in &backends() {
        let picture = Picture::on(backend, "sphere", flags);
        let area = picture.covered_area();
        assert!(((area / std::f64::consts::PI).sqrt() - radius).abs() < 0.15, "{backend}: {area}");
        assert!(picture.count(|pixel| (1..255).contains(&pixel[3])) > 200, "{backend}");
        assert!(picture.at(75, 70)[2] > picture.at(130, 145)[2] + 50, "{backend}");
    }
}

#[test]
fn every_detail_and_device_draws_the_same_picture() {
    let draw = |detail: &str| Picture::of("teapot", &format!("--show surface {detail}"));
    let reference = draw("--pixels 0.1");
    for detail in ["--grid 32", "--tolerance 0.002", "--device cpu", "--device cpu --grid 32"] {
        assert!(reference.difference(&draw(detail)) < 0.3, "{detail}");
    }
    assert!(reference.difference(&draw("--grid 2")) > 1.0);
}

#[test]
fn from_inside_a_closed_model_no_background_shows() {
    for (backend, (model, camera)) in backends().iter().cycle().zip([
        ("sphere", "--eye 0,0,0 --target 0,0,1"),
        ("sphere", "--eye 0.997,0,0 --target 0.997,50,5"),
        ("sphere", "--eye 0,0.6,0.795 --target 1,1,1"),
        ("sphere", "--eye 0.1,0.2,0.3 --target -1,0,0 --grid 7"),
    ]) {
        let picture = Picture::on(backend, model, &format!("{camera} --transparent"));
        assert_eq!(picture.count(|pixel| pixel[3] < 255), 0, "{backend} {camera}");
    }
}

#[test]
fn scale_and_position_do_not_change_the_picture() {
    let draw = |scale: f64, offset: f64| {
        let point = |i: usize, j: usize| {
            [i as f64, j as f64, (i * j % 3) as f64].map(|value| value * scale + offset)
        };
        let rows = [0, 1, 2].map(|i| [0, 1, 2].map(|j| point(i, j)));
        let model = file(&format!(r#"{{"kind": "patch", "points": {rows:?}}}"#));
        Picture::of(&model, "--show surface,net,construction --shading zebra")
    };
    let reference = draw(1.0, 0.0);
    assert!(reference.count(|pixel| pixel != WHITE) > 5000);
    for (scale, offset) in [(1e-6, 0.0), (1e6, 0.0), (1.0, 5e6)] {
        assert!(reference.difference(&draw(scale, offset)) < 0.2, "{scale} {offset}");
    }
}

#[test]
fn a_transparent_picture_over_white_is_the_opaque_one() {
    let flags = "--show surface,net,hull,axes";
    let opaque = Picture::of("bicubic", flags);
    let clear = Picture::of("bicubic", &format!("{flags} --transparent"));
    assert_eq!((clear.at(0, 0)[3], opaque.count(|pixel| pixel[3] < 255)), (0, 0));
    for (clear, opaque) in clear.pixels().zip(opaque.pixels()) {
        let alpha = f64::from(clear[3]) / 255.0;
        for channel in 0..3 {
            let over = f64::from(clear[channel]) * alpha + 255.0 * (1.0 - alpha);
            assert!((over - f64::from(opaque[channel])).abs() < 5.0, "{clear:?} {opaque:?}");
        }
    }
}

#[test]
fn both_sides_of_a_surface_are_lit_in_their_own_colours() {
    let square = file(r#"{"kind": "patch", "points": [[[-1,-1],[-1,1]], [[1,-1],[1,1]]]}"#);
    for backend in &backends() {
        let front = Picture::on(backend, &square, &format!("--show surface {TOP}")).at(100, 100);
        let back = Picture::on(backend, &square, "--show surface --view bottom").at(100, 100);
        assert!(
            front[1] > front[0] + 20 && back[0] > back[1] && back[2] > 150,
            "{front:?} {back:?}"
        );
    }
}

#[test]
fn y_up_shows_a_turned_model_as_z_up_shows_the_original() {
    let z_up = file(r#"{"kind": "curve", "points": [[0,0,0], [1,3,1], [2,1,4], [4,0,1]]}"#);
    let y_up = file(r#"{"kind": "curve", "points": [[0,0,0], [1,1,-3], [2,4,-1], [4,1,0]]}"#);
    let reference = Picture::of(&z_up, "--show surface,net");
    assert!(reference.difference(&Picture::of(&y_up, "--show surface,net --up y")) < 0.05);
    assert!(reference.difference(&Picture::of(&y_up, "--show surface,net")) > 1.0);
}

#[test]
fn odd_sizes_and_models_with_no_extent_draw() {
    let point = file(r#"{"kind": "curve", "points": [[2,3], [2,3]]}"#);
    assert!(Picture::of(&point, "--show net").at(100, 100) != WHITE);
    assert!(Picture::of("cubic", "--size 1x1 --theme dark").at(0, 0)[0] < 255);
    assert_eq!(Picture::of("vase", "--size 333x3 --shading mean").pixels().count(), 999);
}

#[test]
fn bad_requests_are_explained_and_write_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for (request, status, explanation) in [
        ("cubic -o a.png --size 0x10", 2, "from 1 to 8192"),
        ("cubic -o a.png --size 9000x10", 2, "from 1 to 8192"),
        ("cubic -o a.png --eye 1,2", 2, "three numbers"),
        ("cubic -o a.png --eye 1,2,nan", 2, "finite"),
        ("cubic -o a.png --eye -1,2,3 --target -1,2,3", 2, "same point"),
        ("cubic -o a.png --eye 1e30,0,0", 1, "too far"),
        ("cubic -o a.png --eye 1,2,3 --azimuth 4", 2, "cannot be used with"),
        ("cubic -o a.png --elevation 91", 2, "-90 to 90"),
        ("cubic -o a.png --at 1.5", 2, "from 0 to 1"),
        ("triangle -o a.png --at 0.7,0.7", 2, "u + v"),
        ("cubic -o a.png --pixels 0", 2, "above 0"),
        ("cubic -o a.png --pixels 1 --grid 4", 2, "cannot be used with"),
        ("cubic -o a.png --show surface,nett", 2, "net"),
        ("cubic -o a.png --shape 1", 1, "no shape 1"),
        ("teapot -o a.png --grid 100000", 1, "nearest that works"),
        ("cubic -o a.png --section w=1", 2, "x, y or z"),
        ("cubic -o a.png --section z=", 2, "finite"),
        ("cubic -o a.png --frames 9", 2, "--animate"),
        ("cubic -o a.png --animate orbit --frames 0", 2, "1..=600"),
        ("flange -o a.png --animate construction", 1, "trimmed"),
        ("cubic -o a.jpg", 2, ".png"),
    ] {
        let mut command = casteljau(&["render"]);
        let message = fails(command.args(request.split(' ')).current_dir(&folder), status);
        assert!(message.contains(explanation), "{request}: {message}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_degree_past_the_limit_is_refused() {
    let points: Vec<_> = (0..300).map(|i| [i, i % 7]).collect();
    let model = file(&format!(r#"{{"kind": "curve", "points": {points:?}}}"#));
    let folder = tempfile::tempdir().unwrap();
    let mut command = casteljau(&["render", "-o", "a.png", "--show", "construction,crossings"]);
    let message = fails(command.arg(&model).current_dir(&folder), 1);
    assert!(message.contains("299") && message.contains("256"), "{message}");
}

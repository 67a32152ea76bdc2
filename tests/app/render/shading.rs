use super::picture::{Picture, TOP, WHITE, file, is_near};
use crate::backends::backends;

/// z = x² - y² over a square, and the same surface over half of it as a triangle.
const SADDLE: &str = r#"{"kind": "patch", "points": [[[-1,-1,0], [-1,0,2], [-1,1,0]],
    [[0,-1,-2], [0,0,0], [0,1,-2]], [[1,-1,0], [1,0,2], [1,1,0]]]}"#;
const HALF_SADDLE: &str = r#"{"kind": "triangle", "points": [[[-1,-1,0], [0,-1,-2], [1,-1,0]],
    [[-1,0,2], [0,0,0]], [[-1,1,0]]]}"#;

/// The greatest difference of a channel in the lower left half of the saddle, away from its rim.
fn greatest_difference(a: &Picture, b: &Picture) -> u8 {
    let inside = (55..145).flat_map(|y| (53..y - 3).map(move |x| (x, y)));
    let channels = inside.flat_map(|(x, y)| a.at(x, y).into_iter().zip(b.at(x, y)));
    channels.map(|(a, b)| a.abs_diff(b)).max().unwrap()
}

fn draw(backend: &str, shapes: &str, flags: &str) -> Picture {
    Picture::on(backend, file(shapes), &format!("--show surface --no-legend {TOP} {flags}"))
}

#[test]
fn zebra_and_curvature_do_not_depend_on_the_mesh() {
    for (backend, shading) in backends().iter().cycle().zip(["zebra", "zebra", "mean"]) {
        let at = |grid| draw(backend, SADDLE, &format!("--shading {shading} --grid {grid}"));
        assert!(greatest_difference(&at(1), &at(64)) <= 2, "{backend} {shading}");
    }
    let at = |grid| draw(&backends()[0], SADDLE, &format!("--shading height --grid {grid}"));
    assert!(greatest_difference(&at(1), &at(64)) > 30);
}

#[test]
fn zebra_stripes_on_a_sphere_stay_put_on_a_coarse_mesh() {
    let flags = "--show surface --shading zebra --eye 1,2,2 --target 0,0,0 --grid";
    let [coarse, fine] = [6, 64].map(|grid| Picture::of("sphere", &format!("{flags} {grid}")));
    assert!(
        fine.count(|pixel| pixel[0] < 70) > 10_000 && fine.count(|pixel| pixel[0] > 180) > 10_000
    );
    assert!(coarse.difference(&fine) < 1.5, "{}", coarse.difference(&fine));
}

#[test]
fn zebra_stripes_break_at_an_upright_or_a_level_crease_and_only_there() {
    for (is_upright, slope) in [(true, 0.08), (false, 0.08), (true, 0.0), (false, 0.0)] {
        let half = |rows: [(f64, f64); 2]| {
            let points = rows.map(|(across, drop)| {
                [(-1.0, 0.0), (0.0, 0.5), (1.0, 0.0)].map(|(along, arch)| {
                    if is_upright {
                        [across, along, arch - drop]
                    } else {
                        [along, across, arch - drop]
                    }
                })
            });
            format!(r#"{{"kind": "patch", "points": {points:?}}}"#)
        };
        let halves = [half([(-1.0, 0.0), (0.0, 0.0)]), half([(0.0, 0.0), (1.0, slope)])];
        let picture = draw(&backends()[0], &halves.join(","), "--shading zebra");
        let grey = |across, along| {
            if is_upright { picture.at(across, along)[0] } else { picture.at(along, across)[0] }
        };
        let breaks =
            (55..145).filter(|&along| grey(98, along).abs_diff(grey(101, along)) > 80).count();
        assert!(
            if slope > 0.0 { breaks > 40 } else { breaks == 0 },
            "{is_upright} {slope}: {breaks}"
        );
    }
}

#[test]
fn a_triangle_shades_like_the_patch_it_is_half_of() {
    let [patch, triangle] =
        [SADDLE, HALF_SADDLE].map(|shape| draw(&backends()[0], shape, "--shading zebra"));
    assert!(greatest_difference(&patch, &triangle) <= 2);
}

#[test]
fn curvature_has_the_right_sign() {
    for backend in &backends() {
        let [red, _, blue, _] = draw(backend, SADDLE, "--shading gaussian").at(100, 100);
        assert!(blue > red + 80, "{backend}");
    }
    // H has the sign of y² - x².
    for shape in [SADDLE, HALF_SADDLE] {
        let picture = draw(&backends()[0], shape, "--shading mean");
        let (left, below) = (picture.at(70, 100), picture.at(100, 130));
        assert!(left[2] > left[0] + 40 && below[0] > below[2] + 40, "{left:?} {below:?}");
    }
}

#[test]
fn a_sphere_has_one_curvature_even_at_its_pole() {
    let flags = "--show surface --no-legend --shading gaussian --eye 0,0,1.2 --target 0,0,0";
    let picture = Picture::of("sphere", flags);
    assert_eq!(picture.count(|pixel| !is_near(pixel, 0xa81c30, 22)), 0);
}

#[test]
fn height_and_normals_are_coloured_by_value() {
    let height = draw(&backends()[0], SADDLE, "--shading height");
    let (high, low) = (height.at(51, 100), height.at(100, 148));
    assert!(high[1] > 170 && high[2] < 70 && low[1] < 50 && low[2] > 60, "{high:?} {low:?}");
    // At (0.5, 0) the normal is (-1, 0, 1) / √2.
    assert!(is_near(draw(&backends()[0], SADDLE, "--shading normals").at(125, 100), 0x2580da, 4));
}

#[test]
fn a_legend_appears_with_no_window() {
    let flags = "--show surface --shading height --size 800x500 --eye 0,0,60 --target 0,0,0";
    let count = |picture: &Picture| (0..500).filter(|&y| picture.at(740, y) != WHITE).count();
    assert!(count(&Picture::of("sphere", flags)) > 150);
    assert_eq!(count(&Picture::of("sphere", &format!("{flags} --no-legend"))), 0);
}

#[test]
fn the_highest_degree_shades_like_the_lowest() {
    // The Bernstein coefficients of x and of x² over -1 ≤ x ≤ 1.
    let x = |i: usize| i as f64 / 32.0 - 1.0;
    let square = |i: usize| (64.0 * x(i) * x(i) - 1.0) / 63.0;
    let row = |i| (0..=64).map(|j| [x(i), x(j), square(i) - square(j)]).collect::<Vec<_>>();
    let rows: Vec<_> = (0..=64).map(row).collect();
    let flags = format!("--show surface --shading zebra --size 24x24 --grid 1 {TOP}");
    let high = Picture::of(file(&format!(r#"{{"kind": "patch", "points": {rows:?}}}"#)), &flags);
    let low = Picture::of(file(SADDLE), &flags);
    assert!(low.count(|pixel| pixel != WHITE) >= 144 && high.difference(&low) < 0.2);
}

#[test]
fn the_range_and_the_stripes_can_be_set() {
    let sphere =
        |flags: &str| Picture::of("sphere", &format!("--show surface --no-legend {TOP} {flags}"));
    // K = 1 is a quarter of the way from the middle of this ramp to its end.
    assert!(is_near(sphere("--shading gaussian --curvature-range 4").at(110, 110), 0xe4b89b, 14));
    let changes = |stripes: u32| {
        let picture = sphere(&format!("--shading zebra --stripes {stripes}"));
        (70..130)
            .filter(|&y| (picture.at(100, y)[0] > 120) != (picture.at(100, y + 1)[0] > 120))
            .count()
    };
    assert!(
        changes(14) >= 6 && changes(28).abs_diff(2 * changes(14)) <= 2,
        "{} {}",
        changes(14),
        changes(28)
    );
}

#[test]
fn the_legend_has_room_of_its_own_even_in_a_close_up() {
    let picture = Picture::of(
        "sphere",
        "--show surface --shading height --size 800x500 --eye 0,0,1.5 --target 0,0,0",
    );
    assert!(picture.at(700, 5) != WHITE && picture.at(760, 5) == WHITE);
}

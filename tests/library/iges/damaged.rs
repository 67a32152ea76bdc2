//! The same file written in other ways, and files that are broken.

use super::{file, washer};
use crate::cad::{assert_cut_short, brep, refusal};
use casteljau::formats::{self, Cause};
use casteljau::glam::DVec3;
use casteljau::{LeanMesh, LeanOptions, Untrimmed};
use std::io::Write;

/// Changes the lines of some sections.
fn edited(text: &str, sections: &str, change: impl Fn(&str) -> String) -> String {
    text.lines()
        .map(|line| {
            if sections.contains(&line[72..73]) { change(line) + "\n" } else { format!("{line}\n") }
        })
        .collect()
}

#[test]
fn encodings_and_layout_change_nothing() {
    let text = washer();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    let respelt = |from: &str, to: &str| {
        edited(&text, "P", |line| {
            format!("{:64}{}", line[..64].trim_end().replace(from, to), &line[64..])
        })
    };
    let variants: Vec<Vec<u8>> = vec![
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "").into(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        gzip.finish().unwrap(),
        format!("Subject: a part\n\n{text}\n\nand text after it\x1a").into(),
        text.replacen("          ", "Füße, 1H; ", 1).into(),
        text.replace("1H,,1H;,", ",,      ").into(),
        edited(&text, "GP", |line| line.replace(',', "/").replace(';', "#")).into(),
        respelt("2.0", "2D0").into(),
        respelt(",0.0,", ",,").into(),
        respelt(";", ";note").into(),
        edited(&text, "SGDP", |line| format!("{}{}", &line[..73], line[73..].replace(' ', "0")))
            .into(),
        edited(&text, "DP", |line| format!("{}      9", &line[..73])).into(),
        // Wrong pointers and counts in the directory, and then wrong owners on the parameters.
        edited(&text, "D", |line| {
            format!("{}{:8}{}{:8}{}", &line[..8], 1, &line[16..24], 7, &line[32..])
        })
        .into(),
        edited(&text, "P", |line| format!("{}{:8}{}", &line[..64], "", &line[72..])).into(),
        text[..text.len() - 81].into(),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        let document =
            formats::open_from(&bytes[..]).unwrap_or_else(|error| panic!("{index}: {error}"));
        assert!(document.brep == Some(brep(&text)) && document.warnings.is_empty(), "{index}");
    }
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_refused() {
    let text = washer();
    assert_cut_short(&text, 80..text.rfind(';').unwrap());
}

#[test]
fn damage_is_named_with_its_line_and_directory_entry() {
    for (kind, parameters, cause) in [
        (102, "1,999", "#999, which is missing"),
        (102, "1,4", "#4, which is missing"),
        (102, "1,3", "circular"),
        (100, "0,0,0,1D999,0,2,0", "not a finite number"),
        (100, "0,0,0,NaN,0,2,0", "not a finite number"),
        (100, "0,0,0,1E200,0,2,0", "at most"),
        (100, "0,0,0,two,0,2,0", "expected a number, found `two`"),
    ] {
        let text = file(|iges| {
            iges.washer();
            (iges.entity(3).kind, iges.entity(3).parameters) = (kind, parameters.into());
        });
        let line = 1 + text.lines().position(|line| line.contains(parameters)).unwrap();
        let message = refusal(&text).to_string();
        assert!(
            message.starts_with(&format!("line {line}: directory entry #3: "))
                && message.contains(cause),
            "{message}"
        );
    }
    let lines: Vec<_> = washer().lines().map(|line| format!("{line}\n")).collect();
    let without = |index: usize| refusal(&[&lines[..index], &lines[index + 1..]].concat().concat());
    assert!(without(4).to_string().contains("on both lines") && without(4).entity().is_some());
    assert!(
        refusal(&washer().replacen("S      1", "C      1", 1)).to_string().contains("compressed")
    );
}

#[test]
fn nothing_can_explode_or_go_round() {
    let tower = |levels: usize, copies: usize| {
        file(|iges| {
            let faces = iges.washer();
            (0..levels).fold(faces, |members, _| {
                let part = iges.subfigure("level", &members);
                (0..copies).map(|_| iges.add(408, format!("{part},9,0,0,1"))).collect()
            });
        })
    };
    assert!(matches!(refusal(&tower(9, 10)).cause(), Cause::Limit { .. }));
    assert!(matches!(refusal(&tower(5000, 1)).cause(), Cause::Circular { .. }));
    let doubling = file(|iges| {
        let line = iges.line(DVec3::ZERO, DVec3::X);
        (0..30).fold(line, |part, _| iges.of(102, 0, &[part, part]));
    });
    assert!(matches!(refusal(&doubling).cause(), Cause::Limit { .. }));
    let own_matrix = file(|iges| {
        let line = iges.line(DVec3::ZERO, DVec3::X);
        iges.moved(line, Default::default());
        iges.entity(3).matrix = 3;
    });
    assert!(matches!(refusal(&own_matrix).cause(), Cause::Circular { .. }));
    let own_instance = file(|iges| _ = [iges.add(408, "3,0,0,0,1"), iges.subfigure("self", &[1])]);
    assert!(matches!(refusal(&own_instance).cause(), Cause::Circular { .. }));
    let huge = file(|iges| _ = iges.add(126, "2000000000,3,0,0,1,0,0,0"));
    assert!(refusal(&huge).to_string().contains("curves that cannot be read: 1"));
}

#[test]
fn no_changed_number_panics() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut meshed = 0;
    for _ in 0..400 {
        let text = file(|iges| {
            iges.washer();
            let (arc, line) =
                (iges.arc(DVec3::Z, 3.0, [0.0, 2.0]), iges.line(DVec3::X, DVec3::ONE));
            let (ruled, ring) = (
                iges.add(118, format!("{arc},{line},0,0")),
                iges.rectangle([0.1, 0.9], [0.2, 0.7]),
            );
            let (torus, conic) = (
                iges.analytic(198, DVec3::Z, &[3.0, 1.0]),
                iges.add_form(104, 2, "1,0,-1,0,0,-9,0,5,4,5,-4"),
            );
            let (wall, patch) = (
                iges.add(122, format!("{conic},5,4,3")),
                iges.bilinear([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::ONE]),
            );
            let last =
                [ruled, torus, wall, patch].map(|surface| iges.trimmed(surface, &[[ring, 0]]))[3];
            let entity = iges.entity(rng.usize(..last));
            let mut words: Vec<String> = entity.parameters.split(',').map(str::to_owned).collect();
            let (place, pointer) = (rng.usize(..words.len()), (rng.usize(..last) | 1).to_string());
            words[place] =
                rng.choice(["0", "-1", "1", "1E-200", "1E29", "0.5", &pointer]).unwrap().to_owned();
            entity.parameters = words.join(",");
        });
        if let Ok(Some(brep)) = formats::open_from(text.as_bytes()).map(|document| document.brep) {
            let options = LeanOptions::new().with_tolerance(0.1).with_max_triangles(20_000);
            meshed += usize::from(
                LeanMesh::of_brep(&brep, options).is_ok() && Untrimmed::new(&brep, options).is_ok(),
            );
        }
    }
    assert!(meshed > 200, "{meshed}");
}

#[test]
fn a_trim_that_winds_round_a_torus_millions_of_times_is_given_up_as_a_gap() {
    let text = file(|iges| {
        let torus = iges.analytic(198, DVec3::ZERO, &[3.0, 1.0]);
        let outer = iges.polygon(&[[0.0, 0.0], [90.0, 0.0], [1e9, 90.0], [0.0, 90.0]]);
        let on_surface = iges.add(142, format!("0,{torus},{outer},0,0"));
        iges.add(144, format!("{torus},1,0,{on_surface}"));
    });
    let lean = crate::cad::lean(&text, 0.05);
    assert!(lean.gap() > 4.0 && lean.into_mesh().triangles().len() < 5000);
}

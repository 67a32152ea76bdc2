//! The same file written in other ways, and files that are broken.

use super::writer::Step;
use super::{brep, can};
use crate::cad::{assert_cut_short, refusal};
use casteljau::formats::{self, Cause};
use casteljau::glam::DVec3;
use casteljau::{LeanMesh, LeanOptions};
use std::io::Write;

#[test]
fn encodings_and_layout_change_nothing() {
    let text = can();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    let (head, records) = text.split_once("DATA;\n").unwrap();
    let (records, tail) = records.split_once("ENDSEC").unwrap();
    let wrapped =
        records.replace('\n', "").into_bytes().chunks(37).collect::<Vec<_>>().join(&b'\n');
    let variants: [Vec<u8>; 9] = [
        text.replace('\n', "\r\n").into(),
        format!("\u{feff}/* it's first */ {text}").into(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        gzip.finish().unwrap(),
        text.to_lowercase().into(),
        text.replace('(', " ( ").replace(",#", " /* ;') #9 */ , #").replace('=', " = ").into(),
        text.replace("POINT(''", r"POINT('a;b) ''#12'' C:\x'").replace(",0.0", ",0.E+000").into(),
        format!(
            "{head}DATA;\n{}\nENDSEC{tail}",
            records.lines().rev().collect::<Vec<_>>().join("\n")
        )
        .into(),
        [head.as_bytes(), b"DATA;\n", &wrapped, b"ENDSEC", tail.as_bytes()].concat(),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        let document =
            formats::open_from(&bytes[..]).unwrap_or_else(|error| panic!("{index}: {error}"));
        assert!(document.brep == Some(brep(&text)) && document.warnings.is_empty(), "{index}");
    }
}

#[test]
fn the_readers_of_models_refuse_what_a_model_cannot_hold() {
    assert!(matches!(
        formats::read(can().as_bytes()).unwrap_err().cause(),
        Cause::Unsupported { .. }
    ));
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_refused() {
    let text = can();
    assert_cut_short(&text, 13..text.rfind("ENDSEC").unwrap());
}

#[test]
fn damage_is_named_with_its_line_and_entity() {
    let deep = format!("{}1.0{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
    for (damaged, cause) in [
        ("CIRCLE('',#99999,1.0)".to_owned(), "#99999, which is missing"),
        ("TRIMMED_CURVE('',#5,(),(),.T.,.UNSPECIFIED.)".to_owned(), "circular"),
        ("CIRCLE('',#4,INF)".to_owned(), "not a finite number"),
        ("CIRCLE('',#4,1.E999)".to_owned(), "not a finite number"),
        ("CIRCLE('',#4,1.E200)".to_owned(), "at most"),
        ("CIRCLE('',#4)".to_owned(), "3 fields"),
        (format!("CIRCLE('',#4,{deep})"), "expected a number"),
    ] {
        let error = refusal(&can().replace("CIRCLE('',#4,1.0)", &damaged));
        assert_eq!((error.line(), error.entity()), (Some(10), Some(5)), "{error}");
        assert!(error.to_string().contains(cause) && error.to_string().len() < 200, "{error}");
    }
    let far = can().replace("DATA;", &format!("DATA;{}", " \n".repeat(10_000)));
    assert_eq!(refusal(&far.replace("CIRCLE('',#4,1.0)", "CIRCLE('',#4)")).line(), Some(10_010));
    assert!(refusal(&can().replace("#7=", "#6=")).to_string().contains("#6 is defined twice"));
}

/// Each of `levels` assemblies places the one before it `copies` times.
fn tower(levels: usize, copies: usize, is_circular: bool) -> String {
    let mut step = Step::default();
    let (solid, target) = (step.plate(&[(DVec3::ZERO, 1.0, 0.0)], 2.0), step.upright(DVec3::X));
    let first = step.product("pin", &[solid], 1.0);
    let top = (0..levels).fold(first, |child, _| {
        let parent = step.product("level", &[], 1.0);
        (0..copies).for_each(|_| step.place(parent, child, target, false));
        parent
    });
    if is_circular {
        step.place(first, top, target, false);
    }
    step.text()
}

#[test]
fn an_assembly_cannot_explode_or_go_round() {
    assert!(matches!(refusal(&tower(9, 10, false)).cause(), Cause::Limit { .. }));
    assert!(matches!(refusal(&tower(5000, 1, false)).cause(), Cause::Limit { .. }));
    assert!(matches!(refusal(&tower(3, 1, true)).cause(), Cause::Circular { .. }));
    let many = brep(&tower(4, 10, false));
    assert!(LeanMesh::of_brep(&many, LeanOptions::new().with_max_triangles(50_000)).is_err());
}

#[test]
fn no_changed_number_or_reference_panics() {
    let (text, rng) = (can(), &mut fastrand::Rng::with_seed(0));
    let digits: Vec<usize> =
        text.match_indices(|c: char| c.is_ascii_digit() || c == 'T').map(|(at, _)| at).collect();
    let mut meshed = 0;
    for _ in 0..1500 {
        let (mut changed, at) = (text.clone(), *rng.choice(&digits).unwrap());
        changed.replace_range(
            at..=at,
            rng.choice(["0", "1", "7", "F", "-3", "E9", "E-20", "$", "'"]).unwrap(),
        );
        if let Ok(Some(brep)) = formats::open_from(changed.as_bytes()).map(|document| document.brep)
        {
            meshed += usize::from(
                LeanMesh::of_brep(
                    &brep,
                    LeanOptions::new().with_tolerance(0.05).with_max_triangles(20_000),
                )
                .is_ok(),
            );
        }
    }
    assert!((300..1400).contains(&meshed), "{meshed}");
}

//! Nothing is misread in silence, and nothing is read without limit.

use super::*;
use casteljau::formats::Cause;
use casteljau::tessellate::{MAX_CURVE_DEGREE, MAX_SURFACE_DEGREE};

#[test]
fn a_file_cut_short_says_so() {
    for (text, lines) in [
        (BPT, 30),
        (BPT, 5),
        (BPT, 2),
        (BERKELEY, 8),
        (NEWELL, 3),
        (NEWELL, 20),
        (GEOMVIEW, 20),
        (BEZIERVIEW, 14),
        (OBJ, 22),
        (JSON, 4),
        (SVG, 3),
    ] {
        let kept: Vec<&str> = text.lines().take(lines).collect();
        assert_refused(&kept.join("\n"), lines, "cut short");
    }
    assert_refused(&BPT.lines().take(11).collect::<Vec<_>>().join("\n"), 2, "two ways");
}

#[test]
fn bad_numbers_are_placed() {
    for (word, cause) in [
        ("NaN", "not a finite"),
        ("-inf", "not a finite"),
        ("1e999", "not a finite"),
        ("1.#QNAN", "not a finite"),
        ("#N/A", "a number"),
        ("1.2.3", "a number"),
    ] {
        for (text, line) in
            [(BPT, 7), (NEWELL, 9), (GEOMVIEW, 3), (BEZIERVIEW, 5), (POINTS, 2), (POINTS, 4)]
        {
            assert_refused(&with_line(text, line, &format!("1 2 {word}")), line, cause);
        }
        assert_refused(&with_line(OBJ, 4, &format!("v 1 {word} 2")), 4, cause);
    }
    for word in ["NaN", "-Infinity", "1e999"] {
        assert_refused(&JSON.replace("1.5", word), 5, "not a finite");
    }
    assert_refused("about 0 1 2\n1 2 3\n3 4 5", 1, "found `about`");
    assert_refused("x,y,z\n,1,2\n,3,4", 2, "empty cell");
    assert_refused("O.5 1\n1 2\n3 4", 1, "expected a number, found `O.5`");
}

#[test]
fn ragged_rows_are_placed() {
    for (text, line, row) in [
        (BPT, 7, "1 2"),
        (BPT, 25, "1 2 3 4"),
        (BERKELEY, 3, "1 2 3"),
        (NEWELL, 3, "1,2,3"),
        (NEWELL, 9, "1,2"),
        (POINTS, 4, "1,2"),
        (OBJ, 4, "v 1 2"),
    ] {
        assert_refused(&with_line(text, line, row), line, "ragged");
    }
    assert_refused("0 0\n1 2 3\n4 5", 2, "ragged");
    assert_refused("1,,3\n4,5,\n", 1, "empty cell");
    assert_refused(
        &JSON.replace(", [1, 2, 0]]]", "]]"),
        5,
        "ragged rows: expected 3 points, found 2",
    );
    assert_refused(
        &JSON.replace("[0.5, 3]", "[0.5]"),
        12,
        "ragged rows: expected 2 weights, found 1",
    );
    assert_refused(&with_line(BPT, 10, ""), 19, "ragged");
}

#[test]
fn indices_must_be_in_range() {
    for index in ["0", "33", "-1"] {
        assert_refused(
            &NEWELL.replace("16,15,", &format!("{index},15,")),
            3,
            &format!("index {index} is out of range"),
        );
    }
    for index in ["0", "12", "-4", "99999999999"] {
        assert_refused(
            &OBJ.replace("0 1 1 2 3", &format!("0 1 1 {index} 3")),
            8,
            &format!("index {index} is out of range"),
        );
    }
}

#[test]
fn weights_and_knots_are_checked() {
    for (weight, cause) in [("-1", "negative"), ("0", "denominator vanishes")] {
        assert_refused(&with_line(BEZIERVIEW, 23, &format!("1 0 0 {weight}")), 23, cause);
        assert_refused(&format!("BEZ114\n0 0 0 1\n1 0 0 {weight}\n0 1 0 1\n1 1 0 1"), 3, cause);
        assert_refused(&with_line(OBJ, 5, &format!("v 0 1 0 {weight}")), 8, cause);
        assert_refused(
            &JSON.replace("[0.5, 3], [1]]", &format!("[0.5, 3],\n[{weight}]]\n")),
            13,
            cause,
        );
    }
    assert_refused(&OBJ.replace("0 0 0 1 2 2 2", "0 0 0 3 2 2 2"), 24, "must not decrease");
    assert_refused(&OBJ.replace("parm u 0 1", "parm u 1 0"), 9, "must not decrease");
    assert_refused(&OBJ.replace("0 0 0 1 2 2 2", "0 0 0 2 2 2"), 22, "expected 6 control points");
}

#[test]
fn json_keys_and_versions_are_checked() {
    assert_refused(
        &JSON.replacen("weights", "wieghts", 1),
        2,
        "`wieghts`; did you mean `weights`?",
    );
    assert_refused(&JSON.replace("shapes", "shape"), 1, "did you mean `shapes`?");
    assert_refused(&JSON.replace("triangle", "disc"), 9, "unknown kind `disc`");
    assert_refused(&JSON.replace("\"name\": \"arc é\"", "\"points\": [[0, 0]]"), 2, "duplicate");
    assert_refused("{\"shapes\": []}", 1, "version");
    for newer in ["{\"version\": 2, \"shapes\": []}", "{\"solids\": [], \"version\": 2}"] {
        assert!(matches!(refusal(newer).cause(), Cause::Version { found: 2, .. }));
    }
}

#[test]
fn other_formats_are_refused_by_name() {
    for (bytes, name) in [
        (&b"ISO-10303-21;\nHEADER;\n"[..], "STEP"),
        (b"solid a\n facet normal 0 0 1\n", "STL"),
        (b"\x1f\x8b\x08\0\0", "gzip"),
        (b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3", "polygon faces: 1"),
        (b"OFF\n3 1 0\n", "OFF"),
        (b"", "empty"),
        (b"Dear reader,\nhello.", "not a model file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a model file"),
    ] {
        let message = refusal(bytes).to_string();
        assert!(message.contains(name), "{name}: {message}");
    }
}

#[test]
fn limits_are_applied_to_what_a_file_declares() {
    let curve = |count: usize| "0 1\n".repeat(count);
    assert_eq!((MAX_CURVE_DEGREE, MAX_SURFACE_DEGREE), (256, 64), "what is read can be meshed");
    assert_eq!(model(curve(257)).shapes()[0].points().len(), 257);
    assert_eq!(model(format!("1\n64 1\n{}", "0 1 2\n".repeat(130))).shapes().len(), 1);
    let spans: String = (0..365).map(|knot| format!(" {knot}")).collect();
    for text in [
        "4000000000\n3 3\n0 0 0".into(),
        "1\n4000000000 3\n0 0 0".into(),
        "1\n65 1\n0 0 0".into(),
        "Group 1 a\n1\n4000000000 1\n".into(),
        with_line(NEWELL, 4, "4000000000"),
        OBJ.replace("deg 2 1", "deg 4000000000 1"),
        curve(258),
        format!("<svg>{}</svg>", "<g/>".repeat(1_000_000)),
        // Patches of degree 0, with a count that is too low to give them away.
        format!("1\n0 0\n{}", "0 0 0\n".repeat(2_000_001)),
        format!(
            "{{\"version\": 1, \"shapes\": [{{\"kind\": \"curve\", \"points\": [{}[0, 0]]}}]}}",
            "[0, 0],".repeat(257)
        ),
        // 56,000 pieces of 4,225 points each, from a small file.
        format!(
            "v 0 0 0\ncstype bspline\ndeg 64 64\nsurf 64 300 64 300{}\nparm u{spans}\nparm v{spans}",
            " 1".repeat(90_000)
        ),
        format!("<svg>{}{}</svg>", "<g>".repeat(100_000), "</g>".repeat(100_000)),
        format!(
            "<!DOCTYPE svg [<!ENTITY a '{}'>]><svg>{}</svg>",
            "a".repeat(100_000),
            "&a;".repeat(10_000)
        ),
    ] {
        let error = refusal(&text);
        assert!(matches!(error.cause(), Cause::Limit { .. }), "{error}");
    }
    let nested = format!("{{\"version\": 1, \"shapes\": [{{\"points\": {}", "[".repeat(100_000));
    assert_refused(&nested, 1, "limit");
    assert!(matches!(
        formats::read_from(std::io::repeat(0)).unwrap_err().cause(),
        Cause::UnknownFormat
    ));
}

//! A file as people save it gives the same model as a clean one.

use super::*;

fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for text in samples() {
        let marked = format!("\u{feff}{text}");
        let forms = [
            marked.clone().into_bytes(),
            utf_16(&marked, u16::to_le_bytes),
            utf_16(&marked, u16::to_be_bytes),
            utf_16(text, u16::to_le_bytes),
            utf_16(text, u16::to_be_bytes),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', " \t\n\n").into_bytes(),
            format!("\n\n{}", text.trim_end()).into_bytes(),
            format!("{text}\x1a").into_bytes(),
        ];
        forms.iter().for_each(|form| assert_eq!(model(form), model(text)));
        // Only a name can be changed by guessing the code page, so only a name is worth a warning.
        let legacy = document(text.chars().map(|c| u8::try_from(c).unwrap()).collect::<Vec<_>>());
        assert_eq!(
            (legacy.model, legacy.warnings.len()),
            (model(text), usize::from(!text.is_ascii()))
        );
    }
}

#[test]
fn separators_comments_titles_and_spellings_change_nothing() {
    for text in TOKENIZED {
        let separated = |separator| text.replace("  ", " ").replace([' ', ','], separator);
        let forms = [
            separated("\t"),
            separated(","),
            separated(", "),
            separated(";"),
            separated("\u{a0}"),
            separated(" ").replace('.', ","),
            separated(";").replace('.', ","),
            separated("\t").replace('.', ","),
            separated(";").replace("0.5", ".5").replace('.', ","),
            separated(" ,"),
            text.replace('\n', "\n# 1 2 3\n"),
            text.replace('\n', " // 4\n"),
            format!("Exported on 2 May, in mm\n\n{text}"),
            text.to_uppercase(),
            format!("x y z\n{text}"),
            format!("```\n{text}```\n"),
            text.replace("0.5", ".5").replace("1.5", "+15D-01"),
            text.replace('-', "\u{2212}"),
        ];
        for form in forms {
            assert_eq!(model(&form).shapes(), model(text).shapes(), "{form}");
        }
    }
}

#[test]
fn a_decimal_comma_needs_no_digit_before_it() {
    assert_eq!(model("-,5 ,25 1\n1 ,5 ,5"), model("-.5 .25 1\n1 .5 .5"));
    assert_refused("(0,0) (1,2)\n(3,2) (4,0)", 1, "two ways");
}

#[test]
fn json_may_be_written_by_hand() {
    let text = "// A line.\n{\"VERSION\": 1.0, /* one\n shape */ \"shapes\": [\n\
        {\"Kind\": \"Curve\", \"name\": \"a, ] // \\\" .5\", \"weights\": null, \"points\": [[.5, +1], [2., 1D+00],],}, # last\n]}";
    let model = model(text);
    assert_eq!(points(&model.shapes()[0]), [[0.5, 1.0, 0.0], [2.0, 1.0, 0.0]]);
    assert_eq!(model.name(0), Some("a, ] // \" .5"));
}

#[test]
fn svg_names_its_own_code_page() {
    let head = b"<?xml version='1.0' encoding='windows-1251'?><svg><path id='\xe4\xf3\xe3\xe0' d='M0 0H1'/></svg>";
    assert_eq!(model(head).name(0), Some("дуга"));
}

#[test]
fn commas_with_two_readings_are_refused() {
    for text in [
        "1,5 2\n3,5 4",
        "1,5, 2\n3,5, 4",
        "1,234\t2,500\n3,000\t12",
        "1.234,5;2\n2.345,5;3",
        "\"1,234.5\",\"2\"\n\"2,345.5\",\"3\"",
        "1,5,2,5\n3,5,4,5",
        "(1),2\n3,4",
    ] {
        assert_refused(text, 1, "two ways");
    }
}

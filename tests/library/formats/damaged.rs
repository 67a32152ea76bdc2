//! Every truncation and seeded mutations of each format: no panic, and a model or a placed error.

use super::*;

fn check(bytes: &[u8]) -> Option<Document> {
    match formats::read(bytes) {
        Ok(document) => {
            assert_eq!(model(written(&document.model, ModelFormat::Json)), document.model);
            Some(document)
        }
        Err(error) => {
            let lines = 1 + bytes.iter().filter(|byte| b"\r\n".contains(byte)).count();
            assert!(error.line().is_none_or(|line| (1..=lines).contains(&line)), "{error}");
            assert!(!error.to_string().contains(char::is_control), "{error:?}");
            None
        }
    }
}

#[test]
fn a_truncated_file_never_passes_for_whole_where_the_format_can_tell() {
    for text in samples() {
        let has_count_or_end = [BPT, BERKELEY, NEWELL, JSON, SVG].contains(&text);
        let last_word = text.trim_end().rfind([' ', ',', '\n']).unwrap();
        for length in 0..text.len() {
            let is_silent =
                check(&text.as_bytes()[..length]).is_some_and(|read| read.warnings.is_empty());
            assert!(!(is_silent && has_count_or_end && length <= last_word), "{}", &text[..length]);
        }
    }
}

#[test]
fn mutated_files_are_read_or_refused() {
    const PIECES: [&str; 24] = [
        "0",
        "-1",
        "1e308",
        "-1e308",
        "1e-320",
        "4000000000",
        "64",
        "nan",
        "\n",
        "\r",
        " ",
        ",",
        ";",
        "#",
        "\\",
        "{",
        "}",
        "[",
        "]",
        "\"",
        "<",
        "é",
        "\x1b",
        "\0",
    ];
    let mut random = fastrand::Rng::with_seed(6);
    for text in samples() {
        for _ in 0..2000 {
            let mut bytes = text.as_bytes().to_vec();
            for _ in 0..random.usize(1..4) {
                let start = random.usize(..=bytes.len());
                let end = bytes.len().min(start + random.usize(..4).pow(3));
                let new = match random.u8(..5) {
                    0 => Vec::new(),
                    1 => vec![random.u8(..)],
                    2 => bytes[start..end].repeat(2),
                    _ => PIECES[random.usize(..PIECES.len())].into(),
                };
                bytes.splice(start..end, new);
            }
            check(&bytes);
        }
    }
}

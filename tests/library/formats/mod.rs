mod damaged;
mod dialects;
mod geomview;
mod meshes;
mod obj;
mod refusals;
mod saved;
mod styles;
mod svg;
mod writers;

use casteljau::formats::{self, Document, ModelFormat, ReadError};
use casteljau::{Model, Shape};

const JSON: &str = include_str!("../../fixtures/version-1.json");
const BPT: &str = include_str!("../../fixtures/sheets.bpt");
const BERKELEY: &str = include_str!("../../fixtures/sheets-berkeley.bez");
const NEWELL: &str = include_str!("../../fixtures/sheets-newell.txt");
const GEOMVIEW: &str = include_str!("../../fixtures/sheets-geomview.bez");
const BEZIERVIEW: &str = include_str!("../../fixtures/records.bv");
const OBJ: &str = include_str!("../../fixtures/free-form.obj");
const SVG: &str = include_str!("../../fixtures/drawing.svg");
const POINTS: &str = include_str!("../../fixtures/points.csv");

/// The formats that the shared tokenizer reads.
const TOKENIZED: [&str; 7] = [BPT, BERKELEY, NEWELL, GEOMVIEW, BEZIERVIEW, OBJ, POINTS];

fn samples() -> impl Iterator<Item = &'static str> {
    TOKENIZED.into_iter().chain([JSON, SVG])
}

#[track_caller]
fn document(bytes: impl AsRef<[u8]>) -> Document {
    crate::seeds::keep(bytes.as_ref());
    match formats::read(bytes.as_ref()) {
        Ok(document) => document,
        Err(error) => panic!("{error}\nin:\n{}", String::from_utf8_lossy(bytes.as_ref())),
    }
}

/// The model of a file that must open with no warning.
#[track_caller]
fn model(bytes: impl AsRef<[u8]>) -> Model {
    let Document { model, warnings, .. } = document(&bytes);
    assert_eq!(warnings, [], "in:\n{}", String::from_utf8_lossy(bytes.as_ref()));
    model
}

#[track_caller]
fn warnings(text: &str) -> Vec<String> {
    document(text).warnings.iter().map(ToString::to_string).collect()
}

#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> ReadError {
    match formats::read(bytes.as_ref()) {
        Ok(document) => {
            panic!("read {document:?}\nfrom:\n{}", String::from_utf8_lossy(bytes.as_ref()))
        }
        Err(error) => error,
    }
}

#[track_caller]
fn assert_refused(text: &str, line: usize, cause: &str) {
    let error = refusal(text);
    assert!(
        error.line() == Some(line) && error.to_string().contains(cause),
        "expected line {line}: {cause}; got {error}"
    );
}

/// `text` with line `number`, counted from 1, replaced.
fn with_line(text: &str, number: usize, new: &str) -> String {
    text.lines()
        .zip(1..)
        .flat_map(|(line, at)| [if at == number { new } else { line }, "\n"])
        .collect()
}

fn points(shape: &Shape) -> Vec<[f64; 3]> {
    shape.points().iter().map(|point| point.to_array()).collect()
}

fn written(model: &Model, format: ModelFormat) -> String {
    let mut bytes = Vec::new();
    formats::write_model(model, format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

use super::detect::{self, Family};
use super::model::{geomview, json, numeric, obj, svg};
use super::{Cause, Document, ReadError, Warning, limits, text};
use crate::Model;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Reads a model from the bytes of a file in any of the formats. No other file is opened.
pub fn read(bytes: &[u8]) -> Result<Document, ReadError> {
    parse(bytes, "")
}

/// Reads a model from a stream, such as standard input, and stops at the limit on a file's size.
pub fn read_from(reader: impl Read) -> Result<Document, ReadError> {
    read(&load(reader, 0)?)
}

/// Reads a model from a file. The extension counts only where the content fits two formats.
pub fn read_file(path: impl AsRef<Path>) -> Result<Document, ReadError> {
    let path = path.as_ref();
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let bytes = load_file(path).map_err(ReadError::from);
    bytes.and_then(|bytes| parse(&bytes, &extension)).map_err(|error| error.in_file(path))
}

fn load_file(path: &Path) -> Result<Vec<u8>, Cause> {
    let file = File::open(path).map_err(Cause::Io)?;
    let size = file.metadata().map_err(Cause::Io)?.len();
    load(file, limits::FILE_SIZE.check(size.try_into().unwrap_or(usize::MAX))?)
}

fn load(mut reader: impl Read, expected_size: usize) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    let mut read_up_to = |size: usize, bytes: &mut Vec<u8>| {
        reader.by_ref().take((size - bytes.len()) as u64).read_to_end(bytes).map_err(Cause::Io)
    };
    // A video or a device is refused by its start, without reading the rest.
    read_up_to(detect::HEAD, &mut bytes)?;
    detect::refuse_binary(&bytes)?;
    if bytes.len() == detect::HEAD {
        let rest = expected_size.saturating_sub(bytes.len());
        bytes.try_reserve_exact(rest).map_err(|error| Cause::Io(error.into()))?;
        read_up_to(limits::FILE_SIZE.most + 1, &mut bytes)?;
    }
    Ok(bytes)
}

fn parse(bytes: &[u8], extension: &str) -> Result<Document, ReadError> {
    limits::FILE_SIZE.check(bytes.len())?;
    detect::refuse_binary(bytes)?;
    let text = text::decode(bytes);
    let mut document = match detect::family(&text)? {
        Family::Json => json::read(&text),
        Family::Geomview => geomview::read(&text),
        Family::Numeric => numeric::read(&text, extension),
        Family::Obj => obj::read(&text),
        Family::Svg => svg::read(&text),
    }?;
    document.warnings.extend(guessed_name(&document.model, bytes, &text));
    Ok(document)
}

/// A warning if the code page had to be guessed and a name depends on it.
fn guessed_name(model: &Model, bytes: &[u8], text: &str) -> Option<Warning> {
    let mut names = (0..model.shapes().len()).filter_map(|index| model.name(index));
    let name = names.find(|name| !name.is_ascii()).filter(|_| text::is_legacy(bytes))?;
    let line = text::lines(text).find(|line| line.text.contains(name))?.number;
    let reading = format!(
        "the file is not UTF-8, so names such as {} were read as Windows-1252",
        text::quoted(name)
    );
    Some(Warning::Assumed { line, reading })
}

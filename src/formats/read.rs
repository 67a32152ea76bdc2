use super::detect::{self, Family};
use super::model::{bpt_stream, geomview, json, numeric, obj, svg};
use super::{Cause, Document, ReadError, Warning, iges, limits, step, text};
use crate::Model;
use flate2::read::MultiGzDecoder;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

/// Reads a model from the bytes of a file. STEP, and IGES with trimmed faces, are refused. No other
/// file is opened.
pub fn read(bytes: &[u8]) -> Result<Document, ReadError> {
    parse(bytes, None, Wanted::Model)
}

/// Reads a model from a stream, such as standard input, and stops at the limit on a file's size.
pub fn read_from(mut reader: impl Read) -> Result<Document, ReadError> {
    read(&load(&mut reader, 0, Wanted::Model)?)
}

/// Reads a model from a file. The extension counts only where the content fits two formats.
pub fn read_file(path: impl AsRef<Path>) -> Result<Document, ReadError> {
    parse_file(path.as_ref(), Wanted::Model)
}

/// As [`read_file`], and also reads gzipped files, and the faces of STEP, IGES and trimmed OBJ
/// into [`Document::brep`]. Parts in other files are read from the file's own folder and below, and from nowhere else.
///
/// ```no_run
/// use casteljau::{LeanMesh, LeanOptions, formats};
///
/// let document = formats::open("part.step")?;
/// let lean = match &document.brep {
///     Some(brep) => LeanMesh::of_brep(brep, LeanOptions::new())?,
///     None => LeanMesh::of_model(&document.model, LeanOptions::new())?,
/// };
/// println!("{} triangles", lean.into_mesh().triangles().len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn open(path: impl AsRef<Path>) -> Result<Document, ReadError> {
    parse_file(path.as_ref(), Wanted::Anything)
}

/// As [`open`], from a stream or from bytes. No other file is opened.
pub fn open_from(mut reader: impl Read) -> Result<Document, ReadError> {
    parse(&load(&mut reader, 0, Wanted::Anything)?, None, Wanted::Anything)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Model,
    Anything,
}

fn parse_file(path: &Path, wanted: Wanted) -> Result<Document, ReadError> {
    let read = || {
        let (mut file, size) = open_file(path)?;
        // A pipe has no size, and cannot be read a second time.
        if size > text::PASSAGE_LENGTH {
            let whole = (&file).take(limits::FILE_SIZE.most as u64);
            if let Some(document) = as_plain_bpt(whole, Some(path)) {
                return Ok(document);
            }
            file.rewind().map_err(Cause::Io)?;
        }
        parse(&load(&mut file, size, wanted)?, Some(path), wanted)
    };
    read().map_err(|error| error.in_file(path))
}

fn as_plain_bpt(content: impl Read + Send, path: Option<&Path>) -> Option<Document> {
    let model = (extension_of(path) != "bv").then(|| bpt_stream::read(content))??;
    Some(Document { model, ..Document::default() })
}

fn extension_of(path: Option<&Path>) -> String {
    path.and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Hands the text of a part's own file to `read`.
pub(super) fn load_step<T>(
    path: &Path,
    read: impl FnOnce(&str) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let (mut file, size) = open_file(path)?;
    let bytes = load(&mut file, size, Wanted::Anything)?;
    let text = text::decode(&bytes);
    if detect::is_step(&text) {
        read(&text)
    } else {
        Err(Cause::unexpected("a STEP file", "another format").into())
    }
}

/// With its size.
fn open_file(path: &Path) -> Result<(File, usize), Cause> {
    let file = File::open(path).map_err(Cause::Io)?;
    let size = file.metadata().map_err(Cause::Io)?.len();
    Ok((file, limits::FILE_SIZE.check(size.try_into().unwrap_or(usize::MAX))?))
}

fn load(reader: &mut dyn Read, expected_size: usize, wanted: Wanted) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    // A video or a device is refused by its start, without reading the rest.
    (&mut *reader).take(detect::HEAD as u64).read_to_end(&mut bytes).map_err(Cause::Io)?;
    if wanted == Wanted::Anything && bytes.starts_with(detect::GZIP) {
        return load(&mut MultiGzDecoder::new(bytes.chain(reader)), 0, Wanted::Model);
    }
    detect::refuse_binary(&bytes)?;
    let mut room = expected_size.saturating_sub(bytes.len()) + 1;
    // Doubling alone would ask for twice the limit.
    while bytes.len() >= detect::HEAD {
        bytes.try_reserve_exact(room).map_err(|error| Cause::Io(error.into()))?;
        if (&mut *reader).take(room as u64).read_to_end(&mut bytes).map_err(Cause::Io)? < room {
            break;
        }
        room = bytes.len().min(limits::FILE_SIZE.most + 1 - limits::FILE_SIZE.check(bytes.len())?);
    }
    Ok(bytes)
}

fn parse(bytes: &[u8], path: Option<&Path>, wanted: Wanted) -> Result<Document, ReadError> {
    limits::FILE_SIZE.check(bytes.len())?;
    detect::refuse_binary(bytes)?;
    let text = text::decode(bytes);
    limits::FILE_SIZE.check(text.len())?;
    if wanted == Wanted::Anything && detect::is_step(&text) {
        return step::read(&text, path);
    }
    if detect::is_iges(&text) {
        return iges::read(&text, wanted);
    }
    let mut document = match detect::family(&text)? {
        Family::Json => json::read(&text),
        Family::Geomview => geomview::read(&text),
        Family::Numeric => as_plain_bpt(text.as_bytes(), path)
            .map_or_else(|| numeric::read(&text, &extension_of(path)), Ok),
        Family::Obj => obj::read(&text, wanted),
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

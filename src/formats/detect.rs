//! Tells the format from the content.

use super::model::geomview;
use super::{Cause, ReadError, text};

/// How many bytes [`refuse_binary`] looks at.
pub const HEAD: usize = 1024;
pub const GZIP: &[u8] = b"\x1f\x8b";

const EXPORT_OBJ: &str = "export the surfaces as OBJ with NURBS (free-form) geometry";
const ALREADY_A_MESH: &str = "it holds a polygon mesh, not curves or patches";

pub enum Family {
    Json,
    Svg,
    Obj,
    Geomview,
    /// The formats that are numbers with no keyword.
    Numeric,
}

fn unsupported(what: &str, advice: &'static str) -> Cause {
    Cause::Unsupported { what: what.into(), advice }
}

pub fn refuse_binary(bytes: &[u8]) -> Result<(), Cause> {
    const SIGNATURES: [(&[u8], &str, &str); 7] = [
        (GZIP, "gzip", "unpack the file first"),
        (b"PK\x03\x04", "a zip archive or a workbook", "unpack it, or save the sheet as CSV"),
        (b"3D Geometry File Format", "Rhino 3DM", EXPORT_OBJ),
        (b"glTF\x02", "GLB", ALREADY_A_MESH),
        (b"ply\n", "PLY", ALREADY_A_MESH),
        (b"ply\r", "PLY", ALREADY_A_MESH),
        (b"%PDF-", "PDF", "export the drawing as SVG"),
    ];
    if let Some((_, what, advice)) = SIGNATURES.iter().find(|(start, ..)| bytes.starts_with(start))
    {
        return Err(unsupported(what, advice));
    }
    let head = &bytes[..bytes.len().min(HEAD)];
    let only_padding = !head.is_empty() && head.iter().all(|&byte| byte == 0);
    let is_binary = |c: &char| c.is_ascii_control() && !c.is_whitespace();
    if only_padding || text::decode(head).chars().filter(is_binary).count() > 2 + head.len() / 50 {
        return Err(Cause::UnknownFormat);
    }
    Ok(())
}

fn starts_step(line: &str) -> bool {
    line.get(..12).is_some_and(|start| start.eq_ignore_ascii_case("ISO-10303-21"))
}

/// Comments may come before the first keyword.
pub fn is_step(mut text: &str) -> bool {
    while let Some((_, rest)) =
        text.trim_start().strip_prefix("/*").and_then(|rest| rest.split_once("*/"))
    {
        text = rest;
    }
    starts_step(text.trim_start())
}

/// An IGES line has 72 columns of data, then its section's letter and its number in the section.
/// Mail headers and the like may come before the first.
pub fn is_iges(text: &str) -> bool {
    const MOST_LINES_BEFORE: usize = 16;
    let starts_section = |line: &str| {
        let Some(rest) = line.trim_end().strip_suffix(['0', '1']) else { return false };
        let data = rest.trim_end_matches([' ', '0']);
        rest.len() - data.len() == 6 && data.ends_with(['S', 'G', 'C'])
    };
    let mut lines =
        text::lines(&text[..text.floor_char_boundary(4 * HEAD)]).take(MOST_LINES_BEFORE);
    lines.any(|line| {
        let is_marked =
            |line: &str| line.len() >= 72 && starts_section(line) && !line.starts_with('#');
        is_marked(line.text) || line.text.get(..80).is_some_and(is_marked)
    })
}

pub fn family(text: &str) -> Result<Family, ReadError> {
    let mut lines = text::lines(text).filter(|line| !line.content().is_empty()).peekable();
    let Some(first) = lines.peek().map(text::Line::content) else {
        return Err(Cause::NoShapes { reason: "the file is empty".into() }.into());
    };
    if first.starts_with('<') {
        return Ok(Family::Svg);
    }
    let mut words = text::Words::default();
    let (mut after_brace, mut after_header) = (false, false);
    // Titles may come first, so look as far as the first line of numbers.
    for line in lines {
        refuse_foreign(line.text)?;
        let content = line.content();
        let inside = content.strip_prefix('{').map(str::trim_start);
        if inside.or(after_brace.then_some(content)).is_some_and(starts_json_member) {
            return Ok(Family::Json);
        }
        after_brace = inside == Some("");
        words.split(line)?;
        if geomview::starts_object(content) {
            return Ok(Family::Geomview);
        }
        if is_obj_statement(&words) {
            return Ok(Family::Obj);
        }
        if !words.is_empty() && words.iter().all(|word| text::parse(word).is_some()) {
            // A count or two degrees are bpt, whatever its title says.
            return Ok(if after_header && words.len() > 2 {
                Family::Geomview
            } else {
                Family::Numeric
            });
        }
        let is_name = words.first().is_some_and(|word| word.eq_ignore_ascii_case("group"));
        after_header |= geomview::ends_with_header(&words) && !is_name;
    }
    Ok(match first.starts_with('{') {
        _ if after_header => Family::Geomview,
        true => Family::Json,
        false => Family::Numeric,
    })
}

fn starts_json_member(text: &str) -> bool {
    text.starts_with(['"', '\'', '}'])
}

fn is_obj_statement(words: &[&str]) -> bool {
    let [keyword, argument, ..] = words else { return false };
    let is_any = |names: &[&str]| names.iter().any(|name| keyword.eq_ignore_ascii_case(name));
    let has_number = text::parse(argument).is_some() || *argument == "\\";
    is_any(&["cstype", "mtllib"]) || is_any(&["v", "vp", "vn", "vt", "curv", "surf"]) && has_number
}

fn refuse_foreign(line: &str) -> Result<(), Cause> {
    let line = line.trim_start();
    if starts_step(line) {
        Err(unsupported("STEP as a model", "its trimmed faces need `formats::open`"))
    } else if line.starts_with("facet normal") {
        Err(unsupported("STL", ALREADY_A_MESH))
    } else if line.trim_end() == "OFF" {
        Err(unsupported("OFF", ALREADY_A_MESH))
    } else if line.starts_with("version https://git-lfs") {
        Err(unsupported("a Git LFS pointer", "fetch the file it stands for with `git lfs pull`"))
    } else {
        Ok(())
    }
}

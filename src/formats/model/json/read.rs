//! Reads the model file one shape at a time, so that no tree of the whole file is built.

use super::VERSION;
use super::locate::{Step, line_of};
use super::record::{Fault, Record, fill, keyword};
use crate::formats::document::Builder;
use crate::formats::{Cause, Document, ReadError, text};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use std::borrow::Cow;
use std::fmt;

pub fn read(text: &str) -> Result<Document, ReadError> {
    let json = strict(text);
    let mut reader = Reader::default();
    let mut parser = serde_json::Deserializer::from_str(&json);
    let Err(error) = parser.deserialize_map(&mut reader).and_then(|()| parser.end()) else {
        return Ok(reader.builder.into_document());
    };
    // A later version may differ in any way, and may name itself last.
    if let Some(found) =
        reader.version.or_else(|| version_of(&json)).filter(|&found| found > VERSION as f64)
    {
        return Err(Cause::Version { found: found.ceil() as u64 }
            .at(line_of(&json, &[Step::Key("version")])));
    }
    let Some((cause, within)) = reader.fault else { return Err(explain(&json, &error)) };
    let shape = [Step::Key("shapes"), Step::Index(reader.builder.shape_count())];
    Err(cause.at(line_of(&json, &[&shape, &within[..]].concat())))
}

fn version_of(json: &str) -> Option<f64> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        version: f64,
    }
    serde_json::from_str::<Versioned>(json).ok().map(|file| file.version)
}

fn explain(json: &str, error: &serde_json::Error) -> ReadError {
    let (line, column) = (error.line(), error.column());
    let text = json.lines().nth(line.saturating_sub(1)).unwrap_or_default();
    let is_gap = |c: char| c.is_whitespace() || "[]{},:\"".contains(c);
    let before = &text[..text.floor_char_boundary(column.saturating_sub(1))];
    let word = text[before.trim_end_matches(|c| !is_gap(c)).len()..]
        .split(is_gap)
        .next()
        .unwrap_or_default();
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);

    match text::number(word) {
        _ if error.is_eof() => Cause::cut_short("the rest of the JSON"),
        Err(cause @ Cause::NotFinite { .. }) => cause,
        _ => Cause::syntax(format_args!("{message} (column {column})")),
    }
    .at(line.max(1))
}

/// The text as strict JSON with the same lines: no comments, trailing commas or lone CRs, and
/// numbers as JSON spells them.
fn strict(text: &str) -> Cow<'_, str> {
    let bytes = text.as_bytes();
    let (mut json, mut copied, mut at) = (String::new(), 0, 0);
    while at < bytes.len() {
        let rest = &text[at..];
        let (length, replacement) = match bytes[at] {
            b'"' => (string_length(rest), None),
            b'\r' if !rest.starts_with("\r\n") && !rest.starts_with("\r\r\n") => {
                (1, Some("\n".into()))
            }
            b'#' | b'/' | b'`' if comment_length(rest) > 0 => {
                let length = comment_length(rest);
                (length, Some("\n".repeat(text::lines(&rest[..length]).count() - 1) + " "))
            }
            b',' => (1, is_trailing(&rest[1..]).then(|| " ".into())),
            b'0'..=b'9' | b'+' | b'-' | b'.' => respell_number(rest),
            _ => (rest.ceil_char_boundary(1), rest.starts_with('\u{a0}').then(|| " ".into())),
        };
        if let Some(replacement) = replacement {
            json.push_str(&text[copied..at]);
            json.push_str(&replacement);
            copied = at + length;
        }
        at += length;
    }
    if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(json + &text[copied..]) }
}

fn string_length(rest: &str) -> usize {
    let mut is_escaped = false;
    let is_end = |byte| {
        let is_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    };
    rest.bytes().skip(1).position(is_end).map_or(rest.len(), |at| at + 2)
}

fn comment_length(rest: &str) -> usize {
    if let Some(comment) = rest.strip_prefix("/*") {
        comment.find("*/").map_or(rest.len(), |at| at + 4)
    } else if ["#", "//", "```"].iter().any(|mark| rest.starts_with(mark)) {
        rest.find(['\n', '\r']).unwrap_or(rest.len())
    } else {
        0
    }
}

fn is_trailing(mut rest: &str) -> bool {
    loop {
        rest = rest.trim_start();
        match comment_length(rest) {
            0 => return rest.starts_with([']', '}']),
            length => rest = &rest[length..],
        }
    }
}

/// The length of the number at the start of `rest`, and JSON's spelling of it if it is `.5`, `5.`,
/// `+5` or `5D0`.
fn respell_number(rest: &str) -> (usize, Option<String>) {
    let is_part =
        |byte: &u8| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.' | b'e' | b'E' | b'd' | b'D');
    let word = &rest[..rest.bytes().take_while(is_part).count()];
    let digit_at = |at: usize| word.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let is_strict = digit_at(usize::from(word.starts_with('-')))
        && word
            .bytes()
            .enumerate()
            .all(|(at, byte)| byte | 0x20 != b'd' && (byte != b'.' || digit_at(at + 1)));
    let respelt = || text::number(word).ok().map(|number| format!("{number:e}"));
    (word.len(), if is_strict { None } else { respelt() })
}

#[derive(Default)]
struct Reader {
    builder: Builder,
    version: Option<f64>,
    /// What stopped the reading, if it was not the parser.
    fault: Option<Fault>,
}

impl<'de> Visitor<'de> for &mut Reader {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object with `version` and `shapes`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        let mut has_shapes = false;
        while let Some(key) = object.next_key::<String>()? {
            match keyword(&key, "key", &["version", "shapes"])? {
                key @ "version" => fill(&mut self.version, key, &mut object)?,
                key if std::mem::replace(&mut has_shapes, true) => {
                    return Err(A::Error::duplicate_field(key));
                }
                _ => object.next_value_seed(Shapes(self))?,
            }
            if let Some(version) = self.version.filter(|&version| version != VERSION as f64) {
                return Err(A::Error::custom(format_args!("there is no format version {version}")));
            }
        }
        match (self.version, has_shapes) {
            (None, _) => Err(A::Error::custom(format_args!("missing `\"version\": {VERSION}`"))),
            (_, false) => Err(A::Error::missing_field("shapes")),
            _ => Ok(()),
        }
    }
}

struct Shapes<'a>(&'a mut Reader);

impl<'de> DeserializeSeed<'de> for Shapes<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Shapes<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of shapes")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Reader { builder, fault, .. } = self.0;
        while let Some(record) = list.next_element::<Record>()? {
            let pushed = record.shape(builder).and_then(|shape| {
                builder.push(record.name.as_deref(), shape).map_err(|cause| (cause, Vec::new()))
            });
            *fault = pushed.err();
            if fault.is_some() {
                return Err(A::Error::custom("a faulty shape"));
            }
        }
        Ok(())
    }
}

//! Geomview's BEZ and BBP objects: a header, then patches up to the next header. The first index
//! runs fastest, and rational points are multiplied by their weights.

use crate::formats::document::{Builder, Draft, Kind};
use crate::formats::text::{self, Line, Words};
use crate::formats::{Cause, Document, ReadError};

#[derive(Clone, Copy)]
struct Header {
    degrees: [usize; 2],
    dimension: usize,
    /// How many texture and colour numbers follow each patch's points.
    extras: usize,
}

impl Header {
    /// `[ST]BBP` or `[C]BEZ<u><v><dimension>[_ST]`.
    fn parse(word: &str) -> Option<Self> {
        let word = word.trim_start_matches('=').to_ascii_uppercase();
        let (has_colours, word) =
            word.strip_prefix('C').map_or((false, &*word), |rest| (true, rest));
        let (has_texture, word) = match word {
            "BBP" => (false, "BEZ333"),
            "STBBP" => (true, "BEZ333"),
            _ => word.strip_suffix("_ST").map_or((false, word), |rest| (true, rest)),
        };
        let &[u @ b'1'..=b'9', v @ b'1'..=b'9', d @ b'3'..=b'4'] =
            word.strip_prefix("BEZ")?.as_bytes()
        else {
            return None;
        };
        let [u, v, dimension] = [u, v, d].map(|digit| usize::from(digit - b'0'));
        let extras = 8 * usize::from(has_texture) + 16 * usize::from(has_colours);
        Some(Self { degrees: [u, v], dimension, extras })
    }

    fn numbers_in_patch(self) -> usize {
        (self.degrees[0] + 1) * (self.degrees[1] + 1) * self.dimension + self.extras
    }
}

/// Whether a line starts a Geomview object, and is not prose that mentions one.
pub fn has_header(words: &[&str]) -> bool {
    let is_header = |word: &&str| Header::parse(word).is_some();
    match words {
        ["appearance" | "LIST" | "INST"] | ["=", "LIST" | "INST"] => true,
        [header, "BINARY", ..] => is_header(header),
        _ => words.iter().rev().find(|word| text::parse(word).is_none()).is_some_and(is_header),
    }
}

/// Whether a word starts one of Geomview's other objects, whose prefixes tell what a vertex holds.
fn is_other_object(word: &str) -> bool {
    const KINDS: [&str; 7] = ["OFF", "MESH", "QUAD", "POLY", "VECT", "SKEL", "SPHERE"];
    let is_prefix = |prefix: &str| prefix.chars().all(|c| "=STCNZUuvn4".contains(c));
    KINDS.iter().any(|kind| word.strip_suffix(kind).is_some_and(is_prefix))
}

#[derive(Default)]
enum State {
    #[default]
    Title,
    BetweenObjects,
    Patches(Header),
    OtherObject,
}

#[derive(Default)]
struct Reader {
    builder: Builder,
    state: State,
    /// The numbers of the patch being read, each with its line.
    numbers: Vec<(f64, usize)>,
    /// Whether the next word is the name that follows `define`.
    expects_name: bool,
    /// How many braces are open within an `appearance`.
    appearance: Option<usize>,
}

pub fn read(text: &str) -> Result<Document, ReadError> {
    let mut reader = Reader::default();
    let mut words = Words::default();
    for line in text::lines(text) {
        for piece in line.content().split_inclusive(['{', '}']) {
            if reader.appearance.is_none() {
                words.split(Line { text: piece, ..line })?;
                words.iter().try_for_each(|word| reader.word(word, line.number))?;
            }
            reader.brace(piece, line.number)?;
        }
    }
    if reader.appearance.is_some() {
        return Err(
            Cause::cut_short("the `}` that ends an appearance").at(text::lines(text).count())
        );
    }
    reader.end_object(None)?;
    reader.builder.finish()
}

impl Reader {
    fn brace(&mut self, piece: &str, line: usize) -> Result<(), ReadError> {
        match (self.appearance, piece.chars().next_back()) {
            (Some(depth), Some('{')) => self.appearance = Some(depth + 1),
            (Some(depth), Some('}')) => self.appearance = (depth > 1).then(|| depth - 1),
            (None, Some('}')) => self.end_object(Some(("}", line)))?,
            _ => {}
        }
        Ok(())
    }

    fn word(&mut self, word: &str, line: usize) -> Result<(), ReadError> {
        if std::mem::take(&mut self.expects_name) || self.appearance.is_some() {
            return Ok(());
        }
        if let State::Patches(header) = self.state
            && text::parse(word).is_some()
        {
            self.numbers.push((text::number(word).map_err(|cause| cause.at(line))?, line));
            return if self.numbers.len() == header.numbers_in_patch() {
                self.patch(header)
            } else {
                Ok(())
            };
        }
        let keyword = word.to_ascii_lowercase();
        self.appearance = (keyword == "appearance").then_some(0);
        self.expects_name = keyword == "define";
        let next = match keyword.as_str() {
            "=" | "list" | "appearance" | "define" => return Ok(()),
            "inst" | "transform" | "transforms" | "tlist" | "binary" | "<" | ":"
                if !matches!(self.state, State::Title) || word == "INST" =>
            {
                let what = format!("Geomview's {}", text::quoted(word));
                return Err(Cause::Unsupported {
                    what,
                    advice: "save the patches as a plain BEZ object",
                }
                .at(line));
            }
            _ if is_other_object(word) => State::OtherObject,
            _ => match (Header::parse(word), &self.state) {
                (Some(header), _) => State::Patches(header),
                (None, State::Title | State::OtherObject) => return Ok(()),
                (None, State::Patches(_)) => {
                    return Err(Cause::unexpected("a number", text::quoted(word)).at(line));
                }
                (None, State::BetweenObjects) => {
                    return Err(
                        Cause::unexpected("a header such as BEZ333", text::quoted(word)).at(line)
                    );
                }
            },
        };
        self.end_object(Some((word, line)))?;
        self.builder.skip(
            "Geomview objects that are not patches",
            usize::from(matches!(next, State::OtherObject)),
        );
        self.state = next;
        Ok(())
    }

    /// `next` is the word that ends the object, and its line.
    fn end_object(&mut self, next: Option<(&str, usize)>) -> Result<(), ReadError> {
        let state = std::mem::replace(&mut self.state, State::BetweenObjects);
        let (State::Patches(header), Some(&(_, last_line))) = (state, self.numbers.last()) else {
            return Ok(());
        };
        let (index, found, count) =
            (self.builder.shape_count(), self.numbers.len(), header.numbers_in_patch());
        let expected = format!("the rest of patch {index} ({found} of {count} numbers are there)");
        Err(match next {
            Some((word, line)) => Cause::unexpected(expected, text::quoted(word)).at(line),
            None => Cause::cut_short(expected).at(last_line),
        })
    }

    fn patch(
        &mut self,
        Header { degrees: [n, m], dimension, .. }: Header,
    ) -> Result<(), ReadError> {
        let start = |point: usize| (point % (m + 1) * (n + 1) + point / (m + 1)) * dimension;
        let points =
            (0..(n + 1) * (m + 1)).flat_map(|point| &self.numbers[start(point)..][..dimension]);
        let numbers: Vec<f64> = points.map(|&(number, _)| number).collect();
        let draft = Draft::from_numbers(&numbers, dimension);
        self.builder
            .push_draft(None, Kind::Patch([n, m]), draft, |point| self.numbers[start(point)].1)?;
        self.numbers.clear();
        Ok(())
    }
}

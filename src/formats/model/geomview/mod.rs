//! Geomview's BEZ and BBP objects: a header, then patches up to the next header. The first index
//! runs fastest, and rational points are multiplied by their weights.

mod keyword;

use crate::formats::document::{Builder, Draft, Kind};
use crate::formats::text::{self, Line, Words};
use crate::formats::{Cause, Document, ReadError, Warning, limits};
use keyword::{Header, Keyword};
pub use keyword::{ends_with_header, starts_object};

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Title,
    BetweenObjects,
    Patches(Header),
    OtherObject,
}

/// What is passed over, whatever it says.
#[derive(Clone, Copy, PartialEq)]
enum Skip {
    /// The word after `define`.
    Name,
    /// All up to the block of an appearance or a comment.
    Head(Keyword),
    /// That block, with so many braces open.
    Block(Keyword, usize),
}

#[derive(Default)]
struct Reader {
    builder: Builder,
    state: State,
    skip: Option<Skip>,
    /// The numbers of the patch or the header being read, each with its line.
    numbers: Vec<(f64, usize)>,
    open_braces: usize,
}

pub fn read(text: &str) -> Result<Document, ReadError> {
    let mut reader = Reader::default();
    let mut words = Words::default();
    let mut last = 1;
    for line in text::lines(text) {
        last = line.number;
        for piece in line.text.split_inclusive(['{', '}']) {
            let piece = Line { text: piece, ..line };
            if matches!(reader.state, State::Title)
                && keyword::is_start(piece.content(), reader.open_braces > 0, false)
            {
                reader.state = State::BetweenObjects;
            }
            // A comment object holds anything, even `#`.
            let is_data = matches!(reader.skip, Some(Skip::Block(Keyword::Comment, _)));
            if !matches!(reader.skip, Some(Skip::Block(..))) {
                words.split(piece)?;
                let mut bare =
                    words.iter().map(|word| keyword::bare(word)).filter(|w| !w.is_empty());
                bare.try_for_each(|word| reader.word(word, line.number))?;
            }
            if !piece.text.ends_with(['{', '}']) || !is_data && piece.content() != piece.text.trim()
            {
                break;
            }
            reader.brace(piece)?;
        }
    }
    if reader.skip.is_some() {
        return Err(Cause::cut_short("the rest of an appearance, a comment or a `define`").at(last));
    }
    reader.end_object(None)?;
    if reader.open_braces > 0 {
        let reading = "a `{` is never closed, so the file may be cut short".into();
        reader.builder.warn(Warning::Assumed { line: last, reading });
    }
    reader.builder.finish()
}

impl Reader {
    fn brace(&mut self, piece: Line) -> Result<(), ReadError> {
        match (self.skip, piece.text.chars().next_back()) {
            (Some(Skip::Head(of)), Some('{')) => self.skip = Some(Skip::Block(of, 1)),
            (Some(Skip::Block(of, depth)), Some('{')) => {
                self.skip = Some(Skip::Block(of, depth + 1))
            }
            (Some(Skip::Block(of, depth)), Some('}')) => {
                self.skip = (depth > 1).then(|| Skip::Block(of, depth - 1));
            }
            (Some(_), Some('}')) => {
                return Err(Cause::unexpected("a name or `{`", "`}`").at(piece.number));
            }
            (_, Some('{')) => self.open_braces += 1,
            (_, Some('}')) => {
                self.open_braces = self.open_braces.saturating_sub(1);
                if !matches!(self.state, State::Title) {
                    self.end_object(Some(("}", piece.number)))?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn word(&mut self, word: &str, line: usize) -> Result<(), ReadError> {
        let unexpected = |expected| Err(Cause::unexpected(expected, text::quoted(word)).at(line));
        match (self.skip, &mut self.state) {
            (Some(Skip::Name), _) => self.skip = None,
            // An appearance may be given by reference, and shapes nothing.
            (Some(Skip::Head(Keyword::Appearance)), _) if word.starts_with(['<', ':']) => {
                self.skip = (word.len() == 1).then_some(Skip::Name);
            }
            (Some(Skip::Head(Keyword::Appearance)), _) => {
                return unexpected("`{` after `appearance`");
            }
            (Some(Skip::Head(_)), _) if word != "BINARY" => {}
            (_, State::Patches(_)) if text::parse(word).is_some() => self.number(word, line)?,
            (_, State::Patches(header))
                if let Some(dimension) = word.strip_suffix("_ST")
                    && matches!((dimension, self.numbers.len()), ("", 0) | ("3" | "4", 2)) =>
            {
                header.has_texture = true;
                if !dimension.is_empty() {
                    self.number(dimension, line)?;
                }
            }
            (_, state) => match (Keyword::parse(word), state) {
                (Some(keyword), State::Title) if !keyword.is_whole_header() && word != "INST" => {}
                (Some(keyword), _) => self.keyword(keyword, word, line)?,
                (None, State::Title | State::OtherObject) => {}
                (None, State::Patches(_)) => return unexpected("a number"),
                (None, State::BetweenObjects) => return unexpected("a header such as BEZ333"),
            },
        }
        Ok(())
    }

    fn keyword(&mut self, keyword: Keyword, word: &str, line: usize) -> Result<(), ReadError> {
        match keyword {
            Keyword::Unsupported => {
                let what = format!("Geomview's {}", text::quoted(word));
                let advice = "save the patches as a plain BEZ object";
                return Err(Cause::Unsupported { what, advice }.at(line));
            }
            Keyword::BadHeader => {
                let expected = "a header with two degrees from 1 and a dimension of 3 or 4";
                return Err(Cause::unexpected(expected, text::quoted(word)).at(line));
            }
            Keyword::Define => self.skip = Some(Skip::Name),
            Keyword::Appearance => self.skip = Some(Skip::Head(keyword)),
            _ => self.end_object(Some((word, line)))?,
        }
        match keyword {
            Keyword::Patches(header) => self.state = State::Patches(header),
            Keyword::Comment => self.skip = Some(Skip::Head(keyword)),
            Keyword::OtherObject => {
                self.builder.skip("Geomview objects that are not patches", 1);
                self.state = State::OtherObject;
            }
            _ => {}
        }
        Ok(())
    }

    fn number(&mut self, word: &str, line: usize) -> Result<(), ReadError> {
        self.numbers.push((text::number(word).map_err(|cause| cause.at(line))?, line));
        let State::Patches(header) = &mut self.state else { return Ok(()) };
        if self.numbers.len() < numbers_wanted(*header) {
            return Ok(());
        }
        match header.sizes {
            Some(sizes) => self.patch(sizes)?,
            None => header.sizes = Some(sizes(&self.numbers).map_err(|cause| cause.at(line))?),
        }
        self.numbers.clear();
        Ok(())
    }

    /// `next` is the word that ends the object, and its line.
    fn end_object(&mut self, next: Option<(&str, usize)>) -> Result<(), ReadError> {
        let state = std::mem::replace(&mut self.state, State::BetweenObjects);
        let (State::Patches(header), Some(&(_, last_line))) = (state, self.numbers.last()) else {
            return Ok(());
        };
        let (index, found, count) =
            (self.builder.shape_count(), self.numbers.len(), numbers_wanted(header));
        let what =
            if header.sizes.is_some() { format!("patch {index}") } else { "the header".into() };
        let expected = format!("the rest of {what} ({found} of {count} numbers are there)");
        Err(match next {
            Some((word, line)) => Cause::unexpected(expected, text::quoted(word)).at(line),
            None => Cause::cut_short(expected).at(last_line),
        })
    }

    fn patch(&mut self, [n, m, dimension]: [usize; 3]) -> Result<(), ReadError> {
        let start = |point: usize| (point % (m + 1) * (n + 1) + point / (m + 1)) * dimension;
        let points =
            (0..(n + 1) * (m + 1)).flat_map(|point| &self.numbers[start(point)..][..dimension]);
        let numbers: Vec<f64> = points.map(|&(number, _)| number).collect();
        let draft = Draft::from_numbers(&numbers, dimension);
        self.builder
            .push_draft(None, Kind::Patch([n, m]), draft, |point| self.numbers[start(point)].1)
    }
}

/// How many numbers make a patch, with its texture and colours, or else the rest of the header.
fn numbers_wanted(Header { sizes, has_texture, has_colours }: Header) -> usize {
    let extras = 8 * usize::from(has_texture) + 16 * usize::from(has_colours);
    sizes.map_or(3, |[n, m, dimension]| (n + 1) * (m + 1) * dimension + extras)
}

/// The two degrees and the dimension, where they are separate numbers.
fn sizes(numbers: &[(f64, usize)]) -> Result<[usize; 3], Cause> {
    let [n, m, dimension] = [0, 1, 2].map(|k| numbers[k].0);
    if n.min(m) < 1.0 || !matches!(dimension, 3.0 | 4.0) {
        let expected = "two degrees from 1 and a dimension of 3 or 4 after `BEZ`";
        return Err(Cause::unexpected(expected, format_args!("`{n} {m} {dimension}`")));
    }
    let degree = |number| limits::SURFACE_DEGREE.check(text::whole(number, "a degree")?);
    Ok([degree(n)?, degree(m)?, dimension as usize])
}

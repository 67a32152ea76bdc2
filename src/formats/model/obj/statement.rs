//! Joins an OBJ file's lines into statements.

use crate::formats::text::{self, Line, Words};
use crate::formats::{Cause, ReadError, limits};
use std::rc::Rc;

/// Statements about appearance, or about another program's tessellation, which shape no geometry.
#[rustfmt::skip]
pub const IGNORED: [&str; 21] = [
    "vt", "vn", "s", "mg", "usemtl", "mtllib", "usemap", "maplib", "bevel", "c_interp", "d_interp",
    "lod", "shadow_obj", "trace_obj", "ctech", "stech", "con", "sp", "scrv", "bmat", "step",
];
#[rustfmt::skip]
const OTHER_KEYWORDS: [&str; 19] = [
    "v", "vp", "o", "g", "cstype", "deg", "curv", "curv2", "surf", "parm", "trim", "hole", "end",
    "f", "fo", "l", "p", "call", "csh",
];

#[derive(Default)]
pub struct Statement<'a> {
    /// Without the backslashes that join them.
    pub lines: Vec<Line<'a>>,
    pub words: Vec<Word<'a>>,
}

impl Statement<'_> {
    /// All that follows the keyword.
    pub fn name(&self) -> Option<Rc<str>> {
        let parts = self.lines.iter().map(|line| line.text.trim());
        let text = Vec::from_iter(parts.filter(|part| !part.is_empty())).join(" ");
        Line { text: &text, number: 0 }.name_after(1).map(Rc::from)
    }
}

/// Hands each statement to `read`, and gives the last line that has any part of one.
pub fn for_each(
    text: &str,
    mut read: impl FnMut(&Statement) -> Result<(), ReadError>,
) -> Result<usize, ReadError> {
    let (mut words, mut statement) = (Words::default(), Statement::default());
    let mut end = |statement: &mut Statement| {
        let result = read(statement);
        statement.lines.clear();
        statement.words.clear();
        result
    };
    let (mut last, mut is_after_blank) = (0, false);
    for line in text::lines(text) {
        let continued = line.content().strip_suffix('\\');
        let line = Line { text: continued.unwrap_or(line.text), ..line };
        words.split(line)?;
        if words.is_empty() && continued.is_none() {
            is_after_blank = true;
            continue;
        }
        // A backslash joins a blank line and no more, but a file may have one after every line.
        if is_after_blank && words.first().is_some_and(|word| is_keyword(word)) {
            end(&mut statement)?;
        }
        (last, is_after_blank) = (line.number, false);
        statement.lines.extend((!words.is_empty()).then_some(line));
        statement.words.extend(words.iter().map(|&text| Word { text, line: last }));
        limits::LINE_WORDS.check(statement.words.len()).map_err(|cause| cause.at(last))?;
        if continued.is_none() {
            end(&mut statement)?;
        }
    }
    if !statement.words.is_empty() && !is_after_blank {
        return Err(Cause::cut_short("a line after the `\\`").at(last));
    }
    end(&mut statement).map(|()| last)
}

fn is_keyword(word: &str) -> bool {
    OTHER_KEYWORDS.iter().chain(&IGNORED).any(|keyword| keyword.eq_ignore_ascii_case(word))
}

#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub text: &'a str,
    pub line: usize,
}

impl Word<'_> {
    pub fn number(&self) -> Result<f64, ReadError> {
        text::number(self.text).map_err(|cause| cause.at(self.line))
    }

    /// The item of `v`, `v/vt` or `v/vt/vn`, counted from 0. A negative index counts back from the
    /// `count` that there are so far.
    pub fn index(&self, count: usize) -> Result<u32, ReadError> {
        let vertex = self.text.split('/').next().and_then(text::parse);
        let index = vertex
            .filter(|index| index.fract() == 0.0)
            .ok_or_else(|| self.unexpected("an index"))? as i64;
        let from_zero = if index < 0 { index + count as i64 } else { index - 1 };
        u32::try_from(from_zero).map_err(|_| Cause::Index { index, count }.at(self.line))
    }

    pub fn unexpected(&self, expected: &str) -> ReadError {
        Cause::unexpected(expected, text::quoted(self.text)).at(self.line)
    }
}

/// The numbers of a list that cannot be one fraction, so that a comma in a lone word separates two.
pub fn numbers(words: &[Word]) -> Result<Vec<f64>, ReadError> {
    match *words {
        [Word { text, line }] => text.split(',').map(|text| Word { text, line }.number()).collect(),
        _ => words.iter().map(Word::number).collect(),
    }
}

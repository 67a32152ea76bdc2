//! Splits a line into words, and decides what its commas mean.

use super::Line;
use crate::formats::{ReadError, limits};

/// The words of one line. The buffer is used again for the next.
#[derive(Default)]
pub struct Words<'a> {
    words: Vec<&'a str>,
    has_two_readings: bool,
    had_decimal_commas: bool,
}

impl<'a> std::ops::Deref for Words<'a> {
    type Target = [&'a str];

    fn deref(&self) -> &[&'a str] {
        &self.words
    }
}

impl<'a> Words<'a> {
    /// Words end at space, semicolons, quotes and brackets, and at commas that are not decimal.
    pub fn split(&mut self, line: Line<'a>) -> Result<(), ReadError> {
        let content = line.content();
        let commas = if content.contains(',') {
            Commas::of(content, self.had_decimal_commas)
        } else {
            Commas::default()
        };
        self.has_two_readings = commas.have_two_readings;
        self.had_decimal_commas |= commas.are_decimal;
        self.words.clear();
        let most = limits::LINE_WORDS.most + 1;
        if commas.are_decimal {
            self.words.extend(fields(content).take(most));
        } else {
            let words = content.split(|c| c == ',' || is_gap(c)).filter(|word| !word.is_empty());
            self.words.extend(words.take(most));
        }
        limits::LINE_WORDS.check(self.words.len()).map(drop).map_err(|cause| cause.at(line.number))
    }

    /// Whether the line is a point in the plane with a decimal comma, and one in space without.
    pub fn has_two_readings(&self) -> bool {
        self.has_two_readings
    }
}

fn is_gap(c: char) -> bool {
    matches!(c, ';' | '|' | '"' | '(' | ')' | '[' | ']' | '{' | '}' | '\u{feff}' | '\u{200b}')
        || c.is_whitespace()
}

/// The words if commas before digits are kept.
fn fields(content: &str) -> impl Iterator<Item = &str> {
    content.split(is_gap).map(|field| field.trim_end_matches(',')).filter(|field| !field.is_empty())
}

#[derive(Default)]
struct Commas {
    are_decimal: bool,
    have_two_readings: bool,
}

impl Commas {
    /// Commas are decimal where something else separates the numbers, no number has a decimal
    /// point, and each comma is alone in its number and before a digit.
    fn of(content: &str, were_decimal: bool) -> Self {
        let is_delimited = content.contains([';', '\t', '"', '|']);
        // Brackets hold points, as in `(1,2) (3,4)`.
        if !content.contains(';') && (content.contains(['(', '[']) || content.contains("},")) {
            return Self::default();
        }
        let (mut count, mut with_comma, mut led_by_comma) = (0, 0, 0);
        for field in fields(content) {
            count += 1;
            match field.split_once(',') {
                _ if field.contains('.') => return Self::default(),
                Some((before, after)) if is_decimal(before, after) => {
                    with_comma += 1;
                    led_by_comma += usize::from(before.is_empty());
                }
                Some(_) => return Self::default(),
                None => {}
            }
        }
        // In `1 ,2 ,3` they separate, unless the file has had decimal commas.
        let is_spaced_list =
            led_by_comma + 1 == count && led_by_comma == with_comma && !is_delimited;
        if count < 2 || with_comma == 0 || is_spaced_list && !were_decimal {
            return Self::default();
        }
        // `1,5 2` and `1,5, 2` are both two numbers or three; `1,5;2` is surely two.
        let have_two_readings = count + with_comma == 3 && !is_delimited;
        Self { are_decimal: !(have_two_readings && content.contains(", ")), have_two_readings }
    }
}

fn is_decimal(before: &str, after: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let is_whole_part = before.ends_with(is_digit) || matches!(before, "" | "-" | "+");
    is_whole_part && after.starts_with(is_digit) && !after.contains(',')
}

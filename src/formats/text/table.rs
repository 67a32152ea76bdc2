//! A file of numbers as rows, for the formats that only their layout tells apart.

use super::plain::{Plain, Start, passages};
use super::{Line, Words, lines, number, parse, quoted, whole};
use crate::formats::limits::{self, Limit};
use crate::formats::{Cause, ReadError};
use rayon::prelude::*;
use std::ops::RangeInclusive;

/// The numbers of one line.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub line: usize,
    pub numbers: &'a [f64],
}

#[derive(Default)]
pub struct Table<'a> {
    numbers: Vec<f64>,
    starts: Vec<Start>,

    pub groups: Vec<Group<'a>>,
}

/// BezierView's `Group`, which a number and a name follow.
#[derive(Clone, Copy)]
pub struct Group<'a> {
    /// The count of numbers before it.
    pub position: usize,
    pub line: usize,
    pub name: Option<&'a str>,
}

fn is_group(word: &str) -> bool {
    word.eq_ignore_ascii_case("group")
}

/// A table that is being read, a line to a row.
#[derive(Default)]
struct Reader<'a> {
    table: Table<'a>,
    words: Words<'a>,
    /// Lines before the first row that may be rows with a slip, and the widths that they would have.
    suspects: Vec<(Line<'a>, RangeInclusive<usize>)>,
    lines_read: usize,
}

impl<'a> Reader<'a> {
    fn add(&mut self, (passage, plain): (&'a str, Option<Plain>)) -> Result<(), ReadError> {
        let Table { numbers, starts, .. } = &mut self.table;
        let (line, number) = (self.lines_read as u32, numbers.len() as u32);
        let fits = |plain: &Plain| numbers.len() + plain.numbers.len() <= limits::NUMBERS.most;
        let Some(plain) = plain.filter(fits) else {
            return lines(passage).try_for_each(|line| self.add_line(line.text));
        };
        reserve(starts, plain.starts.len()).and(reserve(numbers, plain.numbers.len()))?;
        let moved = |start: Start| Start { line: line + start.line, number: number + start.number };
        starts.extend(plain.starts.into_iter().map(moved));
        numbers.extend(plain.numbers);
        self.lines_read += plain.line_ends;
        Ok(())
    }

    fn add_line(&mut self, text: &'a str) -> Result<(), ReadError> {
        self.lines_read += 1;
        let (line, Self { table, words, suspects, .. }) =
            (Line { number: self.lines_read, text }, self);
        words.split(line)?;
        let Some(first) = words.first() else { return Ok(()) };
        if is_group(first) {
            let is_numbered = words.len() > 2 && parse(words[1]).is_some();
            table.push_group(line.number, line.name_after(1 + usize::from(is_numbered)))
        } else if table.starts.is_empty() && words.iter().any(|word| parse(word).is_none()) {
            if let Some(widths) = widths_if_mistyped(words).filter(|_| suspects.len() < 100) {
                suspects.push((line, widths));
            }
            Ok(())
        } else {
            table.push_row(line.number, words)
        }
    }
}

impl<'a> Table<'a> {
    pub fn read(text: &'a str) -> Result<Self, ReadError> {
        const PASSAGES_AT_ONCE: usize = 32;
        let (mut reader, mut ready) = (Reader::default(), Vec::new());
        // One thread adds passages to the table while the others read the next.
        for next in Vec::from_iter(passages(text)).chunks(PASSAGES_AT_ONCE) {
            let read = || {
                next.par_iter().map(|&passage| (passage, Plain::read(passage.as_bytes()))).collect()
            };
            let added;
            (added, ready) =
                rayon::join(|| ready.into_iter().try_for_each(|one| reader.add(one)), read);
            added?;
        }
        ready.into_iter().try_for_each(|one| reader.add(one))?;
        let Reader { mut table, mut words, suspects, .. } = reader;
        // A first row with a slip in it must not pass for a title.
        let width = table.rows().next().map(|row| row.numbers.len());
        if let Some(&(line, _)) =
            suspects.iter().find(|s| width.is_none_or(|width| s.1.contains(&width)))
        {
            words.split(line)?;
            table.push_row(line.number, &words)?;
        }
        Ok(table)
    }

    /// Reads a file in which a group's number and name may be on any line, and numbers may share
    /// their line, where [`Self::read`] gives a group one line to itself.
    pub fn read_across_lines(text: &'a str) -> Result<Self, ReadError> {
        let mut table = Self::default();
        let mut words = Words::default();
        // How many of a group's number and name are still to come.
        let mut awaited = 0;
        for line in lines(text) {
            words.split(line)?;
            let mut rest = &words[..];
            while let [first, ..] = rest {
                let is_number = parse(first).is_some();
                let is_alike = |word: &&&str| parse(word).is_some() == is_number && !is_group(word);
                let mut run = rest.iter().take_while(is_alike).count();
                match (table.groups.last_mut(), awaited) {
                    _ if is_group(first) => {
                        table.push_group(line.number, None)?;
                        (run, awaited) = (1, 2);
                    }
                    (Some(group), 2) if is_number => {
                        (group.name, run, awaited) = (Some(*first), 1, 1)
                    }
                    (Some(group), 1..) if !is_number => {
                        let to_end =
                            (run == rest.len()).then(|| line.name_after(words.len() - run));
                        (group.name, awaited) = (to_end.flatten().or(Some(first)), 0);
                    }
                    (None, _) if table.starts.is_empty() && !is_number => break,
                    _ => {
                        table.push_row(line.number, &rest[..run])?;
                        awaited = 0;
                    }
                }
                rest = &rest[run..];
            }
        }
        Ok(table)
    }

    fn push_group(&mut self, line: usize, name: Option<&'a str>) -> Result<(), ReadError> {
        limits::SHAPES.check(self.groups.len()).map_err(|cause| cause.at(line))?;
        self.groups.push(Group { position: self.numbers.len(), line, name });
        Ok(())
    }

    /// Reads a file in which every row starts with a label, as in `P0 1 2`, and drops the labels.
    pub fn read_labelled(text: &'a str) -> Result<Self, ReadError> {
        let mut table = Self::default();
        let mut words = Words::default();
        for line in lines(text) {
            words.split(line)?;
            let [label, rest @ ..] = &words[..] else { continue };
            if parse(label).is_some() {
                return Err(Cause::unexpected("a label", quoted(label)).at(line.number));
            }
            let numbers = rest.iter().filter(|word| parse(word).is_some()).count();
            let is_title = table.starts.is_empty() && numbers < 2;
            if !is_title {
                table.push_row(line.number, rest)?;
            }
        }
        Ok(table)
    }

    fn push_row(&mut self, line: usize, words: &[&str]) -> Result<(), ReadError> {
        let start = self.numbers.len();
        limits::NUMBERS.check(start + words.len()).map_err(|cause| cause.at(line))?;
        reserve(&mut self.starts, 1).and(reserve(&mut self.numbers, words.len()))?;
        self.starts.push(Start { line: line as u32, number: start as u32 });
        for word in words {
            self.numbers.push(number(word).map_err(|cause| cause.at(line))?);
        }
        Ok(())
    }

    pub fn numbers(&self) -> &[f64] {
        &self.numbers
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.starts.len()).map(|index| self.row(index))
    }

    /// How many numbers are in row `index`; 0 past the end.
    pub fn width(&self, index: usize) -> usize {
        if index < self.starts.len() { self.row(index).numbers.len() } else { 0 }
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        let Start { line, number } = self.starts[index];
        let end =
            self.starts.get(index + 1).map_or(self.numbers.len(), |next| next.number as usize);
        Row { line: line as usize, numbers: &self.numbers[number as usize..end] }
    }

    /// The line of the number at `position`, or the last line of numbers.
    pub fn line_of(&self, position: usize) -> usize {
        let after = self.starts.partition_point(|start| start.number as usize <= position);
        self.starts[..after].last().map_or(1, |start| start.line as usize)
    }

    pub fn cursor(&self) -> Cursor<'_> {
        Cursor { table: self, position: 0, row: 0 }
    }
}

/// Doubling would ask for twice the memory that a file at the limit needs.
fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<(), Cause> {
    if list.capacity() - list.len() >= more {
        return Ok(());
    }
    list.try_reserve_exact(more + list.len() / 8).map_err(|error| Cause::Io(error.into()))
}

/// If a line of text looks more like a row with a slip in it than a title, the widths the row may
/// have.
fn widths_if_mistyped(words: &[&str]) -> Option<RangeInclusive<usize>> {
    const MISSING: [&str; 4] = ["na", "null", "none", "nan"];
    let is_numeric = |word: &&&str| {
        word.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit())
    };
    let numbers = words.iter().filter(is_numeric).count();
    // `Curve 1` and `2D points` are titles, where `O.5 1` and `NA 1` are rows.
    let first = words[0].to_lowercase();
    let is_word =
        first.chars().take_while(|c| c.is_alphabetic()).count() >= 2 && !MISSING.contains(&&*first);
    let is_title = numbers == 1 && (is_word || matches!(&*first, "2d" | "3d"));
    (words.len() > 1 && numbers + 1 >= words.len() && !is_title)
        .then_some(numbers.max(2)..=words.len())
}

/// Reads a table's numbers in order, across lines.
#[derive(Clone)]
pub struct Cursor<'a> {
    table: &'a Table<'a>,
    position: usize,
    /// The row that holds `position`.
    row: usize,
}

impl<'a> Cursor<'a> {
    pub fn position(&self) -> usize {
        self.position
    }

    pub fn is_at_end(&self) -> bool {
        self.position == self.table.numbers.len()
    }

    /// The line of the next number, or at the end the last line.
    pub fn line(&self) -> usize {
        self.table.starts.get(self.row).map_or(1, |start| start.line as usize)
    }

    /// The next row, if the cursor is at its start.
    pub fn whole_row(&self) -> Option<Row<'a>> {
        let start = self.table.starts.get(self.row)?;
        (start.number as usize == self.position).then(|| self.table.row(self.row))
    }

    pub fn take(
        &mut self,
        count: usize,
        what: impl std::fmt::Display,
    ) -> Result<&'a [f64], ReadError> {
        let rest = &self.table.numbers[self.position..];
        let Some(numbers) = rest.get(..count) else {
            let expected = format!("{what} ({} of {count} numbers are there)", rest.len());
            return Err(Cause::cut_short(expected).at(self.table.line_of(usize::MAX)));
        };
        self.position += count;
        let starts = &self.table.starts;
        while starts.get(self.row + 1).is_some_and(|next| next.number as usize <= self.position) {
            self.row += 1;
        }
        Ok(numbers)
    }

    /// A count or a degree.
    pub fn whole(&mut self, what: &str, limit: Limit) -> Result<usize, ReadError> {
        let line = self.line();
        let value = self.take(1, what)?[0];
        whole(value, what).and_then(|value| limit.check(value)).map_err(|cause| cause.at(line))
    }

    pub fn degree(&mut self) -> Result<usize, ReadError> {
        self.whole("a degree", limits::SURFACE_DEGREE)
    }
}

impl Row<'_> {
    /// The row as a message shows it.
    pub fn quoted(&self) -> String {
        let numbers: Vec<String> = self.numbers.iter().take(20).map(f64::to_string).collect();
        quoted(&numbers.join(" "))
    }

    pub fn ragged(&self, expected: usize) -> ReadError {
        Cause::Ragged { what: "numbers", expected, found: self.numbers.len() }.at(self.line)
    }
}

//! Points under a header that names the columns, as a spreadsheet saves them.

use super::{commas, curve};
use crate::formats::document::{Builder, Draft};
use crate::formats::text::{self, Line, Words};
use crate::formats::{Cause, Document, ReadError, limits};
use glam::DVec4;

const NAMES: [&[&str]; 4] = [&["x"], &["y"], &["z"], &["w", "weight", "weights"]];
/// A header is looked for this far down.
const MOST_TITLES: usize = 100;

struct Header {
    delimiter: Option<char>,
    width: usize,
    /// Where x, y, z and the weight are.
    columns: [Option<usize>; 4],
}

/// `None` unless the file has such a header, and no more rows than a curve has points.
pub fn read(text: &str) -> Option<Result<Document, ReadError>> {
    let is_blank = |line: &Line| line.content().trim_matches([',', ';', '\t', ' ', '"']).is_empty();
    let lines = || text::lines(text).filter(|line| !is_blank(line));
    let starts_with_number = |line: &Line| line.content().starts_with(|c: char| c.is_ascii_digit());
    let titles = lines().take(MOST_TITLES).take_while(|line| !starts_with_number(line));
    let (index, header) = titles
        .enumerate()
        .filter_map(|(index, line)| Some((index, Header::parse(line)?)))
        .last()?;
    let is_units = |line: &Line| {
        !line.content().contains(|c: char| c.is_ascii_digit())
            && line.cells(header.delimiter.unwrap_or(' ')).all(|cell| text::parse(cell).is_none())
    };
    let first = index + 1 + usize::from(lines().nth(index + 1).as_ref().is_some_and(is_units));
    let rows: Vec<Line> = lines().skip(first).take(limits::CURVE_DEGREE.most + 2).collect();
    let is_table =
        header.cells(*rows.first()?).is_ok() && rows.len() <= limits::CURVE_DEGREE.most + 1;
    is_table.then(|| header.curve(&rows))
}

impl Header {
    fn parse(line: Line) -> Option<Self> {
        let delimiter =
            [';', '\t', ','].into_iter().find(|&delimiter| line.content().contains(delimiter));
        let cells: Vec<&str> = match delimiter {
            Some(delimiter) => line.cells(delimiter).collect(),
            None => {
                line.content().split_whitespace().filter(|word| !word.starts_with('(')).collect()
            }
        };
        // Only the first word counts, so that `X (mm)` is `x`.
        let is_named = |cell: &str, names: &[&str]| {
            let word = cell.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
            word.is_some_and(|word| names.iter().any(|name| name.eq_ignore_ascii_case(word)))
        };
        let columns = NAMES.map(|names| cells.iter().position(|cell| is_named(cell, names)));
        let width = cells.iter().rposition(|cell| !cell.is_empty())? + 1;
        (columns[..3].iter().flatten().count() >= 2).then_some(Self { delimiter, width, columns })
    }

    fn cells<'a>(&self, line: Line<'a>) -> Result<Vec<&'a str>, ReadError> {
        let mut words = Words::default();
        let mut cells: Vec<&str> =
            match self.delimiter.filter(|&delimiter| line.text.contains(delimiter)) {
                Some(delimiter) => line.cells(delimiter).collect(),
                None => words.split(line).map(|()| words.to_vec())?,
            };
        while cells.len() > self.width && cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if cells.len() != self.width {
            return Err(Cause::Ragged { what: "cells", expected: self.width, found: cells.len() }
                .at(line.number));
        }
        Ok(cells)
    }

    fn curve(&self, lines: &[Line]) -> Result<Document, ReadError> {
        let rows = lines.iter().map(|&line| self.cells(line)).collect::<Result<Vec<_>, _>>()?;
        let is_filled = |column: &usize| rows.iter().any(|cells| !cells[*column].is_empty());
        let [x, y, z, weight] = self.columns;
        let columns = [x, y, z.filter(is_filled), weight.filter(is_filled)];
        let numbers = lines.iter().zip(&rows).flat_map(|(&line, cells)| {
            columns.iter().flatten().map(move |&column| (line, cells[column]))
        });
        commas::check_thousands(numbers)?;
        let control = |(line, cells): (&Line, &Vec<&str>)| {
            let mut control = DVec4::W;
            for (k, column) in (0..4).filter_map(|k| Some((k, columns[k]?))) {
                control[k] = text::number(cells[column]).map_err(|cause| cause.at(line.number))?;
            }
            Ok((control.truncate(), control.w))
        };
        let (points, weights) =
            lines.iter().zip(&rows).map(control).collect::<Result<_, ReadError>>()?;
        let mut builder = Builder::default();
        let others =
            (0..self.width).filter(|&column| !columns.contains(&Some(column))).filter(is_filled);
        builder.skip("columns that are not x, y, z or a weight", others.count());
        curve(builder, Draft { points, weights: columns[3].map(|_| weights) }, lines)
    }
}

//! Newell's indexed bicubic patches: a counted block of rows of 16 indices, which start at 1, and a
//! counted block of vertices. The patches usually come first.

use crate::formats::document::{Builder, Draft, Kind};
use crate::formats::limits::{self, Limit};
use crate::formats::text::{Row, Table, whole};
use crate::formats::{Cause, Document, ReadError, Warning};
use glam::DVec3;
use std::ops::Range;

const INDICES: usize = 16;

pub fn matches(table: &Table) -> bool {
    let is_indices =
        |row: Row| row.numbers.len() == INDICES && row.numbers.iter().all(|n| n.fract() == 0.0);
    let mut counts = (0..table.rows().len()).filter(|&index| table.width(index) == 1).take(2);
    // Two rows are tried, so that a ragged first row is reported as one.
    table.width(0) == 1
        && table.width(1) > 2
        && counts.any(|index| table.rows().skip(index + 1).take(2).any(is_indices))
}

/// A count and the rows after it.
struct Block {
    count_row: usize,
    rows: Range<usize>,
}

pub fn read(table: &Table) -> Result<Document, ReadError> {
    let end = table.rows().len();
    let Some(second) = (1..end - 1).find(|&index| table.width(index) == 1) else {
        let is_ragged = |row: &Row| row.numbers.len() != INDICES;
        return Err(match table.rows().take(end - 1).skip(1).find(is_ragged) {
            Some(row) => {
                Cause::unexpected("16 indices or a count of vertices", row.quoted()).at(row.line)
            }
            None => Cause::cut_short("the vertices").at(table.row(end - 1).line),
        });
    };
    let mut patches = Block { count_row: 0, rows: 1..second };
    let mut vertices = Block { count_row: second, rows: second + 1..end };
    if table.width(1) == 3 {
        std::mem::swap(&mut patches, &mut vertices);
    }
    let mut builder = Builder::default();
    patches.check(table, INDICES, "patches", limits::SHAPES, &mut builder)?;
    let declared = vertices.check(table, 3, "vertices", limits::POINTS, &mut builder)?;
    builder.check_ahead(patches.rows.clone().map(|index| (table.row(index).line, INDICES)))?;
    let count = vertices.rows.len();
    for row in patches.rows.map(|index| table.row(index)) {
        let point =
            |&number: &f64| match whole(number.abs(), "an index").map_err(|c| c.at(row.line))? {
                index if number > 0.0 && index <= count => {
                    Ok(DVec3::from_slice(table.row(vertices.count_row + index).numbers))
                }
                index if number > 0.0 && index <= declared && vertices.rows.end == end => {
                    let expected = format!("{declared} vertices, and there are {count}");
                    Err(Cause::cut_short(expected).at(table.row(end - 1).line))
                }
                _ => Err(Cause::Index { index: number as i64, count }.at(row.line)),
            };
        let points = row.numbers.iter().map(point).collect::<Result<_, _>>()?;
        builder
            .push_draft(None, Kind::Patch([3, 3]), Draft { points, weights: None }, |_| row.line)?;
    }
    builder.finish()
}

impl Block {
    /// Checks the rows' width and their count, and returns the count that the file declares.
    fn check(
        &self,
        table: &Table,
        width: usize,
        what: &'static str,
        limit: Limit,
        builder: &mut Builder,
    ) -> Result<usize, ReadError> {
        let Row { line, numbers } = table.row(self.count_row);
        let declared = whole(numbers[0], "a count").and_then(|count| limit.check(count));
        let declared = declared.map_err(|cause| cause.at(line))?;
        if let Some(index) = self.rows.clone().find(|&index| table.width(index) != width) {
            let row = table.row(index);
            if index + 1 == table.rows().len() && row.numbers.len() < width {
                return Err(Cause::cut_short(format_args!("{width} numbers")).at(row.line));
            }
            return Err(row.ragged(width));
        }
        if declared != self.rows.len() {
            builder.warn(Warning::WrongCount { line, what, declared, found: self.rows.len() });
        }
        Ok(declared)
    }
}

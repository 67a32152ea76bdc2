//! A list of points, one to a line, as the control points of one curve.

pub mod columns;
mod commas;

use super::bpt;
use crate::formats::document::{Builder, Draft, Kind};
use crate::formats::text::{self, Line, Row, Table};
use crate::formats::{Cause, Document, ReadError, Warning, limits};
use glam::DVec3;

/// Whether all rows are points alike, perhaps under their count.
pub fn matches(table: &Table) -> bool {
    let first = first_point(table);
    let (width, count) = (table.width(first), table.rows().len() - first);
    let is_even = table.rows().skip(first).all(|row| row.numbers.len() == width);
    let is_counted_right = first == 0 || table.numbers()[0] == count as f64;
    // A count, two degrees and the start of a point are bpt that is cut short.
    let is_cut_patch = first == 1 && count == 2 && bpt::may_be_degrees(table.row(1));
    is_even && count >= 2 && !is_cut_patch && (width == 2 || width == 3 && is_counted_right)
}

fn first_point(table: &Table) -> usize {
    usize::from(table.width(0) == 1)
}

pub fn read(text: &str, table: &Table) -> Result<Document, ReadError> {
    let rows = table.rows().skip(first_point(table));
    let count = rows.len();
    let rows: Vec<Row> = rows.take(limits::CURVE_DEGREE.most + 2).collect();
    let Some(first) = rows.first() else { return Err(Cause::UnknownFormat.into()) };
    let is_row = |line: &Line| rows.binary_search_by_key(&line.number, |row| row.line).is_ok();
    let lines: Vec<Line> = text::lines(text).filter(is_row).take(rows.len()).collect();
    commas::check_rows(&lines)?;
    let width = first.numbers.len();
    if let Some(row) = rows.iter().find(|row| row.numbers.len() != width) {
        return Err(row.ragged(width));
    }
    if !matches!(width, 2 | 3) {
        let expected = "a point of 2 or 3 numbers, or a header such as `x y z w` above";
        return Err(Cause::unexpected(expected, format_args!("{width} numbers")).at(first.line));
    }
    limits::CURVE_DEGREE.check(count - 1).map_err(|cause| cause.at(rows[rows.len() - 1].line))?;

    let mut builder = Builder::default();
    if let Row { line, numbers: &[declared] } = table.row(0)
        && declared != count as f64
    {
        let declared =
            text::whole(declared, "a count of points").map_err(|cause| cause.at(line))?;
        builder.warn(Warning::WrongCount { line, what: "points", declared, found: count });
    }
    let point =
        |row: &Row| DVec3::from(std::array::from_fn(|k| *row.numbers.get(k).unwrap_or(&0.0)));
    curve(builder, Draft { points: rows.iter().map(point).collect(), weights: None }, &lines)
}

/// `lines` are those of the draft's points.
fn curve(mut builder: Builder, draft: Draft, lines: &[Line]) -> Result<Document, ReadError> {
    if let [only] = lines {
        return Err(Cause::cut_short("a second point, each on a line of its own").at(only.number));
    }
    builder.push_draft(None, Kind::Curve, draft, |index| lines[index].number)?;
    builder.finish()
}

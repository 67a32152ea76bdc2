//! bpt: a count, then two degrees and the points for each patch, the second index running fastest.
//! Any of the count and the degrees may be missing; with a count and no degrees it is Berkeley's
//! `.bez`.

use crate::formats::document::{Builder, Draft, Kind};
use crate::formats::text::Text;
use crate::formats::text::{Cursor, Row, Table};
use crate::formats::{Cause, Document, ReadError, Warning, WriteError, limits};
use crate::{Model, Patch, Shape};
use rayon::prelude::*;
use std::io::Write;

#[derive(Clone, Copy, PartialEq)]
enum Degrees {
    /// Before each patch.
    Each,
    /// Before the first patch only.
    Once,
    /// Nowhere: all patches are bicubic.
    Absent,
}

#[derive(Clone, Copy)]
struct Dialect {
    has_count: bool,
    degrees: Degrees,
    /// Whether the file gives the points along each side, as `4 4` for a bicubic.
    counts_points: bool,
    /// Whether lines hold whole points, which lets a missing number be found where it is missing.
    has_rows: bool,
}

pub fn may_be_degrees(row: Row) -> bool {
    row.numbers.len() == 2
        && row.numbers.iter().all(|&number| number >= 1.0 && number.fract() == 0.0)
}

/// Whether the file starts as bpt, so that this reader's error is the one to report.
pub fn resembles(table: &Table) -> bool {
    match table.width(0) {
        1 | 12 => true,
        2 => {
            let rest_in_plane = table.rows().skip(1).filter(|row| row.numbers.len() == 2).count();
            may_be_degrees(table.row(0)) && 2 * rest_in_plane < table.rows().len() - 1
        }
        _ => false,
    }
}

pub fn read(table: &Table) -> Result<Document, ReadError> {
    let by_rows = dialect_of_rows(table).and_then(|dialect| read_as(table, dialect));
    if by_rows.is_ok() || table.width(0) == 1 && matches!(table.width(1), 2 | 3 | 12) {
        return by_rows;
    }
    // Line breaks mean nothing in this file, so only a count that comes out right can vouch for it.
    let is_surface =
        |shape: &Shape| matches!(shape, Shape::Patch(patch) if !patch.degrees().contains(&0));
    let is_convincing =
        |read: &Document| read.warnings.is_empty() && read.model.shapes().iter().all(is_surface);
    [
        (Degrees::Each, false),
        (Degrees::Each, true),
        (Degrees::Absent, false),
        (Degrees::Once, false),
    ]
    .into_iter()
    .map(|(degrees, counts_points)| Dialect {
        has_count: true,
        degrees,
        counts_points,
        has_rows: false,
    })
    .find_map(|dialect| read_as(table, dialect).ok().filter(is_convincing))
    .map_or(by_rows, Ok)
}

/// Compares the first pair of degrees with the number of points that follow it.
fn dialect_of_rows(table: &Table) -> Result<Dialect, ReadError> {
    let has_count = table.width(0) == 1;
    let first = usize::from(has_count);
    let dialect =
        |degrees, counts_points| Dialect { has_count, degrees, counts_points, has_rows: true };
    if table.width(first) != 2 {
        return Ok(dialect(Degrees::Absent, false));
    }
    let header = table.row(first);
    let (n, m) = (header.numbers[0], header.numbers[1]);
    if !has_count && n * m == 0.0 {
        return Err(Cause::unexpected("two degrees", header.quoted()).at(header.line));
    }
    let block = table.rows().skip(first + 1).take_while(|row| row.numbers.len() != 2);
    let is_only_header = block.clone().count() == table.rows().len() - first - 1;
    let points = block.map(|row| row.numbers.len()).sum::<usize>() as f64 / 3.0;
    let (by_degrees, by_points) = (points / ((n + 1.0) * (m + 1.0)), points / (n * m));
    let count = has_count.then(|| table.numbers()[0]);
    let (may_count_points, is_4_by_4) = (n >= 2.0 && m >= 2.0, n == 4.0 && m == 4.0);
    if by_points == 1.0 && may_count_points {
        if is_only_header && !is_4_by_4 {
            let readings = format!(
                "as a patch of degrees {n} and {m} that is cut short, or as one of \
                 {n} by {m} points; for that, write its degrees, `{} {}`",
                n - 1.0,
                m - 1.0
            );
            return Err(Cause::Ambiguous { readings }.at(header.line));
        }
        return Ok(dialect(Degrees::Each, true));
    }
    let is_counted = is_only_header && count == Some(by_points);
    if by_degrees < 2.0 && !(is_4_by_4 && by_points == 2.0) && !is_counted {
        return Ok(dialect(Degrees::Each, false));
    }
    let is_likelier = is_4_by_4 && (by_points.fract() == 0.0 || by_degrees.fract() != 0.0);
    let counts_points = count != Some(by_degrees) && (count == Some(by_points) || is_likelier);
    Ok(dialect(Degrees::Once, counts_points && may_count_points))
}

fn read_as(table: &Table, dialect: Dialect) -> Result<Document, ReadError> {
    let mut cursor = table.cursor();
    let count = dialect.has_count.then(|| cursor.whole("a count of patches", limits::SHAPES));
    let count = count.transpose()?;
    if dialect.has_rows {
        check_rows(table, dialect)?;
    }
    let mut builder = Builder::default();
    let (mut patches, mut fault) = (Vec::new(), Ok(()));
    let read = self::patches(cursor, dialect, count != Some(0))
        .map_while(|patch| patch.map_err(|error| fault = Err(error)).ok())
        .inspect(|&patch| patches.push(patch));
    builder.check_ahead(read.map(|(line, _, numbers)| (line, numbers.len() / 3)))?;
    // Only its count can vouch for such a reading, so a wrong one is not worth building.
    if !dialect.has_rows && count != Some(patches.len()) {
        return Err(Cause::UnknownFormat.into());
    }
    fault?;
    for patches in patches.chunks(1 << 13) {
        let make = |&(_, degrees, numbers): &_| {
            Draft::from_numbers(numbers, 3).shape(Kind::Patch(degrees))
        };
        let made: Vec<_> = patches.par_iter().with_min_len(256).map(make).collect();
        for (&(line, ..), made) in patches.iter().zip(made) {
            builder.push_made(None, made, |_| line)?;
        }
    }
    let found = builder.shape_count();
    if let Some(declared) = count.filter(|&declared| declared != found) {
        builder.warn(Warning::WrongCount {
            line: table.row(0).line,
            what: "patches",
            declared,
            found,
        });
    }
    builder.finish()
}

/// The line, the degrees and the numbers of each patch. With `needs_one`, having none is an error.
fn patches<'a>(
    mut cursor: Cursor<'a>,
    dialect: Dialect,
    needs_one: bool,
) -> impl Iterator<Item = Result<(usize, [usize; 2], &'a [f64]), ReadError>> {
    let mut degrees = [3, 3];
    let mut next = move |cursor: &mut Cursor<'a>, index| {
        if dialect.degrees == Degrees::Each || dialect.degrees == Degrees::Once && index == 0 {
            degrees = read_degrees(cursor, dialect, index)?;
        }
        Ok((cursor.line(), degrees, read_points(cursor, dialect, degrees, index)?))
    };
    (0..).map_while(move |index| {
        (!cursor.is_at_end() || index == 0 && needs_one).then(|| next(&mut cursor, index))
    })
}

/// With no degrees to mark where patches start, only even rows show that no number is lost or
/// split.
fn check_rows(table: &Table, dialect: Dialect) -> Result<(), ReadError> {
    if dialect.degrees != Degrees::Absent {
        return Ok(());
    }
    let mut rows = table.rows().skip(usize::from(dialect.has_count));
    let Some(first) = rows.clone().next() else { return Ok(()) };
    let width = first.numbers.len();
    if ![3, 12, 48].contains(&width) && rows.len() > 1 {
        let expected = "two degrees, a point or a row of four points";
        return Err(Cause::unexpected(expected, first.quoted()).at(first.line));
    }
    let last_line = table.line_of(usize::MAX);
    let is_ragged = |found: usize, line| found > width || found < width && line != last_line;
    rows.find(|row| is_ragged(row.numbers.len(), row.line))
        .map_or(Ok(()), |row| Err(row.ragged(width)))
}

fn read_degrees(
    cursor: &mut Cursor,
    dialect: Dialect,
    index: usize,
) -> Result<[usize; 2], ReadError> {
    let line = cursor.line();
    if dialect.has_rows && cursor.whole_row().is_none_or(|row| row.numbers.len() > 2) {
        let found = cursor.whole_row().map_or("more points".into(), |row| row.quoted());
        return Err(Cause::unexpected(format_args!("the degrees of patch {index}"), found).at(line));
    }
    let mut degree = || {
        if !dialect.counts_points {
            return cursor.degree();
        }
        let points = cursor.whole("a count of points", limits::POINTS)?;
        let degree = points.checked_sub(1).ok_or(Cause::unexpected("a count of points", 0));
        degree
            .and_then(|degree| limits::SURFACE_DEGREE.check(degree))
            .map_err(|cause| cause.at(line))
    };
    Ok([degree()?, degree()?])
}

fn read_points<'a>(
    cursor: &mut Cursor<'a>,
    dialect: Dialect,
    [n, m]: [usize; 2],
    index: usize,
) -> Result<&'a [f64], ReadError> {
    let count = (n + 1) * (m + 1);
    let mut rows = cursor.clone();
    let numbers = cursor.take(3 * count, format_args!("the {count} points of patch {index}"));
    // A short row is the better explanation of missing numbers, unless it is the last.
    let end = rows.position() + 3 * count;
    while dialect.has_rows
        && rows.position() < end
        && let Some(row) = rows.whole_row()
    {
        let width = row.numbers.len();
        rows.take(width, "a row")?;
        if width % 3 != 0 && !(rows.is_at_end() && numbers.is_err()) {
            return Err(row.ragged(((width + 1) / 3).max(1) * 3));
        }
    }
    numbers
}

pub fn write(model: &Model, out: &mut impl Write) -> Result<Vec<Warning>, WriteError> {
    let patches = model.shapes().iter().enumerate().map(|(index, shape)| {
        polynomial_patch(shape).map_err(|reason| WriteError::Inexact {
            format: "bpt",
            shape: index,
            reason: format!(
                "it is {reason}, and bpt has only polynomial tensor patches; write JSON or OBJ"
            ),
        })
    });
    let patches = patches.collect::<Result<Vec<_>, _>>()?;
    writeln!(out, "{}", patches.len())?;
    for patch in patches {
        let [n, m] = patch.degrees();
        writeln!(out, "{n} {m}")?;
        for point in patch.points() {
            out.numbers(&point.to_array(), " ")?;
            out.write_all(b"\n")?;
        }
    }
    Ok(skipped_names(model).into_iter().collect())
}

fn polynomial_patch(shape: &Shape) -> Result<&Patch, &'static str> {
    match shape {
        Shape::Curve(_) => Err("a curve"),
        Shape::Triangle(_) => Err("a triangular patch"),
        Shape::Patch(_) if super::is_rational(shape) => Err("rational"),
        Shape::Patch(patch) => Ok(patch),
    }
}

fn skipped_names(model: &Model) -> Option<Warning> {
    let count = (0..model.shapes().len()).filter_map(|index| model.name(index)).count();
    (count > 0).then_some(Warning::Skipped { what: "names, which the format does not have", count })
}

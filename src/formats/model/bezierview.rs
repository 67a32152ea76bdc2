//! BezierView `.bv`: records that each start with their kind. Line breaks mean nothing, the second
//! index of a tensor patch runs fastest, and rational points are multiplied by their weights.

use crate::formats::document::{Builder, Draft, Kind};
use crate::formats::text::{Cursor, Table};
use crate::formats::{Cause, Document, ReadError, limits};

/// Whether the file starts as BezierView and not as bpt, so that this reader's error is the one to
/// report.
pub fn resembles(table: &Table) -> bool {
    let mut cursor = table.cursor();
    let Ok(first) = read_record(&mut cursor, 0) else {
        let has_one_degree = table.width(0) == 1 && table.width(1) == 1;
        let has_weights = table.width(1) == 4 || table.width(2) == 4;
        return match table.numbers()[0] {
            3.0 | 4.0 => has_one_degree,
            5.0 => !table.groups.is_empty(),
            8.0 | 11.0 => has_one_degree || has_weights,
            _ => false,
        };
    };
    // A second record starts on a line of its own, with a kind that is not bpt's first degree
    // again.
    let next = cursor.whole_row().map_or(&[][..], |row| row.numbers);
    let is_kind =
        next.first().is_some_and(|kind| kind.fract() == 0.0 && (1.0..=11.0).contains(kind));
    let is_laid_out_alike = next.len() == table.width(0) && next.len() != 3;
    is_kind && (is_laid_out_alike || first.is_some() && next.first() == table.numbers().first())
}

pub fn read(table: &Table) -> Result<Document, ReadError> {
    let mut builder = Builder::default();
    let mut ahead = table.cursor();
    let records = std::iter::from_fn(|| Some((ahead.line(), read_record(&mut ahead, 0).ok()?)));
    builder.check_ahead(
        records.filter_map(|(line, record)| Some((line, point_count(record?.kind)))),
    )?;
    let mut cursor = table.cursor();
    let mut groups = table.groups.iter().peekable();
    let mut name = None;
    while !cursor.is_at_end() {
        while let Some(group) = groups.next_if(|group| group.position == cursor.position()) {
            name = group.name;
        }
        let record = read_record(&mut cursor, builder.shape_count());
        let end = if record.is_ok() { cursor.position() } else { cursor.position() + 1 };
        if let Some(group) = groups.next_if(|group| group.position < end) {
            return Err(Cause::unexpected("the rest of a record", "a group").at(group.line));
        }
        match record? {
            Some(Record { kind, numbers, start, dimension }) => {
                let line_of = |point| table.line_of(start + point * dimension);
                builder.push_draft(name, kind, Draft::from_numbers(numbers, dimension), line_of)?;
            }
            None => builder.skip("polyhedra", 1),
        }
    }
    builder.finish()
}

struct Record<'a> {
    kind: Kind,
    numbers: &'a [f64],
    /// The position of `numbers` in the table.
    start: usize,
    dimension: usize,
}

/// `None` for a polyhedron.
fn read_record<'a>(cursor: &mut Cursor<'a>, index: usize) -> Result<Option<Record<'a>>, ReadError> {
    let line = cursor.line();
    let code = cursor.take(1, "the kind of a record")?[0];
    let triangle = |cursor: &mut Cursor| cursor.degree().map(Kind::Triangle);
    let patch =
        |cursor: &mut Cursor| Ok::<_, ReadError>(Kind::Patch([cursor.degree()?, cursor.degree()?]));
    let (kind, normals) = match code {
        1.0 => return skip_polyhedron(cursor).map(|()| None),
        3.0 | 11.0 => (triangle(cursor)?, None),
        4.0 => (Kind::Patch([cursor.degree()?; 2]), None),
        5.0 | 8.0 => (patch(cursor)?, None),
        9.0 => (triangle(cursor)?, Some(triangle(cursor)?)),
        10.0 => (patch(cursor)?, Some(patch(cursor)?)),
        _ => {
            let expected = "a BezierView kind (1, 3, 4, 5, 8, 9, 10 or 11)";
            return Err(Cause::unexpected(expected, format_args!("{code:?}")).at(line));
        }
    };
    let dimension = if matches!(code, 8.0 | 11.0) { 4 } else { 3 };
    let start = cursor.position();
    let numbers =
        cursor.take(dimension * point_count(kind), format_args!("the points of shape {index}"))?;
    // Normals come from the surface itself, so a separate field of them is not kept.
    cursor
        .take(3 * normals.map_or(0, point_count), format_args!("the normals of shape {index}"))?;
    Ok(Some(Record { kind, numbers, start, dimension }))
}

fn point_count(kind: Kind) -> usize {
    match kind {
        Kind::Curve => 0,
        Kind::Patch([n, m]) => (n + 1) * (m + 1),
        Kind::Triangle(n) => (n + 1) * (n + 2) / 2,
    }
}

fn skip_polyhedron(cursor: &mut Cursor) -> Result<(), ReadError> {
    let count = cursor.whole("a count of vertices", limits::POINTS)?;
    let faces = cursor.whole("a count of faces", limits::POINTS)?;
    cursor.take(3 * count, "the vertices of a polyhedron")?;
    for _ in 0..faces {
        for _ in 0..cursor.whole("the size of a face", limits::POINTS)? {
            let line = cursor.line();
            let index = cursor.whole("an index", limits::POINTS)?;
            if index >= count {
                return Err(Cause::Index { index: index as i64, count }.at(line));
            }
        }
    }
    Ok(())
}

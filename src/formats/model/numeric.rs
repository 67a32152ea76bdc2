//! Chooses among the formats that are only numbers: bpt, Berkeley, Newell, BezierView and points.

use super::{bezierview, bpt, newell, points};
use crate::Shape;
use crate::formats::text::Table;
use crate::formats::{Cause, Document, ReadError, Warning, limits};

pub fn read(text: &str, extension: &str) -> Result<Document, ReadError> {
    let Some(by_header) = points::columns::read(text) else {
        return without_header(text, extension);
    };
    // Patches can stand under a header line as well.
    let is_patches = |read: &Document| !matches!(read.model.shapes(), [Shape::Curve(_)]);
    by_header.or_else(|error| without_header(text, extension).ok().filter(is_patches).ok_or(error))
}

/// Line breaks mean nothing in BezierView, but a name with numbers in it needs a line to itself.
fn without_header(text: &str, extension: &str) -> Result<Document, ReadError> {
    let mentions = |word: &&str| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
    let has_groups = ["roup", "ROUP"].iter().any(mentions);
    let table = has_groups.then(|| Table::read_across_lines(text).ok()).flatten();
    match table.filter(|table| !table.groups.is_empty()).map(|table| bezierview::read(&table)) {
        Some(Ok(document)) => Ok(document),
        Some(Err(error)) if Table::read(text).is_err() => Err(error),
        _ => by_lines(text, extension),
    }
}

fn by_lines(text: &str, extension: &str) -> Result<Document, ReadError> {
    let table = match Table::read(text) {
        Ok(table) if !table.numbers().is_empty() => table,
        unread => {
            let labelled = Table::read_labelled(text).ok().filter(|table| table.width(1) > 1);
            let error = || unread.err().unwrap_or_else(|| Cause::UnknownFormat.into());
            return points::read(text, &labelled.ok_or_else(error)?);
        }
    };
    if extension != "bv" && table.groups.is_empty() {
        return by_layout(text, &table, extension);
    }
    bezierview::read(&table).or_else(|error| {
        // A title can start with "Group" too, so that alone does not settle the format.
        let is_title = table.groups.iter().all(|group| group.position == 0);
        let other = (is_title && !bezierview::resembles(&table))
            .then(|| by_layout(text, &table, extension));
        other.and_then(Result::ok).filter(|read| read.warnings.is_empty()).ok_or(error)
    })
}

fn by_layout(text: &str, table: &Table, extension: &str) -> Result<Document, ReadError> {
    if newell::matches(table) {
        return newell::read(table);
    }
    if points::matches(table) {
        return points_or_patches(text, table, extension);
    }
    let error = match bpt::read(table) {
        Ok(document) => return Ok(document),
        Err(error) => error,
    };
    match bezierview::read(table) {
        // `3 3` and ten points are a cubic triangle, and also the start of a bicubic patch.
        Ok(document) if extension == "bpt" && document.model.shapes().len() == 1 => Err(error),
        Ok(document) => Ok(document),
        Err(error)
            if matches!(error.cause(), Cause::NoShapes { .. }) || bezierview::resembles(table) =>
        {
            Err(error)
        }
        Err(_) if bpt::resembles(table) => Err(error),
        Err(_) => points::read(text, table),
    }
}

/// Rows that are all points are one curve, unless there is a reason to see patches in them.
fn points_or_patches(text: &str, table: &Table, extension: &str) -> Result<Document, ReadError> {
    let assuming = |mut document: Document, reading: &str| {
        document
            .warnings
            .push(Warning::Assumed { line: table.row(0).line, reading: reading.into() });
        document
    };
    let is_limit = |error: &ReadError| matches!(error.cause(), Cause::Limit { .. });
    let is_named_points = matches!(extension, "csv" | "tsv" | "xyz" | "pts");
    let in_space = table.width(table.rows().len() - 1) == 3;
    if in_space
        && !is_named_points
        && table.numbers()[0] == 5.0
        && let Ok(document) = bezierview::read(table)
    {
        let reading = "read as BezierView; name the file .csv if it is a list of points";
        // A second record is no coincidence.
        let is_sure = document.model.shapes().len() > 1;
        return Ok(if is_sure { document } else { assuming(document, reading) });
    }
    if matches!(extension, "bpt" | "bez") {
        let patches = bpt::read(table);
        if patches.as_ref().err().is_none_or(is_limit) || bpt::resembles(table) {
            return patches;
        }
    }
    let is_too_long = table.rows().len() > limits::CURVE_DEGREE.most + 1;
    if in_space && is_too_long && !is_named_points {
        let reading = "too many points for one curve, so every 16 were read as a bicubic patch";
        match bpt::read(table) {
            Ok(document) => return Ok(assuming(document, reading)),
            Err(error) if is_limit(&error) => return Err(error),
            Err(_) => {}
        }
    }
    points::read(text, table)
}

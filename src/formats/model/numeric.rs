//! Chooses among the formats that are only numbers: bpt, Berkeley, Newell, BezierView and points.

use super::{bezierview, bpt, newell, points};
use crate::formats::text::Table;
use crate::formats::{Cause, Document, ReadError, Warning, limits};

pub fn read(text: &str, extension: &str) -> Result<Document, ReadError> {
    let table = match Table::read(text) {
        Ok(table) if !table.numbers().is_empty() => table,
        unread => {
            return match Table::read_labelled(text) {
                Ok(table) if table.rows().len() > 1 && table.width(0) > 1 => {
                    points::read(text, &table)
                }
                _ => Err(unread.err().unwrap_or_else(|| Cause::Unrecognised.into())),
            };
        }
    };
    // A title can start with "Group" too, so that alone does not settle the format.
    if extension == "bv" || !table.groups.is_empty() {
        let only_title = table.groups.iter().all(|&(position, _)| position == 0);
        return bezierview::read(&table).or_else(|error| {
            let other = only_title.then(|| by_layout(text, &table, extension).ok()).flatten();
            other
                .filter(|document| document.warnings.is_empty() && !bezierview::resembles(&table))
                .ok_or(error)
        });
    }
    by_layout(text, &table, extension)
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
        Err(error) if bezierview::resembles(table) => Err(error),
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
    let is_named_points = matches!(extension, "csv" | "tsv" | "xyz" | "pts");
    let in_space = table.width(table.rows().len() - 1) == 3;
    if in_space
        && !is_named_points
        && table.numbers()[0] == 5.0
        && let Ok(document) = bezierview::read(table)
    {
        let reading = "read as BezierView; name the file .csv if it is a list of points";
        return Ok(assuming(document, reading));
    }
    if matches!(extension, "bpt" | "bez") {
        let patches = bpt::read(table);
        if patches.is_ok() || bpt::resembles(table) {
            return patches;
        }
    }
    let is_too_long = table.rows().len() > limits::CURVE_DEGREE.most + 1;
    if in_space
        && is_too_long
        && !is_named_points
        && let Ok(document) = bpt::read(table)
    {
        let reading = "too many points for one curve, so every 16 were read as a bicubic patch";
        return Ok(assuming(document, reading));
    }
    points::read(text, table)
}

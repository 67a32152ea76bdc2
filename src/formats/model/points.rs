//! A list of points, one to a line, as the control points of one curve.

use super::bpt;
use crate::formats::document::{Builder, Draft, Kind};
use crate::formats::text::{self, Line, Row, Table, Words};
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
    let rows: Vec<Row> =
        table.rows().skip(first_point(table)).take(limits::CURVE_DEGREE.most + 2).collect();
    let Some(&first) = rows.first() else { return Err(Cause::Unrecognised.into()) };
    let count = table.rows().len() - first_point(table);
    check_commas(text, &rows, table.header.is_some())?;
    let width = first.numbers.len();
    if let Some(row) = rows.iter().find(|row| row.numbers.len() != width) {
        return Err(row.ragged(width));
    }
    let columns = Columns::of(table.header, first)?;
    if count < 2 {
        return Err(Cause::cut_short("a second point, each on a line of its own").at(first.line));
    }
    limits::CURVE_DEGREE.check(count - 1).map_err(|cause| cause.at(rows[rows.len() - 1].line))?;

    let mut builder = Builder::default();
    if let &[declared] = table.row(0).numbers
        && declared != count as f64
    {
        let line = table.row(0).line;
        let declared =
            text::whole(declared, "a count of points").map_err(|cause| cause.at(line))?;
        builder.warn(Warning::WrongCount { line, what: "points", declared, found: count });
    }
    let used = columns.coordinates.iter().chain([&columns.weight]).flatten().count();
    builder.skip("columns that are not x, y, z or a weight", width - used);
    let point =
        |row: &Row| DVec3::from(columns.coordinates.map(|c| c.map_or(0.0, |c| row.numbers[c])));
    let weights = columns.weight.map(|column| rows.iter().map(|row| row.numbers[column]).collect());
    let draft = Draft { points: rows.iter().map(point).collect(), weights };
    builder.push_draft(None, Kind::Curve, draft, |index| rows[index].line)?;
    builder.finish()
}

struct Columns {
    coordinates: [Option<usize>; 3],
    weight: Option<usize>,
}

impl Columns {
    /// By the header if it names x and y, and otherwise by position.
    fn of(header: Option<Line>, row: Row) -> Result<Self, ReadError> {
        let width = row.numbers.len();
        let names = header.map(|line| column_names(line.content())).unwrap_or_default();
        // A column of labels has a name and no numbers.
        let names = &names[usize::from(names.len() == width + 1)..];
        let find = |wanted: &[&str]| names.iter().position(|name| wanted.contains(&name.as_str()));
        let coordinates = [find(&["x"]), find(&["y"]), find(&["z"])];
        if names.len() == width && coordinates.iter().flatten().count() >= 2 {
            return Ok(Self { coordinates, weight: find(&["w", "weight", "weights"]) });
        }
        if matches!(width, 2 | 3) {
            return Ok(Self {
                coordinates: [Some(0), Some(1), (width == 3).then_some(2)],
                weight: None,
            });
        }
        let expected =
            "a point of 2 or 3 numbers, or a header such as `x y z w` that names the columns";
        Err(Cause::unexpected(expected, format_args!("{width} numbers")).at(row.line))
    }
}

/// The first word of each cell, so that `"X (mm)"` is `x`.
fn column_names(header: &str) -> Vec<String> {
    let cells: Vec<&str> = match delimiter(header) {
        Some(delimiter) => header.trim_end_matches(delimiter).split(delimiter).collect(),
        None => header.split_whitespace().filter(|word| !word.starts_with(['(', '['])).collect(),
    };
    let name = |cell: &str| {
        let mut words = cell.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        words.next().unwrap_or_default().to_lowercase()
    };
    cells.into_iter().map(name).collect()
}

fn delimiter(content: &str) -> Option<char> {
    [';', '\t', ','].into_iter().find(|&delimiter| content.contains(delimiter))
}

/// Other formats have counts that show a misread comma or an empty cell. A list of points has none.
fn check_commas(text: &str, rows: &[Row], has_header: bool) -> Result<(), ReadError> {
    let is_row = |line: &Line| rows.binary_search_by_key(&line.number, |row| row.line).is_ok();
    let lines: Vec<Line> = text::lines(text).filter(is_row).take(rows.len()).collect();
    let ambiguous = |line: Line, readings: &str| {
        let readings = format!("{} {readings}", text::quoted(line.content()));
        Err(Cause::Ambiguous { readings }.at(line.number))
    };
    let mut words = Words::default();
    let (mut all_have_two_readings, mut grouped, mut is_decimal) = (true, None, false);
    for &line in &lines {
        words.split(line)?;
        let content = line.content();
        all_have_two_readings &= words.has_two_readings();
        if words.has_decimal_comma() {
            grouped = grouped.or(Some(line));
            is_decimal |= content.contains(';') || words.iter().any(|word| !may_be_grouped(word));
        } else if has_comma_in_cell(content) {
            return ambiguous(
                line,
                "as a comma may group thousands, mark decimals or separate numbers; write plain numbers such as 1234.5",
            );
        } else if !has_header
            && words.len() > 3
            && content.chars().all(|c| c.is_ascii_digit() || ",-".contains(c))
        {
            return ambiguous(line, DECIMAL_OR_SEPARATOR);
        }
    }
    match grouped {
        _ if all_have_two_readings => ambiguous(lines[0], DECIMAL_OR_SEPARATOR),
        Some(line) if !is_decimal => {
            ambiguous(line, "with decimal commas or with grouped thousands; write 1.234 or 1234")
        }
        _ => check_empty_cells(&lines),
    }
}

const DECIMAL_OR_SEPARATOR: &str = "with decimal commas or with commas between numbers; use decimal points, or semicolons between numbers";

/// Whether a word has no comma, or one that could mark thousands.
fn may_be_grouped(word: &str) -> bool {
    word.trim_start_matches(['-', '+']).split_once(',').is_none_or(|(before, after)| {
        before.len() <= 3 && !before.starts_with('0') && after.len() == 3
    })
}

/// Whether cells are quoted or have another delimiter, and one has a comma between digits all the same.
fn has_comma_in_cell(content: &str) -> bool {
    let has_comma = |cell: &str| {
        cell.as_bytes()
            .windows(3)
            .any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit())
    };
    let cells = content.split([';', '\t', ' ']).filter(|cell| !cell.is_empty());
    let is_delimited =
        cells.clone().count() > 1 && !content.contains(", ") && !content.contains(" ,");
    let quoted: Vec<&str> = content.split('"').skip(1).step_by(2).collect();
    is_delimited && cells.into_iter().any(has_comma)
        || quoted.len() > 1 && quoted.into_iter().any(has_comma)
}

/// `1,,3` and `4,5,` have two numbers each, but not the same two.
fn check_empty_cells(lines: &[Line]) -> Result<(), ReadError> {
    let empty_cells = |line: &Line| {
        let content = line.content();
        let Some(delimiter) = [';', ','].into_iter().find(|&d| content.contains(d)) else {
            return Vec::new();
        };
        let cells = content.trim_end_matches([delimiter, ' ']).split(delimiter).enumerate();
        cells.filter(|(_, cell)| cell.trim().is_empty()).map(|(column, _)| column).collect()
    };
    let first = empty_cells(&lines[0]);
    match lines.iter().find(|line| empty_cells(line) != first) {
        Some(line) => {
            let line = if empty_cells(line).len() < first.len() { &lines[0] } else { line };
            Err(Cause::unexpected("a number", "an empty cell").at(line.number))
        }
        None => Ok(()),
    }
}

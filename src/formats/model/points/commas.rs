//! Other formats have counts that show a misread comma or an empty cell. A list of points has none,
//! so its lines are looked at more closely.

use crate::formats::text::{self, Line, Words};
use crate::formats::{Cause, ReadError};

const DECIMAL_OR_SEPARATOR: &str = "with decimal commas or with commas between numbers; \
    use decimal points, or semicolons between numbers";
const DECIMAL_OR_THOUSANDS: &str =
    "with decimal commas or with grouped thousands; write plain numbers such as 1.234 or 1234.5";
const NEGATIVE_OR_NOT: &str =
    "as accountants put a negative number in brackets; write a minus sign";

fn ambiguous(line: Line, readings: &str) -> Result<(), ReadError> {
    let readings = format!("{} {readings}", text::quoted(line.content()));
    Err(Cause::Ambiguous { readings }.at(line.number))
}

pub fn check_rows(lines: &[Line]) -> Result<(), ReadError> {
    let (mut words, mut numbers) = (Words::default(), Vec::new());
    let mut all_have_two_readings = true;
    for &line in lines {
        words.split(line)?;
        let content = line.content();
        all_have_two_readings &= words.has_two_readings();
        numbers.extend(words.iter().take(4).map(|&word| (line, word)));
        if !words.iter().any(|word| word.contains(',')) && has_comma_in_cell(content) {
            return ambiguous(line, DECIMAL_OR_THOUSANDS);
        }
        if words.len() > 3 && content.chars().all(|c| c.is_ascii_digit() || ",-".contains(c)) {
            return ambiguous(line, DECIMAL_OR_SEPARATOR);
        }
        if words.iter().take(4).any(|word| content.contains(&format!("({word})"))) {
            return ambiguous(line, NEGATIVE_OR_NOT);
        }
    }
    if all_have_two_readings {
        return ambiguous(lines[0], DECIMAL_OR_SEPARATOR);
    }
    check_thousands(numbers.into_iter())?;
    check_empty_cells(lines)
}

/// Fails if there are commas in numbers and every one of them could mark thousands.
pub fn check_thousands<'a>(
    numbers: impl Iterator<Item = (Line<'a>, &'a str)>,
) -> Result<(), ReadError> {
    let mut first = None;
    for (line, number) in numbers {
        let Some((before, after)) = number.trim_start_matches(['-', '+']).split_once(',') else {
            continue;
        };
        if after.contains([',', '.']) || before.contains('.') {
            return ambiguous(line, DECIMAL_OR_THOUSANDS);
        }
        // Semicolons between numbers come from the countries that write decimal commas.
        if before.len() > 3
            || before.starts_with('0')
            || after.len() != 3
            || line.text.contains(';')
        {
            return Ok(());
        }
        first = first.or(Some(line));
    }
    first.map_or(Ok(()), |line| ambiguous(line, DECIMAL_OR_THOUSANDS))
}

/// Whether cells are quoted or have another delimiter, and one has a comma between digits all the
/// same.
fn has_comma_in_cell(content: &str) -> bool {
    let has_comma = |cell: &str| {
        cell.as_bytes()
            .array_windows()
            .any(|&[a, b, c]| a.is_ascii_digit() && b == b',' && c.is_ascii_digit())
    };
    let cells: Vec<&str> = if content.contains('"') {
        Line { number: 0, text: content }.cells(',').collect()
    } else {
        content
            .split([';', '\t', ' '])
            .filter(|cell| cell.contains(|c: char| c.is_ascii_digit()))
            .collect()
    };
    let is_loose = cells.iter().any(|cell| cell.starts_with(',') || cell.ends_with(','));
    cells.len() > 1 && !is_loose && cells.into_iter().any(has_comma)
}

/// `1,,3` and `4,5,` have two numbers each, but not the same two.
fn check_empty_cells(lines: &[Line]) -> Result<(), ReadError> {
    let gaps = |line: &Line| {
        let delimiter = if line.content().contains(';') { ';' } else { ',' };
        let cells: Vec<&str> = line.cells(delimiter).collect();
        let last = cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0);
        (0..last).filter(|&column| cells[column].is_empty()).collect::<Vec<_>>()
    };
    let first = gaps(&lines[0]);
    let Some(other) = lines.iter().find(|line| gaps(line) != first) else { return Ok(()) };
    let line = if gaps(other).len() < first.len() { lines[0] } else { *other };
    Err(Cause::unexpected("a number", "an empty cell").at(line.number))
}

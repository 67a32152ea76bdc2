//! What `eval`, `info` and `mesh` share: numbers and shapes in words, and the choice of text or JSON.

use casteljau::Shape;
use casteljau::glam::DVec3;
use std::io::Write;

/// Enough to show a textbook's values, and too few to show rounding.
const DIGITS: i32 = 10;

/// Prints labelled lines, with the values in one column.
pub fn print_fields(fields: &[(&str, String)]) -> anyhow::Result<()> {
    let mut out = std::io::stdout().lock();
    fields.iter().try_for_each(|(label, value)| writeln!(out, "{label:12}{value}"))?;
    Ok(())
}

pub fn print_json(value: &serde_json::Value) -> anyhow::Result<()> {
    Ok(writeln!(std::io::stdout().lock(), "{value:#}")?)
}

/// `value` to `digits` significant digits, without trailing zeros.
pub fn rounded(value: f64, digits: i32) -> String {
    let shortest =
        format!("{value:.*e}", digits.max(1) as usize - 1).parse().unwrap_or(value) + 0.0;
    if shortest == 0.0 || (1e-5..1e15).contains(&f64::abs(shortest)) {
        shortest.to_string()
    } else {
        format!("{shortest:e}")
    }
}

pub fn counted(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}

pub fn number(value: f64) -> String {
    rounded(value, DIGITS)
}

/// `value`, or 0 if it is no more than the rounding in a sum of terms as large as `scale`.
pub fn denoised(value: f64, scale: f64) -> f64 {
    if value.abs() < 1e-14 * scale { 0.0 } else { value }
}

/// The first `dimension` coordinates, in brackets.
pub fn vector(vector: DVec3, dimension: usize) -> String {
    let scale = vector.abs().max_element();
    let coordinates = vector.to_array().map(|value| number(denoised(value, scale)));
    format!("({})", coordinates[..dimension].join(", "))
}

/// Such as `3`, `3 x 2` or `2 rational`.
pub fn degree(shape: &Shape) -> String {
    let degree = match shape {
        Shape::Curve(curve) => curve.degree().to_string(),
        Shape::Patch(patch) => format!("{} x {}", patch.degrees()[0], patch.degrees()[1]),
        Shape::Triangle(triangle) => triangle.degree().to_string(),
    };
    if shape.weights().is_some() { degree + " rational" } else { degree }
}

pub fn kind(shape: &Shape) -> &'static str {
    match shape {
        Shape::Curve(_) => "curve",
        Shape::Patch(_) => "patch",
        Shape::Triangle(_) => "triangle",
    }
}

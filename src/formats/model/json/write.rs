use super::VERSION;
use crate::formats::text::Text;
use crate::{Model, Shape};
use glam::DVec3;
use std::io::{self, Write};

/// Writes a row of control points to a line, so that the file can be edited and compared.
pub fn write<W: Write>(model: &Model, out: &mut W) -> io::Result<()> {
    write!(out, "{{\"version\": {VERSION}, \"shapes\": [")?;
    for (index, shape) in model.shapes().iter().enumerate() {
        let (kind, lengths) = match shape {
            Shape::Curve(_) => ("curve", None),
            Shape::Patch(patch) => {
                ("patch", Some(vec![patch.degrees()[1] + 1; patch.degrees()[0] + 1]))
            }
            Shape::Triangle(triangle) => {
                ("triangle", Some((1..=triangle.degree() + 1).rev().collect()))
            }
        };
        write!(out, "{}\n  {{\"kind\": \"{kind}\"", if index == 0 { "" } else { "," })?;
        if let Some(name) = model.name(index) {
            write!(out, ", \"name\": {}", string(name))?;
        }
        out.write_all(b", \"points\": ")?;
        let point =
            |out: &mut W, point: &DVec3| list(out, &point.to_array(), |out, &x| out.number(x));
        rows(out, shape.points(), lengths.as_deref(), point)?;
        if let Some(weights) = shape.weights() {
            out.write_all(b", \"weights\": ")?;
            rows(out, weights, lengths.as_deref(), |out, &weight| out.number(weight))?;
        }
        out.write_all(b"}")?;
    }
    out.write_all(b"\n]}\n")
}

/// JSON lets DEL and the C1 controls stand as they are, but a terminal would act on them.
fn string(text: &str) -> String {
    let escape =
        |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    serde_json::Value::from(text).to_string().chars().map(escape).collect()
}

fn rows<W: Write, T>(
    out: &mut W,
    mut items: &[T],
    lengths: Option<&[usize]>,
    item: impl Fn(&mut W, &T) -> io::Result<()>,
) -> io::Result<()> {
    let Some(lengths) = lengths else { return list(out, items, item) };
    for (index, &length) in lengths.iter().enumerate() {
        out.write_all(if index == 0 { b"[\n    " } else { b",\n    " })?;
        list(out, &items[..length], &item)?;
        items = &items[length..];
    }
    out.write_all(b"]")
}

fn list<W: Write, T>(
    out: &mut W,
    items: &[T],
    item: impl Fn(&mut W, &T) -> io::Result<()>,
) -> io::Result<()> {
    for (index, value) in items.iter().enumerate() {
        out.write_all(if index == 0 { b"[" } else { b", " })?;
        item(out, value)?;
    }
    out.write_all(b"]")
}

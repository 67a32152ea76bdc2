use super::arc::Arc;
use crate::formats::model::is_rational;
use crate::formats::text::Text;
use crate::formats::{Warning, WriteError};
use crate::{Model, Shape};
use glam::{DVec2, DVec3};
use std::io::{self, Write};

/// The longer side of the picture, in pixels.
const PIXELS: f64 = 800.0;

/// One path command: its letter and numbers, and the points it runs between.
struct Command {
    letter: char,
    numbers: Vec<f64>,
    ends: [DVec2; 2],
}

/// The model's axes that become the picture's right and up.
#[derive(Clone, Copy, PartialEq)]
struct Plane([usize; 2]);

impl Plane {
    const ALL: [Self; 3] = [Self([0, 1]), Self([0, 2]), Self([1, 2])];

    fn project(self, point: DVec3) -> DVec2 {
        DVec2::new(point[self.0[0]], 0.0 - point[self.0[1]])
    }

    fn height(self, point: DVec3) -> f64 {
        point[3 - self.0[0] - self.0[1]]
    }

    /// Whether a shape lies at this height. A direction lies in the plane if it has no height at
    /// all.
    fn holds(self, shape: &Shape, height: f64) -> bool {
        let is_direction =
            |index: usize| shape.weights().is_some_and(|weights| weights[index] == 0.0);
        let mut points = shape.points().iter().enumerate();
        points.all(|(index, &point)| {
            self.height(point) == if is_direction(index) { 0.0 } else { height }
        })
    }
}

pub fn write(model: &Model, out: &mut impl Write) -> Result<Vec<Warning>, WriteError> {
    let shapes = model.shapes();
    let first = shapes[0].points()[0];
    let holds_all =
        |plane: &Plane| shapes.iter().all(|shape| plane.holds(shape, plane.height(first)));
    let plane = Plane::ALL.into_iter().find(holds_all).unwrap_or(Plane::ALL[0]);
    let commands = shapes.iter().enumerate().map(|(index, shape)| {
        command(shape, plane, plane.height(first)).map_err(|reason| WriteError::Inexact {
            format: "SVG",
            shape: index,
            reason: format!("{reason}; write JSON or OBJ"),
        })
    });
    let commands = commands.collect::<Result<Vec<_>, _>>()?;
    header(out, model, plane)?;
    let mut start = 0;
    for end in 1..=shapes.len() {
        if end == shapes.len()
            || model.name(end) != model.name(start)
            || commands[end].ends[0] != commands[end - 1].ends[1]
        {
            path(out, model.name(start), &commands[start..end])?;
            start = end;
        }
    }
    writeln!(out, "</g>\n</svg>")?;

    let is_moved = plane != Plane::ALL[0] || first.z != 0.0;
    let arcs = commands.iter().filter(|command| command.letter == 'A').count();
    let notes = [
        ("curves moved from their plane to z = 0", if is_moved { shapes.len() } else { 0 }),
        ("rational curves written as elliptic arcs, the same points without the weights", arcs),
    ];
    Ok(notes
        .into_iter()
        .filter(|note| note.1 > 0)
        .map(|(what, count)| Warning::Converted { what, count })
        .collect())
}

fn command(shape: &Shape, plane: Plane, height: f64) -> Result<Command, String> {
    let Shape::Curve(curve) = shape else {
        return Err("it is a surface, and SVG has only planar curves".into());
    };
    if !plane.holds(shape, height) {
        return Err("the curves are not in one plane at right angles to x, y or z".into());
    }
    let points: Vec<DVec2> = curve.points().iter().map(|&point| plane.project(point)).collect();
    let ends = [points[0], points[points.len() - 1]];
    // Weights on a line change only the speed along it.
    if is_rational(shape) && curve.degree() > 1 {
        let reason = "it is rational, and SVG's only rational curves are arcs of ellipses";
        let Arc { radii, degrees, is_rising, to, .. } = Arc::of(curve, &points).ok_or(reason)?;
        let numbers = vec![radii.x, radii.y, degrees, 0.0, f64::from(is_rising), to.x, to.y];
        return Ok(Command { letter: 'A', numbers, ends });
    }
    let (letter, controls) = match curve.degree() {
        0 | 1 => ('L', &ends[1..]),
        2 => ('Q', &points[1..]),
        3 => ('C', &points[1..]),
        degree => return Err(format!("it has degree {degree}, and SVG's highest is 3")),
    };
    Ok(Command { letter, numbers: controls.iter().flat_map(DVec2::to_array).collect(), ends })
}

fn header(out: &mut impl Write, model: &Model, plane: Plane) -> io::Result<()> {
    let corners = model.bounds().map_or([DVec3::ZERO; 2], |bounds| [bounds.min, bounds.max]);
    let [a, b] = corners.map(|corner| plane.project(corner));
    let extent =
        Some((b - a).abs().max_element()).filter(|extent| extent.is_normal()).unwrap_or(1.0);
    let (min, size) = (a.min(b) - extent / 20.0, (b - a).abs() + extent / 10.0);
    let pixels = (size / size.max_element() * PIXELS).round();
    write!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox=""#,
        pixels.x, pixels.y
    )?;
    out.numbers(&[min.x, min.y, size.x, size.y], " ")?;
    write!(
        out,
        "\">\n<g fill=\"none\" stroke=\"black\" stroke-linecap=\"round\" \
         stroke-linejoin=\"round\" stroke-width=\""
    )?;
    out.short_number((2.0 * extent / PIXELS) as f32)?;
    writeln!(out, "\">")
}

fn path(out: &mut impl Write, name: Option<&str>, commands: &[Command]) -> io::Result<()> {
    out.write_all(b"<path d=\"M")?;
    out.numbers(&commands[0].ends[0].to_array(), " ")?;
    for Command { letter, numbers, .. } in commands {
        write!(out, " {letter}")?;
        // An arc's flags must be a bare 0 or 1.
        if let ('A', &[rx, ry, degrees, large, rising, x, y]) = (letter, &numbers[..]) {
            out.numbers(&[rx, ry, degrees], " ")?;
            write!(out, " {large} {rising} ")?;
            out.numbers(&[x, y], " ")?;
        } else {
            out.numbers(numbers, " ")?;
        }
    }
    match name {
        Some(name) => writeln!(out, "\"><title>{}</title></path>", escaped(name)),
        None => writeln!(out, "\"/>"),
    }
}

/// XML cannot hold most control characters at all, even as references.
fn escaped(name: &str) -> String {
    let escape = |c| match c {
        '<' | '>' | '&' | '\t' | '\n' | '\r' | '\u{7f}'..='\u{9f}' => {
            format!("&#{};", u32::from(c))
        }
        ..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.into(),
        _ => String::from(c),
    };
    name.chars().map(escape).collect()
}

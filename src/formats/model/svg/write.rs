use super::arc::Arc;
use super::command::{Command, DRAWN_WITHIN, Form, commands};
use crate::formats::model::is_rational;
use crate::formats::text::Text;
use crate::formats::{Warning, WriteError};
use crate::{Model, Shape};
use glam::{DVec2, DVec3};
use std::io::{self, Write};

/// The longer side of the picture, in pixels.
const PIXELS: f64 = 800.0;
/// Chromium draws a view box of these sizes, and none of 1e-6 or 1e12.
const DRAWN_EXTENTS: std::ops::RangeInclusive<f64> = 1e-5..=1e9;

/// One curve in the picture.
struct Stroke {
    form: Form,
    commands: Vec<Command>,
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
        let mut points = shape.points().iter().enumerate();
        points.all(|(index, &point)| {
            self.height(point) == if is_direction(shape, index) { 0.0 } else { height }
        })
    }
}

/// How the model is put on the page.
struct Page {
    plane: Plane,
    height: f64,
    /// The model's point that is at zero.
    origin: DVec3,
    /// Opposite corners of the model's box, measured from there.
    corners: [DVec2; 2],
    extent: f64,
}

impl Page {
    fn new(model: &Model) -> Self {
        let (shapes, first) = (model.shapes(), model.shapes()[0].points()[0]);
        let holds_all =
            |plane: &Plane| shapes.iter().all(|shape| plane.holds(shape, plane.height(first)));
        let plane = Plane::ALL.into_iter().find(holds_all).unwrap_or(Plane::ALL[0]);
        let [min, max] = model.bounds().map_or([DVec3::ZERO; 2], |bounds| [bounds.min, bounds.max]);
        let extent =
            Some((max - min).max_element()).filter(|extent| extent.is_normal()).unwrap_or(1.0);
        // A round number is easy to add back, and one this near is subtracted with no rounding.
        let round = 10_f64.powi(extent.log10().ceil() as i32).max(1.0);
        let mut origin = DVec3::ZERO;
        for axis in plane.0 {
            if min[axis].abs() * f64::from(f32::EPSILON) > DRAWN_WITHIN * extent {
                let rounded = (min[axis] / round).round() * round;
                origin[axis] =
                    if (rounded - min[axis]).abs() <= 10.0 * extent { rounded } else { min[axis] };
            }
        }
        let corners = [min, max].map(|corner| plane.project(corner - origin));
        Self { plane, height: plane.height(first), origin, corners, extent }
    }

    fn stroke(&self, shape: &Shape) -> Result<Stroke, String> {
        if !matches!(shape, Shape::Curve(_)) {
            return Err("it is a surface, and SVG has only planar curves".into());
        }
        if !self.plane.holds(shape, self.height) {
            return Err("the curves are not in one plane at right angles to x, y or z".into());
        }
        let place = |(index, &point): (usize, &DVec3)| {
            self.plane.project(if is_direction(shape, index) { point } else { point - self.origin })
        };
        let points = Vec::from_iter(shape.points().iter().enumerate().map(place));
        let (form, commands) = commands(&points, shape.weights(), self.extent)?;
        Ok(Stroke { form, commands, ends: [points[0], points[points.len() - 1]] })
    }
}

fn is_direction(shape: &Shape, index: usize) -> bool {
    shape.weights().is_some_and(|weights| weights[index] == 0.0)
}

pub fn write(model: &Model, out: &mut impl Write) -> Result<Vec<Warning>, WriteError> {
    let (shapes, page) = (model.shapes(), Page::new(model));
    let strokes = shapes.iter().enumerate().map(|(index, shape)| {
        page.stroke(shape).map_err(|reason| WriteError::Inexact {
            format: "SVG",
            shape: index,
            reason: format!("{reason}; write JSON or OBJ"),
        })
    });
    let strokes = strokes.collect::<Result<Vec<_>, _>>()?;
    header(out, &page)?;
    let mut start = 0;
    for end in 1..=shapes.len() {
        if end == shapes.len()
            || model.name(end) != model.name(start)
            || strokes[end].ends[0] != strokes[end - 1].ends[1]
        {
            path(out, model.name(start), &strokes[start..end])?;
            start = end;
        }
    }
    writeln!(out, "</g>\n</svg>")?;

    let is_laid_flat = page.plane != Plane::ALL[0] || page.height != 0.0;
    let count = |form| strokes.iter().filter(|stroke| stroke.form == form).count();
    let lost_weights = |(shape, stroke): &(&Shape, &Stroke)| {
        stroke.form == Form::Polynomial && is_rational(shape) && shape.points().len() > 2
    };
    let notes = [
        ("curves moved from their plane to z = 0", if is_laid_flat { shapes.len() } else { 0 }),
        (
            "rational curves written as elliptic arcs, the same points without the weights",
            count(Form::Arcs),
        ),
        (
            "rational curves written as polynomial ones, the same points without the weights",
            shapes.iter().zip(&strokes).filter(lost_weights).count(),
        ),
        (
            "arcs too flat or thin for renderers, written as cubics within 1e-9 of the picture's size",
            count(Form::Cubics),
        ),
        (
            "curves kept at a scale so small or large that browsers may draw nothing",
            if DRAWN_EXTENTS.contains(&page.extent) { 0 } else { shapes.len() },
        ),
    ];
    let notes = notes.into_iter().filter(|note| note.1 > 0);
    let moved = (page.origin != DVec3::ZERO).then_some(Warning::Moved { origin: page.origin });
    Ok(notes.map(|(what, count)| Warning::Converted { what, count }).chain(moved).collect())
}

fn header(out: &mut impl Write, &Page { corners: [a, b], extent, .. }: &Page) -> io::Result<()> {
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

fn path(out: &mut impl Write, name: Option<&str>, strokes: &[Stroke]) -> io::Result<()> {
    out.write_all(b"<path d=\"M")?;
    out.numbers(&strokes[0].ends[0].to_array(), " ")?;
    for command in strokes.iter().flat_map(|stroke| &stroke.commands) {
        match command {
            Command::Polynomial(controls) => {
                out.write_all([b" L", b" Q", b" C"][controls.len() - 1])?;
                out.numbers(&Vec::from_iter(controls.iter().flat_map(DVec2::to_array)), " ")?;
            }
            Command::Arc(Arc { radii, degrees, is_large, is_rising, to, .. }) => {
                out.write_all(b" A")?;
                out.numbers(&[radii.x, radii.y, *degrees], " ")?;
                write!(out, " {} {} ", u8::from(*is_large), u8::from(*is_rising))?;
                out.numbers(&to.to_array(), " ")?;
            }
        }
    }
    match name {
        Some(name) => writeln!(out, "\"><title>{}</title></path>", escaped(name)),
        None => writeln!(out, "\"/>"),
    }
}

/// XML cannot hold most control characters at all, even as references. A space that is not one
/// between words would be collapsed.
fn escaped(name: &str) -> String {
    let is_loose = name.split(' ').any(str::is_empty);
    let escape = |c| match c {
        ' ' if is_loose => "&#32;".into(),
        '<' | '>' | '&' | '\t' | '\n' | '\r' | '\u{7f}'..='\u{9f}' => {
            format!("&#{};", u32::from(c))
        }
        ..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.into(),
        _ => String::from(c),
    };
    name.chars().map(escape).collect()
}

//! The exact outline of a path or a basic shape, from its attributes.

use super::path::{Pen, Segment};
use crate::formats::{Cause, limits, text};
use glam::DVec2;
use svgtypes::{Length, LengthUnit, NumberListParser};
use usvg::roxmltree::Node;

/// `None` for other elements, and for a shape with lengths in units, which only usvg can resolve.
pub fn outline(element: Node) -> Result<Option<Vec<Segment>>, Cause> {
    let mut pen = Pen::default();
    let pair = |x, y| Some(DVec2::new(plain(element, x)?, plain(element, y)?));
    let drawn = match element.tag_name().name() {
        "path" => {
            let data = element.attribute("d").filter(|&data| data != "none").unwrap_or_default();
            pen.follow(data, limits::SHAPES.most).map_err(|error| invalid("d", data, error))?;
            Some(())
        }
        tag @ ("polyline" | "polygon") => Some(polyline(&mut pen, element, tag == "polygon")?),
        "line" => pair("x1", "y1").zip(pair("x2", "y2")).map(|(from, to)| {
            pen.move_to(from);
            pen.draw(&[to]);
        }),
        tag @ ("circle" | "ellipse") => {
            let radii = if tag == "circle" { pair("r", "r") } else { radii(element) };
            pair("cx", "cy")
                .zip(radii)
                .map(|(centre, radii)| rounded_box(&mut pen, centre - radii, centre + radii, radii))
        }
        "rect" => pair("x", "y").zip(pair("width", "height")).zip(radii(element)).map(
            |((corner, size), radii)| {
                rounded_box(&mut pen, corner, corner + size, radii.min(size / 2.0));
            },
        ),
        _ => None,
    };
    Ok(drawn.map(|()| pen.segments))
}

pub fn invalid(name: &str, value: &str, reason: impl std::fmt::Display) -> Cause {
    Cause::syntax(format_args!("invalid `{name}` attribute {}: {reason}", text::quoted(value)))
}

/// A length in user units, which is 0 if it is not given.
fn plain(element: Node, name: &str) -> Option<f64> {
    let length: Length = element.attribute(name).unwrap_or("0").trim().parse().ok()?;
    matches!(length.unit, LengthUnit::None | LengthUnit::Px).then_some(length.number)
}

/// Each of `rx` and `ry` stands in for the other.
fn radii(element: Node) -> Option<DVec2> {
    let radius =
        |name, other| plain(element, if element.has_attribute(name) { name } else { other });
    Some(DVec2::new(radius("rx", "ry")?, radius("ry", "rx")?))
}

fn polyline(pen: &mut Pen, element: Node, is_closed: bool) -> Result<(), Cause> {
    let list = element.attribute("points").unwrap_or_default().trim();
    let numbers = NumberListParser::from(list).collect::<Result<Vec<_>, _>>();
    let numbers = numbers.map_err(|error| invalid("points", list, error))?;
    let (points, []) = numbers.as_chunks() else {
        return Err(invalid("points", list, "an odd count of numbers"));
    };
    limits::SHAPES.check(points.len())?;
    if let [first, rest @ ..] = points {
        pen.move_to(DVec2::from(*first));
        rest.iter().for_each(|&point| pen.draw(&[point.into()]));
    }
    if is_closed {
        pen.close();
    }
    Ok(())
}

/// A rectangle with its corners rounded by `radii`, which is an ellipse if they are half its size.
fn rounded_box(pen: &mut Pen, min: DVec2, max: DVec2, radii: DVec2) {
    if !min.cmplt(max).all() {
        return;
    }
    let radii = if radii.min_element() > 0.0 { radii } else { DVec2::ZERO };
    // Where the straight sides start and end. Sides that only rounding has left are dropped.
    let (low, high) = (min + radii, max - radii);
    let has_sides = (high - low).cmpgt(4.0 * f64::EPSILON * min.abs().max(max.abs()));
    let (low, high) = (
        DVec2::select(has_sides, low, min.midpoint(max)),
        DVec2::select(has_sides, high, min.midpoint(max)),
    );
    pen.move_to(DVec2::new(low.x, min.y));
    for corner in [
        [[high.x, min.y], [max.x, min.y], [max.x, low.y]],
        [[max.x, high.y], [max.x, max.y], [high.x, max.y]],
        [[low.x, max.y], [min.x, max.y], [min.x, high.y]],
        [[min.x, low.y], [min.x, min.y], [low.x, min.y]],
    ] {
        let [from, corner, to] = corner.map(DVec2::from);
        pen.reach(from);
        if radii != DVec2::ZERO {
            pen.round(corner, to);
        }
    }
}

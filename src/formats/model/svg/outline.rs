//! The exact outline of a path or a basic shape, from its settings.

use super::instance::Instance;
use super::path::{Pen, Segment};
use super::property::Property::*;
use super::setting::Value;
use super::xml::tag;
use glam::DVec2;
use std::borrow::Cow;

pub fn outline(shape: Instance<'_>) -> Cow<'_, [Segment]> {
    let given = |property| match shape.get(property) {
        Some(Value::Outline(segments)) => &segments[..],
        _ => &[],
    };
    // Each of `rx` and `ry` stands in for the other.
    let radii = || shape.pair_or(Rx, Ry, shape.pair(Ry, Rx));
    let mut pen = Pen::default();
    match tag(shape.element.node) {
        "path" => return given(Data).into(),
        "polyline" => return given(Points).into(),
        "polygon" => {
            given(Points).iter().take(1).for_each(|first| pen.move_to(first.points()[0]));
            given(Points).iter().for_each(|side| pen.draw(&side.points()[1..]));
            pen.close();
        }
        "line" => {
            pen.move_to(shape.pair(X1, Y1));
            pen.draw(&[shape.pair(X2, Y2)]);
        }
        "rect" => {
            let (corner, size) = (shape.pair(X, Y), shape.pair(Width, Height));
            rounded_box(&mut pen, corner, corner + size, radii().min(size / 2.0));
        }
        round => {
            let radii = if round == "circle" { shape.pair(R, R) } else { radii() };
            let centre = shape.pair(Cx, Cy);
            rounded_box(&mut pen, centre - radii, centre + radii, radii);
        }
    }
    pen.segments.into()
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

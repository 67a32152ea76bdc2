//! Arcs of circles (100) and of other conics (104), with the parameters that the standard gives them.

use super::curve::Piece;
use super::record::Record;
use crate::brep::path::Path;
use crate::brep::spline::SplineCurve;
use crate::brep::stretch::Stretch;
use crate::brep::sweep::unit_arcs;
use crate::formats::fault::Reading;
use crate::formats::limits;
use glam::{DVec2, DVec3, DVec4};
use std::f64::consts::TAU;

/// Angles this close are one: files are often written in single precision.
const ROUNDING: f64 = 1e-6;

/// Counter-clockwise between two points of the unit circle. Equal ends mean a full turn.
fn arc(centre: DVec3, axes: [DVec2; 2], ends: [DVec2; 2]) -> Piece {
    let [from, to] = ends.map(|end| (end.to_angle() + ROUNDING).rem_euclid(TAU) - ROUNDING);
    let sweep = Some((to - from).rem_euclid(TAU)).filter(|&sweep| sweep > ROUNDING).unwrap_or(TAU);
    let path = Path::Ellipse { centre, axes: axes.map(|axis| axis.extend(0.0)) };
    Piece {
        stretch: Stretch { path, range: [from, from + sweep], reversed: false },
        is_angular: true,
        start: from,
    }
}

pub(super) fn circle(record: &Record) -> Reading<Piece> {
    let [z, x, y, x1, y1, x2, y2] = record.fields().numbers()?;
    let (centre, ends) =
        (DVec3::new(x, y, z), [DVec2::new(x1 - x, y1 - y), DVec2::new(x2 - x, y2 - y)]);
    Ok(match ends[0].length() {
        0.0 => Stretch::segment([centre; 2]).into(),
        radius => arc(centre, DVec2::AXES.map(|axis| axis * radius), ends),
    })
}

/// A x² + B x y + C y² + D x + E y + F = 0, turned until B is 0.
pub(super) fn conic(record: &Record) -> Reading<Piece> {
    let [a, b, c, d, e, f, z, x1, y1, x2, y2] = record.fields().numbers()?;
    let x = DVec2::from_angle(if b == 0.0 { 0.0 } else { (b / (a - c)).atan() / 2.0 });
    let axes = [x, x.perp()];
    let local = |vector: DVec2| DVec2::from(axes.map(|axis| axis.dot(vector)));
    let squares = DVec2::from(axes.map(|DVec2 { x, y }| a * x * x + b * x * y + c * y * y));
    let (linear, ends) =
        (local(DVec2::new(d, e)), [DVec2::new(x1, y1), DVec2::new(x2, y2)].map(local));
    let place = |point: DVec2| x.rotate(point).extend(z);
    let sizes = squares.abs();
    let piece = if record.entity.form() == 3 || sizes.min_element() <= 1e-14 * sizes.max_element() {
        parabola(sizes.max_position(), [squares, linear], f, ends, &place)
    } else {
        let centre = -linear / (2.0 * squares);
        // The squares of the half-axes. A hyperbola has a negative one.
        let squares = ((squares * centre * centre).element_sum() - f) / squares;
        let radii = squares.abs().map(f64::sqrt);
        let (axes, ends) =
            ([0, 1].map(|k| axes[k] * radii[k]), ends.map(|end| (end - centre) / radii));
        match squares.to_array().map(|square| square > 0.0) {
            [true, true] => Some(arc(place(centre), axes, ends)),
            [false, false] => None,
            _ => hyperbola(squares.max_position(), place(centre), axes, ends),
        }
    };
    let is_sound = |piece: &Piece| {
        let is_near = |point: &DVec3| limits::check_coordinate(point.length()).is_ok();
        piece.stretch.range[0] < piece.stretch.range[1]
            && piece.stretch.samples().iter().all(is_near)
    };
    piece.filter(is_sound).ok_or_else(|| record.entity.unusable("is no arc of a conic"))
}

/// Its parameter is the coordinate `along` which it is a function, or the negative of that.
fn parabola(
    along: usize,
    [squares, linear]: [DVec2; 2],
    constant: f64,
    ends: [DVec2; 2],
    place: &dyn Fn(DVec2) -> DVec3,
) -> Option<Piece> {
    let [from, to] = ends.map(|end| end[along]);
    let blossom = |[s, t]: [f64; 2]| {
        let across = -(squares[along] * s * t + linear[along] * s.midpoint(t) + constant)
            / linear[1 - along];
        place(s.midpoint(t) * DVec2::AXES[along] + across * DVec2::AXES[1 - along]).extend(1.0)
    };
    let range = if from < to { [from, to] } else { [-from, -to] };
    let spline = SplineCurve::bezier([[from, from], [from, to], [to, to]].map(blossom).into());
    (from != to).then(|| Stretch::spline(spline.over(range)).into())
}

/// (sec t, tan t) is the circle (cos t, sin t, 1) with its first and last coordinate exchanged.
fn hyperbola(main: usize, centre: DVec3, axes: [DVec2; 2], ends: [DVec2; 2]) -> Option<Piece> {
    let angles = ends.map(|end| end[1 - main].atan());
    let sign = (angles[1] - angles[0]).signum();
    let (outward, across) = (axes[main] * ends[0][main].signum(), axes[1 - main] * sign);
    let range = Some(angles.map(|angle| angle * sign)).filter(|[from, to]| from < to)?;
    let (breaks, controls) = unit_arcs(range);
    let point = |(on, weight): (DVec2, f64)| -> DVec4 {
        (centre * on.x + (outward + on.y * across).extend(0.0)).extend(on.x) * weight
    };
    let spline =
        SplineCurve { degree: 2, breaks, points: controls.into_iter().map(point).collect() };
    Some(Piece { is_angular: true, ..Stretch::spline(spline).into() })
}

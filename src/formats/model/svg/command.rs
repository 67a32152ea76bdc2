//! A curve as path commands that a renderer, which works in `f32`, draws where it is.

use super::arc::{Arc, Conic};
use glam::DVec2;

/// The share of the picture's extent by which a renderer's rounding may move a point: about a
/// tenth of a pixel.
pub const DRAWN_WITHIN: f64 = 1e-4;
/// The share of it by which cubics may leave an arc that they stand in for.
const CUBICS_WITHIN: f64 = 1e-9;

pub enum Command {
    /// The control points after the first.
    Polynomial(Vec<DVec2>),
    Arc(Arc),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// The same points, and the same parameter unless the curve is rational.
    Polynomial,
    Arcs,
    Cubics,
}

/// `points` are the control points in the picture, and `extent` is its longer side.
pub fn commands(
    points: &[DVec2],
    weights: Option<&[f64]>,
    extent: f64,
) -> Result<(Form, Vec<Command>), String> {
    let Some(weights) = weights.filter(|weights| !only_change_speed(weights)) else {
        return match points.len() - 1 {
            degree @ 4.. => Err(format!("it has degree {degree}, and SVG's highest is 3")),
            degree => {
                Ok((Form::Polynomial, vec![Command::Polynomial(points[degree.min(1)..].into())]))
            }
        };
    };
    let not_an_arc = "it is rational, and SVG's only rational curves are arcs of ellipses";
    let conic = Conic::new(points, weights).filter(|conic| conic.cosine < 1.0).ok_or(not_an_arc)?;
    // Near a half turn, the centre depends on the square root of any rounding.
    let pieces = if conic.cosine < 0.5 { conic.halves().to_vec() } else { vec![conic] };
    let drawable = |&piece| Arc::of(piece).filter(|arc| is_drawable(arc, extent)).map(Command::Arc);
    if let Some(arcs) = pieces.iter().map(drawable).collect() {
        return Ok((Form::Arcs, arcs));
    }
    let mut cubics = Vec::new();
    pieces.into_iter().for_each(|piece| add_cubics(piece, CUBICS_WITHIN * extent, &mut cubics));
    Ok((Form::Cubics, cubics))
}

/// Weights c rⁱ give the polynomial curve of the same points, at the parameter rt / (1 - t + rt).
fn only_change_speed(weights: &[f64]) -> bool {
    let is_even = |three: &[f64]| {
        (three[0] / three[1] * (three[2] / three[1]) - 1.0).abs() <= 16.0 * f64::EPSILON
    };
    weights.windows(3).all(is_even)
}

/// A renderer measures an arc from its centre, which is the greater radius away. It finds that from
/// the ends on the unit circle, so their rounding grows by up to the ratio of the radii, times the
/// share of a half turn that the arc covers.
fn is_drawable(&Arc { from, to, radii, degrees, .. }: &Arc, extent: f64) -> bool {
    let chord = DVec2::from_angle(-degrees.to_radians()).rotate(to - from);
    let sine = (chord / radii).length() / 2.0;
    let reach = from.abs().max(to.abs()).max_element();
    let rounding = f64::from(f32::EPSILON) * (4.0 * radii.x + reach * sine * (radii.x / radii.y));
    rounding <= DRAWN_WITHIN * extent
}

/// The cubic with a conic's ends, end tangents and middle has its inner control points at the share
/// 4w / 3(1 + w) of the way to the conic's. On the unit circle, with w = cos θ, it strays by at most
/// (2/27) sin⁶(θ/2) / cos²(θ/2) = (1 - w)³ / 54(1 + w), and the greater radius scales that.
fn add_cubics(conic: Conic, tolerance: f64, cubics: &mut Vec<Command>) {
    let Conic { from, to, cosine, .. } = conic;
    let radius = Arc::of(conic).map_or(0.0, |arc| arc.radii.x);
    if radius * (1.0 - cosine).powi(3) / (54.0 * (1.0 + cosine)) > tolerance && radius.is_finite() {
        return conic.halves().into_iter().for_each(|half| add_cubics(half, tolerance, cubics));
    }
    let inner = |end: DVec2| end + (conic.towards_middle(end) - end) * (4.0 / 3.0);
    cubics.push(Command::Polynomial(vec![inner(from), inner(to), to]));
}

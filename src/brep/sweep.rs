//! Surfaces of extrusion and of revolution, as exact splines.

use super::spline::{SplineCurve, SplineSurface};
use super::stretch::Stretch;
use super::surface::Placement;
use crate::bernstein::tensor::Tensor;
use crate::geometry::square_net::project;
use glam::{DVec2, DVec3};
use std::f64::consts::FRAC_PI_2;

/// A surface reaches past the samples of its face's boundary by this part of their range.
const MARGIN: f64 = 0.1;

/// The unit circle over a rising range of angles, as quadratic spans of a quarter turn at most:
/// their breaks, and three points with weights for each.
pub(crate) fn unit_arcs([start, end]: [f64; 2]) -> (Vec<f64>, Vec<(DVec2, f64)>) {
    let count = ((end - start) / FRAC_PI_2 - 1e-9).ceil().clamp(1.0, 4.0) as usize;
    let breaks: Vec<f64> =
        (0..=count).map(|k| start + (end - start) * k as f64 / count as f64).collect();
    let arc = |&[from, to]: &[f64; 2]| {
        let weight = ((to - from) / 2.0).cos();
        [(from, 1.0), (from.midpoint(to), weight), (to, 1.0)]
            .map(|(angle, weight)| (DVec2::from_angle(angle) / weight, weight))
    };
    let controls = breaks.array_windows().flat_map(arc).collect();
    (breaks, controls)
}

/// profile(u) + v along.
pub(crate) fn extruded(profile: &SplineCurve, along: DVec3, range: [f64; 2]) -> SplineSurface {
    let moved = |i: usize, j: usize| {
        profile.points[i] + (range[j] * profile.points[i].w * along).extend(0.0)
    };
    let all = Tensor::from_fn([profile.points.len(), 2], moved);
    SplineSurface::from_grid([profile.degree, 1], [profile.breaks.clone(), range.into()], &all)
}

/// (1 - v) first(u) + v second(u), for polynomial curves with the same degree and breaks.
pub(crate) fn ruled(rails: &[SplineCurve; 2]) -> SplineSurface {
    let all = Tensor::from_fn([rails[0].points.len(), 2], |i, j| rails[j].points[i]);
    SplineSurface::from_grid([rails[0].degree, 1], [rails[0].breaks.clone(), vec![0.0, 1.0]], &all)
}

fn widened(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    let [low, high] =
        values.fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)]);
    (low < high).then_some([low - MARGIN * (high - low), high + MARGIN * (high - low)])
}

/// How far a profile must move along a unit vector to cover `points`.
pub(crate) fn reach(profile: &SplineCurve, along: DVec3, points: &[DVec3]) -> Option<[f64; 2]> {
    let heights = profile.points.iter().map(|control| project(control).dot(along));
    let [low, high] = heights
        .fold([f64::MAX, f64::MIN], |[low, high], height| [low.min(height), high.max(height)]);
    widened(points.iter().flat_map(|point| [point.dot(along) - high, point.dot(along) - low]))
}

/// u turns about the axis's z, and v follows the profile.
pub(crate) fn revolved(profile: &SplineCurve, axis: &Placement, angles: [f64; 2]) -> SplineSurface {
    let (breaks, turns) = unit_arcs(angles);
    let turned = |i: usize, j: usize| {
        let (local, (turn, weight)) = (axis.local(project(&profile.points[j])), turns[i]);
        let round = turn.rotate(local.truncate());
        (axis.origin + round.x * axis.x + round.y * axis.y + local.z * axis.z).extend(1.0)
            * (weight * profile.points[j].w)
    };
    let all = Tensor::from_fn([turns.len(), profile.points.len()], turned);
    SplineSurface::from_grid([2, profile.degree], [breaks, profile.breaks.clone()], &all)
}

/// The piece of a line that passes `points` as it turns. It stops at the axis.
pub(crate) fn line_to_revolve(
    axis: &Placement,
    [origin, direction]: [DVec3; 2],
    points: &[DVec3],
) -> Option<Stretch> {
    let direction = direction.try_normalize()?;
    let (start, step) = (axis.local(origin), axis.local(axis.origin + direction));
    let (flat_start, flat_step) = (start.truncate(), step.truncate());
    let nearest = -flat_start.dot(flat_step) / flat_step.length_squared();
    let clearance = (flat_start + nearest * flat_step).length();
    let parameter = |&point: &DVec3| match axis.local(point) {
        local if step.z.abs() > 1e-6 => (local.z - start.z) / step.z,
        local => {
            nearest + (local.truncate().length_squared() - clearance * clearance).max(0.0).sqrt()
        }
    };
    let parameters: Vec<f64> = points.iter().map(parameter).collect();
    // A face with one rim runs in to the axis.
    let is_rim = parameters
        .iter()
        .all(|t| (t - parameters[0]).abs() <= 1e-4 * (parameters[0] - nearest).abs());
    let [mut low, mut high] = widened(parameters.iter().copied().chain(is_rim.then_some(nearest)))?;
    if clearance <= 1e-6 * (high - low) || step.z.abs() <= 1e-6 {
        if low.midpoint(high) > nearest { low = low.max(nearest) } else { high = high.min(nearest) }
    }
    Some(Stretch::segment([low, high].map(|t| origin + t * direction)))
}

/// If an ellipse is a circle in a plane through the axis: the radii of the torus that it sweeps,
/// and whether it runs against that torus's v.
pub(crate) fn torus_radii(
    axis: &Placement,
    centre: DVec3,
    [x, y]: [DVec3; 2],
) -> Option<([f64; 2], bool)> {
    let (minor, normal) = (x.length(), x.cross(y).try_normalize()?);
    let outward = (centre - axis.origin).reject_from_normalized(axis.z);
    let is_torus = (y.length() - minor).abs().max(outward.dot(normal).abs()) <= 1e-8 * minor
        && normal.dot(axis.z).abs() <= 1e-8;
    let major = if outward.length() <= 1e-8 * minor { 0.0 } else { outward.length() };
    is_torus.then_some(([major, minor], outward.cross(axis.z).dot(normal) < 0.0))
}

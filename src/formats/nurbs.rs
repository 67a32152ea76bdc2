//! What the readers ask of a B-spline, whichever format it comes in. An error is a reason, which
//! follows the name of the entity.

use super::limits::Limit;
use crate::geometry::Knots;
use glam::{DVec3, DVec4};

/// Ranges and knots are often printed to six digits, and not always to the same six. An end of the
/// range within this fraction of the domain from a knot means that knot, and not a sliver beside
/// it.
const ROUNDING: f64 = 2e-6;

pub(super) fn check_degree(degree: usize, count: usize, limit: Limit) -> Result<(), String> {
    if degree == 0 || degree > limit.most || degree >= count {
        return Err(format!("has degree {degree} and {count} control points"));
    }
    Ok(())
}

/// The heaviest weight becomes 1.
pub(super) fn homogeneous(
    points: Vec<DVec3>,
    weights: Option<Vec<f64>>,
) -> Result<Vec<DVec4>, &'static str> {
    let Some(weights) = weights else {
        return Ok(points.into_iter().map(|point| point.extend(1.0)).collect());
    };
    let heaviest = weights.iter().copied().fold(0.0, f64::max);
    if weights.len() != points.len() || !weights.iter().all(|&weight| weight > 1e-12 * heaviest) {
        return Err("needs one positive weight for each control point");
    }
    Ok(points
        .into_iter()
        .zip(weights)
        .map(|(point, weight)| point.extend(1.0) * (weight / heaviest))
        .collect())
}

/// The end of a range, or the knot that it stands for.
pub(super) fn snapped(end: f64, knots: impl Iterator<Item = f64>, [first, last]: [f64; 2]) -> f64 {
    let nearest = knots.min_by(|a, b| (a - end).abs().total_cmp(&(b - end).abs()));
    nearest.filter(|knot| (knot - end).abs() <= ROUNDING * (last - first)).unwrap_or(end)
}

/// The spline over as much of a range as it has, or all of it if that is nothing.
pub(super) fn part_of(knots: Knots, range: [f64; 2]) -> Knots {
    let domain @ [first, last] = knots.range();
    let part = range.map(|end| snapped(end, knots.spans().flatten(), domain).clamp(first, last));
    if part == domain { knots } else { knots.clone().restricted(part).unwrap_or(knots) }
}

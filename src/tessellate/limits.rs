//! What every mesher refuses, because `f32` or 32-bit indices cannot hold it.

use super::bound::square_net;
use super::{Error, MAX_CURVE_DEGREE, MAX_SURFACE_DEGREE};
use crate::Shape;
use std::ops::RangeInclusive;

/// Sizes at which positions, and their differences, are normal `f32` numbers.
pub(super) const SIZES: RangeInclusive<f64> = 1e-28..=1e30;
/// Beyond this a shape crowds into parameters that `f32` cannot tell apart.
pub(super) const MAX_WEIGHT_RATIO: f64 = 1e12;
/// Indices must be countable in 32 bits, and so then are vertices.
pub(super) const MOST_PRIMITIVES: u64 = u32::MAX as u64 / 4;

pub(super) fn check(index: usize, shape: &Shape) -> Result<(), Error> {
    let [n, m] = square_net::degrees(shape);
    let limit = if m == 0 { MAX_CURVE_DEGREE } else { MAX_SURFACE_DEGREE };
    if n.max(m) > limit {
        return Err(Error::Degree { shape: index, degree: n.max(m), limit });
    }
    let Some(weights) = shape.weights() else { return Ok(()) };
    let lightest = shape.corners().iter().map(|&index| weights[index]).fold(f64::MAX, f64::min);
    let ratio = weights.iter().copied().fold(0.0, f64::max) / lightest;
    if ratio > MAX_WEIGHT_RATIO { Err(Error::Weights { shape: index, ratio }) } else { Ok(()) }
}

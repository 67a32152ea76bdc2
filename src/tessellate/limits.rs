//! What every mesher refuses, because `f32` or 32-bit indices cannot hold it.

use super::{Error, MAX_CURVE_DEGREE, MAX_SURFACE_DEGREE};
use crate::geometry::{Bounds, square_net};
use crate::{Model, Shape};
use glam::DVec3;
use std::ops::RangeInclusive;

/// The automatic tolerance, as a part of the model's size.
pub(super) const AUTO_FRACTION: f64 = 1e-4;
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

/// Returns the model's size.
pub(super) fn check_model(model: &Model) -> Result<f64, Error> {
    model.shapes().iter().enumerate().try_for_each(|(index, shape)| check(index, shape))?;
    check_size(model.size())
}

pub(super) fn check_size(size: f64) -> Result<f64, Error> {
    if size == 0.0 || SIZES.contains(&size) { Ok(size) } else { Err(Error::Size { size }) }
}

pub(super) fn check_weld_distance(distance: Option<f64>) -> Result<(), Error> {
    let bad = distance.filter(|distance| !distance.is_finite() || *distance < 0.0);
    bad.map_or(Ok(()), |distance| Err(Error::WeldDistance { distance }))
}

/// The point that a model's vertices are relative to.
pub(super) fn origin_of(model: &Model, size: f64) -> DVec3 {
    let Bounds { min, max } = Bounds::of_corners(model.shapes());
    origin_near(min + 0.5 * (max - min), size)
}

/// Zero for something near zero. Otherwise its middle, rounded to `f32` where that stays near it,
/// since a renderer's or a file's translation is often no wider.
pub(super) fn origin_near(middle: DVec3, size: f64) -> DVec3 {
    if middle.length() <= size {
        return DVec3::ZERO;
    }
    middle.map(|exact| {
        let rounded = f64::from(exact as f32);
        if (rounded - exact).abs() <= size { rounded } else { exact }
    })
}

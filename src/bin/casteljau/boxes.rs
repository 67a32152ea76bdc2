//! Axis-aligned boxes.

use casteljau::geometry::Bounds;
use casteljau::glam::{BVec3, DVec3};

/// With no points, the box is the point zero.
pub fn around(points: impl IntoIterator<Item = DVec3>) -> Bounds {
    let mut points = points.into_iter();
    let first = points.next().unwrap_or_default();
    grown(Bounds { min: first, max: first }, points)
}

pub fn grown(bounds: Bounds, points: impl IntoIterator<Item = DVec3>) -> Bounds {
    let grow = |Bounds { min, max }, point| Bounds { min: min.min(point), max: max.max(point) };
    points.into_iter().fold(bounds, grow)
}

pub fn corners(Bounds { min, max }: Bounds) -> [DVec3; 8] {
    std::array::from_fn(|bits| {
        DVec3::select(BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), max, min)
    })
}

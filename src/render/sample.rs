//! Samples of a shape of any kind.

use casteljau::Shape;
use casteljau::geometry::{Curvature, Partials};
use casteljau::glam::DVec3;

/// The point of any shape at (u, v) or at t = u.
pub fn point(shape: &Shape, [u, v]: [f64; 2]) -> DVec3 {
    match shape {
        Shape::Curve(curve) => curve.point(u),
        Shape::Patch(patch) => patch.point(u, v),
        Shape::Triangle(triangle) => triangle.point(u, v),
    }
}

/// The derivatives and the normal of a surface that has one.
pub fn tangent_frame(shape: &Shape, [u, v]: [f64; 2]) -> Option<(Partials, DVec3)> {
    match shape {
        Shape::Curve(_) => None,
        Shape::Patch(patch) => Some((patch.partials(u, v), patch.normal(u, v)?)),
        Shape::Triangle(triangle) => Some((triangle.partials(u, v), triangle.normal(u, v)?)),
    }
}

pub fn curvature(shape: &Shape, [u, v]: [f64; 2]) -> Option<Curvature> {
    match shape {
        Shape::Curve(_) => None,
        Shape::Patch(patch) => patch.curvature(u, v),
        Shape::Triangle(triangle) => triangle.curvature(u, v),
    }
}

/// The parameters in a shape's domain that have both coordinates among `values`.
pub fn lattice(shape: &Shape, values: &[f64]) -> Vec<[f64; 2]> {
    let square = values.iter().flat_map(|&u| values.iter().map(move |&v| [u, v]));
    match shape {
        Shape::Curve(_) => values.iter().map(|&t| [t, 0.0]).collect(),
        Shape::Patch(_) => square.collect(),
        Shape::Triangle(_) => square.filter(|[u, v]| u + v <= 1.0 + f64::EPSILON).collect(),
    }
}

/// 0, 1, and the values that cut the way between them into `steps` equal parts.
pub fn evenly(steps: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=steps).map(move |step| step as f64 / steps as f64)
}

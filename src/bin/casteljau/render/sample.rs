//! Parameters at which to sample a shape of any kind.

use casteljau::Shape;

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

//! Evaluation in `f64` straight from the definition, sharing no code with the library.

use casteljau::Shape;
use casteljau::glam::{DVec2, DVec3, DVec4, Vec4Swizzles};

fn basis(degree: usize, t: f64) -> Vec<f64> {
    let mut binomial = 1.0;
    let value = |i: usize| {
        let value = binomial * t.powi(i as i32) * (1.0 - t).powi((degree - i) as i32);
        binomial *= (degree - i) as f64 / (i + 1) as f64;
        value
    };
    (0..=degree).map(value).collect()
}

fn factors(shape: &Shape, DVec2 { x: u, y: v }: DVec2) -> Vec<f64> {
    match shape {
        Shape::Curve(curve) => basis(curve.degree(), u),
        Shape::Patch(patch) => {
            let across = basis(patch.degrees()[1], v);
            basis(patch.degrees()[0], u)
                .into_iter()
                .flat_map(|a| across.iter().map(move |b| a * b))
                .collect()
        }
        Shape::Triangle(triangle) => {
            let (n, t) = (triangle.degree(), if v < 1.0 { u / (1.0 - v) } else { 0.0 });
            let row = |(r, a): (usize, f64)| basis(n - r, t).into_iter().map(move |b| a * b);
            basis(n, v).into_iter().enumerate().flat_map(row).collect()
        }
    }
}

/// The point at a parameter, relative to `origin`.
pub fn point(shape: &Shape, uv: DVec2, origin: DVec3) -> DVec3 {
    let control = |index: usize| match shape.weights().map_or(1.0, |weights| weights[index]) {
        0.0 => shape.points()[index].extend(0.0),
        weight => (shape.points()[index] - origin).extend(1.0) * weight,
    };
    let sum: DVec4 =
        factors(shape, uv).into_iter().enumerate().map(|(i, factor)| factor * control(i)).sum();
    sum.xyz() / sum.w
}

/// The denominator at a parameter.
#[cfg(feature = "gpu")]
pub fn weight(shape: &Shape, uv: DVec2) -> f64 {
    let sum = |weights: &[f64]| factors(shape, uv).iter().zip(weights).map(|(a, b)| a * b).sum();
    shape.weights().map_or(1.0, sum)
}

/// The derivatives in u and v, by central differences.
pub fn derivatives(shape: &Shape, uv: DVec2) -> [DVec3; 2] {
    let (step, origin) = (1e-7, shape.points()[0]);
    [DVec2::X, DVec2::Y].map(|axis| {
        (point(shape, uv + step * axis, origin) - point(shape, uv - step * axis, origin))
            / (2.0 * step)
    })
}

/// The nearest parameter in a shape's domain.
pub fn clamp(shape: &Shape, uv: DVec2) -> DVec2 {
    let uv = uv.clamp(DVec2::ZERO, DVec2::ONE);
    if matches!(shape, Shape::Triangle(_)) { uv / (uv.x + uv.y).max(1.0) } else { uv }
}

/// The least value that a pattern search from `uv` finds, stopping once it is below `enough`.
pub fn minimise(shape: &Shape, mut uv: DVec2, enough: f64, cost: impl Fn(DVec2) -> f64) -> f64 {
    let (mut best, mut step) = (cost(uv), 0.1);
    while best > enough && step > 1e-9 {
        let around =
            (0..8).map(|turn| DVec2::from_angle(f64::from(turn) * std::f64::consts::FRAC_PI_4));
        let trials = around.map(|way| clamp(shape, uv + step * way)).map(|uv| (cost(uv), uv));
        match trials.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|trial| trial.0 < best * 0.9999) {
            Some(better) => (best, uv) = better,
            None => step /= 2.0,
        }
    }
    best
}

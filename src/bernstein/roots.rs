//! Real roots by subdivision. A polynomial has no more roots inside an interval than its
//! coefficients there have changes of sign.

use super::{Interpolate, univariate};

/// A coefficient and how far from the truth rounding may have put it. The bound is subdivided
/// with the coefficient, so it is small wherever the polynomial is small without cancellation.
#[derive(Clone, Copy)]
pub(crate) struct Rounded {
    pub(crate) value: f64,
    pub(crate) noise: f64,
}

impl Interpolate for Rounded {
    fn interpolate(self, other: Self, t: f64) -> Self {
        Self {
            value: self.value.interpolate(other.value, t),
            noise: self.noise.interpolate(other.noise, t),
        }
    }
}

impl Rounded {
    /// A coefficient that only the search itself will round.
    pub(crate) fn exact(value: f64, degree: usize) -> Self {
        Self { value, noise: value.abs() * f64::EPSILON * (degree + 4) as f64 }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.value.abs() <= self.noise
    }
}

/// The distinct roots in [0, 1], rising. There are none if every coefficient is zero.
pub(crate) fn find(values: &[Rounded]) -> Vec<f64> {
    if values.iter().all(Rounded::is_zero) || values.iter().any(|c| !c.value.is_finite()) {
        return Vec::new();
    }
    let mut found = Vec::new();
    search(values, [0.0, 1.0], &mut found);
    // Rounding spreads a multiple root over a stretch, which is reported once.
    let is_one_root = |a: &f64, b: &f64| {
        let between = univariate::evaluate(values, a.midpoint(*b));
        b - a <= 4.0 * f64::EPSILON || between.value.abs() <= 4.0 * between.noise
    };
    let middle = |stretch: &[f64]| match (stretch[0], stretch[stretch.len() - 1]) {
        (0.0, _) => 0.0,
        (_, 1.0) => 1.0,
        (first, last) => first.midpoint(last),
    };
    found.chunk_by(is_one_root).map(middle).collect()
}

fn search(values: &[Rounded], [start, end]: [f64; 2], found: &mut Vec<f64>) {
    let leading = values.iter().take_while(|value| value.is_zero()).count();
    let trailing = values.iter().rev().take_while(|value| value.is_zero()).count();
    if leading > 0 {
        found.push(start);
    }
    let inner = values.get(leading..values.len() - trailing).unwrap_or_default();
    if inner.iter().any(|c| c.is_zero() || (c.value > 0.0) != (inner[0].value > 0.0)) {
        let middle = start.midpoint(end);
        if end - start <= f64::EPSILON {
            found.push(middle);
        } else {
            let [before, after] = univariate::split(values, 0.5);
            search(&before, [start, middle], found);
            search(&after, [middle, end], found);
        }
    }
    if trailing > 0 {
        found.push(end);
    }
}

//! Truncated power series in the distance s from a point, for taking limits as s → 0.

use crate::bernstein::Coefficient;
use glam::DVec3;

/// A term this small beside the products it was summed from is taken to have cancelled.
const CANCELLED: f64 = 1e-11;

/// A coefficient, with a bound on how far rounding has moved it.
#[derive(Clone, Copy, Default)]
pub(super) struct Term<T> {
    pub(super) value: T,
    pub(super) noise: f64,
}

pub(super) trait Magnitude: Coefficient {
    fn magnitude(self) -> f64;
}

impl Magnitude for f64 {
    fn magnitude(self) -> f64 {
        self.abs()
    }
}

impl Magnitude for DVec3 {
    fn magnitude(self) -> f64 {
        self.length()
    }
}

pub(super) struct Series<T>(pub(super) Vec<Term<T>>);

impl<T: Magnitude> Series<T> {
    /// The Cauchy product under any bilinear `multiply`.
    pub(super) fn product<U: Magnitude, V: Magnitude>(
        &self,
        other: &Series<U>,
        multiply: impl Fn(T, U) -> V,
    ) -> Series<V> {
        let term = |power: usize| {
            let pairs = self.0.iter().zip(other.0[..=power].iter().rev());
            pairs.fold(Term::default(), |sum: Term<V>, (a, b)| {
                let (a_size, b_size) = (a.value.magnitude(), b.value.magnitude());
                let noise = a.noise * b_size + a_size * b.noise + CANCELLED * a_size * b_size;
                Term { value: sum.value + multiply(a.value, b.value), noise: sum.noise + noise }
            })
        };
        Series((0..self.0.len().min(other.0.len())).map(term).collect())
    }

    /// self + factor other.
    pub(super) fn plus(mut self, factor: f64, other: &Self) -> Self {
        for (sum, term) in self.0.iter_mut().zip(&other.0) {
            sum.value = sum.value + term.value * factor;
            sum.noise += term.noise * factor.abs();
        }
        self
    }

    /// The lowest power that stands out from the noise, and its coefficient.
    pub(super) fn leading(&self) -> Option<(usize, T)> {
        let power = self.0.iter().position(|term| term.value.magnitude() > term.noise)?;
        Some((power, self.0[power].value))
    }

    /// The limit of self / s^power, if it is finite and the series is long enough to tell.
    pub(super) fn limit_over(&self, power: usize) -> Option<T> {
        match self.leading() {
            Some((lowest, _)) if lowest < power => None,
            _ => Some(self.0.get(power)?.value),
        }
    }
}

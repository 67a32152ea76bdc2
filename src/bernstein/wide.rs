//! Numbers of about 32 digits, as the sum of two of 16 (Dekker, "A floating-point technique for
//! extending the available precision", 1971). They need only what a [`Coefficient`] can do, and
//! are one themselves, so every algorithm here runs on them.

use super::Coefficient;
use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Default)]
pub(crate) struct Wide<T> {
    /// The value, rounded.
    pub(crate) high: T,
    low: T,
}

impl<T: Coefficient> From<T> for Wide<T> {
    fn from(high: T) -> Self {
        Self { high, low: T::default() }
    }
}

impl<T: Coefficient> Wide<T> {
    /// a + b with no rounding.
    fn sum(a: T, b: T) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// Applies a linear map that does not round, such as taking a component.
    pub(crate) fn map<U>(self, exact: impl Fn(T) -> U) -> Wide<U> {
        Wide { high: exact(self.high), low: exact(self.low) }
    }

    pub(crate) fn times(self, factor: Wide<f64>) -> Self {
        self * factor.high + (self.high * factor.low).into()
    }

    /// The quotient, rounded once.
    pub(crate) fn over(self, divisor: f64) -> T {
        let estimate = self.high * divisor.recip();
        estimate + (self - Self::from(estimate) * divisor).high * divisor.recip()
    }
}

/// The first 26 bits and the rest, whose products with other such halves are exact.
fn halves<T: Coefficient>(value: T) -> [T; 2] {
    const SHIFT: f64 = (1 << 27) as f64;
    // Scaled down first, so that no finite value overflows.
    let small = value * (0.5 / SHIFT);
    let spread = small * (SHIFT + 1.0);
    let first = (spread - (spread - small)) * (2.0 * SHIFT);
    [first, value - first]
}

impl<T: Coefficient> Add for Wide<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let Self { high, low } = Self::sum(self.high, other.high);
        Self::sum(high, low + (self.low + other.low))
    }
}

impl<T: Coefficient> Sub for Wide<T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(other.map(|part| T::default() - part))
    }
}

impl<T: Coefficient> Mul<f64> for Wide<T> {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        let (high, [a, b], [c, d]) = (self.high * factor, halves(self.high), halves(factor));
        Self::sum(high, (a * c - high) + a * d + b * c + b * d + self.low * factor)
    }
}

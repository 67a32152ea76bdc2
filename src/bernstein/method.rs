use super::univariate::{self, combine};
use super::{Coefficient, basis};

/// A way to evaluate a polynomial, a curve or a surface. They agree but for rounding.
///
/// ```
/// use casteljau::bernstein::{Method, Polynomial};
///
/// let polynomial = Polynomial::new([0.0, 4.0, 2.0]);
/// assert_eq!(polynomial.value_by(Method::Matrix, 0.5), polynomial.value(0.5));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Repeated interpolation.
    DeCasteljau,
    /// The sum Σ B(i, n)(t) cᵢ. For a patch it is the double sum, B(u) P B(v)ᵀ.
    Basis,
    /// (1 t t² ...) M c, with the power matrix M. It loses a digit for every two degrees.
    Matrix,
}

impl Method {
    pub(crate) fn evaluate<T: Coefficient>(self, values: &[T], t: f64) -> T {
        match self {
            Self::DeCasteljau => univariate::evaluate(values, t),
            Self::Basis => combine(values, &basis::values(values.len() - 1, t)),
            Self::Matrix => to_power(values).rev().fold(T::default(), |sum, term| sum * t + term),
        }
    }
}

pub(super) fn to_power<T: Coefficient>(values: &[T]) -> impl DoubleEndedIterator<Item = T> {
    (0..values.len()).map(|k| combine(values, &basis::to_power_row(values.len() - 1, k)))
}

/// Why a basis or a polynomial could not be built.
///
/// ```
/// use casteljau::bernstein::{Basis, Error};
///
/// assert!(matches!(Basis::new(1_000_000), Err(Error::Degree { .. })));
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The degree is above [`Basis::MAX_DEGREE`](super::Basis::MAX_DEGREE).
    #[error("degree {degree} is above the limit of {}", super::Basis::MAX_DEGREE)]
    #[non_exhaustive]
    Degree {
        /// The degree asked for.
        degree: usize,
    },
    /// The interval is empty, backwards or not finite.
    #[error("the interval from {start} to {end} must be finite and must rise")]
    #[non_exhaustive]
    Interval {
        /// Where it starts.
        start: f64,
        /// Where it ends.
        end: f64,
    },
}

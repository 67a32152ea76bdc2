//! The Bernstein basis, and polynomials in it.
//!
//! B(i, n)(t) = C(n, i) tⁱ (1 - t)ⁿ⁻ⁱ. Each algorithm is written once, for any [`Coefficient`];
//! curves and surfaces run the same code on their control points.

pub(crate) mod basis;
mod coefficient;
mod error;
mod interval;
mod method;
mod polynomial;
pub(crate) mod roots;
pub(crate) mod tensor;
pub(crate) mod triangular;
pub(crate) mod univariate;
pub(crate) mod wide;

pub use basis::Basis;
pub use coefficient::Coefficient;
pub(crate) use coefficient::Interpolate;
pub use error::Error;
pub use method::Method;
pub use polynomial::Polynomial;

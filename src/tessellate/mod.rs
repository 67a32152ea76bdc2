//! Turns a model into a watertight mesh.
//!
//! A [`Plan`] matches the model's edges, chooses a rate (a number of segments) for every side of
//! every shape, and lays out the vertices and indices. The CPU and the GPU carry out the same plan.

mod block;
mod cpu;
mod error;
mod flatness;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
mod options;
mod packed;
mod pieces;
mod plan;
mod rates;
mod ruled;
mod slot;
mod tensor;

pub use error::{Error, Limit};
pub use options::{Detail, Options};
pub use plan::Plan;

/// The highest degree of a curve that can be tessellated.
pub const MAX_CURVE_DEGREE: usize = 256;
/// The highest degree of a surface, in either direction, that can be tessellated.
pub const MAX_SURFACE_DEGREE: usize = 64;

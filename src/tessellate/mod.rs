//! Turns a model into a watertight mesh.
//!
//! A [`Plan`] matches the model's edges, chooses a rate (a number of segments) for every side of
//! every shape, and lays out the vertices and indices. The CPU and the GPU carry out the same plan.
//!
//! A [`LeanMesh`] takes longer, on the CPU, and has several times fewer triangles. It also meshes
//! trimmed faces, which [`Untrimmed`] turns into shapes for a plan.

mod bound;
mod decimal;
mod error;
pub(crate) mod grid;
mod lean;
mod limits;
mod options;

pub use error::{Error, Limit};
pub use grid::Plan;
pub use lean::{BodyMesh, BodyModel, FailedFace, LeanMesh, LeanOptions, Untrimmed};
pub use options::{Detail, Options};

/// The highest degree of a curve that can be tessellated.
pub const MAX_CURVE_DEGREE: usize = 256;
/// The highest degree of a surface, in either direction, that can be tessellated.
pub const MAX_SURFACE_DEGREE: usize = 64;

//! Bézier curves and surfaces, tessellated on the GPU or the CPU.

pub mod bernstein;
#[cfg(feature = "formats")]
pub mod formats;
pub mod gallery;
pub mod geometry;
mod mesh;
pub mod tessellate;

pub use geometry::{Curve, Model, Patch, Shape, Triangle};
pub use glam;
pub use mesh::{Mesh, Parameter, Part, Vertex};
pub use tessellate::{Detail, Plan};
#[cfg(feature = "gpu")]
pub use wgpu;

//! Bézier curves and surfaces, tessellated on the GPU or the CPU.

pub mod bernstein;
#[cfg(feature = "formats")]
pub mod formats;
pub mod gallery;
pub mod geometry;
mod mesh;
pub mod tessellate;

/// Tessellation in compute shaders, on your device and into your command encoder.
///
/// An [`AdaptiveMesh`](gpu::AdaptiveMesh) follows a camera to within a pixel tolerance. A
/// [`FixedMesh`](gpu::FixedMesh) carries out a [`Plan`]. Both need a
/// [`Tessellator`](gpu::Tessellator), and end in [`MeshBuffers`](gpu::MeshBuffers) to draw from.
#[cfg(feature = "gpu")]
pub mod gpu {
    pub use crate::tessellate::gpu::*;
}

pub use geometry::{Curve, Model, Patch, Shape, Triangle};
pub use glam;
pub use mesh::{Mesh, Parameter, Part, Vertex};
pub use tessellate::{Detail, Plan};
#[cfg(feature = "gpu")]
pub use wgpu;

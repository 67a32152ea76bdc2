//! Bézier curves, surfaces and CAD faces to watertight meshes within a guaranteed error, on the GPU or the CPU.
//!
//! A [`Model`] holds shapes: [`Curve`]s, tensor-product [`Patch`]es and [`Triangle`]s. A [`Plan`]
//! lays out its mesh at some [`Detail`], and makes a [`Mesh`] on the CPU.
//!
//! ```
//! use casteljau::{Detail, Model, Patch, Plan};
//!
//! let model = Model::from_iter(Patch::sphere(1.0)?);
//! let mesh = Plan::new(&model, Detail::Tolerance(0.001))?.into_welded_mesh()?;
//! assert_eq!(mesh.vertices().len(), mesh.triangles().len() / 2 + 2); // closed, by Euler's formula
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`LeanMesh`] has far fewer triangles for the same error, sews rough models, and also meshes the
//! trimmed faces of a [`Brep`], such as a STEP or IGES file gives. [`Untrimmed`] turns those into
//! models, for a plan or the GPU.
//!
//! | feature | adds |
//! |---|---|
//! | `gpu` | the module `gpu`: meshes in wgpu buffers, and pixel-accurate detail for every frame |
//! | `formats` | the module `formats`: readers and writers for model, CAD and mesh files |
//! | `app` (default) | both, and the `casteljau` program; a library user wants it off |
//!
//! [`geometry`] and [`bernstein`] hold the algorithms, in `f64`, and [`gallery`] the classic models.

pub mod bernstein;
pub mod brep;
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
    pub use crate::tessellate::grid::gpu::*;
}

pub use brep::Brep;
pub use geometry::{Curve, Model, Patch, Shape, Triangle};
pub use glam;
pub use mesh::{Mesh, MeshError, Parameter, Part, Vertex};
pub use tessellate::{Detail, LeanMesh, LeanOptions, Plan, Untrimmed};
#[cfg(feature = "gpu")]
pub use wgpu;

// Compiles the examples in the manual.
#[cfg(all(doctest, feature = "gpu"))]
#[doc = include_str!("../README.md")]
mod readme {}

#[cfg(all(doctest, feature = "gpu"))]
#[doc = include_str!("../docs/embedding.md")]
mod embedding {}

#[cfg(doctest)]
#[doc = include_str!("../docs/toolkit.md")]
mod toolkit {}

//! Turns a model into a watertight mesh.

/// How fine a mesh is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Detail {
    /// A tolerance of 1e-4 of the model's size, or the nearest that the limits allow.
    #[default]
    Auto,
    /// This many segments along each side of a surface, and along each curve.
    Grid(u32),
    /// The mesh and the exact shapes are within this distance of each other, in model units.
    Tolerance(f64),
}

//! A module for each model format.

mod bezierview;
pub mod bpt;
pub mod bpt_stream;
pub mod geomview;
pub mod json;
mod newell;
pub mod numeric;
pub mod obj;
mod points;
pub mod svg;

/// Whether the weights change the shape. Equal weights cancel.
fn is_rational(shape: &crate::Shape) -> bool {
    shape.weights().is_some_and(|weights| weights.iter().any(|&weight| weight != weights[0]))
}

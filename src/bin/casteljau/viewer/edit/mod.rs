//! Editing: the document, its history and what the pointer picks. Needs no window and no GPU.

mod change;
mod document;
mod draft;
mod drag;
mod grip;
mod operations;
pub mod pick;
mod smooth;
mod split;
#[cfg(test)]
mod tests;

pub use document::{Damage, Document, Selection};
pub use drag::{Drag, screen_direction};
pub use operations::Starter;
pub use smooth::Smoothed;

use casteljau::Shape;

fn weight(shape: &Shape, point: usize) -> f64 {
    shape.weights().map_or(1.0, |weights| weights[point])
}

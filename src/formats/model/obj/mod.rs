//! Wavefront OBJ free-form geometry. The first index runs fastest, and points are not multiplied by
//! their weights.

mod element;
mod read;
mod statement;
mod trim;
mod write;

pub use read::read;
pub use write::write;

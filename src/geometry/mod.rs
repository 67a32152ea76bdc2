//! Curves, tensor patches, triangular patches and models, in `f64`.

mod curve;
mod error;
mod model;
mod net;
mod patch;
mod triangle;

pub use curve::Curve;
pub use error::Error;
pub use model::{Model, Shape};
pub(crate) use net::Net;
pub use patch::Patch;
pub use triangle::Triangle;

//! Curves, tensor patches, triangular patches and models, in `f64`.

mod bounds;
mod common;
mod curve;
mod differential;
mod error;
mod forms;
mod hull;
mod intersection;
mod join;
mod length;
mod model;
mod net;
mod patch;
mod series;
mod spline;
mod sweep;
mod taylor;
mod topology;
mod triangle;
mod weighted;

pub use bounds::Bounds;
pub use curve::Curve;
pub use differential::{Curvature, Partials};
pub use error::Error;
pub use hull::Hull;
pub use intersection::Intersection;
pub use join::{Continuity, Join};
pub use model::{Model, Shape};
pub(crate) use net::Net;
pub use patch::{Direction, Patch};
pub use spline::Knots;
pub(crate) use topology::corner_index;
pub use topology::{Edge, EdgeKind, Side, Topology};
pub use triangle::Triangle;
use weighted::Weighted;

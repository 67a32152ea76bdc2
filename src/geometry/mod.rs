//! Curves, tensor patches, triangular patches and models, in `f64`.
//!
//! | word | meaning |
//! |---|---|
//! | [shape](Shape) | a [`Curve`] or a surface |
//! | surface | a tensor-product [`Patch`] or a [`Triangle`] |
//! | net | a shape's control points, with their weights if it is rational |
//! | boundary | one of the curves that enclose a surface, numbered counter-clockwise |
//! | [edge](Edge) | a curve in space on which one or more boundaries lie |
//! | [side](Side) | one shape's part in an edge or a join: which boundary, running which way |
//! | [join](Join) | two sides that meet, and how smoothly |
//! | size | the diagonal of the tight [`Bounds`] |
//!
//! Constructors validate, so a shape that exists can be evaluated. Evaluation takes any parameter,
//! and extrapolates outside the domain; methods that cut a shape refuse a parameter outside it.

mod bounds;
mod common;
mod curve;
mod differential;
mod error;
mod forms;
mod hull;
mod intersection;
mod join;
pub(crate) mod lanes;
mod length;
mod model;
mod motion;
pub(crate) mod nesting;
mod net;
mod patch;
mod series;
mod spline;
pub(crate) mod square_net;
mod sweep;
mod taylor;
mod topology;
mod triangle;
mod weighted;

pub use bounds::Bounds;
pub(crate) use bounds::greater;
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
pub use topology::{Edge, EdgeKind, Side, Topology};
pub(crate) use topology::{WELD_FRACTION, Welder, corner_index};
pub use triangle::Triangle;
use weighted::Weighted;

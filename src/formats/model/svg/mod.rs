//! SVG paths and basic shapes as curves in the plane z = 0, with y negated so that the picture is
//! upright.
//!
//! `xml` parses the file, `css` finds the rules for each element, `tree` keeps what bears on
//! geometry, and `read` walks that tree and places each `outline`. Libraries made for drawing
//! would do all this in `f32`, with cubics for arcs, and pass in silence over what they cannot use.

mod arc;
mod command;
mod css;
mod instance;
mod length;
mod omissions;
mod outline;
mod path;
mod property;
mod read;
mod setting;
mod transform;
mod tree;
mod write;
mod xml;

pub use read::read;
pub use write::write;

/// What is wrong, and its offset in the file.
type Placed = (crate::formats::Cause, usize);

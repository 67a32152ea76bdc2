//! SVG paths and basic shapes as curves in the plane z = 0, with y negated so that the picture is
//! upright.

mod arc;
mod expansion;
mod outline;
mod path;
mod prepare;
mod read;
mod write;

pub use read::read;
pub use write::write;

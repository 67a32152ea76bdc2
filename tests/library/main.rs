//! The library, through its public API.

#[cfg(feature = "formats")]
mod formats;
mod geometry;
mod tessellate;

//! The library, through its public API.

#[cfg(feature = "gpu")]
#[path = "../support/backends.rs"]
mod backends;
#[cfg(feature = "formats")]
mod cad;
#[cfg(feature = "formats")]
mod formats;
mod geometry;
#[cfg(feature = "formats")]
mod iges;
#[cfg(feature = "formats")]
mod seeds;
#[cfg(feature = "formats")]
mod step;
mod tessellate;
#[cfg(feature = "formats")]
mod trims;

mod accuracy;
#[cfg(feature = "gpu")]
mod adaptive;
#[cfg(feature = "gpu")]
mod buffers;
mod devices;
mod exact;
pub mod judge;
mod lean;
mod limits;
pub mod models;
mod rough;
mod tolerance;
mod watertight;

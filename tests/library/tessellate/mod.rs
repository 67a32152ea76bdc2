mod accuracy;
#[cfg(feature = "gpu")]
mod adaptive;
#[cfg(feature = "gpu")]
mod buffers;
#[cfg(feature = "gpu")]
mod close_ups;
mod devices;
mod exact;
#[cfg(feature = "gpu")]
mod frames;
pub mod judge;
mod lean;
mod limits;
pub mod models;
mod rough;
mod tolerance;
mod watertight;

mod accuracy;
#[cfg(feature = "gpu")]
mod adaptive;
#[cfg(feature = "gpu")]
mod buffers;
mod devices;
mod exact;
mod judge;
mod limits;
mod models;
mod tolerance;
mod watertight;

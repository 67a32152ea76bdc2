//! The JSON model file, which holds every model exactly.

mod locate;
mod read;
mod record;
mod write;

pub use read::read;
pub use write::write;

const VERSION: u64 = 1;

//! How the CAD readers fail: a damaged file stops them, and a bad face costs that face only.

use super::{Cause, ReadError, limits};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Why an entity could not be read.
#[derive(Debug)]
pub(super) enum Fault {
    /// The file is damaged, and reading stops.
    Damage(ReadError),
    /// It is sound but of no use, which costs only the face or the item that needs it.
    Unusable(String),
}

pub(super) type Reading<T> = Result<T, Fault>;

impl From<ReadError> for Fault {
    fn from(error: ReadError) -> Self {
        Self::Damage(error)
    }
}

/// Keeps damage as the error, and makes the other fault a value.
pub(super) fn tolerated<T>(reading: Reading<T>) -> Result<Result<T, String>, ReadError> {
    match reading {
        Ok(value) => Ok(Ok(value)),
        Err(Fault::Unusable(reason)) => Ok(Err(reason)),
        Err(Fault::Damage(error)) => Err(error),
    }
}

/// The work that all files of a model have caused so far. Entities can share one large curve or
/// shell, so it is not limited by the files' size.
#[derive(Default)]
pub(super) struct Work {
    points: AtomicUsize,
    edge_uses: AtomicUsize,
    bytes: AtomicUsize,
}

impl Work {
    pub(super) fn of_file(text: &str) -> Self {
        Self { bytes: text.len().into(), ..Self::default() }
    }

    pub(super) fn add_file(&self, text: &str) -> Result<(), Cause> {
        add(&self.bytes, text.len(), limits::FILE_SIZE)
    }

    /// Whether memory matters more than the tenth of the time that packing splines costs.
    pub(super) fn is_large(&self) -> bool {
        self.bytes.load(Ordering::Relaxed) > 8 << 20
    }

    pub(super) fn add_points(&self, more: usize) -> Result<(), Cause> {
        add(&self.points, more, limits::CAD_POINTS)
    }

    pub(super) fn add_uses(&self, more: usize) -> Result<(), Cause> {
        add(&self.edge_uses, more, limits::EDGE_USES)
    }
}

pub(super) fn add(total: &AtomicUsize, more: usize, limit: limits::Limit) -> Result<(), Cause> {
    limit.check(total.fetch_add(more, Ordering::Relaxed).saturating_add(more)).map(drop)
}

/// The first in the file's order, whichever thread met its own first.
pub(super) fn first_error<T>(results: Vec<Result<T, ReadError>>) -> Result<Vec<T>, ReadError> {
    results.into_iter().collect()
}

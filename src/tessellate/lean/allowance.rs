//! How much a face may spend on mending, over all its attempts and rounds.
//!
//! It follows from the stops that the face had at first. Mending adds stops, so an allowance that
//! grew with them would never run out on a face that cannot be mended.

/// The stops that untangling may add: for the face, and for each of its first stops.
const STOPS: [usize; 2] = [2048, 32];
/// The cuts that one attempt may spend on folds and slivers: for the face, and for each of its first
/// nodes.
const REPAIRS: [usize; 2] = [512, 24];
/// A face that has spent the repairs of this many attempts leaves its edges as they are.
const COSTLY_ATTEMPTS: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Allowance {
    first_stops: usize,
    stops: usize,
    repairs: usize,
}

impl Allowance {
    pub(super) fn new(first_stops: usize) -> Self {
        Self {
            first_stops,
            stops: STOPS[0] + STOPS[1] * first_stops,
            repairs: COSTLY_ATTEMPTS * (REPAIRS[0] + REPAIRS[1] * first_stops),
        }
    }

    /// Returns whether there were so many left.
    pub(super) fn spend_stops(&mut self, count: usize) -> bool {
        self.stops.checked_sub(count).map(|left| self.stops = left).is_some()
    }

    /// For an attempt that starts with these counts.
    pub(super) fn repairs_for(&self, nodes: usize, stops: usize) -> usize {
        let gained = stops.saturating_sub(self.first_stops);
        REPAIRS[0] + REPAIRS[1] * nodes.saturating_sub(gained).max(nodes.min(self.first_stops))
    }

    pub(super) fn spend_repairs(&mut self, count: usize) {
        self.repairs = self.repairs.saturating_sub(count);
    }

    pub(super) fn may_cut_edges(&self) -> bool {
        self.repairs > 0
    }
}

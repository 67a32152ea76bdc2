//! Finds the detail to plan for: the one that was asked for, or the nearest within the limits.

use super::measure::{Measurement, measure};
use super::packed::Packed;
use super::place::place;
use super::slot::{MAX_CURVE_RATE, Slot};
use crate::geometry::Model;
use crate::tessellate::decimal::{bisect, decimal, decimal_index};
use crate::tessellate::limits::AUTO_FRACTION;
use crate::tessellate::{Detail, Error, Limit};
use rayon::prelude::*;

pub(super) struct Chooser<'a> {
    pub(super) model: &'a Model,
    pub(super) packed: &'a mut Packed,
    /// Each slot's slack from packing, and the gap in that.
    pub(super) slacks: &'a [[f64; 2]],
    pub(super) max_triangles: usize,
}

/// For a model of this size. `None` for a grid, and for a tolerance that is no use.
pub(super) fn tolerance_of(detail: Detail, size: f64) -> Option<f64> {
    match detail {
        Detail::Auto => Some(AUTO_FRACTION * size),
        Detail::Tolerance(tolerance) if tolerance > 0.0 && tolerance.is_finite() => Some(tolerance),
        _ => None,
    }
}

impl Chooser<'_> {
    /// Leaves the slots placed for a detail, given its tolerance and what was `measured` for that.
    /// Returns the tolerance that they keep.
    pub(super) fn choose(
        &mut self,
        detail: Detail,
        measured: Option<(f64, Vec<Measurement>)>,
    ) -> Result<Option<f64>, Error> {
        let too_fine = |limit, nearest| Error::TooFine { detail, limit, nearest };
        let (tolerance, measured) = match (detail, measured) {
            (_, Some(both)) => both,
            (Detail::Grid(rate), _) if rate > 0 => {
                return match self.try_grid(rate) {
                    Ok(()) => Ok(None),
                    Err(limit) => Err(too_fine(limit, self.nearest_grid(rate).map(Detail::Grid))),
                };
            }
            _ => return Err(Error::Detail { detail }),
        };
        let Err(limit) = self.try_tolerance(&measured, tolerance) else {
            return Ok(Some(tolerance));
        };
        match (detail, self.nearest_tolerance(measured, tolerance)) {
            (Detail::Auto, Some(nearest)) => Ok(Some(nearest)),
            (_, nearest) => Err(too_fine(limit, nearest.map(Detail::Tolerance))),
        }
    }

    fn try_grid(&mut self, rate: u32) -> Result<(), Limit> {
        place(self.packed, &vec![[rate; 2]; self.slacks.len()], true, self.max_triangles)
    }

    fn try_tolerance(&mut self, measured: &[Measurement], tolerance: f64) -> Result<(), Limit> {
        let rates = |(slot, [slack, _]): (&Slot, &[f64; 2])| {
            measured[slot.shape as usize].rates(tolerance, *slack)
        };
        let mut wanted = vec![[0; 2]; self.slacks.len()];
        let slots =
            self.packed.slots.par_iter().zip(self.slacks).zip(&mut wanted).with_min_len(4096);
        slots.try_for_each(|(slot, wanted)| rates(slot).map(|rates| *wanted = rates))?;
        place(self.packed, &wanted, false, self.max_triangles)
    }

    fn nearest_grid(&mut self, refused: u32) -> Option<u32> {
        let refused = refused.min(MAX_CURVE_RATE + 1).into();
        let nearest = bisect(refused, 0, |rate| self.try_grid(rate as u32).is_ok());
        (nearest > 0).then_some(nearest as u32)
    }

    /// Leaves the slots placed for the result. The bounds depend a little on the tolerance they
    /// were measured for, so a candidate is measured afresh, as it will be when a user asks for it.
    fn nearest_tolerance(&mut self, mut measured: Vec<Measurement>, refused: f64) -> Option<f64> {
        let hopeless = decimal_index(1e6 * self.packed.size.max(refused));
        let mut index = decimal_index(refused);
        loop {
            index = bisect(index, hopeless, |index| {
                self.try_tolerance(&measured, decimal(index)).is_ok()
            });
            if index == hopeless {
                return None;
            }
            measured = measure(self.model, decimal(index));
            if self.try_tolerance(&measured, decimal(index)).is_ok() {
                return Some(decimal(index));
            }
        }
    }
}

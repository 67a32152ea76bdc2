//! Chooses every shape's rates for a detail, makes neighbours agree, and counts the result.

use super::flatness::{Flatness, Gauge};
use super::packed::{NO_EDGE, Packed, edges_of};
use super::pieces::Pieces;
use super::ruled::{RAIL_SLACK, find_rail};
use super::slot::{Counts, MAX_CURVE_RATE, MAX_SURFACE_RATE, Slot};
use super::tensor::Tensor;
use super::{Detail, Error, Limit};
use crate::geometry::Model;

/// The automatic tolerance, as a part of the model's size.
const AUTO_FRACTION: f64 = 1e-4;
/// A control point of a piece takes about as long to bound as this many cells take to mesh.
const CELLS_PER_POINT: f64 = 3.0;
/// Limits on the control points of pieces. The least take too little time to be worth saving.
const LEAST_MODEL_POINTS: usize = 1 << 13;
const MOST_SHAPE_POINTS: usize = 1 << 18;
const MOST_MODEL_POINTS: usize = 1 << 22;
/// Indices must be countable in 32 bits, and so then are vertices.
const MOST_PRIMITIVES: u64 = u32::MAX as u64 / 4;

pub(super) struct Chooser<'a> {
    pub(super) model: &'a Model,
    pub(super) packed: &'a mut Packed,
    pub(super) max_triangles: usize,
}

/// A shape's flatness, and the part of the tolerance that rounding and welding use up.
type Bound = (Flatness, f64);

impl Chooser<'_> {
    /// Fills the blocks and places the slots. Returns the tolerance, if the detail has one.
    pub(super) fn choose(&mut self, detail: Detail) -> Result<Option<f64>, Error> {
        let too_fine = |limit, nearest| Error::TooFine { detail, limit, nearest };
        let tolerance = match detail {
            Detail::Auto => AUTO_FRACTION * self.packed.size,
            Detail::Tolerance(tolerance) if tolerance > 0.0 && tolerance.is_finite() => tolerance,
            Detail::Grid(rate) if rate > 0 => {
                if let Err(limit) = self.place_grid(rate) {
                    return Err(too_fine(limit, self.nearest_grid(rate).map(Detail::Grid)));
                }
                self.packed.fill(self.model, |_, (), _, _, _| ())?;
                return Ok(None);
            }
            _ => return Err(Error::Detail { detail }),
        };
        let bounds = self.measure(tolerance)?;
        let Err(limit) = self.place_within(&bounds, tolerance) else { return Ok(Some(tolerance)) };
        match (detail, self.nearest_tolerance(bounds, tolerance)?) {
            (Detail::Auto, Some(nearest)) => Ok(Some(nearest)),
            (_, nearest) => Err(too_fine(limit, nearest.map(Detail::Tolerance))),
        }
    }

    fn measure(&mut self, tolerance: f64) -> Result<Vec<Bound>, Error> {
        let share = |points: usize| (points / self.packed.slots.len()).min(MOST_SHAPE_POINTS);
        let points = [LEAST_MODEL_POINTS, MOST_MODEL_POINTS].map(share);
        self.packed.fill(self.model, |_, (rail, scratch): &mut (Tensor, _), _, tensor, slack| {
            let Some(axis) = find_rail(tensor, slack.reach, rail) else {
                return (measure(tensor, tolerance, points, scratch), slack.total());
            };
            (
                measure(rail, tolerance, points, scratch).along(axis),
                slack.total() + RAIL_SLACK * slack.reach,
            )
        })
    }

    fn place_grid(&mut self, rate: u32) -> Result<(), Limit> {
        self.place(&vec![[rate; 2]; self.packed.slots.len() - 1], true)
    }

    fn place_within(&mut self, bounds: &[Bound], tolerance: f64) -> Result<(), Limit> {
        if bounds.iter().any(|&(_, slack)| slack >= tolerance && slack > 0.0) {
            return Err(Limit::Precision);
        }
        // A parameter is rounded by up to 2⁻²² in the kernels, which can widen a cell by twice that.
        let round_up = |rate: f64| ((rate + rate * rate / f64::from(1 << 21)).ceil() as u32).max(1);
        let rates = |&(flatness, slack): &Bound| flatness.rates(tolerance - slack).map(round_up);
        self.place(&bounds.iter().map(rates).collect::<Vec<_>>(), false)
    }

    /// Gives each edge the finer rate of its sides, and each slot its pattern and its place.
    fn place(&mut self, wanted: &[[u32; 2]], may_taper: bool) -> Result<(), Limit> {
        let mut edge_rates = vec![1; self.packed.topology.edges().len()];
        for (slot, wanted) in self.packed.slots.iter().zip(wanted) {
            let limit = if slot.is_curve() { MAX_CURVE_RATE } else { MAX_SURFACE_RATE };
            if wanted[0].max(wanted[1]) > limit {
                return Err(Limit::Rate { shape: slot.shape as usize, limit });
            }
            for (side, edge) in edges_of(&self.packed.topology, slot).into_iter().enumerate() {
                if edge != NO_EDGE {
                    edge_rates[edge as usize] = wanted[side % 2].max(edge_rates[edge as usize]);
                }
            }
        }
        let mut needed = 0;
        for (slot, &wanted) in self.packed.slots.iter_mut().zip(wanted) {
            if slot.is_curve() {
                slot.rates[0] = wanted[0];
            } else {
                let agreed = |edge: u32| edge_rates.get(edge as usize).copied().unwrap_or(1);
                slot.set_rates(
                    wanted,
                    edges_of(&self.packed.topology, slot).map(agreed),
                    may_taper,
                );
            }
            needed += u64::from(slot.primitive_count());
        }
        let limit = (self.max_triangles as u64).min(MOST_PRIMITIVES);
        if needed > limit {
            return Err(Limit::Triangles { needed, limit });
        }
        accumulate(&mut self.packed.slots)
            .map(drop)
            .ok_or(Limit::Triangles { needed, limit: MOST_PRIMITIVES })
    }

    fn nearest_grid(&mut self, refused: u32) -> Option<u32> {
        let refused = refused.min(MAX_CURVE_RATE + 1).into();
        let nearest = bisect(refused, 0, |rate| self.place_grid(rate as u32).is_ok());
        (nearest > 0).then_some(nearest as u32)
    }

    /// Leaves the slots placed for the result. The bounds depend a little on the tolerance they
    /// were measured for, so a candidate is measured afresh, as it will be when a user asks for it.
    fn nearest_tolerance(
        &mut self,
        mut bounds: Vec<Bound>,
        refused: f64,
    ) -> Result<Option<f64>, Error> {
        let hopeless = decimal_index(1e6 * self.packed.size.max(refused));
        let mut index = decimal_index(refused);
        loop {
            index =
                bisect(index, hopeless, |index| self.place_within(&bounds, decimal(index)).is_ok());
            if index == hopeless {
                return Ok(None);
            }
            bounds = self.measure(decimal(index))?;
            if self.place_within(&bounds, decimal(index)).is_ok() {
                return Ok(Some(decimal(index)));
            }
        }
    }
}

/// Bounds a net as a whole, and again in pieces if its mesh is large enough to repay that.
fn measure(
    tensor: &Tensor,
    tolerance: f64,
    [least_points, most_points]: [usize; 2],
    (pieces, gauge): &mut (Pieces, Gauge),
) -> Flatness {
    pieces.cut(tensor.degrees, &tensor.points, 0);
    let whole = gauge.measure(pieces);
    let cells: f64 = whole.rates(tolerance).map(f64::ceil).iter().product();
    let points = ((cells / CELLS_PER_POINT) as usize).clamp(least_points, most_points);
    let halvings = (points / tensor.points.len()).max(1).ilog2();
    let levels = if tensor.degrees[1] == 0 { halvings } else { halvings / 2 }.min(5);
    if levels == 0 {
        return whole;
    }
    pieces.cut(tensor.degrees, &tensor.points, levels);
    gauge.measure(pieces)
}

/// Places every slot at its least rates, and returns the counts of vertices and indices.
#[cfg(feature = "gpu")]
pub(super) fn place_coarsest(packed: &mut Packed) -> [u32; 2] {
    for slot in &mut packed.slots[..packed.surface_count] {
        slot.set_rates([1; 2], [1; 4], false);
    }
    accumulate(&mut packed.slots).map_or([u32::MAX; 2], |total| [total.vertices, total.indices])
}

/// Sets where each slot's vertices and indices start, unless they overflow.
fn accumulate(slots: &mut [Slot]) -> Option<Counts> {
    let mut total = Counts::default();
    let (last, slots) = slots.split_last_mut()?;
    for slot in slots {
        slot.first = total;
        let corners = if slot.is_curve() { 2 } else { 3 };
        total.vertices = total.vertices.checked_add(slot.vertex_count())?;
        total.indices = total.indices.checked_add(corners * slot.primitive_count())?;
    }
    last.first = total;
    Some(total)
}

/// The value nearest to `bad` that works, or `good`, which is not tried.
fn bisect(mut bad: i64, mut good: i64, mut works: impl FnMut(i64) -> bool) -> i64 {
    while bad.abs_diff(good) > 1 {
        let middle = bad.midpoint(good);
        *if works(middle) { &mut good } else { &mut bad } = middle;
    }
    good
}

/// The numbers of two significant digits in order, with 1.0 at index 0.
fn decimal(index: i64) -> f64 {
    let text = format!("{}e{}", 10 + index.rem_euclid(90), index.div_euclid(90) - 1);
    text.parse().unwrap_or(f64::INFINITY)
}

/// The index of the last such number that is not above `value`.
fn decimal_index(value: f64) -> i64 {
    bisect(90 * 310, -90 * 330, |index| decimal(index) <= value)
}

//! Finds the rates that each shape wants for a tolerance. `measure.wgsl` is the GPU's twin.

use super::block::{middle, reach};
use crate::geometry::square_net::SquareNet;
use crate::geometry::{Model, Shape};
use crate::tessellate::Limit;
use crate::tessellate::bound::flatness::{Flatness, Gauge};
use crate::tessellate::bound::pieces::Pieces;
use crate::tessellate::bound::ruled::{RAIL_SLACK, find_rail};
use rayon::prelude::*;

/// A control point of a piece takes about as long to bound as this many cells take to mesh.
const CELLS_PER_POINT: f64 = 3.0;
/// Limits on the control points of pieces. The least take too little time to be worth saving.
const LEAST_MODEL_POINTS: usize = 1 << 13;
const MOST_SHAPE_POINTS: usize = 1 << 18;
const MOST_MODEL_POINTS: usize = 1 << 22;
/// A parameter is rounded by up to 2⁻²² in the kernels, which can widen a cell by twice that.
const CELL_ROUNDING: f64 = 1.0 / (1 << 21) as f64;

/// A shape's flatness, and the part of the tolerance that taking it for a ruled one uses up.
#[derive(Clone, Copy)]
pub(super) struct Measurement {
    flatness: Flatness,
    slack: f64,
}

/// One for each shape.
pub(super) fn measure(model: &Model, tolerance: f64) -> Vec<Measurement> {
    let share = |points: usize| (points / (model.shapes().len() + 1)).min(MOST_SHAPE_POINTS);
    let points = [LEAST_MODEL_POINTS, MOST_MODEL_POINTS].map(share);
    type Scratch = (SquareNet, SquareNet, (Pieces, Gauge));
    let one = |(square, rail, scratch): &mut Scratch, shape: &Shape| {
        square.load(shape, middle(shape));
        let reach = reach(square.degrees, &square.points);
        match find_rail(square, reach, rail) {
            None => {
                Measurement { flatness: flatness(square, tolerance, points, scratch), slack: 0.0 }
            }
            Some(axis) => Measurement {
                flatness: flatness(rail, tolerance, points, scratch).along(axis),
                slack: RAIL_SLACK * reach,
            },
        }
    };
    model.shapes().par_iter().map_init(Default::default, one).collect()
}

impl Measurement {
    /// In u and v, when rounding and welding use up `slack`.
    pub(super) fn rates(&self, tolerance: f64, slack: f64) -> Result<[u32; 2], Limit> {
        let slack = slack + self.slack;
        if slack >= tolerance && slack > 0.0 {
            return Err(Limit::Precision);
        }
        let round_up = |rate: f64| ((rate + rate * rate * CELL_ROUNDING).ceil() as u32).max(1);
        Ok(self.flatness.rates(tolerance - slack).map(round_up))
    }
}

/// Bounds a net as a whole, and again in pieces if its mesh is large enough to repay that.
fn flatness(
    square: &SquareNet,
    tolerance: f64,
    [least_points, most_points]: [usize; 2],
    (pieces, gauge): &mut (Pieces, Gauge),
) -> Flatness {
    pieces.cut(square.degrees, &square.points, 0);
    let whole = gauge.measure(pieces);
    if most_points < 2 * square.points.len() {
        return whole;
    }
    let cells: f64 = whole.rates(tolerance).map(f64::ceil).iter().product();
    let points = ((cells / CELLS_PER_POINT) as usize).clamp(least_points, most_points);
    let halvings = (points / square.points.len()).max(1).ilog2();
    // A hull's excess falls fourfold with each level. After four, only weights leave much of it.
    let most = if square.points.iter().all(|point| point.w == 1.0) { 4 } else { 5 };
    let levels = if square.degrees[1] == 0 { halvings.min(5) } else { (halvings / 2).min(most) };
    if levels == 0 {
        return whole;
    }
    pieces.cut(square.degrees, &square.points, levels);
    gauge.measure(pieces)
}

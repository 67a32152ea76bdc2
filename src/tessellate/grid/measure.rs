//! Finds the rates that each shape wants for a tolerance. `measure.wgsl` is the GPU's twin.

use super::block::Slack;
use super::slot::Slot;
use crate::geometry::Model;
use crate::geometry::square_net::SquareNet;
use crate::tessellate::Limit;
use crate::tessellate::bound::flatness::{Flatness, Gauge};
use crate::tessellate::bound::pieces::Pieces;
use crate::tessellate::bound::ruled::{RAIL_SLACK, find_rail};
use glam::DVec3;
use rayon::prelude::*;

/// A control point of a piece takes about as long to bound as this many cells take to mesh.
const CELLS_PER_POINT: f64 = 3.0;
/// Limits on the control points of pieces. The least take too little time to be worth saving.
const LEAST_MODEL_POINTS: usize = 1 << 13;
const MOST_SHAPE_POINTS: usize = 1 << 18;
const MOST_MODEL_POINTS: usize = 1 << 22;
/// A parameter is rounded by up to 2⁻²² in the kernels, which can widen a cell by twice that.
const CELL_ROUNDING: f64 = 1.0 / (1 << 21) as f64;

/// A shape's flatness, and the part of the tolerance that rounding and welding use up.
#[derive(Clone, Copy)]
pub(super) struct Measurement {
    flatness: Flatness,
    slack: f64,
}

/// Measures each slot's shape, given its anchor and slack from packing.
pub(super) fn measure(
    model: &Model,
    slots: &[Slot],
    packings: &[(DVec3, Slack)],
    tolerance: f64,
) -> Vec<Measurement> {
    let share = |points: usize| (points / slots.len()).min(MOST_SHAPE_POINTS);
    let points = [LEAST_MODEL_POINTS, MOST_MODEL_POINTS].map(share);
    type Scratch = (SquareNet, SquareNet, (Pieces, Gauge));
    let one = |(square, rail, scratch): &mut Scratch, (slot, packing): (&Slot, &(DVec3, Slack))| {
        let (anchor, slack) = *packing;
        square.load(&model.shapes()[slot.shape as usize], anchor);
        match find_rail(square, slack.reach, rail) {
            None => Measurement {
                flatness: flatness(square, tolerance, points, scratch),
                slack: slack.total(),
            },
            Some(axis) => Measurement {
                flatness: flatness(rail, tolerance, points, scratch).along(axis),
                slack: slack.total() + RAIL_SLACK * slack.reach,
            },
        }
    };
    slots.par_iter().zip(packings).map_init(Default::default, one).collect()
}

/// The rates in u and v of each slot.
pub(super) fn wanted_rates(
    measurements: &[Measurement],
    tolerance: f64,
) -> Result<Vec<[u32; 2]>, Limit> {
    let round_up = |rate: f64| ((rate + rate * rate * CELL_ROUNDING).ceil() as u32).max(1);
    let rates = |&Measurement { flatness, slack }: &Measurement| {
        if slack >= tolerance && slack > 0.0 {
            return Err(Limit::Precision);
        }
        Ok(flatness.rates(tolerance - slack).map(round_up))
    };
    measurements.iter().map(rates).collect()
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

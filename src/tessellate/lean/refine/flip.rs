//! Flips diagonals to suit the surface.
//!
//! A flip must lower Σ area × (the costs of the three sides), so flipping ends. Where the cost is a
//! quadratic form of the side, as the bend along it is, that sum is the volume between a paraboloid
//! and its interpolant, which the Delaunay triangulation in that metric makes least.

use super::Refiner;
use crate::tessellate::bound::triangle::sag;
use crate::tessellate::lean::judge::{SLIVER, WIDEST_SWEEP, is_folded};
use crate::tessellate::lean::sheet::{Link, Node, area, next, previous};

/// A node is nearly on a side if it is within this part of the side's length, in the parameters.
const CAP_HEIGHT: f64 = 5e-3;
/// Well under one, or flips would bring back sides that are too long where the normal jumps.
const MOST_TURN_COST: f64 = 0.4;

/// Why a flip is tried.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Energy,
    /// The same, across from a new node, whose own sides are new and need no second look.
    Insertion,
    Unfolding,
    /// To be rid of a side that has a node nearly on it. This one may add a fold.
    Shortening,
}

impl Refiner<'_, '_> {
    /// Cutting a side that a node nearly lies on would put a second node beside that one.
    pub(super) fn flip_past_node(&mut self, halves: [usize; 2]) -> bool {
        let sheet = &self.out.sheet;
        let is_cap = |half: usize| {
            let [from, to, apex] = sheet.corners(half).map(|node| node.sample.uv * sheet.scale);
            let (side, reach) = (to - from, apex - from);
            let [along, height] =
                [side.dot(reach), side.perp_dot(reach)].map(|x| x / side.length_squared());
            height < CAP_HEIGHT && (0.05..0.95).contains(&along)
        };
        // Other flips may undo these, so they are rationed.
        let is_flipped = halves.into_iter().any(is_cap)
            && self.shortened < self.repairs + sheet.nodes.len()
            && self.try_flip(halves[0], Aim::Shortening);
        if is_flipped {
            self.shortened += 1;
            self.suspects.clear();
        }
        is_flipped
    }

    /// Flips what the latest node has made worth flipping.
    pub(super) fn settle(&mut self) {
        while let Some(half) = self.suspects.pop() {
            self.try_flip(half as usize, Aim::Insertion);
        }
    }

    pub(super) fn settle_all(&mut self) {
        while let Some(half) = self.suspects.pop() {
            self.try_flip(half as usize, Aim::Energy);
        }
    }

    /// How much the surface bends along a side, in tolerances. The last term decides where it bends
    /// not at all.
    #[inline(always)]
    fn bend(&self, from: &Node, to: &Node) -> f32 {
        let (a, b) = (&from.sample, &to.sample);
        let (chord, sag) = (b.point - a.point, sag(a, b));
        let mut sideways = sag.truncate();
        if sag.w != 0.0 {
            sideways = (sideways - a.point.midpoint(b.point) * sag.w)
                / a.jet.point.w.midpoint(b.jet.point.w);
        }
        let rise = (from.normal.dot(chord).abs() + to.normal.dot(chord).abs()) / 8.0;
        let length = ((b.uv - a.uv) * self.out.sheet.scale).length_squared();
        let bend = (rise + self.sideways_cost * sideways.length()) * self.inverse_tolerance;
        let turn = (self.turn_cost * from.normal.distance_squared(to.normal)).min(MOST_TURN_COST);
        (bend + turn + 1e-4 * length) as f32
    }

    #[inline(always)]
    fn cost(&mut self, half: usize) -> f64 {
        if self.out.sheet.costs[half].is_nan() {
            self.find_cost(half);
        }
        self.out.sheet.costs[half].into()
    }

    fn find_cost(&mut self, half: usize) {
        let cost = self.bend(self.out.sheet.start(half), self.out.sheet.start(next(half)));
        self.out.sheet.costs[half] = cost;
        if let Link::Inner(twin) = self.out.sheet.links[half] {
            self.out.sheet.costs[twin as usize] = cost;
        }
    }

    pub(super) fn try_flip(&mut self, half: usize, aim: Aim) -> bool {
        let Link::Inner(twin) = self.out.sheet.links[half] else { return false };
        let (sheet, twin) = (&self.out.sheet, twin as usize);
        let ([a, b, c], d) = (sheet.corners(half), sheet.start(previous(twin)));
        let area = |a: &Node, b: &Node, c: &Node| area([a.sample.uv, b.sample.uv, c.sample.uv]);
        let (left, right, near, far) = (area(a, b, c), area(b, a, d), area(a, d, c), area(b, c, d));
        if near.min(far) <= 1e-9 * (near + far) {
            return false;
        }
        let cost = self.bend(c, d);
        if matches!(aim, Aim::Energy | Aim::Insertion) {
            // The four outer sides change triangles, and so their weights.
            let old = self.cost(half);
            let gain = (left + right) * (old - f64::from(cost))
                + (left - near) * (self.cost(previous(half)) - self.cost(previous(twin)))
                + (left - far) * (self.cost(next(half)) - self.cost(next(twin)));
            if gain.is_nan() || gain <= 1e-5 * (left + right) * old {
                return false;
            }
        }
        let ([a, b, c], d) = (self.out.sheet.corners(half), self.out.sheet.start(previous(twin)));
        // It must not bring back a side that the judge has had cut.
        let (diagonal, old_diagonal) = (c.sample.uv - d.sample.uv, a.sample.uv - b.sample.uv);
        let (chart, scale) = (self.locator.chart, self.out.sheet.scale);
        let (length, old_length) =
            ((diagonal * scale).length_squared(), (old_diagonal * scale).length_squared());
        if length > old_length && near.min(far) * scale.element_product() < SLIVER[0] * length
            || chart.sweep(diagonal) > chart.sweep(old_diagonal).max(0.5 * WIDEST_SWEEP)
            || self.judge.turns_too_far(c, d) && c.normal.dot(d.normal) < a.normal.dot(b.normal)
        {
            return false;
        }
        let folds = |first, second| usize::from(is_folded(first)) + usize::from(is_folded(second));
        let left_folded = folds([a, d, c], [b, c, d]) + usize::from(aim == Aim::Unfolding);
        let is_worse = match aim {
            Aim::Shortening => length >= old_length,
            _ => left_folded > 0 && left_folded > folds([a, b, c], [b, a, d]),
        };
        if is_worse {
            return false;
        }
        self.out.sheet.flip(half, twin, cost);
        self.changed(half);
        self.changed(previous(twin));
        for outer in [twin, previous(half)].into_iter().filter(|_| aim != Aim::Insertion) {
            self.changed(outer);
        }
        true
    }
}

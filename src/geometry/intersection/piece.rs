//! A part of a planar curve, and the tests that subdivision makes on it.

use crate::bernstein::{Interpolate, univariate};
use crate::geometry::Weighted;
use glam::DVec2;
use std::cell::OnceCell;

pub(super) struct Piece {
    controls: Vec<Weighted>,
    pub(super) range: [f64; 2],
    halves: OnceCell<Box<[Self; 2]>>,
}

impl Piece {
    pub(super) fn new(controls: Vec<Weighted>, range: [f64; 2]) -> Self {
        Self { controls, range, halves: OnceCell::new() }
    }

    /// Kept once made, as a piece is tested against several others.
    pub(super) fn halves(&self) -> &[Self; 2] {
        self.halves.get_or_init(|| {
            let ([start, end], [before, after]) =
                (self.range, univariate::split(&self.controls, 0.5));
            let middle = start.midpoint(end);
            Box::new([Self::new(before, [start, middle]), Self::new(after, [middle, end])])
        })
    }

    fn points(&self) -> impl Iterator<Item = DVec2> {
        self.controls.iter().map(|control| control.point.truncate())
    }

    pub(super) fn ends(&self) -> [DVec2; 2] {
        [0, self.controls.len() - 1].map(|k| self.controls[k].point.truncate())
    }

    fn axes(&self) -> [DVec2; 2] {
        let [start, end] = self.ends();
        let along = (end - start).normalize_or(DVec2::X);
        [along, along.perp()]
    }

    /// The least and greatest that the piece can measure along `axis`.
    fn shadow(&self, axis: DVec2) -> [f64; 2] {
        if self.controls.iter().any(|control| control.weight == 0.0) {
            return [f64::NEG_INFINITY, f64::INFINITY];
        }
        let widen = |[low, high]: [f64; 2], x: f64| [low.min(x), high.max(x)];
        self.points().map(|point| point.dot(axis)).fold([f64::INFINITY, f64::NEG_INFINITY], widen)
    }

    /// The length and width of the box along the chord.
    pub(super) fn extent(&self) -> DVec2 {
        self.axes().map(|axis| self.shadow(axis)).map(|[low, high]| high - low).into()
    }

    /// Whether boxes along the two chords are more than `distance` apart.
    pub(super) fn is_apart_from(&self, other: &Self, distance: f64) -> bool {
        [self.axes(), other.axes()].as_flattened().iter().any(|&axis| {
            let (own, others) = (self.shadow(axis), other.shadow(axis));
            own[0] - others[1] > distance || others[0] - own[1] > distance
        })
    }

    /// Whether the chord can stand for the piece, which then runs along it without turning back.
    pub(super) fn is_flat(&self, width: f64) -> bool {
        let (extent, [along, _]) = (self.extent(), self.axes());
        let advances = || self.points().is_sorted_by(|a, b| (*b - *a).dot(along) >= -width / 64.0);
        let is_indivisible = self.range[1] - self.range[0] <= f64::EPSILON;
        is_indivisible || extent.y <= width && (extent.x <= width || advances())
    }

    /// The share of the chord at which it is nearest to `point`.
    pub(super) fn share_nearest(&self, point: DVec2) -> f64 {
        let [start, end] = self.ends();
        let share = (point - start).dot(end - start) / start.distance_squared(end);
        if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }
    }

    pub(super) fn on_chord(&self, share: f64) -> DVec2 {
        let [start, end] = self.ends();
        start.interpolate(end, share)
    }

    /// The curve's parameter at which a flat piece has covered `share` of its chord.
    pub(super) fn parameter(&self, share: f64) -> f64 {
        let mut bracket = if share == 0.0 || share == 1.0 { [share; 2] } else { [0.0, 1.0] };
        while (bracket[1] - bracket[0]) * (self.range[1] - self.range[0]) > f64::EPSILON {
            let middle = bracket[0].midpoint(bracket[1]);
            let point = univariate::evaluate(&self.controls, middle).point.truncate();
            bracket[usize::from(self.share_nearest(point) >= share)] = middle;
        }
        self.range[0].interpolate(self.range[1], bracket[1])
    }
}

//! How smoothly shapes meet.

mod curves;
mod ribbon;
mod smooth;
mod surfaces;

use super::{Model, Side, Topology};
use glam::DVec3;
use std::fmt;

/// Angles below this many radians, and differences below this share, count as none. Coordinates
/// written with six digits stay within it.
const TOLERANCE: f64 = 1e-4;

/// How smooth a join is. A join is given the last of these that it meets, so a G2 join may or may
/// not also be C1. Directions count as equal within 1e-4 radians, and other values within 1e-4 of
/// their size.
///
/// ```
/// use casteljau::{Curve, geometry::Continuity};
///
/// // Collinear points make a join G1; C1 also needs equal derivatives.
/// let first = Curve::new([[0.0, 1.0, 0.0], [0.0, 0.0, 0.0], [1.0, 0.0, 0.0]])?;
/// let next = Curve::new([[1.0, 0.0, 0.0], [3.0, 0.0, 0.0], [3.0, -1.0, 0.0]])?;
/// assert_eq!(first.continuity(&next), Continuity::G1);
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Continuity {
    /// The shapes do not meet.
    Broken,
    /// They meet, at a corner or a crease.
    C0,
    /// They have the same tangent or tangent plane.
    G1,
    /// They are G1, with equal first derivatives across the join.
    C1,
    /// They are G1, with the same curvature.
    G2,
    /// They are G2, with equal first and second derivatives across the join.
    C2,
}

impl fmt::Display for Continuity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(["broken", "C0", "G1", "C1", "G2", "C2"][*self as usize])
    }
}

/// Where two curves share an end or two surfaces share an edge.
///
/// ```
/// use casteljau::geometry::{Continuity, Topology};
///
/// let model = casteljau::gallery::model("continuity").unwrap();
/// let joins = model.joins(&Topology::new(&model));
/// let classes: Vec<_> = joins.iter().map(|join| join.continuity).collect();
/// assert_eq!(classes, [Continuity::C0, Continuity::C1, Continuity::C2]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Join {
    /// The two shapes. A curve's boundary 0 is its start and 1 is its end.
    pub sides: [Side; 2],
    /// For surfaces, the index in [`Topology::edges`].
    pub edge: Option<usize>,
    /// How smooth it is, all along.
    pub continuity: Continuity,
    /// The largest distance between the two.
    pub gap: f64,
    /// The largest angle between their tangents or tangent planes in radians, π if one folds back.
    pub angle: f64,
}

impl Model {
    /// Every join, given this model's topology: shared edges in order, then curve ends.
    ///
    /// Edges are judged at samples, more of them the higher the degree. Where three or more
    /// surfaces meet, each is joined to the first. Where three or more curve ends meet, a curve is
    /// joined to the next in the model. Across a triangle's boundary, derivatives are taken from
    /// the boundary's middle towards the opposite corner.
    pub fn joins(&self, topology: &Topology) -> Vec<Join> {
        let mut joins = surfaces::joins(self, topology);
        joins.extend(curves::joins(self, topology.weld_distance()));
        joins
    }
}

/// What one shape does at a point of a join, walking from the first shape into the second.
struct Sample {
    point: DVec3,
    /// The first and second derivatives across the join.
    across: [DVec3; 2],
    /// A curve's unit tangent or a surface's unit normal.
    direction: Option<DVec3>,
    /// A curve's curvature vector, or a surface's mean curvature times its normal. Surfaces that
    /// share tangent planes along an edge can differ only in how they bend across it, so equal mean
    /// curvature is all that G2 asks.
    bend: Option<DVec3>,
}

/// Which conditions have held at every sample so far.
#[derive(Default)]
struct Verdict {
    gap: f64,
    angle: Option<f64>,
    unequal_derivatives: [bool; 2],
    unequal_bend: bool,
}

impl Verdict {
    fn add(&mut self, [a, b]: [Sample; 2]) {
        let differ = |a: DVec3, b: DVec3, floor: f64| {
            size(a - b) > TOLERANCE * size(a).max(size(b)).max(floor)
        };
        self.gap = self.gap.max(super::bounds::length(a.point - b.point));
        let (Some(first), Some(second)) = (a.direction, b.direction) else { return };
        let angle = first.cross(second).length().atan2(first.dot(second));
        self.angle = Some(self.angle.map_or(angle, |worst| worst.max(angle)));
        // The speed is about a shape's width, which says when a bend is as good as none.
        let speed = size(a.across[0]).max(size(b.across[0]));
        for order in 0..2 {
            self.unequal_derivatives[order] |= differ(a.across[order], b.across[order], speed);
        }
        let flat = if speed > 0.0 { 1.0 / speed } else { 0.0 };
        self.unequal_bend |= a.bend.zip(b.bend).is_none_or(|(a, b)| differ(a, b, flat));
    }

    fn continuity(&self) -> Continuity {
        match (self.unequal_derivatives, self.unequal_bend) {
            _ if self.angle.is_none_or(|angle| angle > TOLERANCE) => Continuity::C0,
            ([false, false], false) => Continuity::C2,
            (_, false) => Continuity::G2,
            ([false, _], true) => Continuity::C1,
            ([true, _], true) => Continuity::G1,
        }
    }

    fn join(&self, sides: [Side; 2], edge: Option<usize>) -> Join {
        let angle = self.angle.unwrap_or(0.0);
        Join { sides, edge, continuity: self.continuity(), gap: self.gap, angle }
    }
}

fn size(vector: DVec3) -> f64 {
    vector.abs().max_element()
}

//! Cubic nets with three sides: as values at evenly spaced nodes, or as Bézier control points.

use crate::brep::fit::cubic_through;
use crate::{Patch, Shape, Triangle};
use glam::{DVec2, DVec3};

/// The points are in the order of a [`Triangle`] or of a [`Patch`].
#[derive(Clone, Copy)]
pub(in crate::tessellate::lean) enum Net {
    Triangle([DVec3; 10]),
    /// A patch whose side u = 0 is corner 0. It suits a pole, where a triangle would have one normal.
    Fan([DVec3; 16]),
}

/// The indices along each side, from corner k to corner k + 1.
const TRIANGLE_SIDES: [[usize; 4]; 3] = [[0, 1, 2, 3], [3, 6, 8, 9], [9, 7, 4, 0]];
const FAN_SIDES: [[usize; 4]; 3] = [[0, 4, 8, 12], [12, 13, 14, 15], [15, 11, 7, 3]];
/// The order of the points that makes a net face the other way.
pub(super) const TURNED_TRIANGLE: [usize; 10] = [0, 4, 7, 9, 1, 5, 8, 2, 6, 3];
pub(super) const TURNED_FAN: [usize; 16] = [3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12];
const CENTRE: usize = 5;

/// The point of a cubic and its derivative.
fn cubic([a, b, c, d]: [DVec3; 4], t: f64) -> [DVec3; 2] {
    let [first, second, third] = [a.lerp(b, t), b.lerp(c, t), c.lerp(d, t)];
    let [from, to] = [first.lerp(second, t), second.lerp(third, t)];
    [from.lerp(to, t), 3.0 * (to - from)]
}

pub(super) fn point_of_cubic(controls: [DVec3; 4], t: f64) -> DVec3 {
    cubic(controls, t)[0]
}

pub(super) fn thirds([from, to]: [DVec3; 2]) -> [DVec3; 4] {
    [from, from.lerp(to, 1.0 / 3.0), from.lerp(to, 2.0 / 3.0), to]
}

impl Net {
    /// With inner points that are blended from the sides, so that any quadratic is reproduced.
    pub(super) fn from_sides(sides: [[DVec3; 4]; 3], is_fan: bool) -> Self {
        let mut net =
            if is_fan { Self::Fan([DVec3::ZERO; 16]) } else { Self::Triangle([DVec3::ZERO; 10]) };
        (0..3).for_each(|side| net.set_side(side, sides[side]));
        match &mut net {
            Self::Triangle(points) => {
                points[CENTRE] =
                    sides.iter().map(|side| (side[1] + side[2]) / 4.0 - side[0] / 6.0).sum();
            }
            // Coons's blend.
            Self::Fan(points) => {
                for (i, j) in [(0, 1), (0, 2), (1, 1), (1, 2), (2, 1), (2, 2)] {
                    let across = |i: usize| points[4 * i].lerp(points[4 * i + 3], j as f64 / 3.0);
                    points[4 * i + j] = across(i) + (points[12 + j] - across(3)) * i as f64 / 3.0;
                }
            }
        }
        net
    }

    pub(super) fn points(&self) -> &[DVec3] {
        match self {
            Self::Triangle(points) => points,
            Self::Fan(points) => points,
        }
    }

    fn points_mut(&mut self) -> &mut [DVec3] {
        match self {
            Self::Triangle(points) => points,
            Self::Fan(points) => points,
        }
    }

    fn indices(&self, side: usize) -> [usize; 4] {
        if let Self::Fan(_) = self { FAN_SIDES[side] } else { TRIANGLE_SIDES[side] }
    }

    pub(super) fn side(&self, side: usize) -> [DVec3; 4] {
        self.indices(side).map(|index| self.points()[index])
    }

    pub(super) fn set_side(&mut self, side: usize, points: [DVec3; 4]) {
        self.indices(side)
            .into_iter()
            .zip(points)
            .for_each(|(index, point)| self.points_mut()[index] = point);
    }

    /// `change` is also given the point's index.
    pub(super) fn map(mut self, change: impl Fn(usize, DVec3) -> DVec3) -> Self {
        self.points_mut()
            .iter_mut()
            .enumerate()
            .for_each(|(index, point)| *point = change(index, *point));
        self
    }

    /// The control points of the cubic that has these values at its nodes.
    pub(super) fn controls(mut self) -> Self {
        match &mut self {
            Self::Triangle(points) => {
                let mut centre = 4.5 * points[CENTRE];
                for side in TRIANGLE_SIDES {
                    let controls = cubic_through(side.map(|index| points[index]));
                    (points[side[1]], points[side[2]]) = (controls[1], controls[2]);
                    // At the centre, a corner weighs 1/27, a side's point 3/27 and the inner one 6/27.
                    centre -= controls[0] / 6.0 + (controls[1] + controls[2]) / 2.0;
                }
                points[CENTRE] = centre;
            }
            Self::Fan(points) => {
                for [start, step] in (0..4).map(|i| [4 * i, 1]).chain((0..4).map(|j| [j, 4])) {
                    let line = [0, 1, 2, 3].map(|k| start + k * step);
                    let controls = cubic_through(line.map(|index| points[index]));
                    line.into_iter()
                        .zip(controls)
                        .for_each(|(index, control)| points[index] = control);
                }
            }
        }
        self
    }

    /// A point of the control net's shape and its two derivatives, given the shares of corners 1 and 2.
    pub(super) fn frame(&self, DVec2 { x: u, y: v }: DVec2) -> [DVec3; 3] {
        match self {
            Self::Triangle(p) => {
                let blend = |a: DVec3, b: DVec3, c: DVec3| a + u * (b - a) + v * (c - a);
                let q = [[0, 1, 4], [1, 2, 5], [2, 3, 6], [4, 5, 7], [5, 6, 8], [7, 8, 9]]
                    .map(|[a, b, c]| blend(p[a], p[b], p[c]));
                let [a, b, c] =
                    [blend(q[0], q[1], q[3]), blend(q[1], q[2], q[4]), blend(q[3], q[4], q[5])];
                [blend(a, b, c), 3.0 * (b - a), 3.0 * (c - a)]
            }
            Self::Fan(points) => {
                let (out, round) = (u + v, if u + v > 0.0 { v / (u + v) } else { 0.5 });
                let rows: [[DVec3; 2]; 4] =
                    std::array::from_fn(|i| cubic(points.as_chunks().0[i], round));
                let [point, outward] = cubic(rows.map(|row| row[0]), out);
                [point, outward, cubic(rows.map(|row| row[1]), out)[0]]
            }
        }
    }

    /// The same control net, facing the other way.
    pub(super) fn turned(self) -> Self {
        match self {
            Self::Triangle(points) => Self::Triangle(TURNED_TRIANGLE.map(|index| points[index])),
            Self::Fan(points) => Self::Fan(TURNED_FAN.map(|index| points[index])),
        }
    }

    /// Of degree 1 if that is the same but for `rounding`.
    pub(super) fn shape(&self, rounding: f64) -> Option<Shape> {
        let Self::Triangle(points) = self else {
            return Patch::new([3, 3], self.points().iter().copied()).ok().map(Shape::from);
        };
        let corners = TRIANGLE_SIDES.map(|side| points[side[0]]);
        let is_flat = Self::flat(corners)
            .points()
            .iter()
            .zip(points)
            .all(|(a, b)| a.distance(*b) <= rounding);
        if is_flat { Triangle::new(1, corners) } else { Triangle::new(3, *points) }
            .ok()
            .map(Shape::from)
    }

    pub(super) fn flat(corners: [DVec3; 3]) -> Self {
        Self::from_sides([0, 1, 2].map(|k| thirds([corners[k], corners[(k + 1) % 3]])), false)
    }
}

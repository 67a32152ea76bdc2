//! Every kind of shape as one kind of net: homogeneous, rectangular and in `f64`.

use crate::bernstein::{triangular, univariate};
use crate::geometry::{Shape, Triangle};
use glam::{DVec3, DVec4, Vec4Swizzles};

/// A net whose point (i, j) is at `i * (degrees[1] + 1) + j`, with a greatest weight of 1.
///
/// A curve has degree 0 in v; every other degree is at least 1. A triangle becomes the patch
/// T(a, b) = S(a, b (1 - a)), whose side a = 1 collapses to the triangle's corner (1, 0).
#[derive(Default)]
pub(crate) struct SquareNet {
    pub(crate) degrees: [usize; 2],
    pub(crate) points: Vec<DVec4>,
    /// The point that the net is relative to.
    pub(crate) anchor: DVec3,
}

pub(crate) fn degrees(shape: &Shape) -> [usize; 2] {
    match shape {
        Shape::Curve(curve) => [curve.degree().max(1), 0],
        Shape::Patch(patch) => patch.degrees().map(|degree| degree.max(1)),
        Shape::Triangle(triangle) => [triangle.degree().max(1); 2],
    }
}

/// Which of the shape's boundaries a side of its square net is. A triangle's side 1 is none.
pub(crate) fn boundary_of(shape: &Shape, side: usize) -> Option<usize> {
    match shape {
        Shape::Triangle(_) => [Some(0), None, Some(1), Some(2)][side],
        _ => Some(side),
    }
}

/// Which of the shape's corners a corner of its square net is.
pub(crate) fn corner_of(shape: &Shape, corner: usize) -> usize {
    boundary_of(shape, corner).unwrap_or(1)
}

impl SquareNet {
    pub(crate) fn load(&mut self, shape: &Shape, anchor: DVec3) {
        (self.degrees, self.anchor) = (degrees(shape), anchor);
        self.points.clear();
        let point = |index| shape.net().homogeneous(index, anchor);
        let mut push_grid = |[n, m]: [usize; 2], [rows, columns]: [usize; 2]| {
            if [n, m] == [rows, columns] && shape.weights().is_none() {
                return self
                    .points
                    .extend(shape.points().iter().map(|at| (at - anchor).extend(1.0)));
            }
            for i in 0..=rows {
                self.points.extend((0..=columns).map(|j| point(i.min(n) * (m + 1) + j.min(m))));
            }
        };
        match shape {
            Shape::Curve(curve) => push_grid([curve.degree(), 0], self.degrees),
            Shape::Patch(patch) => push_grid(patch.degrees(), self.degrees),
            Shape::Triangle(triangle) if triangle.degree() == 0 => push_grid([0, 0], self.degrees),
            Shape::Triangle(triangle) => self.push_triangle(triangle, point),
        }
        if let Some(weights) = shape.weights() {
            let heaviest = weights.iter().copied().fold(0.0, f64::max);
            self.points.iter_mut().for_each(|point| *point /= heaviest);
        }
    }

    /// With u = a and v = b (1 - a), the triangle's basis function for column c and row r is
    /// B(c, n)(a) B(r, n - c)(b). So column c is a curve of degree n - c in b, elevated here to n.
    fn push_triangle(&mut self, triangle: &Triangle, point: impl Fn(usize) -> DVec4) {
        let n = triangle.degree();
        for column in 0..=n {
            let curve: Vec<_> =
                (0..=n - column).map(|row| point(triangular::index(n, row, column))).collect();
            self.points.extend(univariate::elevate_to(&curve, n));
        }
    }
}

/// Where a side's control points lie in a net: point k of the row `depth` away from the side is at
/// `start + k * along + depth * inward`. Sides run counter-clockwise from corner (0, 0).
#[derive(Clone, Copy)]
pub(crate) struct SideWalk {
    start: isize,
    along: isize,
    inward: isize,
}

impl SideWalk {
    #[inline(always)]
    pub(crate) fn new([n, m]: [usize; 2], side: usize) -> Self {
        let (n, m) = (n as isize, m as isize);
        let (start, along, inward) = match side {
            0 => (0, m + 1, 1),
            1 => (n * (m + 1), 1, -m - 1),
            2 => (n * (m + 1) + m, -m - 1, -1),
            _ => (m, -1, m + 1),
        };
        Self { start, along, inward }
    }

    #[inline(always)]
    pub(crate) fn index(self, k: usize, depth: usize) -> usize {
        (self.start + k as isize * self.along + depth as isize * self.inward) as usize
    }
}

#[inline]
pub(crate) fn project(point: &DVec4) -> DVec3 {
    point.xyz() * point.w.recip()
}

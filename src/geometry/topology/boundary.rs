//! The boundary curves of surfaces, as homogeneous control points.

use super::Side;
use crate::bernstein::{triangular, univariate};
use crate::geometry::{Model, Shape};
use glam::{DVec3, DVec4, Vec4Swizzles};

pub(crate) fn boundary_count(shape: &Shape) -> usize {
    match shape {
        Shape::Curve(_) => 0,
        Shape::Triangle(_) => 3,
        Shape::Patch(_) => 4,
    }
}

/// Where a boundary's control points lie in its shape's net.
#[derive(Clone, Copy)]
struct Walk {
    degree: usize,
    first: usize,
    step: isize,
    /// What each step is less than the one before, as a triangle's rows shorten.
    slowing: isize,
}

impl Walk {
    #[inline(always)]
    fn new(shape: &Shape, boundary: usize) -> Self {
        let (degree, first, step, slowing) = match shape {
            Shape::Curve(curve) => (curve.degree(), 0, 1, 0),
            Shape::Triangle(triangle) => {
                let n = triangle.degree();
                match boundary {
                    0 => (n, 0, 1, 0),
                    1 => (n, n, n as isize, 1),
                    _ => (n, triangular::index(n, n, 0), -2, 1),
                }
            }
            Shape::Patch(patch) => {
                let [n, m] = patch.degrees();
                match boundary {
                    0 => (n, 0, m as isize + 1, 0),
                    1 => (m, n * (m + 1), 1, 0),
                    2 => (n, n * (m + 1) + m, -(m as isize) - 1, 0),
                    _ => (m, m, -1, 0),
                }
            }
        };
        Self { degree, first, step, slowing }
    }

    #[inline(always)]
    fn index(self, k: usize) -> usize {
        let k = k as isize;
        self.first.wrapping_add_signed(k * self.step - ((self.slowing * k * (k - 1)) >> 1))
    }

    #[inline(always)]
    fn directed(self, k: usize, reversed: bool) -> usize {
        self.index(if reversed { self.degree - k } else { k })
    }
}

/// The indices of a boundary's control points, if the shape has that boundary.
pub(crate) fn boundary_indices(
    shape: &Shape,
    boundary: usize,
) -> impl ExactSizeIterator<Item = usize> {
    let walk = Walk::new(shape, boundary);
    let count = if boundary < boundary_count(shape) { walk.degree + 1 } else { 0 };
    (0..count).map(move |k| walk.index(k))
}

/// The index of the control point at which a boundary starts.
#[inline]
pub(crate) fn corner_index(shape: &Shape, boundary: usize) -> usize {
    Walk::new(shape, boundary).first
}

/// Whether two polynomial sides have the very same points, as most that meet do. The `first` side
/// of an edge is never reversed.
#[inline]
pub(super) fn are_identical(model: &Model, side: Side, first: Side) -> bool {
    let (own, other) = (&model.shapes()[side.shape], &model.shapes()[first.shape]);
    let (walk, other_walk) = (Walk::new(own, side.boundary), Walk::new(other, first.boundary));
    if own.weights().or(other.weights()).is_some() || walk.degree != other_walk.degree {
        return false;
    }
    let (own, other, mut is_same) = (own.points(), other.points(), true);
    for k in 0..walk.degree + 1 {
        is_same &= own[walk.directed(k, side.reversed)] == other[other_walk.index(k)];
    }
    is_same
}

/// Whether a polynomial boundary is exactly what [`net`] would make of it.
#[inline(always)]
pub(super) fn is_net(
    shape: &Shape,
    boundary: usize,
    reversed: bool,
    origin: DVec3,
    net: &[DVec4],
) -> bool {
    let (walk, points) = (Walk::new(shape, boundary), shape.points());
    let is_same = |(k, &point): (usize, &DVec4)| {
        (points[walk.directed(k, reversed)] - origin).extend(1.0) == point
    };
    shape.weights().is_none() && net.len() == walk.degree + 1 && net.iter().enumerate().all(is_same)
}

/// Fills `net` with a boundary relative to `origin`. A boundary of degree 0 comes as a line.
#[inline(always)]
pub(super) fn net(
    shape: &Shape,
    boundary: usize,
    reversed: bool,
    origin: DVec3,
    net: &mut Vec<DVec4>,
) {
    let (walk, controls) = (Walk::new(shape, boundary), shape.net());
    net.resize(walk.degree.max(1) + 1, DVec4::ZERO);
    for (k, point) in net.iter_mut().enumerate() {
        *point = controls.homogeneous(walk.directed(k.min(walk.degree), reversed), origin);
    }
    // A common factor on the weights changes nothing, and this one keeps their products in range.
    if shape.weights().is_some() {
        let heaviest = net.iter().fold(0.0, |most, point| point.w.max(most));
        net.iter_mut().for_each(|point| *point /= heaviest);
    }
}

/// The point at t = 1/2, by de Casteljau's algorithm in place.
pub(super) fn midpoint(net: &mut [DVec4]) -> DVec3 {
    univariate::cut(net, 0.5, drop);
    net[0].xyz() / net[0].w
}

/// A bound on |A(t) - B(t)| over 0 ≤ t ≤ 1, for any two degrees.
///
/// A - B = (Qa wb - Qb wa) / (wa wb) is a rational curve of degree n + m, and lies in the hull of
/// its control points. They are ratios, so the binomials C(n + m, k) cancel.
pub(super) fn distance(a: &[DVec4], b: &[DVec4]) -> f64 {
    if a == b {
        return 0.0;
    }
    let mut difference = vec![DVec4::ZERO; a.len() + b.len() - 1];
    for (i, p) in times_binomials(a).enumerate() {
        for (j, q) in times_binomials(b).enumerate() {
            difference[i + j] += (p.xyz() * q.w - q.xyz() * p.w).extend(p.w * q.w);
        }
    }
    // Degree elevation spreads the positive weights of the ends over any zero weights between.
    for _ in 0..difference.len() {
        if difference.iter().all(|point| point.w > 0.0) {
            let lengths = difference.iter().map(|point| (point.xyz() / point.w).length());
            return lengths.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        }
        difference.push(DVec4::ZERO);
        for k in (1..difference.len()).rev() {
            difference[k] = difference[k] + difference[k - 1];
        }
    }
    f64::INFINITY
}

fn times_binomials(net: &[DVec4]) -> impl Iterator<Item = DVec4> {
    let n = net.len() - 1;
    net.iter().enumerate().scan(1.0, move |binomial, (i, point)| {
        let scaled = point * *binomial;
        *binomial *= (n - i) as f64 / (i + 1) as f64;
        Some(scaled)
    })
}

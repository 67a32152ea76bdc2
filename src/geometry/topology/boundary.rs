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

fn degree(shape: &Shape, boundary: usize) -> usize {
    match shape {
        Shape::Curve(curve) => curve.degree(),
        Shape::Triangle(triangle) => triangle.degree(),
        Shape::Patch(patch) => patch.degrees()[boundary % 2],
    }
}

/// The index in the shape's net of control point `k` of a boundary.
fn point_index(shape: &Shape, boundary: usize, k: usize) -> usize {
    match shape {
        Shape::Curve(_) => k,
        Shape::Triangle(triangle) => {
            let n = triangle.degree();
            let (row, column) = [(0, k), (k, n - k), (n - k, 0)][boundary];
            triangular::index(n, row, column)
        }
        Shape::Patch(patch) => {
            let [n, m] = patch.degrees();
            match boundary {
                0 => k * (m + 1),
                1 => n * (m + 1) + k,
                2 => (n - k) * (m + 1) + m,
                _ => m - k,
            }
        }
    }
}

/// The indices of a boundary's control points, if the shape has that boundary.
pub(crate) fn boundary_indices(
    shape: &Shape,
    boundary: usize,
) -> impl ExactSizeIterator<Item = usize> {
    let count = if boundary < boundary_count(shape) { degree(shape, boundary) + 1 } else { 0 };
    (0..count).map(move |k| point_index(shape, boundary, k))
}

/// The index of the control point at which a boundary starts.
pub(crate) fn corner_index(shape: &Shape, boundary: usize) -> usize {
    point_index(shape, boundary, 0)
}

/// Whether two polynomial sides have the very same points, as most that meet do. The `first` side
/// of an edge is never reversed.
pub(super) fn are_identical(model: &Model, side: Side, first: Side) -> bool {
    let (own, other) = (&model.shapes()[side.shape], &model.shapes()[first.shape]);
    let n = degree(own, side.boundary);
    let is_same = |k: usize| {
        own.points()[point_index(own, side.boundary, if side.reversed { n - k } else { k })]
            == other.points()[point_index(other, first.boundary, k)]
    };
    own.weights().or(other.weights()).is_none()
        && n == degree(other, first.boundary)
        && (0..=n).all(is_same)
}

/// Fills `net` with a boundary relative to `origin`. A boundary of degree 0 comes as a line.
pub(super) fn net(
    shape: &Shape,
    boundary: usize,
    reversed: bool,
    origin: DVec3,
    net: &mut Vec<DVec4>,
) {
    let n = degree(shape, boundary);
    net.clear();
    net.extend((0..=n.max(1)).map(|k| {
        let k = if reversed { n - k.min(n) } else { k.min(n) };
        shape.net().homogeneous(point_index(shape, boundary, k), origin)
    }));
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

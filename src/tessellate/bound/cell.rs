//! Bounds on a spline's derivatives over one cell of its domain, for `remainder.rs`.

use crate::brep::spline::{SplineSurface, restrict};
use crate::geometry::lanes::{Vectors, with_simd};
use crate::geometry::square_net::project;
use fearless_simd::{Simd, f64x4, prelude::*};
use glam::{DVec3, DVec4};

/// For each of four sets of homogeneous vectors, the greatest length of a point relative to the
/// cell's centre, and the greatest weight.
#[derive(Clone, Copy, Default)]
pub(super) struct Sheaf {
    pub(super) lengths: [f64; 4],
    pub(super) weights: [f64; 4],
}

#[derive(Default)]
pub(super) struct Cell {
    pub(super) centre: DVec3,
    /// The control points of Huuu, Huuv, Huvv and Hvvv.
    pub(super) third: Sheaf,
    /// The x, y and z of their means.
    pub(super) means: [[f64; 4]; 3],
    pub(super) mean_weights: [f64; 4],
    /// The same points relative to the means.
    pub(super) spread: Sheaf,
    /// Across the lower border in each axis: the jumps in the first, the second and the mixed
    /// derivative. They leave the first lane free in u, and the last in v.
    pub(super) jumps: [Sheaf; 2],
}

/// A spline whose spans are cut evenly.
pub(super) struct Grid<'a> {
    pub(super) spline: &'a SplineSurface,
    pub(super) per_span: [usize; 2],
    pub(super) breaks: &'a [Vec<f64>; 2],
}

impl Grid<'_> {
    pub(super) fn measure(&self, index: [usize; 2], room: &mut [Vec<DVec4>; 3]) -> Cell {
        with_simd!(simd => self.measure_with(simd, index, room))
    }

    #[inline(always)]
    fn measure_with<S: Simd>(
        &self,
        simd: S,
        index: [usize; 2],
        room: &mut [Vec<DVec4>; 3],
    ) -> Cell {
        let [own, other, points] = room;
        let net = self.net(index, own);
        let centre = project(&net.points[0]).midpoint(project(&net.points[net.points.len() - 1]));
        points.clear();
        points.reserve(net.points.len());
        let mut cell = Cell { centre, ..Cell::default() };
        net.add_third(simd, 0, &mut cell, points);
        net.add_third(simd, 1, &mut cell, points);
        net.add_third(simd, 2, &mut cell, points);
        net.add_third(simd, 3, &mut cell, points);
        for axis in 0..2 {
            if index[axis] == 0 || !index[axis].is_multiple_of(self.per_span[axis]) {
                continue;
            }
            let turned = |[a, b]: [usize; 2]| if axis == 0 { [a, b] } else { [b, a] };
            let below = self.net(turned([index[axis] - 1, index[1 - axis]]), other);
            for (lane, orders) in (1 - axis..).zip([[1, 0], [2, 0], [1, 1]].map(turned)) {
                let [across, along] = turned(net.counts(orders));
                let scales = [net.scale(orders), below.scale(orders)];
                points.clear();
                for k in 0..along * across.min(1) {
                    let jump = net.difference(simd, orders, turned([0, k])) * scales[0]
                        - below.difference(simd, orders, turned([across - 1, k])) * scales[1];
                    points.push(jump.to_array().into());
                }
                let Sheaf { lengths, weights } = &mut cell.jumps[axis];
                [[lengths[lane], weights[lane]]] = greatest(simd, points, centre, [DVec4::ZERO]);
            }
        }
        cell
    }

    #[inline(always)]
    fn net<'a>(&self, [i, j]: [usize; 2], points: &'a mut Vec<DVec4>) -> Net<'a> {
        let ([n, m], [in_u, in_v]) = (self.spline.degrees, self.per_span);
        self.spline.net([i / in_u, j / in_v]).clone_into(points);
        let part =
            |k: usize, count: usize| [k as f64 / count as f64, (k + 1) as f64 / count as f64];
        restrict(points, m + 1, part(i % in_u, in_u));
        for row in points.chunks_exact_mut(m + 1) {
            restrict(row, 1, part(j % in_v, in_v));
        }
        let [us, vs] = self.breaks;
        Net { degrees: [n, m], widths: [us[i + 1] - us[i], vs[j + 1] - vs[j]], points }
    }
}

/// For each of `origins`, the greatest length and weight of the vectors from it to `points`.
#[inline(always)]
fn greatest<S: Simd, const N: usize>(
    simd: S,
    points: &[DVec4],
    centre: DVec3,
    origins: [DVec4; N],
) -> [[f64; 2]; N] {
    let mut most = [[f64x4::splat(simd, 0.0); 2]; N];
    for four in points.chunks(4) {
        let last = four.len() - 1;
        let [a, b, c, d] = [four[0], four[last.min(1)], four[last.min(2)], four[last]];
        let axes = [[a.x, b.x, c.x, d.x], [a.y, b.y, c.y, d.y], [a.z, b.z, c.z, d.z]];
        for (most, origin) in most.iter_mut().zip(&origins) {
            let weights = f64x4::load_array(simd, [a.w, b.w, c.w, d.w]) - origin.w;
            let moved = Vectors::load(simd, &axes)
                - Vectors::splat(simd, origin.truncate())
                - Vectors::splat(simd, centre) * weights;
            *most = [most[0].max(moved.length_squared()), most[1].max(weights.abs())];
        }
    }
    let mut sizes = [[0.0; 2]; N];
    for (size, [squares, weights]) in sizes.iter_mut().zip(most) {
        *size = [squares.reduce_max().sqrt(), weights.reduce_max()];
    }
    sizes
}

struct Net<'a> {
    degrees: [usize; 2],
    widths: [f64; 2],
    points: &'a [DVec4],
}

impl Net<'_> {
    /// The size of a derivative's net, which is empty if the derivative is zero.
    #[inline(always)]
    fn counts(&self, [in_u, in_v]: [usize; 2]) -> [usize; 2] {
        [(self.degrees[0] + 1).saturating_sub(in_u), (self.degrees[1] + 1).saturating_sub(in_v)]
    }

    /// The third derivative of order `lane` in v. Inlined, it is unrolled for that.
    #[inline(always)]
    fn add_third<S: Simd>(&self, simd: S, lane: usize, cell: &mut Cell, points: &mut Vec<DVec4>) {
        let orders = [3 - lane, lane];
        let ([rows, columns], scale) = (self.counts(orders), self.scale(orders));
        let mut sum = f64x4::splat(simd, 0.0);
        points.clear();
        for i in 0..rows {
            for j in 0..columns {
                let point = self.difference(simd, orders, [i, j]) * scale;
                sum += point;
                points.push(point.to_array().into());
            }
        }
        let mean = (sum / points.len().max(1) as f64).to_array();
        let Cell { centre, third, means: [x, y, z], mean_weights, spread, .. } = cell;
        [x[lane], y[lane], z[lane], mean_weights[lane]] = mean;
        [
            [third.lengths[lane], third.weights[lane]],
            [spread.lengths[lane], spread.weights[lane]],
        ] = greatest(simd, points, *centre, [DVec4::ZERO, mean.into()]);
    }

    /// A forward difference of order 3 at most. Scaled, it is a control point of that derivative.
    #[inline(always)]
    fn difference<S: Simd>(&self, simd: S, orders: [usize; 2], [i, j]: [usize; 2]) -> f64x4<S> {
        const DIFFERENCES: [&[f64]; 4] =
            [&[1.0], &[-1.0, 1.0], &[1.0, -2.0, 1.0], &[-1.0, 3.0, -3.0, 1.0]];
        let mut sum = f64x4::splat(simd, 0.0);
        for (a, in_u) in DIFFERENCES[orders[0]].iter().enumerate() {
            for (b, in_v) in DIFFERENCES[orders[1]].iter().enumerate() {
                let point = self.points[(i + a) * (self.degrees[1] + 1) + j + b];
                sum += f64x4::load_array(simd, point.into()) * (in_u * in_v);
            }
        }
        sum
    }

    #[inline(always)]
    fn scale(&self, orders: [usize; 2]) -> f64 {
        let mut scale = 1.0;
        for (axis, order) in orders.into_iter().enumerate() {
            for k in 0..order {
                scale *= self.degrees[axis].saturating_sub(k) as f64 / self.widths[axis];
            }
        }
        scale
    }
}

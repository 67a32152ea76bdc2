//! Eight points at a time, one vector for each coordinate.
//!
//! `W` is the number of coordinates: 3, or 4 for homogeneous points. Everything here is inlined
//! into the function that `dispatch!` compiles for each instruction set, so it uses no closures.

use crate::tessellate::grid::block::{FALLBACK_SHARE, MOST_INVERSE_WEIGHT, Row};
use fearless_simd::{Simd, f32x8, prelude::*};

pub(super) const LANES: usize = 8;

pub(super) type Lanes = [f32; LANES];
pub(super) type Points<S, const W: usize> = [f32x8<S>; W];

/// The parameters k / rate for eight k from `first`, rounded to multiples of 2⁻²⁴ so that 1 - t is
/// exact and the basis sums to one.
#[inline(always)]
pub(super) fn parameters<S: Simd>(simd: S, first: usize, rate: u32) -> f32x8<S> {
    const UNITS: f32 = (1 << 24) as f32;
    let k = f32x8::load_array(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + first as f32;
    let rest = (-k + rate as f32).max(0.0);
    let from_end = (k.min(rest) * (UNITS / rate as f32)).round_ties_even() * UNITS.recip();
    k.simd_le(rest).select(from_end, -from_end + 1.0)
}

/// Σ basis(i) points(i).
#[inline(always)]
pub(super) fn sum<S: Simd, const W: usize>(
    simd: S,
    basis: &[Lanes],
    points: &[Row],
) -> Points<S, W> {
    let mut total = [f32x8::load_array_ref(simd, &basis[0]); W];
    for axis in 0..W {
        total[axis] *= points[0][axis];
    }
    for i in 1..points.len() {
        let factor = f32x8::load_array_ref(simd, &basis[i]);
        for axis in 0..W {
            total[axis] = factor.mul_add(points[i][axis], total[axis]);
        }
    }
    total
}

/// The 3D points, and the reciprocals of their weights.
#[inline(always)]
pub(super) fn project<S: Simd, const W: usize>(
    simd: S,
    p: Points<S, W>,
) -> (Points<S, 3>, f32x8<S>) {
    let one = f32x8::splat(simd, 1.0);
    if W == 3 {
        return ([p[0], p[1], p[2]], one);
    }
    let inverse = one / p[W - 1].max(f32::MIN_POSITIVE);
    ([p[0] * inverse, p[1] * inverse, p[2] * inverse], inverse)
}

/// The direction in which a homogeneous step moves `point`: (dQ - point dw) / w.
#[inline(always)]
fn direction<S: Simd, const W: usize>(
    step: Points<S, W>,
    (point, inverse): (Points<S, 3>, f32x8<S>),
) -> Points<S, 3> {
    let mut direction = [step[0], step[1], step[2]];
    if W == 4 {
        for axis in 0..3 {
            direction[axis] =
                point[axis].mul_add(-step[W - 1], step[axis]) * inverse.min(MOST_INVERSE_WEIGHT);
        }
    }
    direction
}

/// offset + scale × points, from the first row of a block.
#[inline(always)]
pub(super) fn place<S: Simd>(p: Points<S, 3>, [x, y, z, scale]: Row) -> Points<S, 3> {
    [p[0].mul_add(scale, x), p[1].mul_add(scale, y), p[2].mul_add(scale, z)]
}

/// A homogeneous point and two steps from it, where across × along is the way the mesh faces.
pub(super) struct Jet<S: Simd, const W: usize> {
    point: Points<S, W>,
    along: Points<S, W>,
    across: Points<S, W>,
}

impl<S: Simd, const W: usize> Jet<S, W> {
    /// Sums the basis's values over `points` and `across`, and its slopes over `along`.
    #[inline(always)]
    pub(super) fn new(simd: S, basis: &[Lanes], [points, along, across]: [&[Row]; 3]) -> Self {
        let (values, slopes) = basis.split_at(points.len());
        let mut jet = Self {
            point: sum(simd, values, &points[..1]),
            along: sum(simd, slopes, &along[..1]),
            across: sum(simd, values, &across[..1]),
        };
        for i in 1..points.len() {
            let value = f32x8::load_array_ref(simd, &values[i]);
            let slope = f32x8::load_array_ref(simd, &slopes[i]);
            for axis in 0..W {
                jet.point[axis] = value.mul_add(points[i][axis], jet.point[axis]);
                jet.along[axis] = slope.mul_add(along[i][axis], jet.along[axis]);
                jet.across[axis] = value.mul_add(across[i][axis], jet.across[axis]);
            }
        }
        jet
    }

    /// The local point, and a normal of any length. See [`FALLBACK_SHARE`].
    #[inline(always)]
    pub(super) fn resolve(self, simd: S, fallback: [f32; 3]) -> [Points<S, 3>; 2] {
        let point = project(simd, self.point);
        let (a, b) = (direction(self.across, point), direction(self.along, point));
        let normal = [
            a[1].mul_sub(b[2], a[2].mul_sub(b[1], fallback[0])),
            a[2].mul_sub(b[0], a[0].mul_sub(b[2], fallback[1])),
            a[0].mul_sub(b[1], a[1].mul_sub(b[0], fallback[2])),
        ];
        [point.0, normal]
    }
}

/// What is added to a cross product, from the row of a corner's normal.
#[inline(always)]
pub(super) fn fallback([x, y, z, _]: Row) -> [f32; 3] {
    [x * FALLBACK_SHARE, y * FALLBACK_SHARE, z * FALLBACK_SHARE]
}

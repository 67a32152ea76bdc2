//! Eight or sixteen points at a time, one vector `V` for each coordinate.
//!
//! `W` is the number of coordinates: 3, or 4 for homogeneous points. Everything here is inlined
//! into the function that `dispatch!` compiles for each instruction set, so it uses no closures.

use crate::tessellate::grid::block::{FALLBACK_SHARE, MOST_INVERSE_WEIGHT, Row};
use bytemuck::{Pod, Zeroable};
use fearless_simd::{Simd, f32x8, f32x16, prelude::*};

pub(super) const MOST_LANES: usize = 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct CacheLine(pub(super) [f32; MOST_LANES]);

pub(super) trait Vector<S: Simd>: SimdFloat<S, Element = f32, Array: Pod> {}

impl<S: Simd> Vector<S> for f32x8<S> {}
impl<S: Simd> Vector<S> for f32x16<S> {}

/// Whether sixteen lanes fit one register. In two, the sums would not fit the registers.
#[inline(always)]
pub(super) fn is_wide<S: Simd>() -> bool {
    S::f32s::LEN == MOST_LANES
}

/// The parameters k / rate for each k from `first`, rounded to multiples of 2⁻²⁴ so that 1 - t is
/// exact and the basis sums to one.
#[inline(always)]
pub(super) fn parameters<S: Simd, V: Vector<S>>(simd: S, first: usize, rate: u32) -> V {
    const STEPS: [f32; MOST_LANES] =
        [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];
    const UNITS: f32 = (1 << 24) as f32;
    let k = V::from_slice(simd, &STEPS[..V::LEN]) + first as f32;
    let rest = (-k + rate as f32).max(0.0);
    let from_end = (k.min(rest) * (UNITS / rate as f32)).round_ties_even() * UNITS.recip();
    k.simd_le(rest).select(from_end, -from_end + 1.0)
}

/// Σ basis(i) points(i).
#[inline(always)]
pub(super) fn sum<S: Simd, V: Vector<S>, const W: usize>(
    simd: S,
    basis: &[V::Array],
    points: &[Row],
) -> [V; W] {
    let mut total = [V::load_array_ref(simd, &basis[0]); W];
    for axis in 0..W {
        total[axis] *= points[0][axis];
    }
    for i in 1..points.len() {
        let factor = V::load_array_ref(simd, &basis[i]);
        for axis in 0..W {
            total[axis] = factor.mul_add(points[i][axis], total[axis]);
        }
    }
    total
}

/// The 3D points, and the reciprocals of their weights.
#[inline(always)]
pub(super) fn project<S: Simd, V: Vector<S>, const W: usize>(simd: S, p: [V; W]) -> ([V; 3], V) {
    let one = V::splat(simd, 1.0);
    if W == 3 {
        return ([p[0], p[1], p[2]], one);
    }
    let inverse = one / p[W - 1].max(f32::MIN_POSITIVE);
    ([p[0] * inverse, p[1] * inverse, p[2] * inverse], inverse)
}

/// The direction in which a homogeneous step moves `point`: (dQ - point dw) / w.
#[inline(always)]
fn direction<S: Simd, V: Vector<S>, const W: usize>(
    step: [V; W],
    (point, inverse): ([V; 3], V),
) -> [V; 3] {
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
pub(super) fn place<S: Simd, V: Vector<S>>(p: [V; 3], [x, y, z, scale]: Row) -> [V; 3] {
    [p[0].mul_add(scale, x), p[1].mul_add(scale, y), p[2].mul_add(scale, z)]
}

/// A homogeneous point and two steps from it, where across × along is the way the mesh faces.
pub(super) struct Jet<V, const W: usize> {
    point: [V; W],
    along: [V; W],
    across: [V; W],
}

impl<V, const W: usize> Jet<V, W> {
    /// Sums the basis's values over `points` and `across`, and its slopes over `along`.
    #[inline(always)]
    pub(super) fn new<S: Simd>(
        simd: S,
        basis: &[V::Array],
        [points, along, across]: [&[Row]; 3],
    ) -> Self
    where
        V: Vector<S>,
    {
        let (values, slopes) = basis.split_at(points.len());
        let mut jet = Self {
            point: sum(simd, values, &points[..1]),
            along: sum(simd, slopes, &along[..1]),
            across: sum(simd, values, &across[..1]),
        };
        for i in 1..points.len() {
            let value = V::load_array_ref(simd, &values[i]);
            let slope = V::load_array_ref(simd, &slopes[i]);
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
    pub(super) fn resolve<S: Simd>(self, simd: S, fallback: [f32; 3]) -> [[V; 3]; 2]
    where
        V: Vector<S>,
    {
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

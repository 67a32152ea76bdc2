//! Eight points at a time, one vector for each coordinate.
//!
//! `W` is the number of coordinates: 3, or 4 for homogeneous points. Everything here is inlined
//! into the function that `dispatch!` compiles for each instruction set, so it uses no closures.

use crate::Vertex;
use crate::tessellate::block::{LEAST_SQUARED_NORMAL, Row};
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
pub(super) fn direction<S: Simd, const W: usize>(
    step: Points<S, W>,
    (point, inverse): (Points<S, 3>, f32x8<S>),
) -> Points<S, 3> {
    let mut direction = [step[0], step[1], step[2]];
    if W == 4 {
        for axis in 0..3 {
            direction[axis] = point[axis].mul_add(-step[W - 1], step[axis]) * inverse;
        }
    }
    direction
}

/// offset + scale × points, from the first row of a block.
#[inline(always)]
pub(super) fn place<S: Simd>(p: Points<S, 3>, [x, y, z, scale]: Row) -> Points<S, 3> {
    [p[0].mul_add(scale, x), p[1].mul_add(scale, y), p[2].mul_add(scale, z)]
}

/// The unit vector along a × b, or `fallback` where there is none.
#[inline(always)]
pub(super) fn normal<S: Simd>(
    simd: S,
    a: Points<S, 3>,
    b: Points<S, 3>,
    fallback: &Row,
) -> Points<S, 3> {
    let mut normal = [
        a[1].mul_sub(b[2], a[2] * b[1]),
        a[2].mul_sub(b[0], a[0] * b[2]),
        a[0].mul_sub(b[1], a[1] * b[0]),
    ];
    let [x, y, z] = normal;
    let squared = x.mul_add(x, y.mul_add(y, z * z));
    let inverse = f32x8::splat(simd, 1.0) / squared.sqrt();
    normal = [x * inverse, y * inverse, z * inverse];
    let exists = squared.simd_gt(LEAST_SQUARED_NORMAL);
    if !exists.all_true() {
        for axis in 0..3 {
            normal[axis] = exists.select(normal[axis], f32x8::splat(simd, fallback[axis]));
        }
    }
    normal
}

/// Writes eight vertices at `at`, or as many as `out` has room for. Lanes past the end of a line
/// land on vertices that are written later.
#[inline(always)]
pub(super) fn store<S: Simd>(
    simd: S,
    p: Points<S, 3>,
    n: Points<S, 3>,
    out: &mut [Vertex],
    at: usize,
) {
    let vertices: [Vertex; LANES] =
        bytemuck::cast(interleave(simd, [p[0], p[1], p[2], n[0], n[1], n[2]]));
    let room = &mut out[at..];
    match room.first_chunk_mut() {
        Some(room) => *room = vertices,
        None => room.copy_from_slice(&vertices[..room.len()]),
    }
}

/// Transposes six vectors of eight into eight groups of six.
#[inline(always)]
fn interleave<S: Simd>(simd: S, rows: Points<S, 6>) -> [Lanes; 6] {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(avx2) = simd.level().as_avx2() {
        let [a, b, c, d, e, f] = rows;
        let rows = [*a, *b, *c, *d, *e, *f];
        return bytemuck::cast(x86::interleave(avx2, bytemuck::cast(rows)));
    }
    let _ = simd;
    let mut out = [[0.0; 6]; LANES];
    for (lane, vertex) in out.iter_mut().enumerate() {
        for (value, row) in vertex.iter_mut().zip(&rows) {
            *value = row[lane];
        }
    }
    bytemuck::cast(out)
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86 {
    #[cfg(target_arch = "x86")]
    use std::arch::x86::*;
    #[cfg(target_arch = "x86_64")]
    use std::arch::x86_64::*;

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn interleave(_avx2: Avx2, rows: [__m256; 6]) -> [__m256; 6] {
            // Pairs of rows, for vertices 0 1 | 4 5 and for 2 3 | 6 7.
            let [x, y, z, nx, ny, nz] = rows;
            let low =
                [_mm256_unpacklo_ps(x, y), _mm256_unpacklo_ps(z, nx), _mm256_unpacklo_ps(ny, nz)];
            let high =
                [_mm256_unpackhi_ps(x, y), _mm256_unpackhi_ps(z, nx), _mm256_unpackhi_ps(ny, nz)];
            // Each half of these holds a third of two neighbouring vertices.
            let a = _mm256_shuffle_ps::<0x44>(low[0], low[1]);
            let b = _mm256_shuffle_ps::<0xe4>(low[2], low[0]);
            let c = _mm256_shuffle_ps::<0xee>(low[1], low[2]);
            let d = _mm256_shuffle_ps::<0x44>(high[0], high[1]);
            let e = _mm256_shuffle_ps::<0xe4>(high[2], high[0]);
            let f = _mm256_shuffle_ps::<0xee>(high[1], high[2]);
            [
                _mm256_permute2f128_ps::<0x20>(a, b),
                _mm256_permute2f128_ps::<0x20>(c, d),
                _mm256_permute2f128_ps::<0x20>(e, f),
                _mm256_permute2f128_ps::<0x31>(a, b),
                _mm256_permute2f128_ps::<0x31>(c, d),
                _mm256_permute2f128_ps::<0x31>(e, f),
            ]
        }
    );
}

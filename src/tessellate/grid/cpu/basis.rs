//! Tables of the Bernstein basis along a line. `surface_low.wgsl` computes the same values.

use super::lanes::{CacheLine, MOST_LANES, Vector, parameters};
use crate::tessellate::MAX_SURFACE_DEGREE;
use bytemuck::Zeroable;
use fearless_simd::Simd;
use std::sync::LazyLock;

/// Pascal's triangle, built in `f64` and rounded once; row n starts at n (n + 1) / 2. It stops
/// below the highest degree, where its largest entry is 2⁶⁰.
pub(in crate::tessellate::grid) fn binomials() -> &'static [f32] {
    static TRIANGLE: LazyLock<Vec<f32>> = LazyLock::new(|| {
        let (mut triangle, mut row) = (Vec::new(), [0.0_f64; MAX_SURFACE_DEGREE]);
        row[0] = 1.0;
        for n in 0..MAX_SURFACE_DEGREE {
            (1..=n).rev().for_each(|i| row[i] += row[i - 1]);
            triangle.extend(row[..=n].iter().map(|&binomial| binomial as f32));
        }
        // The GPU reads whole vectors, and one entry past a row.
        triangle.extend([0.0; 4]);
        triangle
    });
    &TRIANGLE
}

/// For each vector of inner parameters of a rate: the values of the basis, then its slopes over the
/// degree.
#[derive(Default)]
pub(super) struct Table {
    key: u64,
    room: Vec<CacheLine>,
    length: usize,
}

#[inline(always)]
fn key(lanes: usize, degree: usize, rate: u32) -> u64 {
    (lanes as u64) << 48 | (degree as u64) << 32 | u64::from(rate)
}

impl Table {
    /// The entries, kept from the last call if it asked for the same.
    #[inline(always)]
    pub(super) fn get<S: Simd, V: Vector<S>>(
        &mut self,
        simd: S,
        degree: usize,
        rate: u32,
    ) -> &[V::Array] {
        if self.key != key(V::LEN, degree, rate) {
            self.refill::<S, V>(simd, degree, rate);
        }
        &bytemuck::cast_slice(&self.room)[..self.length]
    }

    #[inline(never)]
    fn refill<S: Simd, V: Vector<S>>(&mut self, simd: S, degree: usize, rate: u32) {
        self.key = key(V::LEN, degree, rate);
        self.length = (rate as usize - 1).div_ceil(V::LEN) * 2 * (degree + 1);
        self.room
            .resize(self.room.len().max(self.length * V::LEN / MOST_LANES), CacheLine::zeroed());
        let entries = &mut bytemuck::cast_slice_mut(&mut self.room)[..self.length];
        let binomials = &binomials()[degree * (degree - 1) / 2..][..degree];
        simd.vectorize(
            #[inline(always)]
            || {
                for (group, entries) in entries.chunks_exact_mut(2 * (degree + 1)).enumerate() {
                    let t: V = parameters(simd, 1 + group * V::LEN, rate);
                    // Constant lengths let the compiler unroll it for the commonest degree.
                    match degree {
                        3 => fill(simd, t, &binomials[..3], &mut entries[..8]),
                        _ => fill(simd, t, binomials, entries),
                    }
                }
            },
        );
    }
}

/// Builds b = B(·, n - 1), from which one step of the recurrence gives both
/// B(i, n) = (1 - t) b(i) + t b(i - 1) and B'(i, n) / n = b(i - 1) - b(i).
#[inline(always)]
fn fill<S: Simd, V: Vector<S>>(simd: S, t: V, binomials: &[f32], entries: &mut [V::Array]) {
    let (values, slopes) = entries.split_at_mut(entries.len() / 2);
    let degree = values.len() - 1;
    let (zero, one) = (V::splat(simd, 0.0), V::splat(simd, 1.0));
    let s = one - t;
    let mut power = one;
    for (value, &binomial) in values.iter_mut().zip(binomials) {
        *value = (power * binomial).to_array();
        power *= t;
    }
    let (mut power, mut lower) = (one, zero);
    for i in (0..=degree).rev() {
        let before = if i > 0 { V::load_array(simd, values[i - 1]) * power } else { zero };
        values[i] = s.mul_add(lower, t * before).to_array();
        slopes[i] = (before - lower).to_array();
        (power, lower) = (power * s, before);
    }
}

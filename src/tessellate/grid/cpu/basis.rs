//! Tables of the Bernstein basis along a line. `surface_low.wgsl` computes the same values.

use super::lanes::{LANES, Lanes, parameters};
use crate::tessellate::MAX_SURFACE_DEGREE;
use fearless_simd::{Simd, f32x8, prelude::*};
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

/// For each eight inner parameters of a rate: the values of the basis, then its slopes over the
/// degree.
#[derive(Default)]
pub(super) struct Table {
    key: (usize, u32),
    entries: Vec<Lanes>,
}

impl Table {
    /// The entries, kept from the last call if it asked for the same.
    #[inline(always)]
    pub(super) fn get<S: Simd>(&mut self, simd: S, degree: usize, rate: u32) -> &[Lanes] {
        if self.key != (degree, rate) {
            self.refill(simd, degree, rate);
        }
        &self.entries
    }

    #[inline(never)]
    fn refill<S: Simd>(&mut self, simd: S, degree: usize, rate: u32) {
        self.key = (degree, rate);
        let groups = (rate as usize - 1).div_ceil(LANES);
        self.entries.resize(groups * 2 * (degree + 1), [0.0; LANES]);
        simd.vectorize(
            #[inline(always)]
            || {
                for (group, entries) in self.entries.chunks_exact_mut(2 * (degree + 1)).enumerate()
                {
                    fill(simd, parameters(simd, 1 + group * LANES, rate), entries);
                }
            },
        );
    }
}

/// Builds b = B(·, n - 1), from which one step of the recurrence gives both
/// B(i, n) = (1 - t) b(i) + t b(i - 1) and B'(i, n) / n = b(i - 1) - b(i).
#[inline(always)]
fn fill<S: Simd>(simd: S, t: f32x8<S>, entries: &mut [Lanes]) {
    let (values, slopes) = entries.split_at_mut(entries.len() / 2);
    let degree = values.len() - 1;
    let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
    let s = one - t;
    let mut power = one;
    for (value, &binomial) in
        values.iter_mut().zip(&binomials()[degree * (degree - 1) / 2..][..degree])
    {
        *value = (power * binomial).to_array();
        power *= t;
    }
    let (mut power, mut lower) = (one, zero);
    for i in (0..=degree).rev() {
        let before = if i > 0 { f32x8::load_array(simd, values[i - 1]) * power } else { zero };
        values[i] = s.mul_add(lower, t * before).to_array();
        slopes[i] = (before - lower).to_array();
        (power, lower) = (power * s, before);
    }
}

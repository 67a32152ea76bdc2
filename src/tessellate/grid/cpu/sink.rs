//! Takes positions and raw normals eight at a time, and writes them out as vertices.
//!
//! They gather in a small buffer and are finished in a loop of their own. That keeps both loops
//! within the registers, fills every lane however short the lines are, and yields whole cache
//! lines, which can go to memory without first being read: nearly twice as fast for a large mesh.

use super::lanes::{LANES, Lanes, Points};
#[cfg(target_arch = "x86_64")]
use super::x86;
use crate::Vertex;
use fearless_simd::{Simd, f32x8, prelude::*};

/// Long enough to hide the latency of its first group, and small enough for the nearest cache.
const BATCH: usize = 16 * LANES;
const CACHE_LINE: usize = 64;
/// Touching the output this many vertices ahead finds its page before a store has to wait for it.
#[cfg(target_arch = "x86_64")]
const TWO_PAGES: usize = 8192 / size_of::<Vertex>();

/// A row for each float of a vertex.
#[repr(align(64))]
struct Buffer([[f32; BATCH + 2 * LANES]; 6]);

pub(super) struct Sink<'a> {
    buffer: Buffer,
    length: usize,
    /// How much of the buffer's start stands for nothing, so that its groups start cache lines.
    skipped: usize,
    /// What is left of the output.
    out: &'a mut [Vertex],
    bypass_cache: bool,
}

impl<'a> Sink<'a> {
    pub(super) fn new(out: &'a mut [Vertex], bypass_cache: bool) -> Self {
        let skipped = LANES.saturating_sub(out.as_ptr().align_offset(CACHE_LINE)) % LANES;
        Self { buffer: Buffer([[0.0; _]; 6]), length: skipped, skipped, out, bypass_cache }
    }

    /// Appends the first `count` lanes, or all if `count` is more. A zero normal stays zero.
    #[inline(always)]
    pub(super) fn push<S: Simd>(
        &mut self,
        simd: S,
        positions: Points<S, 3>,
        normals: Points<S, 3>,
        count: usize,
    ) {
        let at = self.length % BATCH;
        for axis in 0..3 {
            positions[axis].store_slice(&mut self.buffer.0[axis][at..][..LANES]);
            normals[axis].store_slice(&mut self.buffer.0[3 + axis][at..][..LANES]);
        }
        self.advance(simd, count.min(LANES));
    }

    /// Appends one vertex.
    #[inline(always)]
    pub(super) fn push_one<S: Simd>(&mut self, simd: S, position: &[f32], normal: &[f32]) {
        let at = self.length % BATCH;
        for axis in 0..3 {
            self.buffer.0[axis][at] = position[axis];
            self.buffer.0[3 + axis][at] = normal[axis];
        }
        self.advance(simd, 1);
    }

    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, count: usize) {
        self.length += count;
        if self.length >= BATCH {
            self.flush(simd);
        }
    }

    /// Writes a batch, or at the end of the output what there is.
    #[inline(never)]
    pub(super) fn flush<S: Simd>(&mut self, simd: S) {
        simd.vectorize(
            #[inline(always)]
            || self.write_batch(simd),
        );
    }

    #[inline(always)]
    fn write_batch<S: Simd>(&mut self, simd: S) {
        let (wanted, out) = (
            std::mem::take(&mut self.skipped)..self.length.min(BATCH),
            std::mem::take(&mut self.out),
        );
        let (out, rest) = out.split_at_mut(wanted.len());
        (self.out, self.length) = (rest, self.length - wanted.end);
        #[cfg(target_arch = "x86_64")]
        if let (Some(avx2), Some(ahead)) = (simd.level().as_avx2(), self.out.get(TWO_PAGES)) {
            x86::prefetch(avx2, ahead);
        }
        if let Ok(out) = <&mut [Vertex; BATCH]>::try_from(&mut *out) {
            for (group, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
                store(simd, self.finished(simd, group), out, self.bypass_cache);
            }
        } else {
            for (vertex, at) in out.iter_mut().zip(wanted) {
                *vertex = bytemuck::cast::<_, [Vertex; LANES]>(self.finished(simd, at / LANES))
                    [at % LANES];
            }
        }
        for row in &mut self.buffer.0 {
            row.copy_within(BATCH..BATCH + LANES, 0);
        }
    }

    #[inline(always)]
    fn finished<S: Simd>(&self, simd: S, group: usize) -> [Lanes; 6] {
        let mut rows = [f32x8::splat(simd, 0.0); 6];
        for (row, buffer) in rows.iter_mut().zip(&self.buffer.0) {
            *row = f32x8::from_slice(simd, &buffer[group * LANES..][..LANES]);
        }
        let [x, y, z, nx, ny, nz] = rows;
        let squared = nx.mul_add(nx, ny.mul_add(ny, nz.mul_add(nz, f32::MIN_POSITIVE)));
        let scale = reciprocal_root(simd, squared);
        interleave(simd, [x, y, z, nx * scale, ny * scale, nz * scale])
    }
}

impl Drop for Sink<'_> {
    fn drop(&mut self) {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = fearless_simd::Level::new().as_avx2() {
            x86::fence(avx2);
        }
    }
}

#[inline(always)]
fn store<S: Simd>(simd: S, group: [Lanes; 6], out: &mut [Vertex; LANES], bypass_cache: bool) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2().filter(|_| bypass_cache)
        && let Ok(out) = bytemuck::try_cast_mut(out)
    {
        return x86::stream(avx2, out, bytemuck::cast(group));
    }
    let _ = (simd, bypass_cache);
    *out = bytemuck::cast(group);
}

#[inline(always)]
fn reciprocal_root<S: Simd>(simd: S, squared: f32x8<S>) -> f32x8<S> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        // One step of Newton's method takes the processor's estimate from 12 bits to 22.
        let guess = f32x8::load_array(
            simd,
            bytemuck::cast(x86::estimate_root(avx2, bytemuck::cast(*squared))),
        );
        return (squared * guess).mul_sub(guess, 3.0) * (guess * -0.5);
    }
    f32x8::splat(simd, 1.0) / squared.sqrt()
}

/// Transposes six vectors of eight into eight groups of six.
#[inline(always)]
fn interleave<S: Simd>(simd: S, rows: Points<S, 6>) -> [Lanes; 6] {
    #[cfg(target_arch = "x86_64")]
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

//! Takes positions and raw normals a vector at a time, and writes them out as vertices.
//!
//! They gather in a small buffer and are finished in a loop of their own. That keeps both loops
//! within the registers, fills every lane however short the lines are, and yields whole cache
//! lines, which can go to memory without first being read: nearly twice as fast for a large mesh.

use super::lanes::{MOST_LANES, Vector, is_wide};
#[cfg(target_arch = "x86_64")]
use super::x86;
use crate::Vertex;
use fearless_simd::{Simd, f32x8, f32x16};

/// Long enough to hide the latency of its first group, and small enough for the nearest cache.
const BATCH: usize = 128;
const CACHE_LINE: usize = 64;
/// This many vertices fill whole cache lines.
const ALIGNED: usize = 8;
/// Touching the output this many vertices ahead finds its page before a store has to wait for it.
#[cfg(target_arch = "x86_64")]
const TWO_PAGES: usize = 8192 / size_of::<Vertex>();

/// A row for each float of a vertex.
#[repr(align(64))]
struct Buffer([[f32; BATCH + MOST_LANES]; 6]);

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
        let skipped = ALIGNED.saturating_sub(out.as_ptr().align_offset(CACHE_LINE)) % ALIGNED;
        Self { buffer: Buffer([[0.0; _]; 6]), length: skipped, skipped, out, bypass_cache }
    }

    /// Appends the first `count` lanes, or all if `count` is more. A zero normal stays zero.
    #[inline(always)]
    pub(super) fn push<S: Simd, V: Vector<S>>(
        &mut self,
        simd: S,
        positions: [V; 3],
        normals: [V; 3],
        count: usize,
    ) {
        let at = self.length % BATCH;
        for axis in 0..3 {
            positions[axis].store_slice(&mut self.buffer.0[axis][at..][..V::LEN]);
            normals[axis].store_slice(&mut self.buffer.0[3 + axis][at..][..V::LEN]);
        }
        self.advance(simd, count.min(V::LEN));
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
            || match is_wide::<S>() {
                true => self.write_batch::<S, f32x16<S>>(simd),
                false => self.write_batch::<S, f32x8<S>>(simd),
            },
        );
    }

    #[inline(always)]
    fn write_batch<S: Simd, V: Vector<S>>(&mut self, simd: S) {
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
            for (group, out) in out.chunks_exact_mut(V::LEN).enumerate() {
                store::<S, V>(simd, self.finished::<S, V>(simd, group), out, self.bypass_cache);
            }
        } else {
            for first in (0..wanted.end).step_by(V::LEN) {
                let group = self.finished::<S, V>(simd, first / V::LEN);
                let (start, end) = (first.max(wanted.start), wanted.end.min(first + V::LEN));
                let own = &bytemuck::cast_slice(&group)[start - first..end - first];
                out[start - wanted.start..end - wanted.start].copy_from_slice(own);
            }
        }
        for row in &mut self.buffer.0 {
            row.copy_within(BATCH..BATCH + V::LEN, 0);
        }
    }

    #[inline(always)]
    fn finished<S: Simd, V: Vector<S>>(&self, simd: S, group: usize) -> [V::Array; 6] {
        let mut rows = [V::splat(simd, 0.0); 6];
        for (row, buffer) in rows.iter_mut().zip(&self.buffer.0) {
            *row = V::from_slice(simd, &buffer[group * V::LEN..][..V::LEN]);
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
fn store<S: Simd, V: Vector<S>>(
    simd: S,
    group: [V::Array; 6],
    out: &mut [Vertex],
    bypass_cache: bool,
) {
    #[cfg(target_arch = "x86_64")]
    if bypass_cache {
        if let Some(avx512) = simd.level().as_avx512() {
            if let Ok(out) = bytemuck::try_from_bytes_mut(bytemuck::cast_slice_mut(out)) {
                return x86::stream_wide(avx512, out, bytemuck::cast(group));
            }
        } else if let Some(avx2) = simd.level().as_avx2()
            && let Ok(out) = bytemuck::try_from_bytes_mut(bytemuck::cast_slice_mut(out))
        {
            return x86::stream(avx2, out, bytemuck::cast(group));
        }
    }
    let _ = (simd, bypass_cache);
    out.copy_from_slice(bytemuck::cast_slice(&group));
}

#[inline(always)]
fn reciprocal_root<S: Simd, V: Vector<S>>(simd: S, squared: V) -> V {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        let guess = V::load_array(
            simd,
            match simd.level().as_avx512() {
                Some(avx512) => {
                    bytemuck::cast(x86::estimate_root_wide(avx512, bytemuck::cast(*squared)))
                }
                None => bytemuck::cast(x86::estimate_root(avx2, bytemuck::cast(*squared))),
            },
        );
        // One step of Newton's method takes the processor's estimate from 12 bits to 22.
        return (squared * guess).mul_sub(guess, 3.0) * (guess * -0.5);
    }
    V::splat(simd, 1.0) / squared.sqrt()
}

/// Transposes six vectors into a group of six floats for each lane.
#[inline(always)]
fn interleave<S: Simd, V: Vector<S>>(simd: S, [a, b, c, d, e, f]: [V; 6]) -> [V::Array; 6] {
    let rows = [*a, *b, *c, *d, *e, *f];
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = simd.level().as_avx512() {
        return bytemuck::cast(x86::interleave_wide(avx512, bytemuck::cast(rows)));
    } else if let Some(avx2) = simd.level().as_avx2() {
        return bytemuck::cast(x86::interleave(avx2, bytemuck::cast(rows)));
    }
    let (_, mut out) = (simd, rows);
    let (from, to): (&[f32], &mut [f32]) =
        (bytemuck::cast_slice(&rows), bytemuck::cast_slice_mut(&mut out));
    for lane in 0..V::LEN {
        for row in 0..6 {
            to[6 * lane + row] = from[V::LEN * row + lane];
        }
    }
    out
}

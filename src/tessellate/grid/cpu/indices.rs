//! The triangles and segments of each slot. `indices.wgsl` makes the same ones in the same order.
//!
//! A band joins an outer row of e segments to an inner row of n. Each segment of either row makes a
//! triangle with the other row's vertex nearest to its middle. Both rows are at least as fine as
//! the surface needs, so every such triangle fits one cell, and the tolerance holds for it too.

use super::TASK_LENGTH;
use crate::tessellate::grid::packed::{Packed, split};
use crate::tessellate::grid::slot::{Slot, flag};
use rayon::prelude::*;

/// `finish` gets each run of indices while it is still in the cache, and the place of its first.
pub(in crate::tessellate::grid) fn write_indices(
    packed: &Packed,
    out: &mut [u32],
    finish: impl Fn(usize, &mut [u32]) + Sync,
) {
    let groups = split(&packed.slots, out, 2 * TASK_LENGTH, |slot| slot.first.indices);
    groups.into_par_iter().for_each(|(slots, out)| {
        for slot in slots {
            let out = &mut out[(slot.first.indices - slots[0].first.indices) as usize..];
            if slot.is_curve() {
                for (segment, k) in out.as_chunks_mut().0.iter_mut().zip(0..slot.rates[0]) {
                    *segment = [slot.first.vertices + k, slot.first.vertices + k + 1];
                }
            } else {
                Writer::new(slot, out.as_chunks_mut().0).surface();
            }
        }
        let runs = out.par_chunks_mut(3 * TASK_LENGTH).enumerate();
        runs.for_each(|(k, run)| {
            finish(slots[0].first.indices as usize + 3 * TASK_LENGTH * k, run)
        });
    });
}

/// For each corner and each vertex of a side, whether a triangle has it.
pub(super) fn used_rim(slot: &Slot) -> Vec<bool> {
    let count = slot.side_start(4) as usize;
    if slot.has(flag::TAPERED) {
        // The apex is there twice.
        return (0..count).map(|vertex| vertex != 2).collect();
    }
    let mut triangles = vec![[0; 3]; count + 2 * (slot.rates[0] + slot.rates[1]) as usize];
    let mut writer = Writer::new(slot, &mut triangles);
    writer.bands();
    let (mut used, written) = (vec![false; count + 1], writer.at);
    for &index in triangles[..written].as_flattened() {
        used[((index - slot.first.vertices) as usize).min(count)] = true;
    }
    used.truncate(count);
    used
}

struct Writer<'a> {
    slot: &'a Slot,
    side_starts: [u32; 4],
    out: &'a mut [[u32; 3]],
    at: usize,
}

impl<'a> Writer<'a> {
    fn new(slot: &'a Slot, out: &'a mut [[u32; 3]]) -> Self {
        let side_starts =
            [slot.side_start(0), slot.side_start(1), slot.side_start(2), slot.side_start(3)];
        Self { slot, side_starts, out, at: 0 }
    }

    fn surface(&mut self) {
        if self.slot.has(flag::TAPERED) {
            return self.taper();
        }
        if self.slot.strip_side().is_none() {
            self.cells();
        }
        self.bands();
    }

    fn cells(&mut self) {
        let [along_u, along_v] = self.slot.rates;
        let (start, line) = (self.slot.side_start(4), along_v - 1);
        let ([a, b, c], [d, e, f]) = (self.wind([0, line, 1]), self.wind([line, line + 1, 1]));
        for i in 0..along_u - 2 {
            let triangles = &mut self.out[self.at..][..2 * (line as usize - 1)];
            for (pair, at) in triangles.as_chunks_mut().0.iter_mut().zip(start + i * line..) {
                *pair = [[at + a, at + b, at + c], [at + d, at + e, at + f]];
            }
            self.at += triangles.len();
        }
    }

    fn bands(&mut self) {
        if let Some(side) = self.slot.strip_side() {
            let rate = self.slot.side_rate(side + 2);
            let is_open = !self.slot.has(flag::COLLAPSED << (side + 2));
            return self.band(side, rate, 0, is_open, |writer, j| writer.rim(side + 2, rate - j));
        }
        let [along_u, along_v] = self.slot.rates;
        let (start, line) = (self.slot.side_start(4), along_v - 1);
        let grid = |i: u32, j: u32| start + (i - 1) * line + j - 1;
        self.band(0, along_u, 1, true, |_, k| grid(k, 1));
        self.band(1, along_v, 1, true, |_, k| grid(along_u - 1, k));
        self.band(2, along_u, 1, true, |_, k| grid(along_u - k, along_v - 1));
        self.band(3, along_v, 1, true, |_, k| grid(1, along_v - k));
    }

    /// Joins a side to the vertices `inset..=n - inset` of an inner row of n segments. The segments
    /// of a collapsed row have no length, and make no triangles.
    #[inline(always)]
    fn band(
        &mut self,
        side: usize,
        n: u32,
        inset: u32,
        is_open: bool,
        inner: impl Fn(&Self, u32) -> u32,
    ) {
        let e = self.slot.side_rate(side);
        // Most rows have the same rate, and then need no division.
        if !self.slot.has(flag::COLLAPSED << side) {
            let mut from = self.rim(side, 0);
            for k in 0..e {
                let nearest = if e == n { k } else { ((2 * k + 1) * n + e - 1) / (2 * e) };
                let to = self.rim(side, k + 1);
                self.emit([from, to, inner(self, nearest.max(inset).min(n - inset))]);
                from = to;
            }
        }
        if is_open {
            for j in inset..n - inset {
                let nearest = if e == n { j + 1 } else { ((2 * j + 1) * e + n) / (2 * n) };
                self.emit([inner(self, j + 1), inner(self, j), self.rim(side, nearest)]);
            }
        }
    }

    /// Row by row from the apex, where row r has 2 r + 1 triangles.
    fn taper(&mut self) {
        let rate = self.slot.rates[0];
        let grid = |writer: &Self, (i, j): (u32, u32)| match (i, j) {
            (_, 0) => writer.rim(0, i),
            (0, _) => writer.rim(3, rate - j),
            _ if i + j == rate => writer.rim(2, j),
            _ => writer.slot.line_start(i) + j - 1,
        };
        for i in (0..rate).rev() {
            for j in 0..rate - i {
                let [beside, above] = [grid(self, (i + 1, j)), grid(self, (i, j + 1))];
                self.emit([grid(self, (i, j)), beside, above]);
                if i + j + 1 < rate {
                    self.emit([beside, grid(self, (i + 1, j + 1)), above]);
                }
            }
        }
    }

    /// Vertex k of a side, counted counter-clockwise from its corner.
    #[inline(always)]
    fn rim(&self, side: usize, k: u32) -> u32 {
        let rate = self.slot.side_rate(side);
        match k {
            0 => side as u32,
            _ if k == rate => (side as u32 + 1) % 4,
            _ if self.slot.has(flag::REVERSED << side) => self.side_starts[side] + rate - k - 1,
            _ => self.side_starts[side] + k - 1,
        }
    }

    #[inline(always)]
    fn wind(&self, [a, b, c]: [u32; 3]) -> [u32; 3] {
        let (first, [b, c]) =
            (self.slot.first.vertices, if self.slot.has(flag::FLIPPED) { [c, b] } else { [b, c] });
        [first + a, first + b, first + c]
    }

    #[inline(always)]
    fn emit(&mut self, corners: [u32; 3]) {
        self.out[self.at] = self.wind(corners);
        self.at += 1;
    }
}

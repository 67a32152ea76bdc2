//! The triangles and segments of each slot. `indices.wgsl` makes the same ones in the same order.
//!
//! A band joins an outer row of e segments to an inner row of n. Each segment of either row makes a
//! triangle with the other row's vertex nearest to its middle. Both rows are at least as fine as
//! the surface needs, so every such triangle fits one cell, and the tolerance holds for it too.

use super::TASK_LENGTH;
use crate::tessellate::grid::packed::{Packed, split};
use crate::tessellate::grid::slot::{Slot, flag};
use rayon::prelude::*;

pub(in crate::tessellate::grid) fn write_indices(packed: &Packed, out: &mut [u32]) {
    let groups = split(&packed.slots, out, 6 * TASK_LENGTH, |slot| slot.first.indices);
    groups.into_par_iter().for_each(|(slots, out)| {
        for slot in slots {
            let out = &mut out[(slot.first.indices - slots[0].first.indices) as usize..];
            if slot.is_curve() {
                for (segment, k) in out.as_chunks_mut().0.iter_mut().zip(0..slot.rates[0]) {
                    *segment = [k, k + 1].map(|k| slot.first.vertices + k);
                }
            } else {
                let side_starts = [0, 1, 2, 3].map(|side| slot.side_start(side));
                Writer { slot, side_starts, out: out.as_chunks_mut().0, at: 0 }.surface();
            }
        }
    });
}

struct Writer<'a> {
    slot: &'a Slot,
    side_starts: [u32; 4],
    out: &'a mut [[u32; 3]],
    at: usize,
}

impl Writer<'_> {
    fn surface(&mut self) {
        if self.slot.has(flag::TAPERED) {
            self.taper();
        } else if let Some(side) = self.slot.strip_side() {
            let rate = self.slot.side_rate(side + 2);
            let is_open = !self.slot.has(flag::COLLAPSED << (side + 2));
            self.band(side, rate, 0, is_open, |writer, j| writer.rim(side + 2, rate - j));
        } else {
            self.ring();
        }
    }

    fn ring(&mut self) {
        let [along_u, along_v] = self.slot.rates;
        let (start, line) = (self.slot.side_start(4), along_v - 1);
        let grid = |i: u32, j: u32| start + (i - 1) * line + j - 1;
        let cell = [[0, line, 1], [line, line + 1, 1]].map(|corners| self.wind(corners));
        for i in 1..along_u - 1 {
            let triangles = &mut self.out[self.at..][..2 * (line as usize - 1)];
            for (pair, corner) in triangles.as_chunks_mut().0.iter_mut().zip(grid(i, 1)..) {
                *pair = cell.map(|triangle| triangle.map(|offset| corner + offset));
            }
            self.at += triangles.len();
        }
        self.band(0, along_u, 1, true, |_, k| grid(k, 1));
        self.band(1, along_v, 1, true, |_, k| grid(along_u - 1, k));
        self.band(2, along_u, 1, true, |_, k| grid(along_u - k, along_v - 1));
        self.band(3, along_v, 1, true, |_, k| grid(1, along_v - k));
    }

    /// Joins a side to the vertices `inset..=n - inset` of an inner row of n segments. The segments
    /// of a collapsed row have no length, and make no triangles.
    fn band(
        &mut self,
        side: usize,
        n: u32,
        inset: u32,
        is_open: bool,
        inner: impl Fn(&Self, u32) -> u32,
    ) {
        let e = self.slot.side_rate(side);
        if !self.slot.has(flag::COLLAPSED << side) {
            for k in 0..e {
                let nearest = (((2 * k + 1) * n + e - 1) / (2 * e)).clamp(inset, n - inset);
                self.emit([self.rim(side, k), self.rim(side, k + 1), inner(self, nearest)]);
            }
        }
        if is_open {
            for j in inset..n - inset {
                let nearest = ((2 * j + 1) * e + n) / (2 * n);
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
                self.emit([(i, j), (i + 1, j), (i, j + 1)].map(|at| grid(self, at)));
                if i + j + 1 < rate {
                    self.emit([(i + 1, j), (i + 1, j + 1), (i, j + 1)].map(|at| grid(self, at)));
                }
            }
        }
    }

    /// Vertex k of a side, counted counter-clockwise from its corner.
    fn rim(&self, side: usize, k: u32) -> u32 {
        let rate = self.slot.side_rate(side);
        match k {
            0 => side as u32,
            _ if k == rate => (side as u32 + 1) % 4,
            _ if self.slot.has(flag::REVERSED << side) => self.side_starts[side] + rate - k - 1,
            _ => self.side_starts[side] + k - 1,
        }
    }

    fn wind(&self, [a, b, c]: [u32; 3]) -> [u32; 3] {
        let corners = if self.slot.has(flag::FLIPPED) { [a, c, b] } else { [a, b, c] };
        corners.map(|corner| self.slot.first.vertices + corner)
    }

    fn emit(&mut self, corners: [u32; 3]) {
        self.out[self.at] = self.wind(corners);
        self.at += 1;
    }
}

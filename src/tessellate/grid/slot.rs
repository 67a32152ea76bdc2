//! One shape's place in a mesh, and the pattern of its vertices. `slot.wgsl` is the GPU's twin.
//!
//! A surface has its 4 corners first, then the inner vertices of sides 0 to 3, each in the
//! direction of its edge, then the interior grid with v running fastest. The interior is a set of
//! *lines*: line i holds the vertices at u = i / rate. A curve has its vertices in order.
//!
//! Triangles come in one of three patterns:
//! - *Ring*: the cells of the interior grid, then a band from each side to the grid's border.
//! - *Strip*: no interior; one band between two opposite sides.
//! - *Taper*: a triangular patch on a uniform grid, where line i has rate - i segments.

use bytemuck::{Pod, Zeroable};

/// The most segments along a side; the arithmetic of a band needs 2 rate² to fit 32 bits.
pub(super) const MAX_SURFACE_RATE: u32 = 1 << 15;
/// The most segments on a curve; parameters are multiples of 2⁻²⁴.
pub(super) const MAX_CURVE_RATE: u32 = 1 << 20;
/// Fewer segments would flatten an edge that ends where it starts.
pub(super) const LEAST_LOOP_RATE: u32 = 3;

/// The bits of [`Slot::flags`]. The first three are shifted left by a side's number.
pub(super) mod flag {
    pub const COLLAPSED: u32 = 1;
    pub const REVERSED: u32 = 1 << 4;
    /// The side ends where it starts. A collapsed one has this if the surface closes round it.
    pub const LOOP: u32 = 1 << 8;
    pub const FLIPPED: u32 = 1 << 12;
    pub const TRIANGLE: u32 = 1 << 13;
    /// Opposite corners coincide, so a strip could have a triangle of no area.
    pub const PINCHED: u32 = 1 << 14;
    pub const TAPERED: u32 = 1 << 15;
    pub const EVEN_SIDES: u32 = 0b0101;
    pub const ODD_SIDES: u32 = 0b1010;
}

/// Amounts of output, and of the runs of vertices that GPU invocations take.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub(super) struct Counts {
    pub(super) vertices: u32,
    pub(super) indices: u32,
    pub(super) runs: u32,
    pub(super) rim_runs: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub(super) struct Slot {
    /// The totals of all earlier slots.
    pub(super) first: Counts,
    /// The interior's segments in u and v. A strip has 1 across and 2 along; a curve has 0 in v.
    pub(super) rates: [u32; 2],
    pub(super) side_rates: [u16; 4],
    /// Where the shape's block starts.
    pub(super) block: u32,
    /// The shape's index in its model.
    pub(super) shape: u32,
    /// [`flag`] bits, then a byte each for the degrees in u and v, less one.
    pub(super) flags: u32,
    /// An edge has the degree of its first side, which may belong to another shape.
    pub(super) edge_degrees: [u8; 4],
}

impl Slot {
    pub(super) fn degree_bits([n, m]: [usize; 2]) -> u32 {
        ((n - 1) << 16 | m.saturating_sub(1) << 24) as u32
    }

    #[inline(always)]
    pub(super) fn degrees(&self) -> [usize; 2] {
        [(self.flags >> 16 & 0xff) as usize + 1, (self.flags >> 24) as usize + 1]
    }

    #[inline(always)]
    pub(super) fn has(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    /// The shape's own number for a side or a corner of the slot. A triangle has one fewer.
    #[inline(always)]
    pub(super) fn in_shape(&self, k: usize) -> usize {
        k - usize::from(self.has(flag::TRIANGLE) && k > 1)
    }

    #[inline(always)]
    pub(super) fn is_curve(&self) -> bool {
        self.rates[1] == 0
    }

    #[inline(always)]
    pub(super) fn side_rate(&self, side: usize) -> u32 {
        self.side_rates[side].into()
    }

    /// Settles a surface's pattern from the rates it wants and those its edges agreed on.
    pub(super) fn set_rates(&mut self, wanted: [u32; 2], edge_rates: [u32; 4], may_taper: bool) {
        let sides: [u32; 4] = std::array::from_fn(|side| {
            if self.has(flag::COLLAPSED << side) {
                wanted[side % 2]
            } else if self.has(flag::LOOP << side) {
                edge_rates[side].max(LEAST_LOOP_RATE)
            } else {
                edge_rates[side]
            }
        });
        self.side_rates = sides.map(|rate| rate as u16);
        self.flags &= !flag::TAPERED;
        let collapsed = self.flags & (flag::EVEN_SIDES | flag::ODD_SIDES);
        let is_strip = |across: usize, ends: u32, rails: u32| {
            [wanted[across], sides[across], sides[across + 2]] == [1; 3]
                && collapsed & ends == 0
                && collapsed != rails
                && !self.has(flag::PINCHED)
        };
        let is_plain_triangle = self.has(flag::TRIANGLE) && collapsed == flag::COLLAPSED << 1;
        self.rates = if may_taper && is_plain_triangle && sides == [wanted[0]; 4] {
            self.flags |= flag::TAPERED;
            self.side_rates[1] = 1;
            wanted
        } else if is_strip(1, flag::ODD_SIDES, flag::EVEN_SIDES) {
            [2, 1]
        } else if is_strip(0, flag::EVEN_SIDES, flag::ODD_SIDES) {
            [1, 2]
        } else {
            // With one line, both copies of a closing edge would join the same vertices.
            let closes =
                |axis: usize| [axis, axis + 2].iter().all(|side| self.has(flag::LOOP << side));
            [0, 1].map(|axis| wanted[axis].max(if closes(axis) { LEAST_LOOP_RATE } else { 2 }))
        };
    }

    /// The side along which a strip runs, opposite the one two further on.
    pub(super) fn strip_side(&self) -> Option<usize> {
        self.rates.iter().rev().position(|&rate| rate == 1)
    }

    /// The segments of line i.
    #[inline(always)]
    pub(super) fn line_rate(&self, i: u32) -> u32 {
        if self.has(flag::TAPERED) { self.rates[0] - i } else { self.rates[1] }
    }

    /// The offset in the slot of the first inner vertex of a side, or for 4 of the interior.
    #[inline(always)]
    pub(super) fn side_start(&self, side: usize) -> u32 {
        4 + (0..side).map(|side| self.side_rate(side) - 1).sum::<u32>()
    }

    /// The offset in the slot of line i, for i from 1; for the rate in u, that of the slot's end.
    #[inline(always)]
    pub(super) fn line_start(&self, i: u32) -> u32 {
        let [along_u, along_v] = self.rates;
        let before = if self.has(flag::TAPERED) {
            (i - 1) * (2 * along_u - i).saturating_sub(2) / 2
        } else {
            (i - 1) * (along_v - 1)
        };
        self.side_start(4) + before
    }

    pub(super) fn vertex_count(&self) -> u32 {
        if self.is_curve() { self.rates[0] + 1 } else { self.line_start(self.rates[0]) }
    }

    /// A surface's triangles, or a curve's segments.
    pub(super) fn primitive_count(&self) -> u32 {
        let [along_u, along_v] = self.rates;
        let outer =
            |side: usize| self.side_rate(side) * u32::from(!self.has(flag::COLLAPSED << side));
        if self.is_curve() {
            along_u
        } else if self.has(flag::TAPERED) {
            along_u * along_u
        } else if let Some(side) = self.strip_side() {
            outer(side) + outer(side + 2)
        } else {
            2 * (along_u - 1) * (along_v - 1) - 2 + (0..4).map(outer).sum::<u32>()
        }
    }
}

//! How far a surface can be from the quadratic model of `triangle.rs`.
//!
//! In homogeneous form that model is Σ λ_i (H_i + ∇H_i d_i / 2), with d_i = x - x_i. Along each ray
//! g(t) = H(x_i + t d_i), the trapezoid rule for g(1) - g(0) is off by -∫ t (1 - t) g'''(t) dt / 2.
//! The terms g'(1) cancel in the sum over i, so these errors are all that is left.
//!
//! In a du × dv box, Σ λ_i |d_i|ᵏ is at most 1/2, 1/4 and 1/8 of the width's power, for k = 1, 2, 3.
//! So the remainder is at most
//!
//! ```text
//! (|Huuu| du³ + 3 |Huuv| du² dv + 3 |Huvv| du dv² + |Hvvv| dv³) / 96.
//! ```
//!
//! As t (1 - t) / 2 ≤ 1/8, the first term can also be du² / 32 times the integral of |Huuu| across
//! the box, which is far less if a narrow span bends sharply. A knot line adds its jumps:
//! du² [Huu] / 32, du dv [Huv] / 16 and du [Hu] / 4.
//!
//! A homogeneous remainder (R, R_w) moves the model's point q by |R - q R_w| / w. Derivatives are
//! bounded by their control points, cell by cell, as |R - c R_w| and |R_w| for the cell's centre c.
//! Their mean direction is kept too, since most of a remainder lies within the surface.

use super::cell::{Cell, Grid, Sheaf};
use crate::brep::spline::{SplineSurface, span_of};
use crate::geometry::lanes::Vectors;
use fearless_simd::{Simd, f64x4, prelude::*};
use glam::{DVec2, DVec3, DVec4};

/// Where a triangle's model lies: within `radius` of `centre`, and within `height` of the plane
/// through it. The `normal` is zero if there is no plane. Only weights make the others matter.
pub(super) struct Place {
    pub(super) centre: DVec3,
    pub(super) radius: f64,
    pub(super) normal: DVec3,
    pub(super) height: f64,
}

/// Bounds on four homogeneous vectors: on their points relative to a centre, on their weights, and
/// on the part of the points that is along a triangle's normal.
type Sizes<S> = Vectors<S>;

#[inline(always)]
fn widest<S: Simd>(Vectors(a): Sizes<S>, Vectors(b): Sizes<S>) -> Sizes<S> {
    Vectors([a[0].max(b[0]), a[1].max(b[1]), a[2].max(b[2])])
}

/// Relative to any centre within `reach` of its own.
#[inline(always)]
fn recentred<S: Simd>(simd: S, Sheaf { lengths, weights }: &Sheaf, reach: f64) -> Sizes<S> {
    let weights = f64x4::load_array_ref(simd, weights);
    let lengths = weights * reach + f64x4::load_array_ref(simd, lengths);
    Vectors([lengths, weights, lengths])
}

/// The lane of an axis's pure third derivative. Its jumps take the others, in the same order.
const PURE: [usize; 2] = [0, 3];

/// What the remainder of any triangle in some box is bounded by.
pub(super) struct Terms<S: Simd> {
    /// Huuu, Huuv, Huvv and Hvvv.
    third: Sizes<S>,
    /// If there are several spans, for each axis: the integral of the pure third derivative, and
    /// the sums of the jumps in the first, the second and the mixed derivative.
    across: Option<[Sizes<S>; 2]>,
}

impl<S: Simd> Terms<S> {
    /// For a triangle whose box has these `widths`, and whose model's weights are at least
    /// `least_weight`: the remainder's length, and its part along the normal.
    #[inline(always)]
    pub(super) fn bound(&self, simd: S, widths: DVec2, least_weight: f64) -> [f64; 2] {
        let inverse = (least_weight - self.size(simd, 1, widths)).recip();
        let [length, upward] = [self.size(simd, 0, widths), self.size(simd, 2, widths)];
        if inverse > 0.0 { [length * inverse, upward * inverse] } else { [f64::INFINITY; 2] }
    }

    /// The same without the weights, to compare sides by.
    #[inline(always)]
    pub(super) fn estimate(&self, simd: S, widths: DVec2) -> f64 {
        self.size(simd, 0, widths)
    }

    #[inline(always)]
    fn size(&self, simd: S, part: usize, DVec2 { x: du, y: dv }: DVec2) -> f64 {
        let [uu, uv, vv] = [du * du / 32.0, du * dv / 32.0, dv * dv / 32.0];
        let factors = f64x4::load_array(
            simd,
            [uu * du * (1.0 / 3.0), uv * du, uv * dv, vv * dv * (1.0 / 3.0)],
        );
        let mut terms = self.third.0[part] * factors;
        if let Some([in_u, in_v]) = &self.across {
            let in_u = in_u.0[part] * f64x4::load_array(simd, [uu, du / 4.0, uu, 2.0 * uv]);
            let in_v = in_v.0[part] * f64x4::load_array(simd, [dv / 4.0, vv, 2.0 * uv, vv]);
            terms = is_pure(simd, 0).select(terms.min(in_u), terms + in_u);
            terms = is_pure(simd, 1)
                .select((self.third.0[part] * factors).min(in_v) + in_u, terms + in_v);
        }
        (terms[0] + terms[2]) + (terms[1] + terms[3])
    }
}

#[inline(always)]
fn is_pure<S: Simd>(simd: S, axis: usize) -> fearless_simd::mask64x4<S> {
    f64x4::load_array(simd, [0.0, 1.0, 2.0, 3.0]).simd_eq(PURE[axis] as f64)
}

/// Of a cell's third derivatives, and how far the model can be from its centre.
#[inline(always)]
fn third<S: Simd>(simd: S, cell: &Cell, place: &Place, is_rational: bool) -> (Sizes<S>, f64) {
    let reach = if is_rational { cell.centre.distance(place.centre) + place.radius } else { 0.0 };
    let mut sizes = recentred(simd, &cell.third, reach);
    if place.normal != DVec3::ZERO {
        let (means, weights) =
            (Vectors::load(simd, &cell.means), f64x4::load_array(simd, cell.mean_weights));
        let upward = (means - Vectors::splat(simd, place.centre) * weights)
            .dot(Vectors::splat(simd, place.normal));
        let spread = recentred(simd, &cell.spread, reach).0[0];
        sizes.0[2] = sizes.0[2].min(upward.abs() + weights.abs() * place.height + spread);
    }
    (sizes, reach)
}

/// What a cell adds to the row or the column that crosses an axis.
#[inline(always)]
fn line<S: Simd>(
    simd: S,
    axis: usize,
    cell: &Cell,
    (Vectors(third), reach): (Sizes<S>, f64),
) -> Sizes<S> {
    let (Vectors(jumps), is_pure) =
        (recentred(simd, &cell.jumps[axis], reach), is_pure(simd, axis));
    Vectors([
        is_pure.select(third[0], jumps[0]),
        is_pure.select(third[1], jumps[1]),
        is_pure.select(third[2], jumps[2]),
    ])
}

pub(crate) enum Remainder<'a> {
    /// Huuu, Huuv, Huvv and Hvvv are at most these everywhere, and the weight is 1.
    Uniform([f64; 4]),
    Spline(Box<Cells<'a>>),
}

/// A spline's spans, cut evenly into cells, each bounded when it is first needed.
pub(crate) struct Cells<'a> {
    spline: &'a SplineSurface,
    is_rational: bool,
    /// Lines that no triangle crosses.
    kinks: &'a [Vec<f64>; 2],
    per_span: [usize; 2],
    breaks: [Vec<f64>; 2],
    /// One more than the index in `known`, or zero.
    places: Vec<u32>,
    known: Vec<Cell>,
    /// The greatest pure derivative and jumps in each row of a box.
    rows: Vec<[[f64; 4]; 3]>,
    /// Room to measure a cell in.
    nets: [Vec<DVec4>; 3],
}

impl<'a> Remainder<'a> {
    /// Cuts the domain into at least `least_cells` along each axis.
    pub(crate) fn spline(
        spline: &'a SplineSurface,
        kinks: &'a [Vec<f64>; 2],
        least_cells: usize,
    ) -> Self {
        let spans = spline.span_counts();
        // A remainder is divided by the least weight, so cells are finer where weights differ much.
        let weights = || spline.points.iter().map(|point| point.w);
        let ratio = weights().fold(0.0, f64::max) / weights().fold(f64::MAX, f64::min);
        let steepness = ((ratio / 6.0) as usize).clamp(1, 16);
        // The hull of a high derivative is very loose until its net has been cut.
        let per_span = [0, 1].map(|axis| match spline.degrees[axis] {
            degree @ ..5 => {
                (steepness * least_cells).div_ceil(spans[axis]).min(4 * steepness * degree)
            }
            degree => least_cells.div_ceil(spans[axis]).max(degree / 2),
        });
        let breaks = [0, 1].map(|axis| {
            let (ends, count) = (&spline.breaks[axis], per_span[axis]);
            let cuts = |&[a, b]: &[f64; 2]| {
                (0..count).map(move |k| a + (b - a) * (k as f64 / count as f64))
            };
            ends.array_windows().flat_map(cuts).chain([ends[spans[axis]]]).collect::<Vec<_>>()
        });
        let count = (breaks[0].len() - 1) * (breaks[1].len() - 1);
        Self::Spline(Box::new(Cells {
            spline,
            is_rational: spline.points.iter().any(|point| point.w != 1.0),
            kinks,
            per_span,
            places: vec![0; count],
            breaks,
            known: Vec::with_capacity(count.min(16)),
            rows: Vec::new(),
            nets: Default::default(),
        }))
    }

    #[inline]
    pub(crate) fn is_rational(&self) -> bool {
        matches!(self, Self::Spline(cells) if cells.is_rational)
    }

    /// The terms for a box of parameters.
    #[inline(always)]
    pub(super) fn over<S: Simd>(
        &mut self,
        simd: S,
        corners: [DVec2; 2],
        place: &Place,
    ) -> Terms<S> {
        match self {
            Self::Uniform(third) => {
                let third = f64x4::load_array_ref(simd, third);
                Terms { third: Vectors([third, f64x4::splat(simd, 0.0), third]), across: None }
            }
            Self::Spline(cells) => cells.over(simd, corners, place),
        }
    }
}

impl Cells<'_> {
    /// The first and the last cell that an interval overlaps. A point on a line is evaluated above
    /// it, unless the line is a kink.
    #[inline(always)]
    fn overlapped(&self, axis: usize, [low, high]: [f64; 2]) -> [usize; 2] {
        let breaks = &self.breaks[axis];
        let (first, last) = (span_of(breaks, low), span_of(breaks, high));
        let stops = last > first && breaks[last] == high && self.kinks[axis].contains(&high);
        [first, last - usize::from(stops)]
    }

    #[inline(always)]
    fn over<S: Simd>(&mut self, simd: S, [low, high]: [DVec2; 2], place: &Place) -> Terms<S> {
        let (columns, rows) =
            (self.overlapped(0, [low.x, high.x]), self.overlapped(1, [low.y, high.y]));
        let (is_rational, zero) = (self.is_rational, Vectors::splat(simd, DVec3::ZERO));
        let mut greatest = zero;
        if self.spline.points.len() == self.spline.net_length() {
            // Within one span nothing jumps.
            for i in columns[0]..columns[1] + 1 {
                for j in rows[0]..rows[1] + 1 {
                    greatest =
                        widest(greatest, third(simd, self.cell([i, j]), place, is_rational).0);
                }
            }
            return Terms { third: greatest, across: None };
        }
        self.rows.clear();
        self.rows.resize(rows[1] - rows[0] + 1, [[0.0; 4]; 3]);
        let mut across = [zero; 2];
        for i in columns[0]..columns[1] + 1 {
            let mut column = zero;
            for j in rows[0]..rows[1] + 1 {
                let known = Vectors::load(simd, &self.rows[j - rows[0]]);
                let cell = self.cell([i, j]);
                let own = third(simd, cell, place, is_rational);
                greatest = widest(greatest, own.0);
                column = widest(column, line(simd, 0, cell, own));
                let Vectors([x, y, z]) = widest(known, line(simd, 1, cell, own));
                self.rows[j - rows[0]] = [*x, *y, *z];
            }
            across[0] = across[0] + column * self.shares(simd, 0, [columns[0], i], high.x - low.x);
        }
        for (j, row) in (rows[0]..).zip(&self.rows) {
            across[1] = across[1]
                + Vectors::load(simd, row) * self.shares(simd, 1, [rows[0], j], high.y - low.y);
        }
        Terms { third: greatest, across: Some(across) }
    }

    /// How much of a line of cells counts in a box: its derivative over the width that they can
    /// share, and its jumps unless it is the first.
    #[inline(always)]
    fn shares<S: Simd>(
        &self,
        simd: S,
        axis: usize,
        [first, line]: [usize; 2],
        extent: f64,
    ) -> f64x4<S> {
        let width = (self.breaks[axis][line + 1] - self.breaks[axis][line]).min(extent);
        let jumps = f64::from(u8::from(line != first));
        is_pure(simd, axis).select(f64x4::splat(simd, width), f64x4::splat(simd, jumps))
    }

    #[inline(always)]
    fn cell(&mut self, index: [usize; 2]) -> &Cell {
        let place = index[0] * (self.breaks[1].len() - 1) + index[1];
        if self.places[place] == 0 {
            self.measure(index, place);
        }
        &self.known[self.places[place] as usize - 1]
    }

    #[inline(never)]
    fn measure(&mut self, index: [usize; 2], place: usize) {
        let grid = Grid { spline: self.spline, per_span: self.per_span, breaks: &self.breaks };
        self.known.push(grid.measure(index, &mut self.nets));
        self.places[place] = self.known.len() as u32;
    }
}

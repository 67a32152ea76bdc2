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

use crate::brep::spline::{SplineSurface, restrict, span_of};
use crate::geometry::square_net::project;
use glam::{DVec2, DVec3, DVec4};

/// Bounds on a homogeneous vector: x for its point relative to a centre, y for its weight, and z for
/// the part of x that is along a triangle's normal.
type Size = DVec3;

/// Where a triangle's model lies: within `radius` of `centre`, and within `height` of the plane
/// through it. The `normal` is zero if there is no plane. Only weights make the two limits matter.
pub(crate) struct Place {
    pub(crate) centre: DVec3,
    pub(crate) radius: f64,
    pub(crate) normal: DVec3,
    pub(crate) height: f64,
}

/// The control points of a derivative.
#[derive(Clone, Copy, Default)]
struct Cluster {
    /// Their greatest size; z is not used.
    size: Size,
    mean: DVec4,
    /// Their greatest size relative to the mean.
    spread: Size,
}

/// What the remainder of any triangle in some box is bounded by.
#[derive(Clone, Copy, Default)]
pub(crate) struct Terms {
    /// Huuu, Huuv, Huvv and Hvvv.
    third: [Size; 4],
    /// For each axis, the integral of the pure third derivative, if the box spans several cells.
    integrals: Option<[Size; 2]>,
    /// For each axis, the sums of the jumps in the first, the second and the mixed derivative.
    jumps: [[Size; 3]; 2],
}

impl Terms {
    /// For a triangle whose box has these `widths`, and whose model's weights are at least
    /// `least_weight`: the remainder's length, and its part along the normal.
    #[inline]
    pub(crate) fn bound(&self, widths: DVec2, least_weight: f64) -> [f64; 2] {
        let size = self.size(widths);
        let inverse = (least_weight - size.y).recip();
        if inverse > 0.0 { [size.x * inverse, size.z * inverse] } else { [f64::INFINITY; 2] }
    }

    /// The same without the weights, to compare sides by.
    #[inline]
    pub(crate) fn estimate(&self, widths: DVec2) -> f64 {
        self.size(widths).x
    }

    #[inline(always)]
    fn size(&self, widths: DVec2) -> Size {
        let ([uuu, uuv, uvv, vvv], DVec2 { x: du, y: dv }) = (self.third, widths);
        let mixed = (uuv * du + uvv * dv) * (du * dv / 32.0);
        let pure = [uuu * (du / 3.0), vvv * (dv / 3.0)];
        let Some(integrals) = self.integrals else {
            return mixed + (pure[0] * (du * du) + pure[1] * (dv * dv)) / 32.0;
        };
        let across = |axis: usize| {
            let ([first, second, twist], width) = (self.jumps[axis], widths[axis]);
            (pure[axis].min(integrals[axis]) + second) * (width * width / 32.0)
                + twist * (du * dv / 16.0)
                + first * (width / 4.0)
        };
        mixed + across(0) + across(1)
    }
}

#[derive(Clone, Copy)]
struct Cell {
    centre: DVec3,
    third: [Cluster; 4],
    /// Across its lower border in each axis.
    jumps: [[Size; 3]; 2],
}

/// A size relative to any centre within `reach` of its own.
#[inline(always)]
fn recentred(size: Size, reach: f64) -> Size {
    let length = size.x + reach * size.y;
    Size::new(length, size.y, length)
}

impl Cell {
    #[inline(always)]
    fn reach(&self, place: &Place, is_rational: bool) -> f64 {
        if is_rational { self.centre.distance(place.centre) + place.radius } else { 0.0 }
    }

    #[inline(always)]
    fn widen(&self, third: &mut [Size; 4], place: &Place, is_rational: bool) {
        let reach = self.reach(place, is_rational);
        for (widest, Cluster { size, mean, spread }) in third.iter_mut().zip(&self.third) {
            let mut size = recentred(*size, reach);
            if place.normal != DVec3::ZERO {
                let upward = (mean.truncate() - place.centre * mean.w).dot(place.normal).abs();
                size.z =
                    size.z.min(upward + place.height * mean.w.abs() + recentred(*spread, reach).x);
            }
            *widest = widest.max(size);
        }
    }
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
    rows: Vec<[Size; 4]>,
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
        Self::Spline(Box::new(Cells {
            spline,
            is_rational: spline.points.iter().any(|point| point.w != 1.0),
            kinks,
            per_span,
            places: vec![0; (breaks[0].len() - 1) * (breaks[1].len() - 1)],
            breaks,
            known: Vec::new(),
            rows: Vec::new(),
        }))
    }

    #[inline]
    pub(crate) fn is_rational(&self) -> bool {
        matches!(self, Self::Spline(cells) if cells.is_rational)
    }

    /// The terms for a box of parameters.
    #[inline]
    pub(crate) fn over(&mut self, corners: [DVec2; 2], place: &Place) -> Terms {
        match self {
            Self::Uniform(third) => {
                Terms { third: third.map(|x| Size::new(x, 0.0, x)), ..Terms::default() }
            }
            Self::Spline(cells) => cells.over(corners, place),
        }
    }
}

impl Cells<'_> {
    /// The first and the last cell that an interval overlaps. A point on a line is evaluated above
    /// it, unless the line is a kink.
    #[inline]
    fn overlapped(&self, axis: usize, [low, high]: [f64; 2]) -> [usize; 2] {
        let breaks = &self.breaks[axis];
        let (first, last) = (span_of(breaks, low), span_of(breaks, high));
        let stops = last > first && breaks[last] == high && self.kinks[axis].contains(&high);
        [first, last - usize::from(stops)]
    }

    fn over(&mut self, [low, high]: [DVec2; 2], place: &Place) -> Terms {
        let (columns, rows) =
            (self.overlapped(0, [low.x, high.x]), self.overlapped(1, [low.y, high.y]));
        let is_rational = self.is_rational;
        let mut terms = Terms::default();
        if self.spline.points.len() == self.spline.net_length() {
            // Within one span nothing jumps.
            for i in columns[0]..=columns[1] {
                for j in rows[0]..=rows[1] {
                    self.cell([i, j]).widen(&mut terms.third, place, is_rational);
                }
            }
            return terms;
        }
        let mut by_row = std::mem::take(&mut self.rows);
        by_row.clear();
        by_row.resize(rows[1] - rows[0] + 1, [Size::ZERO; 4]);
        let mut integrals = [Size::ZERO; 2];
        let mut add_line =
            |axis: usize, width: f64, is_first: bool, [pure, jumps @ ..]: [Size; 4]| {
                integrals[axis] += pure * width.min(high[axis] - low[axis]);
                for k in (0..3).filter(|_| !is_first) {
                    terms.jumps[axis][k] += jumps[k];
                }
            };
        for i in columns[0]..=columns[1] {
            let mut column = [Size::ZERO; 4];
            for (j, row) in (rows[0]..).zip(&mut by_row) {
                let cell = self.cell([i, j]);
                let (mut third, reach) = ([Size::ZERO; 4], cell.reach(place, is_rational));
                cell.widen(&mut third, place, is_rational);
                (0..4).for_each(|k| terms.third[k] = terms.third[k].max(third[k]));
                for (axis, line) in [&mut column, row].into_iter().enumerate() {
                    line[0] = line[0].max(third[3 * axis]);
                    (0..3).for_each(|k| {
                        line[k + 1] = line[k + 1].max(recentred(cell.jumps[axis][k], reach))
                    });
                }
            }
            add_line(0, self.breaks[0][i + 1] - self.breaks[0][i], i == columns[0], column);
        }
        for (j, &row) in (rows[0]..).zip(&by_row) {
            add_line(1, self.breaks[1][j + 1] - self.breaks[1][j], j == rows[0], row);
        }
        self.rows = by_row;
        Terms { integrals: Some(integrals), ..terms }
    }

    #[inline]
    fn cell(&mut self, index: [usize; 2]) -> &Cell {
        let place = index[0] * (self.breaks[1].len() - 1) + index[1];
        if self.places[place] == 0 {
            self.known.push(self.measure(index));
            self.places[place] = self.known.len() as u32;
        }
        &self.known[self.places[place] as usize - 1]
    }

    fn net(&self, index: [usize; 2]) -> CellNet {
        let ([n, m], per_span) = (self.spline.degrees, self.per_span);
        let mut points = self.spline.net([0, 1].map(|axis| index[axis] / per_span[axis])).to_vec();
        let part = |axis: usize| {
            [0, 1].map(|next| (index[axis] % per_span[axis] + next) as f64 / per_span[axis] as f64)
        };
        (0..=m).for_each(|j| restrict(&mut points[j..], n, m + 1, part(0)));
        (0..=n).for_each(|i| restrict(&mut points[i * (m + 1)..], m, 1, part(1)));
        let widths =
            [0, 1].map(|axis| self.breaks[axis][index[axis] + 1] - self.breaks[axis][index[axis]]);
        CellNet { degrees: [n, m], widths, points }
    }

    #[cold]
    fn measure(&self, index: [usize; 2]) -> Cell {
        let net = self.net(index);
        let centre = project(&net.points[0]).midpoint(project(&net.points[net.points.len() - 1]));
        let mut points = Vec::with_capacity(net.points.len());
        let third = [
            net.cluster([3, 0], centre, &mut points),
            net.cluster([2, 1], centre, &mut points),
            net.cluster([1, 2], centre, &mut points),
            net.cluster([0, 3], centre, &mut points),
        ];
        let jumps = [0, 1].map(|axis| {
            if index[axis] == 0 || !index[axis].is_multiple_of(self.per_span[axis]) {
                return [Size::ZERO; 3];
            }
            let turned = |[a, b]: [usize; 2]| if axis == 0 { [a, b] } else { [b, a] };
            let below = self.net(turned([index[axis] - 1, index[1 - axis]]));
            [[1, 0], [2, 0], [1, 1]].map(turned).map(|orders| {
                let [across, along] = turned(net.counts(orders));
                let scales = [net.scale(orders), below.scale(orders)];
                let jump = |k: usize| {
                    net.difference(orders, turned([0, k])) * scales[0]
                        - below.difference(orders, turned([across - 1, k])) * scales[1]
                };
                greatest((0..along * across.min(1)).map(jump), centre)
            })
        });
        Cell { centre, third, jumps }
    }
}

#[inline(always)]
fn greatest(vectors: impl Iterator<Item = DVec4>, centre: DVec3) -> Size {
    let size = |v: DVec4| Size::new((v.truncate() - centre * v.w).length_squared(), v.w.abs(), 0.0);
    let most = vectors.map(size).fold(Size::ZERO, Size::max);
    Size::new(most.x.sqrt(), most.y, 0.0)
}

struct CellNet {
    degrees: [usize; 2],
    widths: [f64; 2],
    points: Vec<DVec4>,
}

impl CellNet {
    /// The size of a derivative's net, which is empty if the derivative is zero.
    fn counts(&self, orders: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|axis| (self.degrees[axis] + 1).saturating_sub(orders[axis]))
    }

    /// `points` is room to work in. Inlined, it is unrolled for its `orders`.
    #[inline(always)]
    fn cluster(&self, orders: [usize; 2], centre: DVec3, points: &mut Vec<DVec4>) -> Cluster {
        let ([rows, columns], scale) = (self.counts(orders), self.scale(orders));
        points.clear();
        for i in 0..rows {
            for j in 0..columns {
                points.push(self.difference(orders, [i, j]) * scale);
            }
        }
        let mean = points.iter().sum::<DVec4>() / points.len().max(1) as f64;
        let spread = greatest(points.iter().map(|point| point - mean), centre);
        Cluster { size: greatest(points.iter().copied(), centre), mean, spread }
    }

    /// A forward difference of order 3 at most. Scaled, it is a control point of that derivative.
    #[inline(always)]
    fn difference(&self, orders: [usize; 2], [i, j]: [usize; 2]) -> DVec4 {
        const DIFFERENCES: [&[f64]; 4] =
            [&[1.0], &[-1.0, 1.0], &[1.0, -2.0, 1.0], &[-1.0, 3.0, -3.0, 1.0]];
        let mut sum = DVec4::ZERO;
        for (a, in_u) in DIFFERENCES[orders[0]].iter().enumerate() {
            for (b, in_v) in DIFFERENCES[orders[1]].iter().enumerate() {
                sum += self.points[(i + a) * (self.degrees[1] + 1) + j + b] * (in_u * in_v);
            }
        }
        sum
    }

    fn scale(&self, orders: [usize; 2]) -> f64 {
        let scale = |axis: usize| -> f64 {
            (0..orders[axis])
                .map(|k| self.degrees[axis].saturating_sub(k) as f64 / self.widths[axis])
                .product()
        };
        scale(0) * scale(1)
    }
}

//! NURBS curves and surfaces as Bézier spans of homogeneous points (w P, w).

use crate::bernstein::tensor::Tensor;
use crate::bernstein::univariate;
use crate::geometry::Knots;
use crate::geometry::square_net::SideWalk;
use glam::{DAffine3, DVec2, DVec3, DVec4};

/// A spline that turns by more than 15° at a knot gets a vertex there.
pub(crate) const CORNER_COSINE: f64 = 0.966;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SplineCurve {
    /// At least 1.
    pub(crate) degree: usize,
    /// The parameters at which spans start, and the last one's end.
    pub(crate) breaks: Vec<f64>,
    /// `degree + 1` for each span.
    pub(crate) points: Vec<DVec4>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SplineSurface {
    /// Each at least 1.
    pub(crate) degrees: [usize; 2],
    pub(crate) breaks: [Vec<f64>; 2],
    /// The net of each span. Among the spans, and within a net, v runs fastest.
    pub(crate) points: Vec<DVec4>,
}

/// The interval between `breaks` that holds `t`, or the nearest one.
#[inline]
pub(crate) fn span_of(breaks: &[f64], t: f64) -> usize {
    breaks[1..breaks.len() - 1].partition_point(|&start| start <= t)
}

/// A homogeneous point under a transform.
pub(crate) fn moved(point: DVec4, transform: &DAffine3) -> DVec4 {
    (transform.matrix3 * point.truncate() + transform.translation * point.w).extend(point.w)
}

fn breaks_of(knots: &Knots) -> Vec<f64> {
    knots.spans().map(|span| span[0]).chain([knots.range()[1]]).collect()
}

/// Cuts down to `part` of 0..1, in place, `width` curves whose points lie side by side.
#[inline(always)]
pub(crate) fn restrict(points: &mut [DVec4], width: usize, [start, end]: [f64; 2]) {
    if end < 1.0 {
        for level in (width..points.len()).step_by(width) {
            for at in (level..points.len()).rev() {
                points[at] = points[at - width] + (points[at] - points[at - width]) * end;
            }
        }
    }
    if start > 0.0 {
        let t = start / end;
        for level in (width..points.len()).step_by(width) {
            for at in 0..points.len() - level {
                points[at] += (points[at + width] - points[at]) * t;
            }
        }
    }
}

impl SplineCurve {
    /// One span over 0 ≤ t ≤ 1, of at least two points.
    pub(crate) fn bezier(points: Vec<DVec4>) -> Self {
        Self { degree: points.len() - 1, breaks: vec![0.0, 1.0], points }
    }

    /// There must be as many `controls` as the knots call for.
    pub(crate) fn from_knots(knots: &Knots, controls: &[DVec4]) -> Self {
        Self { degree: knots.degree(), breaks: breaks_of(knots), points: knots.extract(controls) }
    }

    /// With the parameter k at point k. `None` for fewer than two.
    pub(crate) fn polyline(points: &[DVec3]) -> Option<Self> {
        let breaks = (0..points.len()).map(|k| k as f64).collect();
        let points: Vec<DVec4> = points
            .array_windows()
            .flat_map(|ends: &[DVec3; 2]| ends.map(|end| end.extend(1.0)))
            .collect();
        (!points.is_empty()).then_some(Self { degree: 1, breaks, points })
    }

    /// The curves one after another, with parameters that go on from the first one's.
    pub(crate) fn chain(curves: &[Self]) -> Option<Self> {
        let degree = curves.iter().map(|curve| curve.degree).max()?;
        let mut chain = Self { degree, breaks: vec![curves[0].breaks[0]], points: Vec::new() };
        for curve in curves {
            let shift = chain.range()[1] - curve.breaks[0];
            chain.breaks.extend(curve.breaks[1..].iter().map(|end| end + shift));
            let nets = curve.points.chunks(curve.degree + 1);
            chain.points.extend(nets.flat_map(|net| univariate::elevate_to(net, degree)));
        }
        Some(chain)
    }

    pub(crate) fn range(&self) -> [f64; 2] {
        [self.breaks[0], self.breaks[self.breaks.len() - 1]]
    }

    #[inline]
    pub(crate) fn net(&self, span: usize) -> &[DVec4] {
        &self.points[span * (self.degree + 1)..][..self.degree + 1]
    }

    /// Each span that a rising range overlaps, with the overlap. There is at least one.
    pub(crate) fn spans_within(
        &self,
        [start, end]: [f64; 2],
    ) -> impl Iterator<Item = (usize, [f64; 2])> {
        let first = span_of(&self.breaks, start);
        (first..self.breaks.len() - 1)
            .take_while(move |&span| span == first || self.breaks[span] < end)
            .map(move |span| (span, [start.max(self.breaks[span]), end.min(self.breaks[span + 1])]))
    }

    pub(super) fn local(&self, span: usize, t: f64) -> f64 {
        (t - self.breaks[span]) / (self.breaks[span + 1] - self.breaks[span])
    }

    /// The same curve over a rising part of its range.
    pub(crate) fn section(&self, range: [f64; 2]) -> Self {
        let mut section = Self { degree: self.degree, breaks: vec![range[0]], points: Vec::new() };
        for (span, part) in self.spans_within(range) {
            let first = section.points.len();
            section.points.extend(self.net(span));
            let local = part.map(|t| self.local(span, t));
            restrict(&mut section.points[first..], 1, local);
            section.breaks.push(part[1]);
        }
        section
    }

    /// The same curve, with its parameter moved and stretched to run over a rising range.
    pub(crate) fn over(mut self, [start, end]: [f64; 2]) -> Self {
        let [first, last] = self.range();
        self.breaks
            .iter_mut()
            .for_each(|t| *t = start + (*t - first) / (last - first) * (end - start));
        self
    }

    /// The curve t ↦ C(-t).
    pub(crate) fn reversed(mut self) -> Self {
        self.points.reverse();
        self.breaks = self.breaks.iter().rev().map(|t| -t).collect();
        self
    }

    /// The breaks at which the control polygon turns by more than the angle with this cosine.
    pub(crate) fn corners(&self, cosine: f64) -> impl Iterator<Item = f64> {
        let is_corner = move |&span: &usize| {
            let before = self.net(span - 1);
            let [from, to] = [&before[self.degree - 1..], self.net(span)]
                .map(|leg| leg[1].truncate() * leg[0].w - leg[0].truncate() * leg[1].w);
            from.dot(to) < cosine * from.length() * to.length()
        };
        (1..self.breaks.len() - 1).filter(is_corner).map(|span| self.breaks[span])
    }
}

impl SplineSurface {
    /// One span over the unit square.
    pub(crate) fn bezier(degrees: [usize; 2], points: Vec<DVec4>) -> Self {
        Self { degrees, breaks: [vec![0.0, 1.0], vec![0.0, 1.0]], points }
    }

    /// There must be as many `controls` as the knots call for.
    pub(crate) fn from_knots(knots: [&Knots; 2], controls: &Tensor<DVec4>) -> Self {
        let all = controls
            .map_lines(0, |line| knots[0].extract(line))
            .map_lines(1, |line| knots[1].extract(line));
        Self::from_grid(knots.map(Knots::degree), knots.map(breaks_of), &all)
    }

    /// From the nets of all spans, side by side in one grid.
    pub(crate) fn from_grid(
        degrees: [usize; 2],
        breaks: [Vec<f64>; 2],
        all: &Tensor<DVec4>,
    ) -> Self {
        let ([n, m], mut points) = (degrees, Vec::with_capacity(all.values.len()));
        for strip in all.values.chunks((n + 1) * all.counts[1]) {
            for j in (0..all.counts[1]).step_by(m + 1) {
                points.extend(strip.chunks(all.counts[1]).flat_map(|row| &row[j..=j + m]));
            }
        }
        Self { degrees, breaks, points }
    }

    pub(crate) fn span_counts(&self) -> [usize; 2] {
        self.breaks.each_ref().map(|breaks| breaks.len() - 1)
    }

    /// The least and the greatest parameters.
    pub(crate) fn domain(&self) -> [DVec2; 2] {
        let ([u, v], [last_u, last_v]) = (&self.breaks, self.span_counts());
        [DVec2::new(u[0], v[0]), DVec2::new(u[last_u], v[last_v])]
    }

    pub(crate) fn net_length(&self) -> usize {
        (self.degrees[0] + 1) * (self.degrees[1] + 1)
    }

    #[inline]
    pub(crate) fn net(&self, [i, j]: [usize; 2]) -> &[DVec4] {
        &self.points[(i * self.span_counts()[1] + j) * self.net_length()..][..self.net_length()]
    }

    /// With u and v exchanged.
    pub(crate) fn transposed(&self) -> Self {
        let ([n, m], [rows, columns]) = (self.degrees.map(|degree| degree + 1), self.span_counts());
        let point = |j: usize, i: usize| self.net([i / n, j / m])[i % n * m + j % m];
        let [us, vs] = self.breaks.clone();
        Self::from_grid([m - 1, n - 1], [vs, us], &Tensor::from_fn([columns * m, rows * n], point))
    }

    /// The curve along one side of the domain, counter-clockwise.
    pub(crate) fn side(&self, side: usize) -> SplineCurve {
        let (along, counts) = (side % 2, self.span_counts());
        let (walk, degree) = (SideWalk::new(self.degrees, side), self.degrees[along]);
        let mut span = counts.map(|count| if side == 1 || side == 2 { count - 1 } else { 0 });
        let mut points = Vec::with_capacity(counts[along] * (degree + 1));
        for step in 0..counts[along] {
            span[along] = if side < 2 { step } else { counts[along] - 1 - step };
            points.extend((0..=degree).map(|k| self.net(span)[walk.index(k, 0)]));
        }
        let breaks = self.breaks[along].iter();
        let breaks =
            if side < 2 { breaks.copied().collect() } else { breaks.rev().map(|t| -t).collect() };
        SplineCurve { degree, breaks, points }
    }
}

//! NURBS curves and surfaces as Bézier spans of homogeneous points (w P, w).

use super::surface::Jet;
use crate::bernstein::tensor::Tensor;
use crate::bernstein::univariate;
use crate::geometry::square_net::{SideWalk, project};
use crate::geometry::{Knots, greater};
use crate::tessellate::{MAX_CURVE_DEGREE, MAX_SURFACE_DEGREE};
use glam::{DAffine3, DVec2, DVec3, DVec4};

/// A spline that turns by more than 15° at a knot gets a vertex there.
pub(crate) const CORNER_COSINE: f64 = 0.966;

/// Calls a function that is generic over its room for coefficients, with the least that will do.
macro_rules! with_room {
    ($degree:expr, $most:expr, $self:ident.$method:ident($($argument:expr),*)) => {
        match $degree {
            ..4 => $self.$method::<4>($($argument),*),
            4..6 => $self.$method::<6>($($argument),*),
            6..10 => $self.$method::<10>($($argument),*),
            _ => $self.$method::<{ $most + 1 }>($($argument),*),
        }
    };
}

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

/// The Bernstein basis of a degree at t, and its derivatives times `scale`.
#[inline(always)]
fn basis<const ROOM: usize>(degree: usize, t: f64, scale: f64) -> [[f64; ROOM]; 2] {
    let (mut values, mut slopes, s) = ([0.0; ROOM], [0.0; ROOM], 1.0 - t);
    if degree == 3 {
        let (ss, st, tt, scale) = (s * s, s * t, t * t, 3.0 * scale);
        values[..4].copy_from_slice(&[ss * s, 3.0 * ss * t, 3.0 * s * tt, tt * t]);
        slopes[..4].copy_from_slice(
            &(DVec4::new(-ss, ss - 2.0 * st, 2.0 * st - tt, tt) * scale).to_array(),
        );
        return [values, slopes];
    }
    values[0] = 1.0;
    for level in 1..degree + 1 {
        if level == degree {
            let mut before = 0.0;
            for (slope, &value) in slopes[..degree + 1].iter_mut().zip(&values) {
                (*slope, before) = ((before - value) * degree as f64 * scale, value);
            }
        }
        let mut before = 0.0;
        for value in &mut values[..level + 1] {
            (*value, before) = (t * before + s * *value, *value);
        }
    }
    [values, slopes]
}

/// Cuts down to `part` of 0..1, in place, the curve whose points are `stride` apart from the
/// first of `points`.
#[inline]
pub(crate) fn restrict(points: &mut [DVec4], degree: usize, stride: usize, [start, end]: [f64; 2]) {
    if end < 1.0 {
        for level in 1..=degree {
            for at in (level..=degree).rev().map(|i| i * stride) {
                points[at] = points[at - stride] + (points[at] - points[at - stride]) * end;
            }
        }
    }
    if start > 0.0 {
        let t = start / end;
        for level in 1..=degree {
            for at in (0..=degree - level).map(|i| i * stride) {
                points[at] += (points[at + stride] - points[at]) * t;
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

    fn local(&self, span: usize, t: f64) -> f64 {
        (t - self.breaks[span]) / (self.breaks[span + 1] - self.breaks[span])
    }

    /// The same curve over a rising part of its range.
    pub(crate) fn section(&self, range: [f64; 2]) -> Self {
        let mut section = Self { degree: self.degree, breaks: vec![range[0]], points: Vec::new() };
        for (span, part) in self.spans_within(range) {
            let first = section.points.len();
            section.points.extend(self.net(span));
            let local = part.map(|t| self.local(span, t));
            restrict(&mut section.points[first..], self.degree, 1, local);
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

    pub(crate) fn point_and_velocity(&self, t: f64) -> [DVec3; 2] {
        with_room!(self.degree, MAX_CURVE_DEGREE, self.evaluate(t))
    }

    fn evaluate<const ROOM: usize>(&self, t: f64) -> [DVec3; 2] {
        let span = span_of(&self.breaks, t);
        let scale = (self.breaks[span + 1] - self.breaks[span]).recip();
        let [values, slopes] = basis::<ROOM>(self.degree, (t - self.breaks[span]) * scale, scale);
        let net = self.net(span);
        let (point, step) = (univariate::combine(net, &values), univariate::combine(net, &slopes));
        let position = project(&point);
        [position, (step.truncate() - position * step.w) / point.w]
    }

    /// The points at [`Path::sample_parameters`](super::path::Path::sample_parameters).
    pub(crate) fn samples(&self, range: [f64; 2]) -> Vec<DVec3> {
        with_room!(self.degree, MAX_CURVE_DEGREE, self.sample(range))
    }

    fn sample<const ROOM: usize>(&self, range: [f64; 2]) -> Vec<DVec3> {
        let count = self.degree + 1;
        let mut points = Vec::with_capacity(count * self.spans_within(range).count() + 1);
        for (span, [from, to]) in self.spans_within(range) {
            let (start, end) = (self.local(span, from), self.local(span, to));
            points.extend((0..count).map(|k| {
                let t = start + (end - start) * k as f64 / count as f64;
                project(&univariate::combine(
                    self.net(span),
                    &basis::<ROOM>(self.degree, t, 1.0)[0],
                ))
            }));
        }
        points.push(self.evaluate::<ROOM>(range[1])[0]);
        points
    }

    /// The curve lies in the hulls of its pieces, and the distance to a segment is convex, so it
    /// is greatest at a control point. As the curve joins the chord's ends, the chord is as near
    /// to the curve.
    pub(crate) fn chord_error(&self, range: [f64; 2]) -> f64 {
        with_room!(self.degree, MAX_CURVE_DEGREE, self.hull_distance(range))
    }

    fn hull_distance<const ROOM: usize>(&self, range: [f64; 2]) -> f64 {
        let chord = range.map(|t| self.evaluate::<ROOM>(t)[0]);
        let (mut worst, mut room) = (0.0_f64, [DVec4::ZERO; ROOM]);
        let piece = &mut room[..=self.degree];
        let along = chord[1] - chord[0];
        let inverse_square = along.length_squared().recip();
        let squared_distance = |point: &DVec4| {
            let reach = if point.w == 1.0 { point.truncate() } else { project(point) } - chord[0];
            let share = reach.dot(along) * inverse_square;
            reach.distance_squared(if share > 0.0 { share.min(1.0) } else { 0.0 } * along)
        };
        for (span, part) in self.spans_within(range) {
            // Quarters of the range hug it to within a few percent.
            let pieces = (4.0 * (part[1] - part[0]) / (range[1] - range[0])).ceil().max(1.0);
            let [start, end] = part.map(|t| self.local(span, t));
            let cut = |k: usize| start + (end - start) * k as f64 / pieces;
            for k in 0..pieces as usize {
                piece.copy_from_slice(self.net(span));
                restrict(piece, self.degree, 1, [cut(k), cut(k + 1)]);
                if !piece.iter().all(|point| point.w > 0.0) {
                    return f64::INFINITY;
                }
                worst = piece.iter().map(squared_distance).fold(worst, greater);
            }
        }
        worst.sqrt()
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

    /// On a line between spans, the one on the side of `toward` is taken.
    #[inline]
    pub(crate) fn jet(&self, uv: DVec2, toward: DVec2) -> Jet {
        let span = |axis: usize| {
            let span = span_of(&self.breaks[axis], uv[axis]);
            let is_below = uv[axis] == self.breaks[axis][span] && toward[axis] < uv[axis];
            span - usize::from(span > 0 && is_below)
        };
        let span = [span(0), span(1)];
        with_room!(
            self.degrees[0].max(self.degrees[1]),
            MAX_SURFACE_DEGREE,
            self.evaluate(span, uv)
        )
    }

    fn evaluate<const ROOM: usize>(&self, span: [usize; 2], uv: DVec2) -> Jet {
        let local = |axis: usize| {
            let (start, end) = (self.breaks[axis][span[axis]], self.breaks[axis][span[axis] + 1]);
            let scale = (end - start).recip();
            ((uv[axis] - start) * scale, scale)
        };
        let ((u, scale_u), (v, scale_v)) = (local(0), local(1));
        let [in_u, slopes_u] = &basis::<ROOM>(self.degrees[0], u, scale_u);
        let [in_v, slopes_v] = &basis::<ROOM>(self.degrees[1], v, scale_v);
        let mut jet = Jet::default();
        for (i, row) in self.net(span).chunks_exact(self.degrees[1] + 1).enumerate() {
            let point = univariate::combine(row, in_v);
            jet.point += point * in_u[i];
            jet.du += point * slopes_u[i];
            jet.dv += univariate::combine(row, slopes_v) * in_u[i];
        }
        jet
    }
}

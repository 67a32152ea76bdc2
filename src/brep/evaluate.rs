//! Points, derivatives and chord errors of splines. Meshing spends much of its time here.

use super::spline::{SplineCurve, SplineSurface, span_of};
use super::surface::Jet;
use crate::bernstein::univariate;
use crate::geometry::lanes::{Vectors, with_simd};
use crate::geometry::square_net::project;
use crate::tessellate::{MAX_CURVE_DEGREE, MAX_SURFACE_DEGREE};
use fearless_simd::{Simd, f64x4, prelude::*};
use glam::{DVec2, DVec3, DVec4};

/// Calls a function that is generic over its room for coefficients, with the least that will do.
/// A room of 4 is for cubics alone, so that their loops are unrolled.
macro_rules! with_room {
    ($degrees:expr, $most:expr, $self:ident.$method:ident($($argument:expr),*)) => {
        match $degrees {
            [3, 3] => $self.$method::<4>($($argument),*),
            [..6, ..6] => $self.$method::<6>($($argument),*),
            [..16, ..16] => $self.$method::<16>($($argument),*),
            _ => $self.$method::<{ $most + 1 }>($($argument),*),
        }
    };
}

#[inline(always)]
const fn known<const ROOM: usize>(degree: usize) -> usize {
    if ROOM == 4 { 3 } else { degree }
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

impl SplineCurve {
    pub(crate) fn point_and_velocity(&self, t: f64) -> [DVec3; 2] {
        with_room!([self.degree; 2], MAX_CURVE_DEGREE, self.evaluate(t))
    }

    #[inline]
    fn evaluate<const ROOM: usize>(&self, t: f64) -> [DVec3; 2] {
        let (span, degree) = (span_of(&self.breaks, t), known::<ROOM>(self.degree));
        let scale = (self.breaks[span + 1] - self.breaks[span]).recip();
        let [values, slopes] = &basis::<ROOM>(degree, (t - self.breaks[span]) * scale, scale);
        let net = &self.net(span)[..degree + 1];
        let (point, step) = (univariate::combine(net, values), univariate::combine(net, slopes));
        let position = project(&point);
        [position, (step.truncate() - position * step.w) / point.w]
    }

    /// The points at [`Path::sample_parameters`](super::path::Path::sample_parameters).
    pub(crate) fn samples(&self, range: [f64; 2]) -> Vec<DVec3> {
        with_room!([self.degree; 2], MAX_CURVE_DEGREE, self.sample(range))
    }

    fn sample<const ROOM: usize>(&self, range: [f64; 2]) -> Vec<DVec3> {
        let count = known::<ROOM>(self.degree) + 1;
        let mut points = Vec::with_capacity(count * self.spans_within(range).count() + 1);
        for (span, [from, to]) in self.spans_within(range) {
            let (start, end) = (self.local(span, from), self.local(span, to));
            let net = &self.net(span)[..count];
            for k in 0..count {
                let t = start + (end - start) * k as f64 / count as f64;
                let [values, _] = &basis::<ROOM>(count - 1, t, 1.0);
                points.push(project(&univariate::combine(net, values)));
            }
        }
        points.push(self.evaluate::<ROOM>(range[1])[0]);
        points
    }

    /// A bound on the distance to a `chord` that joins the points at the ends of `range`.
    ///
    /// The curve lies in the hulls of its pieces, and the distance to a segment is convex, so it
    /// is greatest at a control point. As the curve joins the chord's ends, the chord is as near
    /// to the curve.
    pub(crate) fn distance_from(&self, chord: [DVec3; 2], range: [f64; 2]) -> f64 {
        with_simd!(simd => {
            let zero = (Vectors::splat(simd, DVec3::ZERO), f64x4::splat(simd, 0.0));
            match self.degree {
                3 => self.hull_distance(simd, chord, range, &mut [zero; 4]),
                ..8 => self.hull_distance(simd, chord, range, &mut [zero; 8][..self.degree + 1]),
                _ => self.hull_distance(simd, chord, range, &mut vec![zero; self.degree + 1]),
            }
        })
    }

    /// The same for the chord that the curve itself has.
    pub(crate) fn chord_error(&self, range: [f64; 2]) -> f64 {
        self.distance_from(range.map(|t| self.point_and_velocity(t)[0]), range)
    }

    /// Each lane takes one piece of a span. Quarters of the range hug it to within a few percent.
    #[inline(always)]
    fn hull_distance<S: Simd>(
        &self,
        simd: S,
        [from, to]: [DVec3; 2],
        range: [f64; 2],
        pieces: &mut [Controls<S>],
    ) -> f64 {
        let (zero, inverse_square) = (f64x4::splat(simd, 0.0), to.distance_squared(from).recip());
        let (along, mut worst) = (Vectors::splat(simd, to - from), zero);
        for (span, part) in self.spans_within(range) {
            let net = &self.net(span)[..pieces.len()];
            for (piece, point) in pieces.iter_mut().zip(net) {
                *piece = (Vectors::splat(simd, point.truncate()), f64x4::splat(simd, point.w));
            }
            let count = (4.0 * (part[1] - part[0]) / (range[1] - range[0])).ceil();
            let count = if count > 1.0 { count.min(4.0) } else { 1.0 };
            let (start, end) = (self.local(span, part[0]), self.local(span, part[1]));
            if count > 1.0 || start > 0.0 || end < 1.0 {
                let step = (end - start) / count;
                let starts =
                    f64x4::load_array(simd, [0.0, 1.0, 2.0, 3.0]).min(count - 1.0) * step + start;
                restrict(pieces, starts, (starts + step).min(1.0));
            }
            for &(points, weights) in &*pieces {
                if !weights.simd_gt(0.0).all_true() {
                    return f64::INFINITY;
                }
                let reach = points * weights.recip() - Vectors::splat(simd, from);
                let share = reach.dot(along) * inverse_square;
                let share = share.simd_gt(0.0).select(share.min(1.0), zero);
                worst = (reach - along * share).length_squared().max(worst);
            }
        }
        worst.reduce_max().sqrt()
    }
}

/// A homogeneous control point of each of four curves.
type Controls<S> = (Vectors<S>, f64x4<S>);

/// As [`restrict`](super::spline::restrict), with a part for each curve.
#[inline(always)]
fn restrict<S: Simd>(curves: &mut [Controls<S>], starts: f64x4<S>, ends: f64x4<S>) {
    let count = curves.len();
    for level in 1..count {
        for at in (level..count).rev() {
            curves[at] = between(curves[at - 1], curves[at], ends);
        }
    }
    let shares = starts.simd_gt(0.0).select(starts / ends, starts * 0.0);
    for level in 1..count {
        for at in 0..count - level {
            curves[at] = between(curves[at], curves[at + 1], shares);
        }
    }
}

#[inline(always)]
fn between<S: Simd>(a: Controls<S>, b: Controls<S>, shares: f64x4<S>) -> Controls<S> {
    (a.0 + (b.0 - a.0) * shares, a.1 + (b.1 - a.1) * shares)
}

impl SplineSurface {
    /// On a line between spans, the one on the side of `toward` is taken.
    #[inline]
    pub(crate) fn jet(&self, uv: DVec2, toward: DVec2) -> Jet {
        with_room!(self.degrees, MAX_SURFACE_DEGREE, self.evaluate(uv, toward))
    }

    /// A parameter's span, its place in that, and how fast the place changes.
    #[inline(always)]
    fn locate(&self, axis: usize, t: f64, toward: f64) -> (usize, f64, f64) {
        let (breaks, span) = (&self.breaks[axis], span_of(&self.breaks[axis], t));
        let span = span - usize::from(span > 0 && t == breaks[span] && toward < t);
        let scale = (breaks[span + 1] - breaks[span]).recip();
        (span, (t - breaks[span]) * scale, scale)
    }

    #[inline(never)]
    fn evaluate<const ROOM: usize>(&self, uv: DVec2, toward: DVec2) -> Jet {
        with_simd!(simd => {
            let [n, m] = [known::<ROOM>(self.degrees[0]), known::<ROOM>(self.degrees[1])];
            let ((i, u, scale_u), (j, v, scale_v)) = (self.locate(0, uv.x, toward.x), self.locate(1, uv.y, toward.y));
            let [in_u, slopes_u] = &basis::<ROOM>(n, u, scale_u);
            let [in_v, slopes_v] = &basis::<ROOM>(m, v, scale_v);
            let (net, zero) = (&self.net([i, j])[..(n + 1) * (m + 1)], f64x4::splat(simd, 0.0));
            let [mut point, mut du, mut dv] = [zero; 3];
            for i in 0..n + 1 {
                let [mut value, mut slope] = [zero; 2];
                for (j, &control) in net[i * (m + 1)..][..m + 1].iter().enumerate() {
                    let control = f64x4::load_array(simd, control.into());
                    value += control * in_v[j];
                    slope += control * slopes_v[j];
                }
                point += value * in_u[i];
                du += value * slopes_u[i];
                dv += slope * in_u[i];
            }
            Jet { point: DVec4::from(*point), du: DVec4::from(*du), dv: DVec4::from(*dv) }
        })
    }
}

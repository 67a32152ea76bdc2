//! Two legs are both graphs over the axis between their headings, so they meet where one function,
//! the gap between the graphs, is zero.
//!
//! If their octants differ, one leg's slope is always the greater and the gap is monotone. If not,
//! its extremes are found from an interpolating polynomial. That sees the gap at its own scale, so
//! legs that run close together cost no more than any others.

use super::track::{Leg, Spot};
use crate::bernstein::roots::{self, Rounded};
use crate::bernstein::{Interpolate, univariate};
use glam::DVec2;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// Of the interpolating polynomial.
const DEGREE: usize = 12;
/// Twice tan 22.5°, rounded up: the gap's greatest slope between legs of one octant.
const STEEPEST: f64 = 0.83;
/// Fits after which the accuracy asked of them starts to fall. Only noise in the gap takes so many.
const PATIENCE: f64 = 256.0;

/// The spots on the two legs at one place along the axis.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    place: f64,
    pub(super) spots: [Spot; 2],
    pub(super) gap: f64,
}

pub(super) struct Gap<'a> {
    legs: [&'a Leg<'a>; 2],
    axis: DVec2,
    tolerance: f64,
    fits: usize,
}

impl<'a> Gap<'a> {
    /// Samples over the stretch of the axis that both legs cover, with every extreme that matters
    /// and every zero that is not within the tolerance of its neighbours. None if they are apart.
    pub(super) fn samples(legs: [&'a Leg<'a>; 2], tolerance: f64) -> Vec<Sample> {
        let common = |axis| {
            let [a, b] = legs.map(|leg| leg.shadow(axis));
            [a[0].max(b[0]), a[1].min(b[1])]
        };
        let is_apart = |axis| matches!(common(axis), [start, end] if start > end + 2.0 * tolerance);
        let [a, b] = legs.map(|leg| leg.heading);
        let axis = (a + b * a.dot(b).signum()).normalize();
        if [DVec2::X, DVec2::Y, axis].into_iter().any(is_apart) {
            return Vec::new();
        }
        let mut gap = Self { legs, axis, tolerance, fits: 0 };
        let [first, last] = common(axis).map(|place| gap.sample(place, tolerance));
        let mut samples = vec![first];
        if first.place < last.place {
            if a.perp_dot(b).abs() < 0.5 {
                gap.add_extremes([first, last], &mut samples);
            }
            samples.push(last);
        }
        let with_zero = |&[a, b]: &[Sample; 2]| gap.zero([a, b]).into_iter().chain([b]);
        [first].into_iter().chain(samples.array_windows().flat_map(with_zero)).collect()
    }

    fn sample(&self, place: f64, snap: f64) -> Sample {
        let spots = self.legs.map(|leg| leg.locate(self.axis, place, snap));
        Sample { place, spots, gap: self.axis.perp_dot(spots[1].point - spots[0].point) }
    }

    /// Adds samples strictly between the two, so that the gap is monotone or keeps clear of zero
    /// from each to the next.
    fn add_extremes(&mut self, [first, last]: [Sample; 2], samples: &mut Vec<Sample>) {
        let (width, clear) = (last.place - first.place, 4.0 * self.tolerance);
        if width <= self.tolerance || (first.gap + last.gap).abs() > STEEPEST * width + 2.0 * clear
        {
            return;
        }
        let at = |share| self.sample(first.place.interpolate(last.place, share), 0.0);
        let nodes: [Sample; DEGREE + 1] =
            std::array::from_fn(|k| at(chebyshev(k, 1).midpoint(1.0)));
        let (fit, error) = interpolant(nodes.map(|node| node.gap));
        let exceeds = |values: &[f64], margin: f64| {
            values.iter().all(|value| value * values[0].signum() > margin)
        };
        let slopes = univariate::differentiate(&fit, 1.0);
        // By Markov's inequality, a polynomial's slope is at most 2n² times its size.
        let slope_error = error * (2 * DEGREE * DEGREE) as f64;
        if exceeds(&fit, error + clear) || exceeds(&slopes, slope_error) {
            return;
        }
        let accuracy = self.tolerance * (1.0 + self.fits as f64 / PATIENCE).powi(4) / 2.0;
        if error <= accuracy || !error.is_finite() {
            let slopes = Vec::from_iter(slopes.iter().map(|&slope| Rounded::exact(slope, DEGREE)));
            samples.extend(
                roots::find(&slopes).into_iter().filter(|share| share.fract() > 0.0).map(at),
            );
        } else {
            let middle = nodes[DEGREE / 2];
            self.fits += 1;
            self.add_extremes([first, middle], samples);
            samples.push(middle);
            self.add_extremes([middle, last], samples);
        }
    }

    /// Where the gap changes sign between two samples: by the secant, and by bisection after each
    /// step that fails to halve the gap.
    fn zero(&self, mut ends: [Sample; 2]) -> Option<Sample> {
        let is_near = |end: &Sample| end.gap.abs() <= self.tolerance;
        if ends[0].gap * ends[1].gap >= 0.0 || ends.iter().all(is_near) {
            return None;
        }
        let [mut older, mut newer] = ends;
        let mut is_gaining = true;
        loop {
            let is_inside = |place: &f64| ends[0].place < *place && *place < ends[1].place;
            let secant = newer.place.interpolate(older.place, newer.gap / (newer.gap - older.gap));
            let place = Some(secant).filter(|place| is_gaining && is_inside(place));
            let place = place.unwrap_or(ends[0].place.midpoint(ends[1].place));
            if !is_inside(&place) || newer.gap.abs() <= f64::EPSILON {
                return ends.into_iter().min_by(|a, b| a.gap.abs().total_cmp(&b.gap.abs()));
            }
            (older, newer) = (newer, self.sample(place, 0.0));
            is_gaining = place != secant || newer.gap.abs() <= older.gap.abs() / 2.0;
            ends[usize::from(newer.gap * ends[0].gap <= 0.0)] = newer;
        }
    }
}

/// Chebyshev's polynomial T(`order`) at his point number `node`, which falls from 1 to -1.
fn chebyshev(node: usize, order: usize) -> f64 {
    static COSINES: LazyLock<[f64; 2 * DEGREE]> =
        LazyLock::new(|| std::array::from_fn(|k| (PI * k as f64 / DEGREE as f64).cos()));
    COSINES[node * order % (2 * DEGREE)]
}

/// The Bernstein coefficients of the polynomial with these values at Chebyshev's points, and an
/// estimate of its error from the last terms of its Chebyshev series.
fn interpolant(values: [f64; DEGREE + 1]) -> (Vec<f64>, f64) {
    // T(k + 1) = 2x T(k) - T(k - 1), with x = 2t - 1.
    static BASIS: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
        let mut all = vec![vec![1.0], vec![-1.0, 1.0]];
        for k in 1..DEGREE {
            let (product, before) = (univariate::multiply(&all[k], &[-2.0, 2.0]), &all[k - 1]);
            let terms = product.into_iter().zip(univariate::elevate_to(before, k + 1));
            all.push(terms.map(|(a, b)| a - b).collect());
        }
        all.iter().map(|one| univariate::elevate_to(one, DEGREE)).collect()
    });
    let share = |k: usize| if k.is_multiple_of(DEGREE) { 0.5 } else { 1.0 };
    let series: [f64; DEGREE + 1] = std::array::from_fn(|order| {
        let sum: f64 = (0..=DEGREE).map(|k| share(k) * values[k] * chebyshev(k, order)).sum();
        sum * share(order) * 2.0 / DEGREE as f64
    });
    let coefficient = |i| series.iter().zip(&*BASIS).map(|(term, one)| term * one[i]).sum();
    let tail: f64 = series[DEGREE - 2..].iter().map(|term| term.abs()).sum();
    ((0..=DEGREE).map(coefficient).collect(), 4.0 * tail)
}

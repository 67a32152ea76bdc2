//! Polynomial splines through curves that can only be evaluated.

use super::spline::SplineCurve;
use crate::bernstein::univariate::{combine, cut, multiply};
use glam::DVec3;
use std::sync::LazyLock;

/// Only the last is cut finer than the breaks that it is given.
const DEGREES: [usize; 3] = [1, 3, 5];
const ROOM: usize = 6;
/// A jump or a cusp is never met, however often its span is halved.
const MOST_HALVINGS: u32 = 10;
/// No span is halved once there are this many more than were given.
const MOST_NEW_SPANS: usize = 1024;
/// Where in a span the fit is checked: near the middle of each gap between a quintic's nodes.
const PROBES: [f64; 5] = [0.04, 0.21, 0.49, 0.78, 0.955];

/// Chebyshev's extrema on 0..1, which include both ends.
fn node(k: usize, degree: usize) -> f64 {
    // (1 - cos(k π / 5)) / 2
    const QUINTIC: [f64; 6] = [0.0, 0.095_491_5, 0.345_491_5, 0.654_508_5, 0.904_508_5, 1.0];
    match degree {
        1 => k as f64,
        3 => [0.0, 0.25, 0.75, 1.0][k],
        _ => QUINTIC[k],
    }
}

/// For each degree and each control point, the factors of the values at the nodes. They are the
/// Bernstein coefficients of Lagrange's polynomials Π (t - b) / (a - b).
static FACTORS: LazyLock<[Vec<Vec<f64>>; 3]> = LazyLock::new(|| {
    DEGREES.map(|degree| {
        let lagrange = |own: usize| {
            let (a, others) = (node(own, degree), (0..=degree).filter(|&k| k != own));
            others.map(|k| node(k, degree)).fold(vec![1.0], |product, b| {
                multiply(&product, &[-b / (a - b), (1.0 - b) / (a - b)])
            })
        };
        let columns: Vec<Vec<f64>> = (0..=degree).map(lagrange).collect();
        (0..=degree).map(|row| columns.iter().map(|column| column[row]).collect()).collect()
    })
});

/// Curves that have the same degree and breaks.
pub(crate) struct Fit<const N: usize> {
    pub(crate) curves: [SplineCurve; N],
    /// The greatest distance that was found from the curves that they stand for.
    pub(crate) misfit: f64,
}

impl<const N: usize> Fit<N> {
    /// Whether it took most of the spans that it may add to the `breaks` it was given.
    pub(super) fn is_restless(&self, breaks: &[f64]) -> bool {
        self.curves[0].breaks.len() >= breaks.len() + MOST_NEW_SPANS / 2
    }
}

/// Follows `N` curves, which are smooth between the rising `breaks`, to within `enough`.
pub(crate) fn fit<const N: usize>(
    exact: &dyn Fn(f64) -> [DVec3; N],
    breaks: &[f64],
    enough: f64,
) -> Fit<N> {
    let mut order = 0;
    loop {
        let empty =
            |_| SplineCurve { degree: DEGREES[order], breaks: vec![breaks[0]], points: Vec::new() };
        let fit = Fit { curves: std::array::from_fn(empty), misfit: 0.0 };
        let is_last = order + 1 == DEGREES.len();
        let spare = if is_last { MOST_NEW_SPANS } else { 0 };
        let mut fitter = Fitter { exact, enough, factors: &FACTORS[order], spare, fit };
        let is_kept = |&range: &[f64; 2]| {
            fitter.add(range, 0);
            is_last || fitter.fit.misfit <= enough
        };
        if breaks.array_windows().all(is_kept) {
            return fitter.fit;
        }
        order += 1;
    }
}

struct Fitter<'a, const N: usize> {
    exact: &'a dyn Fn(f64) -> [DVec3; N],
    enough: f64,
    factors: &'a [Vec<f64>],
    /// How many more spans may be halved.
    spare: usize,
    fit: Fit<N>,
}

impl<const N: usize> Fitter<'_, N> {
    fn add(&mut self, [start, end]: [f64; 2], depth: u32) {
        let degree = self.factors.len() - 1;
        // Short of the end, which belongs to the next span.
        let at = |share: f64| (self.exact)((start + share * (end - start)).min(end.next_down()));
        let mut values = [[DVec3::ZERO; ROOM]; N];
        for k in 0..=degree {
            values.iter_mut().zip(at(node(k, degree))).for_each(|(row, value)| row[k] = value);
        }
        let nets = values.map(|row| {
            let offsets = row.map(|value| value - row[0]);
            let mut net = row;
            net.iter_mut()
                .zip(self.factors)
                .for_each(|(control, factors)| *control = row[0] + combine(&offsets, factors));
            net
        });
        let point = |&(mut net): &[DVec3; ROOM], share: f64| {
            cut(&mut net[..=degree], share, |_| ());
            net[0]
        };
        let miss = |share: f64| {
            let misses = nets.iter().zip(at(share)).map(|(net, on)| point(net, share).distance(on));
            misses.fold(0.0, f64::max)
        };
        let (misfit, middle) =
            (PROBES.into_iter().map(miss).fold(0.0, f64::max), start.midpoint(end));
        let can_halve = self.spare > 0 && depth < MOST_HALVINGS && start < middle && middle < end;
        if misfit > self.enough && can_halve {
            self.spare -= 1;
            self.add([start, middle], depth + 1);
            return self.add([middle, end], depth + 1);
        }
        self.fit.misfit = self.fit.misfit.max(misfit);
        for (curve, net) in self.fit.curves.iter_mut().zip(nets) {
            curve.breaks.push(end);
            curve.points.extend(net[..=degree].iter().map(|point| point.extend(1.0)));
        }
    }
}

/// The control points of the cubic with these values at 0, 1/3, 2/3 and 1: the inverse of the
/// Bernstein basis there.
pub(crate) fn cubic_through([a, b, c, d]: [DVec3; 4]) -> [DVec3; 4] {
    let inner =
        |[a, b, c, d]: [DVec3; 4]| a + (18.0 * (b - a) - 9.0 * (c - a) + 2.0 * (d - a)) / 6.0;
    [a, inner([a, b, c, d]), inner([d, c, b, a]), d]
}

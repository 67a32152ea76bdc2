//! Real roots by subdivision. A polynomial has no more roots inside an interval than its
//! coefficients there have changes of sign.

use super::{Interpolate, univariate};
use glam::DVec2;

/// A coefficient and how far from the truth rounding may have put it. The bound is subdivided
/// with the coefficient, so it is small wherever the polynomial is small without cancellation.
#[derive(Clone, Copy)]
pub(crate) struct Rounded {
    pub(crate) value: f64,
    pub(crate) noise: f64,
}

impl Interpolate for Rounded {
    fn interpolate(self, other: Self, t: f64) -> Self {
        Self {
            value: self.value.interpolate(other.value, t),
            noise: self.noise.interpolate(other.noise, t),
        }
    }
}

impl Rounded {
    /// A coefficient that only the search itself will round.
    pub(crate) fn exact(value: f64, degree: usize) -> Self {
        Self { value, noise: value.abs() * f64::EPSILON * (degree + 4) as f64 }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.value.abs() <= self.noise
    }
}

/// The distinct roots in [0, 1], rising. There are none if every coefficient is zero.
pub(crate) fn find(values: &[Rounded]) -> Vec<f64> {
    if values.iter().all(Rounded::is_zero) || values.iter().any(|c| !c.value.is_finite()) {
        return Vec::new();
    }
    // A quarter of any finite number leaves room for differences.
    let quartered = |c: &Rounded| Rounded { value: c.value / 4.0, noise: c.noise / 4.0 };
    let is_huge = values.iter().any(|c| c.value.abs() > f64::MAX / 4.0);
    let values = &Vec::from_iter(values.iter().map(|c| if is_huge { quartered(c) } else { *c }));
    let mut found = Vec::new();
    search(values, [0.0, 1.0], &mut found);
    // Rounding spreads a multiple root over a stretch, which is reported once.
    let pairs = Vec::from_iter(values.iter().map(|c| DVec2::new(c.value, c.noise)));
    let is_one_root =
        |a: &f64, b: &f64| b - a <= 4.0 * f64::EPSILON || vanishes(&pairs, a.midpoint(*b));
    let middle = |stretch: &[f64]| match (stretch[0], stretch[stretch.len() - 1]) {
        (0.0, _) => 0.0,
        (_, 1.0) => 1.0,
        (first, last) => sharpened(&pairs, first.midpoint(last)),
    };
    found.chunk_by(is_one_root).map(middle).collect()
}

/// Whether the polynomial is zero at `t` but for rounding. `pairs` are coefficients and their noise.
fn vanishes(pairs: &[DVec2], t: f64) -> bool {
    let DVec2 { x: value, y: noise } = univariate::blend(pairs, t);
    value.abs() <= 4.0 * noise
}

/// A root of multiplicity m is known only to the mth root of the noise, but is a simple root of
/// derivative m - 1. So each derivative in turn is solved, for as long as all before it stay zero.
fn sharpened(pairs: &[DVec2], root: f64) -> f64 {
    /// A stretch narrower than this is a simple root's.
    const SHARP: f64 = 1e-12;
    const MOST_STEPS: usize = 64;
    let is_low = |t: f64| vanishes(pairs, t);
    let slope = |pairs: &[DVec2]| {
        let degree = (pairs.len() - 1) as f64;
        let difference = |[a, b]: &[DVec2; 2]| DVec2::new(b.x - a.x, b.y + a.y) * degree;
        Vec::from_iter(pairs.array_windows().map(difference))
    };
    if !(is_low((root - SHARP).max(0.0)) || is_low((root + SHARP).min(1.0))) {
        return root;
    }
    let (mut best, mut derivatives) = (root, vec![slope(pairs)]);
    while let Some(last) = derivatives.last().filter(|last| last.len() > 1) {
        let (next, mut t) = (slope(last), best);
        for _ in 0..MOST_STEPS {
            let value = univariate::blend(last, t);
            let step = value.x / univariate::blend(&next, t).x;
            if value.x.abs() <= value.y / 16.0 || !(0.0..=1.0).contains(&(t - step)) {
                break;
            }
            t -= step;
        }
        let is_zero = |pairs: &Vec<DVec2>| vanishes(pairs, t);
        if !(is_low(t) && is_low(t.midpoint(root)) && derivatives.iter().all(is_zero)) {
            break;
        }
        best = t;
        derivatives.push(next);
    }
    best
}

fn search(values: &[Rounded], [start, end]: [f64; 2], found: &mut Vec<f64>) {
    let changes = values.array_windows().filter(|[a, b]| (a.value > 0.0) != (b.value > 0.0));
    if changes.count() == 1 && !values.iter().any(Rounded::is_zero) {
        return found.push(only_root(values, [start, end]));
    }
    let leading = values.iter().take_while(|value| value.is_zero()).count();
    let trailing = values.iter().rev().take_while(|value| value.is_zero()).count();
    if leading > 0 {
        found.push(start);
    }
    let inner = values.get(leading..values.len() - trailing).unwrap_or_default();
    if inner.iter().any(|c| c.is_zero() || (c.value > 0.0) != (inner[0].value > 0.0)) {
        let middle = start.midpoint(end);
        if end - start <= f64::EPSILON {
            found.push(middle);
        } else {
            let [before, after] = univariate::split(values, 0.5);
            search(&before, [start, middle], found);
            search(&after, [middle, end], found);
        }
    }
    if trailing > 0 {
        found.push(end);
    }
}

/// One change of sign means one simple root, which bisection finds with no more subdividing.
fn only_root(values: &[Rounded], [start, end]: [f64; 2]) -> f64 {
    let values = Vec::from_iter(values.iter().map(|c| c.value * values[0].value.signum()));
    let mut bracket = [0.0_f64, 1.0];
    loop {
        let share = bracket[0].midpoint(bracket[1]);
        let (value, root) = (univariate::blend(&values, share), start.interpolate(end, share));
        if value == 0.0 || bracket.iter().any(|&side| start.interpolate(end, side) == root) {
            return root;
        }
        bracket[usize::from(value < 0.0)] = share;
    }
}

//! Algorithms on the coefficients of one variable over [0, 1]. No slice here is empty.

use super::{Coefficient, Interpolate};

/// One row of de Casteljau's triangle from the row before. A single value stays as it is.
pub(crate) fn step<T: Interpolate>(row: &[T], t: f64) -> Vec<T> {
    match row {
        [only] => vec![*only],
        _ => row.windows(2).map(|pair| pair[0].interpolate(pair[1], t)).collect(),
    }
}

/// The whole triangle, from the coefficients down to the value.
pub(crate) fn levels<T: Interpolate>(values: &[T], t: f64) -> Vec<Vec<T>> {
    std::iter::successors(Some(values.to_vec()), |row| (row.len() > 1).then(|| step(row, t)))
        .collect()
}

/// Runs de Casteljau in place, which leaves the part over [t, 1]. `first` is given the head of
/// each row: the part over [0, t].
pub(crate) fn cut<T: Interpolate>(values: &mut [T], t: f64, mut first: impl FnMut(T)) {
    for length in (0..values.len()).rev() {
        first(values[0]);
        for i in 0..length {
            values[i] = values[i].interpolate(values[i + 1], t);
        }
    }
}

pub(crate) fn evaluate<T: Interpolate>(values: &[T], t: f64) -> T {
    let mut values = values.to_vec();
    cut(&mut values, t, |_| ());
    values[0]
}

/// The value for t in [0, 1] in n steps, where [`evaluate`] takes n² / 2. The basis is built
/// outward from its largest function and then scaled to sum to 1, as the binomials overflow.
pub(crate) fn blend<T: Coefficient>(values: &[T], t: f64) -> T {
    let n = values.len() - 1;
    let peak = ((t * (n + 1) as f64) as usize).min(n);
    let (mut sum, mut total) = (values[peak], 1.0);
    let mut add = |share: f64, i: usize| {
        (sum, total) = (sum + values[i] * share, total + share);
        share
    };
    let (rising, falling) = (t / (1.0 - t), (1.0 - t) / t);
    (peak + 1..=n).fold(1.0, |share, i| add(share * (rising * (n + 1 - i) as f64 / i as f64), i));
    (0..peak)
        .rev()
        .fold(1.0, |share, i| add(share * (falling * (i + 1) as f64 / (n - i) as f64), i));
    sum * total.recip()
}

/// The parts over [0, t] and [t, 1].
pub(crate) fn split<T: Interpolate>(values: &[T], t: f64) -> [Vec<T>; 2] {
    let (mut before, mut after) = (Vec::with_capacity(values.len()), values.to_vec());
    cut(&mut after, t, |value| before.push(value));
    [before, after]
}

/// The part from `start` to `end`, which runs backwards if `end` is the smaller.
pub(crate) fn restrict<T: Interpolate>(values: &[T], [start, end]: [f64; 2]) -> Vec<T> {
    if end < start {
        return restrict(values, [end, start]).into_iter().rev().collect();
    }
    // The order of the two cuts keeps the divisor at 1/2 or more.
    if end >= 0.5 {
        let [before, _] = split(values, end);
        let [_, part] = split(&before, start / end);
        part
    } else {
        let [_, after] = split(values, start);
        let [part, _] = split(&after, (end - start) / (1.0 - start));
        part
    }
}

/// d(i) = i/(n+1) c(i-1) + (1 - i/(n+1)) c(i).
pub(crate) fn elevate<T: Interpolate>(values: &[T]) -> Vec<T> {
    let count = values.len();
    let inner = (1..count).map(|i| values[i].interpolate(values[i - 1], i as f64 / count as f64));
    [values[0]].into_iter().chain(inner).chain([values[count - 1]]).collect()
}

/// Elevates until the degree is at least `degree`.
pub(crate) fn elevate_to<T: Interpolate>(values: &[T], degree: usize) -> Vec<T> {
    (values.len()..=degree).fold(values.to_vec(), |values, _| elevate(&values))
}

/// `factor` times the derivative, whose coefficients are n (c(i+1) - c(i)).
pub(crate) fn differentiate<T: Coefficient>(values: &[T], factor: f64) -> Vec<T> {
    let factor = factor * (values.len() - 1) as f64;
    match values {
        [_] => vec![T::default()],
        _ => values.windows(2).map(|pair| (pair[1] - pair[0]) * factor).collect(),
    }
}

/// The Taylor coefficients f⁽ᵏ⁾(t) / k! for k = 0..=order.
pub(crate) fn taylor<T: Coefficient>(values: &[T], t: f64, order: usize) -> Vec<T> {
    let mut terms = Vec::with_capacity(order + 1);
    terms.push(evaluate(values, t));
    let mut derivative = None::<Vec<T>>;
    for k in 1..=order.min(values.len() - 1) {
        let next = differentiate(derivative.as_deref().unwrap_or(values), 1.0 / k as f64);
        terms.push(evaluate(derivative.insert(next), t));
    }
    terms.resize(order + 1, T::default());
    terms
}

/// Σ factors(i) values(i).
#[inline(always)]
pub(crate) fn combine<T: Coefficient>(values: &[T], factors: &[f64]) -> T {
    values.iter().zip(factors).fold(T::default(), |sum, (&value, &factor)| sum + value * factor)
}

/// The product, whose coefficient k is Σ C(m, i) C(n, k-i) / C(m+n, k) a(i) b(k-i).
pub(crate) fn multiply<T: Coefficient>(a: &[T], b: &[f64]) -> Vec<T> {
    let (m, n) = (a.len() - 1, b.len() - 1);
    let coefficient = |k: usize| {
        // The shares sum to 1, so they are built outward from the largest and then scaled: the
        // binomials themselves overflow.
        let ratio = |i: usize| ((m - i) * (k - i)) as f64 / ((i + 1) * (n + i + 1 - k)) as f64;
        let (first, last) = (k.saturating_sub(n), k.min(m));
        let largest = ((k + 1) * (m + 1) / (m + n + 2)).clamp(first, last);
        let mut shares = vec![0.0; last + 1];
        shares[largest] = 1.0;
        (largest..last).for_each(|i| shares[i + 1] = shares[i] * ratio(i));
        (first..largest).rev().for_each(|i| shares[i] = shares[i + 1] / ratio(i));
        let total: f64 = shares.iter().sum();
        (first..=last).for_each(|i| shares[i] *= b[k - i] / total);
        combine(a, &shares)
    };
    (0..=m + n).map(coefficient).collect()
}

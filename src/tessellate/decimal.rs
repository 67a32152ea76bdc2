//! Searches among the numbers of two significant digits, so that advice names a round tolerance.

/// 10 to 99.
const PER_DECADE: i64 = 90;
/// Powers of ten beyond the range of `f64`.
const DECADES: [i64; 2] = [-330, 310];

/// The value nearest to `bad` that works, or `good`, which is not tried.
pub(super) fn bisect(mut bad: i64, mut good: i64, mut works: impl FnMut(i64) -> bool) -> i64 {
    while bad.abs_diff(good) > 1 {
        let middle = bad.midpoint(good);
        *if works(middle) { &mut good } else { &mut bad } = middle;
    }
    good
}

/// The numbers of two significant digits in order, with 1.0 at index 0.
pub(super) fn decimal(index: i64) -> f64 {
    let (digits, decade) = (10 + index.rem_euclid(PER_DECADE), index.div_euclid(PER_DECADE));
    format!("{digits}e{}", decade - 1).parse().unwrap_or(f64::INFINITY)
}

/// The index of the last such number that is not above `value`.
pub(super) fn decimal_index(value: f64) -> i64 {
    let [least, most] = DECADES.map(|decade| PER_DECADE * decade);
    bisect(most, least, |index| decimal(index) <= value)
}

use super::interval::Interval;
use super::{Coefficient, Error, Polynomial};

/// The Bernstein polynomials of one degree, on [0, 1] or any other interval.
///
/// ```
/// use casteljau::bernstein::Basis;
///
/// let cubic = Basis::new(3)?;
/// assert_eq!(cubic.values(0.5), [0.125, 0.375, 0.375, 0.125]);
/// assert_eq!(cubic.on([2.0, 6.0])?.value(1, 4.0), 0.375);
/// # Ok::<(), casteljau::bernstein::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Basis {
    degree: usize,
    interval: Interval,
}

impl Basis {
    /// The highest degree, at which a matrix takes 134 MB.
    pub const MAX_DEGREE: usize = 4096;

    /// The basis of this degree on [0, 1].
    pub fn new(degree: usize) -> Result<Self, Error> {
        if degree > Self::MAX_DEGREE {
            return Err(Error::Degree { degree });
        }
        Ok(Self { degree, interval: Interval::UNIT })
    }

    /// The basis on [a, b], where t = (x - a) / (b - a).
    pub fn on(self, interval: [f64; 2]) -> Result<Self, Error> {
        Ok(Self { interval: Interval::new(interval)?, ..self })
    }

    /// One function, by the closed form C(n, i) tⁱ (1 - t)ⁿ⁻ⁱ. It is 0 for i > n.
    pub fn value(&self, i: usize, x: f64) -> f64 {
        let (n, t) = (self.degree, self.interval.t_at(x));
        if i > n {
            return 0.0;
        }
        // C(1100, 550) overflows and 2^-1100 underflows, so the factors are taken in turns.
        let mut large = (1..=i).map(|k| (n - i + k) as f64 / k as f64);
        let mut small = (0..n).map(|k| if k < i { t } else { 1.0 - t });
        let mut product = 1.0_f64;
        while let Some(factor) = if product.abs() < 1.0 {
            large.next().or_else(|| small.next())
        } else {
            small.next().or_else(|| large.next())
        } {
            product *= factor;
        }
        product
    }

    /// All n + 1 functions, by the recurrence B(i, n) = (1 - t) B(i, n-1) + t B(i-1, n-1).
    pub fn values(&self, x: f64) -> Vec<f64> {
        values(self.degree, self.interval.t_at(x))
    }

    /// The basis of this degree on the unit triangle, n!/(i! j! k!) uⁱ vʲ (1 - u - v)ᵏ, as rows:
    /// entry `[j][i]`, which is the order of a triangle's control points.
    pub fn triangle_values(&self, u: f64, v: f64) -> Vec<Vec<f64>> {
        // Row j is B(j, n)(v) times the basis of degree n - j along the line of constant v.
        let (mut along, t) = (Vec::new(), along_row(u, v));
        let row = |share: f64| {
            raise(&mut along, t);
            along.iter().map(|value| value * share).collect()
        };
        let mut rows: Vec<_> = values(self.degree, v).into_iter().rev().map(row).collect();
        rows.reverse();
        rows
    }

    /// The matrix from Bernstein coefficients to those of 1, t, t², ...:
    /// entry `[k][i]` is (-1)ᵏ⁻ⁱ C(n, k) C(k, i). Entries overflow from about degree 650.
    pub fn to_power_matrix(&self) -> Vec<Vec<f64>> {
        (0..=self.degree).map(|k| to_power_row(self.degree, k)).collect()
    }

    /// The inverse of [`Self::to_power_matrix`]: entry `[i][k]` is C(i, k) / C(n, k).
    pub fn to_bernstein_matrix(&self) -> Vec<Vec<f64>> {
        (0..=self.degree).map(|i| to_bernstein_row(self.degree, i)).collect()
    }

    /// Bernstein's approximation of a function, whose coefficients are f(a + (b - a) i/n).
    pub fn approximate<T: Coefficient>(&self, function: impl Fn(f64) -> T) -> Polynomial<T> {
        let node = |i: usize| self.interval.x_at(i as f64 / self.degree.max(1) as f64);
        let coefficients = (0..=self.degree).map(node).map(function).collect();
        Polynomial::over(self.interval, coefficients)
    }
}

/// How far along the triangle's line of constant v the point (u, v) is.
pub(crate) fn along_row(u: f64, v: f64) -> f64 {
    if v == 1.0 { 0.0 } else { u / (1.0 - v) }
}

/// Turns the values of one degree into those of the next, and no values into those of degree 0.
fn raise(values: &mut Vec<f64>, t: f64) {
    let mut carried = if values.is_empty() { 1.0 } else { 0.0 };
    for value in values.iter_mut() {
        (*value, carried) = (*value * (1.0 - t) + carried, *value * t);
    }
    values.push(carried);
}

pub(crate) fn values(degree: usize, t: f64) -> Vec<f64> {
    let mut values = Vec::with_capacity(degree + 1);
    (0..=degree).for_each(|_| raise(&mut values, t));
    values
}

pub(super) fn to_power_row(n: usize, k: usize) -> Vec<f64> {
    let first = (0..k).fold(1.0, |entry, j| -entry * (n - j) as f64 / (j + 1) as f64);
    row(n, k, first, |entry, i| -entry * (k - i) as f64 / (i + 1) as f64)
}

pub(super) fn to_bernstein_row(n: usize, i: usize) -> Vec<f64> {
    row(n, i, 1.0, |entry, k| entry * (i - k) as f64 / (n - k) as f64)
}

/// A row of a lower triangular matrix, each entry made from the one before and its column.
fn row(n: usize, diagonal: usize, first: f64, next: impl Fn(f64, usize) -> f64) -> Vec<f64> {
    let mut entries = vec![0.0; n + 1];
    entries[0] = first;
    for column in 0..diagonal {
        entries[column + 1] = next(entries[column], column);
    }
    entries
}

//! Polynomials over the triangle u, v ≥ 0, u + v ≤ 1.

use super::tensor::Tensor;
use super::{Coefficient, Interpolate, univariate};

/// Rows of n + 1, n, ..., 1 values. Value c of row r goes with u^c v^r (1 - u - v)^(n - r - c).
#[derive(Clone, Debug)]
pub(crate) struct Triangular<T> {
    pub(crate) degree: usize,
    pub(crate) values: Vec<T>,
}

/// Where value c of row r is, among the rows of degree n.
pub(crate) fn index(n: usize, r: usize, c: usize) -> usize {
    r * (2 * n + 3 - r) / 2 + c
}

impl<T: Copy> Triangular<T> {
    pub(crate) fn from_fn(degree: usize, value: impl Fn(usize, usize) -> T) -> Self {
        let mut values = Vec::with_capacity((degree + 1) * (degree + 2) / 2);
        for r in 0..=degree {
            values.extend((0..=degree - r).map(|c| value(r, c)));
        }
        Self { degree, values }
    }

    pub(crate) fn row(&self, r: usize) -> &[T] {
        &self.values[index(self.degree, r, 0)..][..=self.degree - r]
    }

    pub(crate) fn get(&self, r: usize, c: usize) -> T {
        self.row(r)[c]
    }

    /// The domain turned so that side `side`, counted counter-clockwise, becomes v = 0.
    pub(crate) fn turned(&self, side: usize) -> Self {
        Self::from_fn(self.degree, |r, c| match side % 3 {
            0 => self.get(r, c),
            1 => self.get(c, self.degree - r - c),
            _ => self.get(self.degree - r - c, r),
        })
    }

    /// One degree lower: each small triangle's corners, towards (0, 0), (1, 0) and (0, 1), combined.
    fn reduce(&self, combine: impl Fn(T, T, T) -> T) -> Self {
        Self::from_fn(self.degree.saturating_sub(1), |r, c| match self.degree {
            0 => combine(self.values[0], self.values[0], self.values[0]),
            _ => combine(self.get(r, c), self.get(r, c + 1), self.get(r + 1, c)),
        })
    }
}

/// (1 - u - v) a + u b + v c as two interpolations, ordered to keep the divisor away from zero.
fn blend<T: Interpolate>(a: T, b: T, c: T, [u, v]: [f64; 2]) -> T {
    if v < 0.75 {
        a.interpolate(b, u / (1.0 - v)).interpolate(c, v)
    } else {
        a.interpolate(b.interpolate(c, v / (u + v)), u + v)
    }
}

impl<T: Interpolate> Triangular<T> {
    /// The levels of de Casteljau's pyramid, from the coefficients up to the value.
    pub(crate) fn levels(&self, at: [f64; 2]) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self.clone()), move |level| {
            (level.degree > 0).then(|| level.reduce(|a, b, c| blend(a, b, c, at)))
        })
    }

    pub(crate) fn evaluate(&self, at: [f64; 2]) -> T {
        self.levels(at).last().map_or(self.values[0], |top| top.values[0])
    }

    /// The pyramid's three faces. Face k has side k as its first row and `at` as its last corner.
    pub(crate) fn split(&self, at: [f64; 2]) -> [Self; 3] {
        let (n, levels) = (self.degree, self.levels(at).collect::<Vec<_>>());
        [
            Self::from_fn(n, |r, c| levels[r].get(0, c)),
            Self::from_fn(n, |r, c| levels[r].get(c, n - r - c)),
            Self::from_fn(n, |r, c| levels[r].get(n - r - c, 0)),
        ]
    }

    /// d(i, j, k) = (i c(i-1, j, k) + j c(i, j-1, k) + k c(i, j, k-1)) / (n + 1).
    pub(crate) fn elevate(&self) -> Self {
        let n = self.degree + 1;
        Self::from_fn(n, |r, c| {
            let below = || self.get(r - 1, c);
            if r == n {
                return below();
            }
            let (left, right) = (c.saturating_sub(1), c.min(n - r - 1));
            let in_row =
                self.get(r, right).interpolate(self.get(r, left), c as f64 / (n - r) as f64);
            if r == 0 { in_row } else { in_row.interpolate(below(), r as f64 / n as f64) }
        })
    }

    /// The same values over the square, by (u, v) = ((1 - s) t, s): there row r is a polynomial of
    /// degree n - r in t, times B(r, n)(s).
    pub(crate) fn to_tensor(&self) -> Tensor<T> {
        let n = self.degree;
        let values = (0..=n).flat_map(|r| univariate::elevate_to(self.row(r), n)).collect();
        Tensor { counts: [n + 1; 2], values }
    }
}

impl<T: Coefficient> Triangular<T> {
    /// The derivative along the vector `direction` of the domain.
    pub(crate) fn differentiate(&self, direction: [f64; 2]) -> Self {
        let [du, dv] = direction.map(|step| step * self.degree as f64);
        self.reduce(|a, b, c| (b - a) * du + (c - a) * dv)
    }

    /// Entry (i, j) is ∂ᵤⁱ ∂ᵥʲ f / (i! j!) at `at` for i + j up to `order`, and zero beyond.
    pub(crate) fn taylor(&self, at: [f64; 2], order: usize) -> Tensor<T> {
        let mut values = vec![T::default(); (order + 1) * (order + 1)];
        let highest = order.min(self.degree);
        let mut along_u = self.clone();
        for i in 0..=highest {
            let mut mixed = along_u.clone();
            for j in 0..=highest - i {
                values[i * (order + 1) + j] = mixed.evaluate(at);
                mixed = mixed.differentiate([0.0, 1.0 / (j + 1) as f64]);
            }
            along_u = along_u.differentiate([1.0 / (i + 1) as f64, 0.0]);
        }
        Tensor { counts: [order + 1; 2], values }
    }
}

//! Tensor-product polynomials: the univariate algorithms, applied along one axis at a time.

use super::{Coefficient, Interpolate, univariate};

/// Value (i, j) is at `i * counts[1] + j`. Axis 0 is u, along which i rises; axis 1 is v.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tensor<T> {
    pub(crate) counts: [usize; 2],
    pub(crate) values: Vec<T>,
}

impl<T: Copy> Tensor<T> {
    pub(crate) fn from_fn(counts: [usize; 2], value: impl Fn(usize, usize) -> T) -> Self {
        let mut values = Vec::with_capacity(counts[0] * counts[1]);
        (0..counts[0]).for_each(|i| values.extend((0..counts[1]).map(|j| value(i, j))));
        Self { counts, values }
    }

    /// A polynomial in u alone.
    pub(crate) fn column(values: Vec<T>) -> Self {
        Self { counts: [values.len(), 1], values }
    }

    pub(crate) fn get(&self, i: usize, j: usize) -> T {
        self.values[i * self.counts[1] + j]
    }

    pub(crate) fn corners(&self) -> [T; 4] {
        let [n, m] = self.counts.map(|count| count - 1);
        [self.get(0, 0), self.get(n, 0), self.get(n, m), self.get(0, m)]
    }

    pub(crate) fn map<U>(&self, convert: impl Fn(T) -> U) -> Tensor<U> {
        Tensor { counts: self.counts, values: self.values.iter().copied().map(convert).collect() }
    }

    /// Line number `index` of those that run along `axis`.
    pub(crate) fn line(&self, axis: usize, index: usize) -> impl Iterator<Item = T> {
        (0..self.counts[axis])
            .map(move |k| if axis == 0 { self.get(k, index) } else { self.get(index, k) })
    }

    /// Replaces each line along `axis`. The new lines must all have one length.
    pub(crate) fn map_lines(&self, axis: usize, mut change: impl FnMut(&[T]) -> Vec<T>) -> Self {
        let across = self.counts[1 - axis];
        let (mut line, mut values) = (Vec::new(), Vec::with_capacity(self.values.len()));
        for index in 0..across {
            line.clear();
            line.extend(self.line(axis, index));
            values.extend(change(&line));
        }
        let lines = Self { counts: [across, values.len() / across], values };
        if axis == 0 { lines.transposed() } else { lines }
    }

    pub(crate) fn transposed(&self) -> Self {
        Self::from_fn([self.counts[1], self.counts[0]], |i, j| self.get(j, i))
    }

    /// The domain turned so that side `side`, counted counter-clockwise, becomes v = 0.
    pub(crate) fn turned(&self, side: usize) -> Self {
        let [n, m] = self.counts.map(|count| count - 1);
        Self::from_fn([self.counts[side % 2], self.counts[1 - side % 2]], |i, j| match side % 4 {
            0 => self.get(i, j),
            1 => self.get(n - j, i),
            2 => self.get(n - i, m - j),
            _ => self.get(j, m - i),
        })
    }
}

impl<T: Interpolate> Tensor<T> {
    /// The coefficients that remain when the variable of `axis` is fixed at `t`.
    pub(crate) fn fix(&self, axis: usize, t: f64) -> Vec<T> {
        self.map_lines(axis, |line| vec![univariate::evaluate(line, t)]).values
    }

    pub(crate) fn split(&self, axis: usize, t: f64) -> [Self; 2] {
        let mut parts = [self.clone(), self.clone()];
        let strides = [self.counts[1], 1];
        let mut line = Vec::with_capacity(self.counts[axis]);
        for index in 0..self.counts[1 - axis] {
            line.clear();
            line.extend(self.line(axis, index));
            for (part, half) in parts.iter_mut().zip(univariate::split(&line, t)) {
                for (k, value) in half.into_iter().enumerate() {
                    part.values[index * strides[1 - axis] + k * strides[axis]] = value;
                }
            }
        }
        parts
    }
}

impl<T: Coefficient> Tensor<T> {
    /// Entry (i, j) is ∂ᵤⁱ ∂ᵥʲ f / (i! j!) at `at`, for i and j up to `order`.
    pub(crate) fn taylor(&self, at: [f64; 2], order: usize) -> Self {
        self.map_lines(1, |line| univariate::taylor(line, at[1], order))
            .map_lines(0, |line| univariate::taylor(line, at[0], order))
    }
}

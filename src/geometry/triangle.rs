use super::{Error, Net};
use glam::DVec3;

/// A triangular Bézier patch over u, v ≥ 0, u + v ≤ 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Triangle {
    degree: usize,
    pub(super) net: Net,
}

impl Triangle {
    /// The polynomial patch of degree n, from rows of n + 1, n, ..., 1 points.
    /// Point c of row r goes with u^c v^r (1 - u - v)^(n - r - c).
    pub fn new(
        degree: usize,
        points: impl IntoIterator<Item = impl Into<DVec3>>,
    ) -> Result<Self, Error> {
        let points: Vec<DVec3> = points.into_iter().map(Into::into).collect();
        let expected = degree.saturating_add(1).saturating_mul(degree.saturating_add(2)) / 2;
        Ok(Self { degree, net: Net::new(points, expected)? })
    }

    /// The rational form, with one weight for each control point. A point of weight 0 is a direction.
    pub fn with_weights(mut self, weights: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        let last = self.points().len() - 1;
        self.net = self.net.with_weights(weights.into_iter().collect(), &[0, self.degree, last])?;
        Ok(self)
    }

    /// The total degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The control points, not multiplied by their weights, in the order [`Self::new`] takes them.
    pub fn points(&self) -> &[DVec3] {
        self.net.points()
    }

    /// The weights of a rational shape.
    pub fn weights(&self) -> Option<&[f64]> {
        self.net.weights()
    }
}

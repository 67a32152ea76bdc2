use super::{Error, Net};
use glam::DVec3;

/// A tensor-product Bézier patch over 0 ≤ u, v ≤ 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    degrees: [usize; 2],
    pub(super) net: Net,
}

impl Patch {
    /// The polynomial patch of degrees `[n, m]` in u and v. P(i, j) is point `i * (m + 1) + j`.
    pub fn new(
        degrees: [usize; 2],
        points: impl IntoIterator<Item = impl Into<DVec3>>,
    ) -> Result<Self, Error> {
        let points: Vec<DVec3> = points.into_iter().map(Into::into).collect();
        let expected = degrees[0].saturating_add(1).saturating_mul(degrees[1].saturating_add(1));
        Ok(Self { degrees, net: Net::new(points, expected)? })
    }

    /// The rational form, with one weight for each control point. A point of weight 0 is a direction.
    pub fn with_weights(mut self, weights: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        let last = self.points().len() - 1;
        self.net = self.net.with_weights(
            weights.into_iter().collect(),
            &[0, self.degrees[1], last - self.degrees[1], last],
        )?;
        Ok(self)
    }

    /// The degrees in u and in v.
    pub fn degrees(&self) -> [usize; 2] {
        self.degrees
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

use super::{Error, Net};
use glam::DVec3;

/// A Bézier curve over 0 ≤ t ≤ 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub(super) net: Net,
}

impl Curve {
    /// The polynomial curve of these control points.
    pub fn new(points: impl IntoIterator<Item = impl Into<DVec3>>) -> Result<Self, Error> {
        let points: Vec<DVec3> = points.into_iter().map(Into::into).collect();
        let expected = points.len().max(1);
        Ok(Self { net: Net::new(points, expected)? })
    }

    /// The rational form, with one weight for each control point. A point of weight 0 is a direction.
    pub fn with_weights(mut self, weights: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        let last = self.points().len() - 1;
        self.net = self.net.with_weights(weights.into_iter().collect(), &[0, last])?;
        Ok(self)
    }

    /// One less than the number of control points.
    pub fn degree(&self) -> usize {
        self.points().len() - 1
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

//! The validated control points and weights that every kind of shape holds.

use super::{Error, Weighted};
use glam::{DMat4, DVec3, DVec4};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Net {
    points: Vec<DVec3>,
    weights: Option<Vec<f64>>,
}

impl Net {
    pub(crate) fn new(points: Vec<DVec3>, expected: usize) -> Result<Self, Error> {
        if points.len() != expected {
            let found = points.len();
            return Err(Error::PointCount { expected, found });
        }
        let net = Self { points, weights: None };
        net.check(&[])?;
        Ok(net)
    }

    pub(super) fn check(&self, corners: &[usize]) -> Result<(), Error> {
        if let Some(index) = self.points.iter().position(|point| !point.is_finite()) {
            return Err(Error::Point { index, point: self.points[index] });
        }
        self.weights().map_or(Ok(()), |weights| self.check_weights(weights, corners))
    }

    /// Some corner's basis function is positive at every parameter, so with no negative weight the
    /// denominator is positive everywhere exactly when the weights at `corners` are.
    fn check_weights(&self, weights: &[f64], corners: &[usize]) -> Result<(), Error> {
        let (expected, found) = (self.points.len(), weights.len());
        if found != expected {
            return Err(Error::WeightCount { expected, found });
        }
        if let Some(index) = weights.iter().position(|w| !w.is_finite() || *w < 0.0) {
            return Err(Error::Weight { index, weight: weights[index] });
        }
        match corners.iter().find(|&&corner| weights[corner] == 0.0) {
            Some(&index) => Err(Error::VanishingDenominator { index }),
            None => Ok(()),
        }
    }

    pub(super) fn set_weights(
        &mut self,
        weights: Vec<f64>,
        corners: &[usize],
    ) -> Result<(), Error> {
        self.check_weights(&weights, corners)?;
        self.weights = Some(weights);
        Ok(())
    }

    pub(crate) fn points(&self) -> &[DVec3] {
        &self.points
    }

    pub(crate) fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// Control point `index` relative to `origin` as (w P, w), or as (P, 0) for a direction.
    #[inline(always)]
    pub(crate) fn homogeneous(&self, index: usize, origin: DVec3) -> DVec4 {
        let point = self.points[index];
        match &self.weights {
            Some(weights) => Weighted { point, weight: weights[index] }.homogeneous(origin),
            None => (point - origin).extend(1.0),
        }
    }

    pub(super) fn get(&self, index: usize) -> Weighted {
        let weight = self.weights.as_ref().map_or(1.0, |weights| weights[index]);
        Weighted { point: self.points[index], weight }
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = Weighted> {
        (0..self.points.len()).map(|index| self.get(index))
    }

    /// A net of points that were derived from this one's, and rational if this one is.
    pub(super) fn derive(&self, derived: &[Weighted]) -> Self {
        Self {
            points: derived.iter().map(|control| control.point).collect(),
            weights: self.weights().map(|_| derived.iter().map(|control| control.weight).collect()),
        }
    }

    /// The largest coordinate of any control point, counted from `origin`. A direction counts as
    /// far as it can push a point of the greatest weight.
    pub(super) fn reach(&self, origin: DVec3) -> f64 {
        let heaviest = self.weights().map_or(1.0, |all| all.iter().copied().fold(0.0, f64::max));
        let offset = |Weighted { point, weight }| match weight {
            0.0 => point / heaviest,
            _ => point - origin,
        };
        self.iter().map(|control| offset(control).abs().max_element()).fold(0.0, f64::max)
    }

    /// The distance below which rounding, here or wherever the points were computed, may be all
    /// that separates two of them.
    pub(super) fn noise(&self) -> f64 {
        4.0 * f64::EPSILON * self.points[0].abs().max_element() + 1e-13 * self.reach(self.points[0])
    }

    pub(super) fn set_point(&mut self, index: usize, point: DVec3) -> Result<(), Error> {
        self.check_index(index)?;
        if !point.is_finite() {
            return Err(Error::Point { index, point });
        }
        self.points[index] = point;
        Ok(())
    }

    /// Moves a control point to a finite place, unless it is a direction.
    pub(super) fn place(&mut self, index: usize, point: DVec3) {
        if self.get(index).weight > 0.0 {
            self.points[index] = point;
        }
    }

    pub(super) fn set_weight(
        &mut self,
        index: usize,
        weight: f64,
        corners: &[usize],
    ) -> Result<(), Error> {
        self.check_index(index)?;
        let mut weights: Vec<f64> = self.iter().map(|control| control.weight).collect();
        weights[index] = weight;
        self.set_weights(weights, corners)
    }

    pub(super) fn check_index(&self, index: usize) -> Result<(), Error> {
        let count = self.points.len();
        if index < count { Ok(()) } else { Err(Error::Index { index, count }) }
    }

    pub(super) fn transformed(&self, map: DMat4, corners: &[usize]) -> Result<Self, Error> {
        // A matrix and its negative are one projective map: take the one that keeps weights positive.
        let map = if (map * self.points[0].extend(1.0)).w < 0.0 { -map } else { map };
        let (points, weights): (Vec<DVec3>, Vec<f64>) = self
            .iter()
            .map(|Weighted { point, weight }| {
                let (last, factor) = if weight == 0.0 { (0.0, 1.0) } else { (1.0, weight) };
                let image = map * point.extend(last);
                let divisor = if image.w == 0.0 { 1.0 / factor } else { image.w };
                (image.truncate() / divisor, image.w * factor)
            })
            .unzip();
        let mut net = Self::new(points, weights.len())?;
        if self.weights.is_some() || weights.iter().any(|&weight| weight != 1.0) {
            net.set_weights(weights, corners)?;
        }
        Ok(net)
    }
}

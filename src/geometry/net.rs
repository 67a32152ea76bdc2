//! The validated control points and weights that every kind of shape holds.

use super::Error;
use glam::{DVec3, DVec4};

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
        if let Some(index) = points.iter().position(|point| !point.is_finite()) {
            let point = points[index];
            return Err(Error::Point { index, point });
        }
        Ok(Self { points, weights: None })
    }

    /// Some corner's basis function is positive at every parameter, so with no negative weight the
    /// denominator is positive everywhere exactly when the weights at `corners` are.
    pub(crate) fn with_weights(self, weights: Vec<f64>, corners: &[usize]) -> Result<Self, Error> {
        let (expected, found) = (self.points.len(), weights.len());
        if found != expected {
            return Err(Error::WeightCount { expected, found });
        }
        if let Some(index) = weights.iter().position(|w| !w.is_finite() || *w < 0.0) {
            let weight = weights[index];
            return Err(Error::Weight { index, weight });
        }
        if let Some(&index) = corners.iter().find(|&&corner| weights[corner] == 0.0) {
            return Err(Error::VanishingDenominator { index });
        }
        Ok(Self { weights: Some(weights), ..self })
    }

    pub(crate) fn points(&self) -> &[DVec3] {
        &self.points
    }

    pub(crate) fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// Control point `index` relative to `origin` as (w P, w), or as (P, 0) for a direction.
    pub(crate) fn homogeneous(&self, index: usize, origin: DVec3) -> DVec4 {
        let weight = self.weights.as_ref().map_or(1.0, |weights| weights[index]);
        if weight == 0.0 {
            self.points[index].extend(0.0)
        } else {
            ((self.points[index] - origin) * weight).extend(weight)
        }
    }
}

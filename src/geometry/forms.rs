//! The same shapes in other forms: by basis functions, matrices, Hermite data and graphs.

use super::{Curve, Error, Net, Patch, Triangle, Weighted};
use crate::bernstein::triangular::Triangular;
use crate::bernstein::{Method, Polynomial, basis, univariate};
use glam::{DVec3, DVec4, dvec3};

/// Evaluates the homogeneous net, relative to its first point, and divides by the weight.
fn project(net: &Net, evaluate: impl FnOnce(Vec<DVec4>) -> DVec4) -> DVec3 {
    let origin = net.points()[0];
    let value = evaluate(net.iter().map(|control| control.homogeneous(origin)).collect());
    Weighted::from_homogeneous(value, origin).point
}

impl Curve {
    /// The cubic with these end points and end derivatives: P₁ = P₀ + D₀/3, P₂ = P₃ - D₁/3.
    pub fn from_hermite(ends: [DVec3; 2], derivatives: [DVec3; 2]) -> Result<Self, Error> {
        let [start, end] = ends;
        Self::new([start, start + derivatives[0] / 3.0, end - derivatives[1] / 3.0, end])
    }

    /// The end points and end derivatives, for a polynomial curve of degree 3 or less: they
    /// determine no other.
    pub fn to_hermite(&self) -> Option<([DVec3; 2], [DVec3; 2])> {
        let is_polynomial = self.net.iter().all(|control| control.weight == self.net.get(0).weight);
        let at_ends = |order| [0.0, 1.0].map(|t| self.derivative(t, order));
        (is_polynomial && self.degree() <= 3).then(|| (at_ends(0), at_ends(1)))
    }

    /// The graph of a polynomial on [a, b]: the curve with points (a + (b - a) i/n, cᵢ).
    pub fn from_graph(polynomial: &Polynomial) -> Result<Self, Error> {
        let heights = univariate::elevate_to(polynomial.coefficients(), 1);
        let xs = univariate::elevate_to(&polynomial.interval(), polynomial.degree());
        Self::new(xs.into_iter().zip(heights).map(|(x, y)| dvec3(x, y, 0.0)))
    }

    /// The curve that C' traces. Its points are n (Pᵢ₊₁ - Pᵢ); for a rational curve Q/w it is
    /// (Q'w - Qw') / w², of degree 2n.
    pub fn hodograph(&self) -> Result<Self, Error> {
        let Some(weights) = self.weights() else {
            return Self::new(univariate::differentiate(self.points(), 1.0));
        };
        let origin = self.points()[0];
        let q = Polynomial::new(self.net.iter().map(|p| p.homogeneous(origin).truncate()));
        let w = Polynomial::new(weights.iter().copied());
        let (top, bottom) = (&(&q.derivative() * &w) - &(&q * &w.derivative()), &w * &w);
        let top = univariate::elevate_to(top.coefficients(), bottom.degree());
        let control = |(top, &bottom): (DVec3, &f64)| {
            Weighted::from_homogeneous(top.extend(bottom), DVec3::ZERO)
        };
        let controls: Vec<_> = top.into_iter().zip(bottom.coefficients()).map(control).collect();
        self.derive(&controls).validated()
    }

    /// Each control point's influence: moving Pᵢ by d moves C(t) by entry i times d. That is
    /// B(i, n)(t), or wᵢ B(i, n)(t) / w(t) for a rational curve, with wᵢ = 1 for a direction.
    pub fn basis(&self, t: f64) -> Vec<f64> {
        let mut values = basis::values(self.degree(), t);
        if let Some(weights) = self.weights() {
            let total = univariate::combine(weights, &values);
            for (value, &weight) in values.iter_mut().zip(weights) {
                *value *= if weight == 0.0 { 1.0 } else { weight } / total;
            }
        }
        values
    }

    /// [`Self::point`], by the method of your choice.
    pub fn point_by(&self, method: Method, t: f64) -> DVec3 {
        project(&self.net, |values| method.evaluate(&values, t))
    }
}

impl Patch {
    /// [`Self::point`], by the method of your choice.
    pub fn point_by(&self, method: Method, u: f64, v: f64) -> DVec3 {
        project(&self.net, |values| {
            let rows = values.chunks(self.degrees[1] + 1).map(|row| method.evaluate(row, v));
            method.evaluate(&rows.collect::<Vec<_>>(), u)
        })
    }
}

impl Triangle {
    /// [`Self::point`], by the method of your choice, applied along each row and then across them.
    pub fn point_by(&self, method: Method, u: f64, v: f64) -> DVec3 {
        project(&self.net, |values| {
            let net = Triangular { degree: self.degree(), values };
            let rows =
                (0..=net.degree).map(|r| method.evaluate(net.row(r), basis::along_row(u, v)));
            method.evaluate(&rows.collect::<Vec<_>>(), v)
        })
    }
}

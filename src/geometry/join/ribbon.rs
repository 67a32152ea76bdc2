//! A surface's derivatives along one boundary, as polynomials that are cheap to sample.

use crate::bernstein::triangular::Triangular;
use crate::bernstein::univariate::{combine, differentiate, elevate};
use crate::geometry::{Partials, Shape};
use glam::{DVec3, DVec4};

/// With u along the boundary and v inward: the homogeneous surface and its derivatives by u, v,
/// uu, uv and vv, all written in one degree.
pub(super) struct Ribbon([Vec<DVec4>; 6]);

impl Ribbon {
    /// Positions are relative to `origin`. A curve has no ribbon.
    pub(super) fn new(shape: &Shape, boundary: usize, origin: DVec3) -> Option<Self> {
        let [edge, dv, dvv] = match shape {
            Shape::Curve(_) => return None,
            Shape::Patch(patch) => {
                let net =
                    patch.tensor().turned(boundary).map(|control| control.homogeneous(origin));
                let m = net.counts[1] - 1;
                let row = |k, j: usize| net.get(k, j.min(m));
                let step = |k, j| row(k, j + 1) - row(k, j);
                let along = || 0..net.counts[0];
                [
                    net.line(0, 0).collect(),
                    along().map(|k| step(k, 0) * m as f64).collect(),
                    along().map(|k| (step(k, 1) - step(k, 0)) * (m * m - m) as f64).collect(),
                ]
            }
            Shape::Triangle(triangle) => {
                let values =
                    shape.net().iter().map(|control| control.homogeneous(origin)).collect();
                let net = Triangular { degree: triangle.degree(), values }.turned(boundary);
                let dv = net.differentiate([-0.5, 1.0]);
                let dvv = dv.differentiate([-0.5, 1.0]);
                [net, dv, dvv].map(|net| net.row(0).to_vec())
            }
        };
        let (du, duv) = (differentiate(&edge, 1.0), differentiate(&dv, 1.0));
        let (duu, count) = (differentiate(&du, 1.0), edge.len());
        Some(Self([edge, du, dv, duu, duv, dvv].map(|mut values| {
            while values.len() < count {
                values = elevate(&values);
            }
            values
        })))
    }

    pub(super) fn degree(&self) -> usize {
        self.0[0].len() - 1
    }

    /// The point and partials where the Bernstein polynomials have the values `basis`. They come
    /// from differentiating Q = w S and solving for the highest derivative of S.
    pub(super) fn sample(&self, basis: &[f64]) -> (DVec3, Partials) {
        let [q, qu, qv, quu, quv, qvv] = self.0.each_ref().map(|values| combine(values, basis));
        let point = q.truncate() / q.w;
        let solve = |top: DVec4, known: DVec3| (top.truncate() - point * top.w - known) / q.w;
        let (du, dv) = (solve(qu, DVec3::ZERO), solve(qv, DVec3::ZERO));
        let duu = solve(quu, du * (2.0 * qu.w));
        let duv = solve(quv, du * qv.w + dv * qu.w);
        (point, Partials { du, dv, duu, duv, dvv: solve(qvv, dv * (2.0 * qv.w)) })
    }
}

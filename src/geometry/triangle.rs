use super::error::within;
use super::taylor::{Precision, Taylor};
use super::{Curve, Direction, Error, Net, Weighted};
use crate::bernstein::tensor::Tensor;
use crate::bernstein::triangular::Triangular;
use glam::DVec3;

/// A triangular Bézier patch over u, v ≥ 0, u + v ≤ 1.
///
/// ```
/// use casteljau::{Triangle, glam::dvec3};
///
/// let flat = Triangle::new(1, [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 2.0, 0.0]])?;
/// assert_eq!(flat.point(0.25, 0.5), dvec3(1.0, 1.0, 0.0));
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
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

    /// The total degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// S(u, v) = Σ n!/(i! j! k!) uⁱ vʲ (1 - u - v)ᵏ wᵢⱼ Pᵢⱼ over the same sum of the weights, by
    /// de Casteljau.
    pub fn point(&self, u: f64, v: f64) -> DVec3 {
        self.controls().evaluate([u, v]).point
    }

    /// The nets of de Casteljau's algorithm as rows of points, from the control net to the one point
    /// S(u, v).
    pub fn levels(&self, u: f64, v: f64) -> Vec<Vec<Vec<DVec3>>> {
        self.controls()
            .levels([u, v])
            .map(|net| (0..=net.degree).map(|r| Weighted::points(net.row(r))).collect())
            .collect()
    }

    /// The boundary curves, counter-clockwise: from (0, 0) to (1, 0), on to (0, 1), and back.
    pub fn boundaries(&self) -> [Curve; 3] {
        let net = self.controls();
        [0, 1, 2].map(|side| Curve { net: self.net.derive(net.turned(side).row(0)) })
    }

    /// The curve on which the parameter `fixed` has `value`, from 0 to 1. The other parameter rises
    /// along it from 0 to 1 - `value`.
    pub fn iso_curve(&self, fixed: Direction, value: f64) -> Result<Curve, Error> {
        let mut net = self.controls();
        if fixed == Direction::U {
            net = Triangular::from_fn(self.degree, |r, c| net.get(c, r));
        }
        Ok(Curve { net: self.net.derive(&net.to_tensor().fix(0, fixed.check(value)?)) })
    }

    /// The triangles between the point (u, v) and each boundary that it does not lie on.
    pub fn split(&self, u: f64, v: f64) -> Result<Vec<Self>, Error> {
        within("u + v", Direction::U.check(u)? + Direction::V.check(v)?, [0.0, 1.0])?;
        let parts = self.controls().split([u, v]).into_iter().zip([v, 1.0 - (u + v), u]);
        Ok(parts.filter(|(_, area)| *area > 0.0).map(|(part, _)| self.derive(&part)).collect())
    }

    /// The same surface, one degree higher.
    #[must_use]
    pub fn elevated(&self) -> Self {
        self.derive(&self.controls().elevate())
    }

    fn derive(&self, net: &Triangular<Weighted>) -> Self {
        Self { degree: net.degree, net: self.net.derive(&net.values) }
    }

    fn controls(&self) -> Triangular<Weighted> {
        Triangular { degree: self.degree, values: self.net.iter().collect() }
    }

    pub(super) fn corners(&self) -> [usize; 3] {
        [0, self.degree, self.points().len() - 1]
    }

    pub(super) fn tensor(&self) -> Tensor<Weighted> {
        self.controls().to_tensor()
    }

    pub(super) fn taylor<P: Precision>(&self, [u, v]: [f64; 2], order: usize) -> Taylor {
        let corner = if u.max(v) <= 1.0 - u - v { 0 } else { 1 + usize::from(v > u) };
        let (degree, inward) = (self.degree, [1.0 / 3.0 - u, 1.0 / 3.0 - v]);
        Taylor::new::<P>(&self.net, self.corners()[corner], [degree; 2], inward, |values| {
            Triangular { degree, values }.taylor([u, v], order)
        })
    }
}

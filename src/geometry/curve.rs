use super::error::within;
use super::{Error, Net, Weighted};
use crate::bernstein::tensor::Tensor;
use crate::bernstein::univariate;
use glam::DVec3;

/// A Bézier curve over 0 ≤ t ≤ 1.
///
/// ```
/// use casteljau::{Curve, glam::dvec3};
///
/// let curve = Curve::new([[1.0, 2.0, 0.0], [3.0, 5.0, 0.0], [5.0, 1.0, 0.0]])?;
/// assert_eq!(curve.point(0.5), dvec3(3.0, 3.25, 0.0));
/// assert_eq!(curve.derivative(0.0, 1), dvec3(4.0, 6.0, 0.0));
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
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

    /// One less than the number of control points.
    pub fn degree(&self) -> usize {
        self.points().len() - 1
    }

    /// C(t) = Σ B(i, n)(t) wᵢ Pᵢ / Σ B(i, n)(t) wᵢ, by de Casteljau's algorithm.
    pub fn point(&self, t: f64) -> DVec3 {
        univariate::evaluate(&self.controls(), t).point
    }

    /// The rows of de Casteljau's triangle, from the control points to the one point C(t).
    /// An entry made only from directions is a direction.
    pub fn levels(&self, t: f64) -> Vec<Vec<DVec3>> {
        univariate::levels(&self.controls(), t).iter().map(|row| Weighted::points(row)).collect()
    }

    /// The curve t ↦ C(1 - t).
    #[must_use]
    pub fn reversed(&self) -> Self {
        self.derive(&self.net.iter().rev().collect::<Vec<_>>())
    }

    /// The parts before and after `t`, which must be from 0 to 1.
    pub fn split(&self, t: f64) -> Result<[Self; 2], Error> {
        let parts = univariate::split(&self.controls(), within("t", t, [0.0, 1.0])?);
        Ok(parts.map(|part| self.derive(&part)))
    }

    /// The part from `start` to `end`, both from 0 to 1. It runs backwards if `end` is the smaller.
    pub fn restricted(&self, [start, end]: [f64; 2]) -> Result<Self, Error> {
        let range = [within("t", start, [0.0, 1.0])?, within("t", end, [0.0, 1.0])?];
        Ok(self.derive(&univariate::restrict(&self.controls(), range)))
    }

    /// The 2^`times` pieces left by halving that many times, in order. Each halving brings the
    /// control polygons about four times closer to the curve.
    pub fn subdivided(&self, times: u32) -> impl Iterator<Item = Self> + use<> {
        let mut pending = vec![(self.clone(), times)];
        std::iter::from_fn(move || {
            // Pieces of 2^-64 of the domain are as small as parameters can tell apart.
            let (mut piece, left) = pending.pop()?;
            for left in (0..left.min(64)).rev() {
                let [before, after] = piece.split(0.5).ok()?;
                pending.push((after, left));
                piece = before;
            }
            Some(piece)
        })
    }

    /// The same curve, one degree higher: Qᵢ = i/(n+1) Pᵢ₋₁ + (1 - i/(n+1)) Pᵢ.
    #[must_use]
    pub fn elevated(&self) -> Self {
        self.derive(&univariate::elevate(&self.controls()))
    }

    pub(super) fn derive(&self, controls: &[Weighted]) -> Self {
        Self { net: self.net.derive(controls) }
    }

    pub(super) fn controls(&self) -> Vec<Weighted> {
        self.net.iter().collect()
    }

    pub(super) fn corners(&self) -> [usize; 2] {
        [0, self.degree()]
    }

    pub(super) fn tensor(&self) -> Tensor<Weighted> {
        Tensor::column(self.controls())
    }
}

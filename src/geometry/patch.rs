use super::error::within;
use super::taylor::{Precision, Taylor};
use super::{Curve, Error, Net, Weighted};
use crate::bernstein::tensor::Tensor;
use crate::bernstein::univariate;
use glam::DVec3;

/// A tensor-product Bézier patch over 0 ≤ u, v ≤ 1.
///
/// ```
/// use casteljau::{Patch, glam::dvec3};
///
/// let saddle = Patch::new([1, 1], [[0., 0., 0.], [0., 1., 1.], [1., 0., 1.], [1., 1., 0.]])?;
/// assert_eq!(saddle.point(0.5, 0.5), dvec3(0.5, 0.5, 0.5));
/// assert_eq!(saddle.normal(0.5, 0.5), Some(dvec3(0.0, 0.0, 1.0)));
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Patch {
    pub(super) degrees: [usize; 2],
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

    /// The degrees in u and in v.
    pub fn degrees(&self) -> [usize; 2] {
        self.degrees
    }

    /// S(u, v) = Σ B(i, n)(u) B(j, m)(v) wᵢⱼ Pᵢⱼ over the same sum of the weights, by de Casteljau.
    pub fn point(&self, u: f64, v: f64) -> DVec3 {
        univariate::evaluate(&self.tensor().fix(1, v), u).point
    }

    /// The nets of de Casteljau's algorithm as rows of points, from the control net to the one point
    /// S(u, v). Each is a degree lower than the last in u and in v, as far as each degree goes.
    pub fn levels(&self, u: f64, v: f64) -> Vec<Vec<Vec<DVec3>>> {
        let step = |net: &Tensor<Weighted>| {
            net.map_lines(1, |line| univariate::step(line, v))
                .map_lines(0, |line| univariate::step(line, u))
        };
        std::iter::successors(Some(self.tensor()), |net| (net.values.len() > 1).then(|| step(net)))
            .map(|net| net.values.chunks(net.counts[1]).map(Weighted::points).collect())
            .collect()
    }

    /// The boundary curves, counter-clockwise: v = 0, u = 1, v = 1 (u falling), u = 0 (v falling).
    pub fn boundaries(&self) -> [Curve; 4] {
        let net = self.tensor();
        [0, 1, 2, 3].map(|side| self.curve(&net.turned(side).line(0, 0).collect::<Vec<_>>()))
    }

    /// The curve on which the parameter `fixed` has `value`, from 0 to 1.
    pub fn iso_curve(&self, fixed: Direction, value: f64) -> Result<Curve, Error> {
        Ok(self.curve(&self.tensor().fix(fixed as usize, fixed.check(value)?)))
    }

    /// The parts where the parameter `direction` is below and above `value`, from 0 to 1.
    pub fn split(&self, direction: Direction, value: f64) -> Result<[Self; 2], Error> {
        let parts = self.tensor().split(direction as usize, direction.check(value)?);
        Ok(parts.map(|part| self.derive(&part)))
    }

    /// The same surface, one degree higher in `direction`.
    #[must_use]
    pub fn elevated(&self, direction: Direction) -> Self {
        self.derive(&self.tensor().map_lines(direction as usize, univariate::elevate))
    }

    fn curve(&self, controls: &[Weighted]) -> Curve {
        Curve { net: self.net.derive(controls) }
    }

    pub(super) fn derive(&self, net: &Tensor<Weighted>) -> Self {
        Self { degrees: net.counts.map(|count| count - 1), net: self.net.derive(&net.values) }
    }

    pub(super) fn corners(&self) -> [usize; 4] {
        let (m, last) = (self.degrees[1], self.points().len() - 1);
        [0, m, last - m, last]
    }

    pub(super) fn tensor(&self) -> Tensor<Weighted> {
        Tensor { counts: self.degrees.map(|degree| degree + 1), values: self.net.iter().collect() }
    }

    pub(super) fn taylor<P: Precision>(&self, [u, v]: [f64; 2], order: usize) -> Taylor {
        let nearest = self.corners()[2 * usize::from(u > 0.5) + usize::from(v > 0.5)];
        let counts = self.degrees.map(|degree| degree + 1);
        Taylor::new::<P>(&self.net, nearest, self.degrees, [0.5 - u, 0.5 - v], |values| {
            Tensor { counts, values }.taylor([u, v], order)
        })
    }
}

/// One of a surface's two parameters.
///
/// ```
/// use casteljau::{Patch, geometry::Direction};
///
/// let wall = &Patch::cylinder(1.0, 2.0)?[0];
/// assert_eq!(wall.elevated(Direction::V).degrees(), [2, 2]);
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// The first parameter.
    U,
    /// The second parameter.
    V,
}

impl Direction {
    pub(super) fn check(self, value: f64) -> Result<f64, Error> {
        within(["u", "v"][self as usize], value, [0.0, 1.0])
    }
}

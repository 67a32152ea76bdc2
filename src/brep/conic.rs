//! Parabolas and hyperbolas, which become splines once their ends are known.

use super::spline::SplineCurve;
use super::stretch::Stretch;
use super::surface::Placement;
use glam::DVec3;

/// A hyperbola's parameter goes no farther, where its points are 1e13 radii out.
const FARTHEST: f64 = 30.0;

#[derive(Clone, Copy, Debug)]
pub(crate) enum OpenConic {
    /// f (t² x + 2 t y), for the focal distance f.
    Parabola(Placement, f64),
    /// a cosh t x + b sinh t y.
    Hyperbola(Placement, [f64; 2]),
}

impl OpenConic {
    pub(crate) fn parameter_of(&self, point: DVec3) -> f64 {
        match self {
            Self::Parabola(placement, focal) => placement.local(point).y / (2.0 * focal),
            Self::Hyperbola(placement, [_, b]) => (placement.local(point).y / b).asinh(),
        }
    }

    /// The middle control point is where the tangents at the ends meet.
    pub(crate) fn stretch(&self, [from, to]: [f64; 2]) -> Stretch {
        let at = |placement: &Placement, x: f64, y: f64| {
            (placement.origin + x * placement.x + y * placement.y).extend(1.0)
        };
        let points = match self {
            Self::Parabola(placement, f) => [[from, from], [from, to], [to, to]]
                .map(|[s, t]| at(placement, f * s * t, f * (s + t))),
            Self::Hyperbola(placement, [a, b]) => {
                let [from, to] = [from, to].map(|t| t.clamp(-FARTHEST, FARTHEST));
                let weight = ((to - from) / 2.0).cosh();
                let on = |t: f64, weight: f64| {
                    at(placement, a * t.cosh() / weight, b * t.sinh() / weight) * weight
                };
                [on(from, 1.0), on(from.midpoint(to), weight), on(to, 1.0)]
            }
        };
        Stretch::spline(SplineCurve::bezier(points.into()))
    }

    /// As much of it as a surface swept from it could need to reach `points`.
    pub(crate) fn around(&self, points: &[DVec3]) -> Stretch {
        let (Self::Parabola(placement, _) | Self::Hyperbola(placement, _)) = self;
        let reach = points.iter().map(|point| point.distance(placement.origin)).fold(0.0, f64::max);
        let end = self.parameter_of(placement.origin + 1.5 * reach * placement.y).abs();
        self.stretch([-end, end])
    }
}

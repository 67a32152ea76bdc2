//! Where curves meet lines and each other in the xy plane.

mod frame;
mod gap;
mod meetings;
mod track;

use super::Curve;
use crate::bernstein::roots::{self, Rounded};
use glam::{DVec2, DVec3};

/// A point, or the start of a stretch, that a curve shares with a line or another curve.
///
/// ```
/// use casteljau::{Curve, glam::DVec2};
///
/// let arch = Curve::new([[0.0, 0.0, 0.0], [1.0, 2.0, 0.0], [2.0, 0.0, 0.0]])?;
/// let touches = arch.line_intersections(DVec2::Y, DVec2::X);
/// assert_eq!(touches.len(), 1);
/// assert!((touches[0].parameters[0] - 0.5).abs() < 1e-7);
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Intersection {
    /// The parameters on the first curve and on the second curve or the line.
    pub parameters: [f64; 2],
    /// The point on the first curve.
    pub point: DVec3,
    /// The parameters at which the two part again, if they overlap from here.
    pub overlap_end: Option<[f64; 2]>,
}

impl Curve {
    /// Where the curve meets the line `origin` + s `direction`, seen along z, in order of t. They
    /// are the roots of a polynomial whose coefficients are the control points' distances from
    /// the line. A direction of zero meets nothing.
    pub fn line_intersections(&self, origin: DVec2, direction: DVec2) -> Vec<Intersection> {
        let length = direction.x.hypot(direction.y);
        let along = direction / length;
        let noise = 4.0 * f64::EPSILON * origin.abs().max_element();
        let distance = |control: super::Weighted| {
            let offset = control.homogeneous(origin.extend(0.0));
            let value = along.perp_dot(offset.truncate().truncate());
            let placed = control.homogeneous(DVec3::ZERO).truncate().truncate().abs().max_element();
            let rounding = Rounded::exact(value, self.degree()).noise;
            Rounded {
                value,
                noise: rounding + noise * control.weight + 4.0 * f64::EPSILON * placed,
            }
        };
        let distances: Vec<_> = self.net.iter().map(distance).collect();
        let parameters = |t| [t, (self.point(t).truncate() - origin).dot(along) / length];
        if distances.iter().all(Rounded::is_zero) {
            let start = self.points()[0];
            let offsets =
                self.net.iter().map(|control| control.relative(start, 1.0).point.truncate());
            let is_point =
                offsets.map(|offset| offset.abs().max_element()).all(|far| far <= self.net.noise());
            return vec![self.intersection(parameters(0.0), (!is_point).then(|| parameters(1.0)))];
        }
        roots::find(&distances)
            .into_iter()
            .map(|t| self.intersection(parameters(t), None))
            .collect()
    }

    /// Where two curves cross, touch or overlap, seen along z, in order along this one.
    ///
    /// Curves meet where they come within about 1e-12 of their size. An overlap runs one way along
    /// both, so a curve that doubles back over the other gives one for each pass. Swapping the
    /// curves gives the same meetings with their parameters swapped.
    pub fn intersections(&self, other: &Self) -> Vec<Intersection> {
        let meetings = meetings::meetings([self, other]);
        meetings.into_iter().map(|(start, end)| self.intersection(start, end)).collect()
    }

    fn intersection(&self, parameters: [f64; 2], overlap_end: Option<[f64; 2]>) -> Intersection {
        Intersection { parameters, point: self.point(parameters[0]), overlap_end }
    }
}

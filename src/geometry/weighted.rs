//! A control point with its weight, so that the algorithms of `bernstein` serve rational shapes.

use crate::bernstein::Interpolate;
use glam::{DVec3, DVec4};

/// The homogeneous point (w P, w), or the direction (P, 0), kept as P and w. Unlike w P, this
/// form carries ends and coincident points through an algorithm without rounding them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weighted {
    pub(super) point: DVec3,
    pub(super) weight: f64,
}

impl Weighted {
    pub(super) fn points(controls: &[Self]) -> Vec<DVec3> {
        controls.iter().map(|control| control.point).collect()
    }

    /// The same control point, measured from `origin` in steps of `unit`.
    pub(super) fn relative(self, origin: DVec3, unit: f64) -> Self {
        let offset = if self.weight == 0.0 { self.point } else { self.point - origin };
        Self { point: offset / unit, ..self }
    }

    #[inline]
    pub(super) fn homogeneous(self, origin: DVec3) -> DVec4 {
        if self.weight == 0.0 {
            self.point.extend(0.0)
        } else {
            ((self.point - origin) * self.weight).extend(self.weight)
        }
    }

    pub(super) fn from_homogeneous(homogeneous: DVec4, origin: DVec3) -> Self {
        let (scaled, weight) = (homogeneous.truncate(), homogeneous.w);
        Self { point: if weight == 0.0 { scaled } else { origin + scaled / weight }, weight }
    }

    /// Kept apart so that the polynomial case is small enough to inline.
    #[inline(never)]
    fn interpolate_rational(self, other: Self, t: f64) -> Self {
        let weight = self.weight.interpolate(other.weight, t);
        if self.weight != 0.0 && other.weight != 0.0 && weight != 0.0 {
            let point = self.point.interpolate(other.point, t * other.weight / weight);
            return Self { point, weight };
        }
        let origin = if self.weight == 0.0 { other.point } else { self.point };
        let blend = self.homogeneous(origin).interpolate(other.homogeneous(origin), t);
        Self::from_homogeneous(blend, origin)
    }
}

impl Interpolate for Weighted {
    #[inline]
    fn interpolate(self, other: Self, t: f64) -> Self {
        if self.weight == other.weight {
            Self { point: self.point.interpolate(other.point, t), ..self }
        } else {
            self.interpolate_rational(other, t)
        }
    }
}

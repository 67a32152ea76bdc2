//! The velocity and the bend of a curve where it is moving, however slowly.
//!
//! Beside a cusp C' is small by cancellation, and C' × C'' cancels as much again, so both are
//! worked out in double the precision. With the homogeneous curve (H, w), V = H'w - Hw' and
//! A = H''w - Hw'', C' is V / w² and C' × C'' is V × A / w⁴.

use super::taylor::{Precision, power_of_two_near};
use super::{Curve, Weighted};
use crate::bernstein::univariate;
use crate::bernstein::wide::Wide;
use glam::{DVec3, DVec4, Vec3Swizzles};

/// The share of |V| |A| below which even wide numbers cannot tell V × A.
const CANCELLED: f64 = 1e-26;
/// At an inflection, rounding leaves a curvature of no more than this many times the net's noise.
const SLIGHT: f64 = 1e4;

pub(super) struct Motion {
    pub(super) tangent: DVec3,
    /// The curvature vector in units of 1 / `unit`, unless it is lost in cancellation.
    pub(super) bend: Option<DVec3>,
    pub(super) unit: f64,
}

impl Curve {
    /// `None` where rounding of the control points may be all that keeps C' from zero.
    pub(super) fn motion(&self, t: f64) -> Option<Motion> {
        let origin = self.points()[self.corners()[usize::from(t > 0.5)]];
        let unit = power_of_two_near(self.net.reach(origin));
        let heaviest = self.net.iter().map(|control| control.weight).fold(0.0, f64::max);
        let lift = |control| {
            Wide::<DVec4>::lift(control, origin, unit) * power_of_two_near(heaviest).recip()
        };
        let terms = univariate::taylor(&Vec::from_iter(self.net.iter().map(lift)), t, 2);
        let (top, bottom) =
            (|k: usize| terms[k].map(DVec4::truncate), |k: usize| terms[k].map(|h| h.w));
        let weight = bottom(0).high;
        let [velocity, acceleration] = [1, 2].map(|k| {
            (top(k).times(bottom(0)) - top(0).times(bottom(k))) * (k as f64 / weight / weight)
        });
        let (noise, degree) = (self.net.noise() / unit, self.degree() as f64);
        let (speed, velocity_noise) =
            (length(velocity.high), 2.0 * degree * noise * self.moving_share(t));
        if !(speed > velocity_noise && speed.is_normal()) {
            return None;
        }
        let tangent = velocity.high / speed;
        let across = cross(velocity * speed.recip(), acceleration);
        let (size, pull) = (length(across), length(acceleration.high));
        let curvature = size / speed / speed;
        let is_noise = size <= velocity_noise * pull / speed + 4.0 * degree * degree * noise;
        let is_told = size > CANCELLED * pull;
        let bend = if is_noise && (is_told && curvature <= SLIGHT * noise || self.is_straight()) {
            Some(DVec3::ZERO)
        } else {
            is_told.then(|| (across / size).cross(tangent) * curvature)
        };
        Some(Motion { tangent, bend: bend.filter(|bend| bend.is_finite()), unit })
    }

    /// How much of C'(t) comes from legs of the polygon that have a length. A control point that is
    /// repeated to the last bit is meant so, and brings no noise.
    fn moving_share(&self, t: f64) -> f64 {
        let controls = self.controls();
        let is_repeat = |[a, b]: &[Weighted; 2]| a.point == b.point && a.weight.min(b.weight) > 0.0;
        let legs = Vec::from_iter(controls.array_windows().map(|leg| f64::from(!is_repeat(leg))));
        if legs.is_empty() { 1.0 } else { univariate::evaluate(&legs, t).abs() }
    }

    /// Whether the control points are on one line but for rounding.
    fn is_straight(&self) -> bool {
        let offsets =
            || self.net.iter().map(|control| control.relative(self.points()[0], 1.0).point);
        let farthest =
            offsets().max_by(|&a, &b| length(a).total_cmp(&length(b))).unwrap_or_default();
        let along = farthest / length(farthest);
        offsets().all(|offset| length(offset.cross(along)) <= 4.0 * self.net.noise())
    }
}

/// With no squares to underflow.
pub(super) fn length(vector: DVec3) -> f64 {
    vector.x.hypot(vector.y).hypot(vector.z)
}

fn cross(a: Wide<DVec3>, b: Wide<DVec3>) -> DVec3 {
    let first = |a: Wide<DVec3>, b: Wide<DVec3>| {
        (a.map(|v| v.y).times(b.map(|v| v.z)) - a.map(|v| v.z).times(b.map(|v| v.y))).high
    };
    let turns = [Vec3Swizzles::xyz, Vec3Swizzles::yzx, Vec3Swizzles::zxy];
    turns.map(|turn: fn(DVec3) -> DVec3| first(a.map(turn), b.map(turn))).into()
}

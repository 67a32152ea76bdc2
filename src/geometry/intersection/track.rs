//! A planar curve cut into legs, along each of which the tangent stays within one octant. Any part
//! of a leg then lies in the box of its ends, and a turn back is always between two legs.

use crate::bernstein::roots::{self, Rounded};
use crate::bernstein::{Interpolate, univariate};
use crate::geometry::Weighted;
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::f64::consts::FRAC_PI_4;

pub(super) struct Track {
    /// (w x, w y, w).
    controls: Vec<DVec3>,
    hodograph: Vec<DVec3>,
}

/// A place on a track.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) t: f64,
    pub(super) point: DVec2,
    /// Along the tangent, or zero where the curve stops.
    pub(super) velocity: DVec2,
}

pub(super) struct Leg<'a> {
    track: &'a Track,
    pub(super) ends: [Spot; 2],
    /// Whether the curve ends or turns back at each end.
    stops: [bool; 2],
    /// The length of the chords of the legs before this one.
    way: f64,
    /// The middle of the octant.
    pub(super) heading: DVec2,
}

impl Track {
    pub(super) fn new(controls: &[Weighted]) -> Self {
        let lift = |control: &Weighted| control.homogeneous(DVec3::ZERO);
        let controls = Vec::from_iter(controls.iter().map(lift).map(|h| DVec3::new(h.x, h.y, h.w)));
        Self { hodograph: univariate::differentiate(&controls, 1.0), controls }
    }

    fn spot(&self, t: f64) -> Spot {
        let [value, slope] = [&self.controls, &self.hodograph].map(|all| univariate::blend(all, t));
        let point = value.xy() / value.z;
        Spot { t, point, velocity: (slope.xy() - point * slope.z) / value.z }
    }

    /// The ends, and wherever the tangent lies along an axis or a diagonal, in order.
    pub(super) fn corners(&self) -> Vec<Spot> {
        let top = |all: &[DVec3]| Vec::from_iter(all.iter().map(|h| h.xy()));
        let bottom = |all: &[DVec3]| Vec::from_iter(all.iter().map(|h| h.z));
        let mut velocity = top(&self.hodograph);
        if self.hodograph.iter().any(|slope| slope.z != 0.0) {
            // The top of the quotient rule.
            let first = univariate::multiply(&velocity, &bottom(&self.controls));
            let second = univariate::multiply(&top(&self.controls), &bottom(&self.hodograph));
            velocity = first.into_iter().zip(second).map(|(a, b)| a - b).collect();
        }
        let mut cuts = vec![0.0, 1.0];
        for axis in [DVec2::X, DVec2::Y, DVec2::ONE, DVec2::new(1.0, -1.0)] {
            let along = |v: &DVec2| Rounded {
                value: v.dot(axis),
                noise: Rounded::exact(v.abs().max_element(), velocity.len()).noise,
            };
            cuts.extend(roots::find(&Vec::from_iter(velocity.iter().map(along))));
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        cuts.into_iter().map(|t| self.spot(t)).collect()
    }

    /// The legs between `corners`. One shorter than `least` is made part of its neighbour, and a
    /// curve that is one point has one leg.
    pub(super) fn legs(&self, mut corners: Vec<Spot>, least: f64) -> Vec<Leg<'_>> {
        let end = corners[corners.len() - 1];
        corners.dedup_by(|next, kept| next.point.distance(kept.point) <= least);
        corners.truncate((corners.len() - 1).max(1));
        corners.push(end);
        let chords = Vec::from_iter(corners.array_windows().map(|[a, b]| b.point - a.point));
        let heading = |chord: &DVec2| {
            DVec2::from_angle(((chord.to_angle() / FRAC_PI_4).floor() + 0.5) * FRAC_PI_4)
        };
        let headings = Vec::from_iter(chords.iter().map(heading));
        // Octants on the two sides of a smooth corner are at most a quarter turn apart.
        let is_stop =
            |k: usize| k == 0 || k == chords.len() || headings[k - 1].dot(headings[k]) < -0.5;
        let mut way = 0.0;
        let leg = |k: usize| {
            let (ends, stops) = ([corners[k], corners[k + 1]], [k, k + 1].map(is_stop));
            let leg = Leg { track: self, ends, stops, way, heading: headings[k] };
            way += chords[k].length();
            leg
        };
        (0..chords.len()).map(leg).collect()
    }
}

impl Leg<'_> {
    /// The least and greatest that the leg measures along an axis that it never runs across.
    pub(super) fn shadow(&self, axis: DVec2) -> [f64; 2] {
        let [a, b] = self.ends.map(|end| end.point.dot(axis));
        [a.min(b), a.max(b)]
    }

    /// A measure of how far along the whole curve a spot is, which its parameter is not.
    pub(super) fn way_to(&self, spot: Spot) -> f64 {
        self.way + spot.point.distance(self.ends[0].point)
    }

    pub(super) fn stops_at(&self, spot: Spot) -> bool {
        (0..2).any(|end| self.stops[end] && self.ends[end].t == spot.t)
    }

    /// The spot that measures `target` along such an axis, or an end that is within `snap` of it.
    /// Newton's method, which gives way to bisection whenever it fails to halve its step.
    pub(super) fn locate(&self, axis: DVec2, target: f64, snap: f64) -> Spot {
        let sense = self.heading.dot(axis).signum();
        let excess = |spot: &Spot| sense * (spot.point.dot(axis) - target);
        let [mut before, mut after] = self.ends;
        let (short, over) = (-excess(&before), excess(&after));
        if short.min(over) <= snap {
            return if short <= over { before } else { after };
        }
        let share = (short / (short + over)).clamp(0.01, 0.99);
        let (mut t, mut stride) = (before.t.interpolate(after.t, share), 1.0);
        while before.t < t && t < after.t {
            let spot = self.track.spot(t);
            if excess(&spot).abs() <= f64::EPSILON {
                return spot;
            }
            *(if excess(&spot) < 0.0 { &mut before } else { &mut after }) = spot;
            let step = -excess(&spot) / (sense * spot.velocity.dot(axis));
            // A step too short to move t is lengthened, so that the bracket closes.
            let newton = if step > 0.0 {
                (t + step).max(t.next_up())
            } else {
                (t + step).min(t.next_down())
            };
            let is_good = before.t < newton && newton < after.t && step.abs() <= stride / 2.0;
            let next = if is_good { newton } else { before.t.midpoint(after.t) };
            (stride, t) = (if is_good { step.abs() } else { after.t - before.t }, next);
        }
        // No parameter lies between, though with extreme weights a long stretch of curve may.
        let share = excess(&before) / (excess(&before) - excess(&after));
        let nearer = if share <= 0.5 { before } else { after };
        Spot { point: before.point.interpolate(after.point, share), ..nearer }
    }
}

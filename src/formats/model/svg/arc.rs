//! Elliptic arcs and rational quadratics, each in terms of the other.
//!
//! An arc of the unit circle through the angle 2θ is the rational quadratic whose middle control
//! point lies on the arc's bisector at 1 / cos θ and has the weight cos θ. An ellipse is an affine
//! image of the circle, which maps the control points and keeps the weights.

use super::path::Segment;
use glam::{DMat2, DVec2};
use std::f64::consts::{FRAC_PI_2, PI};

/// An arc as SVG's `A` command gives it.
pub struct Arc {
    pub from: DVec2,
    pub to: DVec2,
    pub radii: DVec2,
    pub degrees: f64,
    pub is_large: bool,
    /// Whether the angle grows along the arc, from x towards y.
    pub is_rising: bool,
}

impl Arc {
    /// Pieces of at most a quarter turn. As SVG says, radii that are too small grow until they fit,
    /// a radius of zero makes a line, and an arc between equal points is left out.
    pub fn segments(&self) -> Vec<Segment> {
        let Self { from, to, .. } = *self;
        if from == to {
            return Vec::new();
        }
        let (rotation, radii) = (DMat2::from_angle(self.degrees.to_radians()), self.radii.abs());
        let half_chord = rotation.transpose() * (to - from) / 2.0 / radii;
        let sine = half_chord.x.hypot(half_chord.y);
        if !sine.is_normal() {
            return vec![Segment::polynomial(&[from, to])];
        }
        let ellipse_from_circle = rotation * DMat2::from_diagonal(radii * sine.max(1.0));
        let along = half_chord / sine;
        let outward = if self.is_rising { -along.perp() } else { along.perp() };
        // Near a half turn the arcsine would magnify the rounding of its argument a hundred million
        // times.
        let small_half = if sine > 1.0 - 8.0 * f64::EPSILON { FRAC_PI_2 } else { sine.asin() };
        let half = if self.is_large { PI - small_half } else { small_half };
        let count = (2.0 * half / FRAC_PI_2 - 1e-6).ceil().max(1.0);
        let step = 2.0 * half / count;
        let weight = (step / 2.0).cos();

        // Measured from the chord, with differences of cosines as products, so that a flat arc
        // stays accurate.
        let point = |angle: f64, beyond: f64| {
            let height = 2.0 * ((half + angle) / 2.0).sin() * ((half - angle) / 2.0).sin();
            let local =
                along * angle.sin() * (1.0 + beyond) + outward * (height + beyond * angle.cos());
            from.midpoint(to) + ellipse_from_circle * local
        };
        let beyond = 2.0 * (step / 4.0).sin().powi(2) / weight;
        let end = |k: f64| match k {
            0.0 => from,
            _ if k == count => to,
            _ => point(k * step - half, 0.0),
        };
        let piece = |k: f64| {
            Segment::conic([end(k), point((k + 0.5) * step - half, beyond), end(k + 1.0)], weight)
        };
        (0..count as u32).map(f64::from).map(piece).collect()
    }

    /// The arc that a conic traces, if it is part of an ellipse.
    pub fn of(Conic { from, to, pull, cosine }: Conic) -> Option<Self> {
        let sine_squared = (1.0 - cosine) * (1.0 + cosine);
        // The images of two perpendicular radii of the circle.
        let (u, v) = ((to - from) / 2.0 / sine_squared.sqrt(), pull / sine_squared);
        // The singular values of [u v] are the radii: split it into a rotation and a reflection.
        let (turn, mirror) =
            (DVec2::new(u.x + v.y, u.y - v.x) / 2.0, DVec2::new(u.x - v.y, u.y + v.x) / 2.0);
        let major = turn.x.hypot(turn.y) + mirror.x.hypot(mirror.y);
        let area = (u / major).perp_dot(v);
        let degrees = ((turn.to_angle() + mirror.to_angle()) / 2.0).to_degrees();
        let radii = DVec2::new(major, area.abs());
        (cosine < 1.0).then_some(Self {
            from,
            to,
            radii,
            degrees,
            is_large: false,
            is_rising: area < 0.0,
        })
    }
}

/// A rational quadratic with its parameter changed to make the end weights 1.
#[derive(Clone, Copy)]
pub struct Conic {
    pub from: DVec2,
    pub to: DVec2,
    /// The middle control point's offset from the middle of the chord, times its weight.
    pub pull: DVec2,
    /// That weight.
    pub cosine: f64,
}

impl Conic {
    pub fn new(points: &[DVec2], weights: &[f64]) -> Option<Self> {
        let (&[from, middle, to], &[w0, w1, w2]) = (points, weights) else { return None };
        let scale = w0.sqrt() * w2.sqrt();
        let pull = if w1 == 0.0 { middle } else { w1 * (middle - from.midpoint(to)) } / scale;
        Some(Self { from, to, pull, cosine: w1 / scale })
    }

    /// The homogeneous point halfway from an end to the middle control point, as a point.
    pub fn towards_middle(self, end: DVec2) -> DVec2 {
        end + (self.pull + self.cosine * (self.from.midpoint(self.to) - end)) / (1.0 + self.cosine)
    }

    /// De Casteljau's algorithm at 1/2, which halves the angle.
    pub fn halves(self) -> [Self; 2] {
        let [before, after] = [self.from, self.to].map(|end| self.towards_middle(end));
        let (cut, cosine) = (before.midpoint(after), self.cosine.midpoint(1.0).sqrt());
        [(self.from, before, cut), (cut, after, self.to)].map(|(from, middle, to)| Self {
            from,
            to,
            pull: cosine * (middle - from.midpoint(to)),
            cosine,
        })
    }
}

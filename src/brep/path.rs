//! The curves that edges run along.

use super::spline::SplineCurve;
use crate::geometry::Bounds;
use crate::geometry::square_net::project;
use glam::{DVec3, DVec4};
use std::f64::consts::TAU;
use std::sync::Arc;

/// Samples on a full ellipse.
const SAMPLES_PER_TURN: f64 = 16.0;
/// Only a scribble comes near a point in more places, and its cost must not grow with its length
/// twice over.
const MOST_SEARCHES: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Path {
    /// origin + t direction. With no direction it is a point.
    Line {
        origin: DVec3,
        direction: DVec3,
    },
    /// centre + cos t axes\[0\] + sin t axes\[1\], the axes being perpendicular.
    Ellipse {
        centre: DVec3,
        axes: [DVec3; 2],
    },
    Spline(Arc<SplineCurve>),
}

impl Path {
    /// Over 0 ≤ t ≤ 1.
    pub(crate) fn segment(start: DVec3, end: DVec3) -> Self {
        Self::Line { origin: start, direction: end - start }
    }

    pub(crate) fn is_point(&self) -> bool {
        matches!(self, Self::Line { direction: DVec3::ZERO, .. })
    }

    pub(crate) fn point(&self, t: f64) -> DVec3 {
        self.point_and_velocity(t)[0]
    }

    pub(crate) fn point_and_velocity(&self, t: f64) -> [DVec3; 2] {
        match self {
            Self::Line { origin, direction } => [origin + t * direction, *direction],
            Self::Ellipse { centre, axes: [x, y] } => {
                let (sin, cos) = t.sin_cos();
                [centre + cos * x + sin * y, cos * y - sin * x]
            }
            Self::Spline(spline) => spline.point_and_velocity(t),
        }
    }

    /// Parameters from one end of `range` to the other, with little bending between neighbours.
    pub(crate) fn sample_parameters(&self, [start, end]: [f64; 2]) -> Vec<f64> {
        let evenly = |[from, to]: [f64; 2], steps: usize| {
            (0..steps).map(move |step| from + (to - from) * step as f64 / steps as f64)
        };
        let mut parameters: Vec<f64> = match self {
            Self::Line { .. } => vec![start],
            Self::Ellipse { .. } => {
                let steps = ((end - start) / TAU * SAMPLES_PER_TURN).ceil().clamp(2.0, 64.0);
                evenly([start, end], steps as usize).collect()
            }
            Self::Spline(spline) => {
                let spans = spline.spans_within([start, end]);
                spans.flat_map(|(_, part)| evenly(part, spline.degree + 1)).collect()
            }
        };
        parameters.push(end);
        parameters
    }

    /// The points at [`Self::sample_parameters`].
    pub(crate) fn samples(&self, range: [f64; 2]) -> Vec<DVec3> {
        match self {
            Self::Spline(spline) => spline.samples(range),
            _ => self.sample_parameters(range).into_iter().map(|t| self.point(t)).collect(),
        }
    }

    /// Boxes that together hold the path over `range`.
    pub(crate) fn boxes(&self, range: [f64; 2]) -> Vec<Bounds> {
        if let Self::Spline(spline) = self
            && spline.points.iter().all(|point| point.w > 0.0)
        {
            let hull =
                |net: &[DVec4]| Bounds::around(project(&net[0]), net[1..].iter().map(project));
            return spline.spans_within(range).map(|(span, _)| hull(spline.net(span))).collect();
        }
        let around = |&part: &[f64; 2]| {
            let ([from, to], margin) = (part.map(|t| self.point(t)), self.chord_error(part));
            Bounds { min: from.min(to) - margin, max: from.max(to) + margin }
        };
        self.sample_parameters(range).array_windows().map(around).collect()
    }

    /// The parameter in `range` of the point nearest to `target`, and its distance.
    pub(crate) fn nearest(&self, target: DVec3, range: [f64; 2]) -> (f64, f64) {
        if let Self::Line { origin, direction } = *self {
            let t = (target - origin).dot(direction) / direction.length_squared();
            let t = t.max(range[0]).min(range[1]);
            return (t, self.point(t).distance(target));
        }
        Sampled::of(self, range).nearest(target, 0.0)
    }

    /// [`Self::chord_error`], and the length of the chord.
    pub(crate) fn chord(&self, range: [f64; 2]) -> [f64; 2] {
        let ends = [self.point(range[0]), self.point(range[1])];
        let error = match self {
            Self::Spline(spline) => spline.distance_from(ends, range),
            _ => self.chord_error(range),
        };
        [error, ends[0].distance(ends[1])]
    }

    /// A bound on the distance between the path over `range` and its chord, in both directions.
    pub(crate) fn chord_error(&self, range: [f64; 2]) -> f64 {
        match self {
            Self::Line { .. } => 0.0,
            // An affine image of the circle, whose arc is within 1 - cos(angle / 2) of its chord,
            // measured along the middle radius.
            Self::Ellipse { axes: [x, y], .. } => {
                let (sin, cos) = range[0].midpoint(range[1]).sin_cos();
                let half = ((range[1] - range[0]) / 2.0).min(TAU / 2.0);
                let radius = if half < TAU / 4.0 { cos * x + sin * y } else { x + y };
                radius.length() * 2.0 * (half / 2.0).sin().powi(2)
            }
            Self::Spline(spline) => spline.chord_error(range),
        }
    }
}

/// A curve that gives its point and velocity, with its points at some rising parameters.
pub(crate) struct Sampled<C> {
    curve: C,
    parameters: Vec<f64>,
    pub(crate) points: Vec<DVec3>,
}

impl Sampled<()> {
    pub(crate) fn of(path: &Path, range: [f64; 2]) -> Sampled<impl Fn(f64) -> [DVec3; 2]> {
        let (parameters, points) = (path.sample_parameters(range), path.samples(range));
        Sampled { curve: |t| path.point_and_velocity(t), parameters, points }
    }
}

impl<C: Fn(f64) -> [DVec3; 2]> Sampled<C> {
    pub(crate) fn new(curve: C, parameters: Vec<f64>) -> Self {
        Self { points: parameters.iter().map(|&t| curve(t)[0]).collect(), curve, parameters }
    }

    /// The parameter and the distance of the point nearest to `target`, or of any that is near
    /// `enough`. Each stretch between two samples is searched if the curve could come nearer there
    /// than it has so far, those beside the nearest sample first.
    pub(crate) fn nearest(&self, target: DVec3, enough: f64) -> (f64, f64) {
        let Self { curve, parameters, points } = self;
        let distances: Vec<f64> = points.iter().map(|point| point.distance(target)).collect();
        let first = (1..points.len())
            .fold(0, |best, k| if distances[k] < distances[best] { k } else { best });
        let mut best = (parameters[first], distances[first]);
        let is_ahead = || {
            let [point, velocity] = curve(best.0);
            (target - point).dot(velocity) > 0.0
        };
        let beside = if first == 0 || best.1 > enough && is_ahead() { first + 1 } else { first }
            .min(points.len() - 1);
        let mut searches = MOST_SEARCHES;
        for k in [beside].into_iter().chain((1..points.len()).filter(|&k| k != beside)) {
            if best.1 <= enough || searches == 0 {
                break;
            }
            // A stretch is taken to be at most twice as long as its chord.
            let least = distances[k - 1].midpoint(distances[k]) - points[k - 1].distance(points[k]);
            if least < best.1 {
                let found = descend(curve, target, [parameters[k - 1], parameters[k]], enough);
                (best, searches) = (if found.1 < best.1 { found } else { best }, searches - 1);
            }
        }
        best
    }
}

/// The Gauss-Newton method, inside a bracket that shrinks at every step.
fn descend(
    curve: impl Fn(f64) -> [DVec3; 2],
    target: DVec3,
    bracket: [f64; 2],
    enough: f64,
) -> (f64, f64) {
    const MOST_STEPS: usize = 40;
    let [mut low, mut high] = bracket;
    let (mut t, mut best) = (low.midpoint(high), (low, f64::INFINITY));
    for _ in 0..MOST_STEPS {
        let [point, velocity] = curve(t);
        if point.distance(target) < best.1 {
            best = (t, point.distance(target));
        }
        let step = (target - point).dot(velocity) / velocity.length_squared();
        *if step > 0.0 { &mut low } else { &mut high } = t;
        // Past the bracket by more than its width, the nearest point is in another stretch.
        let is_beyond = (t + step - (t + step).clamp(bracket[0], bracket[1])).abs() > high - low
            && high - low < 0.2 * (bracket[1] - bracket[0]);
        if best.1 <= enough
            || is_beyond
            || step.abs().min(high - low) <= 1e-11 * (bracket[1] - bracket[0])
        {
            break;
        }
        t = if t + step > low && t + step < high { t + step } else { low.midpoint(high) };
    }
    best
}

/// How far along the segment from `a` to `b` the point nearest to `point` is, from 0 to 1.
pub(crate) fn share_of_segment(point: DVec3, [a, b]: [DVec3; 2]) -> f64 {
    let share = (point - a).dot(b - a) / a.distance_squared(b);
    if share > 0.0 { share.min(1.0) } else { 0.0 }
}

pub(crate) fn distance_to_segment(point: DVec3, [a, b]: [DVec3; 2]) -> f64 {
    point.distance(a + share_of_segment(point, [a, b]) * (b - a))
}

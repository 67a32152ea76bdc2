//! Finds the parameters of a point on a surface.

use super::spline::SplineSurface;
use super::surface::Surface;
use crate::geometry::Bounds;
use crate::geometry::square_net::project;
use glam::{DVec2, DVec3};

const MOST_STEPS: usize = 30;
/// A search from nothing tries the spans whose boxes are nearest, and no more than this.
const MOST_SPANS: usize = 24;
const SEEDS_PER_SIDE: usize = 4;

/// Parameters, and how far their point is from the one that was looked for.
pub(crate) type Found = (DVec2, f64);

pub(crate) struct Projector<'a> {
    spline: &'a SplineSurface,
    /// For u and for v, whether the two ends of the domain are one.
    is_closed: [bool; 2],
    /// A point that is found this near needs no second look.
    enough: f64,
    /// Of each span, once a search has needed them.
    boxes: Vec<Bounds>,
}

impl<'a> Projector<'a> {
    pub(crate) fn new(spline: &'a SplineSurface, is_closed: [bool; 2], enough: f64) -> Self {
        Self { spline, is_closed, enough, boxes: Vec::new() }
    }

    /// Marches from `hint`, and searches the whole surface if there is none or it ends far away.
    pub(crate) fn find(&mut self, target: DVec3, hint: Option<DVec2>) -> Found {
        let marched = hint.map(|hint| self.march(target, hint));
        if let Some(found) = marched.filter(|found| found.1 <= self.enough) {
            return found;
        }
        if self.boxes.is_empty() {
            self.boxes = span_boxes(self.spline);
        }
        let searched = self.search(target, &self.boxes);
        // The edge lies off the surface by that much, so others of its points will too.
        let found = marched.filter(|marched| marched.1 <= 1.5 * searched.1).unwrap_or(searched);
        self.enough = self.enough.max(2.0 * found.1);
        found
    }

    /// The Gauss-Newton method, kept in the domain, with steps halved until they gain.
    pub(crate) fn march(&self, target: DVec3, start: DVec2) -> Found {
        let [low, high] = self.spline.domain();
        let confined = |uv: DVec2| {
            let turns = ((uv - low.midpoint(high)) / (high - low)).round();
            DVec2::select(self.is_closed.into(), uv - (high - low) * turns, uv).clamp(low, high)
        };
        let evaluate = |uv: DVec2| (uv, self.spline.jet(uv, uv).projected());
        let (mut uv, mut frame) = evaluate(confined(start));
        for _ in 0..MOST_STEPS {
            let [point, du, dv] = frame;
            let (miss, [du, dv]) = (target - point, [du * (high.x - low.x), dv * (high.y - low.y)]);
            let (pull, twist) = (DVec2::new(miss.dot(du), miss.dot(dv)), du.dot(dv));
            let speeds = DVec2::new(du.length_squared(), dv.length_squared());
            let speeds = speeds * (1.0 + 1e-12) + 1e-18 * speeds.max_element();
            let mut step =
                DVec2::new(pull.x * speeds.y - pull.y * twist, pull.y * speeds.x - pull.x * twist)
                    / (speeds.x * speeds.y - twist * twist);
            for axis in (0..2).filter(|&axis| !self.is_closed[axis]) {
                if uv[axis] == if step[axis] < 0.0 { low[axis] } else { high[axis] } {
                    (step[axis], step[1 - axis]) = (0.0, pull[1 - axis] / speeds[1 - axis]);
                }
            }
            let moved = (du * step.x + dv * step.y).length();
            if moved.is_nan() || moved <= 1e-3 * miss.length() || step.abs().max_element() < 1e-10 {
                break;
            }
            let step = step.clamp(DVec2::splat(-0.25), DVec2::splat(0.25)) * (high - low);
            let mut trials =
                (0..8).map(|halvings| evaluate(confined(uv + step / f64::from(1 << halvings))));
            let Some(better) =
                trials.find(|trial| trial.1[0].distance_squared(target) < miss.length_squared())
            else {
                break;
            };
            (uv, frame) = better;
        }
        (uv, frame[0].distance(target))
    }

    pub(crate) fn search(&self, target: DVec3, boxes: &[Bounds]) -> Found {
        let distance = |bounds: &Bounds| target.clamp(bounds.min, bounds.max).distance(target);
        let mut spans: Vec<(f64, usize)> = boxes.iter().map(distance).zip(0..).collect();
        let order = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        if spans.len() > MOST_SPANS {
            spans.select_nth_unstable_by(MOST_SPANS, order);
            spans.truncate(MOST_SPANS);
        }
        spans.sort_by(order);
        let mut best = (self.spline.domain()[0], f64::INFINITY);
        for (least, span) in spans {
            if least >= best.1 {
                break;
            }
            for (_, seed) in self.seeds(span, target).into_iter().take(3) {
                let found = self.march(target, seed);
                if found.1 < best.1 {
                    best = found;
                }
                if best.1 <= self.enough {
                    return best;
                }
            }
        }
        best
    }

    /// Parameters spread over a span, the nearest to `target` first.
    fn seeds(&self, span: usize, target: DVec3) -> Vec<(f64, DVec2)> {
        let columns = self.spline.span_counts()[1];
        let [low, high] = [0, 1].map(|next| {
            DVec2::new(
                self.spline.breaks[0][span / columns + next],
                self.spline.breaks[1][span % columns + next],
            )
        });
        let [rows, columns] =
            self.spline.degrees.map(|degree| (degree + 1).min(SEEDS_PER_SIDE.max(degree / 2 + 2)));
        let seed = |k: usize| {
            let shares = (DVec2::new((k / columns) as f64, (k % columns) as f64) + 0.5)
                / DVec2::new(rows as f64, columns as f64);
            let uv = low + shares * (high - low);
            (project(&self.spline.jet(uv, uv).point).distance_squared(target), uv)
        };
        let mut seeds: Vec<_> = (0..rows * columns).map(seed).collect();
        seeds.sort_by(|a, b| a.0.total_cmp(&b.0));
        seeds
    }
}

pub(crate) fn span_boxes(spline: &SplineSurface) -> Vec<Bounds> {
    let around = |net: &[glam::DVec4]| {
        Bounds::around(project(&net[0]), net.iter().filter(|point| point.w > 0.0).map(project))
    };
    spline.points.chunks(spline.net_length()).map(around).collect()
}

/// The parameters of the point of an analytic surface that is nearest to `point`.
pub(crate) fn invert(surface: &Surface, point: DVec3) -> DVec2 {
    match *surface {
        Surface::Plane(ref placement) => placement.local(point).truncate(),
        Surface::Cone { ref placement, radius, slope } => {
            let DVec3 { x, y, z } = placement.local(point);
            DVec2::new(
                y.atan2(x),
                (z + slope * ((x * x + y * y).sqrt() - radius)) / (1.0 + slope * slope),
            )
        }
        Surface::Torus { ref placement, major, .. } => {
            let DVec3 { x, y, z } = placement.local(point);
            DVec2::new(y.atan2(x), z.atan2((x * x + y * y).sqrt() - major))
        }
        Surface::Spline(ref spline) => spline.domain()[0],
    }
}

//! A directed piece of a curve, as a file's edges and trims call for one.

use super::body::{Body, Edge, EdgeUse, VertexId};
use super::path::Path;
use super::spline::{SplineCurve, moved};
use super::surface::Surface;
use super::sweep::unit_arcs;
use crate::geometry::square_net::project;
use glam::{DAffine3, DVec2, DVec3};
use std::f64::consts::TAU;
use std::sync::Arc;

/// A spline is closed if its ends are within this part of its extent.
const CLOSED: f64 = 1e-4;

#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    pub(crate) path: Path,
    /// Rising.
    pub(crate) range: [f64; 2],
    /// Whether it runs against the path.
    pub(crate) reversed: bool,
}

fn extent(spline: &SplineCurve) -> f64 {
    spline
        .points
        .iter()
        .map(|point| project(point).distance(project(&spline.points[0])))
        .fold(0.0, f64::max)
}

impl Stretch {
    pub(crate) fn segment([start, end]: [DVec3; 2]) -> Self {
        Self { path: Path::segment(start, end), range: [0.0, 1.0], reversed: false }
    }

    pub(crate) fn spline(spline: SplineCurve) -> Self {
        Self { range: spline.range(), path: Path::Spline(Arc::new(spline)), reversed: false }
    }

    /// `None` for a line.
    pub(crate) fn whole(path: Path) -> Option<Self> {
        let range = match &path {
            Path::Line { .. } => return None,
            Path::Ellipse { .. } => [0.0, TAU],
            Path::Spline(spline) => spline.range(),
        };
        Some(Self { path, range, reversed: false })
    }

    pub(crate) fn reversed_if(self, reversed: bool) -> Self {
        Self { reversed: self.reversed != reversed, ..self }
    }

    /// From one parameter to another: through the start of a closed spline if the second is less.
    pub(crate) fn over(path: &Path, range: [f64; 2]) -> Self {
        let Path::Spline(spline) = path else { return Self::segment(range.map(|t| path.point(t))) };
        let [first, last] = spline.range();
        let [start, end] = range.map(|t| t.clamp(first, last));
        if start < end {
            return Self { path: path.clone(), range: [start, end], reversed: false };
        }
        if path.point(first).distance(path.point(last)) > CLOSED * extent(spline) {
            return if start == end {
                Self::segment([path.point(start); 2])
            } else {
                Self::over(path, [end, start]).reversed_if(true)
            };
        }
        let parts = [[start, last], [first, end]]
            .into_iter()
            .filter(|[from, to]| to - from > 1e-9 * (last - first));
        let parts: Vec<SplineCurve> = parts.map(|part| spline.section(part)).collect();
        SplineCurve::chain(&parts).map_or_else(|| Self::over(path, [first, last]), Self::spline)
    }

    /// From one point to another, in the path's direction. `is_loop` says that they are one vertex.
    pub(crate) fn between(path: &Path, ends: [DVec3; 2], is_loop: bool) -> Self {
        match path {
            Path::Line { .. } => Self::segment(ends),
            Path::Ellipse { centre, axes } => {
                let angle = |point: DVec3| {
                    let [x, y] =
                        axes.map(|axis| (point - centre).dot(axis) / axis.length_squared());
                    y.atan2(x)
                };
                let (start, sweep) =
                    (angle(ends[0]), (angle(ends[1]) - angle(ends[0])).rem_euclid(TAU));
                let is_full = is_loop || ends[0].distance(ends[1]) <= 1e-12 * axes[0].length();
                // Two vertices that rounding has put in the wrong order.
                if !is_full && !(1e-12..TAU - 1e-7).contains(&sweep) {
                    return Self::segment(ends);
                }
                Self {
                    path: path.clone(),
                    range: [start, start + if is_full { TAU } else { sweep }],
                    reversed: false,
                }
            }
            Path::Spline(spline) => {
                let (range @ [first, last], near) = (spline.range(), CLOSED * extent(spline));
                let misses = [0, 1].map(|end| path.point(range[end]).distance(ends[end]));
                let parameter = |end: usize| {
                    if misses[end] <= 1e-3 * near {
                        return range[end];
                    }
                    let (t, miss) = path.nearest(ends[end], range);
                    if misses[end] <= 1.01 * miss { range[end] } else { t }
                };
                let [start, end] = [parameter(0), parameter(1)];
                if is_loop && start >= end && path.point(first).distance(path.point(last)) > near {
                    // An open curve that overlaps itself passes the vertex twice.
                    let middle = first.midpoint(last);
                    let [early, late] =
                        [[first, middle], [middle, last]].map(|half| path.nearest(ends[0], half));
                    if early.1.max(late.1) <= 10.0 * near {
                        return Self::over(path, [early.0, late.0]);
                    }
                }
                Self::over(path, [start, end])
            }
        }
    }

    pub(crate) fn ends(&self) -> [DVec3; 2] {
        let [start, end] = self.range.map(|t| self.path.point(t));
        if self.reversed { [end, start] } else { [start, end] }
    }

    /// Points in its own direction, enough to follow every bend roughly.
    pub(crate) fn samples(&self) -> Vec<DVec3> {
        let points = self.path.samples(self.range).into_iter();
        if self.reversed { points.rev().collect() } else { points.collect() }
    }

    /// The range keeps its width.
    pub(crate) fn transformed(mut self, transform: &DAffine3) -> Self {
        match &mut self.path {
            _ if *transform == DAffine3::IDENTITY => {}
            Path::Line { origin, direction } => {
                *origin = transform.transform_point3(*origin);
                *direction = transform.matrix3 * *direction;
            }
            Path::Ellipse { centre, axes } => {
                *centre = transform.transform_point3(*centre);
                let [x, y] = axes.map(|axis| transform.matrix3 * axis);
                // Conjugate radii are perpendicular where their length is stationary.
                let is_skew = x.dot(y).abs() > 1e-9 * x.length() * y.length();
                let turn = (2.0 * x.dot(y)).atan2(x.length_squared() - y.length_squared()) / 2.0;
                let turn = if is_skew { turn } else { 0.0 };
                let (sin, cos) = turn.sin_cos();
                *axes = [cos * x + sin * y, cos * y - sin * x];
                self.range = self.range.map(|t| t - turn);
            }
            Path::Spline(spline) => {
                let points = &mut Arc::make_mut(spline).points;
                points.iter_mut().for_each(|point| *point = moved(*point, transform));
            }
        }
        self
    }

    /// In order, cut wherever the control polygon turns by more than the angle with this cosine.
    pub(crate) fn cut_at_corners(self, cosine: f64) -> Vec<Self> {
        let (Path::Spline(spline), [start, end]) = (&self.path, self.range) else {
            return vec![self];
        };
        let corners = spline.corners(cosine).filter(|&t| start < t && t < end);
        let cuts: Vec<f64> = [start].into_iter().chain(corners).chain([end]).collect();
        let piece = |&range: &[f64; 2]| Self { range, ..self.clone() };
        let pieces = cuts.array_windows().map(piece);
        if self.reversed { pieces.rev().collect() } else { pieces.collect() }
    }

    /// The same points in the same direction.
    pub(crate) fn to_spline(&self) -> SplineCurve {
        let spline = match &self.path {
            Path::Line { .. } => {
                SplineCurve::bezier(self.range.map(|t| self.path.point(t).extend(1.0)).into())
            }
            Path::Ellipse { centre, axes: [x, y] } => {
                let (breaks, controls) = unit_arcs(self.range);
                let points = controls
                    .iter()
                    .map(|(on, weight)| (centre + on.x * x + on.y * y).extend(1.0) * *weight);
                SplineCurve { degree: 2, breaks, points: points.collect() }
            }
            Path::Spline(spline) => spline.section(self.range),
        };
        if self.reversed { spline.reversed() } else { spline }
    }
}

/// Makes a chain run the other way.
pub(crate) fn reverse(chain: &mut [Stretch]) {
    chain.reverse();
    chain.iter_mut().for_each(|stretch| stretch.reversed ^= true);
}

/// Roughly twice the area that a closed chain goes round, along its axis.
pub(crate) fn area_vector(chain: &[Stretch]) -> DVec3 {
    let points: Vec<DVec3> = chain.iter().flat_map(Stretch::samples).collect();
    points.array_windows().map(|[a, b]| (a - points[0]).cross(b - points[0])).sum()
}

/// Turns round the stretches of a chain that do not start where the one before ends, as some files
/// give them the wrong sense.
pub(crate) fn head_to_tail(chain: &mut [Stretch]) {
    for k in 1..chain.len() {
        let ([first, last], [start, end]) = (chain[k - 1].ends(), chain[k].ends());
        let gap_from = |point: DVec3| point.distance(start).min(point.distance(end));
        let is_first_wrong = k == 1
            && gap_from(first) < 0.01 * gap_from(last)
            && gap_from(last) > 0.01 * first.distance(last);
        chain[0].reversed ^= is_first_wrong;
        let reached = if is_first_wrong { first } else { last };
        chain[k].reversed ^= reached.distance(end) < 0.01 * reached.distance(start)
            && reached.distance(start) > 0.01 * chain[k].path.chord_error(chain[k].range);
    }
}

impl Body {
    /// Adds an edge, and gives the use of it that runs as the stretch does, between these vertices.
    pub(crate) fn add_stretch(
        &mut self,
        Stretch { path, range, reversed }: Stretch,
        [from, to]: [VertexId; 2],
    ) -> EdgeUse {
        let ends = if reversed { [to, from] } else { [from, to] };
        EdgeUse { edge: self.add_edge(Edge { path, range, ends }), reversed, trace: None }
    }

    /// Adds a closed chain of stretches, each of which ends at the next one's start.
    pub(crate) fn add_loop(&mut self, ring: Vec<Stretch>) -> Vec<EdgeUse> {
        let starts: Vec<_> =
            ring.iter().map(|stretch| self.add_vertex(stretch.ends()[0])).collect();
        let add = |(k, stretch): (usize, Stretch)| {
            self.add_stretch(stretch, [starts[k], starts[(k + 1) % starts.len()]])
        };
        ring.into_iter().enumerate().map(add).collect()
    }

    /// Adds the edges round a spline's domain, or round `ranges` of another surface's parameters,
    /// counter-clockwise. A torus needs none, and a plane or a cone with no ranges can have none.
    pub(crate) fn add_rim(
        &mut self,
        surface: &Surface,
        ranges: Option<[[f64; 2]; 2]>,
    ) -> Option<Vec<EdgeUse>> {
        let [low, high] = match (surface, ranges) {
            (Surface::Spline(spline), _) => spline.domain(),
            (_, Some([us, vs])) => [0, 1].map(|end| DVec2::new(us[end], vs[end])),
            (Surface::Torus { .. }, None) => return Some(Vec::new()),
            (_, None) => return None,
        };
        let corners = [low, DVec2::new(high.x, low.y), high, DVec2::new(low.x, high.y), low];
        let side = |side: usize| {
            let stretch = match surface {
                Surface::Spline(spline) => Stretch::spline(spline.side(side)),
                _ => iso_line(surface, [corners[side], corners[side + 1]], side % 2),
            };
            let [start, end] = stretch.ends();
            let size = surface.point(low.midpoint(high)).distance(start);
            let is_point =
                stretch.path.chord_error(stretch.range) + start.distance(end) <= 1e-9 * size;
            if is_point { Stretch::segment([start; 2]) } else { stretch }
        };
        let mut uses = self.add_loop((0..4).map(side).collect());
        for (side, on) in uses.iter_mut().enumerate() {
            on.trace =
                matches!(surface, Surface::Spline(_)).then_some([corners[side], corners[side + 1]]);
            // A pole has one vertex.
            let Edge { ref path, ends: [kept, dropped], .. } = self.edges[on.edge.index()];
            if path.is_point() {
                let count = self.edges.len();
                self.edges[count - 4..]
                    .iter_mut()
                    .flat_map(|edge| &mut edge.ends)
                    .filter(|end| **end == dropped)
                    .for_each(|end| *end = kept);
            }
        }
        Some(uses)
    }
}

/// The line or the circle on an analytic surface along which only `axis` changes.
fn iso_line(surface: &Surface, [from, to]: [DVec2; 2], axis: usize) -> Stretch {
    if matches!((surface, axis), (Surface::Plane(_), _) | (Surface::Cone { .. }, 1)) {
        return Stretch::segment([from, to].map(|uv| surface.point(uv)));
    }
    let [ahead, aside, behind] = [0.0, 0.25, 0.5]
        .map(|turn| surface.point(from + DVec2::AXES[axis] * (turn * TAU - from[axis])));
    let centre = ahead.midpoint(behind);
    let path = Path::Ellipse { centre, axes: [ahead - centre, aside - centre] };
    Stretch {
        path,
        range: [from[axis].min(to[axis]), from[axis].max(to[axis])],
        reversed: to[axis] < from[axis],
    }
}

//! Puts a face's edges into its chart, as straight segments that cross no seam and no kink.

use super::chart::{Chart, End, LEEWAY};
use super::divide::Stop;
use super::target::{PositionKey, Target, key};
use crate::brep::body::{Body, Edge, EdgeId, EdgeUse};
use crate::brep::path::{self, Path, Sampled};
use crate::brep::project::{Found, Projector, invert};
use crate::brep::sew::along;
use crate::brep::surface::Surface;
use glam::DVec2;
use rustc_hash::FxHashMap;

/// A stop with its place in the chart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub(super) stop: Stop,
    pub(super) uv: DVec2,
    /// At a pole, the axis along which the parameter does not matter.
    pub(super) free_axis: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    /// In the edge's direction.
    pub(super) ends: [Mark; 2],
    /// Its index in [`Chart::uses`].
    pub(super) on: usize,
}

/// A stop that an edge must have.
pub(super) type Request = (EdgeId, Stop);

pub(super) struct Locator<'a> {
    pub(super) body: &'a Body,
    pub(super) chart: &'a Chart,
    pub(super) target: &'a Target<'a>,
    projector: Option<Projector<'a>>,
    /// So that a position has one place, whichever edge it is reached by.
    known: FxHashMap<PositionKey, (DVec2, Option<usize>)>,
    /// The farthest that a stop has been from the surface.
    pub(super) gap: f64,
}

impl<'a> Locator<'a> {
    pub(super) fn new(body: &'a Body, chart: &'a Chart, target: &'a Target<'a>) -> Self {
        let projector = match &chart.surface {
            Surface::Spline(spline) => Some(Projector::new(
                spline,
                [0, 1].map(|axis| chart.period(axis).is_some()),
                target.touch,
            )),
            _ => None,
        };
        Self { body, chart, target, projector, known: FxHashMap::default(), gap: 0.0 }
    }

    pub(super) fn edge(&self, on: usize) -> &'a Edge {
        &self.body.edges[self.chart.uses[on].edge.index()]
    }

    /// The segments of all uses, or the stops that are missing for there to be any.
    pub(super) fn outline<'s>(
        &mut self,
        stops_of: impl Fn(EdgeId) -> &'s [Stop],
    ) -> Result<Vec<Segment>, Vec<Request>> {
        let count = self.chart.uses.iter().map(|on| stops_of(on.edge).len()).sum();
        let (mut segments, mut requests, mut hint) = (Vec::with_capacity(count), Vec::new(), None);
        let mut marks: Vec<Mark> = Vec::with_capacity(count.min(16));
        for (on, &EdgeUse { edge, trace, .. }) in self.chart.uses.iter().enumerate() {
            if trace.is_none() && self.edge(on).path.is_point() {
                continue;
            }
            marks.clear();
            for &stop in stops_of(edge) {
                marks.push(self.mark(on, stop, hint));
                hint = marks
                    .last()
                    .filter(|mark| mark.free_axis.is_none())
                    .map(|mark| mark.uv)
                    .or(hint);
            }
            requests.extend(self.poles_passed(on, &marks).into_iter().map(|stop| (edge, stop)));
            for &ends in marks.array_windows() {
                match self.clip(Segment { ends, on }, &mut segments) {
                    Ok(()) => {}
                    Err(missing) => requests.extend(missing.into_iter().map(|stop| (edge, stop))),
                }
            }
        }
        if !requests.is_empty() {
            return Err(requests);
        }
        self.spread(&mut segments);
        Ok(segments)
    }

    /// Two stops get one place if both are snapped to a line, or lie beyond a corner of the surface.
    /// One of them is moved a little toward its other neighbour.
    fn spread(&self, segments: &mut [Segment]) {
        const MOST_MOVES: usize = 64;
        let position = |mark: &Mark| self.target.position(mark.stop.point);
        let is_same = |a: &Mark, b: &Mark| a.uv == b.uv && position(a) == position(b);
        let is_crowded = |Segment { ends: [a, b], .. }: &&Segment| {
            a.uv == b.uv && a.free_axis.or(b.free_axis).is_none() && position(a) != position(b)
        };
        let next_move = |segments: &[Segment]| {
            segments.iter().filter(is_crowded).take(MOST_MOVES).find_map(
                |&Segment { ends, .. }| {
                    let onward =
                        segments.iter().flat_map(|&Segment { ends: [a, b], .. }| [[a, b], [b, a]]);
                    let mut onward = onward.filter(|[from, to]| {
                        from.uv != to.uv && ends.iter().any(|end| is_same(end, from))
                    });
                    let [from, to] = onward.next()?;
                    let share = ends[0].stop.point.distance(ends[1].stop.point)
                        / from.stop.point.distance(to.stop.point);
                    Some((from, from.uv + 0.5 * share.min(1.0) * (to.uv - from.uv)))
                },
            )
        };
        for _ in 0..MOST_MOVES {
            let Some((moved, uv)) = next_move(segments) else { return };
            let marks = segments.iter_mut().flat_map(|segment| &mut segment.ends);
            marks.filter(|mark| is_same(mark, &moved)).for_each(|mark| mark.uv = uv);
        }
    }

    /// Places a stop of use `on`. `hint` is the place of a stop near it.
    pub(super) fn mark(&mut self, on: usize, stop: Stop, hint: Option<DVec2>) -> Mark {
        if let Some(trace) = self.chart.uses[on].trace {
            return Mark {
                stop,
                uv: self.snapped(self.on_trace(on, trace, stop), 0.0),
                free_axis: None,
            };
        }
        let position = self.target.position(stop.point);
        if let Surface::Plane(plane) = &self.chart.surface {
            // As it will be written, so that rounding cannot fold a triangle.
            self.gap = self.gap.max(plane.local(stop.point).z.abs());
            let uv = invert(&self.chart.surface, self.target.origin + position.as_dvec3());
            return Mark { stop, uv, free_axis: None };
        }
        if let Some(&(uv, free_axis)) = self.known.get(&key(position)) {
            return Mark { stop, uv, free_axis };
        }
        let (uv, gap) = self.find(stop, hint);
        self.gap = self.gap.max(gap);
        let reach = (LEEWAY * self.target.tolerance).min(1e3 * self.target.touch).max(2.0 * gap);
        let (mut uv, mut free_axis) = (self.snapped(uv, gap), None);
        if let Some((axis, value, pole)) =
            self.chart.poles().find(|pole| pole.2.distance(stop.point) <= reach)
        {
            self.gap = self.gap.max(pole.distance(stop.point));
            (uv[axis], free_axis) = (value, Some(1 - axis));
        }
        self.known.insert(key(position), (uv, free_axis));
        Mark { stop, uv, free_axis }
    }

    /// The parameters of a point of use `on` that is to be no vertex, so that no line draws it.
    pub(super) fn place(&mut self, on: usize, stop: Stop, hint: DVec2) -> DVec2 {
        if let Some(trace) = self.chart.uses[on].trace {
            return self.on_trace(on, trace, stop);
        }
        let (uv, gap) = self.find(stop, Some(hint));
        self.gap = self.gap.max(gap);
        uv
    }

    fn find(&mut self, stop: Stop, hint: Option<DVec2>) -> Found {
        match &mut self.projector {
            Some(projector) => projector.find(stop.point, hint),
            None => {
                let [low, high] = self.chart.corners;
                let uv = self
                    .chart
                    .unrolled(low.midpoint(high), invert(&self.chart.surface, stop.point));
                (uv, self.chart.surface.point(uv).distance(stop.point))
            }
        }
    }

    /// The edge and the trace have the same speed, unless sewing has put them together.
    fn on_trace(&self, on: usize, trace: [DVec2; 2], stop: Stop) -> DVec2 {
        const SAMPLES: usize = 8;
        let [start, end] = self.edge(on).range;
        let share = (stop.t - start) / (end - start);
        let (surface, even) = (&self.chart.surface, along(trace, share));
        let near = (self.body.gap * 1.001).max(1e-3 * self.target.touch);
        if share == 0.0 || share == 1.0 || surface.point(even).distance(stop.point) <= near {
            return even;
        }
        let curve = |share: f64| {
            let uv = along(trace, share);
            let [point, du, dv] = surface.jet(uv, uv).projected();
            [point, du * (trace[1].x - trace[0].x) + dv * (trace[1].y - trace[0].y)]
        };
        let count = match surface {
            Surface::Spline(spline) => {
                SAMPLES.max(2 * spline.span_counts()[(trace[1] - trace[0]).abs().max_position()])
            }
            _ => SAMPLES,
        };
        let samples = (0..=count).map(|k| k as f64 / count as f64).collect();
        along(
            trace,
            Sampled::new(curve, samples).nearest(stop.point, 0.0).0.clamp(1e-12, 1.0 - 1e-12),
        )
    }

    /// Moved onto a kink or a side of the window if that is within the leeway or the gap. A point
    /// on a seam goes to its low side.
    fn snapped(&self, mut uv: DVec2, gap: f64) -> DVec2 {
        let (chart, original) = (self.chart, uv);
        if !chart.has_lines() {
            return uv;
        }
        let reach = (0.5 * LEEWAY * self.target.tolerance).min(10.0 * self.target.touch).max(gap);
        for axis in 0..2 {
            let sides = (0..2)
                .filter(|&end| chart.ends[axis][end] == End::Seam)
                .map(|end| chart.corners[end][axis]);
            let distance = |line: &f64| (line - original[axis]).abs();
            let nearest = sides
                .chain(chart.kinks[axis].iter().copied())
                .min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let width = chart.corners[1][axis] - chart.corners[0][axis];
            let Some(line) = nearest.filter(|line| distance(line) <= 1e-2 * width) else {
                continue;
            };
            let speed = || chart.surface.jet(original, original).projected()[1 + axis].length();
            if distance(&line) <= 1e-9 * width || distance(&line) * speed() <= reach {
                uv[axis] =
                    if line == chart.corners[1][axis] { chart.corners[0][axis] } else { line };
            }
        }
        uv
    }

    /// Where an edge goes through a pole with no stop there.
    fn poles_passed(&self, on: usize, marks: &[Mark]) -> Vec<Stop> {
        let (edge, reach) =
            (self.edge(on), (LEEWAY * self.target.tolerance).min(1e3 * self.target.touch));
        let mut passed = Vec::new();
        for (_, _, pole) in self.chart.poles() {
            for &[from, to] in marks.array_windows() {
                let (chord, range) = ([from.stop.point, to.stop.point], [from.stop.t, to.stop.t]);
                if from.free_axis.or(to.free_axis).is_none()
                    && path::distance_to_segment(pole, chord) <= 0.5 * chord[0].distance(chord[1])
                    && let (t, distance) = edge.path.nearest(pole, range)
                    && distance <= reach
                {
                    passed.push(Stop::on(edge, t));
                }
            }
        }
        passed
    }

    /// Adds a segment as it lies in the window: on both sides if it runs along a seam.
    fn clip(
        &mut self,
        Segment { mut ends, on }: Segment,
        out: &mut Vec<Segment>,
    ) -> Result<(), Vec<Stop>> {
        let (chart, edge) = (self.chart, self.edge(on));
        let is_traced = chart.uses[on].trace.is_some();
        if !is_traced
            && self.target.position(ends[0].stop.point) == self.target.position(ends[1].stop.point)
        {
            return Ok(());
        }
        if !chart.has_lines() {
            out.push(Segment { ends, on });
            return Ok(());
        }
        let middle = || Stop::on(edge, ends[0].stop.t.midpoint(ends[1].stop.t));
        let placed = ends.map(|end| end.uv);
        let mut reached = chart.unrolled(placed[0], placed[1]);
        match ends.map(|end| end.free_axis) {
            [Some(_), Some(_)]
                if placed[0][1 - ends[0].free_axis.unwrap_or(0)]
                    != placed[1][1 - ends[0].free_axis.unwrap_or(0)] =>
            {
                return Err(vec![middle()]);
            }
            [None, None] => {
                let is_long = |axis: usize| {
                    let is_near = (reached[axis] - placed[0][axis]).abs();
                    chart.period(axis).is_some_and(|period| {
                        is_near > period / 4.0
                            || matches!(edge.path, Path::Spline(_)) && self.projector.is_some()
                    })
                };
                if (0..2).any(is_long) {
                    let halfway = chart.unrolled(placed[0], self.find(middle(), Some(placed[0])).0);
                    reached = chart.unrolled(halfway, placed[1]);
                }
            }
            // A segment leaves a pole straight along the other axis.
            [Some(axis), _] => {
                (ends[0].uv[axis], reached[axis]) = (placed[1][axis], placed[1][axis])
            }
            [_, Some(axis)] => {
                (ends[1].uv[axis], reached[axis]) = (placed[0][axis], placed[0][axis])
            }
        }
        let (step, mut twin_axis) = (reached - ends[0].uv, None);
        let mut crossed = Vec::new();
        for axis in 0..2 {
            let [low, high] = chart.corners.map(|corner| corner[axis]);
            if let Some(period) = chart.period(axis) {
                let [from, to] = ends.map(|end| end.uv[axis]);
                if from == low && to == low && step[axis].abs() < period / 2.0 {
                    twin_axis = Some(axis);
                } else if from == low && step[axis] < 0.0 {
                    ends[0].uv[axis] = high;
                } else if to == low && step[axis] > 0.0 {
                    ends[1].uv[axis] = high;
                }
                let missed = ends[0].uv[axis] + step[axis] - ends[1].uv[axis];
                if missed.abs() > period / 2.0 {
                    crossed.push((axis, if missed > 0.0 { high } else { low }));
                    continue;
                }
            }
            let [from, to] = ends.map(|end| end.uv[axis]);
            let between = chart.kinks[axis]
                .iter()
                .filter(|&&line| from.min(to) < line && line < from.max(to));
            crossed.extend(between.map(|&line| (axis, line)));
        }
        if is_traced && edge.path.is_point() {
            // No neighbour needs to know where a pole meets the kinks.
            let on_line = |(axis, line): (usize, f64)| {
                let mut mark = ends[0];
                mark.uv[axis] = line;
                mark
            };
            let mut marks: Vec<Mark> = crossed.into_iter().map(on_line).chain(ends).collect();
            marks.sort_by(|a, b| a.uv.dot(step).total_cmp(&b.uv.dot(step)));
            out.extend(marks.array_windows().map(|&ends| Segment { ends, on }));
            return Ok(());
        }
        if !crossed.is_empty() {
            let segment = Segment { ends, on };
            return Err(crossed
                .into_iter()
                .map(|(axis, line)| self.crossing(&segment, step, axis, line))
                .collect());
        }
        out.push(Segment { ends, on });
        if let Some(axis) = twin_axis {
            ends.iter_mut().for_each(|end| end.uv[axis] = chart.corners[1][axis]);
            out.push(Segment { ends, on });
        }
        Ok(())
    }

    /// The stop at which a segment that moves by `step` meets a line, by the Illinois method.
    fn crossing(
        &mut self,
        &Segment { ends, on }: &Segment,
        step: DVec2,
        axis: usize,
        line: f64,
    ) -> Stop {
        const MOST_STEPS: usize = 40;
        let (edge, start) = (self.edge(on), ends[0].uv);
        let mut bracket = [
            (ends[0].stop.t, start[axis] - line),
            (ends[1].stop.t, start[axis] + step[axis] - line),
        ];
        let mut stop = ends[0].stop;
        for _ in 0..MOST_STEPS {
            let [(a, at_a), (b, at_b)] = bracket;
            let t = a + (b - a) * (at_a / (at_a - at_b)).clamp(1e-12, 1.0 - 1e-12);
            stop = Stop::on(edge, t);
            let expected = start + step * (t - ends[0].stop.t) / (ends[1].stop.t - ends[0].stop.t);
            let uv = match self.chart.uses[on].trace {
                Some(trace) => self.on_trace(on, trace, stop),
                None => self.chart.unrolled(expected, self.find(stop, Some(expected)).0),
            };
            let value = uv[axis] - line;
            if value.is_nan() || value.abs() <= 1e-10 * step[axis].abs() {
                break;
            }
            bracket = [if value * at_b < 0.0 { (b, at_b) } else { (a, at_a / 2.0) }, (t, value)];
        }
        stop
    }
}

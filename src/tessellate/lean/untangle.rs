//! Finds the stops that part an outline's chords where they cross although its edges do not.

use super::divide::Stop;
use super::outline::{Locator, Request, Segment};
use super::sheet::area;

/// Cuts each segment across from the ends of the other, so that the two run in step. Where an end
/// lies on the other edge the loops really touch, and the stop takes that end's position.
pub(super) fn part(locator: &Locator, segments: &[Segment], pairs: &[[usize; 2]]) -> Vec<Request> {
    let touch = locator.target.touch.max(2.0 * locator.gap.max(locator.body.gap));
    let mut requests = Vec::new();
    for &[first, second] in pairs {
        let count = requests.len();
        for (own, other) in
            [(first, second), (second, first)].into_iter().filter(|_| first != second)
        {
            let Segment { ends, on } = segments[own];
            let (edge, id) = (locator.edge(on), locator.chart.uses[on].edge);
            let length = ends[0].stop.point.distance(ends[1].stop.point);
            for point in segments[other].ends.map(|end| end.stop.point) {
                let (t, distance) = edge.path.nearest(point, ends.map(|end| end.stop.t));
                let stop = if distance <= touch { Stop { t, point } } else { Stop::on(edge, t) };
                let least = if distance <= touch { 0.0 } else { 1e-3 * length };
                let is_inside = ends[0].stop.t < t && t < ends[1].stop.t;
                if is_inside && ends.iter().all(|end| end.stop.point.distance(stop.point) > least) {
                    requests.push((id, stop));
                }
            }
        }
        if requests.len() == count {
            requests.extend(
                [first, second].into_iter().filter_map(|index| halving(locator, &segments[index])),
            );
        }
    }
    requests
}

fn halving(locator: &Locator, &Segment { ends: [from, to], on }: &Segment) -> Option<Request> {
    let is_long = from.stop.point.distance(to.stop.point) > locator.target.touch;
    let stop = Stop::on(locator.edge(on), from.stop.t.midpoint(to.stop.t));
    is_long.then_some((locator.chart.uses[on].edge, stop))
}

/// Halves each segment that has the start of another edge between its chord and its edge: a small
/// loop can lie there whole, and cross nothing.
pub(super) fn recover_loops(locator: &mut Locator, segments: &[Segment]) -> Vec<Request> {
    let starts: Vec<_> =
        segments.chunk_by(|a, b| a.on == b.on).map(|run| run[0].ends[0].uv).collect();
    let mut requests = Vec::new();
    for segment in segments {
        let Some((edge, stop)) = halving(locator, segment) else { continue };
        let [from, to] = segment.ends.map(|end| end.uv);
        let middle = from.midpoint(to);
        let on_edge =
            locator.chart.unrolled(middle, locator.mark(segment.on, stop, Some(middle)).uv);
        // The control point of the parabola through the three.
        let apex = 2.0 * on_edge - middle;
        let whole = area([from, to, apex]);
        let is_within = |&start: &_| {
            [[from, to], [to, apex], [apex, from]]
                .iter()
                .all(|&[a, b]| area([a, b, start]) * whole > 0.0)
        };
        if starts.iter().any(is_within) {
            requests.push((edge, stop));
        }
    }
    requests
}

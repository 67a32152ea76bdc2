//! Joins the open edges of a body that lie along one another.
//!
//! Open edges are split where they double back and where the end of another lies on them. The
//! pieces that then have the same ends are paired by distance, whatever their speeds, nearest first.

mod ladder;

pub(crate) use ladder::{sew_by_own_gaps, sew_cautiously};

use super::body::{Body, Edge, EdgeId, EdgeUse, VertexId};
use super::loose::size_of;
use super::path::{Path, Sampled};
use super::point_tree::PointTree;
use crate::geometry::square_net::project;
use crate::geometry::{Bounds, Welder};
use glam::{DVec2, DVec3, DVec4};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cell::LazyCell;

/// Edges between the same two vertices are compared with this many others at most.
const MOST_RIVALS: usize = 64;
/// An edge is looked at in this many places where it reverses, as each takes a search along all of it.
const MOST_TURNS: usize = 32;
/// The distance between two edges is measured at this many points, besides their own samples.
const PROBES: usize = 7;
/// No point is looked for that is nearer to another edge than this part of its own edge's size.
const ROUNDING: f64 = 1e-12;
/// Gaps below this part of the distance are all rounding, and none is nearer than another.
const TIE: f64 = 0.1;

/// The edges that one face uses once, and that have a length.
pub(crate) fn open_edges(body: &Body) -> Vec<EdgeId> {
    let counts = (0..).map(EdgeId).zip(body.use_counts());
    let is_open =
        |&(edge, count): &(EdgeId, u32)| count == 1 && !body.edges[edge.index()].path.is_point();
    counts.filter(is_open).map(|(edge, _)| edge).collect()
}

pub(crate) fn sew(body: &mut Body, distance: f64) {
    let reach = Reach { distance, clearance: 0.5 * distance, spared: Vec::new() };
    sew_within(body, open_edges(body), &reach);
}

struct Reach {
    distance: f64,
    /// No edge is split this near an end, where a wider sewing will find one vertex.
    clearance: f64,
    /// Vertices that neither move nor split an edge, in order.
    spared: Vec<VertexId>,
}

impl Reach {
    fn ends_of(&self, body: &Body, edges: &[EdgeId]) -> Vec<VertexId> {
        ends_of(body, edges)
            .into_iter()
            .filter(|end| self.spared.binary_search(end).is_err())
            .collect()
    }
}

/// Returns the edges that are left `open`.
fn sew_within(body: &mut Body, mut open: Vec<EdgeId>, reach: &Reach) -> Vec<EdgeId> {
    let distance = reach.distance.max(f64::MIN_POSITIVE);
    if open.is_empty() {
        return open;
    }
    merge_vertices(body, reach.ends_of(body, &open), distance);
    collapse(body, &mut open, distance);
    let turns = open.par_iter().flat_map_iter(|&edge| {
        let turns = turning_points(&body.edges[edge.index()], distance);
        turns.into_iter().map(move |t| (edge, t))
    });
    let turns: Vec<(EdgeId, f64)> = turns.collect();
    let cut = |(edge, t): (EdgeId, f64)| Cut {
        edge,
        t,
        vertex: body.add_vertex(body.edges[edge.index()].path.point(t)),
    };
    let cuts: Vec<Cut> = turns.into_iter().map(cut).collect();
    if !cuts.is_empty() {
        open = split(body, &cuts);
        merge_vertices(body, reach.ends_of(body, &open), distance);
    }
    let cuts = junctions(body, &open, distance, reach);
    if !cuts.is_empty() {
        open = split(body, &cuts);
    }
    pair(body, open, distance)
}

fn length(edge: &Edge) -> f64 {
    edge.path.samples(edge.range).array_windows().map(|[a, b]| a.distance(*b)).sum()
}

fn ends_of(body: &Body, edges: &[EdgeId]) -> Vec<VertexId> {
    let mut ends: Vec<_> = edges.iter().flat_map(|edge| body.edges[edge.index()].ends).collect();
    ends.sort_unstable();
    ends.dedup();
    ends
}

fn merge_vertices(body: &mut Body, ends: Vec<VertexId>, distance: f64) {
    let mut merged: Vec<VertexId> = (0..body.vertices.len() as u32).map(VertexId).collect();
    let count = ends.len();
    let (mut welder, mut kept) = (Welder::new(distance, ends.len()), Vec::new());
    for vertex in ends {
        let point = body.vertices[vertex.index()];
        let number = welder.weld(point) as usize;
        if number == kept.len() {
            kept.push(vertex);
        }
        merged[vertex.index()] = kept[number];
        body.gap = body.gap.max(point.distance(body.vertices[kept[number].index()]));
    }
    for edge in body.edges.iter_mut().filter(|_| kept.len() < count) {
        edge.ends = edge.ends.map(|end| merged[end.index()]);
    }
}

/// Turns the edges that never leave their one vertex into points, which are not open.
fn collapse(body: &mut Body, open: &mut Vec<EdgeId>, distance: f64) {
    for edge in &*open {
        let edge = &mut body.edges[edge.index()];
        let point = body.vertices[edge.ends[0].index()];
        if edge.ends[0] == edge.ends[1]
            && let reach = edge.samples().map(|sample| sample.distance(point)).fold(0.0, f64::max)
            && reach <= 2.0 * distance
        {
            edge.path = Path::segment(point, point);
            body.gap = body.gap.max(reach);
        }
    }
    open.retain(|edge| !body.edges[edge.index()].path.is_point());
}

/// The parameters at which an edge stops and goes back the way it came.
fn turning_points(edge: &Edge, distance: f64) -> Vec<f64> {
    const HALVINGS: usize = 50;
    let Path::Spline(spline) = &edge.path else { return Vec::new() };
    // It keeps its way if each leg of the control polygon goes the way of the chord.
    let chord = edge.path.point(edge.range[1]) - edge.path.point(edge.range[0]);
    let is_onward = |[a, b]: &[DVec4; 2]| {
        (project(b) - project(a)).dot(chord) >= -1e-9 * chord.length_squared()
    };
    if chord.length() > distance && spline.points.array_windows().all(is_onward) {
        return Vec::new();
    }
    let velocity = |t: f64| edge.path.point_and_velocity(t)[1];
    // Between the samples, as a turn is often at one, where the velocity says nothing.
    let samples = edge.path.sample_parameters(edge.range);
    let probes: Vec<f64> = samples.array_windows().map(|[a, b]| a + 0.47 * (b - a)).collect();
    let reverses = |pair: &&[f64; 2]| {
        let [way, back] = pair.map(velocity);
        way.dot(back) < -0.5 * way.length() * back.length()
    };
    let turn = |&[mut before, mut after]: &[f64; 2]| {
        let way = velocity(before);
        let ([first, last], far) = (edge.range, [before, after].map(|t| edge.path.point(t)));
        for _ in 0..HALVINGS {
            let middle = before.midpoint(after);
            *if velocity(middle).dot(way) > 0.0 { &mut before } else { &mut after } = middle;
        }
        let retraces = edge.path.nearest(far[0], [after, last]).1 <= distance
            || edge.path.nearest(far[1], [first, before]).1 <= distance;
        retraces.then_some(before)
    };
    probes.array_windows().filter(reverses).take(MOST_TURNS).filter_map(turn).collect()
}

#[derive(Clone, Copy)]
struct Cut {
    edge: EdgeId,
    t: f64,
    vertex: VertexId,
}

/// Where the end of an open edge lies on the inside of another, in order along each edge.
fn junctions(body: &Body, open: &[EdgeId], distance: f64, reach: &Reach) -> Vec<Cut> {
    let ends = reach.ends_of(body, open).into_iter().map(|end| (body.vertices[end.index()], end));
    let tree = PointTree::new(ends.collect());
    let cuts_of = |&id: &EdgeId| {
        let edge = &body.edges[id.index()];
        let mut near = Vec::new();
        for Bounds { min, max } in edge.path.boxes(edge.range) {
            near.extend(tree.within(Bounds { min: min - distance, max: max + distance }));
        }
        near.sort_unstable_by_key(|&&(_, vertex)| vertex);
        near.dedup();
        near.retain(|(_, vertex)| !edge.ends.contains(vertex));
        let sampled = LazyCell::new(|| Sampled::of(&edge.path, edge.range));
        let cut = |&(point, vertex): &(DVec3, VertexId)| {
            let (t, gap) = match edge.path {
                Path::Line { .. } => edge.path.nearest(point, edge.range),
                _ => sampled.nearest(point, 0.0),
            };
            let is_inside =
                |end: f64| edge.path.point(end).distance(edge.path.point(t)) > reach.clearance;
            (gap <= distance && edge.range.into_iter().all(is_inside)).then_some(Cut {
                edge: id,
                t,
                vertex,
            })
        };
        let mut cuts: Vec<Cut> = near.into_iter().filter_map(cut).collect();
        cuts.sort_by(|a, b| a.t.total_cmp(&b.t));
        cuts.dedup_by_key(|cut| cut.t);
        cuts
    };
    open.par_iter().flat_map_iter(cuts_of).collect()
}

/// Replaces open edges by their pieces, and returns all that are then open. The cuts of an edge come
/// together and in order.
fn split(body: &mut Body, cuts: &[Cut]) -> Vec<EdgeId> {
    let mut pieces: FxHashMap<EdgeId, Vec<(EdgeId, [f64; 2])>> = FxHashMap::default();
    for cuts in cuts.chunk_by(|a, b| a.edge == b.edge) {
        let whole = body.edges[cuts[0].edge.index()].clone();
        let [first, last] = [0, 1].map(|end| (whole.range[end], whole.ends[end]));
        let inner = cuts.iter().map(|cut| (cut.t, cut.vertex));
        let stops: Vec<_> = [first].into_iter().chain(inner).chain([last]).collect();
        let piece = |[from, to]: &[(f64, VertexId); 2]| {
            let (range, ends) = ([from.0, to.0], [from.1, to.1]);
            body.gap = body.gap.max(whole.path.point(to.0).distance(body.vertices[to.1.index()]));
            let shares = range.map(|t| (t - first.0) / (last.0 - first.0));
            (body.add_edge(Edge { path: whole.path.clone(), range, ends }), shares)
        };
        pieces.insert(cuts[0].edge, stops.array_windows().map(piece).collect());
    }
    for face in &mut body.faces {
        for on in std::mem::take(&mut face.uses) {
            let Some(pieces) = pieces.get(&on.edge) else {
                face.uses.push(on);
                continue;
            };
            face.uses.extend(pieces.iter().map(|&(edge, shares)| {
                let trace = on.trace.map(|trace| shares.map(|share| along(trace, share)));
                EdgeUse { edge, trace, ..on }
            }));
        }
    }
    open_edges(body)
}

/// The point a `share` of the way along a trace. It is exact at the ends, and in a coordinate that
/// does not change.
pub(crate) fn along([from, to]: [DVec2; 2], share: f64) -> DVec2 {
    if share == 1.0 { to } else { from + share * (to - from) }
}

/// Two open edges that could be one.
struct Match {
    kept: EdgeId,
    dropped: EdgeId,
    reversed: bool,
    gap: f64,
}

/// Returns the edges that are left `open`, in order.
fn pair(body: &mut Body, mut open: Vec<EdgeId>, distance: f64) -> Vec<EdgeId> {
    let key = |edge: &EdgeId| {
        let [a, b] = body.edges[edge.index()].ends;
        (a.min(b), a.max(b))
    };
    let mut faces = vec![0; body.edges.len()];
    for (index, face) in body.faces.iter().enumerate().filter(|_| body.is_loose) {
        face.uses.iter().for_each(|on| faces[on.edge.index()] = index);
    }
    open.sort_by_key(|edge| (key(edge), faces[edge.index()]));
    let rivals = |k: usize| {
        let (kept, later) = (open[k], open[k + 1..].iter().take(MOST_RIVALS));
        later.take_while(move |other| key(other) == key(&kept)).map(move |&other| [kept, other])
    };
    let candidates = (0..open.len()).into_par_iter().flat_map_iter(rivals);
    let mut matches: Vec<Match> =
        candidates.filter_map(|pair| compare(body, pair, distance)).collect();
    // Where solids touch, the order of a file's faces tells which belong together.
    let tie = if body.is_loose { TIE * distance } else { 0.0 };
    matches.sort_by(|a, b| a.gap.max(tie).total_cmp(&b.gap.max(tie)));
    let (mut is_taken, mut replaced) = (vec![false; body.edges.len()], FxHashMap::default());
    for Match { kept, dropped, reversed, gap } in matches {
        if !is_taken[kept.index()] && !is_taken[dropped.index()] {
            (is_taken[kept.index()], is_taken[dropped.index()]) = (true, true);
            replaced.insert(dropped, (kept, reversed));
            body.gap = body.gap.max(gap);
        }
    }
    let faces = body.faces.iter_mut().filter(|_| !replaced.is_empty());
    for on in faces.flat_map(|face| &mut face.uses) {
        if let Some(&(edge, reversed)) = replaced.get(&on.edge) {
            let trace = on.trace.map(|[from, to]| if reversed { [to, from] } else { [from, to] });
            *on = EdgeUse { edge, reversed: on.reversed != reversed, trace };
        }
    }
    open.retain(|edge| !is_taken[edge.index()]);
    open.sort_unstable();
    open
}

fn compare(body: &Body, [kept, dropped]: [EdgeId; 2], distance: f64) -> Option<Match> {
    let [a, b] = [kept, dropped].map(|edge| &body.edges[edge.index()]);
    let sampled = [a, b].map(|edge| Sampled::of(&edge.path, edge.range));
    let rounding = ROUNDING * size_of(sampled[0].points.iter().copied());
    let mut gap = 0.0_f64;
    for (edge, from, onto) in [(a, &sampled[0], &sampled[1]), (b, &sampled[1], &sampled[0])] {
        let probes =
            (1..=PROBES).map(|k| edge.path.point(edge.parameter(k as f64 / (PROBES + 1) as f64)));
        // Thinned, so that the cost is not the product of the two counts.
        for point in probes.chain(from.points.iter().copied().step_by(1 + onto.points.len() / 32)) {
            gap = gap.max(onto.nearest(point, gap.max(rounding.min(distance))).1);
            if gap.is_nan() || gap > distance {
                return None;
            }
        }
    }
    let reversed = if a.ends[0] == a.ends[1] {
        let [early, late] =
            [0.3, 0.7].map(|share| a.path.nearest(b.path.point(b.parameter(share)), a.range).0);
        early > late
    } else {
        a.ends != b.ends
    };
    Some(Match { kept, dropped, reversed, gap })
}

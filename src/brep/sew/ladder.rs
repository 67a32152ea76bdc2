//! How widely to sew when no distance is given: at each of some rising distances in turn.

use super::{Reach, ends_of, length, open_edges, sew_within};
use crate::brep::body::{Body, EdgeId, VertexId};
use rayon::prelude::*;

/// Unless a distance is asked for, a gap is at most this part of a typical open edge's length.
/// Any wider, and the two sides of a thin rod or strip would pass for one.
const MOST_GAP_PER_LENGTH: f64 = 0.01;

/// Sews at each of the `distances` that is small beside the edges still open.
pub(crate) fn sew_cautiously(body: &mut Body, distances: &[f64]) {
    let mut open = open_edges(body);
    for step in 0..distances.len() {
        let Some(reach) = reach(&lengths_of(body, &open), &distances[step..]) else { return };
        open = sew_within(body, open, &reach);
    }
}

/// As [`sew_cautiously`], but past the first distance nothing moves except to join edges, and those
/// must be long beside their gap or close the body. So the gaps that a body has decide how widely
/// it is sewn, and the rim of an open sheet stays as it is.
pub(crate) fn sew_by_own_gaps(body: &mut Body, distances: &[f64]) {
    let mut open = open_edges(body);
    let mut lengths = lengths_of(body, &open);
    for step in 0..distances.len() {
        let Some(mut reach) = reach(&lengths, &distances[step..]) else { return };
        if step == 0 {
            open = sew_within(body, open, &reach);
            lengths = lengths_of(body, &open);
            continue;
        }
        let trial = |reach: &Reach| {
            let mut wider = Body { gap: 0.0, ..body.clone() };
            let left = sew_within(&mut wider, open.clone(), reach);
            (wider, left)
        };
        let (mut wider, mut left) = trial(&reach);
        reach.spared = idle_vertices([body, &wider], [&open, &left]);
        if reach.spared == ends_of(body, &open) {
            continue;
        }
        if wider.gap > 0.0 && !reach.spared.is_empty() {
            (wider, left) = trial(&reach);
        }
        let left_lengths = lengths_of(&wider, &left);
        let joined = lengths.iter().sum::<f64>() - left_lengths.iter().sum::<f64>();
        if left.is_empty() || MOST_GAP_PER_LENGTH * joined > wider.gap {
            *body = Body { gap: wider.gap.max(body.gap), ..wider };
            (open, lengths) = (left, left_lengths);
        }
    }
}

fn lengths_of(body: &Body, edges: &[EdgeId]) -> Vec<f64> {
    edges.par_iter().with_min_len(64).map(|edge| length(&body.edges[edge.index()])).collect()
}

/// For the first of the distances. `None` if no edge is open.
fn reach(lengths: &[f64], distances: &[f64]) -> Option<Reach> {
    let (mut lengths, middle) = (lengths.to_vec(), lengths.len() / 2);
    lengths.get(middle)?;
    let most = MOST_GAP_PER_LENGTH * *lengths.select_nth_unstable_by(middle, f64::total_cmp).1;
    let wider = distances.get(1).map_or(0.0, |next| next.min(10.0 * distances[0]));
    let distance = distances[0].min(most);
    Some(Reach { distance, clearance: wider.min(most).max(0.5 * distance), spared: Vec::new() })
}

/// The ends of open edges, in order, at which sewing has joined nothing and left something open.
fn idle_vertices([before, after]: [&Body; 2], [open, left]: [&[EdgeId]; 2]) -> Vec<VertexId> {
    let (old_counts, counts) = (before.use_counts(), after.use_counts());
    let is_joined =
        |&edge: &usize| counts[edge] > 1 && old_counts.get(edge).is_none_or(|&old| old == 1);
    let joined: Vec<EdgeId> =
        (0..counts.len()).filter(is_joined).map(|edge| EdgeId(edge as u32)).collect();
    let (busy, loose) = (ends_of(after, &joined), ends_of(after, left));
    let is_idle =
        |end: &VertexId| loose.binary_search(end).is_ok() && busy.binary_search(end).is_err();
    let moves = open.iter().flat_map(|edge| {
        before.edges[edge.index()].ends.into_iter().zip(after.edges[edge.index()].ends)
    });
    let mut idle: Vec<VertexId> =
        moves.filter(|(_, to)| is_idle(to)).map(|(from, _)| from).collect();
    idle.sort_unstable();
    idle.dedup();
    idle
}

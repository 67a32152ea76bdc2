//! Meshes the faces of one body side by side, until they agree on their edges.
//!
//! A face may add stops to an edge. Its neighbours are then meshed again with them, as is a face
//! that has a diagonal which another has too. Each round depends only on the one before, so the
//! result does not depend on the number of threads.

use super::allowance::Allowance;
use super::chart::{Chart, LEEWAY};
use super::divide::{Stop, divide};
use super::face::{FaceJob, FaceMesh, stop_count};
use super::judge::Diagonal;
use super::outline::{Locator, Request};
use super::target::{OverBudget, Target, key};
use crate::brep::base::Stored;
use crate::brep::body::{Body, EdgeId};
use crate::geometry::Welder;
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

/// After this many rounds no face may add a stop.
const MOST_ROUNDS: usize = 12;
/// A face that has had more diagonals forbidden is not meshed again for others.
const MOST_FORBIDDEN: usize = 8;
/// The part of the tolerance that an edge takes beside a face that bends both ways, whose
/// triangles stray farther than their sides.
const CURVED_SHARE: f64 = 0.8;
/// Beside a cone or an extrusion a side has the same error as its edge, but for rounding.
const STRAIGHT_SHARE: f64 = 0.99;

/// A thread takes at least this many faces or edges if it has little to do for each.
pub(super) const CHORES: usize = 1024;

pub(super) struct Agreed {
    pub(super) faces: Vec<FaceMesh>,
    /// For each edge; none for one that nothing uses.
    pub(super) stops: Vec<Vec<Stop>>,
}

/// `advance` is called once for each face.
pub(super) fn mesh_faces(
    body: &Body,
    target: &Target,
    advance: &(dyn Fn() + Sync),
) -> Result<Agreed, OverBudget> {
    let charts: Vec<Chart<Stored>> = body
        .faces
        .par_iter()
        .map(|face| Chart::new(body, face, target, true).packed(face))
        .collect();
    let mut stops = divide_edges(body, &charts, target)?;
    let mut faces: Vec<FaceMesh> =
        body.faces.par_iter().with_min_len(CHORES).map(|_| FaceMesh::default()).collect();
    let (mut is_stale, mut allowances) = (vec![true; faces.len()], vec![None; faces.len()]);
    let mut forbidden: FxHashMap<usize, FxHashSet<Diagonal>> = FxHashMap::default();
    // Among few faces, two costly ones must not fall to one thread.
    let run = (faces.len() / 64).clamp(1, 16);
    for round in 0..=MOST_ROUNDS {
        let outdated = faces.iter().zip(&is_stale).filter(|(_, is_stale)| **is_stale);
        target.refund(outdated.map(|(mesh, _)| mesh.triangles.len()).sum());
        let all = faces.par_iter_mut().zip(&mut allowances).enumerate().with_max_len(run);
        all.filter(|(index, _)| is_stale[*index]).try_for_each(|(index, (mesh, allowance))| {
            let (face, may_cut_edges) = (&body.faces[index], round < MOST_ROUNDS);
            let (chart, forbidden) = (&charts[index].unpacked(), forbidden.get(&index));
            let allowance =
                allowance.get_or_insert_with(|| Allowance::new(stop_count(&chart.uses, &stops)));
            *mesh = FaceJob { body, face, target, stops: &stops, forbidden, may_cut_edges }
                .mesh(chart, allowance)?;
            if round == 0 {
                advance();
            }
            target.spend(mesh.triangles.len())
        })?;
        is_stale = adopt_stops(&charts, &mut faces, &mut stops);
        if !is_stale.contains(&true) {
            let repeated = repeated_diagonals(&charts, &faces, &stops, target);
            for own in repeated.chunk_by(|a, b| a.0 == b.0) {
                let known = forbidden.entry(own[0].0).or_default();
                // A face that lies on another would never run out of them.
                if known.len() <= MOST_FORBIDDEN {
                    own.iter().for_each(|&(face, ends)| is_stale[face] |= known.insert(ends));
                }
            }
        }
        if !is_stale.contains(&true) {
            break;
        }
    }
    // Each has several allocations, and there can be millions.
    charts.into_par_iter().with_min_len(CHORES).for_each(drop);
    Ok(Agreed { faces, stops })
}

/// Divides every edge, and again through the points where it meets a seam, a kink or a pole.
fn divide_edges(
    body: &Body,
    charts: &[Chart<Stored>],
    target: &Target,
) -> Result<Vec<Vec<Stop>>, OverBudget> {
    let mut tolerances = vec![f64::INFINITY; body.edges.len()];
    let sag = target.cubic.map_or(target.tolerance, |cubic| cubic.sag);
    body.wires.iter().for_each(|wire| tolerances[wire.edge.index()] = sag);
    for (face, chart) in body.faces.iter().zip(charts) {
        let share = match (chart.surface.is_plane(), chart.bends_both_ways()) {
            (true, _) => 1.0,
            (_, true) => CURVED_SHARE,
            _ => STRAIGHT_SHARE,
        };
        for edge in face.uses.iter().map(|on| on.edge.index()) {
            tolerances[edge] = tolerances[edge].min(share * chart.tolerance);
        }
    }
    let divided = |edge: usize, breaks: &[f64]| match tolerances[edge] {
        f64::INFINITY => Ok(Vec::new()),
        tolerance => divide(body, &body.edges[edge], breaks, &Target { tolerance, ..*target }),
    };
    let mut stops: Vec<Vec<Stop>> = (0..body.edges.len())
        .into_par_iter()
        .map(|edge| divided(edge, &[]))
        .collect::<Result<_, _>>()?;
    halve_twins(body, &mut stops, target);

    let crossings = |chart: &Chart<Stored>| {
        Locator::new(body, &chart.unpacked(), target)
            .outline(|edge| &stops[edge.index()])
            .err()
            .unwrap_or_default()
    };
    let mut crossings: Vec<Request> =
        charts.par_iter().filter(|chart| chart.has_lines()).flat_map_iter(crossings).collect();
    crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.t.total_cmp(&b.1.t)));
    // Faces that meet a line at nearly one point share a vertex there.
    let near = (0.25 * LEEWAY * target.tolerance).min(5.0 * target.touch);
    crossings.dedup_by(|a, b| a.0 == b.0 && a.1.point.distance(b.1.point) <= near);
    let again = |crossings: &[Request]| {
        let (edge, breaks) = (crossings[0].0.index(), crossings.iter().map(|(_, stop)| stop.t));
        let [start, end] = body.edges[edge].range;
        Ok((edge, divided(edge, &breaks.filter(|&t| start < t && t < end).collect::<Vec<_>>())?))
    };
    let changed: Vec<_> =
        crossings.par_chunk_by(|a, b| a.0 == b.0).map(again).collect::<Result<_, _>>()?;
    changed.into_iter().for_each(|(edge, divided)| stops[edge] = divided);
    join_touching(body, &mut stops, target);
    Ok(stops)
}

/// Gives one point to stops that touch, as those of two tangent trims do. A surface's own sides
/// cannot touch each other, so a body with no trims is left alone.
fn join_touching(body: &Body, stops: &mut [Vec<Stop>], target: &Target) {
    if body.faces.iter().flat_map(|face| &face.uses).all(|on| on.trace.is_some()) {
        return;
    }
    let count = stops.iter().map(Vec::len).sum();
    let mut welder = Welder::new((0.1 * target.touch).max(f64::MIN_POSITIVE), count);
    let mut joined = |point: DVec3| {
        let number = welder.weld(point);
        welder.point(number)
    };
    let vertices: Vec<DVec3> = body.vertices.iter().copied().map(&mut joined).collect();
    for (edge, stops) in body.edges.iter().zip(stops) {
        if let [first, inner @ .., last] = &mut stops[..] {
            [first.point, last.point] = edge.ends.map(|end| vertices[end.index()]);
            inner.iter_mut().for_each(|stop| stop.point = joined(stop.point));
        }
    }
}

/// Two edges between the same vertices must not both be one segment.
fn halve_twins(body: &Body, stops: &mut [Vec<Stop>], target: &Target) {
    let single = (0..stops.len()).filter(|&edge| stops[edge].len() == 2);
    let ends = |edge: usize| {
        let [a, b] = body.edges[edge].ends;
        (a.min(b), a.max(b), edge)
    };
    let mut single: Vec<_> = single.map(ends).collect();
    single.par_sort_unstable();
    for twins in single.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|twins| twins.len() > 1) {
        for &(.., index) in twins {
            let edge = &body.edges[index];
            if edge.path.chord_error(edge.range) > target.touch {
                stops[index].insert(1, Stop::on(edge, edge.parameter(0.4)));
            }
        }
    }
}

/// Between two stops, an edge takes those of the face that added most, since two faces' stops could
/// be very close. Returns which faces then have other stops than their edges.
fn adopt_stops(
    charts: &[Chart<Stored>],
    faces: &mut [FaceMesh],
    stops: &mut [Vec<Stop>],
) -> Vec<bool> {
    let place = |(edge, stop): &Request| {
        (*edge, stops[edge.index()].partition_point(|other| other.t < stop.t))
    };
    let offers = faces.par_iter().with_min_len(CHORES).flat_map_iter(|face| {
        face.added.chunk_by(|a, b| place(a) == place(b)).map(|offer| (place(&offer[0]), offer))
    });
    let mut offers: Vec<((EdgeId, usize), &[Request])> = offers.collect();
    if offers.is_empty() {
        return vec![false; faces.len()];
    }
    offers.par_sort_by_key(|&(place, offer)| (place, Reverse(offer.len())));
    offers.dedup_by_key(|offer| offer.0);
    let adopted: Vec<Request> = offers.into_iter().flat_map(|offer| offer.1).copied().collect();
    let mut by_edge: Vec<&[Request]> = vec![&[]; stops.len()];
    adopted.chunk_by(|a, b| a.0 == b.0).for_each(|run| by_edge[run[0].0.index()] = run);
    let changed =
        stops.par_iter_mut().zip(&by_edge).with_min_len(CHORES).filter(|(_, run)| !run.is_empty());
    changed.for_each(|(stops, run)| {
        stops.extend(run.iter().map(|(_, stop)| *stop));
        stops.sort_by(|a, b| a.t.total_cmp(&b.t));
    });
    let is_stale = |(chart, face): (&Chart<Stored>, &mut FaceMesh)| {
        let added = std::mem::take(&mut face.added);
        let own = |edge: EdgeId| added.iter().filter(move |request| request.0 == edge);
        chart.uses.iter().any(|on| !own(on.edge).eq(by_edge[on.edge.index()]))
    };
    charts.par_iter().zip(faces).with_min_len(CHORES).map(is_stale).collect()
}

/// The diagonals that would give a mesh edge more than two triangles. A segment of an edge keeps
/// its place, or else a plane's diagonal does. Those of a face come together.
fn repeated_diagonals(
    charts: &[Chart<Stored>],
    faces: &[FaceMesh],
    stops: &[Vec<Stop>],
    target: &Target,
) -> Vec<(usize, Diagonal)> {
    let segment = |ends: &[Stop; 2]| {
        let (a, b) = (key(target.position(ends[0].point)), key(target.position(ends[1].point)));
        [a.min(b), a.max(b)]
    };
    let segments = || {
        stops
            .par_iter()
            .with_min_len(CHORES)
            .flat_map_iter(|stops| stops.array_windows().map(segment))
    };
    let diagonals =
        faces.par_iter().with_min_len(CHORES).flat_map_iter(|face| face.diagonals.iter().copied());
    let mut hashes: Vec<u64> =
        segments().chain(diagonals).map(|ends| FxBuildHasher.hash_one(ends)).collect();
    hashes.par_sort_unstable();
    let repeated: FxHashSet<u64> =
        hashes.array_windows().filter(|[a, b]| a == b).map(|[a, _]| *a).collect();
    if repeated.is_empty() {
        return Vec::new();
    }
    let is_suspect = |ends: &Diagonal| repeated.contains(&FxBuildHasher.hash_one(ends));
    let mut taken: FxHashMap<Diagonal, Option<usize>> =
        segments().filter(is_suspect).map(|ends| (ends, None)).collect();
    let mut order: Vec<usize> = (0..faces.len()).collect();
    order.sort_by_key(|&face| !charts[face].surface.is_plane());
    let all = order
        .into_iter()
        .flat_map(|face| faces[face].diagonals.iter().map(move |&ends| (face, ends)));
    let repeat = |(face, ends): (usize, Diagonal)| match taken.entry(ends) {
        Entry::Occupied(first) => Some((face, ends, *first.get() == Some(face))),
        Entry::Vacant(place) => {
            place.insert(Some(face));
            None
        }
    };
    let all: Vec<_> = all.filter(|(_, ends)| is_suspect(ends)).filter_map(repeat).collect();
    // A face that lies on itself is not mended by other diagonals.
    let is_single = |own: &&[(usize, Diagonal, bool)]| {
        own.iter().filter(|repeat| repeat.2).count() <= MOST_FORBIDDEN
    };
    all.chunk_by(|a, b| a.0 == b.0)
        .filter(is_single)
        .flatten()
        .map(|&(face, ends, _)| (face, ends))
        .collect()
}

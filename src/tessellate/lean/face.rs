//! Meshes one face, from the stops of its edges.

use super::allowance::Allowance;
use super::chart::Chart;
use super::divide::Stop;
use super::judge::{Diagonal, Forbidden, diagonal, is_collapsed};
use super::outline::{Locator, Request};
use super::refine::{Refined, refine};
use super::sheet::{Link, Sheet};
use super::span::span;
use super::target::{OverBudget, Target};
use super::triangulate::{Tangle, Triangulated, triangulate};
use super::untangle;
use super::untrim::cell::Cell;
use super::untrim::net::Net;
use crate::Vertex;
use crate::brep::body::{Body, EdgeId, EdgeUse, Face};
use crate::brep::surface::Surface;
use std::collections::BTreeMap;

/// How often a face may start again with more stops.
const MOST_ATTEMPTS: usize = 24;

/// Its triangles are counter-clockwise round the normals, which are along Su × Sv.
#[derive(Default)]
pub(super) struct FaceMesh {
    pub(super) vertices: Vec<Vertex>,
    pub(super) triangles: Vec<[u32; 3]>,
    /// When untrimming, one for each triangle of a face that was not merely spanned.
    pub(super) cubics: Vec<Net>,
    /// The edges that the triangles border, each with whether they run along it forward.
    pub(super) sides: Vec<(EdgeId, bool)>,
    /// Mesh edges that are not on the boundary but join two of its vertices.
    pub(super) diagonals: Vec<Diagonal>,
    /// The stops that it has besides those it was given, in order.
    pub(super) added: Vec<Request>,
    pub(super) gap: f64,
    /// Why it is outside the guarantee.
    pub(super) fault: Option<String>,
}

pub(super) struct FaceJob<'a> {
    pub(super) body: &'a Body,
    pub(super) face: &'a Face,
    pub(super) target: &'a Target<'a>,
    /// For each edge of the body.
    pub(super) stops: &'a [Vec<Stop>],
    pub(super) forbidden: Forbidden<'a>,
    pub(super) may_cut_edges: bool,
}

/// The stops of the edges that a face has added to.
struct OwnStops<'a> {
    given: &'a [Vec<Stop>],
    changed: BTreeMap<EdgeId, Vec<Stop>>,
    added: Vec<Request>,
}

impl OwnStops<'_> {
    fn of(&self, edge: EdgeId) -> &[Stop] {
        self.changed.get(&edge).unwrap_or(&self.given[edge.index()])
    }

    /// Returns whether any was new.
    fn add(&mut self, requests: Vec<Request>) -> bool {
        let count = self.added.len();
        for (edge, stop) in requests {
            let stops =
                self.changed.entry(edge).or_insert_with(|| self.given[edge.index()].clone());
            let place = stops.partition_point(|other| other.t < stop.t);
            if place > 0
                && place < stops.len()
                && stops[place].t != stop.t
                && [place - 1, place].iter().all(|&k| stops[k].point != stop.point)
            {
                stops.insert(place, stop);
                self.added.push((edge, stop));
            }
        }
        self.added.len() > count
    }
}

impl FaceJob<'_> {
    /// Each way of meshing the face starts from the same `allowance`, and the last leaves its rest.
    pub(super) fn mesh(
        &self,
        chart: &Chart,
        allowance: &mut Allowance,
    ) -> Result<FaceMesh, OverBudget> {
        let given = *allowance;
        let mut outcome = match &self.face.fault {
            Some(fault) => Err(fault.as_str()),
            None => self.attempt(chart, allowance)?,
        };
        // A flat spline can still wind over itself, which only its own parameters undo.
        if outcome.is_err()
            && matches!(chart.surface, Surface::Plane(_))
            && self.face.surface.is_spline()
        {
            *allowance = given;
            outcome =
                self.attempt(&Chart::new(self.body, self.face, self.target, false), allowance)?;
        }
        // Along a cusp the angle makes slivers that cannot be mended, and the tolerance comes first.
        if self.target.angle.is_some() && outcome.as_ref().is_ok_and(|mesh| mesh.fault.is_some()) {
            let target = &Target { angle: None, ..*self.target };
            *allowance = given;
            return FaceJob { target, ..*self }.mesh(chart, allowance);
        }
        Ok(outcome.unwrap_or_else(|reason| span(self.face, self.stops, self.target, reason)))
    }

    fn attempt(
        &self,
        chart: &Chart,
        allowance: &mut Allowance,
    ) -> Result<Result<FaceMesh, &'static str>, OverBudget> {
        let mut own = OwnStops { given: self.stops, changed: BTreeMap::new(), added: Vec::new() };
        let mut locator = Locator::new(self.body, chart, self.target);
        let given = stop_count(&chart.uses, self.stops);
        let mut reason = "its boundary crosses itself";
        for attempt in 0..MOST_ATTEMPTS {
            let requests = match locator.outline(|edge| own.of(edge)) {
                Err(requests) => {
                    reason = "its boundary could not be followed on its surface";
                    requests
                }
                Ok(segments) => {
                    match triangulate(chart, self.target, &segments, self.face.reversed) {
                        Err(Tangle::Range) => {
                            return Ok(Err("its boundary has no place on its surface"));
                        }
                        Err(Tangle::Empty) if self.has_no_width(&own) => {
                            return Ok(Ok(FaceMesh { added: own.added, ..FaceMesh::default() }));
                        }
                        Err(Tangle::Empty) => return Ok(Err("its boundary encloses no area")),
                        Err(Tangle::Crossings(pairs)) => {
                            reason = "its boundary crosses itself";
                            untangle::part(&locator, &segments, &pairs)
                        }
                        Ok(Triangulated { sheet, is_unanimous }) => {
                            let may_repeat = self.may_cut_edges
                                && attempt + 1 < MOST_ATTEMPTS
                                && allowance.may_cut_edges();
                            if !is_unanimous
                                && may_repeat
                                && let requests = untangle::recover_loops(&mut locator, &segments)
                                && allowance.spend_stops(requests.len())
                                && own.add(requests)
                            {
                                continue;
                            }
                            let repairs =
                                allowance.repairs_for(sheet.nodes.len(), given + own.added.len());
                            let Refined { sheet, added, is_outdated, is_coarse, repaired } =
                                refine(sheet, &mut locator, self.forbidden, may_repeat, repairs)?;
                            allowance.spend_repairs(if added.is_empty() { 0 } else { repaired });
                            // One side of an edge that the face uses twice may lack the other's stops.
                            let is_twice = |(edge, _): &Request| {
                                chart.uses.iter().filter(|on| on.edge == *edge).count() > 1
                            };
                            let is_outdated = is_outdated
                                || added.chunk_by(|a, b| a.0 == b.0).any(|run| is_twice(&run[0]));
                            own.add(added);
                            if is_outdated {
                                continue;
                            }
                            let fault = is_coarse
                                .then(|| "it could not be brought within the tolerance".to_owned());
                            own.added.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.t.total_cmp(&b.1.t)));
                            return Ok(Ok(FaceMesh {
                                cubics: cubics(&mut locator, &sheet),
                                added: own.added,
                                gap: locator.gap,
                                fault,
                                ..collect(chart, &sheet)
                            }));
                        }
                    }
                }
            };
            if !(self.may_cut_edges && allowance.spend_stops(requests.len()) && own.add(requests)) {
                break;
            }
        }
        Ok(Err(reason))
    }

    /// Whether every segment of the boundary is walked back again, so that the neighbours meet.
    fn has_no_width(&self, own: &OwnStops) -> bool {
        let key = |stop: &Stop| super::target::key(self.target.position(stop.point));
        let segments = self.face.uses.iter().flat_map(|on| own.of(on.edge).array_windows());
        let segments = segments.map(|[a, b]| [key(a).min(key(b)), key(a).max(key(b))]);
        let mut segments: Vec<Diagonal> = segments.filter(|[a, b]| a != b).collect();
        segments.sort_unstable();
        !self.face.uses.is_empty()
            && segments.chunk_by(|a, b| a == b).all(|same| same.len() % 2 == 0)
    }
}

pub(super) fn stop_count(uses: &[EdgeUse], stops: &[Vec<Stop>]) -> usize {
    uses.iter().map(|on| stops[on.edge.index()].len()).sum()
}

fn cubics(locator: &mut Locator, sheet: &Sheet) -> Vec<Net> {
    let count = locator.target.cubic.map_or(0, |_| sheet.triangle_count());
    let kept = (0..count).filter(|triangle| !is_collapsed(sheet.corners(3 * triangle)));
    kept.map(|triangle| Cell::new(locator, sheet, triangle).controls()).collect()
}

fn collect(chart: &Chart, sheet: &Sheet) -> FaceMesh {
    let vertex = |position: glam::Vec3, normal: glam::DVec3| Vertex {
        position: position.into(),
        normal: (normal.as_vec3() + 0.0).into(),
    };
    let mut mesh = FaceMesh {
        vertices: sheet.nodes.iter().map(|node| vertex(node.position, node.normal)).collect(),
        triangles: Vec::with_capacity(sheet.triangle_count()),
        ..FaceMesh::default()
    };
    for first in (0..sheet.starts.len()).step_by(3) {
        let nodes = sheet.corners(first);
        let mut triangle = [sheet.starts[first], sheet.starts[first + 1], sheet.starts[first + 2]];
        if is_collapsed(nodes) {
            continue;
        }
        for k in (0..3).filter(|&k| nodes[k].is_shared) {
            let [from, to, apex] = [nodes[k], nodes[(k + 1) % 3], nodes[(k + 2) % 3]];
            // The tip of a cone has a normal for each triangle.
            if from.free_axis.is_some() {
                triangle[k] = mesh.vertices.len() as u32;
                let normal =
                    from.normal_from(&chart.surface, to.sample.uv.midpoint(apex.sample.uv));
                mesh.vertices.push(vertex(from.position, normal));
            }
            let is_inner = matches!(sheet.links[first + k], Link::Inner(_) | Link::Stitch(_));
            if is_inner
                && to.is_shared
                && let ends = diagonal(from, to)
                && ends[0] == super::target::key(from.position)
            {
                mesh.diagonals.push(ends);
            }
        }
        mesh.triangles.push(triangle);
    }
    mesh.sides = sheet
        .borders
        .iter()
        .map(|border| (chart.uses[border.on].edge, border.stops[0].t < border.stops[1].t))
        .collect();
    mesh.sides.sort_unstable();
    mesh.sides.dedup();
    mesh.sides.shrink_to_fit();
    mesh
}

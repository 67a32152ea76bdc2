//! Solids (186) and shells (514), whose faces (510) share the edges (504) of their loops (508).

use super::Scope;
use super::record::{Fields, Record};
use super::sections::Entity;
use super::style::{color_of, label_of};
use crate::brep::base::Base;
use crate::brep::body::{Body, EdgeUse, Face, Label};
use crate::brep::path::Path;
use crate::brep::spline::SplineCurve;
use crate::brep::stretch::Stretch;
use crate::formats::ReadError;
use crate::formats::fault::{Reading, first_error, tolerated};
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Faces and edges are read side by side in runs of at least this many.
const RUN: usize = 16;
/// A curve reaches a vertex if it ends within this part of its length.
const REACH: f64 = 1e-3;

/// An edge or a vertex: its list, and its place there from 1.
type Listed<'a> = (Entity<'a>, usize);

fn key((list, place): Listed) -> (u64, usize) {
    (list.id(), place)
}

/// A face of a shell, with what it inherits.
struct Member<'a> {
    face: Entity<'a>,
    is_turned: bool,
    holder: Label,
}

/// A face whose edges have not been read yet, each with whether it runs against its loop.
struct Outline<'a> {
    label: Label,
    base: Base,
    fault: Option<String>,
    edges: Vec<(Listed<'a>, bool)>,
}

/// An edge's stretch from its first vertex to its second, and why it lacks its curve.
struct ReadEdge<'a> {
    stretch: Stretch,
    ends: [(Listed<'a>, DVec3); 2],
    fault: Option<String>,
}

/// Adds the faces of a solid, a shell or a face, but none that has been `seen`.
fn gather<'a>(
    member: Member<'a>,
    seen: &mut FxHashSet<usize>,
    out: &mut Vec<Member<'a>>,
) -> Reading<()> {
    let Member { face: entity, is_turned, ref holder } = member;
    let is_new = seen.insert(2 * entity.index + usize::from(is_turned));
    if !is_new || !matches!(entity.kind(), 186 | 514) {
        out.extend(is_new.then_some(member));
        return Ok(());
    }
    let record = entity.record()?;
    let fields = &mut record.fields();
    let holder = Label { color: color_of(entity).or(holder.color), ..holder.clone() };
    let part = |fields: &mut Fields<'a, '_>| Ok((fields.entity()?, fields.flag()?));
    let mut parts = if entity.kind() == 186 { vec![part(fields)?] } else { Vec::new() };
    parts.extend(fields.counted(2, part)?);
    parts.into_iter().try_for_each(|(face, agrees)| {
        gather(Member { face, is_turned: is_turned == agrees, holder: holder.clone() }, seen, out)
    })
}

impl<'a> Scope<'a, '_> {
    /// One body of solids, shells or faces, each with what it inherits.
    pub(super) fn shells(self, shells: &[(Entity<'a>, Label)]) -> Result<Body, ReadError> {
        let (mut body, mut members, mut seen) = (Body::default(), Vec::new(), FxHashSet::default());
        for (shell, holder) in shells {
            let member = Member { face: *shell, is_turned: false, holder: holder.clone() };
            let gathered =
                gather(member, &mut seen, &mut members).and_then(|()| self.count_uses(*shell, 1));
            if let Err(reason) = tolerated(gathered)? {
                body.lost_faces.push((Label { id: shell.id() as usize, ..holder.clone() }, reason));
            }
        }
        let outlines =
            members.par_iter().with_min_len(RUN).map(|member| tolerated(self.outline(member)));
        let outlines = first_error(outlines.collect())?;
        let (mut places, mut unique) = (FxHashMap::default(), Vec::new());
        for &(edge, _) in outlines.iter().flatten().flat_map(|outline| &outline.edges) {
            places.entry(key(edge)).or_insert_with(|| {
                unique.push(edge);
                unique.len() - 1
            });
        }
        let edges = first_error(
            unique.par_iter().with_min_len(RUN).map(|&edge| tolerated(self.edge(edge))).collect(),
        )?;
        let mut vertices = FxHashMap::default();
        let mut add = |ReadEdge { stretch, ends, fault }| {
            let ends = ends.map(|(vertex, point)| {
                *vertices.entry(key(vertex)).or_insert_with(|| body.add_vertex(point))
            });
            (body.add_stretch(stretch, ends), fault)
        };
        let edges: Vec<_> = edges.into_iter().map(|edge| edge.map(&mut add)).collect();
        for (member, outline) in members.into_iter().zip(outlines) {
            let joined = outline.and_then(|Outline { label, base, mut fault, edges: own }| {
                let mut uses = Vec::with_capacity(own.len());
                for (edge, reversed) in own {
                    let (on, own_fault) = edges[places[&key(edge)]].clone()?;
                    uses.push(EdgeUse { reversed: on.reversed != reversed, ..on });
                    fault = fault.or(own_fault);
                }
                let boundary =
                    || uses.iter().flat_map(|on| body.edges[on.edge.index()].samples()).collect();
                let Base { surface, reversed, misfit } = base.on_lobe_of(&boundary);
                body.gap = body.gap.max(misfit);
                Ok(Face { label, surface, uses, reversed, fault })
            });
            match joined {
                Ok(face) => body.add_face(face),
                Err(reason) => body
                    .lost_faces
                    .push((Label { id: member.face.id() as usize, ..member.holder }, reason)),
            }
        }
        Ok(body)
    }

    /// A loop has the face to its left as seen against the surface's own normal, whichever way the
    /// shell turns the face.
    fn outline(self, &Member { face, is_turned, ref holder }: &Member<'a>) -> Reading<Outline<'a>> {
        if face.kind() != 510 {
            return Err(face.unknown("a face"));
        }
        let record = face.record()?;
        let fields = &mut record.fields();
        let (surface, count) = (fields.entity()?, fields.count()?);
        let mut edges = Vec::new();
        for ring in fields.skip(1).list([count, 1], Fields::entity)? {
            if ring.kind() != 508 {
                return Err(ring.unknown("a loop"));
            }
            let steps = ring.record()?.fields().counted(5, |fields| {
                let (is_vertex, edge, agrees) =
                    (fields.flag()?, (fields.entity()?, fields.count()?), fields.flag()?);
                let curves = fields.count()?;
                fields.skip(2 * curves);
                Ok((!is_vertex).then_some((edge, agrees == is_turned)))
            })?;
            edges.extend(steps.into_iter().flatten());
        }
        self.count_uses(face, 1 + edges.len())?;
        let mut label = label_of(&record, holder);
        label.color = color_of(face).or_else(|| color_of(surface)).or(label.color);
        let (base, fault) = match tolerated(self.surface(surface, !edges.is_empty()))? {
            Ok(sheet) => (sheet.base, None),
            Err(reason) => (Base::missing(), Some(reason)),
        };
        Ok(Outline { label, base: base.reversed_if(is_turned), fault, edges })
    }

    /// The list, and the index of the first parameter of an item in it, which has `width` of them.
    fn item(
        self,
        (list, place): Listed<'a>,
        kind: i32,
        width: usize,
    ) -> Reading<(Arc<Record<'a>>, usize)> {
        if list.kind() != kind {
            return Err(list.unknown(if kind == 502 {
                "a list of vertices"
            } else {
                "a list of edges"
            }));
        }
        let record = self.shared.lists.get_or_read(list.id(), || Ok(Arc::new(list.record()?)))?;
        let count =
            record.fields().count()?.min(record.values.numbers.len().saturating_sub(2) / width);
        if !(1..=count).contains(&place) {
            return Err(list.unusable(format_args!("has no item {place}")));
        }
        Ok((record, 2 + (place - 1) * width))
    }

    fn edge(self, edge: Listed<'a>) -> Reading<ReadEdge<'a>> {
        let (list, first) = self.item(edge, 504, 5)?;
        let fields = &mut list.fields_from(first);
        let curve = fields.optional()?;
        let mut end = || {
            let vertex = (fields.entity()?, fields.count()?);
            let (list, first) = self.item(vertex, 502, 3)?;
            Reading::Ok((vertex, self.transform.transform_point3(list.fields_from(first).point()?)))
        };
        let ends = [end()?, end()?];
        let points = ends.map(|end| end.1);
        let chain = curve
            .ok_or_else(|| edge.0.unusable("has an edge with no curve"))
            .and_then(|curve| self.chain(curve));
        Ok(match tolerated(chain)? {
            Ok(chain) => ReadEdge { stretch: between(chain, points), ends, fault: None },
            Err(reason) => {
                ReadEdge { stretch: Stretch::segment(points), ends, fault: Some(reason) }
            }
        })
    }
}

/// A curve should run from one vertex to the other, but some run the other way, or on beyond them.
fn between(mut chain: Vec<Stretch>, [from, to]: [DVec3; 2]) -> Stretch {
    let joined = (chain.len() > 1)
        .then(|| SplineCurve::chain(&chain.iter().map(Stretch::to_spline).collect::<Vec<_>>()));
    let whole = joined.flatten().map_or_else(|| chain.swap_remove(0), Stretch::spline);
    let [start, end] = whole.ends();
    let [forward, backward] =
        [[from, to], [to, from]].map(|[a, b]| start.distance(a).max(end.distance(b)));
    let length = start.distance(end) + 2.0 * whole.path.chord_error(whole.range);
    if matches!(whole.path, Path::Line { .. }) {
        Stretch::segment([from, to])
    } else if forward.min(backward) <= REACH * length {
        whole.reversed_if(backward < 0.5 * forward && start.distance(end) > REACH * length)
    } else {
        Stretch::between(&whole.path, [from, to], from == to)
    }
}

//! Bodies, from their shells, faces, loops and edges.

use super::style::Styles;
use super::{Entity, Fault, Reading, Scope, Value, tolerated};
use crate::brep::base::Base;
use crate::brep::body::{Body, Color, EdgeUse, Face, Label, VertexId};
use crate::brep::stretch::Stretch;
use crate::brep::surface::{Placement, Surface};
use crate::formats::ReadError;
use crate::formats::fault::first_error;
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Faces and edges are read side by side in runs of at least this many.
const RUN: usize = 16;

/// What identifies an edge: its entity, or the two points of a polygon's side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum EdgeKey {
    Entity(u64),
    Side([u64; 2]),
}

/// One step of a loop.
#[derive(Clone, Copy)]
struct Step<'a> {
    key: EdgeKey,
    /// The edge's entity, or the points of the side in the key's order.
    source: [Value<'a>; 2],
    reversed: bool,
    is_alone: bool,
}

/// A face whose edges have not been read yet.
struct Outline<'a> {
    surface: Option<Value<'a>>,
    reversed: bool,
    steps: Vec<Step<'a>>,
    /// The plane of the largest loop, if all loops are polygons.
    plane: Option<Placement>,
}

/// An edge's stretch, with the number and the point of the vertices that it runs from and to.
struct ReadEdge {
    stretch: Stretch,
    ends: [(u64, DVec3); 2],
    fault: Option<String>,
}

/// A face of a shell, with what it inherits.
struct Member<'a> {
    face: Entity<'a>,
    is_turned: bool,
    color: Option<Color>,
}

pub(super) struct BodyReader<'a> {
    pub(super) scope: Scope<'a>,
    pub(super) styles: &'a Styles,
}

impl<'a> BodyReader<'a> {
    pub(super) fn label(&self, entity: &Entity, inherited: Option<Color>) -> Label {
        Label {
            id: entity.id as usize,
            name: None,
            color: self.styles.color_of(entity.id).or(inherited),
        }
    }

    /// `shells` are shells, or faces that stand alone, each with the colour that it inherits.
    pub(super) fn shells(
        &self,
        shells: Vec<(Entity<'a>, Option<Color>)>,
    ) -> Result<Body, ReadError> {
        let (mut body, mut members) = (Body::default(), Vec::new());
        for (shell, color) in shells {
            let label = self.label(&shell, color);
            if let Err(reason) = tolerated(self.gather(
                self.scope,
                Member { face: shell, is_turned: false, color },
                &mut members,
            ))? {
                body.lost_faces.push((label, reason));
            }
        }
        let mut seen = FxHashSet::default();
        members.retain(|member| seen.insert((member.face.id, member.is_turned)));
        let outlines =
            members.par_iter().with_min_len(RUN).map(|member| tolerated(self.outline(member)));
        let outlines = first_error(outlines.collect())?;
        let edges =
            self.edges(&mut body, outlines.iter().flatten().flat_map(|outline| &outline.steps))?;
        let shared =
            self.shared_splines(outlines.iter().flatten().filter_map(|outline| outline.surface))?;
        let face = |(member, outline): (&Member, Result<Outline<'a>, String>)| {
            let label = self.label(&member.face, member.color);
            let face = outline
                .map_err(Fault::Unusable)
                .and_then(|outline| self.face(&body, label.clone(), &outline, (&edges, &shared)));
            Ok(tolerated(face)?.map_err(|reason| (label, reason)))
        };
        let faces =
            first_error(members.par_iter().zip(outlines).with_min_len(RUN).map(face).collect())?;
        for face in faces {
            match face {
                Ok((face, misfit)) => {
                    body.add_face(face);
                    body.gap = body.gap.max(misfit);
                }
                Err(lost) => body.lost_faces.push(lost),
            }
        }
        Ok(body)
    }

    fn gather(
        &self,
        scope: Scope<'a>,
        Member { face: entity, is_turned, color }: Member<'a>,
        out: &mut Vec<Member<'a>>,
    ) -> Reading<()> {
        let (color, scope) = (self.styles.color_of(entity.id).or(color), scope.deeper(&entity)?);
        scope.count_uses(&entity, 1)?;
        match &*entity.name {
            "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" | "ORIENTED_FACE" => {
                let [_, _, inner, sense] = entity.fields()?;
                self.gather(
                    scope,
                    Member {
                        face: inner.entity()?,
                        is_turned: is_turned == sense.is_true(),
                        color,
                    },
                    out,
                )
            }
            "CLOSED_SHELL" | "OPEN_SHELL" | "CONNECTED_FACE_SET" | "CONNECTED_FACE_SUB_SET" => {
                let [_, faces] = entity.fields()?;
                faces.items()?.try_for_each(|face| {
                    self.gather(scope, Member { face: face.entity()?, is_turned, color }, out)
                })
            }
            _ => {
                out.push(Member { face: entity, is_turned, color });
                Ok(())
            }
        }
    }

    fn outline(&self, &Member { ref face, is_turned, .. }: &Member<'a>) -> Reading<Outline<'a>> {
        let (bounds, surface, is_forward) =
            match (&*face.name, face.part("FACE"), face.part("FACE_SURFACE")) {
                ("ADVANCED_FACE" | "FACE_SURFACE", ..) => face
                    .fields()
                    .map(|[_, bounds, surface, sense]| (bounds, Some(surface), sense.is_true()))?,
                ("FACE", ..) => face.fields().map(|[_, bounds]| (bounds, None, true))?,
                (_, Some(plain), Some(curved)) => {
                    curved.fields().and_then(|[surface, sense]| {
                        Ok((plain.fields::<1>()?[0], Some(surface), sense.is_true()))
                    })?
                }
                _ => return Err(face.unknown("a face")),
            };
        let mut outline =
            Outline { surface, reversed: is_forward == is_turned, steps: Vec::new(), plane: None };
        let (mut largest, mut has_edges) = (0.0, false);
        for bound in bounds.items()? {
            let bound = bound.entity()?;
            let [_, ring, sense] = ["FACE_BOUND", "FACE_OUTER_BOUND"]
                .iter()
                .find_map(|kind| bound.fields_as(kind, 1))
                .ok_or_else(|| bound.unknown("a bound"))??;
            let (ring, reversed) = (ring.entity()?, sense.is_true() == is_turned);
            let first = outline.steps.len();
            match &*ring.name {
                "VERTEX_LOOP" => {}
                "POLY_LOOP" => {
                    let (origin, area) = self.polygon(&ring, reversed, &mut outline.steps)?;
                    if area.length() > largest {
                        (largest, outline.plane) = (
                            area.length(),
                            Some(Placement::new(origin, area.normalize(), DVec3::X)),
                        );
                    }
                }
                _ => {
                    let [_, edges] =
                        ring.fields_as("EDGE_LOOP", 1).ok_or_else(|| ring.unknown("a loop"))??;
                    for edge in edges.items()? {
                        outline.steps.push(self.step(self.scope, edge, reversed)?);
                    }
                    has_edges = true;
                }
            }
            self.scope.count_uses(&ring, outline.steps.len() - first)?;
            if let [only] = &mut outline.steps[first..] {
                only.is_alone = true;
            }
        }
        // A polygon's own plane is trusted before the one that the file gives it.
        Ok(Outline { plane: outline.plane.filter(|_| !has_edges), ..outline })
    }

    fn step(&self, scope: Scope<'a>, edge: Value<'a>, reversed: bool) -> Reading<Step<'a>> {
        let entity = edge.entity()?;
        if entity.name != "ORIENTED_EDGE" {
            return Ok(Step {
                key: EdgeKey::Entity(entity.id),
                source: [edge; 2],
                reversed,
                is_alone: false,
            });
        }
        let [_, _, _, inner, sense] = entity.fields()?;
        self.step(scope.deeper(&entity)?, inner, reversed == sense.is_true())
    }

    /// Adds a polygon's sides, and returns one of its points and its area vector.
    fn polygon(
        &self,
        ring: &Entity<'a>,
        reversed: bool,
        steps: &mut Vec<Step<'a>>,
    ) -> Reading<(DVec3, DVec3)> {
        let [_, corners] = ring.fields()?;
        let corners =
            corners.list(|corner| Ok((corner.reference()?, corner, self.scope.point(corner)?)))?;
        let (origin, mut area) =
            (corners.first().map_or(DVec3::ZERO, |first| first.2), DVec3::ZERO);
        for (from, to) in
            corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(from, to)| from.0 != to.0)
        {
            let [low, high] = if from.0 < to.0 { [from, to] } else { [to, from] };
            steps.push(Step {
                key: EdgeKey::Side([low.0, high.0]),
                source: [low.1, high.1],
                reversed: reversed == (from.0 < to.0),
                is_alone: false,
            });
            area += (from.2 - origin).cross(to.2 - origin);
        }
        Ok((origin, if reversed { -area } else { area }))
    }

    /// Adds each edge once.
    fn edges<'s>(
        &self,
        body: &mut Body,
        steps: impl Iterator<Item = &'s Step<'a>>,
    ) -> Result<Edges, ReadError>
    where
        'a: 's,
    {
        let (mut places, mut unique) = (FxHashMap::default(), Vec::<Step>::new());
        for step in steps {
            let place = *places.entry(step.key).or_insert(unique.len());
            unique.extend((place == unique.len()).then_some(*step));
            unique[place].is_alone |= step.is_alone;
        }
        let read = first_error(
            unique.par_iter().with_min_len(RUN).map(|step| tolerated(self.edge(step))).collect(),
        )?;
        let mut vertices: FxHashMap<u64, VertexId> = FxHashMap::default();
        let mut add = |ReadEdge { stretch, ends, fault }| {
            let ends = ends
                .map(|(id, point)| *vertices.entry(id).or_insert_with(|| body.add_vertex(point)));
            (body.add_stretch(stretch, ends), fault)
        };
        let added: Vec<_> = read.into_iter().map(|edge| edge.map(&mut add)).collect();
        Ok(Edges { places, added })
    }

    fn edge(&self, step: &Step<'a>) -> Reading<ReadEdge> {
        let straight = |ends: [(u64, DVec3); 2], fault| ReadEdge {
            stretch: Stretch::segment(ends.map(|end| end.1)),
            ends,
            fault,
        };
        if let EdgeKey::Side(ids) = step.key {
            return Ok(straight(
                [
                    (ids[0], self.scope.point(step.source[0])?),
                    (ids[1], self.scope.point(step.source[1])?),
                ],
                None,
            ));
        }
        let entity = step.source[0].entity()?;
        if entity.name != "EDGE_CURVE" {
            return Err(entity.unknown("an edge"));
        }
        let [_, from, to, curve, sense] = entity.fields()?;
        let vertex = |vertex: Value| {
            let vertex = vertex.entity()?;
            let [_, point] =
                vertex.fields_as("VERTEX_POINT", 1).ok_or_else(|| vertex.unknown("a vertex"))??;
            Reading::Ok((vertex.id, self.scope.point(point)?))
        };
        // A loop of one edge closes, even if the file gives it two vertices.
        let ends = [vertex(from)?, vertex(if step.is_alone { from } else { to })?];
        let (basis, reversed) = match tolerated(self.scope.basis(curve))? {
            Ok(found) => found,
            Err(reason) => return Ok(straight(ends, Some(reason))),
        };
        let (reversed, [from, to]) = (reversed == sense.is_true(), ends.map(|end| end.1));
        let stretch = basis
            .between(if reversed { [to, from] } else { [from, to] }, from == to)
            .reversed_if(reversed);
        Ok(ReadEdge { stretch, ends, fault: None })
    }

    /// The splines that several faces lie on, each read once.
    fn shared_splines(
        &self,
        surfaces: impl Iterator<Item = Value<'a>>,
    ) -> Result<FxHashMap<u64, Base>, ReadError> {
        let (mut seen, mut shared) = (FxHashMap::default(), FxHashMap::default());
        for (id, surface) in surfaces.filter_map(|surface| Some((surface.as_reference()?, surface)))
        {
            let count = seen.entry(id).and_modify(|count| *count += 1).or_insert(1);
            if *count == 2
                && let Ok(Some(spline)) = tolerated(
                    surface.entity().and_then(|entity| self.scope.spline_surface(&entity, None)),
                )?
            {
                shared.insert(id, spline.into());
            }
        }
        Ok(shared)
    }

    /// The face, and how far its surface is from the file's.
    fn face(
        &self,
        body: &Body,
        label: Label,
        outline: &Outline<'a>,
        (edges, shared): (&Edges, &FxHashMap<u64, Base>),
    ) -> Reading<(Face, f64)> {
        let (mut uses, mut fault) = (Vec::with_capacity(outline.steps.len()), None);
        for step in &outline.steps {
            let (on, own_fault) =
                edges.added[edges.places[&step.key]].clone().map_err(Fault::Unusable)?;
            uses.push(EdgeUse { reversed: on.reversed != step.reversed, ..on });
            fault = fault.or(own_fault);
        }
        let boundary =
            || uses.iter().flat_map(|on| body.edges[on.edge.index()].samples()).collect();
        let base = match (outline.plane, outline.surface) {
            (Some(plane), _) => {
                Ok(Base { reversed: outline.reversed, ..Surface::Plane(plane).into() })
            }
            (None, Some(surface)) => match surface.as_reference().and_then(|id| shared.get(&id)) {
                Some(base) => Ok(base.clone()),
                None => tolerated(self.scope.surface(surface, &boundary))?,
            },
            (None, None) => Err("it has no surface".to_owned()),
        };
        let Base { surface, reversed, misfit } = base.unwrap_or_else(|reason| {
            fault = Some(reason);
            Base::missing()
        });
        Ok((Face { label, surface, uses, reversed: reversed != outline.reversed, fault }, misfit))
    }
}

/// The use that runs as the edge in the file does, and why that lacks its curve.
type AddedEdge = (EdgeUse, Option<String>);

struct Edges {
    places: FxHashMap<EdgeKey, usize>,
    /// Each edge, or why there is none.
    added: Vec<Result<AddedEdge, String>>,
}

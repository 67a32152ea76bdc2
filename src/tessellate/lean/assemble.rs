//! Puts the faces of a body into one mesh, and the bodies of an assembly into one.

use super::face::FaceMesh;
use super::job::Meshed;
use super::orient::orient;
use super::rounds::{Agreed, CHORES};
use super::target::{OverBudget, Target, key};
use super::untrim::shapes::shapes;
use super::{BodyMesh, FailedFace};
use crate::brep::body::{Body, Facets, Label};
use crate::brep::{Instance, world_transforms};
use crate::{Mesh, Part, Vertex};
use glam::{DAffine3, DVec3, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Rounding makes any point a little off its surface. Below this part of the distance at which
/// points touch, that is not called a gap.
const UNSEEN_GAP: f64 = 1e-4;

fn push_part(mesh: &mut Mesh, label: &Label, [triangles, segments]: [usize; 2]) {
    let [triangle, segment] =
        mesh.parts.last().map_or([0; 2], |last| [last.triangles.end, last.segments.end]);
    mesh.parts.push(Part {
        shape: label.id,
        name: label.name.clone(),
        color: label.color,
        triangles: triangle..triangle + triangles,
        segments: segment..segment + segments,
    });
}

fn copy_face(
    face: &FaceMesh,
    is_turned: bool,
    first: u32,
    vertices: &mut [Vertex],
    triangles: &mut [[u32; 3]],
) {
    vertices.copy_from_slice(&face.vertices);
    for vertex in vertices.iter_mut().filter(|_| is_turned) {
        vertex.normal = (0.0 - Vec3::from(vertex.normal)).into();
    }
    for (out, &[a, b, c]) in triangles.iter_mut().zip(&face.triangles) {
        *out = if is_turned {
            [first + a, first + c, first + b]
        } else {
            [first + a, first + b, first + c]
        };
    }
}

/// The vertices and the indices of all faces, one after another, with room for `spare` more of each.
fn joined(mut faces: Vec<FaceMesh>, is_turned: &[bool], spare: usize) -> (Vec<Vertex>, Vec<u32>) {
    let counts = |faces: &[FaceMesh]| {
        faces
            .iter()
            .fold((0, 0), |sum, face| (sum.0 + face.vertices.len(), sum.1 + face.triangles.len()))
    };
    let (vertex_count, triangle_count) = counts(&faces);
    let (mut vertices, mut indices) =
        (bytemuck::zeroed_vec(vertex_count + spare), vec![0; 3 * triangle_count + spare]);
    vertices.truncate(vertex_count);
    indices.truncate(3 * triangle_count);
    let (mut rest, mut first, mut tasks) =
        ((&mut vertices[..], indices.as_chunks_mut().0), 0, Vec::new());
    for (faces, is_turned) in faces.chunks_mut(CHORES).zip(is_turned.chunks(CHORES)) {
        let (own, triangles) = counts(faces);
        let (vertices, triangles) = (rest.0.split_at_mut(own), rest.1.split_at_mut(triangles));
        tasks.push((faces, is_turned, first, vertices.0, triangles.0));
        (rest, first) = ((vertices.1, triangles.1), first + own as u32);
    }
    tasks.into_par_iter().for_each(|(faces, is_turned, first, vertices, triangles)| {
        let (mut vertex, mut triangle) = (0, 0);
        for (face, &is_turned) in faces.iter_mut().map(std::mem::take).zip(is_turned) {
            let own = &mut vertices[vertex..][..face.vertices.len()];
            copy_face(&face, is_turned, first + vertex as u32, own, &mut triangles[triangle..]);
            (vertex, triangle) = (vertex + face.vertices.len(), triangle + face.triangles.len());
        }
    });
    (vertices, indices)
}

/// Faces that are triangles already, with the edges that they share numbered from `edge_count` on.
fn facet_meshes(all: &[Facets], target: &Target, edge_count: &mut usize) -> Vec<FaceMesh> {
    let mut edges = FxHashMap::default();
    let mut mesh_of = |facets: &Facets| {
        let (mut mesh, mut turns) = (FaceMesh::default(), FxHashMap::default());
        for triangle in &facets.triangles {
            let [a, b, c] = triangle.map(|index| target.position(facets.points[index as usize]));
            if a == b || b == c || c == a {
                continue;
            }
            let flat = (b - a).as_dvec3().cross((c - a).as_dvec3()).normalize_or(DVec3::Z);
            mesh.triangles.push([0, 1, 2].map(|k| mesh.vertices.len() as u32 + k));
            for (k, (from, to)) in [(a, b), (b, c), (c, a)].into_iter().enumerate() {
                let given = facets
                    .normals
                    .get(triangle[k] as usize)
                    .and_then(|normal| normal.try_normalize());
                let normal = given.map_or(flat, |normal| normal * normal.dot(flat).signum());
                mesh.vertices
                    .push(Vertex { position: from.into(), normal: normal.as_vec3().into() });
                let (from, to) = (key(from), key(to));
                *turns.entry([from.min(to), from.max(to)]).or_insert(0) +=
                    if from < to { 1 } else { -1 };
            }
        }
        let mut open: Vec<_> = turns.into_iter().filter(|&(_, turn)| turn != 0).collect();
        open.sort_unstable();
        for (ends, turn) in open {
            let next = crate::brep::body::EdgeId((*edge_count + edges.len()) as u32);
            mesh.sides.push((*edges.entry(ends).or_insert(next), turn > 0));
        }
        mesh
    };
    let meshes = all.iter().map(&mut mesh_of).collect();
    *edge_count += edges.len();
    meshes
}

/// `offset` is where the body's own zero lies.
pub(super) fn body_mesh(
    body: &Body,
    agreed: Agreed,
    target: &Target,
    offset: DVec3,
) -> Result<Meshed, OverBudget> {
    let (Agreed { mut faces, stops }, mut edge_count) = (agreed, body.edges.len());
    let facets = facet_meshes(&body.facets, target, &mut edge_count);
    let segments: usize = body.wires.iter().map(|wire| stops[wire.edge.index()].len() - 1).sum();
    target.spend(segments + facets.iter().map(|face| face.triangles.len()).sum::<usize>())?;
    faces.extend(facets);
    let reversed =
        body.faces.iter().map(|face| face.reversed).chain(body.facets.iter().map(|_| false));
    let orientation = orient(&faces, reversed.collect(), edge_count, body.is_loose);

    let fitted = |_| shapes(body, (&faces, &orientation.is_turned), &stops, target);
    let shapes = target.cubic.map(fitted).unwrap_or_default();

    let mut mesh = Mesh { origin: offset + target.origin, ..Mesh::default() };
    mesh.parts.reserve(faces.len() + body.wires.len());
    let failed =
        |(label, reason): (&Label, &String)| FailedFace { id: label.id, reason: reason.clone() };
    let mut failed_faces: Vec<FailedFace> =
        body.lost_faces.iter().map(|(label, reason)| failed((label, reason))).collect();
    let labels = body
        .faces
        .iter()
        .map(|face| &face.label)
        .chain(body.facets.iter().map(|facets| &facets.label));
    let mut gap = body.gap;
    for (label, face) in labels.zip(&faces) {
        push_part(&mut mesh, label, [face.triangles.len(), 0]);
        failed_faces.extend(face.fault.as_ref().map(|reason| failed((label, reason))));
        gap = gap.max(face.gap);
    }
    (mesh.vertices, mesh.indices) = joined(faces, &orientation.is_turned, 2 * segments);
    mesh.triangle_count = mesh.indices.len() / 3;
    for wire in &body.wires {
        let (stops, first) = (&stops[wire.edge.index()], mesh.vertices.len() as u32);
        mesh.vertices.extend(
            stops.iter().map(|stop| Vertex {
                position: target.position(stop.point).into(),
                normal: [0.0; 3],
            }),
        );
        mesh.indices.extend((first + 1..mesh.vertices.len() as u32).flat_map(|end| [end - 1, end]));
        push_part(&mut mesh, &wire.label, [0, stops.len() - 1]);
    }
    let mesh = BodyMesh {
        mesh: mesh.welded(),
        open_edge_count: orientation.open_edges,
        area: orientation.area,
        volume: orientation.volume,
        gap: if gap > UNSEEN_GAP * target.touch { gap } else { 0.0 },
        failed_faces,
    };
    Ok(Meshed { mesh, shapes })
}

/// Every placed body in the coordinates of the whole, relative to `origin`. A part with no name
/// takes that of the product that holds its body, or else the body's.
pub(super) fn flattened(bodies: &[BodyMesh], instances: &[Instance], origin: DVec3) -> Mesh {
    let placed = || {
        let placed = instances.iter().zip(world_transforms(instances));
        placed.filter_map(|(instance, transform)| {
            Some((instance, &bodies[instance.body?].mesh, transform))
        })
    };
    let mut whole = Mesh { origin, ..Mesh::default() };
    whole.vertices.reserve(placed().map(|(_, mesh, _)| mesh.vertices.len()).sum());
    whole.indices.reserve(placed().map(|(_, mesh, _)| mesh.indices.len()).sum());
    for is_curves in [false, true] {
        for (instance, mesh, transform) in placed() {
            let surface_vertices = mesh.surface_vertex_count();
            let own =
                if is_curves { surface_vertices..mesh.vertices.len() } else { 0..surface_vertices };
            let shift = (whole.vertices.len() as u32).wrapping_sub(own.start as u32);
            let transform = DAffine3::from_translation(-origin)
                * transform
                * DAffine3::from_translation(mesh.origin);
            let normals = transform.matrix3.inverse().transpose();
            whole.vertices.extend(mesh.vertices[own].iter().map(|vertex| {
                Vertex {
                    position: (transform
                        .transform_point3(Vec3::from(vertex.position).as_dvec3())
                        .as_vec3()
                        + 0.0)
                        .into(),
                    normal: (normals * Vec3::from(vertex.normal).as_dvec3())
                        .normalize_or_zero()
                        .as_vec3()
                        .into(),
                }
            }));
            let is_mirrored = transform.matrix3.determinant() < 0.0;
            for part in mesh.parts.iter().filter(|part| part.segments.is_empty() != is_curves) {
                let wound = |&[a, b, c]: &[u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
                let triangles = mesh.triangles()[part.triangles.clone()].iter().flat_map(wound);
                let segments =
                    mesh.segments()[part.segments.clone()].as_flattened().iter().copied();
                whole
                    .indices
                    .extend(triangles.chain(segments).map(|index| index.wrapping_add(shift)));
                whole.triangle_count += part.triangles.len();
                let name = part.name.as_deref().or(instance.product_name(instances));
                let label = Label {
                    id: part.shape,
                    name: name.map(str::to_owned),
                    color: instance.color.or(part.color),
                };
                push_part(&mut whole, &label, [part.triangles.len(), part.segments.len()]);
            }
        }
    }
    whole
}

//! Binary glTF 2.0. The mesh's vertices go out as they are, and its origin is each node's
//! translation.

use super::stream::put;
use super::{Group, Stream, check_size, groups};
use crate::formats::{Warning, WriteError};
use crate::{Mesh, Vertex};
use glam::Vec3;
use serde_json::{Value, json};

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
const LINES: u32 = 1;
const TRIANGLES: u32 = 4;
const STRIDE: usize = size_of::<Vertex>();

/// Welded groups share vertices, so an importer may load most of the mesh again for each node.
/// Surfaces with more names than this become one node.
const MOST_SURFACE_NODES: usize = 64;
/// Each node takes far more memory, here and in an importer, than a curve's few vertices.
const MOST_CURVE_NODES: usize = 10_000;

/// What one node draws.
struct Primitive<'a> {
    name: &'a str,
    mode: u32,
    indices: &'a [u32],
    /// The least index, from which the written indices count.
    first: u32,
    vertices: &'a [Vertex],
}

pub fn write(mesh: &Mesh, stream: &mut Stream) -> Result<Vec<Warning>, WriteError> {
    let mut warnings = Vec::new();
    let surfaces = at_most(MOST_SURFACE_NODES, groups(mesh, |part| &part.triangles), &mut warnings);
    let curves = at_most(MOST_CURVE_NODES, groups(mesh, |part| &part.segments), &mut warnings);
    let surfaces = surfaces.into_iter().map(|Group { name, range }| {
        Primitive::new(
            mesh,
            name.unwrap_or("surfaces"),
            TRIANGLES,
            mesh.triangles()[range].as_flattened(),
        )
    });
    let curves = curves.into_iter().map(|Group { name, range }| {
        Primitive::new(mesh, name.unwrap_or("curves"), LINES, mesh.segments()[range].as_flattened())
    });
    let primitives: Vec<Primitive> = surfaces.chain(curves).collect();

    let index_count: usize = primitives.iter().map(|primitive| primitive.indices.len()).sum();
    let sizes = [size_of_val(mesh.vertices()), 4 * index_count];
    let header = header(&document(mesh, &primitives, sizes), sizes[0] + sizes[1])?;
    stream.start(&header, mesh.vertices().len() + index_count)?;
    stream.items(mesh.vertices(), |buffer, vertex| {
        put(buffer, vertex.position, f32::to_le_bytes)?;
        put(buffer, vertex.normal, f32::to_le_bytes)
    })?;
    for Primitive { indices, first, .. } in primitives {
        stream.items(indices, |buffer, index| put(buffer, [index - first], u32::to_le_bytes))?;
    }
    Ok(warnings)
}

/// The groups, or if there are too many, one group with no name.
fn at_most<'a>(most: usize, groups: Vec<Group<'a>>, warnings: &mut Vec<Warning>) -> Vec<Group<'a>> {
    if groups.len() <= most {
        return groups;
    }
    let count = groups.iter().filter(|group| group.name.is_some()).count();
    warnings.push(Warning::Skipped { what: "names, as there are too many for a node each", count });
    vec![Group { name: None, range: 0..groups[groups.len() - 1].range.end }]
}

impl<'a> Primitive<'a> {
    fn new(mesh: &'a Mesh, name: &'a str, mode: u32, indices: &'a [u32]) -> Self {
        let (first, last) = indices.iter().fold((u32::MAX, 0), |(a, b), &i| (a.min(i), b.max(i)));
        Self {
            name,
            mode,
            indices,
            first,
            vertices: &mesh.vertices()[first as usize..=last as usize],
        }
    }

    /// Adds the primitive's accessors, and returns its mesh. Its indices start at byte
    /// `index_offset`.
    fn describe(&self, accessors: &mut Vec<Value>, index_offset: usize) -> Value {
        let mut add = |accessor| {
            accessors.push(accessor);
            accessors.len() - 1
        };
        let vectors = |offset: usize| {
            json!({"bufferView": 0, "byteOffset": self.first as usize * STRIDE + offset,
                   "componentType": FLOAT, "type": "VEC3", "count": self.vertices.len()})
        };
        let points = self.vertices.iter().map(|vertex| Vec3::from(vertex.position));
        let (min, max) =
            points.fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(a, b), p| (a.min(p), b.max(p)));
        let mut positions = vectors(0);
        positions["min"] = json!(min.as_dvec3().to_array());
        positions["max"] = json!(max.as_dvec3().to_array());
        let mut attributes = json!({"POSITION": add(positions)});
        if self.mode == TRIANGLES {
            attributes["NORMAL"] = add(vectors(std::mem::offset_of!(Vertex, normal))).into();
        }
        let indices = add(json!({"bufferView": 1, "byteOffset": index_offset,
                                 "componentType": UNSIGNED_INT, "type": "SCALAR",
                                 "count": self.indices.len()}));
        let primitive =
            json!({"attributes": attributes, "indices": indices, "mode": self.mode, "material": 0});
        json!({"name": self.name, "primitives": [primitive]})
    }
}

fn document(
    mesh: &Mesh,
    primitives: &[Primitive],
    [vertex_bytes, index_bytes]: [usize; 2],
) -> Value {
    let (mut accessors, mut meshes, mut nodes, mut index_offset) =
        (Vec::new(), Vec::new(), Vec::new(), 0);
    for primitive in primitives {
        nodes.push(json!({"name": primitive.name, "mesh": meshes.len(),
                          "translation": mesh.origin().to_array()}));
        meshes.push(primitive.describe(&mut accessors, index_offset));
        index_offset += size_of_val(primitive.indices);
    }
    json!({
        "asset": {"version": "2.0", "generator": "casteljau"},
        "scene": 0,
        "scenes": [{"nodes": (0..nodes.len()).collect::<Vec<_>>()}],
        "nodes": nodes,
        "meshes": meshes,
        // The default material is a metal seen from one side, which hides half of an open surface.
        "materials": [{"doubleSided": true,
                       "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.5}}],
        "accessors": accessors,
        "bufferViews": [
            {"buffer": 0, "byteLength": vertex_bytes, "byteStride": STRIDE, "target": ARRAY_BUFFER},
            {"buffer": 0, "byteOffset": vertex_bytes, "byteLength": index_bytes,
             "target": ELEMENT_ARRAY_BUFFER},
        ],
        "buffers": [{"byteLength": vertex_bytes + index_bytes}],
    })
}

/// Everything before the binary data: the file's header, the JSON chunk and the binary chunk's
/// header.
fn header(document: &Value, binary_bytes: usize) -> Result<Vec<u8>, WriteError> {
    let mut json = document.to_string().into_bytes();
    json.resize(json.len().next_multiple_of(4), b' ');
    let total = (12 + 8 + json.len() + 8) as u64 + binary_bytes as u64;
    check_size("GLB", "bytes", total, u32::MAX.into())?;
    let [version, total, json_bytes, binary_bytes] =
        [2, total as u32, json.len() as u32, binary_bytes as u32].map(u32::to_le_bytes);
    Ok([b"glTF", &version[..], &total, &json_bytes, b"JSON", &json, &binary_bytes, b"BIN\0"]
        .concat())
}

//! Binary glTF 2.0. The mesh's vertices go out as they are, and its origin is each node's
//! translation.

use super::stream::put;
use super::{Group, Stream, check_size, groups};
use crate::formats::{Warning, WriteError};
use crate::{Mesh, Vertex};
use glam::Vec3;
use serde_json::{Value, json};
use std::borrow::Cow;
use std::f64::consts::FRAC_1_SQRT_2;

const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
pub const LINES: u32 = 1;
pub const TRIANGLES: u32 = 4;
const STRIDE: usize = size_of::<Vertex>();

/// Welded groups share vertices, so an importer may load most of the mesh again for each node.
/// Surfaces with more names than this become one node.
const MOST_SURFACE_NODES: usize = 64;
/// Each node takes far more memory, here and in an importer, than a curve's few vertices.
const MOST_CURVE_NODES: usize = 10_000;

/// A quarter turn about x, as a quaternion: it takes z to y.
pub const UPRIGHT: [f64; 4] = [-FRAC_1_SQRT_2, 0.0, 0.0, FRAC_1_SQRT_2];

/// The binary data of a file, and the accessors that describe it.
#[derive(Default)]
pub struct Buffer<'a> {
    vertices: Vec<&'a [Vertex]>,
    /// Each run of indices, with the least of them, from which the written ones count.
    indices: Vec<(Cow<'a, [u32]>, u32)>,
    /// Of all vertices, of those before the latest mesh's, and of all indices.
    counts: [usize; 3],
    accessors: Vec<Value>,
}

pub fn write(mesh: &Mesh, is_z_up: bool, stream: &mut Stream) -> Result<Vec<Warning>, WriteError> {
    let mut warnings = Vec::new();
    let surfaces = at_most(MOST_SURFACE_NODES, groups(mesh, |part| &part.triangles), &mut warnings);
    let curves = at_most(MOST_CURVE_NODES, groups(mesh, |part| &part.segments), &mut warnings);
    let surfaces = surfaces.into_iter().map(|Group { name, range }| {
        (name.unwrap_or("surfaces"), TRIANGLES, mesh.triangles()[range].as_flattened())
    });
    let curves = curves.into_iter().map(|Group { name, range }| {
        (name.unwrap_or("curves"), LINES, mesh.segments()[range].as_flattened())
    });
    let (mut buffer, mut nodes, mut meshes) = (Buffer::default(), Vec::new(), Vec::new());
    buffer.add_vertices(mesh.vertices());
    for (name, mode, indices) in surfaces.chain(curves) {
        nodes.push(
            json!({"name": name, "mesh": meshes.len(), "translation": mesh.origin().to_array()}),
        );
        meshes.push(json!({"name": name, "primitives": [buffer.primitive(mode, indices.into())]}));
    }
    let mut roots: Vec<usize> = (0..nodes.len()).collect();
    if is_z_up {
        nodes.push(json!({"rotation": UPRIGHT, "children": roots}));
        roots = vec![nodes.len() - 1];
    }
    buffer.write(Scene { roots, nodes, meshes, materials: vec![plain_material()] }, stream)?;
    Ok(warnings)
}

/// The default material is a metal seen from one side, which hides half of an open surface.
pub fn plain_material() -> Value {
    json!({"doubleSided": true, "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.5}})
}

pub struct Scene {
    pub roots: Vec<usize>,
    pub nodes: Vec<Value>,
    pub meshes: Vec<Value>,
    pub materials: Vec<Value>,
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

impl<'a> Buffer<'a> {
    /// The primitives that follow draw from these.
    pub fn add_vertices(&mut self, vertices: &'a [Vertex]) {
        self.vertices.push(vertices);
        self.counts = [self.counts[0] + vertices.len(), self.counts[0], self.counts[2]];
    }

    /// A primitive of the first material. There must be some indices.
    pub fn primitive(&mut self, mode: u32, indices: Cow<'a, [u32]>) -> Value {
        let (first, last) = indices.iter().fold((u32::MAX, 0), |(a, b), &i| (a.min(i), b.max(i)));
        let vertices = &self.vertices[self.vertices.len() - 1][first as usize..=last as usize];
        let [_, before, index_count] = self.counts;
        let mut add = |accessor| {
            self.accessors.push(accessor);
            self.accessors.len() - 1
        };
        let vectors = |offset: usize| {
            json!({"bufferView": 0, "byteOffset": (before + first as usize) * STRIDE + offset,
                   "componentType": FLOAT, "type": "VEC3", "count": vertices.len()})
        };
        let points = vertices.iter().map(|vertex| Vec3::from(vertex.position));
        let (min, max) =
            points.fold((Vec3::INFINITY, Vec3::NEG_INFINITY), |(a, b), p| (a.min(p), b.max(p)));
        let mut positions = vectors(0);
        positions["min"] = json!(min.as_dvec3().to_array());
        positions["max"] = json!(max.as_dvec3().to_array());
        let mut attributes = json!({"POSITION": add(positions)});
        if mode == TRIANGLES {
            attributes["NORMAL"] = add(vectors(std::mem::offset_of!(Vertex, normal))).into();
        }
        let accessor = add(json!({"bufferView": 1, "byteOffset": 4 * index_count,
                                  "componentType": UNSIGNED_INT, "type": "SCALAR",
                                  "count": indices.len()}));
        self.counts[2] += indices.len();
        self.indices.push((indices, first));
        json!({"attributes": attributes, "indices": accessor, "mode": mode, "material": 0})
    }

    pub fn write(self, scene: Scene, stream: &mut Stream) -> Result<(), WriteError> {
        let [vertex_count, _, index_count] = self.counts;
        let (vertex_bytes, index_bytes) = (STRIDE * vertex_count, 4 * index_count);
        let mut document = json!({
            "asset": {"version": "2.0", "generator": "casteljau"},
            "scene": 0,
            "scenes": [{"nodes": scene.roots}],
        });
        // Moved in, as `json!` would copy them.
        let lists = [
            ("nodes", scene.nodes),
            ("meshes", scene.meshes),
            ("materials", scene.materials),
            ("accessors", self.accessors),
        ];
        lists.into_iter().for_each(|(name, list)| document[name] = list.into());
        document["bufferViews"] = json!([
            {"buffer": 0, "byteLength": vertex_bytes, "byteStride": STRIDE, "target": ARRAY_BUFFER},
            {"buffer": 0, "byteOffset": vertex_bytes, "byteLength": index_bytes,
             "target": ELEMENT_ARRAY_BUFFER},
        ]);
        document["buffers"] = json!([{"byteLength": vertex_bytes + index_bytes}]);
        stream
            .start(&header(&document, vertex_bytes + index_bytes)?, vertex_count + index_count)?;
        for vertices in self.vertices {
            stream.items(vertices, |buffer, vertex| {
                put(buffer, vertex.position, f32::to_le_bytes)?;
                put(buffer, vertex.normal, f32::to_le_bytes)
            })?;
        }
        for (indices, first) in self.indices {
            stream
                .items(&indices, |buffer, index| put(buffer, [index - first], u32::to_le_bytes))?;
        }
        Ok(())
    }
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

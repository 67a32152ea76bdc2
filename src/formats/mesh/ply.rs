//! Binary PLY. Positions are `float` where that is exact, and `double` for a mesh with an origin.

use super::placement::{Placement, Precision};
use super::stream::put;
use super::{Stream, check_size};
use crate::formats::{Warning, WriteError};
use crate::{Mesh, Vertex};
use rustc_hash::FxHashMap;
use std::io::Write;

/// For the faces that have none, beside some that have.
const PLAIN: [u8; 4] = [204, 204, 204, 255];

/// A mesh's vertices by number with a colour each, those between two colours once for each, and
/// its indices into them.
struct Painted {
    vertices: Vec<(u32, [u8; 4])>,
    indices: Vec<u32>,
}

impl Painted {
    fn new(mesh: &Mesh) -> Option<Self> {
        mesh.parts().iter().find(|part| part.color.is_some())?;
        let count = mesh.vertices().len();
        let mut painted = Self {
            vertices: (0..count as u32).map(|index| (index, PLAIN)).collect(),
            indices: mesh.indices().to_vec(),
        };
        let (mut is_painted, mut copies) = (vec![false; count], FxHashMap::default());
        for part in mesh.parts() {
            let color =
                part.color.map_or(PLAIN, |color| color.map(|part| (255.0 * part).round() as u8));
            let first_end = 3 * mesh.triangles().len();
            let places = (3 * part.triangles.start..3 * part.triangles.end)
                .chain(first_end + 2 * part.segments.start..first_end + 2 * part.segments.end);
            for place in places {
                let index = painted.indices[place];
                if !std::mem::replace(&mut is_painted[index as usize], true) {
                    painted.vertices[index as usize].1 = color;
                } else if painted.vertices[index as usize].1 != color {
                    painted.indices[place] = *copies.entry((index, color)).or_insert_with(|| {
                        painted.vertices.push((index, color));
                        painted.vertices.len() as u32 - 1
                    });
                }
            }
        }
        Some(painted)
    }
}

pub fn write(mesh: &Mesh, stream: &mut Stream) -> Result<Vec<Warning>, WriteError> {
    let painted = Painted::new(mesh);
    let count = painted.as_ref().map_or(mesh.vertices().len(), |painted| painted.vertices.len());
    let indices = painted.as_ref().map_or(mesh.indices(), |painted| &painted.indices);
    let (corners, ends) = indices.split_at(3 * mesh.triangles().len());
    let (triangles, segments) = (corners.as_chunks::<3>().0, ends.as_chunks::<2>().0);
    // Indices are declared `int`, the one type that every reader takes.
    check_size("PLY", "vertices", count as u64, i32::MAX as u64)?;
    let placement = Placement::new(mesh, Precision::Double);
    let header = header(
        mesh,
        count,
        if placement.is_local() { "float" } else { "double" },
        painted.is_some(),
    );
    stream.start(header.as_bytes(), count + triangles.len() + segments.len())?;
    let put_vertex = |buffer: &mut Vec<u8>, vertex: &Vertex| {
        if placement.is_local() {
            put(buffer, vertex.position, f32::to_le_bytes)?;
        } else {
            put(buffer, placement.position(vertex).to_array(), f64::to_le_bytes)?;
        }
        put(buffer, vertex.normal, f32::to_le_bytes)
    };
    match &painted {
        None if placement.is_local() && cfg!(target_endian = "little") => {
            stream.verbatim(mesh.vertices())?
        }
        None => stream.items(mesh.vertices(), put_vertex)?,
        Some(painted) => stream.items(&painted.vertices, |buffer, &(index, color)| {
            put_vertex(buffer, &mesh.vertices()[index as usize])?;
            put(buffer, color, u8::to_le_bytes)
        })?,
    }
    stream.items(triangles, |buffer, &triangle| {
        let mut record = [3; 13];
        record[1..].copy_from_slice(triangle.map(u32::to_le_bytes).as_flattened());
        buffer.write_all(&record)
    })?;
    stream.items(segments, |buffer, &segment| put(buffer, segment, u32::to_le_bytes))?;
    Ok(placement.warning.into_iter().collect())
}

fn header(mesh: &Mesh, vertices: usize, coordinate: &str, has_colors: bool) -> String {
    let mut header = format!(
        "ply\nformat binary_little_endian 1.0\ncomment casteljau\nelement vertex {vertices}\n\
         property {coordinate} x\nproperty {coordinate} y\nproperty {coordinate} z\n\
         property float nx\nproperty float ny\nproperty float nz\n",
    );
    if has_colors {
        header +=
            "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n";
    }
    if let count @ 1.. = mesh.triangles().len() {
        header += &format!("element face {count}\nproperty list uchar int vertex_indices\n");
    }
    if let count @ 1.. = mesh.segments().len() {
        header += &format!("element edge {count}\nproperty int vertex1\nproperty int vertex2\n");
    }
    header + "end_header\n"
}

//! Binary PLY. Positions are `float` where that is exact, and `double` for a mesh with an origin.

use super::placement::{Placement, Precision};
use super::stream::put;
use super::{Stream, check_size};
use crate::Mesh;
use crate::formats::{Warning, WriteError};

pub fn write(mesh: &Mesh, stream: &mut Stream) -> Result<Vec<Warning>, WriteError> {
    let (vertices, triangles, segments) = (mesh.vertices(), mesh.triangles(), mesh.segments());
    // Indices are declared `int`, the one type that every reader takes.
    check_size("PLY", "vertices", vertices.len() as u64, i32::MAX as u64)?;
    let placement = Placement::new(mesh, Precision::Double);
    let header = header(mesh, if placement.is_local() { "float" } else { "double" });
    stream.start(header.as_bytes(), vertices.len() + triangles.len() + segments.len())?;
    stream.items(vertices, |buffer, vertex| {
        if placement.is_local() {
            put(buffer, vertex.position, f32::to_le_bytes)?;
        } else {
            put(buffer, placement.position(vertex).to_array(), f64::to_le_bytes)?;
        }
        put(buffer, vertex.normal, f32::to_le_bytes)
    })?;
    stream.items(triangles, |buffer, &triangle| {
        buffer.push(3);
        put(buffer, triangle, u32::to_le_bytes)
    })?;
    stream.items(segments, |buffer, &segment| put(buffer, segment, u32::to_le_bytes))?;
    Ok(placement.warning.into_iter().collect())
}

fn header(mesh: &Mesh, coordinate: &str) -> String {
    let mut header = format!(
        "ply\nformat binary_little_endian 1.0\ncomment casteljau\nelement vertex {}\n\
         property {coordinate} x\nproperty {coordinate} y\nproperty {coordinate} z\n\
         property float nx\nproperty float ny\nproperty float nz\n",
        mesh.vertices().len()
    );
    if let count @ 1.. = mesh.triangles().len() {
        header += &format!("element face {count}\nproperty list uchar int vertex_indices\n");
    }
    if let count @ 1.. = mesh.segments().len() {
        header += &format!("element edge {count}\nproperty int vertex1\nproperty int vertex2\n");
    }
    header + "end_header\n"
}

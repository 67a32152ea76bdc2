//! Wavefront OBJ. A surface vertex's normal has the same index as its position.

use super::placement::{Placement, Precision};
use super::{Group, Stream, groups};
use crate::Mesh;
use crate::formats::text::{Text, obj_name};
use crate::formats::{Warning, WriteError};
use std::io::{self, Write};

pub fn write(mesh: &Mesh, stream: &mut Stream) -> Result<Vec<Warning>, WriteError> {
    let placement = Placement::new(mesh, Precision::Double);
    let (vertices, triangles, segments) = (mesh.vertices(), mesh.triangles(), mesh.segments());
    let with_normals = &vertices[..mesh.surface_vertex_count()];
    let items = vertices.len() + with_normals.len() + triangles.len() + segments.len();
    stream.start(b"# casteljau\n", items)?;
    stream.items(vertices, |line, vertex| {
        if placement.is_local() {
            return vector(line, b"v", vertex.position);
        }
        line.write_all(b"v ")?;
        line.numbers(&placement.position(vertex).to_array(), " ")?;
        line.write_all(b"\n")
    })?;
    stream.items(with_normals, |line, vertex| vector(line, b"vn", vertex.normal))?;
    let mut current = None;
    for group in groups(mesh, |part| &part.triangles) {
        start_group(stream, &group, &mut current)?;
        stream.items(&triangles[group.range], face)?;
    }
    for group in groups(mesh, |part| &part.segments) {
        start_group(stream, &group, &mut current)?;
        stream.items(&segments[group.range], |line, [a, b]| {
            writeln!(line, "l {} {}", u64::from(*a) + 1, u64::from(*b) + 1)
        })?;
    }
    Ok(placement.warning.into_iter().collect())
}

fn start_group<'a>(
    stream: &mut Stream,
    group: &Group<'a>,
    current: &mut Option<&'a str>,
) -> io::Result<()> {
    if std::mem::replace(current, group.name) == group.name {
        return Ok(());
    }
    stream.bytes(format!("g {}\n", obj_name(group.name)).as_bytes())
}

fn vector(line: &mut Vec<u8>, keyword: &[u8], vector: [f32; 3]) -> io::Result<()> {
    line.extend_from_slice(keyword);
    for number in vector {
        line.push(b' ');
        line.short_number(number)?;
    }
    line.write_all(b"\n")
}

fn face(line: &mut Vec<u8>, triangle: &[u32; 3]) -> io::Result<()> {
    line.push(b'f');
    for &index in triangle {
        line.push(b' ');
        let start = line.len();
        line.integer(u64::from(index) + 1)?;
        let digits = start..line.len();
        line.extend_from_slice(b"//");
        line.extend_from_within(digits);
    }
    line.write_all(b"\n")
}

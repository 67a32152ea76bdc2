//! Wavefront OBJ. A surface vertex's normal has the same index as its position.

use super::digits::{self, ROOM};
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
    if placement.is_local() {
        stream.items(
            vertices,
            #[inline(always)]
            |line, vertex| vector(line, b"v", vertex.position),
        )?;
    } else {
        stream.items(vertices, |line, vertex| {
            line.write_all(b"v ")?;
            line.numbers(&placement.position(vertex).to_array(), " ")?;
            line.write_all(b"\n")
        })?;
    }
    stream.items(
        with_normals,
        #[inline(always)]
        |line, vertex| vector(line, b"vn", vertex.normal),
    )?;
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

#[inline(always)]
fn vector(text: &mut Vec<u8>, keyword: &[u8], vector: [f32; 3]) -> io::Result<()> {
    text.extend_from_slice(keyword);
    let (start, mut end) = (text.len(), 0);
    text.extend_from_slice(&[b' '; 3 * ROOM]);
    let line = &mut text[start..][..3 * ROOM];
    for number in vector {
        line[end] = b' ';
        end += 1 + digits::float(number, &mut line[end + 1..].as_chunks_mut().0[0]);
    }
    line[end] = b'\n';
    text.truncate(start + end + 1);
    Ok(())
}

#[inline(always)]
fn face(text: &mut Vec<u8>, &[a, b, c]: &[u32; 3]) -> io::Result<()> {
    let [a, b, c] = [a + 1, b + 1, c + 1];
    if a.max(b).max(c) >= 100_000_000 {
        return writeln!(text, "f {a}//{a} {b}//{b} {c}//{c}");
    }
    let (start, mut end) = (text.len(), 1);
    text.extend_from_slice(&[b'f'; 2 * ROOM]);
    let line = &mut text[start..][..2 * ROOM];
    for number in [a, b, c] {
        let (digits, length) = digits::short_whole(number);
        line[end] = b' ';
        line[end + 1..][..8].copy_from_slice(&digits);
        line[end + 1 + length..][..2].copy_from_slice(b"//");
        line[end + 3 + length..][..8].copy_from_slice(&digits);
        end += 3 + 2 * length;
    }
    line[end] = b'\n';
    text.truncate(start + end + 1);
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_face_has_indices_of_any_length() {
        for index in (0..10)
            .flat_map(|power| [10_u32.pow(power) - 1, 10_u32.pow(power), 4 * 10_u32.pow(power) + 9])
        {
            for other in [99_999_999, u32::MAX] {
                let (mut line, a) = (b"before\n".to_vec(), index + 1);
                super::face(&mut line, &[index, other - 1, 8]).unwrap();
                assert_eq!(
                    String::from_utf8(line).unwrap(),
                    format!("before\nf {a}//{a} {other}//{other} 9//9\n")
                );
            }
        }
    }
}

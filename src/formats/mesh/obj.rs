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
    // Each number is copied with room to spare, as a copy of a fixed length takes one instruction.
    let (mut text, mut end) = ([b'f'; 96], 1);
    for &index in triangle {
        let (digits, length) = decimal(index + 1);
        text[end] = b' ';
        text[end + 1..][..16].copy_from_slice(&digits);
        text[end + 1 + length..][..2].copy_from_slice(b"//");
        text[end + 3 + length..][..16].copy_from_slice(&digits);
        end += 3 + 2 * length;
    }
    text[end] = b'\n';
    let length = line.len() + end + 1;
    line.extend_from_slice(&text);
    line.truncate(length);
    Ok(())
}

/// The digits of a positive number, and how many there are.
#[inline(always)]
fn decimal(number: u32) -> ([u8; 16], usize) {
    static QUADS: [[u8; 4]; 10_000] = {
        let (mut quads, mut k) = ([[0; 4]; 10_000], 0);
        while k < 10_000 {
            quads[k] =
                [(k / 1000) as u8, (k / 100 % 10) as u8, (k / 10 % 10) as u8, (k % 10) as u8];
            k += 1;
        }
        quads
    };
    let quad = |part: u32| u128::from(u32::from_le_bytes(QUADS[part as usize % 10_000]));
    let digits = quad(number / 100_000_000) | quad(number / 10_000) << 32 | quad(number) << 64;
    let zeros = digits.trailing_zeros() as usize / 8;
    ((digits >> (8 * zeros) | u128::from_le_bytes([b'0'; 16])).to_le_bytes(), 12 - zeros)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_face_has_indices_of_any_length() {
        for index in (0..10)
            .flat_map(|power| [10_u32.pow(power) - 1, 10_u32.pow(power), 4 * 10_u32.pow(power) + 9])
        {
            let (mut line, a) = (b"before\n".to_vec(), index + 1);
            super::face(&mut line, &[index, u32::MAX - 1, 8]).unwrap();
            assert_eq!(
                String::from_utf8(line).unwrap(),
                format!("before\nf {a}//{a} {0}//{0} 9//9\n", u32::MAX)
            );
        }
    }
}

//! Binary STL: triangles in absolute `f32` coordinates, each with its own normal.

use super::placement::{Placement, Precision};
use super::stream::put;
use super::{Stream, check_size};
use crate::Mesh;
use crate::formats::{Warning, WriteError};

pub fn write(mesh: &Mesh, stream: &mut Stream) -> Result<Vec<Warning>, WriteError> {
    let triangles = mesh.triangles();
    if triangles.is_empty() {
        let needed = "triangle, and curves make none; OBJ, PLY and GLB hold lines";
        return Err(WriteError::Empty { format: "STL", needed });
    }
    check_size("STL", "triangles", triangles.len() as u64, u32::MAX.into())?;
    let placement = Placement::new(mesh, Precision::Single);
    let mut header = format!("{:80}", "casteljau").into_bytes();
    header.extend((triangles.len() as u32).to_le_bytes());
    stream.start(&header, triangles.len())?;
    stream.items(triangles, |buffer, triangle| {
        let [a, b, c] = triangle.map(|index| placement.position(&mesh.vertices()[index as usize]));
        for vector in [(b - a).cross(c - a).normalize_or_zero(), a, b, c] {
            put(buffer, vector.as_vec3().to_array(), f32::to_le_bytes)?;
        }
        put(buffer, [0], u16::to_le_bytes)
    })?;
    let count = mesh.parts().iter().filter(|part| !part.segments.is_empty()).count();
    let curves =
        (count > 0).then_some(Warning::Skipped { what: "curves, as STL has no lines", count });
    Ok(placement.warning.into_iter().chain(curves).collect())
}

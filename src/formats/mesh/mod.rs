//! A module for each mesh format, and what they share.

mod glb;
mod obj;
mod placement;
mod ply;
mod stl;
mod stream;

use super::{MeshFormat, Warning, WriteError};
use crate::{Mesh, Part};
use std::io::Write;
use std::ops::Range;
use stream::Stream;

pub fn write(
    mesh: &Mesh,
    format: MeshFormat,
    out: &mut dyn Write,
    progress: &mut dyn FnMut(f64),
) -> Result<Vec<Warning>, WriteError> {
    if mesh.triangles().is_empty() && mesh.segments().is_empty() {
        return Err(WriteError::Empty { format: "a mesh file", needed: "triangle or segment" });
    }
    let mut stream = Stream::new(out, progress);
    let warnings = match format {
        MeshFormat::Obj => obj::write(mesh, &mut stream),
        MeshFormat::Ply => ply::write(mesh, &mut stream),
        MeshFormat::Stl => stl::write(mesh, &mut stream),
        MeshFormat::Glb => glb::write(mesh, &mut stream),
    }?;
    stream.finish()?;
    Ok(warnings)
}

/// The triangles or the segments of neighbouring parts that have one name.
struct Group<'a> {
    name: Option<&'a str>,
    range: Range<usize>,
}

fn groups(mesh: &Mesh, range_of: fn(&Part) -> &Range<usize>) -> Vec<Group<'_>> {
    let mut groups: Vec<Group> = Vec::new();
    for part in mesh.parts().iter().filter(|part| !range_of(part).is_empty()) {
        let (name, range) = (part.name.as_deref(), range_of(part).clone());
        match groups.last_mut() {
            Some(last) if last.name == name => last.range.end = range.end,
            _ => groups.push(Group { name, range }),
        }
    }
    groups
}

/// How many vertices belong to surfaces. They come first, and only they have normals.
fn surface_vertex_count(mesh: &Mesh) -> usize {
    mesh.triangles().as_flattened().iter().max().map_or(0, |&last| last as usize + 1)
}

fn check_size(
    format: &'static str,
    what: &'static str,
    found: u64,
    limit: u64,
) -> Result<(), WriteError> {
    if found > limit { Err(WriteError::TooLarge { format, what, found, limit }) } else { Ok(()) }
}

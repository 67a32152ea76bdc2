//! A module for each mesh format, and what they share.

mod digits;
mod glb;
mod glb_tree;
mod obj;
mod placement;
mod ply;
mod stl;
mod stream;

use super::{MeshFormat, Warning, WriteError};
use crate::{LeanMesh, Mesh, Part};
use std::io::Write;
use std::ops::Range;
use stream::Stream;

const NOTHING: WriteError =
    WriteError::Empty { format: "a mesh file", needed: "triangle or segment" };

pub fn write(
    mesh: &Mesh,
    format: MeshFormat,
    is_z_up: bool,
    out: &mut dyn Write,
    progress: &mut dyn FnMut(f64),
) -> Result<Vec<Warning>, WriteError> {
    if mesh.indices().is_empty() {
        return Err(NOTHING);
    }
    let mut stream = Stream::new(out, progress);
    let warnings = match format {
        MeshFormat::Obj => obj::write(mesh, &mut stream),
        MeshFormat::Ply => ply::write(mesh, &mut stream),
        MeshFormat::Stl => stl::write(mesh, &mut stream),
        MeshFormat::Glb => glb::write(mesh, is_z_up, &mut stream),
    }?;
    stream.finish()?;
    Ok(warnings)
}

pub fn write_assembly(
    lean: &LeanMesh,
    is_z_up: bool,
    out: &mut dyn Write,
    progress: &mut dyn FnMut(f64),
) -> Result<Vec<Warning>, WriteError> {
    if lean.bodies().iter().all(|body| body.mesh.indices().is_empty()) {
        return Err(NOTHING);
    }
    let mut stream = Stream::new(out, progress);
    glb_tree::write(lean, is_z_up, &mut stream)?;
    stream.finish()?;
    Ok(Vec::new())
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

fn check_size(
    format: &'static str,
    what: &'static str,
    found: u64,
    limit: u64,
) -> Result<(), WriteError> {
    if found > limit { Err(WriteError::TooLarge { format, what, found, limit }) } else { Ok(()) }
}

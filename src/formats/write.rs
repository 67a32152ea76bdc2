use super::model::{bpt, json, obj, svg};
use super::{Warning, WriteError, limits, mesh};
use crate::{Mesh, Model};
use serde_json::ser::{CompactFormatter, Formatter};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::str::FromStr;

/// A format that a model can be written in. It parses from its extension, in any case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// The model file, which holds every model exactly.
    Json,
    /// Polynomial tensor patches, without names.
    Bpt,
    /// Wavefront OBJ free-form curves and surfaces.
    Obj,
    /// Planar curves: polynomial ones up to degree 3, and elliptic arcs.
    Svg,
}

/// A format that a mesh can be written in. It parses from its extension, in any case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Wavefront OBJ, with normals, faces and lines.
    Obj,
    /// Binary PLY, with normals, faces and edges.
    Ply,
    /// Binary STL, which has only triangles.
    Stl,
    /// Binary glTF 2.0, with normals, triangles and lines.
    Glb,
}

impl ModelFormat {
    const NAMES: [(&str, Self); 4] =
        [("json", Self::Json), ("bpt", Self::Bpt), ("obj", Self::Obj), ("svg", Self::Svg)];

    /// The format that a file's extension stands for.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, WriteError> {
        by_extension(&Self::NAMES, path.as_ref())
    }
}

impl MeshFormat {
    const NAMES: [(&str, Self); 4] =
        [("obj", Self::Obj), ("ply", Self::Ply), ("stl", Self::Stl), ("glb", Self::Glb)];

    /// The format that a file's extension stands for.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, WriteError> {
        by_extension(&Self::NAMES, path.as_ref())
    }
}

impl FromStr for ModelFormat {
    type Err = WriteError;

    fn from_str(name: &str) -> Result<Self, WriteError> {
        by_name(&Self::NAMES, name, name)
    }
}

impl FromStr for MeshFormat {
    type Err = WriteError;

    fn from_str(name: &str) -> Result<Self, WriteError> {
        by_name(&Self::NAMES, name, name)
    }
}

fn by_extension<F: Copy>(names: &[(&str, F)], path: &Path) -> Result<F, WriteError> {
    by_name(names, &path.extension().unwrap_or_default().to_string_lossy(), &path.to_string_lossy())
}

fn by_name<F: Copy>(names: &[(&str, F)], name: &str, found: &str) -> Result<F, WriteError> {
    let known = names.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    known.map(|&(_, format)| format).ok_or_else(|| {
        let extensions: Vec<String> = names.iter().map(|(name, _)| format!(".{name}")).collect();
        WriteError::UnknownFormat {
            found: found.into(),
            expected: format!("one of {}", extensions.join(", ")),
        }
    })
}

/// Writes a model, or fails before writing if the format cannot hold one of its shapes exactly.
/// `out` need not be buffered.
pub fn write_model(
    model: &Model,
    format: ModelFormat,
    out: impl Write,
) -> Result<Vec<Warning>, WriteError> {
    // A file that could not be opened again would lose the model.
    for (index, shape) in model.shapes().iter().enumerate() {
        let inexact = |reason| WriteError::Inexact { format: "a model file", shape: index, reason };
        limits::check_degree(shape).map_err(|cause| inexact(cause.to_string()))?;
    }
    if model.shapes().is_empty() && format != ModelFormat::Json {
        return Err(WriteError::Empty { format: "this format", needed: "shape" });
    }
    let mut out = BufWriter::new(out);
    let warnings = match format {
        ModelFormat::Json => json::write(model, &mut out).map(|()| Vec::new())?,
        ModelFormat::Bpt => bpt::write(model, &mut out)?,
        ModelFormat::Obj => obj::write(model, &mut out)?,
        ModelFormat::Svg => svg::write(model, &mut out)?,
    };
    out.flush()?;
    Ok(warnings)
}

/// Writes a mesh as it is, piece by piece: weld it first. `out` need not be buffered.
///
/// Positions that are the same in the mesh are the same in the file, and distinct ones stay
/// distinct.
pub fn write_mesh(
    mesh: &Mesh,
    format: MeshFormat,
    out: impl Write,
) -> Result<Vec<Warning>, WriteError> {
    write_mesh_with_progress(mesh, format, out, |_| {})
}

/// As [`write_mesh`], calling `progress` now and then with the fraction that is written, up to 1.
pub fn write_mesh_with_progress(
    mesh: &Mesh,
    format: MeshFormat,
    mut out: impl Write,
    mut progress: impl FnMut(f64),
) -> Result<Vec<Warning>, WriteError> {
    mesh::write(mesh, format, &mut out, &mut progress)
}

pub(super) fn skipped_names(model: &Model) -> Option<Warning> {
    let count = (0..model.shapes().len()).filter_map(|index| model.name(index)).count();
    (count > 0).then_some(Warning::Skipped { what: "names, which the format does not have", count })
}

/// A name as the argument of an OBJ statement, with nothing that could end, continue or comment the
/// line.
pub(super) fn obj_name(name: Option<&str>) -> String {
    let is_syntax = |c: char| c.is_control() || matches!(c, '\\' | '#' | '\u{2028}' | '\u{2029}');
    let name = name.map(str::trim).filter(|name| !name.is_empty());
    name.unwrap_or("default").replace(is_syntax, "_")
}

/// Numbers in the fewest digits that read back to the same bits. serde_json's formatter does that
/// several times as fast as `Display`.
pub(super) trait Text: Write {
    fn number(&mut self, number: f64) -> io::Result<()> {
        CompactFormatter.write_f64(self, number)
    }

    fn short_number(&mut self, number: f32) -> io::Result<()> {
        CompactFormatter.write_f32(self, number)
    }

    fn integer(&mut self, integer: u64) -> io::Result<()> {
        CompactFormatter.write_u64(self, integer)
    }

    fn numbers(&mut self, numbers: &[f64], separator: &str) -> io::Result<()> {
        for (index, &number) in numbers.iter().enumerate() {
            self.write_all(if index == 0 { b"" } else { separator.as_bytes() })?;
            self.number(number)?;
        }
        Ok(())
    }
}

impl<W: Write> Text for W {}

use super::model::{bpt, json, obj, svg};
use super::{MeshFormat, ModelFormat, Warning, WriteError, limits, mesh};
use crate::{LeanMesh, Mesh, Model};
use std::io::{BufWriter, Write};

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
    out: impl Write,
    progress: impl FnMut(f64),
) -> Result<Vec<Warning>, WriteError> {
    MeshWriter::new(format).write(mesh, out, progress)
}

/// Writes meshes with options, and assemblies.
///
/// ```
/// use casteljau::formats::{MeshFormat, MeshWriter};
/// use casteljau::{LeanMesh, LeanOptions, gallery};
///
/// let lean = LeanMesh::of_brep(&gallery::brep("flange").unwrap(), LeanOptions::new())?;
/// let mut file = Vec::new();
/// MeshWriter::new(MeshFormat::Glb).with_z_up(true).write_lean(lean, &mut file, |_| {})?;
/// assert!(file.starts_with(b"glTF"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeshWriter {
    format: MeshFormat,
    is_z_up: bool,
}

impl MeshWriter {
    /// A writer that keeps the mesh's axes.
    pub const fn new(format: MeshFormat) -> Self {
        Self { format, is_z_up: false }
    }

    /// Says that the mesh's z points up. In glTF y does, so a GLB then gets a root node that stands
    /// it upright. The other formats have no such rule, and do not change.
    #[must_use]
    pub const fn with_z_up(self, is_z_up: bool) -> Self {
        Self { is_z_up, ..self }
    }

    /// As [`write_mesh_with_progress`].
    pub fn write(
        self,
        mesh: &Mesh,
        mut out: impl Write,
        mut progress: impl FnMut(f64),
    ) -> Result<Vec<Warning>, WriteError> {
        mesh::write(mesh, self.format, self.is_z_up, &mut out, &mut progress)
    }

    /// A GLB of a [`Brep`](crate::Brep) keeps its tree, names and colours, holds each body once, and
    /// is scaled to metres. Anything else is written as [`LeanMesh::into_mesh`] makes it.
    pub fn write_lean(
        self,
        lean: LeanMesh,
        mut out: impl Write,
        mut progress: impl FnMut(f64),
    ) -> Result<Vec<Warning>, WriteError> {
        if self.format == MeshFormat::Glb && !lean.is_model {
            return mesh::write_assembly(&lean, self.is_z_up, &mut out, &mut progress);
        }
        self.write(&lean.into_mesh(), out, progress)
    }
}

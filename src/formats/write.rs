use super::model::{bpt, json, obj, svg};
use super::{MeshFormat, ModelFormat, Warning, WriteError, limits, mesh};
use crate::{Mesh, Model};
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
    mut out: impl Write,
    mut progress: impl FnMut(f64),
) -> Result<Vec<Warning>, WriteError> {
    mesh::write(mesh, format, &mut out, &mut progress)
}

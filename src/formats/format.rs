//! The formats that can be written, and their names.

use super::WriteError;
use std::path::Path;
use std::str::FromStr;

/// A format that a model can be written in. It parses from its extension, in any case.
///
/// ```
/// use casteljau::formats::ModelFormat;
///
/// assert_eq!(ModelFormat::from_path("teapot.BPT")?, ModelFormat::Bpt);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
///
/// ```
/// use casteljau::formats::MeshFormat;
///
/// assert_eq!("glb".parse::<MeshFormat>()?, MeshFormat::Glb);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

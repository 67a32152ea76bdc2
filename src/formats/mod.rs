//! Reading and writing models, and writing meshes.
//!
//! The readers tell the format from the content: the JSON model file, bpt, Newell's indexed
//! patches, Berkeley `.bez`, Geomview, BezierView, OBJ free-form, SVG, a list of points, or IGES
//! with no trimmed face. [`open`] also reads the trimmed faces of STEP, IGES and OBJ, as a
//! [`Brep`](crate::Brep).
//!
//! ```
//! use casteljau::formats::{self, ModelFormat};
//!
//! let document = formats::read(b"x;y\n0;0\n0,5;2\n3;0\n")?;
//! assert_eq!(document.model.shapes()[0].points()[1].x, 0.5);
//!
//! let mut json = Vec::new();
//! formats::write_model(&document.model, ModelFormat::Json, &mut json)?;
//! assert_eq!(formats::read(&json)?.model, document.model);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod detect;
mod document;
mod error;
mod fault;
mod format;
mod iges;
mod limits;
mod mesh;
mod model;
mod nurbs;
mod read;
mod step;
mod text;
mod tree;
mod warning;
mod whole;
mod write;

pub use document::Document;
pub use error::{Cause, ReadError, WriteError};
pub use format::{MeshFormat, ModelFormat};
pub use read::{open, open_from, read, read_file, read_from};
pub use warning::Warning;
pub use write::{MeshWriter, write_mesh, write_mesh_with_progress, write_model};

//! The plain mesh that tessellation makes and the file writers take.

mod weld;

pub(crate) use weld::{Known, Seam, agree, is_degenerate};

use crate::geometry::lanes::with_simd;

use bytemuck::{Pod, Zeroable};
use glam::DVec3;
use rayon::prelude::*;
use std::ops::Range;

/// One vertex, as it lies in a [`Mesh`] and in a GPU vertex buffer: 24 bytes.
///
/// ```
/// use casteljau::{Detail, Plan, gallery, glam::Vec3};
///
/// let mesh = Plan::new(&gallery::model("sphere").unwrap(), Detail::Grid(8))?.mesh()?;
/// let vertex = mesh.vertices()[40];
/// assert!(Vec3::from(vertex.position).distance(vertex.normal.into()) < 1e-5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct Vertex {
    /// Relative to the mesh's origin.
    pub position: [f32; 3],
    /// Of unit length on a surface, on the side from which triangles wind counter-clockwise.
    /// Zero on a curve.
    pub normal: [f32; 3],
}

/// Where on the model a vertex lies: 12 bytes.
///
/// ```
/// use casteljau::{Detail, Plan, gallery, glam::Vec3, tessellate::Options};
///
/// let teapot = gallery::model("teapot").unwrap();
/// let mesh = Plan::new(&teapot, Options::new(Detail::Grid(8)).with_parameters(true))?.mesh()?;
/// let (at, vertex) = (mesh.parameters()[100], mesh.vertices()[100]);
/// let exact = teapot.shapes()[at.shape as usize].point(at.uv[0].into(), at.uv[1].into());
/// assert!(exact.as_vec3().distance(Vec3::from(vertex.position)) < 1e-5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct Parameter {
    /// (u, v) on a surface and (t, 0) on a curve.
    pub uv: [f32; 2],
    /// The index of the shape in its model.
    pub shape: u32,
}

/// The run of a mesh that one shape or face made.
///
/// ```
/// use casteljau::{Detail, Plan, gallery};
///
/// let mesh = Plan::new(&gallery::model("sphere").unwrap(), Detail::Grid(8))?.mesh()?;
/// let last = &mesh.parts()[7];
/// assert_eq!((last.shape, last.triangles.end), (7, mesh.triangles().len()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The index of the shape in its model, or the id of a face: its entity number in a CAD file.
    pub shape: usize,
    /// The shape's name.
    pub name: Option<String>,
    /// A CAD face's red, green and blue in sRGB, then its opacity, each from 0 to 1.
    pub color: Option<[f32; 4]>,
    /// Its range of [`Mesh::triangles`]; empty for a curve.
    pub triangles: Range<usize>,
    /// Its range of [`Mesh::segments`], in order along the curve; empty for a surface.
    pub segments: Range<usize>,
}

/// Triangles for a model's surfaces and line segments for its curves.
///
/// ```
/// use casteljau::{Detail, Plan, gallery, glam::Vec3};
///
/// let mesh = Plan::new(&gallery::model("sphere").unwrap(), Detail::Grid(8))?.mesh()?;
/// for triangle in mesh.triangles() {
///     let corner = Vec3::from(mesh.vertices()[triangle[0] as usize].position);
///     assert!(((mesh.origin() + corner.as_dvec3()).length() - 1.0).abs() < 1e-5);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) origin: DVec3,
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) parameters: Vec<Parameter>,
    /// Three for each triangle, then two for each segment.
    pub(crate) indices: Vec<u32>,
    pub(crate) triangle_count: usize,
    pub(crate) parts: Vec<Part>,
    /// What is known for welding.
    pub(crate) seams: Vec<Seam>,
}

/// Why vertices and indices make no [`Mesh`].
///
/// ```
/// use casteljau::{Mesh, MeshError, glam::DVec3};
///
/// let error = Mesh::new(DVec3::ZERO, Vec::new(), &[], &[[0, 1]]).unwrap_err();
/// assert!(matches!(error, MeshError::Index { index: 0, .. }));
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// A triangle or a segment refers to no vertex.
    #[error("there is no vertex {index}; the mesh has {count}, counted from 0")]
    #[non_exhaustive]
    Index {
        /// The first such index.
        index: u32,
        /// How many vertices there are.
        count: usize,
    },
    /// A position or a normal is NaN or infinite.
    #[error("vertex {index} is not finite")]
    #[non_exhaustive]
    Vertex {
        /// The first such vertex.
        index: usize,
    },
    /// The origin is NaN or infinite.
    #[error("the origin is not finite")]
    Origin,
}

impl Mesh {
    /// A mesh of your own, such as one read back from the GPU, to weld or to write. Its triangles
    /// are one part and its segments another.
    ///
    /// ```
    /// use casteljau::{Mesh, Vertex, glam::DVec3};
    ///
    /// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    /// let vertices = corners.map(|position| Vertex { position, normal: [0.0, 0.0, 1.0] });
    /// let mesh = Mesh::new(DVec3::ZERO, vertices.to_vec(), &[[0, 1, 2]], &[])?;
    /// assert_eq!(mesh.indices(), [0, 1, 2]);
    /// assert!(Mesh::new(DVec3::ZERO, vertices.to_vec(), &[[0, 1, 3]], &[]).is_err());
    /// # Ok::<(), casteljau::MeshError>(())
    /// ```
    pub fn new(
        origin: DVec3,
        vertices: Vec<Vertex>,
        triangles: &[[u32; 3]],
        segments: &[[u32; 2]],
    ) -> Result<Self, MeshError> {
        let indices = [triangles.as_flattened(), segments.as_flattened()].concat();
        let count = vertices.len();
        if let Some(&index) = indices.iter().find(|&&index| index as usize >= count) {
            return Err(MeshError::Index { index, count });
        }
        let is_finite = |v: &Vertex| v.position.iter().chain(&v.normal).all(|x| x.is_finite());
        if let Some(index) = vertices.iter().position(|vertex| !is_finite(vertex)) {
            return Err(MeshError::Vertex { index });
        }
        if !origin.is_finite() {
            return Err(MeshError::Origin);
        }
        let triangle_count = triangles.len();
        let runs = [(0..triangle_count, 0..0), (triangle_count..triangle_count, 0..segments.len())];
        let runs = runs.into_iter().filter(|run| !run.0.is_empty() || !run.1.is_empty());
        let part = |(shape, (triangles, segments))| Part {
            shape,
            name: None,
            color: None,
            triangles,
            segments,
        };
        let parts = runs.enumerate().map(part).collect();
        Ok(Self { origin, vertices, indices, triangle_count, parts, ..Self::default() })
    }

    /// The point that positions are relative to. It is zero unless the model is farther from zero
    /// than its own size, where `f32` coordinates would lose accuracy.
    pub fn origin(&self) -> DVec3 {
        self.origin
    }

    /// The vertices of all surfaces, then those of all curves.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// One for each vertex if they were asked for, and otherwise none.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Three for each triangle, then two for each segment, as an index buffer takes them.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// Vertex indices, counter-clockwise as seen from the side the normals point to.
    pub fn triangles(&self) -> &[[u32; 3]] {
        self.indices[..3 * self.triangle_count].as_chunks().0
    }

    /// Vertex indices of the curves' line segments.
    pub fn segments(&self) -> &[[u32; 2]] {
        self.indices[3 * self.triangle_count..].as_chunks().0
    }

    /// How many vertices belong to surfaces. They come first, and only they have normals.
    pub(crate) fn surface_vertex_count(&self) -> usize {
        let runs = self.triangles().as_flattened().par_chunks(1 << 16);
        let last = runs.map(|run| index_range(run)[1]).max().unwrap_or(0);
        if self.triangle_count == 0 { 0 } else { last as usize + 1 }
    }

    /// The mesh turned inside out: normals and winding reversed.
    #[must_use]
    pub fn flipped(mut self) -> Self {
        for vertex in &mut self.vertices {
            vertex.normal = vertex.normal.map(|part| 0.0 - part);
        }
        let triangles = self.indices[..3 * self.triangle_count].as_chunks_mut::<3>().0;
        triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        self
    }

    /// One for each shape or face: the surfaces in model order, then the curves.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }
}

/// The least and the greatest.
fn index_range(indices: &[u32]) -> [u32; 2] {
    with_simd!(_ => {
        let [mut low, mut high] = [u32::MAX, 0];
        for &index in indices {
            (low, high) = (low.min(index), high.max(index));
        }
        [low, high]
    })
}

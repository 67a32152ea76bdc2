//! The buffers that hold a mesh.

use super::Error;
use crate::{Parameter, Vertex};
use glam::DVec3;
use wgpu::util::DrawIndexedIndirectArgs;
use wgpu::{Buffer, BufferSlice, BufferUsages, VertexBufferLayout, vertex_attr_array};

/// A stretch of a buffer that holds elements of one size.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub(super) buffer: Buffer,
    offset: u64,
    stride: u64,
    pub(super) length: u32,
}

impl Region {
    fn of<T>(slice: BufferSlice) -> Self {
        let stride = size_of::<T>() as u64;
        let length = (slice.size() / stride).min(u32::MAX.into()) as u32;
        Self { buffer: slice.buffer().clone(), offset: slice.offset(), stride, length }
    }

    /// A new buffer. It has at least one element, as nothing empty can be bound.
    fn allocate<T>(
        device: &wgpu::Device,
        label: &str,
        usage: BufferUsages,
        length: u32,
    ) -> Result<Self, Error> {
        let usage = usage | BufferUsages::STORAGE | BufferUsages::COPY_SRC;
        let size = u64::from(length.max(1)) * size_of::<T>() as u64;
        Ok(Self::of::<T>(allocate(device, label, usage, size, false)?.slice(..)))
    }

    fn check(&self, device: &wgpu::Device, buffer: &'static str, length: u32) -> Result<(), Error> {
        let alignment = device.limits().min_storage_buffer_offset_alignment;
        let suits = self.buffer.usage().contains(BufferUsages::STORAGE)
            && self.offset.is_multiple_of(alignment.into())
            && self.length >= length.max(1);
        let needed = u64::from(length.max(1)) * self.stride;
        if suits { Ok(()) } else { Err(Error::Target { buffer, needed, alignment }) }
    }

    pub(super) fn binding(&self, start: u32, length: u32) -> wgpu::BindingResource<'_> {
        let offset = self.offset + u64::from(start) * self.stride;
        let size = wgpu::BufferSize::new(u64::from(length) * self.stride);
        wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &self.buffer, offset, size })
    }

    fn slice(&self) -> BufferSlice<'_> {
        self.buffer.slice(self.offset..self.offset + u64::from(self.length) * self.stride)
    }
}

/// Buffers of your own for a mesh to be written into.
///
/// Each needs `STORAGE` usage, and an offset that is a multiple of the device's
/// `min_storage_buffer_offset_alignment`. To be drawn they need `VERTEX` or `INDEX`
/// usage too. Indices count from the start of the vertex slice.
///
/// ```
/// use casteljau::gpu::{Error, FixedMesh, Target, Tessellator};
/// use casteljau::{Plan, wgpu::Buffer};
///
/// fn in_one_buffer(tessellator: &Tessellator, plan: &Plan, buffer: &Buffer) -> Result<FixedMesh, Error> {
///     let indices = (24 * plan.vertex_count() as u64).next_multiple_of(256);
///     let target = Target::new(buffer.slice(..indices), buffer.slice(indices..));
///     FixedMesh::with_target(tessellator, plan, target)
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Target {
    pub(super) vertices: Region,
    pub(super) indices: Region,
    pub(super) parameters: Option<Region>,
}

impl Target {
    /// Room for [`Vertex`] values and for `u32` indices.
    pub fn new(vertices: BufferSlice, indices: BufferSlice) -> Self {
        Self {
            vertices: Region::of::<Vertex>(vertices),
            indices: Region::of::<u32>(indices),
            parameters: None,
        }
    }

    /// Also writes a [`Parameter`] for each vertex.
    #[must_use]
    pub fn with_parameters(self, parameters: BufferSlice) -> Self {
        Self { parameters: Some(Region::of::<Parameter>(parameters)), ..self }
    }

    pub(super) fn allocate(
        device: &wgpu::Device,
        [vertices, indices]: [u32; 2],
        parameters: bool,
    ) -> Result<Self, Error> {
        let parameters = parameters.then(|| {
            Region::allocate::<Parameter>(device, "parameters", BufferUsages::VERTEX, vertices)
        });
        Ok(Self {
            vertices: Region::allocate::<Vertex>(
                device,
                "vertices",
                BufferUsages::VERTEX,
                vertices,
            )?,
            indices: Region::allocate::<u32>(device, "indices", BufferUsages::INDEX, indices)?,
            parameters: parameters.transpose()?,
        })
    }

    pub(super) fn check(
        &self,
        device: &wgpu::Device,
        [vertices, indices]: [u32; 2],
    ) -> Result<(), Error> {
        self.vertices.check(device, "vertex", vertices)?;
        self.indices.check(device, "index", indices)?;
        self.parameters.iter().try_for_each(|region| region.check(device, "parameter", vertices))
    }
}

/// A mesh on the GPU, ready to be drawn once its compute passes have been recorded.
///
/// Unless they came from a [`Target`], the buffers also have `STORAGE` and `COPY_SRC` usage.
/// For a target, the accessors give the whole buffers that its slices lie in.
///
/// ```
/// use casteljau::gpu::MeshBuffers;
/// use casteljau::wgpu::{RenderPass, RenderPipeline};
///
/// // Both pipelines have `MeshBuffers::VERTEX_LAYOUT`.
/// fn draw(pass: &mut RenderPass, buffers: &MeshBuffers, [triangles, lines]: [&RenderPipeline; 2]) {
///     pass.set_pipeline(triangles);
///     buffers.draw_surfaces(pass);
///     pass.set_pipeline(lines);
///     buffers.draw_curves(pass);
/// }
/// ```
#[derive(Clone, Debug)]
pub struct MeshBuffers {
    pub(super) target: Target,
    pub(super) draws: Buffer,
    pub(super) origin: DVec3,
}

impl MeshBuffers {
    /// For vertex buffer slot 0: position at location 0 and normal at 1, both `vec3<f32>`.
    pub const VERTEX_LAYOUT: VertexBufferLayout<'static> = VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &vertex_attr_array![0 => Float32x3, 1 => Float32x3],
    };

    /// For vertex buffer slot 1: (u, v) at location 2 as `vec2<f32>`, and the shape at 3 as `u32`.
    pub const PARAMETER_LAYOUT: VertexBufferLayout<'static> = VertexBufferLayout {
        array_stride: size_of::<Parameter>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &vertex_attr_array![2 => Float32x2, 3 => Uint32],
    };

    /// The point that positions are relative to; see [`Mesh::origin`](crate::Mesh::origin).
    pub fn origin(&self) -> DVec3 {
        self.origin
    }

    /// [`Vertex`] values: those of all surfaces, then those of all curves.
    pub fn vertices(&self) -> &Buffer {
        &self.target.vertices.buffer
    }

    /// `u32` indices: three for each triangle, then two for each segment.
    pub fn indices(&self) -> &Buffer {
        &self.target.indices.buffer
    }

    /// A [`Parameter`] for each vertex, if they were asked for.
    pub fn parameters(&self) -> Option<&Buffer> {
        self.target.parameters.as_ref().map(|region| &region.buffer)
    }

    /// Starts with two [`DrawIndexedIndirectArgs`]: for the triangles, then for the segments.
    pub fn draws(&self) -> &Buffer {
        &self.draws
    }

    /// Binds the buffers and draws the surfaces. The pass must have a triangle-list pipeline set.
    pub fn draw_surfaces(&self, pass: &mut wgpu::RenderPass) {
        self.draw(pass, 0);
    }

    /// Binds the buffers and draws the curves. The pass must have a line-list pipeline set.
    pub fn draw_curves(&self, pass: &mut wgpu::RenderPass) {
        self.draw(pass, size_of::<DrawIndexedIndirectArgs>() as u64);
    }

    fn draw(&self, pass: &mut wgpu::RenderPass, offset: u64) {
        pass.set_vertex_buffer(0, self.target.vertices.slice());
        if let Some(parameters) = &self.target.parameters {
            pass.set_vertex_buffer(1, parameters.slice());
        }
        pass.set_index_buffer(self.target.indices.slice(), wgpu::IndexFormat::Uint32);
        pass.draw_indexed_indirect(&self.draws, offset);
    }
}

/// What the buffer behind [`MeshBuffers::draws`] can be used for.
pub(super) const DRAWS_USAGE: BufferUsages =
    BufferUsages::INDIRECT.union(BufferUsages::STORAGE).union(BufferUsages::COPY_SRC);

pub(super) fn allocate(
    device: &wgpu::Device,
    label: &str,
    usage: BufferUsages,
    size: u64,
    mapped_at_creation: bool,
) -> Result<Buffer, Error> {
    let limit = device.limits().max_buffer_size;
    if size > limit {
        return Err(Error::BufferSize { needed: size, limit });
    }
    let label = format!("casteljau {label}");
    Ok(device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(&label),
        size,
        usage,
        mapped_at_creation,
    }))
}

pub(super) fn upload<T: bytemuck::Pod>(
    device: &wgpu::Device,
    label: &str,
    usage: BufferUsages,
    contents: &[T],
) -> Result<Buffer, Error> {
    let bytes = bytemuck::cast_slice(contents);
    // A uniform struct is bound in multiples of 16 bytes.
    let size = (bytes.len() as u64).next_multiple_of(16);
    let buffer = allocate(device, label, usage, size, true)?;
    buffer
        .get_mapped_range_mut(..bytes.len() as u64)
        .map_err(Error::device)?
        .copy_from_slice(bytes);
    buffer.unmap();
    Ok(buffer)
}

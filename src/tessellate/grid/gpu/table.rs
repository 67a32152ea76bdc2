//! Arrays of 16-byte rows that kernels read, kept in storage textures.
//!
//! Either way a row is one load on hardware. But lavapipe reads a texel some thirty times faster
//! than a row of a buffer, and a texture holds twice what a storage binding does.

use super::Tessellator;
use bytemuck::Pod;
use wgpu::{TextureFormat, TextureUsages};

/// Row i is the texel (i % width, i / width). Every device allows a texture this wide.
pub(super) const TABLE_WIDTH: u32 = 2048;
const ROW_SIZE: usize = 16;

pub(super) const FLOATS: TextureFormat = TextureFormat::Rgba32Float;
pub(super) const INTEGERS: TextureFormat = TextureFormat::Rgba32Uint;

#[derive(Clone, Debug)]
pub(super) struct Table {
    view: wgpu::TextureView,
    queue: wgpu::Queue,
}

impl Table {
    /// The most elements of type `T` in one table.
    pub(super) fn capacity<T>(tessellator: &Tessellator) -> usize {
        let height = tessellator.device().limits().max_texture_dimension_2d.min(8192);
        let bytes = u64::from(TABLE_WIDTH * height) * ROW_SIZE as u64;
        bytes.min(2 * tessellator.binding_limit()) as usize / size_of::<T>()
    }

    /// `contents` must be within the capacity, and a `T` a whole number of rows.
    pub(super) fn new<T: Pod>(
        tessellator: &Tessellator,
        label: &str,
        format: TextureFormat,
        contents: &[T],
    ) -> Self {
        let rows = (size_of_val(contents) / ROW_SIZE).max(1) as u32;
        let texture = tessellator.device().create_texture(&wgpu::TextureDescriptor {
            label: Some(&format!("casteljau {label}")),
            size: extent(rows.min(TABLE_WIDTH), rows.div_ceil(TABLE_WIDTH)),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::STORAGE_BINDING | TextureUsages::COPY_DST,
            view_formats: &[],
        });
        let table = Self {
            view: texture.create_view(&Default::default()),
            queue: tessellator.queue().clone(),
        };
        table.write(0, contents);
        table
    }

    /// Replaces the elements from `first` on, with at most three rectangles.
    pub(super) fn write<T: Pod>(&self, first: usize, contents: &[T]) {
        let mut row = (first * size_of::<T>() / ROW_SIZE) as u32;
        let mut bytes: &[u8] = bytemuck::cast_slice(contents);
        while !bytes.is_empty() {
            let (x, y, left) =
                (row % TABLE_WIDTH, row / TABLE_WIDTH, (bytes.len() / ROW_SIZE) as u32);
            let width = left.min(TABLE_WIDTH - x);
            let height = if width == TABLE_WIDTH { left / width } else { 1 };
            let (rectangle, rest) = bytes.split_at((width * height) as usize * ROW_SIZE);
            let origin = wgpu::Origin3d { x, y, z: 0 };
            self.queue.write_texture(
                wgpu::TexelCopyTextureInfo { origin, ..self.view.texture().as_image_copy() },
                rectangle,
                wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(width * ROW_SIZE as u32),
                    ..Default::default()
                },
                extent(width, height),
            );
            (row, bytes) = (row + width * height, rest);
        }
    }

    /// Replaces the data of some elements, given in order, with one write for each run of them.
    /// `start` gives where the data of an element goes.
    pub(super) fn write_each<Item, T: Pod>(
        &self,
        items: &[(usize, Item)],
        start: impl Fn(usize) -> usize,
        data: impl Fn(&Item) -> &[T],
    ) {
        for run in items.chunk_by(|a, b| a.0 + 1 == b.0) {
            let joined: Vec<T> = run.iter().flat_map(|item| data(&item.1)).copied().collect();
            self.write(start(run[0].0), &joined);
        }
    }

    pub(super) fn binding(&self) -> wgpu::BindingResource<'_> {
        wgpu::BindingResource::TextureView(&self.view)
    }
}

fn extent(width: u32, height: u32) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}

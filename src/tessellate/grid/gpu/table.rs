//! Arrays of 16-byte rows that kernels read, kept in textures.
//!
//! Either way a row is one load on hardware. But lavapipe reads a texel some thirty times faster
//! than a row of a buffer, and a texture holds twice what a storage binding does.
//!
//! They are read as sampled textures. Reading a storage texture is optional in browsers and in
//! DirectX 12, where wgpu also puts no barrier between writing one and reading it.

use super::Tessellator;
use bytemuck::Pod;
use std::ops::Range;
use wgpu::{TextureFormat, TextureUsages};

/// Row i is the texel (i % width, i / width). Every device allows a texture this wide.
pub(super) const TABLE_WIDTH: u32 = 2048;
const ROW_SIZE: usize = 16;
/// Every write makes a staging buffer, so up to this many unchanged rows between two changes are
/// uploaded again instead.
const BRIDGED_ROWS: usize = 1 << 14;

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
        let table = Self::blank(tessellator, label, format, size_of_val(contents) / ROW_SIZE);
        table.refresh(contents, std::iter::once(0..contents.len()));
        table
    }

    pub(super) fn blank(
        tessellator: &Tessellator,
        label: &str,
        format: TextureFormat,
        rows: usize,
    ) -> Self {
        let rows = rows.max(1) as u32;
        let texture = tessellator.device().create_texture(&wgpu::TextureDescriptor {
            label: Some(&format!("casteljau {label}")),
            size: extent(rows.min(TABLE_WIDTH), rows.div_ceil(TABLE_WIDTH)),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: TextureUsages::STORAGE_BINDING
                | TextureUsages::TEXTURE_BINDING
                | TextureUsages::COPY_DST,
            view_formats: &[],
        });
        Self { view: texture.create_view(&Default::default()), queue: tessellator.queue().clone() }
    }

    /// Uploads the `changed` elements, given in order, from a copy of all the table's contents.
    pub(super) fn refresh<T: Pod>(
        &self,
        contents: &[T],
        changed: impl IntoIterator<Item = Range<usize>>,
    ) {
        let (rows, each) = (bytemuck::cast_slice(contents), size_of::<T>() / ROW_SIZE);
        let changed = changed.into_iter().map(|range| range.start * each..range.end * each);
        for rectangle in rectangles(changed, size_of_val(contents) / ROW_SIZE) {
            self.write(rows, rectangle);
        }
    }

    /// `range` lies in one line of the texture, or is whole lines.
    fn write(&self, rows: &[[u8; ROW_SIZE]], range: Range<usize>) {
        let (first, count) = (range.start as u32, range.len() as u32);
        let width = count.min(TABLE_WIDTH);
        let origin = wgpu::Origin3d { x: first % TABLE_WIDTH, y: first / TABLE_WIDTH, z: 0 };
        self.queue.write_texture(
            wgpu::TexelCopyTextureInfo { origin, ..self.view.texture().as_image_copy() },
            rows[range].as_flattened(),
            wgpu::TexelCopyBufferLayout {
                bytes_per_row: Some(width * ROW_SIZE as u32),
                ..Default::default()
            },
            extent(width, count / width),
        );
    }

    pub(super) fn binding(&self) -> wgpu::BindingResource<'_> {
        wgpu::BindingResource::TextureView(&self.view)
    }
}

fn extent(width: u32, height: u32) -> wgpu::Extent3d {
    wgpu::Extent3d { width, height, depth_or_array_layers: 1 }
}

/// Few rectangles that cover some ranges of rows, given in order, in a table of `length` rows.
fn rectangles(changed: impl Iterator<Item = Range<usize>>, length: usize) -> Vec<Range<usize>> {
    let mut stretches: Vec<Range<usize>> = Vec::new();
    for range in changed.filter(|range| !range.is_empty()) {
        match stretches.last_mut() {
            Some(last) if range.start <= last.end + BRIDGED_ROWS => last.end = range.end,
            _ => stretches.push(range),
        }
    }
    let width = TABLE_WIDTH as usize;
    let cover = |Range { start, end }: Range<usize>| {
        if start / width == (end - 1) / width {
            return [start..end, end..end];
        }
        let whole_lines_end = end.next_multiple_of(width).min(length / width * width);
        [start / width * width..whole_lines_end, whole_lines_end..end]
    };
    stretches.into_iter().flat_map(cover).filter(|range| !range.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scattered_rows_are_staged_together_unless_far_apart() {
        let (block, length) = (41, 41 * 10_000);
        let scattered = (0..10_000).step_by(16).map(|shape| shape * block..(shape + 1) * block);
        assert_eq!(rectangles(scattered, length), [Range { start: 0, end: 409_600 }]);
        let apart = [5..9, 100_000..100_400, 409_000..length];
        assert_eq!(
            rectangles(apart.into_iter(), length),
            [5..9, 98_304..102_400, 407_552..409_600, 409_600..length]
        );
    }
}

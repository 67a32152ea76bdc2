//! Control nets on the GPU, from which `exact.wgsl` evaluates the surface under each pixel.

use super::passes::{storage, texture};
use super::scene::{Scene, net_bounds};
use anyhow::{Result, ensure};
use bytemuck::{Pod, Zeroable};
use casteljau::Shape;
use std::ops::Range;

#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Net {
    pub origin: [f32; 3],
    pub size: f32,
    pub degrees: [u32; 2],
    pub first_point: u32,
    pub is_triangle: u32,
    pub orientation: f32,
    padding: [u32; 3],
}

/// The width of the texture, as in `exact.wgsl`.
const POINTS_PER_ROW: usize = 2048;

pub struct Nets {
    /// A [`Net`] for each shape. That of a curve is not used.
    pub nets: wgpu::Buffer,
    pub texture: wgpu::TextureView,
    /// What the texture holds.
    points: Vec<[f32; 4]>,
    first_points: Vec<usize>,
}

impl Nets {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, scene: &Scene) -> Result<Self> {
        let (mut nets, mut points, mut first_points) = (Vec::new(), Vec::new(), Vec::new());
        for index in 0..scene.model.shapes().len() {
            first_points.push(points.len());
            let (net, net_points) = encode(scene, index, points.len());
            nets.push(net);
            points.extend(net_points);
        }
        let most = POINTS_PER_ROW * device.limits().max_texture_dimension_2d as usize;
        ensure!(points.len() <= most, "this shading takes at most {most} control points");
        let rows = points.len().div_ceil(POINTS_PER_ROW);
        points.resize(rows * POINTS_PER_ROW, [0.0; 4]);
        let size = [POINTS_PER_ROW as u32, rows as u32];
        let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
        let texture = texture(device, size, wgpu::TextureFormat::Rgba32Uint, 1, usage);
        let nets = Self { nets: storage(device, &nets)?, texture, points, first_points };
        nets.upload(queue, 0..rows);
        Ok(nets)
    }

    /// The changed shapes must have kept their numbers of points.
    pub fn update(&mut self, queue: &wgpu::Queue, scene: &Scene, changed: &[usize]) {
        for &index in changed {
            let first = self.first_points[index];
            let (net, points) = encode(scene, index, first);
            let end = first + points.len();
            self.points[first..end].copy_from_slice(&points);
            self.upload(queue, first / POINTS_PER_ROW..end.div_ceil(POINTS_PER_ROW));
            let offset = (index * size_of::<Net>()) as u64;
            queue.write_buffer(&self.nets, offset, bytemuck::bytes_of(&net));
        }
    }

    fn upload(&self, queue: &wgpu::Queue, rows: Range<usize>) {
        let texture = self.texture.texture();
        let origin = wgpu::Origin3d { y: rows.start as u32, ..Default::default() };
        let bytes_per_row = Some((POINTS_PER_ROW * size_of::<[f32; 4]>()) as u32);
        queue.write_texture(
            wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
            bytemuck::cast_slice(
                &self.points[rows.start * POINTS_PER_ROW..rows.end * POINTS_PER_ROW],
            ),
            wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() },
            wgpu::Extent3d { height: rows.len() as u32, ..texture.size() },
        );
    }
}

fn encode(scene: &Scene, index: usize, first_point: usize) -> (Net, Vec<[f32; 4]>) {
    let shape = &scene.model.shapes()[index];
    let (degrees, is_triangle) = match shape {
        Shape::Curve(_) => return Default::default(),
        Shape::Patch(patch) => (patch.degrees(), false),
        Shape::Triangle(triangle) => ([triangle.degree(); 2], true),
    };
    let (origin, extent) = (shape.points()[0], net_bounds(shape).size());
    let size = if extent > 0.0 { extent.min(scene.size()) } else { scene.size() };
    let weight = |point: usize| shape.weights().map_or(1.0, |weights| weights[point]);
    let heaviest = (0..shape.points().len()).map(weight).fold(0.0, f64::max);
    let points = shape.points().iter().enumerate().map(|(point, &position)| {
        let weight = weight(point) / heaviest;
        let position = if weight == 0.0 { position / heaviest } else { position - origin };
        (position / size).extend(weight).as_vec4().to_array()
    });
    let net = Net {
        origin: scene.space.locate(origin),
        size: (size / scene.space.unit) as f32,
        degrees: degrees.map(|degree| degree as u32),
        first_point: first_point as u32,
        is_triangle: is_triangle.into(),
        // A triangle's rows run along v, which swaps its parameters.
        orientation: if scene.is_flipped(index) == is_triangle { 1.0 } else { -1.0 },
        ..Net::default()
    };
    (net, points.collect())
}

//! Control nets on the GPU, from which `exact.wgsl` evaluates the surface under each pixel.

use super::passes::storage;
use super::scene::{Scene, net_bounds};
use anyhow::{Context, Result};
use bytemuck::{Pod, Zeroable};
use casteljau::Shape;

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

pub struct Nets {
    /// A [`Net`] for each shape. That of a curve is not used.
    pub nets: wgpu::Buffer,
    pub points: wgpu::Buffer,
    first_points: Vec<usize>,
}

impl Nets {
    pub fn new(device: &wgpu::Device, scene: &Scene) -> Result<Self> {
        let (mut nets, mut points, mut first_points) = (Vec::new(), Vec::new(), Vec::new());
        for index in 0..scene.model.shapes().len() {
            first_points.push(points.len());
            let (net, net_points) = encode(scene, index, points.len());
            nets.push(net);
            points.extend(net_points);
        }
        let context = "the model has too many control points for this shading";
        let (nets, points) = (storage(device, &nets), storage(device, &points));
        Ok(Self { nets: nets.context(context)?, points: points.context(context)?, first_points })
    }

    /// The changed shapes must have kept their numbers of points.
    pub fn update(&self, queue: &wgpu::Queue, scene: &Scene, changed: &[usize]) {
        for &index in changed {
            let first = self.first_points[index];
            let (net, points) = encode(scene, index, first);
            let offsets = [index * size_of::<Net>(), first * size_of::<[f32; 4]>()];
            queue.write_buffer(&self.nets, offsets[0] as u64, bytemuck::bytes_of(&net));
            queue.write_buffer(&self.points, offsets[1] as u64, bytemuck::cast_slice(&points));
        }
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

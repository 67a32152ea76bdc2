//! Surfaces on the GPU, from which `exact.wgsl` evaluates the one under each pixel.

use super::bodies::space_of;
use super::passes::{storage, texture};
use super::scene::{Scene, net_bounds};
use super::sketch::Space;
use crate::boxes;
use anyhow::{Result, ensure};
use bytemuck::{Pod, Zeroable};
use casteljau::Shape;
use casteljau::brep::Form;
use casteljau::glam::{DVec3, DVec4};
use std::ops::Range;

#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Net {
    pub origin: [f32; 3],
    pub size: f32,
    pub degrees: [u32; 2],
    pub spans: [u32; 2],
    pub first_number: u32,
    pub kind: u32,
    pub orientation: f32,
    padding: u32,
}

enum Kind {
    Patch,
    Triangle,
    Spline,
    Cone,
    Torus,
    Plane,
    Facets,
}

/// The width of the texture, as in `span.wgsl`.
const POINTS_PER_ROW: usize = 2048;

pub struct Nets {
    /// A [`Net`] for each shape, of which a curve's is not used. For an assembly, one for facets and
    /// then one for each surface of each body.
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
        if let Some(assembly) = &scene.assembly {
            nets.push(Net { size: 1.0, kind: Kind::Facets as u32, ..Net::default() });
            for (index, body) in assembly.bodies.iter().enumerate() {
                for surface in assembly.brep.surfaces(index) {
                    nets.push(encode_form(surface.form(), space_of(body), &mut points));
                }
            }
        }
        let most = POINTS_PER_ROW * device.limits().max_texture_dimension_2d as usize;
        ensure!(points.len() <= most, "this shading takes at most {most} control points");
        let rows = points.len().div_ceil(POINTS_PER_ROW).max(1);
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
        first_number: first_point as u32,
        kind: if is_triangle { Kind::Triangle } else { Kind::Patch } as u32,
        // A triangle's rows run along v, which swaps its parameters.
        orientation: if scene.is_flipped(index) == is_triangle { 1.0 } else { -1.0 },
        ..Net::default()
    };
    (net, points.collect())
}

/// Adds a surface's numbers, as `exact.wgsl` lists them for each kind.
fn encode_form(form: Form, space: Space, numbers: &mut Vec<[f32; 4]>) -> Net {
    let net = Net { size: 1.0, first_number: numbers.len() as u32, ..Net::default() };
    let mut push = |values: DVec4| numbers.push(values.as_vec4().to_array());
    let (kind, frame, length, other) = match form {
        Form::Plane { frame, .. } => (Kind::Plane, frame, 0.0, 0.0),
        Form::Cone { frame, radius, slope, .. } => (Kind::Cone, frame, radius, slope),
        Form::Torus { frame, major, minor, .. } => (Kind::Torus, frame, major, minor / space.unit),
        Form::Spline { degrees, breaks, points, .. } => {
            for breaks in breaks {
                let (first, last) = (breaks[0], breaks[breaks.len() - 1]);
                breaks.iter().for_each(|at| push(DVec4::X * (at - first) / (last - first)));
            }
            let place = |point: &DVec4| point.truncate() / point.w;
            let bounds = boxes::around(points.iter().filter(|point| point.w > 0.0).map(place));
            let own = Space::around(bounds);
            for span in points.chunks((degrees[0] + 1) * (degrees[1] + 1)) {
                let (corner, heaviest) =
                    (place(&span[0]), span.iter().fold(0.0, |most, at| at.w.max(most)));
                push(((corner - own.origin) / own.unit).extend(0.0));
                for point in span {
                    let offset = if point.w == 0.0 {
                        point.truncate() / heaviest
                    } else {
                        place(point) - corner
                    };
                    push((offset / own.unit).extend(point.w / heaviest));
                }
            }
            return Net {
                origin: space.locate(own.origin),
                size: (own.unit / space.unit) as f32,
                degrees: degrees.map(|degree| degree as u32),
                spans: breaks.map(|breaks| breaks.len() as u32 - 1),
                kind: Kind::Spline as u32,
                ..net
            };
        }
        _ => return Net { kind: Kind::Facets as u32, ..net },
    };
    let axis: DVec3 = frame.matrix3.z_axis;
    push(axis.extend(length / space.unit));
    push(DVec4::X * other);
    Net { origin: space.locate(frame.translation), kind: kind as u32, ..net }
}

//! Frames planned on the GPU, read back and projected in `f64`.

use super::devices::gpu::Gpu;
use super::devices::plan;
use super::exact;
use super::judge::{self, PROBES, blend, position, uv};
use casteljau::glam::{DMat4, DVec2, DVec3, DVec4, Vec4Swizzles};
use casteljau::gpu::{AdaptiveMesh, Statistics, View};
use casteljau::{Detail, Model, Parameter, Shape, Vertex};
use fastrand::Rng;
use std::collections::HashSet;

pub const VIEWPORT: [u32; 2] = [400, 300];

#[derive(Clone, Copy)]
pub enum Lens {
    Perspective {
        near: f64,
    },
    /// Depth reversed, with the far plane at infinity.
    Endless {
        near: f64,
    },
    Orthographic {
        height: f64,
    },
}

pub fn camera(eye: DVec3, target: DVec3, lens: Lens) -> DMat4 {
    let forward = (target - eye).normalize();
    let (right, up) = forward.any_orthonormal_pair();
    let row = |axis: DVec3| axis.extend(-axis.dot(eye));
    let (x, y, depth) = (row(right) * 0.75, row(up), row(forward));
    let rows = match lens {
        Lens::Perspective { near } => {
            [2.0 * x, 2.0 * y, (depth - near * DVec4::W) / (1.0 - 1e-4), depth]
        }
        Lens::Endless { near } => [x, y, near * DVec4::W, depth],
        Lens::Orthographic { height } => {
            [x / height, y / height, depth / (100.0 * height), DVec4::W]
        }
    };
    DMat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose()
}

pub struct Readback {
    pub vertices: Vec<Vertex>,
    pub parameters: Vec<Parameter>,
    pub triangles: Vec<[u32; 3]>,
    pub segments: Vec<[u32; 2]>,
    pub statistics: Statistics,
    pub origin: DVec3,
    clip_from_mesh: DMat4,
    viewport: [u32; 2],
}

pub fn draw(gpu: &Gpu, mesh: &mut AdaptiveMesh, camera: DMat4, pixels: f64) -> Readback {
    draw_in(gpu, mesh, (camera, VIEWPORT), pixels)
}

pub fn draw_in(
    gpu: &Gpu,
    mesh: &mut AdaptiveMesh,
    (camera, viewport): (DMat4, [u32; 2]),
    pixels: f64,
) -> Readback {
    let view = View::new(camera, viewport).with_pixels(pixels);
    gpu.submit(|encoder| mesh.record(encoder, &view).unwrap());
    let (statistics, buffers) = (mesh.statistics().unwrap(), mesh.buffers());
    let (corners, ends) = (3 * statistics.triangles as u32, 2 * statistics.segments as u32);
    assert_eq!(gpu.read::<u32>(buffers.draws(), 10), [corners, 1, 0, 0, 0, ends, 1, corners, 0, 0]);
    let indices: Vec<u32> = gpu.read(buffers.indices(), (corners + ends) as usize);
    Readback {
        vertices: gpu.read(buffers.vertices(), statistics.vertices),
        parameters: gpu.read(buffers.parameters().unwrap(), statistics.vertices),
        triangles: indices[..corners as usize].as_chunks().0.to_vec(),
        segments: indices[corners as usize..].as_chunks().0.to_vec(),
        statistics,
        viewport,
        origin: buffers.origin(),
        clip_from_mesh: camera * DMat4::from_translation(buffers.origin()),
    }
}

/// A shape, and which side of the unit square.
type Side = (u32, usize);

/// Each open edge, with the side that it lies on, if any.
fn open_sides(
    vertices: &[Vertex],
    parameters: &[Parameter],
    triangles: &[[u32; 3]],
) -> Vec<(Option<Side>, [DVec3; 2])> {
    let bits = |ends: [DVec3; 2]| ends.map(|end| end.to_array().map(f64::to_bits));
    let open: HashSet<_> = judge::seams(vertices, triangles).open.into_iter().map(bits).collect();
    let edges = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let describe = |edge: [u32; 2]| {
        let ends = edge.map(|index| position(&vertices[index as usize]));
        let [a, b] = edge.map(|index| parameters[index as usize]);
        let side =
            (0..4).find(|side| [a, b].iter().all(|end| end.uv[side % 2] == (side / 2) as f32));
        open.contains(&bits(ends)).then_some((side.map(|side| (a.shape, side)), ends))
    };
    edges.filter_map(describe).collect()
}

impl Readback {
    fn planes(&self, point: DVec3) -> [f64; 6] {
        let [x, y, z, w] = (self.clip_from_mesh * point.extend(1.0)).to_array();
        [w + x, w - x, w + y, w - y, z, w - z]
    }

    fn sees(&self, point: DVec3) -> bool {
        self.planes(point).iter().all(|&side| side >= 0.0)
    }

    fn pixel(&self, point: DVec3) -> DVec2 {
        let clip = self.clip_from_mesh * point.extend(1.0);
        clip.xy() / clip.w * DVec2::from(self.viewport.map(f64::from)) / 2.0
    }

    /// No open edge is in view, but for the model's own borders, and no fold. Every shape with a
    /// visible point is there.
    #[track_caller]
    pub fn assert_closed_in_view(&self, model: &Model, label: &str) {
        let is_hidden = |points: &[DVec3]| {
            (0..6).any(|plane| points.iter().all(|&point| self.planes(point)[plane] < 0.0))
        };
        let seams = judge::seams(&self.vertices, &self.triangles);
        let faults = [seams.misoriented, seams.crowded, seams.collapsed];
        assert_eq!(faults, [0; 3], "{label}: misoriented, crowded, collapsed");
        // Out of view a close-up is far too coarse to follow its normals.
        let mut shown = self.triangles.clone();
        shown.retain(|triangle| {
            !is_hidden(&triangle.map(|at| position(&self.vertices[at as usize])))
        });
        judge::seams(&self.vertices, &shown).assert_sound(label);

        let coarse = plan(model, Detail::Grid(3)).mesh().unwrap();
        let borders: HashSet<_> =
            open_sides(coarse.vertices(), coarse.parameters(), coarse.triangles())
                .into_iter()
                .filter_map(|(side, _)| side)
                .collect();
        for (side, ends) in open_sides(&self.vertices, &self.parameters, &self.triangles) {
            let is_border = side.is_some_and(|side| borders.contains(&side));
            assert!(is_border || is_hidden(&ends), "{label}: a crack at {}", ends[0]);
        }
        let rng = &mut Rng::with_seed(0);
        for (index, shape) in (0..).zip(model.shapes()) {
            let mut points = (0..50).map(|_| exact::clamp(shape, DVec2::new(rng.f64(), rng.f64())));
            let is_seen = points.any(|uv| self.sees(exact::point(shape, uv, self.origin)));
            assert!(
                !is_seen || self.parameters.iter().any(|at| at.shape == index),
                "{label}: no shape {index}"
            );
        }
    }

    /// Returns the greatest error at equal parameters.
    #[track_caller]
    pub fn assert_within(&self, model: &Model, pixels: f64, label: &str) -> f64 {
        let mut worst = None;
        let primitives = judge::primitives(&self.triangles, &self.segments);
        let corners =
            |primitive: &[usize; 3]| primitive.map(|index| position(&self.vertices[index]));
        let near_view = primitives
            .iter()
            .filter(|primitive| corners(primitive).into_iter().any(|corner| self.sees(corner)));
        for primitive in Rng::with_seed(0).choose_multiple(near_view, 400) {
            let shape = &model.shapes()[self.parameters[primitive[0]].shape as usize];
            for probe in
                PROBES.into_iter().filter(|&probe| self.sees(blend(corners(primitive), probe)))
            {
                let on_mesh = self.pixel(blend(corners(primitive), probe));
                let at = blend(primitive.map(|index| uv(&self.parameters[index])), probe);
                let error = |uv| self.pixel(exact::point(shape, uv, self.origin)).distance(on_mesh);
                worst = Some(error(at).max(worst.unwrap_or(0.0)));
                // A rational shape or a triangle is not within the bound at equal parameters.
                let is_plain = shape.weights().is_none() && !matches!(shape, Shape::Triangle(_));
                let error =
                    if is_plain { error(at) } else { exact::minimise(shape, at, pixels, error) };
                assert!(error <= pixels, "{label}: {error} pixels off at {at}");
            }
        }
        worst.unwrap_or_else(|| panic!("{label}: no probe is in view"))
    }

    /// What is in view of a primitive, as a polygon of blends of its corners.
    fn clipped(&self, corners: [DVec3; 3]) -> Vec<DVec3> {
        let planes = corners.map(|corner| self.planes(corner));
        (0..6).fold(DVec3::AXES.to_vec(), |polygon, plane| {
            let side = |at: DVec3| at.dot(DVec3::from(planes.map(|corner| corner[plane])));
            let mut kept = Vec::new();
            for (&a, &b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                kept.extend((side(a) >= 0.0).then_some(a));
                let crosses = (side(a) >= 0.0) != (side(b) >= 0.0);
                kept.extend(crosses.then(|| a.lerp(b, side(a) / (side(a) - side(b)))));
            }
            kept
        })
    }

    /// The greatest error in pixels over every primitive, wherever either the mesh or the shape is
    /// in view. That takes in a coarse triangle that reaches into the view with no corner there.
    pub fn worst_pixels(&self, model: &Model) -> f64 {
        let mut worst = 0.0_f64;
        for primitive in judge::primitives(&self.triangles, &self.segments) {
            let shape = &model.shapes()[self.parameters[primitive[0]].shape as usize];
            let corners = primitive.map(|index| position(&self.vertices[index]));
            let parameters = primitive.map(|index| uv(&self.parameters[index]));
            let mut probes = PROBES.map(DVec3::from).to_vec();
            let polygon = self.clipped(corners);
            if !polygon.is_empty() && polygon != DVec3::AXES {
                let middle = polygon.iter().sum::<DVec3>() / polygon.len() as f64;
                probes
                    .extend(polygon.iter().flat_map(|at| [0.01, 0.5].map(|t| at.lerp(middle, t))));
            }
            // A blend of a rational shape's points belongs to parameters blended against the weights.
            let weights = DVec3::from(parameters.map(|at| exact::weight(shape, at)));
            for probe in probes {
                let on_mesh = blend(corners, probe.to_array());
                let at = blend(parameters, (probe / weights).to_array())
                    / (probe / weights).element_sum();
                let on_shape = exact::point(shape, at, self.origin);
                if self.sees(on_mesh) || self.sees(on_shape) {
                    let error = |point| self.pixel(point).distance(self.pixel(on_mesh));
                    // A triangle is meshed in other parameters than those that it reports.
                    let cost = |at| error(exact::point(shape, at, self.origin));
                    worst = worst.max(match shape {
                        Shape::Triangle(_) => exact::minimise(shape, at, worst, cost),
                        _ => error(on_shape),
                    });
                }
            }
        }
        worst
    }
}

//! The method one writes first: de Casteljau's algorithm for each vertex, in local arrays, at a
//! degree known at run time. The CPU loop here is the twin of `textbook.wgsl`.

use super::check::Reference;
use super::kernel::{Gpu, Kernel, KernelSource};
use super::workload::{Input, Workload};
use anyhow::Result;
use casteljau::glam::{Vec3, Vec4, Vec4Swizzles};
use casteljau::{Model, Parameter, Shape, Vertex};
use wgpu::util::DeviceExt;

/// Just enough for the workloads: longer arrays would slow it for no reason.
const MAX_ORDER: usize = 16;

/// The kernel for polynomial or for rational shapes, with that many control points in a uniform
/// buffer or else any number in a storage buffer.
pub fn shader(rational: bool, uniform_points: Option<usize>) -> String {
    let points = if rational {
        include_str!("../../../../../../shaders/bench/rational.wgsl")
    } else {
        include_str!("../../../../../../shaders/bench/polynomial.wgsl")
    };
    let nets = match uniform_points {
        Some(count) => format!("var<uniform> nets: array<vec4f, {count}>"),
        None => "var<storage> nets: array<vec4f>".into(),
    };
    let kernel = include_str!("../../../../../../shaders/bench/textbook.wgsl");
    format!("{points}{kernel}@group(0) @binding(2) {nets};")
}

/// The kernel's uniform.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Job {
    pub degree: u32,
    pub side: u32,
    pub vertex_count: u32,
    pub padding: u32,
}

/// A workload as the textbook method takes it. It writes each shape as a plain grid.
pub struct Textbook {
    /// All control points, as (w P, w).
    nets: Vec<Vec4>,
    shape_count: usize,
    /// The same in u and v, and for all shapes.
    degree: usize,
    /// Vertices along a curve or a patch's side.
    side: usize,
    rational: bool,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Curves,
    Patches,
    /// Their grid is a square, of which one side is drawn into a corner.
    Triangles,
}

impl Textbook {
    /// Being slow, it takes only the first shapes of some workloads. `on_cpu` covers a software
    /// adapter too, which unlike a GPU reaches its full rate on a small job.
    pub fn new(input: &Input, on_cpu: bool) -> Self {
        let divisor = match input.workload {
            Workload::Dense => 1,
            // A vertex costs 60 times a bicubic's: a GPU's watchdog could end the whole job.
            Workload::Degree15 => 32,
            _ if on_cpu => 8,
            Workload::Triangles => 2,
            _ => 1,
        };
        let shapes = input.model.shapes();
        let shapes = &shapes[..shapes.len() / divisor];
        let (kind, degree) = match &shapes[0] {
            Shape::Curve(curve) => (Kind::Curves, curve.degree()),
            Shape::Patch(patch) => (Kind::Patches, patch.degrees()[0]),
            Shape::Triangle(triangle) => (Kind::Triangles, triangle.degree()),
        };
        Self {
            nets: shapes.iter().flat_map(homogeneous).collect(),
            shape_count: shapes.len(),
            degree,
            side: if on_cpu && input.workload == Workload::Degree15 {
                input.grid.min(63)
            } else {
                input.grid
            } as usize
                + 1,
            rational: shapes[0].weights().is_some(),
            kind,
        }
    }

    /// How many vertices it writes.
    pub fn vertex_count(&self) -> usize {
        self.shape_count * self.side * if self.kind == Kind::Curves { 1 } else { self.side }
    }

    /// What it has to write.
    pub fn reference(&self, model: &Model) -> Result<Reference> {
        Reference::of_textbook(model, self.vertex_count(), |index| {
            let (row, last) = (index / self.side, self.parameter(index % self.side));
            let (shape, u) = ((row / self.side) as u32, self.parameter(row % self.side));
            match self.kind {
                Kind::Curves => Parameter { uv: [last, 0.0], shape: row as u32 },
                Kind::Patches => Parameter { uv: [u, last], shape },
                Kind::Triangles => Parameter { uv: [u, last * (1.0 - u)], shape },
            }
        })
    }

    /// Uploads the nets and compiles the kernel. Nets that fit go in a uniform buffer, which is
    /// faster to read.
    pub fn kernel(&self, gpu: &Gpu) -> Kernel {
        let upload = |contents, usage| {
            let descriptor = wgpu::util::BufferInitDescriptor { label: None, contents, usage };
            gpu.headless.device().create_buffer_init(&descriptor)
        };
        let [degree, side, vertex_count] =
            [self.degree, self.side, self.vertex_count()].map(|field| field as u32);
        let job = Job { degree, side, vertex_count, padding: 0 };
        let nets = upload(
            bytemuck::cast_slice(&self.nets),
            wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::UNIFORM,
        );
        let job = upload(bytemuck::bytes_of(&job), wgpu::BufferUsages::UNIFORM);
        let fits = nets.size() <= gpu.headless.device().limits().max_uniform_buffer_binding_size;
        let source = KernelSource {
            code: &shader(self.rational, fits.then_some(self.nets.len())),
            entry_point: ["curves", "patches", "triangles"][self.kind as usize],
            buffers: &[&gpu.output, &job, &nets].map(|buffer| (buffer, buffer.size() as usize)),
            invocations: self.vertex_count(),
        };
        Kernel::new(gpu, &source)
    }

    /// Evaluates on this thread.
    pub fn write_vertices(&self, vertices: &mut [Vertex]) {
        for (row, vertices) in vertices.chunks_exact_mut(self.side).enumerate() {
            let (shape, u) = (row / self.side, self.parameter(row % self.side));
            for (column, vertex) in vertices.iter_mut().enumerate() {
                let t = self.parameter(column);
                *vertex = match self.kind {
                    Kind::Curves => self.on_curve(row, t),
                    Kind::Patches => self.on_patch(shape, u, t),
                    Kind::Triangles => self.on_triangle(shape, u, t * (1.0 - u)),
                };
            }
        }
    }

    fn parameter(&self, step: usize) -> f32 {
        step as f32 / (self.side - 1) as f32
    }

    fn on_curve(&self, shape: usize, t: f32) -> Vertex {
        Vertex { position: self.position(self.evaluate_row(shape, t).0), normal: [0.0; 3] }
    }

    fn on_patch(&self, shape: usize, u: f32, v: f32) -> Vertex {
        let order = self.degree + 1;
        let (mut points, mut tangents) = ([Vec4::ZERO; MAX_ORDER], [Vec4::ZERO; MAX_ORDER]);
        for i in 0..order {
            (points[i], tangents[i]) = self.evaluate_row(shape * order + i, v);
        }
        let (point, du) = de_casteljau(&mut points[..order], u);
        let (dv, _) = de_casteljau(&mut tangents[..order], u);
        self.vertex(point, du, dv)
    }

    fn on_triangle(&self, shape: usize, u: f32, v: f32) -> Vertex {
        let count = (self.degree + 1) * (self.degree + 2) / 2;
        let mut points = [Vec4::ZERO; MAX_ORDER];
        points[..count].copy_from_slice(&self.nets[shape * count..][..count]);
        let blend = |a: Vec4, b: Vec4, c: Vec4| (1.0 - u - v) * a + u * b + v * c;
        for level in (2..=self.degree).rev() {
            let mut out = 0;
            for row in 0..level {
                for _ in row..level {
                    let at = out + row;
                    points[out] = blend(points[at], points[at + 1], points[at + level + 1 - row]);
                    out += 1;
                }
            }
        }
        self.vertex(
            blend(points[0], points[1], points[2]),
            points[1] - points[0],
            points[2] - points[0],
        )
    }

    fn vertex(&self, point: Vec4, du: Vec4, dv: Vec4) -> Vertex {
        // The quotient rule, less its positive denominator.
        let direction = |d: Vec4| if self.rational { d * point.w - point * d.w } else { d }.xyz();
        let normal = direction(du).cross(direction(dv)).normalize_or(Vec3::Z);
        Vertex { position: self.position(point), normal: normal.into() }
    }

    /// `row` counts the rows of all nets; a curve has one.
    fn evaluate_row(&self, row: usize, t: f32) -> (Vec4, Vec4) {
        let order = self.degree + 1;
        let mut points = [Vec4::ZERO; MAX_ORDER];
        points[..order].copy_from_slice(&self.nets[row * order..][..order]);
        de_casteljau(&mut points[..order], t)
    }

    fn position(&self, point: Vec4) -> [f32; 3] {
        if self.rational { point / point.w } else { point }.xyz().into()
    }
}

/// The point at `t`, and the derivative divided by the degree.
fn de_casteljau(points: &mut [Vec4], t: f32) -> (Vec4, Vec4) {
    for last in (2..points.len()).rev() {
        for i in 0..last {
            points[i] = points[i].lerp(points[i + 1], t);
        }
    }
    (points[0].lerp(points[1], t), points[1] - points[0])
}

fn homogeneous(shape: &Shape) -> impl Iterator<Item = Vec4> {
    let weight = |index: usize| shape.weights().map_or(1.0, |weights| weights[index]);
    let points = shape.points().iter().enumerate();
    points.map(move |(index, point)| (point.extend(1.0) * weight(index)).as_vec4())
}

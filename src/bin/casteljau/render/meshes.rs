//! The mesh on the GPU, made there or uploaded, and remade only when it is out of date.

use super::scene::Scene;
use super::{Detail, Device, Frame, Lap};
use anyhow::{Context, Result, ensure};
use casteljau::glam::{DMat4, DVec3};
use casteljau::gpu::{AdaptiveMesh, AdaptiveOptions, FixedMesh, MeshBuffers, Tessellator, View};
use casteljau::tessellate::Options;
use casteljau::{Model, Parameter, Plan, Vertex};
use web_time::Instant;
use wgpu::BufferUsages;
use wgpu::util::{DeviceExt, DrawIndexedIndirectArgs, DrawIndirectArgs};

/// The most that pixel detail on the CPU makes, since it cannot leave out what is off the screen.
const CPU_PIXEL_TRIANGLES: usize = 2_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Statistics {
    pub triangles: usize,
    pub segments: usize,
    /// The error reached on the screen, with pixel detail.
    pub pixels: Option<f64>,
    /// The error reached in model units, if the mesh was planned for one.
    pub tolerance: Option<f64>,
}

/// Handles to a mesh in the layout of [`MeshBuffers`].
#[derive(Clone)]
pub struct Buffers {
    pub vertices: wgpu::Buffer,
    pub indices: wgpu::Buffer,
    pub parameters: wgpu::Buffer,
    pub draws: wgpu::Buffer,
    pub origin: DVec3,
    /// Its triangles and segments, unless only the GPU knows them.
    pub counts: Option<[u32; 2]>,
    /// If so, room for the draw of its segments as quads.
    pub stroke_draw: Option<wgpu::Buffer>,
}

impl Buffers {
    pub fn borrowed(device: &wgpu::Device, buffers: &MeshBuffers) -> Result<Self> {
        let stroke_draw = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: size_of::<DrawIndirectArgs>() as u64,
            usage: BufferUsages::STORAGE | BufferUsages::INDIRECT,
            mapped_at_creation: false,
        });
        Ok(Self {
            vertices: buffers.vertices().clone(),
            indices: buffers.indices().clone(),
            parameters: buffers.parameters().context("the mesh has no parameters")?.clone(),
            draws: buffers.draws().clone(),
            origin: buffers.origin(),
            counts: None,
            stroke_draw: Some(stroke_draw),
        })
    }

    pub fn uploaded(
        device: &wgpu::Device,
        origin: DVec3,
        vertices: &[Vertex],
        parameters: &[Parameter],
        indices: &[u32],
        triangle_count: usize,
    ) -> Result<Self> {
        let upload = |contents: &[u8], usage: BufferUsages| {
            let (size, most) = (contents.len() as u64, device.limits().max_buffer_size);
            ensure!(
                size <= most,
                "the mesh needs a buffer of {size} bytes, and the most is {most}"
            );
            let usage = usage | BufferUsages::STORAGE;
            let descriptor = wgpu::util::BufferInitDescriptor { label: None, contents, usage };
            Ok(device.create_buffer_init(&descriptor))
        };
        let corners = 3 * triangle_count;
        let draw = |first: usize, count: usize| DrawIndexedIndirectArgs {
            index_count: count as u32,
            instance_count: 1,
            first_index: first as u32,
            ..Default::default()
        };
        let draws = [draw(0, corners), draw(corners, indices.len() - corners)];
        Ok(Self {
            vertices: upload(bytemuck::cast_slice(vertices), BufferUsages::VERTEX)?,
            indices: upload(bytemuck::cast_slice(indices), BufferUsages::INDEX)?,
            parameters: upload(bytemuck::cast_slice(parameters), BufferUsages::VERTEX)?,
            draws: upload(bytemuck::cast_slice(&draws), BufferUsages::empty())?,
            origin,
            counts: Some([triangle_count as u32, draws[1].index_count / 2]),
            stroke_draw: None,
        })
    }
}

/// Everything but the model that a mesh depends on.
#[derive(Clone, Copy, PartialEq)]
enum Request {
    Adaptive {
        clip_from_model: DMat4,
        size: [u32; 2],
        pixels: f64,
    },
    Fixed {
        detail: casteljau::Detail,
        device: Device,
    },
    /// On the CPU, at this tolerance or the nearest coarser one that is quick to make.
    Nearest {
        tolerance: f64,
    },
}

pub struct Meshes {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub tessellator: Tessellator,
    adaptive: Option<AdaptiveMesh>,
    /// The request that `buffers` answer. A mesh with nothing to draw has no buffers.
    answered: Option<Request>,
    pub buffers: Option<Buffers>,
    statistics: Statistics,
    pub lap: Option<Lap>,
}

impl Meshes {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self {
            device: device.clone(),
            queue: queue.clone(),
            tessellator: Tessellator::new(device, queue),
            adaptive: None,
            answered: None,
            buffers: None,
            statistics: Statistics::default(),
            lap: None,
        }
    }

    pub fn statistics(&self) -> Statistics {
        let adaptive = self
            .adaptive
            .as_ref()
            .filter(|_| matches!(self.answered, Some(Request::Adaptive { .. })));
        adaptive.and_then(AdaptiveMesh::statistics).map_or(self.statistics, |made| Statistics {
            triangles: made.triangles,
            segments: made.segments,
            pixels: Some(made.pixels),
            ..self.statistics
        })
    }

    pub fn clear(&mut self) {
        (self.adaptive, self.answered, self.buffers) = (None, None, None);
        (self.statistics, self.lap) = Default::default();
    }

    pub fn update(&mut self, model: &Model, changed: &[usize]) {
        self.answered = None;
        self.adaptive.take_if(|mesh| mesh.update(model, changed).is_err());
    }

    pub fn prepare(&mut self, scene: &Scene, frame: &Frame) -> Result<()> {
        let pixel = scene.least_pixel(frame);
        let request = match (frame.settings.detail, frame.settings.device) {
            (Detail::Fixed(detail), device) => Request::Fixed { detail, device },
            (Detail::Pixels(pixels), Device::Gpu) => {
                let clip_from_model =
                    scene.clip_from_view(frame) * frame.camera.view_from(DVec3::ZERO);
                Request::Adaptive { clip_from_model, size: frame.size, pixels }
            }
            // Rounded down to a power of two, so that most moves of the camera keep the mesh.
            (Detail::Pixels(pixels), Device::Cpu) => {
                Request::Nearest { tolerance: (pixels * pixel).log2().floor().exp2() }
            }
        };
        if self.answered != Some(request) && !scene.model.shapes().is_empty() {
            (self.answered, self.buffers) = (None, None);
            self.answer(request, scene)?;
            self.answered = Some(request);
        }
        if matches!(request, Request::Nearest { .. }) {
            self.statistics.pixels = self.statistics.tolerance.map(|tolerance| tolerance / pixel);
        }
        Ok(())
    }

    fn answer(&mut self, request: Request, scene: &Scene) -> Result<()> {
        let start = Instant::now();
        match request {
            Request::Adaptive { clip_from_model, size, pixels } => {
                self.adapt(&scene.model, &View::new(clip_from_model, size).with_pixels(pixels))
            }
            Request::Fixed { detail, device } => {
                // Two triangles to a vertex, less a tenth for those that neighbouring shapes repeat.
                let vertices = self.device.limits().max_buffer_size as usize / size_of::<Vertex>();
                let most = vertices / 10 * 18;
                self.carry_out(&plan(&scene.model, detail, most)?, device, start)
            }
            Request::Nearest { tolerance } => {
                self.carry_out(&nearest_plan(scene, tolerance)?, Device::Cpu, start)
            }
        }
    }

    fn adapt(&mut self, model: &Model, view: &View) -> Result<()> {
        let mesh = match &mut self.adaptive {
            Some(mesh) => mesh,
            none => {
                let options = AdaptiveOptions::default().with_parameters(true);
                none.insert(AdaptiveMesh::new(&self.tessellator, model, options)?)
            }
        };
        let start = Instant::now();
        let mut encoder = self.device.create_command_encoder(&Default::default());
        mesh.record(&mut encoder, view)?;
        self.lap = Some(Lap::submitting(&self.device, &self.queue, encoder.finish(), start));
        self.statistics = Statistics::default();
        self.buffers = Some(Buffers::borrowed(&self.device, mesh.buffers())?);
        Ok(())
    }

    fn carry_out(&mut self, plan: &Plan, device: Device, start: Instant) -> Result<()> {
        let mut lap = None;
        self.buffers = match device {
            _ if plan.index_count() == 0 => None,
            Device::Cpu => {
                let mesh = plan.mesh()?;
                Some(Buffers::uploaded(
                    &self.device,
                    mesh.origin(),
                    mesh.vertices(),
                    mesh.parameters(),
                    mesh.indices(),
                    mesh.triangles().len(),
                )?)
            }
            Device::Gpu => {
                let mesh = FixedMesh::new(&self.tessellator, plan)?;
                let mut encoder = self.device.create_command_encoder(&Default::default());
                mesh.record(&mut encoder);
                lap = Some(Lap::submitting(&self.device, &self.queue, encoder.finish(), start));
                Some(Buffers::borrowed(&self.device, mesh.buffers())?)
            }
        };
        self.statistics = Statistics {
            triangles: plan.triangle_count(),
            segments: plan.segment_count(),
            pixels: None,
            tolerance: plan.tolerance(),
        };
        self.lap = lap.or_else(|| Some(Lap::since(start)));
        Ok(())
    }
}

fn plan(model: &Model, detail: casteljau::Detail, most_triangles: usize) -> Result<Plan> {
    let options = Options::new(detail).with_parameters(true).with_max_triangles(most_triangles);
    Ok(Plan::new(model, options)?)
}

fn nearest_plan(scene: &Scene, tolerance: f64) -> Result<Plan> {
    let most = CPU_PIXEL_TRIANGLES.max(8 * scene.model.shapes().len());
    let mut tolerance = tolerance.max(scene.size() * 1e-6);
    loop {
        match plan(&scene.model, casteljau::Detail::Tolerance(tolerance), most) {
            Err(_) if tolerance < scene.size() => tolerance *= 2.0,
            result => return result,
        }
    }
}

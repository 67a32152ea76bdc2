//! The one multisampled pass that draws a frame.

use super::lineup::{Batch, Lineup, Placement};
use super::meshes::Buffers;
use super::nets::Nets;
use super::pipelines::{Part, Pipelines, Program, Resources, SAMPLES, depth_format};
use super::sketch::{Mark, Sketch};
use super::uniforms::Uniforms;
use super::{FORMAT, Frame, Layer};
use anyhow::{Result, ensure};
use bytemuck::Pod;
use std::ops::Range;
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, TextureUsages};

const VERTICES_PER_SEGMENT: u32 = 6;

/// A [`Sketch`] on the GPU.
pub struct Drawing {
    faces: Option<wgpu::Buffer>,
    lines: Option<wgpu::Buffer>,
    dots: Option<wgpu::Buffer>,
}

impl Drawing {
    pub fn new(device: &wgpu::Device, sketch: &Sketch) -> Result<Self> {
        let upload = |marks: &[Mark]| (!marks.is_empty()).then(|| storage(device, marks));
        Ok(Self {
            faces: upload(&sketch.faces).transpose()?,
            lines: upload(&sketch.lines).transpose()?,
            dots: upload(&sketch.dots).transpose()?,
        })
    }
}

/// What a frame shows, from back to front.
pub struct Contents<'a> {
    pub uniforms: Uniforms,
    /// Behind everything, so that it never crosses the model or fights with a flat base.
    pub backdrop: &'a Drawing,
    pub lineup: &'a Lineup<'a>,
    /// A rectangle for each solid that the section passes through.
    pub caps: &'a Drawing,
    pub nets: Option<&'a Nets>,
    /// Whether curves and edges show, dimmed, through the surfaces.
    pub shows_hidden_lines: bool,
    /// Their lines go under the curves, and their dots over them.
    pub layers: Vec<&'a Drawing>,
    pub foreground: &'a Drawing,
}

struct Attachments {
    size: [u32; 2],
    is_cut: bool,
    color: wgpu::TextureView,
    depth: wgpu::TextureView,
}

pub struct Passes {
    device: wgpu::Device,
    pipelines: Pipelines,
    uniforms: wgpu::Buffer,
    placements: wgpu::Buffer,
    attachments: Option<Attachments>,
}

fn writable(device: &wgpu::Device, size: usize, usage: BufferUsages) -> wgpu::Buffer {
    let (size, usage) = (size as u64, usage | BufferUsages::COPY_DST);
    device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size,
        usage,
        mapped_at_creation: false,
    })
}

impl Passes {
    pub fn new(device: &wgpu::Device) -> Self {
        Self {
            device: device.clone(),
            pipelines: Pipelines::new(device),
            uniforms: writable(device, size_of::<Uniforms>(), BufferUsages::UNIFORM),
            placements: writable(device, size_of::<Placement>(), BufferUsages::VERTEX),
            attachments: None,
        }
    }

    pub fn submit(
        &mut self,
        queue: &wgpu::Queue,
        target: &wgpu::TextureView,
        frame: &Frame,
        contents: &Contents,
    ) -> Result<()> {
        let (lineup, shown) = (contents.lineup, |layer| frame.settings.layers.contains(layer));
        let surfaces_if = |layer| {
            Vec::from_iter(
                lineup.batches.iter().filter(|batch| batch.drawable.has_surfaces && shown(layer)),
            )
        };
        let (surfaces, wire) = (surfaces_if(Layer::Surface), surfaces_if(Layer::Wire));
        let shows_lines = [Layer::Surface, Layer::Wire, Layer::Edges].into_iter().any(shown);
        let lines = Vec::from_iter(
            lineup.batches.iter().filter(|batch| batch.drawable.has_lines && shows_lines),
        );
        let most = self.device.limits().max_storage_buffer_binding_size;
        let fits = |batch: &&Batch| {
            batch.drawable.mesh.vertices.size().max(batch.drawable.mesh.indices.size()) <= most
        };
        ensure!(
            wire.iter().chain(&lines).all(fits),
            "the mesh is too fine to draw its wireframe or curves: ask for less detail"
        );

        let placements = bytemuck::cast_slice(&lineup.placements);
        let (size, most) = (placements.len() as u64, self.device.limits().max_buffer_size);
        ensure!(size <= most, "there are too many parts in view to draw");
        if self.placements.size() < size {
            self.placements = writable(&self.device, placements.len(), BufferUsages::VERTEX);
        }
        queue.write_buffer(&self.placements, 0, placements);
        queue.write_buffer(&self.uniforms, 0, bytemuck::bytes_of(&contents.uniforms));
        self.pipelines.begin_frame(frame.settings.section.is_some());
        let mut encoder = self.device.create_command_encoder(&Default::default());
        for Buffers { draws, stroke_draw, .. } in lines.iter().map(|batch| &batch.drawable.mesh) {
            stroke_draw
                .iter()
                .for_each(|quads| self.pipelines.count_strokes(&mut encoder, draws, quads));
        }

        let mut owned = self.begin(&mut encoder, target, frame);
        let pass = &mut owned;
        self.strokes(pass, &contents.backdrop.lines, Part::Visible);
        // Evaluating a net is dear, so it is spent only on the surface that ends up in front.
        for batch in surfaces.iter().filter(|_| contents.nets.is_some()) {
            self.surfaces(pass, batch, Program::Depth, None);
        }
        for batch in &surfaces {
            self.surfaces(pass, batch, Program::Surface(frame.settings.shading), contents.nets);
        }
        if let Some(caps) = contents.caps.faces.as_ref().filter(|_| !surfaces.is_empty()) {
            for (first, (.., batch)) in (0..).step_by(6).zip(&lineup.cut) {
                self.surfaces(pass, batch, Program::Shell, None);
                self.pipelines.select(
                    pass,
                    Program::Cap,
                    Resources::new([(0, &self.uniforms), (1, caps)]),
                );
                pass.draw(first..first + 6, 0..1);
            }
        }
        wire.iter().for_each(|batch| self.wire(pass, batch));
        for drawing in contents.layers.iter().chain([&contents.foreground]) {
            self.marks(pass, Program::Faces, &drawing.faces, 1);
        }
        if !surfaces.is_empty() {
            let part = if frame.settings.x_ray { Part::Veiled } else { Part::Hidden };
            self.linework(
                pass,
                contents,
                if contents.shows_hidden_lines { &lines } else { &[] },
                part,
            );
        }
        self.linework(pass, contents, &lines, Part::Visible);
        for (_, batch) in lineup.glass.iter().filter(|_| !surfaces.is_empty()) {
            self.surfaces(pass, batch, Program::Glass, None);
        }
        drop(owned);
        queue.submit([encoder.finish()]);
        Ok(())
    }

    fn begin<'a>(
        &mut self,
        encoder: &'a mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        frame: &Frame,
    ) -> wgpu::RenderPass<'a> {
        let (size, is_cut) = (frame.size, frame.settings.section.is_some());
        self.attachments
            .take_if(|attachments| (attachments.size, attachments.is_cut) != (size, is_cut));
        let attachments = self.attachments.get_or_insert_with(|| {
            let usage = TextureUsages::RENDER_ATTACHMENT;
            let attachment = |format| texture(&self.device, size, format, SAMPLES, usage);
            Attachments {
                size,
                is_cut,
                color: attachment(FORMAT),
                depth: attachment(depth_format(is_cut)),
            }
        });
        let background = frame.settings.theme.palette().background;
        let [r, g, b, a] = background.to_normalized_gamma_f32().map(f64::from);
        let opaque = wgpu::Color { r, g, b, a };
        let clear = if frame.settings.transparent { wgpu::Color::TRANSPARENT } else { opaque };
        let store = wgpu::StoreOp::Discard;
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("render"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &attachments.color,
                depth_slice: None,
                resolve_target: Some(target),
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(clear), store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &attachments.depth,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store }),
                stencil_ops: is_cut
                    .then_some(wgpu::Operations { load: wgpu::LoadOp::Clear(0), store }),
            }),
            ..Default::default()
        })
    }

    /// Returns the instances to draw.
    fn place(&self, pass: &mut wgpu::RenderPass, batch: &Batch) -> Range<u32> {
        let [start, end] = [batch.placements.start, batch.placements.end]
            .map(|index| (index * size_of::<Placement>()) as u64);
        pass.set_vertex_buffer(0, self.placements.slice(start..end));
        0..batch.placements.len() as u32
    }

    fn surfaces(
        &mut self,
        pass: &mut wgpu::RenderPass,
        batch: &Batch,
        program: Program,
        nets: Option<&Nets>,
    ) {
        let (mesh, instances) = (&batch.drawable.mesh, self.place(pass, batch));
        pass.set_vertex_buffer(1, mesh.vertices.slice(..));
        pass.set_vertex_buffer(2, mesh.parameters.slice(..));
        pass.set_index_buffer(mesh.indices.slice(..), wgpu::IndexFormat::Uint32);
        let buffers =
            [&self.uniforms, &batch.drawable.pieces].into_iter().chain(nets.map(|nets| &nets.nets));
        let resources = nets.iter().fold(Resources::new((0..).zip(buffers)), |all, nets| {
            all.with_texture(3, &nets.texture)
        });
        self.pipelines.select(pass, program, resources);
        match mesh.counts {
            Some([triangles, _]) => pass.draw_indexed(0..3 * triangles, 0, instances),
            None => pass.draw_indexed_indirect(&mesh.draws, 0),
        }
    }

    fn wire(&mut self, pass: &mut wgpu::RenderPass, batch: &Batch) {
        let (mesh, instances) = (&batch.drawable.mesh, self.place(pass, batch));
        let resources =
            Resources::new([(0, &self.uniforms), (2, &mesh.vertices), (3, &mesh.indices)]);
        self.pipelines.select(pass, Program::Wire, resources);
        match mesh.counts {
            Some([triangles, _]) => pass.draw(0..3 * triangles, instances),
            // With no base vertex, an indexed draw reads as a plain one with a vertex per index.
            None => pass.draw_indirect(&mesh.draws, 0),
        }
    }

    fn curves(&mut self, pass: &mut wgpu::RenderPass, batch: &Batch, part: Part) {
        let (mesh, instances) = (&batch.drawable.mesh, self.place(pass, batch));
        let Buffers { vertices, indices, parameters, draws, .. } = mesh;
        let buffers =
            [&self.uniforms, &batch.drawable.pieces, vertices, indices, parameters, draws];
        self.pipelines.select(pass, Program::Curves(part), Resources::new((0..).zip(buffers)));
        match &mesh.stroke_draw {
            Some(quads) => pass.draw_indirect(quads, 0),
            None => {
                pass.draw(0..mesh.counts.unwrap_or_default()[1] * VERTICES_PER_SEGMENT, instances)
            }
        }
    }

    fn linework(
        &mut self,
        pass: &mut wgpu::RenderPass,
        contents: &Contents,
        lines: &[&Batch],
        part: Part,
    ) {
        for drawing in &contents.layers {
            self.strokes(pass, &drawing.lines, part);
        }
        lines.iter().for_each(|batch| self.curves(pass, batch, part));
        let foreground_part = if part == Part::Hidden { Part::Veiled } else { part };
        self.strokes(pass, &contents.foreground.lines, foreground_part);
        for drawing in &contents.layers {
            self.strokes(pass, &drawing.dots, part);
        }
        self.strokes(pass, &contents.foreground.dots, foreground_part);
    }

    fn strokes(&mut self, pass: &mut wgpu::RenderPass, marks: &Option<wgpu::Buffer>, part: Part) {
        self.marks(pass, Program::Strokes(part), marks, VERTICES_PER_SEGMENT);
    }

    fn marks(
        &mut self,
        pass: &mut wgpu::RenderPass,
        program: Program,
        marks: &Option<wgpu::Buffer>,
        vertices_per_mark: u32,
    ) {
        if let Some(marks) = marks {
            self.pipelines.select(pass, program, Resources::new([(0, &self.uniforms), (1, marks)]));
            let count = (marks.size() / size_of::<Mark>() as u64) as u32;
            pass.draw(0..count * vertices_per_mark, 0..1);
        }
    }
}

pub fn storage<T: Pod>(device: &wgpu::Device, items: &[T]) -> Result<wgpu::Buffer> {
    let contents = bytemuck::cast_slice(items);
    let (size, most) = (contents.len() as u64, device.limits().max_storage_buffer_binding_size);
    ensure!(size <= most, "drawing this takes a buffer of {size} bytes, and the most is {most}");
    let usage = BufferUsages::STORAGE | BufferUsages::COPY_DST;
    Ok(device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents,
        usage,
    }))
}

pub fn texture(
    device: &wgpu::Device,
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    sample_count: u32,
    usage: TextureUsages,
) -> wgpu::TextureView {
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("render"),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    });
    texture.create_view(&Default::default())
}

//! The one multisampled pass that draws a frame.

use super::meshes::Buffers;
use super::nets::Nets;
use super::pipelines::{DEPTH_FORMAT, Part, Pipelines, Program, SAMPLES, whole};
use super::sketch::{Mark, Sketch};
use super::uniforms::Uniforms;
use super::{FORMAT, Frame, Layer};
use anyhow::{Result, ensure};
use bytemuck::Pod;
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
    pub mesh: Option<&'a Buffers>,
    pub nets: Option<&'a Nets>,
    pub has_surfaces: bool,
    /// The place of each shape in the series of colours, if the model has curves.
    pub curve_colors: Option<&'a wgpu::Buffer>,
    /// Their lines go under the curves, and their dots over them.
    pub layers: Vec<&'a Drawing>,
    pub foreground: &'a Drawing,
}

struct Attachments {
    size: [u32; 2],
    color: wgpu::TextureView,
    depth: wgpu::TextureView,
}

pub struct Passes {
    device: wgpu::Device,
    pipelines: Pipelines,
    uniforms: wgpu::Buffer,
    stroke_draw: wgpu::Buffer,
    attachments: Option<Attachments>,
}

impl Passes {
    pub fn new(device: &wgpu::Device) -> Self {
        let buffer = |size: usize, usage| {
            let (label, size) = (None, size as u64);
            let descriptor =
                wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false };
            device.create_buffer(&descriptor)
        };
        let draw_size = size_of::<wgpu::util::DrawIndirectArgs>();
        Self {
            device: device.clone(),
            pipelines: Pipelines::new(device),
            uniforms: buffer(size_of::<Uniforms>(), BufferUsages::UNIFORM | BufferUsages::COPY_DST),
            stroke_draw: buffer(draw_size, BufferUsages::STORAGE | BufferUsages::INDIRECT),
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
        let shown = |layer| frame.settings.layers.contains(layer);
        let mesh_if = |wanted: bool| contents.mesh.filter(|_| wanted);
        let surfaces = mesh_if(contents.has_surfaces && shown(Layer::Surface));
        let wire = mesh_if(contents.has_surfaces && shown(Layer::Wire));
        let curves = mesh_if(
            contents.curve_colors.is_some() && (shown(Layer::Surface) || shown(Layer::Wire)),
        );
        if let Some(mesh) = wire.or(curves) {
            let most = self.device.limits().max_storage_buffer_binding_size;
            let fits = mesh.vertices.size().max(mesh.indices.size()) <= most;
            ensure!(
                fits,
                "the mesh is too fine to draw its wireframe or curves: ask for less detail"
            );
        }

        queue.write_buffer(&self.uniforms, 0, bytemuck::bytes_of(&contents.uniforms));
        let mut encoder = self.device.create_command_encoder(&Default::default());
        if let Some(mesh) = curves {
            self.pipelines.count_strokes(&mut encoder, &mesh.draws, &self.stroke_draw);
        }
        let mut pass = self.begin(&mut encoder, target, frame);
        self.strokes(&mut pass, &contents.backdrop.lines, Part::Visible);
        if let Some(mesh) = surfaces {
            self.surfaces(&mut pass, mesh, frame, contents.nets);
        }
        if let Some(mesh) = wire {
            let buffers = [&self.uniforms, &mesh.vertices, &mesh.indices];
            self.pipelines.select(&mut pass, Program::Wire, &whole(buffers));
            // With no base vertex, an indexed draw reads as a plain one with a vertex per index.
            pass.draw_indirect(&mesh.draws, 0);
        }
        for drawing in contents.layers.iter().chain([&contents.foreground]) {
            self.marks(&mut pass, Program::Faces, &drawing.faces, 1);
        }
        if surfaces.is_some() {
            self.linework(&mut pass, contents, curves, Part::Hidden);
        }
        self.linework(&mut pass, contents, curves, Part::Visible);
        drop(pass);
        queue.submit([encoder.finish()]);
        Ok(())
    }

    fn begin<'a>(
        &mut self,
        encoder: &'a mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        frame: &Frame,
    ) -> wgpu::RenderPass<'a> {
        let size = frame.size;
        self.attachments.take_if(|attachments| attachments.size != size);
        let attachments = self.attachments.get_or_insert_with(|| {
            let usage = TextureUsages::RENDER_ATTACHMENT;
            let attachment = |format| texture(&self.device, size, format, SAMPLES, usage);
            Attachments { size, color: attachment(FORMAT), depth: attachment(DEPTH_FORMAT) }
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
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    fn surfaces(
        &mut self,
        pass: &mut wgpu::RenderPass,
        mesh: &Buffers,
        frame: &Frame,
        nets: Option<&Nets>,
    ) {
        pass.set_vertex_buffer(0, mesh.vertices.slice(..));
        pass.set_vertex_buffer(1, mesh.parameters.slice(..));
        pass.set_index_buffer(mesh.indices.slice(..), wgpu::IndexFormat::Uint32);
        let mut resources = vec![self.uniforms.as_entire_binding()];
        if let Some(nets) = nets {
            // Evaluating a net is dear, so it is spent only on the surface that ends up in front.
            self.pipelines.select(pass, Program::Depth, &resources);
            pass.draw_indexed_indirect(&mesh.draws, 0);
            resources.extend([
                nets.nets.as_entire_binding(),
                wgpu::BindingResource::TextureView(&nets.texture),
            ]);
        }
        self.pipelines.select(pass, Program::Surface(frame.settings.shading), &resources);
        pass.draw_indexed_indirect(&mesh.draws, 0);
    }

    fn linework(
        &mut self,
        pass: &mut wgpu::RenderPass,
        contents: &Contents,
        curves: Option<&Buffers>,
        part: Part,
    ) {
        for drawing in &contents.layers {
            self.strokes(pass, &drawing.lines, part);
        }
        if let Some((Buffers { vertices, indices, parameters, draws, .. }, colors)) =
            curves.zip(contents.curve_colors)
        {
            let buffers = [&self.uniforms, vertices, indices, parameters, colors, draws];
            self.pipelines.select(pass, Program::Curves(part), &whole(buffers));
            pass.draw_indirect(&self.stroke_draw, 0);
        }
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
            self.pipelines.select(pass, program, &whole([&self.uniforms, marks]));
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

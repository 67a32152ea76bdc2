//! The render pipelines, each compiled when it is first drawn with.

use super::{FORMAT, Shading};
use casteljau::gpu::MeshBuffers;
use rustc_hash::FxHashMap;
use wgpu::CompareFunction;

pub const SAMPLES: u32 = 4;
pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

macro_rules! wgsl {
    ($($file:literal),*) => {
        concat!($(include_str!(concat!("../../../../shaders/render/", $file, ".wgsl"))),*)
    };
}

pub const SURFACE: &str = wgsl!("frame", "exact", "surface");
pub const SKETCH: &str = wgsl!("frame", "stroke", "sketch");
pub const MESH_LINES: &str = wgsl!("frame", "stroke", "mesh_lines");

/// Which part of a line is drawn: that in front of the surfaces, or, dimmed, that behind them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Visible,
    Hidden,
    /// Hidden too, but dimmed less: much of a construction lies under its surface.
    Veiled,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Program {
    Surface(Shading),
    /// The depth of the surfaces alone.
    Depth,
    Wire,
    Curves(Part),
    Strokes(Part),
    Faces,
}

impl Program {
    /// The source, and its vertex and fragment entry points.
    fn code(self) -> (&'static str, &'static str, &'static str) {
        let line = |part| match part {
            Part::Visible => "visible",
            Part::Hidden => "hidden",
            Part::Veiled => "veiled",
        };
        let shade = |shading| match shading {
            Shading::Smooth => "shade_smooth",
            Shading::Height => "shade_height",
            Shading::Normals => "shade_normals",
            Shading::Zebra => "shade_zebra",
            Shading::Gaussian => "shade_gaussian",
            Shading::Mean => "shade_mean",
        };
        match self {
            Self::Surface(shading) => (SURFACE, "surface_vertex", shade(shading)),
            Self::Depth => (SURFACE, "surface_vertex", shade(Shading::Normals)),
            Self::Wire => (MESH_LINES, "wire_vertex", "wire_fragment"),
            Self::Curves(part) => (MESH_LINES, "curve_vertex", line(part)),
            Self::Strokes(part) => (SKETCH, "stroke_vertex", line(part)),
            Self::Faces => (SKETCH, "face_vertex", "face_fragment"),
        }
    }

    fn compile(self, device: &wgpu::Device) -> wgpu::RenderPipeline {
        let (source, vertex, fragment) = self.code();
        let module = &shader_module(device, source);
        let opaque = matches!(self, Self::Surface(_) | Self::Depth);
        let hidden =
            matches!(self, Self::Curves(part) | Self::Strokes(part) if part != Part::Visible);
        let compare = if hidden { CompareFunction::Less } else { CompareFunction::GreaterEqual };
        let buffers = [Some(MeshBuffers::VERTEX_LAYOUT), Some(MeshBuffers::PARAMETER_LAYOUT)];
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(vertex),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers: if opaque { &buffers } else { &[] },
            },
            primitive: Default::default(),
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(opaque),
                depth_compare: Some(compare),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState {
                    format: FORMAT,
                    blend: (!opaque).then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                    write_mask: if self == Self::Depth {
                        wgpu::ColorWrites::empty()
                    } else {
                        wgpu::ColorWrites::ALL
                    },
                })],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

fn shader_module(device: &wgpu::Device, source: &str) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(source.into());
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("render"), source })
}

pub struct Pipelines {
    device: wgpu::Device,
    programs: FxHashMap<Program, wgpu::RenderPipeline>,
    count_strokes: Option<wgpu::ComputePipeline>,
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
        Self { device: device.clone(), programs: FxHashMap::default(), count_strokes: None }
    }

    /// Sets up `pass` to run `program` on `resources`, which take the bindings from 0 up.
    pub fn select(
        &mut self,
        pass: &mut wgpu::RenderPass,
        program: Program,
        resources: &[wgpu::BindingResource],
    ) {
        let pipeline =
            self.programs.entry(program).or_insert_with(|| program.compile(&self.device));
        pass.set_pipeline(pipeline);
        let group = bind(&self.device, &pipeline.get_bind_group_layout(0), 0, resources);
        pass.set_bind_group(0, &group, &[]);
    }

    /// Fills `stroke_draw` with the draw of a quad for each segment that `draws` counts.
    pub fn count_strokes(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        draws: &wgpu::Buffer,
        stroke_draw: &wgpu::Buffer,
    ) {
        const DRAWS_BINDING: u32 = 5;
        let device = &self.device;
        let pipeline = self.count_strokes.get_or_insert_with(|| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some("count_strokes"),
                layout: None,
                module: &shader_module(device, MESH_LINES),
                entry_point: Some("count_strokes"),
                compilation_options: Default::default(),
                cache: None,
            })
        });
        let layout = pipeline.get_bind_group_layout(0);
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        let resources = whole([draws, stroke_draw]);
        pass.set_bind_group(0, &bind(device, &layout, DRAWS_BINDING, &resources), &[]);
        pass.dispatch_workgroups(1, 1, 1);
    }
}

pub fn whole<const N: usize>(buffers: [&wgpu::Buffer; N]) -> [wgpu::BindingResource<'_>; N] {
    buffers.map(wgpu::Buffer::as_entire_binding)
}

fn bind(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    first_binding: u32,
    resources: &[wgpu::BindingResource],
) -> wgpu::BindGroup {
    let entries: Vec<_> = (first_binding..)
        .zip(resources.iter().cloned())
        .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
        .collect();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

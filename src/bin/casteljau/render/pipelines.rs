//! The render pipelines, each compiled when it is first drawn with.

use super::lineup::Placement;
use super::{FORMAT, Shading};
use casteljau::gpu::MeshBuffers;
use rustc_hash::FxHashMap;
use wgpu::{CompareFunction, StencilFaceState, StencilOperation};

pub const SAMPLES: u32 = 4;

macro_rules! wgsl {
    ($($file:literal),*) => {
        concat!($(include_str!(concat!("../../../../shaders/render/", $file, ".wgsl"))),*)
    };
}

pub const SURFACE: &str = wgsl!("frame", "placement", "span", "exact", "surface");
pub const SKETCH: &str = wgsl!("frame", "stroke", "sketch");
pub const MESH_LINES: &str = wgsl!("frame", "placement", "stroke", "mesh_lines");

/// A whole shader, for frames with a section or for those without.
pub fn source(code: &str, is_cut: bool) -> String {
    format!("const IS_CUT = {is_cut};\n{code}")
}

/// Caps need a stencil, which not every device offers beside a floating-point depth.
pub fn depth_format(is_cut: bool) -> wgpu::TextureFormat {
    if is_cut {
        wgpu::TextureFormat::Depth24PlusStencil8
    } else {
        wgpu::TextureFormat::Depth32Float
    }
}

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
    /// Translucent surfaces.
    Glass,
    /// The depth of the surfaces alone.
    Depth,
    /// Marks in the stencil where a section shows the inside of a solid.
    Shell,
    /// Fills that in, and clears it.
    Cap,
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
        let surface = |fragment| (SURFACE, "surface_vertex", fragment);
        match self {
            Self::Surface(Shading::Smooth) | Self::Glass => surface("shade_smooth"),
            Self::Surface(Shading::Height) => surface("shade_height"),
            Self::Surface(Shading::Normals) => surface("shade_normals"),
            Self::Surface(Shading::Zebra) => surface("shade_zebra"),
            Self::Surface(Shading::Gaussian) => surface("shade_gaussian"),
            Self::Surface(Shading::Mean) => surface("shade_mean"),
            Self::Depth => surface("shade_nothing"),
            Self::Shell => surface("shade_shell"),
            Self::Cap => (SKETCH, "cap_vertex", "cap_fragment"),
            Self::Wire => (MESH_LINES, "wire_vertex", "wire_fragment"),
            Self::Curves(part) => (MESH_LINES, "curve_vertex", line(part)),
            Self::Strokes(part) => (SKETCH, "stroke_vertex", line(part)),
            Self::Faces => (SKETCH, "face_vertex", "face_fragment"),
        }
    }

    fn is_opaque(self) -> bool {
        matches!(self, Self::Surface(_) | Self::Depth | Self::Cap)
    }

    fn depth_stencil(self, is_cut: bool) -> wgpu::DepthStencilState {
        let compare = match self {
            // Whatever is left of the model lies behind a cap that can be seen.
            Self::Shell | Self::Cap => CompareFunction::Always,
            Self::Curves(part) | Self::Strokes(part) if part != Part::Visible => {
                CompareFunction::Less
            }
            _ => CompareFunction::GreaterEqual,
        };
        let face =
            |compare, pass_op| StencilFaceState { compare, pass_op, ..StencilFaceState::IGNORE };
        let stencil = |[front, back]: [_; 2]| wgpu::StencilState {
            front,
            back,
            read_mask: 0xff,
            write_mask: 0xff,
        };
        let counts = [StencilOperation::DecrementWrap, StencilOperation::IncrementWrap];
        // Depth is reversed, so this sinks a surface by its slope under half of an edge's width.
        let slope_scale = if matches!(self, Self::Surface(_) | Self::Depth) { -0.75 } else { 0.0 };
        wgpu::DepthStencilState {
            format: depth_format(is_cut),
            depth_write_enabled: Some(self.is_opaque()),
            depth_compare: Some(compare),
            stencil: match self {
                Self::Shell => stencil(counts.map(|count| face(CompareFunction::Always, count))),
                Self::Cap => stencil([face(CompareFunction::NotEqual, StencilOperation::Zero); 2]),
                _ => Default::default(),
            },
            bias: wgpu::DepthBiasState { slope_scale, ..Default::default() },
        }
    }

    fn compile(self, device: &wgpu::Device, is_cut: bool) -> wgpu::RenderPipeline {
        let (code, vertex, fragment) = self.code();
        let mut source = source(code, is_cut);
        // OpenGL ES 3.1 cannot shade each sample.
        if is_cut && device.adapter_info().backend != wgpu::Backend::Gl {
            source = source.replace("center) above", "sample) above");
        }
        let module = &shader_module(device, &source);
        let buffers =
            [Placement::LAYOUT, MeshBuffers::VERTEX_LAYOUT, MeshBuffers::PARAMETER_LAYOUT]
                .map(Some);
        let buffer_count = match self {
            Self::Surface(_) | Self::Glass | Self::Depth | Self::Shell => 3,
            Self::Wire | Self::Curves(_) => 1,
            Self::Cap | Self::Strokes(_) | Self::Faces => 0,
        };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(vertex),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex),
                compilation_options: Default::default(),
                buffers: &buffers[..buffer_count],
            },
            primitive: Default::default(),
            depth_stencil: Some(self.depth_stencil(is_cut)),
            multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(fragment),
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState {
                    format: FORMAT,
                    blend: (!self.is_opaque())
                        .then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                    write_mask: match self {
                        Self::Depth | Self::Shell => wgpu::ColorWrites::empty(),
                        _ => wgpu::ColorWrites::ALL,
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

/// What a program reads, each with the number of its binding.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Resources {
    buffers: Vec<(u32, wgpu::Buffer)>,
    texture: Option<(u32, wgpu::TextureView)>,
}

impl Resources {
    pub fn new<'a>(buffers: impl IntoIterator<Item = (u32, &'a wgpu::Buffer)>) -> Self {
        Self {
            buffers: buffers
                .into_iter()
                .map(|(binding, buffer)| (binding, buffer.clone()))
                .collect(),
            texture: None,
        }
    }

    pub fn with_texture(self, binding: u32, texture: &wgpu::TextureView) -> Self {
        Self { texture: Some((binding, texture.clone())), ..self }
    }

    fn bind(&self, device: &wgpu::Device, layout: &wgpu::BindGroupLayout) -> wgpu::BindGroup {
        let buffers =
            self.buffers.iter().map(|(binding, buffer)| (*binding, buffer.as_entire_binding()));
        let texture = self
            .texture
            .iter()
            .map(|(binding, view)| (*binding, wgpu::BindingResource::TextureView(view)));
        let entries: Vec<_> = buffers
            .chain(texture)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }
}

pub struct Pipelines {
    device: wgpu::Device,
    is_cut: bool,
    programs: FxHashMap<(Program, bool), wgpu::RenderPipeline>,
    count_strokes: Option<wgpu::ComputePipeline>,
    /// Those of this frame and of the last. An assembly needs some for each of its bodies.
    groups: [FxHashMap<(Program, bool, Resources), wgpu::BindGroup>; 2],
}

impl Pipelines {
    pub fn new(device: &wgpu::Device) -> Self {
        let (programs, groups) = Default::default();
        Self { device: device.clone(), is_cut: false, programs, count_strokes: None, groups }
    }

    pub fn begin_frame(&mut self, is_cut: bool) {
        self.groups = [FxHashMap::default(), std::mem::take(&mut self.groups[0])];
        self.is_cut = is_cut;
    }

    /// Sets up `pass` to run `program`.
    pub fn select(&mut self, pass: &mut wgpu::RenderPass, program: Program, resources: Resources) {
        let (device, is_cut, [current, last]) = (&self.device, self.is_cut, &mut self.groups);
        let pipeline = self
            .programs
            .entry((program, is_cut))
            .or_insert_with(|| program.compile(device, is_cut));
        let group = current.entry((program, is_cut, resources)).or_insert_with_key(|key| {
            last.remove(key)
                .unwrap_or_else(|| key.2.bind(device, &pipeline.get_bind_group_layout(0)))
        });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &*group, &[]);
    }

    /// Fills `stroke_draw` with the draw of a quad for each segment that `draws` counts.
    pub fn count_strokes(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        draws: &wgpu::Buffer,
        stroke_draw: &wgpu::Buffer,
    ) {
        let device = &self.device;
        let pipeline = self.count_strokes.get_or_insert_with(|| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some("count_strokes"),
                layout: None,
                module: &shader_module(device, &source(MESH_LINES, false)),
                entry_point: Some("count_strokes"),
                compilation_options: Default::default(),
                cache: None,
            })
        });
        let layout = pipeline.get_bind_group_layout(0);
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        let resources = Resources::new([(5, draws), (6, stroke_draw)]);
        pass.set_bind_group(0, &resources.bind(device, &layout), &[]);
        pass.dispatch_workgroups(1, 1, 1);
    }
}

//! The program's own device, surface and render pipeline.

use crate::Result;
use casteljau::glam::Mat4;
use casteljau::gpu::{AdapterChoice, MeshBuffers};
use casteljau::wgpu::{self, CurrentSurfaceTexture};
use std::sync::Arc;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const BACKGROUND: wgpu::Color = wgpu::Color { r: 0.02, g: 0.025, b: 0.035, a: 1.0 };

pub struct Graphics {
    pub window: Arc<Window>,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    /// None while the surface has to be configured.
    depth: Option<wgpu::TextureView>,
    pipeline: wgpu::RenderPipeline,
    camera: wgpu::Buffer,
    bindings: wgpu::BindGroup,
}

pub struct Frame {
    pub encoder: wgpu::CommandEncoder,
    pub size: [u32; 2],
    target: wgpu::SurfaceTexture,
    depth: wgpu::TextureView,
}

impl Graphics {
    pub async fn new(event_loop: &ActiveEventLoop) -> Result<Self> {
        let attributes = Window::default_attributes().with_title(crate::TITLE);
        let window = Arc::new(event_loop.create_window(attributes)?);
        let display = Box::new(event_loop.owned_display_handle());
        let instance = wgpu::Instance::new(
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(display),
        );
        let surface = instance.create_surface(window.clone())?;
        let (adapter, device, queue) =
            AdapterChoice::new().with_surface(&surface).open(&instance).await?;
        let mut configuration =
            surface.get_default_config(&adapter, 1, 1).ok_or("the adapter cannot present")?;
        configuration.present_mode = wgpu::PresentMode::AutoVsync;

        let pipeline = create_pipeline(&device, configuration.format);
        let camera = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("camera"),
            size: size_of::<Mat4>() as u64,
            usage: wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: camera.as_entire_binding() }],
        });
        Ok(Self {
            window,
            device,
            queue,
            surface,
            configuration,
            depth: None,
            pipeline,
            camera,
            bindings,
        })
    }

    /// None if there is nothing to draw into just now.
    pub fn begin_frame(&mut self) -> Result<Option<Frame>> {
        let size = <[u32; 2]>::from(self.window.inner_size()).map(|side| side.max(1));
        let depth = match &self.depth {
            Some(depth) if size == [self.configuration.width, self.configuration.height] => {
                depth.clone()
            }
            _ => self.configure(size),
        };
        let target = match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(target) | CurrentSurfaceTexture::Suboptimal(target) => {
                target
            }
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => return Ok(None),
            CurrentSurfaceTexture::Outdated => {
                self.depth = None;
                return Ok(None);
            }
            _ => return Err("the window's surface was lost".into()),
        };
        let encoder = self.device.create_command_encoder(&Default::default());
        Ok(Some(Frame { encoder, size, target, depth }))
    }

    /// Calls `draw` in a render pass with the pipeline set, then submits and presents.
    pub fn finish_frame(
        &self,
        mut frame: Frame,
        clip_from_mesh: Mat4,
        draw: impl FnOnce(&mut wgpu::RenderPass),
    ) {
        self.queue.write_buffer(&self.camera, 0, bytemuck::bytes_of(&clip_from_mesh));
        let mut pass = frame.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &frame.target.texture.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: cleared_to(BACKGROUND),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &frame.depth,
                depth_ops: Some(cleared_to(1.0)),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
        draw(&mut pass);
        drop(pass);
        self.queue.submit([frame.encoder.finish()]);
        self.queue.present(frame.target);
    }

    /// Returns the new depth buffer.
    fn configure(&mut self, [width, height]: [u32; 2]) -> wgpu::TextureView {
        (self.configuration.width, self.configuration.height) = (width, height);
        self.surface.configure(&self.device, &self.configuration);
        let depth = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("depth"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: DEPTH_FORMAT,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
        });
        self.depth.insert(depth.create_view(&Default::default())).clone()
    }
}

fn cleared_to<T>(value: T) -> wgpu::Operations<T> {
    wgpu::Operations { load: wgpu::LoadOp::Clear(value), store: wgpu::StoreOp::Store }
}

fn create_pipeline(device: &wgpu::Device, format: wgpu::TextureFormat) -> wgpu::RenderPipeline {
    let module = &device.create_shader_module(wgpu::include_wgsl!("surface.wgsl"));
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("surface"),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[Some(MeshBuffers::VERTEX_LAYOUT)],
        },
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Less),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(format.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}

//! Everything that lives on one device: the renderer, the 3D view's texture and egui's painter.

use super::edit::{Damage, Document};
use super::poller::Poller;
use super::workbench::Workbench;
use super::{layout, style};
use crate::assembly::Assembly;
use crate::render::{self, Camera, Device, Frame, Lap, Renderer, Settings, Statistics};
use casteljau::wgpu;
use std::sync::Arc;
use web_time::{Duration, Instant};

/// All that a picture depends on but the model.
#[derive(Clone, PartialEq)]
pub struct Shot {
    pub camera: Camera,
    pub settings: Settings,
    pub size: [u32; 2],
    pub scale: f32,
}

impl Shot {
    pub fn frame(&self) -> Frame<'_> {
        Frame { camera: &self.camera, settings: &self.settings, size: self.size, scale: self.scale }
    }
}

/// What the panels say about drawing.
#[derive(Default)]
pub struct Readings {
    pub adapter: String,
    pub is_software: bool,
    pub statistics: Statistics,
    /// For the GPU and the CPU, the time of the last tessellation there.
    pub tessellation_times: [Option<Duration>; 2],
    /// From the start of the last frame that drew the 3D view until the device had finished it.
    pub frame_time: Duration,
    pub usual_curvature_limit: Option<f64>,
    pub is_refining: bool,
    /// Why the 3D view could not be drawn.
    pub error: Option<String>,
}

pub struct Graphics {
    /// It is here because its fonts are textures.
    pub context: egui::Context,
    pub renderer: Renderer,
    pub readings: Readings,
    device: wgpu::Device,
    queue: wgpu::Queue,
    painter: egui_wgpu::Renderer,
    target: Option<(wgpu::TextureView, egui::TextureId)>,
    /// What `target` shows, so that a frame in which only the panels change costs little.
    drawn: Option<Shot>,
    has_model: bool,
    is_drafting: bool,
    /// When `drawn` last changed, by egui's clock.
    drawn_at: f64,
    both_devices_timed: bool,
    /// The laps that have not been read: a frame's, or else that of a tessellation on a device.
    laps: Vec<(Option<Device>, Lap)>,
    poller: Poller,
}

impl Graphics {
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        adapter: &wgpu::AdapterInfo,
        format: wgpu::TextureFormat,
    ) -> Self {
        let context = egui::Context::default();
        style::install(&context);
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        Self {
            context,
            renderer: Renderer::new(device, queue),
            readings: Readings {
                adapter: format!("{} on {:?}", adapter.name, adapter.backend),
                is_software: adapter.device_type == wgpu::DeviceType::Cpu,
                ..Readings::default()
            },
            device: device.clone(),
            queue: queue.clone(),
            painter: egui_wgpu::Renderer::new(device, format, options),
            target: None,
            drawn: None,
            has_model: false,
            is_drafting: false,
            drawn_at: 0.0,
            both_devices_timed: false,
            laps: Vec::new(),
            poller: Poller::new(device),
        }
    }

    pub fn longest_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Runs the interface on `input`, which also draws the 3D view into its texture.
    pub fn run(&mut self, workbench: &mut Workbench, input: egui::RawInput) -> egui::FullOutput {
        let (start, had_laps) = (Instant::now(), !self.laps.is_empty());
        self.read_laps();
        if self.readings.error.is_none() {
            self.readings.statistics = self.renderer.statistics();
        }
        self.context.set_theme(egui::Theme::from(workbench.settings.theme));
        let output = self.context.clone().run_ui(input, |ui| {
            layout::show(ui, workbench, self);
            // The panels were laid out with readings that are, or may soon be, out of date.
            if had_laps || !self.laps.is_empty() || self.drawn_at == self.context.time() {
                self.context.request_repaint_after(Duration::from_millis(100));
            }
        });
        if self.drawn_at == self.context.time() {
            self.laps.push((None, Lap::until_done(&self.queue, start)));
        }
        if !self.laps.is_empty() {
            self.poller.wake();
        }
        output
    }

    fn read_laps(&mut self) {
        self.laps.retain(|(device, lap)| {
            let Some(time) = lap.time() else { return true };
            match device {
                Some(device) => self.readings.tessellation_times[*device as usize] = Some(time),
                None => self.readings.frame_time = time,
            }
            false
        });
    }

    /// Hands the document's changes to the renderer, and returns whether there were any.
    pub fn follow(&mut self, document: &mut Document, assembly: Option<&Arc<Assembly>>) -> bool {
        match (document.take_damage(), self.has_model) {
            (None, true) => return false,
            _ if let Some(assembly) = assembly => self.renderer.set_assembly(assembly),
            (Some(Damage::Shapes(shapes)), true) => {
                self.renderer.update(document.model(), &Vec::from_iter(shapes))
            }
            _ => {
                self.renderer.set_model(document.model());
                self.readings.tessellation_times = [None; 2];
                self.laps.clear();
            }
        }
        (self.has_model, self.drawn) = (true, None);
        true
    }

    /// Whether to draw at half the resolution: a software adapter that falls behind does so until
    /// the drag ends.
    pub fn is_drafting(&mut self, is_dragging: bool) -> bool {
        const SLOW: Duration = Duration::from_millis(150);
        let is_slow = self.readings.is_software && self.readings.frame_time > SLOW;
        self.is_drafting = is_dragging && (self.is_drafting || is_slow);
        self.is_drafting
    }

    /// The texture that shows `shot`, unless it could not be drawn.
    pub fn picture(&mut self, shot: &Shot) -> Option<egui::TextureId> {
        let (view, id) = self.target_of(shot.size);
        if self.renderer.finish_refining(Duration::ZERO) || self.drawn.as_ref() != Some(shot) {
            self.draw(&view, shot);
            (self.drawn, self.drawn_at) = (Some(shot.clone()), self.context.time());
            self.both_devices_timed = false;
        }
        self.readings.is_refining = self.renderer.is_refining();
        if self.readings.is_refining {
            self.context.request_repaint_after(Duration::from_millis(100));
        }
        self.readings.error.is_none().then_some(id)
    }

    /// Once the view has come to rest, draws it on the device that is not in use too, for its time.
    pub fn time_both_devices(&mut self) {
        const REST_SECONDS: f64 = 0.5;
        let Some(shot) = self.drawn.clone().filter(|_| !self.both_devices_timed) else { return };
        let remaining = self.drawn_at + REST_SECONDS - self.context.time();
        if remaining > 0.0 {
            return self.context.request_repaint_after_secs(remaining as f32);
        }
        let (view, _) = self.target_of(shot.size);
        let device = if shot.settings.device == Device::Gpu { Device::Cpu } else { Device::Gpu };
        let other = Shot { settings: Settings { device, ..shot.settings.clone() }, ..shot.clone() };

        self.draw(&view, &other);
        self.draw(&view, &shot);
        self.both_devices_timed = true;
    }

    fn draw(&mut self, view: &wgpu::TextureView, shot: &Shot) {
        let outcome = self.renderer.draw(view, &shot.frame()).map(|()| self.renderer.statistics());
        self.poller.wake();
        let readings = &mut self.readings;
        match self.renderer.tessellation_lap().filter(|_| outcome.is_ok()) {
            Some(lap) => self.laps.push((Some(shot.settings.device), lap)),
            None => readings.tessellation_times[shot.settings.device as usize] = None,
        }
        readings.error = outcome.as_ref().err().map(|error| format!("{error:#}"));
        readings.statistics = outcome.unwrap_or_default();
        readings.usual_curvature_limit = self.renderer.usual_curvature_limit(shot.settings.shading);
    }

    fn target_of(&mut self, size: [u32; 2]) -> (wgpu::TextureView, egui::TextureId) {
        let has_size =
            |view: &wgpu::TextureView| [view.texture().width(), view.texture().height()] == size;
        if let Some((_, id)) = self.target.take_if(|(view, _)| !has_size(view)) {
            self.painter.free_texture(&id);
        }
        let target = self.target.get_or_insert_with(|| {
            let usage =
                wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING;
            let view = render::texture(&self.device, size, render::FORMAT, 1, usage);
            let id =
                self.painter.register_native_texture(&self.device, &view, wgpu::FilterMode::Linear);
            (view, id)
        });
        target.clone()
    }

    /// Paints the output of [`Self::run`]. With no `target` it only keeps egui's textures current.
    pub fn paint(&mut self, output: &mut egui::FullOutput, target: Option<&wgpu::Texture>) {
        let mut textures = std::mem::take(&mut output.textures_delta);
        let (updated, freed) =
            (std::mem::take(&mut textures.set), std::mem::take(&mut textures.free));
        for (id, deltas) in updated {
            deltas.iter().for_each(|delta| {
                self.painter.update_texture(&self.device, &self.queue, id, delta)
            });
        }
        let mut encoder = self.device.create_command_encoder(&Default::default());
        if let Some(target) = target {
            self.record(&mut encoder, output, target);
        }
        self.queue.submit([encoder.finish()]);
        freed.iter().for_each(|id| self.painter.free_texture(id));
    }

    fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        output: &mut egui::FullOutput,
        target: &wgpu::Texture,
    ) {
        let pixels_per_point = output.pixels_per_point;
        let primitives =
            self.context.tessellate(std::mem::take(&mut output.shapes), pixels_per_point);
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [target.width(), target.height()],
            pixels_per_point,
        };
        self.painter.update_buffers(&self.device, &self.queue, encoder, &primitives, &screen);
        // At a fractional scale it shows between panels.
        let [r, g, b, a] =
            self.context.global_style().visuals.panel_fill.to_normalized_gamma_f32().map(f64::from);
        let attachment = wgpu::RenderPassColorAttachment {
            view: &target.create_view(&Default::default()),
            ops: wgpu::Operations {
                load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
                store: wgpu::StoreOp::Store,
            },
            resolve_target: None,
            depth_slice: None,
        };
        let descriptor = wgpu::RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            ..Default::default()
        };
        self.painter.render(
            &mut encoder.begin_render_pass(&descriptor).forget_lifetime(),
            &primitives,
            &screen,
        );
    }
}

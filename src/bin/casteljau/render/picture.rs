//! A finished picture with no window: the frame and its overlay, read back and encoded.

use super::passes::texture;
use super::{FORMAT, Frame, Renderer, Settings, Up};
use anyhow::{Context, Result, bail};
use std::io::Write;
use std::time::Duration;
use wgpu::TextureUsages;

/// With straight alpha, as PNG has it.
pub type Pixel = [u8; 4];

impl Renderer {
    /// The frame with its labels and legend as a PNG file. It blocks until the GPU has finished.
    pub fn png(&mut self, frame: &Frame) -> Result<Vec<u8>> {
        encode(&self.pixels(frame)?, frame.size)
    }

    /// The same without blocking: `deliver` is called when the picture has come back.
    #[cfg(target_arch = "wasm32")]
    pub fn png_later(
        &mut self,
        frame: &Frame,
        deliver: impl FnOnce(Result<Vec<u8>>) + 'static,
    ) -> Result<()> {
        self.check(frame)?;
        let (buffer, size) = (self.compose(frame)?, frame.size);
        buffer.clone().map_async(wgpu::MapMode::Read, .., move |_| {
            deliver(unpack(&buffer, size).and_then(|pixels| encode(&pixels, size)))
        });
        Ok(())
    }

    /// The pixels of a picture that are left to the model beside the legend.
    pub fn beside_legend(
        &self,
        settings: &Settings,
        up: Up,
        [width, height]: [u32; 2],
        scale: f32,
    ) -> [u32; 2] {
        [width - (self.legend_width(settings, up, width as f32 / scale) * scale) as u32, height]
    }

    pub(super) fn pixels(&mut self, frame: &Frame) -> Result<Vec<Pixel>> {
        self.check(frame)?;
        let memory = self.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let validation = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let pixels = self.compose(frame).and_then(|buffer| {
            // A failure to map shows up as a failure to read.
            buffer.map_async(wgpu::MapMode::Read, .., |_| ());
            self.device
                .poll(wgpu::PollType::wait_indefinitely())
                .context("the graphics device stopped")?;
            unpack(&buffer, frame.size)
        });
        let (invalid, exhausted) = (validation.pop(), memory.pop());
        let [width, height] = frame.size;
        if pollster::block_on(exhausted).is_some() {
            bail!("the graphics device has too little memory for a picture of {width}x{height}");
        }
        if let Some(error) = pollster::block_on(invalid) {
            bail!("the graphics device could not draw the picture: {error}");
        }
        pixels
    }

    /// Returns the buffer that the picture is on its way to.
    fn compose(&mut self, whole: &Frame) -> Result<wgpu::Buffer> {
        let size = self.beside_legend(whole.settings, whole.camera.up, whole.size, whole.scale);
        let frame = Frame { size, ..*whole };
        if let Some(bodies) = &mut self.bodies {
            bodies.refine(&self.scene, &frame)?;
            while bodies.collect(Duration::MAX) {
                bodies.refine(&self.scene, &frame)?;
            }
        }
        let usage =
            TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        let mut target = texture(&self.device, size, FORMAT, 1, usage);
        self.draw(&target, &frame)?;
        if size != whole.size {
            let view =
                std::mem::replace(&mut target, texture(&self.device, whole.size, FORMAT, 1, usage));
            let (from, to) = (view.texture(), target.texture());
            let mut encoder = self.device.create_command_encoder(&Default::default());
            encoder.copy_texture_to_texture(from.as_image_copy(), to.as_image_copy(), from.size());
            self.queue.submit([encoder.finish()]);
        }
        self.draw_overlay(&target, whole, frame.viewport().x as f32);
        Ok(self.read_back(target.texture()))
    }

    fn draw_overlay(&self, target: &wgpu::TextureView, frame: &Frame, view_width: f32) {
        let (device, queue) = (&self.device, &self.queue);
        let size = frame.viewport().as_vec2().to_array();
        let rect = egui::Rect::from_min_size(egui::Pos2::ZERO, size.into());
        let mut input = egui::RawInput { screen_rect: Some(rect), ..Default::default() };
        input.max_texture_side = Some(device.limits().max_texture_dimension_2d as usize);
        let viewport = input.viewports.entry(egui::ViewportId::ROOT).or_default();
        viewport.native_pixels_per_point = Some(frame.scale);
        let context = egui::Context::default();
        context.set_theme(egui::Theme::from(frame.settings.theme));
        let mut output = context.run_pass(input, |context| {
            let painter = context.layer_painter(egui::LayerId::background());
            let ((view, beside), settings) =
                (rect.split_left_right_at_x(view_width), frame.settings);
            self.paint_labels(&painter, view, frame.camera, settings);
            if beside.is_positive() && !settings.transparent {
                let plate = egui::epaint::RectShape::filled(
                    beside.expand(2.0),
                    0.0,
                    settings.theme.palette().background,
                );
                painter.with_clip_rect(beside).add(plate);
            }
            self.paint_legend(&painter, beside, settings, frame.camera.up);
        });

        if output.shapes.is_empty() {
            return output.textures_delta.clear();
        }

        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let mut painter = egui_wgpu::Renderer::new(device, FORMAT, options);
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| painter.update_texture(device, queue, id, delta));
        }
        output.textures_delta.clear();
        let primitives = context.tessellate(output.shapes, frame.scale);
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: frame.size,
            pixels_per_point: frame.scale,
        };
        let mut encoder = device.create_command_encoder(&Default::default());
        let uploads = painter.update_buffers(device, queue, &mut encoder, &primitives, &screen);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: target,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        painter.render(&mut pass.forget_lifetime(), &primitives, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
    }

    fn read_back(&self, texture: &wgpu::Texture) -> wgpu::Buffer {
        let row = bytes_per_row(texture.width());
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("picture"),
            size: u64::from(row) * u64::from(texture.height()),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row), ..Default::default() };
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        self.queue.submit([encoder.finish()]);
        buffer
    }
}

fn bytes_per_row(width: u32) -> u32 {
    (4 * width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

fn unpack(mapped: &wgpu::Buffer, [width, _]: [u32; 2]) -> Result<Vec<Pixel>> {
    let bytes = mapped.get_mapped_range(..).context("the graphics device lost the picture")?;
    let pixels = bytes
        .chunks(bytes_per_row(width) as usize)
        .flat_map(|row| &row.as_chunks().0[..width as usize]);
    Ok(pixels.map(|&pixel: &Pixel| if pixel[3] < 255 { straight(pixel) } else { pixel }).collect())
}

fn encode(pixels: &[Pixel], size: [u32; 2]) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let mut writer = encoder(&mut file, size).write_header()?;
    writer.write_image_data(pixels.as_flattened())?;
    writer.finish()?;
    Ok(file)
}

/// Blending leaves colours multiplied by their alpha.
fn straight([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    let divisor = u32::from(alpha).max(1);
    let divide = |channel| ((u32::from(channel) * 255 + divisor / 2) / divisor).min(255) as u8;
    [divide(red), divide(green), divide(blue), alpha]
}

pub fn encoder<W: Write>(out: W, [width, height]: [u32; 2]) -> png::Encoder<'static, W> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder
}

//! The window's surface and the device that draws on it.

use crate::render;
use anyhow::{Context, Result};
use casteljau::wgpu::{self, CurrentSurfaceTexture};
use std::sync::{Arc, Mutex};
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

pub struct Screen {
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
    /// Whether the last frame had no texture because the window is hidden.
    pub is_occluded: bool,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter: wgpu::AdapterInfo,
    fault: Arc<Mutex<Option<String>>>,
}

impl Screen {
    pub async fn new(window: Arc<Window>, display: OwnedDisplayHandle) -> Result<Self> {
        let descriptor =
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(display));
        let instance = wgpu::Instance::new(descriptor);
        // With no driver at all there is no surface either, and the choice says what to install.
        let surface = instance.create_surface(window);
        let choice = surface
            .iter()
            .fold(render::adapter_choice(), |choice, surface| choice.with_surface(surface));
        let (adapter, device, queue) = choice.open(&instance).await?;
        let surface = surface.context("no graphics adapter can draw in this window")?;

        let mut configuration = surface
            .get_default_config(&adapter, 1, 1)
            .context("the adapter cannot draw in this window")?;
        let formats = surface.get_capabilities(&adapter).formats;
        configuration.format = egui_wgpu::preferred_framebuffer_format(&formats)?;
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        let fault = record_first_fault(&device);
        Ok(Self {
            surface,
            configuration,
            is_configured: false,
            is_occluded: false,
            device,
            queue,
            adapter: adapter.get_info(),
            fault,
        })
    }

    pub fn format(&self) -> wgpu::TextureFormat {
        self.configuration.format
    }

    /// Why this screen is of no more use and a new one must be made, if that is so.
    pub fn fault(&self) -> Option<String> {
        self.fault.lock().ok()?.clone()
    }

    /// The texture for the next frame, unless the window is hidden or there is a [`Self::fault`].
    pub fn acquire(&mut self, size: [u32; 2]) -> Option<wgpu::SurfaceTexture> {
        // The second attempt is for a surface that the first finds outdated.
        for _ in 0..2 {
            self.configure(size);
            if self.fault().is_some() {
                return None;
            }
            let current = self.surface.get_current_texture();
            self.is_occluded = matches!(current, CurrentSurfaceTexture::Occluded);
            match current {
                CurrentSurfaceTexture::Success(texture) => return Some(texture),
                CurrentSurfaceTexture::Suboptimal(texture) => {
                    self.is_configured = false;
                    return Some(texture);
                }
                CurrentSurfaceTexture::Outdated => self.is_configured = false,
                CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => return None,
                CurrentSurfaceTexture::Lost | CurrentSurfaceTexture::Validation => {
                    record(&self.fault, "the window's surface was lost".to_owned());
                }
            }
        }
        None
    }

    fn configure(&mut self, size: [u32; 2]) {
        if !self.is_configured || size != [self.configuration.width, self.configuration.height] {
            [self.configuration.width, self.configuration.height] = size;
            self.surface.configure(&self.device, &self.configuration);
            self.is_configured = true;
        }
    }
}

/// By default wgpu panics on an error, which would lose the user's edits.
fn record_first_fault(device: &wgpu::Device) -> Arc<Mutex<Option<String>>> {
    let fault = Arc::default();
    let (on_error, on_loss) = (Arc::clone(&fault), Arc::clone(&fault));
    device.on_uncaptured_error(Arc::new(move |error| record(&on_error, error.to_string())));
    device.set_device_lost_callback(move |_, _| record(&on_loss, "the device was lost".to_owned()));
    fault
}

fn record(fault: &Mutex<Option<String>>, message: String) {
    if let Ok(mut fault) = fault.lock() {
        fault.get_or_insert(message);
    }
}

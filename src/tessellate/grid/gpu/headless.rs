use super::batch::Batches;
use super::buffers::{Region, Target, allocate};
use super::dispatch::{self, Builder, Dispatch, windows};
use super::fixed::counts;
use super::{AdapterChoice, Error, Tessellator};
use crate::{Mesh, Plan, Vertex};
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use wgpu::BufferUsages;

/// A mesh comes back in windows of this many bytes, so the device holds little of it at a time.
const WINDOW_BYTES: u64 = 16 << 20;

/// A device of its own and blocking calls, for tools and tests that have no window.
///
/// It has WebGPU's default limits, and honours wgpu's environment variables such as `WGPU_BACKEND`.
/// A browser cannot block, so there is none on wasm32.
///
/// ```
/// use casteljau::{Detail, Plan, gpu::Headless};
///
/// let bicubic = casteljau::gallery::model("bicubic").unwrap();
/// let plan = Plan::new(&bicubic, Detail::Grid(10))?;
/// assert_eq!(Headless::new()?.mesh(&plan)?.triangles(), plan.mesh()?.triangles());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Headless {
    tessellator: Tessellator,
    adapter: wgpu::AdapterInfo,
    /// The first failure that wgpu reported; later ones only follow from it.
    failure: Arc<OnceLock<String>>,
}

impl Headless {
    /// Opens the fastest adapter that can tessellate, which may be a software one.
    pub fn new() -> Result<Self, Error> {
        Self::with_choice(&AdapterChoice::new())
    }

    /// The same among these backends.
    pub fn with_backends(backends: wgpu::Backends) -> Result<Self, Error> {
        Self::open(backends, &AdapterChoice::new())
    }

    /// Opens the fastest adapter that suits.
    pub fn with_choice(choice: &AdapterChoice) -> Result<Self, Error> {
        Self::open(wgpu::Backends::from_env().unwrap_or_default(), choice)
    }

    fn open(backends: wgpu::Backends, choice: &AdapterChoice) -> Result<Self, Error> {
        let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, ..descriptor });
        let (adapter, device, queue) = pollster::block_on(choice.open(&instance))?;
        let failure = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.get_or_init(|| match error {
                wgpu::Error::OutOfMemory { .. } => "it ran out of memory".to_owned(),
                other => other.to_string(),
            });
        }));
        device.set_device_lost_callback(move |reason, message| {
            on_loss.get_or_init(|| match reason {
                wgpu::DeviceLostReason::Destroyed => "it was destroyed".to_owned(),
                wgpu::DeviceLostReason::Unknown => format!("it was lost ({message})"),
            });
        });
        Ok(Self {
            tessellator: Tessellator::new(&device, &queue),
            adapter: adapter.get_info(),
            failure,
        })
    }

    /// The device.
    pub fn device(&self) -> &wgpu::Device {
        self.tessellator.device()
    }

    /// The device's queue.
    pub fn queue(&self) -> &wgpu::Queue {
        self.tessellator.queue()
    }

    /// The tessellator that [`Self::mesh`] uses, with its compiled pipelines.
    pub fn tessellator(&self) -> &Tessellator {
        &self.tessellator
    }

    /// The adapter's name and backend.
    pub fn adapter(&self) -> &wgpu::AdapterInfo {
        &self.adapter
    }

    /// Whether the adapter is a driver that runs on the CPU.
    pub fn is_software(&self) -> bool {
        self.adapter.device_type == wgpu::DeviceType::Cpu
    }

    /// Blocks until all submitted work is done. Fails from the first error on the device onward.
    pub fn wait(&self) -> Result<(), Error> {
        let polled = self.device().poll(wgpu::PollType::wait_indefinitely());
        match self.failure.get() {
            Some(failure) => Err(Error::device(failure)),
            None => polled.map(drop).map_err(Error::device),
        }
    }

    /// Builds a mesh of any size on the GPU and reads it back.
    pub fn mesh(&self, plan: &Plan) -> Result<Mesh, Error> {
        let mesh = self.stream(plan);
        // The device's own report names the cause of any failure best.
        self.wait().and(mesh)
    }

    fn stream(&self, plan: &Plan) -> Result<Mesh, Error> {
        let (tessellator, [vertex_count, index_count]) = (&self.tessellator, counts(plan));
        let mut mesh = plan.blank_mesh(plan.index_count())?;
        let bytes = WINDOW_BYTES.min(tessellator.binding_limit());
        let vertex_windows: Vec<_> = windows::<Vertex>(vertex_count, bytes).collect();
        let index_windows: Vec<_> = windows::<u32>(index_count, bytes).collect();
        let lengths = [&vertex_windows, &index_windows]
            .map(|windows| windows.first().map_or(0, |first| first.end));
        let target = Target::allocate(self.device(), lengths, plan.parameters)?;
        let size = target.vertices.buffer.size().max(target.indices.buffer.size());
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let staging = allocate(self.device(), "staging", usage, size, false)?;
        let batches = Batches::new(tessellator, &plan.packed);
        let builder = Builder::fixed(tessellator, &batches, &target);
        for window in vertex_windows {
            self.run(&builder.vertices(window.clone(), 0)?);
            self.read(&target.vertices, &staging, &mut mesh.vertices, &window)?;
            if let Some(parameters) = &target.parameters {
                self.read(parameters, &staging, &mut mesh.parameters, &window)?;
            }
        }
        for window in index_windows {
            self.run(&builder.indices(window.clone(), 0)?);
            self.read(&target.indices, &staging, &mut mesh.indices, &window)?;
        }
        Ok(mesh)
    }

    fn run(&self, dispatches: &[Dispatch]) {
        let mut encoder = self.device().create_command_encoder(&Default::default());
        dispatch::record(&mut encoder, "casteljau mesh", dispatches);
        self.queue().submit([encoder.finish()]);
    }

    /// Copies the start of a region into a window of `out`.
    fn read<T: bytemuck::Pod>(
        &self,
        region: &Region,
        staging: &wgpu::Buffer,
        out: &mut [T],
        window: &Range<u32>,
    ) -> Result<(), Error> {
        let out: &mut [u8] =
            bytemuck::cast_slice_mut(&mut out[window.start as usize..window.end as usize]);
        let size = out.len() as u64;
        let mut encoder = self.device().create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(&region.buffer, 0, staging, 0, size);
        self.queue().submit([encoder.finish()]);
        staging.map_async(wgpu::MapMode::Read, ..size, drop);
        self.wait()?;
        out.copy_from_slice(&staging.get_mapped_range(..size).map_err(Error::device)?);
        staging.unmap();
        Ok(())
    }
}

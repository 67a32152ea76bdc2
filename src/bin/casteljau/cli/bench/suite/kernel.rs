//! The GPU plumbing that the methods share.

use super::workload::MAX_VERTICES;
use anyhow::Result;
use casteljau::Vertex;
use casteljau::gpu::Headless;
use wgpu::BufferUsages;

/// Invocations in a workgroup of the kernels in `shaders/bench`.
pub const WORKGROUP: usize = 64;

/// A device, and buffers that hold any workload's vertices.
pub struct Gpu {
    /// The device and its queue.
    pub headless: Headless,
    /// Where the kernels write.
    pub output: wgpu::Buffer,
    staging: wgpu::Buffer,
}

impl Gpu {
    /// Opens the adapter that the rest of the program would use.
    pub fn new() -> Result<Self> {
        let headless = Headless::new()?;
        let buffer = |usage| {
            headless.device().create_buffer(&wgpu::BufferDescriptor {
                label: Some("bench"),
                size: (MAX_VERTICES * size_of::<Vertex>()) as u64,
                usage: usage | BufferUsages::COPY_DST,
                mapped_at_creation: false,
            })
        };
        let output = buffer(BufferUsages::STORAGE | BufferUsages::COPY_SRC);
        let staging = buffer(BufferUsages::MAP_READ);
        Ok(Self { headless, output, staging })
    }

    /// The adapter's name and backend, with a warning if it is software.
    pub fn describe(&self) -> String {
        let wgpu::AdapterInfo { name, backend, .. } = self.headless.adapter();
        let caveat =
            ". This adapter is software: it runs on the CPU, so its figures are not a GPU's";
        format!("{name} on {backend}{}", if self.headless.is_software() { caveat } else { "" })
    }

    /// Records and submits commands, and waits until the GPU has finished them.
    pub fn run<T>(&self, record: impl FnOnce(&mut wgpu::CommandEncoder) -> T) -> Result<T> {
        let mut encoder = self.headless.device().create_command_encoder(&Default::default());
        let recorded = record(&mut encoder);
        self.headless.queue().submit([encoder.finish()]);
        self.headless.wait()?;
        Ok(recorded)
    }

    /// Like [`Self::run`], then fills `vertices` from the start of `source`.
    pub fn run_and_read(
        &self,
        record: impl FnOnce(&mut wgpu::CommandEncoder),
        source: &wgpu::Buffer,
        vertices: &mut [Vertex],
    ) -> Result<()> {
        let size = size_of_val(vertices) as u64;
        self.run(|encoder| {
            record(encoder);
            encoder.copy_buffer_to_buffer(source, 0, &self.staging, 0, size);
            // If mapping fails, so does `get_mapped_range`.
            encoder.map_buffer_on_submit(&self.staging, wgpu::MapMode::Read, ..size, |_| ());
        })?;
        bytemuck::cast_slice_mut(vertices).copy_from_slice(&self.staging.get_mapped_range(..size)?);
        self.staging.unmap();
        Ok(())
    }
}

/// One dispatch that writes to [`Gpu::output`].
pub struct Kernel {
    pipeline: wgpu::ComputePipeline,
    bindings: wgpu::BindGroup,
    workgroups: u32,
}

/// What a [`Kernel`] is made from.
pub struct KernelSource<'a> {
    /// The WGSL.
    pub code: &'a str,
    /// The function to run.
    pub entry_point: &'a str,
    /// What is bound, from binding 0 up, and how many bytes of each.
    pub buffers: &'a [(&'a wgpu::Buffer, usize)],
    /// How many invocations it needs.
    pub invocations: usize,
}

impl Kernel {
    /// Compiles and binds it.
    pub fn new<'a>(gpu: &Gpu, source: &KernelSource<'a>) -> Self {
        let (device, label) = (gpu.headless.device(), Some(source.entry_point));
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label,
            source: wgpu::ShaderSource::Wgsl(source.code.into()),
        });
        let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: None,
            module: &module,
            entry_point: label,
            compilation_options: Default::default(),
            cache: None,
        });
        let entry = |(binding, &(buffer, bytes)): (u32, &(&'a wgpu::Buffer, usize))| {
            let size = wgpu::BufferSize::new(bytes as u64);
            let range = wgpu::BufferBinding { buffer, offset: 0, size };
            wgpu::BindGroupEntry { binding, resource: wgpu::BindingResource::Buffer(range) }
        };
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &(0..).zip(source.buffers).map(entry).collect::<Vec<_>>(),
        });
        Self { pipeline, bindings, workgroups: source.invocations.div_ceil(WORKGROUP) as u32 }
    }

    /// Records the dispatch in a pass of its own.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
        pass.dispatch_workgroups(self.workgroups, 1, 1);
    }

    /// Runs it on a buffer of zeros and fills `vertices` with the result.
    pub fn read(&self, gpu: &Gpu, vertices: &mut [Vertex]) -> Result<()> {
        gpu.run(|encoder| encoder.clear_buffer(&gpu.output, 0, None))?;
        gpu.run_and_read(|encoder| self.record(encoder), &gpu.output, vertices)
    }
}

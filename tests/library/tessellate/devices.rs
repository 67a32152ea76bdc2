//! The CPU and each GPU backend, behind one call.

use casteljau::tessellate::Options;
use casteljau::{Detail, Mesh, Model, Plan};

/// With parameters, so that each vertex can be checked.
pub fn plan(model: &Model, detail: Detail) -> Plan {
    Plan::new(model, Options::new(detail).with_parameters(true)).unwrap()
}

/// The plan's mesh from every device, with the device's name.
pub fn meshes(plan: &Plan) -> Vec<(String, Mesh)> {
    let cpu = std::iter::once(("cpu".to_owned(), plan.mesh().unwrap()));
    #[cfg(feature = "gpu")]
    let cpu = cpu.chain(gpu::each().map(|gpu| (gpu.name(), gpu.headless.mesh(plan).unwrap())));
    cpu.collect()
}

#[cfg(feature = "gpu")]
pub mod gpu {
    use casteljau::gpu::{Headless, Tessellator};
    use casteljau::wgpu::{self, Backends};
    use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

    pub struct Gpu {
        pub headless: Headless,
        pub tessellator: Tessellator,
    }

    static GPUS: LazyLock<Vec<Mutex<Gpu>>> = LazyLock::new(|| {
        let open = |name: &String| {
            let headless = Headless::with_backends(Backends::from_comma_list(name)).unwrap();
            Mutex::new(Gpu { tessellator: headless.tessellator().clone(), headless })
        };
        crate::backends::backends().iter().map(open).collect()
    });

    /// One test at a time has a device: a GL context gives up on a thread that it keeps waiting.
    pub fn each() -> impl Iterator<Item = MutexGuard<'static, Gpu>> {
        GPUS.iter().map(|gpu| gpu.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn first() -> MutexGuard<'static, Gpu> {
        each().next().unwrap()
    }

    impl Gpu {
        pub fn name(&self) -> String {
            self.headless.adapter().backend.to_string()
        }

        pub fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) {
            submit(self.headless.device(), self.headless.queue(), record);
            self.headless.wait().unwrap();
        }

        pub fn read<T: bytemuck::Pod>(&self, buffer: &wgpu::Buffer, count: usize) -> Vec<T> {
            read(self.headless.device(), self.headless.queue(), buffer, count)
        }
    }

    pub fn submit(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        record: impl FnOnce(&mut wgpu::CommandEncoder),
    ) {
        let mut encoder = device.create_command_encoder(&Default::default());
        record(&mut encoder);
        queue.submit([encoder.finish()]);
    }

    pub fn buffer(device: &wgpu::Device, usage: wgpu::BufferUsages, size: u64) -> wgpu::Buffer {
        device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn read<T: bytemuck::Pod>(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        source: &wgpu::Buffer,
        count: usize,
    ) -> Vec<T> {
        if count == 0 {
            return Vec::new();
        }
        let size = (count * size_of::<T>()) as u64;
        let staging =
            buffer(device, wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST, size);
        submit(device, queue, |encoder| {
            encoder.copy_buffer_to_buffer(source, 0, &staging, 0, size)
        });
        staging.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        bytemuck::pod_collect_to_vec(&staging.get_mapped_range(..).unwrap())
    }
}

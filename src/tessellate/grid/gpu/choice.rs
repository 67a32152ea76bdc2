//! Finds an adapter that can do a job, and opens a device on it.

use super::Error;
use super::source::{DISPATCH_WIDTH, WORKGROUP_SIZE};
use wgpu::{Adapter, AdapterInfo, DeviceType, DownlevelFlags, Limits};

const NO_DRIVER: &str = "\
Install your GPU's Vulkan, Metal, DirectX 12 or OpenGL driver. Without a GPU, Mesa's software driver \
will do (Debian and Ubuntu: apt install mesa-vulkan-drivers libvulkan1)";

/// What an adapter must be able to do besides tessellating.
///
/// Those that can are tried in turn: discrete GPUs, integrated ones, others, and last software.
/// `WGPU_POWER_PREF=low` puts integrated ones first, and `WGPU_ADAPTER_NAME` keeps only those whose
/// names contain it. Nothing blocks, so it works in a browser.
///
/// ```
/// use casteljau::gpu::{AdapterChoice, Tessellator};
/// use casteljau::wgpu::{DownlevelFlags, Instance, InstanceDescriptor};
///
/// let instance = Instance::new(InstanceDescriptor::new_without_display_handle_from_env());
/// let choice = AdapterChoice::new().with_flags(DownlevelFlags::VERTEX_STORAGE);
/// let (adapter, device, queue) = pollster::block_on(choice.open(&instance))?;
/// println!("on {}", adapter.get_info().name);
/// let tessellator = Tessellator::new(&device, &queue);
/// # Ok::<(), casteljau::gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AdapterChoice<'a> {
    surface: Option<&'a wgpu::Surface<'a>>,
    flags: DownlevelFlags,
    limits: Option<Limits>,
    allows_software: bool,
}

impl Default for AdapterChoice<'_> {
    fn default() -> Self {
        Self::new()
    }
}

/// What the kernels need.
fn least_limits() -> Limits {
    Limits {
        max_storage_buffers_per_shader_stage: 4,
        max_storage_textures_per_shader_stage: 2,
        max_storage_buffer_binding_size: 1 << 24,
        max_compute_workgroup_storage_size: 8192,
        max_compute_invocations_per_workgroup: WORKGROUP_SIZE,
        max_compute_workgroup_size_x: WORKGROUP_SIZE,
        max_compute_workgroup_size_y: 1,
        max_compute_workgroup_size_z: 1,
        max_compute_workgroups_per_dimension: 32 * DISPATCH_WIDTH,
        ..Limits::downlevel_webgl2_defaults()
    }
}

impl<'a> AdapterChoice<'a> {
    /// Any adapter that can tessellate.
    pub const fn new() -> Self {
        let flags = DownlevelFlags::COMPUTE_SHADERS.union(DownlevelFlags::INDIRECT_EXECUTION);
        Self { surface: None, flags, limits: None, allows_software: true }
    }

    /// It must draw on this surface. Its device then allows the largest textures that it can.
    #[must_use]
    pub const fn with_surface(self, surface: &'a wgpu::Surface<'a>) -> Self {
        Self { surface: Some(surface), ..self }
    }

    /// It must have these capabilities too.
    #[must_use]
    pub const fn with_flags(self, flags: DownlevelFlags) -> Self {
        Self { flags: self.flags.union(flags), ..self }
    }

    /// It must reach these limits too, and its device will.
    #[must_use]
    pub const fn with_limits(self, limits: Limits) -> Self {
        Self { limits: Some(limits), ..self }
    }

    /// Whether a driver that runs on the CPU will do, as it does by default.
    #[must_use]
    pub const fn with_software(self, allows_software: bool) -> Self {
        Self { allows_software, ..self }
    }

    /// The first that gives a device. That has WebGPU's default limits, as far as the adapter does.
    pub async fn open(
        &self,
        instance: &wgpu::Instance,
    ) -> Result<(Adapter, wgpu::Device, wgpu::Queue), Error> {
        let (mut adapters, mut faults) = (list(instance).await?, Vec::new());
        let saves_power =
            wgpu::PowerPreference::from_env() == Some(wgpu::PowerPreference::LowPower);
        adapters.sort_by_key(|adapter| rank(adapter.get_info().device_type, saves_power));
        for adapter in adapters {
            let fault = match self.shortfall(&adapter) {
                Some(fault) => fault,
                None => match adapter.request_device(&self.descriptor(&adapter)).await {
                    Ok((device, queue)) => return Ok((adapter, device, queue)),
                    Err(error) => format!("gave no device: {error}"),
                },
            };
            faults.push(format!("{} {fault}", title(&adapter.get_info())));
        }
        Err(Error::NoAdapter {
            cause: format!("that suits:\n{}{}", faults.join("\n"), narrowing()),
        })
    }

    fn shortfall(&self, adapter: &Adapter) -> Option<String> {
        let flags = self.flags.difference(adapter.get_downlevel_capabilities().flags);
        let mut lacks: Vec<String> =
            flags.iter_names().map(|(name, _)| name.to_lowercase().replace('_', " ")).collect();
        for least in self.limits.iter().chain([&least_limits()]).filter(|_| flags.is_empty()) {
            least.check_limits_with_fail_fn(&adapter.limits(), false, |name, wanted, own| {
                lacks.push(format!("a {name} of {wanted} (it has {own})"))
            });
        }
        if !lacks.is_empty() {
            Some(format!("lacks {}; a newer driver may help", lacks.join(" and ")))
        } else if self.surface.is_some_and(|surface| !adapter.is_surface_supported(surface)) {
            Some("cannot draw in this window".to_owned())
        } else {
            let is_software = adapter.get_info().device_type == DeviceType::Cpu;
            (is_software && !self.allows_software).then(|| "is software".to_owned())
        }
    }

    fn descriptor(&self, adapter: &Adapter) -> wgpu::DeviceDescriptor<'static> {
        let usual = Limits::default().or_worse_values_from(&adapter.limits());
        let limits = self.limits.iter().fold(usual, Limits::or_better_values_from);
        let (required_limits, memory_hints) = match self.surface {
            Some(_) => (limits.using_resolution(adapter.limits()), wgpu::MemoryHints::Performance),
            None => (limits, wgpu::MemoryHints::MemoryUsage),
        };
        wgpu::DeviceDescriptor {
            label: Some("casteljau"),
            required_limits,
            memory_hints,
            ..Default::default()
        }
    }
}

/// At least one, of those that have the name which the environment asks for.
async fn list(instance: &wgpu::Instance) -> Result<Vec<Adapter>, Error> {
    // A browser lists just one, and unasked that is the one which saves power.
    let adapters = if cfg!(target_arch = "wasm32") {
        let power_preference = wgpu::PowerPreference::HighPerformance;
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        Vec::from_iter(instance.request_adapter(&options).await)
    } else {
        instance.enumerate_adapters(wgpu::Backends::all()).await
    };
    if adapters.is_empty() {
        return Err(Error::NoAdapter { cause: format!("at all. {NO_DRIVER}{}", narrowing()) });
    }
    let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default();
    let has_name =
        |adapter: &Adapter| adapter.get_info().name.to_lowercase().contains(&wanted.to_lowercase());
    let (named, others): (Vec<_>, Vec<_>) = adapters.into_iter().partition(has_name);
    if named.is_empty() {
        let titles =
            Vec::from_iter(others.iter().map(|adapter| title(&adapter.get_info()))).join("\n");
        return Err(Error::NoAdapter {
            cause: format!(
                "whose name has {wanted:?}, as WGPU_ADAPTER_NAME asks. These are here:\n{titles}"
            ),
        });
    }
    Ok(named)
}

fn rank(kind: DeviceType, saves_power: bool) -> u8 {
    match kind {
        DeviceType::DiscreteGpu => u8::from(saves_power),
        DeviceType::IntegratedGpu => u8::from(!saves_power),
        DeviceType::Other => 2,
        DeviceType::VirtualGpu => 3,
        DeviceType::Cpu => 4,
    }
}

fn title(info: &AdapterInfo) -> String {
    format!("{} on {}", info.name, info.backend)
}

/// A line for each variable that may be hiding a better adapter.
fn narrowing() -> String {
    let set = ["WGPU_BACKEND", "WGPU_ADAPTER_NAME"]
        .into_iter()
        .filter(|name| std::env::var_os(name).is_some());
    set.map(|name| format!("\n{name} is set; try without it")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{AdaptiveMesh, AdaptiveOptions, Tessellator, View};

    #[test]
    fn the_least_limits_are_enough_for_every_kernel() {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let (adapter, ..) = pollster::block_on(AdapterChoice::new().open(&instance)).unwrap();
        let descriptor =
            wgpu::DeviceDescriptor { required_limits: least_limits(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
        let mut model = crate::gallery::model("bicubic").unwrap();
        model.push(crate::Curve::new([[0.0; 3], [1.0, 2.0, 0.5], [2.0, 0.0, 0.0]]).unwrap());
        let options = AdaptiveOptions::new().with_parameters(true);
        let mut mesh =
            AdaptiveMesh::new(&Tessellator::new(&device, &queue), &model, options).unwrap();
        let mut encoder = device.create_command_encoder(&Default::default());
        mesh.record(
            &mut encoder,
            &View::new(glam::DMat4::from_scale(glam::DVec3::splat(0.2)), [500; 2]),
        )
        .unwrap();
        queue.submit([encoder.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        assert!(mesh.statistics().is_some_and(|made| made.triangles > 2 && made.segments > 1));
    }
}

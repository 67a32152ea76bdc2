use super::Error;
use super::buffers::upload;
use super::shares::Shares;
use super::source::Module;
use super::table::INTEGERS;
use crate::tessellate::grid::cpu::binomials;
use rustc_hash::FxHashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use wgpu::{
    BindGroupLayout, BindingType, BufferBindingType, BufferUsages, ComputePipeline,
    TextureSampleType,
};

/// The compute pipelines for one device. Make one and share it: each pipeline is compiled when a
/// mesh first needs it, and clones use the same ones.
///
/// ```
/// use casteljau::gpu::{Error, FixedMesh, Tessellator};
/// use casteljau::{Plan, wgpu};
///
/// fn meshes(device: &wgpu::Device, queue: &wgpu::Queue, plans: &[Plan]) -> Result<Vec<FixedMesh>, Error> {
///     let tessellator = Tessellator::new(device, queue);
///     plans.iter().map(|plan| FixedMesh::new(&tessellator, plan)).collect()
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Tessellator(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    device: wgpu::Device,
    queue: wgpu::Queue,
    shares: Shares,
    vertex_layout: BindGroupLayout,
    index_layout: BindGroupLayout,
    plan_layout: BindGroupLayout,
    close_up_layout: BindGroupLayout,
    binomials: OnceLock<wgpu::Buffer>,
    compiled: Mutex<FxHashMap<Module, Compiled>>,
}

#[derive(Debug)]
struct Compiled {
    module: wgpu::ShaderModule,
    pipelines: FxHashMap<&'static str, ComputePipeline>,
}

const UNIFORM: BindingType = buffer(BufferBindingType::Uniform);
const STORAGE: BindingType = buffer(BufferBindingType::Storage { read_only: false });
const READ_FLOATS: BindingType = table(TextureSampleType::Float { filterable: false });
const READ_INTEGERS: BindingType = table(TextureSampleType::Uint);
const WRITE_INTEGERS: BindingType = BindingType::StorageTexture {
    access: wgpu::StorageTextureAccess::WriteOnly,
    format: INTEGERS,
    view_dimension: wgpu::TextureViewDimension::D2,
};

/// The bindings of `job.wgsl`, `survey.wgsl` and `spacing.wgsl`.
const JOB: [BindingType; 2] = [UNIFORM, READ_INTEGERS];
const SURVEY: [BindingType; 5] = [UNIFORM, READ_INTEGERS, READ_FLOATS, STORAGE, STORAGE];
const SPACING: [BindingType; 2] = [READ_INTEGERS, STORAGE];

const fn buffer(ty: BufferBindingType) -> BindingType {
    BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None }
}

const fn table(sample_type: TextureSampleType) -> BindingType {
    BindingType::Texture {
        sample_type,
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    }
}

impl Tessellator {
    /// Needs no optional feature, and less than WebGPU's default limits. Meshes upload through the queue, but
    /// never submit to it or wait for it.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self::with_shares(device, queue, Shares::of(device))
    }

    pub(super) fn with_shares(device: &wgpu::Device, queue: &wgpu::Queue, shares: Shares) -> Self {
        Self(Arc::new(Shared {
            shares,
            device: device.clone(),
            queue: queue.clone(),
            vertex_layout: layout(
                device,
                &[&JOB, &[STORAGE, STORAGE, READ_FLOATS, UNIFORM], &SPACING],
            ),
            index_layout: layout(device, &[&JOB, &[STORAGE], &SPACING]),
            plan_layout: layout(device, &[&[WRITE_INTEGERS; 2], &SURVEY, &[STORAGE; 2]]),
            close_up_layout: layout(device, &[&JOB, &SURVEY, &[READ_FLOATS], &SPACING]),
            binomials: OnceLock::new(),
            compiled: Mutex::default(),
        }))
    }

    pub(super) fn device(&self) -> &wgpu::Device {
        &self.0.device
    }

    pub(super) fn queue(&self) -> &wgpu::Queue {
        &self.0.queue
    }

    pub(super) fn shares(&self) -> Shares {
        self.0.shares
    }

    /// The most bytes that a kernel can see of one buffer.
    pub(super) fn binding_limit(&self) -> u64 {
        let limits = self.device().limits();
        limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31)
    }

    pub(super) fn binomials(&self) -> Result<&wgpu::Buffer, Error> {
        if let Some(buffer) = self.0.binomials.get() {
            return Ok(buffer);
        }
        let buffer = upload(self.device(), "binomials", BufferUsages::UNIFORM, binomials())?;
        Ok(self.0.binomials.get_or_init(|| buffer))
    }

    pub(super) fn pipeline(&self, module: Module, entry_point: &'static str) -> ComputePipeline {
        let (device, label) = (self.device(), Some(entry_point));
        let mut compiled = self.0.compiled.lock().unwrap_or_else(PoisonError::into_inner);
        let compiled = compiled.entry(module).or_insert_with(|| {
            let source = wgpu::ShaderSource::Wgsl(module.source().into());
            let module =
                device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
            Compiled { module, pipelines: FxHashMap::default() }
        });
        let create = || {
            let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label,
                bind_group_layouts: &[Some(self.layout(module))],
                immediate_size: 0,
            });
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: Some(&layout),
                module: &compiled.module,
                entry_point: Some(entry_point),
                // The kernels write workgroup memory before they read it.
                compilation_options: wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                },
                cache: None,
            })
        };
        compiled.pipelines.entry(entry_point).or_insert_with(create).clone()
    }

    /// Binds resources in the order of the module's binding numbers.
    pub(super) fn bind(
        &self,
        module: Module,
        resources: &[wgpu::BindingResource],
    ) -> wgpu::BindGroup {
        let entry = |(binding, resource)| wgpu::BindGroupEntry { binding, resource };
        self.device().create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("casteljau"),
            layout: self.layout(module),
            entries: &(0..).zip(resources.iter().cloned()).map(entry).collect::<Vec<_>>(),
        })
    }

    fn layout(&self, module: Module) -> &BindGroupLayout {
        match module {
            Module::Surface { .. } | Module::Curve { .. } => &self.0.vertex_layout,
            Module::Indices { .. } => &self.0.index_layout,
            Module::Plan { .. } => &self.0.plan_layout,
            Module::CloseUps => &self.0.close_up_layout,
        }
    }
}

fn layout(device: &wgpu::Device, types: &[&[BindingType]]) -> BindGroupLayout {
    let entry = |(binding, ty)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty,
        count: None,
    };
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some("casteljau"),
        entries: &(0..).zip(types.concat()).map(entry).collect::<Vec<_>>(),
    })
}

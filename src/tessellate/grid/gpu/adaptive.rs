use super::batch::Batches;
use super::buffers::Target;
use super::dispatch::{self, Builder, Dispatch};
use super::planner::Planner;
use super::statistics::Reporter;
use super::survey::Surveyor;
use super::update::Updater;
use super::{Error, MeshBuffers, Statistics, Tessellator, View};
use crate::tessellate::grid::packed::Packed;
use crate::tessellate::grid::place::place_coarsest;
use crate::{Model, Parameter, Vertex};
use std::sync::Arc;

const DEFAULT_BUDGET: u64 = 64 << 20;
/// A default budget holds the coarsest mesh this many times over.
const DEFAULT_HEADROOM: u64 = 4;

/// What an [`AdaptiveMesh`] is asked for.
///
/// ```
/// use casteljau::gpu::{AdaptiveMesh, AdaptiveOptions, Headless};
///
/// # let gpu = Headless::new()?;
/// # let tessellator = gpu.tessellator();
/// let bicubic = casteljau::gallery::model("bicubic").unwrap();
/// let options = AdaptiveOptions::new().with_budget(8 << 20).with_parameters(true);
/// assert!(AdaptiveMesh::new(tessellator, &bicubic, options)?.buffers().parameters().is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AdaptiveOptions {
    budget: Option<u64>,
    weld_distance: Option<f64>,
    parameters: bool,
}

impl AdaptiveOptions {
    /// The defaults.
    pub const fn new() -> Self {
        Self { budget: None, weld_distance: None, parameters: false }
    }

    /// The bytes that the vertex, index and parameter buffers take together; a triangle takes
    /// about 24. The default is 64 MiB, or more for a model of very many shapes. No buffer is made
    /// larger than one storage binding.
    #[must_use]
    pub const fn with_budget(self, bytes: u64) -> Self {
        Self { budget: Some(bytes), ..self }
    }

    /// As [`Options::with_weld_distance`](crate::tessellate::Options::with_weld_distance).
    #[must_use]
    pub const fn with_weld_distance(self, distance: f64) -> Self {
        Self { weld_distance: Some(distance), ..self }
    }

    /// Also gives each vertex a [`Parameter`]. Off by default.
    #[must_use]
    pub const fn with_parameters(self, parameters: bool) -> Self {
        Self { parameters, ..self }
    }

    /// The vertices and indices to make room for: the coarsest mesh's, and the rest of the budget
    /// in the proportion of a fine mesh.
    fn capacities(
        &self,
        packed: &Packed,
        least: [u32; 2],
        binding_limit: u64,
    ) -> Result<[u32; 2], Error> {
        let vertex_size =
            (size_of::<Vertex>() + usize::from(self.parameters) * size_of::<Parameter>()) as u64;
        let bytes = |[vertices, indices]: [u64; 2]| vertices * vertex_size + indices * 4;
        let least = least.map(u64::from);
        let budget = self.budget.unwrap_or(DEFAULT_BUDGET.max(DEFAULT_HEADROOM * bytes(least)));
        let spare = budget
            .checked_sub(bytes(least))
            .ok_or(Error::Budget { budget, least: bytes(least) })?;
        let shares = [1, if packed.surface_count > 0 { 6 } else { 2 }];
        let wanted = [0, 1].map(|kind| least[kind] + spare / bytes(shares) * shares[kind]);
        Ok(within_binding(wanted, binding_limit))
    }
}

fn within_binding([vertices, indices]: [u64; 2], limit: u64) -> [u32; 2] {
    [vertices.min(limit / size_of::<Vertex>() as u64) as u32, indices.min(limit / 4) as u32]
}

/// A mesh that the GPU plans anew for each view, to within a pixel tolerance.
///
/// Culling, rates, edge agreement, layout, vertices and indices all run in compute passes, and
/// end in an indirect draw; nothing is read back. A large shape is cut finely only where it is in
/// view and near. If a view needs more than the budget, the whole mesh gets coarser and stays
/// watertight.
///
/// ```
/// use casteljau::glam::DMat4;
/// use casteljau::gpu::{AdaptiveMesh, AdaptiveOptions, Headless, Tessellator, View};
///
/// # let gpu = Headless::new()?;
/// # let (device, queue) = (gpu.device(), gpu.queue());
/// let model = casteljau::gallery::model("sphere").unwrap();
/// let mut mesh = AdaptiveMesh::new(&Tessellator::new(device, queue), &model, AdaptiveOptions::default())?;
///
/// // Every frame:
/// let mut encoder = device.create_command_encoder(&Default::default());
/// mesh.record(&mut encoder, &View::new(DMat4::IDENTITY, [800, 800]))?;
/// // In a render pass: mesh.buffers().draw_surfaces(&mut pass);
/// queue.submit([encoder.finish()]);
///
/// # gpu.wait()?;
/// assert!(mesh.statistics().is_some_and(|frame| frame.pixels <= 0.5));
/// # Ok::<(), casteljau::gpu::Error>(())
/// ```
#[derive(Debug)]
pub struct AdaptiveMesh {
    buffers: MeshBuffers,
    planner: Planner,
    dispatches: Vec<Dispatch>,
    updater: Updater,
    reporter: Reporter,
}

impl AdaptiveMesh {
    /// Uploads the control points and allocates all the buffers that the mesh will ever need.
    pub fn new(
        tessellator: &Tessellator,
        model: &Model,
        options: AdaptiveOptions,
    ) -> Result<Self, Error> {
        Self::build(tessellator, model, options, None)
    }

    /// As [`Self::new`], into buffers of your own. The target's sizes are the budget, and it
    /// decides whether there are parameters.
    pub fn with_target(
        tessellator: &Tessellator,
        model: &Model,
        options: AdaptiveOptions,
        target: Target,
    ) -> Result<Self, Error> {
        Self::build(tessellator, model, options, Some(target))
    }

    fn build(
        tessellator: &Tessellator,
        model: &Model,
        options: AdaptiveOptions,
        target: Option<Target>,
    ) -> Result<Self, Error> {
        let (device, binding_limit) = (tessellator.device(), tessellator.binding_limit());
        let (shapes, limit) = (model.shapes().len(), Planner::shape_limit(tessellator));
        if shapes > limit {
            return Err(Error::ShapeCount { shapes, limit });
        }
        let mut packed = Packed::new(model, options.weld_distance)?;
        let least = place_coarsest(&mut packed);
        if within_binding(least.map(u64::from), binding_limit) != least {
            let needed = u64::from(least[0]) * size_of::<Vertex>() as u64;
            return Err(Error::BufferSize { needed, limit: binding_limit });
        }
        let target = match target {
            Some(target) => target,
            None => Target::allocate(
                device,
                options.capacities(&packed, least, binding_limit)?,
                options.parameters,
            )?,
        };
        target.check(device, least)?;
        let vertices = target
            .parameters
            .iter()
            .fold(target.vertices.length, |most, region| most.min(region.length));
        let capacities =
            within_binding([vertices.into(), target.indices.length.into()], binding_limit);

        let surveyor = Surveyor::new(&packed);
        let surveyed = packed.fill(model, |packed, state, slot, square, slack| {
            surveyor.survey(packed, state, slot, square, slack)
        })?;
        let batches = Batches::new(tessellator, &packed);
        let blocks = std::mem::take(&mut packed.blocks);
        let planner =
            Planner::new(tessellator, &packed, (surveyor, &surveyed), &batches.list, capacities)?;
        let mut dispatches = Vec::new();
        for graded in [false, true] {
            let planner = Some(&planner);
            let builder =
                Builder { tessellator, batches: &batches, target: &target, planner, graded };
            dispatches.extend(builder.vertices(0..capacities[0], 0)?);
            dispatches.extend(builder.indices(0..capacities[1], 0)?);
        }
        Ok(Self {
            buffers: MeshBuffers { target, draws: planner.state.clone(), origin: packed.origin },
            planner,
            dispatches,
            updater: Updater::new(Arc::new(packed), batches.list, blocks),
            reporter: Reporter::new(device)?,
        })
    }

    /// Records the compute passes that plan and write the mesh for a view. It takes the same CPU
    /// time for any model. One submission can hold any number of views of a mesh, each followed by
    /// its own draws.
    pub fn record(&mut self, encoder: &mut wgpu::CommandEncoder, view: &View) -> Result<(), Error> {
        self.record_plan(encoder, view)?;
        self.record_mesh(encoder);
        Ok(())
    }

    /// The first half of [`Self::record`]: culling, rates and layout.
    pub fn record_plan(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
    ) -> Result<(), Error> {
        self.planner.record(encoder, view)?;
        self.reporter.record(encoder, &self.planner.state);
        Ok(())
    }

    /// The second half of [`Self::record`]: vertices and indices for the latest plan.
    pub fn record_mesh(&self, encoder: &mut wgpu::CommandEncoder) {
        dispatch::record(encoder, "casteljau mesh", &self.dispatches);
    }

    /// Uploads new control points and weights for the `changed` shapes of `model`, and for the
    /// neighbours that hold copies of their edges. They go into the memory that they already have,
    /// staged together unless they lie far apart in it, and the next submission sees them.
    ///
    /// Shapes must keep their kind and degree, a polynomial model must stay polynomial, and shared
    /// edges must move together. Otherwise it returns an error and changes nothing. Edges that come
    /// to meet are not joined.
    pub fn update(&mut self, model: &Model, changed: &[usize]) -> Result<(), Error> {
        let (surveyor, packed) = (self.planner.surveyor, self.updater.packed.clone());
        let surveyed = self.updater.update(model, changed, |state, slot, square, slack| {
            surveyor.survey(&packed, state, slot, square, slack)
        })?;
        self.planner.update(&surveyed);
        Ok(())
    }

    /// The counts of the latest frame that the GPU has finished, without waiting. They arrive when
    /// the device is polled, which every submission does.
    pub fn statistics(&self) -> Option<Statistics> {
        self.reporter.latest()
    }

    /// The buffers to draw from. They stay the same for the life of the mesh.
    pub fn buffers(&self) -> &MeshBuffers {
        &self.buffers
    }
}

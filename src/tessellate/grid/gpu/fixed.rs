use super::batch::Batches;
use super::buffers::{DRAWS_USAGE, Target, upload};
use super::dispatch::{self, Builder, Dispatch, windows};
use super::update::Updater;
use super::{Error, MeshBuffers, Tessellator};
use crate::{Model, Plan, Vertex};

/// The mesh of a [`Plan`], evaluated on the GPU. Its vertices and indices are in the CPU's order.
///
/// ```
/// use casteljau::gpu::{FixedMesh, Headless, Tessellator};
/// use casteljau::{Detail, Plan, gallery};
///
/// # let gpu = Headless::new()?;
/// # let (device, queue) = (gpu.device(), gpu.queue());
/// let plan = Plan::new(&gallery::model("teapot").unwrap(), Detail::Tolerance(0.001))?;
/// let mesh = FixedMesh::new(&Tessellator::new(device, queue), &plan)?;
/// let mut encoder = device.create_command_encoder(&Default::default());
/// mesh.record(&mut encoder);
/// queue.submit([encoder.finish()]);
/// assert_eq!(mesh.buffers().vertices().size(), 24 * plan.vertex_count() as u64);
/// # Ok::<(), casteljau::gpu::Error>(())
/// ```
#[derive(Debug)]
pub struct FixedMesh {
    buffers: MeshBuffers,
    vertices: Vec<Dispatch>,
    indices: Vec<Dispatch>,
    updater: Updater,
}

impl FixedMesh {
    /// Uploads the control points and allocates the mesh's buffers.
    pub fn new(tessellator: &Tessellator, plan: &Plan) -> Result<Self, Error> {
        let target = Target::allocate(tessellator.device(), counts(plan), plan.parameters)?;
        Self::with_target(tessellator, plan, target)
    }

    /// As [`Self::new`], into buffers of your own. The target decides whether there are parameters.
    pub fn with_target(
        tessellator: &Tessellator,
        plan: &Plan,
        target: Target,
    ) -> Result<Self, Error> {
        let (device, limit) = (tessellator.device(), tessellator.binding_limit());
        let [vertex_count, index_count] = counts(plan);
        target.check(device, counts(plan))?;
        let batches = Batches::new(tessellator, &plan.packed);
        let builder = Builder::fixed(tessellator, &batches, &target);
        let (mut vertices, mut indices) = (Vec::new(), Vec::new());
        for window in windows::<Vertex>(vertex_count, limit) {
            vertices.extend(builder.vertices(window.clone(), window.start)?);
        }
        for window in windows::<u32>(index_count, limit) {
            indices.extend(builder.indices(window.clone(), window.start)?);
        }
        let corners = 3 * plan.triangle_count() as u32;
        let draws = [[corners, 1, 0, 0, 0], [index_count - corners, 1, corners, 0, 0]];
        let draws = upload(device, "draws", DRAWS_USAGE, &draws)?;
        let buffers = MeshBuffers { target, draws, origin: plan.origin() };
        Ok(Self {
            buffers,
            vertices,
            indices,
            updater: Updater::new(plan.packed.clone(), batches.list, Vec::new()),
        })
    }

    /// Records a compute pass that writes the vertices and the indices.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        dispatch::record(encoder, "casteljau mesh", self.vertices.iter().chain(&self.indices));
    }

    /// Records a compute pass that writes the vertices alone, which is all that an update changes.
    pub fn record_vertices(&self, encoder: &mut wgpu::CommandEncoder) {
        dispatch::record(encoder, "casteljau vertices", &self.vertices);
    }

    /// Uploads new control points and weights for the `changed` shapes of `model`, as
    /// [`AdaptiveMesh::update`](super::AdaptiveMesh::update) does. The rates stay as they were
    /// planned, so the mesh stays watertight but its tolerance is not guaranteed.
    pub fn update(&mut self, model: &Model, changed: &[usize]) -> Result<(), Error> {
        self.updater.update(model, changed, |(), _, _, _| ()).map(drop)
    }

    /// The buffers to draw from.
    pub fn buffers(&self) -> &MeshBuffers {
        &self.buffers
    }
}

pub(super) fn counts(plan: &Plan) -> [u32; 2] {
    [plan.vertex_count() as u32, plan.index_count() as u32]
}

//! The compute pass that plans a frame: `measure.wgsl`, then `place.wgsl`.

use super::bounds::{Bound, Bounded, Bounder, OrientedBox};
use super::buffers::{DRAWS_USAGE, allocate, upload};
use super::dispatch::{self, Dispatch, Size};
use super::source::{Module, WORKGROUP_SIZE, run_length};
use super::update::write_runs;
use super::view::Frame;
use super::{Error, Tessellator, View};
use crate::tessellate::packed::Packed;
use crate::tessellate::slot::Slot;
use bytemuck::{Pod, Zeroable};
use glam::DVec3;
use std::mem::offset_of;
use wgpu::{Buffer, BufferUsages};

/// Queue writes all land before a submission runs, so each view in one needs a place of its own.
pub(super) const VIEWS_PER_SUBMISSION: u64 = 64;
const FRAME_SIZE: u64 = size_of::<Frame>() as u64;
/// The size of a `Demand` in WGSL, and of a `vec4<u32>`.
const VECTOR_SIZE: usize = 16;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct State {
    pub(super) draws: [[u32; 5]; 2],
    pub(super) vertices: u32,
    pub(super) pixels: f32,
    pub(super) dispatches: [[u32; 3]; 4],
    pub(super) overflowed: u32,
    pub(super) too_fine: [u32; 2],
    pub(super) ladder: [[u32; 2]; WORKGROUP_SIZE as usize],
}

/// The kinds of dispatch that fill a mesh, in the order of [`State::dispatches`].
#[derive(Clone, Copy)]
pub(super) enum Kernel {
    Interior,
    Rim,
    Triangles,
    Curves,
}

impl Kernel {
    pub(super) fn arguments_offset(self) -> u64 {
        (offset_of!(State, dispatches) + self as usize * size_of::<[u32; 3]>()) as u64
    }
}

#[derive(Debug)]
pub(super) struct Planner {
    pub(super) state: Buffer,
    pub(super) bounder: Bounder,
    origin: DVec3,
    /// Surfaces, shapes, and the capacities in vertices and indices.
    counts: [u32; 4],
    frames: Buffer,
    frames_recorded: u64,
    frame: Buffer,
    bounds: Buffer,
    pieces: Buffer,
    edge_demands: Buffer,
    dispatches: Vec<Dispatch>,
}

impl Planner {
    /// The most shapes whose bounds fit one binding.
    pub(super) fn shape_limit(tessellator: &Tessellator) -> usize {
        tessellator.binding_limit() as usize / size_of::<Bound>()
    }

    /// `slots` is the page that holds all the slots, unless there are no shapes.
    pub(super) fn new(
        tessellator: &Tessellator,
        packed: &Packed,
        (bounder, bounded): (Bounder, &[Bounded]),
        slots: Option<&Buffer>,
        [vertex_capacity, index_capacity]: [u32; 2],
    ) -> Result<Self, Error> {
        let device = tessellator.device();
        let (storage, written) = (BufferUsages::STORAGE, BufferUsages::COPY_DST);
        let scratch =
            |label, usage, bytes: usize| allocate(device, label, usage, bytes as u64, false);
        let groups = (packed.slots.len() as u32).div_ceil(WORKGROUP_SIZE);
        let bounds: Vec<_> = bounded.iter().map(|shape| shape.bound).collect();
        let pieces: Vec<_> = bounded.iter().flat_map(|shape| &shape.pieces).copied().collect();
        let frame = scratch("frame", BufferUsages::UNIFORM | written, size_of::<Frame>())?;
        let bounds = upload(device, "bounds", storage | written, &bounds)?;
        let pieces = upload(device, "pieces", storage | written, &pieces)?;
        let demands = scratch("demands", storage, VECTOR_SIZE * packed.slots.len())?;
        let edge_demands =
            scratch("edge demands", storage | written, 4 * packed.topology.edges().len().max(1))?;
        let slots =
            slots.cloned().map_or_else(|| scratch("slots", storage, size_of::<Slot>()), Ok)?;
        let sums = scratch("sums", storage, VECTOR_SIZE * groups as usize)?;
        let state = scratch("draws", DRAWS_USAGE | written, size_of::<State>())?;

        let module = Module::Plan { run_length: run_length(packed.surfaces) };
        let buffers = [&frame, &bounds, &pieces, &demands, &edge_demands, &slots, &sums, &state];
        let bind_group = tessellator.bind(module, &buffers.map(Buffer::as_entire_buffer_binding));
        let steps = [
            ("measure", groups),
            ("count", groups),
            ("scan", 1),
            ("ladder", groups),
            ("recount", groups),
            ("rescan", 1),
            ("place", groups),
            ("finish", 1),
        ];
        let dispatches = steps.map(|(entry_point, groups)| Dispatch {
            pipeline: tessellator.pipeline(module, entry_point),
            bind_group: bind_group.clone(),
            size: Size::Workgroups(groups),
        });
        Ok(Self {
            state,
            bounder,
            origin: packed.origin,
            counts: [
                packed.surface_count as u32,
                bounded.len() as u32,
                vertex_capacity,
                index_capacity,
            ],
            frames: allocate(
                device,
                "frames",
                BufferUsages::COPY_SRC | written,
                VIEWS_PER_SUBMISSION * FRAME_SIZE,
                false,
            )?,
            frames_recorded: 0,
            frame,
            bounds,
            pieces,
            edge_demands,
            dispatches: dispatches.into(),
        })
    }

    pub(super) fn record(
        &mut self,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
    ) -> Result<(), Error> {
        let mut frame = view.frame(self.origin, self.bounder.unit)?;
        [frame.surface_count, frame.shape_count, frame.vertex_capacity, frame.index_capacity] =
            self.counts;
        let offset = self.frames_recorded % VIEWS_PER_SUBMISSION * FRAME_SIZE;
        self.frames_recorded += 1;
        queue.write_buffer(&self.frames, offset, bytemuck::bytes_of(&frame));
        encoder.copy_buffer_to_buffer(&self.frames, offset, &self.frame, 0, FRAME_SIZE);
        encoder.clear_buffer(&self.state, 0, None);
        encoder.clear_buffer(&self.edge_demands, 0, None);
        dispatch::record(encoder, "casteljau plan", &self.dispatches);
        Ok(())
    }

    /// Replaces the bounds of some slots, given in order.
    pub(super) fn update(&self, queue: &wgpu::Queue, shapes: &[(usize, Bounded)]) {
        write_runs(
            shapes,
            |shape| std::slice::from_ref(&shape.bound),
            |slot, bytes| {
                queue.write_buffer(&self.bounds, (slot * size_of::<Bound>()) as u64, bytes);
            },
        );
        let stride = self.bounder.piece_count() * size_of::<OrientedBox>();
        if stride > 0 {
            write_runs(
                shapes,
                |shape| &shape.pieces,
                |slot, bytes| {
                    queue.write_buffer(&self.pieces, (slot * stride) as u64, bytes);
                },
            );
        }
    }
}

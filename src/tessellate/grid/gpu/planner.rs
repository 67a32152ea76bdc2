//! The compute pass that plans a frame: `measure.wgsl`, then `place.wgsl`.

use super::buffers::{DRAWS_USAGE, allocate, upload};
use super::dispatch::{self, Dispatch, Size};
use super::source::{CHUNK_LENGTH, LADDER_CHUNKS, Module, WORKGROUP_SIZE, run_length};
use super::survey::{OrientedBox, Survey, Surveyed, Surveyor};
use super::table::{FLOATS, INTEGERS, Table};
use super::view::PackedView;
use super::{Error, Tessellator, View};
use crate::tessellate::grid::packed::Packed;

use bytemuck::{Pod, Zeroable};
use glam::DVec3;
use std::mem::offset_of;
use wgpu::{Buffer, BufferUsages};

const VIEW_SIZE: u64 = size_of::<PackedView>() as u64;
/// The size of a `Demand` in WGSL, and of a `vec4<u32>`.
const VECTOR_SIZE: usize = 16;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct State {
    pub(super) draws: [[u32; 5]; 2],
    pub(super) vertices: u32,
    pub(super) pixels: f32,
    pub(super) dispatches: [[u32; 3]; 4],
    pub(super) ends: [[u32; 4]; 2],
    pub(super) overflowed: u32,
    pub(super) step: u32,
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
    pub(super) surveyor: Surveyor,
    origin: DVec3,
    /// Surfaces, shapes, and the capacities in vertices and indices.
    counts: [u32; 4],
    view: Buffer,
    device: wgpu::Device,
    /// Each table with a copy of what it holds.
    surveys: (Table, Vec<Survey>),
    pieces: (Table, Vec<OrientedBox>),
    edge_demands: Buffer,
    dispatches: Vec<Dispatch>,
}

impl Planner {
    /// The most shapes whose surveys fit one table. All else that they need is smaller.
    pub(super) fn shape_limit(tessellator: &Tessellator) -> usize {
        Table::capacity::<Survey>(tessellator)
    }

    /// `slots` is the page that holds all the slots, unless there are no shapes.
    pub(super) fn new(
        tessellator: &Tessellator,
        packed: &Packed,
        (surveyor, surveyed): (Surveyor, &[Surveyed]),
        slots: Option<Table>,
        [vertex_capacity, index_capacity]: [u32; 2],
    ) -> Result<Self, Error> {
        let device = tessellator.device();
        let (storage, written) = (BufferUsages::STORAGE, BufferUsages::COPY_DST);
        let scratch =
            |label, usage, bytes: usize| allocate(device, label, usage, bytes as u64, false);
        let chunks = (packed.slots.len() as u32).div_ceil(CHUNK_LENGTH);
        let surveys: Vec<_> = surveyed.iter().map(|shape| shape.survey).collect();
        let pieces: Vec<_> = surveyed.iter().flat_map(|shape| &shape.pieces).copied().collect();
        let view = scratch("view", BufferUsages::UNIFORM | written, size_of::<PackedView>())?;
        let surveys = (Table::new(tessellator, "surveys", INTEGERS, &surveys), surveys);
        let pieces = (Table::new(tessellator, "pieces", FLOATS, &pieces), pieces);
        let demands = scratch("demands", storage, VECTOR_SIZE * packed.slots.len())?;
        let edge_demands =
            scratch("edge demands", storage | written, 4 * packed.topology.edges().len().max(1))?;
        let slots =
            slots.unwrap_or_else(|| Table::new(tessellator, "slots", INTEGERS, &packed.slots));
        let sums = scratch("sums", storage, VECTOR_SIZE * chunks as usize)?;
        let state = scratch("draws", DRAWS_USAGE | written, size_of::<State>())?;

        let module = Module::Plan { run_length: run_length(packed.surfaces) };
        let resources = [
            view.as_entire_binding(),
            surveys.0.binding(),
            pieces.0.binding(),
            demands.as_entire_binding(),
            edge_demands.as_entire_binding(),
            slots.binding(),
            sums.as_entire_binding(),
            state.as_entire_binding(),
        ];
        let bind_group = tessellator.bind(module, &resources);
        let [by_slot, by_chunk] =
            [packed.slots.len() as u32, chunks].map(|count| count.div_ceil(WORKGROUP_SIZE));
        let steps = [
            ("measure", by_slot),
            ("tally", by_chunk),
            ("scan", 1),
            ("ladder", chunks.div_ceil(LADDER_CHUNKS)),
            ("retally", by_chunk),
            ("rescan", 1),
            ("place", by_chunk),
            ("finish", 1),
        ];
        let dispatches = steps.map(|(entry_point, groups)| Dispatch {
            pipeline: tessellator.pipeline(module, entry_point),
            bind_group: bind_group.clone(),
            size: Size::Workgroups(groups),
        });
        Ok(Self {
            state,
            surveyor,
            origin: packed.origin,
            counts: [
                packed.surface_count as u32,
                surveyed.len() as u32,
                vertex_capacity,
                index_capacity,
            ],
            device: device.clone(),
            view,
            surveys,
            pieces,
            edge_demands,
            dispatches: dispatches.into(),
        })
    }

    pub(super) fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
    ) -> Result<(), Error> {
        let mut view = view.packed(self.origin, self.surveyor.unit)?;
        [view.surface_count, view.shape_count, view.vertex_capacity, view.index_capacity] =
            self.counts;
        view.piece_count = self.surveyor.piece_count() as u32;
        // Queue writes all land before a submission runs, so its views would overwrite each other.
        // This is the staging buffer that such a write would make, copied in the encoder's order.
        let staging = BufferUsages::MAP_WRITE | BufferUsages::COPY_SRC;
        let staged = upload(&self.device, "staged view", staging, &[view])?;
        encoder.copy_buffer_to_buffer(&staged, 0, &self.view, 0, VIEW_SIZE);
        encoder.clear_buffer(&self.state, 0, None);
        encoder.clear_buffer(&self.edge_demands, 0, None);
        dispatch::record(encoder, "casteljau plan", &self.dispatches);
        Ok(())
    }

    /// Replaces the surveys of some slots, given in order.
    pub(super) fn update(&mut self, shapes: &[(usize, Surveyed)]) {
        let (surveys, pieces) = (&mut self.surveys, &mut self.pieces);
        let piece_count = self.surveyor.piece_count();
        let pieces_of = |slot: usize| slot * piece_count..(slot + 1) * piece_count;
        for (slot, shape) in shapes {
            surveys.1[*slot] = shape.survey;
            pieces.1[pieces_of(*slot)].copy_from_slice(&shape.pieces);
        }
        let slots = shapes.iter().map(|shape| shape.0);
        surveys.0.refresh(&surveys.1, slots.clone().map(|slot| slot..slot + 1));
        pieces.0.refresh(&pieces.1, slots.map(pieces_of));
    }
}

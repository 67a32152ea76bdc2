//! The compute pass that plans a frame: `measure.wgsl`, the kernels for close-ups, `place.wgsl`.

use super::batch::Batch;
use super::buffers::{DRAWS_USAGE, allocate, upload};
use super::close_up::{self, CLOSE_UP_WORDS, EDGE_WORDS, LIST_WORDS, LISTS_PER_CLOSE_UP, RANKS};
use super::dispatch::{self, Dispatch, Job, Size};
use super::shares::most_interior_bits;
use super::source::{LADDER_LENGTH, Module, WORKGROUP_SIZE};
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
    pub(super) dispatches: [[[u32; 3]; 4]; 2],
    pub(super) by_tile: [u32; 3],
    pub(super) by_close_up: [u32; 3],
    pub(super) audit: [u32; 3],
    pub(super) overflowed: u32,
    pub(super) step: u32,
    pub(super) run_bits: u32,
    pub(super) ends: [[u32; 4]; 2],
    pub(super) too_fine: [u32; 2],
    pub(super) ladder: [[u32; 2]; WORKGROUP_SIZE as usize],
    pub(super) ranks: [u32; RANKS as usize],
    end_padding: [u32; 2],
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
    /// A frame runs the graded kernels if it has close-ups, and otherwise the plain ones.
    pub(super) fn arguments_offset(self, graded: bool) -> u64 {
        let set = offset_of!(State, dispatches) + usize::from(graded) * size_of::<[[u32; 3]; 4]>();
        (set + self as usize * size_of::<[u32; 3]>()) as u64
    }
}

#[derive(Debug)]
pub(super) struct Planner {
    pub(super) state: Buffer,
    pub(super) surveyor: Surveyor,
    /// The bindings of `spacing.wgsl`.
    pub(super) spacings: Table,
    pub(super) lists: Buffer,
    origin: DVec3,
    /// Surfaces, shapes, and the capacities in vertices, indices and close-ups.
    counts: [u32; 5],
    view: Buffer,
    device: wgpu::Device,
    /// Each table with a copy of what it holds.
    surveys: (Table, Vec<Survey>),
    pieces: (Table, Vec<OrientedBox>),
    votes: Buffer,
    dispatches: Vec<Dispatch>,
}

impl Planner {
    /// The most shapes whose surveys fit one table. All else that they need is smaller.
    pub(super) fn shape_limit(tessellator: &Tessellator) -> usize {
        Table::capacity::<Survey>(tessellator)
    }

    /// The batches share one page of slots.
    pub(super) fn new(
        tessellator: &Tessellator,
        packed: &Packed,
        (surveyor, surveyed): (Surveyor, &[Surveyed]),
        batches: &[Batch],
        [vertex_capacity, index_capacity]: [u32; 2],
    ) -> Result<Self, Error> {
        let device = tessellator.device();
        let (storage, written) = (BufferUsages::STORAGE, BufferUsages::COPY_DST);
        let scratch =
            |label, usage, bytes: usize| allocate(device, label, usage, bytes as u64, false);
        let (shares, slot_count) = (tessellator.shares(), packed.slots.len() as u32);
        let (by_slot, by_chunk) =
            (slot_count.div_ceil(WORKGROUP_SIZE), shares.chunk_groups(slot_count));
        let surveys: Vec<_> = surveyed.iter().map(|shape| shape.survey).collect();
        let pieces: Vec<_> = surveyed.iter().flat_map(|shape| &shape.pieces).copied().collect();
        let view = scratch("view", BufferUsages::UNIFORM | written, size_of::<PackedView>())?;
        let surveys = (Table::new(tessellator, "surveys", INTEGERS, &surveys), surveys);
        let pieces = (Table::new(tessellator, "pieces", FLOATS, &pieces), pieces);
        let demands = scratch("demands", storage, VECTOR_SIZE * packed.slots.len())?;
        let close_ups = close_up::capacity(tessellator, surveyed.len());
        let bytes = |count: usize, words: u32| count * words as usize * size_of::<u32>();
        let edge_bytes = bytes(packed.topology.edges().len().max(1), EDGE_WORDS);
        let votes =
            scratch("votes", storage | written, edge_bytes + bytes(close_ups, CLOSE_UP_WORDS))?;
        let lists =
            scratch("lists", storage, bytes(close_ups.max(1), LISTS_PER_CLOSE_UP * LIST_WORDS))?;
        let spacings = Table::blank(tessellator, "spacings", INTEGERS, surveyed.len());
        let slots = batches.first().map(|batch| batch.page.clone());
        let slots =
            slots.unwrap_or_else(|| Table::new(tessellator, "slots", INTEGERS, &packed.slots));
        let sums =
            scratch("sums", storage, VECTOR_SIZE * (by_chunk * (WORKGROUP_SIZE + 1)) as usize)?;
        let state = scratch("draws", DRAWS_USAGE | written, size_of::<State>())?;

        let module =
            Module::Plan { most_interior_bits: most_interior_bits(packed.surfaces), shares };
        let shared = [
            view.as_entire_binding(),
            surveys.0.binding(),
            pieces.0.binding(),
            demands.as_entire_binding(),
            votes.as_entire_binding(),
        ];
        let tables = [slots.binding(), spacings.binding()];
        let outputs = [sums.as_entire_binding(), state.as_entire_binding()];
        let bind_group = tessellator.bind(module, &[&tables[..], &shared, &outputs].concat());
        let step = |entry_point, groups| Dispatch {
            pipeline: tessellator.pipeline(module, entry_point),
            bind_group: bind_group.clone(),
            size: Size::Workgroups(groups),
        };
        let bind_batch = |batch: &Batch| {
            let job = Job::new(batch, &batch.slots, &(0..0)).upload(device)?;
            let job = [job.as_entire_binding(), slots.binding()];
            let rest = [batch.blocks.binding(), spacings.binding(), lists.as_entire_binding()];
            Ok(tessellator.bind(Module::CloseUps, &[&job[..], &shared, &rest].concat()))
        };
        let by_batch: Vec<_> = batches.iter().map(bind_batch).collect::<Result<_, Error>>()?;
        let close_up_step = |entry_point, arguments: usize| {
            let size = Size::Indirect(state.clone(), arguments as u64);
            by_batch.iter().map(move |bind_group| Dispatch {
                pipeline: tessellator.pipeline(Module::CloseUps, entry_point),
                bind_group: bind_group.clone(),
                size: size.clone(),
            })
        };
        let mut dispatches = vec![step("measure", by_slot), step("choose", by_slot)];
        dispatches.extend(close_up_step("probe", offset_of!(State, by_tile)));
        // It reads no blocks, so once serves all batches.
        dispatches.extend(close_up_step("grade", offset_of!(State, by_close_up)).take(1));
        dispatches.extend([
            step("tally", by_chunk),
            step("scan", 1),
            step("ladder", slot_count.div_ceil(LADDER_LENGTH)),
            step("retally", by_chunk),
            step("rescan", 1),
            step("place", by_chunk),
        ]);
        dispatches.extend(close_up_step("audit", offset_of!(State, audit)));
        dispatches.push(step("finish", 1));
        Ok(Self {
            state,
            surveyor,
            spacings,
            lists,
            origin: packed.origin,
            counts: [
                packed.surface_count as u32,
                surveyed.len() as u32,
                vertex_capacity,
                index_capacity,
                close_ups as u32,
            ],
            device: device.clone(),
            view,
            surveys,
            pieces,
            votes,
            dispatches,
        })
    }

    pub(super) fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
    ) -> Result<(), Error> {
        let mut view = view.packed(self.origin, self.surveyor.unit)?;
        [
            view.surface_count,
            view.shape_count,
            view.vertex_capacity,
            view.index_capacity,
            view.close_up_capacity,
        ] = self.counts;
        view.piece_count = self.surveyor.piece_count() as u32;
        // Queue writes all land before a submission runs, so its views would overwrite each other.
        // This is the staging buffer that such a write would make, copied in the encoder's order.
        let staging = BufferUsages::MAP_WRITE | BufferUsages::COPY_SRC;
        let staged = upload(&self.device, "staged view", staging, &[view])?;
        encoder.copy_buffer_to_buffer(&staged, 0, &self.view, 0, VIEW_SIZE);
        encoder.clear_buffer(&self.state, 0, None);
        encoder.clear_buffer(&self.votes, 0, None);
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

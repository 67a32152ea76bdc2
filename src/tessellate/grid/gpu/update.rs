//! Rewrites the blocks of shapes whose control points have moved.

use super::Error;
use super::batch::Batch;
use crate::geometry::square_net::{self, SquareNet};
use crate::geometry::{Model, Shape};
use crate::tessellate::grid::block::{CORNER_ROWS, Packer, Row, SURFACE_NET, Slack};
use crate::tessellate::grid::packed::Packed;
use crate::tessellate::grid::slot::{Slot, flag};
use crate::tessellate::limits::check;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A side can be one weld distance off its edge, whose ends can be as far off their corners.
/// Twice that is an edge that has been pulled open.
const OPEN_GAP: f64 = 4.0;

pub(super) struct Updater {
    pub(super) packed: Arc<Packed>,
    batches: Vec<Batch>,
    /// What the batches hold, or nothing while that is still what `packed` does.
    blocks: Vec<Row>,
    neighbours: OnceLock<Neighbours>,
}

struct Repacked<T> {
    slot: usize,
    block: Vec<Row>,
    visited: T,
}

struct Neighbours {
    slot_of_shape: Vec<u32>,
    /// Each corner with each slot that has it, in order.
    corner_slots: Vec<(u32, u32)>,
}

impl Updater {
    pub(super) fn new(packed: Arc<Packed>, batches: Vec<Batch>, blocks: Vec<Row>) -> Self {
        Self { packed, batches, blocks, neighbours: OnceLock::new() }
    }

    /// Uploads the blocks of the changed shapes and of the neighbours that they alter, and returns
    /// what `visit` makes of each, with its slot, in order. After an error nothing has changed.
    pub(super) fn update<State: Default, T: Send>(
        &mut self,
        model: &Model,
        changed: &[usize],
        visit: impl Fn(&mut State, &Slot, &SquareNet, Slack) -> T + Sync,
    ) -> Result<Vec<(usize, T)>, Error> {
        let changed = self.slots_of(model, changed)?;
        if self.blocks.is_empty() {
            self.blocks.clone_from(&self.packed.blocks);
        }
        let mut repacked = self.repack(model, &changed, &visit)?;
        let has_moved_rim = |shape: &&Repacked<T>| {
            let (slot, old) = (&self.packed.slots[shape.slot], &self.blocks[self.rows(shape.slot)]);
            !slot.is_curve() && rim_rows(slot, &shape.block) != rim_rows(slot, old)
        };
        let moved: Vec<_> = repacked.iter().filter(has_moved_rim).map(|shape| shape.slot).collect();
        let mut neighbours = self.neighbours().around(&self.packed, &moved);
        neighbours.retain(|slot| changed.binary_search(slot).is_err());
        repacked.extend(self.repack(model, &neighbours, &visit)?);
        repacked.sort_unstable_by_key(|shape| shape.slot);

        for shape in &repacked {
            let rows = self.rows(shape.slot);
            self.blocks[rows].copy_from_slice(&shape.block);
        }
        for Batch { slots, blocks, .. } in &self.batches {
            let (first, end) = (self.rows(slots.start).start, self.rows(slots.end - 1).end);
            let own = repacked.iter().filter(|shape| slots.contains(&shape.slot));
            let own = own.map(|shape| self.rows(shape.slot));
            blocks.refresh(
                &self.blocks[first..end],
                own.map(|rows| rows.start - first..rows.end - first),
            );
        }
        Ok(repacked.into_iter().map(|shape| (shape.slot, shape.visited)).collect())
    }

    fn rows(&self, slot: usize) -> Range<usize> {
        self.packed.slots[slot].block as usize..self.packed.slots[slot + 1].block as usize
    }

    fn neighbours(&self) -> &Neighbours {
        self.neighbours.get_or_init(|| Neighbours::new(&self.packed))
    }

    /// In order, and each once.
    fn slots_of(&self, model: &Model, shapes: &[usize]) -> Result<Vec<usize>, Error> {
        let (count, found) = (self.packed.shape_slots().len(), model.shapes().len());
        let missing = shapes.iter().copied().find(|&shape| shape >= count);
        if let Some(shape) = missing.or((count != found).then_some(count.min(found))) {
            return Err(Error::ShapeChanged { shape });
        }
        let slot_of_shape = &self.neighbours().slot_of_shape;
        let mut slots: Vec<_> = shapes.iter().map(|&shape| slot_of_shape[shape] as usize).collect();
        slots.sort_unstable();
        slots.dedup();
        Ok(slots)
    }

    fn repack<State: Default, T: Send>(
        &self,
        model: &Model,
        slots: &[usize],
        visit: impl Fn(&mut State, &Slot, &SquareNet, Slack) -> T + Sync,
    ) -> Result<Vec<Repacked<T>>, Error> {
        self.check_forms(model, slots)?;
        let packed = &*self.packed;
        let repack = |(packer, state): &mut (Packer, State), &index: &usize| {
            let slot = &packed.slots[index];
            let mut block =
                vec![Row::default(); (packed.slots[index + 1].block - slot.block) as usize];
            let slack = packed.pack(packer, model, slot, &mut block)?;
            if slack.gap > OPEN_GAP * packed.topology.weld_distance() + slack.rounding {
                return Err(Error::EdgeOpened { shape: slot.shape as usize, gap: slack.gap });
            }
            Ok(Repacked { slot: index, block, visited: visit(state, slot, &packer.square, slack) })
        };
        slots.par_iter().with_min_len(16).map_init(Default::default, repack).collect()
    }

    /// Every shape that these slots read from must have kept its form.
    fn check_forms(&self, model: &Model, slots: &[usize]) -> Result<(), Error> {
        for index in self.neighbours().around(&self.packed, slots) {
            let slot = &self.packed.slots[index];
            let (index, shape) = (slot.shape as usize, &model.shapes()[slot.shape as usize]);
            check(index, shape)?;
            let degrees = square_net::degrees(shape);
            let is_same = Slot::degree_bits(degrees) == Slot::degree_bits(slot.degrees())
                && slot.is_curve() == (degrees[1] == 0)
                && slot.has(flag::TRIANGLE) == matches!(shape, Shape::Triangle(_))
                && (shape.weights().is_none() || self.packed.variant(slot).rational);
            if !is_same {
                return Err(Error::ShapeChanged { shape: index });
            }
        }
        Ok(())
    }
}

/// The corners and the edges of a surface's block: all that its neighbours hold copies of.
fn rim_rows<'a>(slot: &Slot, block: &'a [Row]) -> [&'a [Row]; 2] {
    let [n, m] = slot.degrees();
    [&block[CORNER_ROWS..SURFACE_NET], &block[SURFACE_NET + (n + 1) * (m + 1)..]]
}

impl std::fmt::Debug for Updater {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Updater").finish_non_exhaustive()
    }
}

fn corners<'a>(packed: &'a Packed, slot: &Slot) -> &'a [u32] {
    let count = if slot.is_curve() { 0 } else { 4 - usize::from(slot.has(flag::TRIANGLE)) };
    &packed.topology.links(slot.shape as usize).corners[..count]
}

impl Neighbours {
    fn new(packed: &Packed) -> Self {
        let mut slot_of_shape = vec![0; packed.shape_slots().len()];
        let mut corner_slots = Vec::new();
        for (index, slot) in (0..).zip(packed.shape_slots()) {
            slot_of_shape[slot.shape as usize] = index;
            corner_slots.extend(corners(packed, slot).iter().map(|&corner| (corner, index)));
        }
        corner_slots.sort_unstable();
        Self { slot_of_shape, corner_slots }
    }

    /// These slots and all that share a corner with them, in order.
    fn around(&self, packed: &Packed, slots: &[usize]) -> Vec<usize> {
        let mut touched: Vec<_> =
            slots.iter().flat_map(|&slot| corners(packed, &packed.slots[slot])).collect();
        touched.sort_unstable();
        touched.dedup();
        let mut around = slots.to_vec();
        for &corner in touched {
            let users =
                &self.corner_slots[self.corner_slots.partition_point(|user| user.0 < corner)..];
            around.extend(
                users.iter().take_while(|user| user.0 == corner).map(|user| user.1 as usize),
            );
        }
        around.sort_unstable();
        around.dedup();
        around
    }
}

//! Rewrites the blocks of shapes whose control points have moved.

use super::Error;
use super::batch::Batch;
use crate::geometry::square_net::{self, SquareNet};
use crate::geometry::{Model, Shape};
use crate::tessellate::grid::block::{Packer, Row, Slack};
use crate::tessellate::grid::packed::Packed;
use crate::tessellate::grid::slot::{Slot, flag};
use crate::tessellate::limits::check;
use rayon::prelude::*;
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
        let (packed, affected) = (&*self.packed, self.affected(model, changed)?);
        if self.blocks.is_empty() {
            self.blocks.clone_from(&packed.blocks);
        }
        let mut changed = changed.to_vec();
        changed.sort_unstable();
        let rows = |index: usize| {
            packed.slots[index].block as usize..packed.slots[index + 1].block as usize
        };
        let repack = |(packer, state): &mut (Packer, State), index: usize| {
            let (slot, old) = (&packed.slots[index], &self.blocks[rows(index)]);
            let (shape, mut block) = (slot.shape as usize, vec![Row::default(); old.len()]);
            let slack = packed.pack(packer, model, slot, &mut block)?;
            if slack.gap > OPEN_GAP * packed.topology.weld_distance() + slack.rounding {
                return Err(Error::EdgeOpened { shape, gap: slack.gap });
            }
            let is_altered = block != old || changed.binary_search(&shape).is_ok();
            Ok(is_altered.then(|| (block, (index, visit(state, slot, &packer.square, slack)))))
        };
        let repacked = affected.into_par_iter().with_min_len(16).map_init(Default::default, repack);
        let (blocks, visited): (Vec<_>, Vec<_>) =
            repacked.filter_map(Result::transpose).collect::<Result<_, _>>()?;
        for (block, (index, _)) in blocks.iter().zip(&visited) {
            self.blocks[rows(*index)].copy_from_slice(block);
        }
        for Batch { slots, blocks, .. } in &self.batches {
            let (first, end) = (rows(slots.start).start, rows(slots.end - 1).end);
            let altered = visited.iter().map(|shape| shape.0).filter(|index| slots.contains(index));
            let altered = altered.map(rows).map(|rows| rows.start - first..rows.end - first);
            blocks.refresh(&self.blocks[first..end], altered);
        }
        Ok(visited)
    }

    /// The slots to repack, once every shape that they read from is known to have kept its form.
    fn affected(&self, model: &Model, changed: &[usize]) -> Result<Vec<usize>, Error> {
        let (count, found) = (self.packed.shape_slots().len(), model.shapes().len());
        let missing = changed.iter().copied().find(|&shape| shape >= count);
        if let Some(shape) = missing.or((count != found).then_some(count.min(found))) {
            return Err(Error::ShapeChanged { shape });
        }
        let neighbours = self.neighbours.get_or_init(|| Neighbours::new(&self.packed));
        let changed: Vec<_> =
            changed.iter().map(|&shape| neighbours.slot_of_shape[shape] as usize).collect();
        let affected = neighbours.around(&self.packed, &changed);
        for index in neighbours.around(&self.packed, &affected) {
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
        Ok(affected)
    }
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

//! A packed model on the GPU, cut into batches that each fit a table.

use super::Tessellator;
use super::shares::{RUN_BITS_SHIFT, run_counts};
use super::table::{FLOATS, INTEGERS, Table};
use crate::tessellate::grid::block::Row;
use crate::tessellate::grid::packed::{Packed, Variant};
use crate::tessellate::grid::slot::Slot;
use std::ops::Range;

/// A run of slots, all surfaces or all curves.
#[derive(Debug)]
pub(super) struct Batch {
    pub(super) slots: Range<usize>,
    pub(super) is_curves: bool,
    pub(super) variant: Variant,
    /// Holds these slots and the one after them. Batches share it as far as it reaches.
    pub(super) page: Table,
    /// The slot at which the page starts.
    pub(super) page_start: usize,
    pub(super) blocks: Table,
    pub(super) first_row: u32,
}

pub(super) struct Batches {
    pub(super) list: Vec<Batch>,
    /// With their runs counted.
    pub(super) slots: Vec<Slot>,
}

impl Batches {
    pub(super) fn new(tessellator: &Tessellator, packed: &Packed) -> Self {
        let shape_count = packed.slots.len() - 1;
        let bits = tessellator.shares().run_bits(packed.slots[shape_count].first.vertices);
        let slots = with_runs(packed, bits);
        let marked = |slot: &Slot| Slot {
            rates: [slot.rates[0], slot.rates[1] | bits << RUN_BITS_SHIFT],
            ..*slot
        };
        let page_length = Table::capacity::<Slot>(tessellator) - 1;
        let most_rows = Table::capacity::<Row>(tessellator);
        let mut list = Vec::new();
        for page_start in (0..shape_count).step_by(page_length) {
            let page_end = shape_count.min(page_start + page_length);
            let page = Vec::from_iter(slots[page_start..=page_end].iter().map(marked));
            let page = Table::new(tessellator, "slots", INTEGERS, &page);
            let mut start = page_start;
            while start < page_end {
                let (first_row, is_curves) = (slots[start].block, slots[start].is_curve());
                let last = if is_curves { page_end } else { page_end.min(packed.surface_count) };
                let fits = |next: &Slot| (next.block - first_row) as usize <= most_rows;
                let end = start + slots[start + 1..=last].partition_point(fits).max(1);
                let rows = &packed.blocks[first_row as usize..slots[end].block as usize];
                let blocks = Table::new(tessellator, "blocks", FLOATS, rows);
                let (variant, page) = (packed.variant(&slots[start]), page.clone());
                list.push(Batch {
                    slots: start..end,
                    is_curves,
                    variant,
                    page,
                    page_start,
                    blocks,
                    first_row,
                });
                start = end;
            }
        }
        Self { list, slots }
    }
}

/// The slots with their runs counted.
fn with_runs(packed: &Packed, bits: u32) -> Vec<Slot> {
    let (mut slots, mut runs, mut rim_runs) = (packed.slots.clone(), 0, 0);
    for slot in &mut slots {
        (slot.first.runs, slot.first.rim_runs) = (runs, rim_runs);
        let [own, rim] = run_counts(slot, packed.surfaces, bits);
        (runs, rim_runs) = (runs + own, rim_runs + rim);
    }
    slots
}

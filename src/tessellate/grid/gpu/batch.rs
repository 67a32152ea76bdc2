//! A packed model on the GPU, cut into batches that each fit a table.

use super::Tessellator;
use super::source::{CURVE_RUN_LENGTH, RIM_RUN_LENGTH, run_length};
use super::table::{FLOATS, INTEGERS, Table};
use crate::tessellate::grid::block::Row;
use crate::tessellate::grid::packed::{Packed, Variant};
use crate::tessellate::grid::slot::{Slot, flag};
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
    /// The slots as they were uploaded, with their runs counted.
    pub(super) slots: Vec<Slot>,
}

impl Batches {
    pub(super) fn new(tessellator: &Tessellator, packed: &Packed) -> Self {
        let slots = with_runs(packed);
        let shape_count = slots.len() - 1;
        let page_length = Table::capacity::<Slot>(tessellator) - 1;
        let most_rows = Table::capacity::<Row>(tessellator);
        let mut list = Vec::new();
        for page_start in (0..shape_count).step_by(page_length) {
            let page_end = shape_count.min(page_start + page_length);
            let page = Table::new(tessellator, "slots", INTEGERS, &slots[page_start..=page_end]);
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

/// Counts the runs of vertices that invocations take, as `counts_of` does in `place.wgsl`.
fn with_runs(packed: &Packed) -> Vec<Slot> {
    let run_length = run_length(packed.surfaces);
    let mut slots = packed.slots.clone();
    let (mut runs, mut rim_runs) = (0, 0);
    for slot in &mut slots {
        (slot.first.runs, slot.first.rim_runs) = (runs, rim_runs);
        if slot.is_curve() {
            runs += slot.rates[0].div_ceil(CURVE_RUN_LENGTH);
            continue;
        }
        let [along, lines] =
            slot.rates.map(|rate| (rate - 1).saturating_sub(slot.has(flag::TAPERED).into()));
        runs += lines * along.div_ceil(run_length);
        rim_runs += (0..4)
            .map(|side| (slot.side_rate(side) - 1).div_ceil(RIM_RUN_LENGTH).max(1))
            .sum::<u32>();
    }
    slots
}

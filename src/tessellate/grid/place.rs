//! Makes neighbours agree on their rates, and lays out the slots. `place.wgsl` is the GPU's twin.

use super::packed::{NO_EDGE, Packed, edges_of};
use super::slot::{Counts, MAX_CURVE_RATE, MAX_SURFACE_RATE, Slot};
use crate::tessellate::Limit;
use crate::tessellate::limits::MOST_PRIMITIVES;

/// Gives each edge the finer rate of its sides, and each slot its pattern and its place.
pub(super) fn place(
    packed: &mut Packed,
    wanted: &[[u32; 2]],
    may_taper: bool,
    max_triangles: usize,
) -> Result<(), Limit> {
    let mut edge_rates = vec![1; packed.topology.edges().len()];
    for (slot, wanted) in packed.slots.iter().zip(wanted) {
        let limit = if slot.is_curve() { MAX_CURVE_RATE } else { MAX_SURFACE_RATE };
        if wanted[0].max(wanted[1]) > limit {
            return Err(Limit::Rate { shape: slot.shape as usize, limit });
        }
        for (side, edge) in edges_of(&packed.topology, slot).into_iter().enumerate() {
            if edge != NO_EDGE {
                edge_rates[edge as usize] = wanted[side % 2].max(edge_rates[edge as usize]);
            }
        }
    }
    let mut needed = 0;
    for (slot, &wanted) in packed.slots.iter_mut().zip(wanted) {
        if slot.is_curve() {
            slot.rates[0] = wanted[0];
        } else {
            let agreed = |edge: u32| edge_rates.get(edge as usize).copied().unwrap_or(1);
            slot.set_rates(wanted, edges_of(&packed.topology, slot).map(agreed), may_taper);
        }
        needed += u64::from(slot.primitive_count());
    }
    let limit = (max_triangles as u64).min(MOST_PRIMITIVES);
    if needed > limit {
        return Err(Limit::Triangles { needed, limit });
    }
    accumulate(&mut packed.slots)
        .map(drop)
        .ok_or(Limit::Triangles { needed, limit: MOST_PRIMITIVES })
}

/// Places every slot at its least rates, and returns the counts of vertices and indices.
#[cfg(feature = "gpu")]
pub(super) fn place_coarsest(packed: &mut Packed) -> [u32; 2] {
    for slot in &mut packed.slots[..packed.surface_count] {
        slot.set_rates([1; 2], [1; 4], false);
    }
    accumulate(&mut packed.slots).map_or([u32::MAX; 2], |total| [total.vertices, total.indices])
}

/// Sets where each slot's vertices and indices start, unless they overflow.
fn accumulate(slots: &mut [Slot]) -> Option<Counts> {
    let mut total = Counts::default();
    let (last, slots) = slots.split_last_mut()?;
    for slot in slots {
        slot.first = total;
        let corners = if slot.is_curve() { 2 } else { 3 };
        total.vertices = total.vertices.checked_add(slot.vertex_count())?;
        total.indices = total.indices.checked_add(corners * slot.primitive_count())?;
    }
    last.first = total;
    Some(total)
}

//! Where on the model each vertex lies.

use super::TASK_LENGTH;
use crate::Parameter;
use crate::tessellate::grid::packed::{Packed, split};
use crate::tessellate::grid::slot::{Slot, flag};
use rayon::prelude::*;

pub(in crate::tessellate::grid) fn write_parameters(packed: &Packed, out: &mut [Parameter]) {
    let groups = split(&packed.slots, out, TASK_LENGTH, |slot| slot.first.vertices);
    groups.into_par_iter().for_each(|(slots, out)| {
        let mut at = 0;
        for slot in slots {
            visit(slot, |[u, v]| {
                let v = if slot.has(flag::TRIANGLE) { v * (1.0 - u) } else { v };
                out[at] = Parameter { uv: [u, v], shape: slot.shape };
                at += 1;
            });
        }
    });
}

/// Visits the parameters of a slot's square net in vertex order.
fn visit(slot: &Slot, mut emit: impl FnMut([f32; 2])) {
    let part = |k: u32, rate: u32| k as f32 / rate as f32;
    let along_u = slot.rates[0];
    if slot.is_curve() {
        return (0..=along_u).for_each(|k| emit([part(k, along_u), 0.0]));
    }
    let on_side = |side: usize, k: u32, rate: u32| {
        let (forward, backward) = (part(k, rate), part(rate - k, rate));
        [[forward, 0.0], [1.0, forward], [backward, 1.0], [0.0, backward]][side]
    };
    (0..4).for_each(|corner| emit(on_side(corner, 0, 1)));
    for side in 0..4 {
        let (rate, reversed) = (slot.side_rate(side), slot.has(flag::REVERSED << side));
        (1..rate).for_each(|k| emit(on_side(side, if reversed { rate - k } else { k }, rate)));
    }
    for i in 1..along_u {
        let rate = slot.line_rate(i);
        (1..rate).for_each(|j| emit([part(i, along_u), part(j, rate)]));
    }
}

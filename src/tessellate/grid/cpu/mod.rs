//! Carries out a plan on the CPU: 8 or 16 vertices at a time, on all threads.

mod basis;
mod curve;
mod indices;
mod lanes;
mod parameters;
mod sink;
mod surface;
mod weld;
#[cfg(target_arch = "x86_64")]
mod x86;

#[cfg(feature = "gpu")]
pub(super) use basis::binomials;
pub(super) use indices::write_indices;
pub(super) use parameters::write_parameters;
pub(super) use weld::write_welded_vertices;

use self::sink::Sink;
use super::packed::{Packed, split};
use super::slot::Slot;
use crate::Vertex;
use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;
use std::ops::Range;

/// Threads take work in tasks of about this many vertices or indices.
const TASK_LENGTH: usize = 1 << 15;
/// A part of a large surface has at least this many lines, to repay its basis tables.
const LEAST_LINES: u32 = 32;

/// An output of this many bytes would not stay in the cache, so it is written past it.
const LARGE_OUTPUT: usize = 16 << 20;

/// Some whole slots, or some lines of one surface. Line 0 stands for the corners and sides.
struct Task<'a> {
    slots: &'a [Slot],
    lines: Range<u32>,
    out: &'a mut [Vertex],
}

pub(super) fn write_vertices(packed: &Packed, out: &mut [Vertex]) {
    write_vertices_at(Level::new(), packed, &packed.slots, out);
}

/// `slots` has one more than are written, to mark their end.
fn write_vertices_at(level: Level, packed: &Packed, slots: &[Slot], out: &mut [Vertex]) {
    let (mut tasks, is_large) = (Vec::new(), size_of_val(out) >= LARGE_OUTPUT);
    for (slots, out) in split(slots, out, TASK_LENGTH, |slot| slot.first.vertices) {
        push_tasks(slots, out, &mut tasks);
    }
    tasks.into_par_iter().for_each_init(surface::Scratch::default, |scratch, task| {
        dispatch!(level, simd => run(simd, packed, task, is_large, scratch));
    });
}

/// Only the last slot of a group can be much longer than a task.
fn push_tasks<'a>(slots: &'a [Slot], out: &'a mut [Vertex], tasks: &mut Vec<Task<'a>>) {
    let (whole, large) = slots.split_at(slots.len() - 1);
    let slot = &large[0];
    if slot.is_curve() || out.len() < 4 * TASK_LENGTH {
        return tasks.push(Task { slots, lines: 0..u32::MAX, out });
    }
    let (before, mut rest) =
        out.split_at_mut((slot.first.vertices - slots[0].first.vertices) as usize);
    tasks.push(Task { slots: whole, lines: 0..u32::MAX, out: before });
    let step = (TASK_LENGTH as u32 / slot.rates[1]).max(LEAST_LINES);
    let mut done = 0;
    for first in (0..slot.rates[0]).step_by(step as usize) {
        let lines = first..slot.rates[0].min(first + step);
        let (end, out) = (slot.line_start(lines.end) as usize, std::mem::take(&mut rest));
        let (out, after) = out.split_at_mut(end - done);
        tasks.push(Task { slots: large, lines, out });
        (rest, done) = (after, end);
    }
}

#[inline(always)]
fn run<S: Simd>(
    simd: S,
    packed: &Packed,
    task: Task,
    is_large: bool,
    scratch: &mut surface::Scratch,
) {
    let Task { slots, lines, out } = task;
    let (mut levels, mut sink) = (Vec::new(), Sink::new(out, is_large));
    for slot in slots {
        let block = &packed.blocks[slot.block as usize..];
        let out = &mut sink;
        match (slot.is_curve(), packed.variant(slot).rational) {
            (false, false) => {
                surface::write::<S, 3>(simd, slot, block, lines.clone(), scratch, out)
            }
            (false, true) => surface::write::<S, 4>(simd, slot, block, lines.clone(), scratch, out),
            (true, false) => curve::write::<S, 3>(simd, slot, block, &mut levels, out),
            (true, true) => curve::write::<S, 4>(simd, slot, block, &mut levels, out),
        }
    }
    sink.flush(simd);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Detail, Plan, gallery};

    #[test]
    fn the_lesser_instruction_sets_agree_with_the_best() {
        let mut levels = vec![Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend(Level::new().as_avx2().map(Level::Avx2));
        let names = ["teapot", "sphere", "circle", "biquintic"];
        for (level, name) in levels.into_iter().flat_map(|level| names.map(|name| (level, name))) {
            let plan = Plan::new(&gallery::model(name).unwrap(), Detail::Grid(21)).unwrap();
            let mut baseline = vec![Vertex::default(); plan.vertex_count()];
            write_vertices_at(level, &plan.packed, &plan.packed.slots, &mut baseline);
            let best = plan.mesh().unwrap();
            let floats = |vertices: &[Vertex]| bytemuck::cast_slice::<_, f32>(vertices).to_vec();
            for (a, b) in floats(&baseline).into_iter().zip(floats(best.vertices())) {
                assert!((a - b).abs() < 1e-4, "{name}: {a} against {b}");
            }
        }
    }
}

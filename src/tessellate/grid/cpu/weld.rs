//! Welds vertices as they are evaluated, so that they are read from the cache and those that go
//! never take room. Unless a triangle is degenerate, it keeps the same ones as `Mesh::welded`.

use super::indices::used_rim;
use super::{TASK_LENGTH, write_vertices_at};
use crate::Vertex;
use crate::geometry::Topology;
use crate::mesh::{Known, agree};
use crate::tessellate::grid::packed::{Packed, edges_of};
use crate::tessellate::grid::slot::{Slot, flag};
use fearless_simd::Level;
use std::ops::Range;

/// Each thread evaluates this many tasks while one batch is welded.
const TASKS_PER_THREAD: usize = 2;

/// Fills the start of `out`, and `new_index` for each used vertex of the plan. Returns how many are kept.
pub(in crate::tessellate::grid) fn write_welded_vertices(
    packed: &Packed,
    out: &mut [Vertex],
    new_index: &mut [u32],
) -> usize {
    let topology = &packed.topology;
    let mut merger = Merger {
        topology,
        known: Known::with_capacity(topology.corner_count()),
        firsts: vec![None; topology.edges().len()],
        corners: vec![None; topology.corner_count()],
        kept: 0,
    };
    let batch_length = TASK_LENGTH * TASKS_PER_THREAD * rayon::current_num_threads();
    let (mut slots, mut waiting, mut place): (_, &[Slot], Range<usize>) =
        (&packed.slots[..], &[], 0..0);
    while slots.len() > 1 || !waiting.is_empty() {
        let offset = |slot: &Slot| (slot.first.vertices - slots[0].first.vertices) as usize;
        let count = slots.partition_point(|slot| offset(slot) < batch_length).min(slots.len() - 1);
        let length = offset(&slots[count]);
        // Batches would otherwise move on into pages that the mesh does not need.
        if place.start - merger.kept >= 2 * batch_length {
            out.copy_within(place.clone(), merger.kept);
            place = merger.kept..merger.kept + place.len();
        }
        let (done, next) = out.split_at_mut(place.end);
        let next = &mut next[..length];
        rayon::join(
            || merger.merge(waiting, done, place.start, new_index),
            || write_vertices_at(Level::new(), packed, &slots[..=count], next),
        );
        (waiting, slots, place) = (&slots[..count], &slots[count..], place.end..place.end + length);
    }
    merger.kept
}

struct Merger<'a> {
    topology: &'a Topology,
    known: Known,
    /// For each edge of two sides, where the inner vertices of the first have gone.
    firsts: Vec<Option<u32>>,
    /// For each corner, the vertex that was last taken there. It spares most searches.
    corners: Vec<Option<u32>>,
    kept: usize,
}

impl Merger<'_> {
    /// The vertices of `slots` lie from `at` on.
    fn merge(
        &mut self,
        slots: &[Slot],
        vertices: &mut [Vertex],
        mut at: usize,
        new_index: &mut [u32],
    ) {
        for slot in slots {
            let new_index =
                &mut new_index[slot.first.vertices as usize..][..slot.vertex_count() as usize];
            if slot.is_curve() {
                self.keep(vertices, at, new_index);
            } else if slot.primitive_count() > 0 {
                self.merge_surface(slot, vertices, at, new_index);
            }
            at += new_index.len();
        }
    }

    #[inline(always)]
    fn merge_surface(
        &mut self,
        slot: &Slot,
        vertices: &mut [Vertex],
        at: usize,
        new_index: &mut [u32],
    ) {
        let used = slot
            .has(flag::COLLAPSED * (flag::EVEN_SIDES | flag::ODD_SIDES))
            .then(|| used_rim(slot));
        let search =
            |own: &mut Self, vertices: &mut [Vertex], new_index: &mut [u32], run: Range<usize>| {
                for k in run.filter(|&k| used.as_ref().is_none_or(|used| used[k])) {
                    vertices[own.kept] = vertices[at + k];
                    new_index[k] = own.known.merge(own.kept as u32, vertices);
                    own.kept += usize::from(new_index[k] as usize == own.kept);
                }
            };
        let corners = self.topology.links(slot.shape as usize).corners;
        for k in (0..4).filter(|&k| used.as_ref().is_none_or(|used| used[k])) {
            let corner = corners[slot.in_shape(k)] as usize;
            match self.corners[corner] {
                Some(twin) if agree(&vertices[twin as usize], &vertices[at + k]) => {
                    new_index[k] = twin
                }
                _ => search(self, vertices, new_index, k..k + 1),
            }
            self.corners[corner] = Some(new_index[k]);
        }
        let mut start = 4;
        for (side, edge) in edges_of(self.topology, slot).into_iter().enumerate() {
            let run = start..start + slot.side_rate(side) as usize - 1;
            start = run.end;
            if self.topology.edges().get(edge as usize).is_none_or(|edge| edge.sides().len() != 2) {
                search(self, vertices, new_index, run);
            } else if let Some(first) = self.firsts[edge as usize].replace(self.kept as u32) {
                for (k, twin) in run.zip(first..) {
                    if agree(&vertices[twin as usize], &vertices[at + k]) {
                        new_index[k] = twin;
                    } else {
                        self.keep(vertices, at + k, &mut new_index[k..=k]);
                    }
                }
            } else {
                self.keep(vertices, at + run.start, &mut new_index[run]);
            }
        }
        self.keep(vertices, at + start, &mut new_index[start..]);
    }

    #[inline(always)]
    fn keep(&mut self, vertices: &mut [Vertex], from: usize, new_index: &mut [u32]) {
        vertices.copy_within(from..from + new_index.len(), self.kept);
        new_index.iter_mut().zip(self.kept as u32..).for_each(|(new, index)| *new = index);
        self.kept += new_index.len();
    }
}

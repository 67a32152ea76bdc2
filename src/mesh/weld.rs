//! Merges the vertices that neighbouring surfaces have in common.

use super::{Mesh, Vertex, index_range};
use glam::{Vec3, Vec3A};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Normals agree within this angle, in radians: well above their rounding, and invisible.
const SAME_NORMAL: f32 = 1e-3;
/// The tip of a cone has any number of normals; only the latest few are compared.
const MOST_CANDIDATES: usize = 64;
/// What is known of a vertex. Any other mark is one more than the index of its earlier twin.
const KEPT: u32 = 0;
const UNUSED: u32 = u32::MAX;
/// Others at its position must be searched for.
const BORDER: u32 = u32::MAX - 1;
const INDICES_PER_TASK: usize = 1 << 16;
/// Each thread that searches reads all the marks, so more gain little.
const MOST_SEARCHERS: usize = 8;

/// Two runs of vertices that have the same positions, as the sides of an edge between two surfaces do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Seam {
    /// The earlier first.
    pub(crate) starts: [u32; 2],
    pub(crate) length: u32,
}

impl Mesh {
    /// The mesh with one vertex wherever surfaces meet with the same position and normal, as a file
    /// should have it. A crease keeps a vertex for each side. Unused vertices, triangles that
    /// rounding has left with two equal corners, and the parameters are dropped.
    #[must_use]
    pub fn welded(mut self) -> Self {
        self.parameters = Vec::new();
        let seams = std::mem::take(&mut self.seams);
        let (mut marks, has_degenerates) = self.borders();
        if has_degenerates {
            self.drop_degenerate_triangles();
            (marks, _) = self.borders();
        } else {
            seams.par_iter().with_min_len(1024).for_each(|seam| seam.close(&self.vertices, &marks));
        }
        let searchers = (marks.len() / INDICES_PER_TASK)
            .clamp(1, MOST_SEARCHERS)
            .min(rayon::current_num_threads());
        (0..searchers)
            .into_par_iter()
            .for_each(|own| find_twins(&self.vertices, &marks, [own, searchers]));
        let new_index = new_indices(marks);
        let renumber = |indices: &mut [u32]| {
            indices.iter_mut().for_each(|index| *index = new_index[*index as usize])
        };
        rayon::join(
            || compact(&mut self.vertices, &new_index),
            || self.indices.par_chunks_mut(INDICES_PER_TASK).for_each(renumber),
        );
        self
    }

    /// The other two edges of such a triangle cancel, so a closed mesh stays closed.
    fn drop_degenerate_triangles(&mut self) {
        let triangles = self.indices.as_chunks_mut::<3>().0;
        let mut kept = 0;
        for part in &mut self.parts {
            let start = kept;
            for triangle in part.triangles.clone() {
                if !is_degenerate(&triangles[triangle], &self.vertices) {
                    triangles[kept] = triangles[triangle];
                    kept += 1;
                }
            }
            part.triangles = start..kept;
        }
        self.indices.drain(3 * kept..3 * self.triangle_count);
        self.triangle_count = kept;
    }

    /// The triangles in runs, each with the first of the vertices that no earlier or later run uses.
    fn pieces(&self) -> Vec<(&[[u32; 3]], u32)> {
        let (mut runs, mut start) = (Vec::new(), 0);
        for end in self.parts.iter().map(|part| part.triangles.end) {
            if 3 * (end - start) >= INDICES_PER_TASK {
                runs.push(&self.triangles()[std::mem::replace(&mut start, end)..end]);
            }
        }
        runs.extend(Some(&self.triangles()[start..]).filter(|rest| !rest.is_empty()));
        let ranges: Vec<_> = runs.par_iter().map(|run| index_range(run.as_flattened())).collect();
        if runs.is_empty() || ranges.array_windows().any(|[before, after]| before[1] >= after[0]) {
            return vec![(self.triangles(), 0)];
        }
        let firsts = [0].into_iter().chain(ranges[1..].iter().map(|range| range[0]));
        runs.into_iter().zip(firsts).collect()
    }

    /// Marks the vertices that triangles do not surround, as only those can be shared, and tells
    /// whether a triangle is degenerate.
    fn borders(&self) -> (Vec<AtomicU32>, bool) {
        let mut marks = vec![0; self.vertices.len()];
        let (mut tasks, mut rest) = (Vec::new(), &mut marks[..]);
        for (triangles, first) in self.pieces().into_iter().rev() {
            let own;
            (rest, own) = rest.split_at_mut(first as usize);
            tasks.push((triangles, first, own));
        }
        let survey = |(triangles, first, marks): (&[[u32; 3]], u32, &mut [u32])| {
            mark_borders(triangles, first, marks);
            triangles.iter().any(|triangle| is_degenerate(triangle, &self.vertices))
        };
        let has_degenerates = tasks.into_par_iter().map(survey).reduce(|| false, |a, b| a | b);
        for &index in self.segments().as_flattened() {
            let mark = &mut marks[index as usize];
            *mark = if *mark == UNUSED { KEPT } else { *mark };
        }
        (marks.into_iter().map(AtomicU32::new).collect(), has_degenerates)
    }
}

/// Around an inner vertex each neighbour comes once before it and once after it, so the differences
/// of their scrambled indices sum to zero. `marks` starts at vertex `first`.
fn mark_borders(triangles: &[[u32; 3]], first: u32, marks: &mut [u32]) {
    const UNTOUCHED: u32 = 1 << 31;
    marks.fill(UNTOUCHED);
    let scrambled = |index: u32| (index ^ index >> 3).wrapping_mul(0x9e37_79b1);
    for &[a, b, c] in triangles {
        for (corner, after, before) in [(a, b, c), (b, c, a), (c, a, b)] {
            let step = scrambled(after).wrapping_sub(scrambled(before));
            let mark = &mut marks[(corner - first) as usize];
            *mark = mark.wrapping_add(step) & !UNTOUCHED;
        }
    }
    for mark in marks {
        *mark = match *mark {
            0 => KEPT,
            UNTOUCHED => UNUSED,
            _ => BORDER,
        };
    }
}

impl Seam {
    fn close(self, vertices: &[Vertex], marks: &[AtomicU32]) {
        let [first, second] = self.starts.map(|start| start as usize);
        for k in 0..self.length as usize {
            let is_smooth = agree(&vertices[first + k], &vertices[second + k]);
            marks[first + k].store(KEPT, Relaxed);
            marks[second + k].store(if is_smooth { (first + k + 1) as u32 } else { KEPT }, Relaxed);
        }
    }
}

/// Settles one `share` of the border vertices. All at one position are in the same share, so the
/// number of shares changes nothing.
fn find_twins(vertices: &[Vertex], marks: &[AtomicU32], [share, shares]: [usize; 2]) {
    let is_own = |vertex: &Vertex| {
        let [x, y, z] = bytemuck::cast::<_, [u32; 3]>(vertex.position);
        let hash = (x ^ y.rotate_left(11) ^ z.rotate_left(22)).wrapping_mul(0x9e37_79b1);
        ((u64::from(hash) * shares as u64) >> 32) as usize == share
    };
    let borders = marks.iter().filter(|mark| mark.load(Relaxed) == BORDER).count();
    let (mut known, mut found) = (Known::with_capacity(borders / 2 / shares), [0; 256]);
    // Gathering without a branch lets the loads from memory overlap.
    for (first, run) in (0..).step_by(found.len()).zip(marks.chunks(found.len())) {
        let (mut borders, mut own) = (0, 0);
        for (index, mark) in (first..).zip(run) {
            found[borders % 256] = index;
            borders += usize::from(mark.load(Relaxed) == BORDER);
        }
        for k in 0..borders {
            found[own] = found[k];
            own += usize::from(is_own(&vertices[found[k] as usize]));
        }
        for &index in &found[..own] {
            let twin = known.merge(index, vertices);
            marks[index as usize].store(if twin == index { KEPT } else { twin + 1 }, Relaxed);
        }
    }
}

/// Where each used vertex goes.
fn new_indices(marks: Vec<AtomicU32>) -> Vec<u32> {
    let (mut marks, mut kept): (Vec<u32>, u32) =
        (marks.into_iter().map(AtomicU32::into_inner).collect(), 0);
    for index in 0..marks.len() {
        let mark = marks[index];
        let of_twin = marks[(mark.wrapping_sub(1) as usize).min(index)];
        marks[index] = std::hint::select_unpredictable(mark == KEPT, kept, of_twin);
        kept += u32::from(mark == KEPT);
    }
    marks
}

/// Moves the vertices that stay to the front.
fn compact(vertices: &mut Vec<Vertex>, new_index: &[u32]) {
    let mut kept = 0;
    for (index, &new) in new_index.iter().enumerate() {
        vertices[kept] = vertices[index];
        kept += usize::from(new as usize == kept);
    }
    vertices.truncate(kept);
}

#[inline(always)]
pub(crate) fn is_degenerate(&[a, b, c]: &[u32; 3], vertices: &[Vertex]) -> bool {
    // Four floats take one load, and the last is ignored.
    let position = |index: u32| {
        let floats: &[f32; 6] = bytemuck::cast_ref(&vertices[index as usize]);
        Vec3A::from_vec4(glam::Vec4::from_slice(floats))
    };
    let (a, b, c) = (position(a), position(b), position(c));
    (a == b) | (b == c) | (c == a)
}

/// Whether two vertices at one position can be one.
#[inline(always)]
pub(crate) fn agree(a: &Vertex, b: &Vertex) -> bool {
    Vec3::from(a.normal).distance_squared(b.normal.into()) <= SAME_NORMAL * SAME_NORMAL
}

/// The border vertices kept so far.
pub(crate) struct Known {
    newest: FxHashMap<(u32, u32, u32), u32>,
    /// On a crease, the vertex that came before at the same position.
    previous: FxHashMap<u32, u32>,
}

impl Known {
    pub(crate) fn with_capacity(positions: usize) -> Self {
        let newest = FxHashMap::with_capacity_and_hasher(positions, Default::default());
        Self { newest, previous: FxHashMap::default() }
    }

    /// An earlier vertex that can stand for `index`, or else `index`.
    #[inline]
    pub(crate) fn merge(&mut self, index: u32, vertices: &[Vertex]) -> u32 {
        let vertex = &vertices[index as usize];
        let newest = self
            .newest
            .entry(bytemuck::cast::<_, [u32; 3]>(vertex.position).into())
            .or_insert(index);
        let agrees = |&other: &u32| agree(&vertices[other as usize], vertex);
        let here = std::iter::successors(Some(*newest), |other| self.previous.get(other).copied());
        here.take(MOST_CANDIDATES).find(agrees).unwrap_or_else(|| {
            self.previous.insert(index, std::mem::replace(newest, index));
            index
        })
    }
}

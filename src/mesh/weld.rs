//! Merges the vertices that neighbouring surfaces have in common.

use super::{Mesh, Vertex};
use glam::Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Normals agree within this angle, in radians: well above their rounding, and invisible.
const SAME_NORMAL: f32 = 1e-3;
/// The tip of a cone has any number of normals; only the latest few are compared.
const MOST_CANDIDATES: usize = 64;
/// What is known of a vertex. Any other mark is one more than the index of its earlier twin.
const INNER: u32 = 0;
const UNUSED: u32 = u32::MAX;
/// Others at its position must be searched for.
const BORDER: u32 = u32::MAX - 1;
const INDICES_PER_TASK: usize = 1 << 16;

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
        let is_degenerate = |triangle: &[u32; 3]| is_degenerate(triangle, &self.vertices);
        let (mut marks, has_degenerates) = rayon::join(
            || self.borders(),
            || {
                self.triangles()
                    .par_chunks(INDICES_PER_TASK)
                    .any(|run| run.iter().any(is_degenerate))
            },
        );
        if has_degenerates {
            self.drop_degenerate_triangles();
            marks = self.borders();
        } else {
            for Seam { starts: [first, second], length } in seams {
                for k in 0..length {
                    (marks[(first + k) as usize], marks[(second + k) as usize]) =
                        (INNER, first + k + 1);
                }
            }
        }
        let new_index = self.merge_vertices(marks);
        self.indices.par_chunks_mut(INDICES_PER_TASK).for_each(|indices| {
            indices.iter_mut().for_each(|index| *index = new_index[*index as usize]);
        });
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

    /// Marks the vertices that triangles do not surround: only those can be shared.
    ///
    /// Around an inner vertex each neighbour comes once before it and once after it, so the
    /// differences of their scrambled indices sum to zero.
    fn borders(&self) -> Vec<u32> {
        const UNTOUCHED: u32 = 1 << 31;
        let mut marks = vec![UNTOUCHED; self.vertices.len()];
        let scrambled = |index: u32| (index ^ index >> 3).wrapping_mul(0x9e37_79b1);
        for &[a, b, c] in self.triangles() {
            for (corner, after, before) in [(a, b, c), (b, c, a), (c, a, b)] {
                let step = scrambled(after).wrapping_sub(scrambled(before));
                let mark = &mut marks[corner as usize];
                *mark = mark.wrapping_add(step) & !UNTOUCHED;
            }
        }
        self.segments()
            .as_flattened()
            .iter()
            .for_each(|&index| marks[index as usize] &= !UNTOUCHED);
        for mark in &mut marks {
            *mark = match *mark {
                0 => INNER,
                UNTOUCHED => UNUSED,
                _ => BORDER,
            };
        }
        marks
    }

    /// Moves the vertices that stay to the front, and says where each used one went.
    fn merge_vertices(&mut self, mut marks: Vec<u32>) -> Vec<u32> {
        let (mut known, vertices) = (Known::default(), &mut self.vertices[..]);
        known.newest.reserve(marks.iter().filter(|&&mark| mark == BORDER).count() / 3);
        let mut kept = 0;
        for index in 0..marks.len() {
            let vertex = vertices[index];
            vertices[kept as usize] = vertex;
            marks[index] = match marks[index] {
                UNUSED => continue,
                INNER => kept,
                BORDER => known.merge(kept, vertices),
                after_twin => {
                    let twin = marks[after_twin as usize - 1];
                    if agree(&vertices[twin as usize], &vertex) { twin } else { kept }
                }
            };
            kept += u32::from(marks[index] == kept);
        }
        self.vertices.truncate(kept as usize);
        marks
    }
}

#[inline]
fn is_degenerate(&[a, b, c]: &[u32; 3], vertices: &[Vertex]) -> bool {
    let position = |index: u32| glam::Vec3A::from(vertices[index as usize].position);
    let (a, b, c) = (position(a), position(b), position(c));
    (a == b) | (b == c) | (c == a)
}

#[inline]
fn agree(a: &Vertex, b: &Vertex) -> bool {
    Vec3::from(a.normal).distance_squared(b.normal.into()) <= SAME_NORMAL * SAME_NORMAL
}

/// The border vertices kept so far.
#[derive(Default)]
struct Known {
    newest: FxHashMap<(u32, u32, u32), u32>,
    /// On a crease, the vertex that came before at the same position.
    previous: FxHashMap<u32, u32>,
}

impl Known {
    /// An earlier vertex that can stand for `index`, or else `index`.
    fn merge(&mut self, index: u32, vertices: &[Vertex]) -> u32 {
        let vertex = &vertices[index as usize];
        let newest = self.newest.entry(vertex.position.map(f32::to_bits).into()).or_insert(index);
        let agrees = |&other: &u32| agree(&vertices[other as usize], vertex);
        let here = std::iter::successors(Some(*newest), |other| self.previous.get(other).copied());
        here.take(MOST_CANDIDATES).find(agrees).unwrap_or_else(|| {
            self.previous.insert(index, std::mem::replace(newest, index));
            index
        })
    }
}

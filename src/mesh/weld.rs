//! Merges the vertices that neighbouring surfaces have in common.

use super::{Mesh, Vertex};
use glam::Vec3;
use rustc_hash::FxHashMap;

/// Normals agree within this angle, in radians: well above their rounding, and invisible.
const SAME_NORMAL: f32 = 1e-3;
/// The tip of a cone has any number of normals; only the latest few are compared.
const MOST_CANDIDATES: usize = 64;
/// What [`Mesh::borders`] says of a vertex. Any other value means that it is on a border.
const UNUSED: u32 = 1 << 31;
const INNER: u32 = 0;

impl Mesh {
    /// The mesh with one vertex wherever surfaces meet with the same position and normal, as a file
    /// should have it. A crease keeps a vertex for each side. Unused vertices, triangles that
    /// rounding has left with two equal corners, and the parameters are dropped.
    #[must_use]
    pub fn welded(mut self) -> Self {
        self.parameters = Vec::new();
        self.drop_degenerate_triangles();
        let mut new_index = self.borders();
        self.merge_vertices(&mut new_index);
        self.indices.iter_mut().for_each(|index| *index = new_index[*index as usize]);
        self
    }

    /// The other two edges of such a triangle cancel, so a closed mesh stays closed.
    fn drop_degenerate_triangles(&mut self) {
        let triangles = self.indices.as_chunks_mut::<3>().0;
        let mut kept = 0;
        for part in &mut self.parts {
            let start = kept;
            for triangle in part.triangles.clone() {
                let [a, b, c] =
                    triangles[triangle].map(|index| self.vertices[index as usize].position);
                if a != b && b != c && c != a {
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
        let mut marks = vec![UNUSED; self.vertices.len()];
        for triangle in self.triangles() {
            let scrambled = triangle.map(|index| (index ^ index >> 3).wrapping_mul(0x9e37_79b1));
            for corner in 0..3 {
                let step = scrambled[(corner + 1) % 3].wrapping_sub(scrambled[(corner + 2) % 3]);
                let mark = &mut marks[triangle[corner] as usize];
                *mark = mark.wrapping_add(step) & !UNUSED;
            }
        }
        self.segments().as_flattened().iter().for_each(|&index| marks[index as usize] &= !UNUSED);
        marks
    }

    /// Moves the vertices that stay to the front, and says where each used one went.
    fn merge_vertices(&mut self, new_index: &mut [u32]) {
        let mut known = Known::default();
        known.newest.reserve(new_index.iter().filter(|&&mark| mark & !UNUSED != INNER).count() / 2);
        let mut kept = 0;
        for (index, new_index) in (0..).zip(new_index) {
            let on_border = *new_index != INNER;
            if *new_index != UNUSED {
                self.vertices[kept as usize] = self.vertices[index as usize];
                *new_index = if on_border { known.merge(kept, &self.vertices) } else { kept };
                kept += u32::from(*new_index == kept);
            }
        }
        self.vertices.truncate(kept as usize);
    }
}

/// The border vertices kept so far.
#[derive(Default)]
struct Known {
    newest: FxHashMap<[u32; 3], u32>,
    /// On a crease, the vertex that came before at the same position.
    previous: FxHashMap<u32, u32>,
}

impl Known {
    /// An earlier vertex that can stand for `index`, or else `index`.
    fn merge(&mut self, index: u32, vertices: &[Vertex]) -> u32 {
        let Vertex { position, normal } = vertices[index as usize];
        let newest = self.newest.entry(position.map(f32::to_bits)).or_insert(index);
        let agrees = |other: &u32| {
            Vec3::from(vertices[*other as usize].normal).distance(normal.into()) <= SAME_NORMAL
        };
        let here = std::iter::successors(Some(*newest), |other| self.previous.get(other).copied());
        here.take(MOST_CANDIDATES).find(agrees).unwrap_or_else(|| {
            self.previous.insert(index, std::mem::replace(newest, index));
            index
        })
    }
}

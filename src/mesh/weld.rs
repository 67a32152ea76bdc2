//! Merges the vertices that neighbouring surfaces have in common.

use super::{Mesh, Vertex};
use glam::Vec3;
use rustc_hash::FxHashMap;

/// Normals agree within this angle, in radians: well above their rounding, and invisible.
const SAME_NORMAL: f32 = 1e-3;
/// The tip of a cone has any number of normals; only the latest few are compared.
const MOST_CANDIDATES: usize = 64;
const UNUSED: u32 = u32::MAX;

impl Mesh {
    /// The mesh with one vertex wherever surfaces meet with the same position and normal, as a file
    /// should have it. A crease keeps a vertex for each side. Unused vertices, triangles that
    /// rounding has left with two equal corners, and the parameters are dropped.
    #[must_use]
    pub fn welded(mut self) -> Self {
        self.parameters = Vec::new();
        self.drop_degenerate_triangles();
        let mut new_index = vec![UNUSED; self.vertices.len()];
        self.indices.iter().for_each(|&index| new_index[index as usize] = 0);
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

    /// Moves the vertices that stay to the front, and says where each used one went.
    fn merge_vertices(&mut self, new_index: &mut [u32]) {
        let rims = std::mem::take(&mut self.rims);
        let mut known = Known::default();
        known.newest.reserve(rims.iter().map(ExactSizeIterator::len).sum::<usize>() / 2);
        let mut rims = rims.iter().flat_map(Clone::clone).peekable();
        let mut kept = 0;
        for (index, new_index) in (0..).zip(new_index) {
            let on_rim = rims.next_if_eq(&index).is_some();
            if *new_index != UNUSED {
                self.vertices[kept as usize] = self.vertices[index as usize];
                *new_index = if on_rim { known.merge(kept, &self.vertices) } else { kept };
                kept += u32::from(*new_index == kept);
            }
        }
        self.vertices.truncate(kept as usize);
    }
}

/// The rim vertices kept so far.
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

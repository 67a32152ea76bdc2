use super::choose::{Chooser, tolerance_of};
use super::cpu;
use super::measure::measure;
use super::packed::{Packed, edges_of};
use super::slot::{Counts, Slot};
use crate::geometry::{EdgeKind, Model};
use crate::mesh::{Mesh, Parameter, Part, Seam, Vertex, is_degenerate};
use crate::tessellate::error::zeroed;
use crate::tessellate::{Error, Options};
use glam::DVec3;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The layout of a watertight mesh, with its counts known before any of it is allocated.
///
/// Surfaces that share an edge have bit-identical positions along it and a normal each. A plan
/// holds its own copy of the control points, and is cheap to clone.
///
/// ```
/// use casteljau::{Detail, Plan};
///
/// let model = casteljau::gallery::model("sphere").unwrap();
/// let plan = Plan::new(&model, Detail::Tolerance(0.01))?;
/// let mesh = plan.mesh()?;
/// assert_eq!(mesh.triangles().len(), plan.triangle_count());
/// assert_eq!(plan.open_edge_count(), 0);
/// # Ok::<(), casteljau::tessellate::Error>(())
/// ```
#[derive(Clone)]
pub struct Plan {
    pub(super) packed: Arc<Packed>,
    pub(super) parameters: bool,
    /// The shapes that have a name, in order.
    names: Arc<[(usize, String)]>,
    tolerance: Option<f64>,
    gap: f64,
}

impl Plan {
    /// Plans a mesh of `model` for a [`Detail`](crate::Detail) or for full [`Options`].
    pub fn new(model: &Model, options: impl Into<Options>) -> Result<Self, Error> {
        let Options { detail, max_triangles, weld_distance, parameters } = options.into();
        // Matching edges takes one thread, so the others measure meanwhile.
        let first_measure = |size| {
            tolerance_of(detail, size).map(|tolerance| (tolerance, measure(model, tolerance)))
        };
        let (mut packed, measured) = Packed::new_beside(model, weld_distance, first_measure)?;
        let slacks = &packed.fill(model, |_, (), _, _, slack| [slack.total(), slack.gap])?;
        let mut chooser = Chooser { model, packed: &mut packed, slacks, max_triangles };
        let tolerance = chooser.choose(detail, measured)?;

        let named = |shape| Some((shape, model.name(shape)?.to_owned()));
        Ok(Self {
            packed: Arc::new(packed),
            parameters,
            names: (0..model.shapes().len()).filter_map(named).collect(),
            tolerance,
            gap: slacks.iter().map(|&[_, gap]| gap).fold(0.0, f64::max),
        })
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.totals().vertices as usize
    }

    /// The number of indices: three for each triangle, then two for each segment.
    pub fn index_count(&self) -> usize {
        self.totals().indices as usize
    }

    /// The number of triangles, over all surfaces.
    pub fn triangle_count(&self) -> usize {
        self.packed.slots[self.packed.surface_count].first.indices as usize / 3
    }

    /// The number of line segments, over all curves.
    pub fn segment_count(&self) -> usize {
        (self.index_count() - 3 * self.triangle_count()) / 2
    }

    /// The number of surface boundaries that no other surface shares along their whole length.
    pub fn open_edge_count(&self) -> usize {
        self.packed.topology.edges().iter().filter(|edge| edge.kind() == EdgeKind::Open).count()
    }

    /// The number of edges that three or more surfaces share, where the mesh is no manifold.
    pub fn crowded_edge_count(&self) -> usize {
        self.packed.topology.edges().iter().filter(|edge| edge.sides().len() > 2).count()
    }

    /// The widest gap that was closed between a boundary and its edge.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// The point that positions are relative to; see [`Mesh::origin`].
    pub fn origin(&self) -> DVec3 {
        self.packed.origin
    }

    /// The tolerance that the mesh keeps. A grid has none.
    pub fn tolerance(&self) -> Option<f64> {
        self.tolerance
    }

    /// Builds the mesh on the CPU, with the threads of the current rayon pool.
    pub fn mesh(&self) -> Result<Mesh, Error> {
        self.clone().into_mesh()
    }

    /// As [`Self::mesh`], in less memory: unless the plan has a clone, the indices take the place
    /// of its control points.
    pub fn into_mesh(mut self) -> Result<Mesh, Error> {
        let mut mesh = self.blank_mesh(0)?;
        self.write_vertices(&mut mesh.vertices)?;
        mesh.indices = self.room_for_indices()?;
        self.write_indices(&mut mesh.indices)?;
        if self.parameters {
            self.write_parameters(&mut mesh.parameters)?;
        }
        Ok(mesh)
    }

    /// Builds a [welded](Mesh::welded) mesh on the CPU, in less time and memory than welding afterward
    /// takes.
    pub fn into_welded_mesh(mut self) -> Result<Mesh, Error> {
        let (mut vertices, mut new_index) =
            (zeroed(self.vertex_count())?, zeroed(self.vertex_count())?);
        let (count, parts) = rayon::join(
            || cpu::write_welded_vertices(&self.packed, &mut vertices, &mut new_index),
            || self.parts(),
        );
        vertices.truncate(count);
        let (mut indices, triangle_count) = (self.room_for_indices()?, self.triangle_count());
        let has_degenerates = AtomicBool::new(false);
        let finish = |first: usize, run: &mut [u32]| {
            run.iter_mut().for_each(|index| *index = new_index[*index as usize]);
            let mut triangles =
                run.as_chunks().0.iter().take(triangle_count.saturating_sub(first / 3));
            if triangles.any(|triangle| is_degenerate(triangle, &vertices)) {
                has_degenerates.store(true, Ordering::Relaxed);
            }
        };
        cpu::write_indices(&self.packed, &mut indices, finish);
        let mesh = Mesh {
            origin: self.origin(),
            vertices,
            indices,
            triangle_count,
            parts,
            ..Mesh::default()
        };
        Ok(if has_degenerates.into_inner() { mesh.welded() } else { mesh })
    }

    /// New pages cost more than the indices do, so those of the control points are used if they can be.
    fn room_for_indices(&mut self) -> Result<Vec<u32>, Error> {
        let blocks =
            Arc::get_mut(&mut self.packed).map(|packed| std::mem::take(&mut packed.blocks));
        let mut room: Vec<u32> = bytemuck::allocation::cast_vec(blocks.unwrap_or_default());
        if room.len() < self.index_count() {
            drop(room);
            return zeroed(self.index_count());
        }
        room.truncate(self.index_count());
        room.shrink_to_fit();
        Ok(room)
    }

    /// Evaluates positions and normals on the CPU into [`Self::vertex_count`] vertices.
    pub fn write_vertices(&self, out: &mut [Vertex]) -> Result<(), Error> {
        check_length(self.vertex_count(), out).map(|out| cpu::write_vertices(&self.packed, out))
    }

    /// Writes [`Self::index_count`] indices.
    pub fn write_indices(&self, out: &mut [u32]) -> Result<(), Error> {
        check_length(self.index_count(), out)
            .map(|out| cpu::write_indices(&self.packed, out, |_, _| {}))
    }

    /// Writes where on the model each of the [`Self::vertex_count`] vertices lies.
    pub fn write_parameters(&self, out: &mut [Parameter]) -> Result<(), Error> {
        check_length(self.vertex_count(), out).map(|out| cpu::write_parameters(&self.packed, out))
    }

    /// The mesh with its arrays still zero, and this many indices.
    pub(super) fn blank_mesh(&self, indices: usize) -> Result<Mesh, Error> {
        let (parts, seams) = rayon::join(|| self.parts(), || self.seams());
        Ok(Mesh {
            origin: self.origin(),
            vertices: zeroed(self.vertex_count())?,
            parameters: zeroed(if self.parameters { self.vertex_count() } else { 0 })?,
            indices: zeroed(indices)?,
            triangle_count: self.triangle_count(),
            parts,
            seams,
        })
    }

    /// The inner vertices of each edge that has two sides. Both have them in the edge's direction.
    fn seams(&self) -> Vec<Seam> {
        let Packed { topology, slots, surface_count, .. } = &*self.packed;
        let (mut firsts, mut seams) =
            (vec![None; topology.edges().len()], Vec::with_capacity(2 * surface_count));
        for slot in &slots[..*surface_count] {
            for (side, edge) in edges_of(topology, slot).into_iter().enumerate() {
                let length = slot.side_rate(side) - 1;
                if length > 0
                    && topology
                        .edges()
                        .get(edge as usize)
                        .is_some_and(|edge| edge.sides().len() == 2)
                {
                    let start = slot.first.vertices + slot.side_start(side);
                    let first = firsts[edge as usize].replace(start);
                    seams.extend(first.map(|first| Seam { starts: [first, start], length }));
                }
            }
        }
        seams
    }

    fn parts(&self) -> Vec<Part> {
        let (mut triangle, mut segment) = (0, 0);
        let part = |slot: &Slot| {
            let (first_triangle, first_segment) = (triangle, segment);
            *if slot.is_curve() { &mut segment } else { &mut triangle } +=
                slot.primitive_count() as usize;
            let shape = slot.shape as usize;
            let name = self.names.binary_search_by_key(&shape, |named| named.0).ok();
            let name = name.map(|found| self.names[found].1.clone());
            Part {
                shape,
                name,
                color: None,
                triangles: first_triangle..triangle,
                segments: first_segment..segment,
            }
        };
        self.packed.shape_slots().iter().map(part).collect()
    }

    fn totals(&self) -> Counts {
        self.packed.slots[self.packed.slots.len() - 1].first
    }
}

impl std::fmt::Debug for Plan {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Plan")
            .field("vertices", &self.vertex_count())
            .field("triangles", &self.triangle_count())
            .field("segments", &self.segment_count())
            .field("tolerance", &self.tolerance)
            .finish_non_exhaustive()
    }
}

fn check_length<T>(expected: usize, out: &mut [T]) -> Result<&mut [T], Error> {
    let found = out.len();
    if found == expected { Ok(out) } else { Err(Error::OutputLength { expected, found }) }
}

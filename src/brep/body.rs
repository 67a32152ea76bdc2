//! One body in flat arrays.
//!
//! A face lists its uses of edges in any order. They form closed loops in space, but the mesher
//! needs neither the loops nor which of them is the outer one.

use super::base::Stored;
use super::path::Path;
use crate::geometry::Bounds;
use glam::{DVec2, DVec3};
use rayon::prelude::*;

/// Red, green and blue in sRGB, then opacity, each from 0 to 1.
pub(crate) type Color = [f32; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VertexId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EdgeId(pub(crate) u32);

impl VertexId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl EdgeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Body {
    pub(crate) vertices: Vec<DVec3>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) faces: Vec<Face>,
    pub(crate) facets: Vec<Facets>,
    pub(crate) wires: Vec<Wire>,
    /// Faces that could not be built, with the reason.
    pub(crate) lost_faces: Vec<(Label, String)>,
    pub(crate) is_solid: bool,
    /// Whether the file does not say which edges its faces share.
    pub(crate) is_loose: bool,
    /// The widest gap that sewing closed.
    pub(crate) gap: f64,
}

/// What identifies a face or a wire to the user.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Label {
    /// An entity's number, or a shape's index.
    pub(crate) id: usize,
    pub(crate) name: Option<String>,
    pub(crate) color: Option<Color>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edge {
    pub(crate) path: Path,
    /// The path's parameters at the two ends, rising.
    pub(crate) range: [f64; 2],
    pub(crate) ends: [VertexId; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Face {
    pub(crate) label: Label,
    pub(crate) surface: Stored,
    /// With none, the face is the whole of a closed surface.
    pub(crate) uses: Vec<EdgeUse>,
    /// Whether the face's outside is against Su × Sv.
    pub(crate) reversed: bool,
    /// Why the surface could not be read. The face is then only spanned.
    pub(crate) fault: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EdgeUse {
    pub(crate) edge: EdgeId,
    /// Seen from outside, the face lies to the left of its edges, once those with this set are
    /// turned round.
    pub(crate) reversed: bool,
    /// For an edge that is straight in the surface's parameters, those of its two ends. Either
    /// every use of a face has a trace or none has.
    pub(crate) trace: Option<[DVec2; 2]>,
}

/// A face that is already triangles.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Facets {
    pub(crate) label: Label,
    pub(crate) points: Vec<DVec3>,
    /// One for each point, or none.
    pub(crate) normals: Vec<DVec3>,
    pub(crate) triangles: Vec<[u32; 3]>,
}

/// A curve that bounds no face.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Wire {
    pub(crate) label: Label,
    pub(crate) edge: EdgeId,
}

impl Edge {
    /// The parameter a `share` of the way along.
    pub(crate) fn parameter(&self, share: f64) -> f64 {
        self.range[0] + share * (self.range[1] - self.range[0])
    }

    /// Points from end to end, enough to follow every bend roughly.
    pub(crate) fn samples(&self) -> impl Iterator<Item = DVec3> {
        self.path.samples(self.range).into_iter()
    }
}

impl Body {
    pub(crate) fn add_vertex(&mut self, point: DVec3) -> VertexId {
        self.vertices.push(point);
        VertexId(self.vertices.len() as u32 - 1)
    }

    pub(crate) fn add_edge(&mut self, edge: Edge) -> EdgeId {
        self.edges.push(edge);
        EdgeId(self.edges.len() as u32 - 1)
    }

    /// An edge with vertices of its own.
    pub(crate) fn add_loose_edge(&mut self, path: Path, range: [f64; 2]) -> EdgeId {
        let ends = range.map(|t| self.add_vertex(path.point(t)));
        self.add_edge(Edge { path, range, ends })
    }

    /// How many times faces use each edge.
    pub(crate) fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.edges.len()];
        self.faces.iter().flat_map(|face| &face.uses).for_each(|on| counts[on.edge.index()] += 1);
        counts
    }

    /// Roughly the box of the edges and facets, and of the surfaces that have no edge. A face can
    /// bulge beyond it.
    pub(crate) fn rough_bounds(&self) -> Option<Bounds> {
        let whole = self.faces.iter().filter(|face| face.uses.is_empty());
        let of_edges = |edges: &[Edge]| {
            let mut points = edges.iter().flat_map(Edge::samples);
            points.next().map(|first| Bounds::around(first, points))
        };
        let boxes: Vec<Bounds> = self.edges.par_chunks(512).filter_map(of_edges).collect();
        let mut points = (boxes.into_iter().flat_map(|bounds| [bounds.min, bounds.max]))
            .chain(whole.flat_map(|face| face.surface.unpacked().extent()))
            .chain(self.facets.iter().flat_map(|facets| facets.points.iter().copied()));
        Some(Bounds::around(points.next()?, points))
    }
}

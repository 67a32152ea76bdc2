//! Which surfaces meet along which edges, and which way each should face.

mod boundary;
mod matching;
mod orientation;
mod welder;

pub(crate) use boundary::{boundary_count, boundary_indices, corner_index};
pub(crate) use welder::Welder;

use super::Model;
use glam::{DVec3, DVec4};

/// The weld distance, as a part of the model's size, unless another is given.
pub(crate) const WELD_FRACTION: f64 = 1e-6;

/// The edges of a model's surfaces, matched by geometry.
///
/// Two boundaries form one edge when they stay within the weld distance of each other at equal
/// parameters, in either direction, whatever their degrees. Boundaries that meet only in part
/// (T-junctions) stay open.
///
/// ```
/// use casteljau::geometry::{EdgeKind, Topology};
///
/// let topology = Topology::new(&casteljau::gallery::model("teapot").unwrap());
/// let count = |kind| topology.edges().iter().filter(|edge| edge.kind() == kind).count();
/// assert_eq!([EdgeKind::Shared, EdgeKind::Open, EdgeKind::Collapsed].map(count), [52, 16, 8]);
/// ```
#[derive(Clone, Debug)]
pub struct Topology {
    edges: Vec<Edge>,
    links: Vec<Links>,
    /// For each welded corner, the shape and its corner that give its position.
    corners: Vec<(usize, usize)>,
    weld_distance: f64,
}

/// One boundary of one surface, as it lies on an [`Edge`]. In a [`Join`](super::Join) of curves it
/// is one end of one curve.
///
/// Boundaries are numbered and directed counter-clockwise in the (u, v) domain, starting at (0, 0):
/// on a patch 0 is v = 0, 1 is u = 1, 2 is v = 1 and 3 is u = 0; on a triangle 0 is v = 0,
/// 1 is u + v = 1 and 2 is u = 0.
///
/// ```
/// use casteljau::geometry::Topology;
/// use casteljau::{Model, Patch};
///
/// let topology = Topology::new(&Model::from_iter(Patch::cylinder(1.0, 2.0)?));
/// let sides = topology.edges()[1].sides();
/// assert_eq!((sides[0].shape, sides[0].boundary, sides[0].reversed), (0, 1, false));
/// assert_eq!((sides[1].shape, sides[1].boundary, sides[1].reversed), (1, 3, true));
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Side {
    /// The index of the shape in its model.
    pub shape: usize,
    /// Which of its boundaries.
    pub boundary: usize,
    /// Whether it runs against the first side of its edge.
    pub reversed: bool,
}

/// How many surfaces meet at an edge.
///
/// ```
/// use casteljau::geometry::{EdgeKind, Topology};
/// use casteljau::{Model, Patch};
///
/// let topology = Topology::new(&Model::from_iter(Patch::sphere(1.0)?));
/// assert!(topology.edges().iter().all(|edge| edge.kind() != EdgeKind::Open));
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EdgeKind {
    /// Two or more sides.
    Shared,
    /// One side.
    Open,
    /// One side, whose whole length is a single point.
    Collapsed,
}

/// A boundary curve and all the sides that lie on it.
///
/// ```
/// use casteljau::geometry::Topology;
/// use casteljau::{Model, Patch};
///
/// let topology = Topology::new(&Model::from_iter(Patch::torus(2.0, 1.0)?));
/// assert!(topology.edges().iter().all(|edge| edge.sides().len() == 2));
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Edge(Sides);

/// Nearly every edge has one or two sides, and these need no allocation.
#[derive(Clone, Debug)]
enum Sides {
    Collapsed(Side),
    One(Side),
    Two([Side; 2]),
    Many(Vec<Side>),
}

impl Edge {
    /// Whether it is shared, open or collapsed.
    pub fn kind(&self) -> EdgeKind {
        match self.0 {
            Sides::Collapsed(_) => EdgeKind::Collapsed,
            Sides::One(_) => EdgeKind::Open,
            Sides::Two(_) | Sides::Many(_) => EdgeKind::Shared,
        }
    }

    /// Its sides, in model order. There is at least one.
    pub fn sides(&self) -> &[Side] {
        match &self.0 {
            Sides::Collapsed(side) | Sides::One(side) => std::slice::from_ref(side),
            Sides::Two(sides) => sides,
            Sides::Many(sides) => sides,
        }
    }

    fn add(&mut self, side: Side) {
        match &mut self.0 {
            Sides::Collapsed(first) | Sides::One(first) => self.0 = Sides::Two([*first, side]),
            Sides::Two([first, second]) => self.0 = Sides::Many(vec![*first, *second, side]),
            Sides::Many(sides) => sides.push(side),
        }
    }
}

/// What one surface is attached to, by boundary. Corner b is where boundary b starts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Links {
    pub(crate) corners: [u32; 4],
    pub(crate) edges: [u32; 4],
    pub(crate) reversed: [bool; 4],
    pub(crate) flipped: bool,
}

impl Topology {
    /// Matches edges within 1e-6 of the model's size.
    pub fn new(model: &Model) -> Self {
        Self::of_size(model, model.size(), None)
    }

    /// As [`Self::new`], for a caller that knows the size and may choose the weld distance.
    pub(crate) fn of_size(model: &Model, size: f64, weld_distance: Option<f64>) -> Self {
        let mut topology = Self::unoriented(model, weld_distance.unwrap_or(WELD_FRACTION * size));
        orientation::run(model, &mut topology);
        topology
    }

    /// The edges alone: no shape is flipped.
    pub(crate) fn unoriented(model: &Model, weld_distance: f64) -> Self {
        matching::run(model, weld_distance)
    }

    /// Every edge, in the order of its first side.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// Whether a mesh turns this shape over, so that neighbours wind alike and closed shells face
    /// outward, or inward round a cavity. An open sheet faces the way most of its surfaces do.
    pub fn is_flipped(&self, shape: usize) -> bool {
        self.links.get(shape).is_some_and(|links| links.flipped)
    }

    pub(crate) fn links(&self, shape: usize) -> &Links {
        &self.links[shape]
    }

    /// How near two corners or boundaries had to be to count as one, in model units.
    pub fn weld_distance(&self) -> f64 {
        self.weld_distance
    }

    pub(crate) fn corner_count(&self) -> usize {
        self.corners.len()
    }

    /// The welded corners that a side runs between, in its edge's direction.
    pub(crate) fn ends(&self, model: &Model, side: Side) -> [u32; 2] {
        let corners = self.links[side.shape].corners;
        let count = boundary_count(&model.shapes()[side.shape]);
        let (start, end) = (corners[side.boundary], corners[(side.boundary + 1) % count]);
        if side.reversed { [end, start] } else { [start, end] }
    }

    /// The one position of a welded corner.
    #[inline(always)]
    pub(crate) fn corner(&self, model: &Model, corner: u32) -> DVec3 {
        let (shape, boundary) = self.corners[corner as usize];
        let shape = &model.shapes()[shape];
        shape.points()[corner_index(shape, boundary)]
    }

    /// Fills `net` with the one curve that stands for all sides of an edge: its first side, with
    /// the ends moved to the welded corners. The homogeneous points are relative to the start,
    /// which is returned.
    #[inline]
    pub(crate) fn edge_net(&self, model: &Model, edge: u32, net: &mut Vec<DVec4>) -> DVec3 {
        let edge = &self.edges[edge as usize];
        let Side { shape, boundary, .. } = edge.sides()[0];
        let (corners, shape) = (self.links[shape].corners, &model.shapes()[shape]);
        let start = self.corner(model, corners[boundary]);
        let next = if boundary + 1 == boundary_count(shape) { 0 } else { boundary + 1 };
        let end = self.corner(model, corners[next]);
        boundary::net(shape, boundary, false, start, net);
        if edge.kind() == EdgeKind::Collapsed {
            net.fill(DVec4::W);
        }
        let last = net.len() - 1;
        net[0] = DVec4::W * net[0].w;
        net[last] = (end - start).extend(1.0) * net[last].w;
        start
    }

    /// How far a boundary of `shape` can be from its edge, given what [`Self::edge_net`] made.
    #[inline]
    pub(crate) fn gap(
        &self,
        model: &Model,
        (shape, boundary): (usize, usize),
        (start, edge_net): (DVec3, &[DVec4]),
        scratch: &mut Vec<DVec4>,
    ) -> f64 {
        let reversed = self.links[shape].reversed[boundary];
        if boundary::is_net(&model.shapes()[shape], boundary, reversed, start, edge_net) {
            return 0.0;
        }
        boundary::net(&model.shapes()[shape], boundary, reversed, start, scratch);
        boundary::distance(edge_net, scratch)
    }
}

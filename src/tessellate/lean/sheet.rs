//! A face's triangles in its chart, as half-edges, with the operations that refine them.
//!
//! Half-edge 3 t + k is side k of triangle t, and runs from its corner k to its corner k + 1.
//! Triangles are counter-clockwise in the parameters.

use super::chart::Chart;
use super::divide::Stop;
use super::target::Target;
use crate::brep::surface::Surface;
use crate::tessellate::bound::triangle::Sample;
use glam::{DVec2, DVec3, Vec3};

/// Where Su × Sv vanishes, the normal is extrapolated from this part of the way inward.
const NUDGE: f64 = 1e-4;
/// It is taken to vanish below this part of the square of the longer tangent.
const SINGULAR: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) sample: Sample,
    /// Along Su × Sv.
    pub(super) normal: DVec3,
    /// As it is written. On an edge it is the edge's, which may lie off the surface.
    pub(super) position: Vec3,
    /// At a pole, the axis along which the parameter does not matter.
    pub(super) free_axis: Option<u8>,
    /// Whether another node, of this face or another, can have the same position.
    pub(super) is_shared: bool,
}

impl Node {
    /// `toward` is a point inside one of its triangles.
    #[inline]
    pub(super) fn new(chart: &Chart, target: &Target, uv: DVec2, toward: DVec2) -> Self {
        let jet = chart.surface.jet(uv, toward);
        let [point, du, dv] = jet.projected();
        let normal =
            regular_normal(du, dv).unwrap_or_else(|| limit_normal(&chart.surface, uv, toward));
        let sample = Sample { uv, jet, point };
        Self { sample, normal, position: target.position(point), free_axis: None, is_shared: false }
    }

    /// Whether the surface has no tangent plane here.
    pub(super) fn is_singular(&self) -> bool {
        let [_, du, dv] = self.sample.jet.projected();
        regular_normal(du, dv).is_none()
    }

    /// The normal with which the surface arrives here from `toward`.
    pub(super) fn normal_from(&self, surface: &Surface, toward: DVec2) -> DVec3 {
        let Some(axis) = self.free_axis.map(usize::from) else { return self.normal };
        let mut uv = self.sample.uv;
        uv[axis] = toward[axis];
        limit_normal(surface, uv, toward)
    }
}

#[inline(always)]
fn regular_normal(du: DVec3, dv: DVec3) -> Option<DVec3> {
    let normal = du.cross(dv);
    let (area, speed) = (normal.length(), du.length_squared().max(dv.length_squared()));
    (area > SINGULAR * speed).then(|| normal / area)
}

fn limit_normal(surface: &Surface, uv: DVec2, toward: DVec2) -> DVec3 {
    let normal_at = |share: f64| {
        let [_, du, dv] = surface.jet(uv.lerp(toward, share), toward).projected();
        du.cross(dv).normalize_or_zero()
    };
    let limit = |nudge: f64| (2.0 * normal_at(nudge) - normal_at(2.0 * nudge)).try_normalize();
    limit(NUDGE).or_else(|| limit(0.25)).unwrap_or(DVec3::Z)
}

/// What lies across a half-edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Link {
    /// A half-edge between the same nodes.
    Inner(u32),
    /// A half-edge across a seam or a kink, between nodes of its own at the same positions.
    Stitch(u32),
    /// Another face. It has an index in [`Sheet::borders`].
    Border(u32),
    /// Nothing: both ends are one point in space.
    Pole,
}

/// A half-edge's part of an edge of the body.
#[derive(Clone, Copy, Debug)]
pub(super) struct Border {
    /// Its index in [`Chart::uses`].
    pub(super) on: usize,
    /// In the half-edge's direction.
    pub(super) stops: [Stop; 2],
}

pub(super) struct Sheet {
    pub(super) nodes: Vec<Node>,
    /// The node that each half-edge starts from.
    pub(super) starts: Vec<u32>,
    pub(super) links: Vec<Link>,
    /// What `refine/flip.rs` has found each half-edge to cost, or NaN.
    pub(super) costs: Vec<f32>,
    pub(super) borders: Vec<Border>,
    /// What u and v are multiplied by to make cells about square.
    pub(super) scale: DVec2,
}

#[inline]
pub(super) fn next(half: usize) -> usize {
    std::hint::select_unpredictable(half as u32 % 3 == 2, half.wrapping_sub(2), half + 1)
}

#[inline]
pub(super) fn previous(half: usize) -> usize {
    std::hint::select_unpredictable((half as u32).is_multiple_of(3), half + 2, half.wrapping_sub(1))
}

/// Twice the signed area.
#[inline]
pub(super) fn area([a, b, c]: [DVec2; 3]) -> f64 {
    (b - a).perp_dot(c - a)
}

impl Sheet {
    /// With room for a face of this many segments to gain as many nodes again, and a few more.
    pub(super) fn new(scale: DVec2, segments: usize) -> Self {
        let segments = segments + 4;
        let halves = 9 * segments;
        Self {
            nodes: Vec::with_capacity(2 * segments),
            starts: Vec::with_capacity(halves),
            links: Vec::with_capacity(halves),
            costs: Vec::with_capacity(halves),
            borders: Vec::with_capacity(segments),
            scale,
        }
    }

    pub(super) fn triangle_count(&self) -> usize {
        self.starts.len() / 3
    }

    #[inline]
    pub(super) fn start(&self, half: usize) -> &Node {
        &self.nodes[self.starts[half] as usize]
    }

    /// The corners of a half-edge's triangle, from its start.
    #[inline(always)]
    pub(super) fn corners(&self, half: usize) -> [&Node; 3] {
        [self.start(half), self.start(next(half)), self.start(previous(half))]
    }

    #[inline]
    pub(super) fn twin(&self, half: usize) -> Option<usize> {
        match self.links[half] {
            Link::Inner(twin) | Link::Stitch(twin) => Some(twin as usize),
            Link::Border(_) | Link::Pole => None,
        }
    }

    pub(super) fn centre(&self, half: usize) -> DVec2 {
        let [a, b, c] = self.corners(half);
        (a.sample.uv + b.sample.uv + c.sample.uv) / 3.0
    }

    pub(super) fn add_node(&mut self, node: Node) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    /// Sets a link, and the one back.
    #[inline]
    pub(super) fn join(&mut self, half: usize, link: Link) {
        self.links[half] = link;
        match link {
            Link::Inner(twin) => self.links[twin as usize] = Link::Inner(half as u32),
            Link::Stitch(twin) => self.links[twin as usize] = Link::Stitch(half as u32),
            Link::Border(_) | Link::Pole => {}
        }
    }

    #[inline]
    fn move_side(&mut self, from: usize, to: usize) {
        self.join(to, self.links[from]);
        self.costs[to] = std::mem::replace(&mut self.costs[from], f32::NAN);
    }

    #[inline]
    pub(super) fn add_triangle(&mut self, corners: [u32; 3]) -> usize {
        self.starts.extend(corners);
        self.links.extend([Link::Pole; 3]);
        self.costs.extend([f32::NAN; 3]);
        self.starts.len() - 3
    }

    /// Cuts one triangle from `node` on a side to the far corner. `half` keeps the side's first
    /// part, and the second is returned; the caller links both.
    pub(super) fn split_side(&mut self, half: usize, node: u32) -> usize {
        let (after, before) = (next(half), previous(half));
        let second = self.add_triangle([node, self.starts[after], self.starts[before]]);
        self.starts[after] = node;
        self.move_side(after, second + 1);
        self.costs[half] = f32::NAN;
        self.join(second + 2, Link::Inner(after as u32));
        second
    }

    /// Cuts a triangle in three at `node`, and returns the half-edges of its old sides.
    pub(super) fn split_inside(&mut self, triangle: usize, node: u32) -> [usize; 3] {
        let first = 3 * triangle;
        let [a, b, c] = [0, 1, 2].map(|k| self.starts[first + k]);
        let [second, third] =
            [[b, c, node], [c, a, node]].map(|corners| self.add_triangle(corners));
        self.starts[first + 2] = node;
        self.move_side(first + 1, second);
        self.move_side(first + 2, third);
        for (from, to) in [(first, second), (second, third), (third, first)] {
            self.join(from + 1, Link::Inner(to as u32 + 2));
        }
        [first, second, third]
    }

    /// Replaces the diagonal between two triangles by the other one, which lies on the next
    /// half-edge of each. The four outer sides are then `half`, `twin` and those before them.
    pub(super) fn flip(&mut self, half: usize, twin: usize, cost: f32) {
        let (after, twin_after) = (next(half), next(twin));
        let (link, twin_link) = (self.links[after], self.links[twin_after]);
        self.starts[after] = self.starts[previous(twin)];
        self.starts[twin_after] = self.starts[previous(half)];
        (self.costs[half], self.costs[twin]) = (self.costs[twin_after], self.costs[after]);
        (self.costs[after], self.costs[twin_after]) = (cost, cost);
        // Two sides of the pair can be stitched to each other.
        let moved = |link| match link {
            Link::Stitch(other) if other as usize == after => Link::Stitch(twin as u32),
            Link::Stitch(other) if other as usize == twin_after => Link::Stitch(half as u32),
            link => link,
        };
        self.join(half, moved(twin_link));
        self.join(twin, moved(link));
        self.join(after, Link::Inner(twin_after as u32));
    }
}

//! One shape's control points in `f32`, with all that the kernels need to know of its neighbours.
//!
//! A block is a run of four-float rows:
//!
//! | surface | curve |
//! |---|---|
//! | offset, scale | offset, scale |
//! | 4 × (corner, depth of its side), (normal, 0) | (start, 0), (end, 0) |
//! | the local net | the local net |
//! | 4 × an edge | |
//!
//! A point is offset + scale × local, so normals neither overflow nor underflow at any size.
//! An edge is (start, weight), then its other homogeneous points relative to the start. Every
//! side of an edge holds the same copy and evaluates it alike, which makes the mesh watertight.
//! A side's depth is the first row of the net that differs from the side. Where rows repeat, the
//! derivative across the side is zero, and the difference to that row is its limiting direction.

use super::slot::{Slot, flag};
use crate::geometry::square_net::project;
use crate::geometry::square_net::{SideWalk, SquareNet, boundary_of, corner_of};
use crate::geometry::{Model, Shape, Topology, greater};
use crate::tessellate::bound::ROUNDOFF;
use crate::tessellate::bound::pieces::Pieces;
use glam::{DVec3, DVec4, Vec4Swizzles};

pub(super) type Row = [f32; 4];

// Where the parts of a block start.
pub(super) const SPACE_ROW: usize = 0;
pub(super) const CORNER_ROWS: usize = 1;
pub(super) const SURFACE_NET: usize = corner_row(4);
pub(super) const START_ROW: usize = 1;
pub(super) const END_ROW: usize = 2;
pub(super) const CURVE_NET: usize = 3;
pub(super) const ROWS_PER_CORNER: usize = 2;

/// The corner at which a side starts, with the side's depth.
pub(super) const fn corner_row(side: usize) -> usize {
    CORNER_ROWS + ROWS_PER_CORNER * side
}

/// The normal at that corner.
pub(super) const fn normal_row(side: usize) -> usize {
    corner_row(side) + 1
}

/// This much of a corner's normal is added to every local cross product. It is far below rounding
/// wherever a surface has a tangent plane, and gives a unit normal where it has none.
pub(super) const FALLBACK_SHARE: f32 = 1e-16;
/// Tangents are divided by the weight only this far, so that a normal's square stays finite.
pub(super) const MOST_INVERSE_WEIGHT: f32 = 1e8;

/// Control points closer than this part of the net's reach differ by little but rounding in `f32`.
const SAME_POINT: f64 = 4.0 * ROUNDOFF;

/// What every block of a model is built from.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) model: &'a Model,
    pub(super) topology: &'a Topology,
    pub(super) origin: DVec3,
}

/// Bounds on how far a computed vertex can be from the exact shape.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slack {
    pub(super) rounding: f64,
    /// From moving the boundaries onto their edges.
    pub(super) gap: f64,
    /// The farthest that a control point is from the block's offset.
    pub(super) reach: f64,
}

impl Slack {
    pub(super) fn total(self) -> f64 {
        self.rounding + self.gap
    }
}

#[derive(Default)]
pub(super) struct Packer {
    /// The shape that was packed last.
    pub(super) square: SquareNet,
    edge: Vec<DVec4>,
    scratch: Vec<DVec4>,
}

impl Packer {
    /// Fills the block of a slot. `rational` says whether the kernel will divide by the weight.
    pub(super) fn pack(
        &mut self,
        source: Source,
        slot: &Slot,
        rational: bool,
        block: &mut [Row],
    ) -> Slack {
        let shape = &source.model.shapes()[slot.shape as usize];
        self.square.load(shape, anchor(shape, slot));
        let SquareNet { degrees: [n, m], points, anchor } = &self.square;
        let reach = reach([*n, *m], points);
        let scale = f64::from((reach as f32).max(f32::MIN_POSITIVE));
        let offset = anchor - source.origin;
        block[SPACE_ROW] = row(offset, scale);
        let net = if slot.is_curve() { CURVE_NET } else { SURFACE_NET };
        for (out, point) in block[net..].iter_mut().zip(points) {
            *out = row(point.xyz() * scale.recip(), point.w);
        }
        let slack = Slack { rounding: rounding(n + m, reach, offset, rational), gap: 0.0, reach };
        if slot.is_curve() {
            let ends = [shape.points()[0], shape.points()[shape.points().len() - 1]];
            block[START_ROW..=END_ROW]
                .copy_from_slice(&ends.map(|end| row(end - source.origin, 0.0)));
            let rounding = slack.rounding + ratio_rounding(points, reach);
            return Slack { rounding, ..slack };
        }
        self.pack_corners(source, slot, reach, block);
        let edges = &mut block[SURFACE_NET + self.square.points.len()..];
        self.pack_edges(source, slot, rational, slack, edges)
    }

    fn pack_corners(&self, source: Source, slot: &Slot, reach: f64, block: &mut [Row]) {
        let shape = &source.model.shapes()[slot.shape as usize];
        let corners = source.topology.links(slot.shape as usize).corners;
        let sign = if slot.has(flag::FLIPPED) { -1.0 } else { 1.0 };
        for side in 0..4 {
            let corner = source.topology.corner(source.model, corners[corner_of(shape, side)]);
            let depth = depth(&self.square, slot, side, reach);
            block[corner_row(side)] = row(corner - source.origin, depth as f64);
            block[normal_row(side)] =
                row(sign * corner_normal((shape, slot), &self.square, side, reach), 0.0);
        }
    }

    fn pack_edges(
        &mut self,
        Source { model, topology, origin }: Source,
        slot: &Slot,
        rational: bool,
        mut slack: Slack,
        mut edges: &mut [Row],
    ) -> Slack {
        let index = slot.shape as usize;
        let (shape, links) = (&model.shapes()[index], topology.links(index));
        for side in 0..4 {
            let degree = usize::from(slot.edge_degrees[side]);
            let start = if let Some(boundary) = boundary_of(shape, side) {
                let start = topology.edge_net(model, links.edges[boundary], &mut self.edge);
                let gap =
                    topology.gap(model, (index, boundary), (start, &self.edge), &mut self.scratch);
                slack.gap = slack.gap.max(gap);
                start
            } else {
                self.edge.clear();
                self.edge.resize(degree + 1, DVec4::W);
                topology.corner(model, links.corners[corner_of(shape, side)])
            };
            let reach = reach([degree, 0], &self.edge);
            slack.rounding = slack.rounding.max(rounding(degree, reach, start - origin, rational));
            let out;
            (out, edges) = edges.split_at_mut(degree + 1);
            for (out, point) in out.iter_mut().zip(&self.edge) {
                *out = row(point.xyz(), point.w);
            }
            out[0] = row(start - origin, self.edge[0].w);
        }
        slack
    }
}

/// Adding zero turns -0 into 0, so that equal positions are equal bit for bit.
#[inline(always)]
fn row(point: DVec3, last: f64) -> Row {
    (point.as_vec3() + 0.0).extend(last as f32).to_array()
}

/// The local origin: a pole if there is one, so that the short vectors around it keep their digits.
fn anchor(shape: &Shape, slot: &Slot) -> DVec3 {
    if let Some(side) = [0, 2, 3, 1].into_iter().find(|side| slot.has(flag::COLLAPSED << side)) {
        return shape.points()[crate::geometry::corner_index(shape, corner_of(shape, side))];
    }
    middle(shape)
}

/// Of the box round the control points.
pub(super) fn middle(shape: &Shape) -> DVec3 {
    let is_direction = |index: usize| shape.weights().is_some_and(|weights| weights[index] == 0.0);
    let points = shape.points().iter().enumerate().filter(|&(index, _)| !is_direction(index));
    let (low, high) = points.fold((DVec3::MAX, DVec3::MIN), |(low, high), (_, &point)| {
        (low.min(point), high.max(point))
    });
    low + 0.5 * (high - low)
}

/// A bound on Σ B |Q| / Σ B w.
#[inline(always)]
pub(super) fn reach(degrees: [usize; 2], net: &[DVec4]) -> f64 {
    let (mut plain_squared, mut is_plain) = (0.0, true);
    for point in net {
        plain_squared = greater(plain_squared, point.xyz().length_squared());
        is_plain &= point.w == 1.0;
    }
    if is_plain { plain_squared.sqrt() } else { rational_reach(degrees, net) }
}

fn rational_reach(degrees: [usize; 2], net: &[DVec4]) -> f64 {
    let (mut point_squared, mut direction_squared) = (0.0_f64, 0.0_f64);
    for point in net {
        if point.w == 0.0 {
            direction_squared = direction_squared.max(point.xyz().length_squared());
        } else {
            point_squared = greater(point_squared, project(point).length_squared());
        }
    }
    if direction_squared == 0.0 {
        return point_squared.sqrt();
    }
    let mut pieces = Pieces::default();
    pieces.cut(degrees, net, 1);
    let least_denominator = pieces.points().iter().fold(1.0, |least, point| point.w.min(least));
    point_squared.sqrt() + direction_squared.sqrt() / least_denominator
}

/// A bound on the rounding of a vertex. In a direction of degree n, each term of the sum passes
/// through at most 2 n + 4 roundings, in its basis function and in the additions; de Casteljau's
/// algorithm takes 2 n. A denominator does the same again, and WGSL allows a division 2.5 ulp.
/// The offset is rounded once and added once.
fn rounding(degree: usize, reach: f64, offset: DVec3, rational: bool) -> f64 {
    let sum = 2.0 * degree as f64 + 9.0;
    let local = if rational { 2.0 * sum + 6.0 } else { sum };
    ROUNDOFF * ((local + 2.0) * reach + 2.0 * offset.length())
}

/// What `curve_high.wgsl` can add to that. Each step from the basis's peak costs 7 roundings, and
/// an error in a share moves the point by up to twice the reach. By Hoeffding's lemma the mean
/// number of steps under the weights is at most 1 + √(n ln(2 / least weight) / 2).
fn ratio_rounding(net: &[DVec4], reach: f64) -> f64 {
    let degree = (net.len() - 1) as f64;
    let least_weight = net.iter().fold(1.0, |least, point| point.w.min(least));
    let steps = (1.0 + (degree * (2.0 / least_weight).ln() / 2.0).sqrt()).min(degree);
    ROUNDOFF * 14.0 * steps * reach
}

fn depth(square: &SquareNet, slot: &Slot, side: usize, reach: f64) -> usize {
    let walk = SideWalk::new(square.degrees, side);
    let is_collapsed = slot.has(flag::COLLAPSED << side);
    let differs = |depth: usize, k: usize| {
        let outer = square.points[walk.index(if is_collapsed { 0 } else { k }, 0)];
        let inner = square.points[walk.index(k, depth)];
        let apart = inner.xyz() * outer.w - outer.xyz() * inner.w;
        apart.length_squared() > (SAME_POINT * reach * inner.w * outer.w).powi(2)
    };
    let [along, across] = [square.degrees[side % 2], square.degrees[1 - side % 2]];
    (1..=across).find(|&depth| (0..=along).any(|k| differs(depth, k))).unwrap_or(1)
}

/// The plane of a corner's two neighbours, or where they span none, the limit from inside.
fn corner_normal(
    (shape, slot): (&Shape, &Slot),
    square: &SquareNet,
    corner: usize,
    reach: f64,
) -> DVec3 {
    let walk = SideWalk::new(square.degrees, corner);
    let at = project(&square.points[walk.index(0, 0)]);
    let step = |point: DVec4| (point.xyz() - at * point.w) * reach.recip();
    let normal = step(square.points[walk.index(1, 0)]).cross(step(square.points[walk.index(0, 1)]));
    let is_at_pole = slot.has(flag::COLLAPSED << corner | flag::COLLAPSED << ((corner + 3) % 4));
    if !is_at_pole && normal.length_squared() > SAME_POINT * SAME_POINT {
        return normal.normalize();
    }
    let [u, v] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]][corner];
    let limit = match shape {
        Shape::Patch(patch) => patch.normal(u, v),
        Shape::Triangle(triangle) => triangle.normal(u, v * (1.0 - u)),
        Shape::Curve(_) => None,
    };
    limit.unwrap_or(DVec3::Z)
}

//! What the GPU needs to plan a shape for any view: boxes around it, and its flatness.

use crate::geometry::square_net::SquareNet;
use crate::geometry::square_net::project;
use crate::tessellate::bound::flatness::Gauge;
use crate::tessellate::bound::pieces::Pieces;
use crate::tessellate::grid::block::Slack;
use crate::tessellate::grid::packed::{Packed, edges_of};
use crate::tessellate::grid::slot::Slot;
use bytemuck::{Pod, Zeroable};
use glam::{DMat3, DVec3, DVec4};

/// Shapes are cut into pieces, so that the part near the camera is found closely, as long as all
/// pieces of a model together have no more control points than this.
const MOST_PIECE_POINTS: usize = 1 << 18;
const MOST_LEVELS: u32 = 3;
/// Boxes are widened by this much of their distance from the origin, for the planner's rounding.
pub(super) const PADDING: f64 = 1e-6;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct OrientedBox {
    /// Then for a hull half the diagonal, and for a piece its share of the fine bound's a².
    pub(super) centre: [f32; 4],
    /// Unit vectors, each with half the length along it.
    pub(super) axes: [[f32; 4]; 3],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(super) struct Survey {
    pub(super) hull: OrientedBox,
    pub(super) edges: [u32; 4],
    pub(super) growth: [f32; 2],
    pub(super) base: [f32; 2],
    pub(super) aspect: [f32; 2],
    pub(super) slack: f32,
    pub(super) flags: u32,
}

pub(super) struct Surveyed {
    pub(super) survey: Survey,
    /// As many for every shape of a model, with u running fastest.
    pub(super) pieces: Vec<OrientedBox>,
}

/// Surveys the shapes of one model, relative to its origin and in units of its size.
#[derive(Clone, Copy, Debug)]
pub(super) struct Surveyor {
    pub(super) unit: f64,
    levels: u32,
}

impl Surveyor {
    pub(super) fn new(packed: &Packed) -> Self {
        let points =
            packed.shape_slots().iter().map(|slot| slot.degrees().map(|degree| degree + 1));
        let points: usize = points.map(|[rows, columns]| (rows * columns).max(16)).sum();
        let levels = (MOST_PIECE_POINTS / points.max(1)).max(1).ilog2() / 2;
        Self {
            unit: if packed.size > 0.0 { packed.size } else { 1.0 },
            levels: levels.min(MOST_LEVELS),
        }
    }

    pub(super) fn piece_count(self) -> usize {
        if self.levels == 0 { 0 } else { 1 << (2 * self.levels) }
    }

    pub(super) fn survey(
        self,
        packed: &Packed,
        (pieces, gauge): &mut (Pieces, Gauge),
        slot: &Slot,
        square: &SquareNet,
        slack: Slack,
    ) -> Surveyed {
        pieces.cut(
            square.degrees,
            &square.points,
            if slot.is_curve() { 2 * self.levels } else { self.levels },
        );
        let flatness = gauge.measure(pieces);
        let enclose = |axes: &[DVec4], points: &[DVec4]| {
            self.enclose(
                self::axes(axes, square.degrees[1]),
                points,
                square.anchor - packed.origin,
                slack.total(),
            )
        };
        let survey = Survey {
            hull: enclose(&square.points, pieces.points()),
            edges: edges_of(&packed.topology, slot),
            growth: flatness.growth.map(|growth| (growth / self.unit.sqrt()) as f32),
            base: flatness.base.map(|base| base as f32),
            aspect: flatness.aspect.map(|aspect| aspect as f32),
            slack: (slack.total() / self.unit) as f32,
            flags: slot.flags,
        };
        let mut boxes = vec![OrientedBox::zeroed(); self.piece_count()];
        let nets = pieces.nets().zip(gauge.shares()).take(boxes.len());
        for (index, (net, share)) in nets.enumerate() {
            let [u, v] = pieces.place(index);
            let piece = &mut boxes[v * pieces.across + u];
            *piece = enclose(net, net);
            piece.centre[3] = share as f32;
        }
        Surveyed { survey, pieces: boxes }
    }

    fn enclose(self, axes: DMat3, points: &[DVec4], offset: DVec3, slack: f64) -> OrientedBox {
        let (mut low, mut high) = (DVec3::MAX, DVec3::MIN);
        for point in points {
            let local = axes.transpose() * project(point);
            (low, high) = (low.min(local), high.max(local));
        }
        let centre = (offset + axes * low.midpoint(high)) / self.unit;
        let half = (0.5 * (high - low) + slack) / self.unit;
        let half = half + PADDING * (centre.length() + half.length());
        let with = |vector: DVec3, last: f64| vector.extend(last).as_vec4().to_array();
        OrientedBox {
            centre: with(centre, half.length()),
            axes: [0, 1, 2].map(|axis| with(axes.col(axis), half[axis])),
        }
    }
}

/// Orthonormal axes along a net's mean direction in u and its mean normal, so that a box is thin.
fn axes(net: &[DVec4], degree_in_v: usize) -> DMat3 {
    let last = net.len() - 1;
    let [a, b, c, d] =
        [0, last - degree_in_v, last, degree_in_v].map(|corner| project(&net[corner]));
    let along = (b - a + c - d).normalize_or(DVec3::X);
    let across = (d - a + c - b).normalize_or_zero();
    let normal = along.cross(across);
    let normal =
        if normal.length() > 1e-6 { normal.normalize() } else { along.any_orthonormal_vector() };
    DMat3::from_cols(along, normal.cross(along), normal)
}

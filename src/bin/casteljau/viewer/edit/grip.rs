//! A hold on one control point and on everything that must follow it so that no crack opens.

use super::change::Change;
use super::draft::{Draft, reweigh};
use super::weight;
use crate::render::PointId;
use anyhow::Result;
use casteljau::geometry::{EdgeKind, Side, Topology};
use casteljau::glam::DVec3;
use casteljau::{Model, Shape};

pub struct Grip {
    point: PointId,
    /// The other points at the same place.
    twins: Vec<PointId>,
    /// Pairs of a leading and a following side. Coincident points alone would not hold together
    /// two sides of different degrees.
    seams: Vec<[Side; 2]>,
    /// Every shape that will change, as it was when gripped.
    start: Draft,
}

impl Grip {
    pub fn new(model: &Model, point: PointId, linked: bool) -> Self {
        let mut grip =
            Self { point, twins: Vec::new(), seams: Vec::new(), start: Draft::default() };
        if linked {
            let topology = Topology::new(model);
            let shared = topology.edges().iter().filter(|edge| edge.kind() == EdgeKind::Shared);
            let edges: Vec<&[Side]> = shared.map(|edge| edge.sides()).collect();
            edges.iter().for_each(|sides| grip.elevate_neighbours(model, sides));
            grip.find_twins(model, topology.weld_distance());
            edges.iter().for_each(|sides| grip.find_seams(model, sides));
        }
        let points = grip.twins.iter().chain([&point]).map(|id| id.shape);
        for shape in points.chain(grip.seams.as_flattened().iter().map(|side| side.shape)) {
            grip.start.shape_mut(model, shape);
        }
        grip
    }

    /// The side that has the gripped point between its ends.
    fn own_side(&self, model: &Model, sides: &[Side]) -> Option<Side> {
        sides.iter().copied().filter(|side| side.shape == self.point.shape).find(|&side| {
            matches!(&self.start.side_points(model, side)[..], [_, inner @ .., _] if inner.contains(&self.point.point))
        })
    }

    /// A neighbour of lower degree has too few points to follow.
    fn elevate_neighbours(&mut self, model: &Model, sides: &[Side]) {
        if let Some(own) = self.own_side(model, sides) {
            for &side in sides.iter().filter(|side| side.shape != own.shape) {
                self.start.match_degree(model, own, side);
            }
        }
    }

    fn find_twins(&mut self, model: &Model, weld: f64) {
        let place =
            |shape: &Shape, point| (weight(shape, point) > 0.0).then(|| shape.points()[point]);
        let Some(position) = place(&model.shapes()[self.point.shape], self.point.point) else {
            return;
        };
        for index in 0..model.shapes().len() {
            let shape = self.start.shape(model, index);
            let is_near =
                |&point: &usize| place(shape, point).is_some_and(|p| p.distance(position) <= weld);
            let near = (0..shape.points().len())
                .filter(is_near)
                .map(|point| PointId { shape: index, point });
            self.twins.extend(near.filter(|&id| id != self.point));
        }
    }

    fn find_seams(&mut self, model: &Model, sides: &[Side]) {
        let degree = |side: &Side| self.start.side_points(model, *side).len();
        let is_moved = |side: &Side| {
            let mut moved =
                self.twins.iter().chain([&self.point]).filter(|id| id.shape == side.shape);
            moved.any(|id| self.start.side_points(model, *side).contains(&id.point))
        };
        if !sides.iter().any(is_moved) {
            return;
        }
        let lowest = || sides.iter().copied().min_by_key(degree);
        if let Some(leader) = self.own_side(model, sides).or_else(lowest) {
            let followers =
                sides.iter().filter(|side| **side != leader && degree(side) >= degree(&leader));
            let seams: Vec<_> = followers.map(|&follower| [leader, follower]).collect();
            self.seams.extend(seams);
        }
    }

    /// The change that gives the point this position and weight. It always lists the same shapes.
    pub fn change(&self, model: &Model, position: DVec3, new_weight: f64) -> Result<Change> {
        let mut draft = self.start.clone();
        let shape = draft.shape_mut(model, self.point.shape);
        let factor = new_weight / weight(shape, self.point.point);
        let is_surface = |shape: &Shape| !matches!(shape, Shape::Curve(_));
        let weights_follow = is_surface(shape);
        shape.set_point(self.point.point, position)?;
        reweigh(shape, self.point.point, new_weight)?;
        for twin in &self.twins {
            let shape = draft.shape_mut(model, twin.shape);
            shape.set_point(twin.point, position)?;
            if weights_follow && is_surface(shape) {
                reweigh(shape, twin.point, weight(shape, twin.point) * factor)?;
            }
        }
        for &[leader, follower] in &self.seams {
            draft.conform(model, leader, follower)?;
        }
        Ok(draft.into_change(model))
    }
}

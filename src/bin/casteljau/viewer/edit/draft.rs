//! Edited copies of some of a model's shapes, and keeping the seams between them closed.

use super::change::Change;
use super::weight;
use anyhow::Result;
use casteljau::geometry::{Direction, Side};
use casteljau::{Model, Shape};
use std::collections::BTreeMap;

#[derive(Clone, Default)]
pub struct Draft(BTreeMap<usize, Shape>);

impl Draft {
    pub fn shape<'a>(&'a self, model: &'a Model, index: usize) -> &'a Shape {
        self.0.get(&index).unwrap_or(&model.shapes()[index])
    }

    pub fn shape_mut(&mut self, model: &Model, index: usize) -> &mut Shape {
        self.0.entry(index).or_insert_with(|| model.shapes()[index].clone())
    }

    pub fn into_change(self, model: &Model) -> Change {
        let replace = |change: Change, (index, shape)| change.replace(model, index, [shape]);
        self.0.into_iter().fold(Change::default(), replace)
    }

    /// The indices of the control points along a side, in its direction.
    pub fn side_points(&self, model: &Model, side: Side) -> Vec<usize> {
        self.shape(model, side.shape).boundary_indices(side.boundary).collect()
    }

    /// Elevates the shape of `follower` until that side has at least the degree of `leader`.
    pub fn match_degree(&mut self, model: &Model, leader: Side, follower: Side) {
        for _ in self.side_points(model, follower).len()..self.side_points(model, leader).len() {
            let shape = self.shape_mut(model, follower.shape);
            *shape = elevated(shape, direction_along(follower));
        }
    }

    /// Puts `follower` on the curve of `leader`. It keeps the common factor on its weights.
    pub fn conform(&mut self, model: &Model, leader: Side, follower: Side) -> Result<()> {
        self.match_degree(model, leader, follower);
        let mut indices = self.side_points(model, follower);
        if leader.reversed != follower.reversed {
            indices.reverse();
        }
        let mut curve = self.shape(model, leader.shape).boundaries().swap_remove(leader.boundary);
        while curve.points().len() < indices.len() {
            curve = curve.elevated();
        }
        let curve = Shape::from(curve);
        let shape = self.shape_mut(model, follower.shape);
        let factor = weight(shape, indices[0]) / weight(&curve, 0);
        for (along, index) in indices.into_iter().enumerate() {
            let (point, point_weight) = (curve.points()[along], weight(&curve, along) * factor);
            // A point of weight 0 is a direction, whose length carries the factor.
            shape.set_point(index, if point_weight == 0.0 { point * factor } else { point })?;
            reweigh(shape, index, point_weight)?;
        }
        Ok(())
    }
}

/// The parameter that varies along a side of a patch.
pub fn direction_along(side: Side) -> Direction {
    [Direction::U, Direction::V][side.boundary % 2]
}

/// `direction` matters only to a patch.
pub fn elevated(shape: &Shape, direction: Direction) -> Shape {
    match shape {
        Shape::Curve(curve) => curve.elevated().into(),
        Shape::Patch(patch) => patch.elevated(direction).into(),
        Shape::Triangle(triangle) => triangle.elevated().into(),
    }
}

/// Sets a weight without making a polynomial shape rational for nothing.
pub fn reweigh(shape: &mut Shape, point: usize, new: f64) -> Result<()> {
    if weight(shape, point) != new {
        shape.set_weight(point, new)?;
    }
    Ok(())
}

//! Splitting a shape at a parameter.

use super::change::Change;
use super::draft::direction_along;
use super::{Document, Selection};
use anyhow::{Result, ensure};
use casteljau::geometry::{Direction, EdgeKind, Side, Topology};
use casteljau::{Model, Shape};
use std::collections::{BTreeMap, HashMap};

impl Document {
    /// `direction` matters only to a patch.
    pub fn split(&mut self, direction: Direction, [u, v]: [f64; 2]) -> Result<()> {
        let (index, shape) = self.require_subject()?;
        let model = self.model();
        let inside = |value: f64| {
            ensure!(
                0.0 < value && value < 1.0,
                "there is nothing to split off at {value}; move the parameter"
            );
            Ok(value)
        };
        let change = match shape {
            Shape::Curve(curve) => {
                Change::default().replace(model, index, curve.split(inside(u)?)?.map(Shape::from))
            }
            Shape::Triangle(triangle) => {
                let parts = triangle.split(u, v)?;
                ensure!(
                    parts.len() > 1,
                    "there is nothing to split off at a corner; move the parameter"
                );
                Change::default().replace(model, index, parts.into_iter().map(Shape::from))
            }
            Shape::Patch(_) => {
                let cut = (direction, inside(if direction == Direction::U { u } else { v })?);
                let cuts =
                    if self.linked { ring(model, index, cut) } else { [(index, cut)].into() };
                cut_patches(model, cuts)?
            }
        };
        let first_part = change.index_after(index);
        self.commit(change, Selection::Shape(first_part));
        Ok(())
    }
}

type Cut = (Direction, f64);

fn cut_patches(model: &Model, cuts: BTreeMap<usize, Cut>) -> Result<Change> {
    let mut change = Change::default();
    for (index, (direction, value)) in cuts {
        if let Shape::Patch(patch) = &model.shapes()[index] {
            change = change.replace(model, index, patch.split(direction, value)?.map(Shape::from));
        }
    }
    Ok(change)
}

/// Continues a cut through neighbouring patches, since one that ended in the middle of an edge
/// would leave that edge open.
fn ring(model: &Model, start: usize, cut: Cut) -> BTreeMap<usize, Cut> {
    let topology = Topology::new(model);
    let shared = topology.edges().iter().filter(|edge| edge.kind() == EdgeKind::Shared);
    let edges: HashMap<(usize, usize), (Side, &[Side])> = shared
        .flat_map(|edge| {
            edge.sides().iter().map(|&side| ((side.shape, side.boundary), (side, edge.sides())))
        })
        .collect();
    // Boundaries 2 and 3 run against their parameter.
    let falls = |side: Side| (side.boundary >= 2) != side.reversed;

    let mut cuts = BTreeMap::from([(start, cut)]);
    let mut pending = vec![(start, cut)];
    while let Some((shape, (direction, value))) = pending.pop() {
        let crossed = (0..4).filter_map(|boundary| edges.get(&(shape, boundary)));
        for &(own, sides) in crossed.filter(|(own, _)| direction_along(*own) == direction) {
            for &side in sides {
                if matches!(model.shapes()[side.shape], Shape::Patch(_))
                    && !cuts.contains_key(&side.shape)
                {
                    let cut = (
                        direction_along(side),
                        if falls(side) == falls(own) { value } else { 1.0 - value },
                    );
                    cuts.insert(side.shape, cut);
                    pending.push((side.shape, cut));
                }
            }
        }
    }
    cuts
}

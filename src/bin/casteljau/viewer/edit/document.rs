//! The open model and its history.

use super::change::Change;
use super::grip::Grip;
use super::weight;
use crate::render::PointId;
use anyhow::Result;
use casteljau::glam::DVec3;
use casteljau::{Model, Shape};
use std::collections::{BTreeSet, VecDeque};

/// Older steps are forgotten, so that long use does not grow memory without bound.
const MOST_STEPS: usize = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Selection {
    #[default]
    Nothing,
    Shape(usize),
    Point(PointId),
}

impl Selection {
    pub fn shape(self) -> Option<usize> {
        match self {
            Self::Nothing => None,
            Self::Shape(shape) | Self::Point(PointId { shape, .. }) => Some(shape),
        }
    }

    pub fn point(self) -> Option<PointId> {
        if let Self::Point(point) = self { Some(point) } else { None }
    }
}

/// What has to be drawn again.
#[derive(Debug, PartialEq)]
pub enum Damage {
    Shapes(BTreeSet<usize>),
    Everything,
}

/// A change, and the state of the document on the other side of it.
struct Step {
    change: Change,
    selection: Selection,
    version: u64,
}

pub struct Document {
    model: Model,
    selection: Selection,
    /// Whether points that coincide move together.
    pub linked: bool,
    /// The point being changed. Until it is released, its changes make one step.
    grip: Option<Grip>,
    undo: VecDeque<Step>,
    redo: Vec<Step>,
    version: u64,
    newest_version: u64,
    saved_version: u64,
    damage: Option<Damage>,
}

impl Document {
    pub fn new(model: Model) -> Self {
        Self {
            model,
            selection: Selection::Nothing,
            linked: true,
            grip: None,
            undo: VecDeque::new(),
            redo: Vec::new(),
            version: 0,
            newest_version: 0,
            saved_version: 0,
            damage: Some(Damage::Everything),
        }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn selection(&self) -> Selection {
        self.selection
    }

    pub fn select(&mut self, selection: Selection) {
        self.release();
        self.selection = selection;
    }

    /// The shape that commands act on: the selected one, or the only one.
    pub fn subject(&self) -> Option<(usize, &Shape)> {
        let index = self.selection.shape().or((self.model.shapes().len() == 1).then_some(0))?;
        Some((index, &self.model.shapes()[index]))
    }

    pub fn position(&self, id: PointId) -> DVec3 {
        self.model.shapes()[id.shape].points()[id.point]
    }

    pub fn weight(&self, id: PointId) -> f64 {
        weight(&self.model.shapes()[id.shape], id.point)
    }

    pub fn is_modified(&self) -> bool {
        self.version != self.saved_version
    }

    pub fn mark_saved(&mut self) {
        self.release();
        self.saved_version = self.version;
    }

    /// Whether a point is being adjusted, or a change has yet to be drawn.
    pub fn is_changing(&self) -> bool {
        self.grip.is_some() || self.damage.is_some()
    }

    pub fn take_damage(&mut self) -> Option<Damage> {
        self.damage.take()
    }

    /// Makes `change` one step of the history, and selects what it made.
    pub fn commit(&mut self, change: Change, selection: Selection) {
        self.release();
        self.newest_version += 1;
        let reverse = self.take(Step { change, selection, version: self.newest_version });
        if self.undo.len() == MOST_STEPS {
            self.undo.pop_front();
        }
        self.undo.push_back(reverse);
        self.redo.clear();
    }

    /// Gives the selected point a new position and weight. On an error nothing changes.
    pub fn adjust_point(&mut self, position: DVec3, weight: f64) -> Result<()> {
        let Some(point) = self.selection.point() else { return Ok(()) };
        if let Some(grip) = &self.grip {
            // The step's first change already holds these same shapes as they were.
            self.apply(grip.change(&self.model, position, weight)?);
        } else {
            let grip = Grip::new(&self.model, point, self.linked);
            self.commit(grip.change(&self.model, position, weight)?, self.selection);
            self.grip = Some(grip);
        }
        Ok(())
    }

    /// Ends the step that adjusting a point began.
    pub fn release(&mut self) {
        self.grip = None;
    }

    /// Takes back the step that adjusting a point began.
    pub fn cancel(&mut self) {
        if self.grip.is_some() {
            self.undo();
            self.redo.clear();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        self.release();
        if let Some(step) = self.undo.pop_back() {
            let reverse = self.take(step);
            self.redo.push(reverse);
        }
    }

    pub fn redo(&mut self) {
        self.release();
        if let Some(step) = self.redo.pop() {
            let reverse = self.take(step);
            self.undo.push_back(reverse);
        }
    }

    /// Takes a step and returns the one that leads back.
    fn take(&mut self, step: Step) -> Step {
        Step {
            change: self.apply(step.change),
            selection: std::mem::replace(&mut self.selection, step.selection),
            version: std::mem::replace(&mut self.version, step.version),
        }
    }

    fn apply(&mut self, change: Change) -> Change {
        self.damage = Some(match (self.damage.take(), change.in_place()) {
            (Some(Damage::Everything), _) | (_, None) => Damage::Everything,
            (Some(Damage::Shapes(old)), Some(new)) => Damage::Shapes(new.chain(old).collect()),
            (None, Some(new)) => Damage::Shapes(new.collect()),
        });
        change.apply(&mut self.model)
    }
}

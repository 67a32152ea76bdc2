//! The edits that add, remove or rebuild shapes.

use super::change::Change;
use super::draft::elevated;
use super::{Document, Selection};
use crate::render::PointId;
use anyhow::{Context, Result, bail, ensure};
use casteljau::geometry::{Direction, Join, Topology};
use casteljau::glam::{DMat4, DVec3, dvec3};
use casteljau::tessellate::{MAX_CURVE_DEGREE, MAX_SURFACE_DEGREE};
use casteljau::{Curve, Patch, Shape, Triangle};

/// The cubic shapes that a user can start from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Starter {
    Curve,
    Patch,
    Triangle,
}

impl Starter {
    pub const ALL: [Self; 3] = [Self::Curve, Self::Patch, Self::Triangle];

    /// It spans 0 to 3 in x and y.
    pub fn shape(self) -> Result<Shape> {
        let point =
            |i: i32, j: i32, is_inner: bool| dvec3(i.into(), j.into(), f64::from(is_inner) * 1.5);
        Ok(match self {
            Self::Curve => {
                Curve::new([(0, 0), (1, 3), (2, 0), (3, 2)].map(|(x, y)| point(x, y, false)))?
                    .into()
            }
            Self::Patch => {
                let row = |i| (0..4).map(move |j| point(i, j, i % 3 != 0 && j % 3 != 0));
                Patch::new([3, 3], (0..4).flat_map(row))?.into()
            }
            Self::Triangle => {
                let row = |j| (0..4 - j).map(move |i| point(i, j, (i, j) == (1, 1)));
                Triangle::new(3, (0..4).flat_map(row))?.into()
            }
        })
    }
}

impl Document {
    pub(super) fn require_subject(&self) -> Result<(usize, &Shape)> {
        self.subject().context("select a shape first")
    }

    /// Adds a shape, with `placement` applied to the starter centred on zero and of width 1.
    pub fn add_shape(&mut self, starter: Starter, placement: DMat4) -> Result<()> {
        let centred = DMat4::from_translation(dvec3(-0.5, -0.5, 0.0))
            * DMat4::from_scale(DVec3::splat(1.0 / 3.0));
        let shape = starter.shape()?.transformed(placement * centred)?;
        let selection = Selection::Shape(self.model().shapes().len());
        self.commit(Change::append(self.model(), shape), selection);
        Ok(())
    }

    pub fn remove_shape(&mut self) -> Result<()> {
        let (index, _) = self.require_subject()?;
        ensure!(self.model().shapes().len() > 1, "a model keeps at least one shape");
        self.commit(Change::remove(index), Selection::Nothing);
        Ok(())
    }

    /// `direction` matters only to a patch.
    pub fn elevate(&mut self, direction: Direction) -> Result<()> {
        let (index, shape) = self.require_subject()?;
        self.replace(elevated(shape, direction), Selection::Shape(index))
    }

    /// Adds a point to a curve, after the selected point or else at the end. With no `position` it
    /// halves the leg there, or continues the last one.
    pub fn add_point(&mut self, position: Option<DVec3>) -> Result<()> {
        let (shape, curve) = self.require_curve()?;
        let points = curve.points();
        let before = self.selection().point().map_or(curve.degree(), |id| id.point);
        let position = position.unwrap_or_else(|| match points.get(before + 1) {
            Some(next) => points[before].midpoint(*next),
            None => points[before].lerp(points[before.saturating_sub(1)], -0.5),
        });
        let point = before + 1;
        let curve = spliced(curve, point..point, Some(position))?;
        self.replace(curve.into(), Selection::Point(PointId { shape, point }))
    }

    pub fn remove_point(&mut self) -> Result<()> {
        let (shape, curve) = self.require_curve()?;
        let point = self.selection().point().context("select a control point first")?.point;
        ensure!(curve.degree() > 1, "a curve keeps at least two points");
        let curve = spliced(curve, point..point + 1, None)?;
        self.replace(
            curve.into(),
            Selection::Point(PointId { shape, point: point.saturating_sub(1) }),
        )
    }

    fn require_curve(&self) -> Result<(usize, &Curve)> {
        match self.require_subject()? {
            (index, Shape::Curve(curve)) => Ok((index, curve)),
            _ => bail!("points can be added to and removed from curves only"),
        }
    }

    fn replace(&mut self, shape: Shape, selection: Selection) -> Result<()> {
        let (index, _) = self.require_subject()?;
        let (degree, limit) = match &shape {
            Shape::Curve(curve) => (curve.degree(), MAX_CURVE_DEGREE),
            Shape::Patch(patch) => (patch.degrees()[0].max(patch.degrees()[1]), MAX_SURFACE_DEGREE),
            Shape::Triangle(triangle) => (triangle.degree(), MAX_SURFACE_DEGREE),
        };
        ensure!(degree <= limit, "the highest degree that can be drawn is {limit}");
        self.commit(Change::default().replace(self.model(), index, [shape]), selection);
        Ok(())
    }

    /// The joins of the subject, which is the second side of each.
    pub fn joins(&self) -> Vec<Join> {
        let Some((index, _)) = self.subject() else { return Vec::new() };
        let mut joins = self.model().joins(&Topology::new(self.model()));
        joins.retain(|join| join.sides.iter().any(|side| side.shape == index));
        joins
            .iter_mut()
            .filter(|join| join.sides[1].shape != index)
            .for_each(|join| join.sides.reverse());
        joins
    }
}

fn spliced(curve: &Curve, range: std::ops::Range<usize>, new: Option<DVec3>) -> Result<Curve> {
    let mut points = curve.points().to_vec();
    points.splice(range.clone(), new);
    let spliced = Curve::new(points)?;
    let Some(mut weights) = curve.weights().map(<[f64]>::to_vec) else { return Ok(spliced) };
    weights.splice(range, new.map(|_| 1.0));
    Ok(spliced.with_weights(weights)?)
}

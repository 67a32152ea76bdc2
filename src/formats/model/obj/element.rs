//! Cuts one `curv` or `surf` element into Bézier pieces.

use super::trim::Loop;
use crate::formats::document::{Builder, Draft, Kind};
use crate::formats::warning::Notes;
use crate::formats::{Cause, ReadError, nurbs};
use crate::geometry::{self, Knots};
use crate::{Curve, Patch, Shape};
use glam::{DVec3, DVec4};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum Basis {
    Bezier,
    Spline,
    Other,
}

/// What the file says about u or v.
pub struct Parameters {
    pub degree: usize,
    pub range: [f64; 2],
    /// From `parm`: a B-spline's knots, or the ends of Bézier segments.
    pub values: Option<Vec<f64>>,
    /// From the `parm` statements before the last.
    pub earlier: Vec<f64>,
    pub line: usize,
}

pub struct Element {
    pub line: usize,
    pub name: Option<Rc<str>>,
    pub basis: Basis,
    pub is_rational: bool,
    pub loops: Vec<Loop>,
    /// One for a curve and two for a surface.
    pub parameters: Vec<Parameters>,
    pub indices: Vec<u32>,
}

/// One direction of an element, checked.
struct Direction {
    knots: Knots,
    degree: usize,
    point_count: usize,
    /// Whether the control points are those of a single Bézier piece already.
    is_one_piece: bool,
}

impl Element {
    /// The last `parm` counts, but some programs split a long list over several. They are joined if
    /// only that fits the control points.
    pub fn join_split_lists(&mut self) {
        if !self.would_fit(|_| 0) && self.would_fit(|k| self.parameters[k].earlier.len()) {
            for Parameters { values, earlier, .. } in &mut self.parameters {
                values.iter_mut().for_each(|values| drop(values.splice(..0, earlier.drain(..))));
            }
        }
    }

    /// Whether there would be just enough control points, with `more` values in each direction.
    fn would_fit(&self, more: impl Fn(usize) -> usize) -> bool {
        let points = |(k, given): (usize, &Parameters)| match (
            given.values.as_ref().map(|values| values.len() + more(k)),
            self.basis,
        ) {
            (Some(ends), Basis::Bezier) => ends.saturating_sub(1) * given.degree + 1,
            (Some(knots), _) => knots.saturating_sub(given.degree + 1),
            (None, _) => given.degree + 1,
        };
        product(self.parameters.iter().enumerate().map(points)) == self.indices.len()
    }

    /// Says how many knots are needed, where the control points tell.
    fn check_knot_count(&self) -> Result<(), ReadError> {
        let Parameters { degree, values: Some(knots), line, .. } = &self.parameters[0] else {
            return Ok(());
        };
        let (found, points) = (knots.len(), self.indices.len());
        let expected = match self.parameters.len() {
            _ if self.basis != Basis::Spline || self.would_fit(|_| 0) => return Ok(()),
            1 if points > *degree => points + degree + 1,
            _ if self.would_fit(|_| 2) => found + 2,
            _ => return Ok(()),
        };
        let hint = if expected == found + 2 {
            "; the outer pair may be missing, as some programs leave out the first and last knot"
        } else {
            ""
        };
        let expected =
            format!("{expected} knots, to go with degree {degree} and {points} control points");
        Err(Cause::unexpected(expected, format_args!("{found}{hint}")).at(*line))
    }

    pub fn build(
        &self,
        vertices: &[DVec4],
        builder: &mut Builder,
        notes: &mut Notes,
    ) -> Result<(), ReadError> {
        self.check_knot_count()?;
        let mut reading = None;
        let directions =
            self.parameters.iter().map(|given| self.direction(given, builder, &mut reading));
        let directions = directions.collect::<Result<Vec<_>, _>>()?;
        let draft =
            self.control_points(vertices, &directions).map_err(|cause| cause.at(self.line))?;
        let has_direction = draft.weights.as_ref().is_some_and(|weights| weights.contains(&0.0));
        let weight_reading =
            has_direction.then_some("a control point of weight 0 was read as a direction");
        reading
            .into_iter()
            .chain(weight_reading)
            .for_each(|reading| notes.add(reading, self.line, || reading.into()));

        let pieces = product(directions.iter().map(|direction| direction.knots.spans().count()));
        let points =
            product(directions.iter().map(|direction| direction.degree + 1).chain([pieces]));
        builder.check_room(pieces, points).map_err(|cause| cause.at(self.line))?;
        let shapes =
            extract(draft, &directions).map_err(|error| builder.invalid(error).at(self.line))?;
        shapes
            .into_iter()
            .try_for_each(|shape| builder.push(self.name.as_deref(), shape))
            .map_err(|cause| cause.at(self.line))
    }

    /// The knots of each direction, and the homogeneous control points with v running fastest.
    pub fn spline(&self, vertices: &[DVec4]) -> Result<(Vec<Knots>, Vec<DVec4>), ReadError> {
        self.check_knot_count()?;
        let direction = |given: &Parameters| {
            if given.degree == 0 {
                return Err(Cause::unexpected("a degree of at least 1", 0).at(given.line));
            }
            self.direction(given, &Builder::default(), &mut None)
        };
        let directions = self.parameters.iter().map(direction).collect::<Result<Vec<_>, _>>()?;
        let Draft { points, weights } =
            self.control_points(vertices, &directions).map_err(|cause| cause.at(self.line))?;
        let homogeneous =
            |(index, point): (usize, DVec3)| match weights.as_ref().map_or(1.0, |all| all[index]) {
                0.0 => point.extend(0.0),
                weight => point.extend(1.0) * weight,
            };
        let controls = points.into_iter().enumerate().map(homogeneous).collect();
        Ok((directions.into_iter().map(|direction| direction.knots).collect(), controls))
    }

    fn direction(
        &self,
        given: &Parameters,
        builder: &Builder,
        reading: &mut Option<&'static str>,
    ) -> Result<Direction, ReadError> {
        let invalid = |error| builder.invalid(error).at(given.line);
        let degree = given.degree;
        let values = match (&given.values, self.basis) {
            (Some(ends), Basis::Bezier) => {
                let points = ends.len().saturating_mul(degree);
                builder.check_room(0, points).map_err(|cause| cause.at(given.line))?;
                // Checked as they are written, so that an error counts them as the file does.
                Knots::new(0, ends.iter().copied()).map_err(invalid)?;
                bezier_knots(ends.clone(), degree)
            }
            (Some(values), _) => values.clone(),
            (None, Basis::Bezier) => bezier_knots(self.even_segments(given), degree),
            (None, _) => {
                let message =
                    "this B-spline has no `parm` for one of its directions; is the file cut short?";
                return Err(Cause::syntax(message).at(self.line));
            }
        };
        let knots = Knots::new(degree, values.iter().copied()).map_err(invalid)?;
        let range = drawn_range(given.range, knots.range(), &values, reading);
        let point_count = values.len() - degree - 1;
        let is_one_piece =
            point_count == degree + 1 && range == [values[0], values[values.len() - 1]];
        Ok(Direction {
            knots: knots.restricted(range).map_err(invalid)?,
            degree,
            point_count,
            is_one_piece,
        })
    }

    /// Segment ends for a Bézier element with no `parm`. Only a curve's count of points tells how
    /// many.
    fn even_segments(&self, given: &Parameters) -> Vec<f64> {
        let is_curve = self.parameters.len() == 1;
        let count =
            if is_curve { self.indices.len().saturating_sub(1) / given.degree.max(1) } else { 1 }
                .max(1);
        let [start, end] = if given.range[0] < given.range[1] { given.range } else { [0.0, 1.0] };
        (0..count).map(|k| start + (end - start) * k as f64 / count as f64).chain([end]).collect()
    }

    /// The control points with v running fastest, as a patch takes them.
    fn control_points(&self, vertices: &[DVec4], directions: &[Direction]) -> Result<Draft, Cause> {
        let expected = product(directions.iter().map(|direction| direction.point_count));
        if self.indices.len() != expected {
            let expected = format!("{expected} control points, to go with `deg` and `parm`");
            return Err(Cause::unexpected(expected, self.indices.len()));
        }
        let along_u = directions[0].point_count;
        let indices = (0..along_u).flat_map(|i| self.indices[i..].iter().step_by(along_u));
        let vertex = |&index: &u32| {
            let missing = || Cause::Index { index: i64::from(index) + 1, count: vertices.len() };
            vertices
                .get(index as usize)
                .map(|vertex| (vertex.truncate(), vertex.w))
                .ok_or_else(missing)
        };
        let (points, weights) = indices.map(vertex).collect::<Result<_, _>>()?;
        Ok(Draft { points, weights: self.is_rational.then_some(weights) })
    }
}

fn product(factors: impl Iterator<Item = usize>) -> usize {
    factors.fold(1, usize::saturating_mul)
}

/// Bézier segments that share their ends are a B-spline whose inner knots each count `degree`
/// times.
fn bezier_knots(mut ends: Vec<f64>, degree: usize) -> Vec<f64> {
    ends.dedup();
    let repeated = ends.iter().flat_map(|end| std::iter::repeat_n(end, degree));
    ends.first().into_iter().chain(repeated).chain(ends.last()).copied().collect()
}

/// The part of `domain` that the element's range asks for.
fn drawn_range(
    range: [f64; 2],
    domain: [f64; 2],
    knots: &[f64],
    reading: &mut Option<&'static str>,
) -> [f64; 2] {
    if range[0] == range[1] {
        *reading = Some("the parameter range is empty, so the whole of the knots' range was read");
        return domain;
    }
    if range[0] > range[1] {
        *reading = Some("the parameter range runs backwards, and was read forwards");
    }
    let snapped = |end: f64| nurbs::snapped(end, knots.iter().copied(), domain);
    let asked = [range[0].min(range[1]), range[0].max(range[1])].map(snapped);
    let drawn = asked.map(|end| end.clamp(domain[0], domain[1]));
    if drawn != asked {
        *reading = Some("the parameter range reaches past the knots' range, and was cut to it");
    }
    drawn
}

fn extract(draft: Draft, directions: &[Direction]) -> Result<Vec<Shape>, geometry::Error> {
    let (u, v) = (&directions[0], directions.get(1));
    // Taking the points as they are keeps every bit, even the sign of a zero.
    if directions.iter().all(|direction| direction.is_one_piece) {
        return Ok(vec![
            draft.shape(v.map_or(Kind::Curve, |v| Kind::Patch([u.degree, v.degree])))?,
        ]);
    }
    let Draft { points, weights } = draft;
    Ok(match v {
        None => Curve::from_spline(&u.knots, points, weights.as_deref())?
            .into_iter()
            .map(Shape::from)
            .collect(),
        Some(v) => Patch::from_spline([&u.knots, &v.knots], points, weights.as_deref())?
            .into_iter()
            .map(Shape::from)
            .collect(),
    })
}

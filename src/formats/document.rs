use super::{Cause, ReadError, Warning, limits, warning};
use crate::{Brep, Curve, Model, Patch, Shape, Triangle, geometry};
use glam::{DVec3, DVec4};

/// What was read from a file.
///
/// ```
/// let document = casteljau::formats::open_from(&b"0 0\n1 2\n3 0\n"[..])?;
/// assert_eq!(document.model.shapes().len(), 1);
/// assert!(document.brep.is_none() && document.warnings.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Document {
    /// The shapes, in the file's order.
    pub model: Model,
    /// The faces of a CAD file, or of an OBJ file with trims. Only [`open`](super::open) and
    /// [`open_from`](super::open_from) give one. Beside it, `model` has an OBJ file's surfaces
    /// untrimmed, or all of an IGES file that has no trimmed face; otherwise it is empty.
    pub brep: Option<Brep>,
    /// What to tell the user.
    pub warnings: Vec<Warning>,
}

impl Document {
    /// Whether the file has trimmed surfaces, of which the model holds more than the file means.
    pub fn is_trimmed(&self) -> bool {
        self.warnings.iter().any(|warning| matches!(warning, Warning::Trimmed { .. }))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Curve,
    Patch([usize; 2]),
    Triangle(usize),
}

/// Control points as a reader gathers them, before they are known to make a shape.
#[derive(Default)]
pub(super) struct Draft {
    pub points: Vec<DVec3>,
    pub weights: Option<Vec<f64>>,
}

impl Draft {
    /// From runs of x y z, or, if `dimension` is 4, of wx wy wz w.
    pub fn from_numbers(numbers: &[f64], dimension: usize) -> Self {
        let runs = numbers.chunks_exact(dimension);
        if dimension == 3 {
            return Self { points: runs.map(DVec3::from_slice).collect(), weights: None };
        }
        let divided = |h: DVec4| if h.w == 0.0 { h.truncate() } else { h.truncate() / h.w };
        let (points, weights) = runs.map(DVec4::from_slice).map(|h| (divided(h), h.w)).unzip();
        Self { points, weights: Some(weights) }
    }

    pub fn shape(self, kind: Kind) -> Result<Shape, geometry::Error> {
        let Self { points, weights } = self;
        Ok(match (kind, weights) {
            (Kind::Curve, None) => Curve::new(points)?.into(),
            (Kind::Curve, Some(w)) => Curve::new(points)?.with_weights(w)?.into(),
            (Kind::Patch(d), None) => Patch::new(d, points)?.into(),
            (Kind::Patch(d), Some(w)) => Patch::new(d, points)?.with_weights(w)?.into(),
            (Kind::Triangle(d), None) => Triangle::new(d, points)?.into(),
            (Kind::Triangle(d), Some(w)) => Triangle::new(d, points)?.with_weights(w)?.into(),
        })
    }
}

/// The control point that an error is about, so that a reader can name its line.
pub(super) fn faulty_point(error: &geometry::Error) -> Option<usize> {
    use geometry::Error::{Point, VanishingDenominator, Weight};
    match *error {
        Point { index, .. } | Weight { index, .. } | VanishingDenominator { index, .. } => {
            Some(index)
        }
        _ => None,
    }
}

/// Collects a document within the limits.
#[derive(Default)]
pub(super) struct Builder {
    document: Document,
    points: usize,
    name_bytes: usize,
}

impl Builder {
    pub fn shape_count(&self) -> usize {
        self.document.model.shapes().len()
    }

    /// Fails if this many more shapes and control points would be past a limit.
    pub fn check_room(&self, shapes: usize, points: usize) -> Result<(), Cause> {
        limits::SHAPES.check(self.shape_count().saturating_add(shapes))?;
        limits::POINTS.check(self.points.saturating_add(points)).map(drop)
    }

    /// Fails if shapes of these lines and counts of points would be past a limit. It lets a reader
    /// that holds all its numbers refuse them before it needs as much memory again.
    pub fn check_ahead(
        &self,
        shapes: impl Iterator<Item = (usize, usize)>,
    ) -> Result<(), ReadError> {
        let mut total = 0;
        shapes.zip(1..).try_for_each(|((line, points), count)| {
            total += points;
            self.check_room(count, total).map_err(|cause| cause.at(line))
        })
    }

    pub fn push(&mut self, name: Option<&str>, shape: Shape) -> Result<(), Cause> {
        limits::check_degree(&shape)?;
        self.check_room(1, shape.points().len())?;
        self.points += shape.points().len();
        self.name_bytes = limits::NAME_BYTES.check(self.name_bytes + name.map_or(0, str::len))?;
        self.document.model.push_with(name, shape);
        Ok(())
    }

    /// Adds the draft's shape. `line_of` gives the line of each of its control points.
    pub fn push_draft(
        &mut self,
        name: Option<&str>,
        kind: Kind,
        draft: Draft,
        line_of: impl Fn(usize) -> usize,
    ) -> Result<(), ReadError> {
        self.push_made(name, draft.shape(kind), line_of)
    }

    /// The same for what [`Draft::shape`] gave.
    pub fn push_made(
        &mut self,
        name: Option<&str>,
        made: Result<Shape, geometry::Error>,
        line_of: impl Fn(usize) -> usize,
    ) -> Result<(), ReadError> {
        let shape = made.map_err(|error| {
            let line = line_of(faulty_point(&error).unwrap_or(0));
            self.invalid(error).at(line)
        })?;
        self.push(name, shape).map_err(|cause| cause.at(line_of(0)))
    }

    /// Blames the shape that would come next.
    pub fn invalid(&self, error: geometry::Error) -> Cause {
        Cause::Shape { shape: self.shape_count(), error }
    }

    pub fn warn(&mut self, warning: Warning) {
        self.document.warnings.push(warning);
    }

    /// Counts records that are left out, in one warning for each kind.
    pub fn skip(&mut self, kind: &'static str, more: usize) {
        warning::count_skipped(&mut self.document.warnings, kind, more);
    }

    /// The document, which may have no shapes.
    pub fn into_document(self) -> Document {
        self.document
    }

    /// The document, if it has a shape.
    pub fn finish(self) -> Result<Document, ReadError> {
        if self.shape_count() > 0 {
            return Ok(self.document);
        }
        let notes: Vec<String> = self.document.warnings.iter().map(Warning::to_string).collect();
        let reason = if notes.is_empty() { "the file holds none".into() } else { notes.join("; ") };
        Err(Cause::NoShapes { reason }.into())
    }
}

use super::topology::boundary_indices;
use super::{Bounds, Curvature, Curve, Error, Net, Partials, Patch, Triangle, Weighted};
use crate::bernstein::tensor::Tensor;
use glam::DVec3;

macro_rules! each_kind {
    ($value:expr, $shape:ident => $body:expr) => {
        match $value {
            Shape::Curve($shape) => $body,
            Shape::Patch($shape) => $body,
            Shape::Triangle($shape) => $body,
        }
    };
}

macro_rules! each_surface {
    ($value:expr, $surface:ident => $body:expr) => {
        match $value {
            Shape::Curve(_) => None,
            Shape::Patch($surface) => $body,
            Shape::Triangle($surface) => $body,
        }
    };
}

/// A curve or a surface.
///
/// ```
/// use casteljau::{Curve, Shape, glam::DVec3};
///
/// let mut shape = Shape::from(Curve::new([DVec3::ZERO, DVec3::X])?);
/// shape.set_point(1, DVec3::Y)?;
/// assert_eq!(shape.bounds().max, DVec3::Y);
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// A curve.
    Curve(Curve),
    /// A tensor-product patch.
    Patch(Patch),
    /// A triangular patch.
    Triangle(Triangle),
}

impl Shape {
    /// A surface's boundary curves, counter-clockwise from (0, 0). A curve has none.
    pub fn boundaries(&self) -> Vec<Curve> {
        match self {
            Self::Curve(_) => Vec::new(),
            Self::Patch(patch) => patch.boundaries().into(),
            Self::Triangle(triangle) => triangle.boundaries().into(),
        }
    }

    /// The indices in [`Self::points`] of a boundary's control points, in its direction. There are
    /// none if the shape has no such boundary.
    pub fn boundary_indices(&self, boundary: usize) -> impl ExactSizeIterator<Item = usize> {
        boundary_indices(self, boundary)
    }

    /// The point of a surface at (u, v), or of a curve at t = u.
    pub fn point(&self, u: f64, v: f64) -> DVec3 {
        match self {
            Self::Curve(curve) => curve.point(u),
            Self::Patch(patch) => patch.point(u, v),
            Self::Triangle(triangle) => triangle.point(u, v),
        }
    }

    /// As [`Patch::partials`]. `None` for a curve.
    pub fn partials(&self, u: f64, v: f64) -> Option<Partials> {
        each_surface!(self, surface => Some(surface.partials(u, v)))
    }

    /// As [`Patch::normal`]. `None` for a curve.
    pub fn normal(&self, u: f64, v: f64) -> Option<DVec3> {
        each_surface!(self, surface => surface.normal(u, v))
    }

    /// As [`Patch::curvature`]. `None` for a curve.
    pub fn curvature(&self, u: f64, v: f64) -> Option<Curvature> {
        each_surface!(self, surface => surface.curvature(u, v))
    }

    /// The indices of the ends or corners, some of them twice.
    #[inline]
    pub(crate) fn corners(&self) -> [usize; 4] {
        let padded = |all: &[usize]| [all[0], all[1], all[2 % all.len()], all[3 % all.len()]];
        each_kind!(self, shape => padded(&shape.corners()))
    }

    /// The box of the control points at [`Self::corners`].
    #[inline]
    pub(crate) fn corner_bounds(&self) -> Bounds {
        let ([a, b, c, d], points) = (self.corners(), self.net().points());
        Bounds::around(points[a], [points[b], points[c], points[d]])
    }

    /// A net over the unit square that traces the same points.
    pub(super) fn tensor(&self) -> Tensor<Weighted> {
        each_kind!(self, shape => shape.tensor())
    }

    pub(crate) fn net(&self) -> &Net {
        each_kind!(self, shape => &shape.net)
    }

    pub(super) fn net_mut(&mut self) -> &mut Net {
        each_kind!(self, shape => &mut shape.net)
    }
}

impl From<Curve> for Shape {
    fn from(curve: Curve) -> Self {
        Self::Curve(curve)
    }
}

impl From<Patch> for Shape {
    fn from(patch: Patch) -> Self {
        Self::Patch(patch)
    }
}

impl From<Triangle> for Shape {
    fn from(triangle: Triangle) -> Self {
        Self::Triangle(triangle)
    }
}

/// A list of shapes, each with an optional name.
///
/// ```
/// use casteljau::{Curve, Model, Patch};
///
/// let mut model = Model::from_iter(Patch::sphere(1.0)?);
/// model.push_named("axis", Curve::new([[0.0, 0.0, -2.0], [0.0, 0.0, 2.0]])?);
/// assert_eq!(model.name(8), Some("axis"));
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    shapes: Vec<Shape>,
    names: Vec<Option<String>>,
}

impl Model {
    /// A model with no shapes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a shape with no name.
    pub fn push(&mut self, shape: impl Into<Shape>) {
        self.shapes.push(shape.into());
        self.names.push(None);
    }

    /// Adds a shape under a name, which need not be unique.
    pub fn push_named(&mut self, name: impl Into<String>, shape: impl Into<Shape>) {
        self.shapes.push(shape.into());
        self.names.push(Some(name.into()));
    }

    pub(crate) fn push_with(&mut self, name: Option<&str>, shape: Shape) {
        match name {
            Some(name) => self.push_named(name, shape),
            None => self.push(shape),
        }
    }

    /// Puts a shape with no name before shape `index`, or at the end if that is the count.
    pub fn insert(&mut self, index: usize, shape: impl Into<Shape>) -> Result<(), Error> {
        if index != self.shapes.len() {
            self.check_index(index)?;
        }
        self.shapes.insert(index, shape.into());
        self.names.insert(index, None);
        Ok(())
    }

    /// Takes a shape out, with its name. Later shapes move down by one.
    pub fn remove(&mut self, index: usize) -> Result<(Shape, Option<String>), Error> {
        self.check_index(index)?;
        Ok((self.shapes.remove(index), self.names.remove(index)))
    }

    /// Gives a shape a name, or with `None` takes it away.
    pub fn set_name(&mut self, index: usize, name: Option<String>) -> Result<(), Error> {
        self.check_index(index)?;
        self.names[index] = name;
        Ok(())
    }

    fn check_index(&self, index: usize) -> Result<(), Error> {
        let count = self.shapes.len();
        if index < count { Ok(()) } else { Err(Error::ShapeIndex { index, count }) }
    }

    /// The shapes, in the order they were added.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The shapes, to be replaced in place.
    pub fn shapes_mut(&mut self) -> &mut [Shape] {
        &mut self.shapes
    }

    /// The name of shape `index`, if there is such a shape and it has one.
    pub fn name(&self, index: usize) -> Option<&str> {
        self.names.get(index)?.as_deref()
    }
}

impl<S: Into<Shape>> FromIterator<S> for Model {
    fn from_iter<I: IntoIterator<Item = S>>(shapes: I) -> Self {
        let shapes: Vec<Shape> = shapes.into_iter().map(Into::into).collect();
        Self { names: vec![None; shapes.len()], shapes }
    }
}

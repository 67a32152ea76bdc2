use super::{Curve, Net, Patch, Triangle, Weighted};
use crate::bernstein::tensor::Tensor;

macro_rules! each_kind {
    ($value:expr, $shape:ident => $body:expr) => {
        match $value {
            Shape::Curve($shape) => $body,
            Shape::Patch($shape) => $body,
            Shape::Triangle($shape) => $body,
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

    /// The indices of the ends or corners, some of them twice.
    pub(crate) fn corners(&self) -> [usize; 4] {
        let padded = |corners: &[usize]| std::array::from_fn(|k| corners[k % corners.len()]);
        each_kind!(self, shape => padded(&shape.corners()))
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

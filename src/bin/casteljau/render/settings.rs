//! What to draw and how.

use super::Theme;
use casteljau::{Model, Shape};
use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Layer {
    /// Surfaces and curves
    Surface,
    /// Control points and the lines between them
    Net,
    /// The triangles of the mesh
    Wire,
    /// The convex hull of the control points
    Hull,
    /// Labelled axes and a grid
    Axes,
    /// De Casteljau's algorithm, with the tangent or the tangent plane and normal
    Construction,
    /// The control nets after repeated halving
    Subdivision,
    /// A curvature comb along curves
    Comb,
    /// The points where planar curves cross
    Crossings,
    /// Patch edges, coloured by continuity
    Edges,
    /// The names of the control points
    Labels,
}

/// A set of layers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Layers(u16);

impl Layers {
    /// Surfaces and axes, and the net unless it would bury the model.
    pub fn for_model(model: &Model) -> Self {
        const MOST_POINTS: usize = 1000;
        let points: usize = model.shapes().iter().map(Shape::points).map(<[_]>::len).sum();
        let mut layers = Self::from_iter([Layer::Surface, Layer::Axes]);
        layers.set(Layer::Net, points <= MOST_POINTS);
        layers
    }

    pub fn contains(self, layer: Layer) -> bool {
        self.0 & 1 << layer as u16 != 0
    }

    pub fn set(&mut self, layer: Layer, shown: bool) {
        self.0 = self.0 & !(1 << layer as u16) | u16::from(shown) << layer as u16;
    }
}

impl FromIterator<Layer> for Layers {
    fn from_iter<I: IntoIterator<Item = Layer>>(layers: I) -> Self {
        Self(layers.into_iter().fold(0, |bits, layer| bits | 1 << layer as u16))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, ValueEnum)]
pub enum Shading {
    /// Lit, with the back of a surface in a second colour
    #[default]
    Smooth,
    /// The coordinate along the up axis
    Height,
    /// The normal's x, y and z as red, green and blue
    Normals,
    /// Reflected stripes, which break at a crease and kink where curvature jumps
    Zebra,
    /// Gaussian curvature
    Gaussian,
    /// Mean curvature
    Mean,
}

impl Shading {
    /// Whether it evaluates the control net at each pixel.
    pub(super) fn is_exact(self) -> bool {
        matches!(self, Self::Zebra | Self::Gaussian | Self::Mean)
    }
}

/// How fine the drawn mesh is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Detail {
    /// Within this many pixels of the exact shapes, planned for each view.
    Pixels(f64),
    /// The same mesh from every view.
    Fixed(casteljau::Detail),
}

impl Default for Detail {
    fn default() -> Self {
        Self::Pixels(0.5)
    }
}

/// Where the mesh is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Device {
    #[default]
    Gpu,
    Cpu,
}

/// A control point, as an index into its shape's `points()`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PointId {
    pub shape: usize,
    pub point: usize,
}

/// Shapes and points that the model does not have are ignored.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub layers: Layers,
    pub shading: Shading,
    pub detail: Detail,
    pub device: Device,
    pub theme: Theme,
    /// Leaves the background clear.
    pub transparent: bool,
    /// Shows the colour bar and the key, where there are any.
    pub legend: bool,
    /// Takes the back of every surface for its front.
    pub flip: bool,
    /// Where the construction is: (u, v) on a surface, and t = u on a curve.
    pub parameter: [f64; 2],
    /// How many times the subdivision layer halves a shape.
    pub subdivisions: u32,
    /// Highlighted, and the only shape to show a hull, construction, subdivision, comb or labels.
    pub selected_shape: Option<usize>,
    pub hovered_point: Option<PointId>,
    pub selected_point: Option<PointId>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            layers: Layers::from_iter([Layer::Surface, Layer::Net, Layer::Axes]),
            shading: Shading::default(),
            detail: Detail::default(),
            device: Device::default(),
            theme: Theme::default(),
            transparent: false,
            legend: true,
            flip: false,
            parameter: [0.4, 0.4],
            subdivisions: 2,
            selected_shape: None,
            hovered_point: None,
            selected_point: None,
        }
    }
}

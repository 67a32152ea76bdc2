//! What to draw and how.

use super::{Section, Theme};
use casteljau::{Model, Shape};
use clap::ValueEnum;
use std::collections::BTreeSet;
use std::rc::Rc;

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
    /// Patch edges, coloured by continuity, or the edges of CAD faces
    Edges,
    /// The names of the control points
    Labels,
    /// The continuity of each join, in words
    Joins,
}

impl Layer {
    /// Whether it has a meaning only for shapes with control nets.
    pub fn needs_nets(self) -> bool {
        !matches!(self, Self::Surface | Self::Wire | Self::Axes | Self::Edges)
    }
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

    pub fn for_assembly() -> Self {
        Self::from_iter([Layer::Surface, Layer::Edges, Layer::Axes])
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

/// Shapes, points and parts that the model does not have are ignored.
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
    /// The last level of the construction that is shown, if not all are.
    pub level: Option<usize>,
    /// How many times the subdivision layer halves a shape.
    pub subdivisions: u32,
    /// The curvature at the ends of the ramp, in place of one that suits the model.
    pub curvature_limit: Option<f64>,
    /// Zebra stripes in a full turn of the reflection.
    pub stripes: u32,
    /// What the length of a comb's teeth is multiplied by.
    pub comb_scale: f64,
    pub section: Option<Section>,
    /// Shows a rectangle where the section is.
    pub frames_section: bool,
    /// Shows clearly the points and lines that a surface hides.
    pub x_ray: bool,
    /// The instances of an assembly whose bodies are not drawn.
    pub hidden_parts: Rc<BTreeSet<usize>>,
    /// An instance, which is highlighted with all that it holds.
    pub selected_part: Option<usize>,
    /// Highlighted, and the only shape to show a hull, construction, subdivision, comb or labels.
    /// In an assembly, the number of a face.
    pub selected_shape: Option<usize>,
    pub hovered_point: Option<PointId>,
    pub selected_point: Option<PointId>,
}

impl Settings {
    pub fn shows_part(&self, instance: usize) -> bool {
        !self.hidden_parts.contains(&instance)
    }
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
            level: None,
            subdivisions: 2,
            curvature_limit: None,
            stripes: 28,
            comb_scale: 1.0,
            section: None,
            frames_section: false,
            x_ray: false,
            hidden_parts: Rc::default(),
            selected_part: None,
            selected_shape: None,
            hovered_point: None,
            selected_point: None,
        }
    }
}

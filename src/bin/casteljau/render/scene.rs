//! The model, and what the renderer has measured of it.

use super::Up;
use super::crossings::crossings;
use super::curvature::CurvatureLimits;
use super::frame::Frame;
use super::settings::{Layer, Layers};
use super::sketch::Space;
use super::theme::SERIES;
use crate::assembly::{Assembly, Piece};
use crate::boxes::grown;
use casteljau::geometry::{Bounds, Continuity, EdgeKind, Join, Side, Topology};
use casteljau::glam::{DMat4, DVec3};
use casteljau::{Model, Shape};
use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

pub const MOST_COLORED_PATHS: usize = 3 * SERIES;

/// A patch edge, and how its sides join if it has more than one.
pub type ClassifiedEdge = (Side, Option<Continuity>);

pub struct Scene {
    /// Empty if there is an assembly.
    pub model: Model,
    pub assembly: Option<Arc<Assembly>>,
    pub space: Space,
    /// Of the shapes themselves.
    pub bounds: Bounds,
    /// Of the shapes and their control points, but for any so remote as to dwarf the shapes.
    pub net_bounds: Bounds,
    pub curve_count: usize,
    /// The runs of curves that are drawn as one: those with one name, or unnamed and end to end.
    pub paths: Vec<Range<usize>>,
    pub point_count: usize,
    flipped: OnceCell<Vec<bool>>,
    closed: OnceCell<Vec<bool>>,
    joins: OnceCell<Vec<Join>>,
    curvature_limits: OnceCell<CurvatureLimits>,
    representative: OnceCell<Option<usize>>,
    edges: OnceCell<Vec<ClassifiedEdge>>,
    crossings: OnceCell<Vec<DVec3>>,
}

impl Scene {
    pub fn new(model: Model) -> Self {
        let bounds = model.bounds().unwrap_or(Bounds { min: DVec3::ZERO, max: DVec3::ZERO });
        Self::within(bounds, model, None)
    }

    pub fn of_assembly(assembly: &Arc<Assembly>) -> Self {
        Self::within(assembly.bounds, Model::new(), Some(Arc::clone(assembly)))
    }

    fn within(bounds: Bounds, model: Model, assembly: Option<Arc<Assembly>>) -> Self {
        let Space { origin, unit } = Space::around(bounds);
        let shapes = model.shapes();
        let remote = |point: &DVec3| point.distance(origin) > 3.0 * unit;
        let points = shapes.iter().flat_map(finite_points).filter(|point| !remote(point));
        Self {
            space: Space { origin, unit },
            bounds,
            net_bounds: grown(bounds, points),
            curve_count: shapes.iter().filter(|shape| matches!(shape, Shape::Curve(_))).count(),
            paths: paths(&model, unit),
            point_count: shapes.iter().map(|shape| shape.points().len()).sum(),
            model,
            assembly,
            flipped: OnceCell::new(),
            closed: OnceCell::new(),
            joins: OnceCell::new(),
            curvature_limits: OnceCell::new(),
            representative: OnceCell::new(),
            edges: OnceCell::new(),
            crossings: OnceCell::new(),
        }
    }

    /// Takes a shape with moved points and measures only that: bounds may grow but do not shrink,
    /// and orientations and the range of curvature stay.
    pub fn replace(&mut self, index: usize, shape: &Shape) {
        let Bounds { min, max } = shape.bounds();
        self.bounds = grown(self.bounds, [min, max]);
        self.net_bounds = grown(self.net_bounds, finite_points(shape).chain([min, max]));
        self.model.shapes_mut()[index] = shape.clone();
        (self.edges, self.joins, self.crossings) = Default::default();
    }

    /// The model's size, or a stand-in if that is zero.
    pub fn size(&self) -> f64 {
        self.space.unit
    }

    pub fn has_surfaces(&self) -> bool {
        let mut bodies = self.assembly.iter().flat_map(|assembly| &assembly.bodies);
        self.curve_count < self.model.shapes().len()
            || bodies.any(|body| body.skin.triangle_count > 0)
    }

    /// From the lowest point to the highest, or a range around a level model.
    pub fn height_range(&self, up: Up) -> [f64; 2] {
        let (low, high) = (self.bounds.min[up.axis()], self.bounds.max[up.axis()]);
        let spread = if high - low <= 1e-6 * self.size() { self.size() / 2.0 } else { 0.0 };
        [low - spread, high + spread]
    }

    /// The box of what `layers` draw.
    pub fn shown_bounds(&self, layers: Layers) -> Bounds {
        let with_points = [Layer::Net, Layer::Hull, Layer::Construction, Layer::Labels];
        let shows_points = with_points.into_iter().any(|layer| layers.contains(layer));
        if shows_points { self.net_bounds } else { self.bounds }
    }

    /// The axis along which the model has no thickness, with z preferred.
    pub fn flat_axis(&self) -> Option<usize> {
        let extent = self.bounds.max - self.bounds.min;
        let flat = |axis: usize| extent[axis] <= 1e-9 * self.size();
        [2, 1, 0].into_iter().find(|&axis| flat(axis))
    }

    pub fn clip_from_view(&self, frame: &Frame) -> DMat4 {
        let radius = 0.75 * self.net_bounds.size().max(self.size());
        frame.camera.clip_from_view(frame.viewport(), self.net_bounds.center(), radius)
    }

    /// The length in the model of a pixel where the model is nearest the eye. Once the eye is
    /// among the shapes no length is small enough, and one from in front of the target stands in.
    pub fn least_pixel(&self, frame: &Frame) -> f64 {
        let camera = frame.camera;
        let half_depth = (self.bounds.max - self.bounds.min).dot(camera.forward().abs()) / 2.0;
        let nearest = camera.depth(self.bounds.center()) - half_depth;
        frame.pixel_at(nearest.max(camera.distance / 4.0))
    }

    /// One for each shape. Too many paths all take the first colour. Only a section needs to know
    /// which shapes are closed.
    pub fn pieces(&self, is_cut: bool) -> Vec<Piece> {
        let piece = |index| {
            Piece::new(index, index, u32::from(is_cut && self.is_closed(index)) * Piece::CLOSED)
        };
        let mut pieces: Vec<Piece> = (0..self.model.shapes().len()).map(piece).collect();
        for (index, path) in
            self.paths.iter().enumerate().filter(|_| self.paths.len() <= MOST_COLORED_PATHS)
        {
            pieces[path.clone()]
                .iter_mut()
                .for_each(|piece| piece.flags = ((index % SERIES) as u32) << Piece::SERIES_SHIFT);
        }
        pieces
    }

    /// Whether a surface is part of a closed shell.
    pub fn is_closed(&self, shape: usize) -> bool {
        self.closed.get_or_init(|| closed_shapes(&self.model))[shape]
    }

    pub fn is_flipped(&self, shape: usize) -> bool {
        self.flipped.get_or_init(|| {
            let topology = Topology::new(&self.model);
            (0..self.model.shapes().len()).map(|shape| topology.is_flipped(shape)).collect()
        })[shape]
    }

    pub fn curvature_limits(&self) -> CurvatureLimits {
        *self.curvature_limits.get_or_init(|| CurvatureLimits::measure(self))
    }

    /// The selected shape; or else all of them if there are at most `most`; or else a large one
    /// on the side of the model that the opening view shows.
    pub fn focus(&self, selected: Option<usize>, most: usize) -> Range<usize> {
        let shapes = self.model.shapes();
        let prominence = |index: usize| {
            let bounds = net_bounds(&shapes[index]);
            bounds.size() + 0.1 * (bounds.center() - self.space.origin).dot([0.5, -1.0, 0.5].into())
        };
        let largest = || (0..shapes.len()).max_by(|&a, &b| prominence(a).total_cmp(&prominence(b)));
        let crowded =
            || (shapes.len() > most).then(|| *self.representative.get_or_init(largest))?;
        let one = selected.filter(|&shape| shape < shapes.len()).or_else(crowded);
        one.map_or(0..shapes.len(), |shape| shape..shape + 1)
    }

    /// The shapes that show the construction.
    pub fn constructed(&self, selected: Option<usize>) -> Range<usize> {
        self.focus(selected, if self.has_surfaces() { 1 } else { 4 })
    }

    pub fn joins(&self) -> &[Join] {
        self.joins.get_or_init(|| self.model.joins(&Topology::new(&self.model)))
    }

    /// Every edge that has a length.
    pub fn edges(&self) -> &[ClassifiedEdge] {
        self.edges.get_or_init(|| {
            let topology = Topology::new(&self.model);
            let mut worst: Vec<Option<Continuity>> = vec![None; topology.edges().len()];
            for join in self.joins() {
                if let Some(class) = join.edge.map(|edge| &mut worst[edge]) {
                    *class = Some(class.map_or(join.continuity, |c| c.min(join.continuity)));
                }
            }
            let edges = topology.edges().iter().zip(worst);
            let edges = edges.filter(|(edge, _)| edge.kind() != EdgeKind::Collapsed);
            edges.map(|(edge, class)| (edge.sides()[0], class)).collect()
        })
    }

    pub fn crossings(&self) -> &[DVec3] {
        self.crossings.get_or_init(|| crossings(&self.model, self.size()))
    }
}

/// For each shape, whether no open edge can be reached from it.
fn closed_shapes(model: &Model) -> Vec<bool> {
    let (topology, count) = (Topology::new(model), model.shapes().len());
    let (mut neighbours, mut open) = (vec![Vec::new(); count], Vec::new());
    for edge in topology.edges() {
        open.extend((edge.kind() == EdgeKind::Open).then(|| edge.sides()[0].shape));
        for [a, b] in edge.sides().array_windows() {
            neighbours[a.shape].push(b.shape);
            neighbours[b.shape].push(a.shape);
        }
    }
    let mut closed = vec![true; count];
    while let Some(shape) = open.pop() {
        if std::mem::take(&mut closed[shape]) {
            open.extend(&neighbours[shape]);
        }
    }
    closed
}

fn paths(model: &Model, size: f64) -> Vec<Range<usize>> {
    let mut paths: Vec<Range<usize>> = Vec::new();
    for (index, shape) in model.shapes().iter().enumerate() {
        let Shape::Curve(curve) = shape else { continue };
        let continues = |path: &Range<usize>| {
            let last = path.end - 1;
            let near = |end: &DVec3| end.distance(curve.points()[0]) <= 1e-6 * size;
            let joined = model.shapes()[last].points().last().is_some_and(near);
            let name = model.name(index);
            path.end == index && model.name(last) == name && (name.is_some() || joined)
        };
        match paths.last_mut() {
            Some(path) if continues(path) => path.end += 1,
            _ => paths.push(index..index + 1),
        }
    }
    paths
}

/// The control points, with NaN for those of weight zero, which are directions.
pub fn places(shape: &Shape) -> impl Iterator<Item = DVec3> {
    let is_direction = |index: usize| shape.weights().is_some_and(|weights| weights[index] == 0.0);
    let points = shape.points().iter().enumerate();
    points.map(move |(index, &point)| if is_direction(index) { DVec3::NAN } else { point })
}

pub fn finite_points(shape: &Shape) -> impl Iterator<Item = DVec3> {
    places(shape).filter(|point| point.is_finite())
}

/// The box of a shape's control points.
pub fn net_bounds(shape: &Shape) -> Bounds {
    let corner = shape.points()[0];
    grown(Bounds { min: corner, max: corner }, finite_points(shape))
}

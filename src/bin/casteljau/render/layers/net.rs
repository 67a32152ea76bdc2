//! Control nets, their labels, and the nets of repeated subdivision.

use super::Artist;
use crate::render::scene::{net_bounds, places};
use crate::render::sketch::{Label, Pen, Sketch};
use crate::render::{Camera, PointId, sample};
use casteljau::geometry::Direction;
use casteljau::glam::{DVec2, DVec3};
use casteljau::{Shape, Triangle};
use egui::Color32;
use rustc_hash::FxHashSet;

/// In points, for a model with few control points.
const DOT: f32 = 9.5;
const LINE: f32 = 1.45;
const FEW_POINTS: usize = 200;

/// Dots and lines shrink by this factor as `points` control points crowd the picture.
pub fn fineness(points: usize) -> f32 {
    (points as f32 / 30.0).powf(-0.17).clamp(0.3, 1.0)
}

/// Cuts values, one for each control point of `shape`, into the rows of its net.
fn rows<T>(shape: &Shape, mut values: impl Iterator<Item = T>) -> Vec<Vec<T>> {
    let lengths = match shape {
        Shape::Curve(curve) => vec![curve.degree() + 1],
        Shape::Patch(patch) => vec![patch.degrees()[1] + 1; patch.degrees()[0] + 1],
        Shape::Triangle(triangle) => (1..=triangle.degree() + 1).rev().collect(),
    };
    lengths.into_iter().map(|length| values.by_ref().take(length).collect()).collect()
}

/// The lines of a net: its rows, its columns, and for a triangle its diagonals.
fn strands<T: Copy>(rows: &[Vec<T>]) -> Vec<Vec<T>> {
    let mut strands = rows.to_vec();
    let width = if rows.len() > 1 { rows[0].len() } else { 0 };
    for column in 0..width {
        strands.push(rows.iter().filter_map(|row| row.get(column).copied()).collect());
        if rows[1].len() < width {
            strands.push((0..=column).map(|row| rows[row][column - row]).collect());
        }
    }
    strands
}

pub fn draw_net(sketch: &mut Sketch, rows: &[Vec<DVec3>], line: Pen, dot: Pen) {
    strands(rows).into_iter().for_each(|strand| sketch.line(strand, line));
    rows.iter().flatten().for_each(|&point| sketch.dot(point, dot));
}

impl Artist<'_> {
    pub fn nets(&self, shapes: &[Shape]) -> Sketch {
        let fineness = fineness(self.scene.point_count).max(0.65);
        let line = Pen::new(self.palette().net, LINE * fineness).faded(0.85);
        let dot = Pen::new(self.palette().point, DOT * fineness);
        let mut sketch = self.blank();
        sketch.is_cut = true;
        // Neighbours share points and lines, which would come out darker if drawn twice.
        let (mut lines, mut dots) = (FxHashSet::default(), FxHashSet::default());
        let bits = |point: &DVec3| (*point + 0.0).to_array().map(f64::to_bits);
        for shape in shapes {
            // The net of a large model thins with distance, or its dots would merge.
            let spacing = net_bounds(shape).size() / (shape.points().len() as f64).sqrt();
            let room = |share| (self.scene.point_count > FEW_POINTS).then_some(share * spacing);
            let (line, dot) = (Pen { room: room(0.05), ..line }, Pen { room: room(0.25), ..dot });
            for strand in strands(&rows(shape, places(shape))) {
                let forward: Vec<_> = strand.iter().map(bits).collect();
                let backward = forward.iter().rev().copied().collect();
                if lines.insert(forward.min(backward)) {
                    sketch.line(strand, line);
                }
            }
            places(shape)
                .filter(|point| dots.insert(bits(point)))
                .for_each(|point| sketch.dot(point, dot));
            if shape.weights().is_some_and(|weights| weights.contains(&0.0)) {
                self.directions(&mut sketch, shape, line);
            }
        }
        sketch
    }

    /// A point of weight zero lies at infinity, so its neighbours get an arrow toward it.
    fn directions(&self, sketch: &mut Sketch, shape: &Shape, pen: Pen) {
        for strand in strands(&rows(shape, places(shape).zip(shape.points()))) {
            for pair in strand.windows(2) {
                for ((start, _), (place, direction)) in [(pair[0], pair[1]), (pair[1], pair[0])] {
                    if start.is_finite() && !place.is_finite() {
                        let reach = direction.normalize_or_zero() * 0.25 * self.scene.size();
                        sketch.arrow(start, start + reach, 0.08, pen);
                    }
                }
            }
        }
    }

    pub(super) fn chosen_points(&self, sketch: &mut Sketch) {
        let place = |id: PointId| places(self.scene.model.shapes().get(id.shape)?).nth(id.point);
        for (id, color, growth) in [
            (self.settings.hovered_point, self.palette().point, 1.45),
            (self.settings.selected_point, self.palette().highlight, 1.25),
        ] {
            if let Some(point) = id.and_then(place) {
                sketch.dot(point, Pen::new(color, DOT * growth));
            }
        }
    }

    pub(super) fn point_labels(&self, camera: &Camera, viewport: DVec2, labels: &mut Vec<Label>) {
        const MOST_POINTS: usize = 300;
        for shape in
            &self.scene.model.shapes()[self.scene.constructed(self.settings.selected_shape)]
        {
            let rows = rows(shape, places(shape).take(MOST_POINTS));
            labels.extend(net_labels(shape, &rows, &[], self.palette().text, |point| {
                camera.project(point, viewport)
            }));
        }
    }

    pub(super) fn subdivisions(&self, sketch: &mut Sketch) {
        const MOST_POINTS: usize = 100_000;
        let focus = self.scene.focus(self.settings.selected_shape, 1000);
        let mut pieces = self.scene.model.shapes()[focus].to_vec();
        let points = |pieces: &[Shape]| pieces.iter().map(|piece| piece.points().len()).sum();
        for _ in 0..self.settings.subdivisions {
            if 4 * points(&pieces) <= MOST_POINTS {
                pieces = pieces.iter().flat_map(halved).collect();
            }
        }
        let fineness = fineness(points(&pieces));
        let colors = self.palette().levels[..3].iter().cycle();
        for (piece, &color) in pieces.iter().zip(colors) {
            let (line, dot) = (Pen::new(color, 1.9 * fineness), Pen::new(color, 7.0 * fineness));
            draw_net(sketch, &rows(piece, places(piece)), line, dot);
        }
    }
}

/// Names the points of a net. Each label stands on the side that is clear of the net's lines, and of
/// those of the net of `parents` that the point lies on.
pub fn net_labels(
    shape: &Shape,
    rows: &[Vec<DVec3>],
    parents: &[Vec<DVec3>],
    color: Color32,
    project: impl Fn(DVec3) -> Option<DVec2>,
) -> Vec<Label> {
    let separator = if rows.len().max(rows[0].len()) > 10 { "," } else { "" };
    let screen = |rows: &[Vec<DVec3>], (i, j): (usize, usize)| project(*rows.get(i)?.get(j)?);
    let label = |(i, j): (usize, usize)| {
        let here = screen(rows, (i, j))?;
        let beside = [(i.wrapping_sub(1), j), (i + 1, j), (i, j.wrapping_sub(1)), (i, j + 1)]
            .map(|at| screen(rows, at));
        let above = [(i, j), (i + 1, j), (i, j + 1)].map(|at| screen(parents, at));
        let lines = beside.into_iter().chain(above).filter_map(|end| (end? - here).try_normalize());
        let subscript =
            if let Shape::Curve(_) = shape { j.to_string() } else { format!("{i}{separator}{j}") };
        Some(Label {
            subscript,
            ..Label::new("P", color, rows[i][j], widest_gap(&lines.collect::<Vec<_>>()) * 8.0)
        })
    };
    (0..rows.len())
        .flat_map(|i| (0..rows[i].len()).map(move |j| (i, j)))
        .filter_map(label)
        .collect()
}

/// The direction, of sixteen, that is farthest from all of `lines`. Up wins a tie.
pub fn widest_gap(lines: &[DVec2]) -> DVec2 {
    let nearest = |side: DVec2| lines.iter().map(|line| line.dot(side)).fold(-1.0, f64::max);
    let cost = |side: &DVec2| nearest(*side) + 0.05 * side.y;
    let sides = sample::evenly(16).map(|turn| DVec2::from_angle(turn * std::f64::consts::TAU));
    sides.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(DVec2::NEG_Y)
}

/// The pieces with half the extent in every parameter.
fn halved(shape: &Shape) -> Vec<Shape> {
    match shape {
        Shape::Curve(curve) => curve.subdivided(1).map(Shape::from).collect(),
        Shape::Patch(patch) => {
            let halves = patch.split(Direction::U, 0.5).into_iter().flatten();
            halves
                .flat_map(|half| half.split(Direction::V, 0.5))
                .flatten()
                .map(Shape::from)
                .collect()
        }
        Shape::Triangle(triangle) => {
            bisected(triangle).iter().flat_map(bisected).map(Shape::from).collect()
        }
    }
}

/// Cuts through the middle of the longest side, which keeps the pieces from turning into slivers.
fn bisected(triangle: &Triangle) -> Vec<Triangle> {
    let [a, b, c] = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)].map(|(u, v)| triangle.point(u, v));
    let sides = [(a.distance(b), 0.5, 0.0), (b.distance(c), 0.5, 0.5), (c.distance(a), 0.0, 0.5)];
    let longest = sides.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
    longest.and_then(|(_, u, v)| triangle.split(u, v).ok()).unwrap_or_default()
}

//! Labelled axes and their grid: graph paper for a view along an axis, otherwise a floor.

use super::sketch::{Label, Pen, Sketch};
use super::theme::Palette;
use super::ticks::Step;
use super::{Camera, Up};
use casteljau::glam::{DVec2, DVec3, dvec2};

const NAMES: [&str; 3] = ["x", "y", "z"];
/// In points, as are the other lengths on the screen.
const CHARACTER_WIDTH: f64 = 7.5;
const TICK_LABEL_GAP: f64 = 7.0;

/// The box that the floor and the upright axis span.
#[derive(Clone, Copy)]
pub struct Stage {
    min: DVec3,
    max: DVec3,
    step: Step,
    up: usize,
}

impl Stage {
    /// Holds a box, with its sides moved out to round numbers. `size` serves if the box is a point.
    pub fn around(min: DVec3, max: DVec3, size: f64, up: Up) -> Self {
        let step = Step::at_least((max - min).max_element().max(size / 2.0) / 9.0);
        let up = up.axis();
        let mut stage = Self { min, max, step, up };
        for axis in (0..3).filter(|&axis| axis != up) {
            // By half steps, and forgiving a little overhang, to leave the model more room.
            let overhang = 0.05 * step.length();
            stage.min[axis] = step.floor(2.0 * (min[axis] + overhang)) / 2.0;
            stage.max[axis] = step.ceil(2.0 * (max[axis] - overhang)) / 2.0;
            if stage.max[axis] - stage.min[axis] < 1.5 * step.length() {
                stage.min[axis] -= step.length();
                stage.max[axis] += step.length();
            }
        }
        stage
    }

    /// The corners of the floor, then the top of the upright axis, as seen by `camera`.
    pub fn outline(&self, camera: &Camera) -> [DVec3; 5] {
        let [a, b, c, d] = self.floor_corners();
        [a, b, c, d, with(self.leftmost_corner(camera), self.up, self.max[self.up])]
    }

    /// The width of the labels beside the upright axis.
    pub fn label_width(&self) -> f64 {
        text_width(self.step, [self.min[self.up], self.max[self.up]])
    }

    fn floor_corners(&self) -> [DVec3; 4] {
        let [a, b] = [(self.up + 1) % 3, (self.up + 2) % 3];
        let far = with(self.max, self.up, self.min[self.up]);
        [self.min, with(self.min, a, far[a]), far, with(self.min, b, far[b])]
    }

    fn leftmost_corner(&self, camera: &Camera) -> DVec3 {
        let right = |corner: DVec3| (corner - self.min).dot(camera.basis().x_axis);
        let corners = self.floor_corners().into_iter();
        corners.reduce(|a, b| if right(b) < right(a) { b } else { a }).unwrap_or(self.min)
    }
}

/// The width of the widest label between two values.
fn text_width(step: Step, ends: [f64; 2]) -> f64 {
    let [first, last] = ends.map(|end| step.label(end).chars().count());
    first.max(last) as f64 * CHARACTER_WIDTH
}

fn with(mut point: DVec3, axis: usize, value: f64) -> DVec3 {
    point[axis] = value;
    point
}

/// The axes that run across and up the screen, if the view is orthographic and along the third.
pub fn paper_axes(camera: &Camera) -> Option<[usize; 2]> {
    let along = |direction: DVec3| (0..3).find(|&axis| direction[axis].abs() > 1.0 - 1e-12);
    let basis = camera.basis();
    (!camera.is_perspective()).then_some([along(basis.x_axis)?, along(basis.y_axis)?])
}

pub struct Axes<'a> {
    pub camera: &'a Camera,
    pub viewport: DVec2,
    pub palette: &'a Palette,
    pub sketch: &'a mut Sketch,
    pub labels: &'a mut Vec<Label>,
}

impl Axes<'_> {
    /// Rules the view at the depth of `centre`.
    pub fn paper(&mut self, [across, up]: [usize; 2], centre: DVec3) {
        let (camera, viewport) = (self.camera, self.viewport);
        let at = |screen| {
            let ray = camera.ray(screen, viewport);
            ray.origin + ray.direction * camera.depth(centre)
        };
        let unit = camera.unit_at(camera.distance, viewport);
        let label_width = |step, axis: usize| {
            text_width(step, [DVec2::ZERO, viewport].map(|corner| at(corner)[axis]))
        };
        let finest = Step::at_least(56.0 * unit);
        let step = Step::at_least(finest.length().max((label_width(finest, across) + 16.0) * unit));
        let left = label_width(step, up).max(16.0) + 2.0 * TICK_LABEL_GAP + 4.0;
        let far = viewport - dvec2(30.0, 32.0);
        if far.x <= left || far.y <= 30.0 {
            return;
        }
        let (corner, opposite) = (at(dvec2(left, far.y)), at(dvec2(far.x, 30.0)));
        let (min, max) = (corner.min(opposite), corner.max(opposite));
        self.rule(min, max, [across, up], step);

        for (axis, end, outward) in [(across, DVec2::X, DVec2::Y), (up, -DVec2::Y, -DVec2::X)] {
            let other = across + up - axis;
            let pen = Pen::new(self.palette.axes[axis], 1.3);
            let tip = with(corner, axis, opposite[axis]);
            self.sketch.line([corner, tip], pen);
            if min[other] < 0.0 && 0.0 < max[other] {
                self.sketch.line([corner, tip].map(|end| with(end, other, 0.0)), pen.faded(0.4));
            }
            self.labels.push(Label::new(NAMES[axis], pen.color, tip, end * 8.0));
            self.label_ticks([corner, tip], axis, step, outward);
        }
    }

    /// Draws the floor, with each axis along an edge that the model cannot hide.
    pub fn floor(&mut self, stage: &Stage) {
        let Stage { min, max, step, up } = *stage;
        let level = [(up + 1) % 3, (up + 2) % 3];
        let far = with(max, up, min[up]);
        self.rule(min, far, level, step);

        let centre = min.midpoint(far);
        let perspective = self.camera.is_perspective();
        let eye = self.camera.eye();
        let toward_eye = if perspective { eye - centre } else { -self.camera.forward() };
        // From inside the stage the labels would lie over the model.
        let labelled = !(perspective && eye.cmpge(min).all() && eye.cmple(max).all());
        for axis in level {
            let other = 3 - up - axis;
            let beyond = (toward_eye[other] > 0.0) == (toward_eye[up] >= 0.0);
            let start = with(min, other, if beyond { max[other] } else { min[other] });
            let outward = with(DVec3::ZERO, other, start[other] - centre[other]);
            self.edge([start, with(start, axis, max[axis])], axis, step, outward, labelled);
        }
        let [.., top] = stage.outline(self.camera);
        let step = Step::at_least(step.length().min((max[up] - min[up]) / 4.0));
        let outward = -self.camera.basis().x_axis * min.distance(far);
        self.edge([with(top, up, min[up]), top], up, step, outward, labelled);
    }

    fn rule(&mut self, min: DVec3, max: DVec3, axes: [usize; 2], step: Step) {
        for axis in axes {
            for tick in step.ticks(min[axis], max[axis]) {
                let ends = [min, max].map(|end| with(end, axis, tick));
                self.sketch.line(ends, Pen::new(self.palette.grid, 1.0));
            }
        }
    }

    /// One axis of the floor, labelled on the side that `outward` points to.
    fn edge(&mut self, ends: [DVec3; 2], axis: usize, step: Step, outward: DVec3, labelled: bool) {
        let color = self.palette.axes[axis];
        self.sketch.line(ends, Pen::new(color, 1.4));
        let middle = ends[0].midpoint(ends[1]);
        let project = |point| self.camera.project(point, self.viewport);
        let [Some(start), Some(end), Some(inner), Some(outer)] =
            [ends[0], ends[1], middle, middle + outward * 1e-3].map(project)
        else {
            return;
        };
        if !labelled || start.distance(end) < 24.0 {
            return;
        }
        let normal = (end - start).perp().normalize();
        // With the floor edge on, neither side is outward, and labels go below.
        let lean = (outer - inner).normalize_or_zero().dot(normal) + 1e-3 * normal.y;
        let side = normal * lean.signum();

        let spacing = start.distance(end) * step.length() / ends[0].distance(ends[1]);
        let text = dvec2(text_width(step, ends.map(|end| end[axis])), 14.0);
        let needed = ((text + dvec2(14.0, 4.0)) / normal.perp().abs()).min_element();
        let crowding = (needed / spacing).max(1.0);
        let name_gap = text.dot(side.abs()) + 2.6 * TICK_LABEL_GAP;
        self.labels.push(Label::new(NAMES[axis], color, middle, side * name_gap));
        self.label_ticks(ends, axis, Step::at_least(step.length() * crowding), side);
    }

    fn label_ticks(&mut self, ends: [DVec3; 2], axis: usize, step: Step, side: DVec2) {
        let (low, high) = (ends[0].min(ends[1])[axis], ends[0].max(ends[1])[axis]);
        let outward = self.camera.basis() * DVec3::new(side.x, -side.y, 0.0);
        for tick in step.ticks(low, high) {
            let anchor = with(ends[0], axis, tick);
            let unit = self.camera.unit_at(self.camera.depth(anchor), self.viewport);
            let pen = Pen::new(self.palette.axes[axis], 1.2);
            self.sketch.line([anchor, anchor + outward * 4.0 * unit], pen);
            let offset = side * TICK_LABEL_GAP;
            self.labels.push(Label::new(step.label(tick), self.palette.text, anchor, offset));
        }
    }
}

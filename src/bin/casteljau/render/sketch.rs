//! Lines, dots, translucent faces and labels, laid out on the CPU.

use bytemuck::{Pod, Zeroable};
use casteljau::geometry::Bounds;
use casteljau::glam::{DVec2, DVec3};
use egui::Color32;

const FOLLOWS: u32 = 1;
const LEADS: u32 = 2;
const SQUARE_ENDS: u32 = 4;
const CUT: u32 = 8;

/// A point of a line, a dot, or a corner of a face, as `sketch.wgsl` reads it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Mark {
    pub position: [f32; 3],
    pub color: [u8; 4],
    pub width: f32,
    pub room: f32,
    pub flags: u32,
}

/// Scene space: the model centred and of about unit size, so that `f32` serves for any model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Space {
    pub origin: DVec3,
    pub unit: f64,
}

impl Space {
    /// A box that is a point gets a stand-in for its size.
    pub fn around(bounds: Bounds) -> Self {
        let origin = bounds.center();
        Self {
            origin,
            unit: if bounds.size() > 0.0 { bounds.size() } else { origin.length().max(1.0) },
        }
    }

    pub fn locate(self, point: DVec3) -> [f32; 3] {
        ((point - self.origin) / self.unit).as_vec3().to_array()
    }
}

#[derive(Clone, Copy)]
pub struct Pen {
    pub color: Color32,
    pub opacity: f32,
    /// The width of a line or the diameter of a dot, in points.
    pub width: f32,
    /// A length of the model that the width stays under as the model recedes.
    pub room: Option<f64>,
}

impl Pen {
    pub fn new(color: Color32, width: f32) -> Self {
        Self { color, opacity: 1.0, width, room: None }
    }

    pub fn faded(self, opacity: f32) -> Self {
        Self { opacity: self.opacity * opacity, ..self }
    }
}

/// Text beside a point of the model.
#[derive(Clone, Debug)]
pub struct Label {
    pub text: String,
    /// Set small after the text, low and high.
    pub subscript: String,
    pub superscript: String,
    pub color: Color32,
    pub anchor: DVec3,
    /// From the anchor to the nearest part of the text, in points on the screen.
    pub offset: DVec2,
}

impl Label {
    pub fn new(text: impl Into<String>, color: Color32, anchor: DVec3, offset: DVec2) -> Self {
        let [subscript, superscript] = Default::default();
        Self { text: text.into(), subscript, superscript, color, anchor, offset }
    }
}

/// Faces are drawn first, then lines, then dots, each in the order they were added.
pub struct Sketch {
    space: Space,
    pixels_per_point: f32,
    /// Whether a section cuts its lines and dots.
    pub is_cut: bool,
    pub faces: Vec<Mark>,
    pub lines: Vec<Mark>,
    pub dots: Vec<Mark>,
}

impl Sketch {
    pub fn new(space: Space, pixels_per_point: f32) -> Self {
        Self {
            space,
            pixels_per_point,
            is_cut: false,
            faces: Vec::new(),
            lines: Vec::new(),
            dots: Vec::new(),
        }
    }

    /// Where the marks are in the model.
    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        let marks = self.lines.iter().chain(&self.dots);
        marks.map(|mark| {
            self.space.origin + DVec3::from(mark.position.map(f64::from)) * self.space.unit
        })
    }

    fn mark(&self, point: DVec3, pen: Pen, flags: u32) -> Mark {
        let [red, green, blue, _] = pen.color.to_array();
        Mark {
            position: self.space.locate(point),
            color: [red, green, blue, (pen.opacity * 255.0).round() as u8],
            width: pen.width * self.pixels_per_point,
            room: pen.room.map_or(0.0, |room| (room / self.space.unit) as f32),
            flags: flags | if self.is_cut { CUT } else { 0 },
        }
    }

    /// Joins `points` in order. The line breaks at a point that is not finite.
    pub fn line(&mut self, points: impl IntoIterator<Item = DVec3>, pen: Pen) {
        let points: Vec<DVec3> = points.into_iter().collect();
        for run in points.split(|point| !point.is_finite()).filter(|run| run.len() > 1) {
            for (index, &point) in run.iter().enumerate() {
                let follows = if index > 0 { FOLLOWS } else { 0 };
                let leads = if index + 1 < run.len() { LEADS } else { 0 };
                self.lines.push(self.mark(point, pen, follows | leads));
            }
        }
    }

    /// An arrow whose head is the last `head` of its length.
    pub fn arrow(&mut self, tail: DVec3, tip: DVec3, head: f64, pen: Pen) {
        let neck = tip.lerp(tail, head);
        self.line([tail, neck], pen);
        let base = self.mark(neck, Pen { width: pen.width * 4.5, ..pen }, LEADS | SQUARE_ENDS);
        self.lines.extend([base, self.mark(tip, Pen { width: 0.0, ..pen }, FOLLOWS)]);
    }

    pub fn dot(&mut self, point: DVec3, pen: Pen) {
        if point.is_finite() {
            self.dots.push(self.mark(point, pen, 0));
        }
    }

    /// Fills a convex polygon.
    pub fn face(&mut self, corners: &[DVec3], pen: Pen) {
        for index in 2..corners.len() {
            let triangle = [0, index - 1, index].map(|corner| self.mark(corners[corner], pen, 0));
            self.faces.extend(triangle);
        }
    }
}

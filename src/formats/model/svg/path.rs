//! Path data as Bézier segments in `f64`.

use super::arc::Arc;
use glam::DVec2;
use svgtypes::{PathParser, PathSegment};

#[derive(Clone, Copy)]
pub struct Segment {
    points: [DVec2; 4],
    count: usize,
    /// The middle weight of a conic.
    pub weight: Option<f64>,
}

impl Segment {
    pub fn polynomial(given: &[DVec2]) -> Self {
        let mut points = [DVec2::ZERO; 4];
        points[..given.len()].copy_from_slice(given);
        Self { points, count: given.len(), weight: None }
    }

    pub fn conic(points: [DVec2; 3], weight: f64) -> Self {
        Self { weight: Some(weight), ..Self::polynomial(&points) }
    }

    pub fn points(&self) -> &[DVec2] {
        &self.points[..self.count]
    }
}

#[derive(Default)]
pub struct Pen {
    pub segments: Vec<Segment>,
    start: DVec2,
    at: DVec2,
    /// A bound on the rounding that relative coordinates have gathered since `start`.
    drift: f64,
    /// The last command's curve, whose tangent `S` and `T` continue.
    previous: Option<Segment>,
}

impl Pen {
    pub fn move_to(&mut self, point: DVec2) {
        (self.start, self.at, self.drift) = (point, point, 0.0);
    }

    /// A line or a curve from the current point through these control points.
    pub fn draw(&mut self, controls: &[DVec2]) {
        let segment = Segment::polynomial(&[&[self.at], controls].concat());
        self.previous = Some(segment);
        self.extend([segment]);
    }

    fn extend(&mut self, segments: impl IntoIterator<Item = Segment>) {
        for segment in segments {
            self.at = segment.points[segment.count - 1];
            self.drift += f64::EPSILON * (self.at.abs() + segment.points[0].abs()).max_element();
            self.segments.push(segment);
        }
    }

    /// An outline that is back at its start but for rounding gets no line of no length.
    pub fn close(&mut self) {
        if self.at.distance(self.start) > self.drift {
            self.draw(&[self.start]);
        } else if let Some(last) = self.segments.last_mut().filter(|_| self.drift > 0.0) {
            last.points[last.count - 1] = self.start;
        }
        self.move_to(self.start);
    }

    /// Follows path data until it ends or there are more than `most` segments.
    pub fn follow(&mut self, data: &str, most: usize) -> Result<(), svgtypes::Error> {
        for command in PathParser::from(data) {
            self.command(command?);
            if self.segments.len() > most {
                break;
            }
        }
        Ok(())
    }

    fn command(&mut self, command: PathSegment) {
        let (at, previous) = (self.at, self.previous.take());
        let point = |x, y| if command.is_abs() { DVec2::new(x, y) } else { at + DVec2::new(x, y) };
        let mirrored = |count: usize| match previous {
            Some(curve) if curve.count == count => 2.0 * at - curve.points[count - 2],
            _ => at,
        };
        match command {
            PathSegment::MoveTo { x, y, .. } => self.move_to(point(x, y)),
            PathSegment::LineTo { x, y, .. } => self.draw(&[point(x, y)]),
            PathSegment::HorizontalLineTo { x, .. } => self.draw(&[point(x, 0.0).with_y(at.y)]),
            PathSegment::VerticalLineTo { y, .. } => self.draw(&[point(0.0, y).with_x(at.x)]),
            PathSegment::Quadratic { x1, y1, x, y, .. } => self.draw(&[point(x1, y1), point(x, y)]),
            PathSegment::SmoothQuadratic { x, y, .. } => self.draw(&[mirrored(3), point(x, y)]),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                self.draw(&[point(x1, y1), point(x2, y2), point(x, y)])
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                self.draw(&[mirrored(4), point(x2, y2), point(x, y)])
            }
            PathSegment::EllipticalArc {
                rx,
                ry,
                x_axis_rotation: degrees,
                large_arc: is_large,
                sweep: is_rising,
                x,
                y,
                ..
            } => {
                let radii = DVec2::new(rx, ry);
                self.extend(
                    Arc { from: at, to: point(x, y), radii, degrees, is_large, is_rising }
                        .segments(),
                );
            }
            PathSegment::ClosePath { .. } => self.close(),
        }
    }

    /// A quarter of an upright ellipse, from the current point past `corner` to `to`.
    pub fn round(&mut self, corner: DVec2, to: DVec2) {
        self.extend([Segment::conic([self.at, corner, to], std::f64::consts::FRAC_1_SQRT_2)]);
    }

    /// A line, unless the pen is there already.
    pub fn reach(&mut self, point: DVec2) {
        if point != self.at {
            self.draw(&[point]);
        }
    }
}

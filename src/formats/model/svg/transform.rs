//! Transforms as SVG's attribute and CSS Transforms Levels 1 and 2 spell them, and view boxes.
//! CSS comes here in lower case.

use super::css::syntax;
use super::length::{Length, Scales, dimension, resolve_pair};
use glam::{DAffine2, DMat2, DVec2};
use svgtypes::{Align, AspectRatio, TransformListParser, TransformListToken as Token};

#[derive(Clone, Copy)]
pub enum Step {
    Map(DAffine2),
    /// Kept apart, as its lengths may depend on where the element is used.
    Shift([Length; 2]),
}

/// A rectangle with its sides along the axes.
#[derive(Clone, Copy, Default)]
pub struct Rectangle {
    pub corner: DVec2,
    pub size: DVec2,
}

impl Rectangle {
    pub fn around(points: impl IntoIterator<Item = DVec2>) -> Option<Self> {
        let ranges = points.into_iter().map(|point| (point, point));
        let (min, max) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        Some(Self { corner: min, size: max - min })
    }

    pub fn corners(self) -> [DVec2; 4] {
        [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|share| self.corner + share * self.size)
    }

    /// Takes this view box into a viewport of `size` at the origin, as SVG 2 section 8.2 says.
    pub fn fitted(self, size: DVec2, AspectRatio { align, slice, .. }: AspectRatio) -> DAffine2 {
        use Align::*;
        let stretch = size / self.size;
        let even = if slice { stretch.max_element() } else { stretch.min_element() };
        let scale = if align == None { stretch } else { DVec2::splat(even) };
        let share = |least: [Align; 3], greatest: [Align; 3]| {
            if least.contains(&align) {
                0.0
            } else if greatest.contains(&align) {
                1.0
            } else {
                0.5
            }
        };
        let shares = DVec2::new(
            share([XMinYMin, XMinYMid, XMinYMax], [XMaxYMin, XMaxYMid, XMaxYMax]),
            share([XMinYMin, XMidYMin, XMaxYMin], [XMinYMax, XMidYMax, XMaxYMax]),
        );
        let shift = (size - self.size * scale) * shares - self.corner * scale;
        DAffine2::from_mat2_translation(DMat2::from_diagonal(scale), shift)
    }
}

impl Step {
    /// `whole` is the size that percentages are of.
    pub fn resolve(self, whole: DVec2, scales: Scales) -> DAffine2 {
        match self {
            Self::Map(map) => map,
            Self::Shift(lengths) => {
                DAffine2::from_translation(resolve_pair(lengths, whole, scales))
            }
        }
    }

    fn linear(columns: [DVec2; 2]) -> Self {
        Self::Map(DAffine2::from_cols(columns[0], columns[1], DVec2::ZERO))
    }

    fn scale(x: f64, y: f64) -> Self {
        Self::linear([DVec2::new(x, 0.0), DVec2::new(0.0, y)])
    }

    /// Whole quarter turns are exact.
    fn rotation(degrees: f64) -> Self {
        let rest = degrees % 90.0;
        let quarters = ((degrees - rest) / 90.0).rem_euclid(4.0) as usize;
        let x = (0..quarters).fold(DVec2::from_angle(rest.to_radians()), |x, _| x.perp());
        Self::linear([x, x.perp()])
    }

    fn skew(x_degrees: f64, y_degrees: f64) -> Self {
        let [x, y] = [x_degrees, y_degrees].map(|degrees| degrees.to_radians().tan());
        Self::linear([DVec2::new(1.0, y), DVec2::new(x, 1.0)])
    }
}

pub fn attribute(text: &str) -> Option<Vec<Step>> {
    let step = |token| match token {
        Token::Matrix { a, b, c, d, e, f } => {
            Step::Map(DAffine2::from_cols_array(&[a, b, c, d, e, f]))
        }
        Token::Translate { tx, ty } => Step::Shift([tx, ty].map(Length::user)),
        Token::Scale { sx, sy } => Step::scale(sx, sy),
        Token::Rotate { angle } => Step::rotation(angle),
        Token::SkewX { angle } => Step::skew(angle, 0.0),
        Token::SkewY { angle } => Step::skew(0.0, angle),
    };
    TransformListParser::from(text).map(|token| token.ok().map(step)).collect()
}

/// The `transform` property.
pub fn functions(mut text: &str) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    while !text.is_empty() {
        let (name, arguments, rest) = syntax::function(text)?;
        steps.push(function(name, &Vec::from_iter(syntax::split(arguments, |c| c == ',')))?);
        text = rest;
    }
    Some(steps)
}

/// `None` also for those that tilt the picture out of its plane.
pub fn function(name: &str, arguments: &[&str]) -> Option<Step> {
    let length = Length::parse_with_unit;
    Some(match (name, arguments) {
        ("translate" | "translatex", [x]) => Step::Shift([length(x)?, Length::ZERO]),
        ("translatey", [y]) => Step::Shift([Length::ZERO, length(y)?]),
        ("translate", [x, y]) | ("translate3d", [x, y, _]) => Step::Shift([length(x)?, length(y)?]),
        ("translatez" | "scalez", [_]) => Step::Map(DAffine2::IDENTITY),
        ("scale", [both]) => Step::scale(factor(both)?, factor(both)?),
        ("scalex", [x]) => Step::scale(factor(x)?, 1.0),
        ("scaley", [y]) => Step::scale(1.0, factor(y)?),
        ("scale", [x, y]) | ("scale3d", [x, y, _]) => Step::scale(factor(x)?, factor(y)?),
        ("rotate" | "rotatez", [angle]) | ("rotate", ["z", angle]) => {
            Step::rotation(degrees(angle)?)
        }
        ("skew" | "skewx", [x]) => Step::skew(degrees(x)?, 0.0),
        ("skewy", [y]) => Step::skew(0.0, degrees(y)?),
        ("skew", [x, y]) => Step::skew(degrees(x)?, degrees(y)?),
        ("matrix", [_, _, _, _, _, _]) => {
            let numbers: Option<Vec<f64>> = arguments.iter().map(|text| factor(text)).collect();
            Step::Map(DAffine2::from_cols_slice(&numbers?))
        }
        _ => return None,
    })
}

fn factor(text: &str) -> Option<f64> {
    match dimension(text)? {
        (number, "") => Some(number),
        (number, "%") => Some(number / 100.0),
        _ => None,
    }
}

fn degrees(text: &str) -> Option<f64> {
    match dimension(text)? {
        (number, "deg") | (number @ 0.0, "") => Some(number),
        (number, "grad") => Some(number * 9.0 / 10.0),
        (number, "rad") => Some(number.to_degrees()),
        (number, "turn") => Some(number * 360.0),
        _ => None,
    }
}

/// `transform-origin`, as the shift to it from the corner of the reference box.
pub fn origin(words: &[&str], length: fn(&str) -> Option<Length>) -> Option<Step> {
    let (first, second) = match *words {
        [only] => (only, "center"),
        [first, second] | [first, second, _] => (first, second),
        _ => return None,
    };
    let along = |word: &str, [start, end]: [&str; 2]| match word {
        "center" => Some(Length::percent(50.0)),
        _ if word == start => Some(Length::ZERO),
        _ if word == end => Some(Length::percent(100.0)),
        _ => length(word),
    };
    let shift =
        |x, y| Some(Step::Shift([along(x, ["left", "right"])?, along(y, ["top", "bottom"])?]));
    // Keywords may come in either order.
    let are_keywords = dimension(first).is_none() && dimension(second).is_none();
    shift(first, second).or_else(|| shift(second, first).filter(|_| are_keywords))
}

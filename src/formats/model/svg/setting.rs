//! The value that an attribute or a declaration gives to a property.

use super::css::syntax;
use super::length::{Length, MEDIUM_FONT};
use super::path::{Pen, Segment};
use super::property::Property;
use super::transform::{self, Rectangle, Step};
use crate::formats::{limits, text};
use glam::DVec2;
use rustc_hash::FxHashSet;
use svgtypes::{AspectRatio, NumberListParser};

pub enum Value {
    /// As if nothing had been given.
    Unset,
    Length(Length),
    Steps(Vec<Step>),
    Outline(Vec<Segment>),
    Keyword(&'static str),
    /// The words of `animation`, among which are the names of keyframes.
    Names(Vec<String>),
    ViewBox(Rectangle),
    AspectRatio(AspectRatio),
}

/// An attribute or a declaration as it is written.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub offset: usize,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Attribute,
    /// The `style` attribute.
    Inline,
    Sheet,
}

pub struct Setting {
    pub property: Property,
    /// `None` if it has no effect, so that a weaker setting counts.
    pub value: Option<Value>,
    /// What to tell the user if an element with this setting is drawn.
    pub note: Option<String>,
    pub offset: usize,
    /// The name and the value as a message shows them, for a declaration.
    quoted: String,
}

impl Setting {
    pub fn ignore(&mut self, reason: &str) {
        (self.value, self.note) = (None, Some(format!("{} was ignored: {reason}", self.quoted)));
    }

    pub fn lengths(&self) -> impl Iterator<Item = Length> {
        let (own, steps) = match &self.value {
            Some(Value::Length(length)) => (Some(*length), &[][..]),
            Some(Value::Steps(steps)) => (None, &steps[..]),
            _ => (None, &[][..]),
        };
        let shift = |step: &Step| if let Step::Shift(pair) = step { Some(*pair) } else { None };
        steps.iter().filter_map(shift).flatten().chain(own)
    }
}

/// Reads the settings of one file.
#[derive(Default)]
pub struct Reader {
    /// How many segments all outlines have so far. Past the limit on shapes, no more are made.
    pub segments: usize,
    /// The names of the keyframes that change geometry.
    pub animations: FxHashSet<String>,
}

impl Reader {
    pub fn setting(&mut self, property: Property, source: Source) -> Setting {
        let Source { name, text, offset, origin } = source;
        let is_css = origin != Origin::Attribute;
        let describe = || match is_css {
            true => format!("the CSS property {} with {}", text::quoted(name), text::quoted(text)),
            false => format!("the `{name}` attribute {}", text::quoted(text)),
        };
        let css_path = || {
            let (name, data, rest) = syntax::function(text)?;
            syntax::string(data).filter(|_| name.eq_ignore_ascii_case("path") && rest.is_empty())
        };
        let (value, fault) = match property {
            Property::Points => self.outline(text, follow_points),
            Property::Data if !is_css && text != "none" => self.outline(text, follow_data),
            Property::Data if let Some(data) = css_path() => self.outline(&data, follow_data),
            _ => (value(property, source), None),
        };
        let quoted = if is_css || value.is_none() { describe() } else { String::new() };
        let mut setting = Setting { property, value, note: None, offset, quoted };
        let assumption = setting.lengths().find_map(Length::assumption);
        match (&setting.value, fault) {
            (None, _) => setting.ignore("it is invalid, or of a kind that is not read"),
            (_, Some(fault)) if is_css => setting.ignore(&fault),
            (_, Some(fault)) => {
                setting.note = Some(format!("{} was read up to its error: {fault}", describe()));
            }
            (Some(Value::Keyword("stroke-box" | "border-box")), _) => {
                setting.note = Some(format!("{} was read as `fill-box`", describe()));
            }
            _ => setting.note = assumption.map(|assumed| format!("{} {assumed}", describe())),
        }
        setting
    }

    fn outline(&mut self, text: &str, follow: Follow) -> (Option<Value>, Option<String>) {
        let mut pen = Pen::default();
        let fault = follow(&mut pen, text, limits::SHAPES.most.saturating_sub(self.segments)).err();
        self.segments += pen.segments.len();
        pen.segments.shrink_to_fit();
        (Some(Value::Outline(pen.segments)), fault)
    }
}

/// Draws a text until it ends, has a fault or has given more than so many segments.
type Follow = fn(&mut Pen, &str, usize) -> Result<(), String>;

fn follow_data(pen: &mut Pen, data: &str, most: usize) -> Result<(), String> {
    pen.follow(data, most).map_err(|error| error.to_string())
}

fn follow_points(pen: &mut Pen, list: &str, most: usize) -> Result<(), String> {
    let mut numbers = NumberListParser::from(list).map(|read| read.map_err(|e| e.to_string()));
    for index in 0..=most + 1 {
        let Some(x) = numbers.next().transpose()? else { break };
        let point = DVec2::new(x, numbers.next().ok_or("an odd count of numbers")??);
        if index == 0 { pen.move_to(point) } else { pen.draw(&[point]) }
    }
    Ok(())
}

fn value(property: Property, Source { name, text, origin, .. }: Source) -> Option<Value> {
    use Property::*;
    let is_css = origin != Origin::Attribute;
    let lower = text.to_ascii_lowercase();
    let words = || Vec::from_iter(syntax::words(&lower));
    let keyword = |all: &[&'static str]| all.iter().find(|&&one| one == lower).copied();
    let step = |step: Option<Step>| Some(Value::Steps(vec![step?]));
    let length = if is_css { Length::parse_with_unit } else { Length::parse };
    match (property, &*lower) {
        (_, "") if is_css => None,
        (Visibility, "initial") => Some(Value::Keyword("visible")),
        (FontSize, "initial") => Some(Value::Length(Length::user(MEDIUM_FONT))),
        (Display, "none") => Some(Value::Keyword("none")),
        (Other, "none" | "normal" | "1") => Some(Value::Unset),
        (Other, _) => None,
        (_, "" | "initial" | "unset" | "revert")
        | (Display | Visibility | FontSize, "inherit")
        | (Width | Height | Rx | Ry, "auto")
        | (Data | Transform | Translate | Rotate | Scale | Clip, "none") => Some(Value::Unset),
        (X | Y | Cx | Cy | X1 | Y1 | X2 | Y2, _) => Length::parse(text).map(Value::Length),
        (Width | Height | R | Rx | Ry, _) => {
            let needs_unit = origin == Origin::Sheet && matches!(property, Width | Height);
            let parse = if needs_unit { Length::parse_with_unit } else { Length::parse };
            parse(text).filter(|length| length.number >= 0.0).map(Value::Length)
        }
        (Transform, _) if is_css => transform::functions(&lower).map(Value::Steps),
        (Transform, _) => transform::attribute(text).map(Value::Steps),
        (Translate, _) => step(transform::function("translate", &first_two(words()))),
        (Scale, _) => step(transform::function("scale", &first_two(words()))),
        (Rotate, _) => step(transform::function("rotate", &words())),
        (TransformOrigin, _) => step(transform::origin(&words(), length)),
        (TransformBox, _) => {
            let boxes = ["view-box", "fill-box", "content-box", "stroke-box", "border-box"];
            keyword(&boxes).map(Value::Keyword)
        }
        (Display, "contents") => Some(Value::Keyword("contents")),
        (Display, _) => words().into_iter().all(is_display).then_some(Value::Unset),
        (Visibility, _) => keyword(&["visible", "hidden", "collapse"]).map(Value::Keyword),
        (FontSize, _) if name.eq_ignore_ascii_case("font") => {
            // The size is the first word with a unit, and may have a line height after a slash.
            let size = |word: &str| font_size(word.split('/').next()?, Length::parse_with_unit);
            words().into_iter().find_map(size).map(Value::Length)
        }
        (FontSize, _) => font_size(&lower, Length::parse).map(Value::Length),
        (Clip, _) => Some(Value::Keyword("clipped")),
        (Animation, _) => {
            const MOST_NAMES: usize = 256;
            let is_gap = |c: char| c.is_whitespace() || matches!(c, ',' | '"' | '\'');
            Some(Value::Names(text.split(is_gap).take(MOST_NAMES).map(String::from).collect()))
        }
        (ViewBox, _) => {
            let numbers: Result<Vec<f64>, _> = NumberListParser::from(text).collect();
            let &[x, y, width, height] = &numbers.ok()?[..] else { return None };
            let (corner, size) = (DVec2::new(x, y), DVec2::new(width, height));
            (size.min_element() >= 0.0).then_some(Value::ViewBox(Rectangle { corner, size }))
        }
        (AspectRatio, _) => text.parse().ok().map(Value::AspectRatio),
        (Data | Points, _) => None,
    }
}

/// A third value is along z, which changes nothing in the picture.
fn first_two(mut words: Vec<&str>) -> Vec<&str> {
    words.truncate(if words.len() == 3 { 2 } else { words.len() });
    words
}

/// Every kind of box is drawn alike in SVG.
fn is_display(word: &str) -> bool {
    const KINDS: [&str; 9] =
        ["inline", "block", "flow", "flex", "grid", "table", "list", "ruby", "math"];
    KINDS.contains(&word.split('-').next().unwrap_or(word))
}

fn font_size(word: &str, length: fn(&str) -> Option<Length>) -> Option<Length> {
    Some(match word {
        "xx-small" => Length::user(9.0),
        "x-small" => Length::user(10.0),
        "small" => Length::user(13.0),
        "medium" => Length::user(MEDIUM_FONT),
        "large" => Length::user(18.0),
        "x-large" => Length::user(24.0),
        "xx-large" => Length::user(32.0),
        "xxx-large" => Length::user(48.0),
        "larger" => Length::percent(120.0),
        "smaller" => Length::percent(100.0 / 1.2),
        _ => length(word).filter(|length| length.number >= 0.0)?,
    })
}

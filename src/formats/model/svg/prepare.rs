//! Readies an SVG file for usvg.
//!
//! usvg resolves styles, `use`, units and transforms, but it is made for drawing: it rounds to
//! `f32`, replaces arcs by cubics within a fixed distance, and passes over what it cannot parse. So
//! attributes are checked here, and each outline is kept here in `f64` while usvg places a token
//! that stands for it.

use super::expansion::Expansion;
use super::outline::{invalid, outline};
use super::path::Segment;
use crate::formats::document::Builder;
use crate::formats::{Cause, ReadError, limits, text};
use rustc_hash::FxHashSet;
use std::ops::Range;
use svgtypes::{Length, Transform, ViewBox};
use usvg::roxmltree::{self, Node};

const NAMESPACE: &str = "http://www.w3.org/2000/svg";
/// A token is a path that starts at (its outline's index, this).
const TOKEN_Y: f32 = -8_123_457.0;
/// usvg cuts a round shape into more pieces the larger it is, with no bound.
const LARGEST_LENGTH: f64 = 1e12;
const LENGTHS: [&str; 13] =
    ["x", "y", "x1", "y1", "x2", "y2", "cx", "cy", "r", "rx", "ry", "width", "height"];

pub struct Outline {
    pub name: Option<String>,
    pub segments: Vec<Segment>,
    /// Where its element starts in the file.
    pub offset: usize,
}

pub struct Prepared {
    /// The file with tokens for outlines.
    pub text: String,
    outlines: Vec<Outline>,
}

impl Prepared {
    /// The outline that a path stands for, if it is a token.
    pub fn outline(&self, path: &usvg::Path) -> Option<&Outline> {
        let start = path.data().points().first().filter(|start| start.y == TOKEN_Y)?;
        self.outlines.get(start.x as usize)
    }
}

pub fn line_at(text: &str, offset: usize) -> usize {
    text::lines(&text[..text.ceil_char_boundary(offset + 1)]).count()
}

pub fn parse_xml(text: &str) -> Result<roxmltree::Document<'_>, roxmltree::Error> {
    roxmltree::Document::parse_with_options(
        text,
        roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() },
    )
}

/// Part of the text, and what replaces it.
type Edit = (Range<usize>, String);

pub fn prepare(
    xml: &roxmltree::Document,
    builder: &mut Builder,
) -> Result<Prepared, (Cause, usize)> {
    let root = xml.root_element();
    let mut expansion = Expansion::new(root);
    expansion.size(root, 1)?;
    let styles =
        xml.descendants().filter(|node| is_svg(*node, "style")).filter_map(|node| node.text());
    let styled: FxHashSet<&str> =
        styles.flat_map(|css| css.split(|c: char| !c.is_alphanumeric())).collect();
    let mut edits = user_units(root);
    let (mut outlines, mut segment_count) = (Vec::new(), 0);
    for element in
        root.descendants().filter(|node| node.is_element() && is_svg(*node, node.tag_name().name()))
    {
        let (tag, offset) = (element.tag_name().name(), element.range().start);
        check(element)?;
        note_skipped(element, &expansion, builder);
        let data = element.attribute_node("d").or(element.attribute_node("points"));
        let at_data = |cause| (cause, data.map_or(offset, |data| data.range().start));
        let Some(segments) = outline(element).map_err(at_data)? else { continue };
        // A token is a `path`, which a style for this element's own tag would no longer select.
        if tag != "path" && styled.contains(tag) {
            continue;
        }
        segment_count = limits::SHAPES.check(segment_count + segments.len()).map_err(at_data)?;
        edits.extend(token(element, outlines.len()));
        outlines.push(Outline { name: name(element), segments, offset });
    }
    Ok(Prepared { text: apply(xml.input_text(), edits), outlines })
}

pub fn is_svg(node: Node, tag: &str) -> bool {
    node.tag_name().name() == tag && matches!(node.tag_name().namespace(), None | Some(NAMESPACE))
}

fn note_skipped(element: Node, expansion: &Expansion, builder: &mut Builder) {
    match element.tag_name().name() {
        "text" => builder.skip("text elements (convert them to paths to read them)", 1),
        "image" => builder.skip("images", 1),
        "clipPath" | "mask" => builder.skip("clip paths and masks, whose shapes are read whole", 1),
        "use" if expansion.target(element).is_none() => {
            builder.skip("references to what is not in the file", 1);
        }
        _ => {}
    }
    // usvg reads a transform in CSS only if it is spelt as the attribute would be.
    let css = if is_svg(element, "style") { element.text() } else { element.attribute("style") };
    let declarations =
        css.unwrap_or_default().split([';', '{', '}']).filter_map(|text| text.split_once(':'));
    let is_unread = |(name, value): &(&str, &str)| {
        name.trim() == "transform"
            && value.trim() != "none"
            && value.trim().parse::<Transform>().is_err()
    };
    builder.skip("CSS transforms with units", declarations.filter(is_unread).count());
}

fn name(element: Node) -> Option<String> {
    let title =
        element.children().find(|child| is_svg(*child, "title")).and_then(|title| title.text());
    title.or(element.attribute("id")).map(String::from)
}

fn check(element: Node) -> Result<(), (Cause, usize)> {
    let has_lengths =
        ["rect", "circle", "ellipse", "line", "use"].contains(&element.tag_name().name());
    for attribute in element.attributes().filter(|attribute| attribute.namespace().is_none()) {
        let (name, value) = (attribute.name(), attribute.value().trim());
        let checked = match name {
            _ if ["", "none", "auto", "inherit"].contains(&value) => Ok(()),
            "transform" => {
                value.parse::<Transform>().map_err(|error| error.to_string()).and_then(|t| {
                    let is_finite =
                        [t.a, t.b, t.c, t.d, t.e, t.f].iter().all(|&x| (x as f32).is_finite());
                    if is_finite { Ok(()) } else { Err("a number is too large".into()) }
                })
            }
            _ if has_lengths && LENGTHS.contains(&name) => match value.parse::<Length>() {
                Ok(Length { number: ..0.0, .. }) if name.starts_with(['r', 'w', 'h']) => {
                    Err("it is negative".into())
                }
                Ok(length) if length.number.abs() > LARGEST_LENGTH => {
                    Err(format!("the limit is {LARGEST_LENGTH:e}"))
                }
                length => length.map(drop).map_err(|error| error.to_string()),
            },
            _ => Ok(()),
        };
        checked.map_err(|reason| (invalid(name, value, reason), attribute.range().start))?;
    }
    Ok(())
}

/// Takes away the page's size and offset, so that the model has the coordinates that the paths
/// have.
fn user_units(root: Node) -> Vec<Edit> {
    let Some(attribute) = root.attribute_node("viewBox") else { return Vec::new() };
    let ViewBox { w, h, .. } =
        attribute.value().parse().unwrap_or(ViewBox::new(0.0, 0.0, 100.0, 100.0));
    let [w, h] = [w, h].map(|length| length.clamp(1.0 / LARGEST_LENGTH, LARGEST_LENGTH));
    let sizes = ["width", "height"].into_iter().filter_map(|name| root.attribute_node(name));
    let mut edits: Vec<Edit> = sizes.map(|size| (size.range(), String::new())).collect();
    edits.push((attribute.range(), format!("width='{w}' height='{h}'")));
    edits
}

/// Turns an element into the token of outline `index`, with its other attributes as they are.
fn token(element: Node, index: usize) -> Vec<Edit> {
    let Range { start, end } = element.range();
    let source = &element.document().input_text()[start..end];
    let length = element.tag_name().name().len();
    let name_end = start
        + source.find(|c: char| c.is_whitespace() || matches!(c, '/' | '>')).unwrap_or(length);
    let mut edits = vec![(name_end - length..name_end, format!("path d='M{index} {TOKEN_Y}l1 1'"))];
    edits.extend(element.attribute_node("d").map(|data| (data.range(), String::new())));
    if !source.ends_with("/>") {
        let closing_end = start + source.trim_end_matches('>').trim_end().len();
        edits.push((closing_end - length..closing_end, "path".into()));
    }
    edits
}

fn apply(text: &str, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|(range, _)| range.start);
    let (mut edited, mut copied) = (String::new(), 0);
    for (range, replacement) in edits {
        // An element in an entity is met once for each reference to it, and edited once.
        if let Some(kept) = text.get(copied..range.start) {
            edited.extend([kept, &replacement]);
            copied = range.end;
        }
    }
    edited + &text[copied..]
}

/// Entities are expanded before anything else can be counted, so bound what they could come to.
pub fn check_entities(text: &str) -> Result<(), ReadError> {
    // The XML parser allows this many references within one reference.
    const NESTED_REFERENCES: usize = 255;
    let value = |declaration: &str| {
        let quoted = declaration.trim_start_matches(|c| !matches!(c, '"' | '\''));
        let value = quoted
            .chars()
            .next()
            .and_then(|quote| quoted[1..].split(quote).next())
            .unwrap_or_default();
        (value.len(), value.contains('&'))
    };
    let values = text
        .match_indices("<!ENTITY")
        .take(limits::ENTITIES.most + 1)
        .map(|(at, _)| value(&text[at..]));
    let (count, longest, nests) =
        values.fold((0, 0, false), |(n, a, b), (length, nests)| (n + 1, a.max(length), b || nests));
    limits::ENTITIES.check(count)?;
    let references =
        text.matches('&').count().saturating_mul(if nests { NESTED_REFERENCES } else { 1 });
    Ok(limits::ENTITY_BYTES.check(longest.saturating_mul(references)).map(drop)?)
}

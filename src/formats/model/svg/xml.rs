//! Parses an SVG file's XML within the limits.

use crate::formats::{Cause, ReadError, limits, text};
use roxmltree::{Document, Error, Node, ParsingOptions};

const NAMESPACE: &str = "http://www.w3.org/2000/svg";

/// `line_of` gives the line of an offset in `source`.
pub fn parse<'a>(
    source: &'a str,
    line_of: &dyn Fn(usize) -> usize,
) -> Result<Document<'a>, ReadError> {
    check_markup(source)?;
    check_entities(source)?;
    let nodes_limit = limits::XML_PARTS.most as u32;
    let options = ParsingOptions { allow_dtd: true, nodes_limit, ..Default::default() };
    let xml = Document::parse_with_options(source, options).map_err(|error| match error {
        Error::UnexpectedEndOfStream | Error::UnclosedRootNode | Error::NoRootNode => {
            Cause::cut_short("`</svg>`").at(line_of(source.len()))
        }
        Error::NodesLimitReached => limits::XML_PARTS.passed().into(),
        _ => {
            let lines_before = source.split_inclusive('\n').take(error.pos().row as usize - 1);
            Cause::syntax(format_args!("invalid XML: {error}"))
                .at(line_of(lines_before.map(str::len).sum()))
        }
    })?;
    let root = xml.root_element();
    if tag(root) != "svg" {
        let found = text::quoted(root.tag_name().name());
        return Err(Cause::unexpected("an `svg` element", found).at(line_of(root.range().start)));
    }
    Ok(xml)
}

/// The name of an SVG element. It is empty for any other node.
pub fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    let name = node.tag_name();
    if matches!(name.namespace(), None | Some(NAMESPACE)) { name.name() } else { "" }
}

/// An attribute with no prefix, so that `sodipodi:cx` is not taken for `cx`.
pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let found = node.attributes().find(|own| own.name() == name && own.namespace().is_none());
    found.map(|attribute| attribute.value())
}

/// The text directly within an element, which comments can break into several nodes.
pub fn text_of(element: Node) -> String {
    element.children().filter(Node::is_text).filter_map(|node| node.text()).collect()
}

/// The parser reserves memory for every `<` and `=` before it looks at any.
fn check_markup(source: &str) -> Result<(), Cause> {
    let bytes = source.as_bytes();
    let starts_element = |&at: &usize| !matches!(bytes.get(at + 1), Some(b'/' | b'!' | b'?'));
    limits::ELEMENTS.check(memchr::memchr_iter(b'<', bytes).filter(starts_element).count())?;
    limits::XML_PARTS.check(memchr::memchr2_iter(b'<', b'=', bytes).count()).map(drop)
}

/// Entities are expanded before anything else can be counted, so bound what they could come to.
fn check_entities(text: &str) -> Result<(), Cause> {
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
    limits::ENTITY_BYTES.check(longest.saturating_mul(references)).map(drop)
}

//! The elements of a file, each with the settings that it ends up with. They are read once, however
//! often a `use` draws them.

use super::property::Property;
use super::setting::{Origin, Reader, Source, Value};
use super::xml::{attribute, tag, text_of};
use super::{Placed, css};
use crate::formats::document::Builder;
use crate::formats::limits;
use roxmltree::{Node, NodeId};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::rc::Rc;

pub struct Element<'a> {
    pub node: Node<'a, 'a>,
    pub name: Option<Cow<'a, str>>,
    /// The strongest first.
    pub settings: Vec<css::Scoped>,
    /// Those that can be drawn, as indices in the tree.
    pub children: Vec<usize>,
    /// What a `use` refers to, if it is in this file.
    pub target: Option<usize>,
    pub is_animated: bool,
    /// Whether the reader's language and abilities are those that it asks for.
    pub is_wanted: bool,
}

/// The elements in the file's order, so the root is the first.
pub fn elements<'a>(root: Node<'a, 'a>, builder: &mut Builder) -> Result<Vec<Element<'a>>, Placed> {
    let mut reader = Reader::default();
    let mut styles = css::cascade(root, &mut reader, builder)?;
    let mut all: Vec<Element> = Vec::new();
    let mut by_id = FxHashMap::default();
    let mut ancestors: Vec<(NodeId, usize)> = Vec::new();
    for node in root.descendants().filter(Node::is_element) {
        let here = |cause| (cause, node.range().start);
        let parent = node.parent().map(|parent| parent.id());
        while ancestors.pop_if(|(id, _)| Some(*id) != parent).is_some() {}
        limits::NESTING.check(ancestors.len() + 1).map_err(here)?;
        let index = limits::ELEMENTS.check(all.len() + 1).map_err(here)? - 1;
        let element = element(node, styles.remove(&node.id()).unwrap_or_default(), &mut reader);
        limits::SHAPES.check(reader.segments).map_err(here)?;
        if let Some(&(_, parent)) = ancestors.last() {
            adopt(&mut all[parent], &element, index);
        }
        // The first of two elements with one id is the one that counts.
        if let Some(id) = attribute(node, "id") {
            by_id.entry(Cow::Borrowed(id.as_bytes())).or_insert(index);
        }
        ancestors.push((node.id(), index));
        all.push(element);
    }
    for index in 0..all.len() {
        let node = all[index].node;
        let target = link(node).and_then(|id| by_id.get(&percent_decoded(id))).copied();
        all[index].target = target;
        if let Some(target) = target.filter(|_| animates_geometry(node)) {
            all[target].is_animated = true;
        }
    }
    Ok(all)
}

fn element<'a>(node: Node<'a, 'a>, mut style: css::Winners, reader: &mut Reader) -> Element<'a> {
    let mut attributes = Vec::new();
    for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
        let (name, text) = (attribute.name(), attribute.value().trim());
        let offset = attribute.range().start;
        if name == "style" {
            style.add_inline(text, offset, reader);
        } else if let Some(property) = Property::in_attribute(name)
            && property.applies_to(tag(node))
        {
            let source = Source { name, text, offset, origin: Origin::Attribute };
            attributes.push(css::Scoped::everywhere(Rc::new(reader.setting(property, source))));
        }
    }
    // Browsers place an inner viewport by its attributes alone.
    let is_viewport = matches!(tag(node), "svg" | "symbol") && node.parent_element().is_some();
    let declared = style.into_settings().filter(|own| {
        let property = own.setting.property;
        property.applies_to(tag(node)) && !(is_viewport && property.is_placement())
    });
    let mut element = Element {
        node,
        name: title(node).map(Cow::Owned).or(attribute(node, "id").map(Cow::Borrowed)),
        settings: declared.chain(attributes).collect(),
        children: Vec::new(),
        target: None,
        is_animated: false,
        is_wanted: is_wanted(node),
    };
    element.settings.shrink_to_fit();
    element.is_animated = element.settings.iter().any(|own| match &own.setting.value {
        Some(Value::Names(names)) => names.iter().any(|name| reader.animations.contains(name)),
        _ => false,
    });
    element
}

/// A `switch` draws only the first child that it can.
fn adopt(parent: &mut Element, child: &Element, index: usize) {
    #[rustfmt::skip]
    const DRAWN: [&str; 15] = [
        "svg", "g", "a", "switch", "use", "text", "image", "foreignObject",
        "path", "rect", "circle", "ellipse", "line", "polyline", "polygon",
    ];
    parent.is_animated |= animates_geometry(child.node) && link(child.node).is_none();
    let is_full = tag(parent.node) == "switch" && !parent.children.is_empty();
    if DRAWN.contains(&tag(child.node)) && child.is_wanted && !is_full {
        parent.children.push(index);
    }
}

fn animates_geometry(node: Node) -> bool {
    let animated = || attribute(node, "attributeName").and_then(Property::in_attribute);
    match tag(node) {
        "animateTransform" | "animateMotion" => true,
        "animate" | "set" => animated().is_some_and(Property::is_geometry),
        _ => false,
    }
}

/// As for an English reader with no extensions.
fn is_wanted(node: Node) -> bool {
    let is_english = |language: &str| {
        language.trim().split('-').next().is_some_and(|code| code.eq_ignore_ascii_case("en"))
    };
    attribute(node, "requiredExtensions").is_none()
        && attribute(node, "systemLanguage").is_none_or(|list| list.split(',').any(is_english))
}

/// The id that an element refers to. `href` comes before `xlink:href`.
fn link<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let link = attribute(node, "href").or(node.attribute(("http://www.w3.org/1999/xlink", "href")));
    link?.trim().strip_prefix('#')
}

fn percent_decoded(text: &str) -> Cow<'_, [u8]> {
    let Some((plain, escapes)) = text.split_once('%') else { return text.as_bytes().into() };
    let mut bytes = plain.as_bytes().to_vec();
    for part in escapes.split('%') {
        let byte = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(byte.unwrap_or(b'%'));
        bytes.extend(part.bytes().skip(if byte.is_some() { 2 } else { 0 }));
    }
    bytes.into()
}

/// White space is collapsed as a browser shows it, unless it is all in character references, which
/// is how a name is written that must keep its own.
fn title(node: Node) -> Option<String> {
    let title = node.children().find(|child| tag(*child) == "title")?;
    let collapsed = |text: &str| Vec::from_iter(text.split_ascii_whitespace()).join(" ");
    let source = &node.document().input_text()[title.range()];
    let typed = source.split_once('>')?.1.rsplit_once('<')?.0;
    let is_tidy = !typed.contains('<') && collapsed(typed) == typed;
    let name = if is_tidy { text_of(title) } else { collapsed(&text_of(title)) };
    Some(name).filter(|name| !name.is_empty())
}

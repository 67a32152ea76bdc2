//! Counts what `use` elements expand to, without expanding them.

use super::prepare::is_svg;
use crate::formats::{Cause, limits};
use rustc_hash::FxHashMap;
use usvg::roxmltree::{Node, NodeId};

pub struct Expansion<'a> {
    by_id: FxHashMap<&'a str, Node<'a, 'a>>,
    /// How many elements each target of a `use` comes to.
    sizes: FxHashMap<NodeId, usize>,
}

impl<'a> Expansion<'a> {
    pub fn new(root: Node<'a, 'a>) -> Self {
        // The first of two elements with one id is the one that counts.
        let named = root.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node)));
        Self { by_id: named.collect(), sizes: FxHashMap::default() }
    }

    /// The element of this file that a `use` refers to.
    pub fn target(&self, element: Node) -> Option<Node<'a, 'a>> {
        let link = element.attributes().find(|attribute| attribute.name() == "href")?;
        self.by_id.get(link.value().trim().strip_prefix('#')?).copied()
    }

    /// The number of elements that `element` comes to. An error comes with an offset in the file.
    /// A `use` that leads back to itself is past the limit on nesting.
    pub fn size(&mut self, element: Node<'a, 'a>, depth: usize) -> Result<usize, (Cause, usize)> {
        let here = |cause| (cause, element.range().start);
        limits::NESTING.check(depth).map_err(here)?;
        let mut size = 1;
        if is_svg(element, "use")
            && let Some(target) = self.target(element)
        {
            let copied = match self.sizes.get(&target.id()) {
                Some(&known) => known,
                None => self.size(target, depth + 1)?,
            };
            self.sizes.insert(target.id(), copied);
            size += copied;
        }
        for child in element.children().filter(Node::is_element) {
            size = limits::ELEMENTS.check(size + self.size(child, depth + 1)?).map_err(here)?;
        }
        Ok(size)
    }
}

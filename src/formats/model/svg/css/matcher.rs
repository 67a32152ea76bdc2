//! Finds the elements that a selector picks, from an index and not by trying them all.

use super::super::xml::attribute;
use super::selector::{Compound, Label, Relation, Selector, Test};
use crate::formats::Cause;
use crate::formats::limits::Limit;
use roxmltree::{Node, NodeId};
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell};

#[derive(Default)]
struct Holders<'a> {
    /// In the file's order.
    elements: Vec<Node<'a, 'a>>,
    /// How many nodes they hold, themselves included.
    descendants: usize,
}

/// Counted from 1: among all siblings and among those of one tag, from the start and from the end.
type Positions = [[i64; 2]; 2];

pub struct Matcher<'a> {
    root: Node<'a, 'a>,
    index: FxHashMap<Label, FxHashMap<&'a str, Holders<'a>>>,
    positions: OnceCell<FxHashMap<NodeId, Positions>>,
    steps: Cell<usize>,
    limit: Limit,
}

impl<'a> Matcher<'a> {
    pub fn new(root: Node<'a, 'a>) -> Self {
        let mut index = FxHashMap::<_, FxHashMap<_, Holders>>::default();
        for element in root.descendants().filter(Node::is_element) {
            let classes = attribute(element, "class").unwrap_or_default().split_ascii_whitespace();
            let labels = (classes.map(|class| (Label::Class, class)))
                .chain(attribute(element, "id").map(|id| (Label::Id, id)))
                .chain([(Label::Tag, element.tag_name().name())]);
            for (label, name) in labels {
                let holders = index.entry(label).or_default().entry(name).or_default();
                holders.elements.push(element);
                holders.descendants += element.descendants().len();
            }
        }
        let limit = Limit::styling(root.document().input_text().len());
        Self { root, index, positions: OnceCell::new(), steps: Cell::new(0), limit }
    }

    /// The elements, perhaps more than once, each with its [scope](super::Scoped::scope).
    pub fn select(&self, selector: &Selector) -> Result<Vec<(Node<'a, 'a>, u32)>, Cause> {
        let matches = |element, top| self.matches(&selector.0, element, top);
        let scope = |element: Node<'a, 'a>| {
            let mut tops = element.ancestors().take_while(|_| self.spend(1));
            let top = tops.find(|&top| top.has_attribute("id") && matches(element, top));
            (element, top.unwrap_or(self.root).id().get())
        };
        let picked = (self.candidates(selector).take_while(|_| self.spend(1)))
            .filter(|&node| node.is_element() && matches(node, self.root))
            .map(scope)
            .collect();
        self.limit.check(self.steps.get()).map(|_| picked)
    }

    /// The holders of a label that the subject must have, or all that is within the holders of one
    /// that an ancestor must have: whichever are fewest.
    fn candidates(&self, Selector(all): &Selector) -> Box<dyn Iterator<Item = Node<'a, 'a>> + '_> {
        let mut fewest = (self.root.descendants().len(), std::slice::from_ref(&self.root), true);
        for (k, compound) in all.iter().enumerate() {
            let is_ancestor = match all.get(k + 1).map(|next| next.relation) {
                None => false,
                Some(Relation::Ancestor | Relation::Parent) => true,
                Some(_) => continue,
            };
            for test in &compound.tests {
                let Test::Has(label, name) = test else { continue };
                let Some(Holders { elements, descendants }) = self.holders(*label, name) else {
                    return Box::new(std::iter::empty());
                };
                let count = if is_ancestor { *descendants } else { elements.len() };
                if count < fewest.0 {
                    fewest = (count, elements, is_ancestor);
                }
            }
        }
        match fewest {
            (_, elements, true) => Box::new(elements.iter().flat_map(Node::descendants)),
            (_, elements, false) => Box::new(elements.iter().copied()),
        }
    }

    fn holders(&self, label: Label, name: &str) -> Option<&Holders<'a>> {
        self.index.get(&label)?.get(name)
    }

    /// Whether the limit allows this much more work.
    fn spend(&self, steps: usize) -> bool {
        self.steps.set(self.steps.get().saturating_add(steps));
        self.steps.get() <= self.limit.most
    }

    /// As if the file held nothing but `top` and its content.
    fn matches(&self, compounds: &[Compound], element: Node, top: Node) -> bool {
        let [before @ .., Compound { relation, tests }] = compounds else { return true };
        if !tests.iter().all(|test| self.spend(1) && self.passes(test, element, top)) {
            return false;
        }
        let is_upward = matches!(relation, Relation::Ancestor | Relation::Parent);
        let is_adjacent = matches!(relation, Relation::Parent | Relation::PreviousSibling);
        let path = if is_upward { element.ancestors() } else { element.prev_siblings() };
        let is_seen = |node: &Node| node.id().get() >= top.id().get() && self.spend(1);
        let related = path.skip(1).take_while(is_seen).filter(Node::is_element);
        let most = if is_adjacent { 1 } else { usize::MAX };
        before.is_empty() || related.take(most).any(|other| self.matches(before, other, top))
    }

    fn passes(&self, test: &Test, element: Node, top: Node) -> bool {
        match test {
            Test::Has(label, name) => self.holders(*label, name).is_some_and(|holders| {
                let place = |node: &Node| node.id().get();
                holders.elements.binary_search_by_key(&place(&element), place).is_ok()
            }),
            Test::Attribute { name, comparison } => attribute(element, name).is_some_and(|own| {
                let holds = |(operator, value): &(char, String)| compare(own, *operator, value);
                self.spend(own.len() / 16) && comparison.as_ref().is_none_or(holds)
            }),
            &Test::Position { step, first, from_end, of_type } => {
                let positions = self.positions.get_or_init(|| positions(self.root))[&element.id()];
                let position = positions[usize::from(of_type)][usize::from(from_end)];
                let ahead = if element == top { 1 } else { position } - first;
                ahead == 0 || step != 0 && ahead % step == 0 && ahead / step > 0
            }
            Test::Any { of, is_negated, .. } => {
                of.iter().any(|selector| self.matches(&selector.0, element, top)) != *is_negated
            }
            Test::Root => element == self.root,
            Test::Never => false,
        }
    }
}

fn compare(own: &str, operator: char, value: &str) -> bool {
    match operator {
        '=' => own == value,
        '|' => own.strip_prefix(value).is_some_and(|rest| rest.is_empty() || rest.starts_with('-')),
        _ if value.is_empty() => false,
        '~' => own.split_ascii_whitespace().any(|word| word == value),
        '^' => own.starts_with(value),
        '$' => own.ends_with(value),
        _ => own.contains(value),
    }
}

fn positions(root: Node) -> FxHashMap<NodeId, Positions> {
    let mut all = FxHashMap::<_, Positions>::default();
    for parent in root.document().descendants() {
        let mut siblings: Vec<_> = parent.children().filter(Node::is_element).collect();
        for from_end in 0..2 {
            let mut counts = FxHashMap::<_, i64>::default();
            for (sibling, position) in siblings.iter().zip(1..) {
                let of_tag = counts.entry(sibling.tag_name().name()).or_default();
                *of_tag += 1;
                let [among_all, among_tag] = all.entry(sibling.id()).or_default();
                (among_all[from_end], among_tag[from_end]) = (position, *of_tag);
            }
            siblings.reverse();
        }
    }
    all
}

//! Style sheets and the cascade, for the properties that bear on geometry. Rules about anything
//! else are dropped as they are read.

mod matcher;
mod selector;
pub mod syntax;

use super::property::Property;
use super::setting::{Origin, Reader, Setting, Source};
use super::{Placed, xml};
use crate::formats::document::Builder;
use crate::formats::{Cause, limits};
use matcher::Matcher;
use roxmltree::{Node, NodeId};
use rustc_hash::FxHashMap;
use selector::{Selector, Specificity};
use std::collections::BTreeMap;
use std::rc::Rc;
use syntax::Item;

/// Of two declarations the greater wins. The fields are in the order in which they decide.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_important: bool,
    is_inline: bool,
    specificity: Specificity,
    order: usize,
}

#[derive(Clone)]
pub struct Scoped {
    pub setting: Rc<Setting>,
    /// The place in the file's order of the innermost element that a `use` can copy and leave the
    /// selector all that it needs to see.
    pub scope: u32,
}

impl Scoped {
    pub fn everywhere(setting: Rc<Setting>) -> Self {
        Self { setting, scope: u32::MAX }
    }
}

/// The winning declaration of each property in each scope, and the strongest that was not read.
#[derive(Default)]
pub struct Winners(Vec<(Rank, Scoped)>);

impl Winners {
    fn offer(&mut self, rank: Rank, new: Scoped) {
        let key = |own: &Scoped| (own.setting.property, own.setting.value.is_some(), own.scope);
        match self.0.iter_mut().find(|(_, own)| key(own) == key(&new)) {
            Some(own) if own.0 > rank => {}
            Some(own) => *own = (rank, new),
            None => self.0.push((rank, new)),
        }
    }

    /// Offers the declarations of an element's `style` attribute.
    pub fn add_inline(&mut self, style: &str, offset: usize, reader: &mut Reader) {
        let style = syntax::without_comments(style);
        for (order, item) in syntax::items(&style).enumerate() {
            if let Some((is_important, setting)) =
                declaration(item.head, offset, Origin::Inline, reader)
            {
                let rank = Rank { is_important, is_inline: true, order, ..Rank::default() };
                self.offer(rank, Scoped::everywhere(Rc::new(setting)));
            }
        }
    }

    /// The strongest first.
    pub fn into_settings(mut self) -> impl Iterator<Item = Scoped> {
        self.0.sort_by_key(|&(rank, _)| std::cmp::Reverse(rank));
        self.0.into_iter().map(|(_, setting)| setting)
    }
}

/// What the file's style sheets give each element.
pub fn cascade(
    root: Node,
    reader: &mut Reader,
    builder: &mut Builder,
) -> Result<FxHashMap<NodeId, Winners>, Placed> {
    let mut sheets = Sheets { reader, builder, rules: BTreeMap::new(), order: 0, offset: 0 };
    for node in root.document().descendants() {
        sheets.offset = node.range().start;
        sheets.add_node(node).map_err(|cause| (cause, sheets.offset))?;
    }
    let Sheets { rules, .. } = sheets;
    let mut styles = FxHashMap::<NodeId, Winners>::default();
    let mut matcher = None;
    for (selector, Winners(declarations)) in rules {
        let Some(selector) = Selector::parse(&selector) else {
            builder.skip(NOT_UNDERSTOOD, 1);
            continue;
        };
        let picked = matcher.get_or_insert_with(|| Matcher::new(root)).select(&selector);
        let specificity = selector.specificity();
        for (element, scope) in picked.map_err(|cause| (cause, declarations[0].1.setting.offset))? {
            let winners = styles.entry(element.id()).or_default();
            for (rank, own) in &declarations {
                winners.offer(Rank { specificity, ..*rank }, Scoped { scope, ..own.clone() });
            }
        }
    }
    Ok(styles)
}

struct Sheets<'a> {
    reader: &'a mut Reader,
    builder: &'a mut Builder,
    /// By selector, so that one that is repeated is matched once.
    rules: BTreeMap<String, Winners>,
    order: usize,
    /// Of the `style` element that is being read.
    offset: usize,
}

/// Whether the rules in a block hold on a screen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Holds {
    Never,
    /// It depends on the window or the browser.
    Perhaps,
    Always,
}

impl Holds {
    fn for_media(queries: &str) -> Self {
        let holds = |query: &str| match query.trim().trim_start_matches("only ") {
            "" | "all" | "screen" | "not print" => Self::Always,
            query if query.starts_with("print") => Self::Never,
            _ => Self::Perhaps,
        };
        queries.to_ascii_lowercase().split(',').map(holds).fold(Self::Never, Self::max)
    }
}

const NOT_UNDERSTOOD: &str = "CSS rules about geometry whose selectors are not understood";
const OTHER_FILES: &str = "style sheets in other files";

impl Sheets<'_> {
    fn add_node(&mut self, node: Node) -> Result<(), Cause> {
        let is_link = node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet");
        self.builder.skip(OTHER_FILES, usize::from(is_link));
        let is_css = |kind: &str| kind.is_empty() || kind.eq_ignore_ascii_case("text/css");
        if xml::tag(node) != "style" || !xml::attribute(node, "type").is_none_or(is_css) {
            return Ok(());
        }
        let holds = Holds::for_media(xml::attribute(node, "media").unwrap_or_default());
        self.add_rules(&syntax::without_comments(&xml::text_of(node)), holds, 0)
    }

    fn add_rules(&mut self, text: &str, holds: Holds, depth: usize) -> Result<(), Cause> {
        limits::CSS_NESTING.check(depth)?;
        if holds == Holds::Never {
            return Ok(());
        }
        let mut has_stray_semicolon = false;
        for Item { head, block } in syntax::items(text) {
            // Between rules a semicolon ends nothing, and spoils the next selector.
            let is_stray = block.is_none() && !head.contains('@');
            if std::mem::replace(&mut has_stray_semicolon, is_stray) {
                self.builder.skip(NOT_UNDERSTOOD, block.is_some_and(sets_geometry).into());
                continue;
            }
            let head = head.trim_start_matches("-->").trim_start_matches("<!--").trim_start();
            let at_rule = head.strip_prefix('@').and_then(syntax::identifier);
            let at_rule = at_rule.map(|(name, rest)| (name.to_ascii_lowercase(), rest));
            match (at_rule.as_ref().map(|(name, rest)| (name.as_str(), *rest)), block) {
                (None, Some(block)) => self.add_rule(head, block, holds),
                (Some(("media", queries)), Some(block)) => {
                    self.add_rules(block, holds.min(Holds::for_media(queries)), depth + 1)?;
                }
                (Some(("supports" | "container" | "layer" | "scope", _)), Some(block)) => {
                    self.add_rules(block, Holds::Perhaps, depth + 1)?;
                }
                (Some(("keyframes" | "-webkit-keyframes", name)), Some(frames))
                    if sets_geometry(frames) =>
                {
                    self.reader.animations.insert(name.trim().trim_matches(['"', '\'']).into());
                }
                (Some(("import", _)), None) => self.builder.skip(OTHER_FILES, 1),
                _ => {}
            }
        }
        Ok(())
    }

    fn add_rule(&mut self, selectors: &str, block: &str, holds: Holds) {
        let mut declared = Winners::default();
        for Item { head, block } in syntax::items(block) {
            if let Some(nested) = block {
                let count = usize::from(sets_geometry(nested));
                self.builder.skip("nested CSS rules about geometry", count);
            } else if let Some((is_important, mut setting)) =
                declaration(head, self.offset, Origin::Sheet, self.reader)
            {
                if holds == Holds::Perhaps {
                    setting.ignore("it is under an `@` rule whose effect is not known");
                }
                self.order += 1;
                let rank = Rank { is_important, order: self.order, ..Rank::default() };
                declared.offer(rank, Scoped::everywhere(Rc::new(setting)));
            }
        }
        if declared.0.is_empty() {
            return;
        }
        for selector in syntax::split(selectors, |c| c == ',') {
            let rule = self.rules.entry(selector.into()).or_default();
            declared.0.iter().for_each(|(rank, setting)| rule.offer(*rank, setting.clone()));
        }
    }
}

/// Whether a declaration at any depth moves, shapes or hides.
fn sets_geometry(text: &str) -> bool {
    let declarations = text.split([';', '{', '}']).filter_map(|item| item.split_once(':'));
    let mut properties = declarations.filter_map(|(name, _)| Property::in_css(name.trim()));
    properties.any(Property::is_geometry)
}

/// Whether it is `!important`, and what it sets. `None` if that is of no account here.
fn declaration(
    text: &str,
    offset: usize,
    origin: Origin,
    reader: &mut Reader,
) -> Option<(bool, Setting)> {
    let (name, value) = text.split_once(':')?;
    let property = Property::in_css(name.trim())?;
    let flagged = value.rsplit_once('!');
    let important = flagged.filter(|(_, flag)| flag.trim().eq_ignore_ascii_case("important"));
    let value = important.map_or(value, |(value, _)| value);
    let source = Source { name: name.trim(), text: value.trim(), offset, origin };
    Some((important.is_some(), reader.setting(property, source)))
}

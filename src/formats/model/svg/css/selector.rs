//! The grammar and the specificity of Selectors Level 4, for a picture that nobody points at.

use super::syntax;

/// More compounds or levels of brackets than any real selector has.
const MOST_PARTS: usize = 32;

/// The counts of ids, of classes and the like, and of tags.
pub type Specificity = [usize; 3];

/// Compounds from left to right. The last is the subject.
pub struct Selector(pub Vec<Compound>);

pub struct Compound {
    /// How the compound before this one is related to it.
    pub relation: Relation,
    pub tests: Vec<Test>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Ancestor,
    Parent,
    EarlierSibling,
    PreviousSibling,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Label {
    Id,
    Class,
    Tag,
}

pub enum Test {
    Has(Label, String),
    /// The operator is the character before the `=`, or that itself.
    Attribute {
        name: String,
        comparison: Option<(char, String)>,
    },
    /// The element is number `step` n + `first` among its siblings, for some n from 0.
    Position {
        step: i64,
        first: i64,
        from_end: bool,
        of_type: bool,
    },
    Any {
        of: Vec<Selector>,
        is_negated: bool,
        is_specific: bool,
    },
    Root,
    /// A state that only a user brings about, or a pseudo-element.
    Never,
}

impl Selector {
    /// `None` if it is invalid or has a part that is not known here.
    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_within(text, 0)
    }

    fn parse_within(mut text: &str, depth: usize) -> Option<Self> {
        let (mut compounds, mut relation) = (Vec::new(), Relation::Ancestor);
        while depth + compounds.len() < MOST_PARTS {
            let (tests, rest) = compound(text, depth + compounds.len())?;
            compounds.push(Compound { relation, tests });
            let next = rest.trim_start();
            (relation, text) = match next.chars().next() {
                None => return Some(Self(compounds)),
                Some('>') => (Relation::Parent, next[1..].trim_start()),
                Some('~') => (Relation::EarlierSibling, next[1..].trim_start()),
                Some('+') => (Relation::PreviousSibling, next[1..].trim_start()),
                Some(_) if next.len() < rest.len() => (Relation::Ancestor, next),
                Some(_) => return None,
            };
        }
        None
    }

    pub fn specificity(&self) -> Specificity {
        let of_test = |test: &Test| match test {
            Test::Has(Label::Id, _) => [1, 0, 0],
            Test::Has(Label::Tag, _) => [0, 0, 1],
            Test::Any { is_specific: false, .. } => [0; 3],
            Test::Any { of, .. } => of.iter().map(Self::specificity).max().unwrap_or_default(),
            _ => [0, 1, 0],
        };
        let each = self.0.iter().flat_map(|compound| &compound.tests).map(of_test);
        each.fold([0; 3], |sum, more| [0, 1, 2].map(|k| sum[k] + more[k]))
    }
}

fn compound(text: &str, depth: usize) -> Option<(Vec<Test>, &str)> {
    let (mut tests, mut rest) = match syntax::identifier(text) {
        Some((tag, rest)) => (vec![Test::Has(Label::Tag, tag)], rest),
        None => (Vec::new(), text.strip_prefix('*').unwrap_or(text)),
    };
    loop {
        let labelled = |label| {
            syntax::identifier(&rest[1..]).map(|(name, after)| (Test::Has(label, name), after))
        };
        let (test, after) = match rest.chars().next() {
            Some('#') => labelled(Label::Id)?,
            Some('.') => labelled(Label::Class)?,
            Some('[') => {
                let (inside, after) = syntax::bracketed(rest);
                (attribute(inside.trim())?, after)
            }
            Some(':') => pseudo_class(&rest[1..], depth)?,
            _ => return (rest.len() < text.len()).then_some((tests, rest)),
        };
        tests.push(test);
        rest = after;
    }
}

fn attribute(text: &str) -> Option<Test> {
    let (name, rest) = syntax::identifier(text)?;
    if rest.is_empty() {
        return Some(Test::Attribute { name, comparison: None });
    }
    let (operator, value) = rest.split_once('=')?;
    let operator = match operator.trim() {
        "" => '=',
        operator @ ("~" | "|" | "^" | "$" | "*") => operator.chars().next()?,
        _ => return None,
    };
    let bare = syntax::identifier(value.trim()).filter(|(_, rest)| rest.is_empty());
    let value = bare.map(|(value, _)| value).or_else(|| syntax::string(value.trim()))?;
    Some(Test::Attribute { name, comparison: Some((operator, value)) })
}

fn pseudo_class(text: &str, depth: usize) -> Option<(Test, &str)> {
    if let Some(element) = text.strip_prefix(':') {
        return Some((Test::Never, syntax::identifier(element)?.1));
    }
    let (name, rest) = syntax::identifier(text)?;
    let name = name.to_ascii_lowercase();
    let (argument, rest) = if rest.starts_with('(') { syntax::bracketed(rest) } else { ("", rest) };
    let test = match &*name {
        "root" => Test::Root,
        "hover" | "active" | "focus" | "focus-visible" | "focus-within" | "visited" | "target"
        | "before" | "after" => Test::Never,
        "not" | "is" | "where" => {
            let list = syntax::split(argument, |c| c == ',');
            let of = list.map(|one| Selector::parse_within(one, depth + 1)).collect::<Option<_>>();
            Test::Any { of: of?, is_negated: name == "not", is_specific: name != "where" }
        }
        _ => {
            let of_type = name.ends_with("-of-type");
            let place = name.strip_suffix(if of_type { "-of-type" } else { "-child" })?;
            let (step, first) = match place {
                "first" | "last" => (0, 1),
                "nth" | "nth-last" => progression(argument)?,
                _ => return None,
            };
            let (step, first) = (step.into(), first.into());
            Test::Position { step, first, from_end: place.ends_with("last"), of_type }
        }
    };
    Some((test, rest))
}

/// The a and b of `an+b`.
fn progression(text: &str) -> Option<(i32, i32)> {
    let text = text.replace(char::is_whitespace, "").to_ascii_lowercase();
    Some(match (&*text, text.split_once('n')) {
        ("odd", _) => (2, 1),
        ("even", _) => (2, 0),
        (_, None) => (0, text.parse().ok()?),
        (_, Some((step, first))) => {
            let is_bare = matches!(step, "" | "+" | "-");
            let step = if is_bare { format!("{step}1").parse() } else { step.parse() };
            (step.ok()?, if first.is_empty() { 0 } else { first.parse().ok()? })
        }
    })
}

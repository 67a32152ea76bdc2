//! One shape as the file spells it, and the checks that make it a [`Shape`].

use super::locate::Step;
use crate::Shape;
use crate::formats::document::{Builder, Draft, Kind, faulty_point};
use crate::formats::{Cause, limits, text};
use glam::DVec3;
use serde::Deserialize;
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};
use std::fmt;

/// Matches a key or a keyword in any case, and suggests the nearest for one that is misspelt.
pub fn keyword<E: Error>(
    word: &str,
    what: &str,
    known: &[&'static str],
) -> Result<&'static str, E> {
    if let Some(name) = known.iter().find(|name| name.eq_ignore_ascii_case(word)) {
        return Ok(name);
    }
    let is_near = |name: &&&str| word.len() < 20 && strsim::damerau_levenshtein(word, name) <= 2;
    let advice = match known.iter().find(is_near) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("expected one of `{}`", known.join("`, `")),
    };
    Err(E::custom(format_args!("unknown {what} {}; {advice}", text::quoted(word))))
}

/// Reads the value of `key` into `slot`, which must be empty.
pub fn fill<'de, T: Deserialize<'de>, A: MapAccess<'de>>(
    slot: &mut Option<T>,
    key: &'static str,
    object: &mut A,
) -> Result<(), A::Error> {
    if slot.is_some() {
        return Err(A::Error::duplicate_field(key));
    }
    object.next_value().map(|value| *slot = value)
}

/// Numbers in lists, to the depth that the parser allows.
enum Tree {
    Number(f64),
    List(Vec<Tree>),
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TreeVisitor)
    }
}

struct TreeVisitor;

impl<'de> Visitor<'de> for TreeVisitor {
    type Value = Tree;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number or a list")
    }

    fn visit_f64<E>(self, number: f64) -> Result<Tree, E> {
        Ok(Tree::Number(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Tree, E> {
        Ok(Tree::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Tree, E> {
        Ok(Tree::Number(number as f64))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Tree, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element()? {
            // No list in a valid shape is anywhere near this long, so the rest need not be kept.
            if items.len() == 1 << 16 {
                return Err(A::Error::custom(format_args!(
                    "a list of over {} items is past the limit on the degree, \
                     {} for a curve and {} for a surface",
                    items.len(),
                    limits::CURVE_DEGREE.most,
                    limits::SURFACE_DEGREE.most
                )));
            }
            items.push(item);
        }
        Ok(Tree::List(items))
    }
}

pub struct Record {
    kind: &'static str,
    pub name: Option<String>,
    points: Tree,
    weights: Option<Tree>,
}

impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(RecordVisitor)
    }
}

struct RecordVisitor;

impl<'de> Visitor<'de> for RecordVisitor {
    type Value = Record;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a shape: an object with `kind` and `points`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Record, A::Error> {
        let (mut word, mut kind, mut name, mut points, mut weights) =
            (None::<String>, None, None, None, None);
        while let Some(key) = object.next_key::<String>()? {
            match keyword(&key, "key", &["kind", "name", "points", "weights"])? {
                key @ "kind" => {
                    fill(&mut word, key, &mut object)?;
                    let known = ["curve", "patch", "triangle"];
                    kind = word.as_ref().map(|word| keyword(word, "kind", &known)).transpose()?;
                }
                key @ "name" => fill(&mut name, key, &mut object)?,
                key @ "points" => fill(&mut points, key, &mut object)?,
                key => fill(&mut weights, key, &mut object)?,
            }
        }
        let kind = kind.ok_or_else(|| A::Error::missing_field("kind"))?;
        Ok(Record {
            kind,
            name,
            points: points.ok_or_else(|| A::Error::missing_field("points"))?,
            weights,
        })
    }
}

/// A cause, and the path from the shape to the value that is to blame.
pub type Fault = (Cause, Vec<Step>);

fn list<'a>(tree: &'a Tree, what: &str) -> Result<&'a [Tree], Cause> {
    match tree {
        Tree::List(items) if !items.is_empty() => Ok(items),
        Tree::List(_) => Err(Cause::unexpected(what, "an empty list")),
        Tree::Number(_) => Err(Cause::unexpected(what, "a number")),
    }
}

fn point(tree: &Tree) -> Result<DVec3, Cause> {
    const POINT: &str = "a point of 2 or 3 numbers";
    match *list(tree, POINT)? {
        [Tree::Number(x), Tree::Number(y)] => Ok(DVec3::new(x, y, 0.0)),
        [Tree::Number(x), Tree::Number(y), Tree::Number(z)] => Ok(DVec3::new(x, y, z)),
        [Tree::List(_), ..] => Err(Cause::unexpected(POINT, "a list of lists")),
        ref items => Err(Cause::unexpected(POINT, format_args!("a list of {}", items.len()))),
    }
}

fn weight(tree: &Tree) -> Result<f64, Cause> {
    match *tree {
        Tree::Number(weight) => Ok(weight),
        Tree::List(_) => Err(Cause::unexpected("a weight", "a list")),
    }
}

impl Record {
    pub fn shape(&self, builder: &Builder) -> Result<Shape, Fault> {
        let (kind, lengths) = self.layout().map_err(|cause| (cause, vec![Step::Key("points")]))?;
        let points = self.flatten("points", &self.points, &lengths, point)?;
        let weights =
            self.weights.as_ref().map(|tree| self.flatten("weights", tree, &lengths, weight));
        Draft { points, weights: weights.transpose()? }.shape(kind).map_err(|error| {
            let (mut row, mut column) = (0, faulty_point(&error).unwrap_or(0));
            while row + 1 < lengths.len() && column >= lengths[row] {
                (row, column) = (row + 1, column - lengths[row]);
            }
            (builder.invalid(error), self.path("weights", row, Some(column)))
        })
    }

    /// The kind, and the length each row should have. A curve is one row.
    fn layout(&self) -> Result<(Kind, Vec<usize>), Cause> {
        let rows = list(&self.points, "a list of points")?;
        let count = rows.len();
        Ok(match self.kind {
            "curve" => (Kind::Curve, vec![count]),
            "patch" => {
                let length = list(&rows[0], "a row of points")?.len();
                (Kind::Patch([count - 1, length - 1]), vec![length; count])
            }
            _ => (Kind::Triangle(count - 1), (1..=count).rev().collect()),
        })
    }

    fn path(&self, key: &'static str, row: usize, column: Option<usize>) -> Vec<Step> {
        let indices = (self.kind != "curve").then_some(row).into_iter().chain(column);
        std::iter::once(Step::Key(key)).chain(indices.map(Step::Index)).collect()
    }

    fn flatten<T>(
        &self,
        key: &'static str,
        tree: &Tree,
        lengths: &[usize],
        leaf: fn(&Tree) -> Result<T, Cause>,
    ) -> Result<Vec<T>, Fault> {
        let whole = |cause| (cause, vec![Step::Key(key)]);
        let rows = match self.kind {
            "curve" => std::slice::from_ref(tree),
            _ => list(tree, "a list of rows").map_err(whole)?,
        };
        if rows.len() != lengths.len() {
            return Err(whole(Cause::Ragged {
                what: "rows of weights",
                expected: lengths.len(),
                found: rows.len(),
            }));
        }
        let mut flat = Vec::new();
        for (row, (tree, &expected)) in rows.iter().zip(lengths).enumerate() {
            let in_row = |cause| (cause, self.path(key, row, None));
            let items = list(tree, "a row").map_err(in_row)?;
            for (column, item) in items.iter().enumerate() {
                flat.push(leaf(item).map_err(|cause| (cause, self.path(key, row, Some(column))))?);
            }
            if items.len() != expected {
                return Err(in_row(Cause::Ragged { what: key, expected, found: items.len() }));
            }
        }
        Ok(flat)
    }
}

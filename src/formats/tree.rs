//! Collects the parts of an assembly, each once, and expands them into instances within the limits.

use super::{Cause, Document, ReadError, Warning, limits, warning};
use crate::brep::body::{Body, Color};
use crate::brep::{Brep, Instance};
use glam::DAffine3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct GroupId(usize);

#[derive(Clone)]
pub(super) enum Content {
    /// Its index and its name.
    Body(usize, String),
    Group(GroupId),
}

#[derive(Clone)]
pub(super) struct Child {
    pub(super) content: Content,
    pub(super) transform: DAffine3,
    pub(super) color: Option<Color>,
}

impl Child {
    pub(super) fn group(group: GroupId, transform: DAffine3) -> Self {
        Self { content: Content::Group(group), transform, color: None }
    }
}

/// A part or an assembly. Its children come before it.
struct Group {
    name: String,
    children: Vec<Child>,
    /// With everything expanded.
    instances: usize,
    depth: usize,
}

#[derive(Default)]
pub(super) struct Tree {
    groups: Vec<Group>,
    /// Each with its unit in millimetres, if the file gives one.
    bodies: Vec<(Body, Option<f64>)>,
    warnings: Vec<Warning>,
    /// Whether free curves are kept beside faces.
    pub(super) keeps_curves: bool,
}

fn has_faces(body: &Body) -> bool {
    !(body.faces.is_empty() && body.facets.is_empty() && body.lost_faces.is_empty())
}

fn unit_name(millimetres: f64) -> String {
    const NAMES: [(f64, &str); 12] = [
        (1e-6, "nanometre"),
        (2.54e-5, "microinch"),
        (1e-3, "micrometre"),
        (0.0254, "mil"),
        (1.0, "millimetre"),
        (10.0, "centimetre"),
        (25.4, "inch"),
        (304.8, "foot"),
        (914.4, "yard"),
        (1e3, "metre"),
        (1e6, "kilometre"),
        (1_609_344.0, "mile"),
    ];
    let known = NAMES.iter().find(|(length, _)| (millimetres / length - 1.0).abs() < 1e-6);
    known.map_or_else(|| format!("{millimetres} mm"), |(_, name)| (*name).to_owned())
}

impl Tree {
    pub(super) fn warn(&mut self, warning: Warning) {
        if self.warnings.len() < 1000 && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(super) fn skip(&mut self, what: &'static str, count: usize) {
        warning::count_skipped(&mut self.warnings, what, count);
    }

    pub(super) fn lacks_files(&self) -> bool {
        self.warnings.iter().any(|warning| matches!(warning, Warning::MissingFile { .. }))
    }

    /// Makes room for a body that [`Self::set_body`] will give.
    pub(super) fn add_body(&mut self, unit: Option<f64>) -> usize {
        self.bodies.push((Body::default(), unit));
        self.bodies.len() - 1
    }

    pub(super) fn set_body(&mut self, index: usize, body: Body) {
        self.bodies[index].0 = body;
    }

    /// The number of instances that some children expand to, and their depth.
    fn measure(&self, children: &[Child]) -> Result<[usize; 2], Cause> {
        let of = |child: &Child| match child.content {
            Content::Body(..) => [1, 0],
            Content::Group(GroupId(group)) => {
                [self.groups[group].instances, self.groups[group].depth]
            }
        };
        let [count, depth] = children
            .iter()
            .map(of)
            .fold([1, 0], |[count, depth], own| [own[0].saturating_add(count), depth.max(own[1])]);
        Ok([limits::INSTANCES.check(count)?, limits::ASSEMBLY_DEPTH.check(depth + 1)?])
    }

    pub(super) fn add_group(
        &mut self,
        name: String,
        children: Vec<Child>,
    ) -> Result<GroupId, Cause> {
        let [instances, depth] = self.measure(&children)?;
        self.groups.push(Group { name, children, instances, depth });
        Ok(GroupId(self.groups.len() - 1))
    }

    /// The children of a lone group, in its place.
    pub(super) fn unwrapped(&self, children: Vec<Child>) -> Vec<Child> {
        match children[..] {
            [Child { content: Content::Group(GroupId(group)), .. }] => {
                self.groups[group].children.clone()
            }
            _ => children,
        }
    }

    pub(super) fn finish(mut self, roots: &[Child]) -> Result<Document, ReadError> {
        self.measure(roots)?;
        // Beside faces, free curves are axes, sketches and the like.
        if !self.keeps_curves && self.bodies.iter().any(|(body, _)| has_faces(body)) {
            let count =
                self.bodies.iter_mut().map(|(body, _)| std::mem::take(&mut body.wires).len()).sum();
            self.skip("curves that bound no face", count);
        }
        let mut expansion = Expansion {
            tree: &self,
            instances: Vec::new(),
            places: vec![None; self.bodies.len()],
            order: Vec::new(),
        };
        roots.iter().for_each(|root| expansion.add(root, None, None));
        let Expansion { instances, order, .. } = expansion;
        let Some(unit) = order.first().map(|&first| self.bodies[first].1) else {
            let notes: Vec<String> = self.warnings.iter().take(8).map(Warning::to_string).collect();
            let summary = match self.lacks_files() {
                true => "its parts are in other files",
                false => "the file holds no face",
            };
            let reason =
                [summary.to_owned()].into_iter().chain(notes).collect::<Vec<_>>().join("; ");
            return Err(Cause::NoShapes { reason }.into());
        };
        if order.iter().any(|&body| self.bodies[body].1.is_none()) {
            self.warn(Warning::Assumed {
                line: 1,
                reading: "a shape has no unit of length, and was read in millimetres".into(),
            });
        }
        let bodies =
            order.into_iter().map(|body| std::mem::take(&mut self.bodies[body].0)).collect();
        let brep = Brep { bodies, instances, unit: unit_name(unit.unwrap_or(1.0)) };
        Ok(Document { brep: Some(brep), warnings: self.warnings, ..Document::default() })
    }
}

struct Expansion<'a> {
    tree: &'a Tree,
    instances: Vec<Instance>,
    /// Each body's place in `order`, once it is used.
    places: Vec<Option<usize>>,
    order: Vec<usize>,
}

impl Expansion<'_> {
    /// Leaves out what holds nothing.
    fn add(&mut self, child: &Child, parent: Option<usize>, color: Option<Color>) {
        let (index, color) = (self.instances.len(), color.or(child.color));
        let instance = |name: &str, body| Instance {
            transform: child.transform,
            color,
            ..Instance::new(name, parent, body)
        };
        match &child.content {
            Content::Body(body, name) => {
                let own = &self.tree.bodies[*body].0;
                if has_faces(own) || !own.wires.is_empty() {
                    let place = *self.places[*body].get_or_insert(self.order.len());
                    self.order.extend((place == self.order.len()).then_some(*body));
                    let is_name = !name.is_empty()
                        && !name.eq_ignore_ascii_case("none")
                        && !name.starts_with('#');
                    self.instances.push(instance(if is_name { name } else { "" }, Some(place)));
                }
            }
            Content::Group(GroupId(group)) => {
                let Group { name, children, .. } = &self.tree.groups[*group];
                self.instances.push(instance(name, None));
                children.iter().for_each(|child| self.add(child, Some(index), color));
                if self.instances.len() == index + 1 {
                    self.instances.pop();
                }
            }
        }
    }
}

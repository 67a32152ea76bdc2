//! Follows products down to their bodies, through this file and those that it names.

mod files;
mod placing;

use super::exchange::{Entity, Exchange};
use super::item::{Kind, Pending, members_of};
use super::product::{Links, product_name};
use super::shell::BodyReader;
use super::units::Units;
use super::{Reading, Scope, Value, Work, tolerated};
use crate::brep::body::Color;
use crate::formats::fault::first_error;
use crate::formats::tree::{Child, Content, GroupId, Tree};
use crate::formats::{Cause, Document, ReadError, limits};
use glam::DAffine3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};

/// What all files of one model share.
#[derive(Default)]
struct Whole {
    tree: Tree,
    /// The folder of the first file.
    root: Option<PathBuf>,
    /// Each file's products at the top; none while it is being read.
    files: FxHashMap<PathBuf, Option<Vec<Child>>>,
    depth: usize,
}

/// `path` is the file's own, from whose folder parts may be read.
pub(in crate::formats) fn read(text: &str, path: Option<&Path>) -> Result<Document, ReadError> {
    let path = path.and_then(|path| {
        Some((path.canonicalize().ok()?, Path::new(".").join(path).parent()?.canonicalize().ok()?))
    });
    let (path, root) = path.unzip();
    let mut whole = Whole { root: root.clone(), ..Whole::default() };
    whole.files.extend(path.map(|path| (path, None)));
    let roots = read_file(text, root.as_deref(), &mut whole, &Work::of_file(text))?;
    whole.tree.finish(&roots)
}

fn read_file(
    text: &str,
    folder: Option<&Path>,
    whole: &mut Whole,
    work: &Work,
) -> Result<Vec<Child>, ReadError> {
    let file = Exchange::index(text)?;
    let links = Links::find(&file)?;
    links.unused.iter().for_each(|what| whole.tree.skip(what, 1));
    whole.tree.skip("styles that cannot be read", links.styles.unreadable);
    let scope = Scope { file: &file, units: Units::default(), work, depth: 0 };
    let mut walker = Walker {
        scope,
        links: &links,
        folder,
        whole,
        groups: FxHashMap::default(),
        bodies: FxHashMap::default(),
        pending: Vec::new(),
        placed: FxHashSet::default(),
        items: FxHashMap::default(),
    };
    let roots = tolerated(walker.roots())?.map_err(|reason| Cause::NoShapes { reason })?;
    let read = |pending: &Pending| {
        pending.read(BodyReader {
            scope: Scope { units: pending.units, ..scope },
            styles: &links.styles,
        })
    };
    let bodies = first_error(walker.pending.par_iter().with_max_len(1).map(read).collect())?;
    for (pending, (body, unread)) in walker.pending.iter().zip(bodies) {
        walker.whole.tree.set_body(pending.index, body);
        walker.whole.tree.skip("curves that cannot be read", unread);
    }
    Ok(roots)
}

struct Walker<'a, 'w> {
    scope: Scope<'a>,
    links: &'a Links<'a>,
    folder: Option<&'w Path>,
    whole: &'w mut Whole,
    /// By product definition or representation; none while it is being followed.
    groups: FxHashMap<u64, Option<GroupId>>,
    /// By their first item and the bits of their unit.
    bodies: FxHashMap<(u64, u64), usize>,
    pending: Vec<Pending<'a>>,
    /// The products and representations that another one places.
    placed: FxHashSet<u64>,
    /// The items of the representations that have been asked about.
    items: FxHashMap<u64, FxHashSet<u64>>,
}

/// The name, the items and the context of a representation.
fn parts_of<'a>(representation: &Entity<'a>) -> Reading<[Value<'a>; 3]> {
    representation.part("REPRESENTATION").as_ref().unwrap_or(representation).fields()
}

fn units_of(representation: &Entity) -> Reading<Option<Units>> {
    parts_of(representation)?[2].given().map_or(Ok(None), Units::of)
}

impl<'a> Walker<'a, '_> {
    /// Whatever nothing else places: products, or failing those representations, or bodies.
    fn roots(&mut self) -> Reading<Vec<Child>> {
        let links = self.links;
        for candidates in [&links.products, &links.representations] {
            let groups =
                candidates.iter().map(|entity| self.group(entity)).collect::<Reading<Vec<_>>>()?;
            let roots = candidates
                .iter()
                .zip(groups)
                .filter(|(entity, _)| !self.placed.contains(&entity.id));
            let roots: Vec<Child> =
                roots.map(|(_, group)| Child::group(group, DAffine3::IDENTITY)).collect();
            if !self.pending.is_empty()
                || self.whole.files.len() > 1
                || self.whole.tree.lacks_files()
            {
                return Ok(roots);
            }
        }
        let mut children = Vec::new();
        for model in &links.models {
            if let Some((kind, members)) = members_of(model, model.fields::<1>()?[0])? {
                children.push(self.body(
                    model,
                    kind,
                    members.into_iter().map(|member| (member, None)).collect(),
                    None,
                ));
            }
        }
        Ok(children)
    }

    /// The group of a product definition, or of a representation that belongs to none.
    fn group(&mut self, entity: &Entity<'a>) -> Reading<GroupId> {
        match self.groups.get(&entity.id) {
            Some(&Some(group)) => return Ok(group),
            Some(None) => return Err(entity.damage(Cause::Circular { id: entity.id })),
            None => self.groups.insert(entity.id, None),
        };
        self.whole.depth += 1;
        limits::ASSEMBLY_DEPTH.check(self.whole.depth).map_err(|cause| entity.damage(cause))?;
        let mut children = Vec::new();
        let filled = tolerated(self.fill(entity, &mut children))?;
        self.whole.depth -= 1;
        let name = filled.unwrap_or_else(|_| {
            self.whole.tree.skip("parts that cannot be read whole", 1);
            String::new()
        });
        let group =
            self.whole.tree.add_group(name, children).map_err(|cause| entity.damage(cause))?;
        self.groups.insert(entity.id, Some(group));
        Ok(group)
    }

    /// Returns the name.
    fn fill(&mut self, entity: &Entity<'a>, children: &mut Vec<Child>) -> Reading<String> {
        if !entity.name.starts_with("PRODUCT_DEFINITION") {
            let own = self.related(vec![entity.clone()], entity.id)?;
            self.add_items(&own, children)?;
            return Ok(parts_of(entity)?[0].string());
        }
        let own = self.shapes_of(entity.id)?;
        let mapped = self.add_items(&own, children)?;
        for &occurrence in self.links.occurrences.get(&entity.id).into_iter().flatten() {
            match tolerated(self.occurrence(occurrence, &own, &mapped))? {
                Ok(child) => children.extend(child),
                Err(_) => self.whole.tree.skip("occurrences that cannot be placed", 1),
            }
        }
        if children.is_empty() {
            let aspects = self
                .links
                .aspects
                .get(&entity.id)
                .into_iter()
                .flatten()
                .map(|aspect| aspect.entity());
            self.add_items(&aspects.collect::<Reading<Vec<_>>>()?, children)?;
        }
        if children.is_empty() {
            self.add_files(entity, children)?;
        }
        Ok(tolerated(product_name(entity))?.unwrap_or_default())
    }

    fn shapes_of(&mut self, owner: u64) -> Reading<Vec<Entity<'a>>> {
        let direct =
            self.links.shapes.get(&owner).into_iter().flatten().map(|shape| shape.entity());
        self.related(direct.collect::<Reading<_>>()?, owner)
    }

    /// With all that are tied to them in the same coordinates, short of another product's own.
    fn related(&mut self, mut found: Vec<Entity<'a>>, owner: u64) -> Reading<Vec<Entity<'a>>> {
        let (mut seen, mut next): (FxHashSet<u64>, _) =
            (found.iter().map(|entity| entity.id).collect(), 0);
        while let Some(entity) = found.get(next).cloned() {
            next += 1;
            let relations = self.links.relations.get(&entity.id).map_or(&[][..], Vec::as_slice);
            self.scope.count_uses(&entity, relations.len())?;
            for side in relations
                .iter()
                .filter(|relation| relation.transformation.is_none())
                .flat_map(|relation| relation.sides)
            {
                let other = side.entity()?;
                if self.links.owners.get(&other.id).is_none_or(|&own| own == owner)
                    && other.id != owner
                    && seen.insert(other.id)
                {
                    self.placed.extend((!self.groups.contains_key(&other.id)).then_some(other.id));
                    found.push(other);
                }
            }
        }
        Ok(found)
    }

    /// Adds the bodies and the mapped items of representations. Returns the groups that they place.
    fn add_items(
        &mut self,
        representations: &[Entity<'a>],
        children: &mut Vec<Child>,
    ) -> Reading<FxHashSet<GroupId>> {
        let (mut seen, mut mapped, mut triangles) =
            (FxHashSet::default(), FxHashSet::default(), Vec::new());
        let first = children.len();
        let mut has_exact = false;
        for representation in representations {
            let (units, inherited) =
                (units_of(representation)?, self.links.styles.color_of(representation.id));
            // Sheets and sets may close only together, so each kind makes one body.
            let mut pools: [Option<(Entity, Vec<_>)>; 2] = [None, None];
            for value in parts_of(representation)?[1].items()? {
                let item = value.entity()?;
                self.scope.count_uses(&item, 1)?;
                if !seen.insert(item.id) {
                    continue;
                }
                let color = self.links.styles.color_of(item.id);
                if item.name == "MAPPED_ITEM" {
                    match tolerated(self.mapped_item(&item, units))? {
                        Ok((group, transform)) => children.extend(
                            [Child { color, ..Child::group(group, transform) }]
                                .into_iter()
                                .inspect(|_| _ = mapped.insert(group)),
                        ),
                        Err(_) => self.whole.tree.skip("occurrences that cannot be placed", 1),
                    }
                } else if let Some((kind, members)) = members_of(&item, value)? {
                    self.scope.count_uses(&item, members.len())?;
                    let members: Vec<_> =
                        members.into_iter().map(|member| (member, color.or(inherited))).collect();
                    has_exact |= matches!(kind, Kind::Solid | Kind::Sheet);
                    match kind {
                        Kind::Solid => children.push(self.body(&item, kind, members, units)),
                        Kind::Triangles { .. } => triangles.push((item, kind, members, units)),
                        _ => pools[usize::from(kind == Kind::Set)]
                            .get_or_insert((item, Vec::new()))
                            .1
                            .extend(members),
                    }
                } else if !item.parts().any(|part| {
                    ["PLACEMENT", "POINT", "PLANE", "DIRECTION", "REPRESENTATION_ITEM"]
                        .iter()
                        .any(|kind| part.name.contains(kind) && !item.name.is_empty())
                }) {
                    self.whole.tree.skip("shapes of a kind that is not read", 1);
                }
            }
            for (kind, (item, members)) in [Kind::Sheet, Kind::Set]
                .into_iter()
                .zip(pools)
                .filter_map(|(kind, pool)| Some((kind, pool?)))
            {
                children.push(self.body(&item, kind, members, units));
            }
            for relation in self.links.relations.get(&representation.id).into_iter().flatten() {
                if relation.transformation.is_some()
                    && relation.sides[1].as_reference() == Some(representation.id)
                {
                    let group = self.placed_group(&relation.sides[0].entity()?)?;
                    children.push(Child::group(group, self.transformation(relation)?));
                    mapped.insert(group);
                }
            }
        }
        // Triangles beside an exact shape are a copy of it.
        if !has_exact {
            let bodies: Vec<Child> = triangles
                .into_iter()
                .map(|(item, kind, members, units)| self.body(&item, kind, members, units))
                .collect();
            children.splice(first..first, bodies);
        }
        Ok(mapped)
    }

    fn body(
        &mut self,
        item: &Entity<'a>,
        kind: Kind,
        members: Vec<(Value<'a>, Option<Color>)>,
        given: Option<Units>,
    ) -> Child {
        let (units, tree) = (given.unwrap_or_default(), &mut self.whole.tree);
        let index = *self.bodies.entry((item.id, units.length.to_bits())).or_insert_with(|| {
            let index = tree.add_body(given.map(|units| units.length));
            self.pending.push(Pending { index, kind, members, units });
            index
        });
        let name = item
            .part("REPRESENTATION_ITEM")
            .as_ref()
            .unwrap_or(item)
            .fields()
            .map(|[name]| name.string());
        Child {
            content: Content::Body(index, name.unwrap_or_default()),
            transform: DAffine3::IDENTITY,
            color: None,
        }
    }

    /// The group that a representation stands for, which is then not at the top.
    fn placed_group(&mut self, representation: &Entity<'a>) -> Reading<GroupId> {
        let ties = self
            .links
            .relations
            .get(&representation.id)
            .into_iter()
            .flatten()
            .filter(|relation| relation.transformation.is_none());
        let mut kin = [representation.id]
            .into_iter()
            .chain(ties.flat_map(|relation| relation.sides).filter_map(Value::as_reference));
        let owner = kin.find_map(|id| self.scope.file.entity(*self.links.owners.get(&id)?));
        // A product may map a representation of its own.
        let owner = owner
            .filter(|owner| self.groups.get(&owner.id) != Some(&None))
            .unwrap_or_else(|| representation.clone());
        self.placed.extend([owner.id, representation.id]);
        self.group(&owner)
    }
}

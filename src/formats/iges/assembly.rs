//! Finds what a file draws, and sorts it into bodies and a tree.
//!
//! A subfigure (308) is a part, which instances (408) place. Within the file or a part, each solid
//! is a body. So are all loose faces, and all other shells, as they may close only together. A group (402) only
//! hands its name, colour and matrix down.

use super::curve::is_curve;
use super::graph::{Graph, is_group};
use super::header::Header;
use super::sections::{Entity, File};
use super::style::{color_of, label_of, name_of};
use super::surface::is_surface;
use super::{Cache, Scope, Shared, checked, matrix_in, matrix_of};
use crate::brep::body::{Body, Label};
use crate::formats::fault::{Reading, Work, first_error, tolerated};
use crate::formats::read::Wanted;
use crate::formats::tree::{Child, Content, GroupId, Tree};
use crate::formats::{Cause, Document, ReadError, whole};
use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// An entity with what it inherits.
#[derive(Clone)]
struct Item<'a> {
    entity: Entity<'a>,
    /// In millimetres.
    transform: DAffine3,
    holder: Label,
}

/// A body that has its place in the tree and is yet to be read.
enum Pending<'a> {
    Shells { shells: Vec<(Entity<'a>, Label)>, is_solid: bool },
    Loose(Vec<Item<'a>>),
}

/// What the file or a subfigure holds.
#[derive(Default)]
struct Contents<'a> {
    children: Vec<Child>,
    loose: Vec<Item<'a>>,
    /// The shells and faces (510) that are in no solid.
    faces: Vec<(Entity<'a>, Label)>,
    seen: FxHashSet<usize>,
    has_color: bool,
}

struct Walker<'a, 's> {
    /// From the file's unit to millimetres.
    scope: Scope<'a, 's>,
    unit: f64,
    tree: Tree,
    pending: Vec<(usize, Pending<'a>)>,
    /// For each entity that is placed: its group, and whether anything in it has a colour.
    parts: FxHashMap<usize, (GroupId, bool)>,
}

pub(in crate::formats) fn read(text: &str, wanted: Wanted) -> Result<Document, ReadError> {
    let file = File::index(text)?;
    let Header { product, unit, warnings } = Header::of(&file);
    let shared = Shared {
        graph: Graph::of(&file)?,
        work: Work::of_file(text),
        lists: Cache::new(),
        sheets: Cache::new(),
    };
    let scope =
        Scope { shared: &shared, transform: DAffine3::from_scale(DVec3::splat(unit)), depth: 0 };
    let mut walker = Walker {
        scope,
        unit,
        tree: Tree::default(),
        pending: Vec::new(),
        parts: FxHashMap::default(),
    };
    warnings.into_iter().for_each(|warning| walker.tree.warn(warning));
    let (definitions, roots): (Vec<_>, Vec<_>) = file
        .entities()
        .filter(|&entity| !shared.graph.is_held(entity))
        .partition(|entity| entity.kind() == 308);
    let mut children = walker.contents(&roots, &Label::default())?.0;
    if walker.pending.is_empty() {
        children = walker.contents(&definitions, &Label::default())?.0;
    } else {
        walker.tree.skip("subfigures that nothing places", definitions.len());
    }
    let Walker { mut tree, pending, .. } = walker;
    let root = tree.add_group(product, children)?;
    let bodies = first_error(
        pending.par_iter().with_max_len(1).map(|(_, pending)| pending.read(scope)).collect(),
    )?;
    let is_whole = bodies.iter().all(|(body, _)| whole::is_whole(body));
    if wanted == Wanted::Model && !is_whole {
        let (what, advice) =
            ("IGES with trimmed faces as a model".into(), "they need `formats::open`");
        return Err(Cause::Unsupported { what, advice }.into());
    }
    for ((index, _), (body, unread)) in pending.iter().zip(bodies) {
        tree.set_body(*index, body);
        tree.skip("curves that cannot be read", unread);
    }
    tree.keeps_curves = is_whole;
    let mut document = tree.finish(&[Child::group(root, DAffine3::IDENTITY)])?;
    let model = document.brep.as_ref().filter(|_| is_whole).map(whole::model).transpose();
    // The faces serve where the shapes would be past a limit.
    document.model = if wanted == Wanted::Model { model? } else { model.unwrap_or_default() }
        .unwrap_or_default();
    document.brep = document.brep.filter(|_| wanted == Wanted::Anything);
    Ok(document)
}

impl<'a> Pending<'a> {
    /// The body, and how many of its curves could not be read.
    fn read(&self, scope: Scope<'a, '_>) -> Result<(Body, usize), ReadError> {
        let items = match self {
            Self::Shells { shells, is_solid } => {
                return Ok((Body { is_solid: *is_solid, ..scope.shells(shells)? }, 0));
            }
            Self::Loose(items) => items,
        };
        let (curves, faces): (Vec<_>, Vec<_>) =
            items.iter().partition(|item| is_curve(item.entity));
        let (mut body, mut unread) = (Body { is_loose: true, ..Body::default() }, 0);
        let faces = faces
            .par_iter()
            .map(|item| scope.moved(item.transform).loose_face(item.entity, &item.holder));
        for face in first_error(faces.collect())? {
            match face {
                Ok(face) => face.add_to(&mut body),
                Err(lost) => body.lost_faces.push(lost),
            }
        }
        for Item { entity, transform, holder } in curves {
            let Ok(chain) = tolerated(scope.moved(*transform).chain(*entity))? else {
                unread += 1;
                continue;
            };
            let label = label_of(&entity.record()?, holder);
            let chain = chain.into_iter().filter(|stretch| !stretch.path.is_point());
            chain.for_each(|stretch| body.add_wire(label.clone(), stretch));
        }
        Ok((body, unread))
    }
}

/// A property's, or else the label in the directory.
fn title_of(entity: Entity) -> Reading<String> {
    Ok(name_of(&entity.record()?).unwrap_or_else(|| entity.entry().label.to_owned()))
}

impl<'a> Walker<'a, '_> {
    /// The children that entities make, and whether any of them has a colour.
    fn contents(
        &mut self,
        members: &[Entity<'a>],
        holder: &Label,
    ) -> Result<(Vec<Child>, bool), ReadError> {
        let mut contents = Contents { has_color: holder.color.is_some(), ..Contents::default() };
        for &entity in members {
            self.add(
                &mut contents,
                Item { entity, transform: DAffine3::IDENTITY, holder: holder.clone() },
            )?;
        }
        let Contents { mut children, mut loose, faces, has_color, .. } = contents;
        loose.iter_mut().for_each(|item| item.transform *= self.scope.transform);
        let pools = [
            (!faces.is_empty()).then_some(Pending::Shells { shells: faces, is_solid: false }),
            (!loose.is_empty()).then_some(Pending::Loose(loose)),
        ];
        children.extend(pools.into_iter().flatten().map(|pool| self.body(pool, String::new())));
        Ok((children, has_color))
    }

    fn body(&mut self, pending: Pending<'a>, name: String) -> Child {
        let index = self.tree.add_body(Some(self.unit));
        self.pending.push((index, pending));
        Child { content: Content::Body(index, name), transform: DAffine3::IDENTITY, color: None }
    }

    /// A transform of the file, as one between coordinates in millimetres.
    fn in_millimetres(&self, transform: DAffine3) -> DAffine3 {
        DAffine3 { translation: transform.translation * self.unit, ..transform }
    }

    fn add(&mut self, contents: &mut Contents<'a>, item: Item<'a>) -> Result<(), ReadError> {
        // What another entity is made from is not drawn, whatever its flags.
        let is_new = self.scope.shared.graph.user_count(item.entity) == 0
            && contents.seen.insert(item.entity.index);
        if is_new && tolerated(self.try_add(contents, item))?.is_err() {
            self.tree.skip("parts that cannot be read whole", 1);
        }
        Ok(())
    }

    fn try_add(&mut self, contents: &mut Contents<'a>, item: Item<'a>) -> Reading<()> {
        let Item { entity, transform: outer, ref holder } = item;
        self.scope.count_uses(entity, 1)?;
        let is_spare = entity.entry().is_dependent && !self.scope.shared.graph.is_held(entity)
            || entity.entry().is_auxiliary;
        let place =
            |own: DAffine3| checked(entity, outer * self.in_millimetres(matrix_of(entity)? * own));
        match entity.kind() {
            _ if is_group(entity) => {
                let (record, transform) = (entity.record()?, place(DAffine3::IDENTITY)?);
                let holder = label_of(&record, holder);
                for entity in record.fields().entities()? {
                    self.add(contents, Item { entity, transform, holder: holder.clone() })?;
                }
            }
            510 | 514 if place(DAffine3::IDENTITY)? == DAffine3::IDENTITY => {
                contents.faces.push((entity, label_of(&entity.record()?, holder)));
            }
            186 | 510 | 514 => {
                let (transform, shells) = (
                    place(DAffine3::IDENTITY)?,
                    vec![(entity, Label { name: None, ..holder.clone() })],
                );
                let body = self.body(
                    Pending::Shells { shells, is_solid: entity.kind() == 186 },
                    title_of(entity)?,
                );
                contents.children.push(Child { transform, ..body });
            }
            184 | 308 | 408 | 430 => {
                let record = entity.record()?;
                let fields = &mut record.fields();
                let (part, own) = match entity.kind() {
                    408 => {
                        let (part, offset, scale) =
                            (fields.entity()?, fields.point()?, fields.number()?);
                        let scale = DAffine3::from_scale(DVec3::splat(if scale == 0.0 {
                            1.0
                        } else {
                            scale
                        }));
                        (part, place(DAffine3::from_translation(offset) * scale)?)
                    }
                    430 => (fields.entity()?, place(DAffine3::IDENTITY)?),
                    _ => (entity, outer),
                };
                let transform = match part.kind() {
                    184 | 308 => checked(entity, own * self.in_millimetres(matrix_of(part)?))?,
                    _ => own,
                };
                let (group, has_color) = self.part(part)?;
                let color = color_of(entity).or(holder.color).filter(|_| !has_color);
                contents.children.push(Child { color, ..Child::group(group, transform) });
                contents.has_color |= has_color;
            }
            143 | 144 => contents.loose.push(item),
            402 if entity.form() == 9 => contents.loose.push(item),
            108 | 190 | 192 | 194 if self.scope.outline_of(entity)?.is_none() => {
                self.tree.skip("surfaces that have no limits", usize::from(!is_spare));
            }
            110 if entity.form() != 0 => {
                self.tree.skip("lines that have no ends", usize::from(!is_spare))
            }
            _ if is_surface(entity) || is_curve(entity) && !is_spare => contents.loose.push(item),
            106 | 116 if !is_spare && entity.form() < 20 => self.tree.skip("points", 1),
            150..=182 | 320 | 412 | 414 | 420 if !is_spare => {
                self.tree.skip("shapes of a kind that is not read", 1)
            }
            _ => return Ok(()),
        }
        contents.has_color |= entity.entry().color != 0;
        Ok(())
    }

    /// The group of a subfigure, of an assembly of solids (184), or of one entity that is placed.
    fn part(&mut self, entity: Entity<'a>) -> Reading<(GroupId, bool)> {
        if let Some(&known) = self.parts.get(&entity.index) {
            return Ok(known);
        }
        let record = entity.record()?;
        let (fields, holder) =
            (&mut record.fields(), Label { color: color_of(entity), ..Label::default() });
        let (mut children, mut has_color) = (Vec::new(), false);
        match entity.kind() {
            308 => (children, has_color) = self.contents(&fields.skip(2).entities()?, &holder)?,
            184 => {
                for member in fields.counted(1, |fields| fields.entity())? {
                    let matrix = fields
                        .optional()?
                        .map(|matrix| Reading::Ok(matrix_of(matrix)? * matrix_in(matrix)?));
                    let matrix = self.in_millimetres(matrix.transpose()?.unwrap_or_default());
                    let (own, is_colored) = self.contents(&[member], &holder)?;
                    for child in own {
                        children.push(Child {
                            transform: checked(entity, matrix * child.transform)?,
                            ..child
                        });
                    }
                    has_color |= is_colored;
                }
            }
            _ => (children, has_color) = self.contents(&[entity], &Label::default())?,
        }
        let name =
            Some(record.values.text(2)).filter(|name| entity.kind() == 308 && !name.is_empty());
        let name = name.map_or_else(|| title_of(entity), |name| Ok(name.to_owned()))?;
        let group = self.tree.add_group(name, children).map_err(|cause| entity.damage(cause))?;
        self.parts.insert(entity.index, (group, has_color));
        Ok((group, has_color))
    }
}

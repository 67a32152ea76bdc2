//! Where one part is in another.

use super::{Walker, parts_of, units_of};
use crate::formats::step::product::{Occurrence, Relation};
use crate::formats::step::units::Units;
use crate::formats::step::{Entity, Reading, Scope, Value};
use crate::formats::tree::{Child, GroupId};
use glam::DAffine3;
use rustc_hash::FxHashSet;
use std::collections::hash_map::Entry;

impl<'a> Walker<'a, '_> {
    fn scope_of(&self, representation: &Entity) -> Reading<Scope<'a>> {
        Ok(Scope { units: units_of(representation)?.unwrap_or_default(), ..self.scope })
    }

    pub(super) fn mapped_item(
        &mut self,
        item: &Entity<'a>,
        units: Option<Units>,
    ) -> Reading<(GroupId, DAffine3)> {
        let [_, source, target] = item.fields()?;
        let [origin, representation] = source.entity()?.fields()?;
        let representation = representation.entity()?;
        let from = self.scope_of(&representation)?.transform(origin)?;
        let to = Scope { units: units.unwrap_or_default(), ..self.scope }.transform(target)?;
        Ok((self.placed_group(&representation)?, to * from.inverse()))
    }

    /// From the coordinates of a relation's first side to those of its second.
    pub(super) fn transformation(&mut self, relation: &Relation<'a>) -> Reading<DAffine3> {
        let Some(value) = relation.transformation else { return Ok(DAffine3::IDENTITY) };
        let [first, second] = [
            self.scope_of(&relation.sides[0].entity()?)?,
            self.scope_of(&relation.sides[1].entity()?)?,
        ];
        let Some(fields) = value.entity()?.fields_as("ITEM_DEFINED_TRANSFORMATION", 0) else {
            return second.transform(value);
        };
        let [_, _, mut from, mut to] = fields?;
        // Each placement is an item of its own side, whichever order the file gives them in.
        if !self.are_items(relation.sides, [from, to])?
            && self.are_items(relation.sides, [to, from])?
        {
            (from, to) = (to, from);
        }
        Ok(second.transform(to)? * first.transform(from)?.inverse())
    }

    /// Whether each representation lists its item.
    fn are_items(
        &mut self,
        representations: [Value<'a>; 2],
        items: [Value<'a>; 2],
    ) -> Reading<bool> {
        for (representation, item) in representations.into_iter().zip(items) {
            let listed = match self.items.entry(representation.reference()?) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => {
                    let items = parts_of(&representation.entity()?)?[1].items()?;
                    place.insert(items.filter_map(Value::as_reference).collect())
                }
            };
            if !listed.contains(&item.reference()?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `own` are the parent's representations, and `mapped` the groups that they place themselves.
    pub(super) fn occurrence(
        &mut self,
        Occurrence { id, child }: Occurrence<'a>,
        own: &[Entity<'a>],
        mapped: &FxHashSet<GroupId>,
    ) -> Reading<Vec<Child>> {
        let child = child.entity()?;
        self.placed.insert(child.id);
        let group = self.group(&child)?;
        if let Some(relation) = self.links.placings.get(&id) {
            // The occurrence tells parent from child, as some files swap the two sides.
            let [first, second] = relation
                .sides
                .map(|side| own.iter().any(|own| Some(own.id) == side.as_reference()));
            let transform = self.transformation(relation)?;
            return Ok(vec![Child::group(
                group,
                if first && !second { transform.inverse() } else { transform },
            )]);
        }
        let mut children = Vec::new();
        if !mapped.contains(&group) {
            let shapes = self.shapes_of(id)?;
            self.add_items(&shapes, &mut children)?;
            children.extend(children.is_empty().then(|| Child::group(group, DAffine3::IDENTITY)));
        }
        Ok(children)
    }
}

//! Which entities stand by themselves. That is told from who refers to whom, as the flags that
//! should say so are often wrong.

use super::record::{Fields, Record};
use super::sections::{Entity, File};
use crate::formats::fault::{Reading, first_error, tolerated};
use crate::formats::{Cause, ReadError, limits};
use rayon::prelude::*;

pub(super) struct Graph {
    /// For each entity, how many others are made from it.
    users: Vec<u32>,
    /// Whether a group or a subfigure has it, or an instance places it.
    is_held: Vec<bool>,
}

/// Whether an entity holds others that are shapes by themselves.
fn is_holder(entity: Entity) -> bool {
    matches!(entity.kind(), 184 | 308 | 408 | 430) || is_group(entity)
}

pub(super) fn is_group(entity: Entity) -> bool {
    entity.kind() == 402 && matches!(entity.form(), 1 | 7 | 14 | 15)
}

/// Adds what an entity refers to, as far as its record is sound.
fn add_parts<'a>(record: &Record<'a>, parts: &mut Vec<usize>) -> Reading<()> {
    let (entity, fields) = (record.entity, &mut record.fields());
    let mut add = |fields: &mut Fields<'a, '_>, count: usize| {
        (0..count).try_for_each(|_| {
            fields.optional().map(|part| parts.extend(part.map(|part| part.index)))
        })
    };
    match entity.kind() {
        402 if entity.form() == 9 => {
            let count = fields.skip(1).count()?;
            fields.list([count + 1, 1], |fields| add(fields, 1)).map(drop)
        }
        102 | 184 | 402 => fields.counted(1, |fields| add(fields, 1)).map(drop),
        308 => fields.skip(2).counted(1, |fields| add(fields, 1)).map(drop),
        514 => fields.counted(2, |fields| add(fields, 1).map(|()| _ = fields.skip(1))).map(drop),
        504 => fields.counted(5, |fields| add(fields, 1).map(|()| _ = fields.skip(4))).map(drop),
        108 | 140 => add(fields.skip(4), 1),
        118 | 120 => add(fields, 2),
        122 | 130 | 190..=198 | 408 | 430 => add(fields, 1),
        142 => add(fields.skip(2), 2),
        141 => fields
            .skip(3)
            .counted(3, |fields| {
                add(fields, 1)?;
                fields.skip(1).counted(1, |fields| add(fields, 1))
            })
            .map(drop),
        143 => {
            add(fields.skip(1), 1)?;
            fields.counted(1, |fields| add(fields, 1)).map(drop)
        }
        144 => {
            add(fields, 1)?;
            let count = fields.skip(1).count()?;
            add(fields, 1)?;
            fields.list([count, 1], |fields| add(fields, 1)).map(drop)
        }
        186 => {
            add(fields, 1)?;
            fields
                .skip(1)
                .counted(2, |fields| add(fields, 1).and_then(|()| fields.number()))
                .map(drop)
        }
        510 => {
            add(fields, 1)?;
            let count = fields.count()?;
            fields.skip(1).list([count, 1], |fields| add(fields, 1)).map(drop)
        }
        508 => fields
            .counted(5, |fields| {
                add(fields.skip(1), 1)?;
                fields.skip(2).counted(2, |fields| add(fields.skip(1), 1))
            })
            .map(drop),
        _ => Ok(()),
    }
}

fn parts_of(entity: Entity) -> Result<Vec<usize>, ReadError> {
    let has_parts = matches!(entity.kind(), 102 | 108 | 118 | 120 | 122 | 130 | 140..=144 | 186..=198 | 504..=514)
        || is_holder(entity)
        || entity.kind() == 402 && entity.form() == 9;
    let mut parts = Vec::new();
    if has_parts {
        _ = tolerated(add_parts(&entity.record()?, &mut parts))?;
    }
    Ok(parts)
}

impl Graph {
    pub(super) fn of(file: &File) -> Result<Self, ReadError> {
        let count = file.entity_count();
        let parts =
            (0..count).into_par_iter().with_min_len(256).map(|index| parts_of(file.entity(index)));
        let parts = first_error(parts.collect())?;
        let mut graph = Self { users: vec![0; count], is_held: vec![false; count] };
        let mut heights = vec![None; count];
        for entity in file.entities() {
            height(file, &parts, &mut heights, entity.index, 0)?;
            for &part in &parts[entity.index] {
                graph.is_held[part] |= is_holder(entity);
                graph.users[part] += u32::from(!is_holder(entity));
            }
        }
        // A free curve on a surface hides it only if that is flagged as a mere part.
        for curve in file.entities().filter(|entity| entity.kind() == 142) {
            if graph.user_count(curve) == 0
                && let Ok(Some(surface)) = tolerated(curve.record()?.fields().skip(1).optional())?
            {
                graph.users[surface.index] += u32::from(surface.entry().is_dependent);
            }
        }
        Ok(graph)
    }

    pub(super) fn user_count(&self, entity: Entity) -> u32 {
        self.users[entity.index]
    }

    pub(super) fn is_held(&self, entity: Entity) -> bool {
        self.is_held[entity.index]
    }
}

/// The longest chain of references below an entity. A ring of them would otherwise hide all its
/// members, as each is a part of another.
fn height(
    file: &File,
    parts: &[Vec<usize>],
    heights: &mut [Option<usize>],
    index: usize,
    depth: usize,
) -> Result<usize, ReadError> {
    // An instance and its subfigure for each level of an assembly.
    const MOST: usize = 2 * limits::ASSEMBLY_DEPTH.most + limits::REFERENCE_DEPTH.most;
    if depth + heights[index].unwrap_or(0) > MOST {
        let entity = file.entity(index);
        return Err(entity.damage(Cause::Circular { id: entity.id() }));
    }
    if let Some(known) = heights[index] {
        return Ok(known);
    }
    let mut highest = 0;
    for &part in &parts[index] {
        highest = highest.max(1 + height(file, parts, heights, part, depth + 1)?);
    }
    Ok(*heights[index].insert(highest))
}

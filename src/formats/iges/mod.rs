//! IGES 5.3. `sections.rs` and `record.rs` know the syntax, and the other files the meaning. The
//! numbers in them are the standard's entity types.

mod assembly;
mod conic;
mod curve;
mod face;
mod graph;
mod header;
mod record;
mod sections;
mod solid;
mod style;
mod surface;
mod sweep;

pub(super) use assembly::read;

use super::fault::{Reading, Work};
use super::{Cause, limits};
use glam::{DAffine3, DMat3, DVec3};
use graph::Graph;
use record::Record;
use rustc_hash::FxHashMap;
use sections::Entity;
use std::sync::{Arc, Mutex, PoisonError};
use surface::Sheet;

/// What has been read once and is likely to be needed again.
struct Cache<K, V>(Mutex<FxHashMap<K, V>>);

impl<K: std::hash::Hash + Eq, V: Clone> Cache<K, V> {
    fn new() -> Self {
        Self(Mutex::default())
    }

    fn get_or_read(&self, key: K, read: impl FnOnce() -> Reading<V>) -> Reading<V> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(value) = known().get(&key) {
            return Ok(value.clone());
        }
        let value = read()?;
        known().insert(key, value.clone());
        Ok(value)
    }
}

struct Shared<'a> {
    graph: Graph,
    work: Work,
    /// The lists of vertices and of edges.
    lists: Cache<u64, Arc<Record<'a>>>,
    /// The surfaces of several faces, by the bits of their transform and by whether they are cut.
    sheets: Cache<(u64, [u64; 12], bool), Sheet>,
}

/// Reads geometry into one body's coordinates.
#[derive(Clone, Copy)]
struct Scope<'a, 's> {
    shared: &'s Shared<'a>,
    /// From the coordinates of the entity being read.
    transform: DAffine3,
    /// How many entities that one is inside.
    depth: usize,
}

impl<'a> Scope<'a, '_> {
    /// The scope inside an entity, and its parameters.
    fn enter(self, entity: Entity<'a>) -> Reading<(Self, Record<'a>)> {
        Ok((self.inside(entity)?, entity.record()?))
    }

    fn inside(self, entity: Entity<'a>) -> Reading<Self> {
        if self.depth >= limits::REFERENCE_DEPTH.most {
            return Err(entity.damage(Cause::Circular { id: entity.id() }).into());
        }
        let transform = checked(entity, self.transform * matrix_of(entity)?)?;
        Ok(Self { transform, depth: self.depth + 1, ..self })
    }

    fn moved(self, transform: DAffine3) -> Self {
        Self { transform, ..self }
    }

    fn count_points(self, entity: Entity, more: usize) -> Reading<()> {
        self.shared.work.add_points(more).map_err(|cause| entity.damage(cause).into())
    }

    fn count_uses(self, entity: Entity, more: usize) -> Reading<()> {
        self.shared.work.add_uses(more).map_err(|cause| entity.damage(cause).into())
    }
}

/// Transforms multiply, so they are held to the same limit as lengths.
fn checked(entity: Entity, transform: DAffine3) -> Reading<DAffine3> {
    let reach = transform.to_cols_array().into_iter().map(f64::abs).fold(0.0, f64::max);
    limits::check_coordinate(reach).map_err(|cause| entity.damage(cause))?;
    if !transform.matrix3.determinant().is_normal() {
        return Err(entity.unusable("is flattened by its matrix"));
    }
    Ok(transform)
}

/// An entity's matrix (124), followed by that matrix's own, and so on.
fn matrix_of(entity: Entity) -> Reading<DAffine3> {
    let (mut transform, mut owner) = (DAffine3::IDENTITY, entity);
    for _ in 0..limits::REFERENCE_DEPTH.most {
        let Some(matrix) = owner.other(owner.entry().matrix.into())? else { return Ok(transform) };
        if matrix.kind() != 124 {
            return Err(matrix.unknown("a matrix"));
        }
        transform = checked(matrix, matrix_in(matrix)? * transform)?;
        owner = matrix;
    }
    Err(entity.damage(Cause::Circular { id: owner.id() }).into())
}

fn matrix_in(matrix: Entity) -> Reading<DAffine3> {
    let [xx, xy, xz, x, yx, yy, yz, y, zx, zy, zz, z] = matrix.record()?.fields().numbers()?;
    let linear = DMat3::from_cols_array(&[xx, yx, zx, xy, yy, zy, xz, yz, zz]);
    Ok(DAffine3::from_mat3_translation(linear, DVec3::new(x, y, z)))
}

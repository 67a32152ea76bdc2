//! Absolute positions for the formats that have no origin of their own.
//!
//! Adding the origin rounds, which can bring two vertices together and make a triangle degenerate.
//! Those few are set apart again by the smallest steps that the file's numbers have.

use crate::formats::Warning;
use crate::{Mesh, Vertex};
use glam::{DVec3, Vec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Rounding up to this fraction of the mesh's size is no more than its `f32` positions have already.
const UNNOTICED: f64 = 4.0 * f32::EPSILON as f64;
/// Past this fraction, which is the default tolerance, a mesh is better moved than rounded.
const RUINOUS: f64 = 1e-4;
/// A vertex with no free place within this many steps shows that the numbers are too coarse.
const MOST_STEPS: usize = 16;

#[derive(Clone, Copy)]
pub enum Precision {
    Single,
    Double,
}

impl Precision {
    fn round(self, point: DVec3) -> DVec3 {
        match self {
            Self::Single => point.as_vec3().as_dvec3(),
            Self::Double => point,
        }
    }

    fn next_up(self, number: f64) -> f64 {
        match self {
            Self::Single => (number as f32).next_up().into(),
            Self::Double => number.next_up(),
        }
    }
}

/// Equal for equal points: adding zero turns -0 into 0.
type Key = [u64; 3];

fn key(point: DVec3) -> Key {
    (point + 0.0).to_array().map(f64::to_bits)
}

fn local(vertex: &Vertex) -> DVec3 {
    Vec3::from(vertex.position).as_dvec3()
}

pub struct Placement {
    origin: DVec3,
    precision: Precision,
    set_apart: FxHashMap<Key, DVec3>,
    pub warning: Option<Warning>,
}

impl Placement {
    pub fn new(mesh: &Mesh, precision: Precision) -> Self {
        let at =
            |origin, warning| Self { origin, precision, set_apart: FxHashMap::default(), warning };
        let (origin, vertices) = (mesh.origin(), mesh.vertices());
        let mut placement = at(origin, None);
        if placement.is_local() {
            return placement;
        }
        let extend = |(min, max): (DVec3, DVec3), point| (min.min(point), max.max(point));
        let (min, max) =
            vertices.iter().map(local).fold((DVec3::INFINITY, DVec3::NEG_INFINITY), extend);
        let size = min.distance(max);
        let error = placement.largest_error(vertices);
        if error == 0.0 {
            return placement;
        }
        if error > RUINOUS * size || placement.separate(vertices).is_none() {
            return at(DVec3::ZERO, Some(Warning::Moved { origin }));
        }
        let distance = placement.largest_error(vertices);
        let is_single = matches!(precision, Precision::Single);
        placement.warning =
            (is_single && distance > UNNOTICED * size).then_some(Warning::Rounded { distance });
        placement
    }

    /// Whether the file's positions are the mesh's own `f32` values.
    pub fn is_local(&self) -> bool {
        self.origin == DVec3::ZERO
    }

    pub fn position(&self, vertex: &Vertex) -> DVec3 {
        let apart = (!self.set_apart.is_empty()).then(|| self.set_apart.get(&key(local(vertex))));
        apart.flatten().copied().unwrap_or_else(|| self.rounded(vertex))
    }

    fn rounded(&self, vertex: &Vertex) -> DVec3 {
        self.precision.round(self.origin + local(vertex))
    }

    fn largest_error(&self, vertices: &[Vertex]) -> f64 {
        let error = |vertex| (self.position(vertex) - self.origin).distance(local(vertex));
        vertices.par_iter().map(error).reduce(|| 0.0, f64::max)
    }

    /// Gives a place of its own to each vertex that rounds to the same as a different one.
    fn separate(&mut self, vertices: &[Vertex]) -> Option<()> {
        let place = |&index: &u32| key(self.rounded(&vertices[index as usize]));
        let source = |&index: &u32| key(local(&vertices[index as usize]));
        let mut order: Vec<u32> = (0..vertices.len() as u32).collect();
        order.par_sort_unstable_by(|a, b| {
            place(a).cmp(&place(b)).then_with(|| source(a).cmp(&source(b)))
        });
        let (mut set_apart, mut taken) = (FxHashMap::default(), FxHashSet::default());
        for [a, b] in order.array_windows() {
            if place(a) != place(b) || source(a) == source(b) {
                continue;
            }
            let start = self.rounded(&vertices[*b as usize]);
            let axis = start.abs().max_position();
            let step = |&point: &DVec3| {
                let mut next = point;
                next[axis] = self.precision.next_up(point[axis]);
                Some(next)
            };
            let is_free = |point: &DVec3| {
                order.binary_search_by_key(&key(*point), place).is_err()
                    && taken.insert(key(*point))
            };
            set_apart.insert(
                source(b),
                std::iter::successors(Some(start), step).take(MOST_STEPS).find(is_free)?,
            );
        }
        self.set_apart = set_apart;
        Some(())
    }
}

//! Absolute positions for the formats that have no origin of their own.
//!
//! Adding the origin rounds, which can bring two vertices together and make a triangle degenerate.
//! Those few are set apart again by the smallest steps that the file's numbers have.

use crate::formats::Warning;
use crate::{Mesh, Vertex};
use glam::{DVec3, Vec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Rounding up to this fraction of the mesh's size is no more than its `f32` positions have
/// already.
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

#[cfg(test)]
mod tests {
    use super::*;

    fn placed(origin: f64, xs: &[f32], precision: Precision) -> (Vec<f64>, Option<Warning>) {
        let vertex = |&x| Vertex { position: [x, 0.0, 0.0], normal: [0.0; 3] };
        let vertices = xs.iter().map(vertex).collect();
        let mesh = Mesh { origin: DVec3::X * origin, vertices, ..Mesh::default() };
        let placement = Placement::new(&mesh, precision);
        (
            mesh.vertices.iter().map(|vertex| placement.position(vertex).x).collect(),
            placement.warning,
        )
    }

    #[test]
    fn rounding_neither_joins_nor_parts_vertices() {
        // The fifth lies on the first place that the second could step to.
        for (origin, step, precision) in
            [(5e6, 2_f32.powi(-30), Precision::Double), (8.0, 2_f32.powi(-20), Precision::Single)]
        {
            let xs = [0.0, 1e-20, 2e-20, 1e-20, step, -0.0, 10.0];
            let (written, warning) = placed(origin, &xs, precision);
            assert_eq!(warning, None);
            for (a, b) in (0..xs.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                assert_eq!(written[a] == written[b], xs[a] == xs[b], "{a} and {b} of {written:?}");
                assert!((written[a] - origin - f64::from(xs[a])).abs() <= 4.0 * f64::from(step));
            }
        }
    }

    #[test]
    fn a_crowd_with_no_room_is_written_relative_to_the_origin() {
        let xs: Vec<f32> = (0..100_u8).map(|k| 1e-9 * f32::from(k)).chain([1.0]).collect();
        let (written, warning) = placed(8.0, &xs, Precision::Single);
        assert_eq!(warning, Some(Warning::Moved { origin: DVec3::X * 8.0 }));
        assert!(written.iter().zip(xs).all(|(&written, x)| written == f64::from(x)));
    }
}

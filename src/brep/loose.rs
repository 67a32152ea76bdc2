//! Faces that come with curves of their own, and share no edge until they are sewn.

use super::base::Base;
use super::body::{Body, EdgeUse, Face, Label, Wire};
use super::spline::CORNER_COSINE;
use super::stretch::{Stretch, area_vector, reverse};
use crate::geometry::Bounds;
use glam::DVec3;

/// As parts of a boundary's size: a stretch that is only a point,
const POINT: f64 = 1e-9;
/// and a gap between two stretches that is closed by giving them one vertex.
pub(crate) const JOINT: f64 = 1e-3;

/// The edges that a face has besides its rings.
#[derive(Clone, Copy)]
pub(crate) enum Rim {
    None,
    /// Those round a spline's domain, or round these ranges of another surface's parameters.
    Around(Option<[[f64; 2]; 2]>),
}

/// The boundary of one face.
#[derive(Default)]
pub(crate) struct Rings {
    pub(crate) rings: Vec<Vec<Stretch>>,
    /// The farthest that an edge is from where the file has it.
    pub(crate) gap: f64,
    /// The longest segment that had to be added to close a ring, as a part of the ring's size.
    pub(crate) bridge: f64,
}

pub(crate) fn size_of(points: impl IntoIterator<Item = DVec3>) -> f64 {
    let mut points = points.into_iter();
    points.next().map_or(0.0, |first| Bounds::around(first, points).size())
}

impl Rings {
    /// Adds a chain that should be one ring. A wide gap in it is bridged, unless the chain has just
    /// come back to its start: some files list a tube's two rims without the seam between them.
    pub(crate) fn add(&mut self, chain: Vec<Stretch>) {
        let chain: Vec<(Stretch, Vec<DVec3>)> = (chain.into_iter())
            // The parts may run along a seam, or along different faces.
            .flat_map(|stretch| stretch.cut_at_corners(CORNER_COSINE))
            .map(|stretch| (stretch.clone(), stretch.samples()))
            .collect();
        let size = size_of(chain.iter().flat_map(|(_, samples)| samples).copied());
        let chain = chain
            .into_iter()
            .filter(|(_, samples)| size_of(samples.iter().copied()) > POINT * size);
        let mut ring: Vec<Stretch> = Vec::new();
        for (stretch, samples) in chain {
            if let Some(reached) = ring.last().map(|last| last.ends()[1]) {
                let is_joined = |point: DVec3| point.distance(reached) <= JOINT * size;
                if !is_joined(samples[0]) && is_joined(ring[0].ends()[0]) {
                    self.close(std::mem::take(&mut ring), size);
                } else {
                    self.join(&mut ring, samples[0], size);
                }
            }
            ring.push(stretch);
        }
        self.close(ring, size);
    }

    fn join(&mut self, ring: &mut Vec<Stretch>, next: DVec3, size: f64) {
        let reached = ring[ring.len() - 1].ends()[1];
        let gap = reached.distance(next);
        if gap <= JOINT * size {
            self.gap = self.gap.max(gap);
        } else {
            self.bridge = self.bridge.max(gap / size);
            ring.push(Stretch::segment([reached, next]));
        }
    }

    fn close(&mut self, mut ring: Vec<Stretch>, size: f64) {
        if let Some(start) = ring.first().map(|first| first.ends()[0]) {
            self.join(&mut ring, start, size);
            self.rings.push(ring);
        }
    }

    /// Turns the later rings against the first, as the holes of a flat face run.
    pub(crate) fn oppose_holes(&mut self) {
        let [outer, holes @ ..] = &mut self.rings[..] else { return };
        let outward = holes.first().map_or(DVec3::ZERO, |_| area_vector(outer));
        holes
            .iter_mut()
            .filter(|hole| area_vector(hole).dot(outward) > 0.0)
            .for_each(|hole| reverse(hole));
    }

    pub(crate) fn samples(&self) -> Vec<DVec3> {
        self.rings.iter().flatten().flat_map(Stretch::samples).collect()
    }
}

impl Body {
    /// `None` if it is to have a rim, on a surface that has no limits.
    pub(crate) fn add_loose_face(
        &mut self,
        label: Label,
        Base { surface, reversed, misfit }: Base,
        Rings { rings, gap, .. }: Rings,
        rim: Rim,
    ) -> Option<&mut Face> {
        let rim = match rim {
            Rim::Around(ranges) => self.add_rim(&surface.unpacked(), ranges)?,
            Rim::None => Vec::new(),
        };
        let mut uses: Vec<EdgeUse> =
            rings.into_iter().flat_map(|ring| self.add_loop(ring)).collect();
        let is_whole = uses.is_empty();
        uses.extend(rim.into_iter().map(|on| EdgeUse {
            reversed: on.reversed != reversed,
            trace: on.trace.filter(|_| is_whole),
            ..on
        }));
        self.gap = self.gap.max(misfit).max(gap);
        Some(self.faces.push_mut(Face { label, surface, uses, reversed, fault: None }))
    }

    /// With no edge, a face is the whole of its surface.
    pub(crate) fn add_face(&mut self, mut face: Face) {
        if face.uses.is_empty() {
            face.uses = self.add_rim(&face.surface.unpacked(), None).unwrap_or_default();
            face.uses.iter_mut().for_each(|on| on.reversed ^= face.reversed);
        }
        self.faces.push(face);
    }

    pub(crate) fn add_wire(&mut self, label: Label, Stretch { path, range, .. }: Stretch) {
        let edge = self.add_loose_edge(path, range);
        self.wires.push(Wire { label, edge });
    }
}

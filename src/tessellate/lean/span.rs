//! The last resort for a face: triangles across its boundary, which keep the shell closed.

use super::divide::Stop;
use super::face::FaceMesh;
use super::target::{PositionKey, Target, key};
use crate::Vertex;
use crate::brep::body::Face;
use glam::Vec3;
use std::collections::BTreeMap;

pub(super) fn span(face: &Face, stops: &[Vec<Stop>], target: &Target, reason: &str) -> FaceMesh {
    let mut mesh = FaceMesh { fault: Some(reason.to_owned()), ..FaceMesh::default() };
    let mut onward: BTreeMap<PositionKey, Vec<Vec3>> = BTreeMap::new();
    for on in &face.uses {
        let is_forward = on.reversed == face.reversed;
        mesh.sides.push((on.edge, is_forward));
        for ends in stops[on.edge.index()].array_windows() {
            let [a, b] = ends.map(|stop: Stop| target.position(stop.point));
            let (from, to) = if is_forward { (a, b) } else { (b, a) };
            onward.entry(key(from)).or_default().extend((from != to).then_some(to));
        }
    }
    while let Some(mut at) = onward.keys().next().copied() {
        let mut ring = Vec::new();
        while let Some(to) = onward.get_mut(&at).and_then(Vec::pop) {
            ring.push(to);
            at = key(to);
        }
        onward.remove(&at);
        fill(ring, &mut mesh);
    }
    mesh
}

/// Clips every other corner, round after round.
fn fill(mut ring: Vec<Vec3>, mesh: &mut FaceMesh) {
    while ring.len() >= 3 {
        for first in (0..ring.len() - 1).step_by(2).take(ring.len() - 2) {
            let [a, b, c] = [0, 1, 2].map(|k| ring[(first + k) % ring.len()]);
            let normal = (b - a)
                .as_dvec3()
                .cross((c - a).as_dvec3())
                .normalize_or(glam::DVec3::Z)
                .as_vec3()
                .into();
            mesh.triangles.push([0, 1, 2].map(|k| mesh.vertices.len() as u32 + k));
            mesh.vertices
                .extend([a, b, c].map(|corner| Vertex { position: corner.into(), normal }));
        }
        ring = ring.into_iter().step_by(2).collect();
    }
}

//! Puts the cubics of a body's faces into one model.

use super::net::Net;
use super::side::nodes;
use crate::brep::body::Body;
use crate::brep::fit::cubic_through;
use crate::tessellate::lean::divide::Stop;
use crate::tessellate::lean::face::FaceMesh;
use crate::tessellate::lean::target::{Target, key};
use crate::{Curve, Shape};
use glam::{DVec3, Vec3};
use rustc_hash::FxHashMap;

/// Each shape with the index of its face or wire, as the parts of the body's mesh have them.
pub(in crate::tessellate::lean) type Shapes = Vec<(usize, Shape)>;

/// All sides between the same two positions get the first one's curve, so the model is closed
/// exactly where the flat triangles are.
pub(in crate::tessellate::lean) fn shapes(
    body: &Body,
    (faces, is_turned): (&[FaceMesh], &[bool]),
    stops: &[Vec<Stop>],
    target: &Target,
) -> Shapes {
    let mut curves = FxHashMap::default();
    let mut share = |mut net: Net| {
        for side in 0..3 {
            let [a, b, c, d] = net.side(side);
            let [from, to] = [a, d].map(|end| key(target.position(end)));
            let [p, q] = *curves.entry([from.min(to), from.max(to)]).or_insert(if from < to {
                [b, c]
            } else {
                [c, b]
            });
            net.set_side(side, if from < to { [a, p, q, d] } else { [a, q, p, d] });
        }
        net
    };
    let mut nets: Vec<(usize, Net)> = Vec::new();
    for (index, face) in faces.iter().enumerate() {
        nets.extend(face.cubics.iter().map(|&net| (index, share(net))));
    }
    // What was only spanned, or is triangles in the file, follows its neighbours.
    for (index, face) in faces.iter().enumerate().filter(|(_, face)| face.cubics.is_empty()) {
        let corner = |vertex: u32| {
            target.origin + Vec3::from(face.vertices[vertex as usize].position).as_dvec3()
        };
        let flat = face.triangles.iter().map(|triangle| share(Net::flat(triangle.map(corner))));
        nets.extend(
            flat.map(|net| (index, Net::from_sides([0, 1, 2].map(|side| net.side(side)), false))),
        );
    }
    nets.sort_by_key(|&(index, _)| index);
    let shape = |(index, net): (usize, Net)| {
        Some((index, if is_turned[index] { net.turned() } else { net }.shape(1e-4 * target.touch)?))
    };
    let wires = body.wires.iter().enumerate().flat_map(|(index, wire)| {
        let path = &body.edges[wire.edge.index()].path;
        stops[wire.edge.index()].array_windows().filter_map(move |ends: &[Stop; 2]| {
            let controls: [DVec3; 4] =
                cubic_through(nodes(path, ends.map(|end| end.t)).map(|node| node.point));
            Some((faces.len() + index, Curve::new(controls).ok()?.into()))
        })
    });
    nets.into_iter().filter_map(shape).chain(wires).collect()
}

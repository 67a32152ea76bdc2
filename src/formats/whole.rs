//! Curves and faces that nothing trims, as the shapes of a model.

use super::Cause;
use super::document::{Builder, Draft, Kind};
use crate::Model;
use crate::brep::base::Stored;
use crate::brep::body::{Body, Face};
use crate::brep::path::Path;
use crate::brep::spline::{SplineSurface, moved};
use crate::brep::stretch::Stretch;
use crate::brep::surface::Surface;
use crate::brep::{Brep, sweep, world_transforms};
use glam::{DAffine3, DVec4};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// Whether a model can hold all of a body.
pub(super) fn is_whole(body: &Body) -> bool {
    let is_whole = |face: &Face| {
        let has_limits = face.surface.is_spline()
            || matches!(face.surface, Stored::Ready(Surface::Torus { .. }));
        has_limits && face.fault.is_none() && face.uses.iter().all(|on| on.trace.is_some())
    };
    body.lost_faces.is_empty() && body.faces.iter().all(is_whole)
}

/// `None` for a plane or a cone.
fn spline_of(face: &Face) -> Option<Arc<SplineSurface>> {
    match face.surface.unpacked() {
        Surface::Spline(spline) => Some(spline),
        Surface::Torus { placement, major, minor } => {
            let reach = if major > minor { PI } else { (-major / minor).max(-1.0).acos() };
            let centre = placement.origin + major * placement.x;
            let path = Path::Ellipse { centre, axes: [minor * placement.x, minor * placement.z] };
            let profile = Stretch { path, range: [-reach, reach], reversed: false }.to_spline();
            Some(Arc::new(sweep::revolved(&profile, &placement, [0.0, TAU])))
        }
        Surface::Plane(_) | Surface::Cone { .. } => None,
    }
}

fn add(
    builder: &mut Builder,
    name: Option<&str>,
    kind: Kind,
    net: &[DVec4],
    transform: &DAffine3,
) -> Result<(), Cause> {
    let numbers: Vec<f64> =
        net.iter().flat_map(|&point| moved(point, transform).to_array()).collect();
    let mut draft = Draft::from_numbers(&numbers, 4);
    // Cutting a spline into spans leaves rounding in weights that were equal.
    draft
        .weights
        .take_if(|weights| weights.iter().all(|weight| (weight / weights[0] - 1.0).abs() <= 1e-14));
    let shape = draft.shape(kind).map_err(|error| builder.invalid(error))?;
    builder.push(name, shape)
}

/// Every instance in its place. The bodies must be [whole](is_whole).
pub(super) fn model(brep: &Brep) -> Result<Model, Cause> {
    let mut builder = Builder::default();
    for (instance, transform) in brep.instances.iter().zip(world_transforms(&brep.instances)) {
        let Some(body) = instance.body.map(|body| &brep.bodies[body]) else { continue };
        let part = instance
            .parent
            .map(|parent| &brep.instances[parent])
            .filter(|part| part.parent.is_some());
        let part_name = part.map(|part| part.name.as_str()).filter(|name| !name.is_empty());
        for (face, spline) in body.faces.iter().filter_map(|face| Some((face, spline_of(face)?))) {
            let name = face.label.name.as_deref().or(part_name);
            for net in spline.points.chunks(spline.net_length()) {
                add(&mut builder, name, Kind::Patch(spline.degrees), net, &transform)?;
            }
        }
        for wire in &body.wires {
            let (edge, name) =
                (&body.edges[wire.edge.index()], wire.label.name.as_deref().or(part_name));
            let spline =
                Stretch { path: edge.path.clone(), range: edge.range, reversed: false }.to_spline();
            for net in spline.points.chunks(spline.degree + 1) {
                add(&mut builder, name, Kind::Curve, net, &transform)?;
            }
        }
    }
    Ok(builder.into_document().model)
}

//! A trimmed part: a pipe flange with four bolt holes, a fillet and a neck that is cut on a slant.

use crate::brep::body::{Body, Color, Edge, EdgeId, EdgeUse, Face, Label};
use crate::brep::path::Path;
use crate::brep::surface::{Placement, Surface};
use crate::brep::{Brep, Instance};
use glam::{DVec2, DVec3, dvec3};
use std::f64::consts::TAU;

// In millimetres.
const PLATE_RADIUS: f64 = 50.0;
const PLATE_HEIGHT: f64 = 10.0;
const NECK_RADIUS: f64 = 20.0;
const NECK_HEIGHT: f64 = 45.0;
const BORE_RADIUS: f64 = 14.0;
const FILLET_RADIUS: f64 = 6.0;
const BOLT_RADIUS: f64 = 5.0;
const BOLT_CIRCLE_RADIUS: f64 = 38.0;
/// How far the top of the neck rises for each step along x.
const SLANT: f64 = 0.4;

const STEEL: Color = [0.62, 0.66, 0.72, 1.0];
const BRASS: Color = [0.85, 0.68, 0.3, 1.0];

#[derive(Default)]
struct Builder(Body);

impl Builder {
    /// Where an upright cylinder meets a plane through `centre`, counter-clockwise from above.
    fn ring(&mut self, centre: DVec3, radius: f64, slant: f64) -> EdgeId {
        let path =
            Path::Ellipse { centre, axes: [dvec3(radius, 0.0, slant * radius), radius * DVec3::Y] };
        let vertex = self.0.add_vertex(path.point(0.0));
        self.0.add_edge(Edge { path, range: [0.0, TAU], ends: [vertex; 2] })
    }

    /// The face lies to the left of its first ring and to the right of the others, as seen from the
    /// side of Su × Sv. The mesher finds which side is outside.
    fn face(&mut self, surface: Surface, rings: &[EdgeId], color: Color) {
        let label = Label { id: self.0.faces.len(), name: None, color: Some(color) };
        let uses = rings
            .iter()
            .map(|&edge| EdgeUse { edge, reversed: edge != rings[0], trace: None })
            .collect();
        self.0.faces.push(Face {
            label,
            surface: surface.into(),
            uses,
            reversed: false,
            fault: None,
        });
    }
}

pub(super) fn flange() -> Brep {
    let upright = |origin: DVec3| Placement::new(origin, DVec3::Z, DVec3::X);
    let cylinder = |origin: DVec3, radius: f64| Surface::Cone {
        placement: upright(origin),
        radius,
        slope: 0.0,
    };
    let [base, plate, shoulder, top] =
        [0.0, PLATE_HEIGHT, PLATE_HEIGHT + FILLET_RADIUS, NECK_HEIGHT].map(|z| z * DVec3::Z);
    let mut part = Builder::default();
    let rims = [base, plate].map(|centre| part.ring(centre, PLATE_RADIUS, 0.0));
    let fillet =
        [part.ring(shoulder, NECK_RADIUS, 0.0), part.ring(plate, NECK_RADIUS + FILLET_RADIUS, 0.0)];
    let mouth = part.ring(top, NECK_RADIUS, SLANT);
    let bore = [part.ring(base, BORE_RADIUS, 0.0), part.ring(top, BORE_RADIUS, SLANT)];
    let (mut below, mut above) = (vec![rims[0], bore[0]], vec![rims[1], fillet[1]]);
    for eighths in [1.0, 3.0, 5.0, 7.0] {
        let centre = (BOLT_CIRCLE_RADIUS * DVec2::from_angle(eighths * TAU / 8.0)).extend(0.0);
        let rings = [base, plate].map(|level| part.ring(centre + level, BOLT_RADIUS, 0.0));
        part.face(cylinder(centre, BOLT_RADIUS), &rings, BRASS);
        below.push(rings[0]);
        above.push(rings[1]);
    }
    part.face(Surface::Plane(upright(base)), &below, STEEL);
    part.face(Surface::Plane(upright(plate)), &above, STEEL);
    part.face(cylinder(base, PLATE_RADIUS), &rims, STEEL);
    let (major, minor) = (NECK_RADIUS + FILLET_RADIUS, FILLET_RADIUS);
    part.face(Surface::Torus { placement: upright(shoulder), major, minor }, &fillet, STEEL);
    part.face(cylinder(base, NECK_RADIUS), &[fillet[0], mouth], STEEL);
    part.face(cylinder(base, BORE_RADIUS), &bore, BRASS);
    let cut = Placement::new(top, dvec3(-SLANT, 0.0, 1.0).normalize(), DVec3::X);
    part.face(Surface::Plane(cut), &[mouth, bore[1]], STEEL);
    let instances = vec![Instance::new("flange", None, None), Instance::new("", Some(0), Some(0))];
    Brep { bodies: vec![Body { is_solid: true, ..part.0 }], instances, unit: "millimetre".into() }
}

//! The members of geometric sets: surfaces and curves with no topology, which sewing then joins.

use super::shell::BodyReader;
use super::{Entity, Reading, Value, tolerated};
use crate::brep::body::{Body, Color, Label};
use crate::brep::loose::{Rim, Rings};
use crate::formats::ReadError;

impl<'a> BodyReader<'a> {
    /// Adds a member of a geometric set. Returns false if it is a curve that cannot be read.
    pub(super) fn add_bare(
        &self,
        body: &mut Body,
        value: Value<'a>,
        color: Option<Color>,
    ) -> Result<bool, ReadError> {
        let Ok(entity) = tolerated(value.entity())? else { return Ok(false) };
        let label = self.label(&entity, color);
        let is = |end: &str| entity.parts().any(|part| part.name.contains(end));
        let is_curve = !is("CURVE_BOUNDED") && is("CURVE")
            || ["LINE", "CIRCLE", "ELLIPSE", "POLYLINE", "HYPERBOLA", "PARABOLA"]
                .contains(&&*entity.name);
        if is_curve {
            let Ok(stretch) = tolerated(self.scope.stretch(value))? else { return Ok(false) };
            body.add_wire(label, stretch);
        } else if is("SURFACE")
            && let Err(reason) =
                tolerated(self.add_bare_surface(body, (value, &entity), label.clone()))?
        {
            body.lost_faces.push((label, reason));
        }
        Ok(true)
    }

    fn add_bare_surface(
        &self,
        body: &mut Body,
        (value, entity): (Value<'a>, &Entity<'a>),
        label: Label,
    ) -> Reading<()> {
        let (mut rings, mut has_outer) = (Rings::default(), false);
        if entity.name == "CURVE_BOUNDED_SURFACE" {
            let [_, _, boundaries, is_implicit] = entity.fields()?;
            for boundary in boundaries.items()? {
                let boundary = boundary.entity()?;
                rings.rings.push(
                    self.scope
                        .segments(&boundary)?
                        .ok_or_else(|| boundary.unknown("a boundary"))?,
                );
            }
            has_outer = !is_implicit.is_true();
        }
        let (base, ranges) = if entity.name == "RECTANGULAR_TRIMMED_SURFACE" {
            self.scope.rectangle(entity)?
        } else {
            (self.scope.surface(value, &|| rings.samples())?, None)
        };
        let rim = if has_outer { Rim::None } else { Rim::Around(ranges) };
        let face = body.add_loose_face(label, base, rings, rim);
        face.map(drop).ok_or_else(|| entity.unusable("has no limits"))
    }
}

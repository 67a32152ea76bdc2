//! The members of geometric sets: surfaces and curves with no topology, which sewing then joins.

use super::shell::BodyReader;
use super::surface::Base;
use super::{Entity, Reading, Value, tolerated};
use crate::brep::body::{Body, Color, EdgeUse, Face, Label, Wire};
use crate::brep::stretch::Stretch;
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
            let Ok(Stretch { path, range, .. }) = tolerated(self.scope.stretch(value))? else {
                return Ok(false);
            };
            let edge = body.add_loose_edge(path, range);
            body.wires.push(Wire { label, edge });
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
        let (mut loops, mut has_outer): (Vec<Vec<Stretch>>, _) = (Vec::new(), false);
        if entity.name == "CURVE_BOUNDED_SURFACE" {
            let [_, _, boundaries, is_implicit] = entity.fields()?;
            for boundary in boundaries.items()? {
                let boundary = boundary.entity()?;
                loops.push(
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
            let samples = |stretch: &Stretch| {
                stretch
                    .path
                    .sample_parameters(stretch.range)
                    .into_iter()
                    .map(|t| stretch.path.point(t))
                    .collect::<Vec<_>>()
            };
            (
                self.scope
                    .surface(value, &|| loops.iter().flatten().flat_map(samples).collect())?,
                None,
            )
        };
        let Base { surface, reversed, misfit } = base;
        let mut uses: Vec<EdgeUse> =
            loops.into_iter().flat_map(|ring| body.add_loop(ring)).collect();
        if !has_outer {
            let mut rim =
                body.add_rim(&surface, ranges).ok_or_else(|| entity.unusable("has no limits"))?;
            rim.iter_mut().for_each(|on| {
                *on = EdgeUse {
                    reversed: on.reversed != reversed,
                    trace: on.trace.filter(|_| uses.is_empty()),
                    ..*on
                }
            });
            uses.extend(rim);
        }
        body.gap = body.gap.max(misfit);
        body.faces.push(Face { label, surface, uses, reversed, fault: None });
        Ok(())
    }
}

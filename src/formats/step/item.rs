//! The items of representations that are bodies.

use super::shell::BodyReader;
use super::units::Units;
use super::{Entity, Reading, Value, tolerated};
use crate::brep::body::{Body, Color};
use crate::formats::ReadError;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Solid,
    Sheet,
    Set,
    Triangles { is_solid: bool },
}

/// A body that has its place in the tree and is yet to be read.
pub(super) struct Pending<'a> {
    pub(super) index: usize,
    pub(super) kind: Kind,
    /// Shells, faces or members of sets, with the colour that each inherits.
    pub(super) members: Vec<(Value<'a>, Option<Color>)>,
    pub(super) units: Units,
}

impl<'a> Pending<'a> {
    /// The body, and how many of its curves could not be read.
    pub(super) fn read(&self, reader: BodyReader<'a>) -> Result<(Body, usize), ReadError> {
        let entities = || {
            let entities = self.members.iter().map(|&(member, color)| {
                Ok(tolerated(member.entity())?.ok().map(|entity| (entity, color)))
            });
            entities.filter_map(Result::transpose).collect::<Result<Vec<_>, ReadError>>()
        };
        let (mut body, mut unread) = (Body::default(), 0);
        match self.kind {
            Kind::Solid | Kind::Sheet => body = reader.shells(entities()?)?,
            Kind::Triangles { .. } => body = reader.facets(entities()?)?,
            Kind::Set => {
                for &(member, color) in &self.members {
                    unread += usize::from(!reader.add_bare(&mut body, member, color)?);
                }
            }
        }
        body.is_solid = matches!(self.kind, Kind::Solid | Kind::Triangles { is_solid: true });
        Ok((body, unread))
    }
}

/// What an item is as a body, and its members.
pub(super) fn members_of<'a>(
    item: &Entity<'a>,
    value: Value<'a>,
) -> Reading<Option<(Kind, Vec<Value<'a>>)>> {
    let listed = |kind: Kind| Ok(Some((kind, item.fields::<2>()?[1].items()?.collect())));
    match &*item.name {
        "SHELL_BASED_SURFACE_MODEL" | "FACE_BASED_SURFACE_MODEL" => listed(Kind::Sheet),
        "GEOMETRIC_SET" | "GEOMETRIC_CURVE_SET" => listed(Kind::Set),
        "TESSELLATED_SOLID" => listed(Kind::Triangles { is_solid: true }),
        "TESSELLATED_SHELL" => listed(Kind::Triangles { is_solid: false }),
        "ADVANCED_FACE" | "FACE_SURFACE" | "OPEN_SHELL" | "CLOSED_SHELL" => {
            Ok(Some((Kind::Sheet, vec![value])))
        }
        name if name.contains("TRIANGULATED") => {
            Ok(Some((Kind::Triangles { is_solid: false }, vec![value])))
        }
        name if name.ends_with("CURVE")
            || name.ends_with("SURFACE")
            || name.ends_with("_WITH_KNOTS") =>
        {
            Ok(Some((Kind::Set, vec![value])))
        }
        _ => {
            let kinds = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];
            let Some(fields) = kinds.iter().find_map(|kind| item.fields_as(kind, 1)) else {
                return Ok(None);
            };
            let [_, outer] = fields?;
            let voids = item
                .fields_as("BREP_WITH_VOIDS", 2)
                .transpose()?
                .map(|[_, _, voids]| voids.items())
                .transpose()?;
            Ok(Some((
                Kind::Solid,
                [outer].into_iter().chain(voids.into_iter().flatten()).collect(),
            )))
        }
    }
}

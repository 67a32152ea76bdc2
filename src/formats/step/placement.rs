//! Points, directions, axes and transformations.

use super::{Entity, Reading, Scope, Value};
use crate::brep::surface::Placement;
use crate::formats::limits;
use glam::{DAffine3, DVec3};

pub(super) fn coordinates(list: Value) -> Reading<DVec3> {
    let mut vector = DVec3::ZERO;
    for (axis, item) in list.items()?.take(3).enumerate() {
        vector[axis] = item.number()?;
        limits::check_coordinate(vector[axis]).map_err(|cause| item.damage(cause))?;
    }
    Ok(vector)
}

/// The quick way through the commonest entity. `None` if it has anything unusual, such as a comment.
fn plain_point(record: &str) -> Option<DVec3> {
    fn after<'a>(text: &'a [u8], mark: &[u8]) -> Option<&'a [u8]> {
        text.trim_ascii_start().strip_prefix(mark)
    }
    let name = after(after(after(record.as_bytes(), b"CARTESIAN_POINT")?, b"(")?, b"'")?;
    let end = name.iter().position(|&byte| matches!(byte, b'\'' | b'\\'))?;
    let (mut rest, mut point) =
        (after(after(after(&name[end..], b"'")?, b",")?, b"(")?, DVec3::ZERO);
    for (axis, mark) in [b",", b",", b")"].into_iter().enumerate() {
        let (number, length) = fast_float2::parse_partial(rest.trim_ascii_start()).ok()?;
        limits::check_coordinate(number).ok()?;
        (point[axis], rest) = (number, after(&rest.trim_ascii_start()[length..], mark)?);
    }
    after(rest, b")").map(|_| point)
}

/// Of unit length.
pub(super) fn direction(value: Value) -> Reading<DVec3> {
    let entity = value.entity()?;
    let [_, ratios] =
        entity.fields_as("DIRECTION", 1).ok_or_else(|| entity.unknown("a direction"))??;
    let ratios = coordinates(ratios)?;
    (ratios / ratios.abs().max_element())
        .try_normalize()
        .ok_or_else(|| entity.unusable("is a direction of no length"))
}

fn direction_or(value: Value, default: DVec3) -> Reading<DVec3> {
    value.given().map_or(Ok(default), direction)
}

impl Scope<'_> {
    pub(super) fn length(self, value: Value) -> Reading<f64> {
        let length = value.number()?;
        limits::check_coordinate(length).map_err(|cause| value.damage(cause))?;
        Ok(length * self.units.length)
    }

    pub(super) fn positive_length(self, owner: &Entity, value: Value) -> Reading<f64> {
        let length = self.length(value)?;
        if length > 0.0 {
            Ok(length)
        } else {
            Err(owner.unusable(format_args!("has a radius of {length}")))
        }
    }

    pub(super) fn point(self, value: Value) -> Reading<DVec3> {
        if let Some(point) = value.as_reference().and_then(|id| plain_point(self.file.text_of(id)?))
        {
            return Ok(point * self.units.length);
        }
        let entity = value.entity()?;
        let [_, list] =
            entity.fields_as("CARTESIAN_POINT", 1).ok_or_else(|| entity.unknown("a point"))??;
        Ok(coordinates(list)? * self.units.length)
    }

    pub(super) fn vector(self, value: Value) -> Reading<DVec3> {
        let entity = value.entity()?;
        let [_, along, magnitude] =
            entity.fields_as("VECTOR", 1).ok_or_else(|| entity.unknown("a vector"))??;
        Ok(direction(along)? * self.length(magnitude)?)
    }

    pub(super) fn placement(self, value: Value) -> Reading<Placement> {
        let entity = value.entity()?;
        let (origin, z, x) = match &*entity.name {
            "AXIS2_PLACEMENT_3D" => {
                entity.fields().map(|[_, origin, z, x]| (origin, Some(z), Some(x)))?
            }
            "AXIS2_PLACEMENT_2D" => {
                entity.fields().map(|[_, origin, x]| (origin, None, Some(x)))?
            }
            "AXIS1_PLACEMENT" => entity.fields().map(|[_, origin, z]| (origin, Some(z), None))?,
            _ => return Err(entity.unknown("a placement")),
        };
        let z = z.map_or(Ok(DVec3::Z), |z| direction_or(z, DVec3::Z))?;
        let usual = usual_x(z);
        Ok(Placement::new(self.point(origin)?, z, x.map_or(Ok(usual), |x| direction_or(x, usual))?))
    }

    /// What takes the world's axes to a placement, or what an operator does.
    pub(super) fn transform(self, value: Value) -> Reading<DAffine3> {
        let entity = value.entity()?;
        if !entity.parts().any(|part| part.name.starts_with("CARTESIAN_TRANSFORMATION_OPERATOR")) {
            let Placement { origin, x, y, z } = self.placement(value)?;
            return Ok(DAffine3::from_cols(x, y, z, origin));
        }
        let mut fields = Vec::new();
        for kind in ["", "_3D", "_3D_NON_UNIFORM"] {
            if let Some(part) = entity.part(&format!("CARTESIAN_TRANSFORMATION_OPERATOR{kind}")) {
                fields.extend(part.all_fields()?);
            }
        }
        // One to three strings come first, by the edition. The origin is the one point.
        let is_origin =
            |field: &Value| field.entity().is_ok_and(|entity| entity.name == "CARTESIAN_POINT");
        let start = fields.iter().position(is_origin).and_then(|origin| origin.checked_sub(2));
        let Some([x, y, origin, scale, rest @ ..]) = start.map(|start| &fields[start..]) else {
            return Err(entity.unusable("is an operator with no origin"));
        };
        let z = rest.first().map_or(Ok(DVec3::Z), |&z| direction_or(z, DVec3::Z))?;
        let axes = Placement::new(self.point(*origin)?, z, direction_or(*x, usual_x(z))?);
        let side = direction_or(*y, axes.y)?.dot(axes.y).signum();
        let factor = |value: Option<&Value>, usual: f64| {
            value.and_then(|value| value.given()).map_or(Ok(usual), Value::number)
        };
        let scale = factor(Some(scale), 1.0)?;
        let scales = DVec3::new(scale, factor(rest.get(1), scale)?, factor(rest.get(2), scale)?);
        if !scales.abs().to_array().iter().all(|scale| (1e-12..1e12).contains(scale)) {
            return Err(entity.unusable(format_args!("scales by {scales}")));
        }
        Ok(DAffine3::from_cols(
            axes.x * scales.x,
            axes.y * (side * scales.y),
            axes.z * scales.z,
            axes.origin,
        ))
    }
}

/// The standard's choice where none is given.
fn usual_x(z: DVec3) -> DVec3 {
    if z.y == 0.0 && z.z == 0.0 { DVec3::Y } else { DVec3::X }
}

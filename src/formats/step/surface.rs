//! Surfaces: under a face, whose boundary tells how much of one is needed, or with limits of their own.

use super::curve::Basis;
use super::{Entity, Reading, Scope, Value};
use crate::brep::base::{Base, Stored, torus};
use crate::brep::path::Path;
use crate::brep::stretch::Stretch;
use crate::brep::surface::{Placement, Surface};
use crate::brep::{offset, sweep};
use glam::DVec3;
use std::f64::consts::{FRAC_PI_2, TAU};

impl<'a> Scope<'a> {
    /// `boundary` gives points on the face's edges, which few surfaces need.
    pub(super) fn surface(
        self,
        value: Value<'a>,
        boundary: &dyn Fn() -> Vec<DVec3>,
    ) -> Reading<Base> {
        let entity = value.entity()?;
        let inner = self.deeper(&entity)?;
        let radius = |value| self.positive_length(&entity, value);
        Ok(match &*entity.name {
            "PLANE" => entity
                .fields()
                .and_then(|[_, placement]| self.placement(placement))
                .map(Surface::Plane)?
                .into(),
            "CYLINDRICAL_SURFACE" => {
                let [_, placement, size] = entity.fields()?;
                Surface::Cone {
                    placement: self.placement(placement)?,
                    radius: radius(size)?,
                    slope: 0.0,
                }
                .into()
            }
            "CONICAL_SURFACE" => {
                let [_, placement, size, angle] = entity.fields()?;
                let (radius, angle) = (self.length(size)?, angle.number()? * self.units.angle);
                // No cone is wider than a right angle, so such a file means degrees.
                let slope = if angle.abs() > FRAC_PI_2 { angle.to_radians() } else { angle }.tan();
                if slope.abs() > 1e9 || slope == 0.0 && radius <= 0.0 {
                    return Err(entity.unusable("is a cone with no height or no width"));
                }
                Surface::Cone { placement: self.placement(placement)?, radius, slope }.into()
            }
            "SPHERICAL_SURFACE" => {
                let [_, placement, size] = entity.fields()?;
                Surface::Torus {
                    placement: self.placement(placement)?,
                    major: 0.0,
                    minor: radius(size)?,
                }
                .into()
            }
            "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => {
                let [_, placement, major, minor] = entity.fields()?;
                let is_outer = entity.fields().ok().map(|[_, _, _, _, outer]| outer.is_true());
                torus(
                    self.placement(placement)?,
                    [self.length(major)?, radius(minor)?],
                    is_outer,
                    boundary,
                )
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let [_, curve, along] = entity.fields()?;
                let along = self
                    .vector(along)?
                    .try_normalize()
                    .ok_or_else(|| entity.unusable("is extruded by nothing"))?;
                let (basis, reversed) = inner.basis(curve)?;
                extrusion(&basis, along, &boundary())
                    .ok_or_else(|| entity.unusable("has no area"))?
                    .reversed_if(reversed)
            }
            "SURFACE_OF_REVOLUTION" => {
                let [_, curve, axis] = entity.fields()?;
                let (axis, (basis, reversed)) = (self.placement(axis)?, inner.basis(curve)?);
                let profile = match &basis {
                    Basis::Path(Path::Ellipse { centre, axes })
                        if let Some((radii, against)) =
                            sweep::torus_radii(&axis, *centre, *axes) =>
                    {
                        let placement = Placement {
                            origin: axis.origin + axis.local(*centre).z * axis.z,
                            ..axis
                        };
                        return Ok(torus(placement, radii, None, boundary)
                            .reversed_if(against != reversed));
                    }
                    Basis::Path(Path::Line { origin, direction }) => {
                        sweep::line_to_revolve(&axis, [*origin, *direction], &boundary())
                            .map(|line| line.reversed_if(reversed))
                    }
                    Basis::Conic(conic) if entity_is_bare(curve) => Some(conic.around(&boundary())),
                    _ => Some(inner.stretch(curve)?),
                };
                let profile = profile.ok_or_else(|| entity.unusable("has no area"))?.to_spline();
                sweep::revolved(&profile, &axis, [0.0, TAU]).into()
            }
            "OFFSET_SURFACE" => {
                let [_, basis, distance] = entity.fields()?;
                let base = inner.surface(basis, boundary)?;
                let distance = self.length(distance)? * if base.reversed { -1.0 } else { 1.0 };
                let (surface, misfit) = offset::offset(&base.surface.unpacked(), distance)
                    .ok_or_else(|| entity.unusable("is offset through itself"))?;
                if let Surface::Spline(spline) = &surface {
                    self.count_points(&entity, spline.points.len())?;
                }
                Base { surface: surface.into(), misfit: base.misfit + misfit, ..base }
            }
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let [_, basis, _, _, _, _, in_u, in_v] = entity.fields()?;
                inner.surface(basis, boundary)?.reversed_if(in_u.is_true() != in_v.is_true())
            }
            "CURVE_BOUNDED_SURFACE" => {
                entity.fields().and_then(|[_, basis]| inner.surface(basis, boundary))?
            }
            _ => self
                .spline_surface(&entity, None)?
                .ok_or_else(|| entity.unknown("a surface"))?
                .into(),
        })
    }

    /// A rectangle of a surface's parameters. An analytic surface stays whole, and comes with the
    /// rectangle in its own parameters.
    pub(super) fn rectangle(self, entity: &Entity<'a>) -> Reading<(Base, Option<[[f64; 2]; 2]>)> {
        let [_, basis, u1, u2, v1, v2, in_u, in_v] = entity.fields()?;
        let range = |from: Value, to: Value, sense: Value| {
            Reading::Ok(if sense.is_true() {
                [from.number()?, to.number()?]
            } else {
                [to.number()?, from.number()?]
            })
        };
        let [us, vs] = [range(u1, u2, in_u)?, range(v1, v2, in_v)?];
        let rising = |[a, b]: [f64; 2]| [a.min(b), a.max(b)];
        let lengths = |range: [f64; 2]| rising(range).map(|length| length * self.units.length);
        let angles = |range: [f64; 2]| {
            let [start, end] = range.map(|angle| angle * self.units.angle);
            [
                start,
                start
                    + Some((end - start).rem_euclid(TAU))
                        .filter(|sweep| (1e-7..TAU - 1e-7).contains(sweep))
                        .unwrap_or(TAU),
            ]
        };
        let (whole, inner) = (basis.entity()?, self.deeper(entity)?);
        let profile = |curve: Value<'a>, range| {
            inner
                .basis(curve)
                .map(|(basis, reversed)| self.over(basis, range).reversed_if(reversed).to_spline())
        };
        let spline = match &*whole.name {
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let [_, curve, along] = whole.fields()?;
                Some(sweep::extruded(&profile(curve, us)?, self.vector(along)?, rising(vs)).into())
            }
            "SURFACE_OF_REVOLUTION" => {
                let [_, curve, axis] = whole.fields()?;
                Some(
                    sweep::revolved(&profile(curve, vs)?, &self.placement(axis)?, angles(us))
                        .into(),
                )
            }
            _ => self.spline_surface(&whole, Some([rising(us), rising(vs)]))?.map(Base::from),
        };
        let base = match spline {
            Some(spline) => spline,
            None => inner.surface(basis, &Vec::new)?,
        };
        let ranges = match base.surface {
            Stored::Ready(Surface::Plane(_)) => Some([lengths(us), lengths(vs)]),
            Stored::Ready(Surface::Cone { .. }) => Some([angles(us), lengths(vs)]),
            Stored::Ready(Surface::Torus { .. }) => Some([angles(us), angles(vs)]),
            _ => None,
        };
        Ok((base.reversed_if(in_u.is_true() != in_v.is_true()), ranges))
    }
}

fn entity_is_bare(curve: Value) -> bool {
    curve.entity().is_ok_and(|entity| entity.name != "TRIMMED_CURVE")
}

fn extrusion(basis: &Basis, along: DVec3, boundary: &[DVec3]) -> Option<Base> {
    let profile = match basis {
        Basis::Path(Path::Line { origin, direction }) => {
            return Some(
                Surface::Plane(Placement::new(
                    *origin,
                    direction.cross(along).try_normalize()?,
                    *direction,
                ))
                .into(),
            );
        }
        Basis::Path(path) => Stretch::whole(path.clone())?,
        Basis::Conic(conic) => conic.around(boundary),
    };
    let profile = profile.to_spline();
    Some(sweep::extruded(&profile, along, sweep::reach(&profile, along, boundary)?).into())
}

//! Curves: for an edge, whose vertices limit it, or with limits of their own.

use super::{Entity, Reading, Scope, Value};
use crate::brep::conic::OpenConic;
use crate::brep::path::Path;
use crate::brep::spline::SplineCurve;
use crate::brep::stretch::{Stretch, head_to_tail};
use glam::DVec3;
use std::f64::consts::TAU;
use std::sync::Arc;

/// A curve with no limits but those of its kind.
pub(super) enum Basis {
    Path(Path),
    Conic(OpenConic),
}

impl Basis {
    /// From one point to another, in the curve's direction. `is_loop` says that they are one vertex.
    pub(super) fn between(&self, ends: [DVec3; 2], is_loop: bool) -> Stretch {
        match self {
            Self::Path(path) => Stretch::between(path, ends, is_loop),
            Self::Conic(conic) => conic.stretch(ends.map(|end| conic.parameter_of(end))),
        }
    }
}

impl<'a> Scope<'a> {
    /// A curve without its wrappers and trims, and whether they reverse it.
    pub(super) fn basis(self, value: Value<'a>) -> Reading<(Basis, bool)> {
        let entity = value.entity()?;
        let inner = self.deeper(&entity)?;
        if let Some(curve) = in_space(&entity) {
            return inner.basis(curve?);
        }
        if let Some(fields) = entity.fields_as("TRIMMED_CURVE", 1) {
            let [_, curve, _, _, sense] = fields?;
            return inner
                .basis(curve)
                .map(|(basis, reversed)| (basis, reversed == sense.is_true()));
        }
        let ellipse = |placement: Value, radii: [Value; 2]| {
            let placement = self.placement(placement)?;
            let axes = [
                placement.x * self.positive_length(&entity, radii[0])?,
                placement.y * self.positive_length(&entity, radii[1])?,
            ];
            Reading::Ok(Basis::Path(Path::Ellipse { centre: placement.origin, axes }))
        };
        let spline = |curve: SplineCurve| Basis::Path(Path::Spline(Arc::new(curve)));
        let basis = match &*entity.name {
            "LINE" => {
                let [_, origin, direction] = entity.fields()?;
                Basis::Path(Path::Line {
                    origin: self.point(origin)?,
                    direction: self.vector(direction)?,
                })
            }
            "CIRCLE" => entity
                .fields()
                .and_then(|[_, placement, radius]| ellipse(placement, [radius; 2]))?,
            "ELLIPSE" => {
                entity.fields().and_then(|[_, placement, a, b]| ellipse(placement, [a, b]))?
            }
            "HYPERBOLA" => {
                let [_, placement, a, b] = entity.fields()?;
                let radii = [self.positive_length(&entity, a)?, self.positive_length(&entity, b)?];
                Basis::Conic(OpenConic::Hyperbola(self.placement(placement)?, radii))
            }
            "PARABOLA" => {
                let [_, placement, focal] = entity.fields()?;
                let focal = Some(self.length(focal)?).filter(|&focal| focal != 0.0);
                Basis::Conic(OpenConic::Parabola(
                    self.placement(placement)?,
                    focal.ok_or_else(|| entity.unusable("has no focal distance"))?,
                ))
            }
            "POLYLINE" => {
                let [_, points] = entity.fields()?;
                let points = points.list(|point| self.point(point))?;
                self.count_points(&entity, 2 * points.len())?;
                spline(
                    SplineCurve::polyline(&points)
                        .ok_or_else(|| entity.unusable("has fewer than two points"))?,
                )
            }
            _ => match (inner.segments(&entity)?, self.spline_curve(&entity)?) {
                (Some(segments), _) => {
                    let curves: Vec<SplineCurve> =
                        segments.iter().map(Stretch::to_spline).collect();
                    spline(
                        SplineCurve::chain(&curves)
                            .ok_or_else(|| entity.unusable("has no segments"))?,
                    )
                }
                (_, Some(curve)) => spline(curve),
                _ => return Err(entity.unknown("a curve")),
            },
        };
        Ok((basis, false))
    }

    /// The segments of a composite curve, in order; `None` for another kind of entity.
    pub(super) fn segments(self, entity: &Entity<'a>) -> Reading<Option<Vec<Stretch>>> {
        const KINDS: [&str; 4] = [
            "COMPOSITE_CURVE",
            "COMPOSITE_CURVE_ON_SURFACE",
            "BOUNDARY_CURVE",
            "OUTER_BOUNDARY_CURVE",
        ];
        let Some(fields) = KINDS.iter().find_map(|kind| entity.fields_as(kind, 1)) else {
            return Ok(None);
        };
        let [_, segments] = fields?;
        let segment = |segment: Value<'a>| {
            let [_, sense, curve] = segment.entity()?.fields()?;
            self.count_points(entity, 64)?;
            Ok(self.stretch(curve)?.reversed_if(!sense.is_true()))
        };
        let mut chain = segments.list(segment)?;
        head_to_tail(&mut chain);
        Ok(Some(chain))
    }

    /// A curve that has limits of its own.
    pub(super) fn stretch(self, value: Value<'a>) -> Reading<Stretch> {
        let entity = value.entity()?;
        let inner = self.deeper(&entity)?;
        if let Some(curve) = in_space(&entity) {
            return inner.stretch(curve?);
        }
        let Some(fields) = entity.fields_as("TRIMMED_CURVE", 1) else {
            return match self.basis(value)?.0 {
                Basis::Path(path) => {
                    Stretch::whole(path).ok_or_else(|| entity.unusable("is a line with no ends"))
                }
                Basis::Conic(_) => Err(entity.unusable("is a conic with no ends")),
            };
        };
        let [_, curve, from, to, sense, master] = fields?;
        let (basis, reversed) = inner.basis(curve)?;
        let is_forward = sense.is_true() != reversed;
        let limits = if is_forward { [from, to] } else { [to, from] }.map(|limit| {
            let (points, numbers): (Vec<Value>, Vec<Value>) =
                limit.items()?.partition(|item| item.as_reference().is_some());
            Reading::Ok((points.first().copied(), numbers.first().copied()))
        });
        let [from, to] = limits;
        let stretch = match [from?, to?] {
            [(Some(from), a), (Some(to), b)]
                if a.and(b).is_none() || master.word() != "PARAMETER" =>
            {
                let ends = [self.point(from)?, self.point(to)?];
                basis.between(ends, ends[0] == ends[1])
            }
            [(_, Some(from)), (_, Some(to))] => self.over(basis, [from.number()?, to.number()?]),
            _ => return Err(entity.unusable("has limits of different kinds")),
        };
        Ok(stretch.reversed_if(!is_forward))
    }

    /// Between two of the file's own parameters.
    pub(super) fn over(self, basis: Basis, range: [f64; 2]) -> Stretch {
        match basis {
            Basis::Conic(conic) => conic.stretch(range),
            Basis::Path(path @ Path::Ellipse { .. }) => {
                let [start, end] = range.map(|angle| angle * self.units.angle);
                let sweep = (end - start).rem_euclid(TAU);
                let is_full = !(1e-7..=TAU - 1e-7).contains(&sweep);
                Stretch {
                    path,
                    range: [start, start + if is_full { TAU } else { sweep }],
                    reversed: false,
                }
            }
            Basis::Path(path) => Stretch::over(&path, range),
        }
    }
}

/// The curve in space that a curve on surfaces stands for.
fn in_space<'a>(entity: &Entity<'a>) -> Option<Reading<Value<'a>>> {
    const KINDS: [&str; 4] =
        ["SURFACE_CURVE", "SEAM_CURVE", "INTERSECTION_CURVE", "BOUNDED_SURFACE_CURVE"];
    Some(KINDS.iter().find_map(|kind| entity.fields_as(kind, 1))?.map(|[_, curve]| curve))
}

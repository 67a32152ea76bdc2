//! B-spline curves and surfaces, in their simple and their complex form.

use super::{Entity, Reading, Scope, Value};
use crate::bernstein::tensor::Tensor;
use crate::brep::base::{Nurbs, Stored};
use crate::brep::spline::SplineCurve;
use crate::formats::{limits, nurbs};
use crate::geometry::Knots;

#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    Listed,
    Uniform,
    QuasiUniform,
    Bezier,
}

/// The fields of a spline, whichever parts they are in.
struct Fields<'a> {
    /// The degrees, then the control points.
    net: Vec<Value<'a>>,
    spacing: Spacing,
    /// The multiplicities of each direction, then the knots.
    knots: Vec<Value<'a>>,
    weights: Option<Value<'a>>,
}

/// `kind` is `CURVE` or `SURFACE`. The base type has `count` fields.
fn fields<'a>(entity: &Entity<'a>, kind: &str, count: usize) -> Reading<Option<Fields<'a>>> {
    let mut found = Fields {
        net: Vec::new(),
        spacing: Spacing::QuasiUniform,
        knots: Vec::new(),
        weights: None,
    };
    for part in entity.parts() {
        let Some((before, after)) = part.name.split_once(kind) else { continue };
        let spacing = match (before, after) {
            ("B_SPLINE_", "_WITH_KNOTS") => Some(Spacing::Listed),
            ("UNIFORM_", "") => Some(Spacing::Uniform),
            ("QUASI_UNIFORM_", "") => Some(Spacing::QuasiUniform),
            ("BEZIER_", "") => Some(Spacing::Bezier),
            ("B_SPLINE_" | "RATIONAL_B_SPLINE_", "") => None,
            _ => continue,
        };
        let mut own = part.all_fields()?;
        if !entity.name.is_empty() {
            let rest = own.split_off(own.len().min(1 + count));
            found.net = std::mem::replace(&mut own, rest).into_iter().skip(1).collect();
        }
        match spacing {
            Some(spacing) => (found.spacing, found.knots) = (spacing, own),
            None if before == "RATIONAL_B_SPLINE_" => found.weights = own.first().copied(),
            None if entity.name.is_empty() => found.net = own,
            None => {}
        }
    }
    Ok((found.net.len() >= count).then_some(found))
}

impl Fields<'_> {
    /// For direction `axis` of `directions`, which has `count` control points.
    fn knots(
        &self,
        entity: &Entity,
        [axis, directions]: [usize; 2],
        count: usize,
    ) -> Reading<Knots> {
        let degree = self.net[axis].count()?;
        let limit = if directions == 1 { limits::CURVE_DEGREE } else { limits::SURFACE_DEGREE };
        nurbs::check_degree(degree, count, limit).map_err(|reason| entity.unusable(reason))?;
        let places = 0..count + degree + 1;
        let values: Vec<f64> = match self.spacing {
            Spacing::Uniform => places.map(|k| k as f64 - degree as f64).collect(),
            Spacing::QuasiUniform => {
                places.map(|k| (k.clamp(degree, count) - degree) as f64).collect()
            }
            Spacing::Bezier => places
                .map(|k| (k.saturating_sub(1) / degree).min((count - 1) / degree) as f64)
                .collect(),
            Spacing::Listed => {
                let [Some(repeats), Some(values)] =
                    [axis, directions + axis].map(|field| self.knots.get(field))
                else {
                    return Err(entity.unusable("has no knots"));
                };
                let runs = values.list(Value::number)?.into_iter().zip(repeats.list(Value::count)?);
                runs.flat_map(|(value, repeats)| std::iter::repeat_n(value, repeats))
                    .take(places.end + 1)
                    .collect()
            }
        };
        if values.len() != count + degree + 1 {
            return Err(entity.unusable(format_args!(
                "has knots that do not go with {count} control points of degree {degree}"
            )));
        }
        Knots::new(degree, values)
            .map_err(|error| entity.unusable(format_args!("has bad knots: {error}")))
    }
}

impl Scope<'_> {
    /// `None` for another kind of entity.
    pub(super) fn spline_curve(self, entity: &Entity) -> Reading<Option<SplineCurve>> {
        let Some(fields) = fields(entity, "CURVE", 5)? else { return Ok(None) };
        let points = fields.net[1].list(|point| self.point(point))?;
        let knots = fields.knots(entity, [0, 1], points.len())?;
        self.count_points(entity, knots.cut_point_count())?;
        let weights = fields.weights.map(|list| list.list(Value::number)).transpose()?;
        let controls =
            nurbs::homogeneous(points, weights).map_err(|reason| entity.unusable(reason))?;
        Ok(Some(SplineCurve::from_knots(&knots, &controls)))
    }

    /// `None` for another kind of entity. With `ranges`, only that part of it.
    pub(super) fn spline_surface(
        self,
        entity: &Entity,
        ranges: Option<[[f64; 2]; 2]>,
    ) -> Reading<Option<Stored>> {
        let Some(fields) = fields(entity, "SURFACE", 7)? else { return Ok(None) };
        let rows = fields.net[2].list(|row| row.list(|point| self.point(point)))?;
        let counts = [rows.len(), rows.first().map_or(0, Vec::len)];
        if rows.iter().any(|row| row.len() != counts[1]) {
            return Err(entity.unusable("has rows of different lengths"));
        }
        let direction = |axis: usize| {
            let knots = fields.knots(entity, [axis, 2], counts[axis])?;
            let (Some(ranges), [low, high]) = (ranges, knots.range()) else { return Ok(knots) };
            let range = ranges[axis].map(|end| end.clamp(low, high));
            knots
                .restricted(range)
                .map_err(|error| entity.unusable(format_args!("is trimmed badly: {error}")))
        };
        let knots: [Knots; 2] = [direction(0)?, direction(1)?];
        self.count_points(entity, Nurbs::cut_point_count(&knots))?;
        let weights =
            fields.weights.map(|list| list.list(|row| row.list(Value::number))).transpose()?;
        let values = nurbs::homogeneous(rows.concat(), weights.map(|rows| rows.concat()))
            .map_err(|reason| entity.unusable(reason))?;
        Ok(Some(Nurbs { knots, controls: Tensor { counts, values } }.stored(self.work.is_large())))
    }
}

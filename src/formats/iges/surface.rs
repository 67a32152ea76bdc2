//! Surfaces, with the way from the file's parameters to their own.

use super::Scope;
use super::curve::{bounded, controls, cubic_controls, knots, segment_ends};
use super::record::{Fields, Record};
use super::sections::Entity;
use crate::bernstein::tensor::Tensor;
use crate::brep::base::{Base, Nurbs, Stored};
use crate::brep::offset::offset;
use crate::brep::spline::{SplineSurface, moved};
use crate::brep::surface::{Placement, Surface};
use crate::brep::trim::Parametrisation;
use crate::formats::fault::Reading;
use crate::formats::{limits, nurbs};
use glam::{DAffine3, DMat2, DVec2, DVec3};
use std::f64::consts::PI;

const DEGREE: f64 = PI / 180.0;
/// A matrix keeps a round surface round if its axes are within this of equal and perpendicular.
const RIGID: f64 = 1e-4;

#[derive(Clone)]
pub(super) struct Sheet {
    pub(super) base: Base,
    /// The standard gives a plane (108) none.
    pub(super) parameters: Option<Parametrisation>,
}

impl Sheet {
    /// One whose parameters are the file's.
    pub(super) fn plain(base: impl Into<Base>) -> Self {
        Self { base: base.into(), parameters: Some(Parametrisation::default()) }
    }

    fn analytic(base: impl Into<Base>, matrix: DMat2) -> Self {
        let base = base.into().reversed_if(matrix.determinant() < 0.0);
        Self { base, parameters: Some(Parametrisation { matrix, ..Default::default() }) }
    }
}

pub(super) fn is_surface(entity: Entity) -> bool {
    matches!(entity.kind(), 108 | 114 | 118 | 120 | 122 | 128 | 140 | 190 | 192 | 194 | 196 | 198)
}

impl<'a> Scope<'a, '_> {
    /// Unless it `is_cut` by a boundary of its face, a B-spline keeps to the range that it states.
    pub(super) fn surface(self, entity: Entity<'a>, is_cut: bool) -> Reading<Sheet> {
        if self.shared.graph.user_count(entity) < 2 {
            return self.read_surface(entity, is_cut);
        }
        let key = (entity.id(), self.transform.to_cols_array().map(f64::to_bits), is_cut);
        self.shared.sheets.get_or_read(key, || self.read_surface(entity, is_cut))
    }

    fn read_surface(self, entity: Entity<'a>, is_cut: bool) -> Reading<Sheet> {
        let (inner, record) = self.enter(entity)?;
        match entity.kind() {
            108 => inner.plane(&record),
            114 => inner.bicubic_spline(&record).map(Sheet::plain),
            118 => inner.ruled(&record),
            120 => inner.revolved(&record),
            122 => inner.tabulated(&record),
            128 => inner.nurbs_surface(&record, is_cut).map(Sheet::plain),
            140 => inner.offset(&record, is_cut),
            190 | 192 | 194 | 196 | 198 => inner.analytic(&record),
            _ => Err(entity.unknown("a surface")),
        }
    }

    /// A x + B y + C z = D.
    fn plane(self, record: &Record) -> Reading<Sheet> {
        let fields = &mut record.fields();
        let (normal, distance) = (fields.point()?, fields.number()?);
        let origin = normal * (distance / normal.length_squared());
        if limits::check_coordinate(origin.length()).is_err() {
            return Err(record.entity.unusable("has no normal"));
        }
        let plane =
            self.placed_plane(record.entity, Placement::new(origin, normal.normalize(), DVec3::X))?;
        Ok(Sheet { parameters: None, ..plane })
    }

    fn placed_plane(
        self,
        entity: Entity,
        Placement { origin, x, y, .. }: Placement,
    ) -> Reading<Sheet> {
        let [x, y] = [x, y].map(|axis| self.transform.matrix3 * axis);
        let z = x.cross(y).try_normalize().ok_or_else(|| entity.unusable("has no normal"))?;
        let plane = Placement::new(self.transform.transform_point3(origin), z, x);
        let [x, y] = [x, y].map(|axis| DVec2::new(axis.dot(plane.x), axis.dot(plane.y)));
        Ok(Sheet::analytic(Surface::Plane(plane), DMat2::from_cols(x, y)))
    }

    /// A point (116) or a direction (123).
    fn vector(self, entity: Option<Entity<'a>>, usual: DVec3) -> Reading<DVec3> {
        let Some(entity) = entity else { return Ok(usual) };
        let (inner, record) = self.moved(DAffine3::IDENTITY).enter(entity)?;
        let given = record.fields().point()?;
        match entity.kind() {
            116 => Ok(inner.transform.transform_point3(given)),
            123 => (inner.transform.matrix3 * given)
                .try_normalize()
                .ok_or_else(|| entity.unusable("has no length")),
            _ => Err(entity.unknown("a point or a direction")),
        }
    }

    /// By how much the transform lengthens everything, if it keeps shapes.
    fn scale(self, entity: Entity) -> Reading<f64> {
        let (matrix, scale) =
            (self.transform.matrix3, self.transform.matrix3.determinant().abs().cbrt());
        let gram = matrix.transpose() * matrix / (scale * scale);
        if !gram.abs_diff_eq(glam::DMat3::IDENTITY, RIGID) {
            return Err(entity.unusable("is distorted by its matrix"));
        }
        Ok(scale)
    }

    /// A plane, a cylinder, a cone, a sphere or a torus. Their angles are in degrees.
    fn analytic(self, record: &Record<'a>) -> Reading<Sheet> {
        let (entity, fields) = (record.entity, &mut record.fields());
        let origin = self.vector(Some(fields.entity()?), DVec3::ZERO)?;
        // What form 0 leaves out may have the counts of properties in its place.
        let optional = |fields: &mut Fields<'a, '_>| {
            if entity.form() == 1 { fields.optional() } else { Ok(None) }
        };
        let (z, [first, second]) = match entity.kind() {
            190 => (fields.optional()?, [0.0; 2]),
            192 => (fields.optional()?, [fields.number()?, 0.0]),
            196 => fields.number().and_then(|radius| Ok((optional(fields)?, [0.0, radius])))?,
            _ => (fields.optional()?, fields.numbers()?),
        };
        let z = self
            .vector(z, DVec3::Z)?
            .try_normalize()
            .ok_or_else(|| entity.unusable("has no axis"))?;
        let own = Placement::new(origin, z, self.vector(optional(fields)?, DVec3::X)?);
        if entity.kind() == 190 {
            return self.placed_plane(entity, own);
        }
        let (scale, [x, z]) =
            (self.scale(entity)?, [own.x, own.z].map(|axis| self.transform.matrix3 * axis));
        let placement = Placement::new(self.transform.transform_point3(origin), z.normalize(), x);
        // A mirror turns the angle round the axis the other way.
        let turn = DEGREE * self.transform.matrix3.determinant().signum();
        let (radius, slope) = (first * scale, (second * DEGREE).tan());
        let round = || Surface::Torus { placement, major: radius, minor: second * scale };
        match entity.kind() {
            192 | 194 if slope.abs() < 1e9 && (radius > 0.0 || slope != 0.0) => {
                let cone = Surface::Cone { placement, radius, slope };
                Ok(Sheet::analytic(cone, DMat2::from_diagonal(DVec2::new(turn, scale))))
            }
            196 if second > 0.0 => {
                Ok(Sheet::analytic(round(), DMat2::from_diagonal(DVec2::new(turn, DEGREE))))
            }
            // Its u goes round the tube, and its v round the axis, clockwise.
            198 if first > 0.0 && second > 0.0 => {
                Ok(Sheet::analytic(round(), DMat2::from_cols(DEGREE * DVec2::Y, -turn * DVec2::X)))
            }
            _ => Err(entity.unusable("has no width or no height")),
        }
    }

    /// The file has u run fastest.
    fn nurbs_surface(self, record: &Record, is_cut: bool) -> Reading<Stored> {
        let (entity, fields) = (record.entity, &mut record.fields());
        let [last_u, last_v, n, m] =
            [fields.count()?, fields.count()?, fields.count()?, fields.count()?];
        let is_polynomial = fields.skip(2).flag()?;
        let in_u = knots(entity, fields.skip(2), [last_u, n], limits::SURFACE_DEGREE)?;
        let in_v = knots(entity, fields, [last_v, m], limits::SURFACE_DEGREE)?;
        let counts = [last_u + 1, last_v + 1];
        let all = controls(entity, fields, counts[0].saturating_mul(counts[1]), is_polynomial)?;
        let knots = match is_cut {
            true => [in_u, in_v],
            false => {
                [nurbs::part_of(in_u, fields.numbers()?), nurbs::part_of(in_v, fields.numbers()?)]
            }
        };
        self.count_points(entity, Nurbs::cut_point_count(&knots))?;
        let controls =
            Tensor::from_fn(counts, |i, j| moved(all[j * counts[0] + i], &self.transform));
        Ok(Nurbs { knots, controls }.stored(self.shared.work.is_large()))
    }

    /// Each patch has 16 coefficients for x, then for y and for z, with the power of u running
    /// fastest. After each row of patches comes one that means nothing.
    fn bicubic_spline(self, record: &Record) -> Reading<SplineSurface> {
        let (entity, fields) = (record.entity, &mut record.fields());
        let [rows, columns] = [fields.skip(2).count()?, fields.count()?];
        let mut breaks =
            [segment_ends(entity, fields, rows)?, segment_ends(entity, fields, columns)?];
        let row = |fields: &mut Fields| {
            fields.list([columns, 48], Fields::numbers::<48>).inspect(|_| _ = fields.skip(48))
        };
        let patches = fields.list([rows, 48], row)?;
        let net = |all: &[f64; 48], [along_u, along_v]: [f64; 2]| {
            let powers = Tensor::from_fn([4, 4], |i, j| {
                DVec3::from([0, 16, 32].map(|first| all[first + 4 * j + i]))
            });
            let net = powers.map_lines(0, |line| cubic_controls(line, along_u).into());
            net.map_lines(1, |line| cubic_controls(line, along_v).into()).values
        };
        let widths = breaks
            .each_ref()
            .map(|ends| ends.array_windows().map(|[a, b]| b - a).collect::<Vec<_>>());
        let patches = patches.iter().zip(&widths[0]).flat_map(|(row, &along_u)| {
            row.iter().zip(&widths[1]).map(move |(all, &along_v)| (all, [along_u, along_v]))
        });
        let points = patches
            .filter(|(_, widths)| !widths.contains(&0.0))
            .flat_map(|(all, widths)| net(all, widths));
        let points = bounded(entity, points.map(|point| self.transform.transform_point3(point)))?;
        breaks.iter_mut().for_each(Vec::dedup);
        self.count_points(entity, points.len())?;
        Ok(SplineSurface { degrees: [3, 3], breaks, points })
    }

    /// Its vector says which way is outward in the middle of the surface.
    fn offset(self, record: &Record<'a>, is_cut: bool) -> Reading<Sheet> {
        let (entity, fields) = (record.entity, &mut record.fields());
        let (outward, distance) = (self.transform.matrix3 * fields.point()?, fields.number()?);
        let Sheet { base, parameters } = self.surface(fields.entity()?, is_cut)?;
        let surface = base.surface.unpacked();
        let middle = match &surface {
            Surface::Spline(spline) => spline.domain()[0].midpoint(spline.domain()[1]),
            _ => DVec2::ZERO,
        };
        let [_, du, dv] = surface.jet(middle, middle).projected();
        let side = du.cross(dv).dot(outward);
        let is_against = if side == 0.0 { base.reversed } else { side < 0.0 };
        let distance = distance * self.scale(entity)? * if is_against { -1.0 } else { 1.0 };
        let (surface, misfit) = offset(&surface, distance)
            .ok_or_else(|| entity.unusable("is offset through itself"))?;
        if let Surface::Spline(spline) = &surface {
            self.count_points(entity, spline.points.len())?;
        }
        Ok(Sheet {
            base: Base { surface: surface.into(), misfit: base.misfit + misfit, ..base },
            parameters,
        })
    }
}

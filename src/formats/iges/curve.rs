//! Curves, as pieces that keep the parameters which swept surfaces take from them.

use super::record::{Fields, Record};
use super::sections::Entity;
use super::{Scope, conic};
use crate::brep::path::Path;
use crate::brep::spline::SplineCurve;
use crate::brep::stretch::{Stretch, head_to_tail};
use crate::brep::trim::Pace;
use crate::formats::fault::Reading;
use crate::formats::{limits, nurbs};
use crate::geometry::Knots;
use glam::{DVec3, DVec4};
use std::f64::consts::TAU;

pub(super) struct Piece {
    /// Its range is as wide as the file's.
    pub(super) stretch: Stretch,
    /// Whether the file's parameter is an angle, where the spline's is not.
    pub(super) is_angular: bool,
    /// The file's parameter at its start.
    pub(super) start: f64,
}

impl From<Stretch> for Piece {
    fn from(stretch: Stretch) -> Self {
        Self { start: stretch.range[0], stretch, is_angular: false }
    }
}

/// A whole curve as one spline, whose breaks are at the file's parameters.
pub(super) struct Profile {
    pub(super) spline: SplineCurve,
    pub(super) pace: Pace,
}

impl Profile {
    pub(super) fn point(&self, t: f64) -> DVec3 {
        self.spline.point_and_velocity(self.pace.spline_parameter(t))[0]
    }

    /// The same, with a parameter that runs from 0 to 1.
    pub(super) fn normalised(self) -> Self {
        let spline = self.spline.over([0.0, 1.0]);
        Self { pace: Pace { breaks: spline.breaks.clone(), period: None, ..self.pace }, spline }
    }
}

/// Forms 11 to 13 and 63 of a list of points (106) are paths; the others are dots and annotations.
pub(super) fn is_curve(entity: Entity) -> bool {
    match entity.kind() {
        106 => matches!(entity.form(), 11..=13 | 63),
        kind => matches!(kind, 100 | 102 | 104 | 110 | 112 | 126 | 130 | 141 | 142),
    }
}

/// The Bézier points of a + b s + c s² + d s³ over 0 ≤ s ≤ `width`.
pub(super) fn cubic_controls(powers: &[DVec3], width: f64) -> [DVec3; 4] {
    let [a, b, c, d] = [0, 1, 2, 3].map(|k| powers[k] * width.powi(k as i32));
    [a, a + b / 3.0, a + (2.0 * b + c) / 3.0, a + b + c + d]
}

/// The ends of `count` segments, which must not fall.
pub(super) fn segment_ends(entity: Entity, fields: &mut Fields, count: usize) -> Reading<Vec<f64>> {
    let ends = fields.list([count + 1, 1], Fields::number)?;
    if !(ends.is_sorted() && ends[0] < ends[count]) {
        return Err(entity.unusable("has breakpoints that do not rise"));
    }
    Ok(ends)
}

/// `last` is the index of the last control point.
pub(super) fn knots(
    entity: Entity,
    fields: &mut Fields,
    [last, degree]: [usize; 2],
    most: limits::Limit,
) -> Reading<Knots> {
    nurbs::check_degree(degree, last + 1, most).map_err(|reason| entity.unusable(reason))?;
    let values = fields.list([last + degree + 2, 1], Fields::number)?;
    Knots::new(degree, values)
        .map_err(|error| entity.unusable(format_args!("has bad knots: {error}")))
}

/// The weights, then the points.
pub(super) fn controls(
    entity: Entity,
    fields: &mut Fields,
    count: usize,
    is_polynomial: bool,
) -> Reading<Vec<DVec4>> {
    let weights = fields.list([count, 1], Fields::number)?;
    // Some programs leave the weights of a polynomial at 0, and others call every spline one.
    let is_blank = is_polynomial && !weights.iter().all(|&weight| weight > 0.0);
    let points = fields.list([count, 3], Fields::point)?;
    nurbs::homogeneous(points, (!is_blank).then_some(weights))
        .map_err(|reason| entity.unusable(reason))
}

impl<'a> Scope<'a, '_> {
    /// At least one.
    pub(super) fn chain(self, entity: Entity<'a>) -> Reading<Vec<Stretch>> {
        let mut chain: Vec<Stretch> =
            self.pieces(entity)?.into_iter().map(|piece| piece.stretch).collect();
        head_to_tail(&mut chain);
        Ok(chain)
    }

    pub(super) fn profile(self, entity: Entity<'a>) -> Reading<Profile> {
        let pieces = self.pieces(entity)?;
        let mut chain: Vec<Stretch> = pieces.iter().map(|piece| piece.stretch.clone()).collect();
        head_to_tail(&mut chain);
        let splines: Vec<SplineCurve> = chain.iter().map(Stretch::to_spline).collect();
        let turns = splines.iter().zip(&pieces).flat_map(|(spline, piece)| {
            spline.breaks.array_windows().map(|[a, b]| if piece.is_angular { b - a } else { 0.0 })
        });
        let turns: Vec<f64> = turns.collect();
        let degree = splines.iter().map(|spline| spline.degree).max().unwrap_or(0);
        self.count_points(entity, turns.len() * (degree + 1))?;
        let spline = SplineCurve::chain(&splines).filter(|_| degree <= limits::SURFACE_DEGREE.most);
        let spline =
            spline.ok_or_else(|| entity.unusable("has too high a degree for a surface"))?;
        let ([first, last], start) = (spline.range(), pieces[0].start);
        let spline = spline.over([start, start + (last - first)]);
        if !spline.breaks.is_sorted_by(|a, b| a < b) {
            return Err(entity.unusable("has parts whose parameters cannot be told apart"));
        }
        let period =
            matches!(chain[..], [Stretch { path: Path::Ellipse { .. }, .. }]).then_some(TAU);
        Ok(Profile { pace: Pace { breaks: spline.breaks.clone(), turns, period }, spline })
    }

    fn pieces(self, entity: Entity<'a>) -> Reading<Vec<Piece>> {
        let (inner, record) = self.enter(entity)?;
        self.count_uses(entity, 1)?;
        let piece = match entity.kind() {
            102 => return inner.composite(&record),
            141 | 142 => {
                return Ok(self.curve_on_surface(entity)?.into_iter().map(Piece::from).collect());
            }
            100 => conic::circle(&record)?,
            104 => conic::conic(&record)?,
            110 => {
                let fields = &mut record.fields();
                Stretch::segment([fields.point()?, fields.point()?]).into()
            }
            106 => polyline(&record)?.into(),
            112 => Stretch::spline(cubic_spline(&record)?).into(),
            126 => Stretch::spline(self.nurbs_curve(&record)?).into(),
            _ => return Err(entity.unknown("a curve")),
        };
        Ok(vec![Piece { stretch: piece.stretch.transformed(&inner.transform), ..piece }])
    }

    /// Its parameter runs on from 0 through its parts. Points among them add nothing.
    fn composite(self, record: &Record<'a>) -> Reading<Vec<Piece>> {
        let mut pieces = Vec::new();
        for part in record.fields().entities()? {
            if !matches!(part.kind(), 0 | 116 | 132) {
                pieces.extend(self.pieces(part)?);
            }
        }
        pieces.first_mut().ok_or_else(|| record.entity.unusable("has no parts"))?.start = 0.0;
        Ok(pieces)
    }

    fn nurbs_curve(self, record: &Record) -> Reading<SplineCurve> {
        let (entity, fields) = (record.entity, &mut record.fields());
        let [last, degree] = [fields.count()?, fields.count()?];
        let is_polynomial = fields.skip(2).flag()?;
        let knots = knots(entity, fields.skip(1), [last, degree], limits::CURVE_DEGREE)?;
        let controls = controls(entity, fields, last + 1, is_polynomial)?;
        let knots = nurbs::part_of(knots, fields.numbers()?);
        self.count_points(entity, knots.cut_point_count())?;
        Ok(SplineCurve::from_knots(&knots, &controls))
    }
}

/// Its points are pairs at one height, triples, or triples that each come with a vector.
fn polyline(record: &Record) -> Reading<Stretch> {
    let fields = &mut record.fields();
    let (layout, count) = (fields.count()?, fields.count()?);
    let mut points = if layout == 1 {
        let z = fields.number()?;
        fields.list([count, 2], |fields| fields.numbers().map(|[x, y]| DVec3::new(x, y, z)))?
    } else {
        let rest = if layout == 3 { 3 } else { 0 };
        fields.list([count, 3], |fields| fields.point().inspect(|_| _ = fields.skip(rest)))?
    };
    points.extend(points.first().copied().filter(|_| record.entity.form() == 63));
    points.dedup();
    let first = *points.first().ok_or_else(|| record.entity.unusable("has no points"))?;
    Ok(SplineCurve::polyline(&points).map_or(Stretch::segment([first; 2]), Stretch::spline))
}

/// Each segment has four coefficients for x, then for y and for z.
fn cubic_spline(record: &Record) -> Reading<SplineCurve> {
    let fields = &mut record.fields();
    let count = fields.skip(3).count()?;
    let mut breaks = segment_ends(record.entity, fields, count)?;
    let segments = fields.list([count, 12], Fields::numbers::<12>)?;
    let nets = segments.iter().zip(breaks.array_windows()).filter(|(_, [a, b])| a < b).flat_map(
        |(all, [a, b])| {
            cubic_controls(&[0, 1, 2, 3].map(|k| DVec3::new(all[k], all[4 + k], all[8 + k])), b - a)
        },
    );
    let points = bounded(record.entity, nets)?;
    breaks.dedup();
    Ok(SplineCurve { degree: 3, breaks, points })
}

/// Points that were computed, held to the same limit as those that are read.
pub(super) fn bounded(entity: Entity, points: impl Iterator<Item = DVec3>) -> Reading<Vec<DVec4>> {
    let checked = |point: DVec3| {
        limits::check_coordinate(point.abs().element_sum()).map(|()| point.extend(1.0))
    };
    Ok(points.map(checked).collect::<Result<_, _>>().map_err(|cause| entity.damage(cause))?)
}

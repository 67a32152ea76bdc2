//! Surfaces that are made from curves: ruled (118), revolved (120) and tabulated (122).

use super::Scope;
use super::curve::Profile;
use super::record::Record;
use super::surface::Sheet;
use crate::brep::base::Base;
use crate::brep::fit::{Fit, fit};
use crate::brep::loose::size_of;
use crate::brep::spline::{SplineSurface, moved, span_of};
use crate::brep::surface::Placement;
use crate::brep::sweep;
use crate::brep::trim::{Pace, Parametrisation};
use crate::formats::fault::Reading;
use crate::geometry::square_net::project;
use glam::{DAffine3, DVec3};
use std::f64::consts::TAU;

/// A ruled surface is within this part of its size.
const CLOSE_ENOUGH: f64 = 1e-8;

/// One of the two curves of a ruled surface, as the surface's u runs along it.
struct Rail {
    profile: Profile,
    is_reversed: bool,
    /// If u measures length: the share of the whole at each of the profile's breaks.
    shares: Option<Vec<f64>>,
}

impl Rail {
    fn new(profile: Profile, is_reversed: bool, is_by_length: bool) -> Self {
        let mut rail = Self { profile: profile.normalised(), is_reversed, shares: None };
        let spans = rail.profile.spline.breaks.array_windows().filter(|_| is_by_length);
        let reached = spans.scan(0.0, |sum, &range| {
            *sum += rail.length(range);
            Some(*sum)
        });
        let reached: Vec<f64> = [0.0].into_iter().chain(reached).collect();
        let whole = reached[reached.len() - 1];
        rail.shares = (whole > 0.0).then(|| reached.iter().map(|length| length / whole).collect());
        rail
    }

    /// Within one span, by Gauss and Legendre's rule of two points on each of some steps.
    fn length(&self, [start, end]: [f64; 2]) -> f64 {
        const STEPS: usize = 16;
        let (step, aside) = ((end - start) / STEPS as f64, 12_f64.sqrt().recip());
        let places = (0..STEPS)
            .flat_map(|k| [-aside, aside].map(|aside| start + (k as f64 + 0.5 + aside) * step));
        places.map(|t| self.profile.spline.point_and_velocity(t)[1].length()).sum::<f64>() * step
            / 2.0
    }

    fn breaks(&self) -> impl Iterator<Item = f64> {
        let own = self.shares.as_ref().unwrap_or(&self.profile.spline.breaks);
        own.iter().map(|&u| if self.is_reversed { 1.0 - u } else { u })
    }

    fn point(&self, u: f64) -> DVec3 {
        const NEWTON_STEPS: usize = 8;
        let u = if self.is_reversed { 1.0 - u } else { u };
        let (Some(shares), spline) = (&self.shares, &self.profile.spline) else {
            return self.profile.point(u);
        };
        let span = span_of(shares, u);
        let (start, end) = (spline.breaks[span], spline.breaks[span + 1]);
        let share = ((u - shares[span]) / (shares[span + 1] - shares[span]).max(f64::MIN_POSITIVE))
            .clamp(0.0, 1.0);
        let (wanted, mut t) = (share * self.length([start, end]), start + share * (end - start));
        for _ in 0..NEWTON_STEPS {
            let step =
                (wanted - self.length([start, t])) / spline.point_and_velocity(t)[1].length();
            if !(step.is_finite() && step.abs() > 1e-12 * (end - start)) {
                break;
            }
            t = (t + step).clamp(start.midpoint(t), t.midpoint(end));
        }
        spline.point_and_velocity(t)[0]
    }
}

impl<'a> Scope<'a, '_> {
    /// Form 1 joins the points of equal parameter, and form 0 those equally far along.
    pub(super) fn ruled(self, record: &Record<'a>) -> Reading<Sheet> {
        let (entity, fields) = (record.entity, &mut record.fields());
        let [first, second] = [self.profile(fields.entity()?)?, self.profile(fields.entity()?)?];
        let size = size_of(first.spline.points.iter().chain(&second.spline.points).map(project));
        let is_by_length = entity.form() == 0;
        let rails = [
            Rail::new(first, false, is_by_length),
            Rail::new(second, fields.flag()?, is_by_length),
        ];
        let mut breaks: Vec<f64> = rails
            .iter()
            .flat_map(Rail::breaks)
            .filter(|u| (1e-9..1.0 - 1e-9).contains(u))
            .collect();
        breaks.extend([0.0, 1.0]);
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|a, b| *a - *b <= 1e-10);
        let Fit { curves, misfit } =
            fit(&|u| rails.each_ref().map(|rail| rail.point(u)), &breaks, CLOSE_ENOUGH * size);
        // A fit is counted for its work, which is far more than its size.
        self.count_points(entity, 8 * curves[0].points.len())?;
        Ok(Sheet::plain(Base { misfit, ..sweep::ruled(&curves).into() }))
    }

    /// Its parameters are the curve's own and the angle.
    pub(super) fn revolved(self, record: &Record<'a>) -> Reading<Sheet> {
        let (entity, fields, own) =
            (record.entity, &mut record.fields(), self.moved(DAffine3::IDENTITY));
        let [origin, tip] = own.chain(fields.entity()?)?[0].ends();
        let z = (tip - origin).try_normalize().ok_or_else(|| entity.unusable("has no axis"))?;
        let Profile { spline, pace } = own.profile(fields.entity()?)?;
        let [start, end] = fields.numbers()?;
        let sweep = if end > start { end - start } else { TAU - (start - end).rem_euclid(TAU) };
        // Files round 2π, either way.
        let angles = [start, start + if sweep > TAU - 1e-4 { TAU } else { sweep }];
        self.count_points(entity, 12 * spline.points.len())?;
        let mut surface =
            sweep::revolved(&spline, &Placement::new(origin, z, DVec3::X), angles).transposed();
        surface.points.iter_mut().for_each(|point| *point = moved(*point, &self.transform));
        let breaks = surface.breaks[1].clone();
        let turns: Vec<f64> = breaks.array_windows().map(|[a, b]| b - a).collect();
        if turns.contains(&0.0) {
            return Err(entity.unusable("turns through no angle"));
        }
        Ok(paced(surface, [pace, Pace { breaks, turns, period: Some(TAU) }]))
    }

    /// Both its parameters run from 0 to 1.
    pub(super) fn tabulated(self, record: &Record<'a>) -> Reading<Sheet> {
        let fields = &mut record.fields();
        let Profile { spline, pace } = self.profile(fields.entity()?)?.normalised();
        let along = self.transform.transform_point3(fields.point()?) - project(&spline.points[0]);
        Ok(paced(sweep::extruded(&spline, along, [0.0, 1.0]), [pace, Pace::default()]))
    }
}

fn paced(surface: SplineSurface, paces: [Pace; 2]) -> Sheet {
    Sheet {
        base: surface.into(),
        parameters: Some(Parametrisation { paces, ..Default::default() }),
    }
}

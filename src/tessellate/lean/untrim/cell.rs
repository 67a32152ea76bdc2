//! The cubic over one triangle of a face, and whether it may stay.
//!
//! The triangle is first bent in the parameters, so that its borders follow their edges. The cubic
//! passes through the surface's points at the nodes of that, and is judged. Only then is it moved
//! to meet the edges, so that no gap in the file is taken for an error.

use super::net::{Net, thirds};
use super::side::nodes;
use crate::brep::spline::span_of;
use crate::brep::surface::Surface;
use crate::tessellate::lean::chart::Chart;
use crate::tessellate::lean::judge::{Verdict, is_collapsed};
use crate::tessellate::lean::outline::Locator;
use crate::tessellate::lean::sheet::{Link, Sheet};
use glam::{DVec2, DVec3};

/// A cell is probed on a lattice of this many steps a side, at the least and at the most.
const STEPS: [usize; 2] = [5, 25];
/// Where two borders are tangent the Jacobian vanishes, so its sine may be this far below 0.
const LEAST_SINE: f64 = -0.01;

pub(in crate::tessellate::lean) struct Cell {
    /// The half-edge of each side. A pole is at the start of the first.
    halves: [usize; 3],
    /// The parameters at the nodes.
    places: Net,
    /// The surface's points there.
    on_surface: Net,
    /// The nodes of the sides as the neighbours have them.
    sides: [[DVec3; 4]; 3],
}

fn inside(chart: &Chart, uv: DVec2) -> DVec2 {
    if let Surface::Spline(_) = chart.surface {
        uv.max(chart.corners[0]).min(chart.corners[1])
    } else {
        uv
    }
}

/// How far a point is from the surface near `uv`, or anything up to `enough`.
fn distance(chart: &Chart, target: DVec3, mut uv: DVec2, enough: f64) -> f64 {
    const NEWTON_STEPS: usize = 3;
    let mut least = f64::INFINITY;
    for _ in 0..=NEWTON_STEPS {
        uv = inside(chart, uv);
        let [point, du, dv] = chart.surface.jet(uv, uv).projected();
        let (miss, normal) = (target - point, du.cross(dv));
        least = least.min(miss.length());
        let step = DVec2::new(miss.cross(dv).dot(normal), du.cross(miss).dot(normal))
            / normal.length_squared();
        let is_square =
            miss.dot(normal).powi(2) >= 0.9 * miss.length_squared() * normal.length_squared();
        if least <= enough || is_square || !step.is_finite() {
            break;
        }
        uv += step;
    }
    least
}

impl Cell {
    pub(in crate::tessellate::lean) fn new(
        locator: &mut Locator,
        sheet: &Sheet,
        triangle: usize,
    ) -> Self {
        let (chart, first) = (locator.chart, 3 * triangle);
        let pole = (0..3).find(|&k| sheet.start(first + k).free_axis.is_some());
        let halves = [0, 1, 2].map(|k| first + (pole.unwrap_or(0) + k) % 3);
        let sides = halves.map(|half| Self::side(locator, sheet, half));
        let places = Net::from_sides(sides.map(|side| side.0), pole.is_some());
        let on_surface = places.map(|_, uv| chart.surface.point(inside(chart, uv.truncate())));
        let sides = [0, 1, 2].map(|k| {
            let [from, to, _] = sheet
                .corners(halves[k])
                .map(|node| locator.target.origin + node.position.as_dvec3());
            let own = sides[k].1.unwrap_or(on_surface.side(k));
            let shifts = thirds([from - own[0], to - own[3]]);
            [from, own[1] + shifts[1], own[2] + shifts[2], to]
        });
        Self { halves, places, on_surface, sides }
    }

    /// The parameters at a side's nodes, and for a border its edge's points there.
    fn side(locator: &mut Locator, sheet: &Sheet, half: usize) -> ([DVec3; 4], Option<[DVec3; 4]>) {
        let [from, to, _] = sheet.corners(half);
        // It leaves a pole straight along the other axis.
        let ends = [(from, to), (to, from)].map(|(own, other)| {
            let mut uv = own.sample.uv;
            own.free_axis.map(usize::from).inspect(|&axis| uv[axis] = other.sample.uv[axis]);
            uv.extend(0.0)
        });
        let mut places = thirds(ends);
        let Link::Border(border) = sheet.links[half] else { return (places, None) };
        let border = sheet.borders[border as usize];
        let stops = nodes(&locator.edge(border.on).path, border.stops.map(|stop| stop.t));
        for k in [1, 2] {
            let expected = places[k].truncate();
            let found = locator.place(border.on, stops[k], expected);
            places[k] = locator.chart.unrolled(expected, found).extend(0.0);
        }
        for (node, [end, next, after]) in [(from, [0, 1, 2]), (to, [3, 2, 1])] {
            node.free_axis.map(usize::from).inspect(|&axis| {
                places[end][axis] = 2.0 * places[next][axis] - places[after][axis]
            });
        }
        (places, Some(stops.map(|stop| stop.point)))
    }

    /// The control points, which meet the neighbours'.
    pub(in crate::tessellate::lean) fn controls(&self) -> Net {
        let shifts = [0, 1, 2].map(|k| {
            let own = self.on_surface.side(k);
            [0, 1, 2, 3].map(|node| self.sides[k][node] - own[node])
        });
        let is_fan = matches!(self.places, Net::Fan(_));
        let shifts = Net::from_sides(shifts, is_fan);
        let moved = |index: usize, point: DVec3| {
            if is_fan && index < 4 { self.sides[0][0] } else { point + shifts.points()[index] }
        };
        let mut nodes = self.on_surface.map(moved);
        (0..3).for_each(|k| nodes.set_side(k, self.sides[k]));
        nodes.controls()
    }

    /// More over several spans of a spline, each of which can have a bump of its own. No multiple
    /// of 3, which would probe the nodes.
    fn steps(&self, chart: &Chart) -> usize {
        let Surface::Spline(spline) = &chart.surface else { return STEPS[0] };
        let crossed = |axis: usize| {
            let spans =
                self.places.points().iter().map(|uv| span_of(&spline.breaks[axis], uv[axis]));
            spans.clone().max().unwrap_or(0) - spans.min().unwrap_or(0)
        };
        let steps = (2 * crossed(0).max(crossed(1)) + 3).clamp(STEPS[0], STEPS[1]);
        steps + usize::from(steps.is_multiple_of(3))
    }

    /// The border to halve if the cell folds: the one that reaches farthest into it.
    fn folding_border(&self, chart: &Chart, sheet: &Sheet, tolerance: f64) -> Option<usize> {
        let bulge = |k: usize| {
            let own = self.places.side(k);
            let even = thirds([own[0], own[3]]);
            let drift = [1, 2].map(|node| {
                chart.surface.point(even[node].truncate()).distance(self.on_surface.side(k)[node])
            });
            let inward = [1, 2].map(|node| (own[3] - own[0]).cross(own[node] - own[0]).z);
            (drift[0].max(drift[1]) > tolerance)
                .then_some((inward[0].max(inward[1]), self.halves[k]))
        };
        let borders = (0..3).filter(|&k| matches!(sheet.links[self.halves[k]], Link::Border(_)));
        let (_, worst) = borders.filter_map(bulge).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let places = self.places.map(|_, uv| uv * sheet.scale.extend(0.0)).controls();
        let is_folded = |shares: DVec2| {
            let [_, du, dv] = places.frame(shares);
            du.cross(dv).z < LEAST_SINE * du.length() * dv.length()
        };
        lattice(STEPS[0] + 1).map(|(shares, _)| shares).any(is_folded).then_some(worst)
    }

    /// The side to halve if the cubic strays from the surface.
    fn straying_side(&self, chart: &Chart, tolerance: f64) -> Option<usize> {
        let (places, fitted) = (self.places.controls(), self.on_surface.controls());
        // For each side, and for the inside.
        let mut errors = [0.0_f64; 4];
        for (shares, side) in lattice(self.steps(chart)) {
            let error = distance(
                chart,
                fitted.frame(shares)[0],
                places.frame(shares)[0].truncate(),
                0.3 * tolerance,
            );
            errors[side] = errors[side].max(error);
        }
        let worst = errors.into_iter().fold(0.0, f64::max);
        let sag = |k: usize| {
            let own = self.on_surface.side(k);
            own[1].midpoint(own[2]).distance(own[0].midpoint(own[3]))
                + 1e-3 * own[0].distance(own[3])
        };
        let is_on_side = errors[..3].iter().any(|&error| error >= 0.5 * worst);
        let worth = |&k: &usize| if is_on_side { errors[k] } else { sag(k) };
        (0..3)
            .filter(|_| worst > tolerance)
            .max_by(|a, b| worth(a).total_cmp(&worth(b)))
            .map(|k| self.halves[k])
    }
}

/// The shares of corners 1 and 2, each with the side that it is on, or 3.
fn lattice(steps: usize) -> impl Iterator<Item = (DVec2, usize)> {
    (0..=steps).flat_map(move |i| {
        (0..=steps - i).map(move |j| {
            let side =
                [j == 0, i + j == steps, i == 0].iter().position(|&is_on| is_on).unwrap_or(3);
            (DVec2::new(i as f64, j as f64) / steps as f64, side)
        })
    })
}

/// `None` if the triangle's cubic may stay.
pub(in crate::tessellate::lean) fn judge(
    locator: &mut Locator,
    sheet: &Sheet,
    triangle: usize,
    tolerance: f64,
) -> Option<Verdict> {
    let (chart, first) = (locator.chart, 3 * triangle);
    let is_plane = matches!(chart.surface, Surface::Plane(_));
    let has_border =
        sheet.links[first..first + 3].iter().any(|link| matches!(link, Link::Border(_)));
    if is_plane && !has_border || is_collapsed(sheet.corners(first)) {
        return None;
    }
    let joins_poles =
        |&half: &usize| sheet.corners(half)[..2].iter().all(|node| node.free_axis.is_some());
    if let Some(half) = (first..first + 3).find(joins_poles) {
        return Some(Verdict::Side(half, 0.5));
    }
    let cell = Cell::new(locator, sheet, triangle);
    let straying = || cell.straying_side(chart, tolerance);
    let half =
        cell.folding_border(chart, sheet, tolerance).or_else(|| (!is_plane).then(straying)?);
    half.map(|half| Verdict::Side(half, 0.5))
}

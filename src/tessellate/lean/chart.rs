//! The window of parameters in which a face is triangulated.
//!
//! A closed surface is cut open along a *seam*, and every loop is clipped to one period. A *pole*
//! is a side of the window that is one point in space. Any other side is *open*, and lies outside
//! the face. Closure and poles are found from the geometry, never from a file's flags.

use super::forms::{plane_of, profile_of};
use super::target::Target;
use crate::brep::base::Stored;
use crate::brep::body::{Body, EdgeUse, Face};
use crate::brep::project::invert;
use crate::brep::spline::{SplineCurve, SplineSurface};
use crate::brep::surface::{Placement, Surface};
use crate::geometry::square_net::project;
use glam::{DVec2, DVec3};
use std::f64::consts::{PI, TAU};

/// A knot line is a kink if a derivative jumps across it by this part of its length.
const KINK: f64 = 1e-4;
/// The part of the tolerance by which a spline may miss a plane, or a vertex a line of the window.
pub(super) const LEEWAY: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum End {
    Open,
    Seam,
    Pole(DVec3),
}

#[derive(Clone)]
pub(super) struct Chart<S = Surface> {
    /// The face's surface, or the same one in a form that is easier to mesh.
    pub(super) surface: S,
    /// The uses that bound the face: a seam in the file is not one.
    pub(super) uses: Vec<EdgeUse>,
    /// For u and for v, the low end and the high end.
    pub(super) ends: [[End; 2]; 2],
    /// The window's corners. At an open end only a spline's has a meaning.
    pub(super) corners: [DVec2; 2],
    /// Knot lines across which the first derivative jumps, which must be made of mesh edges.
    pub(super) kinks: [Vec<f64>; 2],
    /// For a spline that is an extrusion, the axis that crosses its straight lines, and its
    /// section as seen along them.
    pub(super) profile: Option<(usize, SplineCurve)>,
    /// Whether it is a torus, or a spline that is neither flat nor an extrusion.
    is_two_way: bool,
    /// What the chart's liberties leave of the tolerance.
    pub(super) tolerance: f64,
}

impl<S> Chart<S> {
    pub(super) fn bends_both_ways(&self) -> bool {
        self.is_two_way
    }

    /// Whether an edge could need a vertex that only this chart knows of.
    pub(super) fn has_lines(&self) -> bool {
        !matches!(self.ends, [[End::Open, End::Open], [End::Open, End::Open]])
            || self.kinks.iter().any(|lines| !lines.is_empty())
    }

    /// The same window on the surface in another form.
    fn on<T>(self, surface: T) -> Chart<T> {
        let Self { uses, ends, corners, kinks, profile, is_two_way, tolerance, .. } = self;
        Chart { surface, uses, ends, corners, kinks, profile, is_two_way, tolerance }
    }
}

impl Chart<Stored> {
    pub(super) fn unpacked(&self) -> Chart {
        self.clone().on(self.surface.unpacked())
    }
}

impl Chart {
    /// The form in which it waits between the stages.
    pub(super) fn packed(self, face: &Face) -> Chart<Stored> {
        let surface = match &self.surface {
            Surface::Spline(_) => face.surface.clone(),
            analytic => analytic.clone().into(),
        };
        self.on(surface)
    }

    /// `may_flatten` lets a spline that lies in a plane be meshed as that plane.
    pub(super) fn new(body: &Body, face: &Face, target: &Target, may_flatten: bool) -> Self {
        let chart = Self::within(body, face, target, may_flatten);
        Self { tolerance: target.cubic.map_or(chart.tolerance, |cubic| cubic.sag), ..chart }
    }

    fn within(body: &Body, face: &Face, target: &Target, may_flatten: bool) -> Self {
        let surface = face.surface.unpacked();
        let mut chart = Self {
            surface: surface.clone(),
            uses: face.uses.clone(),
            ends: [[End::Open; 2]; 2],
            corners: [DVec2::ZERO; 2],
            kinks: Default::default(),
            profile: None,
            is_two_way: matches!(surface, Surface::Torus { .. }),
            tolerance: target.tolerance,
        };
        let is_traced = face.uses.iter().any(|on| on.trace.is_some());
        match &surface {
            Surface::Plane(_) => return chart,
            Surface::Spline(spline) => {
                let thickness = (0.05 * LEEWAY * target.tolerance).min(target.touch);
                if may_flatten && let Some(plane) = plane_of(spline, thickness) {
                    chart.surface = Surface::Plane(plane);
                    chart.uses.iter_mut().for_each(|on| on.trace = None);
                    chart.tolerance -= 2.0 * thickness;
                    return chart;
                }
                (chart.corners, chart.kinks) = (spline.domain(), kinks_of(spline));
                chart.profile = profile_of(spline, thickness);
                chart.is_two_way = chart.profile.is_none();
                chart.tolerance -= if chart.profile.is_some() { 2.0 * thickness } else { 0.0 };
                if !is_traced {
                    chart.close_spline(spline, target, !seams_of(&face.uses).is_empty());
                }
            }
            Surface::Cone { .. } | Surface::Torus { .. } => chart.revolve(body, target),
        }
        let has_ends = chart.ends != [[End::Open; 2]; 2];
        if has_ends {
            let seams = seams_of(&face.uses);
            chart.uses.retain(|on| seams.binary_search(&on.edge).is_err());
        }
        if has_ends || chart.kinks.iter().any(|lines| !lines.is_empty()) {
            chart.tolerance *= 1.0 - LEEWAY;
        }
        chart
    }

    /// How far a step in the parameters goes round the surface's axes, in radians. A spline's period
    /// counts as a turn.
    #[inline(always)]
    pub(super) fn sweep(&self, step: DVec2) -> f64 {
        match self.surface {
            Surface::Cone { .. } => step.x.abs(),
            Surface::Torus { .. } => step.abs().max_element(),
            Surface::Plane(_) => 0.0,
            Surface::Spline(_)
                if !matches!(self.ends, [[End::Seam, _], _] | [_, [End::Seam, _]]) =>
            {
                0.0
            }
            Surface::Spline(_) => {
                let turns =
                    |axis: usize| self.period(axis).map_or(0.0, |period| step[axis].abs() / period);
                TAU * turns(0).max(turns(1))
            }
        }
    }

    pub(super) fn period(&self, axis: usize) -> Option<f64> {
        matches!(self.ends[axis][0], End::Seam)
            .then(|| self.corners[1][axis] - self.corners[0][axis])
    }

    /// Each pole's axis, the parameter that it has there, and its point.
    pub(super) fn poles(&self) -> impl Iterator<Item = (usize, f64, DVec3)> {
        [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter_map(|(axis, end)| {
            match self.ends[axis][end] {
                End::Pole(point) => Some((axis, self.corners[end][axis], point)),
                _ => None,
            }
        })
    }

    /// `to` moved by whole periods to where it is nearest to `from`.
    pub(super) fn unrolled(&self, from: DVec2, mut to: DVec2) -> DVec2 {
        for axis in 0..2 {
            if let Some(period) = self.period(axis) {
                to[axis] -= period * ((to[axis] - from[axis]) / period).round();
            }
        }
        to
    }

    /// Which of the rectangles between the kinks holds a point.
    pub(super) fn region(&self, uv: DVec2) -> [usize; 2] {
        [0, 1].map(|axis| self.kinks[axis].partition_point(|&line| line < uv[axis]))
    }

    /// Whether a point is in a region or on its border.
    pub(super) fn is_in_region(&self, uv: DVec2, region: [usize; 2]) -> bool {
        (0..2).all(|axis| {
            let limit =
                |end: usize| (self.ends[axis][end] != End::Open).then(|| self.corners[end][axis]);
            let below = region[axis].checked_sub(1).map(|line| self.kinks[axis][line]).or(limit(0));
            let above = self.kinks[axis].get(region[axis]).copied().or(limit(1));
            below.is_none_or(|line| line <= uv[axis]) && above.is_none_or(|line| uv[axis] <= line)
        })
    }

    /// With a seam in the file, the two sides are meant to meet even if they do so poorly.
    fn close_spline(&mut self, spline: &SplineSurface, target: &Target, has_seam: bool) {
        let sides = [0, 1, 2, 3].map(|side| spline.side(side));
        let extents = sides.each_ref().map(|side| {
            let points = side.points.iter().filter(|point| point.w > 0.0).map(project);
            points.map(|point| point.distance(project(&side.points[0]))).fold(0.0, f64::max)
        });
        let extent = spline.points.iter().filter(|point| point.w > 0.0).map(project);
        let extent =
            extent.map(|point| point.distance(project(&spline.points[0]))).fold(0.0, f64::max);
        let near = (LEEWAY * target.tolerance).min(1e-4 * extent).max(1e-6 * extent);
        for (axis, [low, high]) in [[3, 1], [0, 2]].into_iter().enumerate() {
            for (end, side) in [low, high].into_iter().enumerate() {
                if extents[side] <= near {
                    self.ends[axis][end] = End::Pole(project(&sides[side].points[0]));
                }
            }
            // The two rims of a thin band are near too, but it does not go anywhere between them.
            let reach = |share: f64| {
                let [first, last] = spline.domain();
                let (mut start, mut middle) = (first.lerp(last, share), first.lerp(last, share));
                (start[axis], middle[axis]) = (first[axis], first.midpoint(last)[axis]);
                project(&spline.jet(start, start).point)
                    .distance(project(&spline.jet(middle, middle).point))
            };
            let near =
                if has_seam { 1e-3 * extent } else { near }.min(0.1 * reach(0.3).max(reach(0.6)));
            // Opposite sides run against each other.
            let meets = |&[start, end]: &[f64; 2]| {
                [start, start + 0.37 * (end - start), start + 0.71 * (end - start), end]
                    .into_iter()
                    .all(|t| {
                        sides[low].point_and_velocity(t)[0]
                            .distance(sides[high].point_and_velocity(-t)[0])
                            <= near
                    })
            };
            if self.ends[axis] == [End::Open; 2] && sides[low].breaks.array_windows().all(meets) {
                self.ends[axis] = [End::Seam; 2];
            }
        }
    }

    fn revolve(&mut self, body: &Body, target: &Target) {
        let seams = seams_of(&self.uses);
        let bounding = self.uses.iter().filter(|on| seams.binary_search(&on.edge).is_err());
        let chains: Vec<Vec<DVec3>> =
            bounding.map(|on| body.edges[on.edge.index()].samples().collect()).collect();
        match &mut self.surface {
            Surface::Cone { placement, radius, slope } => {
                let radii = chains
                    .iter()
                    .flatten()
                    .map(|&point| *radius + *slope * placement.local(point).z);
                if radii.sum::<f64>() < 0.0 {
                    // The other nappe.
                    (*radius, *slope) = (-*radius, -*slope);
                }
                let apex = -*radius / *slope;
                if apex.abs() < 1e12 * target.touch {
                    let end = usize::from(*slope < 0.0);
                    self.ends[1][end] = End::Pole(placement.origin + apex * placement.z);
                    self.corners[end].y = apex;
                }
            }
            Surface::Torus { major, minor, .. } if *major > *minor * (1.0 + 1e-7) => {
                self.ends[1] = [End::Seam; 2];
            }
            Surface::Torus { placement, major, minor } => {
                if *major == 0.0 {
                    *placement = turned_away(placement, &chains);
                }
                let reach = (-*major / *minor).max(-1.0).acos();
                let pole = |v: f64| End::Pole(placement.origin + *minor * v.sin() * placement.z);
                self.ends[1] = [pole(-reach), pole(reach)];
                [self.corners[0].y, self.corners[1].y] = [-reach, reach];
            }
            Surface::Plane(_) | Surface::Spline(_) => return,
        }
        self.ends[0] = [End::Seam; 2];
        for axis in (0..2).filter(|&axis| self.ends[axis][0] == End::Seam).collect::<Vec<_>>() {
            let is_off_poles = |point: &&DVec3| {
                self.poles().all(|pole| pole.2.distance(**point) > LEEWAY * target.tolerance)
            };
            let angles = |chain: &Vec<DVec3>| {
                chain
                    .iter()
                    .filter(is_off_poles)
                    .map(|&point| invert(&self.surface, point)[axis])
                    .collect()
            };
            let seam = clearest_angle(&chains.iter().map(angles).collect::<Vec<_>>());
            [self.corners[0][axis], self.corners[1][axis]] = [seam, seam + TAU];
        }
    }
}

/// The edges that a face walks once each way, in order.
fn seams_of(uses: &[EdgeUse]) -> Vec<crate::brep::body::EdgeId> {
    let mut edges: Vec<_> = uses.iter().map(|on| on.edge).collect();
    edges.sort_unstable();
    edges.chunk_by(|a, b| a == b).filter(|same| same.len() == 2).map(|same| same[0]).collect()
}

/// The middle of the widest range of angles that no chain passes, or else where a chain starts.
fn clearest_angle(chains: &[Vec<f64>]) -> f64 {
    const LEAST_GAP: f64 = 0.05;
    let step = |&[from, to]: &[f64; 2]| {
        let turn = (to - from + PI).rem_euclid(TAU) - PI;
        (from.min(from + turn).rem_euclid(TAU), turn.abs())
    };
    let mut steps: Vec<(f64, f64)> =
        chains.iter().flat_map(|chain| chain.array_windows().map(step)).collect();
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut reached = steps.iter().map(|(start, turn)| start + turn - TAU).fold(f64::MIN, f64::max);
    let mut widest = (LEAST_GAP, None);
    for (start, turn) in steps {
        if start - reached > widest.0 {
            widest = (start - reached, Some(start.midpoint(reached)));
        }
        reached = reached.max(start + turn);
    }
    // The chain that goes farthest round is the least likely to only graze the seam.
    let sweep = |chain: &&Vec<f64>| chain.array_windows().map(|pair| step(pair).1).sum::<f64>();
    let longest = chains.iter().max_by(|a, b| sweep(a).total_cmp(&sweep(b)));
    widest.1.or(longest.and_then(|chain| chain.first().copied())).unwrap_or(0.0)
}

/// A sphere's placement with its poles as far from the boundary as a few tries can put them.
fn turned_away(placement: &Placement, chains: &[Vec<DVec3>]) -> Placement {
    let directions: Vec<DVec3> =
        chains.iter().flatten().map(|&point| placement.local(point).normalize_or_zero()).collect();
    let nearness = |axis: &DVec3| {
        directions.iter().map(|direction| direction.dot(*axis).abs()).fold(0.0, f64::max)
    };
    let lattice =
        (14..27).map(|k| DVec3::new((k / 9) as f64, (k / 3 % 3) as f64, (k % 3) as f64) - 1.0);
    let candidates = [DVec3::Z]
        .into_iter()
        .chain(lattice.map(DVec3::normalize))
        .map(|axis| (nearness(&axis), axis));
    let axis = candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(DVec3::Z, |best| best.1);
    let z = axis.x * placement.x + axis.y * placement.y + axis.z * placement.z;
    Placement::new(placement.origin, z, placement.x)
}

fn kinks_of(spline: &SplineSurface) -> [Vec<f64>; 2] {
    let (counts, strides) = (spline.span_counts(), [spline.degrees[1] + 1, 1]);
    [0, 1].map(|axis| {
        let (breaks, other) = (&spline.breaks[axis], 1 - axis);
        let (step, last) = (strides[axis], spline.degrees[axis] * strides[axis]);
        let is_kink = |&line: &usize| {
            let (mut jump, mut length) = (0.0_f64, 0.0_f64);
            for across in 0..counts[other] {
                let [below, above] = [line - 1, line].map(|span| {
                    spline.net(if axis == 0 { [span, across] } else { [across, span] })
                });
                let centre = project(&above[0]);
                let reach = centre.distance(project(&above[above.len() - 1]));
                let size =
                    |v: glam::DVec4| (v.truncate() - centre * v.w).length() + reach * v.w.abs();
                for row in (0..=spline.degrees[other]).map(|k| k * strides[other]) {
                    let before = (below[row + last] - below[row + last - step])
                        / (breaks[line] - breaks[line - 1]);
                    let after =
                        (above[row + step] - above[row]) / (breaks[line + 1] - breaks[line]);
                    (jump, length) = (jump.max(size(after - before)), length.max(size(after)));
                }
            }
            jump > KINK * length
        };
        (1..counts[axis]).filter(is_kink).map(|line| breaks[line]).collect()
    })
}

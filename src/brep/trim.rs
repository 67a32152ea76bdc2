//! Trims that a file gives in a surface's parameters. The mesher takes edges in space, so they are
//! followed over the surface and fitted.

use super::fit::{Fit, fit};
use super::loose::{JOINT, Rings, size_of};
use super::path::Path;
use super::spline::{CORNER_COSINE, SplineCurve, span_of};
use super::stretch::{Stretch, area_vector, head_to_tail, reverse};
use super::surface::Surface;
use glam::{DMat2, DVec2, DVec3};

/// A fit is within this part of its loop's size.
const CLOSE_ENOUGH: f64 = 1e-7;
/// A fit follows nothing if it misses by this part of its own distance from its chord.
const SCRIBBLE: f64 = 0.1;
/// A curve is cut at this many knot lines at most.
const MOST_CROSSINGS: usize = 4096;

/// How a file's parameter runs along one axis of a spline. The two agree at the breaks, but on an
/// arc the file's is the angle.
#[derive(Clone, Default)]
pub(crate) struct Pace {
    /// None where the two agree everywhere.
    pub(crate) breaks: Vec<f64>,
    /// For each span, its arc's angle or else 0.
    pub(crate) turns: Vec<f64>,
    /// Where the parameter is an angle throughout, a full turn of it.
    pub(crate) period: Option<f64>,
}

impl Pace {
    /// At s on a quadratic arc through δ, the angle θ from its middle has
    /// tan(θ / 2) = (2 s - 1) tan(δ / 4).
    pub(crate) fn spline_parameter(&self, mut t: f64) -> f64 {
        let [first, .., last] = self.breaks[..] else { return t };
        if let Some(period) =
            self.period.filter(|period| (t - t.clamp(first, last)).abs() > 1e-9 * period)
        {
            t -= period * ((t - first.midpoint(last)) / period).round();
        }
        let (t, span) = (t.clamp(first, last), span_of(&self.breaks, t));
        let (start, end, turn) = (self.breaks[span], self.breaks[span + 1], self.turns[span]);
        if turn == 0.0 {
            return t;
        }
        let angle = ((t - start) / (end - start) - 0.5) * turn;
        start + (end - start) * (0.5 + 0.5 * (angle / 2.0).tan() / (turn / 4.0).tan())
    }
}

/// From a file's parameters to a surface's own: first the matrix, then the paces.
#[derive(Clone, Default)]
pub(crate) struct Parametrisation {
    pub(crate) matrix: DMat2,
    pub(crate) paces: [Pace; 2],
}

/// A loop whose x and y are the file's two parameters.
pub(crate) struct Trim {
    pub(crate) chain: Vec<Stretch>,
    pub(crate) is_hole: bool,
}

impl Parametrisation {
    fn point(&self, surface: &Surface, at: DVec3) -> DVec3 {
        let uv = self.matrix * at.truncate();
        let uv = DVec2::from([0, 1].map(|axis| self.paces[axis].spline_parameter(uv[axis])));
        let Surface::Spline(spline) = surface else { return surface.point(uv) };
        let [low, high] = spline.domain();
        surface.point(uv.max(low).min(high))
    }

    /// Roughly that of a chain in space. A line in the parameters may go all the way round.
    fn size(&self, surface: &Surface, chain: &[Stretch]) -> f64 {
        let between = |Stretch { path, range: [start, end], .. }: &Stretch| {
            [0.31, 0.62].map(|share| path.point(start + share * (end - start)))
        };
        let samples = chain.iter().flat_map(|on| on.samples().into_iter().chain(between(on)));
        size_of(samples.map(|at| self.point(surface, at)))
    }

    /// A chain in space, which need not close.
    pub(crate) fn chain(&self, surface: &Surface, chain: &[Stretch]) -> Vec<Stretch> {
        let enough = CLOSE_ENOUGH * self.size(surface, chain);
        chain.iter().map(|stretch| self.lifted(surface, stretch, enough).0).collect()
    }

    /// The trims in space, with the face to their left whichever way the file has them run.
    pub(crate) fn rings(&self, surface: &Surface, trims: Vec<Trim>) -> Rings {
        let mut rings = Rings::default();
        for Trim { mut chain, is_hole } in trims {
            head_to_tail(&mut chain);
            if (area_vector(&chain).z < 0.0) != is_hole {
                reverse(&mut chain);
            }
            let point = |at: DVec3| self.point(surface, at);
            let size = self.size(surface, &chain);
            let mut lifted = Vec::new();
            for (stretch, next) in chain.iter().zip(chain.iter().cycle().skip(1)) {
                // A gap along a pole or across a seam is none in space.
                let gap = [stretch.ends()[1], next.ends()[0]];
                let is_wide = point(gap[0]).distance(point(gap[1])) > JOINT * size;
                let bridge = is_wide.then(|| Stretch::segment(gap));
                for piece in stretch.clone().cut_at_corners(CORNER_COSINE).into_iter().chain(bridge)
                {
                    let (piece, misfit) = self.lifted(surface, &piece, CLOSE_ENOUGH * size);
                    rings.gap = rings.gap.max(misfit);
                    lifted.push(piece);
                }
            }
            rings.add(lifted);
        }
        rings
    }

    /// The stretch in space, and its misfit.
    fn lifted(&self, surface: &Surface, stretch: &Stretch, enough: f64) -> (Stretch, f64) {
        let curve = stretch.to_spline();
        let exact = |t: f64| [self.point(surface, curve.point_and_velocity(t)[0])];
        let breaks = self.smooth_parts(surface, &curve);
        let fit = fit(&exact, &breaks, enough);
        let (is_restless, Fit { curves: [fitted], misfit }) = (fit.is_restless(&breaks), fit);
        let lifted = Stretch::spline(fitted);
        let bulge = lifted.path.chord_error(lifted.range);
        // A curve that winds too often to be followed gives a scribble, which is no better than its chord.
        if is_restless && misfit > SCRIBBLE * bulge {
            return (Stretch::segment(lifted.ends()), misfit + bulge);
        }
        (if bulge <= enough { Stretch::segment(lifted.ends()) } else { lifted }, misfit)
    }

    /// The curve's breaks, and the parameters at which it crosses the surface's.
    fn smooth_parts(&self, surface: &Surface, curve: &SplineCurve) -> Vec<f64> {
        const HALVINGS: usize = 44;
        let Surface::Spline(spline) = surface else { return curve.breaks.clone() };
        let uv = |t: f64| self.matrix * curve.point_and_velocity(t)[0].truncate();
        let samples = Path::Spline(curve.clone().into()).sample_parameters(curve.range());
        let crossings = samples.array_windows().flat_map(|&[from, to]| {
            let ends = [uv(from), uv(to)];
            (0..2).flat_map(move |axis| {
                let (lines, [a, b]) = (&spline.breaks[axis], ends.map(|end| end[axis]));
                let noise = 1e-9 * (lines[lines.len() - 1] - lines[0]);
                let [first, last] =
                    [a.min(b), a.max(b)].map(|end| lines.partition_point(|&line| line <= end));
                // A curve that runs along a line crosses it only by rounding.
                lines[first..last].iter().filter(move |_| (a - b).abs() > noise).map(move |&line| {
                    let mut bracket = [from, to];
                    for _ in 0..HALVINGS {
                        let middle = bracket[0].midpoint(bracket[1]);
                        bracket[usize::from((uv(middle)[axis] < line) != (a < line))] = middle;
                    }
                    bracket[1]
                })
            })
        });
        let [first, last] = curve.range();
        let near = 1e-7 * (last - first);
        let is_new = |&t: &f64| {
            let span = span_of(&curve.breaks, t);
            (t - curve.breaks[span]).min(curve.breaks[span + 1] - t) > near
        };
        let mut breaks: Vec<f64> = crossings.take(MOST_CROSSINGS).filter(is_new).collect();
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|a, b| *a - *b <= near);
        breaks.extend(&curve.breaks);
        breaks.sort_by(f64::total_cmp);
        breaks
    }
}

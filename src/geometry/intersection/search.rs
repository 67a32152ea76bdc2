//! Two curves are halved until the pieces that may meet are flat. Chords then touch, and each run
//! of touches on neighbouring pieces is one crossing, tangency or overlap.

use super::piece::Piece;
use crate::bernstein::Interpolate;
use crate::geometry::taylor::power_of_two_near;
use crate::geometry::{Curve, Weighted};
use glam::DVec2;

/// The distances at which curves are taken to meet, as shares of their extent, finest first.
const TOLERANCES: [f64; 6] = [1e-12, 1e-10, 1e-8, 1e-7, 1e-6, 1e-4];
/// A run takes in touches up to this many tolerances apart, but needs one within a tolerance.
/// The margin keeps the chords' error from breaking the fringe of a tangency into several runs.
const FRINGE: f64 = 3.0;

/// Where a meeting starts and, for an overlap, where it ends, as parameters on the two curves.
type Meeting = ([f64; 2], Option<[f64; 2]>);

pub(super) fn meetings(curves: [&Curve; 2]) -> Vec<Meeting> {
    let origin = curves[0].points()[0];
    let unit = power_of_two_near(curves[0].net.reach(origin).max(curves[1].net.reach(origin)));
    let noise = 4.0 * f64::EPSILON * origin.truncate().abs().max_element() / unit;
    let whole = curves.map(|curve| {
        let controls = curve.net.iter().map(|control| control.relative(origin, unit));
        Piece::new(controls.collect::<Vec<Weighted>>(), [0.0, 1.0])
    });
    // A split costs the square of the degree, so high degrees are allowed fewer.
    let degree = curves[0].degree().max(curves[1].degree());
    let budget = (2_000_000 / (degree + 1)).clamp(4_000, 40_000);
    let attempt = |tolerance: f64| {
        // The last attempt has to succeed. Its limit only stops a search on overflowed numbers.
        let budget = if TOLERANCES.ends_with(&[tolerance]) { 64 * budget } else { budget };
        let mut search = Search { tolerance: tolerance + noise, budget, contacts: Vec::new() };
        search.descend([&whole[0], &whole[1]])?;
        Some(search.meetings(curves))
    };
    TOLERANCES.into_iter().find_map(attempt).unwrap_or_default()
}

/// Points on the chords of two flat pieces that are close together.
#[derive(Clone, Copy)]
struct Touch<'a> {
    pieces: [&'a Piece; 2],
    shares: [f64; 2],
}

impl Touch<'_> {
    fn points(&self) -> [DVec2; 2] {
        [0, 1].map(|k| self.pieces[k].on_chord(self.shares[k]))
    }

    fn distance(&self) -> f64 {
        let [a, b] = self.points();
        a.distance(b)
    }

    /// Rises with the parameters, and is 0 or 1 where they are.
    fn progress(&self) -> [f64; 2] {
        [0, 1].map(|k| self.pieces[k].range[0].interpolate(self.pieces[k].range[1], self.shares[k]))
    }

    fn is_at_an_end(&self) -> bool {
        self.progress().iter().any(|&progress| progress == 0.0 || progress == 1.0)
    }

    fn parameters(&self) -> [f64; 2] {
        [0, 1].map(|k| self.pieces[k].parameter(self.shares[k]))
    }
}

/// The crossing of two chords, and the point on each that is nearest to each end of the other.
fn touches(pieces: [&Piece; 2]) -> impl Iterator<Item = Touch<'_>> {
    let [[a, b], [c, d]] = pieces.map(Piece::ends);
    let crossing = [d - c, b - a].map(|chord| (c - a).perp_dot(chord) / (b - a).perp_dot(d - c));
    let candidates = [
        crossing,
        [0.0, pieces[1].share_nearest(a)],
        [1.0, pieces[1].share_nearest(b)],
        [pieces[0].share_nearest(c), 0.0],
        [pieces[0].share_nearest(d), 1.0],
    ];
    let is_on_chords = |shares: &[f64; 2]| shares.iter().all(|share| (0.0..=1.0).contains(share));
    candidates.into_iter().filter(is_on_chords).map(move |shares| Touch { pieces, shares })
}

struct Search<'a> {
    tolerance: f64,
    /// How many more pairs may be split.
    budget: usize,
    /// The pairs of flat pieces that touch.
    contacts: Vec<[&'a Piece; 2]>,
}

impl<'a> Search<'a> {
    /// `None` if the budget runs out.
    fn descend(&mut self, pair: [&'a Piece; 2]) -> Option<()> {
        if pair[0].is_apart_from(pair[1], FRINGE * self.tolerance) {
            return Some(());
        }
        let larger = usize::from(pair[1].extent().max_element() > pair[0].extent().max_element());
        let is_curved = |&k: &usize| !pair[k].is_flat(self.tolerance / 4.0);
        let Some(k) = [larger, 1 - larger].into_iter().find(is_curved) else {
            if self.touches(pair).next().is_some() {
                self.contacts.push(pair);
            }
            return Some(());
        };
        self.budget = self.budget.checked_sub(1)?;
        pair[k].halves().iter().try_for_each(|half| {
            self.descend(if k == 0 { [half, pair[1]] } else { [pair[0], half] })
        })
    }

    fn touches(&self, pair: [&'a Piece; 2]) -> impl Iterator<Item = Touch<'a>> {
        touches(pair).filter(|touch| touch.distance() <= FRINGE * self.tolerance)
    }

    fn meetings(mut self, curves: [&Curve; 2]) -> Vec<Meeting> {
        self.contacts.sort_by(|a, b| a[0].range[0].total_cmp(&b[0].range[0]));
        let mut runs = vec![Vec::new(); self.contacts.len()];
        for (&pair, run) in self.contacts.iter().zip(label_runs(&self.contacts)) {
            runs[run].extend(self.touches(pair));
        }
        let mut meetings: Vec<_> =
            runs.iter().filter_map(|run| self.meeting(run, curves)).collect();
        meetings.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
        meetings
    }

    fn meeting(&self, run: &[Touch], curves: [&Curve; 2]) -> Option<Meeting> {
        let close = || run.iter().filter(|touch| touch.distance() <= self.tolerance);
        let earlier = |a: &&Touch, b: &&Touch| a.progress()[0].total_cmp(&b.progress()[0]);
        let (first, last) = (close().min_by(earlier)?, close().max_by(earlier)?);
        // Polynomial curves that share a stretch share it until one of them ends.
        let at_ends = || close().filter(|touch| touch.is_at_an_end());
        if let (Some(start), Some(end)) = (at_ends().min_by(earlier), at_ends().max_by(earlier)) {
            let spread = |touch: &Touch| touch.points()[0].distance(start.points()[0]);
            let is_overlap = close().any(|touch| {
                earlier(&touch, &end).is_le()
                    && earlier(&touch, &start).is_ge()
                    && spread(touch) > 16.0 * self.tolerance
            });
            return Some((start.parameters(), is_overlap.then(|| end.parameters())));
        }
        let (start, end) = (DVec2::from(first.parameters()), DVec2::from(last.parameters()));
        let widths = DVec2::from(first.pieces.map(|piece| piece.range[1] - piece.range[0]));
        Some((polish(curves, start.midpoint(end), widths).into(), None))
    }
}

/// Gives one label to contacts whose pieces adjoin on both curves. They are sorted along the first.
fn label_runs(contacts: &[[&Piece; 2]]) -> Vec<usize> {
    let adjoin = |a: &Piece, b: &Piece| a.range[0] <= b.range[1] && b.range[0] <= a.range[1];
    // Each contact points at an earlier one of its run, or at itself.
    let mut links: Vec<usize> = (0..contacts.len()).collect();
    let head = |links: &[usize], mut k: usize| {
        while links[k] != k {
            k = links[k];
        }
        k
    };
    for (k, pair) in contacts.iter().enumerate() {
        let nearby = (0..k).rev().take_while(|&other| adjoin(contacts[other][0], pair[0]));
        for other in nearby.filter(|&other| adjoin(contacts[other][1], pair[1])) {
            let (a, b) = (head(&links, k), head(&links, other));
            links[a.max(b)] = a.min(b);
            links[k] = a.min(b);
        }
    }
    (0..contacts.len()).map(|k| head(&links, k)).collect()
}

/// Newton's method on A(s) - B(t) = 0, for as long as it helps and stays within `reach`.
fn polish([a, b]: [&Curve; 2], start: DVec2, reach: DVec2) -> DVec2 {
    let miss = |at: DVec2| (b.point(at.y) - a.point(at.x)).truncate();
    let mut at = start;
    for _ in 0..4 {
        let (da, db) = (a.derivative(at.x, 1).truncate(), b.derivative(at.y, 1).truncate());
        let gap = miss(at);
        let next = at + DVec2::new(gap.perp_dot(db), gap.perp_dot(da)) / da.perp_dot(db);
        let is_near = (next - start).abs().cmple(reach).all() && next == next.saturate();
        if !is_near || miss(next).abs().max_element() >= gap.abs().max_element() {
            break;
        }
        at = next;
    }
    at
}

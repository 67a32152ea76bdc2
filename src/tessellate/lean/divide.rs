//! Divides an edge into the fewest segments, once for all its faces.

use super::target::{Cubic, OverBudget, Target};
use super::untrim::side::misfit;
use crate::brep::body::{Body, Edge};
use crate::brep::path::Path;
use crate::brep::spline::CORNER_COSINE;
use glam::DVec3;
use std::f64::consts::TAU;

/// No segment of a face's edge turns more, so that a circle has three at least.
const WIDEST_TURN: f64 = TAU / 3.0 * 1.001;
/// The same under cubics, which bulge beyond their flat triangles.
const WIDEST_CUBIC_TURN: f64 = TAU / 8.0 * 1.001;
/// A cubic cannot follow even a corner of 1°.
const CUBIC_CORNER_COSINE: f64 = 0.99985;
const SPACING_ROUNDS: usize = 6;
/// Halvings for the sake of the angle alone, which a cusp never satisfies.
const MOST_ANGLE_HALVINGS: u32 = 4;
const MOST_HALVINGS: u32 = 48;

/// A vertex on an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stop {
    pub(super) t: f64,
    pub(super) point: DVec3,
}

impl Stop {
    pub(super) fn on(edge: &Edge, t: f64) -> Self {
        Self { t, point: edge.path.point(t) }
    }
}

/// The stops of an edge from end to end, through the rising parameters `breaks`.
pub(super) fn divide(
    body: &Body,
    edge: &Edge,
    breaks: &[f64],
    target: &Target,
) -> Result<Vec<Stop>, OverBudget> {
    let [start, end] = edge.range;
    let mut fixed = Vec::with_capacity(2 + breaks.len());
    fixed.push(start);
    fixed.extend(breaks);
    if let Path::Spline(spline) = &edge.path {
        let cosine = if target.cubic.is_some() { CUBIC_CORNER_COSINE } else { CORNER_COSINE };
        let margin = 1e-6 * (end - start);
        let is_apart =
            |t: &f64| edge.range.iter().chain(breaks).all(|other| (other - t).abs() > margin);
        fixed.extend(spline.corners(cosine).filter(|&t| start < t && t < end).filter(is_apart));
        fixed.sort_by(f64::total_cmp);
    }
    fixed.push(end);
    let divider = Divider { path: &edge.path, target };
    let mut parameters = Vec::with_capacity(8);
    parameters.push(start);
    for &range in fixed.array_windows() {
        divider.append(range, &mut parameters)?;
    }
    let [first, last] =
        [0, 1].map(|k| Stop { t: edge.range[k], point: body.vertices[edge.ends[k].index()] });
    // A face often adds one.
    let mut stops = Vec::with_capacity(parameters.len() + 1);
    stops.push(first);
    stops.extend(parameters[1..parameters.len() - 1].iter().map(|&t| Stop::on(edge, t)));
    stops.push(last);
    Ok(stops)
}

struct Divider<'a> {
    path: &'a Path,
    target: &'a Target<'a>,
}

impl Divider<'_> {
    /// How many segments a range is worth for the tolerance and for the angle. Up to 1, it can be one.
    fn worth(&self, range: [f64; 2]) -> [f64; 2] {
        let [error, chord] = self.path.chord(range);
        if error == 0.0 {
            return [0.0; 2];
        }
        // An arc that turns by θ rises tan(θ / 4) / 2 of its chord.
        let is_seen = error > 1e-3 * self.target.touch;
        let turn = if is_seen { 4.0 * (2.0 * error).atan2(chord) } else { 0.0 };
        let widest = if self.target.cubic.is_some() { WIDEST_CUBIC_TURN } else { WIDEST_TURN };
        let widest = self.target.angle.map_or(widest, |angle| angle.min(widest));
        let for_tolerance =
            if error.is_finite() { (error / self.target.tolerance).sqrt() } else { 2.0 };
        let for_cubic = |cubic: Cubic| (misfit(self.path, range) / cubic.misfit).sqrt().sqrt();
        [self.target.cubic.map_or(0.0, for_cubic).max(for_tolerance), turn / widest]
    }

    /// Adds the parameters after the first. Each round spaces them so that the worth measured in
    /// the round before is shared evenly.
    fn append(&self, range: [f64; 2], out: &mut Vec<f64>) -> Result<(), OverBudget> {
        let (mut parameters, mut worths) = (range.to_vec(), Vec::new());
        let mut best: Option<Vec<f64>> = None;
        for round in 0..=SPACING_ROUNDS {
            let worth = |&range: &[f64; 2]| self.worth(range).into_iter().fold(0.0, f64::max);
            worths.clear();
            worths.extend(parameters.array_windows().map(worth));
            let total: f64 = worths.iter().sum();
            if worths.iter().all(|&worth| worth <= 1.0) {
                let is_least = total.ceil() >= worths.len() as f64 || round >= 2;
                if is_least || total == 0.0 {
                    out.extend(&parameters[1..]);
                    return Ok(());
                }
                best = Some(parameters.clone());
            }
            // Later rounds leave more room for what is uneven within a segment.
            let count = (total * (1.0 + 0.015 * round.saturating_sub(2).pow(2) as f64)).ceil();
            let count = if round == 0 { count.clamp(2.0, 16.0) } else { count.max(2.0) } as usize;
            if round == SPACING_ROUNDS || best.as_ref().is_some_and(|best| best.len() <= count + 1)
            {
                break;
            }
            self.target.check_room(count)?;
            parameters = respaced(&parameters, &worths, count);
        }
        match best {
            Some(best) => out.extend(&best[1..]),
            None => parameters.array_windows().try_for_each(|&range| self.halve(range, 0, out))?,
        }
        Ok(())
    }

    fn halve(
        &self,
        [start, end]: [f64; 2],
        depth: u32,
        out: &mut Vec<f64>,
    ) -> Result<(), OverBudget> {
        let ([for_tolerance, for_angle], middle) = (self.worth([start, end]), start.midpoint(end));
        let is_coarse = for_tolerance > 1.0 || for_angle > 1.0 && depth < MOST_ANGLE_HALVINGS;
        if is_coarse && depth < MOST_HALVINGS && start < middle && middle < end {
            self.halve([start, middle], depth + 1, out)?;
            return self.halve([middle, end], depth + 1, out);
        }
        out.push(end);
        self.target.check_room(out.len() - 1)
    }
}

/// `count` segments, each with the same share of the `worths` between `parameters`.
fn respaced(parameters: &[f64], worths: &[f64], count: usize) -> Vec<f64> {
    let share = worths.iter().sum::<f64>() / count as f64;
    let (mut spaced, mut before) = (Vec::with_capacity(count + 1), 0.0);
    spaced.push(parameters[0]);
    for (&[start, end], &worth) in parameters.array_windows().zip(worths) {
        while spaced.len() < count && spaced.len() as f64 * share < before + worth {
            spaced.push(start + (end - start) * (spaced.len() as f64 * share - before) / worth);
        }
        before += worth;
    }
    spaced.push(parameters[parameters.len() - 1]);
    spaced.dedup();
    spaced
}

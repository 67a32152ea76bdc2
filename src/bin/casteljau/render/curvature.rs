//! The range of curvature that a model's colours span.

use super::sample;
use super::scene::Scene;
use super::ticks::Step;
use casteljau::{Model, Shape};
use rayon::prelude::*;

/// The share of the surface, by area, whose curvature is within the range of the legend.
const SHARE_IN_RANGE: f64 = 0.9;

/// The magnitudes of curvature that take the ends of the ramp.
#[derive(Clone, Copy, Debug)]
pub struct CurvatureLimits {
    pub gaussian: f64,
    pub mean: f64,
}

impl CurvatureLimits {
    pub fn measure(scene: &Scene) -> Self {
        let size = scene.size();
        let samples = scene
            .assembly
            .as_ref()
            .map_or_else(|| samples(&scene.model, size), |assembly| assembly.curvature_samples());
        let typical = |of: &dyn Fn(f64, f64) -> f64| {
            quantile(
                samples
                    .iter()
                    .map(|&([gaussian, mean], area)| (of(gaussian, mean), area))
                    .collect(),
            )
        };
        // Where a curvature is zero, as on a cylinder or a plane, the floor keeps rounding unseen.
        let bend =
            typical(&|gaussian, mean| mean.abs().max(gaussian.abs().sqrt())).max(0.01 / size);
        Self {
            gaussian: round_up(typical(&|gaussian, _| gaussian.abs()).max(0.01 * bend * bend)),
            mean: round_up(typical(&|_, mean| mean.abs()).max(0.1 * bend)),
        }
    }
}

/// Gaussian and mean curvature, each sample with the area that it stands for.
fn samples(model: &Model, size: f64) -> Vec<([f64; 2], f64)> {
    const SAMPLES: usize = 4000;
    const MOST_SHAPES: usize = 2000;
    let shapes = model.shapes().iter();
    let surfaces: Vec<&Shape> = shapes.filter(|s| !matches!(s, Shape::Curve(_))).collect();
    let side = (SAMPLES / surfaces.len().max(1)).isqrt().clamp(2, 24);
    let values: Vec<f64> = (0..side).map(|cell| (cell as f64 + 0.5) / side as f64).collect();
    // An odd stride, so as not to keep step with the rows of a regular model.
    let chosen = surfaces.par_iter().step_by((surfaces.len() / MOST_SHAPES) | 1);
    chosen
        .flat_map(|&shape| {
            sample::lattice(shape, &values).into_par_iter().filter_map(move |at| {
                let partials = shape.partials(at[0], at[1])?;
                let area = (partials.du / size).cross(partials.dv / size).length();
                let curvature = shape.curvature(at[0], at[1])?;
                Some(([curvature.gaussian, curvature.mean], area))
            })
        })
        .collect()
}

/// The value below which [`SHARE_IN_RANGE`] of the weight lies.
fn quantile(mut weighted: Vec<(f64, f64)>) -> f64 {
    weighted.retain(|(value, weight)| value.is_finite() && weight.is_finite());
    weighted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut wanted = SHARE_IN_RANGE * weighted.iter().map(|(_, weight)| weight).sum::<f64>();
    let reached = weighted.into_iter().find(|(_, weight)| {
        wanted -= weight;
        wanted <= 0.0
    });
    reached.map_or(0.0, |(value, _)| value)
}

pub fn tick_step(range: f64) -> Step {
    Step::at_least(range / 8.0)
}

fn round_up(limit: f64) -> f64 {
    tick_step(2.0 * limit).ceil(limit)
}

//! Surfaces moved along their normals.

use super::fit::cubic_through;
use super::spline::SplineSurface;
use super::surface::{Placement, Surface};
use crate::bernstein::tensor::Tensor;
use crate::geometry::Bounds;
use glam::{DVec2, DVec3};
use std::sync::Arc;

/// A fit stops once it is within this part of the surface's size, or has this many spans.
const CLOSE_ENOUGH: f64 = 1e-7;
const MOST_SPANS: usize = 4096;

/// The surface at a `distance` along Su × Sv, and how far the result is from it: an analytic
/// surface is exact, and a spline is fitted. `None` if a radius would vanish.
pub(crate) fn offset(surface: &Surface, distance: f64) -> Option<(Surface, f64)> {
    let exact = match *surface {
        Surface::Plane(placement) => Surface::Plane(Placement {
            origin: placement.origin + distance * placement.z,
            ..placement
        }),
        Surface::Cone { placement, radius, slope } => {
            let radius = Some(radius + distance * slope.hypot(1.0))
                .filter(|&radius| radius > 0.0 || slope != 0.0)?;
            Surface::Cone { placement, radius, slope }
        }
        Surface::Torus { placement, major, minor } => Surface::Torus {
            placement,
            major,
            minor: Some(minor + distance).filter(|&minor| minor > (-major).max(0.0))?,
        },
        Surface::Spline(ref spline) => {
            let extent = surface.extent();
            let enough =
                CLOSE_ENOUGH * Bounds::around(*extent.first()?, extent.iter().copied()).size();
            let mut cuts = 1;
            loop {
                let (fitted, misfit) = fit(spline, distance, cuts);
                if misfit <= enough || 4 * fitted.points.len() > 16 * MOST_SPANS {
                    return Some((Surface::Spline(Arc::new(fitted)), misfit));
                }
                cuts *= 2;
            }
        }
    };
    Some((exact, 0.0))
}

/// Cuts each span `cuts` times each way, and passes a bicubic through 4 x 4 points of each piece.
/// Also returns the greatest distance that is found between those points.
fn fit(spline: &SplineSurface, distance: f64, cuts: usize) -> (SplineSurface, f64) {
    let [low, high] = spline.domain();
    let exact = |uv: DVec2| {
        let normal = |uv: DVec2| {
            let [_, du, dv] = spline.jet(uv, uv).projected();
            du.cross(dv).try_normalize()
        };
        // A little way in, so that a pole has a normal.
        spline.jet(uv, uv).projected()[0]
            + distance * normal(uv.lerp(low.midpoint(high), 1e-8)).unwrap_or(DVec3::ZERO)
    };
    let breaks = spline.breaks.each_ref().map(|ends| {
        let pieces =
            |&[a, b]: &[f64; 2]| (0..cuts).map(move |k| a + (b - a) * k as f64 / cuts as f64);
        ends.array_windows().flat_map(pieces).chain(ends.last().copied()).collect::<Vec<f64>>()
    });
    let places = |shares: &'static [f64]| {
        breaks.each_ref().map(|ends| {
            ends.array_windows()
                .flat_map(|&[a, b]| shares.iter().map(move |share| a * (1.0 - share) + b * share))
                .collect::<Vec<f64>>()
        })
    };
    let [us, vs] = places(&[0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0]);
    let controls =
        |line: &[DVec3]| line.as_chunks().0.iter().copied().flat_map(cubic_through).collect();
    let all = Tensor::from_fn([us.len(), vs.len()], |i, j| exact(DVec2::new(us[i], vs[j])));
    let all = all.map_lines(0, controls).map_lines(1, controls).map(|point| point.extend(1.0));
    let [us, vs] = places(&[0.13, 0.5, 0.87]);
    let fitted = SplineSurface::from_grid([3, 3], breaks, &all);
    let probes = us.iter().flat_map(|&u| vs.iter().map(move |&v| DVec2::new(u, v)));
    let misfit =
        probes.map(|uv| fitted.jet(uv, uv).projected()[0].distance(exact(uv))).fold(0.0, f64::max);
    (fitted, misfit)
}

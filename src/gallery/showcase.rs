//! Models that show rational shapes, triangles and joins.

use super::figures::single;
use crate::geometry::{Curve, Error, Knots, Model, Patch, Triangle};
use glam::{DVec3, dvec3};
use std::f64::consts::TAU;

pub(super) fn circle() -> Result<Model, Error> {
    Curve::circle(1.0).map(Model::from_iter)
}

pub(super) fn sphere() -> Result<Model, Error> {
    Patch::sphere(1.0).map(Model::from_iter)
}

pub(super) fn torus() -> Result<Model, Error> {
    Patch::torus(1.0, 0.4).map(Model::from_iter)
}

pub(super) fn vase() -> Result<Model, Error> {
    // Radius and height: across the base, up the outside, over the lip and down the inside.
    #[rustfmt::skip]
    const PROFILE: [[f64; 2]; 22] = [
        [0.0, 0.0], [0.3, 0.0], [0.56, 0.0], [0.6, 0.0], [0.56, 0.1], [0.4, 0.2], [0.72, 0.75],
        [1.16, 1.55], [0.92, 2.15], [0.3, 2.35], [0.27, 2.85], [0.56, 3.12], [0.62, 3.2],
        [0.5, 3.2], [0.2, 2.88], [0.23, 2.3], [0.86, 2.1], [1.08, 1.55], [0.66, 0.8], [0.4, 0.35],
        [0.2, 0.3], [0.0, 0.3],
    ];
    let spans = PROFILE.len() - 3;
    let knots = Knots::new(3, (0..spans + 7).map(|k| k.saturating_sub(3).min(spans) as f64))?;
    let profile = Curve::from_spline(&knots, PROFILE.map(|[r, z]| [r, 0.0, z]), None)?;
    let rings: Result<Vec<_>, _> = profile.iter().map(|curve| curve.revolved(TAU)).collect();
    Ok(rings?.into_iter().flatten().collect())
}

pub(super) fn triangle() -> Result<Model, Error> {
    let heights: [&[f64]; 4] = [&[0.0, 0.9, 0.9, 0.0], &[0.9, 2.1, 0.9], &[0.9, 0.9], &[0.0]];
    let points = heights.into_iter().zip(0..).flat_map(|(row, r)| {
        let (shift, y) = (f64::from(r) / 2.0, f64::from(r) * 0.75_f64.sqrt());
        row.iter().zip(0..).map(move |(&z, c)| dvec3(f64::from(c) + shift, y, z))
    });
    Triangle::new(3, points).map(single)
}

/// Three upright sheets, each two bicubics that meet along a ridge.
pub(super) fn continuity() -> Result<Model, Error> {
    // Depths across the ridge. Equal first differences at the join make it C1, and equal second
    // differences too make it C2.
    const LEFT: [f64; 4] = [0.0, 0.3, 0.55, 0.55];
    const RIGHT: [(&str, [f64; 4]); 3] = [
        ("C0", [0.55, 0.4, 0.2, -0.1]),
        ("C1", [0.55, 0.55, 0.58, 0.35]),
        ("C2", [0.55, 0.55, 0.3, 0.0]),
    ];
    // An arch along the ridge makes the stripes cross the join, where they can be compared.
    const ARCH: [f64; 4] = [0.0, 0.6, 0.6, 0.0];
    // The row is turned to face a camera at the usual three-quarter view.
    const ACROSS: DVec3 = dvec3(0.88, 0.475, 0.0);
    let mut model = Model::new();
    for (sheet, (name, right)) in RIGHT.into_iter().enumerate() {
        for (half, depths) in [LEFT, right].into_iter().enumerate() {
            let point = |i: usize, j: usize| {
                let across = 3.6 * sheet as f64 + 0.5 * (3 * half + i) as f64;
                let forward = ACROSS.cross(DVec3::Z) * (depths[i] + ARCH[j]);
                ACROSS * across + forward + DVec3::Z * (1.3 * j as f64)
            };
            model.push_named(name, Patch::new([3, 3], (0..16).map(|k| point(k / 4, k % 4)))?);
        }
    }
    Ok(model)
}

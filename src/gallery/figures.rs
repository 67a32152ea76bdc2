//! The classic teaching figures.

use crate::geometry::{Curve, Error, Model, Patch, Shape};
use glam::{DVec3, dvec3};

pub(super) fn single(shape: impl Into<Shape>) -> Model {
    [shape].into_iter().collect()
}

fn planar(points: &[[i8; 2]]) -> Result<Curve, Error> {
    Curve::new(points.iter().map(|&[x, y]| dvec3(x.into(), y.into(), 0.0)))
}

fn spatial(points: &[[i8; 3]]) -> impl Iterator<Item = DVec3> {
    points.iter().map(|point| point.map(f64::from).into())
}

/// The patch with P(i, j) = (i, j, heights(i, j)).
fn height_field<const N: usize>(heights: [[i8; N]; N]) -> Result<Patch, Error> {
    let point = |i: usize, j: usize| dvec3(i as f64, j as f64, heights[i][j].into());
    Patch::new([N - 1; 2], (0..N * N).map(|k| point(k / N, k % N)))
}

fn pair(names: [&str; 2], curves: [Curve; 2]) -> Model {
    let mut model = Model::new();
    names.into_iter().zip(curves).for_each(|(name, curve)| model.push_named(name, curve));
    model
}

pub(super) fn linear() -> Result<Model, Error> {
    planar(&[[1, 2], [3, 5]]).map(single)
}

pub(super) fn quadratic() -> Result<Model, Error> {
    planar(&[[1, 2], [3, 5], [5, 1]]).map(single)
}

pub(super) fn cubic() -> Result<Model, Error> {
    planar(&[[1, 1], [2, 4], [2, 1], [3, 2]]).map(single)
}

pub(super) fn symmetry() -> Result<Model, Error> {
    let curve = planar(&[[0, 0], [1, 5], [3, 5], [4, 0], [3, 2]])?;
    Ok(pair(["forward", "reversed"], [curve.clone(), curve.reversed()]))
}

pub(super) fn convex_hull() -> Result<Model, Error> {
    planar(&[[0, 0], [4, 0], [2, 3], [-2, 3], [-4, 0], [0, 0]]).map(single)
}

pub(super) fn intersection() -> Result<Model, Error> {
    let arch = planar(&[[1, 1], [3, 4], [6, 3], [8, 1]])?;
    let valley = planar(&[[0, 3], [2, 1], [4, 0], [6, 1], [9, 3]])?;
    Ok(pair(["arch", "valley"], [arch, valley]))
}

pub(super) fn local_control() -> Result<Model, Error> {
    let curve =
        planar(&[[4, 3], [1, 1], [3, 0], [2, -2], [0, 1], [3, 3], [4, 0], [5, -2], [4, 1]])?;
    let mut moved = curve.clone();
    moved.set_point(4, dvec3(1.0, 1.0, 0.0))?;
    Ok(pair(["original", "moved"], [curve, moved]))
}

pub(super) fn space_quadratic() -> Result<Model, Error> {
    Curve::new(spatial(&[[1, 9, 3], [4, 2, 6], [7, 8, 0]])).map(single)
}

pub(super) fn space_loop() -> Result<Model, Error> {
    let points = [[1, 0, 9], [2, 3, 9], [3, 0, 9], [2, -3, 9], [1, 0, 9], [1, 0, 6], [2, 0, 6]];
    Curve::new(spatial(&points)).map(single)
}

pub(super) fn bilinear() -> Result<Model, Error> {
    Patch::new([1, 1], spatial(&[[0, 0, 1], [0, 1, 2], [3, 2, 5], [6, 3, 1]])).map(single)
}

const DOME: [[i8; 3]; 3] = [[1, 2, 1], [2, 3, 2], [1, 2, 1]];

pub(super) fn biquadratic() -> Result<Model, Error> {
    height_field(DOME).map(single)
}

pub(super) fn biquadratic_moved() -> Result<Model, Error> {
    let mut patch = height_field(DOME)?;
    patch.set_point(3, dvec3(1.0, 5.0, 2.0))?;
    Ok(single(patch))
}

pub(super) fn bicubic() -> Result<Model, Error> {
    height_field([[1, 2, 1, 3], [2, 3, 2, 4], [1, 2, 1, 5], [3, 4, 5, 5]]).map(single)
}

pub(super) fn biquintic() -> Result<Model, Error> {
    let steps = [0, 1, 2, 2, 1, 0];
    height_field(steps.map(|row| steps.map(|column| 1 + row + column))).map(single)
}

//! What is tessellated. At its own grid each workload has about two million vertices.

use anyhow::{Context, Result};
use casteljau::glam::DVec3;
use casteljau::{Curve, Detail, Model, Patch, Plan, Shape, Triangle, gallery};
use clap::ValueEnum;
use std::fmt;

/// The most segments a side in any workload.
pub const DENSE_GRID: u32 = 255;
/// No workload has more vertices than this.
pub const MAX_VERTICES: usize = 1 << 21;

/// A model and a grid.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Workload {
    /// The teapot's 32 bicubic patches, 256 x 256 vertices each
    Dense,
    /// 32,768 joined bicubic patches, 8 x 8 vertices each
    Many,
    /// `dense` with a weight on every control point
    Rational,
    /// 32 joined patches of degree 15 x 15, 256 x 256 vertices each
    #[value(name = "degree-15")]
    Degree15,
    /// 8,192 cubic curves, 256 vertices each
    Curves,
    /// 64 joined cubic triangles, 255 vertices a side
    Triangles,
}

impl fmt::Display for Workload {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.to_possible_value().ok_or(fmt::Error)?.get_name())
    }
}

/// A workload, built and planned.
pub struct Input {
    /// Which one it is.
    pub workload: Workload,
    /// Its shapes, all of one kind and degree.
    pub model: Model,
    /// Segments a side.
    pub grid: u32,
    /// The plan for that grid.
    pub plan: Plan,
}

impl Input {
    /// The workload at its own grid or at `max_grid`, whichever is coarser.
    pub fn new(workload: Workload, max_grid: u32) -> Result<Self> {
        let (model, grid) = match workload {
            Workload::Dense => (teapot()?, DENSE_GRID),
            Workload::Many => (hills([256, 128], 3)?, 7),
            Workload::Rational => (weighted_teapot()?, DENSE_GRID),
            Workload::Degree15 => (hills([8, 4], 15)?, DENSE_GRID),
            Workload::Curves => (contours(8192)?, DENSE_GRID),
            Workload::Triangles => (triangular_hills([8, 4])?, DENSE_GRID - 1),
        };
        let grid = grid.min(max_grid);
        let plan = Plan::new(&model, Detail::Grid(grid))?;
        Ok(Self { workload, model, grid, plan })
    }
}

/// The gallery's teapot.
pub fn teapot() -> Result<Model> {
    gallery::model("teapot").context("the gallery has no teapot")
}

/// A sheet of joined patches, `counts` of them along x and y, each one unit square.
pub fn hills(counts: [usize; 2], degree: usize) -> Result<Model> {
    let order = degree + 1;
    let patch = |index: usize| {
        let corner = [index / counts[1] * degree, index % counts[1] * degree];
        let point = |k: usize| hill_point(corner[0] + k / order, corner[1] + k % order, degree);
        Ok(Patch::new([degree; 2], (0..order * order).map(point))?)
    };
    (0..counts[0] * counts[1]).map(patch).collect()
}

/// The same sheet as cubic triangles, two to a square.
fn triangular_hills([columns, rows]: [usize; 2]) -> Result<Model> {
    let triangle = |index: usize| {
        let (x, y, is_upper) = (index / 2 / rows * 3, index / 2 % rows * 3, index % 2 == 1);
        let point = move |i: usize, j: usize| match is_upper {
            true => hill_point(x + 3 - i, y + 3 - j, 3),
            false => hill_point(x + i, y + j, 3),
        };
        Ok(Triangle::new(3, (0..=3).flat_map(|j| (0..=3 - j).map(move |i| point(i, j))))?)
    };
    (0..2 * columns * rows).map(triangle).collect()
}

fn contours(count: usize) -> Result<Model> {
    let curve = |k: usize| Curve::new((0..4).map(|i| hill_point(k % 64 * 3 + i, k / 64, 3)));
    Ok((0..count).map(curve).collect::<Result<_, _>>()?)
}

/// Point (i, j) of a lattice with `steps` to the unit. No patch of it is flat or like another.
fn hill_point(i: usize, j: usize, steps: usize) -> DVec3 {
    let [x, y] = [i, j].map(|index| index as f64 / steps as f64);
    DVec3::new(x, y, 1.0 + 0.3 * (1.7 * x + 0.4 * y).sin() * (2.3 * y).cos())
}

/// A weight depends on position alone, so that patches that shared an edge still do.
fn weighted_teapot() -> Result<Model> {
    let weight = |point: &DVec3| 1.0 + 0.25 * point.dot(DVec3::new(1.0, 2.0, 3.0)).sin();
    let weighted = |shape: &Shape| {
        let patch = Patch::new([3, 3], shape.points().iter().copied())?;
        Ok(patch.with_weights(shape.points().iter().map(weight))?)
    };
    teapot()?.shapes().iter().map(weighted).collect()
}

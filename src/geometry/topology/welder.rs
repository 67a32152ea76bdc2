//! Gives nearby points one number.

use glam::{DVec3, I64Vec3};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// Cells are this many radii wide, so that most searches stay in one.
const CELL_RADII: f64 = 16.0;
/// Keeps the round coordinates of real models away from the cell walls.
const CELL_SHIFT: f64 = 0.382;

/// A spatial hash of points more than a radius apart.
pub(crate) struct Welder {
    radius: f64,
    cells_per_unit: f64,
    /// By the cell's hash, which keeps the table small. Two cells that share one only cost time.
    newest_in_cell: FxHashMap<u32, u32>,
    /// Each point, with the one that entered its cell before it.
    points: Vec<(DVec3, Option<u32>)>,
}

impl Welder {
    pub(crate) fn new(radius: f64, capacity: usize) -> Self {
        let newest_in_cell = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
        Self {
            radius,
            cells_per_unit: (CELL_RADII * radius).recip(),
            newest_in_cell,
            points: Vec::with_capacity(capacity),
        }
    }

    /// The number of a known point within the radius, or else the next number.
    pub(crate) fn weld(&mut self, point: DVec3) -> u32 {
        let home = self.cell(point);
        if let Some(known) = self.find(home, point) {
            return known;
        }
        let (low, high) = (self.cell(point - self.radius), self.cell(point + self.radius));
        let across = |axis: usize| {
            [home[axis], if low[axis] < home[axis] { low } else { high }[axis]]
                .into_iter()
                .take(1 + usize::from(low[axis] != high[axis]))
        };
        for x in across(0) {
            for y in across(1) {
                let mut beside =
                    across(2).map(|z| I64Vec3::new(x, y, z)).filter(|&cell| cell != home);
                if let Some(known) = beside.find_map(|cell| self.find(cell, point)) {
                    return known;
                }
            }
        }
        let number = self.points.len() as u32;
        self.points.push((point, self.newest_in_cell.insert(key(home), number)));
        number
    }

    /// The first point that was given a number.
    pub(crate) fn point(&self, number: u32) -> DVec3 {
        self.points[number as usize].0
    }

    fn cell(&self, point: DVec3) -> I64Vec3 {
        (point * self.cells_per_unit + CELL_SHIFT).as_i64vec3()
    }

    fn find(&self, cell: I64Vec3, point: DVec3) -> Option<u32> {
        let newest = self.newest_in_cell.get(&key(cell)).copied();
        std::iter::successors(newest, |&number| self.points[number as usize].1).find(|&number| {
            let known = self.points[number as usize].0;
            known == point || ((known - point) / self.radius).length_squared() <= 1.0
        })
    }
}

fn key(cell: I64Vec3) -> u32 {
    let hash = FxBuildHasher.hash_one((cell.x, cell.y, cell.z));
    (hash ^ hash >> 32) as u32
}

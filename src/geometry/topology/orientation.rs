//! Turns surfaces over so that neighbours wind alike and closed shells face outward, or inward
//! round a cavity.

use super::{EdgeKind, Topology, boundary_count};
use crate::geometry::nesting::{self, Shell};
use crate::geometry::{Model, Shape};
use glam::DVec3;

/// The cells in a shell's first and last estimate of its volume.
const FIRST_CELLS: usize = 256;
const MOST_CELLS: usize = 1 << 16;
/// The cells that all shells together may have beyond their second estimates. A sliver closes on
/// itself, and has no volume that would ever settle.
const SPARE_CELLS: usize = 1 << 21;
const NESTING_CELLS: usize = 1 << 14;

pub(super) fn run(model: &Model, topology: &mut Topology) {
    let mut visited = vec![false; model.shapes().len()];
    let mut turns = vec![0; topology.edges.len()];
    let (mut sheet, mut shells, mut spare) = (Vec::new(), Vec::new(), SPARE_CELLS);
    for (seed, shape) in model.shapes().iter().enumerate() {
        if visited[seed] || boundary_count(shape) == 0 {
            continue;
        }
        spread(model, topology, seed, &mut visited, &mut sheet);
        let turn_over = if is_closed(model, topology, &sheet, &mut turns) {
            shells.push(sheet.clone());
            volume(model, topology, &sheet, &mut spare) < 0.0
        } else {
            2 * sheet.iter().filter(|&&shape| topology.is_flipped(shape)).count() > sheet.len()
        };
        for &shape in &sheet {
            topology.links[shape].flipped ^= turn_over;
        }
    }
    if shells.len() > 1 {
        turn_cavities(model, topology, &shells);
    }
}

fn turn_cavities(model: &Model, topology: &mut Topology, shells: &[Vec<usize>]) {
    // Coarse for every shell, and fine for one that may hold another, since a wall can be thin.
    let triangles = |shell: usize, cells: usize| {
        let rate = (cells / shells[shell].len()).isqrt().max(1);
        let mut triangles = Vec::new();
        for &shape in &shells[shell] {
            let wound = |[a, b, c]: [DVec3; 3]| {
                if topology.is_flipped(shape) { [a, c, b] } else { [a, b, c] }
            };
            for_each_triangle(&model.shapes()[shape], rate, |corners| {
                triangles.push(wound(corners))
            });
        }
        triangles
    };
    let outlines: Vec<Shell> = (0..shells.len())
        .map(|shell| Shell::around(triangles(shell, FIRST_CELLS).into_iter().flatten()))
        .collect();
    let cavities = nesting::cavities(&outlines, |shell| triangles(shell, NESTING_CELLS));
    for (shell, is_cavity) in shells.iter().zip(cavities) {
        shell.iter().for_each(|&shape| topology.links[shape].flipped ^= is_cavity);
    }
}

/// Collects the sheet around `seed`, winding each surface like the one it was reached from. An edge
/// of three or more sides says nothing about winding, and a Möbius strip keeps one seam.
fn spread(
    model: &Model,
    topology: &mut Topology,
    seed: usize,
    visited: &mut [bool],
    sheet: &mut Vec<usize>,
) {
    sheet.clear();
    sheet.push(seed);
    visited[seed] = true;
    let mut next = 0;
    while let Some(&shape) = sheet.get(next) {
        next += 1;
        let links = topology.links[shape];
        for &edge in &links.edges[..boundary_count(&model.shapes()[shape])] {
            let &[first, second] = topology.edges[edge as usize].sides() else { continue };
            let neighbour = if first.shape == shape { second.shape } else { first.shape };
            if !std::mem::replace(&mut visited[neighbour], true) {
                // Neighbours that wind alike run along their edge in opposite directions.
                topology.links[neighbour].flipped = links.flipped == second.reversed;
                sheet.push(neighbour);
            }
        }
    }
}

/// A sheet is closed when it runs along each of its edges equally often in both directions.
/// `turns` is all zeros before and after.
fn is_closed(model: &Model, topology: &Topology, sheet: &[usize], turns: &mut [i32]) -> bool {
    let sides = sheet.iter().flat_map(|&shape| {
        let links = &topology.links[shape];
        (0..boundary_count(&model.shapes()[shape]))
            .map(|side| (links.edges[side] as usize, links.reversed[side] != links.flipped))
            .filter(|&(edge, _)| topology.edges[edge].kind() != EdgeKind::Collapsed)
    });
    if sides.clone().any(|(edge, _)| topology.edges[edge].kind() == EdgeKind::Open) {
        return false;
    }
    for (edge, backward) in sides.clone() {
        turns[edge] += if backward { -1 } else { 1 };
    }
    sides.filter(|&(edge, _)| std::mem::take(&mut turns[edge]) != 0).count() == 0
}

/// A multiple of the signed volume, from inscribed polyhedra refined until two agree.
fn volume(model: &Model, topology: &Topology, shell: &[usize], spare: &mut usize) -> f64 {
    let apex = model.shapes()[shell[0]].points()[0];
    let estimate = |rate: usize| -> f64 {
        let sign = |shape| if topology.is_flipped(shape) { -1.0 } else { 1.0 };
        let cone = |&shape: &usize| sign(shape) * cone_volume(&model.shapes()[shape], apex, rate);
        shell.iter().map(cone).sum()
    };
    let mut rate = (FIRST_CELLS / shell.len()).isqrt().max(1);
    let mut coarse = estimate(rate);
    loop {
        rate *= 2;
        let fine = estimate(rate);
        let cells = rate * rate * shell.len();
        if (fine - coarse).abs() <= 0.5 * fine.abs() || cells >= MOST_CELLS.min(*spare / 4) {
            return fine;
        }
        *spare -= 4 * cells;
        coarse = fine;
    }
}

/// Six times the signed volume between `apex` and a grid on the surface.
fn cone_volume(shape: &Shape, apex: DVec3, rate: usize) -> f64 {
    let mut volume = 0.0;
    for_each_triangle(shape, rate, |[a, b, c]| {
        volume += (a - apex).dot((b - apex).cross(c - apex))
    });
    volume
}

/// Visits a grid on a surface, wound along Su × Sv.
fn for_each_triangle(shape: &Shape, rate: usize, mut visit: impl FnMut([DVec3; 3])) {
    let point = |i: usize, j: usize| {
        let (u, v) = (i as f64 / rate as f64, j as f64 / rate as f64);
        shape.point(u, if matches!(shape, Shape::Triangle(_)) { v * (1.0 - u) } else { v })
    };
    let mut row: Vec<DVec3> = (0..=rate).map(|j| point(0, j)).collect();
    for i in 1..=rate {
        let mut behind = std::mem::replace(&mut row[0], point(i, 0));
        for j in 1..=rate {
            let beside = std::mem::replace(&mut row[j], point(i, j));
            visit([behind, row[j - 1], row[j]]);
            visit([behind, row[j], beside]);
            behind = beside;
        }
    }
}

//! Turns meshed faces over so that neighbours wind alike, closed shells face outward and cavities
//! inward. An open sheet faces the way most of its faces do, unless it is a bowl of loose ones.

use super::face::FaceMesh;
use crate::Vertex;
use crate::geometry::nesting::{self, Shell};
use crate::geometry::square_net::project;
use glam::{DVec3, Vec3};
use rayon::prelude::*;

/// An open sheet is a bowl if its cone from its centroid holds this much, over its area to the power
/// 3/2. For a hemisphere that is 0.1.
const BOWL: f64 = 0.04;

pub(super) struct Orientation {
    /// For each face, whether its outside is against its normals.
    pub(super) is_turned: Vec<bool>,
    /// The edges that are not walked equally often in both directions.
    pub(super) open_edges: usize,
    pub(super) area: f64,
    /// Of the closed shells.
    pub(super) volume: f64,
}

fn position(vertex: &Vertex) -> DVec3 {
    Vec3::from(vertex.position).as_dvec3()
}

fn centroid<'a>(faces: impl Iterator<Item = &'a FaceMesh>) -> DVec3 {
    let corners = faces.flat_map(|face| {
        face.triangles
            .iter()
            .map(|triangle| triangle.map(|index| position(&face.vertices[index as usize])))
    });
    let weighted = corners.map(|[a, b, c]| (a + b + c).extend(3.0) * (b - a).cross(c - a).length());
    project(&weighted.sum())
}

/// A face's area, and its signed volume as seen from `apex`.
///
/// The volume is the surface's, to second order: over a triangle that is higher by a quadratic,
/// whose mean is that of the rises Δn · Δp / 8 in the middles of the sides.
fn measure(face: &FaceMesh, apex: DVec3) -> [f64; 2] {
    let corner = |index: u32| {
        let vertex = &face.vertices[index as usize];
        (position(vertex) - apex, Vec3::from(vertex.normal).as_dvec3())
    };
    let [mut areas, mut cones, mut bulges] = [0.0; 3];
    for &[a, b, c] in &face.triangles {
        let ((a, at_a), (b, at_b), (c, at_c)) = (corner(a), corner(b), corner(c));
        let cross = (b - a).cross(c - a);
        let rises = (at_b - at_a).dot(b - a) + (at_c - at_b).dot(c - b) + (at_a - at_c).dot(a - c);
        areas += cross.length();
        cones += cross.dot(a);
        bulges += cross.length() * rises;
    }
    [areas / 2.0, cones / 6.0 + bulges / 48.0]
}

/// `is_turned` starts as the file has it, which for loose faces means little.
pub(super) fn orient(
    faces: &[FaceMesh],
    mut is_turned: Vec<bool>,
    edge_count: usize,
    is_loose: bool,
) -> Orientation {
    // For each edge, its first two sides as a face and a direction, and how many it has.
    let mut users = vec![([(0, false); 2], 0_u32); edge_count];
    // Side by side, as they are gone through again and again.
    let all: Vec<_> = faces.iter().flat_map(|face| &face.sides).copied().collect();
    let mut rest = &all[..];
    let sides_of: Vec<_> =
        faces.iter().filter_map(|face| rest.split_off(..face.sides.len())).collect();
    for (index, &own) in sides_of.iter().enumerate() {
        for &(edge, is_forward) in own {
            let (sides, count) = &mut users[edge.index()];
            sides[(*count as usize).min(1)] = (index as u32, is_forward);
            *count += 1;
        }
    }
    let (given, mut is_seen) = (is_turned.clone(), vec![false; faces.len()]);
    let (mut turns, mut closed, mut area) = (vec![0_i32; edge_count], Vec::new(), 0.0);
    for seed in (0..faces.len()).filter(|&face| !faces[face].triangles.is_empty()) {
        if std::mem::replace(&mut is_seen[seed], true) {
            continue;
        }
        let (mut sheet, mut next) = (vec![seed], 0);
        while let Some(&face) = sheet.get(next) {
            next += 1;
            for &(edge, _) in sides_of[face] {
                let ([first, second], 2) = users[edge.index()] else { continue };
                let other = if first.0 as usize == face { second.0 } else { first.0 } as usize;
                if !std::mem::replace(&mut is_seen[other], true) {
                    is_turned[other] = is_turned[face] != (first.1 == second.1);
                    sheet.push(other);
                }
            }
        }
        // In the order of memory.
        sheet.sort_unstable();
        let sides = || {
            sheet.iter().flat_map(|&face| {
                sides_of[face]
                    .iter()
                    .map(move |&(edge, is_forward)| (face, edge.index(), is_forward))
            })
        };
        sides().for_each(|(face, edge, is_forward)| {
            turns[edge] += if is_forward == is_turned[face] { -1 } else { 1 }
        });
        let is_closed =
            sides().filter(|&(_, edge, _)| std::mem::take(&mut turns[edge]) != 0).count() == 0;
        let middle =
            (is_loose && !is_closed).then(|| centroid(sheet.iter().map(|&face| &faces[face])));
        let apex = middle.unwrap_or_else(|| position(&faces[seed].vertices[0]));
        let measures: Vec<[f64; 2]> =
            sheet.par_iter().with_min_len(32).map(|&face| measure(&faces[face], apex)).collect();
        let own_area: f64 = measures.iter().map(|measure| measure[0]).sum();
        area += own_area;
        let volume: f64 = sheet
            .iter()
            .zip(&measures)
            .map(|(&face, measure)| if is_turned[face] { -measure[1] } else { measure[1] })
            .sum();
        let is_against = || {
            2 * sheet.iter().filter(|&&face| is_turned[face] != given[face]).count() > sheet.len()
        };
        let is_bowl = is_loose && volume.abs() > BOWL * own_area.powf(1.5);
        let turn_over = if is_closed || is_bowl { volume < 0.0 } else { is_against() };
        sheet.iter().for_each(|&face| is_turned[face] ^= turn_over);
        if is_closed {
            closed.push((sheet, volume.abs()));
        }
    }
    let mut volume = 0.0;
    for (index, is_cavity) in cavities(faces, &closed, &is_turned).into_iter().enumerate() {
        closed[index].0.iter().for_each(|&face| is_turned[face] ^= is_cavity);
        volume += if is_cavity { -closed[index].1 } else { closed[index].1 };
    }
    for (own, &is_turned) in sides_of.iter().zip(&is_turned) {
        own.iter().for_each(|&(edge, is_forward)| {
            turns[edge.index()] += if is_forward == is_turned { -1 } else { 1 }
        });
    }
    Orientation {
        open_edges: turns.iter().filter(|&&turn| turn != 0).count(),
        is_turned,
        area,
        volume,
    }
}

fn cavities(faces: &[FaceMesh], closed: &[(Vec<usize>, f64)], is_turned: &[bool]) -> Vec<bool> {
    if closed.len() < 2 {
        return vec![false; closed.len()];
    }
    let triangles = |shell: usize| {
        closed[shell].0.iter().flat_map(|&face| {
            faces[face].triangles.iter().map(move |&[a, b, c]| {
                (if is_turned[face] { [a, c, b] } else { [a, b, c] })
                    .map(|index| position(&faces[face].vertices[index as usize]))
            })
        })
    };
    let shells: Vec<Shell> =
        (0..closed.len()).map(|shell| Shell::around(triangles(shell).flatten())).collect();
    nesting::cavities(&shells, |shell| triangles(shell).collect())
}

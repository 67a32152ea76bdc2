//! Cylinders, cones and discs, which need no segments along their straight lines.
//!
//! Such a patch is S = O(v) + ρ(v) A(u): copies of one rail A, scaled by 0 ≤ ρ ≤ 1, whose origins O
//! run along a segment on which ρ is linear. A point Σ μ_i S(u_i, v_i) of a triangle is then
//! O + ρ Σ μ'_i A(u_i) for some origin on that segment, so it is as near the patch as the rail's
//! chords are to the rail. This pairing is continuous and takes the boundary onto the boundary,
//! so it reaches every point of the patch. The general bound would also count the twist, which
//! here only slides points along the surface.

use super::ROUNDOFF;
use crate::geometry::square_net::project;
use crate::geometry::square_net::{SideWalk, SquareNet};
use glam::{DVec3, Vec4Swizzles};

/// Origins, offsets and weights may each be one rounding off that form. Together they move the
/// patch, and so also the mesh's vertices, by at most 4 roundings of the net's reach.
pub(crate) const RAIL_SLACK: f64 = 8.0 * ROUNDOFF;

/// Copies the larger rail of such a patch into `rail`, and returns the axis that it runs along.
pub(crate) fn find_rail(square: &SquareNet, reach: f64, rail: &mut SquareNet) -> Option<usize> {
    if square.degrees[1] == 0 {
        return None;
    }
    let side = (0..4).find(|&side| is_rail(square, side, ROUNDOFF * reach))?;
    let (walk, degree) = (SideWalk::new(square.degrees, side), square.degrees[side % 2]);
    rail.degrees = [degree, 0];
    rail.points.clear();
    rail.points.extend((0..=degree).map(|k| square.points[walk.index(k, 0)]));
    Some(side % 2)
}

fn is_rail(square: &SquareNet, side: usize, slack: f64) -> bool {
    let walk = SideWalk::new(square.degrees, side);
    let [along, across] = [square.degrees[side % 2], square.degrees[1 - side % 2]];
    let control = |k: usize, row: usize| square.points[walk.index(k, row)];
    let origin = |row: usize| project(&control(0, row));
    // A row relative to its first point and weight. A direction has no weight to divide by.
    let weight = |k: usize, row: usize| control(k, row).w / control(0, row).w;
    let offset = |k: usize, row: usize| -> DVec3 {
        let point = control(k, row);
        if point.w == 0.0 { point.xyz() / control(0, row).w } else { project(&point) - origin(row) }
    };
    let extent = |row: usize| (1..=along).map(|k| offset(k, row).length()).sum::<f64>();
    let ruling = origin(across) - origin(0);
    let share = |row: usize| {
        ((origin(row) - origin(0)).dot(ruling) / ruling.length_squared()).clamp(0.0, 1.0)
    };
    // A NaN, from a row that starts with a direction or a ruling of no length, fails every test.
    if !(1..=across)
        .all(|row| origin(row).distance_squared(origin(0) + share(row) * ruling) <= slack * slack)
    {
        return false;
    }
    let far_scale = (extent(across) / extent(0)).min(1.0);
    (1..=across).all(|row| {
        let scale = 1.0 + share(row) * (far_scale - 1.0);
        (1..=along).all(|k| {
            offset(k, row).distance(scale * offset(k, 0)) <= slack
                && (weight(k, row) - weight(k, 0)).abs() <= ROUNDOFF * weight(k, 0)
        })
    })
}

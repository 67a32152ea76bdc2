//! How far one flat triangle is from the surface over it, counting only the error that shows.
//!
//! **The model.** Let H = (w S, w), and let the triangle's corners have parameters x_i. On the side
//! from i to j put the control point C = (H_i + H_j) / 2 + (∇H_i - ∇H_j) (x_j - x_i) / 4. With the
//! corners these make a rational quadratic triangle, which is off the surface by no more than
//! `remainder.rs` bounds. Neighbours have the same control point on their common side.
//!
//! **Onto the mesh.** Move each control point c to a foot c' in the triangle's plane. In standard
//! form (corner weights 1, side weights ω_k = w_k / √(w_i w_j)), that moves the model's point at μ by
//!
//! ```text
//! Σ 2 μ_i μ_j ω_k (c_k - c'_k) / W,    W = 1 - Σ 2 μ_i μ_j (1 - ω_k),
//! ```
//!
//! and [`peak`] gives the greatest value of such a sum exactly.
//!
//! - The foot can always be the nearest point of the side. The moved model then lies in the
//!   triangle and takes each side onto itself. Sliding along a side costs nothing.
//! - On a side that has a neighbour, the foot can be straight below c, so that only the height
//!   counts, if it lies in the triangle, or in the neighbour unfolded into the same plane and clear
//!   of the other two sides. By the convex hull property the moved model stays in those two.
//!   Folding the neighbour back moves a point at a distance y beyond the side by y |n - n'|.
//!
//! Where two triangles choose different feet for a point of their common curve, both feet are
//! within the bound, and so is the segment between them. The whole is a continuous map from the
//! face to the mesh that takes boundary to boundary, so it reaches every point of the mesh, and
//! the bound holds in both directions.
//!
//! **Cones, spheres and extrusions** have simpler bounds, as they map along their radii or their
//! profile.

use super::remainder::{Place, Remainder};
use crate::brep::path::distance_to_segment;
use crate::brep::spline::SplineCurve;
use crate::brep::surface::Jet;
use glam::{DVec2, DVec3, DVec4};

/// The surface at one corner.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sample {
    pub(crate) uv: DVec2,
    pub(crate) jet: Jet,
    pub(crate) point: DVec3,
}

/// Side k runs from corner k to corner k + 1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Deviation {
    /// The bound. Once it is known to be above the tolerance, it may be left short.
    pub(crate) distance: f64,
    /// What each side contributes, to choose among them.
    pub(crate) sides: [f64; 3],
    /// The barycentric coordinates at which it peaks, if that is inside.
    pub(crate) summit: Option<[f64; 3]>,
    /// Whether it holds only with the present neighbours.
    pub(crate) uses_neighbours: bool,
}

/// The greatest magnitude of Σ 4 μ_k μ_k+1 a_k on the triangle, where a_k is its value in the
/// middle of side k, and the place if that is inside. Setting the gradient to zero gives the
/// formula of a circumcentre, with the a_k for squared sides.
#[inline(always)]
pub(crate) fn peak([a, b, c]: [f64; 3]) -> (f64, Option<[f64; 3]>) {
    let on_sides = a.abs().max(b.abs()).max(c.abs());
    let shares = [b * (c + a - b), c * (a + b - c), a * (b + c - a)];
    if shares[0] <= 0.0 || shares[1] <= 0.0 || shares[2] <= 0.0 {
        return (on_sides, None);
    }
    let inverse = (shares[0] + shares[1] + shares[2]).recip();
    (on_sides.max((4.0 * a * b * c * inverse).abs()), Some((DVec3::from(shares) * inverse).into()))
}

/// How far the middle of a side's model is from the middle of its homogeneous chord.
#[inline(always)]
pub(crate) fn sag(from: &Sample, to: &Sample) -> DVec4 {
    let step = (to.uv - from.uv) / 8.0;
    (from.jet.du - to.jet.du) * step.x + (from.jet.dv - to.jet.dv) * step.y
}

/// What separates a control point from its foot.
#[derive(Clone, Copy, Default)]
struct Offset {
    height: f64,
    /// Within the plane.
    aside: f64,
    /// What folding the neighbour back adds, at the control point.
    folding: f64,
}

/// `normal` is the triangle's, or zero. `beyond` is the far corner of the side's neighbour.
#[inline(always)]
fn offset(
    control: DVec3,
    [from, to, apex]: [DVec3; 3],
    normal: DVec3,
    beyond: Option<DVec3>,
) -> (Offset, bool) {
    let (side, reach) = (to - from, control - from);
    let inverse_square = side.length_squared().recip();
    let inverse_length = side.length() * inverse_square;
    let (along, height) = (reach.dot(side) * inverse_square, reach.dot(normal));
    if normal == DVec3::ZERO || !(0.0..=1.0).contains(&along) {
        let distance = distance_to_segment(control, [from, to]);
        let aside = (distance * distance - height * height).max(0.0).sqrt();
        return (Offset { height, aside, folding: 0.0 }, false);
    }
    let toward = normal.cross(side);
    let (inward, lean) = (toward * inverse_length, reach.dot(toward));
    let depth = lean * inverse_length;
    let onto_side = (Offset { height, aside: depth.abs(), folding: 0.0 }, false);
    let Some(beyond) = beyond else { return onto_side };
    // Whether the foot's barycentric coordinates for the side's ends are at least `least`, when
    // it has `share` for the far corner.
    let is_between = |far: DVec3, share: f64, least: f64| {
        let of_to = along - share * (far - from).dot(side) * inverse_square;
        of_to >= least && 1.0 - of_to - share >= least
    };
    let share = lean / (apex - from).dot(toward);
    if !is_between(apex, share, (-share).max(0.0)) {
        return onto_side;
    }
    if depth >= 0.0 {
        return (Offset { height, aside: 0.0, folding: 0.0 }, false);
    }
    let outward = (beyond - from) - side * ((beyond - from).dot(side) * inverse_square);
    let inverse_width = outward.length_recip();
    let folding = -depth * (inward + outward * inverse_width).length();
    let is_nearer = (height.abs() + folding).powi(2) < height * height + depth * depth;
    if is_nearer && is_between(beyond, -depth * inverse_width, 0.0) {
        return (Offset { height, aside: 0.0, folding }, true);
    }
    onto_side
}

/// For any surface. `beyond` has the far corner of each side's neighbour within the face.
pub(crate) fn general(
    corners: [&Sample; 3],
    beyond: [Option<DVec3>; 3],
    remainder: &mut Remainder,
    tolerance: f64,
) -> Deviation {
    let points = [corners[0].point, corners[1].point, corners[2].point];
    let normal = (points[1] - points[0]).cross(points[2] - points[0]).normalize_or_zero();
    let (mut deviation, is_rational) = (Deviation::default(), remainder.is_rational());
    let (mut heights, mut asides, mut lengths, mut dips) = ([0.0; 3], [0.0; 3], [0.0; 3], [0.0; 3]);
    let (mut folding, mut radius_squared, mut least_weight) = (0.0_f64, 0.0_f64, 1.0_f64);
    let centre = (points[0] + points[1] + points[2]) / 3.0;
    for (k, [next, last]) in [[1, 2], [2, 0], [0, 1]].into_iter().enumerate() {
        let (from, to) = (corners[k], corners[next]);
        let control = (from.jet.point + to.jet.point) * 0.5 + 2.0 * sag(from, to);
        // The share is the control point's greatest in any point.
        let (mut point, mut weight, mut share) = (control.truncate(), 1.0, 0.5);
        if is_rational {
            (point, weight) =
                (point / control.w, control.w / (from.jet.point.w * to.jet.point.w).sqrt());
            if weight.is_nan() || weight <= 0.0 {
                deviation.sides[k] = f64::INFINITY;
                return Deviation { distance: f64::INFINITY, ..deviation };
            }
            (share, dips[k]) = (weight / (1.0 + weight), (0.5 * (1.0 - weight)).max(0.0));
            radius_squared = radius_squared
                .max(centre.distance_squared(point))
                .max(centre.distance_squared(from.point));
            least_weight =
                control.w.min(from.jet.point.w).min(if k == 0 { f64::MAX } else { least_weight });
        }
        let (offset, uses_neighbour) =
            offset(point, [from.point, to.point, points[last]], normal, beyond[k]);
        let length = if offset.aside == 0.0 {
            offset.height.abs()
        } else {
            (offset.height.powi(2) + offset.aside.powi(2)).sqrt()
        };
        (heights[k], asides[k], lengths[k]) =
            (0.5 * weight * offset.height, 0.5 * weight * offset.aside, 0.5 * weight * length);
        deviation.sides[k] = share * (length + offset.folding);
        deviation.uses_neighbours |= uses_neighbour;
        folding = folding.max(share * offset.folding);
    }
    let (mut height, mut summit) = peak(heights);
    let (mut aside, mut moved) = (0.0, height);
    if asides != [0.0; 3] {
        let (whole, at) = peak(lengths);
        aside = peak(asides).0;
        (moved, summit) = (whole.min((height * height + aside * aside).sqrt()), summit.and(at));
    }
    if is_rational {
        let inverse = (1.0 - peak(dips).0).recip();
        (height, aside, moved) = (height * inverse, aside * inverse, moved * inverse);
        // Back from the standard form.
        summit = summit.map(|shares| {
            let shares = [0, 1, 2].map(|k| shares[k] / corners[k].jet.point.w.sqrt());
            shares.map(|share| share / (shares[0] + shares[1] + shares[2]))
        });
    }
    if moved + folding > tolerance {
        return Deviation { distance: moved + folding, summit, ..deviation };
    }
    let uvs = [corners[0].uv, corners[1].uv, corners[2].uv];
    let [low, high] = [uvs[0].min(uvs[1]).min(uvs[2]), uvs[0].max(uvs[1]).max(uvs[2])];
    let place = Place { centre, radius: radius_squared.sqrt(), normal, height };
    let terms = remainder.over([low, high], &place);
    let [whole, upward] = terms.bound(high - low, least_weight);
    let apart = ((height + upward).powi(2) + (aside + whole).powi(2)).sqrt();
    let distance = folding + (moved + whole).min(apart);
    if distance > tolerance {
        for k in 0..3 {
            deviation.sides[k] += terms.estimate((uvs[k] - uvs[(k + 1) % 3]).abs()) / least_weight;
        }
    }
    Deviation { distance, summit, ..deviation }
}

/// For an extrusion, from each corner's parameter on the `profile`. Seen along the straight lines,
/// the triangle lies between three chords of the profile.
pub(crate) fn on_extrusion(parameters: [f64; 3], profile: &SplineCurve) -> Deviation {
    let sides = [0, 1, 2].map(|k| {
        let (from, to) = (parameters[k], parameters[(k + 1) % 3]);
        if from == to { 0.0 } else { profile.chord_error([from.min(to), from.max(to)]) }
    });
    Deviation { distance: sides.into_iter().fold(0.0, f64::max), sides, ..Deviation::default() }
}

/// For a cone or a cylinder, from the angle and the radius of each corner.
///
/// The point Σ λ_i P_i is at the height where the cone's radius is Σ λ_i r_i. Its own distance from
/// the axis is at least its component Σ λ_i r_i cos(u_i - c) toward any angle c. So it is within
/// max r_i (1 - cos(u_i - c)) of the cone. The best c balances the worst pair of corners.
pub(crate) fn on_cone(angles: [f64; 3], radii: [f64; 3]) -> Deviation {
    let roots = radii.map(f64::sqrt);
    let balance = |k: usize| {
        let (next, sum) = ((k + 1) % 3, roots[k] + roots[(k + 1) % 3]);
        let step = (angles[next] - angles[k]) * if sum > 0.0 { roots[next] / sum } else { 0.0 };
        (angles[k] + step, 0.5 * radii[k] * step * step)
    };
    let pairs = [0, 1, 2].map(balance);
    let (centre, _) = pairs.into_iter().fold(pairs[0], |a, b| if b.1 > a.1 { b } else { a });
    // 1 - cos x ≤ x²/2 - x⁴/24 + x⁶/720.
    let versine = |square: f64| square * (0.5 - square * (1.0 / 24.0 - square / 720.0));
    let shortfalls = [0, 1, 2].map(|k| radii[k] * versine((angles[k] - centre).powi(2)));
    let distance = shortfalls.into_iter().fold(0.0, f64::max);
    Deviation { distance, sides: pairs.map(|pair| pair.1), ..Deviation::default() }
}

/// For a sphere. The point nearest its centre is that of the least circle round the triangle.
pub(crate) fn on_sphere(points: [DVec3; 3], radius: f64) -> Deviation {
    let depth = |square: f64| square / (radius + (radius * radius - square).max(0.0).sqrt());
    let squares = [0, 1, 2].map(|k| points[k].distance_squared(points[(k + 1) % 3]) / 4.0);
    let (square, summit) = peak(squares);
    Deviation { distance: depth(square), sides: squares.map(depth), summit, uses_neighbours: false }
}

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
use crate::brep::spline::SplineCurve;
use crate::brep::surface::Jet;
use crate::geometry::lanes::{Vectors, three, with_simd};
use fearless_simd::{Simd, f64x4, prelude::*};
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
    /// The barycentric coordinates at which it peaks, if that is inside and it may be too high.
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

/// [`peak`] for four triples at once, with the places not yet divided by their sums.
#[inline(always)]
fn peaks<S: Simd>(simd: S, [p, q, r, s]: [f64x4<S>; 4]) -> (f64x4<S>, [f64x4<S>; 3]) {
    let a = f64x4::load_array(simd, [p[0], q[0], r[0], s[0]]);
    let b = f64x4::load_array(simd, [p[1], q[1], r[1], s[1]]);
    let c = f64x4::load_array(simd, [p[2], q[2], r[2], s[2]]);
    let on_sides = a.abs().max(b.abs()).max(c.abs());
    let shares = [b * (c + a - b), c * (a + b - c), a * (b + c - a)];
    let is_inside = shares[0].simd_gt(0.0) & shares[1].simd_gt(0.0) & shares[2].simd_gt(0.0);
    let top = (a * b * c * 4.0 / (shares[0] + shares[1] + shares[2])).abs();
    ((is_inside & top.simd_gt(on_sides)).select(top, on_sides), shares)
}

/// What separates each side's control point from its foot.
struct Offsets<S: Simd> {
    height: f64x4<S>,
    /// Within the plane.
    aside: f64x4<S>,
    length: f64x4<S>,
    /// What folding the neighbour back adds, at the control point.
    folding: f64x4<S>,
    uses_neighbours: bool,
}

/// From the start of each side: its control point, its end, the triangle's third corner and the
/// neighbour's, which is NaN if there is none. With no `normal`, every foot is on its side.
#[inline(always)]
fn offsets<S: Simd>(
    simd: S,
    [reach, side, apex, beyond]: [Vectors<S>; 4],
    normal: DVec3,
) -> Offsets<S> {
    let (zero, one) = (f64x4::splat(simd, 0.0), f64x4::splat(simd, 1.0));
    let inverse_square = one / side.length_squared();
    let (along, height) =
        (reach.dot(side) * inverse_square, reach.dot(Vectors::splat(simd, normal)));
    let nearest = along.simd_gt(0.0).select(along.min(1.0), zero);
    let squared = (reach - side * nearest).length_squared();

    // The foot's barycentric coordinates for the far corner and for the side's end.
    let toward = Vectors::splat(simd, normal).cross(side);
    let lean = reach.dot(toward);
    let of_apex = lean / apex.dot(toward);
    let of_end = along - of_apex * apex.dot(side) * inverse_square;
    let least = (-of_apex).max(0.0);
    let beyond_along = beyond.dot(side) * inverse_square;
    let is_clear = nearest.simd_eq(along)
        & !beyond_along.is_nan()
        & of_end.simd_ge(least)
        & (one - of_end - of_apex).simd_ge(least);

    // The same in the neighbour.
    let (inverse_length, outward) = (inverse_square.sqrt(), beyond - side * beyond_along);
    let (overhang, inverse_width) = (-lean * inverse_length, one / outward.length_squared().sqrt());
    let folding =
        overhang * (toward * inverse_length + outward * inverse_width).length_squared().sqrt();
    let (of_beyond, folded) = (overhang * inverse_width, height.abs() + folding);
    let of_end = along - of_beyond * beyond_along;
    let is_over_neighbour = is_clear
        & lean.simd_lt(0.0)
        & (folded * folded).simd_lt(squared)
        & of_end.simd_ge(0.0)
        & (one - of_end - of_beyond).simd_ge(0.0);

    let is_below = is_clear & lean.simd_ge(0.0) | is_over_neighbour;
    Offsets {
        height,
        aside: is_below.select(zero, (squared - height * height).max(0.0).sqrt()),
        length: is_below.select(height.abs(), squared.sqrt()),
        folding: is_over_neighbour.select(folding, zero),
        uses_neighbours: is_over_neighbour.any_true(),
    }
}

/// For any surface. `beyond` has the far corner of each side's neighbour within the face, or NaN.
pub(crate) fn general(
    corners: [&Sample; 3],
    beyond: [&DVec3; 3],
    remainder: &mut Remainder,
    tolerance: f64,
) -> Deviation {
    with_simd!(simd => bound(simd, corners, beyond, remainder, tolerance))
}

/// How far a side's homogeneous control point is from the middle of its chord: twice its [`sag`].
#[inline(always)]
fn bulge<S: Simd>(simd: S, from: &Sample, to: &Sample) -> f64x4<S> {
    f64x4::load_array(simd, sag(from, to).into()) * 2.0
}

#[inline(always)]
fn bound<S: Simd>(
    simd: S,
    [a, b, c]: [&Sample; 3],
    beyond: [&DVec3; 3],
    remainder: &mut Remainder,
    tolerance: f64,
) -> Deviation {
    let normal = (b.point - a.point).cross(c.point - a.point).normalize_or_zero();
    let from = Vectors::new(simd, [a.point, b.point, c.point]);
    let side = Vectors::new(simd, [b.point, c.point, a.point]) - from;
    let apex = Vectors::new(simd, [c.point, a.point, b.point]) - from;
    let beyond = Vectors::new(simd, [*beyond[0], *beyond[1], *beyond[2]]) - from;
    let [p, q, r] = [bulge(simd, a, b), bulge(simd, b, c), bulge(simd, c, a)];
    let bulges = Vectors([
        three(simd, p[0], q[0], r[0]),
        three(simd, p[1], q[1], r[1]),
        three(simd, p[2], q[2], r[2]),
    ]);

    let (half, is_rational) = (f64x4::splat(simd, 0.5), remainder.is_rational());
    // The share is the control point's greatest in any point.
    let (mut reach, mut half_weight, mut share) = (side * half + bulges, half, half);
    let mut place = Place { centre: DVec3::ZERO, radius: 0.0, normal, height: 0.0 };
    let mut least_weight = 1.0;
    let weights = DVec3::new(a.jet.point.w, b.jet.point.w, c.jet.point.w);
    if is_rational {
        let DVec3 { x, y, z } = weights;
        let (first, last) = (three(simd, x, y, z), three(simd, y, z, x));
        let gain = three(simd, p[3], q[3], r[3]);
        let control = (first + last) * half + gain;
        let weight = control / (first * last).sqrt();
        if let Some(k) = (0..3).find(|&k| weight[k].is_nan() || weight[k] <= 0.0) {
            let mut sides = [0.0; 3];
            sides[k] = f64::INFINITY;
            return Deviation { distance: f64::INFINITY, sides, ..Deviation::default() };
        }
        reach = (side * (last * half) + bulges - from * gain) * control.recip();
        (half_weight, share) = (weight * half, weight / (weight + 1.0));
        place.centre = (a.point + b.point + c.point) / 3.0;
        let spoke = from - Vectors::splat(simd, place.centre);
        place.radius =
            spoke.length_squared().max((spoke + reach).length_squared()).reduce_max().sqrt();
        least_weight = control.min(first).reduce_min();
    }
    let Offsets { height, aside, length, folding, uses_neighbours } =
        offsets(simd, [reach, side, apex, beyond], normal);
    let dips = (half - half_weight).max(0.0);
    let (tops, places) =
        peaks(simd, [half_weight * height, half_weight * aside, half_weight * length, dips]);
    let tops = if is_rational { tops / (1.0 - tops[3]) } else { tops };
    let ([height, aside, whole, _], sides) = (tops.to_array(), share * (length + folding));
    let (moved, folding) =
        (whole.min((height * height + aside * aside).sqrt()), (share * folding).reduce_max());
    let mut deviation = Deviation {
        distance: moved + folding,
        sides: [sides[0], sides[1], sides[2]],
        summit: None,
        uses_neighbours,
    };
    if deviation.distance <= tolerance {
        let [low, high] = [a.uv.min(b.uv).min(c.uv), a.uv.max(b.uv).max(c.uv)];
        let terms = remainder.over(simd, [low, high], &Place { height, ..place });
        let [whole, upward] = terms.bound(simd, high - low, least_weight);
        let apart = ((height + upward).powi(2) + (aside + whole).powi(2)).sqrt();
        deviation.distance = folding + (moved + whole).min(apart);
        if deviation.distance <= tolerance {
            return deviation;
        }
        for (side, step) in deviation.sides.iter_mut().zip([b.uv - a.uv, c.uv - b.uv, a.uv - c.uv])
        {
            *side += terms.estimate(simd, step.abs()) / least_weight;
        }
    }
    let of_height = DVec3::new(places[0][0], places[1][0], places[2][0]);
    let mut of_length = DVec3::new(places[0][2], places[1][2], places[2][2]);
    if of_height.min(of_length).min_element() > 0.0 {
        if is_rational {
            // Back from the standard form.
            of_length /= weights.map(f64::sqrt);
        }
        deviation.summit = Some((of_length / of_length.element_sum()).into());
    }
    deviation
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

//! How many segments a shape needs to stay within a tolerance: a bound, not an estimate.
//!
//! **One triangle.** Let its corners x_i fit a du × dv box in the domain, and let x = Σ λ_i x_i.
//! Scale u and v so that the box is h × h, and write d_i = x_i - x. By Taylor's theorem the flat
//! triangle is off the surface by
//!
//! ```text
//! E = Σ λ_i S(x_i) - S(x) = (Suu var(u) + 2 Suv cov(u, v) + Svv var(v)) / 2 + R,
//! ```
//!
//! with moments taken under the weights λ. Inside the box each variance is at most h²/4, and
//! |cov| ≤ (var(u) + var(v)) / 2. This gives two bounds, and the smaller one is used:
//!
//! - *Coarse* (Filip, Magedson and Markot, 1986): take each derivative at its largest anywhere,
//!   which absorbs R. Then |E| ≤ (|Suu| + 2 |Suv| + |Svv|) h² / 8.
//! - *Fine*: keep the derivatives at x. E - R is linear in the moments, so it is largest at a
//!   vertex of their polytope: |E - R| ≤ max(|Suu ± Suv|, |Svv ± Suv|, |Suu + Svv ± 2 Suv|) h² / 8.
//!   These are Bézier nets, bounded by their control points piece by piece. As Σ λ_i |d_i|³ ≤ h³/8
//!   in each coordinate, |R| ≤ (|Suuu| + 3 |Suuv| + 3 |Suvv| + |Svvv|) h³ / 48.
//!
//! Pairing x with its point on the triangle covers both, so the bound holds in both directions.
//!
//! **Rational shapes** (after Zheng and Sederberg, 2000). Apply the above to (Q, w) = (w S, w).
//! The point (Q + E_Q) / (w + E_w) lies on the flat triangle and is off S by
//! (E_Q - S E_w) / (w + E_w). If S is in a ball (c, r), the numerator is at most
//! |E_Q - c E_w| + r |E_w|, which takes the place of the length above. The denominator is at least
//! w (1 - f h²), where f is the coarse bound of w over its least value.
//!
//! **The rate** N = 1/h must then satisfy a² h² + t h³ ≤ tolerance (1 - f h²). With
//! N₀² = a² / tolerance + f, any N ≥ N₀ + t / (2 a²) does, as N (N² - N₀²) ≥ 2 (N - N₀) N₀².
//! And N₀ ≤ a / √tolerance + √f.

use super::pieces::Pieces;
use crate::geometry::greater;
use crate::geometry::lanes::with_simd;
use crate::geometry::square_net::project;
use glam::{DVec3, DVec4, Vec4Swizzles};

/// Keeps a direction with no curvature from having a rate of zero.
const LEAST_ASPECT: f64 = 1e-5;

/// For each of the two bounds, N = growth / √tolerance + base.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flatness {
    /// The rates in u and v are N times these.
    pub(crate) aspect: [f64; 2],
    pub(crate) growth: [f64; 2],
    pub(crate) base: [f64; 2],
}

impl Flatness {
    /// The rates in u and v, before rounding up, that keep exact vertices within `tolerance`.
    pub(crate) fn rates(&self, tolerance: f64) -> [f64; 2] {
        let root = tolerance.sqrt().max(f64::MIN_POSITIVE);
        let [coarse, fine] = [0, 1].map(|bound| self.growth[bound] / root + self.base[bound]);
        self.aspect.map(|aspect| aspect * coarse.min(fine))
    }

    /// A curve's flatness as that of a patch that bends only along one axis.
    pub(crate) fn along(self, axis: usize) -> Self {
        Self { aspect: [0, 1].map(|other| if other == axis { 1.0 } else { LEAST_ASPECT }), ..self }
    }
}

/// A ball around some points, and their least weight.
#[derive(Clone, Copy)]
struct Ball {
    centre: DVec3,
    radius: f64,
    least_weight: f64,
}

impl Ball {
    fn around(points: &[DVec4]) -> Self {
        // With no weights an error has none either, and the ball does not matter.
        if points.iter().all(|point| point.w == 1.0) {
            return Self { centre: DVec3::ZERO, radius: 0.0, least_weight: 1.0 };
        }
        let (mut low, mut high, mut least_weight) = (DVec3::MAX, DVec3::MIN, f64::MAX);
        for point in points {
            (low, high) = (low.min(project(point)), high.max(project(point)));
            least_weight = least_weight.min(point.w);
        }
        let centre = low.midpoint(high);
        let distances = points.iter().map(|point| project(point).distance_squared(centre));
        Self { centre, radius: distances.fold(0.0, f64::max).sqrt(), least_weight }
    }

    /// How far a homogeneous error can move a point in the ball.
    #[inline(always)]
    fn reach(&self, errors: impl Iterator<Item = DVec4>) -> f64 {
        let moved = |e: DVec4| e.xyz() - self.centre * e.w;
        if self.radius == 0.0 {
            let mut most = 0.0;
            for error in errors {
                most = greater(most, moved(error).length_squared());
            }
            return most.sqrt() / self.least_weight;
        }
        let reach = |e: DVec4| moved(e).length() + self.radius * e.w.abs();
        errors.map(reach).fold(0.0, f64::max) / self.least_weight
    }
}

/// Reusable room for derivative nets.
#[derive(Default)]
pub(crate) struct Gauge {
    first: [Vec<DVec4>; 2],
    /// Suu, Suv and Svv of all pieces.
    second: [Vec<DVec4>; 3],
    /// The fine bound's a² on each piece.
    bends: Vec<f64>,
}

impl Gauge {
    pub(crate) fn measure(&mut self, pieces: &Pieces) -> Flatness {
        let ball = Ball::around(pieces.points());
        let ([mut lengths, mut weights], Self { first, second, .. }) = ([[0.0; 3]; 2], &mut *self);
        with_simd!(_ => {
            differentiate(pieces, pieces.points(), 0, &mut first[0]);
            differentiate(pieces, pieces.points(), 1, &mut first[1]);
            for (k, net) in second.iter_mut().enumerate() {
                differentiate(pieces, &first[k / 2], k.min(1), net);
                lengths[k] = ball.reach(net.iter().copied());
                for point in net {
                    weights[k] = greater(weights[k], point.w.abs());
                }
            }
        });
        let aspect = aspect(lengths);
        let [du, dv] = aspect.map(f64::recip);
        let filip =
            |[uu, uv, vv]: [f64; 3]| (uu * du * du + 2.0 * uv * du * dv + vv * dv * dv) / 8.0;
        let base = (filip(weights) / ball.least_weight).sqrt();
        let coarse = filip(lengths).sqrt();
        self.bends.clear();
        if pieces.across == 1 || coarse == 0.0 {
            return Flatness { aspect, growth: [coarse; 2], base: [base; 2] };
        }
        let second = self.second_order(pieces, [du, dv]);
        let third = self.third_order(pieces, ball, [du, dv]);
        Flatness {
            aspect,
            growth: [coarse, second.sqrt()],
            base: [base, base + third / (2.0 * second)],
        }
    }

    /// For each piece that was measured last, the share of the fine bound's a² that holds on it.
    #[cfg(feature = "gpu")]
    pub(crate) fn shares(&self) -> impl Iterator<Item = f64> {
        let most = self.bends.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        self.bends.iter().map(move |bend| bend / most).chain(std::iter::repeat(1.0))
    }

    fn second_order(&mut self, pieces: &Pieces, [du, dv]: [f64; 2]) -> f64 {
        let bound = |(piece, net): (usize, &[DVec4])| {
            let extremes = (piece * net.len()..(piece + 1) * net.len()).flat_map(|i| {
                let [uu, uv, vv] = &self.second;
                let (a, b, c) = (uu[i] * (du * du), uv[i] * (du * dv), vv[i] * (dv * dv));
                [a + b, a - b, c + b, c - b, a + c + 2.0 * b, a + c - 2.0 * b]
            });
            Ball::around(net).reach(extremes)
        };
        self.bends.extend(pieces.nets().enumerate().map(|piece| bound(piece) / 8.0));
        self.bends.iter().copied().fold(0.0, f64::max)
    }

    fn third_order(&mut self, pieces: &Pieces, ball: Ball, [du, dv]: [f64; 2]) -> f64 {
        let [uu, _, vv] = &self.second;
        let third = &mut self.first[0];
        let terms = [
            (uu, 0, du * du * du),
            (uu, 1, 3.0 * du * du * dv),
            (vv, 0, 3.0 * du * dv * dv),
            (vv, 1, dv * dv * dv),
        ];
        let bound = |(second, axis, factor): (&Vec<DVec4>, usize, f64)| {
            differentiate(pieces, second, axis, third);
            factor * ball.reach(third.iter().copied())
        };
        terms.into_iter().map(bound).sum::<f64>() / 48.0
    }
}

/// Cells are fewest when both directions add the same error; the twist counts toward each.
fn aspect([uu, uv, vv]: [f64; 3]) -> [f64; 2] {
    let most = uu.max(vv) + uv;
    [uu, vv]
        .map(|bend| if most > 0.0 { ((bend + uv) / most).sqrt().max(LEAST_ASPECT) } else { 1.0 })
}

/// The derivative by the whole shape's u (axis 0) or v, elevated back to the same degree so that
/// derivative nets can be added: D_i = i (P_i - P_i-1) + (n - i) (P_i+1 - P_i).
#[inline(always)]
fn differentiate(pieces: &Pieces, nets: &[DVec4], axis: usize, derivative: &mut Vec<DVec4>) {
    let scale = pieces.across as f64;
    derivative.resize(nets.len(), DVec4::ZERO);
    // Constant degrees let the compiler unroll it for the commonest patch.
    match (pieces.degrees, axis) {
        ([3, 3], 0) => differentiate_curves(nets, 3, 4, scale, derivative),
        ([3, 3], _) => differentiate_curves(nets, 3, 1, scale, derivative),
        ([n, m], 0) => differentiate_curves(nets, n, m + 1, scale, derivative),
        ([_, m], _) => differentiate_curves(nets, m, 1, scale, derivative),
    }
}

/// The same for every curve of `degree` whose points are `stride` apart.
#[inline(always)]
fn differentiate_curves(
    nets: &[DVec4],
    degree: usize,
    stride: usize,
    scale: f64,
    out: &mut [DVec4],
) {
    let span = (degree + 1) * stride;
    for (net, out) in nets.chunks_exact(span).zip(out.chunks_exact_mut(span)) {
        for first in 0..stride {
            let mut behind = DVec4::ZERO;
            for i in 0..degree {
                let step = net[first + (i + 1) * stride] - net[first + i * stride];
                out[first + i * stride] = behind + step * (scale * (degree - i) as f64);
                behind = step * (scale * (i + 1) as f64);
            }
            out[first + degree * stride] = behind;
        }
    }
}

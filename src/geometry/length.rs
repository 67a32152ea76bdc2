//! Arc length, by Gauss-Legendre quadrature on pieces whose speed is smooth.

use super::taylor::power_of_two_near;
use super::{Curve, Weighted};
use crate::bernstein::univariate;
use glam::{DVec3, DVec4};

/// The five-point rule on [0, 1], as nodes and weights.
const RULE: [(f64, f64); 5] = [
    (0.046_910_077_030_668, 0.118_463_442_528_094_54),
    (0.230_765_344_947_158_45, 0.239_314_335_249_683_24),
    (0.5, 0.284_444_444_444_444_44),
    (0.769_234_655_052_841_5, 0.239_314_335_249_683_24),
    (0.953_089_922_969_332, 0.118_463_442_528_094_54),
];
/// The error allowed on each piece, as a share of the net's extent.
const ACCURACY: f64 = 1e-13;
const DEEPEST: u32 = 60;

impl Curve {
    /// The arc length ∫ |C'(t)| dt, to about 12 digits. For a part, see [`Self::restricted`].
    pub fn length(&self) -> f64 {
        let origin = self.points()[0];
        let unit = power_of_two_near(self.net.reach(origin));
        let piece: Vec<_> = self.net.iter().map(|control| control.relative(origin, unit)).collect();
        unit * measure(&piece, 0)
    }
}

fn measure(piece: &[Weighted], depth: u32) -> f64 {
    let chord = piece[piece.len() - 1].point - piece[0].point;
    let legs = || piece.windows(2).map(|pair| pair[1].point - pair[0].point);
    // The length lies between the chord's and the control polygon's.
    let excess = legs().map(DVec3::length).sum::<f64>() - chord.length();
    let is_straight = excess <= ACCURACY && piece.iter().all(|control| control.weight > 0.0);
    if is_straight || depth == DEEPEST || !excess.is_finite() {
        return chord.length();
    }
    let halves = univariate::split(piece, 0.5);
    // A turn back or a sudden change of weight could hide between the nodes.
    let is_tame = legs().all(|leg| leg.dot(chord) >= 0.0)
        && piece.iter().all(|control| (0.5..=2.0).contains(&(control.weight / piece[0].weight)));
    if is_tame {
        let refined = quadrature(&halves[0]) + quadrature(&halves[1]);
        if (refined - quadrature(piece)).abs() <= ACCURACY {
            return refined;
        }
    }
    halves.iter().map(|half| measure(half, depth + 1)).sum()
}

fn quadrature(piece: &[Weighted]) -> f64 {
    let net: Vec<DVec4> = piece.iter().map(|control| control.homogeneous(piece[0].point)).collect();
    let hodograph = univariate::differentiate(&net, 1.0);
    let speed = |t| {
        let terms = [&net, &hodograph].map(|values| univariate::blend(values, t));
        let (value, slope) = (terms[0] / terms[0].w, terms[1] / terms[0].w);
        (slope - value * slope.w).truncate().length()
    };
    RULE.iter().map(|&(node, weight)| weight * speed(node)).sum()
}

//! A shape's Taylor expansion about one parameter: the source of every derivative.

use super::series::{Series, Term};
use super::{Net, Weighted};
use crate::bernstein::Coefficient;
use crate::bernstein::tensor::Tensor;
use crate::bernstein::wide::Wide;
use glam::{DVec3, DVec4};

/// A homogeneous point, in the precision in which an expansion is worked out.
pub(super) trait Precision: Coefficient {
    /// A control point measured from `origin` in steps of `unit`.
    fn lift(control: Weighted, origin: DVec3, unit: f64) -> Self;

    /// The terms of an expansion in `f64`. They may be measured from another origin.
    fn rounded(terms: Tensor<Self>) -> Tensor<DVec4>;
}

impl Precision for DVec4 {
    fn lift(control: Weighted, origin: DVec3, unit: f64) -> Self {
        control.homogeneous(origin) / DVec3::splat(unit).extend(1.0)
    }

    fn rounded(terms: Tensor<Self>) -> Tensor<DVec4> {
        terms
    }
}

impl Precision for Wide<DVec4> {
    fn lift(control: Weighted, origin: DVec3, unit: f64) -> Self {
        if control.weight == 0.0 {
            return DVec4::lift(control, origin, unit).into();
        }
        let offset = Self::from(control.point.extend(unit)) - origin.extend(0.0).into();
        offset.map(|part| part / unit) * control.weight
    }

    /// From the point itself, so that dividing by the weight cancels nothing.
    fn rounded(terms: Tensor<Self>) -> Tensor<DVec4> {
        let here = terms.get(0, 0).high;
        let here = Self::from((here.truncate() / here.w).extend(0.0));
        terms.map(|term| (term - here.times(term.map(|part| part.w))).high)
    }
}

pub(super) struct Taylor {
    /// Entry (i, j) is ∂ᵤⁱ ∂ᵥʲ S / (i! j!), in units of `unit`.
    terms: Tensor<DVec3>,
    /// The net's extent. Dividing by it keeps products of many derivatives in range at any scale.
    pub(super) unit: f64,
    /// How far rounding may have moved a control point, in units of `unit`.
    noise: f64,
    degrees: [usize; 2],
    /// The direction in (u, v) from which limits are taken.
    inward: [f64; 2],
}

impl Taylor {
    /// `expand` gives the expansion of a homogeneous net. Control point `corner` becomes the origin:
    /// with the nearest corner there, derivatives beside a collapsed edge keep their digits.
    pub(super) fn new<P: Precision>(
        net: &Net,
        corner: usize,
        degrees: [usize; 2],
        inward: [f64; 2],
        expand: impl FnOnce(Vec<P>) -> Tensor<P>,
    ) -> Self {
        let origin = net.points()[corner];
        let unit = power_of_two_near(net.reach(origin));
        let homogeneous =
            P::rounded(expand(net.iter().map(|p| P::lift(p, origin, unit)).collect()));
        let terms = match net.weights() {
            Some(_) => divide(&homogeneous),
            None => homogeneous.map(DVec4::truncate),
        };
        let length = inward[0].hypot(inward[1]);
        let inward = if length > 0.0 { inward.map(|step| step / length) } else { [0.8, 0.6] };
        Self { terms, unit, noise: net.noise() / unit, degrees, inward }
    }

    /// ∂ᵤⁱ ∂ᵥʲ S in model units, for i + j from 1 to the order of the expansion.
    pub(super) fn derivative(&self, [i, j]: [usize; 2]) -> DVec3 {
        self.terms.get(i, j) * self.unit * falling(i, i) * falling(j, j)
    }

    /// Whether a surface's Su × Sv is so small that it has lost digits, though more than noise.
    pub(super) fn is_nearly_singular(&self) -> bool {
        const SMALL_AREA: f64 = 1e-3;
        (f64::EPSILON..SMALL_AREA)
            .contains(&self.terms.get(1, 0).cross(self.terms.get(0, 1)).length())
    }

    /// ∂ᵤⁱ ∂ᵥʲ S along the inward ray, in units of `unit`.
    pub(super) fn along_ray(&self, [i, j]: [usize; 2]) -> Series<DVec3> {
        let term = |power: usize| {
            let most_in_v = power.min(self.terms.counts[1] - 1 - j);
            (0..=most_in_v).fold(Term::default(), |sum: Term<DVec3>, b| {
                let a = power - b;
                let step = self.inward[0].powi(a as i32) * self.inward[1].powi(b as i32);
                let factor = step * falling(i + a, i) * falling(j + b, j);
                Term {
                    value: sum.value + self.terms.get(i + a, j + b) * factor,
                    noise: sum.noise + self.noise_of([i + a, j + b]) * factor.abs(),
                }
            })
        };
        Series((0..self.terms.counts[0] - i - j).map(term).collect())
    }

    /// Term k of a polynomial is C(n, k) times a kth difference, so (2n)ᵏ / k! bounds its gain.
    fn noise_of(&self, orders: [usize; 2]) -> f64 {
        let gain = |(k, n): (usize, usize)| (2.0 * n as f64).powi(k as i32) / falling(k, k);
        self.noise * orders.into_iter().zip(self.degrees).map(gain).product::<f64>()
    }
}

/// A unit that is exact to divide by.
pub(super) fn power_of_two_near(length: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    if length.is_normal() { f64::from_bits(length.to_bits() & EXPONENT_BITS) } else { 1.0 }
}

/// n (n - 1) ... (n - count + 1).
fn falling(n: usize, count: usize) -> f64 {
    (0..count).map(|k| (n - k) as f64).product()
}

/// Solves Q = w S for the terms of S, lowest first, as far as the total order.
fn divide(homogeneous: &Tensor<DVec4>) -> Tensor<DVec3> {
    let [rows, columns] = homogeneous.counts;
    let mut terms = homogeneous.map(|_| DVec3::ZERO);
    for i in 0..rows {
        for j in 0..columns.min(rows - i) {
            let mut rest = homogeneous.get(i, j).truncate();
            for (a, b) in (0..=i).flat_map(|a| (0..=j).map(move |b| (a, b))).skip(1) {
                rest -= terms.get(i - a, j - b) * homogeneous.get(a, b).w;
            }
            terms.values[i * columns + j] = rest / homogeneous.get(0, 0).w;
        }
    }
    terms
}

//! Brings two curves to where the search has all its digits: seen along z, about a common origin,
//! at a size near 1, and with their end weights alike. Every factor is a power of two.

use crate::geometry::taylor::power_of_two_near;
use crate::geometry::{Bounds, Curve, Weighted};
use glam::DVec3;

pub(super) struct Frame {
    pub(super) nets: [Vec<Weighted>; 2],
    /// Weight i has been multiplied by 2 to the power of i times this.
    tilts: [f64; 2],
    /// How far rounding may have moved a control point.
    pub(super) noise: f64,
}

impl Frame {
    pub(super) fn new(curves: [&Curve; 2]) -> Self {
        // Halved first, so that no difference overflows.
        let flat = |point: DVec3| point.with_z(0.0) / 2.0;
        let origin = flat(curves[0].points()[0]);
        let tilts = curves.map(|curve| {
            let [first, last] = curve.corners().map(|end| curve.net.get(end).weight.log2());
            ((first - last) / curve.degree().max(1) as f64).trunc()
        });
        let mut nets = [0, 1].map(|k| {
            let tilted = || curves[k].net.iter().zip((0..).map(|i: u32| f64::from(i) * tilts[k]));
            let sizes = tilted().map(|(control, power)| control.weight.log2().floor() + power);
            let heaviest = sizes.fold(f64::MIN, f64::max);
            let place = |(Weighted { point, weight }, power): (Weighted, f64)| {
                let scaled = |number| times_two_to(number, power - heaviest);
                match weight {
                    0.0 => Weighted { point: flat(point).map(scaled), weight },
                    _ => Weighted {
                        point: flat(point) - origin,
                        weight: scaled(weight).max(LIGHTEST),
                    },
                }
            };
            Vec::from_iter(tilted().map(place))
        });
        let reaches = nets.iter().flatten().map(|control| control.point.abs().max_element());
        let unit = power_of_two_near(reaches.fold(0.0, f64::max));
        nets.iter_mut().flatten().for_each(|control| control.point /= unit);
        Self { nets, tilts, noise: 4.0 * f64::EPSILON * origin.abs().max_element() / unit }
    }

    /// Whether the boxes of the two nets are more than `distance` apart.
    pub(super) fn is_apart(&self, distance: f64) -> bool {
        let [a, b] = self
            .nets
            .each_ref()
            .map(|net| Bounds::around(net[0].point, net.iter().map(|c| c.point)));
        let has_direction = self.nets.iter().flatten().any(|control| control.weight == 0.0);
        !has_direction && (a.min - b.max).max(b.min - a.max).max_element() > distance
    }

    /// The parameters on the curves as they were given: t / (1 - t) is 2^tilt u / (1 - u).
    pub(super) fn given(&self, parameters: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|k| match (parameters[k], self.tilts[k]) {
            (u @ (0.0 | 1.0), _) | (u, 0.0) => u,
            (u, tilt) => (1.0 + times_two_to((1.0 - u) / u, -tilt)).recip(),
        })
    }
}

/// The least weight beside a greatest of 1, so that a product of two does not underflow.
const LIGHTEST: f64 = 1e-150;

/// In three steps, as the factor itself may be out of range.
fn times_two_to(number: f64, power: f64) -> f64 {
    let third = (power / 3.0).trunc();
    number * third.exp2() * third.exp2() * (power - 2.0 * third).exp2()
}

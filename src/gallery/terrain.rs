//! A landscape: one bicubic B-spline over fractal noise, so every join is C2.

use crate::geometry::{Error, Knots, Model, Patch};
use glam::{DVec2, dvec2};

const PATCHES_PER_SIDE: u32 = 100;

pub(super) fn terrain() -> Result<Model, Error> {
    let count = PATCHES_PER_SIDE + 3;
    let knots = Knots::new(3, (0..count + 4).map(f64::from))?;
    let points = (0..count * count).map(|k| {
        let place = dvec2((k / count).into(), (k % count).into()) - f64::from(count / 2);
        place.extend(height(place))
    });
    Patch::from_spline([&knots; 2], points, None).map(Model::from_iter)
}

/// Ridges in the middle that sink into rolling ground at the rim.
fn height(place: DVec2) -> f64 {
    let (mut at, mut amplitude, mut ridges) = (place / 34.0 + dvec2(7.3, 2.6), 1.0, 0.0);
    for _ in 0..5 {
        let ridge = (1.0 - noise(at).abs()).powi(2);
        ridges += amplitude * ridge;
        // High ground is rougher. Turning each octave hides the lattice.
        amplitude *= 0.25 + 0.3 * ridge;
        at = dvec2(1.6, 1.2).rotate(at);
    }
    let inland = 1.0 / (1.0 + place.length_squared() / 1400.0).powi(2);
    ridges * (1.5 + 11.0 * inland)
}

/// Gradient noise, roughly from -1 to 1.
fn noise(at: DVec2) -> f64 {
    let cell = at.floor();
    let slope = |x, y| gradient(cell + dvec2(x, y)).dot(at - cell - dvec2(x, y));
    let ease = (at - cell).map(|t| t * t * (3.0 - 2.0 * t));
    let row = |y| slope(0.0, y) * (1.0 - ease.x) + slope(1.0, y) * ease.x;
    2.0 * (row(0.0) * (1.0 - ease.y) + row(1.0) * ease.y)
}

/// An integer hash of a lattice point, so the landscape is the same on every machine.
fn gradient(corner: DVec2) -> DVec2 {
    let scramble = |bits: u64| (bits ^ (bits >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let bits = scramble(scramble(scramble(corner.x as i64 as u64) ^ corner.y as i64 as u64));
    let signed = |byte: u64| f64::from(byte as u8) / 127.5 - 1.0;
    dvec2(signed(bits >> 56), signed(bits >> 48))
}

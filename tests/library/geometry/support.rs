use casteljau::glam::{DMat4, DVec3, dvec3};
use casteljau::{Curve, Model, Patch, Shape, Triangle, gallery};
use fastrand::Rng;
use std::fmt::Debug;

pub trait Distance: Debug + Copy {
    fn distance_to(self, other: Self) -> f64;
}

impl Distance for f64 {
    fn distance_to(self, other: Self) -> f64 {
        (self - other).abs()
    }
}

impl Distance for DVec3 {
    fn distance_to(self, other: Self) -> f64 {
        self.distance(other)
    }
}

#[track_caller]
pub fn near<T: Distance>(found: T, expected: T, tolerance: f64) {
    assert!(found.distance_to(expected) <= tolerance, "found {found:?}, expected {expected:?}");
}

#[track_caller]
pub fn all_near<T: Distance>(found: &[T], expected: &[T], tolerance: f64) {
    assert_eq!(found.len(), expected.len(), "found {found:?}, expected {expected:?}");
    found.iter().zip(expected).for_each(|(&found, &expected)| near(found, expected, tolerance));
}

/// Runs a property on the same 60 random streams every time.
pub fn seeded(property: impl Fn(&mut Rng)) {
    for seed in 0..60 {
        // The test harness shows this only on a failure.
        eprintln!("seed {seed}");
        property(&mut Rng::with_seed(seed));
    }
}

pub fn steps(count: u32) -> impl Iterator<Item = f64> + Clone {
    (0..=count).map(move |step| f64::from(step) / f64::from(count))
}

pub fn grid(count: u32) -> impl Iterator<Item = (f64, f64)> {
    steps(count).flat_map(move |u| steps(count).map(move |v| (u, v)))
}

pub fn signed(rng: &mut Rng) -> f64 {
    2.0 * rng.f64() - 1.0
}

pub fn points(rng: &mut Rng, count: usize) -> Vec<DVec3> {
    (0..count).map(|_| dvec3(signed(rng), signed(rng), signed(rng))).collect()
}

/// Polynomial, rational, or rational with a direction, a third of the time each.
fn weighted(rng: &mut Rng, shape: impl Into<Shape>) -> Shape {
    let (mut shape, kind) = (shape.into(), rng.u8(0..3));
    let count = shape.points().len();
    if kind > 0 {
        shape = shape.with_weights((0..count).map(|_| 0.5 + 2.0 * rng.f64())).unwrap();
    }
    if kind > 1 {
        // A corner refuses, and keeps its weight.
        shape.set_weight(rng.usize(0..count), 0.0).ok();
    }
    shape
}

macro_rules! only {
    ($kind:ident, $shape:expr) => {
        match $shape {
            Shape::$kind(inner) => inner,
            other => panic!("the wrong kind of shape: {other:?}"),
        }
    };
}

pub fn curve(rng: &mut Rng) -> Curve {
    let count = rng.usize(2..9);
    let curve = Curve::new(points(rng, count)).unwrap();
    only!(Curve, weighted(rng, curve))
}

pub fn patch(rng: &mut Rng) -> Patch {
    let [n, m] = [rng.usize(1..5), rng.usize(1..5)];
    let patch = Patch::new([n, m], points(rng, (n + 1) * (m + 1))).unwrap();
    only!(Patch, weighted(rng, patch))
}

pub fn triangle(rng: &mut Rng) -> Triangle {
    let n = rng.usize(1..6);
    let triangle = Triangle::new(n, points(rng, (n + 1) * (n + 2) / 2)).unwrap();
    only!(Triangle, weighted(rng, triangle))
}

pub fn planar(points: &[[f64; 2]]) -> Curve {
    Curve::new(points.iter().map(|&[x, y]| dvec3(x, y, 0.0))).unwrap()
}

pub fn gallery_curve(name: &str, index: usize) -> Curve {
    only!(Curve, gallery::model(name).unwrap().shapes()[index].clone())
}

pub fn gallery_patch(name: &str, index: usize) -> Patch {
    only!(Patch, gallery::model(name).unwrap().shapes()[index].clone())
}

/// Scales and places that must make no difference, each with its scale.
pub fn placements() -> [(DMat4, f64); 5] {
    let place = |(scale, offset): (f64, f64)| {
        let turn = DMat4::from_axis_angle(DVec3::Z, 0.7);
        let map = DMat4::from_translation(DVec3::splat(offset)) * turn;
        (map * DMat4::from_scale(DVec3::splat(scale)), scale)
    };
    [(1.0, 0.0), (1e-6, 0.0), (1e6, 0.0), (1e-100, 0.0), (1.0, 5e6)].map(place)
}

pub fn transformed(model: &Model, map: DMat4) -> Model {
    model.shapes().iter().map(|shape| shape.transformed(map).unwrap()).collect()
}

pub fn factorial(n: usize) -> f64 {
    (1..=n).map(|k| k as f64).product()
}

/// The definition, with none of the library's code.
pub fn bernstein(i: usize, n: usize, t: f64) -> f64 {
    let binomial = factorial(n) / factorial(i) / factorial(n - i);
    binomial * t.powi(i as i32) * (1.0 - t).powi((n - i) as i32)
}

/// Σ bᵢ wᵢ Pᵢ / Σ bᵢ wᵢ, where a point of weight 0 is a direction.
pub fn blend(points: &[DVec3], weights: Option<&[f64]>, basis: impl Iterator<Item = f64>) -> DVec3 {
    let (mut top, mut bottom) = (DVec3::ZERO, 0.0);
    for (index, share) in basis.enumerate() {
        let weight = weights.map_or(1.0, |weights| weights[index]);
        top += points[index] * share * if weight == 0.0 { 1.0 } else { weight };
        bottom += share * weight;
    }
    top / bottom
}

/// A central difference of fourth order.
pub fn slope(function: impl Fn(f64) -> DVec3, t: f64) -> DVec3 {
    let across = |h: f64| (function(t + h) - function(t - h)) / (2.0 * h);
    (across(1e-4) * 4.0 - across(2e-4)) / 3.0
}

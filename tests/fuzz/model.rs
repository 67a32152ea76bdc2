//! Shapes with points on a small lattice, so that they often touch, collapse, fold and nearly meet.
#![no_main]

use casteljau::glam::DVec3;
use casteljau::{Curve, Model, Patch, Shape, Triangle};
use libfuzzer_sys::fuzz_target;

fn point(byte: u8) -> DVec3 {
    let nudge = [0.0, 0.0, 1e-6, 1e-3][usize::from(byte >> 6)];
    DVec3::from([0, 2, 4].map(|shift| f64::from(byte >> shift & 3)))
        + nudge * DVec3::new(0.3, -0.5, 0.8)
}

fn shape(bytes: &mut impl Iterator<Item = u8>) -> Option<Shape> {
    let kind = usize::from(bytes.next()?);
    let [n, m] = [kind & 3, kind >> 2 & 3];
    let shape = match kind >> 4 & 3 {
        0 => Curve::new(bytes.take(n + m + 1).map(point)).map(Shape::from),
        1 => Triangle::new(n, bytes.take((n + 1) * (n + 2) / 2).map(point)).map(Shape::from),
        _ => Patch::new([n, m], bytes.take((n + 1) * (m + 1)).map(point)).map(Shape::from),
    }
    .ok()?;
    if kind >> 6 < 3 {
        return Some(shape);
    }
    let weight = |byte: u8| [1.0, 1.0, 0.5, 2.0, 0.0, 1e-3, 1e3, 0.707][usize::from(byte % 8)];
    let count = shape.points().len();
    shape.with_weights(bytes.take(count).map(weight)).ok()
}

fuzz_target!(|bytes: &[u8]| {
    let Some((&options, bytes)) = bytes.split_first() else { return };
    let mut bytes = bytes.iter().copied();
    let model: Model = std::iter::from_fn(|| shape(&mut bytes)).collect();
    let choice = |shift: u8| usize::from(options >> shift & 3);
    casteljau_fuzz::mesh_model(
        &model,
        [3.0, 0.5, 0.1, 0.03][choice(0)],
        [None, None, Some(2e-3), Some(0.3)][choice(2)],
    );
});

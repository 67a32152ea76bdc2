//! Seeded models.

use casteljau::geometry::Direction;
use casteljau::glam::{DVec3, IVec3};
use casteljau::{Curve, Model, Patch, Shape, Triangle};
use fastrand::Rng;

pub fn noise(rng: &mut Rng) -> DVec3 {
    DVec3::new(rng.f64(), rng.f64(), rng.f64()) * 2.0 - 1.0
}

/// Weights from 1 / spread to spread.
pub fn weights(rng: &mut Rng, count: usize, spread: f64) -> Vec<f64> {
    (0..count).map(|_| spread.powf(2.0 * rng.f64() - 1.0)).collect()
}

pub fn curve(rng: &mut Rng, degree: usize) -> Curve {
    Curve::new((0..=degree).map(|_| noise(rng))).unwrap()
}

/// A bumpy sheet over the unit square.
pub fn patch(rng: &mut Rng, [n, m]: [usize; 2]) -> Patch {
    let grid =
        (0..=n).flat_map(|i| (0..=m).map(move |j| (i as f64 / n as f64, j as f64 / m as f64)));
    Patch::new([n, m], grid.map(|(x, y)| DVec3::new(x, y, 0.3 * noise(rng).z))).unwrap()
}

pub fn triangle(rng: &mut Rng, n: usize) -> Triangle {
    let grid =
        (0..=n).flat_map(|r| (0..=n - r).map(move |c| (c as f64 / n as f64, r as f64 / n as f64)));
    Triangle::new(n, grid.map(|(x, y)| DVec3::new(x, y, 0.3 * noise(rng).z))).unwrap()
}

pub fn weighted(shape: impl Into<Shape>, rng: &mut Rng, spread: f64) -> Shape {
    let shape = shape.into();
    let weights = weights(rng, shape.points().len(), spread);
    match shape {
        Shape::Curve(curve) => curve.with_weights(weights).unwrap().into(),
        Shape::Patch(patch) => patch.with_weights(weights).unwrap().into(),
        Shape::Triangle(triangle) => triangle.with_weights(weights).unwrap().into(),
    }
}

/// The flat quadrilateral with these corners, counter-clockwise.
pub fn quad([a, b, c, d]: [[f64; 3]; 4]) -> Patch {
    Patch::new([1, 1], [a, d, b, c]).unwrap()
}

pub fn mapped(model: &Model, map: impl Fn(DVec3) -> DVec3) -> Model {
    let mut model = model.clone();
    for shape in model.shapes_mut() {
        for (index, point) in shape.points().to_vec().into_iter().enumerate() {
            shape.set_point(index, map(point)).unwrap();
        }
    }
    model
}

/// A lumpy closed shell around the origin, cut from a cube. Its faces have random directions,
/// windings, degrees and weight factors, and some are two triangles. Odd seeds are rational.
pub fn shell(seed: u64) -> Model {
    let rng = &mut Rng::with_seed(seed);
    let lattice: Vec<_> = (0..27).map(|_| (0.25 * noise(rng), weights(rng, 1, 2.0)[0])).collect();
    let mut model = Model::new();
    for (axis, side) in (0..3).flat_map(|axis| [(axis, -1), (axis, 1)]) {
        let mut across =
            [1, 2].map(|k| IVec3::AXES[(axis + k) % 3] * if rng.bool() { 1 } else { -1 });
        rng.shuffle(&mut across);
        let factor = weights(rng, 1, 10.0)[0];
        let net = |places: &[(i32, i32)]| -> (Vec<DVec3>, Vec<f64>) {
            let control = |&(i, j): &(i32, i32)| {
                let at = IVec3::AXES[axis] * side + across[0] * (i - 1) + across[1] * (j - 1);
                let (shift, weight) = lattice[(at + 1).dot(IVec3::new(9, 3, 1)) as usize];
                (at.as_dvec3().normalize() * 1.5 + shift, weight * factor)
            };
            places.iter().map(control).unzip()
        };
        if rng.u8(..3) == 0 {
            for mirror in [0, 2] {
                let places = [(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (0, 2)];
                let (points, weights) =
                    net(&places.map(|(i, j): (i32, i32)| ((mirror - i).abs(), (mirror - j).abs())));
                let half = Triangle::new(2, points).unwrap();
                let half = if seed % 2 == 1 { half.with_weights(weights).unwrap() } else { half };
                model.push(if rng.bool() { half.elevated() } else { half });
            }
            continue;
        }
        let (points, weights) = net(&(0..9).map(|k| (k / 3, k % 3)).collect::<Vec<_>>());
        let face = Patch::new([2, 2], points).unwrap();
        let mut face = if seed % 2 == 1 { face.with_weights(weights).unwrap() } else { face };
        for direction in [Direction::U, Direction::V, Direction::V] {
            face = if rng.bool() { face.elevated(direction) } else { face };
        }
        let inner = face.degrees()[1] + 2;
        face.set_point(inner, face.points()[inner] + 0.4 * noise(rng)).unwrap();
        model.push(face);
    }
    model
}

/// A wavy sheet of side × side joined patches over the unit square.
pub fn sheet(side: usize, degree: usize) -> Model {
    let point = |i: usize, j: usize| {
        let [x, y] = [i, j].map(|k| k as f64 / (side * degree) as f64);
        DVec3::new(x, y, 0.05 * (9.0 * x).sin() * (7.0 * y).cos())
    };
    let tile = |k: usize| {
        let (i, j, order) = (k / side * degree, k % side * degree, degree + 1);
        Patch::new([degree; 2], (0..order * order).map(|at| point(i + at / order, j + at % order)))
            .unwrap()
    };
    (0..side * side).map(tile).collect()
}

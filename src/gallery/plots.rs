//! Graphs of the basis functions and of Bernstein approximations.

use crate::bernstein::{Basis, Polynomial};
use crate::geometry::{Curve, Error, Model};
use glam::{DMat4, DVec3, dvec3};
use std::f64::consts::FRAC_PI_2;

/// The corners of [`Function::Zigzag`].
const ZIGZAG: [[f64; 2]; 4] = [[0.0, 0.0], [0.25, 1.5], [0.6, -0.5], [1.0, 1.0]];

/// A function on [0, 1] that the `approximation` model plots.
///
/// ```
/// use casteljau::gallery::Function;
///
/// assert!((Function::Sine.error(6) - 0.2789).abs() < 5e-5);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Function {
    /// sin 4t.
    Sine,
    /// 2 cos t.
    Cosine,
    /// The piecewise linear function through (0, 0), (0.25, 1.5), (0.6, -0.5) and (1, 1).
    Zigzag,
}

impl Function {
    /// Every function.
    pub const ALL: &[Self] = &[Self::Sine, Self::Cosine, Self::Zigzag];

    /// A short name, for a label.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sine => "sin 4t",
            Self::Cosine => "2 cos t",
            Self::Zigzag => "zigzag",
        }
    }

    /// f(t).
    pub fn value(self, t: f64) -> f64 {
        match self {
            Self::Sine => (4.0 * t).sin(),
            Self::Cosine => 2.0 * t.cos(),
            Self::Zigzag => {
                let leg = ZIGZAG[1..3].partition_point(|&[x, _]| x < t);
                let ([x0, y0], [x1, y1]) = (ZIGZAG[leg], ZIGZAG[leg + 1]);
                y0 + (y1 - y0) * (t - x0) / (x1 - x0)
            }
        }
    }

    /// The graph (t, f(t)), as curves within 1e-9 of it.
    pub fn graph(self) -> Vec<Curve> {
        // The Taylor polynomial of `amplitude` sin(`rate` t + `phase`) about 1/2.
        let wave = |amplitude: f64, rate: f64, phase: f64| {
            let mut scale = amplitude;
            let term = |k: u8| {
                let term = scale * (rate / 2.0 + phase + f64::from(k) * FRAC_PI_2).sin();
                scale *= rate / f64::from(k + 1);
                term
            };
            let centred = Polynomial::from_power((0..17).map(term)).restricted([-0.5, 0.5]);
            centred.and_then(|p| p.on([0.0, 1.0])).iter().flat_map(Curve::from_graph).collect()
        };
        match self {
            Self::Sine => wave(1.0, 4.0, 0.0),
            Self::Cosine => wave(2.0, 1.0, FRAC_PI_2),
            Self::Zigzag => {
                let corners = ZIGZAG.map(|[x, y]| dvec3(x, y, 0.0));
                corners.windows(2).flat_map(|leg| Curve::new(leg.iter().copied())).collect()
            }
        }
    }

    /// The graph of the Bernstein approximation, whose control points are (i/n, f(i/n)). The degree
    /// is kept from 1 to [`Basis::MAX_DEGREE`].
    pub fn approximation(self, degree: usize) -> Curve {
        let n = degree.clamp(1, Basis::MAX_DEGREE);
        let points = (0..=n).map(|i| i as f64 / n as f64).map(|t| dvec3(t, self.value(t), 0.0));
        Curve::new(points).expect("the functions are finite on [0, 1]")
    }

    /// The largest distance between the function and [`Self::approximation`], at steps of 1/1000.
    pub fn error(self, degree: usize) -> f64 {
        let heights = Polynomial::new(self.approximation(degree).points().iter().map(|p| p.y));
        let miss = |t| (heights.value(t) - self.value(t)).abs();
        (0..=1000).map(|step| miss(f64::from(step) / 1000.0)).fold(0.0, f64::max)
    }
}

pub(super) fn basis() -> Result<Model, Error> {
    const DEGREE: usize = 5;
    let mut model = Model::new();
    for i in 0..=DEGREE {
        let function = Polynomial::new((0..=DEGREE).map(|k| f64::from(k == i)));
        model.push_named(format!("B({i},{DEGREE})"), Curve::from_graph(&function)?);
    }
    Ok(model)
}

/// The three plots side by side: plot k has x = 1.5 k + t.
pub(super) fn approximation() -> Result<Model, Error> {
    let mut model = Model::new();
    for (function, k) in Function::ALL.iter().zip(0..) {
        let place = DMat4::from_translation(DVec3::X * 1.5 * f64::from(k));
        for curve in function.graph() {
            model.push_named(function.name(), curve.transformed(place)?);
        }
        for degree in 2..=6 {
            let name = format!("{}, degree {degree}", function.name());
            model.push_named(name, function.approximation(degree).transformed(place)?);
        }
    }
    Ok(model)
}

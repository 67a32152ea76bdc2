//! Derivatives, tangents, normals and curvature.
//!
//! Where a formula reads 0/0 (a pole, a repeated control point), its top and bottom are expanded
//! as series along a ray into the domain, and the ratio of their leading terms is the limit.

use super::motion::{self, Motion};
use super::series::Series;
use super::square_net::SideWalk;
use super::taylor::Taylor;
use super::{Bounds, Curve, Net, Patch, Triangle, Weighted};
use crate::bernstein::tensor::Tensor;
use crate::bernstein::wide::Wide;
use crate::bernstein::{triangular, univariate};
use glam::{DVec3, DVec4};
use std::borrow::Cow;

/// Orders of expansion to try for a normal. The first serves every regular point.
const NORMAL_ORDERS: [usize; 3] = [1, 4, 16];
/// The same for curvature, which needs order 4k + 2 where the normal vanishes like sᵏ.
const CURVATURE_ORDERS: [usize; 3] = [2, 6, 18];
/// A boundary is a pole if it is no longer than this part of a row behind it.
const ROUGH_POLE: f64 = 1e-5;
/// 171! overflows.
const HIGHEST_DERIVATIVE: usize = 170;

/// A surface's partial derivatives at one parameter.
///
/// ```
/// let wall = &casteljau::Patch::cylinder(1.0, 2.0)?[0];
/// assert_eq!(wall.partials(0.0, 0.5).dv.z, 2.0);
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Partials {
    /// ∂S/∂u.
    pub du: DVec3,
    /// ∂S/∂v.
    pub dv: DVec3,
    /// ∂²S/∂u².
    pub duu: DVec3,
    /// ∂²S/∂u∂v.
    pub duv: DVec3,
    /// ∂²S/∂v².
    pub dvv: DVec3,
}

/// A surface's curvature at one point. Bending towards the normal counts as positive.
///
/// ```
/// let pole = casteljau::Patch::sphere(2.0)?[0].curvature(0.5, 0.0).unwrap();
/// assert!((pole.gaussian - 0.25).abs() < 1e-12 && (pole.mean + 0.5).abs() < 1e-12);
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curvature {
    /// K = (LN - M²) / (EG - F²), from the two fundamental forms.
    pub gaussian: f64,
    /// H = (EN - 2FM + GL) / 2(EG - F²).
    pub mean: f64,
    /// H ∓ √(H² - K), the smaller first.
    pub principal: [f64; 2],
}

impl Curve {
    /// The derivative of any order; order 0 is the point. C'(0) = n (w₁/w₀) (P₁ - P₀).
    /// Past order 170, where factorials overflow, it is NaN unless it is identically zero.
    pub fn derivative(&self, t: f64, order: usize) -> DVec3 {
        match order {
            0 => self.point(t),
            _ if order > self.degree() && self.weights().is_none() => DVec3::ZERO,
            1..=HIGHEST_DERIVATIVE => self.taylor(t, order).derivative([order, 0]),
            _ => DVec3::NAN,
        }
    }

    /// The unit tangent C'/|C'|. Where C' vanishes it is the limit from above t, or at the end from
    /// below. `None` for a curve that is one point.
    pub fn tangent(&self, t: f64) -> Option<DVec3> {
        if let Some(motion) = self.motion(t) {
            return Some(motion.tangent);
        }
        // A curve leaves its end towards the first control point that is somewhere else.
        let [before, after] = univariate::split(&self.controls(), t);
        let (here, noise) = (after[0].point, self.net.noise());
        let departure = |control: &Weighted| {
            let offset = control.point - if control.weight == 0.0 { DVec3::ZERO } else { here };
            let length = offset.abs().max_element();
            (length > noise).then(|| (offset / length).normalize())
        };
        after.iter().find_map(departure).or_else(|| Some(-before.iter().rev().find_map(departure)?))
    }

    /// The principal normal: the unit vector towards the centre of curvature, where there is one.
    pub fn normal(&self, t: f64) -> Option<DVec3> {
        let (bend, _) = self.bend(t)?;
        (bend / motion::length(bend)).try_normalize()
    }

    /// κ = |C' × C''| / |C'|³, or its limit where C' vanishes. `None` where that is infinite, as at
    /// a cusp, and for a curve that is one point.
    pub fn curvature(&self, t: f64) -> Option<f64> {
        self.bend(t).map(|(bend, unit)| motion::length(bend) / unit)
    }

    /// The curvature vector (C' × C'') × C' / |C'|⁴, and the unit of length it is measured in.
    fn bend(&self, t: f64) -> Option<(DVec3, f64)> {
        if let Some(Motion { bend: Some(bend), unit, .. }) = self.motion(t) {
            return Some((bend, unit));
        }
        CURVATURE_ORDERS.into_iter().find_map(|order| {
            let taylor = self.taylor(t, order);
            let velocity = taylor.along_ray([1, 0]);
            let (power, leading) = velocity.leading()?;
            let binormal = velocity.product(&taylor.along_ray([2, 0]), DVec3::cross);
            let limit = binormal.limit_over(3 * power)?;
            let is_straight = binormal.leading().is_none_or(|(lowest, _)| lowest > 3 * power);
            let bend = limit.cross(leading) / leading.length_squared().powi(2);
            Some((if is_straight { DVec3::ZERO } else { bend }, taylor.unit))
        })
    }

    fn taylor(&self, t: f64, order: usize) -> Taylor {
        let (nearest, inward) =
            (self.corners()[usize::from(t > 0.5)], if t < 1.0 { 1.0 } else { -1.0 });
        Taylor::new::<DVec4>(&self.net, nearest, [self.degree(), 0], [inward, 0.0], |values| {
            Tensor::column(univariate::taylor(&values, t, order))
        })
    }
}

macro_rules! surface_methods {
    ($($kind:ty),*) => {$(
        impl $kind {
            /// The partial derivatives of first and second order.
            pub fn partials(&self, u: f64, v: f64) -> Partials {
                let taylor = self.taylor::<DVec4>([u, v], 2);
                let [du, dv, duu, duv, dvv] = ORDERS.map(|orders| taylor.derivative(orders));
                Partials { du, dv, duu, duv, dvv }
            }

            /// The unit normal along Su × Sv. Where that vanishes, as on a collapsed edge, it is
            /// the limit from inside. `None` for a surface with no area.
            pub fn normal(&self, u: f64, v: f64) -> Option<DVec3> {
                let closed = self.with_poles_closed();
                NORMAL_ORDERS.into_iter().find_map(|order| normal(&closed.expansion([u, v], order)))
            }

            /// Gaussian, mean and principal curvature, or their limits from inside. `None` where
            /// they are infinite, as at the tip of a cone, and for a surface with no area.
            pub fn curvature(&self, u: f64, v: f64) -> Option<Curvature> {
                let closed = self.with_poles_closed();
                CURVATURE_ORDERS.into_iter().find_map(|order| curvature(&closed.expansion([u, v], order)))
            }

            /// In double the precision beside a crease or a pole, where products of terms cancel.
            fn expansion(&self, at: [f64; 2], order: usize) -> Taylor {
                let plain = self.taylor::<DVec4>(at, order);
                if plain.is_nearly_singular() { self.taylor::<Wide<DVec4>>(at, order) } else { plain }
            }
        }
    )*};
}

surface_methods!(Patch, Triangle);

impl Patch {
    fn with_poles_closed(&self) -> Cow<'_, Self> {
        let ([n, m], mut closed) = (self.degrees, Cow::Borrowed(self));
        for side in 0..4 {
            let (walk, [along, across]) =
                (SideWalk::new([n, m], side), [side, side + 1].map(|k| [n, m][k % 2]));
            if let Some(pole) = rough_pole(&self.net, across, |depth| {
                (0..=along).map(move |k| walk.index(k, depth))
            }) {
                (0..=along).for_each(|k| closed.to_mut().net.place(walk.index(k, 0), pole));
            }
        }
        closed
    }
}

impl Triangle {
    fn with_poles_closed(&self) -> Cow<'_, Self> {
        let (n, mut closed) = (self.degree(), Cow::Borrowed(self));
        for side in 0..3 {
            let row = move |depth: usize| {
                let places =
                    move |k: usize| [(depth, k), (k, n - depth - k), (n - depth - k, depth)][side];
                (0..=n - depth)
                    .map(places)
                    .map(move |(row, column)| triangular::index(n, row, column))
            };
            if let Some(pole) = rough_pole(&self.net, n, row) {
                row(0).for_each(|index| closed.to_mut().net.place(index, pole));
            }
        }
        closed
    }
}

/// The middle of a boundary whose points differ, but by no more than single precision rounds those
/// of the rows behind it. Its own tangent is noise, and would decide the normal.
fn rough_pole<Row: Iterator<Item = usize>>(
    net: &Net,
    depth: usize,
    row: impl Fn(usize) -> Row,
) -> Option<DVec3> {
    let bounds = |depth: usize| {
        let mut points = row(depth)
            .map(|index| net.get(index))
            .filter(|control| control.weight > 0.0)
            .map(|control| control.point);
        Some(Bounds::around(points.next()?, points))
    };
    let extent =
        |depth: usize| bounds(depth).map_or(0.0, |bounds| (bounds.max - bounds.min).max_element());
    let own = extent(0);
    (own > 0.0 && (1..=depth).any(|depth| own <= ROUGH_POLE * extent(depth)))
        .then(|| bounds(0))
        .flatten()
        .map(|bounds| bounds.center())
}

/// The orders in u and v of Su, Sv, Suu, Suv and Svv.
const ORDERS: [[usize; 2]; 5] = [[1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];

fn normal(taylor: &Taylor) -> Option<DVec3> {
    let area = taylor.along_ray([1, 0]).product(&taylor.along_ray([0, 1]), DVec3::cross);
    area.leading()?.1.try_normalize()
}

/// With A = Su × Sv and l, m, n the second derivatives dotted with A, and as EG - F² = |A|²,
/// K = (ln - m²) / |A|⁴ and H = (En - 2Fm + Gl) / 2|A|³.
fn curvature(taylor: &Taylor) -> Option<Curvature> {
    let dot = |a: &Series<DVec3>, b: &Series<DVec3>| a.product(b, DVec3::dot);
    let times = |a: &Series<f64>, b: &Series<f64>| a.product(b, |a, b| a * b);
    let [du, dv, duu, duv, dvv] = ORDERS.map(|orders| taylor.along_ray(orders));
    let area = du.product(&dv, DVec3::cross);
    let (power, leading) = area.leading()?;
    let [l, m, n] = [duu, duv, dvv].map(|second| dot(&second, &area));
    let gaussian = times(&l, &n).plus(-1.0, &times(&m, &m)).limit_over(4 * power)?;
    let mean = times(&dot(&du, &du), &n)
        .plus(-2.0, &times(&dot(&du, &dv), &m))
        .plus(1.0, &times(&dot(&dv, &dv), &l))
        .limit_over(3 * power)?;
    let (length, unit) = (leading.length(), taylor.unit);
    let (gaussian, mean) = (gaussian / length.powi(4), mean / (2.0 * length.powi(3)));
    // At an umbilic the root would turn rounding of 1e-16 into a spread of 1e-8.
    let discriminant = mean * mean - gaussian;
    let spread = if discriminant > 1e-14 * mean * mean { discriminant.sqrt() } else { 0.0 };
    (gaussian.is_finite() && mean.is_finite()).then(|| Curvature {
        gaussian: gaussian / unit / unit,
        mean: mean / unit,
        principal: [(mean - spread) / unit, (mean + spread) / unit],
    })
}

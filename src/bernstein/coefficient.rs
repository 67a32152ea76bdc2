use std::ops::{Add, Mul, Sub};

/// What a polynomial can have as coefficients: `f64`, glam's `DVec2`, `DVec3` and `DVec4`, or any
/// other vector over `f64` whose default is zero.
///
/// ```
/// use casteljau::{bernstein::Polynomial, glam::DVec2};
///
/// assert_eq!(Polynomial::new([DVec2::X, DVec2::Y]).value(0.5), DVec2::splat(0.5));
/// ```
pub trait Coefficient:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
}

impl<T> Coefficient for T where
    T: Copy + Default + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>
{
}

/// All that de Casteljau's algorithm and its relatives ask of a point.
pub(crate) trait Interpolate: Copy {
    /// (1 - t) self + t other.
    fn interpolate(self, other: Self, t: f64) -> Self;
}

impl<T: Coefficient> Interpolate for T {
    /// Stepping from the nearer end is exact at both ends and between equal values, so corners
    /// are interpolated and collapsed edges stay collapsed, bit for bit.
    #[inline]
    fn interpolate(self, other: Self, t: f64) -> Self {
        let step = other - self;
        if t <= 0.5 { self + step * t } else { other - step * (1.0 - t) }
    }
}

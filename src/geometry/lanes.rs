//! Four vectors side by side, so that one instruction serves all of them.
//!
//! Nothing here fuses a product with a sum, so every instruction set gives the same bits unless one
//! is NaN.

use fearless_simd::{Simd, f64x4, prelude::*};
use glam::DVec3;
use std::ops::{Add, Mul, Sub};

/// As `fearless_simd::dispatch!`, for work that fills no more than 256 bits. It compiles two copies of
/// the work, not one for each instruction set.
macro_rules! with_simd {
    ($simd:pat => $work:expr) => {{
        use fearless_simd::Level;
        #[cfg(target_arch = "x86_64")]
        let done = match (Level::new().as_avx2(), Level::baseline().as_sse2()) {
            (Some(avx2), _) => with_simd!(avx2, $simd => $work),
            (_, Some(sse2)) => with_simd!(sse2, $simd => $work),
            (None, None) => unreachable!("SSE2 is part of x86-64"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let done = fearless_simd::dispatch!(Level::new(), $simd => $work);
        done
    }};
    ($token:ident, $simd:pat => $work:expr) => {{
        let $simd = $token;
        fearless_simd::Simd::vectorize($token, #[inline(always)] || $work)
    }};
}
pub(crate) use with_simd;

/// The x, the y and the z of each.
#[derive(Clone, Copy)]
pub(crate) struct Vectors<S: Simd>(pub(crate) [f64x4<S>; 3]);

/// The last lane repeats the first.
#[inline(always)]
pub(crate) fn three<S: Simd>(simd: S, a: f64, b: f64, c: f64) -> f64x4<S> {
    f64x4::load_array(simd, [a, b, c, a])
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S, [a, b, c]: [DVec3; 3]) -> Self {
        Self([three(simd, a.x, b.x, c.x), three(simd, a.y, b.y, c.y), three(simd, a.z, b.z, c.z)])
    }

    #[inline(always)]
    pub(crate) fn load(simd: S, [x, y, z]: &[[f64; 4]; 3]) -> Self {
        Self([
            f64x4::load_array_ref(simd, x),
            f64x4::load_array_ref(simd, y),
            f64x4::load_array_ref(simd, z),
        ])
    }

    #[inline(always)]
    pub(crate) fn splat(simd: S, DVec3 { x, y, z }: DVec3) -> Self {
        Self([f64x4::splat(simd, x), f64x4::splat(simd, y), f64x4::splat(simd, z)])
    }

    #[inline(always)]
    pub(crate) fn dot(self, Self([x, y, z]): Self) -> f64x4<S> {
        self.0[0] * x + self.0[1] * y + self.0[2] * z
    }

    #[inline(always)]
    pub(crate) fn length_squared(self) -> f64x4<S> {
        self.dot(self)
    }

    #[inline(always)]
    pub(crate) fn cross(self, Self([x, y, z]): Self) -> Self {
        let Self([a, b, c]) = self;
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }
}

impl<S: Simd> Add for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, Self([x, y, z]): Self) -> Self {
        Self([self.0[0] + x, self.0[1] + y, self.0[2] + z])
    }
}

impl<S: Simd> Sub for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, Self([x, y, z]): Self) -> Self {
        Self([self.0[0] - x, self.0[1] - y, self.0[2] - z])
    }
}

impl<S: Simd> Mul<f64x4<S>> for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factors: f64x4<S>) -> Self {
        Self([self.0[0] * factors, self.0[1] * factors, self.0[2] * factors])
    }
}

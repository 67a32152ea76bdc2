//! What one body is meshed for.

use glam::{DVec3, Vec3};
use std::sync::atomic::{AtomicU64, Ordering};

/// Equal for equal positions.
pub(super) type PositionKey = [u32; 3];

#[inline]
pub(super) fn key(position: Vec3) -> PositionKey {
    bytemuck::cast(position)
}

/// What is asked for when each triangle is to carry a cubic.
#[derive(Clone, Copy)]
pub(super) struct Cubic {
    /// What a cubic may be found to stray. The probes can miss the worst place.
    pub(super) misfit: f64,
    /// The tolerance of the flat triangles under them.
    pub(super) sag: f64,
}

impl Cubic {
    /// A cubic through an arc of radius r and angle θ strays r θ⁴ / 1944, and its chord r θ² / 8. So
    /// where r is half the size, the chord of a cubic that fits strays 4 sqrt(tolerance size).
    pub(super) fn new(tolerance: f64, size: f64) -> Self {
        Self { misfit: 0.8 * tolerance, sag: (4.0 * (tolerance * size).sqrt()).max(tolerance) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    /// What is left of the tolerance after rounding.
    pub(super) tolerance: f64,
    /// The most that a normal or a tangent turns along a mesh edge, in radians.
    pub(super) angle: Option<f64>,
    pub(super) cubic: Option<Cubic>,
    /// The point of the body that positions are relative to.
    pub(super) origin: DVec3,
    /// Points that are this close are taken to touch.
    pub(super) touch: f64,
    pub(super) budget: &'a Budget,
    /// How many times the body is placed, and so counts toward the budget.
    pub(super) placements: u64,
}

impl Target<'_> {
    /// Adding zero turns -0 into 0, so that equal positions are equal bit for bit.
    pub(super) fn position(&self, point: DVec3) -> Vec3 {
        (point - self.origin).as_vec3() + 0.0
    }

    /// Fails if this many more primitives would not fit.
    pub(super) fn check_room(&self, primitives: usize) -> Result<(), OverBudget> {
        let wanted = (primitives as u64).saturating_mul(self.placements);
        let spent = self.budget.spent.load(Ordering::Relaxed).saturating_add(wanted);
        if spent > self.budget.limit { Err(OverBudget) } else { Ok(()) }
    }

    pub(super) fn spend(&self, primitives: usize) -> Result<(), OverBudget> {
        self.budget.spent.fetch_add(primitives as u64 * self.placements, Ordering::Relaxed);
        self.check_room(0)
    }

    pub(super) fn refund(&self, primitives: usize) {
        self.budget.spent.fetch_sub(primitives as u64 * self.placements, Ordering::Relaxed);
    }
}

/// The triangles and segments that all bodies together may have.
pub(super) struct Budget {
    limit: u64,
    spent: AtomicU64,
}

impl Budget {
    pub(super) fn new(limit: u64) -> Self {
        Self { limit, spent: AtomicU64::new(0) }
    }

    /// Spends more than any limit or refund.
    pub(super) fn exhaust(&self) {
        self.spent.fetch_or(1 << 62, Ordering::Relaxed);
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct OverBudget;

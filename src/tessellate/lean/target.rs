//! What one body is meshed for.

use glam::{DVec3, Vec3};
use std::sync::atomic::{AtomicU64, Ordering};

/// Equal for equal positions.
pub(super) type PositionKey = [u32; 3];

pub(super) fn key(position: Vec3) -> PositionKey {
    position.to_array().map(f32::to_bits)
}

#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    /// What is left of the tolerance after rounding.
    pub(super) tolerance: f64,
    /// The most that a normal or a tangent turns along a mesh edge, in radians.
    pub(super) angle: Option<f64>,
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
}

#[derive(Clone, Copy, Debug)]
pub(super) struct OverBudget;

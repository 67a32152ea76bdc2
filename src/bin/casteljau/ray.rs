//! A line of sight, and where it meets boxes and triangles.

use casteljau::geometry::Bounds;
use casteljau::glam::{DAffine3, DVec3};

/// The points `origin + t direction` for t in `range`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    pub origin: DVec3,
    /// Of unit length, until it is transformed.
    pub direction: DVec3,
    pub range: [f64; 2],
}

/// Where a ray passes through a triangle.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub t: f64,
    /// Of the three corners.
    pub shares: DVec3,
    pub is_from_behind: bool,
}

impl Ray {
    pub fn at(&self, t: f64) -> DVec3 {
        self.origin + self.direction * t
    }

    /// Each point keeps its t.
    pub fn transformed(self, map: &DAffine3) -> Self {
        let (origin, direction) =
            (map.transform_point3(self.origin), map.transform_vector3(self.direction));
        Self { origin, direction, ..self }
    }

    /// The part whose coordinate on `axis` is from `low` to `high`. Its range may be empty.
    pub fn between(self, axis: usize, [low, high]: [f64; 2]) -> Self {
        let (start, speed) = (self.origin[axis], self.direction[axis]);
        let [a, b] = [low, high].map(|end| (end - start) / speed);
        let range = match speed {
            0.0 if (low..=high).contains(&start) => self.range,
            0.0 => [f64::INFINITY, f64::NEG_INFINITY],
            _ => [self.range[0].max(a.min(b)), self.range[1].min(a.max(b))],
        };
        Self { range, ..self }
    }

    pub fn meets(self, Bounds { min, max }: Bounds) -> bool {
        // A flat box must not be missed by rounding.
        let slack = 1e-6 * (max - min).max_element();
        let within = |ray: Self, axis| ray.between(axis, [min[axis] - slack, max[axis] + slack]);
        let [start, end] = (0..3).fold(self, within).range;
        start <= end
    }

    /// Each corner's share is the volume that the ray spans with the opposite side, so triangles
    /// with a side in common leave no gap.
    pub fn crossing(&self, corners: [DVec3; 3]) -> Option<Crossing> {
        let [a, b, c] = corners.map(|corner| corner - self.origin);
        let volumes =
            DVec3::from([b.cross(c), c.cross(a), a.cross(b)].map(|n| n.dot(self.direction)));
        let shares = volumes / volumes.element_sum();
        let t = (a * shares.x + b * shares.y + c * shares.z).dot(self.direction)
            / self.direction.length_squared();
        let is_hit = shares.cmpge(DVec3::ZERO).all() && self.range[0] <= t && t <= self.range[1];
        is_hit.then_some(Crossing { t, shares, is_from_behind: volumes.element_sum() > 0.0 })
    }
}

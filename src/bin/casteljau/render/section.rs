//! A plane that cuts the model open.

use super::Camera;
use crate::ray::Ray;
use casteljau::geometry::Bounds;
use casteljau::glam::DVec3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    pub axis: usize,
    pub value: f64,
    /// Whether it cuts away what is below the value, and not what is above.
    pub is_reversed: bool,
}

impl Section {
    /// Toward what is cut away.
    pub fn normal(self) -> DVec3 {
        DVec3::AXES[self.axis] * if self.is_reversed { -1.0 } else { 1.0 }
    }

    /// How far a point is inside what is cut away.
    pub fn height(self, point: DVec3) -> f64 {
        (point[self.axis] - self.value) * self.normal()[self.axis]
    }

    pub fn keeps_some_of(self, bounds: Bounds) -> bool {
        self.height(bounds.min).min(self.height(bounds.max)) <= 1e-6 * bounds.size()
    }

    pub fn passes_through(self, bounds: Bounds) -> bool {
        bounds.min[self.axis] < self.value && self.value < bounds.max[self.axis]
    }

    /// Whether the cut can be seen.
    pub fn faces(self, camera: &Camera) -> bool {
        match camera.is_perspective() {
            true => self.height(camera.eye()) > 0.0,
            false => self.normal().dot(camera.forward()) < 0.0,
        }
    }

    pub fn kept_part(self, ray: Ray) -> Ray {
        let far = -self.normal()[self.axis] * f64::INFINITY;
        ray.between(self.axis, [far.min(self.value), far.max(self.value)])
    }

    /// The corners, in order, of its rectangle round a box.
    pub fn frame(self, bounds: Bounds) -> [DVec3; 4] {
        let margin = 0.03 * bounds.size();
        let (ends, [a, b]) =
            ([bounds.min - margin, bounds.max + margin], [1, 2].map(|k| (self.axis + k) % 3));
        [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| {
            let mut corner = DVec3::splat(self.value);
            (corner[a], corner[b]) = (ends[i][a], ends[j][b]);
            corner
        })
    }
}

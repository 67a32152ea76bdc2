//! Turns the motion of the cursor into the motion of a point.

use crate::render::Camera;
use casteljau::glam::{DVec2, DVec3};

#[derive(Clone, Copy, Debug)]
pub struct Drag {
    /// Where the point was when it was grabbed.
    pub start: DVec3,
    /// Where the cursor was. Motion is relative to it, so the point does not jump.
    pub grabbed_at: DVec2,
}

impl Drag {
    /// Where the point goes, in the plane of the view or along `axis`. There is no answer for an
    /// axis that is seen end on, or beyond its vanishing point.
    pub fn position(
        &self,
        camera: &Camera,
        viewport: DVec2,
        cursor: DVec2,
        axis: Option<usize>,
    ) -> Option<DVec3> {
        let motion = cursor - self.grabbed_at;
        let Some(axis) = axis else {
            let unit = camera.unit_at(camera.depth(self.start), viewport);
            let offset = camera.basis() * DVec3::new(motion.x, -motion.y, 0.0) * unit;
            // The camera's sines and cosines are rounded; that must not lift a planar model's
            // point out of its plane.
            let is_rounding = offset.abs().cmplt(DVec3::splat(1e-12 * offset.length()));
            return Some(self.start + DVec3::select(is_rounding, DVec3::ZERO, offset));
        };
        // Follow the axis on the screen, then take the point of it on that line of sight.
        let along = screen_direction(camera, viewport, self.start, axis)?;
        let on_screen =
            camera.project(self.start, viewport)? + motion.project_onto_normalized(along);
        let (ray, axis) = (camera.ray(on_screen, viewport), DVec3::AXES[axis]);
        let across = axis.reject_from_normalized(ray.direction);
        let position =
            self.start + axis * (ray.origin - self.start).dot(across) / across.length_squared();
        (position.is_finite() && camera.project(position, viewport).is_some()).then_some(position)
    }
}

/// The unit direction in which `axis` appears at `point`, unless it is seen nearly end on.
pub fn screen_direction(
    camera: &Camera,
    viewport: DVec2,
    point: DVec3,
    axis: usize,
) -> Option<DVec2> {
    const LEAST_SINE: f64 = 0.1;
    let step = DVec3::AXES[axis] * camera.unit_at(camera.depth(point), viewport);
    let seen = camera.project(point + step, viewport)? - camera.project(point, viewport)?;
    (seen.length() > LEAST_SINE).then(|| seen.normalize())
}

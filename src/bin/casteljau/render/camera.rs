//! An orbiting camera in `f64`.
//!
//! A `viewport` is a width and a height, and a screen position is measured from its top left
//! corner. Pixels or points will do, as long as one call uses one unit.

use crate::ray::Ray;
use anyhow::{Result, ensure};
use casteljau::glam::{DMat3, DMat4, DVec2, DVec3, DVec4, dvec2};

/// The tangent of half the vertical field of view of 30°.
const HALF_FIELD: f64 = 0.267_949_192_431_122_7;

/// The model axis that points up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Up {
    #[default]
    Z,
    Y,
}

impl Up {
    /// The index of the coordinate.
    pub fn axis(self) -> usize {
        match self {
            Self::Z => 2,
            Self::Y => 1,
        }
    }

    fn model_from_z_up(self) -> DMat3 {
        match self {
            Self::Z => DMat3::IDENTITY,
            Self::Y => DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Projection {
    #[default]
    Perspective,
    Orthographic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum StandardView {
    Oblique,
    Front,
    Back,
    Left,
    Right,
    Top,
    Bottom,
}

impl StandardView {
    /// Azimuth and elevation.
    fn angles(self) -> (f64, f64) {
        match self {
            Self::Oblique => (-62.0, 26.0),
            Self::Front => (-90.0, 0.0),
            Self::Back => (90.0, 0.0),
            Self::Left => (180.0, 0.0),
            Self::Right => (0.0, 0.0),
            Self::Top => (-90.0, 90.0),
            Self::Bottom => (-90.0, -90.0),
        }
    }
}

/// The part of a viewport that [`Camera::fit`] fills, as screen positions.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub min: DVec2,
    pub max: DVec2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// The point at the centre of the view, which the camera orbits.
    pub target: DVec3,
    /// From the eye to the target. It sets the magnification of an orthographic view too.
    pub distance: f64,
    /// Degrees from +x to the eye, counter-clockwise as seen from above.
    pub azimuth: f64,
    /// Degrees from the horizon up to the eye, from -90 to 90.
    pub elevation: f64,
    pub up: Up,
    pub projection: Projection,
}

impl Default for Camera {
    fn default() -> Self {
        let (azimuth, elevation) = StandardView::Oblique.angles();
        let (up, projection) = Default::default();
        Self { target: DVec3::ZERO, distance: 1.0, azimuth, elevation, up, projection }
    }
}

impl Camera {
    pub fn set_view(&mut self, view: StandardView) {
        (self.azimuth, self.elevation) = view.angles();
    }

    pub fn look_at(&mut self, eye: DVec3, target: DVec3) -> Result<()> {
        let offset = self.up.model_from_z_up().transpose() * (eye - target);
        ensure!(eye != target, "the eye and the target are the same point, {eye}");
        ensure!(offset.length().is_normal(), "the eye {eye} is out of range of the target");
        let across = offset.truncate().length();
        self.target = target;
        self.distance = offset.length();
        self.azimuth = if across == 0.0 { -90.0 } else { offset.y.atan2(offset.x).to_degrees() };
        self.elevation = offset.z.atan2(across).to_degrees();
        Ok(())
    }

    /// The columns point to the right of the screen, to its top, and back at the viewer.
    pub fn basis(&self) -> DMat3 {
        let (sin_a, cos_a) = self.azimuth.to_radians().sin_cos();
        let (sin_e, cos_e) = self.elevation.to_radians().sin_cos();
        let right = DVec3::new(-sin_a, cos_a, 0.0);
        let back = DVec3::new(cos_a * cos_e, sin_a * cos_e, sin_e);
        self.up.model_from_z_up() * DMat3::from_cols(right, back.cross(right), back)
    }

    /// The unit direction of view.
    pub fn forward(&self) -> DVec3 {
        -self.basis().z_axis
    }

    pub fn eye(&self) -> DVec3 {
        self.target - self.forward() * self.distance
    }

    /// How far `point` is in front of the eye.
    pub fn depth(&self, point: DVec3) -> f64 {
        (point - self.target).dot(self.forward()) + self.distance
    }

    /// The length in the model of one unit of the screen, `depth` in front of the eye.
    pub fn unit_at(&self, depth: f64, viewport: DVec2) -> f64 {
        let depth = if self.is_perspective() { depth } else { self.distance };
        2.0 * HALF_FIELD * depth / viewport.y
    }

    pub fn is_perspective(&self) -> bool {
        self.projection == Projection::Perspective
    }

    /// Turns the model with a drag of `delta` points.
    pub fn orbit(&mut self, delta: DVec2) {
        const DEGREES_PER_POINT: f64 = 0.35;
        self.azimuth = (self.azimuth - delta.x * DEGREES_PER_POINT).rem_euclid(360.0);
        self.elevation = (self.elevation + delta.y * DEGREES_PER_POINT).clamp(-90.0, 90.0);
    }

    /// Brings `point` to the middle of the view, at its present size, to be orbited.
    pub fn centre_on(&mut self, point: DVec3) {
        if self.is_perspective() && self.depth(point) > 0.0 {
            self.distance = self.depth(point);
        }
        self.target = point;
    }

    /// Slides the model so that what is at the target's depth follows a drag of `delta`.
    pub fn pan(&mut self, delta: DVec2, viewport: DVec2) {
        self.target -= self.across(delta, viewport);
    }

    /// Magnifies by `factor` about the cursor, within the range at which `f32` can draw a model
    /// of this `size`.
    pub fn zoom(&mut self, factor: f64, cursor: DVec2, viewport: DVec2, size: f64) {
        let (least, most) = (self.distance.min(size * 1e-4), self.distance.max(size * 1e3));
        let distance = (self.distance / factor).max(least).min(most);
        let anchor = self.across(cursor - viewport / 2.0, viewport);
        self.target += anchor * (1.0 - distance / self.distance);
        self.distance = distance;
    }

    /// The displacement at the target's depth that appears as `delta`.
    fn across(&self, delta: DVec2, viewport: DVec2) -> DVec3 {
        self.basis() * DVec3::new(delta.x, -delta.y, 0.0) * self.unit_at(self.distance, viewport)
    }

    /// Moves without turning until `points` just fill `window`. Coincident points are centred.
    pub fn fit(&mut self, points: &[DVec3], window: Window, viewport: DVec2) {
        let Some(&first) = points.first() else { return };
        let basis = self.basis();
        let local: Vec<DVec3> = points.iter().map(|&p| basis.transpose() * (p - first)).collect();
        let greatest = |f: &dyn Fn(DVec3) -> DVec3| {
            local.iter().fold(DVec3::NEG_INFINITY, |most, &point| most.max(f(point)))
        };
        let (min, max) = (-greatest(&|point| -point), greatest(&|point| point));
        let middle = (min.z + max.z) / 2.0;

        // With the target at c and the eye d behind it, a point p is inside the window when
        // low (d - z) <= p - c <= high (d - z), where z is 0 for an orthographic view.
        let slope = |at: DVec2| (at - viewport / 2.0) * dvec2(2.0, -2.0) * HALF_FIELD / viewport.y;
        let (a, b) = (slope(window.min), slope(window.max));
        let (low, high) = (a.min(b).extend(0.0), a.max(b).extend(0.0));
        let z = |point: DVec3| if self.is_perspective() { point.z - middle } else { 0.0 };
        let above = greatest(&|point| point + high * z(point));
        let below = -greatest(&|point| -point - low * z(point));
        let needed = ((above - below) / (high - low)).truncate().max_element();
        // The second term keeps the eye clear of a line that is seen end on.
        let distance = needed.max(max.z - min.z);
        self.distance = if distance > 0.0 { distance } else { first.length().max(1.0) };
        let centre = (above + below - (high + low) * self.distance) / 2.0;
        self.target = first + basis * centre.with_z(middle);
        self.centre_in(points, window, viewport);
    }

    /// Evens the margins on the screen. Perspective makes that depend on which points are outermost.
    fn centre_in(&mut self, points: &[DVec3], window: Window, viewport: DVec2) {
        for _ in 0..4 {
            let seen = points.iter().filter_map(|&point| self.project(point, viewport));
            let (min, max) =
                seen.fold((DVec2::MAX, DVec2::MIN), |(min, max), at| (min.min(at), max.max(at)));
            self.pan(0.8 * (window.min.midpoint(window.max) - (min + max) / 2.0), viewport);
        }
    }

    /// Where `point` appears, unless it is behind the eye.
    pub fn project(&self, point: DVec3, viewport: DVec2) -> Option<DVec2> {
        let local = self.basis().transpose() * (point - self.target);
        let unit = self.unit_at(self.distance - local.z, viewport);
        (unit > 0.0).then(|| viewport / 2.0 + dvec2(local.x, -local.y) / unit)
    }

    /// The line of sight through `cursor`. An orthographic view shows what is behind its origin too.
    pub fn ray(&self, cursor: DVec2, viewport: DVec2) -> Ray {
        let across = self.across(cursor - viewport / 2.0, viewport);
        if self.is_perspective() {
            let direction = (self.forward() + across / self.distance).normalize();
            Ray { origin: self.eye(), direction, range: [0.0, f64::INFINITY] }
        } else {
            let range = [f64::NEG_INFINITY, f64::INFINITY];
            Ray { origin: self.eye() + across, direction: self.forward(), range }
        }
    }

    /// Takes positions relative to `origin` to a frame with the eye at zero, looking along -z,
    /// and the target one unit away. Shaders work in it, so the model's scale never reaches them.
    pub(super) fn view_from(&self, origin: DVec3) -> DMat4 {
        DMat4::from_translation(DVec3::NEG_Z)
            * DMat4::from_mat3(self.basis().transpose() / self.distance)
            * DMat4::from_translation(origin - self.target)
    }

    /// The projection for a scene inside a sphere. Depth is reversed, 1 at the near plane, where
    /// floating point spends its precision evenly over every distance.
    pub(super) fn clip_from_view(&self, viewport: DVec2, centre: DVec3, radius: f64) -> DMat4 {
        let (depth, radius) = (self.depth(centre) / self.distance, radius / self.distance);
        let x = DVec4::X * viewport.y / viewport.x / HALF_FIELD;
        let y = DVec4::Y / HALF_FIELD;
        if self.is_perspective() {
            // OpenGL rounds depth as fixed point would, so the near plane stays as far as it can.
            let near = ((depth - radius) / 2.0).max(1e-4 * radius.min(1.0));
            DMat4::from_cols(x, y, DVec4::NEG_W, DVec4::Z * near)
        } else {
            // Lines are lifted toward the eye by some pixels, so leave room when zoomed far out.
            let range = 4.0 * radius.max(1.0);
            DMat4::from_cols(x, y, DVec4::Z / range, DVec4::new(0.0, 0.0, 0.5 + depth / range, 1.0))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use casteljau::glam::dvec3;

    const VIEWPORT: DVec2 = dvec2(800.0, 500.0);

    fn cameras() -> impl Iterator<Item = Camera> {
        [Projection::Perspective, Projection::Orthographic].into_iter().flat_map(|projection| {
            let target = dvec3(5e6, -2.0, 3.0);
            [Up::Z, Up::Y].map(|up| Camera { projection, up, target, ..Camera::default() })
        })
    }

    #[test]
    fn a_ray_projects_back_to_its_cursor_and_the_matrices_agree() {
        for camera in cameras() {
            let ray = camera.ray(dvec2(600.0, 125.0), VIEWPORT);
            let point = ray.origin + ray.direction * 1.7;
            assert!(camera.project(point, VIEWPORT).unwrap().distance(dvec2(600.0, 125.0)) < 1e-4);
            let clip = camera.clip_from_view(VIEWPORT, point, 1.0) * camera.view_from(point);
            let device = clip.project_point3(DVec3::ZERO);
            assert!(device.truncate().distance(dvec2(0.5, 0.5)) < 1e-6, "{device}");
            assert!(0.0 < device.z && device.z < 1.0);
        }
    }

    #[test]
    fn zoom_holds_the_point_under_the_cursor_and_pan_follows_the_drag() {
        for mut camera in cameras() {
            let point = camera.target + camera.basis() * dvec3(0.1, 0.2, 0.0);
            let cursor = camera.project(point, VIEWPORT).unwrap();
            camera.zoom(3.0, cursor, VIEWPORT, 1.0);
            camera.pan(dvec2(30.0, -8.0), VIEWPORT);
            let moved = camera.project(point, VIEWPORT).unwrap() - cursor;
            assert!(moved.distance(dvec2(30.0, -8.0)) < 1e-4, "{moved}");
            assert!((camera.distance - 1.0 / 3.0).abs() < 1e-12);
        }
    }

    #[test]
    fn fit_fills_the_window_at_any_scale() {
        let window = Window { min: dvec2(40.0, 20.0), max: dvec2(650.0, 440.0) };
        for (mut camera, scale) in cameras().zip([1e-6, 1.0, 1e6, 1e-6]) {
            let points = [DVec3::X, DVec3::NEG_Y * 2.0, DVec3::Z, -DVec3::ONE].map(|p| p * scale);
            camera.fit(&points, window, VIEWPORT);
            let margins = points.map(|point| {
                let at = camera.project(point, VIEWPORT).unwrap();
                (at - window.min).min(window.max - at).min_element()
            });
            assert!(margins.into_iter().fold(f64::MAX, f64::min).abs() < 1e-6, "{margins:?}");
        }
    }

    #[test]
    fn look_at_places_the_eye_even_straight_above() {
        for mut camera in cameras() {
            for eye in [dvec3(1.0, -2.0, 3.0), DVec3::Z, DVec3::NEG_Y] {
                camera.look_at(eye, DVec3::ZERO).unwrap();
                assert!(camera.eye().distance(eye) < 1e-12);
            }
            assert!(camera.look_at(DVec3::ONE, DVec3::ONE).is_err());
        }
    }
}

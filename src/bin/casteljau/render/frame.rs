//! What one picture is drawn with.

use super::camera::Camera;
use super::settings::Settings;
use casteljau::glam::{DVec2, UVec2};

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub camera: &'a Camera,
    pub settings: &'a Settings,
    /// In pixels.
    pub size: [u32; 2],
    /// Pixels in a point, the unit of line widths and text.
    pub scale: f32,
}

impl Frame<'_> {
    /// The size in points.
    pub(super) fn viewport(&self) -> DVec2 {
        UVec2::from(self.size).as_dvec2() / f64::from(self.scale)
    }

    /// The length in the model of a pixel at `depth`.
    pub(super) fn pixel_at(&self, depth: f64) -> f64 {
        self.camera.unit_at(depth, UVec2::from(self.size).as_dvec2())
    }
}

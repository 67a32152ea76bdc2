//! The uniforms of `frame.wgsl`.

use super::legend::ColorBar;
use super::scene::Scene;
use super::theme::{RAMP_STOPS, SERIES};
use super::{Frame, Layer, Shading};
use bytemuck::{Pod, Zeroable};
use casteljau::glam::{DMat4, DVec3, DVec4, Mat4};
use egui::Color32;

/// In points.
const CURVE_WIDTH: f32 = 2.8;
const CROWDED_CURVE_WIDTH: f32 = 1.8;
const WIRE_WIDTH: f32 = 0.9;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Uniforms {
    pub clip_from_view: Mat4,
    pub view_from_mesh: Mat4,
    pub view_from_scene: Mat4,
    pub rotation: Mat4,
    pub front: [f32; 4],
    pub back: [f32; 4],
    pub wire: [f32; 4],
    pub highlight: [f32; 4],
    pub series: [[f32; 4]; SERIES],
    pub ramp: [[f32; 4]; RAMP_STOPS],
    pub height: [f32; 4],
    pub viewport: [f32; 2],
    pub pixel: f32,
    pub perspective: u32,
    pub curvature_limit: f32,
    pub curve_width: f32,
    pub wire_width: f32,
    pub selected_shape: u32,
    pub facing: f32,
    pub padding: [f32; 3],
}

impl Uniforms {
    pub fn new(scene: &Scene, frame: &Frame, mesh_origin: DVec3) -> Self {
        let Frame { camera, settings, .. } = frame;
        let palette = settings.theme.palette();
        let bar = ColorBar::new(scene, settings.shading, camera.up);
        let [low, high] = bar.as_ref().map_or([0.0, 1.0], |bar| bar.range);
        let up = camera.up.axis();
        let height = (DVec4::AXES[up] + DVec4::W * (mesh_origin[up] - low)) / (high - low);
        let dimension = if settings.shading == Shading::Gaussian { 2 } else { 1 };
        let model_from_scene = DMat4::from_scale(DVec3::splat(scene.space.unit));
        let on_surface = settings.layers.contains(Layer::Surface);
        let [red, green, blue, _] = channels(if on_surface { palette.wire } else { palette.net });
        let crowded = scene.curve_count > 200;
        // A model of one shape gains nothing from having it stand out.
        let selected = settings.selected_shape.filter(|_| scene.model.shapes().len() > 1);
        Self {
            clip_from_view: scene.clip_from_view(frame).as_mat4(),
            view_from_mesh: camera.view_from(mesh_origin).as_mat4(),
            view_from_scene: (camera.view_from(scene.space.origin) * model_from_scene).as_mat4(),
            rotation: DMat4::from_mat3(camera.basis().transpose()).as_mat4(),
            front: channels(palette.front),
            back: channels(palette.back),
            wire: [red, green, blue, 0.7],
            highlight: channels(palette.highlight),
            series: palette.series.map(channels),
            ramp: bar.map_or_else(Default::default, |bar| bar.ramp.map(channels)),
            height: height.as_vec4().to_array(),
            viewport: frame.size.map(|side| side as f32),
            pixel: (frame.pixel_at(camera.distance) / camera.distance) as f32,
            perspective: camera.is_perspective().into(),
            curvature_limit: (high * scene.space.unit.powi(dimension)) as f32,
            curve_width: frame.scale * if crowded { CROWDED_CURVE_WIDTH } else { CURVE_WIDTH },
            wire_width: frame.scale * WIRE_WIDTH,
            selected_shape: selected.map_or(u32::MAX, |shape| shape as u32),
            facing: if settings.flip { -1.0 } else { 1.0 },
            padding: [0.0; 3],
        }
    }
}

fn channels(color: Color32) -> [f32; 4] {
    color.to_normalized_gamma_f32()
}

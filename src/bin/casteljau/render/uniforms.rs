//! The uniforms of `frame.wgsl`.

use super::legend::ColorBar;
use super::scene::Scene;
use super::theme::{RAMP_STOPS, SERIES};
use super::{Frame, Layer, Shading};
use bytemuck::{Pod, Zeroable};
use casteljau::glam::{DMat4, DVec3, DVec4, Mat4};
use egui::Color32;

/// In points.
const WIRE_WIDTH: f32 = 0.9;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Uniforms {
    pub clip_from_view: Mat4,
    pub view_from_scene: Mat4,
    pub rotation: Mat4,
    pub background: [f32; 4],
    pub front: [f32; 4],
    pub back: [f32; 4],
    pub wire: [f32; 4],
    pub highlight: [f32; 4],
    pub selection: [f32; 4],
    pub series: [[f32; 4]; SERIES],
    pub ramp: [[f32; 4]; RAMP_STOPS],
    pub section: [f32; 4],
    pub viewport: [f32; 2],
    pub pixel: f32,
    pub perspective: u32,
    pub curvature_limit: f32,
    pub scale: f32,
    pub wire_width: f32,
    pub selected_shape: u32,
    pub facing: f32,
    pub stripes: f32,
    pub padding: [f32; 2],
}

impl Uniforms {
    pub fn new(scene: &Scene, frame: &Frame) -> Self {
        let Frame { camera, settings, .. } = frame;
        let palette = settings.theme.palette();
        let bar = ColorBar::new(scene, settings, camera.up);
        let high = bar.as_ref().map_or(1.0, |bar| bar.range[1]);
        let pixel = frame.pixel_at(camera.distance) / camera.distance;
        // A face in the plane of the section is kept, whichever way rounding takes it.
        let section = settings.section.map_or(DVec4::NEG_W, |section| {
            let above_eye = (section.height(camera.eye()) / camera.distance).clamp(-1e30, 1e30);
            (camera.basis().transpose() * section.normal()).extend(above_eye - 0.05 * pixel)
        });
        let dimension = if settings.shading == Shading::Gaussian { 2 } else { 1 };
        let model_from_scene = DMat4::from_scale(DVec3::splat(scene.space.unit));
        let on_surface = settings.layers.contains(Layer::Surface);
        let [red, green, blue, _] = channels(if on_surface { palette.wire } else { palette.net });
        // A model of one shape gains nothing from having it stand out.
        let selected = settings.selected_shape.filter(|_| scene.model.shapes().len() != 1);
        Self {
            clip_from_view: scene.clip_from_view(frame).as_mat4(),
            view_from_scene: (camera.view_from(scene.space.origin) * model_from_scene).as_mat4(),
            rotation: DMat4::from_mat3(camera.basis().transpose()).as_mat4(),
            background: channels(palette.background),
            front: channels(palette.front),
            // CAD sheets often lie on one another, back to front, and two colours would flicker.
            back: channels(if scene.assembly.is_some() { palette.front } else { palette.back }),
            wire: [red, green, blue, 0.7],
            highlight: channels(palette.highlight),
            selection: channels(palette.selection),
            series: palette.series.map(channels),
            ramp: bar.map_or_else(Default::default, |bar| bar.ramp.map(channels)),
            section: section.as_vec4().to_array(),
            viewport: frame.size.map(|side| side as f32),
            pixel: pixel as f32,
            perspective: camera.is_perspective().into(),
            curvature_limit: (high * scene.space.unit.powi(dimension)) as f32,
            scale: frame.scale,
            wire_width: frame.scale * WIRE_WIDTH,
            selected_shape: selected.map_or(u32::MAX, |shape| shape as u32),
            facing: if settings.flip { -1.0 } else { 1.0 },
            stripes: settings.stripes as f32,
            padding: [0.0; 2],
        }
    }
}

fn channels(color: Color32) -> [f32; 4] {
    color.to_normalized_gamma_f32()
}

//! Text over the picture: labels and legends. egui paints it, with or without a window.

use super::Camera;
use super::legend::{ColorBar, Legend};
use super::sketch::Label;
use super::theme::Palette;
use casteljau::glam::dvec2;
use egui::{Align2, Color32, FontId, Galley, Painter, Pos2, Rect, Stroke, Vec2, pos2, vec2};
use std::sync::Arc;

const FONT: FontId = FontId::proportional(14.5);
const SCRIPT_FONT: FontId = FontId::proportional(10.5);
/// From the top of the text to the tops of the scripts.
const SUBSCRIPT_DROP: f32 = 7.0;
const SUPERSCRIPT_RISE: f32 = 2.5;
const LINE_HEIGHT: f32 = 20.0;
const PADDING: f32 = 10.0;

impl ColorBar {
    fn title_height(&self) -> f32 {
        self.title.lines().count() as f32 * LINE_HEIGHT + PADDING
    }
}

pub struct Overlay<'a> {
    painter: Painter,
    rect: Rect,
    palette: &'a Palette,
    /// What has been painted, which later labels keep clear of.
    taken: Vec<Rect>,
}

impl<'a> Overlay<'a> {
    pub fn new(painter: &Painter, rect: Rect, palette: &'a Palette) -> Self {
        Self { painter: painter.with_clip_rect(rect), rect, palette, taken: Vec::new() }
    }

    /// Leaves out a label that would be cut off or would overlap an earlier one.
    pub fn label(&mut self, label: &Label, camera: &Camera, halo: bool) {
        let viewport = dvec2(self.rect.width().into(), self.rect.height().into());
        let Some(anchor) = camera.project(label.anchor, viewport) else { return };
        let layout = |text: &str, font| {
            self.painter.layout_no_wrap(text.to_owned(), font, Color32::PLACEHOLDER)
        };
        let galley = layout(&label.text, FONT);
        let scripts = [(&label.subscript, SUBSCRIPT_DROP), (&label.superscript, -SUPERSCRIPT_RISE)]
            .map(|(text, drop)| (layout(text, SCRIPT_FONT), drop));
        let size = galley.size() + vec2(scripts[0].0.size().x.max(scripts[1].0.size().x), 0.0);

        let offset = Vec2::from(label.offset.as_vec2().to_array());
        let away = (offset.normalized() * 1.6).clamp(-Vec2::ONE, Vec2::ONE);
        let nearest = self.rect.min + Vec2::from(anchor.as_vec2().to_array()) + offset;
        let place = Rect::from_center_size(nearest + away * size / 2.0, size);
        if !self.rect.contains_rect(place) || self.taken.iter().any(|rect| rect.intersects(place)) {
            return;
        }
        if halo {
            let plate = self.palette.background.gamma_multiply(0.72);
            self.painter.rect_filled(place.expand2(vec2(2.0, 0.0)), 4.0, plate);
        }
        for (script, drop) in scripts.into_iter().filter(|(script, _)| !script.is_empty()) {
            self.embolden(place.min + vec2(galley.size().x, drop), script, label.color);
        }
        self.embolden(place.min, galley, label.color);
        self.taken.push(place.expand2(vec2(7.0, -1.0)));
    }

    /// Paints a legend down the middle. A bar that has no room is left out.
    pub fn legend(&self, legend: &Legend) {
        let key_height = legend.key.len() as f32 * LINE_HEIGHT;
        let spare = self.rect.height() - key_height - 6.0 * PADDING - 2.0 * LINE_HEIGHT;
        let bar_height = spare.min(self.rect.height() * 0.5).min(340.0);
        let bar = legend.bar.as_ref().filter(|_| bar_height > 2.0 * LINE_HEIGHT);
        let bar_room = bar.map_or(0.0, |bar| {
            bar_height + bar.title_height() + PADDING * (1 + legend.key.len().min(1)) as f32
        });
        let size = vec2(self.rect.width() - PADDING, bar_room + key_height + 2.0 * PADDING);
        let place = Align2::RIGHT_CENTER.align_size_within_rect(size, self.rect.shrink(PADDING));
        let corner = place.min + Vec2::splat(PADDING);
        if let Some(bar) = bar {
            self.color_bar(bar, corner, bar_height);
        }
        for (row, (color, text)) in legend.key.iter().enumerate() {
            let start = corner + vec2(0.0, bar_room + (row as f32 + 0.5) * LINE_HEIGHT);
            self.painter.line_segment([start, start + vec2(18.0, 0.0)], Stroke::new(3.0, *color));
            self.text(start + vec2(26.0, 0.0), Align2::LEFT_CENTER, text);
        }
    }

    fn color_bar(&self, bar: &ColorBar, corner: Pos2, height: f32) {
        self.text(corner, Align2::LEFT_TOP, bar.title);
        let top = corner + vec2(0.0, bar.title_height());
        let strip = Rect::from_min_size(top, vec2(18.0, height));
        let level = |fraction: f32| strip.bottom() - fraction * height;
        let mut mesh = egui::Mesh::default();
        for (stop, color) in (0..).zip(bar.ramp) {
            let y = level(stop as f32 / (bar.ramp.len() - 1) as f32);
            mesh.colored_vertex(pos2(strip.left(), y), color);
            mesh.colored_vertex(pos2(strip.right(), y), color);
            if stop > 0 {
                mesh.add_triangle(2 * stop - 2, 2 * stop - 1, 2 * stop);
                mesh.add_triangle(2 * stop - 1, 2 * stop, 2 * stop + 1);
            }
        }
        self.painter.add(mesh);
        for (fraction, text) in bar.ticks() {
            let y = level(fraction);
            let tick = strip.right()..=strip.right() + 4.0;
            self.painter.hline(tick, y, Stroke::new(1.0, self.palette.text));
            self.text(pos2(strip.right() + 8.0, y), Align2::LEFT_CENTER, &text);
        }
    }

    fn text(&self, position: Pos2, align: Align2, text: &str) {
        let galley = self.painter.layout_no_wrap(text.to_owned(), FONT, self.palette.text);
        self.embolden(align.anchor_size(position, galley.size()).min, galley, self.palette.text);
    }

    /// egui's one text font is too light for a projector, and a second coat fills out its strokes.
    fn embolden(&self, corner: Pos2, galley: Arc<Galley>, color: Color32) {
        self.painter.galley(corner, galley.clone(), color);
        self.painter.galley_with_override_text_color(corner, galley, color.gamma_multiply(0.7));
    }
}

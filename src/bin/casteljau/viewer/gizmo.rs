//! The axes in a corner of the view. A click on an end looks along it, and a drag orbits.

use super::workbench::{Framing, Workbench};
use crate::render::{Camera, StandardView};
use casteljau::glam::{DVec2, DVec3, dvec2};
use clap::ValueEnum;
use egui::{Align2, FontId, Painter, Stroke};

/// In points.
const ARM: f64 = 27.0;
const KNOB: f64 = 8.5;
const MARGIN: f64 = 14.0;
/// A smaller view has no room for it.
const LEAST_VIEW: f64 = 220.0;

impl Workbench {
    fn gizmo_centre(&self) -> Option<DVec2> {
        let (viewport, inset) = (self.viewport(), ARM + KNOB + MARGIN);
        (viewport.min_element() >= LEAST_VIEW).then_some(dvec2(viewport.x - inset, inset))
    }

    /// Each direction with its place in the view, from the farthest to the nearest.
    pub fn gizmo_knobs(&self) -> Vec<(DVec3, DVec2)> {
        let Some(centre) = self.gizmo_centre() else { return Vec::new() };
        let mut directions = Vec::from_iter(DVec3::AXES.into_iter().flat_map(|axis| [-axis, axis]));
        directions
            .sort_by(|a, b| b.dot(self.camera.forward()).total_cmp(&a.dot(self.camera.forward())));
        let place = |direction: DVec3| {
            centre
                + ARM * (self.camera.basis().transpose() * direction).truncate() * dvec2(1.0, -1.0)
        };
        directions.into_iter().map(|direction| (direction, place(direction))).collect()
    }

    /// If the cursor is on the gizmo, the direction of the end that it is on, if any.
    pub fn gizmo_at(&self, cursor: DVec2) -> Option<Option<DVec3>> {
        let knob =
            || self.gizmo_knobs().into_iter().rfind(|(_, at)| at.distance(cursor) <= KNOB + 1.0);
        (self.gizmo_centre()?.distance(cursor) <= ARM + KNOB + 2.0)
            .then(|| knob().map(|(direction, _)| direction))
    }

    /// Looks from a direction, or from the opposite one if it does so already.
    pub fn look_from(&mut self, direction: DVec3) {
        let is_from = |camera: &Camera, direction: DVec3| camera.forward().dot(direction) < -0.999;
        let direction = if is_from(&self.camera, direction) { -direction } else { direction };
        for &view in StandardView::value_variants() {
            let mut camera = self.camera;
            camera.set_view(view);
            if is_from(&camera, direction) {
                self.camera = camera;
            }
        }
        if self.framing == Framing::Fitted {
            self.framing = Framing::Fitting;
        }
    }
}

pub fn paint(painter: &Painter, workbench: &Workbench, hovered: Option<Option<DVec3>>) {
    let Some(centre) = workbench.gizmo_centre().map(|centre| workbench.in_window(centre)) else {
        return;
    };
    let palette = workbench.settings.theme.palette();
    let plate = if hovered.is_some() {
        palette.grid.gamma_multiply(0.8)
    } else {
        palette.background.gamma_multiply(0.7)
    };
    painter.circle_filled(centre, (ARM + KNOB + 2.0) as f32, plate);
    for (direction, at) in workbench.gizmo_knobs() {
        let (axis, at) = (direction.abs().max_position(), workbench.in_window(at));
        let color = palette.axes[axis];
        let rim = if hovered == Some(Some(direction)) { palette.text } else { color };
        if direction[axis] > 0.0 {
            painter.line_segment([centre, at], Stroke::new(2.0, color));
            painter.circle(at, KNOB as f32 - 1.0, color, Stroke::new(1.5, rim));
            painter.text(
                at,
                Align2::CENTER_CENTER,
                ["X", "Y", "Z"][axis],
                FontId::proportional(12.0),
                palette.background,
            );
        } else {
            painter.circle(
                at,
                KNOB as f32 - 3.0,
                palette.background.lerp_to_gamma(color, 0.2),
                Stroke::new(1.2, rim),
            );
        }
    }
}

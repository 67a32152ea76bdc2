//! The section plane: turning it on, its handles in the view, and its bar.

use super::commands::Command;
use super::edit::pick::REACH;
use super::edit::screen_direction;
use super::style;
use super::workbench::Workbench;
use crate::render::Section;
use casteljau::glam::{DVec2, DVec3};
use egui::{Button, Painter, Shape, Slider, SliderClamping, Stroke, Ui};

/// From a handle's middle to each of its tips, in points.
const HANDLE: f32 = 17.0;

impl Workbench {
    /// Through the middle, and open toward the eye.
    fn section_across(&self, axis: usize) -> Section {
        Section {
            axis,
            value: self.survey.bounds.center()[axis],
            is_reversed: self.camera.forward()[axis] > 0.0,
        }
    }

    pub fn toggle_section(&mut self) {
        if self.settings.section.take().is_none() {
            self.settings.section =
                Some(self.section_across(self.camera.forward().abs().max_position()));
        }
    }

    pub fn move_section(&mut self, to: DVec3) {
        let bounds = self.survey.bounds;
        if let Some(section) = &mut self.settings.section {
            section.value = to.clamp(bounds.min, bounds.max)[section.axis];
        }
    }

    /// The corners of its frame, each with its place on the screen and the way that it moves there.
    pub fn section_handles(&self) -> impl Iterator<Item = (DVec3, DVec2, DVec2)> {
        self.settings.section.into_iter().flat_map(move |section| {
            section.frame(self.survey.bounds).into_iter().filter_map(move |corner| {
                let along = screen_direction(&self.camera, self.viewport(), corner, section.axis)?;
                Some((corner, self.camera.project(corner, self.viewport())?, along))
            })
        })
    }

    pub fn section_handle_at(&self, cursor: DVec2) -> Option<DVec3> {
        let is_near = |&(_, at, along): &(DVec3, DVec2, DVec2)| {
            let reach = (cursor - at).dot(along).clamp((-HANDLE).into(), HANDLE.into());
            cursor.distance(at + along * reach) <= REACH
        };
        self.section_handles().find(is_near).map(|(corner, ..)| corner)
    }
}

pub fn paint_handles(painter: &Painter, workbench: &Workbench, hovered: Option<DVec3>) {
    let Some(section) = workbench.settings.section else { return };
    let palette = workbench.settings.theme.palette();
    for (corner, at, along) in workbench.section_handles() {
        let (at, along) = (workbench.in_window(at), egui::vec2(along.x as f32, along.y as f32));
        let (color, width) =
            (palette.axes[section.axis], if hovered == Some(corner) { 7.0 } else { 5.0 });
        painter.line_segment([at - along * 8.0, at + along * 8.0], Stroke::new(width / 2.0, color));
        for way in [along, -along] {
            let (base, across) = (at + way * 7.0, way.rot90() * width);
            painter.add(Shape::convex_polygon(
                vec![at + way * HANDLE, base + across, base - across],
                color,
                Stroke::NONE,
            ));
        }
    }
}

pub fn bar(ui: &mut Ui, workbench: &mut Workbench, mut section: Section) {
    ui.label("Section");
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        if ui.add(Button::new(name).selected(axis == section.axis)).clicked() {
            section = workbench.section_across(axis);
        }
    }
    section.is_reversed ^= ui.button("Other side").clicked();
    let (bounds, size) = (workbench.survey.bounds, workbench.size);
    ui.spacing_mut().slider_width = (ui.available_width() - 150.0).max(20.0);
    let slider =
        Slider::new(&mut section.value, bounds.min[section.axis]..=bounds.max[section.axis]);
    ui.add(
        slider
            .clamping(SliderClamping::Edits)
            .custom_formatter(|value, _| style::number(value, size, 4)),
    );
    let is_closed = ui.button("Close").on_hover_text(Command::Section.tooltip()).clicked();
    workbench.settings.section = (!is_closed).then_some(section);
}

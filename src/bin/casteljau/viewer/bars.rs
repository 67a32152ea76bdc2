//! The bars under the 3D view, which stay when the side panel is hidden.

use super::commands::Command;
use super::files::Intent;
use super::graphics::Readings;
use super::origin::Origin;
use super::panel::point_name;
use super::style;
use super::workbench::Workbench;
use crate::render::{Detail, Layer};
use casteljau::Shape;
use casteljau::gallery::Function;
use egui::{Align, Button, Frame, Label, Layout, Margin, RichText, Slider, SliderClamping, Ui};

const FIRST_DEGREE: usize = 4;
const HIGHEST_DEGREE: usize = 100;

fn bar(ui: &mut Ui, name: &str, margin: i8, contents: impl FnOnce(&mut Ui)) {
    let frame =
        Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(12, margin));
    let panel = egui::Panel::bottom(name).resizable(false).frame(frame);
    panel
        .exact_size(style::ROW_HEIGHT + 2.0 * f32::from(margin))
        .show(ui, |ui| ui.horizontal_centered(contents));
}

/// `probed` describes the point under the cursor, and takes the whole line.
pub fn status(ui: &mut Ui, workbench: &mut Workbench, readings: &Readings, probed: Option<String>) {
    let quiet = |text: String| Label::new(RichText::new(text).size(13.0).weak()).truncate();
    bar(ui, "status", 2, |ui| {
        if !workbench.panel.is_open
            && ui
                .add(Button::new("Panel").small())
                .on_hover_text(Command::Panel.tooltip())
                .clicked()
        {
            workbench.run(Command::Panel);
        }
        if let Some(text) = probed {
            ui.add(Label::new(RichText::new(text).size(13.0)).truncate());
            return;
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add(quiet(measurements(workbench, readings)));
            ui.add_space(12.0);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(quiet(hint(workbench)))
            });
        });
    });
}

fn measurements(workbench: &Workbench, readings: &Readings) -> String {
    let statistics = readings.statistics;
    let reached = match (statistics.pixels, statistics.tolerance, workbench.settings.detail) {
        (Some(pixels), ..) => Some(format!("within {} px", style::number(pixels, pixels, 2))),
        (_, Some(distance), _) => Some(format!("within {}", style::number(distance, distance, 2))),
        (.., Detail::Fixed(casteljau::Detail::Grid(rate))) => Some(format!("grid {rate}")),
        _ => None,
    };
    let size = style::mesh_size(statistics.triangles, statistics.segments);
    let time = format!("frame {}", style::milliseconds(readings.frame_time));
    let refining = readings.is_refining.then(|| "refining…".to_owned());
    Vec::from_iter([refining, Some(size), reached, Some(time)].into_iter().flatten()).join("  ·  ")
}

fn hint(workbench: &Workbench) -> String {
    let document = &workbench.document;
    let shape = |index: usize| document.model().shapes().get(index);
    let hovered = workbench
        .settings
        .hovered_point
        .filter(|id| shape(id.shape).is_some_and(|shape| id.point < shape.points().len()));
    let Some(point) = hovered.or(document.selection().point()) else {
        let drags =
            if workbench.is_face_on() { "Drag to pan" } else { "Drag to orbit, right-drag to pan" };
        return format!("? lists the keys.  {drags}, scroll to zoom.");
    };
    let name = point_name(&document.model().shapes()[point.shape], point.point);
    let advice =
        if workbench.pointer.holds_point() { "   Hold X, Y or Z for an axis." } else { "" };
    format!(
        "{name} of shape {} = {}{advice}",
        point.shape,
        style::point(document.position(point), workbench.size)
    )
}

/// The sliders that the open model and the visible layers call for.
pub fn controls(ui: &mut Ui, workbench: &mut Workbench) {
    if let Some(description) = workbench.origin.description() {
        bar(ui, "description", 3, |ui| drop(ui.add(Label::new(description).truncate())));
    }
    if let Some(section) = workbench.settings.section {
        bar(ui, "section", 8, |ui| super::section::bar(ui, workbench, section));
    }
    let is_constructing = workbench.settings.layers.contains(Layer::Construction);
    if (is_constructing || workbench.shows_basis) && workbench.parametrised().is_some() {
        bar(ui, "parameter", 8, |ui| {
            let label = if workbench.player.is_some() { "Pause" } else { "Play" };
            let button = ui.add_sized([60.0, style::ROW_HEIGHT], Button::new(label));
            if button.on_hover_text(Command::Play.tooltip()).clicked() {
                workbench.run(Command::Play);
            }
            if is_constructing {
                levels(ui, workbench);
            }
            let names = parameter_names(workbench);
            let width = ui.available_width() / names.len() as f32;
            (0..names.len()).for_each(|axis| parameter_slider(ui, workbench, axis, width));
        });
    }
    if workbench.origin.is_listed_as(&Origin::ALL_APPROXIMATIONS) {
        bar(ui, "approximation", 8, |ui| approximation(ui, workbench));
    }
}

fn levels(ui: &mut Ui, workbench: &mut Workbench) {
    let [level, last] = workbench.levels();
    let mut clicked = None;
    let mut button = |ui: &mut Ui, button: Button, command: Command| {
        clicked = clicked.or(ui
            .add(button)
            .on_hover_text(command.tooltip())
            .clicked()
            .then_some(command));
    };
    button(ui, Button::new("Numbers").selected(workbench.shows_triangle), Command::Triangle);
    button(ui, Button::new("‹"), Command::PreviousLevel);
    ui.add_sized([78.0, style::ROW_HEIGHT], Label::new(format!("Level {level} of {last}")));
    button(ui, Button::new("›"), Command::NextLevel);
    ui.add_space(6.0);
    clicked.into_iter().for_each(|command| workbench.run(command));
}

pub fn parameter_names(workbench: &Workbench) -> &'static [&'static str] {
    if matches!(workbench.parametrised_shape(), Some(Shape::Curve(_))) {
        &["t"]
    } else {
        &["u", "v"]
    }
}

/// A name, a slider and a number, `width` points in all.
pub fn parameter_slider(ui: &mut Ui, workbench: &mut Workbench, axis: usize, width: f32) {
    ui.add_sized([14.0, style::ROW_HEIGHT], Label::new(parameter_names(workbench)[axis]));
    ui.spacing_mut().slider_width = (width - 88.0).max(20.0);
    let slider = Slider::new(&mut workbench.settings.parameter[axis], 0.0..=1.0);
    let slider =
        slider.clamping(SliderClamping::Edits).custom_formatter(|value, _| format!("{value:.3}"));
    if ui.add(slider).changed() {
        workbench.player = None;
        workbench.advance(0.0);
    }
}

fn approximation(ui: &mut Ui, workbench: &mut Workbench) {
    let (function, mut degree) = match workbench.origin {
        Origin::Approximation(function, degree) => (Some(function), degree),
        _ => (None, FIRST_DEGREE),
    };
    let mut chosen = function;
    for option in [None].into_iter().chain(Function::ALL.iter().copied().map(Some)) {
        if ui
            .add(Button::new(option.map_or("All", Function::name)).selected(option == function))
            .clicked()
        {
            chosen = option;
        }
    }
    if let Some(function) = function {
        ui.add_space(10.0);
        ui.label("Degree");
        ui.spacing_mut().slider_width = (ui.available_width() - 220.0).max(40.0);
        ui.add(Slider::new(&mut degree, 1..=HIGHEST_DEGREE).logarithmic(true).smart_aim(false));
        ui.add_space(10.0);
        ui.add(Label::new(format!("Largest error {:.4}", function.error(degree))).truncate());
    }
    let wanted = chosen
        .map_or(Origin::ALL_APPROXIMATIONS, |function| Origin::Approximation(function, degree));
    if wanted != workbench.origin {
        workbench.request(Intent::Open(wanted));
    }
}

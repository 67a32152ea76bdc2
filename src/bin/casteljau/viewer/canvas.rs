//! The 3D view: the renderer's picture, its labels, and the handles of the selected point.

use super::edit::pick;
use super::graphics::{Graphics, Shot};
use super::input::Target;
use super::notices::Severity;
use super::origin::{Origin, file_name};
use super::workbench::{Framing, Survey, Workbench};
use super::{gizmo, section};
use crate::render::{Layer, Settings};
use egui::emath::GuiRounding;
use egui::{Align2, Color32, CursorIcon, FontId, Painter, Pos2, Rect, Sense, Shape, Stroke, Ui};

/// A larger view is drawn at this many pixels and stretched, to bound the memory for multisampling.
const MOST_PIXELS: f32 = 3840.0 * 4320.0;

/// Hands the model's changes to the renderer, and takes its measurements.
pub fn follow(workbench: &mut Workbench, graphics: &mut Graphics) {
    workbench.survey.lag = graphics.readings.frame_time;
    if graphics.follow(&mut workbench.document, workbench.assembly.as_ref()) {
        let renderer = &graphics.renderer;
        workbench.size = renderer.size();
        workbench.survey = Survey {
            bounds: renderer.bounds(),
            flat_axis: renderer.flat_axis(),
            has_surfaces: renderer.has_surfaces(),
            constructed: renderer.constructed(None),
            lag: workbench.survey.lag,
        };
        workbench.panel.forget_joins();
    }
}

pub fn show(ui: &mut Ui, workbench: &mut Workbench, graphics: &mut Graphics) {
    let whole = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
    ui.allocate_rect(whole, Sense::CLICK | Sense::DRAG);
    follow(workbench, graphics);
    let (selection, settings) = (workbench.document.selection(), &mut workbench.settings);
    if workbench.assembly.is_none() {
        (settings.selected_shape, settings.selected_point) = (selection.shape(), selection.point());
    }
    settings.frames_section = true;
    let legend_width = graphics.renderer.legend_width(settings, workbench.camera.up, whole.width());
    let (view, beside) = whole.split_left_right_at_x(
        (whole.right() - legend_width).round_to_pixels(ui.pixels_per_point()),
    );
    frame_model(workbench, graphics, view);

    let hovered = workbench.hovered(ui.ctx());
    let settings = &mut workbench.settings;
    settings.hovered_point =
        if let Some(Target::Point(point)) = hovered { Some(point) } else { None };

    let mut scale = ui.pixels_per_point().min((MOST_PIXELS / view.area().max(1.0)).sqrt());
    if graphics.is_drafting(workbench.pointer.is_dragging()) {
        scale /= 2.0;
    }
    let size = [view.width(), view.height()]
        .map(|side| ((side * scale).round() as u32).clamp(1, graphics.longest_side()));
    let shot = Shot { camera: workbench.camera, settings: settings.clone(), size, scale };
    save_screenshot(workbench, graphics, &shot, beside.width());

    ui.painter().rect_filled(beside, 0.0, shot.settings.theme.palette().background);
    graphics.renderer.paint_legend(ui.painter(), beside, &shot.settings, shot.camera.up);
    let painter = ui.painter_at(view);
    if let Some(texture) = graphics.picture(&shot) {
        painter.image(
            texture,
            view,
            Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0)),
            Color32::WHITE,
        );
        graphics.renderer.paint_labels(&painter, view, &shot.camera, &shot.settings);
        paint_samples(&painter, workbench);
        paint_handles(&painter, workbench, hovered);
        section::paint_handles(
            &painter,
            workbench,
            if let Some(Target::Section(corner)) = hovered { Some(corner) } else { None },
        );
        gizmo::paint(
            &painter,
            workbench,
            if let Some(Target::Gizmo(end)) = hovered { Some(end) } else { None },
        );
    } else {
        painter.rect_filled(view, 0.0, shot.settings.theme.palette().background);
    }
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        painter.rect_filled(view, 0.0, ui.visuals().panel_fill.gamma_multiply(0.8));
        painter.text(
            view.center(),
            Align2::CENTER_CENTER,
            "Drop to open",
            FontId::proportional(24.0),
            ui.visuals().text_color(),
        );
    }
    if workbench.pointer.holds_point() {
        ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    } else if hovered.is_some() {
        ui.ctx().set_cursor_icon(CursorIcon::Grab);
    }
}

fn frame_model(workbench: &mut Workbench, graphics: &Graphics, view: Rect) {
    let is_resized = std::mem::replace(&mut workbench.view, view) != view;
    let (renderer, viewport) = (&graphics.renderer, workbench.viewport());
    let Workbench { camera, settings, framing, notices, .. } = workbench;
    let mut next = Framing::Fitted;
    match *framing {
        Framing::Opening => *camera = renderer.opening_camera(settings, camera.up, viewport),
        Framing::Aimed(aim) => {
            notices.report(
                renderer.aimed_camera(aim, settings, viewport, None).map(|aimed| *camera = aimed),
            );
            next = if aim.eye.or(aim.target).is_some() { Framing::Free } else { next };
        }
        Framing::Focusing => {
            let before = *camera;
            if renderer.flat_axis().is_some() {
                *camera = renderer.opening_camera(settings, camera.up, viewport);
            }
            renderer.fit(camera, settings, viewport);
            let mut close = *camera;
            renderer.fit_selection(&mut close, settings, viewport);
            // A second time, it goes back to the whole.
            let is_only_shape = workbench.document.model().shapes().len() == 1;
            if close != *camera && close != before && !is_only_shape {
                (*camera, next) = (close, Framing::Free);
            }
        }
        Framing::Free => return,
        Framing::Fitted if !is_resized => return,
        Framing::Fitting | Framing::Fitted => renderer.fit(camera, settings, viewport),
    }
    *framing = next;
}

fn save_screenshot(
    workbench: &mut Workbench,
    graphics: &mut Graphics,
    shot: &Shot,
    legend_width: f32,
) {
    let Some(path) = workbench.requests.screenshot.take() else { return };
    let shot = Shot {
        settings: Settings { hovered_point: None, frames_section: false, ..shot.settings.clone() },
        size: [shot.size[0] + (legend_width * shot.scale) as u32, shot.size[1]],
        ..shot.clone()
    };
    let saved = super::platform::save_picture(&mut graphics.renderer, &shot.frame(), &path);
    if saved.is_ok() {
        workbench.notices.post(Severity::News, format!("Saved {}", file_name(&path)));
    }
    workbench.notices.report(saved);
}

/// The samples of the function, which are the control points of its approximation.
fn paint_samples(painter: &Painter, workbench: &Workbench) {
    let Workbench { origin, settings, camera, document, .. } = workbench;
    if !matches!(origin, Origin::Approximation(..)) || settings.layers.contains(Layer::Net) {
        return;
    }
    let palette = settings.theme.palette();
    for &sample in document.model().shapes()[0].points() {
        if let Some(at) = camera.project(sample, workbench.viewport()) {
            painter.circle(
                workbench.in_window(at),
                3.5,
                palette.point,
                Stroke::new(1.0, palette.net),
            );
        }
    }
}

fn paint_handles(painter: &Painter, workbench: &Workbench, hovered: Option<Target>) {
    let Some(point) = workbench.document.selection().point() else { return };
    let (position, palette) =
        (workbench.document.position(point), workbench.settings.theme.palette());

    for (axis, color) in palette.axes.into_iter().enumerate() {
        let Some(ends) = pick::handle(&workbench.camera, workbench.viewport(), position, axis)
        else {
            continue;
        };
        let [start, tip] = ends.map(|at| workbench.in_window(at));
        let along = (tip - start).normalized();
        if workbench.pointer.axis() == Some(axis) {
            let reach = along * workbench.view.size().length();
            painter.line_segment([start - reach, start + reach], Stroke::new(1.0, color));
        }
        if workbench.point_with_handles().is_some() {
            let width = if hovered == Some(Target::Handle(axis)) { 4.0 } else { 2.5 };
            let (base, across) = (tip - along * 12.0, along.rot90() * (2.5 + width));
            let outline = Stroke::new(1.0, palette.background);
            painter.line_segment([start, base], Stroke::new(width + 2.0, palette.background));
            painter.add(Shape::convex_polygon(
                vec![tip, base + across, base - across],
                color,
                outline,
            ));
            painter.line_segment([start, base + along], Stroke::new(width, color));
        }
    }
}

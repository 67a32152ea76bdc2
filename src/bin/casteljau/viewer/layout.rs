//! One pass over the whole window.

use super::graphics::Graphics;
use super::workbench::Workbench;
use super::{bars, basis, canvas, dialog, panel, triangle};
use std::time::Duration;

/// With less room than this, in points, the 3D view has the window to itself.
const LEAST_ROOM: egui::Vec2 = egui::vec2(520.0, 260.0);
/// A longer pause between frames does not make the player jump.
const LONGEST_STEP_SECONDS: f32 = 0.25;

pub fn show(ui: &mut egui::Ui, workbench: &mut Workbench, graphics: &mut Graphics) {
    let context = ui.ctx().clone();
    let theme = workbench.settings.theme;
    workbench.handle_input(&context);
    workbench.advance(context.input(|input| input.unstable_dt).min(LONGEST_STEP_SECONDS).into());
    dialog::show(&context, workbench);

    canvas::follow(workbench, graphics);

    let room = ui.available_size();
    if room.x >= LEAST_ROOM.x && room.y >= LEAST_ROOM.y {
        panel::show(ui, workbench, &graphics.readings);
        // The panel may have changed the model.
        canvas::follow(workbench, graphics);
        let probed = workbench
            .probed(&context)
            .and_then(|cursor| workbench.describe(cursor, &graphics.renderer));
        bars::status(ui, workbench, &graphics.readings, probed);
        bars::controls(ui, workbench);
        triangle::show(ui, workbench);
        basis::show(ui, workbench);
    }
    canvas::show(ui, workbench, graphics);
    workbench.notices.show(&context, workbench.view, graphics.readings.error.as_deref());

    if workbench.panel.shows_times()
        && workbench.assembly.is_none()
        && workbench.player.is_none()
        && !workbench.pointer.is_dragging()
    {
        graphics.time_both_devices();
    }
    if workbench.dialog.as_ref().is_some_and(dialog::Dialog::is_busy) {
        context.request_repaint_after(Duration::from_millis(100));
    }
    if workbench.player.is_some() || workbench.settings.theme != theme {
        context.request_repaint();
    }
}

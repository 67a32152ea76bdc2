//! One pass over the whole window.

use super::graphics::Graphics;
use super::workbench::Workbench;
use super::{bars, basis, canvas, dialog, panel};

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

    let room = ui.available_size();
    if room.x >= LEAST_ROOM.x && room.y >= LEAST_ROOM.y {
        panel::show(ui, workbench, &graphics.readings);
        bars::status(ui, workbench, &graphics.readings);
        bars::controls(ui, workbench);
        basis::show(ui, workbench);
    }
    canvas::show(ui, workbench, graphics);
    workbench.notices.show(&context, workbench.view, graphics.readings.error.as_deref());

    if workbench.panel.shows_times()
        && workbench.player.is_none()
        && !workbench.pointer.is_dragging()
    {
        graphics.time_both_devices();
    }
    if workbench.player.is_some() || workbench.settings.theme != theme {
        context.request_repaint();
    }
}

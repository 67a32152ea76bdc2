//! The list of keys.

use crate::viewer::commands::GROUPS;
use crate::viewer::style;
use egui::{Align, Key, Layout, ScrollArea, Ui};

const MOUSE: [(&str, &str); 10] = [
    ("Orbit", "Drag"),
    ("Pan", "Right or middle drag"),
    ("Zoom", "Wheel"),
    ("Select", "Click"),
    ("Orbit round a point", "Double click"),
    ("Orbit a flat model", "Drag the gizmo"),
    ("Move a point", "Drag it"),
    ("… along an axis", "Hold X, Y or Z"),
    ("Add to a curve", "Ctrl+click"),
    ("Size of text", "Ctrl and + or −"),
];

/// Returns whether it stays open.
pub fn show(ui: &mut Ui) -> bool {
    super::fit_width(ui, 840.0);
    ui.heading("Keys");
    let groups = GROUPS.map(|(title, bindings)| {
        let mut rows =
            Vec::from_iter(bindings.iter().map(|binding| (binding.label, binding.shortcut())));
        rows.dedup_by_key(|(label, _)| *label);
        (title, rows)
    });
    let [files, editing, view, layers, detail] = &groups;
    let mouse = ("Mouse", MOUSE.map(|(label, how)| (label, how.to_owned())).to_vec());
    let height = (ui.ctx().content_rect().height() - 150.0).max(40.0);
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        ui.spacing_mut().item_spacing = egui::vec2(36.0, 2.0);
        ui.spacing_mut().interact_size.y = 18.0;
        let count = if ui.available_width() < 700.0 { 1 } else { 3 };
        ui.columns(count, |columns| {
            for (place, (title, rows)) in
                [&mouse, view, layers, editing, files, detail].into_iter().enumerate()
            {
                let ui = &mut columns[place % count];
                style::section(ui, title);
                for (label, how) in rows {
                    ui.horizontal(|ui| {
                        ui.spacing_mut().item_spacing.x = 4.0;
                        ui.label(*label);
                        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                            ui.colored_label(ui.visuals().hyperlink_color, how)
                        });
                    });
                }
            }
        });
    });
    let is_closed = super::buttons(ui, &[("Close", ())]).is_some();
    !is_closed
        && !ui.input(|input| {
            [Key::Questionmark, Key::F1, Key::Enter].iter().any(|&key| input.key_pressed(key))
        })
}

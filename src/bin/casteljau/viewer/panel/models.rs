//! The tab that lists the user's files and the gallery.

use crate::viewer::commands::Command;
use crate::viewer::files::Intent;
use crate::viewer::origin::Origin;
use crate::viewer::style;
use crate::viewer::workbench::Workbench;
use egui::Ui;

pub fn show(ui: &mut Ui, workbench: &mut Workbench) {
    ui.add_space(8.0);
    if style::choice(ui, "Open a file…", false).on_hover_text("Or drop one on the window").clicked()
    {
        workbench.run(Command::Open);
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut clicked = None;
    let mut last_title = "";
    for (place, origin) in workbench.models.iter().enumerate() {
        let title = if matches!(origin, Origin::Gallery(_)) { "Gallery" } else { "Files" };
        if std::mem::replace(&mut last_title, title) != title {
            style::section(ui, title);
            ui.add_space(4.0);
        }
        let is_open = workbench.origin.is_listed_as(origin);
        let response =
            style::row(ui, &origin.name(), "", is_open).on_hover_text(description(origin));
        if is_open && workbench.panel.revealed_model.replace(place) != Some(place) {
            response.scroll_to_me(None);
        }
        if response.clicked() && !is_open {
            clicked = Some(origin.clone());
        }
    }
    if let Some(origin) = clicked {
        workbench.request(Intent::Open(origin));
    }
}

fn description(origin: &Origin) -> String {
    let path = || origin.path().map(|path| path.display().to_string());
    origin.description().map(str::to_owned).or_else(path).unwrap_or_else(|| origin.name())
}

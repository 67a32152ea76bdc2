//! The tab for layers, shading and the camera.

use crate::render::{Layer, Shading, StandardView, Theme, Up};
use crate::viewer::commands::Command;
use crate::viewer::style::{self, cells, choice, section};
use crate::viewer::workbench::Workbench;
use clap::ValueEnum;
use egui::{Slider, Ui};

pub fn show(ui: &mut Ui, workbench: &mut Workbench) {
    use Layer::*;
    section(ui, "Layers");
    toggles(ui, workbench, &[Surface, Net, Axes, Labels, Wire, Edges].map(Command::Toggle));
    section(ui, "Algorithms");
    let layers = [Construction, Hull, Subdivision, Comb, Crossings].map(Command::Toggle);
    toggles(ui, workbench, &[&layers[..], &[Command::Basis]].concat());
    if workbench.settings.layers.contains(Subdivision) {
        ui.horizontal(|ui| {
            ui.label("Halvings");
            ui.spacing_mut().slider_width = ui.available_width() - 52.0;
            ui.add(Slider::new(&mut workbench.settings.subdivisions, 0..=6));
        });
    }

    section(ui, "Shading");
    let current = workbench.settings.shading;
    let shading = cells(ui, 3, Shading::value_variants(), |ui, shading| {
        choice(ui, &format!("{shading:?}"), shading == current).on_hover_text(help(shading))
    });
    workbench.settings.shading = shading.unwrap_or(current);

    section(ui, "View");
    view(ui, workbench);
}

/// What `--help` says about a value.
fn help(value: impl ValueEnum) -> String {
    value
        .to_possible_value()
        .and_then(|value| value.get_help().map(ToString::to_string))
        .unwrap_or_default()
}

fn toggles(ui: &mut Ui, workbench: &mut Workbench, commands: &[Command]) {
    let clicked = ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        cells(ui, 2, commands, |ui, command| {
            let (mut is_on, help) = match command {
                Command::Toggle(layer) => (workbench.settings.layers.contains(layer), help(layer)),
                _ => (workbench.shows_basis, "A plot of the selected curve's basis".to_owned()),
            };
            ui.checkbox(&mut is_on, command.label())
                .on_hover_text(format!("{help}  ({})", command.shortcut()))
        })
    });
    if let Some(command) = clicked.inner {
        workbench.run(command);
    }
}

fn view(ui: &mut Ui, workbench: &mut Workbench) {
    use StandardView::*;
    let views = [Oblique, Front, Right, Top].map(Command::View).into_iter().chain([Command::Fit]);
    let commands = Vec::from_iter(views.chain([Back, Left, Bottom].map(Command::View)));
    let mut clicked = cells(ui, 4, &commands, |ui, command| {
        ui.spacing_mut().button_padding.x = 2.0;
        style::choice(ui, command.label(), false).on_hover_text(command.tooltip())
    });
    ui.add_space(6.0);
    let switches = [
        (Command::Projection, ["Perspective", "Orthographic"], !workbench.camera.is_perspective()),
        (Command::UpAxis, ["z up", "y up"], workbench.camera.up == Up::Y),
        (Command::Flip, ["As modelled", "Turned over"], workbench.settings.flip),
        (Command::Theme, ["Light", "Dark"], workbench.settings.theme == Theme::Dark),
    ];
    for (command, labels, is_second) in switches {
        let side = cells(ui, 2, &[false, true], |ui, side| {
            choice(ui, labels[usize::from(side)], side == is_second)
                .on_hover_text(command.tooltip())
        });
        if side == Some(!is_second) {
            clicked = Some(command);
        }
    }
    if let Some(command) = clicked {
        workbench.run(command);
    }
}

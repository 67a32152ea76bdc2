//! The tab for layers, shading and the camera.

use crate::render::{Layer, Shading, StandardView, Theme, Up};
use crate::viewer::commands::Command;
use crate::viewer::graphics::Readings;
use crate::viewer::style::{self, cells, choice, section};
use crate::viewer::workbench::Workbench;
use casteljau::Shape;
use clap::ValueEnum;
use egui::{Slider, Ui};

pub fn show(ui: &mut Ui, workbench: &mut Workbench, readings: &Readings) {
    use Command::{Basis, Section, Toggle, XRay};
    use Layer::*;
    section(ui, "Layers");
    let layers = [Surface, Net, Axes, Labels, Wire, Edges, Joins].map(Toggle);
    toggles(ui, workbench, layers.into_iter().chain([Section, XRay]));
    if workbench.assembly.is_none() {
        section(ui, "Algorithms");
        toggles(
            ui,
            workbench,
            [Construction, Hull, Subdivision, Comb, Crossings]
                .map(Toggle)
                .into_iter()
                .chain([Basis]),
        );
        let has_comb = applies(workbench, Toggle(Comb));
        let settings = &mut workbench.settings;
        if settings.layers.contains(Subdivision) {
            style::slider(ui, "Halvings", Slider::new(&mut settings.subdivisions, 0..=6));
        }
        if settings.layers.contains(Comb) && has_comb {
            style::slider(
                ui,
                "Comb scale",
                Slider::new(&mut settings.comb_scale, 0.1..=10.0).logarithmic(true),
            );
        }
    }
    if workbench.survey.has_surfaces {
        section(ui, "Shading");
        shading(ui, workbench, readings);
    }
    section(ui, "View");
    view(ui, workbench);
}

/// Whether a switch would change anything about this model.
fn applies(workbench: &Workbench, command: Command) -> bool {
    let shapes = workbench.document.model().shapes();
    match command {
        _ if command.needs_nets() && workbench.assembly.is_some() => false,
        Command::Toggle(Layer::Comb | Layer::Crossings) => {
            shapes.iter().any(|shape| matches!(shape, Shape::Curve(_)))
        }
        Command::Toggle(Layer::Joins) => shapes.len() > 1,
        Command::Section
        | Command::XRay
        | Command::Flip
        | Command::Toggle(Layer::Wire | Layer::Edges) => workbench.survey.has_surfaces,
        _ => true,
    }
}

fn shading(ui: &mut Ui, workbench: &mut Workbench, readings: &Readings) {
    let current = workbench.settings.shading;
    let clicked = cells(ui, 3, Shading::value_variants(), |ui, shading| {
        choice(ui, &format!("{shading:?}"), shading == current).on_hover_text(help(shading))
    });
    let settings = &mut workbench.settings;
    if current == Shading::Zebra {
        style::slider(ui, "Stripes", Slider::new(&mut settings.stripes, 4..=400).logarithmic(true));
    }
    if let Some(usual) = readings.usual_curvature_limit {
        let mut limit = settings.curvature_limit.unwrap_or(usual);
        let slider = Slider::new(&mut limit, usual / 1000.0..=usual * 100.0).logarithmic(true);
        if style::slider(ui, "Range", slider)
            .on_hover_text("Choose the shading again to reset it")
            .changed()
        {
            settings.curvature_limit = Some(limit);
        }
    }
    clicked.into_iter().for_each(|shading| workbench.set_shading(shading));
}

/// What `--help` says about a value.
fn help(value: impl ValueEnum) -> String {
    value
        .to_possible_value()
        .and_then(|value| value.get_help().map(ToString::to_string))
        .unwrap_or_default()
}

fn toggles(ui: &mut Ui, workbench: &mut Workbench, commands: impl Iterator<Item = Command>) {
    let commands = &Vec::from_iter(commands.filter(|&command| applies(workbench, command)));
    let clicked = ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        cells(ui, 2, commands, |ui, command| {
            let (mut is_on, help) = match command {
                Command::Toggle(layer) => (workbench.settings.layers.contains(layer), help(layer)),
                Command::Section => (
                    workbench.settings.section.is_some(),
                    "A plane that cuts the model open".to_owned(),
                ),
                Command::XRay => (
                    workbench.settings.x_ray,
                    "Shows hidden points and lines, and lets the points be dragged".to_owned(),
                ),
                _ => (workbench.shows_basis, "A plot of the basis functions".to_owned()),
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
    for (command, labels, is_second) in
        switches.into_iter().filter(|switch| applies(workbench, switch.0))
    {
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

//! The side panel: a header, and a file for each tab.

mod detail;
mod edit;
mod models;
mod point;
mod show;
mod tree;

pub use point::{point_name, row_and_column};
pub use tree::{Tree, part_name};

use super::commands::Command;
use super::edit::Starter;
use super::files::Intent;
use super::graphics::Readings;
use super::origin::Origin;
use super::style;
use super::workbench::Workbench;
use casteljau::Shape;
use casteljau::geometry::Join;
use egui::{Align, Button, Frame, Label, Layout, Margin, RichText, ScrollArea, Ui};

const WIDTH: f32 = 300.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    Models,
    Show,
    /// For an assembly, its parts.
    Edit,
    Detail,
}

impl Tab {
    pub const ALL: [Self; 4] = [Self::Models, Self::Show, Self::Edit, Self::Detail];
}

pub struct Panel {
    pub is_open: bool,
    pub tab: Tab,
    pub tree: Tree,
    /// They take a pass over the whole model to find, so they are kept.
    joins: Vec<Join>,
    /// The shape for which `joins` is up to date.
    joins_of: Option<usize>,
    /// The model and the shape that the lists were last scrolled to.
    revealed_model: Option<usize>,
    revealed_shape: Option<usize>,
}

impl Default for Panel {
    fn default() -> Self {
        Self {
            is_open: true,
            tab: Tab::Show,
            tree: Tree::default(),
            joins: Vec::new(),
            joins_of: None,
            revealed_model: None,
            revealed_shape: None,
        }
    }
}

impl Panel {
    pub fn is_editing(&self) -> bool {
        self.is_open && self.tab == Tab::Edit
    }

    pub fn shows_times(&self) -> bool {
        self.is_open && self.tab == Tab::Detail
    }

    pub fn forget_joins(&mut self) {
        self.joins_of = None;
    }
}

pub fn show(ui: &mut Ui, workbench: &mut Workbench, readings: &Readings) {
    if !workbench.panel.is_open {
        return;
    }
    let frame = Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(14, 12));
    egui::Panel::left("side").resizable(false).exact_size(WIDTH).frame(frame).show(ui, |ui| {
        heading(ui, workbench);
        ui.add_space(2.0);
        toolbar(ui, workbench);
        ui.add_space(6.0);
        let assembly = workbench.assembly.clone();
        tabs(ui, &mut workbench.panel.tab, assembly.is_some());
        let tab = workbench.panel.tab;
        ScrollArea::vertical().id_salt(tab as usize).auto_shrink(false).show(ui, |ui| match tab {
            Tab::Models => models::show(ui, workbench),
            Tab::Show => show::show(ui, workbench, readings),
            Tab::Edit if let Some(assembly) = &assembly => tree::show(ui, workbench, assembly),
            Tab::Edit => edit::show(ui, workbench),
            Tab::Detail => detail::show(ui, workbench, readings),
        });
    });
}

/// Runs `command` if the button is clicked, and names its key in a tooltip.
fn command_button(
    ui: &mut Ui,
    workbench: &mut Workbench,
    command: Command,
    button: Button,
    is_enabled: bool,
) {
    if ui.add_enabled(is_enabled, button).on_hover_text(command.tooltip()).clicked() {
        workbench.run(command);
    }
}

fn heading(ui: &mut Ui, workbench: &mut Workbench) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (command, arrow) in [(Command::NextModel, "›"), (Command::PreviousModel, "‹")] {
                let button = Button::new(arrow).min_size(egui::vec2(30.0, 0.0));
                command_button(ui, workbench, command, button, true);
            }
            let name = RichText::new(workbench.origin.name()).heading();
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(name).truncate())
            });
        });
    });
    let mut counts = [(0, "curve"), (0, "patch"), (0, "triangular patch")];
    for shape in workbench.document.model().shapes() {
        counts[kind(shape)].0 += 1;
    }
    let parts = workbench.assembly.iter().flat_map(|assembly| {
        let faces = assembly.placed.iter().map(|placed| assembly.brep.face_count(placed.body));
        [(assembly.placed.len(), "part"), (faces.sum(), "face")]
    });
    let counts = counts
        .into_iter()
        .chain(parts)
        .filter(|&(count, _)| count > 0)
        .map(|(count, noun)| style::count(count, noun));
    let unsaved = workbench.document.is_modified().then(|| "unsaved edits".to_owned());
    ui.add(
        Label::new(RichText::new(Vec::from_iter(counts.chain(unsaved)).join("  ·  ")).weak())
            .truncate(),
    );
}

fn kind(shape: &Shape) -> usize {
    match shape {
        Shape::Curve(_) => 0,
        Shape::Patch(_) => 1,
        Shape::Triangle(_) => 2,
    }
}

fn toolbar(ui: &mut Ui, workbench: &mut Workbench) {
    ui.horizontal(|ui| {
        ui.menu_button("File", |ui| file_menu(ui, workbench));
        let (can_undo, can_redo) = (workbench.document.can_undo(), workbench.document.can_redo());
        if workbench.assembly.is_none() {
            command_button(ui, workbench, Command::Undo, Button::new("Undo"), can_undo);
            command_button(ui, workbench, Command::Redo, Button::new("Redo"), can_redo);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            command_button(ui, workbench, Command::Panel, Button::new("Hide"), true);
            command_button(ui, workbench, Command::Keys, Button::new("Keys"), true);
        });
    });
}

fn file_menu(ui: &mut Ui, workbench: &mut Workbench) {
    use Command::{Export, Open, Quit, Reload, Save, SaveAs, Screenshot};
    ui.set_min_width(220.0);
    ui.spacing_mut().item_spacing.y = 2.0;
    for starter in Starter::ALL {
        if ui.button(format!("New {}", format!("{starter:?}").to_lowercase())).clicked() {
            workbench.panel.tab = Tab::Edit;
            workbench.request(Intent::Open(Origin::New(starter)));
        }
    }
    let groups = [&[Open, Reload][..], &[Save, SaveAs, Export, Screenshot], &[Quit]];
    for group in groups.into_iter().filter(|&group| !super::IS_WEB || group != [Quit]) {
        ui.separator();
        for &command in group {
            if ui.add(Button::new(command.label()).shortcut_text(command.shortcut())).clicked() {
                workbench.run(command);
            }
        }
    }
}

fn tabs(ui: &mut Ui, current: &mut Tab, has_parts: bool) {
    let clicked = style::cells(ui, Tab::ALL.len(), &Tab::ALL, |ui, tab| {
        let text = RichText::new(if has_parts && tab == Tab::Edit {
            "Parts".to_owned()
        } else {
            format!("{tab:?}")
        });
        let button = Button::new(if tab == *current { text } else { text.weak() })
            .frame_when_inactive(false);
        let response = ui.add_sized([ui.available_width(), 28.0], button);
        let line = if tab == *current {
            egui::Stroke::new(2.0, ui.visuals().hyperlink_color)
        } else {
            ui.visuals().window_stroke
        };
        ui.painter().hline(response.rect.x_range(), response.rect.bottom(), line);
        response
    });
    *current = clicked.unwrap_or(*current);
}

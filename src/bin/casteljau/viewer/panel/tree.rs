//! The tab that lists the parts of an assembly.

use crate::assembly::Assembly;
use crate::exhibit::NO_NETS;
use crate::terminal::printable;
use crate::viewer::commands::Command;
use crate::viewer::style::{self, ROW_HEIGHT, cells, choice};
use crate::viewer::workbench::{Framing, Workbench};
use egui::collapsing_header::paint_default_icon;
use egui::{Checkbox, Frame, RichText, ScrollArea, Sense, Ui, vec2};
use std::collections::BTreeSet;

const INDENT: f32 = 12.0;
const DEEPEST_INDENT: usize = 8;
const FAILURES_IN_SIGHT: usize = 3;

#[derive(Default)]
pub struct Tree {
    expanded: BTreeSet<usize>,
    /// The part that the list was last scrolled to.
    revealed: Option<usize>,
}

impl Tree {
    /// Opened down to the first level that offers a choice.
    pub fn new(assembly: &Assembly) -> Self {
        let count = assembly.brep.instances().len();
        Self {
            expanded: (0..count)
                .take_while(|&index| assembly.subtree(index).end == count)
                .collect(),
            revealed: None,
        }
    }

    /// Each instance in the list, with its depth.
    fn rows(&self, assembly: &Assembly) -> Vec<(usize, usize)> {
        let (mut rows, mut open_ends, mut index) = (Vec::new(), Vec::new(), 0);
        while index < assembly.brep.instances().len() {
            open_ends.retain(|&end| end > index);
            let end = assembly.subtree(index).end;
            rows.extend(
                (!assembly.placed_within(index).is_empty()).then_some((index, open_ends.len())),
            );
            let is_open = has_rows(assembly, index) && self.expanded.contains(&index);
            open_ends.extend(is_open.then_some(end));
            index = if is_open { index + 1 } else { end };
        }
        rows
    }
}

fn has_rows(assembly: &Assembly, instance: usize) -> bool {
    assembly.subtree(instance).len() > 2
}

pub fn part_name(assembly: &Assembly, instance: usize) -> String {
    let instances = assembly.brep.instances();
    let own = if has_rows(assembly, instance) {
        instance..instance + 1
    } else {
        assembly.subtree(instance)
    };
    let name = instances[own].iter().map(|one| one.name.trim()).find(|name| !name.is_empty());
    name.map(printable).unwrap_or_else(|| match assembly.placed_within(instance) {
        [only] => format!("body {}", only.body),
        _ => "group".to_owned(),
    })
}

pub fn show(ui: &mut Ui, workbench: &mut Workbench, assembly: &Assembly) {
    ui.add_space(4.0);
    let (selected, has_hidden) =
        (workbench.settings.selected_part.is_some(), !workbench.settings.hidden_parts.is_empty());
    let buttons = [
        ("Hide part", Command::Remove, selected),
        ("Isolate", Command::Isolate, selected),
        ("Show all", Command::Isolate, has_hidden),
    ];
    let clicked = cells(ui, 3, &buttons, |ui, (label, command, is_enabled)| {
        ui.add_enabled_ui(is_enabled, |ui| {
            choice(ui, label, false).on_hover_text(command.tooltip())
        })
        .inner
    });
    match clicked {
        Some(("Show all", ..)) => workbench.settings.hidden_parts = Default::default(),
        Some((_, command, _)) => workbench.run(command),
        None => {}
    }
    let failed = Vec::from_iter(assembly.bodies.iter().flat_map(|body| &body.failed_faces));
    let failures_height = ROW_HEIGHT * failed.len().min(FAILURES_IN_SIGHT) as f32;
    let below = 130.0 + if failed.is_empty() { 0.0 } else { failures_height + 40.0 };
    list(ui, workbench, assembly, (ui.available_height() - below).max(3.0 * ROW_HEIGHT));

    if !failed.is_empty() {
        style::section(ui, &style::count(failed.len(), "failed face"));
        let list = ScrollArea::vertical().id_salt("failed").max_height(failures_height);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            list.show_rows(ui, ROW_HEIGHT, failed.len(), |ui, rows| {
                for face in &failed[rows] {
                    let is_chosen = workbench.settings.selected_shape == Some(face.id);
                    let text = printable(&format!("#{}: {}", face.id, face.reason));
                    if style::row(ui, &text, "", is_chosen).on_hover_text(&text).clicked() {
                        workbench.select_part(None);
                        (workbench.settings.selected_shape, workbench.framing) =
                            (Some(face.id), Framing::Focusing);
                    }
                }
            });
        });
    }
    ui.add_space(4.0);
    ui.label(RichText::new(format!("Nothing here can be edited, as {NO_NETS}.")).small().weak());
    let advice = "Opens its surfaces as Bézier shapes: the file's own if none is trimmed, or else cubics that fit them";
    if choice(ui, "Make control nets", false).on_hover_text(advice).clicked() {
        workbench.open_as_shapes();
    }
}

fn list(ui: &mut Ui, workbench: &mut Workbench, assembly: &Assembly, most_height: f32) {
    let (tree, selected) = (&mut workbench.panel.tree, workbench.settings.selected_part);
    let revealing =
        selected.filter(|_| std::mem::replace(&mut tree.revealed, selected) != selected);
    let parent = |&instance: &usize| assembly.brep.instances()[instance].parent;
    tree.expanded.extend(std::iter::successors(revealing, parent).skip(1));
    let rows = tree.rows(assembly);
    let height = most_height.min(ROW_HEIGHT * rows.len() as f32);
    let mut area = ScrollArea::vertical()
        .id_salt("parts")
        .max_height(height)
        .min_scrolled_height(height)
        .auto_shrink(false);
    if let Some(row) = rows.iter().position(|&(instance, _)| Some(instance) == revealing) {
        area = area.vertical_scroll_offset(
            (row as f32 * ROW_HEIGHT - height / 2.0)
                .clamp(0.0, rows.len() as f32 * ROW_HEIGHT - height),
        );
    }
    Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(4).inner_margin(2).show(
        ui,
        |ui| {
            ui.spacing_mut().item_spacing = vec2(2.0, 0.0);
            area.show_rows(ui, ROW_HEIGHT, rows.len(), |ui, range| {
                for &(instance, depth) in &rows[range] {
                    ui.push_id(instance, |ui| {
                        ui.horizontal(|ui| row(ui, workbench, assembly, instance, depth))
                    });
                }
            });
        },
    );
}

fn row(ui: &mut Ui, workbench: &mut Workbench, assembly: &Assembly, instance: usize, depth: usize) {
    ui.add_space(INDENT * depth.min(DEEPEST_INDENT) as f32);
    let (_, arrow) = ui.allocate_exact_size(vec2(14.0, ROW_HEIGHT), Sense::CLICK);
    let expanded = &mut workbench.panel.tree.expanded;
    if has_rows(assembly, instance) {
        if arrow.clicked() && !expanded.remove(&instance) {
            expanded.insert(instance);
        }
        let icon = egui::Rect::from_center_size(arrow.rect.center(), vec2(11.0, 11.0));
        paint_default_icon(ui, expanded.contains(&instance).into(), &arrow.with_new_rect(icon));
    }
    let count = assembly.placed_within(instance).len();
    let hidden = workbench.settings.hidden_parts.range(assembly.subtree(instance)).count();
    let mut is_shown = hidden == 0;
    ui.spacing_mut().interact_size = vec2(16.0, ROW_HEIGHT);
    if ui
        .add(Checkbox::without_text(&mut is_shown).indeterminate(0 < hidden && hidden < count))
        .changed()
    {
        workbench.set_part_shown(instance, is_shown);
    }
    let is_selected = workbench.settings.selected_part == Some(instance);
    let note = if count > 1 { count.to_string() } else { String::new() };
    let response = style::row(ui, &part_name(assembly, instance), &note, is_selected);
    if response.clicked() {
        workbench.select_part((!is_selected || response.double_clicked()).then_some(instance));
        workbench.panel.tree.revealed = workbench.settings.selected_part;
    }
    if response.double_clicked() {
        workbench.run(Command::Fit);
    }
}

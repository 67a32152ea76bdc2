//! The tab for the model's shapes and the edits to them.

use super::point::{self, point_name};
use crate::render::{Layer, PointId};
use crate::terminal::printable;
use crate::viewer::bars::{parameter_names, parameter_slider};
use crate::viewer::edit::{Document, Selection, Smoothed, Starter};
use crate::viewer::notices::Severity;
use crate::viewer::style::{self, ROW_HEIGHT, cells, choice, section};
use crate::viewer::workbench::Workbench;
use casteljau::Shape;
use casteljau::geometry::{Continuity, Direction};
use casteljau::glam::{DMat3, DMat4, DVec3};
use egui::{Align, Button, Frame, Layout, ScrollArea, Ui};

const SHAPES_IN_SIGHT: usize = 5;
const MOST_JOINS: usize = 8;

#[derive(Clone, Copy)]
enum Operation {
    Split(Direction),
    Elevate(Direction),
    AddPoint,
    RemovePoint,
}

pub fn show(ui: &mut Ui, workbench: &mut Workbench) {
    section(ui, "Shapes");
    shapes(ui, workbench);
    add_or_remove(ui, workbench);
    ui.checkbox(&mut workbench.document.linked, "Keep neighbours joined").on_hover_text(
        "Points that coincide move together, and a split runs on through the next patches",
    );
    if workbench.document.subject().is_none() {
        ui.add_space(8.0);
        ui.weak("Click a shape or a control point to edit it.");
        return;
    }
    selected_point(ui, workbench);
    section(ui, "Split and elevate");
    for axis in 0..parameter_names(workbench).len() {
        ui.horizontal(|ui| parameter_slider(ui, workbench, axis, ui.available_width()));
    }
    operations(ui, workbench);
    joins(ui, workbench);
}

fn shapes(ui: &mut Ui, workbench: &mut Workbench) {
    let (model, selected) = (workbench.document.model(), workbench.document.selection().shape());
    let count = model.shapes().len();
    let height = ROW_HEIGHT * count.min(SHAPES_IN_SIGHT) as f32;
    let mut list = ScrollArea::vertical()
        .id_salt("shapes")
        .max_height(height)
        .min_scrolled_height(height)
        .auto_shrink(false);
    if std::mem::replace(&mut workbench.panel.revealed_shape, selected) != selected
        && let Some(index) = selected
    {
        let first =
            index.saturating_sub(SHAPES_IN_SIGHT / 2).min(count.saturating_sub(SHAPES_IN_SIGHT));
        list = list.vertical_scroll_offset(first as f32 * ROW_HEIGHT);
    }
    let mut clicked = None;
    Frame::new().fill(ui.visuals().extreme_bg_color).corner_radius(4).inner_margin(2).show(
        ui,
        |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            list.show_rows(ui, ROW_HEIGHT, count, |ui, rows| {
                for index in rows {
                    let (noun, degree) = describe(&model.shapes()[index]);
                    let label = format!(
                        "{index}   {}",
                        model.name(index).map_or(noun.to_owned(), printable)
                    );
                    if style::row(ui, &label, &degree, selected == Some(index)).clicked() {
                        clicked = Some(index);
                    }
                }
            });
        },
    );
    if let Some(index) = clicked {
        workbench.document.select(if selected == clicked {
            Selection::Nothing
        } else {
            Selection::Shape(index)
        });
        workbench.panel.revealed_shape = workbench.document.selection().shape();
    }
}

fn describe(shape: &Shape) -> (&'static str, String) {
    let (noun, degree) = match shape {
        Shape::Curve(curve) => ("curve", curve.degree().to_string()),
        Shape::Patch(patch) => {
            ("patch", patch.degrees().map(|degree| degree.to_string()).join(" × "))
        }
        Shape::Triangle(triangle) => ("triangle", triangle.degree().to_string()),
    };
    (noun, format!("{} {degree}", if shape.weights().is_some() { "rational" } else { "degree" }))
}

fn add_or_remove(ui: &mut Ui, workbench: &mut Workbench) {
    let can_remove =
        workbench.document.subject().is_some() && workbench.document.model().shapes().len() > 1;
    ui.horizontal(|ui| {
        ui.menu_button("Add shape", |ui| {
            for starter in Starter::ALL {
                if ui.button(format!("{starter:?}")).clicked() {
                    let placement = placement(workbench, starter);
                    workbench.edit(|document| document.add_shape(starter, placement));
                    workbench.settings.layers.set(Layer::Net, true);
                }
            }
        });
        if ui.add_enabled(can_remove, Button::new("Remove shape")).clicked() {
            workbench.edit(Document::remove_shape);
        }
    });
}

/// In the middle of the view, and in the coordinate plane that faces the eye most squarely.
fn placement(workbench: &Workbench, starter: Starter) -> DMat4 {
    let (camera, viewport) = (&workbench.camera, workbench.viewport());
    let normal = if starter == Starter::Curve {
        camera.forward().abs().max_position()
    } else {
        camera.up.axis()
    };
    let [x, y, z] = [1, 2, 0].map(|offset| DVec3::AXES[(normal + offset) % 3]);
    let width = 0.4 * viewport.min_element() * camera.unit_at(camera.distance, viewport);
    let mut centre = camera.target;
    // A planar model stays planar.
    let mut points = workbench
        .document
        .model()
        .shapes()
        .iter()
        .flat_map(Shape::points)
        .map(|point| point[normal]);
    if let Some(level) = points.next().filter(|&first| points.all(|level| level == first)) {
        centre[normal] = level;
    }
    DMat4::from_translation(centre) * DMat4::from_mat3(DMat3::from_cols(x, y, z) * width)
}

fn selected_point(ui: &mut Ui, workbench: &mut Workbench) {
    let Some((index, shape)) = workbench.document.subject() else { return };
    let (selected, count) = (workbench.document.selection().point(), shape.points().len());
    section(ui, "Control point");
    let name = selected.map_or("None selected".to_owned(), |id| point_name(shape, id.point));
    ui.horizontal(|ui| {
        ui.label(name);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            for (label, step) in [("Next", 1), ("Previous", count - 1)] {
                if ui.button(label).clicked() {
                    let point = selected.map_or(0, |id| (id.point + step) % count);
                    workbench.document.select(Selection::Point(PointId { shape: index, point }));
                }
            }
        });
    });
    if let Some(id) = workbench.document.selection().point() {
        // A number that is being typed must not land on the next point that is selected.
        ui.push_id((id.shape, id.point), |ui| point::show(ui, workbench, id));
    }
}

fn operations(ui: &mut Ui, workbench: &mut Workbench) {
    use Direction::{U, V};
    use Operation::*;
    let buttons: &[(&str, Operation)] = match workbench.document.subject() {
        Some((_, Shape::Curve(_))) => &[
            ("Split at t", Split(U)),
            ("Elevate", Elevate(U)),
            ("Add point", AddPoint),
            ("Remove point", RemovePoint),
        ],
        Some((_, Shape::Patch(_))) => &[
            ("Split at u", Split(U)),
            ("Split at v", Split(V)),
            ("Elevate in u", Elevate(U)),
            ("Elevate in v", Elevate(V)),
        ],
        _ => &[("Split at (u, v)", Split(U)), ("Elevate", Elevate(U))],
    };
    let parameter = workbench.settings.parameter;
    if let Some((_, operation)) = cells(ui, 2, buttons, |ui, (label, _)| choice(ui, label, false)) {
        workbench.edit(|document| match operation {
            Split(direction) => document.split(direction, parameter),
            Elevate(direction) => document.elevate(direction),
            AddPoint => document.add_point(None),
            RemovePoint => document.remove_point(),
        });
    }
}

fn joins(ui: &mut Ui, workbench: &mut Workbench) {
    let Some((index, _)) = workbench.document.subject() else { return };
    let (panel, document) = (&mut workbench.panel, &workbench.document);
    if document.is_changing() {
        // They are too slow to find on every frame of a drag, so the last ones stay, greyed out.
        ui.disable();
    } else if panel.joins_of.replace(index) != Some(index) {
        panel.joins = document.joins();
    }
    let joins = &panel.joins;
    if !joins.is_empty() {
        section(ui, "Make a join smooth");
    }
    let mut clicked = None;
    for join in joins.iter().take(MOST_JOINS) {
        ui.horizontal(|ui| {
            ui.label(format!("To shape {}: {}", join.sides[0].shape, join.continuity));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                for wanted in [Continuity::C2, Continuity::C1, Continuity::G1] {
                    let has_it = join.continuity >= wanted
                        && (join.continuity, wanted) != (Continuity::G2, Continuity::C1);
                    if ui.add_enabled(!has_it, Button::new(wanted.to_string())).clicked() {
                        clicked = Some((*join, wanted));
                    }
                }
            });
        });
    }
    if let Some((join, wanted)) = clicked {
        let mut report = None;
        workbench.edit(|document| {
            document.smooth(&join, wanted).map(|smoothed| report = Some(smoothed))
        });
        if let Some(Smoothed { reshaped, losses }) = report {
            if reshaped > 0 {
                let others = style::count(reshaped, "other shape");
                workbench.notices.post(
                    Severity::News,
                    format!("{others} followed, to keep the joins beside this one."),
                );
            }
            if !losses.is_empty() {
                workbench.notices.post(
                    Severity::Warning,
                    format!(
                        "That join is now {wanted}, but {}. Undo takes it back.",
                        losses.join("; ")
                    ),
                );
            }
        }
    }
}

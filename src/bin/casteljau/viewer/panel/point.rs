//! The fields for the selected control point.

use crate::render::PointId;
use crate::viewer::style;
use crate::viewer::workbench::Workbench;
use casteljau::Shape;
use egui::{DragValue, Label, Ui};

/// As in "P2", or "P(1,3)" with the indices that the model file and the labels use.
pub fn point_name(shape: &Shape, index: usize) -> String {
    let [row, column] = row_and_column(shape, index);
    if let Shape::Curve(_) = shape { format!("P{column}") } else { format!("P({row},{column})") }
}

pub fn row_and_column(shape: &Shape, mut index: usize) -> [usize; 2] {
    match shape {
        Shape::Curve(_) => [0, index],
        Shape::Patch(patch) => [index / (patch.degrees()[1] + 1), index % (patch.degrees()[1] + 1)],
        Shape::Triangle(triangle) => {
            let mut row = 0;
            while index > triangle.degree() - row {
                index -= triangle.degree() + 1 - row;
                row += 1;
            }
            [row, index]
        }
    }
}

pub fn show(ui: &mut Ui, workbench: &mut Workbench, id: PointId) {
    let document = &workbench.document;
    let before = document.position(id).extend(document.weight(id));
    let (mut values, size) = (before, workbench.size);
    let mut is_finished = false;
    style::cells(ui, 2, &[(0, "x"), (1, "y"), (2, "z"), (3, "w")], |ui, (index, name)| {
        let (scale, least) = if index == 3 { (2.0, 0.0) } else { (size, f64::MIN) };
        let field = DragValue::new(&mut values[index])
            .speed(scale / 400.0)
            .range(least..=f64::MAX)
            .clip_text(true)
            .update_while_editing(false)
            .custom_formatter(move |value, _| style::number(value, scale, 6))
            // A field that is entered and left again hands back its rounded text, which is no edit.
            .custom_parser(move |text| {
                let is_untouched = text == style::number(before[index], scale, 6);
                if is_untouched { Some(before[index]) } else { style::parse(text) }
            });
        let row = ui.horizontal(|ui| {
            ui.add_sized([14.0, style::ROW_HEIGHT], Label::new(name));
            ui.add_sized([ui.available_width(), style::ROW_HEIGHT], field)
        });
        is_finished |= row.inner.drag_stopped() || row.inner.changed() && !row.inner.dragged();
        row.inner
    });
    if values != before {
        workbench.edit(|document| document.adjust_point(values.truncate(), values.w));
    }
    if is_finished {
        workbench.document.release();
    }
    let note = if before.w == 0.0 {
        "With weight 0, x, y and z are a direction."
    } else {
        "w is the weight. Drag a field, or click and type."
    };
    ui.label(egui::RichText::new(note).small().weak());
}

//! The numbers of de Casteljau's construction: for a curve, its triangle, with a column for each level.

use super::style;
use super::workbench::Workbench;
use crate::render::{Layer, construction_levels, within_domain};
use casteljau::Shape;
use casteljau::glam::DVec3;
use egui::{Frame, Grid, Margin, RichText, ScrollArea, Ui};

const LINE: f32 = 17.0;
/// Rows and columns beyond these are left out.
const MOST: usize = 16;

pub fn show(ui: &mut Ui, workbench: &Workbench) {
    let is_shown =
        workbench.shows_triangle && workbench.settings.layers.contains(Layer::Construction);
    let Some(shape) = workbench.parametrised_shape().filter(|_| is_shown) else { return };
    let (palette, [level, last]) = (workbench.settings.theme.palette(), workbench.levels());
    let levels = construction_levels(shape, within_domain(shape, workbench.settings.parameter));
    let color = |level: usize| if level == last { palette.highlight } else { palette.level(level) };
    // A surface has a whole net at each level, so only the last one or two are listed.
    let columns: Vec<(String, usize, &[DVec3])> = match shape {
        Shape::Curve(_) => (0..=level)
            .map(|level| (format!("Level {level}"), level, &levels[level][0][..]))
            .collect(),
        _ => (level - usize::from(level == last && last > 0)..=level)
            .flat_map(|level| {
                levels[level].iter().enumerate().map(move |(row, points)| {
                    (format!("Level {level}, row {row}"), level, &points[..])
                })
            })
            .collect(),
    };
    let rows = levels[0][0].len().min(MOST);
    let dimension = if shape.points().iter().all(|point| point.z == 0.0) { 2 } else { 3 };
    let text = |point: &DVec3| match point.is_finite() {
        true => format!(
            "({})",
            point.to_array().map(|value| style::number(value, workbench.size, 4))[..dimension]
                .join(", ")
        ),
        false => "at infinity".to_owned(),
    };
    let frame = Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(12, 6));
    let height = (LINE * (rows + 1) as f32 + 14.0).min(0.28 * ui.available_height());
    egui::Panel::bottom("triangle").resizable(false).frame(frame).exact_size(height).show(
        ui,
        |ui| {
            ScrollArea::both().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
                Grid::new("numbers")
                    .min_row_height(LINE)
                    .min_col_width(110.0)
                    .spacing([14.0, 0.0])
                    .show(ui, |ui| {
                        for (title, ..) in columns.iter().take(MOST) {
                            ui.label(RichText::new(title).small().weak());
                        }
                        for row in 0..rows {
                            ui.end_row();
                            for (_, level, points) in columns.iter().take(MOST) {
                                ui.label(
                                    RichText::new(points.get(row).map(text).unwrap_or_default())
                                        .size(13.0)
                                        .color(color(*level)),
                                );
                            }
                        }
                    });
            });
        },
    );
}

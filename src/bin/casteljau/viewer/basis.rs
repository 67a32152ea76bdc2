//! The plot of a curve's basis functions.

use super::workbench::Workbench;
use casteljau::{Curve, Shape};
use egui::{Frame, Margin, RichText, Ui};
use egui_plot::{Line, Plot, Points, VLine};

const SAMPLES: u32 = 160;

pub fn show(ui: &mut Ui, workbench: &Workbench) {
    if !workbench.shows_basis {
        return;
    }
    let frame = Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(12, 8));
    let panel = egui::Panel::bottom("basis").resizable(false).frame(frame);
    match workbench.parametrised_shape() {
        Some(Shape::Curve(curve)) => {
            panel.exact_size(ui.available_height() * 0.3).show(ui, |ui| plot(ui, workbench, curve))
        }
        _ => panel
            .exact_size(34.0)
            .show(ui, |ui| drop(ui.weak("Select a curve to see its basis functions."))),
    };
}

fn plot(ui: &mut Ui, workbench: &Workbench, curve: &Curve) {
    let palette = workbench.settings.theme.palette();
    let (t, selected) = (
        workbench.settings.parameter[0],
        workbench.document.selection().point().map(|id| id.point),
    );
    let now = curve.basis(t);
    let kind = if curve.weights().is_some() { "Rational basis" } else { "Bernstein basis" };
    ui.horizontal(|ui| {
        ui.label(format!("{kind} of degree {}", curve.degree()));
        if let Some(index) = selected {
            ui.add_space(12.0);
            ui.label(
                RichText::new(format!("P{index} counts for {:.3} at t = {t:.3}", now[index]))
                    .color(palette.highlight),
            );
        }
    });
    let samples: Vec<_> = (0..=SAMPLES)
        .map(|step| f64::from(step) / f64::from(SAMPLES))
        .map(|t| (t, curve.basis(t)))
        .collect();
    let plot = Plot::new("basis")
        .default_x_bounds(-0.02, 1.02)
        .default_y_bounds(-0.08, 1.08)
        .show_x(false)
        .show_y(false);
    let plot = plot
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_drag(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false);
    plot.show_crosshair(false).grid_color(palette.grid).show(ui, |plot| {
        plot.vline(VLine::new("", t).color(palette.net).width(1.0));
        for (index, &value) in now.iter().enumerate() {
            let series = palette.series[index % palette.series.len()];
            let (color, width) = match selected {
                Some(chosen) if chosen == index => (palette.highlight, 3.5),
                Some(_) => (series.gamma_multiply(0.5), 1.5),
                None => (series, 2.0),
            };
            let graph: Vec<[f64; 2]> =
                samples.iter().map(|(t, values)| [*t, values[index]]).collect();
            plot.line(Line::new("", graph).color(color).width(width));
            plot.points(Points::new("", [t, value]).color(color).radius(width + 1.5));
        }
    });
}

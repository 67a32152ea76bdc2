//! The plots of basis functions: in t for a curve, and in u and in v for a surface.

use super::panel::point_name;
use super::workbench::Workbench;
use crate::render::within_domain;
use crate::terminal::printable;
use casteljau::Shape;
use casteljau::bernstein::Basis;
use egui::{Frame, Label, Margin, RichText, Ui};
use egui_plot::{Line, Plot, Points, VLine};

const SAMPLES: u32 = 160;

pub fn show(ui: &mut Ui, workbench: &Workbench) {
    let Some((index, shape)) = workbench.parametrised().filter(|_| workbench.shows_basis) else {
        return;
    };
    let frame = Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(12, 8));
    let panel = egui::Panel::bottom("basis").resizable(false).frame(frame);
    let at = within_domain(shape, workbench.settings.parameter);
    let selected = workbench.document.selection().point().map(|id| id.point);
    panel.exact_size(ui.available_height() * 0.3).show(ui, |ui| {
        ui.horizontal(|ui| title(ui, workbench, index, shape, at, selected));
        ui.columns(if let Shape::Curve(_) = shape { 1 } else { 2 }, |columns| {
            for (axis, ui) in columns.iter_mut().enumerate() {
                plot(
                    ui,
                    workbench,
                    shape,
                    axis,
                    at[axis],
                    selected.map(|point| indices(shape, point)[axis]),
                );
            }
        });
    });
}

fn title(
    ui: &mut Ui,
    workbench: &Workbench,
    index: usize,
    shape: &Shape,
    [t, _]: [f64; 2],
    selected: Option<usize>,
) {
    let (model, is_rational) = (workbench.document.model(), shape.weights().is_some());
    let what = match shape {
        Shape::Curve(curve) if is_rational => {
            format!("Rational basis of degree {}", curve.degree())
        }
        Shape::Curve(curve) => format!("Bernstein basis of degree {}", curve.degree()),
        _ => {
            let ([n, m], note) =
                (degrees(shape), if is_rational { ", before the weights" } else { "" });
            format!("Bernstein bases of degree {n} in u (left) and {m} in v (right){note}")
        }
    };
    let name = model.name(index).map(|name| format!(", {}", printable(name))).unwrap_or_default();
    let whose =
        if model.shapes().len() > 1 { format!("Shape {index}{name}: ") } else { String::new() };
    ui.add(Label::new(format!("{whose}{what}")).truncate());
    if let (Some(point), Shape::Curve(curve)) = (selected, shape) {
        ui.add_space(12.0);
        let text = format!(
            "{} counts for {:.3} at t = {t:.3}",
            point_name(shape, point),
            curve.basis(t)[point]
        );
        ui.label(RichText::new(text).color(workbench.settings.theme.palette().highlight));
    }
}

pub fn degrees(shape: &Shape) -> [usize; 2] {
    match shape {
        Shape::Curve(curve) => [curve.degree(), 0],
        Shape::Patch(patch) => patch.degrees(),
        Shape::Triangle(triangle) => [triangle.degree(); 2],
    }
}

/// Which functions of u and of v a point has. On a triangle, those of all points with the same index
/// for a parameter sum to that parameter's Bernstein polynomial.
fn indices(shape: &Shape, point: usize) -> [usize; 2] {
    let [row, column] = super::panel::row_and_column(shape, point);
    if let Shape::Patch(_) = shape { [row, column] } else { [column, row] }
}

fn plot(
    ui: &mut Ui,
    workbench: &Workbench,
    shape: &Shape,
    axis: usize,
    t: f64,
    selected: Option<usize>,
) {
    let palette = workbench.settings.theme.palette();
    let basis = |t: f64| match shape {
        Shape::Curve(curve) => curve.basis(t),
        _ => Basis::new(degrees(shape)[axis]).map(|basis| basis.values(t)).unwrap_or_default(),
    };
    let now = basis(t);
    let samples: Vec<_> = (0..=SAMPLES)
        .map(|step| f64::from(step) / f64::from(SAMPLES))
        .map(|t| (t, basis(t)))
        .collect();
    let plot = Plot::new(("basis", axis))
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

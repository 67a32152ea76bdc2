//! The tab for how fine the mesh is and where it is made.

use crate::render::{Detail, Device};
use crate::viewer::graphics::Readings;
use crate::viewer::style::{self, cells, choice, section};
use crate::viewer::workbench::{GRID, PIXELS, TOLERANCE, Workbench, kind_of};
use casteljau::Detail::{Grid, Tolerance};
use egui::{Slider, SliderClamping, Ui};

const KINDS: [(&str, &str); 3] = [
    (
        "Pixels",
        "The mesh is within this many pixels of the exact shapes. It is planned again for every view.",
    ),
    ("Grid", "Every side of a surface and every curve has this many segments."),
    ("Tolerance", "The mesh is within this distance of the exact shapes, in model units."),
];

pub fn show(ui: &mut Ui, workbench: &mut Workbench, readings: &Readings) {
    section(ui, "Detail");
    let current = kind_of(workbench.settings.detail);
    // An assembly is meshed as it opens, and then only refined for the view.
    let is_model = workbench.assembly.is_none();
    let kinds: &[usize] = if is_model { &[0, 1, 2] } else { &[] };
    let clicked = cells(ui, 3, kinds, |ui, kind| choice(ui, KINDS[kind].0, kind == current));
    if let Some(kind) = clicked.filter(|&kind| kind != current) {
        workbench.settings.detail = workbench.kinds_of_detail()[kind];
    }
    if is_model || current == 0 {
        slider(ui, &mut workbench.settings.detail, workbench.size);
    }
    ui.weak(KINDS[current].1);

    section(ui, "Tessellate on");
    let current = workbench.settings.device;
    let clicked =
        cells(ui, 2, &[(Device::Gpu, "GPU"), (Device::Cpu, "CPU")], |ui, (device, name)| {
            let response = choice(ui, name, device == current);
            let time = readings.tessellation_times[device as usize];
            if is_model {
                ui.vertical_centered(|ui| {
                    ui.label(time.map_or("…".to_owned(), style::milliseconds))
                });
            }
            response
        });
    workbench.settings.device = clicked.map_or(current, |(device, _)| device);
    ui.weak(if is_model {
        "The time each takes to make the mesh for this view."
    } else {
        "Where the nearest parts are meshed. The others are on the CPU."
    });

    section(ui, "Adapter");
    ui.label(&readings.adapter);
    if readings.is_software {
        ui.weak("This adapter is software: its shaders run on the CPU, so its time says nothing about a real GPU.");
    }
}

fn slider(ui: &mut Ui, detail: &mut Detail, size: f64) {
    ui.spacing_mut().slider_width = ui.available_width() - 84.0;
    let slider = match detail {
        Detail::Pixels(pixels) => Slider::new(pixels, PIXELS),
        Detail::Fixed(Grid(rate)) => Slider::new(rate, GRID),
        Detail::Fixed(Tolerance(distance)) => {
            Slider::new(distance, TOLERANCE.start() * size..=TOLERANCE.end() * size)
        }
        Detail::Fixed(_) => return,
    };
    // A value from the command line may lie outside the slider's range.
    let slider = slider.logarithmic(true).clamping(SliderClamping::Edits);
    ui.add(slider.custom_formatter(|value, _| style::number(value, value, 3)));
}

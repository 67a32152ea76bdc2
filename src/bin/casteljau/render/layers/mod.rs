//! The layers that are laid out on the CPU, and their cache on the GPU.

mod analysis;
mod construction;
mod crossings;
mod net;

pub use analysis::edge_style;
pub use construction::{construction_levels, within_domain};

use super::passes::Drawing;
use super::scene::Scene;
use super::sketch::{Label, Pen, Sketch};
use super::theme::Palette;
use super::{Camera, Frame, Layer, Layers, Settings, Theme};
use anyhow::Result;
use casteljau::glam::DVec2;

/// Nets are cached in runs of this many shapes, so that moving a point lays out one run again.
const SHAPES_PER_RUN: usize = 256;

/// Lays out the layers that `settings` show.
#[derive(Clone, Copy)]
pub struct Artist<'a> {
    pub scene: &'a Scene,
    pub settings: &'a Settings,
    pub pixels_per_point: f32,
}

impl Artist<'_> {
    pub fn blank(&self) -> Sketch {
        Sketch::new(self.scene.space, self.pixels_per_point)
    }

    fn palette(&self) -> &'static Palette {
        self.settings.theme.palette()
    }

    fn shows(&self, layer: Layer) -> bool {
        self.settings.layers.contains(layer)
    }

    /// The layers that are slow to lay out and seldom change.
    pub fn analysis(&self) -> Sketch {
        let mut sketch = self.blank();
        sketch.is_cut = true;
        for (layer, draw) in [
            (Layer::Hull, Self::hulls as fn(&Self, &mut Sketch)),
            (Layer::Edges, Self::edges),
            (Layer::Comb, Self::combs),
            (Layer::Subdivision, Self::subdivisions),
            (Layer::Crossings, Self::crossings),
        ] {
            if self.shows(layer) {
                draw(self, &mut sketch);
            }
        }
        sketch
    }

    /// What may change with every frame.
    pub fn foreground(&self) -> Sketch {
        let mut sketch = self.blank();
        if self.shows(Layer::Construction) {
            self.constructions(&mut sketch);
        }
        self.chosen_points(&mut sketch);
        if let Some(section) = self.settings.section.filter(|_| self.settings.frames_section) {
            let [a, b, c, d] = section.frame(self.scene.bounds);
            sketch.line([a, b, c, d, a], Pen::new(self.palette().axes[section.axis], 1.6));
        }
        sketch
    }

    /// In order of importance.
    pub fn labels(&self, camera: &Camera, viewport: DVec2) -> Vec<Label> {
        let mut labels = Vec::new();
        if self.shows(Layer::Construction) {
            self.construction_labels(camera, viewport, &mut labels);
        }
        if self.shows(Layer::Labels) {
            self.point_labels(camera, viewport, &mut labels);
        }
        if self.shows(Layer::Joins) {
            self.join_labels(camera, &mut labels);
        }
        if self.shows(Layer::Crossings) {
            self.crossing_labels(&mut labels);
        }
        labels
    }
}

/// The layers, the selected shape, the number of subdivisions and the scale of combs.
type AnalysisKey = (Layers, Option<usize>, u32, f64);

#[derive(Default)]
pub struct Cache {
    style: Option<(Theme, f32)>,
    nets: Vec<Option<Drawing>>,
    analysis: Option<(AnalysisKey, Drawing)>,
}

impl Cache {
    pub fn forget(&mut self, changed: &[usize]) {
        self.analysis = None;
        for shape in changed {
            self.nets.get_mut(shape / SHAPES_PER_RUN).map(Option::take);
        }
    }

    pub fn drawings(
        &mut self,
        device: &wgpu::Device,
        artist: Artist,
        frame: &Frame,
    ) -> Result<Vec<&Drawing>> {
        let settings = frame.settings;
        let style = Some((settings.theme, frame.scale));
        if self.style != style {
            *self = Self { style, ..Self::default() };
        }
        let mut drawings = Vec::new();
        if artist.shows(Layer::Net) {
            let runs = artist.scene.model.shapes().chunks(SHAPES_PER_RUN);
            self.nets.resize_with(runs.len(), || None);
            for (shapes, cached) in runs.zip(&mut self.nets) {
                drawings.push(match cached {
                    Some(drawing) => drawing,
                    none => &*none.insert(Drawing::new(device, &artist.nets(shapes))?),
                });
            }
        }
        let key =
            (settings.layers, settings.selected_shape, settings.subdivisions, settings.comb_scale);
        if self.analysis.as_ref().is_none_or(|(cached, _)| *cached != key) {
            self.analysis = Some((key, Drawing::new(device, &artist.analysis())?));
        }
        drawings.extend(self.analysis.iter().map(|(_, drawing)| drawing));
        Ok(drawings)
    }
}

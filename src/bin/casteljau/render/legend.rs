//! What colours mean: the range and ramp of a shading, and the key to coloured lines.

use super::curvature::tick_step;
use super::layers::edge_style;
use super::scene::{MOST_COLORED_PATHS, Scene};
use super::theme::{COOL_TO_WARM, RAMP_STOPS, VIRIDIS};
use super::{Layer, Settings, Shading, Up};
use crate::terminal::printable;
use egui::Color32;

pub struct ColorBar {
    pub title: &'static str,
    pub range: [f64; 2],
    pub ramp: [Color32; RAMP_STOPS],
    /// Whether values beyond the range take the colours of its ends.
    open_ended: bool,
}

impl ColorBar {
    pub fn new(scene: &Scene, settings: &Settings, up: Up) -> Option<Self> {
        let curvature = |title, limit: f64| {
            let limit = settings.curvature_limit.unwrap_or(limit);
            Some(Self { title, range: [-limit, limit], ramp: COOL_TO_WARM, open_ended: true })
        };
        match settings.shading {
            Shading::Height => {
                let range = scene.height_range(up);
                Some(Self { title: "Height", range, ramp: VIRIDIS, open_ended: false })
            }
            Shading::Gaussian => {
                curvature("Gaussian\ncurvature", scene.curvature_limits().gaussian)
            }
            Shading::Mean => curvature("Mean\ncurvature", scene.curvature_limits().mean),
            Shading::Smooth | Shading::Normals | Shading::Zebra => None,
        }
    }

    /// The text of each tick, and how far up the bar it is.
    pub fn ticks(&self) -> impl Iterator<Item = (f32, String)> {
        let [low, high] = self.range;
        let step = tick_step(high - low);
        step.ticks(low, high).map(move |tick| {
            let fraction = ((tick - low) / (high - low)) as f32;
            let sign = match fraction {
                ..0.001 if self.open_ended => "≤ ",
                0.999.. if self.open_ended => "≥ ",
                _ => "",
            };
            (fraction, format!("{sign}{}", step.label(tick)))
        })
    }
}

#[derive(Default)]
pub struct Legend {
    pub bar: Option<ColorBar>,
    pub key: Vec<(Color32, String)>,
}

impl Legend {
    pub fn new(scene: &Scene, settings: &Settings, up: Up) -> Self {
        let mut legend = Self::default();
        let shown = |layer| settings.legend && settings.layers.contains(layer);
        if shown(Layer::Surface) && scene.has_surfaces() {
            legend.bar = ColorBar::new(scene, settings, up);
        }
        if shown(Layer::Surface) {
            legend.key = path_names(scene, settings).unwrap_or_default();
            let mut bodies = scene.assembly.iter().flat_map(|assembly| &assembly.bodies);
            if bodies.any(|body| !body.failed_faces.is_empty()) {
                legend.key.push((settings.theme.palette().highlight, "failed face".to_owned()));
            }
        }
        if shown(Layer::Edges) {
            let classes = scene.edges().iter().map(|&(_, class)| class);
            for class in classes.collect::<std::collections::BTreeSet<_>>() {
                let name = class.map_or("open".to_owned(), |class| class.to_string());
                legend.key.push((edge_style(class, settings.theme.palette()).color, name));
            }
        }
        legend
    }

    /// The room it takes at the right of the picture, in points.
    pub fn width(&self) -> f64 {
        let ticks = self.bar.iter().flat_map(|bar| bar.ticks().map(|(_, text)| text));
        let texts = ticks.chain(self.key.iter().map(|(_, text)| text.clone()));
        let longest = texts.map(|text| text.chars().count()).max();
        longest.map_or(0.0, |characters| 56.0 + 7.0 * characters.max(6) as f64)
    }
}

/// The names of the paths, if there are a few and all have one.
fn path_names(scene: &Scene, settings: &Settings) -> Option<Vec<(Color32, String)>> {
    const LONGEST: usize = 24;
    let paths =
        Some(&scene.paths).filter(|paths| (2..=MOST_COLORED_PATHS).contains(&paths.len()))?;
    let entries =
        paths.iter().zip(settings.theme.palette().series.iter().cycle()).map(|(path, &color)| {
            Some((color, printable(scene.model.name(path.start)?).chars().take(LONGEST).collect()))
        });
    entries.collect()
}

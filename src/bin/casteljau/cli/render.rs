//! `casteljau render`: a picture with no window.

use super::detail::{DetailFlags, positive};
use super::output::usage;
use crate::render::{
    Camera, Detail, Device, Frame, Layer, Layers, Projection, Renderer, Settings, Shading,
    StandardView, Theme, Up,
};
use crate::{save, source, terminal};
use anyhow::{Result, ensure};
use casteljau::glam::{DVec2, DVec3, UVec2};
use casteljau::gpu::Headless;
use casteljau::{Model, Shape};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  casteljau render teapot -o teapot.png
  casteljau render cubic -o steps.png --show surface,net,construction,labels,axes --at 0.4
  casteljau render continuity -o joins.png --shading zebra --show surface,edges
  casteljau render torus -o torus.png --shading gaussian --size 2560x1600 --theme dark
  casteljau render model.obj -o model.png --up y --eye 4,3,5 --target 0,1,0 --transparent";

/// The largest texture that every WebGPU device has.
const LONGEST_SIDE: u32 = 8192;

/// Draw a model into a PNG file, with no window
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A file, - for standard input, or a gallery name
    model: PathBuf,
    /// The picture to write
    #[arg(short, long, value_name = "FILE.png")]
    output: PathBuf,
    /// Width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x800", value_parser = size)]
    size: [u32; 2],
    /// The size of text, lines and dots, from 0.25 to 16 [default: in step with --size]
    #[arg(long, value_name = "FACTOR", value_parser = |text: &str| within(text, 0.25, 16.0))]
    scale: Option<f64>,
    #[command(flatten)]
    look: Look,
    #[command(flatten, next_help_heading = "Camera")]
    view: View,
    #[command(flatten, next_help_heading = "Detail")]
    meshing: Meshing,
}

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Meshing {
    #[command(flatten)]
    detail: DetailFlags,
    /// Keep the mesh within P pixels of the exact shapes [default: 0.5]
    #[arg(long, value_name = "P", value_parser = positive, allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["grid", "tolerance"])]
    pixels: Option<f64>,
    /// Where the mesh is made
    #[arg(long, value_enum, default_value_t)]
    device: Device,
}

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Look {
    /// Every layer to draw [default: surface,axes, and net for up to 1,000 control points]
    #[arg(long, value_name = "LAYER,...", value_enum, value_delimiter = ',')]
    show: Vec<Layer>,
    /// How surfaces are coloured
    #[arg(long, value_enum, default_value_t)]
    shading: Shading,
    /// The parameter of the construction [default: 0.4,0.4]
    #[arg(long, value_name = "T|U,V", value_parser = parameter, allow_hyphen_values = true)]
    at: Option<[f64; 2]>,
    /// Highlight one shape, and show hulls, constructions and the like for it alone
    #[arg(long, value_name = "I")]
    shape: Option<usize>,
    /// How many times the subdivision layer halves a shape
    #[arg(long, value_name = "N", default_value_t = Settings::default().subdivisions)]
    #[arg(value_parser = clap::value_parser!(u32).range(0..=8))]
    subdivisions: u32,
    /// The colours of the background, lines and text
    #[arg(long, value_enum, default_value_t)]
    theme: Theme,
    /// Leave the background clear
    #[arg(long)]
    transparent: bool,
    /// Leave out the colour bar and the key
    #[arg(long)]
    no_legend: bool,
    /// Take the back of every surface for its front [default: only if the model faces inward]
    #[arg(long)]
    flip: bool,
}

#[derive(clap::Args)]
#[group(skip)]
struct View {
    /// Degrees from +x to the eye, counter-clockwise as seen from above
    #[arg(long, value_name = "DEG", value_parser = number, allow_hyphen_values = true)]
    azimuth: Option<f64>,
    /// Degrees from the horizon up to the eye, from -90 to 90
    #[arg(long, value_name = "DEG", allow_hyphen_values = true)]
    #[arg(value_parser = |text: &str| within(text, -90.0, 90.0))]
    elevation: Option<f64>,
    /// A standard view [default: oblique, or face on for a planar model]
    #[arg(long, value_enum, conflicts_with_all = ["azimuth", "elevation"])]
    view: Option<StandardView>,
    /// Where the camera is
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["azimuth", "elevation", "view"])]
    eye: Option<DVec3>,
    /// What the camera looks at [default: the middle of the model]
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    target: Option<DVec3>,
    /// The axis that points up
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    up: Up,
    /// Project along parallel lines
    #[arg(long)]
    orthographic: bool,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { output, size, .. } = &arguments;
    if !output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        let name = terminal::printable(&output.to_string_lossy());
        return Err(usage(format!("{name} does not end in .png, the format that `render` writes")));
    }
    save::check(output)?;
    let source::Source { model, name, fit, .. } = source::load(&arguments.model)?;
    ensure!(!model.shapes().is_empty(), "the model has no shapes to draw");
    let mut settings = arguments.look.settings(&model)?;
    arguments.meshing.apply(&mut settings);
    if fit.is_some() && arguments.look.show.is_empty() {
        settings.layers.set(Layer::Net, false);
    }
    if !settings.flip && crate::facing::is_model_inward(&model) {
        terminal::note(format_args!("{name}: {}", crate::facing::TURNED));
        settings.flip = true;
    }

    let headless = Headless::new()?;
    let mut renderer = Renderer::new(headless.device(), headless.queue());
    renderer.set_model(&model);
    let pixels = UVec2::from(*size).as_dvec2();
    let scale = arguments.scale.unwrap_or_else(|| default_scale(pixels));
    let camera = arguments.view.camera(&renderer, &settings, pixels / scale)?;
    let frame = Frame { camera: &camera, settings: &settings, size: *size, scale: scale as f32 };
    let png = renderer.png(&frame);
    headless.wait()?;
    let png = png?;
    if let (Detail::Pixels(asked), Some(reached)) = (settings.detail, renderer.statistics().pixels)
        && reached > asked * 1.01
    {
        terminal::warn(format!("the limits allow a mesh within {reached:.3} pixels, not {asked}"));
    }
    save::file(output, |file| Ok(file.write_all(&png)?))
}

/// Lays out a large picture like the default one, and keeps the text of a small one legible.
fn default_scale(pixels: DVec2) -> f64 {
    let ratio = (pixels / DVec2::new(1280.0, 800.0)).min_element();
    if ratio < 1.0 { ratio.sqrt().max(0.65) } else { ratio }
}

impl Meshing {
    pub(super) fn apply(&self, settings: &mut Settings) {
        let fixed = self.detail.detail().map(Detail::Fixed);
        settings.detail = fixed.or(self.pixels.map(Detail::Pixels)).unwrap_or_default();
        settings.device = self.device;
    }
}

impl Look {
    pub(super) fn settings(&self, model: &Model) -> Result<Settings> {
        let mut layers = Layers::from_iter(self.show.iter().copied());
        if self.show.is_empty() {
            layers = Layers::for_model(model);
            layers.set(Layer::Construction, self.at.is_some());
        }
        let count = model.shapes().len();
        if let Some(shape) = self.shape {
            ensure!(
                shape < count,
                "there is no shape {shape}: the model has {count}, counted from 0"
            );
        }
        let parameter = self.at.unwrap_or(Settings::default().parameter);
        let chosen = self.shape.map_or(model.shapes(), |shape| &model.shapes()[shape..=shape]);
        let [u, v] = parameter;
        if u + v > 1.0 + f64::EPSILON && chosen.iter().any(|s| matches!(s, Shape::Triangle(_))) {
            return Err(usage(format!(
                "--at {u},{v} is outside a triangle, where u + v is at most 1"
            )));
        }
        Ok(Settings {
            layers,
            shading: self.shading,
            theme: self.theme,
            transparent: self.transparent,
            legend: !self.no_legend,
            flip: self.flip,
            parameter,
            subdivisions: self.subdivisions,
            selected_shape: self.shape,
            ..Settings::default()
        })
    }
}

impl View {
    fn camera(&self, renderer: &Renderer, settings: &Settings, viewport: DVec2) -> Result<Camera> {
        let mut camera = renderer.opening_camera(settings, self.up, viewport);
        if self.azimuth.is_some() || self.elevation.is_some() || self.eye.is_some() {
            camera = Camera { up: self.up, ..Camera::default() };
        }
        if let Some(view) = self.view {
            camera.set_view(view);
        }
        if self.orthographic {
            camera.projection = Projection::Orthographic;
        }
        if self.elevation.is_some_and(|degrees| degrees.abs() == 90.0) {
            camera.set_view(StandardView::Top);
        }
        camera.azimuth = self.azimuth.map_or(camera.azimuth, |degrees| degrees % 360.0);
        camera.elevation = self.elevation.unwrap_or(camera.elevation);
        renderer.fit(&mut camera, settings, viewport);
        match self.eye {
            Some(eye) => {
                camera.look_at(eye, self.target.unwrap_or(renderer.centre())).map_err(usage)?;
            }
            None => camera.target = self.target.unwrap_or(camera.target),
        }
        Ok(camera)
    }
}

fn number(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("expected a finite number, not {text:?}"))
}

fn within(text: &str, low: f64, high: f64) -> Result<f64, String> {
    let value = Some(number(text)?).filter(|value| (low..=high).contains(value));
    value.ok_or_else(|| format!("expected a number from {low} to {high}"))
}

fn point(text: &str) -> Result<DVec3, String> {
    match text.split(',').map(number).collect::<Result<Vec<_>, _>>()?[..] {
        [x, y, z] => Ok(DVec3::new(x, y, z)),
        _ => Err("expected three numbers, as in 4,-3,2.5".to_owned()),
    }
}

fn parameter(text: &str) -> Result<[f64; 2], String> {
    match text.split(',').map(|part| within(part, 0.0, 1.0)).collect::<Result<Vec<_>, _>>()?[..] {
        [t] => Ok([t, t]),
        [u, v] => Ok([u, v]),
        _ => Err("expected one number or two, as in 0.4 or 0.25,0.5".to_owned()),
    }
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=LONGEST_SIDE).contains(side));
    let sides = text.split_once(['x', 'X']).and_then(|(w, h)| Some([side(w)?, side(h)?]));
    sides.ok_or_else(|| {
        format!("expected a width and a height from 1 to {LONGEST_SIDE}, as in 1280x800")
    })
}

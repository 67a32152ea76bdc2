//! The flags that `render` and `view` share: what is shown, from where and how finely.

use super::detail::{DetailFlags, positive};
use super::output::usage;
use crate::exhibit::{Exhibit, NO_NETS, Preferences};
use crate::render::{
    Aim, Detail, Device, Layer, Layers, Section, Settings, Shading, StandardView, Theme, Up,
};
use crate::terminal;
use anyhow::{Result, ensure};
use casteljau::Shape;
use casteljau::glam::DVec3;

#[derive(clap::Args, Clone)]
#[group(skip)]
pub(super) struct Flags {
    #[command(flatten)]
    look: Look,
    #[command(flatten, next_help_heading = "Camera")]
    view: View,
    #[command(flatten, next_help_heading = "Detail")]
    meshing: Meshing,
}

#[derive(clap::Args, Clone)]
#[group(skip)]
struct Meshing {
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

#[derive(clap::Args, Clone)]
#[group(skip)]
struct Look {
    /// Every layer to draw [default: surface,axes, and net for up to 1,000 control points or edges for CAD]
    #[arg(long, value_name = "LAYER,...", value_enum, value_delimiter = ',')]
    show: Vec<Layer>,
    /// How surfaces are coloured
    #[arg(long, value_enum, default_value_t)]
    shading: Shading,
    /// The parameter of the construction [default: 0.4,0.4]
    #[arg(long, value_name = "T|U,V", value_parser = parameter, allow_hyphen_values = true)]
    at: Option<[f64; 2]>,
    /// Stop the construction at this level; 0 is the control net
    #[arg(long, value_name = "N")]
    level: Option<usize>,
    /// Cut away what lies above a plane, and cap closed solids
    #[arg(long, value_name = "x|y|z=VALUE", value_parser = section)]
    section: Option<Section>,
    /// Show clearly the points and lines that surfaces hide
    #[arg(long)]
    x_ray: bool,
    /// Highlight one shape or CAD face, and show hulls, constructions and the like for it alone
    #[arg(long, value_name = "I")]
    shape: Option<usize>,
    /// How many times the subdivision layer halves a shape
    #[arg(long, value_name = "N", default_value_t = Settings::default().subdivisions)]
    #[arg(value_parser = clap::value_parser!(u32).range(0..=8))]
    subdivisions: u32,
    /// The curvature that takes the ends of the colour bar [default: to suit the model]
    #[arg(long, value_name = "K", value_parser = positive, allow_negative_numbers = true)]
    curvature_range: Option<f64>,
    /// Zebra stripes in a full turn of the reflection
    #[arg(long, value_name = "N", default_value_t = Settings::default().stripes)]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=1000))]
    stripes: u32,
    /// Lengthen or shorten the teeth of curvature combs
    #[arg(long, value_name = "FACTOR", default_value_t = Settings::default().comb_scale)]
    #[arg(value_parser = |text: &str| within(text, 0.01, 100.0))]
    comb_scale: f64,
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

#[derive(clap::Args, Clone)]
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

impl Flags {
    pub(super) fn preferences(&self) -> Preferences {
        Preferences { detail: self.meshing.detail.detail(), nets: self.look.wants_nets() }
    }

    pub(super) fn chooses_layers(&self) -> bool {
        !self.look.show.is_empty()
    }

    pub(super) fn aim(&self) -> Result<Aim> {
        let View { azimuth, elevation, view, eye, target, up, orthographic } = self.view;
        if let Some((eye, target)) = eye.zip(target) {
            crate::render::Camera::default().look_at(eye, target).map_err(usage)?;
        }
        Ok(Aim { up, view, azimuth, elevation, eye, target, is_orthographic: orthographic })
    }

    /// All but the layers, which depend on the model.
    pub(super) fn settings(&self) -> Settings {
        let Self { look, meshing, .. } = self;
        let fixed = meshing.detail.detail().map(Detail::Fixed);
        Settings {
            detail: fixed.or(meshing.pixels.map(Detail::Pixels)).unwrap_or_default(),
            device: meshing.device,
            shading: look.shading,
            theme: look.theme,
            transparent: look.transparent,
            legend: !look.no_legend,
            flip: look.flip,
            parameter: look.at.unwrap_or(Settings::default().parameter),
            level: look.level,
            subdivisions: look.subdivisions,
            curvature_limit: look.curvature_range,
            stripes: look.stripes,
            comb_scale: look.comb_scale,
            section: look.section,
            x_ray: look.x_ray,
            selected_shape: look.shape,
            ..Settings::default()
        }
    }

    /// Also checks the flags that name a part of the model.
    pub(super) fn layers(&self, exhibit: &Exhibit) -> Result<Layers> {
        let look = &self.look;
        let mut layers = Layers::from_iter(look.show.iter().copied());
        if look.show.is_empty() {
            layers = exhibit.usual_layers();
            layers.set(Layer::Construction, look.at.is_some() || look.level.is_some());
        }
        if let Some(assembly) = &exhibit.assembly {
            if look.wants_nets() {
                terminal::warn(format_args!(
                    "{}: {NO_NETS}; `casteljau convert` fits nets to them",
                    exhibit.name
                ));
            }
            let mut faces = assembly.bodies.iter().flat_map(|body| &body.skin.faces);
            if let Some(id) = look.shape.filter(|&id| faces.all(|face| face.id != id)) {
                terminal::warn(format_args!(
                    "{}: there is no face {id} to highlight",
                    exhibit.name
                ));
            }
            return Ok(layers);
        }
        let shapes = exhibit.model.shapes();
        if let Some(shape) = look.shape {
            ensure!(
                shape < shapes.len(),
                "there is no shape {shape}: the model has {}, counted from 0",
                shapes.len()
            );
        }
        let chosen = look.shape.map_or(shapes, |shape| &shapes[shape..=shape]);
        let [u, v] = look.at.unwrap_or_default();
        if u + v > 1.0 + f64::EPSILON && chosen.iter().any(|s| matches!(s, Shape::Triangle(_))) {
            return Err(usage(format!(
                "--at {u},{v} is outside a triangle, where u + v is at most 1"
            )));
        }
        Ok(layers)
    }
}

impl Look {
    fn wants_nets(&self) -> bool {
        self.show.iter().any(|layer| layer.needs_nets())
            || self.at.is_some()
            || self.level.is_some()
    }
}

fn number(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("expected a finite number, not {text:?}"))
}

pub(super) fn within(text: &str, low: f64, high: f64) -> Result<f64, String> {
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

fn section(text: &str) -> Result<Section, String> {
    let axis =
        |name: &str| ["x", "y", "z"].iter().position(|own| own.eq_ignore_ascii_case(name.trim()));
    let parts = text.split_once('=').and_then(|(name, value)| Some((axis(name)?, value)));
    let (axis, value) = parts.ok_or("expected x, y or z and a value, as in z=12.5")?;
    Ok(Section { axis, value: number(value)?, is_reversed: false })
}

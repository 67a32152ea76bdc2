//! `casteljau render`: a picture with no window.

use super::look::{Flags, within};
use super::output::usage;
use super::progress::Progress;
use crate::exhibit::{Exhibit, NO_NETS};
use crate::render::{Animation, Detail, Frame, Layer, Renderer, Settings};
use crate::{facing, save, source, task, terminal};
use anyhow::{Result, ensure};
use casteljau::glam::{DVec2, UVec2};
use casteljau::gpu::Headless;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  casteljau render teapot -o teapot.png
  casteljau render cubic -o steps.png --show surface,net,construction,labels,axes --at 0.4
  casteljau render continuity -o joins.png --shading zebra --show surface,edges
  casteljau render torus -o torus.png --shading gaussian --size 2560x1600 --theme dark
  casteljau render part.step -o inside.png --section y=0
  casteljau render cubic -o steps.png --animate construction --size 640x400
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
    /// Write a looping animated PNG
    #[arg(long, value_enum)]
    animate: Option<Animation>,
    /// The frames in one loop, which lasts six seconds
    #[arg(long, value_name = "N", default_value_t = 90, requires = "animate")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=600))]
    frames: u32,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { output, size, animate, flags, .. } = &arguments;
    if !output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
        let name = terminal::printable(&output.to_string_lossy());
        return Err(usage(format!("{name} does not end in .png, the format that `render` writes")));
    }
    let aim = flags.aim()?;
    save::check(output)?;
    let mut preferences = flags.preferences();
    preferences.nets |= *animate == Some(Animation::Construction);
    // A driver takes about as long to start as a CAD file does to mesh.
    let (exhibit, headless) = std::thread::scope(|scope| {
        let headless = scope.spawn(|| Headless::with_choice(&crate::render::adapter_choice()));
        let exhibit = source::read(&arguments.model)
            .and_then(|source| Exhibit::new(source, preferences, &task::Progress::default()));
        (exhibit, headless.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    let exhibit = exhibit?;
    exhibit.warnings.iter().for_each(terminal::warn);
    let settings = settings(&arguments, &exhibit)?;

    let headless = headless?;
    let mut renderer = Renderer::new(headless.device(), headless.queue());
    match &exhibit.assembly {
        Some(assembly) => renderer.set_assembly(assembly),
        None => renderer.set_model(&exhibit.model),
    }
    if settings.section.is_some_and(|section| !section.keeps_some_of(renderer.bounds())) {
        terminal::warn("the section cuts away the whole model");
    }
    let scale = arguments.scale.unwrap_or_else(|| default_scale(UVec2::from(*size).as_dvec2()));
    let view = UVec2::from(renderer.beside_legend(&settings, aim.up, *size, scale as f32));
    let camera =
        renderer.aimed_camera(aim, &settings, view.as_dvec2() / scale, *animate).map_err(usage)?;
    let frame = Frame { camera: &camera, settings: &settings, size: *size, scale: scale as f32 };
    let png = match *animate {
        Some(animation) => {
            let progress = Progress::start("drawing");
            renderer
                .animated_png(&frame, animation, arguments.frames, |part| progress.advance(part))
        }
        None => renderer.png(&frame),
    };
    headless.wait()?;
    let png = png?;
    if let (Detail::Pixels(asked), Some(reached)) = (settings.detail, renderer.statistics().pixels)
        && reached > asked * 1.01
    {
        terminal::warn(format!("the limits allow a mesh within {reached:.3} pixels, not {asked}"));
    }
    save::file(output, |file| Ok(file.write_all(&png)?))
}

fn settings(Arguments { flags, animate, .. }: &Arguments, exhibit: &Exhibit) -> Result<Settings> {
    let Exhibit { model, assembly, name, .. } = exhibit;
    ensure!(assembly.is_some() || !model.shapes().is_empty(), "the model has no shapes to draw");
    let mut settings = Settings { layers: flags.layers(exhibit)?, ..flags.settings() };
    match animate {
        Some(Animation::Construction) => {
            ensure!(assembly.is_none(), "{name} has no construction to animate, as {NO_NETS}");
            settings.layers.set(Layer::Construction, true);
        }
        // The labelled axes would jump from edge to edge of the floor.
        Some(Animation::Orbit) if !flags.chooses_layers() => {
            settings.layers.set(Layer::Axes, false)
        }
        _ => {}
    }
    if name == "continuity" && !flags.chooses_layers() {
        settings.layers.set(Layer::Joins, true);
    }
    if exhibit.is_inward && !settings.flip {
        terminal::note(format_args!("{name}: {}", facing::TURNED));
        settings.flip = true;
    }
    Ok(settings)
}

/// Lays out a large picture like the default one, and keeps the text of a small one legible.
fn default_scale(pixels: DVec2) -> f64 {
    let ratio = (pixels / DVec2::new(1280.0, 800.0)).min_element();
    if ratio < 1.0 { ratio.sqrt().max(0.65) } else { ratio }
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=LONGEST_SIDE).contains(side));
    let sides = text.split_once(['x', 'X']).and_then(|(w, h)| Some([side(w)?, side(h)?]));
    sides.ok_or_else(|| {
        format!("expected a width and a height from 1 to {LONGEST_SIDE}, as in 1280x800")
    })
}

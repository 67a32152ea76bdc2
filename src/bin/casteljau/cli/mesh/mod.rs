//! `casteljau mesh`.

mod device;
mod grid;
mod lean;
mod summary;

use super::detail::DetailFlags;
use super::output::usage;
use super::progress::Progress;
use crate::render::Up;
use crate::{facing, save, source, terminal};
use anyhow::{anyhow, bail};
use casteljau::formats::{MeshFormat, MeshWriter};
use casteljau::tessellate::{Error, Limit, Options};
use casteljau::{Detail, LeanMesh, LeanOptions, Mesh};
use std::io::Write;
use std::path::PathBuf;
use summary::Summary;

const EXAMPLES: &str = "\
Examples:
  casteljau mesh teapot -o teapot.glb                  within 1e-4 of the model's size
  casteljau mesh part.step -o part.stl --tolerance 0.01
  casteljau mesh model.bpt -o model.ply --grid 32 --device gpu

Lengths of a CAD file are millimetres, whatever its own unit.";

/// Write a watertight mesh as OBJ, PLY, STL or GLB
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[group(skip)]
pub struct Arguments {
    /// A file, - for standard input, or a gallery name
    model: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// obj, ply, stl or glb [default: the output's extension]
    #[arg(long)]
    format: Option<MeshFormat>,
    #[command(flatten)]
    detail: DetailFlags,
    /// How to place vertices [default: lean, or grid with --grid, --device cpu or --device gpu]
    #[arg(long, value_enum)]
    method: Option<Method>,
    /// Limit how far the normal turns along a mesh edge [default: 20, or none with --tolerance]
    #[arg(long, value_name = "DEG", value_parser = degrees, allow_negative_numbers = true)]
    angle: Option<f64>,
    /// Where to evaluate a grid
    #[arg(long, value_enum, default_value_t = Device::Auto)]
    device: Device,
    /// Refuse a mesh of more triangles than this
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_TRIANGLES)]
    max_triangles: usize,
    /// Join edges that are this close, in model units [default: 1e-5 of the size, or a CAD file's own gaps; 1e-6 for a grid]
    #[arg(long, value_name = "D", value_parser = not_negative, allow_negative_numbers = true)]
    weld_distance: Option<f64>,
    /// Turn the mesh inside out [default: only an open model that faces inward is turned]
    #[arg(long)]
    flip: bool,
    /// Mesh an OBJ file's trimmed surfaces whole, ignoring their trims and holes
    #[arg(long)]
    untrimmed: bool,
    /// The model's axis that points up; z stands a GLB upright [default: z for a CAD file]
    #[arg(long, value_enum, ignore_case = true)]
    up: Option<Up>,
    /// Write nothing if a face cannot be meshed within the tolerance
    #[arg(long)]
    strict: bool,
    /// Print the counts, the gap and the failed faces as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Method {
    /// The fewest triangles, spaced by curvature; it also sews rough models
    Lean,
    /// An even grid on each patch: more triangles, made sooner, on the CPU or the GPU
    Grid,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Device {
    /// The CPU, or a hardware GPU for a mesh so costly that starting one pays
    Auto,
    /// Any adapter, even a software one; never the CPU
    Gpu,
    /// All cores
    Cpu,
}

fn not_negative(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (0.0..f64::INFINITY).contains(value))
        .ok_or("expected a number, 0 or above")
}

fn degrees(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&value| value > 0.0 && value <= 180.0)
        .ok_or("expected degrees, above 0 and at most 180")
}

enum Made {
    Grid(Mesh),
    Lean(LeanMesh),
}

impl Arguments {
    fn method(&self) -> anyhow::Result<Method> {
        let has_grid = matches!(self.detail.detail(), Some(Detail::Grid(_)));
        let method = self.method.unwrap_or(if has_grid || self.device != Device::Auto {
            Method::Grid
        } else {
            Method::Lean
        });
        match method {
            Method::Lean if has_grid || self.device == Device::Gpu => Err(usage(
                "--method lean runs on the CPU to a tolerance, so it takes neither --grid nor --device gpu",
            )),
            Method::Grid if self.angle.is_some() => Err(usage(
                "--angle is for the lean method, and --grid or --device chooses the grid",
            )),
            _ => Ok(method),
        }
    }

    fn lean_options(&self) -> LeanOptions {
        let options = LeanOptions::new().with_max_triangles(self.max_triangles);
        self.weld_distance.map_or(options, |distance| options.with_weld_distance(distance))
    }

    /// Names the flag that would lift a refusal.
    fn explain(&self, error: Error) -> anyhow::Error {
        match error {
            Error::TooFine { limit: Limit::Triangles { limit, .. }, .. }
                if limit == self.max_triangles as u64 =>
            {
                anyhow!("{error} (--max-triangles sets the limit)")
            }
            _ => error.into(),
        }
    }
}

pub fn run(arguments: Arguments) -> anyhow::Result<()> {
    let output = &arguments.output;
    let format =
        arguments.format.map_or_else(|| MeshFormat::from_path(output), Ok).map_err(usage)?;
    let method = arguments.method()?;
    // Left outside the pool, this thread would sleep and be woken around every parallel step.
    let _ = rayon::ThreadPoolBuilder::new().use_current_thread().build_global();
    let source = source::read(&arguments.model)?;
    let source = if arguments.untrimmed { source.without_trims() } else { source }.announced();
    save::check(output)?;
    let writer =
        MeshWriter::new(format).with_z_up(arguments.up.map_or(source.is_cad(), |up| up == Up::Z));
    let progress = Progress::start("meshing");
    let (made, summary) = match method {
        Method::Lean => lean::make(&source, &arguments, &progress)?,
        Method::Grid => grid::make(&source, &arguments, &progress)?,
    };
    let name = source.name.clone();
    match rayon::current_num_threads() {
        1 => drop(source),
        _ => rayon::spawn(move || drop(source)),
    }
    let faults = summary.faults();
    if arguments.strict && !summary.failed_faces.is_empty() {
        bail!("{name}: with --strict, nothing is written\n{}", faults.join("\n"));
    }
    if summary.triangles + summary.segments == 0 && !summary.failed_faces.is_empty() {
        bail!("{name}: no face could be meshed\n{}", faults.join("\n"));
    }
    progress.stage("writing");
    let advance = |part: f64| progress.advance(part);
    let warnings = save::file(output, |out| match made {
        Made::Grid(mesh) => Ok(writer.write(&mesh, out, advance)?),
        Made::Lean(lean) => Ok(writer.write_lean(lean, out, advance)?),
    })?;
    drop(progress);
    if summary.is_turned {
        terminal::note(format_args!("{name}: {}", facing::TURNED));
    }
    faults.iter().for_each(|fault| terminal::warn(format_args!("{name}: {fault}")));
    warnings.iter().for_each(terminal::warn);

    let line = match arguments.json {
        true => format!("{:#}", summary.json()),
        false => format!("{}: {summary}", terminal::printable(&output.to_string_lossy())),
    };
    // Where the mesh itself may be going to standard output, nothing else does.
    if output.is_file() && !output.starts_with("/dev") {
        writeln!(std::io::stdout(), "{line}")?;
    } else {
        writeln!(std::io::stderr(), "{line}")?;
    }
    Ok(())
}

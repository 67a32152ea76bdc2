use super::detail::DetailFlags;
use super::output::usage;
use crate::{save, source, terminal};
use anyhow::bail;
use casteljau::formats::{self, MeshFormat};
use casteljau::gpu::Headless;
use casteljau::tessellate::{Error, Limit, Options};
use casteljau::{Mesh, Model, Plan};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  casteljau mesh teapot -o teapot.glb                  within 1e-4 of the model's size
  casteljau mesh part.obj -o part.stl --tolerance 0.01
  casteljau mesh model.bpt -o model.ply --grid 32 --device gpu";

/// A mesh of fewer indices is written before a progress bar could be read.
const LONG_JOB: usize = 1_500_000;
const PROGRESS_STEPS: u64 = 1000;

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
    /// Where to evaluate the mesh
    #[arg(long, value_enum, default_value_t = Device::Auto)]
    device: Device,
    /// Refuse a mesh of more triangles than this
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_MAX_TRIANGLES)]
    max_triangles: usize,
    /// Join edges that are this close, in model units [default: 1e-6 of the model's size]
    #[arg(long, value_name = "D", value_parser = not_negative, allow_negative_numbers = true)]
    weld_distance: Option<f64>,
    /// Turn the mesh inside out, for an open model whose patches face inward
    #[arg(long)]
    flip: bool,
    /// Mesh trimmed surfaces whole, ignoring their trims and holes
    #[arg(long)]
    untrimmed: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Device {
    /// The GPU if there is a hardware one, and otherwise the CPU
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

pub fn run(arguments: Arguments) -> anyhow::Result<()> {
    let output = &arguments.output;
    let format =
        arguments.format.map_or_else(|| MeshFormat::from_path(output), Ok).map_err(usage)?;
    let source = source::load(&arguments.model)?;
    if source.trimmed && !arguments.untrimmed {
        bail!(
            "{} has trimmed surfaces; pass --untrimmed to mesh them whole, without their trims and holes",
            source.name
        );
    }
    save::check(output)?;
    let plan = plan(&source.model, &arguments)?;
    drop(source);
    let open_edges = plan.open_edge_count();
    let tolerance = plan.tolerance();

    let progress = progress_bar(&plan);
    progress.set_message("meshing");
    let (mesh, device) = evaluate(&plan, arguments.device)?;
    drop(plan);
    progress.set_message("welding");
    let mesh = if arguments.flip { mesh.welded().flipped() } else { mesh.welded() };
    progress.set_message("writing");
    let advance = |part: f64| progress.set_position((part * PROGRESS_STEPS as f64) as u64);
    let warnings = save::file(output, |out| {
        Ok(formats::write_mesh_with_progress(&mesh, format, out, advance)?)
    })?;
    progress.finish_and_clear();
    warnings.iter().for_each(terminal::warn);

    let name = terminal::printable(&output.to_string_lossy());
    let line = format!("{name}: {}, on {device}", summary(&mesh, open_edges, tolerance));
    // Where the mesh itself may be going to standard output, nothing else does.
    if output.is_file() && !output.starts_with("/dev") {
        writeln!(std::io::stdout(), "{line}")?;
    } else {
        writeln!(std::io::stderr(), "{line}")?;
    }
    Ok(())
}

fn plan(model: &Model, arguments: &Arguments) -> anyhow::Result<Plan> {
    let detail = arguments.detail.detail();
    let mut options =
        Options::new(detail.unwrap_or_default()).with_max_triangles(arguments.max_triangles);
    if let Some(distance) = arguments.weld_distance {
        options = options.with_weld_distance(distance);
    }
    match Plan::new(model, options) {
        Err(error @ Error::TooFine { limit: Limit::Triangles { limit, .. }, .. })
            if limit == arguments.max_triangles as u64 =>
        {
            bail!("{error} (--max-triangles sets the limit)")
        }
        plan => Ok(plan?),
    }
}

/// The mesh, and the name of what made it.
fn evaluate(plan: &Plan, device: Device) -> anyhow::Result<(Mesh, String)> {
    let gpu = match device {
        Device::Auto => Headless::new().ok().filter(|gpu| !gpu.is_software()),
        Device::Gpu => Some(Headless::new()?),
        Device::Cpu => None,
    };
    let Some(gpu) = gpu else { return Ok((plan.mesh()?, "the CPU".to_owned())) };
    let kind = if gpu.is_software() { "the software adapter " } else { "" };
    Ok((gpu.mesh(plan)?, format!("{kind}{}", gpu.adapter().name)))
}

/// It draws only on a terminal.
fn progress_bar(plan: &Plan) -> ProgressBar {
    if plan.index_count() < LONG_JOB {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{spinner} {msg} [{bar:30}] {percent}%");
    let style =
        style.map_or_else(|_| ProgressStyle::default_bar(), |style| style.progress_chars("=> "));
    let bar =
        ProgressBar::new(PROGRESS_STEPS).with_style(style).with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(100));
    bar
}

fn summary(mesh: &Mesh, open_edges: usize, tolerance: Option<f64>) -> String {
    let count = |number: usize, one: &str, many: &str| {
        format!("{number} {}", if number == 1 { one } else { many })
    };
    let mut parts = vec![count(mesh.vertices().len(), "vertex", "vertices")];
    if !mesh.segments().is_empty() {
        parts.push(count(mesh.segments().len(), "segment", "segments"));
    }
    if !mesh.triangles().is_empty() || mesh.segments().is_empty() {
        parts.push(count(mesh.triangles().len(), "triangle", "triangles"));
        parts.push(count(open_edges, "open edge", "open edges"));
    }
    parts.extend(tolerance.map(|tolerance| format!("tolerance {}", three_digits(tolerance))));
    parts.join(", ")
}

fn three_digits(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if (1e-4..1e6).contains(&rounded) || rounded == 0.0 {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

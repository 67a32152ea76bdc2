//! `casteljau bench`: GPU against CPU, and each against its yardsticks.

mod chart;
mod report;
mod suite;
#[cfg(test)]
mod tests;

use super::output::usage;
use super::progress::Progress;
use crate::save;
use crate::terminal::warn;
use anyhow::Result;
use clap::ValueEnum;
use report::{Report, Row};
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;
use suite::kernel::Gpu;
use suite::method::{Case, Machine, Method};
use suite::timing::{Effort, interleave_with_progress};
use suite::workload::{DENSE_GRID, Input, Workload};

const EXAMPLES: &str = "\
Examples:
  casteljau bench --quick
  casteljau bench --chart speed.svg
  casteljau bench --json > figures.json
  casteljau bench --workload dense,many --method gpu,gpu-floor --rounds 25
  WGPU_BACKEND=gl casteljau bench               time another backend";

/// Time tessellation on the GPU and on the CPU
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Measure the same things for less time
    #[arg(long)]
    quick: bool,
    /// Print JSON instead of the report
    #[arg(long)]
    json: bool,
    /// Also save the chart as a picture
    #[arg(long, value_name = "FILE.svg")]
    chart: Option<PathBuf>,
    /// Run only these workloads
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    workload: Vec<Workload>,
    /// Run only these methods
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    method: Vec<Method>,
    /// Turns that each method gets [default: 15, or 3 with --quick]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    rounds: Option<u16>,
    /// Shrink the workloads to at most this many segments a side
    #[arg(long, value_name = "N", default_value_t = DENSE_GRID)]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=i64::from(DENSE_GRID)))]
    max_grid: u32,
}

pub fn run(arguments: Arguments) -> Result<()> {
    if let Some(path) = &arguments.chart {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            return Err(usage("--chart writes SVG, so its file must end in .svg"));
        }
        save::check(path)?;
    }
    if cfg!(debug_assertions) {
        warn("this is a debug build; build with --release for figures that mean something");
    }
    let mut methods = chosen(&arguments.method);
    let machine = Machine::new(open_gpu(&mut methods)?)?;
    let (rounds, turn) = if arguments.quick { (3, 15) } else { (15, 50) };
    let rounds = arguments.rounds.map_or(rounds, usize::from);
    let patience = if arguments.quick { Duration::from_millis(150) } else { Duration::MAX };
    let effort = Effort { rounds, turn: Duration::from_millis(turn), patience };

    let workloads = chosen(&arguments.workload);
    let inputs = workloads.iter().map(|&workload| Input::new(workload, arguments.max_grid));
    let progress = Progress::start("preparing");
    let rows = measure(
        &machine,
        &inputs.collect::<Result<Vec<_>>>()?,
        &methods,
        effort,
        &progress,
        "timing the workloads",
    )?;

    let rivals = [Method::Gpu, Method::Cpu];
    let mut sweep = Vec::new();
    if workloads.contains(&Workload::Dense) && rivals.iter().all(|rival| methods.contains(rival)) {
        let inputs = sweep_grids(arguments.max_grid).map(|grid| Input::new(Workload::Dense, grid));
        sweep = measure(
            &machine,
            &inputs.collect::<Result<Vec<_>>>()?,
            &rivals,
            effort,
            &progress,
            "timing the sizes",
        )?;
    }
    drop(progress);

    let report = Report { gpu: machine.gpu.as_ref(), rounds, rows, sweep };
    let text = if arguments.json { format!("{:#}\n", report.json()) } else { report.to_string() };
    if let Some(path) = &arguments.chart {
        save::file(path, |out| Ok(out.write_all(report.svg().as_bytes())?))?;
    }
    Ok(std::io::stdout().write_all(text.as_bytes())?)
}

/// Those named, in their usual order, or all if none is.
fn chosen<T: ValueEnum + PartialEq>(named: &[T]) -> Vec<T> {
    let all = T::value_variants().iter();
    all.filter(|value| named.is_empty() || named.contains(value)).cloned().collect()
}

/// Without an adapter, drops the methods that need one, unless that would leave none.
fn open_gpu(methods: &mut Vec<Method>) -> Result<Option<Gpu>> {
    if !methods.iter().any(|method| method.uses_gpu()) {
        return Ok(None);
    }
    Gpu::new().map(Some).or_else(|error| {
        methods.retain(|method| !method.uses_gpu());
        if methods.is_empty() {
            return Err(error);
        }
        warn(format_args!("timing the CPU only: {error:#}"));
        Ok(None)
    })
}

/// 3, 7, 15 and so on, which double the vertices along a side, and last `max_grid`.
fn sweep_grids(max_grid: u32) -> impl Iterator<Item = u32> {
    (2..).map(|power| (1 << power) - 1).take_while(move |&grid| grid < max_grid).chain([max_grid])
}

/// All methods on all inputs take turns, so that rates can be compared across workloads too.
fn measure(
    machine: &Machine,
    inputs: &[Input],
    methods: &[Method],
    effort: Effort,
    progress: &Progress,
    stage: &'static str,
) -> Result<Vec<Row>> {
    progress.stage("checking against f64");
    let mut cases = Vec::new();
    for input in inputs {
        cases.extend(machine.cases(input, methods)?);
        progress.advance(cases.len() as f64 / (inputs.len() * methods.len()) as f64);
    }
    progress.stage(stage);
    let seconds =
        interleave_with_progress(&cases, effort, Case::time, |part| progress.advance(part))?;
    let rows = cases.iter().zip(seconds).map(|(case, seconds)| Row {
        workload: case.input.workload,
        grid: case.input.grid,
        method: case.method,
        vertices: case.vertices,
        seconds,
    });
    Ok(rows.collect())
}

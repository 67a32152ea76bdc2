//! Time and memory against their goals, as ratios from one run, printed as Markdown.
//!
//! `cargo bench --bench scaling -- [SECTION]... [FILE]...`. The section `picture` also draws the files.

mod cad;
mod export;
mod frame;
mod kernels;
mod process;
#[path = "../../tests/support/step.rs"]
#[expect(dead_code, reason = "the tests use the rest of the writer")]
mod step;
#[path = "../../src/bin/casteljau/cli/bench/suite/mod.rs"]
pub mod suite;

use anyhow::{Result, ensure};
use casteljau::formats::{ModelFormat, write_model};
use casteljau::{Detail, Model, Plan};
use process::{Job, Measured};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::time::Duration;
use suite::table::{Table, figure};
use suite::timing::{Effort, interleave, time};
use suite::workload::{hills, teapot};

const EFFORT: Effort =
    Effort { rounds: 9, turn: Duration::from_millis(50), patience: Duration::MAX };
/// For jobs that take many seconds.
const LONG_ROUNDS: usize = 3;
const PATCH_COUNTS: [usize; 2] = [10_000, 100_000];
const MEGABYTE: f64 = 1e6;

type Section = (&'static str, fn() -> Result<String>);

const SECTIONS: [Section; 12] = [
    ("kernels", kernels::ratios),
    ("export", export::exports),
    ("tolerance", tolerance),
    ("meshing", meshing),
    ("lean", lean),
    ("step", cad::growth),
    ("picture", cad::picture),
    ("memory", memory),
    ("reading", reading),
    ("recording", frame::recording),
    ("planning", frame::planning),
    ("updating", frame::updating),
];

fn main() -> Result<()> {
    if process::serve()? {
        return Ok(());
    }
    let chosen: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench" && !Path::new(word).is_file())
        .collect();
    // A filter meant for another benchmark arrives here too, so it is not an error.
    let sections = SECTIONS.map(|(name, _)| name);
    for word in chosen.iter().filter(|word| !sections.contains(&word.as_str())) {
        eprintln!("No section is called {word}; there are {}.", sections.join(", "));
    }
    for (name, section) in SECTIONS {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            writeln!(std::io::stdout(), "{}", section()?)?;
        }
    }
    Ok(())
}

/// A sheet of joined bicubic patches, a multiple of 100.
fn sheet(patches: usize) -> Result<Model> {
    hills([patches / 100, 100], 3)
}

fn tolerance() -> Result<String> {
    let model = teapot()?;
    let plan = || Ok(Plan::new(&model, Detail::Tolerance(0.00002))?);
    let planned = plan()?;
    let seconds = interleave(&[true, false], EFFORT, |&is_planning| {
        if is_planning { time(plan) } else { time(|| Ok(planned.mesh()?)) }
    })?;
    let mut table = Table::new(["teapot at 0.00002", "plan ms", "mesh ms", "ratio"]);
    let figures = [seconds[0].millis(), seconds[1].millis(), seconds[0].over(&seconds[1])];
    table.push(
        [format!("{} triangles", planned.triangle_count())]
            .into_iter()
            .chain(figures.map(|own| own.to_string())),
    );
    Ok(table.to_string())
}

fn meshing() -> Result<String> {
    let mut table = growth_table();
    let jobs = PATCH_COUNTS.map(|patches| Job::Mesh { patches });
    push_growth(&mut table, "plan and mesh", &process::measure(&jobs, EFFORT.rounds)?);
    Ok(table.to_string())
}

fn lean() -> Result<String> {
    let mut table = growth_table();
    let jobs = PATCH_COUNTS.map(|patches| Job::Lean { patches });
    push_growth(&mut table, "lean mesh", &process::measure(&jobs, LONG_ROUNDS)?);
    Ok(table.to_string())
}

fn reading() -> Result<String> {
    let folder = tempfile::tempdir()?;
    let mut table = growth_table();
    for extension in ["json", "bpt", "obj"] {
        let [small, large] = PATCH_COUNTS.map(|patches| -> Result<Job> {
            let path = folder.path().join(format!("{patches}.{extension}"));
            let mut file = BufWriter::new(std::fs::File::create(&path)?);
            write_model(&sheet(patches)?, ModelFormat::from_path(&path)?, &mut file)?;
            file.flush()?;
            Ok(Job::Read { path, patches })
        });
        let usage = process::measure(&[small?, large?], EFFORT.rounds)?;
        push_growth(&mut table, &format!("read {extension}"), &usage);
    }
    Ok(table.to_string())
}

fn growth_table() -> Table {
    Table::new(["patches", "10,000", "100,000", "ratio", "goal, at most"])
}

/// From the usage of a small job and of one ten times as large.
fn push_growth(table: &mut Table, name: &str, usage: &[Measured]) {
    let (small, large) = (&usage[0].seconds, &usage[1].seconds);
    let times = [small.millis(), large.millis(), large.over(small)].map(|own| own.to_string());
    table.push([format!("{name}, ms")].into_iter().chain(times).chain(["12".into()]));
    if let (Some(small), Some(large)) = (usage[0].peak_bytes, usage[1].peak_bytes) {
        let peaks = [small / MEGABYTE, large / MEGABYTE, large / small].map(figure);
        table.push([format!("{name}, peak MB")].into_iter().chain(peaks).chain(["12".into()]));
    }
}

/// The goal is twice the arrays of the mesh that comes out, and 200 MB.
fn memory() -> Result<String> {
    let grid = 560;
    let triangles = Plan::new(&teapot()?, Detail::Grid(grid))?.triangle_count();
    ensure!(triangles >= 20_000_000, "the mesh has only {triangles} triangles");
    let jobs = [false, true].map(|welded| Job::Teapot { grid, welded });
    let mut table = Table::new(["20 million triangles", "arrays MB", "peak MB", "goal, at most"]);
    for (name, usage) in ["mesh", "mesh and weld"].into_iter().zip(process::measure(&jobs, 1)?) {
        let arrays = usage.mesh_bytes / MEGABYTE;
        let peak = usage.peak_bytes.map_or("unknown".into(), |bytes| figure(bytes / MEGABYTE));
        table.push([name.into(), figure(arrays), peak, figure(2.0 * arrays + 200.0)]);
    }
    Ok(table.to_string())
}

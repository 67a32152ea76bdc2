//! Jobs that each run in a new process, so that peak memory is theirs alone and none finds its
//! pages already mapped by an earlier one.

use crate::suite::timing::{Samples, median, time};
use crate::suite::workload::teapot;
use anyhow::{Context, Result, ensure};
use casteljau::{Detail, LeanMesh, LeanOptions, Mesh, Plan, formats};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const JOB_VARIABLE: &str = "CASTELJAU_BENCH_JOB";
/// It is fixed, so triangles grow in step with the model.
const TOLERANCE: f64 = 0.02;

#[derive(Deserialize, Serialize)]
pub enum Job {
    /// Plans and meshes a sheet.
    Mesh {
        patches: usize,
    },
    /// Sews and meshes a sheet.
    Lean {
        patches: usize,
    },
    /// Reads and meshes a STEP file.
    Step {
        path: PathBuf,
        faces: usize,
    },
    Teapot {
        grid: u32,
        welded: bool,
    },
    Read {
        path: PathBuf,
        patches: usize,
    },
    /// Runs a command line that writes a new file.
    Program {
        words: Vec<String>,
        output: PathBuf,
    },
}

#[derive(Deserialize, Serialize)]
struct Usage {
    seconds: f64,
    peak_bytes: Option<f64>,
    mesh_bytes: f64,
}

pub struct Measured {
    pub seconds: Samples,
    /// How far peak resident memory rose, model included. Only Linux tells.
    pub peak_bytes: Option<f64>,
    pub mesh_bytes: f64,
}

/// The usage of each job, over rounds in which they take turns.
pub fn measure(jobs: &[Job], rounds: usize) -> Result<Vec<Measured>> {
    let round = |_| jobs.iter().map(spawn).collect::<Result<Vec<_>>>();
    let rounds = (0..rounds).map(round).collect::<Result<Vec<_>>>()?;
    let typical = |job: usize| {
        let runs = rounds.iter().map(|round| &round[job]);
        Measured {
            seconds: Samples(runs.clone().map(|run| run.seconds).collect()),
            peak_bytes: runs.map(|run| run.peak_bytes).collect::<Option<_>>().map(median),
            mesh_bytes: rounds[0][job].mesh_bytes,
        }
    };
    Ok((0..jobs.len()).map(typical).collect())
}

fn spawn(job: &Job) -> Result<Usage> {
    let mut command = Command::new(std::env::current_exe()?);
    command.env(JOB_VARIABLE, serde_json::to_string(job)?).stderr(Stdio::inherit());
    let output = command.output()?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// Does the job that this process was started for, and says whether there was one.
pub fn serve() -> Result<bool> {
    let Ok(job) = std::env::var(JOB_VARIABLE) else { return Ok(false) };
    serde_json::to_writer(std::io::stdout(), &run(serde_json::from_str(&job)?)?)?;
    Ok(true)
}

fn run(job: Job) -> Result<Usage> {
    let peak_before = peak_bytes();
    let mut mesh_bytes = 0;
    let options = LeanOptions::new().with_tolerance(TOLERANCE);
    let duration = match job {
        Job::Mesh { patches } => {
            let model = crate::sheet(patches)?;
            time(|| Ok(Plan::new(&model, Detail::Tolerance(TOLERANCE))?.mesh()?))
        }
        Job::Lean { patches } => {
            let model = crate::sheet(patches)?;
            time(|| whole(LeanMesh::of_model(&model, options)?, patches))
        }
        Job::Step { path, faces } => time(|| {
            let brep = formats::open(&path)?.brep.context("the file has no faces")?;
            let lean = whole(LeanMesh::of_brep(&brep, options)?, faces)?;
            mesh_bytes = lean.bodies().iter().map(|body| array_bytes(&body.mesh)).sum();
            Ok((brep, lean))
        }),
        Job::Teapot { grid, welded } => time(|| {
            let mesh = Plan::new(&teapot()?, Detail::Grid(grid))?.mesh()?;
            let mesh = if welded { mesh.welded() } else { mesh };
            mesh_bytes = array_bytes(&mesh);
            Ok(mesh)
        }),
        Job::Read { path, patches } => time(|| {
            let model = formats::read_file(&path)?.model;
            ensure!(model.shapes().len() == patches, "{} was misread", path.display());
            Ok(model)
        }),
        Job::Program { words, output } => return run_program(&words, &output),
    }?;
    let peak_bytes = peak_bytes().zip(peak_before).map(|(after, before)| after - before);
    Ok(Usage { seconds: duration.as_secs_f64(), peak_bytes, mesh_bytes: mesh_bytes as f64 })
}

fn run_program(words: &[String], output: &Path) -> Result<Usage> {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).arg("-o").arg(output).stdout(Stdio::null());
    let duration =
        time(|| command.status()?.success().then_some(()).context("the program failed"))?;
    std::fs::remove_file(output)?;
    #[cfg(target_os = "linux")]
    let peak_bytes = {
        use nix::sys::resource::{UsageWho, getrusage};
        Some(getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() as f64 * 1024.0)
    };
    #[cfg(not(target_os = "linux"))]
    let peak_bytes = None;
    Ok(Usage { seconds: duration.as_secs_f64(), peak_bytes, mesh_bytes: 0.0 })
}

/// Work that was left out would pass for speed.
fn whole(lean: LeanMesh, faces: usize) -> Result<LeanMesh> {
    let meshed: usize = lean.bodies().iter().map(|body| body.mesh.parts().len()).sum();
    ensure!(meshed == faces, "{meshed} faces of {faces} were meshed");
    ensure!(lean.failed_faces().next().is_none(), "a face failed");
    Ok(lean)
}

fn array_bytes(mesh: &Mesh) -> usize {
    size_of_val(mesh.vertices()) + size_of_val(mesh.triangles())
}

fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0)
}

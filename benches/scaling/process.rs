//! Jobs that each run in a new process, so that peak memory is theirs alone and none finds its
//! pages already mapped by an earlier one.

use crate::suite::timing::{median, time};
use crate::suite::workload::teapot;
use anyhow::{Context, Result, ensure};
use casteljau::{Detail, LeanMesh, LeanOptions, Mesh, Plan, formats};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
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
}

#[derive(Deserialize, Serialize)]
pub struct Usage {
    pub seconds: f64,
    /// How far peak resident memory rose, model included. Only Linux tells.
    pub peak_bytes: Option<f64>,
    pub mesh_bytes: f64,
}

/// The median usage of each job, over rounds in which they take turns.
pub fn measure(jobs: &[Job], rounds: usize) -> Result<Vec<Usage>> {
    let round = |_| jobs.iter().map(spawn).collect::<Result<Vec<_>>>();
    let rounds = (0..rounds).map(round).collect::<Result<Vec<_>>>()?;
    let typical = |job: usize| {
        let runs = rounds.iter().map(|round| &round[job]);
        Usage {
            seconds: median(runs.clone().map(|run| run.seconds).collect()),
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
    }?;
    let peak_bytes = peak_bytes().zip(peak_before).map(|(after, before)| after - before);
    Ok(Usage { seconds: duration.as_secs_f64(), peak_bytes, mesh_bytes: mesh_bytes as f64 })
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

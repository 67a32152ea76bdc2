//! casteljau's side of the comparison with its peers: a worker, as `worker.py` describes one.

#[path = "../../src/bin/casteljau/cli/bench/suite/mod.rs"]
pub mod suite;

use anyhow::Result;
use casteljau::geometry::Topology;
use casteljau::tessellate::Options;
use casteljau::{Detail, Plan, Vertex};
use std::io::Write;
use std::time::Duration;
use suite::method::{Machine, Method};
use suite::timing::time;
use suite::workload::{DENSE_GRID, Input, Workload, teapot};

fn main() -> Result<()> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["dense", nets, output] => dense(nets, output),
        ["mesh", tolerance, threads, output] => mesh(tolerance.parse()?, threads.parse()?, output),
        _ => {
            eprintln!("To compare casteljau with its peers, run benches/peers/run.");
            Ok(())
        }
    }
}

/// Writes the control points for the peers to start from, and the vertices in their order.
fn dense(nets: &str, output: &str) -> Result<()> {
    let input = Input::new(Workload::Dense, DENSE_GRID)?;
    let shapes = input.model.shapes();
    let points: Vec<_> = shapes.iter().flat_map(|shape| shape.points()).copied().collect();
    std::fs::write(nets, bytemuck::cast_slice(&points))?;

    let options = Options::new(Detail::Grid(input.grid)).with_parameters(true);
    let mesh = Plan::new(&input.model, options)?.mesh()?;
    let topology = Topology::new(&input.model);
    let side = input.grid as usize + 1;
    let mut grids = vec![Vertex::default(); shapes.len() * side * side];
    for (vertex, parameter) in mesh.vertices().iter().zip(mesh.parameters()) {
        let [i, j] = parameter.uv.map(|t| (t * input.grid as f32).round() as usize);
        let shape = parameter.shape as usize;
        // The peers do not turn patches over to face outward.
        let normal = vertex.normal.map(|x| if topology.is_flipped(shape) { -x } else { x });
        grids[(shape * side + i) * side + j] = Vertex { normal, ..*vertex };
    }
    std::fs::write(output, bytemuck::cast_slice(&grids))?;

    let machine = Machine::new(None)?;
    let cases = machine.cases(&input, &[Method::CpuOneThread])?;
    serve(|| cases[0].time())
}

/// Writes the corners of each triangle. Planning and allocation are timed too.
fn mesh(tolerance: f64, threads: usize, output: &str) -> Result<()> {
    let model = teapot()?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let run = || pool.install(|| Ok(Plan::new(&model, Detail::Tolerance(tolerance))?.mesh()?));
    let mesh = run()?;
    let position = |&index: &u32| mesh.vertices()[index as usize].position;
    let corners: Vec<_> = mesh.triangles().as_flattened().iter().map(position).collect();
    std::fs::write(output, bytemuck::cast_slice(&corners))?;
    serve(|| time(run))
}

fn serve(time: impl Fn() -> Result<Duration>) -> Result<()> {
    let mut stdout = std::io::stdout();
    writeln!(stdout, "casteljau")?;
    for request in std::io::stdin().lines() {
        request?;
        writeln!(stdout, "{}", time()?.as_secs_f64())?;
    }
    Ok(())
}

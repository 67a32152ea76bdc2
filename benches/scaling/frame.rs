//! What a frame costs when the GPU plans it, with the whole model in view.

use crate::suite::kernel::Gpu;
use crate::suite::table::Table;
use crate::suite::timing::{Samples, interleave, median, time};
use crate::{EFFORT, sheet};
use anyhow::{Context, Result, ensure};
use casteljau::glam::{DVec3, dcamera};
use casteljau::gpu::{AdaptiveMesh, AdaptiveOptions, View};
use casteljau::{Model, gallery};
use std::cell::RefCell;
use std::time::{Duration, Instant};

const VIEWPORT: [u32; 2] = [1920, 1080];
const PIXELS: f64 = 0.5;

/// The CPU's share of a frame: recording it and finishing the encoder.
pub fn recording() -> Result<String> {
    let gpu = Gpu::new()?;
    let scenes = [Scene::new(&gpu, &sheet(1_000)?)?, Scene::new(&gpu, &sheet(100_000)?)?];
    let (device, queue) = (gpu.headless.device(), gpu.headless.queue());
    // A software adapter empties the CPU's caches, more so for the larger model. Taking the median
    // of a few frames recorded in a row keeps that out of the comparison.
    let frames = 3;
    let seconds = interleave(&scenes, EFFORT, |scene| {
        let (mut commands, mut times) = (Vec::new(), Vec::new());
        for _ in 0..frames {
            let start = Instant::now();
            let mut encoder = device.create_command_encoder(&Default::default());
            scene.mesh.borrow_mut().record(&mut encoder, &scene.view)?;
            commands.push(encoder.finish());
            times.push(start.elapsed().as_secs_f64());
        }
        queue.submit(commands);
        gpu.headless.wait()?;
        Ok(Duration::from_secs_f64(median(times)))
    })?;
    let mut table = Table::new(["patches", "1,000", "100,000", "ratio", "goal, at most"]);
    let [small, large] = [0, 1].map(|scene| seconds[scene].map(|own| own * 1e6));
    let figures = [&small, &large, &large.over(&small)]
        .map(Samples::to_string)
        .into_iter()
        .chain(["1.5".into()]);
    table.push(["CPU time to record a frame, us".into()].into_iter().chain(figures));
    Ok(table.to_string())
}

/// The two halves of a frame, each submitted and waited for on its own.
pub fn planning() -> Result<String> {
    let gpu = Gpu::new()?;
    let scene = Scene::new(&gpu, &gallery::model("terrain").context("there is no terrain")?)?;
    let plan = || {
        let mut mesh = scene.mesh.borrow_mut();
        Ok(gpu.run(|encoder| mesh.record_plan(encoder, &scene.view))??)
    };
    let tessellate = || gpu.run(|encoder| scene.mesh.borrow_mut().record_mesh(encoder));
    let seconds = interleave(&[true, false], EFFORT, |&planning| {
        let planned = time(plan)?;
        let tessellated = time(tessellate)?;
        Ok(if planning { planned } else { tessellated })
    })?;
    let headings = ["model", "triangles", "plan ms", "tessellate ms", "ratio", "goal, at most"];
    let mut table = Table::new(headings);
    let figures = [seconds[0].millis(), seconds[1].millis(), seconds[0].over(&seconds[1])];
    let figures = figures.iter().map(Samples::to_string).chain(["0.3".into()]);
    table.push(["terrain".into(), scene.triangles.to_string()].into_iter().chain(figures));
    Ok(format!("Adapter: {}.\n\n{table}", gpu.describe()))
}

/// Moving an inner control point of some patches, until the GPU has it.
pub fn updating() -> Result<String> {
    let gpu = Gpu::new()?;
    let model = gallery::model("terrain").context("there is no terrain")?;
    let (scene, side) = (Scene::new(&gpu, &model)?, model.shapes().len().isqrt());
    let model = RefCell::new(model);
    let every_fourth = || (1..side).step_by(4);
    let scattered = every_fourth().flat_map(|row| every_fourth().map(move |at| row * side + at));
    let sets: [Vec<usize>; 2] = [(40 * side..46 * side).collect(), scattered.collect()];
    let seconds = interleave(&sets, EFFORT, |changed| {
        let mut model = model.borrow_mut();
        for &index in changed {
            let shape = &mut model.shapes_mut()[index];
            shape.set_point(5, shape.points()[5] + 1e-3 * DVec3::Z)?;
        }
        time(|| {
            scene.mesh.borrow_mut().update(&model, changed)?;
            gpu.run(|_| ())
        })
    })?;
    let mut table = Table::new(["patches", "600 neighbours", "625 scattered", "ratio"]);
    let figures = [seconds[0].millis(), seconds[1].millis(), seconds[1].over(&seconds[0])]
        .map(|own| own.to_string());
    table.push(["update terrain, ms".into()].into_iter().chain(figures));
    Ok(table.to_string())
}

struct Scene {
    mesh: RefCell<AdaptiveMesh>,
    view: View,
    triangles: usize,
}

impl Scene {
    /// Runs a first frame, which has to reach the tolerance within the default budget.
    fn new(gpu: &Gpu, model: &Model) -> Result<Self> {
        let mut mesh =
            AdaptiveMesh::new(gpu.headless.tessellator(), model, AdaptiveOptions::default())?;
        let view = view_of_all(model);
        gpu.run(|encoder| mesh.record(encoder, &view))??;
        let statistics = mesh.statistics().context("the frame left no statistics")?;
        ensure!(statistics.pixels <= PIXELS, "the frame reached only {} pixels", statistics.pixels);
        ensure!(statistics.triangles >= 2 * model.shapes().len(), "some patches were culled");
        Ok(Self { mesh: RefCell::new(mesh), view, triangles: statistics.triangles })
    }
}

/// A perspective view from above one corner, as near as leaves every control point on screen.
fn view_of_all(model: &Model) -> View {
    let points = || model.shapes().iter().flat_map(|shape| shape.points());
    let centre = points().sum::<DVec3>() / points().count() as f64;
    let orientation =
        dcamera::rh::view::look_to_mat3(DVec3::new(1.0, 2.0, -2.0).normalize(), DVec3::Z);
    let (field, aspect) = (45f64.to_radians(), f64::from(VIEWPORT[0]) / f64::from(VIEWPORT[1]));
    let distance_for = |point: &DVec3| {
        let seen = orientation * (point - centre);
        seen.z + (seen.x.abs() / aspect).max(seen.y.abs()) / (field / 2.0).tan()
    };
    let distance = points().map(distance_for).fold(0.0, f64::max);
    let eye = centre + orientation.row(2) * distance;
    let projection =
        dcamera::rh::proj::directx::perspective_infinite(field, aspect, distance / 100.0);
    let clip_from_model = projection * dcamera::rh::view::look_at_mat4(eye, centre, DVec3::Z);
    View::new(clip_from_model, VIEWPORT).with_pixels(PIXELS)
}

//! The grid method, on either device.

use super::{Arguments, Device, Made, Progress, Summary};
use crate::facing;
use crate::source::Source;
use anyhow::{Result, ensure};
use casteljau::glam::Vec3;
use casteljau::gpu::Headless;
use casteljau::tessellate::Options;
use casteljau::{Mesh, Model, Plan};
use rayon::prelude::*;

pub(super) fn make(
    source: &Source,
    arguments: &Arguments,
    progress: &Progress,
) -> Result<(Made, Summary)> {
    ensure!(
        source.brep.is_none(),
        "{} has trimmed CAD faces, which only the lean method meshes; leave out --grid, --device and --method",
        source.name
    );
    let (mut mesh, mut summary) = mesh_of(&source.model, arguments, progress)?;
    if arguments.flip {
        mesh = mesh.flipped();
    } else if summary.open_edges > 0 && facing::is_inward(&mesh) {
        drop(mesh);
        (mesh, summary) = mesh_of(&facing::reversed(&source.model), arguments, progress)?;
        summary.is_turned = true;
    }
    Ok((Made::Grid(mesh), summary))
}

fn mesh_of(model: &Model, arguments: &Arguments, progress: &Progress) -> Result<(Mesh, Summary)> {
    let detail = arguments.detail.detail().unwrap_or_default();
    let options = Options::new(detail).with_max_triangles(arguments.max_triangles);
    let options =
        arguments.weld_distance.map_or(options, |distance| options.with_weld_distance(distance));
    let plan = Plan::new(model, options).map_err(|error| arguments.explain(error))?;
    let (mesh, device) = evaluate(&plan, arguments.device)?;
    let mut summary = Summary {
        open_edges: plan.open_edge_count(),
        crowded_edges: plan.crowded_edge_count(),
        tolerance: plan.tolerance(),
        gap: plan.gap(),
        device,
        ..Summary::default()
    };
    drop(plan);
    progress.stage("welding");
    let mesh = mesh.welded();
    summary.count(&mesh);
    summary.folded_triangles = folded_count(&mesh);
    Ok((mesh, summary))
}

/// The triangles that face against the normals at all their corners.
fn folded_count(mesh: &Mesh) -> usize {
    let is_folded = |&&[a, b, c]: &&[u32; 3]| {
        let vertex = |index: u32| &mesh.vertices()[index as usize];
        let position = |index: u32| Vec3::from(vertex(index).position).as_dvec3();
        let cross = (position(b) - position(a)).cross(position(c) - position(a));
        [a, b, c]
            .into_iter()
            .all(|index| cross.dot(Vec3::from(vertex(index).normal).as_dvec3()) < 0.0)
    };
    mesh.triangles().par_iter().filter(is_folded).count()
}

/// The mesh, and the name of what made it.
fn evaluate(plan: &Plan, device: Device) -> Result<(Mesh, String)> {
    let gpu = match device {
        Device::Auto => Headless::new().ok().filter(|gpu| !gpu.is_software()),
        Device::Gpu => Some(Headless::new()?),
        Device::Cpu => None,
    };
    let Some(gpu) = gpu else { return Ok((plan.mesh()?, "the CPU".to_owned())) };
    let kind = if gpu.is_software() { "the software adapter " } else { "" };
    Ok((gpu.mesh(plan)?, format!("{kind}{}", gpu.adapter().name)))
}

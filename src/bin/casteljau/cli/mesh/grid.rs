//! The grid method, on either device.

use super::device::Evaluator;
use super::{Arguments, Made, Progress, Summary};
use crate::facing;
use crate::source::Source;
use anyhow::Result;
use casteljau::glam::Vec3;
use casteljau::tessellate::Options;
use casteljau::{Brep, Detail, Mesh, Model, Plan, Untrimmed};
use rayon::prelude::*;

/// The part of the tolerance that the shapes take which are fitted to trimmed faces. Their error
/// falls with the fourth power of their size, so they need little.
const FIT_SHARE: f64 = 0.1;

pub(super) fn make(
    source: &Source,
    arguments: &Arguments,
    progress: &Progress,
) -> Result<(Made, Summary)> {
    if let Some(brep) = &source.brep {
        return of_faces(brep, source.is_cad(), arguments, progress);
    }
    let (mut mesh, mut summary) = mesh_of(&source.model, arguments)?;
    if arguments.flip {
        mesh = mesh.flipped();
    } else if summary.open_edges > 0 && facing::is_inward(&mesh) {
        drop(mesh);
        (mesh, summary) = mesh_of(&facing::reversed(&source.model), arguments)?;
        summary.is_turned = true;
    }
    Ok((Made::Grid(mesh), summary))
}

/// Each body is untrimmed and planned by itself, or those that touch would be joined.
fn of_faces(
    brep: &Brep,
    is_cad: bool,
    arguments: &Arguments,
    progress: &Progress,
) -> Result<(Made, Summary)> {
    let (asked, mut options) = (arguments.detail.detail(), arguments.lean_options());
    if let Some(Detail::Tolerance(tolerance)) = asked {
        options = options.with_tolerance(FIT_SHARE * tolerance);
    }
    let untrimmed = Untrimmed::new(brep, options).map_err(|error| arguments.explain(error))?;
    let left = (untrimmed.tolerance() * (1.0 - FIT_SHARE) / FIT_SHARE).max(f64::MIN_POSITIVE);
    let mut placements = vec![0; untrimmed.bodies().len()];
    untrimmed
        .instances()
        .iter()
        .filter_map(|instance| instance.body)
        .for_each(|body| placements[body] += 1);
    let mut evaluator = Evaluator::new(arguments.device)?;
    let (mut meshes, mut room) = (Vec::new(), arguments.max_triangles);
    for (body, placements) in untrimmed.bodies().iter().zip(placements) {
        let detail = asked
            .filter(|detail| matches!(detail, Detail::Grid(_)))
            .unwrap_or(Detail::Tolerance(left / body.scale));
        // The sides of the shapes are equal but for rounding, and no others are to be joined.
        let options = Options::new(detail).with_weld_distance(1e-10 * body.model.size());
        let plan = Plan::new(&body.model, options.with_max_triangles(room / placements))
            .map_err(|error| arguments.explain(error))?;
        let mesh = evaluator.mesh(plan, &body.model)?;
        room = room.saturating_sub(placements * (mesh.triangles().len() + mesh.segments().len()));
        meshes.push(mesh);
        progress.advance(meshes.len() as f64 / untrimmed.bodies().len() as f64);
    }
    let lean = untrimmed.assemble(meshes, left);
    let lean = if arguments.flip { lean.flipped() } else { lean };
    let mut summary =
        Summary { device: evaluator.name(), ..Summary::default() }.with_bodies(&lean, is_cad);
    summary.tolerance = match asked {
        Some(Detail::Grid(_)) => None,
        Some(Detail::Tolerance(tolerance)) => Some(tolerance),
        _ => summary.tolerance,
    };
    Ok((Made::Lean(lean), summary))
}

fn mesh_of(model: &Model, arguments: &Arguments) -> Result<(Mesh, Summary)> {
    let detail = arguments.detail.detail().unwrap_or_default();
    let options = Options::new(detail).with_max_triangles(arguments.max_triangles);
    let options =
        arguments.weld_distance.map_or(options, |distance| options.with_weld_distance(distance));
    let plan = Plan::new(model, options).map_err(|error| arguments.explain(error))?;
    let mut summary = Summary {
        open_edges: plan.open_edge_count(),
        crowded_edges: plan.crowded_edge_count(),
        tolerance: plan.tolerance(),
        gap: plan.gap(),
        ..Summary::default()
    };
    let mut evaluator = Evaluator::new(arguments.device)?;
    let mesh = evaluator.mesh(plan, model)?;
    summary.device = evaluator.name();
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
    let is_plain = |triangle: &[u32; 3]| {
        let normal = mesh.vertices()[triangle[0] as usize].normal;
        facing::rough_cross(mesh.vertices(), triangle).dot(normal.into()) > 0.0
    };
    let count = |run: &[[u32; 3]]| {
        run.iter().filter(|triangle| !is_plain(triangle)).filter(is_folded).count()
    };
    mesh.triangles().par_chunks(1 << 15).map(count).sum()
}

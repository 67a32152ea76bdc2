//! The lean method.

use super::{Arguments, Made, Progress, Summary};
use crate::facing;
use crate::source::Source;
use anyhow::Result;
use casteljau::{Detail, LeanMesh, LeanOptions, Model};

pub(super) fn make(
    source: &Source,
    arguments: &Arguments,
    progress: &Progress,
) -> Result<(Made, Summary)> {
    let mut options = LeanOptions::new().with_max_triangles(arguments.max_triangles);
    if let Some(Detail::Tolerance(tolerance)) = arguments.detail.detail() {
        options = options.with_tolerance(tolerance);
    }
    options = arguments.angle.map_or(options, |degrees| options.with_angle(degrees.to_radians()));
    options =
        arguments.weld_distance.map_or(options, |distance| options.with_weld_distance(distance));
    let advance = |part: f64| progress.advance(part);
    let of_model = |model: &Model| LeanMesh::of_model_with_progress(model, options, advance);
    let lean = source.brep.as_ref().map_or_else(
        || of_model(&source.model),
        |brep| LeanMesh::of_brep_with_progress(brep, options, advance),
    );
    let mut lean = lean.map_err(|error| arguments.explain(error))?;

    let mut summary = Summary { device: "the CPU".to_owned(), ..Summary::default() };
    if arguments.flip {
        lean = lean.flipped();
    } else if source.brep.is_none()
        && lean.open_edge_count() > 0
        && facing::is_inward(&lean.bodies()[0].mesh)
    {
        lean = facing::turn_sheets(lean, &source.model, of_model)
            .map_err(|error| arguments.explain(error))?;
        summary.is_turned = true;
    }
    lean.instances()
        .iter()
        .filter_map(|instance| instance.body)
        .for_each(|body| summary.count(&lean.bodies()[body].mesh));
    let summary = Summary {
        open_edges: lean.open_edge_count(),
        tolerance: Some(lean.tolerance()),
        gap: lean.gap(),
        failed_faces: lean.failed_faces().cloned().collect(),
        is_cad: source.brep.is_some(),
        ..summary
    };
    Ok((Made::Lean(lean), summary))
}

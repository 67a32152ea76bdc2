//! The lean method.

use super::{Arguments, Made, Progress, Summary};
use crate::facing;
use crate::source::Source;
use anyhow::Result;
use casteljau::{Detail, LeanMesh, Model};
use std::ops::ControlFlow;

pub(super) fn make(
    source: &Source,
    arguments: &Arguments,
    progress: &Progress,
) -> Result<(Made, Summary)> {
    let mut options = arguments.lean_options();
    if let Some(Detail::Tolerance(tolerance)) = arguments.detail.detail() {
        options = options.with_tolerance(tolerance);
    }
    options = arguments.angle.map_or(options, |degrees| options.with_angle(degrees.to_radians()));
    let advance = |part: f64| {
        progress.advance(part);
        ControlFlow::Continue(())
    };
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
    let summary = summary.with_bodies(&lean, source.is_cad());
    Ok((Made::Lean(lean), summary))
}

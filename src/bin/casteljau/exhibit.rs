//! A model or an assembly, made ready to be drawn.

use crate::assembly::Assembly;
use crate::facing;
use crate::render::Layers;
use crate::source::{self, Source};
use crate::task::Progress;
use anyhow::{Context, Result};
use casteljau::{Detail, Model};
use std::sync::Arc;

pub const NO_NETS: &str = "\
the tools for control nets do not apply to CAD faces: each is trimmed out of a larger surface, \
often a plane or a cylinder with no net at all";

#[derive(Clone, Copy, Debug, Default)]
pub struct Preferences {
    /// The one mesh for an assembly, if it is not to follow the view.
    pub detail: Option<Detail>,
    /// Whether a CAD file of whole surfaces is wanted for their control nets.
    pub nets: bool,
}

pub struct Exhibit {
    /// Empty if there is an assembly.
    pub model: Model,
    pub assembly: Option<Arc<Assembly>>,
    pub name: String,
    /// Whether the model is open and has its back to the outside.
    pub is_inward: bool,
    /// If the model was fitted to trimmed faces, a line that says so.
    pub fit: Option<String>,
    pub warnings: Vec<String>,
}

impl Exhibit {
    pub fn new(mut source: Source, preferences: Preferences, progress: &Progress) -> Result<Self> {
        let (is_trimmed, is_cad) = (source.is_trimmed(), source.is_cad());
        let brep = source.brep.take().filter(|_| is_trimmed || !preferences.nets);
        let Source { mut model, name, fit, mut warnings, .. } = source;
        let mut assembly = None;
        if let Some(brep) = brep {
            let whole = Some(std::mem::take(&mut model)).filter(|_| !is_trimmed);
            let made = Assembly::new(brep, whole, preferences.detail, progress)
                .with_context(|| format!("{name}: cannot mesh its faces"))?;
            let failed = made.bodies.iter().flat_map(|body| &body.failed_faces);
            let failures = source::failures(failed, is_cad);
            warnings.extend(failures.iter().map(|line| format!("{name}: {line}")));
            anyhow::ensure!(
                !made.placed.is_empty(),
                "{name}: no face could be meshed\n{}",
                warnings.join("\n")
            );
            assembly = Some(Arc::new(made));
        }
        let is_inward = assembly.is_none() && facing::is_model_inward(&model);
        Ok(Self { model, assembly, name, is_inward, fit, warnings })
    }

    pub fn usual_layers(&self) -> Layers {
        if self.assembly.is_some() {
            Layers::for_assembly()
        } else {
            Layers::for_model(&self.model)
        }
    }
}

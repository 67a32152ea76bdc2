//! Opens what the user calls MODEL: a file, `-` for standard input, or a name in the gallery.

use crate::terminal::{self, printable};
use anyhow::{Context, anyhow, bail};
use casteljau::formats::{self, Document, Warning};
use casteljau::tessellate::FailedFace;
use casteljau::{Brep, LeanOptions, Model, Untrimmed, gallery};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// As many as the readers accept, so that a model which is saved opens again.
const MOST_SHAPES: usize = 2_000_000;

pub struct Source {
    pub model: Model,
    /// The faces of a CAD file, or of an OBJ file with trims.
    pub brep: Option<Brep>,
    /// Short and printable, for titles and messages.
    pub name: String,
    /// The file, if the model came from one.
    pub path: Option<PathBuf>,
    /// Printable, each led by the model's name.
    pub warnings: Vec<String>,
    /// What to say if `model` is used, where that has trimmed surfaces whole.
    lost_trims: Option<String>,
    /// If `model` was fitted to trimmed faces, a line that says so.
    pub fit: Option<String>,
}

impl Source {
    fn read(document: Document, name: &str) -> Self {
        let line = |warning: &Warning| printable(&format!("{name}: {warning}"));
        let is_of_trims = |warning: &&Warning| matches!(warning, Warning::Trimmed { .. });
        Self {
            warnings: document
                .warnings
                .iter()
                .filter(|warning| !is_of_trims(warning))
                .map(line)
                .collect(),
            lost_trims: document.warnings.iter().find(is_of_trims).map(line),
            brep: document.brep,
            ..Self::built_in(document.model, printable(name))
        }
    }

    pub fn built_in(model: Model, name: String) -> Self {
        Self {
            model,
            brep: None,
            name,
            path: None,
            warnings: Vec::new(),
            lost_trims: None,
            fit: None,
        }
    }

    /// Whether it has a unit and a tree, as STEP and IGES do.
    pub fn is_cad(&self) -> bool {
        self.brep.as_ref().is_some_and(|brep| !brep.unit().is_empty())
    }

    /// With an OBJ file's surfaces whole, and a warning to that effect.
    pub fn without_trims(mut self) -> Self {
        if let Some(warning) = self.lost_trims.take() {
            self.brep = None;
            self.warnings.push(warning);
        }
        self
    }

    /// With a model that has all that the file means. Trimmed faces are fitted within a tolerance.
    pub fn fitted(mut self, tolerance: Option<f64>) -> anyhow::Result<Self> {
        let is_trimmed = self.lost_trims.is_some() || self.model.shapes().is_empty();
        let Some(brep) = self.brep.take().filter(|_| is_trimmed) else { return Ok(self) };
        let options = LeanOptions::new().with_max_triangles(MOST_SHAPES);
        let untrimmed = Untrimmed::new(
            &brep,
            tolerance.map_or(options, |tolerance| options.with_tolerance(tolerance)),
        )
        .with_context(|| format!("{}: cannot fit shapes to its trimmed faces", self.name))?;
        let failed = untrimmed
            .failed_faces()
            .map(|face| format!("{}: {}", self.name, failure(face, !brep.unit().is_empty())));
        self.warnings.extend(failed.map(|line| printable(&line)));
        self.model = untrimmed.to_model();
        if self.model.shapes().is_empty() {
            bail!("{}: no face could be fitted\n{}", self.name, self.warnings.join("\n"));
        }
        let (count, tolerance) = (self.model.shapes().len(), untrimmed.tolerance());
        self.fit = Some(format!(
            "{}: its trimmed faces were fitted with {count} shapes, within {tolerance:.1e}",
            self.name
        ));
        Ok(self)
    }

    /// Prints its warnings.
    pub fn announced(self) -> Self {
        self.warnings.iter().for_each(terminal::warn);
        self
    }
}

/// A CAD file numbers its faces, and a model its shapes.
pub fn failure(FailedFace { id, reason, .. }: &FailedFace, is_cad: bool) -> String {
    format!("{}{id} is outside the tolerance: {reason}", if is_cad { "face #" } else { "shape " })
}

/// Opens a model, fitted if it has trims, and prints its warnings.
pub fn load(argument: impl AsRef<Path>) -> anyhow::Result<Source> {
    open(argument).map(Source::announced)
}

/// As [`load`], and prints nothing.
pub fn open(argument: impl AsRef<Path>) -> anyhow::Result<Source> {
    read(argument.as_ref())?.fitted(None)
}

/// Opens a model or a CAD file as it is. A file comes before a gallery model of the same name.
pub fn read(path: &Path) -> anyhow::Result<Source> {
    if path == Path::new("-") {
        let document = formats::open_from(std::io::stdin().lock()).context("standard input")?;
        return Ok(Source::read(document, "standard input"));
    }
    let text = path.to_string_lossy();
    let is_missing =
        path.symlink_metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound);
    let name = text.to_lowercase();
    if is_missing || path.is_dir() {
        if let Some(model) = gallery::model(&name) {
            return Ok(Source::built_in(model, name));
        }
        if let brep @ Some(_) = gallery::brep(&name) {
            return Ok(Source { brep, ..Source::built_in(Model::new(), name) });
        }
    }
    if is_missing {
        return Err(not_found(path));
    }
    let document = formats::open(path).map_err(|error| anyhow!(printable(&error.to_string())))?;
    let name = path.file_name().map_or(text, |name| name.to_string_lossy());
    Ok(Source { path: Some(path.to_owned()), ..Source::read(document, &name) })
}

fn not_found(path: &Path) -> anyhow::Error {
    let shown = printable(&path.to_string_lossy());
    if path.components().count() > 1 {
        return anyhow!("{shown}: no such file");
    }
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let likeness = |name: &str| {
        let is_part = stem.len() >= 3 && name.contains(&stem);
        strsim::normalized_damerau_levenshtein(&stem, name).max(if is_part { 0.6 } else { 0.0 })
    };
    let names = gallery::entries().iter().map(|entry| (likeness(entry.name()), entry.name()));
    let advice = match names.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((0.5.., name)) => format!("did you mean `{name}`?"),
        _ => "`casteljau list` shows the gallery".into(),
    };
    anyhow!("{shown}: no such file or gallery model; {advice}")
}

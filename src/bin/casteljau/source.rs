//! Opens what the user calls MODEL: a file, `-` for standard input, or a name in the gallery.

use crate::terminal::{self, printable};
use anyhow::{Context, anyhow, ensure};
use casteljau::formats::{self, Document};
use casteljau::{Brep, Model, gallery};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub struct Source {
    pub model: Model,
    /// The faces of a CAD file, whose model is then empty.
    pub brep: Option<Brep>,
    /// Short and printable, for titles and messages.
    pub name: String,
    /// The file, if the model came from one.
    pub path: Option<PathBuf>,
    /// Printable, each led by the model's name.
    pub warnings: Vec<String>,
    /// Whether the file has trimmed surfaces, which the model holds untrimmed.
    pub trimmed: bool,
}

impl Source {
    fn read(document: Document, name: &str) -> Self {
        let line = |warning| printable(&format!("{name}: {warning}"));
        let warnings = document.warnings.iter().map(line).collect();
        let trimmed = document.is_trimmed();
        Self {
            model: document.model,
            brep: document.brep,
            name: printable(name),
            path: None,
            warnings,
            trimmed,
        }
    }

    pub fn built_in(model: Model, name: String) -> Self {
        Self { model, brep: None, name, path: None, warnings: Vec::new(), trimmed: false }
    }

    fn without_brep(self) -> anyhow::Result<Self> {
        ensure!(
            self.brep.is_none(),
            "{} has trimmed CAD faces and no control nets; `mesh` and `info` take it",
            self.name
        );
        Ok(self)
    }
}

/// Opens a model or a CAD file, and prints its warnings.
pub fn load_any(argument: impl AsRef<Path>) -> anyhow::Result<Source> {
    let source = open_any(argument.as_ref())?;
    source.warnings.iter().for_each(terminal::warn);
    Ok(source)
}

/// Opens a model and prints its warnings.
pub fn load(argument: impl AsRef<Path>) -> anyhow::Result<Source> {
    load_any(argument)?.without_brep()
}

/// Opens a model and prints nothing.
pub fn open(argument: impl AsRef<Path>) -> anyhow::Result<Source> {
    open_any(argument.as_ref())?.without_brep()
}

/// A file comes before a gallery model of the same name.
fn open_any(path: &Path) -> anyhow::Result<Source> {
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

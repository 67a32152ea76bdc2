//! Opens what the user calls MODEL: a file, `-` for standard input, or a name in the gallery.

use crate::terminal::{self, printable};
use anyhow::{Context, anyhow, bail};
use casteljau::formats::{self, Document, ModelFormat, Warning};
use casteljau::tessellate::FailedFace;
use casteljau::{Brep, Curve, LeanOptions, Model, Patch, Shape, Untrimmed, gallery};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

/// As many as the readers accept, so that a model which is saved opens again.
const MOST_SHAPES: usize = 2_000_000;

#[derive(Clone)]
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
    pub lost_trims: Option<String>,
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

    /// Whether `model` lacks faces or their trims.
    pub fn is_trimmed(&self) -> bool {
        self.lost_trims.is_some() || self.model.shapes().is_empty()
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
        let is_trimmed = self.is_trimmed();
        let Some(brep) = self.brep.take().filter(|_| is_trimmed) else { return Ok(self) };
        let options = LeanOptions::new().with_max_triangles(MOST_SHAPES);
        let untrimmed = Untrimmed::new(
            &brep,
            tolerance.map_or(options, |tolerance| options.with_tolerance(tolerance)),
        )
        .with_context(|| format!("{}: cannot fit shapes to its trimmed faces", self.name))?;
        let failures = failures(untrimmed.failed_faces(), !brep.unit().is_empty());
        self.warnings.extend(failures.iter().map(|line| format!("{}: {line}", self.name)));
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

    /// Its model, in which any fitted shapes are of a kind that `format` holds.
    pub fn into_model_for(mut self, format: ModelFormat) -> anyhow::Result<Model> {
        if self.fit.is_some() && format != ModelFormat::Json {
            self.model.shapes_mut().iter_mut().try_for_each(make_patch)?;
        }
        Ok(self.model)
    }

    /// Prints its warnings.
    pub fn announced(self) -> Self {
        self.warnings.iter().for_each(terminal::warn);
        self
    }
}

/// Turns a polynomial triangle into the equal patch with one side collapsed, as only JSON has
/// triangles. Each row of its net is a curve, which is raised to the degree of the longest.
fn make_patch(shape: &mut Shape) -> anyhow::Result<()> {
    let Shape::Triangle(triangle) = &*shape else { return Ok(()) };
    let (degree, mut points, mut rows) =
        (triangle.degree(), shape.points().iter().copied(), Vec::new());
    for length in (2..=degree + 1).rev() {
        let row = Curve::new(points.by_ref().take(length))?;
        rows.push((length..=degree).fold(row, |row, _| row.elevated()).points().to_vec());
    }
    rows.extend(points.map(|apex| vec![apex; degree + 1]));
    *shape =
        Patch::new([degree; 2], (0..=degree).flat_map(|i| rows.iter().map(move |row| row[i])))?
            .into();
    Ok(())
}

/// A line for each failed face, or for the first few. A CAD file numbers its faces, and a model its shapes.
pub fn failures<'a>(faces: impl IntoIterator<Item = &'a FailedFace>, is_cad: bool) -> Vec<String> {
    const MOST_NAMED: usize = 20;
    let (mut faces, noun) = (faces.into_iter(), if is_cad { "face #" } else { "shape " });
    let line = |FailedFace { id, reason, .. }: &FailedFace| {
        printable(&format!("{noun}{id} is outside the tolerance: {reason}"))
    };
    let mut lines: Vec<String> = faces.by_ref().take(MOST_NAMED).map(line).collect();
    if let more @ 1.. = faces.count() {
        lines.push(format!("so are {more} more; `mesh --json` lists them all"));
    }
    lines
}

/// The name and the description of everything built in.
pub fn gallery() -> impl Iterator<Item = (&'static str, &'static str)> {
    let part = ("flange", "A trimmed CAD part with bolt holes and a fillet");
    gallery::entries().iter().map(|entry| (entry.name(), entry.description())).chain([part])
}

pub fn from_gallery(name: &str) -> Option<Source> {
    let brep = gallery::brep(name);
    let model = gallery::model(name).or_else(|| brep.is_some().then(Model::new))?;
    Some(Source { brep, ..Source::built_in(model, name.to_owned()) })
}

/// Opens a model or a CAD file as it is. A file comes before a gallery model of the same name.
pub fn read(path: &Path) -> anyhow::Result<Source> {
    if path == Path::new("-") {
        return read_from(std::io::stdin().lock(), "standard input");
    }
    let text = path.to_string_lossy();
    let is_missing =
        path.symlink_metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound);
    let name = text.to_lowercase();
    if let Some(source) = (is_missing || path.is_dir()).then(|| from_gallery(&name)).flatten() {
        return Ok(source);
    }
    if is_missing {
        return Err(not_found(path));
    }
    let document = formats::open(path).map_err(|error| anyhow!(printable(&error.to_string())))?;
    let name = path.file_name().map_or(text, |name| name.to_string_lossy());
    Ok(Source { path: Some(path.to_owned()), ..Source::read(document, &name) })
}

pub fn read_from(reader: impl Read, name: &str) -> anyhow::Result<Source> {
    Ok(Source::read(formats::open_from(reader).with_context(|| printable(name))?, name))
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
    let names = gallery().map(|(name, _)| (likeness(name), name));
    let advice = match names.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((0.5.., name)) => format!("did you mean `{name}`?"),
        _ => "`casteljau list` shows the gallery".into(),
    };
    anyhow!("{shown}: no such file or gallery model; {advice}")
}

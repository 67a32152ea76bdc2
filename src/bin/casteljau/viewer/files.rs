//! Opening, reloading, saving and exporting, and asking before edits would be lost.

use super::dialog::{Chooser, Dialog, Purpose};
use super::edit::{Document, Selection};
use super::notices::Severity;
use super::origin::{Origin, file_name};
use super::watch::Watch;
use super::workbench::{Framing, Workbench};
use crate::render::{Detail, Layer};
use crate::source::Source;
use crate::{facing, save};
use anyhow::Result;
use casteljau::formats::{self, MeshFormat, ModelFormat};
use casteljau::{LeanMesh, LeanOptions, Plan};
use clap::ValueEnum;
use std::path::{Path, PathBuf};

/// Something that leaves the open model behind.
#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    Open(Origin),
    Reload,
    Quit,
}

#[derive(Default)]
pub struct FileState {
    watch: Option<Watch>,
    /// The file holds something that the document does not, so saving over it needs consent.
    has_diverged: bool,
}

impl FileState {
    fn new(path: Option<&Path>) -> Self {
        Self { watch: path.map(Watch::new), has_diverged: false }
    }

    pub fn is_watched(&self) -> bool {
        self.watch.is_some()
    }
}

impl Workbench {
    /// Carries out `intent`, after asking if there are unsaved edits.
    pub fn request(&mut self, intent: Intent) {
        if self.document.is_modified() {
            self.pointer.let_go_of_point(&mut self.document);
            self.dialog = Some(Dialog::Unsaved(intent));
        } else {
            self.proceed(intent);
        }
    }

    pub fn proceed(&mut self, intent: Intent) {
        let outcome = match intent {
            Intent::Open(origin) => self.open(origin),
            Intent::Reload => self.reload(),
            Intent::Quit => {
                self.requests.quit = true;
                Ok(())
            }
        };
        self.notices.report(outcome);
    }

    fn open(&mut self, origin: Origin) -> Result<()> {
        let source = origin.load().inspect_err(|_| self.models.retain(|entry| *entry != origin))?;
        self.present(origin, source);
        Ok(())
    }

    /// Shows a model afresh. The user's own choice of layers and shading carries over.
    pub fn present(&mut self, origin: Origin, source: Source) {
        let (mut layers, shading) = origin.suggested_look(&source.model);
        // The nets of a fit are not the author's.
        layers.set(Layer::Net, layers.contains(Layer::Net) && source.fit.is_none());
        let (old_layers, old_shading) = std::mem::replace(&mut self.suggested, (layers, shading));
        for &layer in Layer::value_variants() {
            if layers.contains(layer) != old_layers.contains(layer) {
                self.settings.layers.set(layer, layers.contains(layer));
            }
        }
        if shading != old_shading {
            self.settings.shading = shading;
        }
        let is_variation = matches!((&self.origin, &origin),
            (Origin::Approximation(old, _), Origin::Approximation(new, _)) if old == new);
        if !is_variation {
            self.framing = Framing::Opening;
        }
        self.set_origin(origin);
        self.adopt(source);
        if matches!(self.origin, Origin::Approximation(..)) {
            self.document.select(Selection::Shape(0));
        }
    }

    fn set_origin(&mut self, origin: Origin) {
        if origin.path().is_some() && !self.models.contains(&origin) {
            let end_of_files =
                self.models.iter().take_while(|entry| entry.path().is_some()).count();
            self.models.insert(end_of_files, origin.clone());
        }
        self.origin = origin;
    }

    fn adopt(&mut self, source: Source) {
        self.pointer.let_go_of_point(&mut self.document);
        let is_inward = !self.always_flips && facing::is_model_inward(&source.model);
        self.settings.flip = self.always_flips || is_inward;
        let linked = self.document.linked;
        self.document = Document::new(source.model);
        self.document.linked = linked;
        self.file = FileState::new(self.origin.path());
        self.notices.clear();
        if is_inward {
            self.notices.post(Severity::News, format!("{}: {}", source.name, facing::TURNED));
        }
        source.fit.into_iter().for_each(|line| self.notices.post(Severity::News, line));
        for warning in source.warnings {
            self.notices.post(Severity::Warning, warning);
        }
    }

    /// Reads the model again and leaves the camera where it is.
    fn reload(&mut self) -> Result<()> {
        self.adopt(self.origin.load()?);
        self.notices.post(Severity::News, format!("Reloaded {}", self.origin.name()));
        Ok(())
    }

    /// Returns whether the file has changed on disk since the last call.
    pub fn poll_file(&mut self) -> bool {
        if !self.file.watch.as_mut().is_some_and(Watch::poll) {
            return false;
        }
        self.file.has_diverged = true;
        if self.document.is_modified() {
            let name = self.origin.name();
            self.notices.post(
                Severity::Warning,
                format!("{name} changed on disk. Your edits are kept; F5 reloads it."),
            );
        } else {
            self.proceed(Intent::Reload);
        }
        true
    }

    pub fn choose(&mut self, purpose: Purpose) {
        let folder = self.origin.path().and_then(Path::parent).map(Path::to_owned);
        let folder = folder.or_else(|| std::env::current_dir().ok()).unwrap_or_else(|| "/".into());
        self.dialog = Some(Dialog::Chooser(Chooser::new(purpose, folder, &self.origin.name())));
    }

    /// Saves over the model's own JSON file, or else asks for a name, and goes on to `then`.
    pub fn save(&mut self, then: Option<Intent>) {
        let is_json = |path: &&Path| matches!(ModelFormat::from_path(path), Ok(ModelFormat::Json));
        match self.origin.path().filter(is_json).filter(|_| !self.file.has_diverged) {
            Some(path) => {
                let outcome = self.use_file(Purpose::Save(then), path.to_owned());
                self.notices.report(outcome);
            }
            None => self.choose(Purpose::Save(then)),
        }
    }

    pub fn use_file(&mut self, purpose: Purpose, path: PathBuf) -> Result<()> {
        match purpose {
            Purpose::Open => self.request(Intent::Open(Origin::file(&path))),
            Purpose::Save(then) => {
                self.write_model(&path)?;
                if let Some(intent) = then {
                    self.proceed(intent);
                }
            }
            Purpose::Export => self.export(&path)?,
            Purpose::Screenshot => {
                save::check(&path)?;
                self.requests.screenshot = Some(path);
            }
        }
        Ok(())
    }

    fn write_model(&mut self, path: &Path) -> Result<()> {
        save::model(path, self.document.model(), ModelFormat::Json)?;
        self.document.mark_saved();
        self.set_origin(Origin::file(path));
        self.file = FileState::new(self.origin.path());
        self.notices.clear();
        self.notices.post(Severity::News, format!("Saved {}", file_name(path)));
        Ok(())
    }

    fn export(&mut self, path: &Path) -> Result<()> {
        let format = MeshFormat::from_path(path)?;
        // A mesh planned for one view lacks whatever is outside it.
        let lean =
            |options| LeanMesh::of_model(self.document.model(), options).map(LeanMesh::into_mesh);
        let mesh = match self.settings.detail {
            Detail::Fixed(grid @ casteljau::Detail::Grid(_)) => {
                Plan::new(self.document.model(), grid)?.mesh()?.welded()
            }
            Detail::Fixed(casteljau::Detail::Tolerance(tolerance)) => {
                lean(LeanOptions::new().with_tolerance(tolerance))?
            }
            _ => lean(LeanOptions::new())?,
        };
        let mesh = if self.settings.flip { mesh.flipped() } else { mesh };
        let warnings = save::file(path, |out| Ok(formats::write_mesh(&mesh, format, out)?))?;
        let size = super::style::mesh_size(mesh.triangles().len(), mesh.segments().len());
        self.notices.post(Severity::News, format!("Exported {size} to {}", file_name(path)));
        for warning in warnings {
            self.notices.post(Severity::Warning, warning.to_string());
        }
        Ok(())
    }

    /// Keeps unsaved edits when the viewer has to stop, and says where.
    pub fn rescue(&self) -> Result<Option<PathBuf>> {
        if !self.document.is_modified() {
            return Ok(None);
        }
        let (_, path) =
            tempfile::Builder::new().prefix("casteljau-").suffix(".json").tempfile()?.keep()?;
        save::model(&path, self.document.model(), ModelFormat::Json)?;
        Ok(Some(path))
    }
}

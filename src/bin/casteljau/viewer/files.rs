//! Opening, reloading, saving and exporting, and asking before edits would be lost.

use super::IS_WEB;
use super::dialog::{Chooser, Dialog, Purpose};
use super::edit::{Document, Selection};
use super::notices::Severity;
use super::origin::{Origin, file_name};
use super::watch::Watch;
use super::work::Finish;
use super::workbench::{Framing, Workbench};
use crate::exhibit::Exhibit;
use crate::render::Layer;
use crate::task::Progress;
use crate::{facing, save};
use anyhow::Result;
use casteljau::formats::{MeshFormat, ModelFormat, Warning};
use clap::ValueEnum;
use std::path::{Path, PathBuf};

/// Something that leaves the open model behind.
#[derive(Clone)]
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
        match intent {
            Intent::Open(origin) => self.load(origin, Self::present),
            Intent::Reload => self.load(self.origin.clone(), |workbench, origin, exhibit| {
                workbench.suggest_look(&origin, &exhibit);
                workbench.adopt(exhibit);
                workbench.notices.post(Severity::News, format!("Reloaded {}", origin.name()));
            }),
            Intent::Quit => self.requests.quit = true,
        }
    }

    fn load(&mut self, origin: Origin, then: fn(&mut Self, Origin, Exhibit)) {
        let (title, preferences) = (format!("Opening {}", origin.name()), self.preferences);
        let is_quick = !origin.is_file() && !matches!(origin, Origin::Stream(_));
        let work = move |progress: &Progress| -> Result<Finish> {
            progress.begin("Reading")?;
            let exhibit =
                origin.load().and_then(|source| Exhibit::new(source, preferences, progress));
            Ok(Box::new(move |workbench| {
                // A file that does not open must not bar the way to those beyond it.
                let exhibit = exhibit.inspect_err(|_| {
                    workbench.models.retain(|entry| *entry != origin || *entry == workbench.origin)
                })?;
                then(workbench, origin, exhibit);
                Ok(())
            }))
        };
        if is_quick {
            let outcome = work(&Progress::default()).and_then(|finish| finish(self));
            self.notices.report(outcome);
        } else {
            self.start(title, work);
        }
    }

    /// Opens the first, and lists the others after it.
    pub fn open_files(&mut self, files: &[Origin]) {
        let Some(first) = files.first() else { return };
        self.models.retain(|entry| !files.contains(entry));
        self.list_files(files);
        self.request(Intent::Open(first.clone()));
    }

    /// Puts them after the files that the list of models begins with.
    fn list_files(&mut self, files: &[Origin]) {
        let end_of_files = self.models.iter().take_while(|entry| entry.is_file()).count();
        self.models.splice(end_of_files..end_of_files, files.iter().cloned());
    }

    /// Opens the shapes of an assembly's faces in its place, to be edited.
    pub fn open_as_shapes(&mut self) {
        let Some(assembly) = self.assembly.clone() else { return };
        let name = self.origin.name();
        self.start(format!("Making control nets for {name}"), move |progress| {
            progress.begin("Fitting")?;
            let source = assembly.as_shapes(format!("nets of {name}"))?;
            let (origin, exhibit) =
                (Origin::kept(&source), Exhibit::new(source, Default::default(), progress)?);
            Ok(Box::new(move |workbench| {
                workbench.present(origin, exhibit);
                Ok(())
            }))
        });
    }

    /// Shows a model afresh.
    pub fn present(&mut self, origin: Origin, exhibit: Exhibit) {
        self.suggest_look(&origin, &exhibit);
        let is_variation = matches!((&self.origin, &origin),
            (Origin::Approximation(old, _), Origin::Approximation(new, _)) if old == new);
        if !is_variation {
            self.framing = Framing::Opening;
            (self.settings.section, self.settings.curvature_limit, self.settings.level) =
                (None, None, None);
        }
        self.set_origin(origin);
        self.adopt(exhibit);
        if matches!(self.origin, Origin::Approximation(..)) {
            self.document.select(Selection::Shape(0));
        }
    }

    /// The user's own choice of layers and shading carries over.
    fn suggest_look(&mut self, origin: &Origin, exhibit: &Exhibit) {
        let (layers, shading) = origin.suggested_look(exhibit);
        let (old_layers, old_shading) = std::mem::replace(&mut self.suggested, (layers, shading));
        for &layer in Layer::value_variants() {
            if layers.contains(layer) != old_layers.contains(layer) {
                self.settings.layers.set(layer, layers.contains(layer));
            }
        }
        if shading != old_shading {
            self.settings.shading = shading;
        }
    }

    fn set_origin(&mut self, origin: Origin) {
        if origin.is_file() && !self.models.contains(&origin) {
            self.list_files(std::slice::from_ref(&origin));
        }
        self.origin = origin;
    }

    fn adopt(&mut self, exhibit: Exhibit) {
        self.pointer.let_go_of_point(&mut self.document);
        let is_inward = !self.always_flips && exhibit.is_inward;
        self.settings.flip = self.always_flips || is_inward;
        let linked = self.document.linked;
        self.document = Document::new(exhibit.model);
        self.set_assembly(exhibit.assembly);
        self.document.linked = linked;
        self.file = FileState::new(self.origin.path());
        self.notices.clear();
        if is_inward {
            self.notices.post(Severity::News, format!("{}: {}", exhibit.name, facing::TURNED));
        }
        exhibit.fit.into_iter().for_each(|line| self.notices.post(Severity::News, line));
        for warning in exhibit.warnings {
            self.notices.post(Severity::Warning, warning);
        }
    }

    /// Returns whether the file has changed on disk since the last call.
    pub fn poll_file(&mut self) -> bool {
        if self.dialog.is_some() || !self.file.watch.as_mut().is_some_and(Watch::poll) {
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
        let chooser = Chooser::new(purpose, folder, &self.origin.name());
        self.requests.file_dialog = Some(chooser.question());
        // A page does not learn that its file picker was closed.
        let is_picking = IS_WEB && matches!(chooser.purpose, Purpose::Open);
        self.dialog = (!is_picking).then_some(Dialog::Chooser(chooser));
    }

    /// Saves over the model's own JSON file, or else asks for a name, and goes on to `then`.
    pub fn save(&mut self, then: Option<Intent>) {
        let is_json = |path: &&Path| matches!(ModelFormat::from_path(path), Ok(ModelFormat::Json));
        match self
            .origin
            .path()
            .filter(is_json)
            .filter(|_| !self.file.has_diverged && self.assembly.is_none())
        {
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
            Purpose::Save(then) => self.write_model(path, then)?,
            Purpose::Export(job) => {
                let format = MeshFormat::from_path(&path)?;
                save::check(&path)?;
                self.start(format!("Exporting {}", file_name(&path)), move |progress| {
                    job.write(&path, format, progress)
                });
            }
            Purpose::Screenshot => {
                save::check(&path)?;
                self.requests.screenshot = Some(path);
            }
        }
        Ok(())
    }

    fn write_model(&mut self, path: PathBuf, then: Option<Intent>) -> Result<()> {
        let format = ModelFormat::from_path(&path)?;
        if let Some(assembly) = self.assembly.clone() {
            save::check(&path)?;
            let name = self.origin.name();
            self.start(format!("Saving {}", file_name(&path)), move |progress| {
                progress.begin("Fitting")?;
                let mut source = assembly.as_shapes(name)?;
                let (fit, mut warnings) =
                    (source.fit.clone(), std::mem::take(&mut source.warnings));
                progress.begin("Writing")?;
                warnings.extend(
                    save::model(&path, &source.into_model_for(format)?, format)?
                        .iter()
                        .map(Warning::to_string),
                );
                Ok(super::notices::telling(
                    fit.into_iter().chain([format!("Saved {}", file_name(&path))]).collect(),
                    warnings,
                ))
            });
            return Ok(());
        }
        let losses = save::model(&path, self.document.model(), format)?;
        self.notices.clear();
        self.notices.post(Severity::News, format!("Saved {}", file_name(&path)));
        // A file that has lost something is only a copy.
        if losses.is_empty() {
            self.document.mark_saved();
            // A download cannot be opened again.
            if !IS_WEB {
                self.set_origin(Origin::file(&path));
                self.file = FileState::new(self.origin.path());
            }
            then.into_iter().for_each(|intent| self.proceed(intent));
        }
        losses.iter().for_each(|loss| self.notices.post(Severity::Warning, loss.to_string()));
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

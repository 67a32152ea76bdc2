//! A file chooser inside the window, which needs no desktop service.

use crate::viewer::files::Intent;
use crate::viewer::origin::file_name;
use crate::viewer::style::{self, ROW_HEIGHT};
use egui::text::{CCursor, CCursorRange};
use egui::{Frame, Id, Key, Label, RichText, ScrollArea, TextEdit, Ui};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    Open,
    /// With what to do once the model is saved.
    Save(Option<Intent>),
    Export,
    Screenshot,
}

impl Purpose {
    /// The title, the verb, and the extensions that can be written, the usual one first.
    fn wording(&self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Open => ("Open a model", "Open", &[]),
            Self::Save(_) => ("Save the model", "Save", &["json"]),
            Self::Export => ("Export a mesh", "Export", &["glb", "obj", "ply", "stl"]),
            Self::Screenshot => ("Save a screenshot", "Save", &["png"]),
        }
    }

    fn accepts(&self, path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        *self == Self::Open
            || self.wording().2.iter().any(|known| extension.eq_ignore_ascii_case(known))
    }
}

#[derive(Debug, PartialEq)]
pub enum Outcome {
    Undecided,
    Cancelled,
    Chosen(PathBuf),
}

struct Entry {
    is_folder: bool,
    name: String,
    path: PathBuf,
}

pub struct Chooser {
    pub purpose: Purpose,
    folder: PathBuf,
    entries: Vec<Entry>,
    name: String,
    /// The file that the user has been told exists. Choosing it again replaces it.
    replacing: Option<PathBuf>,
    problem: Option<String>,
    /// Whether to put the keyboard in the name field, with its text selected.
    takes_focus: bool,
}

impl Chooser {
    pub fn new(purpose: Purpose, folder: PathBuf, model_name: &str) -> Self {
        let suggestion =
            |extension| Path::new(model_name).with_extension(extension).display().to_string();
        let name = purpose.wording().2.first().map(suggestion).unwrap_or_default();
        let mut chooser = Self {
            purpose,
            folder: folder.clone(),
            entries: Vec::new(),
            name,
            replacing: None,
            problem: None,
            takes_focus: true,
        };
        chooser.enter(&folder);
        chooser
    }

    pub fn refuse(&mut self, error: &anyhow::Error) {
        (self.problem, self.replacing) = (Some(format!("{error:#}")), None);
    }

    fn enter(&mut self, folder: &Path) {
        let listing = match folder.read_dir() {
            Ok(listing) => listing,
            Err(error) => {
                return self.problem = Some(format!("Cannot open {}: {error}", folder.display()));
            }
        };
        let entry =
            |path: PathBuf| Entry { is_folder: path.is_dir(), name: file_name(&path), path };
        let entries = listing.flatten().map(|item| entry(item.path()));
        let is_listed = |entry: &Entry| {
            !entry.name.starts_with('.') && (entry.is_folder || self.purpose.accepts(&entry.path))
        };
        self.entries = entries.filter(is_listed).collect();
        self.entries.sort_by_cached_key(|entry| (!entry.is_folder, entry.name.to_lowercase()));
        (self.folder, self.problem, self.replacing) = (folder.to_owned(), None, None);
    }

    /// The path that the name field stands for.
    fn path(&self) -> PathBuf {
        // A listed name may be only a printable likeness of the real one.
        if let Some(entry) = self.entries.iter().find(|entry| entry.name == self.name) {
            return entry.path.clone();
        }
        match (Path::new(self.name.trim()).strip_prefix("~"), std::env::home_dir()) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(self.name.trim()),
        }
    }

    fn confirm(&mut self) -> Outcome {
        let mut path = self.path();
        let extensions = self.purpose.wording().2;
        self.takes_focus = true;
        if path.is_dir() {
            self.enter(&path.canonicalize().unwrap_or(path));
            self.name.clear();
            return Outcome::Undecided;
        }
        if let (None, Some(usual)) = (path.extension(), extensions.first()) {
            path.set_extension(usual);
        }
        self.problem = if self.purpose == Purpose::Open {
            (!path.is_file()).then(|| format!("There is no file {}", path.display()))
        } else if !self.purpose.accepts(&path) {
            Some(format!("The name must end in .{}", extensions.join(" or .")))
        } else if path.exists() && self.replacing.replace(path.clone()).as_ref() != Some(&path) {
            Some(format!("{} exists. Replace it?", file_name(&path)))
        } else {
            None
        };
        if self.problem.is_none() { Outcome::Chosen(path) } else { Outcome::Undecided }
    }

    pub fn show(&mut self, ui: &mut Ui) -> Outcome {
        let (title, verb, _) = self.purpose.wording();
        super::fit_width(ui, 520.0);
        ui.heading(title);
        self.show_folder(ui);
        let is_double_clicked = self.show_entries(ui);
        let is_entered = ui.scope(|ui| self.show_name(ui)).inner;
        match (&self.problem, &self.purpose) {
            (Some(problem), _) => ui.colored_label(ui.visuals().error_fg_color, problem),
            (None, Purpose::Export) => {
                ui.weak("The ending chooses the format: .glb, .obj, .ply or .stl.")
            }
            (None, _) => ui.weak("Type a name or a path."),
        };
        let verb = if self.replacing.is_some() { "Replace" } else { verb };
        match super::buttons(ui, &[(verb, true), ("Cancel", false)]) {
            Some(false) => Outcome::Cancelled,
            None if !is_entered && !is_double_clicked => Outcome::Undecided,
            _ => self.confirm(),
        }
    }

    fn show_folder(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            for (label, folder) in
                [("Up", self.folder.parent().map(Path::to_owned)), ("Home", std::env::home_dir())]
            {
                if ui.add_enabled(folder.is_some(), egui::Button::new(label)).clicked()
                    && let Some(folder) = folder
                {
                    self.enter(&folder);
                }
            }
            ui.add(Label::new(RichText::new(self.folder.display().to_string()).weak()).truncate());
        });
    }

    /// Returns whether a file was double-clicked.
    fn show_entries(&mut self, ui: &mut Ui) -> bool {
        let height =
            (ui.ctx().content_rect().height() - 280.0).clamp(ROW_HEIGHT, 12.0 * ROW_HEIGHT);
        let list = ScrollArea::vertical()
            .id_salt(&self.folder)
            .auto_shrink(false)
            .max_height(height)
            .min_scrolled_height(height);
        let mut clicked = None;
        Frame::new()
            .fill(ui.visuals().extreme_bg_color)
            .stroke(ui.visuals().window_stroke)
            .corner_radius(4)
            .inner_margin(4)
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                list.show_rows(ui, ROW_HEIGHT, self.entries.len(), |ui, rows| {
                    for (index, entry) in rows.clone().zip(&self.entries[rows]) {
                        let response = style::row(
                            ui,
                            &entry.name,
                            if entry.is_folder { "folder" } else { "" },
                            entry.name == self.name,
                        );
                        if response.clicked() {
                            clicked = Some((index, response.double_clicked()));
                        }
                    }
                });
            });
        let Some((index, is_double)) = clicked else { return false };
        let entry = &self.entries[index];
        self.takes_focus = true;
        if entry.is_folder {
            // The second half of a double click lands on the folder that the first half entered.
            if !is_double {
                self.enter(&entry.path.clone());
            }
            return false;
        }
        let is_same = std::mem::replace(&mut self.name, entry.name.clone()) == self.name;
        (self.problem, self.replacing) = (None, None);
        is_double && is_same
    }

    /// Returns whether Enter was pressed.
    fn show_name(&mut self, ui: &mut Ui) -> bool {
        let id = Id::unique("file name");
        ui.visuals_mut().widgets.inactive.bg_stroke = ui.visuals().window_stroke;
        if !ui.is_sizing_pass() && std::mem::take(&mut self.takes_focus) {
            let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            let everything =
                CCursorRange::two(CCursor::new(0), CCursor::new(self.name.chars().count()));
            state.cursor.set_char_range(Some(everything));
            state.store(ui.ctx(), id);
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let response = ui.add(
            TextEdit::singleline(&mut self.name).id(id).desired_width(f32::INFINITY).margin(6),
        );
        if response.changed() {
            (self.problem, self.replacing) = (None, None);
        }
        // Enter on a focused button is for that button.
        ui.memory(|memory| memory.focused().is_none())
            && ui.input(|input| input.key_pressed(Key::Enter))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_completed_and_checked_and_replacing_takes_two_confirmations() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        std::fs::create_dir(root.join("inner")).unwrap();
        std::fs::write(root.join("inner/old.json"), "").unwrap();
        let mut chooser = Chooser::new(Purpose::Save(None), root.clone(), "teapot.bpt");
        assert_eq!(chooser.confirm(), Outcome::Chosen(root.join("teapot.json")));
        let mut answer = |name: &str| {
            chooser.name = name.to_owned();
            chooser.confirm()
        };
        assert_eq!(answer("teapot.bpt"), Outcome::Undecided);
        assert_eq!(answer("inner"), Outcome::Undecided);
        assert_eq!(answer("new"), Outcome::Chosen(root.join("inner/new.json")));
        assert_eq!(answer("old"), Outcome::Undecided);
        assert_eq!(answer("old"), Outcome::Chosen(root.join("inner/old.json")));
    }
}

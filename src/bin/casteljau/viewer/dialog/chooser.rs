//! Asks for a file. The system's dialog comes first; a field for the path stands in where there is
//! none, and lets a refused name be mended.

use super::export::Job;
use crate::viewer::IS_WEB;
use crate::viewer::files::Intent;
use crate::viewer::origin::file_name;
use egui::text::{CCursor, CCursorRange};
use egui::{Id, Key, TextEdit, Ui};
use std::path::{Path, PathBuf};

const MODEL_FORMATS: [(&str, &str); 4] = [
    ("Model, exactly", "json"),
    ("Bézier patches", "bpt"),
    ("Free-form OBJ", "obj"),
    ("Planar curves", "svg"),
];
pub const MESH_FORMATS: [(&str, &str); 4] =
    [("GLB", "glb"), ("OBJ", "obj"), ("PLY", "ply"), ("STL", "stl")];

#[derive(Clone)]
pub enum Purpose {
    Open,
    /// With what to do once the model is saved.
    Save(Option<Intent>),
    Export(Job),
    Screenshot,
}

impl Purpose {
    /// The title, the verb, and the formats that can be written, the usual one first.
    fn wording(&self) -> (&'static str, &'static str, Vec<(&'static str, &'static str)>) {
        match self {
            Self::Open => ("Open a model", "Open", Vec::new()),
            Self::Save(_) => ("Save the model", "Save", MODEL_FORMATS.into()),
            Self::Export(job) => {
                let mut formats = Vec::from(MESH_FORMATS);
                formats.sort_by_key(|&(_, extension)| extension != job.extension);
                ("Export a mesh", "Export", formats)
            }
            Self::Screenshot => ("Save a screenshot", "Save", vec![("PNG", "png")]),
        }
    }
}

/// For the system's dialog.
pub struct Question {
    pub title: &'static str,
    pub folder: PathBuf,
    pub name: String,
    /// The name and the extension of each that can be written. With none, a file is to be opened.
    pub formats: Vec<(&'static str, &'static str)>,
}

pub enum Answer {
    Chosen(PathBuf),
    Cancelled,
    NoDialog,
}

#[derive(Debug, PartialEq)]
pub enum Outcome {
    Undecided,
    Cancelled,
    Chosen(PathBuf),
}

pub struct Chooser {
    pub purpose: Purpose,
    folder: PathBuf,
    name: String,
    /// Whether the system's dialog is open.
    pub is_waiting: bool,
    /// The file that the user has been told exists. Choosing it again replaces it.
    replacing: Option<PathBuf>,
    problem: Option<String>,
    /// Whether to put the keyboard in the field, with its text selected.
    takes_focus: bool,
    lacks_dialog: bool,
}

impl Chooser {
    pub fn new(purpose: Purpose, folder: PathBuf, model_name: &str) -> Self {
        let suggestion = |&(_, extension): &(_, _)| {
            Path::new(model_name).with_extension(extension).display().to_string()
        };
        let name = purpose.wording().2.first().map(suggestion).unwrap_or_default();
        Self {
            purpose,
            folder,
            name,
            is_waiting: true,
            replacing: None,
            problem: None,
            takes_focus: true,
            lacks_dialog: false,
        }
    }

    pub fn question(&self) -> Question {
        let (title, _, formats) = self.purpose.wording();
        Question { title, folder: self.folder.clone(), name: self.name.clone(), formats }
    }

    pub fn take(&mut self, answer: Answer) -> Outcome {
        self.is_waiting = false;
        match answer {
            Answer::Cancelled => Outcome::Cancelled,
            Answer::NoDialog => {
                self.lacks_dialog = true;
                Outcome::Undecided
            }
            Answer::Chosen(path) => {
                // The system has asked before replacing that very name.
                (self.name, self.replacing) = (path.display().to_string(), Some(path.clone()));
                self.check(path)
            }
        }
    }

    pub fn refuse(&mut self, error: &anyhow::Error) {
        (self.problem, self.replacing) = (Some(format!("{error:#}")), None);
    }

    /// The path that the field stands for.
    fn path(&self) -> PathBuf {
        match (Path::new(self.name.trim()).strip_prefix("~"), std::env::home_dir()) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => self.folder.join(self.name.trim()),
        }
    }

    fn check(&mut self, mut path: PathBuf) -> Outcome {
        let extensions =
            Vec::from_iter(self.purpose.wording().2.into_iter().map(|(_, extension)| extension));
        let agreed = self.replacing.take();
        self.takes_focus = true;
        if let (None, Some(usual), false) = (path.extension(), extensions.first(), path.is_dir()) {
            path.set_extension(usual);
        }
        let is_known =
            |known: &&str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(known));
        self.problem = if path.is_dir() {
            Some(format!("{} is a folder", path.display()))
        } else if extensions.is_empty() {
            (!path.is_file()).then(|| format!("There is no file {}", path.display()))
        } else if !extensions.iter().any(is_known) {
            Some(format!("The name must end in .{}", extensions.join(" or .")))
        } else if path.exists() && agreed.as_ref() != Some(&path) {
            self.replacing = Some(path.clone());
            Some(format!("{} exists. Replace it?", file_name(&path)))
        } else {
            None
        };
        if self.problem.is_none() { Outcome::Chosen(path) } else { Outcome::Undecided }
    }

    pub fn show(&mut self, ui: &mut Ui) -> Outcome {
        let (title, verb, formats) = self.purpose.wording();
        super::fit_width(ui, 480.0);
        ui.heading(title);
        if self.is_waiting {
            ui.weak("Choose a file in the other window.");
            return super::buttons(ui, &[("Cancel", ())])
                .map_or(Outcome::Undecided, |()| Outcome::Cancelled);
        }
        ui.label(if IS_WEB {
            "The name to download it under:".to_owned()
        } else {
            format!("A name in {}, or a whole path:", self.folder.display())
        });
        let is_entered = ui.scope(|ui| self.show_name(ui)).inner;
        if let Some(problem) = &self.problem {
            ui.colored_label(ui.visuals().error_fg_color, problem);
        } else if formats.len() > 1 {
            ui.weak(format!(
                "The ending chooses the format: .{}",
                Vec::from_iter(formats.iter().map(|format| format.1)).join(", .")
            ));
        }
        if self.lacks_dialog && !IS_WEB {
            ui.weak("This desktop has no file dialog. Installing xdg-desktop-portal or zenity gives it one.");
        }
        let verb = if self.replacing.is_some() { "Replace" } else { verb };
        match super::buttons(ui, &[(verb, true), ("Cancel", false)]) {
            Some(false) => Outcome::Cancelled,
            None if !is_entered => Outcome::Undecided,
            _ => self.check(self.path()),
        }
    }

    /// Returns whether Enter was pressed.
    fn show_name(&mut self, ui: &mut Ui) -> bool {
        let id = Id::unique("file name");
        ui.visuals_mut().widgets.inactive.bg_stroke = ui.visuals().window_stroke;
        if !ui.is_sizing_pass() && self.takes_focus {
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
        // In the frame after another dialog closes, that one still keeps the keyboard from this.
        self.takes_focus &= !ui.memory(|memory| memory.has_focus(id));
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
    fn a_name_is_completed_and_checked_and_nothing_is_replaced_unasked() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        std::fs::write(at("old.json"), "").unwrap();
        let mut chooser = Chooser::new(Purpose::Save(None), at(""), "teapot.bpt");
        assert_eq!(chooser.check(chooser.path()), Outcome::Chosen(at("teapot.json")));
        let mut answer = |name: &str| chooser.take(Answer::Chosen(at(name)));
        assert_eq!([answer("teapot.stl"), answer("")], [Outcome::Undecided, Outcome::Undecided]);
        assert_eq!(answer("teapot.BPT"), Outcome::Chosen(at("teapot.BPT")));
        assert_eq!(answer("old.json"), Outcome::Chosen(at("old.json")));
        // The system's dialog did not know that this name exists.
        assert_eq!(answer("old"), Outcome::Undecided);
        assert_eq!(chooser.check(chooser.path()), Outcome::Chosen(at("old.json")));
    }
}

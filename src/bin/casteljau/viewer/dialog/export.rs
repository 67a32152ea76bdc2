//! The choices for a mesh file, with the mesh made as they change so that its size is known.

use super::chooser::MESH_FORMATS;
use crate::assembly::Assembly;
use crate::render::{Detail, Up};
use crate::save;
use crate::task::{Progress, Task};
use crate::viewer::notices::telling;
use crate::viewer::origin::file_name;
use crate::viewer::style::{self, cells, choice, section};
use crate::viewer::work::Finish;
use crate::viewer::workbench::Workbench;
use anyhow::{Result, anyhow};
use casteljau::formats::{MeshFormat, MeshWriter, Warning};
use casteljau::{LeanMesh, LeanOptions, Mesh, Model, Plan};
use egui::{Key, TextEdit, Ui};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone)]
enum Subject {
    Model(Arc<Model>),
    Assembly(Arc<Assembly>),
}

enum Made {
    Grid(Mesh),
    Lean(LeanMesh),
}

struct Prepared {
    made: Made,
    size: String,
    open_edges: usize,
    failed_faces: usize,
}

/// A mesh that only lacks a name.
#[derive(Clone)]
pub struct Job {
    prepared: Arc<Prepared>,
    is_z_up: bool,
    pub extension: &'static str,
}

enum State {
    Meshing(Task<Prepared>),
    Ready(Arc<Prepared>),
    Refused(anyhow::Error),
}

pub struct Export {
    subject: Subject,
    is_flipped: bool,
    /// The grid that is shown, which may be taken in place of a tolerance.
    grid: Option<u32>,
    uses_grid: bool,
    /// Empty for the usual one.
    tolerance: String,
    is_z_up: bool,
    extension: &'static str,
    state: State,
}

impl Export {
    pub fn new(workbench: &Workbench) -> Self {
        let (grid, tolerance) = match workbench.settings.detail {
            Detail::Fixed(casteljau::Detail::Grid(rate)) if workbench.assembly.is_none() => {
                (Some(rate), None)
            }
            Detail::Fixed(casteljau::Detail::Tolerance(tolerance)) => (None, Some(tolerance)),
            _ => (None, None),
        };
        let model = || Subject::Model(Arc::new(workbench.document.model().clone()));
        let mut export = Self {
            subject: workbench.assembly.clone().map_or_else(model, Subject::Assembly),
            is_flipped: workbench.settings.flip,
            grid,
            uses_grid: grid.is_some(),
            tolerance: tolerance.map(|value| style::number(value, value, 3)).unwrap_or_default(),
            is_z_up: workbench.camera.up == Up::Z,
            extension: MESH_FORMATS[0].1,
            state: State::Refused(anyhow!("there is no mesh yet")),
        };
        export.restart();
        export
    }

    fn restart(&mut self) {
        let (subject, is_flipped, grid) =
            (self.subject.clone(), self.is_flipped, self.grid.filter(|_| self.uses_grid));
        let options = match (style::parse(&self.tolerance), grid) {
            (Some(tolerance), None) if tolerance > 0.0 => {
                LeanOptions::new().with_tolerance(tolerance)
            }
            _ if grid.is_some() || self.tolerance.trim().is_empty() => LeanOptions::new(),
            _ => {
                return self.state =
                    State::Refused(anyhow!("The tolerance must be a number above 0."));
            }
        };
        self.state = State::Meshing(Task::start(move |progress| {
            prepare(&subject, grid, options, is_flipped, progress)
        }));
    }

    pub fn is_meshing(&self) -> bool {
        matches!(self.state, State::Meshing(_))
    }

    /// `None` if it stays open, or else the job unless it was cancelled.
    pub fn show(&mut self, ui: &mut Ui) -> Option<Option<Job>> {
        if let State::Meshing(task) = &self.state
            && let Some(result) = task.wait(Duration::ZERO)
        {
            self.state =
                result.map_or_else(State::Refused, |prepared| State::Ready(Arc::new(prepared)));
        }
        super::fit_width(ui, 400.0);
        ui.heading("Export a mesh");
        self.show_format(ui);
        if self.show_detail(ui) {
            self.restart();
        }
        section(ui, "Result");
        let ready = match &self.state {
            State::Meshing(task) => {
                super::progress(ui, task.stage());
                None
            }
            State::Refused(error) => {
                ui.colored_label(ui.visuals().error_fg_color, format!("{error:#}"));
                None
            }
            State::Ready(prepared) => {
                match prepared.flaws() {
                    Some(flaws) => ui.colored_label(
                        ui.visuals().warn_fg_color,
                        format!("{}, with {flaws}", prepared.size),
                    ),
                    None => ui.label(format!("{}, with no open edge", prepared.size)),
                };
                Some(Job {
                    prepared: Arc::clone(prepared),
                    is_z_up: self.is_z_up,
                    extension: self.extension,
                })
            }
        };
        let choices = [("Export…", true), ("Cancel", false)];
        match super::buttons(ui, &choices[usize::from(ready.is_none())..]) {
            Some(false) => Some(None),
            None if !ui.input(|input| input.key_pressed(Key::Enter)) => None,
            _ => ready.map(Some),
        }
    }

    fn show_format(&mut self, ui: &mut Ui) {
        section(ui, "Format");
        let clicked = cells(ui, 4, &MESH_FORMATS, |ui, (name, extension)| {
            choice(ui, name, extension == self.extension)
        });
        self.extension = clicked.map_or(self.extension, |(_, extension)| extension);
        // Only glTF says which way is up.
        if self.extension == "glb" {
            let clicked = cells(
                ui,
                2,
                &[(true, "The model's z is up"), (false, "Its y is up")],
                |ui, (is_z_up, name)| {
                    choice(ui, name, is_z_up == self.is_z_up)
                        .on_hover_text("A GLB is stood upright")
                },
            );
            self.is_z_up = clicked.map_or(self.is_z_up, |(is_z_up, _)| is_z_up);
        }
    }

    /// Returns whether it changed.
    fn show_detail(&mut self, ui: &mut Ui) -> bool {
        let has_unit = matches!(&self.subject, Subject::Assembly(assembly) if !assembly.brep.unit().is_empty());
        section(ui, if has_unit { "Tolerance in millimetres" } else { "Tolerance" });
        let is_switched = self.grid.is_some_and(|rate| {
            ui.checkbox(&mut self.uses_grid, format!("None: the grid of {rate} that is shown"))
                .changed()
        });
        if self.uses_grid {
            return is_switched;
        }
        let usual = match &self.state {
            State::Ready(prepared) if let Made::Lean(lean) = &prepared.made => {
                format!("Automatic: {}", style::number(lean.tolerance(), lean.tolerance(), 3))
            }
            _ => "Automatic".to_owned(),
        };
        let field = TextEdit::singleline(&mut self.tolerance)
            .hint_text(usual)
            .desired_width(f32::INFINITY)
            .margin(6);
        ui.add(field.background_color(ui.visuals().widgets.inactive.bg_fill)).changed()
            || is_switched
    }
}

fn prepare(
    subject: &Subject,
    grid: Option<u32>,
    options: LeanOptions,
    is_flipped: bool,
    progress: &Progress,
) -> Result<Prepared> {
    progress.begin("Meshing")?;
    let advance = |part| progress.advance(part);
    let lean = match (subject, grid) {
        (Subject::Model(model), Some(rate)) => {
            let plan = Plan::new(model, casteljau::Detail::Grid(rate))?;
            let mesh = plan.mesh()?.welded();
            return Ok(Prepared {
                size: style::mesh_size(mesh.triangles().len(), mesh.segments().len()),
                made: Made::Grid(if is_flipped { mesh.flipped() } else { mesh }),
                open_edges: plan.open_edge_count(),
                failed_faces: 0,
            });
        }
        (Subject::Model(model), None) => LeanMesh::of_model_with_progress(model, options, advance)?,
        (Subject::Assembly(assembly), _) => {
            LeanMesh::of_brep_with_progress(&assembly.brep, options, advance)?
        }
    };
    let meshes =
        || lean.instances().iter().filter_map(|instance| Some(&lean.bodies()[instance.body?].mesh));
    Ok(Prepared {
        size: style::mesh_size(
            meshes().map(|mesh| mesh.triangles().len()).sum(),
            meshes().map(|mesh| mesh.segments().len()).sum(),
        ),
        open_edges: lean.open_edge_count(),
        failed_faces: lean.failed_faces().count(),
        made: Made::Lean(if is_flipped { lean.flipped() } else { lean }),
    })
}

impl Prepared {
    fn flaws(&self) -> Option<String> {
        let flaws = [(self.open_edges, "open edge"), (self.failed_faces, "failed face")]
            .into_iter()
            .filter(|flaw| flaw.0 > 0);
        flaws.map(|(count, noun)| style::count(count, noun)).reduce(|a, b| format!("{a} and {b}"))
    }
}

impl Job {
    pub fn write(self, path: &Path, format: MeshFormat, progress: &Progress) -> Result<Finish> {
        progress.begin("Writing")?;
        let (writer, prepared) = (MeshWriter::new(format).with_z_up(self.is_z_up), &self.prepared);
        let advance = |part| _ = progress.advance(part);
        let warnings = save::file(path, |out| {
            let warnings = match &prepared.made {
                Made::Grid(mesh) => writer.write(mesh, out, advance)?,
                Made::Lean(lean) => writer.write_lean(lean.clone(), out, advance)?,
            };
            progress.begin("Closing")?;
            Ok(warnings)
        })?;
        let flaws = prepared.flaws().map(|flaws| format!("{} has {flaws}", file_name(path)));
        let news = format!("Exported {} to {}", prepared.size, file_name(path));
        Ok(telling(
            vec![news],
            flaws.into_iter().chain(warnings.iter().map(Warning::to_string)).collect(),
        ))
    }
}

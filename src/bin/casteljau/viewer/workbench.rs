//! Everything the user can change, and what each command does to it.

use super::commands::Command;
use super::dialog::{Dialog, Purpose};
use super::edit::{Document, Selection};
use super::files::{FileState, Intent};
use super::input::Pointer;
use super::notices::{Notices, Severity};
use super::origin::Origin;
use super::panel::Panel;
use super::player::Player;
use crate::render::{Camera, Detail, Layer, Layers, Projection, Settings, Shading, Theme, Up};
use crate::source::Source;
use casteljau::Detail::{Auto, Grid, Tolerance};
use casteljau::glam::{DVec2, dvec2};
use casteljau::{Shape, gallery};
use clap::ValueEnum;
use std::ops::RangeInclusive;
use std::path::PathBuf;

pub const PIXELS: RangeInclusive<f64> = 0.125..=32.0;
pub const GRID: RangeInclusive<u32> = 1..=256;
/// As a fraction of the model's size.
pub const TOLERANCE: RangeInclusive<f64> = 1e-5..=0.1;

/// How the camera follows the model and the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Framing {
    /// It is to be placed for a new model.
    Opening,
    /// It is to be fitted.
    Fitting,
    /// It is fitted again if the window changes size, or the legend for this shading and these
    /// edges does.
    Fitted { shading: Shading, edges: bool },
    /// It stays where the user put it.
    Free,
}

/// What only the window or the device can do.
#[derive(Debug, Default)]
pub struct Requests {
    pub screenshot: Option<PathBuf>,
    pub toggle_fullscreen: bool,
    pub restart_graphics: bool,
    pub quit: bool,
}

pub struct Workbench {
    pub settings: Settings,
    pub camera: Camera,
    pub document: Document,
    pub origin: Origin,
    pub file: FileState,
    /// The files that have been opened, then the gallery.
    pub models: Vec<Origin>,
    /// The look that the open model suggested.
    pub suggested: (Layers, Shading),
    pub framing: Framing,
    /// Where the 3D view was last laid out.
    pub view: egui::Rect,
    /// The size of the model as last drawn. It is never zero.
    pub size: f64,
    pub pointer: Pointer,
    pub player: Option<Player>,
    pub shows_basis: bool,
    /// Whether every model opens turned over, whichever way it faces.
    pub always_flips: bool,
    pub panel: Panel,
    pub dialog: Option<Dialog>,
    pub notices: Notices,
    pub requests: Requests,
}

impl Workbench {
    /// Opens `first`. The arrow keys lead to `others` and on to the gallery.
    pub fn new(first: Source, others: &[Source], settings: Settings, up: Up) -> Self {
        let origin = Origin::of(&first);
        let models = running_order(&origin, others);
        // A look that the user asked for stands; the usual one gives way to the model's suggestion.
        let usual = (Layers::for_model(&first.model), Shading::default());
        let is_usual = (settings.layers, settings.shading) == usual;
        let selection = settings.selected_shape.map_or(Selection::Nothing, Selection::Shape);
        let mut workbench = Self {
            suggested: if is_usual { usual } else { origin.suggested_look(&first.model) },
            always_flips: settings.flip,
            settings,
            camera: Camera { up, ..Camera::default() },
            document: Document::new(casteljau::Model::new()),
            origin: origin.clone(),
            file: FileState::default(),
            models,
            framing: Framing::Opening,
            view: egui::Rect::ZERO,
            size: 1.0,
            pointer: Pointer::default(),
            player: None,
            shows_basis: false,
            panel: Panel::default(),
            dialog: None,
            notices: Notices::default(),
            requests: Requests::default(),
        };
        workbench.present(origin, first);
        workbench.document.select(selection);
        workbench
    }

    pub fn title(&self) -> String {
        let mark = if self.document.is_modified() { "*" } else { "" };
        format!("{}{mark} - casteljau", self.origin.name())
    }

    pub fn viewport(&self) -> DVec2 {
        dvec2(self.view.width().into(), self.view.height().into()).max(DVec2::ONE)
    }

    /// The shape whose parameters the sliders name.
    pub fn parametrised_shape(&self) -> Option<&Shape> {
        let shapes = self.document.model().shapes();
        let surface = || shapes.iter().find(|shape| !matches!(shape, Shape::Curve(_)));
        self.document.subject().map(|(_, shape)| shape).or_else(surface).or(shapes.first())
    }

    /// Advances the player, and keeps the parameter inside a triangle.
    pub fn advance(&mut self, seconds: f64) {
        let is_triangle = matches!(self.parametrised_shape(), Some(Shape::Triangle(_)));
        let room = |u: f64| if is_triangle { 1.0 - u } else { 1.0 };
        self.settings.parameter = match (&mut self.player, self.settings.parameter) {
            (None, [u, v]) => [u, v.min(room(u))],
            (Some(player), _) => {
                let [u, v] = player.advance(seconds);
                [u, v * room(u)]
            }
        };
    }

    pub fn run(&mut self, command: Command) {
        if command != Command::Escape {
            self.pointer.let_go_of_point(&mut self.document);
        }
        match command {
            Command::PreviousModel => self.step_model(-1),
            Command::NextModel => self.step_model(1),
            Command::Open => self.choose(Purpose::Open),
            Command::Reload => self.request(Intent::Reload),
            Command::Save => self.save(None),
            Command::SaveAs => self.choose(Purpose::Save(None)),
            Command::Export => self.choose(Purpose::Export),
            Command::Screenshot => self.choose(Purpose::Screenshot),
            Command::Quit => self.request(Intent::Quit),
            Command::Undo => self.document.undo(),
            Command::Redo => self.document.redo(),
            Command::PreviousShape => self.step_shape(-1),
            Command::NextShape => self.step_shape(1),
            Command::AddPoint => self.edit(|document| document.add_point(None)),
            Command::Remove => self.remove_selection(),
            Command::Escape => self.escape(),
            Command::Fit => self.framing = Framing::Fitting,
            Command::View(view) => {
                self.camera.set_view(view);
                self.framing = Framing::Fitting;
            }
            Command::Projection => {
                let is_perspective = self.camera.is_perspective();
                self.camera.projection =
                    if is_perspective { Projection::Orthographic } else { Projection::Perspective };
            }
            Command::UpAxis => {
                self.camera.up = next::<Up>(self.camera.up);
                self.framing = Framing::Opening;
            }
            Command::Flip => self.settings.flip ^= true,
            Command::Theme => self.settings.theme = next::<Theme>(self.settings.theme),
            Command::Panel => self.panel.is_open ^= true,
            Command::Fullscreen => self.requests.toggle_fullscreen ^= true,
            Command::Keys => self.dialog = Some(Dialog::Keys),
            Command::RestartGraphics => self.requests.restart_graphics = true,
            Command::Toggle(layer) => {
                self.settings.layers.set(layer, !self.settings.layers.contains(layer));
                self.player.take_if(|_| layer == Layer::Construction);
            }
            Command::Basis => self.shows_basis ^= true,
            Command::Play => self.play_or_pause(),
            Command::NextShading => self.settings.shading = next(self.settings.shading),
            Command::Finer => self.refine(2.0),
            Command::Coarser => self.refine(0.5),
            Command::NextKindOfDetail => {
                let kinds = self.kinds_of_detail();
                self.settings.detail = kinds[(kind_of(self.settings.detail) + 1) % kinds.len()];
            }
        }
    }

    /// Carries out an edit, or says why it cannot be done.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Document) -> anyhow::Result<()>) {
        match edit(&mut self.document) {
            Ok(()) => self.framing = Framing::Free,
            Err(error) => self.notices.post(Severity::News, format!("Not changed: {error:#}")),
        }
    }

    /// A starting value for each kind of detail, in the order of [`kind_of`].
    pub fn kinds_of_detail(&self) -> [Detail; 3] {
        [Detail::default(), Detail::Fixed(Grid(8)), Detail::Fixed(Tolerance(1e-3 * self.size))]
    }

    /// Multiplies the number of segments by `factor`. The error falls with its square.
    fn refine(&mut self, factor: f64) {
        let within =
            |value: f64, range: RangeInclusive<f64>| value.clamp(*range.start(), *range.end());
        self.settings.detail = match self.settings.detail {
            Detail::Pixels(pixels) => Detail::Pixels(within(pixels / factor.powi(2), PIXELS)),
            Detail::Fixed(Grid(rate)) => Detail::Fixed(Grid(
                ((f64::from(rate) * factor) as u32).clamp(*GRID.start(), *GRID.end()),
            )),
            Detail::Fixed(Tolerance(distance)) => Detail::Fixed(Tolerance(
                self.size * within(distance / self.size / factor.powi(2), TOLERANCE),
            )),
            Detail::Fixed(_) => Detail::Fixed(Auto),
        };
    }

    fn step_model(&mut self, step: isize) {
        let place = self.models.iter().position(|entry| self.origin.is_listed_as(entry));
        let count = self.models.len();
        // A file that no longer opens must not bar the way to those beyond it.
        let is_there = |origin: &&Origin| origin.path().is_none_or(|path| path.is_file());
        let places = std::iter::successors(Some(cycle(place, step, count)), |&place| {
            Some(cycle(Some(place), step, count))
        });
        if let Some(origin) = places.take(count).map(|place| &self.models[place]).find(is_there) {
            self.request(Intent::Open(origin.clone()));
        }
    }

    fn step_shape(&mut self, step: isize) {
        let count = self.document.model().shapes().len();
        if count > 0 {
            self.document.select(Selection::Shape(cycle(
                self.document.selection().shape(),
                step,
                count,
            )));
        }
    }

    fn remove_selection(&mut self) {
        match self.document.selection() {
            Selection::Nothing => {}
            Selection::Shape(_) => self.edit(Document::remove_shape),
            Selection::Point(_) => self.edit(Document::remove_point),
        }
    }

    fn escape(&mut self) {
        if self.pointer.holds_point() {
            self.document.cancel();
            self.pointer.let_go_of_point(&mut self.document);
        } else if !self.notices.clear() {
            self.document.select(Selection::Nothing);
        }
    }

    fn play_or_pause(&mut self) {
        if self.player.take().is_none() {
            self.player = Some(Player::starting_at(self.settings.parameter));
            self.settings.layers.set(Layer::Construction, true);
        }
    }
}

/// The models that were named, then the gallery. A single gallery name keeps its place in it.
fn running_order(first: &Origin, others: &[Source]) -> Vec<Origin> {
    let leads = !others.is_empty() || !matches!(first, Origin::Gallery(_));
    let named = leads.then(|| first.clone()).into_iter().chain(others.iter().map(Origin::of));
    let mut models = Vec::new();
    for origin in named.chain(gallery::entries().iter().map(|entry| Origin::Gallery(entry.name())))
    {
        if !models.contains(&origin) {
            models.push(origin);
        }
    }
    models
}

/// 0 for pixels, 1 for a grid and 2 for a tolerance.
pub fn kind_of(detail: Detail) -> usize {
    match detail {
        Detail::Pixels(_) => 0,
        Detail::Fixed(Grid(_)) => 1,
        Detail::Fixed(_) => 2,
    }
}

/// Steps around a ring of `count` places. From nowhere it enters at the first or the last.
fn cycle(place: Option<usize>, step: isize, count: usize) -> usize {
    let from = place.map_or(-step.max(0), usize::cast_signed);
    (from + step).rem_euclid(count.cast_signed()).cast_unsigned()
}

fn next<T: ValueEnum + PartialEq + Copy>(value: T) -> T {
    let all = T::value_variants();
    all[cycle(all.iter().position(|&other| other == value), 1, all.len())]
}

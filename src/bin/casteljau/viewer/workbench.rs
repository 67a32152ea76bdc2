//! Everything the user can change, and what each command does to it.

use super::commands::Command;
use super::dialog::{Dialog, Export, Purpose, Question};
use super::edit::{Document, Selection};
use super::files::{FileState, Intent};
use super::input::Pointer;
use super::notices::{Notices, Severity};
use super::origin::Origin;
use super::panel::Panel;
use super::player::Player;
use crate::assembly::Assembly;
use crate::exhibit::{Exhibit, NO_NETS, Preferences};
use crate::render::{Aim, Camera, Detail, Layer, Layers, Projection, Settings, Shading, Theme, Up};
use crate::source;
use casteljau::Detail::{Auto, Grid, Tolerance};
use casteljau::Shape;
use casteljau::geometry::Bounds;
use casteljau::glam::{DVec2, dvec2};
use clap::ValueEnum;
use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub const PIXELS: RangeInclusive<f64> = 0.125..=32.0;
pub const GRID: RangeInclusive<u32> = 1..=256;
/// As a fraction of the model's size.
pub const TOLERANCE: RangeInclusive<f64> = 1e-5..=0.1;

/// How the camera follows the model and the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Framing {
    /// It is to be placed for a new model.
    Opening,
    /// It is to be placed as the command line asked.
    Aimed(Aim),
    /// It is to be fitted.
    Fitting,
    /// It is to be fitted to the selection, and to face a flat model.
    Focusing,
    /// It is fitted again if the view changes size.
    Fitted,
    /// It stays where the user put it.
    Free,
}

/// What only the window or the device can do.
#[derive(Default)]
pub struct Requests {
    pub file_dialog: Option<Question>,
    /// Why the program must end.
    pub failure: Option<anyhow::Error>,
    pub screenshot: Option<PathBuf>,
    pub toggle_fullscreen: bool,
    pub restart_graphics: bool,
    pub quit: bool,
}

/// What the renderer has measured of the model as it was last drawn.
pub struct Survey {
    pub bounds: Bounds,
    /// The axis along which it has no thickness.
    pub flat_axis: Option<usize>,
    pub has_surfaces: bool,
    /// The shapes that show the construction when none is selected.
    pub constructed: Range<usize>,
    /// How long a frame takes.
    pub lag: Duration,
}

pub struct Workbench {
    pub settings: Settings,
    pub camera: Camera,
    /// Its model is empty if there is an assembly.
    pub document: Document,
    pub assembly: Option<Arc<Assembly>>,
    pub preferences: Preferences,
    pub survey: Survey,
    pub origin: Origin,
    pub file: FileState,
    /// The files that have been opened, then the gallery.
    pub models: Vec<Origin>,
    /// The look that the open model suggested.
    pub suggested: (Layers, Shading),
    pub framing: Framing,
    /// For the first model.
    aim: Aim,
    /// Where the 3D view was last laid out.
    pub view: egui::Rect,
    /// The size of the model as last drawn. It is never zero.
    pub size: f64,
    pub pointer: Pointer,
    pub player: Option<Player>,
    pub shows_basis: bool,
    /// Whether the construction comes with its numbers.
    pub shows_triangle: bool,
    /// Whether every model opens turned over, whichever way it faces.
    pub always_flips: bool,
    pub panel: Panel,
    pub dialog: Option<Dialog>,
    pub notices: Notices,
    pub requests: Requests,
}

impl Workbench {
    /// With no model yet.
    pub fn new(settings: Settings, aim: Aim, preferences: Preferences) -> Self {
        let (bounds, lag) = (crate::boxes::around([]), Duration::ZERO);
        Self {
            suggested: (settings.layers, settings.shading),
            assembly: None,
            preferences,
            survey: Survey { bounds, flat_axis: None, has_surfaces: false, constructed: 0..0, lag },
            aim,
            always_flips: settings.flip,
            settings,
            camera: Camera { up: aim.up, ..Camera::default() },
            document: Document::new(casteljau::Model::new()),
            origin: Origin::Nothing,
            file: FileState::default(),
            models: running_order(None),
            framing: Framing::Opening,
            view: egui::Rect::ZERO,
            size: 1.0,
            pointer: Pointer::default(),
            player: None,
            shows_basis: false,
            shows_triangle: true,
            panel: Panel::default(),
            dialog: None,
            notices: Notices::default(),
            requests: Requests::default(),
        }
    }

    /// Shows the first model. The arrow keys lead to `others` and on to the gallery.
    pub fn begin(&mut self, origin: Origin, exhibit: Exhibit, others: Vec<Origin>, layers: Layers) {
        // A single gallery name keeps its place in the gallery.
        let leads = !others.is_empty() || !matches!(origin, Origin::Gallery(_));
        self.models = running_order(leads.then(|| origin.clone()).into_iter().chain(others));
        // A look that the user asked for stands; the usual one gives way to the model's suggestion.
        let usual = (exhibit.usual_layers(), Shading::default());
        let is_usual = (layers, self.settings.shading) == usual;
        self.suggested = if is_usual { usual } else { origin.suggested_look(&exhibit) };
        self.settings.layers = layers;
        let Settings { section, curvature_limit, level, selected_shape, .. } = self.settings;
        self.present(origin, exhibit);
        self.settings =
            Settings { section, curvature_limit, level, selected_shape, ..self.settings.clone() };
        if let (Some(shape), None) = (selected_shape, &self.assembly) {
            self.document.select(Selection::Shape(shape));
        }
        self.framing = Framing::Aimed(self.aim);
        self.preferences.nets = false;
    }

    pub fn title(&self) -> String {
        let mark = if self.document.is_modified() { "*" } else { "" };
        format!("{}{mark} - casteljau", self.origin.name())
    }

    pub fn viewport(&self) -> DVec2 {
        dvec2(self.view.width().into(), self.view.height().into()).max(DVec2::ONE)
    }

    /// The shapes that show the construction.
    pub fn constructed(&self) -> Range<usize> {
        let own = self.document.subject().map(|(shape, _)| shape..shape + 1);
        let Range { start, end } = own.unwrap_or(self.survey.constructed.clone());
        start..end.min(self.document.model().shapes().len())
    }

    /// The first of those, which the sliders, the numbers and the basis plot are about.
    pub fn parametrised(&self) -> Option<(usize, &Shape)> {
        self.constructed().next().map(|index| (index, &self.document.model().shapes()[index]))
    }

    pub fn parametrised_shape(&self) -> Option<&Shape> {
        self.parametrised().map(|(_, shape)| shape)
    }

    /// The level of the construction that is shown, and its last one.
    pub fn levels(&self) -> [usize; 2] {
        let [n, m] = self.parametrised_shape().map_or([0, 0], super::basis::degrees);
        let last = n.max(m);
        [self.settings.level.map_or(last, |level| level.min(last)), last]
    }

    /// From the last level it goes round to the first.
    fn step_level(&mut self, step: isize) {
        let ([level, last], was_shown) =
            (self.levels(), self.settings.layers.contains(Layer::Construction));
        let level = if was_shown { cycle(Some(level), step, last + 1) } else { 0 };
        self.settings.level = (level < last).then_some(level);
        self.settings.layers.set(Layer::Construction, true);
    }

    /// Whether a flat model is seen square on, like a drawing.
    pub fn is_face_on(&self) -> bool {
        self.survey.flat_axis.is_some_and(|axis| self.camera.forward()[axis].abs() > 1.0 - 1e-9)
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
            _ if self.assembly.is_some() && command.needs_nets() => {
                self.notices.post(
                    Severity::News,
                    format!("Not shown, as {NO_NETS}. The Parts tab can make nets."),
                );
            }
            Command::Remove if self.assembly.is_some() => self.hide_selected_part(),
            Command::PreviousShape if self.assembly.is_some() => self.step_part(-1),
            Command::NextShape if self.assembly.is_some() => self.step_part(1),
            Command::NextKindOfDetail if self.assembly.is_some() => {}
            Command::Isolate => self.isolate_or_show_all(),
            Command::Section => self.toggle_section(),
            Command::XRay => self.settings.x_ray ^= true,
            Command::Triangle => {
                self.shows_triangle =
                    !(self.shows_triangle && self.settings.layers.contains(Layer::Construction));
                self.settings.layers.set(Layer::Construction, true);
            }
            Command::PreviousLevel => self.step_level(-1),
            Command::NextLevel => self.step_level(1),
            Command::PreviousModel => self.step_model(-1),
            Command::NextModel => self.step_model(1),
            Command::Open => self.choose(Purpose::Open),
            Command::Reload => self.request(Intent::Reload),
            Command::Save => self.save(None),
            Command::SaveAs => self.choose(Purpose::Save(None)),
            Command::Export => self.dialog = Some(Dialog::Export(Box::new(Export::new(self)))),
            Command::Screenshot => self.choose(Purpose::Screenshot),
            Command::Quit if super::IS_WEB => {}
            Command::Quit => self.request(Intent::Quit),
            Command::Undo => self.document.undo(),
            Command::Redo => self.document.redo(),
            Command::PreviousShape => self.step_shape(-1),
            Command::NextShape => self.step_shape(1),
            Command::AddPoint => self.edit(|document| document.add_point(None)),
            Command::Remove => self.remove_selection(),
            Command::Escape => self.escape(),
            Command::Fit => self.framing = Framing::Focusing,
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
            Command::NextShading => self.set_shading(next(self.settings.shading)),
            Command::Finer => self.refine(2.0),
            Command::Coarser => self.refine(0.5),
            Command::NextKindOfDetail => {
                let kinds = self.kinds_of_detail();
                self.settings.detail = kinds[(kind_of(self.settings.detail) + 1) % kinds.len()];
            }
        }
    }

    /// The range of one curvature means nothing for the other.
    pub fn set_shading(&mut self, shading: Shading) {
        (self.settings.shading, self.settings.curvature_limit) = (shading, None);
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
            fixed if self.assembly.is_some() => fixed,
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
            self.select_part(None);
        }
    }

    fn play_or_pause(&mut self) {
        if self.player.take().is_none() {
            self.player = Some(Player::starting_at(self.settings.parameter));
            self.settings.layers.set(Layer::Construction, true);
        }
    }
}

/// The models that were named, then the gallery.
fn running_order(named: impl IntoIterator<Item = Origin>) -> Vec<Origin> {
    let mut models = Vec::new();
    for origin in named.into_iter().chain(source::gallery().map(|(name, _)| Origin::Gallery(name)))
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
pub fn cycle(place: Option<usize>, step: isize, count: usize) -> usize {
    let from = place.map_or(-step.max(0), usize::cast_signed);
    (from + step).rem_euclid(count.cast_signed()).cast_unsigned()
}

fn next<T: ValueEnum + PartialEq + Copy>(value: T) -> T {
    let all = T::value_variants();
    all[cycle(all.iter().position(|&other| other == value), 1, all.len())]
}

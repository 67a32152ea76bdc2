//! The whole interface, fed egui's events with no window.

mod assemblies;
mod files;
mod looking;
#[path = "../../../../../tests/support/step.rs"]
#[expect(dead_code, reason = "these tests write only one assembly")]
mod step;
mod teaching;

use super::commands::Command;
use super::dialog::{Answer, Dialog, Purpose};
use super::edit::Selection;
use super::files::Intent;
use super::graphics::Graphics;
use super::origin::Origin;
use super::panel::Tab;
use super::workbench::Workbench;
use crate::exhibit::Exhibit;
use crate::render::{self, Aim, Detail, Layer, PointId, Settings};
use crate::source;
use casteljau::glam::DVec3;
use casteljau::gpu::Headless;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2, vec2};
use std::fs;
use std::path::Path;
use std::time::Duration;

const P1: PointId = PointId { shape: 0, point: 1 };

fn open(model: impl AsRef<Path>) -> Workbench {
    open_with(model, Aim::default())
}

fn open_with(model: impl AsRef<Path>, aim: Aim) -> Workbench {
    let source = source::read(model.as_ref()).unwrap();
    let (origin, exhibit) = (
        Origin::of(&source),
        Exhibit::new(source, Default::default(), &Default::default()).unwrap(),
    );
    let (mut workbench, layers) =
        (Workbench::new(Settings::default(), aim, Default::default()), exhibit.usual_layers());
    workbench.begin(origin, exhibit, Vec::new(), layers);
    workbench
}

fn finish_work(workbench: &mut Workbench) {
    if let Some(Dialog::Work(work)) =
        workbench.dialog.take_if(|dialog| matches!(dialog, Dialog::Work(_)))
    {
        workbench.attend(work, Duration::MAX);
    }
}

fn nudge(workbench: &mut Workbench) {
    workbench.document.select(Selection::Point(P1));
    workbench.document.adjust_point(DVec3::splat(9.0), 1.0).unwrap();
}

fn key(key: Key, modifiers: Modifiers) -> Event {
    Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers }
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    }
}

struct Rig {
    workbench: Workbench,
    graphics: Graphics,
    gpu: Headless,
    size: Vec2,
    scale: f32,
    /// The text of the last frame, and where it is.
    texts: Vec<(String, Pos2)>,
}

impl Rig {
    fn new(model: impl AsRef<Path>) -> Self {
        Self::of(open(model))
    }

    fn of(workbench: Workbench) -> Self {
        let gpu = Headless::new().unwrap();
        let graphics = Graphics::new(gpu.device(), gpu.queue(), gpu.adapter(), render::FORMAT);
        graphics.context.set_missing_glyph_policy(egui::epaint::text::MissingGlyphPolicy::Panic);
        let mut rig = Self {
            workbench,
            graphics,
            gpu,
            size: vec2(700.0, 800.0),
            scale: 1.0,
            texts: Vec::new(),
        };
        if rig.workbench.assembly.is_none() {
            rig.workbench.settings.detail = Detail::Fixed(casteljau::Detail::Grid(4));
        }
        rig.send([]);
        rig
    }

    /// Delivers all of `events` in one frame, then runs frames a second apart until no more are wanted.
    fn send(&mut self, events: impl Into<Vec<Event>>) {
        let mut events = events.into();
        // egui takes a second press with no release between for the keyboard's repeat.
        for event in events.clone() {
            if let Event::Key { key, modifiers, .. } = event {
                events.push(Event::Key {
                    key,
                    physical_key: None,
                    pressed: false,
                    repeat: false,
                    modifiers,
                });
            }
        }
        let mut idle_frames = 0;
        while idle_frames < 60 {
            let screen_rect = Some(egui::Rect::from_min_size(Pos2::ZERO, self.size));
            let mut input = egui::RawInput {
                screen_rect,
                time: Some(self.graphics.context.time() + 1.0),
                events: std::mem::take(&mut events),
                ..Default::default()
            };
            input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point =
                Some(self.scale);
            let mut output = self.graphics.run(&mut self.workbench, input);
            let text = |clipped: &egui::epaint::ClippedShape| match &clipped.shape {
                egui::Shape::Text(text) => {
                    Some((text.galley.text().to_owned(), text.visual_bounding_rect().center()))
                }
                _ => None,
            };
            self.texts = output.shapes.iter().filter_map(text).collect();
            self.graphics.paint(&mut output, None);
            // As a window's few images would, this keeps frames from running far ahead of the device.
            self.gpu.wait().unwrap();
            let is_asked = self.workbench.requests.file_dialog.take().is_some();
            if is_asked {
                self.workbench.take_answer(Answer::NoDialog);
            }
            match self.workbench.dialog.as_ref().is_some_and(Dialog::is_busy)
                || self.graphics.readings.is_refining
            {
                true => std::thread::sleep(Duration::from_millis(20)),
                false => idle_frames += 1,
            }
            if !is_asked
                && output.viewport_output[&egui::ViewportId::ROOT].repaint_delay == Duration::MAX
            {
                return;
            }
        }
        panic!("the interface keeps drawing while nothing changes");
    }

    /// Of several with this label it clicks the lowest, as a legend can repeat a button's.
    fn click(&mut self, label: &str) {
        let found = self
            .texts
            .iter()
            .filter(|(text, _)| text == label)
            .max_by(|a, b| a.1.y.total_cmp(&b.1.y));
        let place = found.unwrap_or_else(|| panic!("no {label:?} among {:?}", self.texts)).1;
        self.send([Event::PointerMoved(place)]);
        self.send([button(place, true), button(place, false), Event::PointerGone]);
    }

    fn place_of(&self, point: PointId) -> Pos2 {
        self.seen(self.workbench.document.position(point))
    }

    fn seen(&self, point: DVec3) -> Pos2 {
        self.workbench
            .in_window(self.workbench.camera.project(point, self.workbench.viewport()).unwrap())
    }

    fn press(&mut self, pressed: Key) {
        self.send([key(pressed, Modifiers::NONE)]);
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.send([button(from, true), Event::PointerMoved(to), button(to, false)]);
    }

    fn click_at(&mut self, place: Pos2) {
        self.send([button(place, true), button(place, false)]);
    }

    fn says(&self, words: &str) -> bool {
        self.texts.iter().any(|(text, _)| text.contains(words))
    }

    #[track_caller]
    fn assert_says(&self, words: &str) {
        assert!(
            self.says(words),
            "no {words:?} among {:?}",
            Vec::from_iter(self.texts.iter().map(|(text, _)| text))
        );
    }
}

#[test]
fn events_that_arrive_in_one_frame_keep_their_order() {
    let mut rig = Rig::new("cubic");
    let (from, start) = (rig.place_of(P1), rig.workbench.document.position(P1));
    let to = from + vec2(40.0, 25.0);
    let (press, motion, release) = (button(from, true), Event::PointerMoved(to), button(to, false));
    rig.send([press.clone(), motion.clone(), release.clone(), key(Key::Z, Modifiers::COMMAND)]);
    assert_eq!(rig.workbench.document.position(P1), start);
    rig.send([key(Key::Y, Modifiers::COMMAND)]);
    assert!(rig.place_of(P1).distance(to) < 0.01);

    rig.click("Undo");
    rig.send([
        press.clone(),
        motion.clone(),
        key(Key::Escape, Modifiers::NONE),
        motion.clone(),
        release.clone(),
    ]);
    assert!(!rig.workbench.document.is_modified());
    rig.send([press, key(Key::X, Modifiers::NONE), motion, release]);
    assert!(rig.place_of(P1).distance(from + vec2(40.0, 0.0)) < 0.01);
}

#[test]
fn a_typed_coordinate_is_one_step_and_its_keys_are_not_commands() {
    let mut rig = Rig::new("cubic");
    rig.workbench.document.select(Selection::Point(P1));
    rig.click("Edit");
    let camera = rig.workbench.camera;
    let field = rig.texts.iter().position(|(text, _)| text == "4").unwrap();
    rig.texts.truncate(field + 1);
    rig.click("4");
    rig.send([key(Key::Num1, Modifiers::NONE), Event::Text("1.25".into())]);
    rig.send([key(Key::Enter, Modifiers::NONE)]);
    assert_eq!(
        (rig.workbench.document.position(P1), rig.workbench.camera),
        (DVec3::new(2.0, 1.25, 0.0), camera)
    );
    rig.click("Elevate");
    rig.click("Undo");
    rig.click("Undo");
    assert!(!rig.workbench.document.is_modified());
}

#[test]
fn the_wheel_closes_in_on_a_surface_without_passing_through() {
    let mut rig = Rig::new("sphere");
    let (unit, phase, source) =
        (egui::MouseWheelUnit::Line, egui::TouchPhase::Move, egui::MouseWheelSource::Unknown);
    let notch = Event::MouseWheel {
        unit,
        delta: vec2(0.0, 1.0),
        phase,
        source,
        modifiers: Modifiers::NONE,
    };
    rig.send([Event::PointerMoved(rig.workbench.view.center() + vec2(20.0, -30.0))]);
    rig.send(vec![notch; 30]);
    let from_centre = rig.workbench.camera.eye().length();
    assert!(1.0 < from_centre && from_centre < 1.3, "{from_centre}");
}

#[test]
fn leaving_unsaved_edits_asks_first() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept.json");
    let mut rig = Rig::new("cubic");
    nudge(&mut rig.workbench);
    rig.send([key(Key::Q, Modifiers::COMMAND)]);
    rig.click("Cancel");
    assert!(!rig.workbench.requests.quit && rig.workbench.dialog.is_none());

    rig.send([key(Key::ArrowRight, Modifiers::NONE)]);
    rig.click("Save");
    assert_eq!(rig.workbench.title(), "cubic* - casteljau");
    rig.send([Event::Text(path.display().to_string()), key(Key::Enter, Modifiers::NONE)]);
    assert_eq!(rig.workbench.title(), "symmetry - casteljau");
    assert_eq!(open(&path).document.position(P1), DVec3::splat(9.0));

    nudge(&mut rig.workbench);
    rig.send([key(Key::Q, Modifiers::COMMAND)]);
    rig.click("Discard");
    assert!(rig.workbench.requests.quit);
}

#[test]
fn every_panel_has_its_glyphs_fits_any_window_and_comes_to_rest() {
    let mut rig = Rig::new("triangle");
    for model in ["circle", "bicubic", "triangle", "approximation"] {
        rig.workbench.request(Intent::Open(Origin::Gallery(model)));
        rig.workbench.document.select(Selection::Point(P1));
        rig.workbench.shows_basis = true;
        Tab::ALL.into_iter().for_each(|tab| rig.click(&format!("{tab:?}")));
    }
    rig.click("sin 4t");
    assert!(rig.texts.iter().any(|(text, _)| text == "Largest error 0.3938"), "{:?}", rig.texts);
    for size in [vec2(700.0, 500.0), vec2(520.0, 260.0), vec2(1.0, 1.0), Vec2::ZERO] {
        rig.size = size;
        for command in [Command::Keys, Command::Open, Command::Export] {
            rig.workbench.run(command);
            rig.send([]);
            rig.send([key(Key::Escape, Modifiers::NONE)]);
            assert!(rig.workbench.dialog.is_none());
        }
        assert_eq!(rig.graphics.readings.error, None);
    }
}

#[test]
fn a_change_of_scale_leaves_the_points_where_they_were() {
    let mut rig = Rig::new("cubic");
    let (place, segments) =
        (rig.place_of(P1), |rig: &Rig| rig.graphics.readings.statistics.segments);
    rig.workbench.settings.detail = Detail::default();
    rig.send([]);
    let coarse = segments(&rig);
    rig.scale = 2.0;
    rig.send([Event::PointerMoved(place)]);
    assert_eq!(rig.workbench.settings.hovered_point, Some(P1));
    assert!(segments(&rig) > coarse);
}

#[test]
fn random_clicks_and_keys_can_all_be_undone() {
    use Key::{B, C, Comma, Delete, Escape, Insert, Num3, O, Period, U};
    const STEPS: usize = 50;
    let mut random = fastrand::Rng::with_seed(3);
    let mut rig = Rig::new("cubic");
    rig.click("Edit");
    let buttons = [
        "Split", "Elevate", "Add", "Remove", "Next", "Curve", "Patch", "Triangle", "Undo", "C1",
        "Keep",
    ];
    for _ in 0..STEPS {
        let is_button = |text: &&String| buttons.iter().any(|start| text.starts_with(start));
        let labels =
            Vec::from_iter(rig.texts.iter().map(|(text, _)| text).filter(is_button).cloned());
        let from = rig.place_of(
            rig.workbench.document.selection().point().unwrap_or(PointId { shape: 0, point: 0 }),
        );
        let to = from + vec2(random.f32() - 0.5, random.f32() - 0.5) * 60.0;
        match random.u8(..4) {
            0 => rig.send([key(
                random.choice([B, C, Comma, Delete, Escape, Insert, Num3, O, Period, U]).unwrap(),
                Modifiers::NONE,
            )]),
            1 if rig.workbench.view.contains(from) => {
                rig.send([button(from, true), Event::PointerMoved(to), button(to, false)])
            }
            _ => rig.click(&random.choice(labels).unwrap()),
        }
        assert_eq!(rig.graphics.readings.error, None);
    }
    assert!(rig.workbench.document.is_modified());
    (0..STEPS).for_each(|_| rig.workbench.run(Command::Undo));
    assert_eq!(rig.workbench.document.model(), open("cubic").document.model());
}

#[test]
fn the_users_layers_outlast_those_that_a_model_suggests() {
    let mut workbench = open("convex-hull");
    workbench.run(Command::Toggle(Layer::Comb));
    assert!(workbench.settings.layers.contains(Layer::Hull));
    workbench.run(Command::NextModel);
    let shown = [Layer::Hull, Layer::Crossings, Layer::Comb]
        .map(|layer| workbench.settings.layers.contains(layer));
    assert_eq!(shown, [false, true, true]);
}

#[test]
fn the_player_sweeps_a_triangle_without_leaving_it() {
    let mut workbench = open("triangle");
    workbench.run(Command::Play);
    let mut reach = [0.0_f64; 2];
    for _ in 0..1000 {
        workbench.advance(0.1);
        let [u, v] = workbench.settings.parameter;
        assert!(u >= 0.0 && v >= 0.0 && u + v <= 1.0);
        reach = [reach[0].max(u), reach[1].max(v)];
    }
    assert!(reach[0] > 0.95 && reach[1] > 0.8, "{reach:?}");
}

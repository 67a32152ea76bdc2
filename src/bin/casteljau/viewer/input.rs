//! Keys, and the mouse over the 3D view.
//!
//! Events are taken one by one in their order. egui's own drag and key state is per frame, and on
//! a slow device a whole drag and the undo after it can arrive within one.

use super::commands::Command;
use super::edit::pick::{Picker, REACH};
use super::edit::{Document, Drag, Selection};
use super::origin::Origin;
use super::workbench::{Framing, Workbench};
use crate::render::{Camera, Layer, PointId, within_domain};
use casteljau::glam::{DVec2, DVec3, dvec2};
use egui::{Context, Event, Key, Modifiers, MouseWheelUnit, Order, PointerButton, Pos2};

/// A press that moves less than this many points is a click.
const CLICK_SLOP: f64 = 3.0;
/// Two clicks within this many seconds are a double click.
const DOUBLE_CLICK: f64 = 0.4;
const AXIS_KEYS: [Key; 3] = [Key::X, Key::Y, Key::Z];

#[derive(Clone, Copy, Debug)]
enum Gesture {
    /// It began on the model or beside it. It orbits, or pans a flat model.
    Look,
    Pan,
    Point {
        drag: Drag,
        handle: Option<usize>,
    },
    /// The construction's point on this shape.
    Parameter(usize),
    Section(Drag),
    Gizmo(Option<DVec3>),
}

#[derive(Clone, Copy, Debug)]
struct Press {
    button: PointerButton,
    gesture: Gesture,
    at: DVec2,
    has_moved: bool,
}

/// What a press of the left button would take hold of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Point(PointId),
    Handle(usize),
    /// The construction's point on this shape.
    Parameter(usize),
    /// This corner of the section's frame.
    Section(DVec3),
    /// The gizmo, and perhaps one of its ends.
    Gizmo(Option<DVec3>),
}

#[derive(Default)]
pub struct Pointer {
    /// In the window.
    position: Option<Pos2>,
    press: Option<Press>,
    held_axis: Option<usize>,
    /// When and where.
    last_click: Option<(f64, DVec2)>,
    /// The camera and the cursor after the last notch of the wheel, and what was picked there.
    zoom_anchor: Option<(Camera, DVec2, Option<DVec3>)>,
}

impl Pointer {
    pub fn is_dragging(&self) -> bool {
        self.press.is_some_and(|press| press.has_moved)
    }

    pub fn holds_point(&self) -> bool {
        matches!(self.press, Some(Press { gesture: Gesture::Point { .. }, .. }))
    }

    /// The axis that the dragged point is kept on.
    pub fn axis(&self) -> Option<usize> {
        match self.press?.gesture {
            Gesture::Point { handle, .. } => self.held_axis.or(handle),
            _ => None,
        }
    }

    pub fn let_go_of_point(&mut self, document: &mut Document) {
        if self.holds_point() {
            self.press = None;
            document.release();
        }
    }
}

impl Workbench {
    pub fn handle_input(&mut self, context: &Context) {
        let (events, dropped) =
            context.input(|input| (input.events.clone(), input.raw.dropped_files.clone()));
        let had_dialog = self.dialog.is_some();
        for (index, event) in events.iter().enumerate() {
            self.handle_event(context, event);
            if !had_dialog && self.dialog.is_some() {
                // What came before is not for the dialog, least of all the key that opened it.
                context.input_mut(|input| input.events = events[index + 1..].to_vec());
                self.pointer = Pointer::default();
                break;
            }
        }
        let files: Vec<Origin> = dropped.iter().map(|file| Origin::file(file.path())).collect();
        self.open_files(&files);
    }

    fn handle_event(&mut self, context: &Context, event: &Event) {
        match *event {
            Event::PointerMoved(position) => self.move_pointer(position),
            Event::PointerGone => self.pointer.position = None,
            Event::WindowFocused(false) => self.pointer.held_axis = None,
            Event::PointerButton { pos, button, pressed: true, modifiers } => {
                self.pointer.position = Some(pos);
                if let Some(cursor) = self.cursor(context).filter(|_| self.pointer.press.is_none())
                {
                    self.press(button, cursor, modifiers);
                }
            }
            Event::PointerButton { button, pressed: false, .. } => {
                self.release(button, context.time())
            }
            Event::MouseWheel { unit, delta, .. } => {
                let notches = match unit {
                    MouseWheelUnit::Point => delta.y / 50.0,
                    MouseWheelUnit::Line | MouseWheelUnit::Page => delta.y,
                };
                self.zoom(context, 1.15_f64.powf(notches.into()));
            }
            Event::Zoom(factor) => self.zoom(context, factor.into()),
            Event::Key { key, pressed, repeat, modifiers, .. } => {
                if let Some(axis) = AXIS_KEYS.iter().position(|&other| other == key) {
                    self.pointer.held_axis = (pressed && !modifiers.command).then_some(axis);
                }
                let command = Command::for_key(key, modifiers)
                    .filter(|command| pressed && (!repeat || command.repeats()));
                if let Some(command) =
                    command.filter(|&command| self.is_listening(context, command, modifiers))
                {
                    self.run(command);
                }
            }
            _ => {}
        }
    }

    /// A dialog takes all keys, and a focused widget or an open menu those it might use.
    fn is_listening(&self, context: &Context, command: Command, modifiers: Modifiers) -> bool {
        let is_busy = context.egui_wants_keyboard_input() || context.any_popup_open();
        let is_for_text =
            context.text_edit_focused() && matches!(command, Command::Undo | Command::Redo);
        self.dialog.is_none() && (!is_busy || modifiers.command && !is_for_text)
    }

    /// Where the pointer is in the 3D view, if it is there and nothing covers it.
    fn cursor(&self, context: &Context) -> Option<DVec2> {
        let position = self.pointer.position.filter(|&position| self.view.contains(position))?;
        let is_covered =
            context.layer_id_at(position).is_some_and(|layer| layer.order != Order::Background);
        (self.dialog.is_none() && !is_covered).then(|| self.in_view(position))
    }

    fn in_view(&self, position: Pos2) -> DVec2 {
        let offset = position - self.view.min;
        dvec2(offset.x.into(), offset.y.into())
    }

    pub fn in_window(&self, in_view: DVec2) -> Pos2 {
        self.view.min + egui::vec2(in_view.x as f32, in_view.y as f32)
    }

    pub fn picker(&self, cursor: DVec2) -> Picker<'_> {
        let sees_through = self.settings.x_ray || !self.settings.layers.contains(Layer::Surface);
        Picker {
            camera: &self.camera,
            viewport: self.viewport(),
            cursor,
            section: self.settings.section,
            sees_through,
        }
    }

    fn point_under(&self, cursor: DVec2) -> Option<DVec3> {
        let on_shape = || self.picker(cursor).shape(self.document.model()).map(|hit| hit.point);
        self.touch(cursor).map(|touch| touch.point).or_else(on_shape)
    }

    /// The cursor, if it rests on nothing that can be dragged.
    pub fn probed(&self, context: &Context) -> Option<DVec2> {
        self.cursor(context)
            .filter(|&cursor| self.pointer.press.is_none() && self.target_at(cursor).is_none())
    }

    /// The point that shows handles for the axes.
    pub fn point_with_handles(&self) -> Option<DVec3> {
        let point =
            self.document.selection().point().filter(|&point| self.document.weight(point) > 0.0)?;
        (self.panel.is_editing() && self.settings.layers.contains(Layer::Net))
            .then(|| self.document.position(point))
    }

    pub fn hovered(&self, context: &Context) -> Option<Target> {
        self.target_at(self.cursor(context).filter(|_| self.pointer.press.is_none())?)
    }

    fn target_at(&self, cursor: DVec2) -> Option<Target> {
        let picker = self.picker(cursor);
        let handle =
            || self.point_with_handles().and_then(|point| picker.axis(point)).map(Target::Handle);
        let point = || {
            let shows_net = self.settings.layers.contains(Layer::Net);
            shows_net
                .then(|| picker.point(self.document.model(), self.document.selection().shape()))?
                .map(Target::Point)
        };
        (self.parameter_at(cursor).map(Target::Parameter))
            .or_else(handle)
            .or_else(point)
            .or_else(|| self.section_handle_at(cursor).map(Target::Section))
            .or_else(|| self.gizmo_at(cursor).map(Target::Gizmo))
    }

    /// The shape whose constructed point is under the cursor.
    fn parameter_at(&self, cursor: DVec2) -> Option<usize> {
        let [level, last] = self.levels();
        let is_shown = self.settings.layers.contains(Layer::Construction) && level == last;
        self.constructed().filter(|_| is_shown).find(|&index| {
            let shape = &self.document.model().shapes()[index];
            let [u, v] = within_domain(shape, self.settings.parameter);
            self.camera
                .project(shape.point(u, v), self.viewport())
                .is_some_and(|at| at.distance(cursor) <= REACH)
        })
    }

    fn press(&mut self, button: PointerButton, cursor: DVec2, modifiers: Modifiers) {
        let gesture = match button {
            PointerButton::Primary if modifiers.command => return self.add_point_at(cursor),
            PointerButton::Primary if !modifiers.shift => {
                self.grab(cursor).unwrap_or(Gesture::Look)
            }
            _ => Gesture::Pan,
        };
        self.pointer.press = Some(Press { button, gesture, at: cursor, has_moved: false });
    }

    fn grab(&mut self, cursor: DVec2) -> Option<Gesture> {
        let (point, handle) = match self.target_at(cursor)? {
            Target::Point(point) => (point, None),
            Target::Handle(axis) => (self.document.selection().point()?, Some(axis)),
            Target::Parameter(shape) => return Some(Gesture::Parameter(shape)),
            Target::Section(start) => {
                return Some(Gesture::Section(Drag { start, grabbed_at: cursor }));
            }
            Target::Gizmo(end) => return Some(Gesture::Gizmo(end)),
        };
        self.document.select(Selection::Point(point));
        Some(Gesture::Point {
            drag: Drag { start: self.document.position(point), grabbed_at: cursor },
            handle,
        })
    }

    /// The new point is as far from the eye as the one before it.
    fn add_point_at(&mut self, cursor: DVec2) {
        let (camera, viewport) = (self.camera, self.viewport());
        let last = self.document.subject().and_then(|(_, shape)| shape.points().last().copied());
        let start =
            self.document.selection().point().map(|point| self.document.position(point)).or(last);
        let position = start.and_then(|start| {
            Drag { start, grabbed_at: camera.project(start, viewport)? }
                .position(&camera, viewport, cursor, None)
        });
        self.edit(|document| document.add_point(position));
    }

    fn move_pointer(&mut self, position: Pos2) {
        self.pointer.position = Some(position);
        let (cursor, viewport, axis) =
            (self.in_view(position), self.viewport(), self.pointer.axis());
        let Some(press) = &mut self.pointer.press else { return };
        press.has_moved |= cursor.distance(press.at) > CLICK_SLOP;
        if !press.has_moved {
            return;
        }
        let motion = cursor - std::mem::replace(&mut press.at, cursor);
        let gesture = press.gesture;
        self.framing = Framing::Free;
        match gesture {
            Gesture::Look if self.is_face_on() => self.camera.pan(motion, viewport),
            Gesture::Look | Gesture::Gizmo(_) => self.camera.orbit(motion),
            Gesture::Pan => self.camera.pan(motion, viewport),
            Gesture::Parameter(shape) => {
                if let Some(shape) = self.document.model().shapes().get(shape) {
                    self.settings.parameter =
                        self.picker(cursor).nearest_on(shape, Some(self.settings.parameter));
                    self.player = None;
                }
            }
            Gesture::Section(drag) => {
                let axis = self.settings.section.map(|section| section.axis);
                drag.position(&self.camera, viewport, cursor, axis)
                    .into_iter()
                    .for_each(|to| self.move_section(to));
            }
            Gesture::Point { drag, .. } => {
                let point = self.document.selection().point();
                if let Some((point, to)) =
                    point.zip(drag.position(&self.camera, viewport, cursor, axis))
                {
                    self.edit(|document| document.adjust_point(to, document.weight(point)));
                }
            }
        }
    }

    fn release(&mut self, button: PointerButton, now: f64) {
        let Some(Press { gesture, has_moved, at, .. }) =
            self.pointer.press.take_if(|press| press.button == button)
        else {
            return;
        };
        match gesture {
            Gesture::Look if !has_moved => self.click(at, now),
            Gesture::Gizmo(Some(end)) if !has_moved => self.look_from(end),
            Gesture::Point { .. } => self.document.release(),
            _ => {}
        }
    }

    fn click(&mut self, cursor: DVec2, now: f64) {
        // The second click is not seen until the frame of the first has been drawn.
        let patience = DOUBLE_CLICK + self.survey.lag.as_secs_f64();
        let last = self.pointer.last_click.replace((now, cursor));
        if last.is_some_and(|(then, at)| {
            now - then <= patience && at.distance(cursor) <= 2.0 * CLICK_SLOP
        }) {
            if let Some(point) = self.point_under(cursor) {
                self.camera.centre_on(point);
                (self.framing, self.pointer.last_click) = (Framing::Free, None);
            }
        } else if let Some(assembly) = &self.assembly {
            self.select_part(self.touch(cursor).map(|touch| assembly.part_of(touch.instance)));
        } else {
            let hit = self.picker(cursor).shape(self.document.model());
            self.document.select(hit.map_or(Selection::Nothing, |hit| Selection::Shape(hit.shape)));
        }
    }

    fn zoom(&mut self, context: &Context, factor: f64) {
        let Some(cursor) = self.cursor(context).filter(|_| !self.pointer.holds_point()) else {
            return;
        };
        let anchor = match self.pointer.zoom_anchor {
            Some((camera, at, anchor)) if (camera, at) == (self.camera, cursor) => anchor,
            _ => self.point_under(cursor),
        };
        let before = self.camera;
        self.camera.zoom(factor, cursor, self.viewport(), self.size);
        // Closing in on the surface under the cursor never passes through it, and brings the centre
        // of the orbit along.
        if let Some(anchor) = anchor {
            self.camera.target =
                anchor + (before.target - anchor) * self.camera.distance / before.distance;
        }
        self.pointer.zoom_anchor = Some((self.camera, cursor, anchor));
        self.framing = Framing::Free;
    }
}

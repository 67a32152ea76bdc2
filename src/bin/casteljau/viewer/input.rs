//! Keys, and the mouse over the 3D view.
//!
//! Events are taken one by one in their order. egui's own drag and key state is per frame, and on
//! a slow device a whole drag and the undo after it can arrive within one.

use super::commands::Command;
use super::edit::pick::Picker;
use super::edit::{Document, Drag, Selection};
use super::files::Intent;
use super::origin::Origin;
use super::workbench::{Framing, Workbench};
use crate::render::{Camera, Layer, PointId};
use casteljau::glam::{DVec2, DVec3, dvec2};
use egui::{Context, Event, Key, Modifiers, MouseWheelUnit, Order, PointerButton, Pos2};

/// A press that moves less than this many points is a click.
const CLICK_SLOP: f64 = 3.0;
const AXIS_KEYS: [Key; 3] = [Key::X, Key::Y, Key::Z];

#[derive(Clone, Copy, Debug)]
enum Gesture {
    Orbit,
    Pan,
    Point { drag: Drag, handle: Option<usize> },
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
}

#[derive(Default)]
pub struct Pointer {
    /// In the window.
    position: Option<Pos2>,
    press: Option<Press>,
    held_axis: Option<usize>,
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
            Gesture::Orbit | Gesture::Pan => None,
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
        if let Some((first, others)) = files.split_first() {
            self.request(Intent::Open(first.clone()));
            self.models.retain(|entry| !others.contains(entry));
            let place =
                self.models.iter().position(|entry| entry == first).map_or(0, |place| place + 1);
            self.models.splice(place..place, others.iter().cloned());
        }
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
            Event::PointerButton { button, pressed: false, .. } => self.release(button),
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

    fn picker(&self, cursor: DVec2) -> Picker<'_> {
        Picker { camera: &self.camera, viewport: self.viewport(), cursor }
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
        if !self.settings.layers.contains(Layer::Net) {
            return None;
        }
        let picker = self.picker(cursor);
        let handle = self.point_with_handles().and_then(|point| picker.axis(point));
        let point = || picker.point(self.document.model(), self.document.selection().shape());
        handle.map(Target::Handle).or_else(|| point().map(Target::Point))
    }

    fn press(&mut self, button: PointerButton, cursor: DVec2, modifiers: Modifiers) {
        let gesture = match button {
            PointerButton::Primary if modifiers.command => return self.add_point_at(cursor),
            PointerButton::Primary if !modifiers.shift => {
                self.grab(cursor).unwrap_or(Gesture::Orbit)
            }
            _ => Gesture::Pan,
        };
        self.pointer.press = Some(Press { button, gesture, at: cursor, has_moved: false });
    }

    fn grab(&mut self, cursor: DVec2) -> Option<Gesture> {
        let (point, handle) = match self.target_at(cursor)? {
            Target::Point(point) => (point, None),
            Target::Handle(axis) => (self.document.selection().point()?, Some(axis)),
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
        self.framing = Framing::Free;
        match press.gesture {
            Gesture::Orbit => self.camera.orbit(motion),
            Gesture::Pan => self.camera.pan(motion, viewport),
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

    fn release(&mut self, button: PointerButton) {
        match self.pointer.press.take_if(|press| press.button == button) {
            Some(Press { gesture: Gesture::Orbit, has_moved: false, at, .. }) => {
                let shape = self.picker(at).shape(self.document.model());
                self.document
                    .select(shape.map_or(Selection::Nothing, |(shape, _)| Selection::Shape(shape)));
            }
            Some(Press { gesture: Gesture::Point { .. }, .. }) => self.document.release(),
            _ => {}
        }
    }

    fn zoom(&mut self, context: &Context, factor: f64) {
        let Some(cursor) = self.cursor(context).filter(|_| !self.pointer.holds_point()) else {
            return;
        };
        let anchor = match self.pointer.zoom_anchor {
            Some((camera, at, anchor)) if (camera, at) == (self.camera, cursor) => anchor,
            _ => self.picker(cursor).shape(self.document.model()).map(|(_, point)| point),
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

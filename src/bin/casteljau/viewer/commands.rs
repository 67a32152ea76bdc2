//! Everything a key can do. The list of keys, the menus and the tooltips are made from one table.

use crate::render::{Layer, StandardView};
use egui::{Key, KeyboardShortcut, ModifierNames, Modifiers};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    PreviousModel,
    NextModel,
    Open,
    Reload,
    Save,
    SaveAs,
    Export,
    Screenshot,
    Quit,
    Undo,
    Redo,
    PreviousShape,
    NextShape,
    AddPoint,
    Remove,
    Escape,
    Fit,
    View(StandardView),
    Projection,
    UpAxis,
    Flip,
    Theme,
    Panel,
    Fullscreen,
    Keys,
    RestartGraphics,
    Toggle(Layer),
    XRay,
    Section,
    Isolate,
    Basis,
    Triangle,
    PreviousLevel,
    NextLevel,
    Play,
    NextShading,
    Finer,
    Coarser,
    NextKindOfDetail,
}

pub struct Binding {
    pub command: Command,
    pub label: &'static str,
    modifiers: Modifiers,
    /// The first is the one that is shown.
    keys: &'static [Key],
}

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

const fn bind(
    command: Command,
    modifiers: Modifiers,
    keys: &'static [Key],
    label: &'static str,
) -> Binding {
    Binding { command, label, modifiers, keys }
}

#[rustfmt::skip]
pub const GROUPS: [(&str, &[Binding]); 5] = [
    ("Files", &[
        bind(Command::PreviousModel, PLAIN, &[Key::ArrowLeft, Key::ArrowUp, Key::PageUp], "Previous model"),
        bind(Command::NextModel, PLAIN, &[Key::ArrowRight, Key::ArrowDown, Key::PageDown], "Next model"),
        bind(Command::Open, CTRL, &[Key::O], "Open…"),
        bind(Command::Reload, PLAIN, &[Key::F5], "Reload"),
        bind(Command::Save, CTRL, &[Key::S], "Save"),
        bind(Command::SaveAs, CTRL_SHIFT, &[Key::S], "Save as…"),
        bind(Command::Export, CTRL, &[Key::E], "Export mesh…"),
        bind(Command::Screenshot, CTRL, &[Key::P], "Save screenshot…"),
        bind(Command::Quit, CTRL, &[Key::Q, Key::W], "Quit"),
    ]),
    ("Editing", &[
        bind(Command::Undo, CTRL, &[Key::Z], "Undo"),
        bind(Command::Redo, CTRL_SHIFT, &[Key::Z], "Redo"),
        bind(Command::Redo, CTRL, &[Key::Y], "Redo"),
        bind(Command::PreviousShape, PLAIN, &[Key::Comma], "Previous shape"),
        bind(Command::NextShape, PLAIN, &[Key::Period], "Next shape"),
        bind(Command::AddPoint, PLAIN, &[Key::Insert], "Add point"),
        bind(Command::Remove, PLAIN, &[Key::Delete, Key::Backspace], "Remove, or hide a part"),
        bind(Command::Isolate, PLAIN, &[Key::Slash], "Isolate, or show all"),
        bind(Command::Escape, PLAIN, &[Key::Escape], "Cancel, deselect"),
    ]),
    ("View", &[
        bind(Command::Fit, PLAIN, &[Key::F], "Fit"),
        bind(Command::View(StandardView::Oblique), PLAIN, &[Key::Num0], "Oblique"),
        bind(Command::View(StandardView::Front), PLAIN, &[Key::Num1], "Front"),
        bind(Command::View(StandardView::Right), PLAIN, &[Key::Num2], "Right"),
        bind(Command::View(StandardView::Top), PLAIN, &[Key::Num3], "Top"),
        bind(Command::View(StandardView::Back), PLAIN, &[Key::Num4], "Back"),
        bind(Command::View(StandardView::Left), PLAIN, &[Key::Num5], "Left"),
        bind(Command::View(StandardView::Bottom), PLAIN, &[Key::Num6], "Bottom"),
        bind(Command::Projection, PLAIN, &[Key::O], "Projection"),
        bind(Command::UpAxis, PLAIN, &[Key::U], "z up or y up"),
        bind(Command::Flip, PLAIN, &[Key::R], "Turn inside out"),
        bind(Command::Section, PLAIN, &[Key::M], "Section"),
        bind(Command::XRay, PLAIN, &[Key::Q], "X-ray"),
        bind(Command::Theme, PLAIN, &[Key::T], "Light or dark"),
        bind(Command::Panel, PLAIN, &[Key::P], "Side panel"),
        bind(Command::Fullscreen, PLAIN, &[Key::F11], "Full screen"),
        bind(Command::Keys, PLAIN, &[Key::Questionmark, Key::F1], "Keys"),
    ]),
    ("Layers", &[
        bind(Command::Toggle(Layer::Surface), PLAIN, &[Key::V], "Surface"),
        bind(Command::Toggle(Layer::Net), PLAIN, &[Key::N], "Control net"),
        bind(Command::Toggle(Layer::Labels), PLAIN, &[Key::L], "Point labels"),
        bind(Command::Toggle(Layer::Axes), PLAIN, &[Key::A], "Axes and grid"),
        bind(Command::Toggle(Layer::Wire), PLAIN, &[Key::W], "Wireframe"),
        bind(Command::Toggle(Layer::Edges), PLAIN, &[Key::E], "Edges"),
        bind(Command::Toggle(Layer::Joins), PLAIN, &[Key::J], "Join labels"),
        bind(Command::Toggle(Layer::Construction), PLAIN, &[Key::C], "Construction"),
        bind(Command::Toggle(Layer::Hull), PLAIN, &[Key::H], "Convex hull"),
        bind(Command::Toggle(Layer::Subdivision), PLAIN, &[Key::D], "Subdivision"),
        bind(Command::Toggle(Layer::Comb), PLAIN, &[Key::K], "Curvature comb"),
        bind(Command::Toggle(Layer::Crossings), PLAIN, &[Key::I], "Crossings"),
        bind(Command::Basis, PLAIN, &[Key::B], "Basis functions"),
        bind(Command::Play, PLAIN, &[Key::Space], "Play or pause"),
        bind(Command::PreviousLevel, PLAIN, &[Key::Num8], "Previous level"),
        bind(Command::NextLevel, PLAIN, &[Key::Num9], "Next level"),
        bind(Command::Triangle, PLAIN, &[Key::Num7], "Numbers"),
        bind(Command::NextShading, PLAIN, &[Key::S], "Next shading"),
    ]),
    ("Detail", &[
        bind(Command::Finer, PLAIN, &[Key::Plus, Key::Equals, Key::CloseBracket], "Finer"),
        bind(Command::Coarser, PLAIN, &[Key::Minus, Key::OpenBracket], "Coarser"),
        bind(Command::NextKindOfDetail, PLAIN, &[Key::G], "Pixels, grid, tolerance"),
        bind(Command::RestartGraphics, CTRL_SHIFT, &[Key::G], "Restart graphics"),
    ]),
];

fn bindings() -> impl Iterator<Item = &'static Binding> {
    GROUPS.into_iter().flat_map(|(_, bindings)| bindings)
}

impl Binding {
    pub fn shortcut(&self) -> String {
        match self.keys[0] {
            key @ (Key::Questionmark | Key::Slash | Key::Plus | Key::Minus) => {
                key.symbol_or_name().to_owned()
            }
            key @ (Key::Comma | Key::Period) => key.name().to_owned(),
            key @ (Key::ArrowLeft | Key::ArrowRight) => format!("{} arrow", key.name()),
            key => KeyboardShortcut::new(self.modifiers, key)
                .format(&ModifierNames::NAMES, cfg!(target_os = "macos")),
        }
    }
}

impl Command {
    pub fn for_key(key: Key, held: Modifiers) -> Option<Self> {
        // On its own, Shift is whatever the keyboard's layout needs to type the key.
        let matches = |wanted: Modifiers| {
            wanted.command == held.command
                && (!held.command || wanted.shift == held.shift)
                && !held.alt
        };
        let binding =
            bindings().find(|binding| binding.keys.contains(&key) && matches(binding.modifiers));
        binding.map(|binding| binding.command)
    }

    /// Whether holding the key down does it again and again.
    pub fn repeats(self) -> bool {
        use Command::*;
        matches!(self, Undo | Redo | PreviousShape | NextShape | Finer | Coarser)
    }

    /// Whether it has a meaning only for shapes with control nets.
    pub fn needs_nets(self) -> bool {
        use Command::*;
        matches!(self, AddPoint | Basis | Triangle | PreviousLevel | NextLevel | Play)
            || matches!(self, Toggle(layer) if layer.needs_nets())
    }

    pub fn label(self) -> &'static str {
        self.binding().map_or("", |binding| binding.label)
    }

    pub fn shortcut(self) -> String {
        self.binding().map(Binding::shortcut).unwrap_or_default()
    }

    pub fn tooltip(self) -> String {
        format!("{}  ({})", self.label(), self.shortcut())
    }

    fn binding(self) -> Option<&'static Binding> {
        bindings().find(|binding| binding.command == self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::ValueEnum;

    #[test]
    fn no_key_is_hidden_by_another_and_every_layer_has_one() {
        for binding in bindings() {
            for &key in binding.keys {
                assert_eq!(Command::for_key(key, binding.modifiers), Some(binding.command));
            }
        }
        for &layer in Layer::value_variants() {
            assert!(Command::Toggle(layer).binding().is_some(), "{layer:?}");
        }
    }
}

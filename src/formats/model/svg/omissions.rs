//! Tells the user what is not read about an element that is drawn.

use super::instance::Instance;
use super::length::Length;
use super::property::Property;
use super::xml;
use crate::formats::document::Builder;
use crate::formats::warning::Notes;

/// The notes are placed by offset in the file.
pub fn report(instance: Instance, is_hidden: bool, builder: &mut Builder, notes: &mut Notes) {
    let element = instance.element;
    builder.skip("animations, whose shapes are read at rest", element.is_animated.into());
    let matters = |property: Property| {
        if is_hidden { property == Property::Display } else { property.is_geometry() }
    };
    for setting in instance.settings().filter(|setting| matters(setting.property)) {
        if let Some(note) = &setting.note {
            notes.add(setting.property.name(), setting.offset, || note.clone());
        }
        // The size of text matters only to lengths in its units.
        if let Some(offset) = instance.context.unread_font
            && setting.lengths().any(Length::is_in_ems)
        {
            let note = "a `font-size` could not be read exactly, and lengths depend on it";
            notes.add(note, offset, || note.into());
        }
    }
    let skipped = match xml::tag(element.node) {
        _ if is_hidden => return,
        "text" => "text elements (convert them to paths to read them)",
        "image" => "images",
        "foreignObject" => "foreign objects",
        _ if instance.keyword(Property::Clip).is_some() => {
            "clip paths and masks, whose shapes are read whole"
        }
        _ => return,
    };
    builder.skip(skipped, 1);
}

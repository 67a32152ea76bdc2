//! Names and colours.

use super::record::Record;
use super::sections::Entity;
use crate::brep::body::{Color, Label};

/// Colours 1 to 8: black, red, green, blue, yellow, magenta, cyan and white.
const PALETTE: [[f32; 3]; 8] = [
    [0.0, 0.0, 0.0],
    [1.0, 0.0, 0.0],
    [0.0, 1.0, 0.0],
    [0.0, 0.0, 1.0],
    [1.0, 1.0, 0.0],
    [1.0, 0.0, 1.0],
    [0.0, 1.0, 1.0],
    [1.0, 1.0, 1.0],
];
/// No entity is searched for a name among more properties.
const MOST_PROPERTIES: usize = 64;

/// A negative number points to a definition (314) in percent.
pub(super) fn color_of(entity: Entity) -> Option<Color> {
    let [red, green, blue] = match entity.entry().color {
        number @ 1.. => *PALETTE.get(number as usize - 1)?,
        pointer => {
            let definition =
                entity.other(pointer.into()).ok()?.filter(|other| other.kind() == 314)?;
            let percent: [f64; 3] = definition.record().ok()?.fields().numbers().ok()?;
            percent.map(|part| (part / 100.0).clamp(0.0, 1.0) as f32)
        }
    };
    Some([red, green, blue, 1.0])
}

/// A record ends with a count of properties (406) and a pointer to each. Form 15 is a name.
pub(super) fn name_of(record: &Record) -> Option<String> {
    let numbers = &record.values.numbers;
    let property = |&pointer: &f64| {
        let other = record.entity.other(pointer as i64).ok()?;
        other
            .filter(|other| pointer.fract() == 0.0 && matches!(other.kind(), 212 | 312 | 406 | 422))
    };
    let count = numbers.iter().rev().take(MOST_PROPERTIES).map_while(property).count();
    let count = (1..=count.min(numbers.len().saturating_sub(2)))
        .find(|&count| numbers[numbers.len() - count - 1] == count as f64)?;
    let mut properties = numbers[numbers.len() - count..].iter().filter_map(property);
    let name = properties.find(|other| (other.kind(), other.form()) == (406, 15))?.record().ok()?;
    Some(name.values.text(2).to_owned()).filter(|name| !name.is_empty())
}

/// What an entity does not say itself is taken from the one that holds it.
pub(super) fn label_of(record: &Record, holder: &Label) -> Label {
    Label {
        id: record.entity.id() as usize,
        name: name_of(record).or_else(|| holder.name.clone()),
        color: color_of(record.entity).or(holder.color),
    }
}

//! What the global section says of the whole file.

use super::record::Values;
use super::sections::File;
use crate::formats::Warning;

/// In the order of the unit's flag, from 1: its names, and its length in millimetres. Flag 3 says
/// that only the name counts.
const UNITS: [(&[&str], f64); 11] = [
    (&["IN", "INCH"], 25.4),
    (&["MM"], 1.0),
    (&[], 0.0),
    (&["FT"], 304.8),
    (&["MI"], 1_609_344.0),
    (&["M"], 1e3),
    (&["KM"], 1e6),
    (&["MIL"], 0.0254),
    (&["UM"], 1e-3),
    (&["CM"], 10.0),
    (&["UIN"], 2.54e-5),
];

pub(super) struct Header {
    pub(super) product: String,
    /// In millimetres.
    pub(super) unit: f64,
    pub(super) warnings: Vec<Warning>,
}

impl Header {
    pub(super) fn of(file: &File) -> Self {
        let values = Values::parse(&file.global, file.delimiters);
        let [scale, flag] = [12, 13].map(|index| values.numbers.get(index).copied().unwrap_or(0.0));
        let flagged = (flag as usize).checked_sub(1).and_then(|index| UNITS.get(index));
        let name = values.text(14).to_ascii_uppercase();
        let named = || UNITS.iter().find(|(names, _)| names.contains(&name.as_str()));
        let unit = flagged.filter(|(_, length)| *length > 0.0).or_else(named).map(|unit| unit.1);
        let readings = [
            unit.is_none()
                .then(|| "the file gives no unit, and was read in inches, as IGES has it".into()),
            (scale > 0.0 && scale != 1.0).then(|| {
                format!("the model is drawn at a scale of {scale}, and was read as it is drawn")
            }),
        ];
        let line = file.global.first().map_or(1, |card| card.line as usize);
        Self {
            product: values.text(2).to_owned(),
            unit: unit.unwrap_or(UNITS[0].1),
            warnings: readings
                .into_iter()
                .flatten()
                .map(|reading| Warning::Assumed { line, reading })
                .collect(),
        }
    }
}

//! The units of a representation, which follow a conversion's factor and not its name.

use super::{Entity, Reading, Value};
use crate::formats::{Cause, limits};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Units {
    /// In millimetres.
    pub(super) length: f64,
    /// In radians.
    pub(super) angle: f64,
}

impl Default for Units {
    fn default() -> Self {
        Self { length: 1.0, angle: 1.0 }
    }
}

impl Units {
    /// Those that a context assigns, if it has a unit of length.
    pub(super) fn of(context: Value) -> Reading<Option<Self>> {
        let Some(fields) = context.entity()?.fields_as("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2) else {
            return Ok(None);
        };
        let ([_, _, listed], mut length, mut angle) = (fields?, None, 1.0);
        for unit in listed.items()? {
            match factor(&unit.entity()?, 0)? {
                Some((Quantity::Length, factor)) => length = Some(factor),
                Some((Quantity::Angle, factor)) => angle = factor,
                None => {}
            }
        }
        Ok(length.map(|length| Self { length, angle }))
    }
}

enum Quantity {
    Length,
    Angle,
}

fn factor(unit: &Entity, depth: usize) -> Reading<Option<(Quantity, f64)>> {
    if depth >= limits::REFERENCE_DEPTH.most {
        return Err(unit.damage(Cause::Circular { id: unit.id }));
    }
    if let Some(fields) = unit.fields_as("SI_UNIT", 1) {
        let [_, prefix, name] = fields?;
        let exponent = match prefix.word().as_str() {
            "MEGA" => 6,
            "KILO" => 3,
            "HECTO" => 2,
            "DECA" => 1,
            "DECI" => -1,
            "CENTI" => -2,
            "MILLI" => -3,
            "MICRO" => -6,
            "NANO" => -9,
            "PICO" => -12,
            _ => 0,
        };
        return Ok(match name.word().as_str() {
            "METRE" => Some((Quantity::Length, 10_f64.powi(exponent + 3))),
            "RADIAN" => Some((Quantity::Angle, 10_f64.powi(exponent))),
            _ => None,
        });
    }
    let Some(fields) = unit.fields_as("CONVERSION_BASED_UNIT", 1) else { return Ok(None) };
    let [_, _, measure] = fields?;
    let measure = measure.entity()?;
    let [amount, base] = measure.part("MEASURE_WITH_UNIT").unwrap_or(measure).fields()?;
    let amount = amount.number()?;
    if amount <= 0.0 {
        return Err(unit.damage(Cause::unexpected("a positive conversion factor", amount)));
    }
    Ok(factor(&base.entity()?, depth + 1)?.map(|(quantity, base)| (quantity, amount * base)))
}

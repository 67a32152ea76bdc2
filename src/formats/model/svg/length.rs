//! Lengths and their units, from CSS Values and Units Level 4.

use glam::DVec2;

/// The size of text where none is given.
pub const MEDIUM_FONT: f64 = 16.0;
const INCH: f64 = 96.0;

#[derive(Clone, Copy)]
pub struct Length {
    pub number: f64,
    unit: Unit,
}

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    User,
    Percent,
    Font,
    RootFont,
    /// `ex` and `ch`, which CSS puts at half an `em` where there is no font to measure.
    Glyph,
    /// Hundredths of a measure of the window, for which the picture stands in.
    WindowWidth,
    WindowHeight,
    WindowLeast,
    WindowGreatest,
}

/// What relative units are measured by.
#[derive(Clone, Copy)]
pub struct Scales {
    pub font: f64,
    pub root_font: f64,
    pub window: DVec2,
}

/// A finite number, and the unit after it.
pub fn dimension(text: &str) -> Option<(f64, &str)> {
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%');
    let value = number.parse().ok().filter(|value: &f64| value.is_finite())?;
    Some((value, &text[number.len()..]))
}

impl Length {
    pub const ZERO: Self = Self::user(0.0);

    pub const fn user(number: f64) -> Self {
        Self { number, unit: Unit::User }
    }

    pub const fn percent(number: f64) -> Self {
        Self { number, unit: Unit::Percent }
    }

    pub fn parse(text: &str) -> Option<Self> {
        let (number, unit) = dimension(text)?;
        let per_inch = |count: f64| (number * INCH / count, Unit::User);
        let (number, unit) = match &*unit.to_ascii_lowercase() {
            "" | "px" => (number, Unit::User),
            "in" => per_inch(1.0),
            "cm" => per_inch(2.54),
            "mm" => per_inch(25.4),
            "q" => per_inch(101.6),
            "pt" => per_inch(72.0),
            "pc" => per_inch(6.0),
            "%" => (number, Unit::Percent),
            "em" => (number, Unit::Font),
            "rem" => (number, Unit::RootFont),
            "ex" | "ch" => (number, Unit::Glyph),
            "vw" => (number, Unit::WindowWidth),
            "vh" => (number, Unit::WindowHeight),
            "vmin" => (number, Unit::WindowLeast),
            "vmax" => (number, Unit::WindowGreatest),
            _ => return None,
        };
        Some(Self { number, unit })
    }

    /// As [`Self::parse`], where only 0 may go without a unit.
    pub fn parse_with_unit(text: &str) -> Option<Self> {
        let (number, unit) = dimension(text)?;
        Self::parse(text).filter(|_| number == 0.0 || !unit.is_empty())
    }

    pub fn is_in_ems(self) -> bool {
        matches!(self.unit, Unit::Font | Unit::RootFont | Unit::Glyph)
    }

    /// What has to be assumed to resolve it.
    pub fn assumption(self) -> Option<&'static str> {
        match self.unit {
            Unit::User | Unit::Percent | Unit::Font | Unit::RootFont => None,
            Unit::Glyph => Some("depends on the font, and was read in halves of an `em`"),
            _ => Some("depends on the window, which was taken to be the picture's size"),
        }
    }

    /// In user units. `whole` is what 100% stands for.
    pub fn resolve(self, whole: f64, Scales { font, root_font, window }: Scales) -> f64 {
        let share_of = |whole: f64| self.number * whole / 100.0;
        match self.unit {
            Unit::User => self.number,
            Unit::Percent => share_of(whole),
            Unit::Font => self.number * font,
            Unit::RootFont => self.number * root_font,
            Unit::Glyph => self.number * font / 2.0,
            Unit::WindowWidth => share_of(window.x),
            Unit::WindowHeight => share_of(window.y),
            Unit::WindowLeast => share_of(window.min_element()),
            Unit::WindowGreatest => share_of(window.max_element()),
        }
    }
}

pub fn resolve_pair([x, y]: [Length; 2], whole: DVec2, scales: Scales) -> DVec2 {
    DVec2::new(x.resolve(whole.x, scales), y.resolve(whole.y, scales))
}

//! Colours and transparency.

use super::{Entity, Reading, Value};
use crate::brep::body::Color;
use rustc_hash::FxHashMap;

/// Styles nest no deeper than this in any schema.
const DEEPEST: usize = 8;
/// Nor does one have more entities than this.
const MOST_ENTITIES: usize = 256;
const GREY: [f32; 3] = [0.8; 3];

#[derive(Default)]
pub(super) struct Styles {
    /// By item: the colour, and whether it overrides another.
    colors: FxHashMap<u64, (Color, bool)>,
    pub(super) unreadable: usize,
}

/// What has been found of one style.
#[derive(Default)]
struct Look {
    fill: Option<[f32; 3]>,
    /// Of a rendering, a curve or a back side.
    other: Option<[f32; 3]>,
    transparency: f32,
    visited: usize,
}

impl Styles {
    pub(super) fn color_of(&self, item: u64) -> Option<Color> {
        self.colors.get(&item).map(|&(color, _)| color)
    }

    /// A style that cannot be read costs only its colour.
    pub(super) fn add(&mut self, styled: &Entity) {
        self.unreadable += usize::from(self.try_add(styled).is_err());
    }

    fn try_add(&mut self, styled: &Entity) -> Reading<()> {
        let [_, styles, item] = styled.fields()?;
        let (Some(item), mut look) = (item.as_reference(), Look::default()) else { return Ok(()) };
        look.visit_all(styles, false, 0)?;
        let overrides = styled.name != "STYLED_ITEM";
        let given = look.fill.or(look.other).or((look.transparency > 0.0).then_some(GREY));
        if let Some([red, green, blue]) = given
            && (overrides
                || look.fill.is_some() && self.colors.get(&item).is_none_or(|known| !known.1)
                || !self.colors.contains_key(&item))
        {
            self.colors.insert(item, ([red, green, blue, 1.0 - look.transparency], overrides));
        }
        Ok(())
    }
}

impl Look {
    fn visit_all(&mut self, list: Value, is_fill: bool, depth: usize) -> Reading<()> {
        list.items()?.take(MOST_ENTITIES).try_for_each(|item| self.visit(item, is_fill, depth))
    }

    fn visit(&mut self, value: Value, is_fill: bool, depth: usize) -> Reading<()> {
        self.visited += 1;
        if value.as_reference().is_none() || depth > DEEPEST || self.visited > MOST_ENTITIES {
            return Ok(());
        }
        let (entity, depth) = (value.entity()?, depth + 1);
        let share = |value: Value| value.number().map(|share| share.clamp(0.0, 1.0) as f32);
        let mut found = |color: [f32; 3]| {
            if is_fill { &mut self.fill } else { &mut self.other }.get_or_insert(color);
        };
        match &*entity.name {
            "PRESENTATION_STYLE_ASSIGNMENT" | "PRESENTATION_STYLE_BY_CONTEXT" => {
                entity.fields().and_then(|[styles]| self.visit_all(styles, is_fill, depth))?
            }
            "SURFACE_STYLE_USAGE" => entity
                .fields()
                .and_then(|[side, style]| self.visit(style, side.word() != "NEGATIVE", depth))?,
            "SURFACE_SIDE_STYLE" | "FILL_AREA_STYLE" => {
                entity.fields().and_then(|[_, styles]| self.visit_all(styles, is_fill, depth))?
            }
            "SURFACE_STYLE_FILL_AREA" => {
                entity.fields().and_then(|[style]| self.visit(style, is_fill, depth))?
            }
            "FILL_AREA_STYLE_COLOUR" => {
                entity.fields().and_then(|[_, color]| self.visit(color, is_fill, depth))?
            }
            "SURFACE_STYLE_RENDERING" => {
                entity.fields().and_then(|[_, color]| self.visit(color, false, depth))?
            }
            "SURFACE_STYLE_RENDERING_WITH_PROPERTIES" => {
                let [_, color, properties] = entity.fields()?;
                self.visit(color, false, depth)?;
                self.visit_all(properties, false, depth)?;
            }
            "SURFACE_STYLE_TRANSPARENT" => {
                self.transparency =
                    entity.fields().and_then(|[transparency]| share(transparency))?
            }
            "CURVE_STYLE" => {
                entity.fields().and_then(|[_, _, _, color]| self.visit(color, false, depth))?
            }
            "COLOUR_RGB" => found(entity.fields().and_then(|[_, red, green, blue]| {
                Ok([share(red)?, share(green)?, share(blue)?])
            })?),
            "DRAUGHTING_PRE_DEFINED_COLOUR" => {
                // In the order of their bits for red, green and blue.
                const NAMES: [&str; 8] =
                    ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
                let name = entity.fields::<1>()?[0].string().to_lowercase();
                if let Some(bits) = NAMES.iter().position(|&known| known == name) {
                    found([1, 2, 4].map(|bit| f32::from(bits & bit != 0)));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

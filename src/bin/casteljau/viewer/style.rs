//! The look of the panels, the widgets they share, and how they write numbers.

use casteljau::glam::DVec3;
use egui::{
    Button, Color32, Context, CornerRadius, FontId, Response, RichText, Stroke, Style, TextStyle,
    Ui, vec2,
};
use std::time::Duration;

pub const ROW_HEIGHT: f32 = 24.0;

pub fn install(context: &Context) {
    context.all_styles_mut(|style| {
        for (text, size) in [
            (TextStyle::Body, 14.0),
            (TextStyle::Button, 14.0),
            (TextStyle::Small, 12.0),
            (TextStyle::Heading, 19.0),
        ] {
            style.text_styles.insert(text, FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size.y = ROW_HEIGHT;
        style.interaction.selectable_labels = false;
        // Animations and a blinking cursor would draw frames while nothing changes.
        style.animation_time = 0.0;
        style.visuals.text_cursor.blink = false;
        style.visuals.slider_trailing_fill = true;
        paint(style);
    });
}

fn paint(style: &mut Style) {
    let visuals = &mut style.visuals;
    let is_dark = visuals.dark_mode;
    let color = |light: u32, dark: u32| {
        let [_, red, green, blue] = if is_dark { dark } else { light }.to_be_bytes();
        Color32::from_rgb(red, green, blue)
    };
    let (text, line) = (color(0x15181e, 0xe6e9ef), color(0xd5d9e0, 0x363c48));
    visuals.panel_fill = color(0xf4f5f8, 0x21252d);
    visuals.window_fill = color(0xfbfbfd, 0x272c35);
    visuals.extreme_bg_color = color(0xffffff, 0x181b21);
    visuals.window_stroke = Stroke::new(1.0, line);
    visuals.weak_text_color = Some(color(0x555c69, 0xa3abb9));
    visuals.selection.bg_fill = color(0xbfd9fb, 0x2d5488);
    visuals.selection.stroke.color = color(0x0a2f63, 0xf0f6ff);
    visuals.hyperlink_color = color(0x1764c0, 0x7db7ff);
    visuals.warn_fg_color = color(0xb06f00, 0xe8c14d);
    visuals.error_fg_color = color(0xc22f22, 0xff7b6b);
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke.color = line;
    widgets.noninteractive.fg_stroke.color = text;
    let (resting, lit) = (color(0xe3e6ec, 0x333945), color(0xd3d9e3, 0x424a59));
    for (widget, fill) in [
        (&mut widgets.inactive, resting),
        (&mut widgets.hovered, lit),
        (&mut widgets.active, lit),
        (&mut widgets.open, lit),
    ] {
        (widget.bg_fill, widget.weak_bg_fill, widget.fg_stroke.color) = (fill, fill, text);
        (widget.corner_radius, widget.expansion, widget.bg_stroke) =
            (CornerRadius::same(4), 0.0, Stroke::NONE);
    }
}

pub fn section(ui: &mut Ui, title: &str) {
    ui.add_space(8.0);
    ui.label(RichText::new(title.to_uppercase()).small().weak().extra_letter_spacing(0.8));
}

/// Lays out `items` in rows of `columns` equal cells, and returns the one that was clicked.
pub fn cells<T: Copy>(
    ui: &mut Ui,
    columns: usize,
    items: &[T],
    mut cell: impl FnMut(&mut Ui, T) -> Response,
) -> Option<T> {
    let mut clicked = None;
    for row in items.chunks(columns) {
        ui.columns(columns, |cells| {
            for (ui, &item) in cells.iter_mut().zip(row) {
                if cell(ui, item).clicked() {
                    clicked = Some(item);
                }
            }
        });
    }
    clicked
}

/// A button that fills its cell, and is lit if `is_chosen`.
pub fn choice(ui: &mut Ui, label: &str, is_chosen: bool) -> Response {
    ui.add_sized(
        [ui.available_width(), ROW_HEIGHT],
        Button::new(label).selected(is_chosen).truncate(),
    )
}

/// A line of a list.
pub fn row(ui: &mut Ui, label: &str, note: &str, is_chosen: bool) -> Response {
    let button =
        Button::selectable(is_chosen, label).right_text(RichText::new(note).small().weak());
    ui.add(button.truncate().min_size(vec2(ui.available_width(), ROW_HEIGHT)))
}

/// A name, and a slider with its number in the rest of the line.
pub fn slider(ui: &mut Ui, name: &str, slider: egui::Slider) -> Response {
    let row = ui.horizontal(|ui| {
        ui.label(name);
        ui.spacing_mut().slider_width = (ui.available_width() - 76.0).max(20.0);
        ui.add(
            slider
                .clamping(egui::SliderClamping::Edits)
                .custom_formatter(|value, _| number(value, value.abs(), 3)),
        )
    });
    row.inner
}

/// As in "12,345 triangles".
pub fn count(number: usize, noun: &str) -> String {
    let mut digits = number.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    let ending = if number == 1 {
        ""
    } else if noun.ends_with("ch") {
        "es"
    } else {
        "s"
    };
    format!("{digits} {noun}{ending}")
}

pub fn mesh_size(triangles: usize, segments: usize) -> String {
    match (triangles, segments) {
        (0, 1..) => count(segments, "segment"),
        (_, 0) => count(triangles, "triangle"),
        _ => format!("{} and {}", count(triangles, "triangle"), count(segments, "segment")),
    }
}

pub fn milliseconds(time: Duration) -> String {
    format!("{} ms", number(time.as_secs_f64() * 1e3, time.as_secs_f64() * 1e3, 2))
}

/// `value`, to the decimal place of the last of `digits` significant digits of `scale`.
pub fn number(value: f64, scale: f64, digits: i32) -> String {
    let decimals = (digits - 1).saturating_sub(scale.log10().floor() as i32).max(0) as usize;
    if value == 0.0 {
        return "0".to_owned();
    }
    if decimals > 12 || value.abs() >= 1e12 {
        return format!("{value:.*e}", digits as usize - 1);
    }
    let text = format!("{value:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

/// A number as the panels write it, or with a decimal comma.
pub fn parse(text: &str) -> Option<f64> {
    text.trim()
        .replace(',', ".")
        .replace('−', "-")
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
}

/// A point of a model of this `size`.
pub fn point(point: DVec3, size: f64) -> String {
    format!("({})", point.to_array().map(|value| number(value, size, 4)).join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_the_digits_that_matter_at_any_scale() {
        assert_eq!(point(DVec3::new(5_000_000.125_4, -1e-9, 20.0), 2.0), "(5000000.125, 0, 20)");
        assert_eq!(number(1.234_56e-6, 2e-6, 4), "0.000001235");
        assert_eq!(number(1.5e-30, 1e-30, 2), "1.5e-30");
        assert_eq!(milliseconds(Duration::from_micros(120_400)), "120 ms");
        assert_eq!(
            [count(1, "patch"), count(999, "patch"), count(1_234_567, "curve")],
            ["1 patch", "999 patches", "1,234,567 curves"]
        );
    }
}

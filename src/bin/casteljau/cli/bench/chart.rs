//! A chart of bars in groups, for a terminal and as SVG.

use super::suite::timing::Samples;
use std::fmt;
use svg::node::element::{Line, Rectangle, Text};

/// The longest bar, in columns of text and in points.
const COLUMNS: f64 = 32.0;
const POINTS: f64 = 380.0;

pub struct Bar {
    pub group: String,
    pub label: String,
    pub is_gpu: bool,
    pub values: Samples,
}

pub struct Chart {
    pub caption: String,
    pub bars: Vec<Bar>,
}

impl Chart {
    fn groups(&self) -> impl Iterator<Item = &[Bar]> {
        self.bars.chunk_by(|a, b| a.group == b.group)
    }

    /// Under these lines, of which the first is its title.
    pub fn svg(&self, lines: &[String]) -> String {
        const LEFT: f64 = 220.0;
        let longest_line = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let width = (LEFT + POINTS + 160.0).max(40.0 + 8.5 * longest_line as f64);
        let scale = POINTS / self.bars.iter().map(|bar| bar.values.range()[1]).fold(0.0, f64::max);
        let text = |words: &str, x: f64, y: f64| Text::new(words).set("x", x).set("y", y);
        let mut picture = svg::Document::new()
            .set("font-family", "sans-serif")
            .set("font-size", 14)
            .set("fill", "#20262e")
            .add(Rectangle::new().set("width", "100%").set("height", "100%").set("fill", "white"));
        let mut y = 10.0;
        for (index, line) in lines.iter().chain([&self.caption]).enumerate() {
            y += if index == lines.len() { 34.0 } else { 22.0 };
            let is_heading = index == 0 || index == lines.len();
            picture = picture.add(
                text(line, 20.0, y).set("font-weight", if is_heading { "bold" } else { "normal" }),
            );
        }
        for group in self.groups() {
            y += 12.0;
            picture = picture.add(text(&group[0].group, 20.0, y + 20.0));
            for Bar { label, is_gpu, values, .. } in group {
                y += 20.0;
                let ([least, most], color) =
                    (values.range(), if *is_gpu { "#e8912d" } else { "#4a86c8" });
                let bar = Rectangle::new().set("x", LEFT).set("y", y - 13.0).set("height", 16);
                let range =
                    Line::new().set("y1", y - 5.0).set("y2", y - 5.0).set("stroke", "#20262e");
                picture = picture
                    .add(text(label, LEFT - 8.0, y).set("text-anchor", "end"))
                    .add(bar.set("width", (values.median() * scale).ceil()).set("fill", color))
                    .add(
                        range
                            .set("x1", (LEFT + least * scale).floor())
                            .set("x2", (LEFT + most * scale).ceil()),
                    )
                    .add(text(&values.to_string(), (LEFT + most * scale).ceil() + 8.0, y));
            }
        }
        let height = y + 20.0;
        format!(
            "{}\n",
            picture
                .set("width", width)
                .set("height", height)
                .set("viewBox", (0.0, 0.0, width, height))
        )
    }
}

impl fmt::Display for Chart {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
        let widest =
            |text: fn(&Bar) -> &str| self.bars.iter().map(|bar| text(bar).len()).max().unwrap_or(0);
        let (group_width, label_width) = (widest(|bar| &bar.group), widest(|bar| &bar.label));
        let most = self.bars.iter().map(|bar| bar.values.median()).fold(0.0, f64::max);
        writeln!(out, "{}", self.caption)?;
        for group in self.groups() {
            writeln!(out)?;
            for (index, Bar { group, label, values, .. }) in group.iter().enumerate() {
                let eighths = ((8.0 * COLUMNS * values.median() / most).round() as usize).max(1);
                let (group, bar) = (
                    if index == 0 { group } else { "" },
                    "█".repeat(eighths / 8) + EIGHTHS[eighths % 8],
                );
                writeln!(out, "  {group:group_width$}  {label:label_width$}  {bar} {values}")?;
            }
        }
        Ok(())
    }
}

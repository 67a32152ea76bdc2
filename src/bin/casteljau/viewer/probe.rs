//! What the status bar says of the point under the cursor.

use super::edit::pick::{Hit, Picker};
use super::panel::part_name;
use super::style;
use super::workbench::Workbench;
use crate::assembly::{Assembly, Touch};
use crate::render::Renderer;
use crate::terminal::printable;
use casteljau::Shape;
use casteljau::glam::DVec2;

impl Workbench {
    fn looks_at_cut(&self) -> bool {
        self.settings.section.is_some_and(|section| section.faces(&self.camera))
    }

    pub fn touch(&self, cursor: DVec2) -> Option<Touch> {
        let is_cut = self.looks_at_cut();
        self.assembly
            .as_ref()?
            .touch(self.picker(cursor).ray(), is_cut, |instance| self.settings.shows_part(instance))
    }

    pub fn describe(&self, cursor: DVec2, renderer: &Renderer) -> Option<String> {
        let fields = match &self.assembly {
            Some(assembly) => self.describe_touch(assembly, self.touch(cursor)?),
            None => self.describe_hit(&self.picker(cursor), renderer)?,
        };
        Some(fields.join("  ·  "))
    }

    fn describe_touch(&self, assembly: &Assembly, touch: Touch) -> Vec<String> {
        const LONGEST_NAME: usize = 24;
        let name = part_name(assembly, assembly.part_of(touch.instance))
            .chars()
            .take(LONGEST_NAME)
            .collect();
        let face = match (touch.face, &touch.surface) {
            (None, _) => "section".to_owned(),
            (Some(id), None) => format!("face #{id}"),
            (Some(id), Some(surface)) => format!("face #{id}, {}", surface.kind),
        };
        let mut fields = vec![name, face, style::point(touch.point, self.size)];
        if let Some(surface) = touch.surface {
            fields.push(parameters(surface.at));
            fields.extend(surface.curvature.map(|curvature| self.curvature(curvature)));
        }
        fields
    }

    fn describe_hit(&self, picker: &Picker, renderer: &Renderer) -> Option<Vec<String>> {
        let model = self.document.model();
        let Hit { shape: index, at: [u, v], point } = picker.shape(model)?;
        let name =
            model.name(index).map(|name| format!(", {}", printable(name))).unwrap_or_default();
        let mut fields = vec![format!("shape {index}{name}"), style::point(point, self.size)];
        match &model.shapes()[index] {
            Shape::Curve(curve) => {
                fields.push(format!("t = {u:.3}"));
                fields.extend(
                    curve
                        .curvature(u)
                        .map(|bend| format!("curvature {}", digits(bend, self.size.recip()))),
                );
            }
            surface => {
                let (side, ray) =
                    (if renderer.is_flipped(index) { -1.0 } else { 1.0 }, picker.ray());
                let is_behind = surface
                    .normal(u, v)
                    .is_some_and(|normal| side * normal.dot(ray.direction) > 0.0);
                if self.looks_at_cut() && is_behind && renderer.is_closed(index) {
                    return Some(vec![
                        "section".to_owned(),
                        style::point(ray.at(ray.range[0]), self.size),
                    ]);
                }
                fields.push(parameters([u, v]));
                fields.extend(
                    surface.curvature(u, v).map(|k| self.curvature([k.gaussian, side * k.mean])),
                );
            }
        }
        Some(fields)
    }

    /// With the least radius, which is what a drawing gives.
    fn curvature(&self, [gaussian, mean]: [f64; 2]) -> String {
        let (unit, mean) = (self.size.recip(), if self.settings.flip { -mean } else { mean });
        let sharpest = mean.abs() + (mean * mean - gaussian).max(0.0).sqrt();
        let radius =
            (sharpest > 1e-6 * unit).then(|| format!(", radius {}", digits(sharpest.recip(), 0.0)));
        format!(
            "K = {}, H = {}{}",
            digits(gaussian, unit * unit),
            digits(mean, unit),
            radius.unwrap_or_default()
        )
    }
}

fn parameters([u, v]: [f64; 2]) -> String {
    format!("(u, v) = ({u:.3}, {v:.3})")
}

/// Four of them, or 0 for what is only rounding beside `scale`.
fn digits(value: f64, scale: f64) -> String {
    style::number(if value.abs() < 1e-9 * scale { 0.0 } else { value }, value.abs(), 4)
}

//! Messages over the top of the 3D view.

use super::work::Finish;
use egui::{
    Align2, Area, Color32, Context, Frame, Id, Label, Order, Rect, Sense, Stroke, Ui, vec2,
};

const MOST_SHOWN: usize = 4;
const NEWS_SECONDS: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Severity {
    /// Goes away by itself.
    News,
    Warning,
    Error,
}

struct Notice {
    severity: Severity,
    text: String,
    first_shown: Option<f64>,
}

#[derive(Default)]
pub struct Notices(Vec<Notice>);

impl Notices {
    pub fn post(&mut self, severity: Severity, text: impl Into<String>) {
        let text = text.into();
        self.0.retain(|notice| notice.text != text);
        if self.0.len() == MOST_SHOWN {
            self.0.remove(0);
        }
        self.0.push(Notice { severity, text, first_shown: None });
    }

    pub fn report(&mut self, outcome: anyhow::Result<()>) {
        if let Err(error) = outcome {
            self.post(Severity::Error, format!("{error:#}"));
        }
    }

    /// Returns whether there was anything to clear.
    pub fn clear(&mut self) -> bool {
        self.0.drain(..).count() > 0
    }

    /// `standing` is an error that lasts as long as its cause does.
    pub fn show(&mut self, context: &Context, view: Rect, standing: Option<&str>) {
        self.expire_news(context);
        if self.0.is_empty() && standing.is_none() {
            return;
        }
        let area = Area::new(Id::unique("notices")).order(Order::Middle).fade_in(false);
        area.pivot(Align2::LEFT_TOP).fixed_pos(view.min + vec2(12.0, 12.0)).show(context, |ui| {
            ui.set_max_width((view.width() - 130.0).clamp(60.0, 640.0));
            if let Some(text) = standing {
                card(ui, Severity::Error, text);
            }
            self.0.retain(|notice| {
                !card(ui, notice.severity, &notice.text).on_hover_text("Click to dismiss").clicked()
            });
        });
    }

    fn expire_news(&mut self, context: &Context) {
        let now = context.time();
        self.0.retain_mut(|notice| {
            if notice.severity != Severity::News {
                return true;
            }
            let remaining = *notice.first_shown.get_or_insert(now) + NEWS_SECONDS - now;
            context.request_repaint_after_secs(remaining.max(0.0) as f32);
            remaining > 0.0
        });
    }

    #[cfg(test)]
    pub fn texts(&self) -> String {
        self.0.iter().map(|notice| notice.text.as_str()).collect()
    }
}

/// The end of some work that has only things to say.
pub fn telling(news: Vec<String>, warnings: Vec<String>) -> Finish {
    Box::new(move |workbench| {
        news.into_iter().for_each(|text| workbench.notices.post(Severity::News, text));
        warnings.into_iter().for_each(|text| workbench.notices.post(Severity::Warning, text));
        Ok(())
    })
}

fn card(ui: &mut Ui, severity: Severity, text: &str) -> egui::Response {
    let color: Color32 = match severity {
        Severity::News => ui.visuals().window_stroke.color,
        Severity::Warning => ui.visuals().warn_fg_color,
        Severity::Error => ui.visuals().error_fg_color,
    };
    let fill = ui.visuals().window_fill.lerp_to_gamma(color, 0.1);
    let frame =
        Frame::popup(ui.style()).fill(fill).stroke(Stroke::new(1.0, color)).inner_margin(10);
    frame.show(ui, |ui| ui.add(Label::new(text).wrap().sense(Sense::CLICK))).inner
}

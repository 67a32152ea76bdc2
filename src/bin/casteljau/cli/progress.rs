//! A progress bar, on a terminal, for a job that turns out to be long.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::io::IsTerminal;
use std::time::Duration;

/// A shorter job ends before a bar could be read.
const DELAY: Duration = Duration::from_millis(300);
const STEPS: u64 = 1000;

pub(super) struct Progress(ProgressBar);

impl Progress {
    pub(super) fn start(stage: &'static str) -> Self {
        let style = ProgressStyle::with_template("{spinner} {msg} [{bar:30}] {percent}%");
        let style = style
            .map_or_else(|_| ProgressStyle::default_bar(), |style| style.progress_chars("=> "));
        let bar = ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden());
        let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear).with_message(stage);
        if std::io::stderr().is_terminal() {
            let later = bar.downgrade();
            std::thread::spawn(move || {
                std::thread::sleep(DELAY);
                if let Some(bar) = later.upgrade() {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.enable_steady_tick(Duration::from_millis(100));
                }
            });
        }
        Self(bar)
    }

    pub(super) fn stage(&self, name: &'static str) {
        self.0.set_message(name);
        self.0.set_position(0);
    }

    pub(super) fn advance(&self, part: f64) {
        let position = (part * STEPS as f64) as u64;
        if position != self.0.position() {
            self.0.set_position(position);
        }
    }
}

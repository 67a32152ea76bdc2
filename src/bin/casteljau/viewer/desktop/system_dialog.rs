//! The desktop's own file dialog, which stays open while the window goes on drawing.

use crate::viewer::dialog::{Answer, Question};
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Waker};
use winit::window::Window;

pub struct SystemDialog(Pin<Box<dyn Future<Output = Option<rfd::FileHandle>>>>);

impl SystemDialog {
    pub fn open(Question { title, folder, name, formats }: Question, window: &Window) -> Self {
        if log::set_logger(&FAILURE).is_ok() {
            log::set_max_level(log::LevelFilter::Error);
        }
        let dialog =
            rfd::AsyncFileDialog::new().set_title(title).set_directory(folder).set_parent(window);
        if formats.is_empty() {
            return Self(Box::pin(dialog.pick_file()));
        }
        let dialog = formats.iter().fold(dialog, |dialog, (name, extension)| {
            dialog.add_filter(format!("{name} (.{extension})"), &[extension])
        });
        Self(Box::pin(dialog.set_file_name(name).save_file()))
    }

    pub fn poll(&mut self) -> Option<Answer> {
        let Poll::Ready(file) = self.0.as_mut().poll(&mut Context::from_waker(Waker::noop()))
        else {
            return None;
        };
        Some(match file {
            Some(file) => Answer::Chosen(file.path().to_owned()),
            None if FAILURE.0.swap(false, Ordering::Relaxed) => Answer::NoDialog,
            None => Answer::Cancelled,
        })
    }
}

/// With no dialog to show, rfd answers as if it were cancelled, and says why only in its log. On
/// Linux, zenity is the last thing that it tries.
struct Failure(AtomicBool);

static FAILURE: Failure = Failure(AtomicBool::new(false));

impl log::Log for Failure {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target().starts_with("rfd")
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) && record.args().to_string().contains("zenity") {
            self.0.store(true, Ordering::Relaxed);
        }
    }

    fn flush(&self) {}
}

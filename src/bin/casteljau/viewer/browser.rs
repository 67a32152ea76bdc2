//! What the viewer needs of a page. `desktop/mod.rs` has the same for a desktop.

pub use crate::web::take_files;

use super::Workbench;
use super::dialog::{Answer, Question};
use super::window::Viewer;
use crate::render::{Frame, Renderer};
use crate::{save, web};
use anyhow::Result;
use std::path::Path;
use std::sync::Arc;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::web::{EventLoopExtWebSys, WindowAttributesExtWebSys};
use winit::window::{Window, WindowAttributes};

/// Hands `workbench` to the page's own loop, and returns.
pub fn run(workbench: Workbench) -> Result<()> {
    EventLoop::new()?.spawn_app(Viewer::new(workbench));
    Ok(())
}

pub fn exiting(viewer: &Viewer) {
    let (workbench, cause) = (&viewer.workbench, viewer.failure.as_ref());
    let format = casteljau::formats::ModelFormat::Json;
    let is_rescued = cause.is_some()
        && workbench.document.is_modified()
        && save::model(Path::new("rescued.json"), workbench.document.model(), format).is_ok();
    let advice = if is_rescued { " Your edits were downloaded as rescued.json." } else { "" };
    web::fail(&cause.map_or("Reload the page to start again.".to_owned(), |error| {
        format!("{error:#}.{advice}")
    }));
}

/// The page's style sheet gives the canvas its size.
pub fn open_window(
    event_loop: &ActiveEventLoop,
    attributes: WindowAttributes,
) -> Result<Arc<Window>> {
    let window = Arc::new(event_loop.create_window(attributes.with_append(true))?);
    web::listen_for_files(Arc::clone(&window));
    Ok(window)
}

pub fn set_title(_: &Window, workbench: &Workbench) {
    web::set_title(&workbench.title(), workbench.document.is_modified());
}

pub fn save_picture(renderer: &mut Renderer, frame: &Frame, path: &Path) -> Result<()> {
    let name = super::origin::file_name(path);
    // Only a lost device fails to give the picture back, and that has a message of its own.
    renderer.png_later(frame, move |png| png.into_iter().for_each(|png| web::download(&name, &png)))
}

/// A picked file arrives as a dropped one does, and a download needs only a name.
pub struct SystemDialog;

impl SystemDialog {
    pub fn open(question: Question, _: &Window) -> Self {
        if question.formats.is_empty() {
            web::pick_file();
        }
        Self
    }

    pub fn poll(&mut self) -> Option<Answer> {
        Some(Answer::NoDialog)
    }
}

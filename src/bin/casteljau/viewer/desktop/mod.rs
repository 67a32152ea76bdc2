//! What the viewer needs of a desktop. `browser.rs` has the same for a page.

mod launch;
mod system_dialog;

pub use system_dialog::SystemDialog;

use super::window::Viewer;
use super::{Origin, Workbench};
use crate::render::{Frame, Renderer};
use crate::{save, terminal};
use anyhow::{Context, Result, bail};
use std::path::Path;
use std::sync::Arc;
use winit::dpi::LogicalSize;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Window, WindowAttributes};

/// Shows `workbench` in a window until the user closes it.
pub fn run(workbench: Workbench) -> Result<()> {
    let (event_loop, mut viewer) = (launch::event_loop()?, Viewer::new(workbench));
    let ended = event_loop.run_app(&mut viewer).context("the connection to the display broke");
    let Some(error) = viewer.failure.take().or(ended.err()) else { return Ok(()) };
    match rescue(&viewer.workbench) {
        Some(whereabouts) => bail!("{error:#}\n{whereabouts}"),
        None => Err(error),
    }
}

/// The system can end the loop unasked, and on macOS it then never returns to [`run`].
pub fn exiting(viewer: &Viewer) {
    if viewer.failure.is_none() && !viewer.workbench.requests.quit {
        rescue(&viewer.workbench).into_iter().for_each(terminal::warn);
    }
}

fn rescue(workbench: &Workbench) -> Option<String> {
    match workbench.rescue() {
        Ok(path) => Some(format!("Your edits are in {}", path?.display())),
        Err(error) => Some(format!("Your edits could not be kept: {error:#}")),
    }
}

pub fn open_window(
    event_loop: &ActiveEventLoop,
    attributes: WindowAttributes,
) -> Result<Arc<Window>> {
    let mut size = LogicalSize::new(1280.0_f64, 800.0);
    if let Some(monitor) = event_loop.primary_monitor().filter(|monitor| monitor.size().width > 0) {
        let most = monitor.size().to_logical(monitor.scale_factor());
        size = LogicalSize::new(size.width.min(most.width), size.height.min(most.height));
    }
    Ok(Arc::new(event_loop.create_window(attributes.with_inner_size(size))?))
}

pub fn set_title(window: &Window, workbench: &Workbench) {
    window.set_title(&workbench.title());
}

/// Here, dropped files come among the window's events.
pub fn take_files() -> Vec<Origin> {
    Vec::new()
}

pub fn save_picture(renderer: &mut Renderer, frame: &Frame, path: &Path) -> Result<()> {
    let png = renderer.png(frame)?;
    save::file(path, |out| Ok(out.write_all(&png)?))
}

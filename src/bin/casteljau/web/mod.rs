//! The viewer in a browser. The page's own part is `web/host.js`.

use crate::exhibit::Exhibit;
use crate::render::Settings;
use crate::source;
use crate::task::Progress;
use crate::viewer::{self, Origin, Workbench};
use anyhow::{Context, Result};
use std::cell::RefCell;
use std::sync::Arc;
use wasm_bindgen::prelude::*;
use winit::window::Window;

#[wasm_bindgen(raw_module = "./host.js")]
extern "C" {
    /// The `model` of the page's address.
    #[wasm_bindgen(js_name = requestedModel)]
    fn requested_model() -> Option<String>;
    /// `receive` gets the name and the bytes of each file that is picked or dropped.
    #[wasm_bindgen(js_name = onFile)]
    fn on_file(receive: JsValue);
    #[wasm_bindgen(js_name = pickFile)]
    pub fn pick_file();
    pub fn download(name: &str, bytes: &[u8]);
    /// Also says whether leaving the page would lose edits.
    #[wasm_bindgen(js_name = setTitle)]
    pub fn set_title(title: &str, is_modified: bool);
    /// Takes the viewer's place with a message.
    pub fn fail(message: &str);
    #[wasm_bindgen(js_name = afterNextPaint)]
    fn after_next_paint(job: JsValue);
}

thread_local! {
    static FILES: RefCell<Vec<Origin>> = RefCell::default();
}

pub fn run() {
    std::panic::set_hook(Box::new(|panic| fail(&format!("casteljau has stopped: {panic}"))));
    if let Err(error) = open_workbench().and_then(viewer::run) {
        fail(&format!("{error:#}"));
    }
}

fn open_workbench() -> Result<Workbench> {
    let name = requested_model().unwrap_or_else(|| "teapot".to_owned()).to_lowercase();
    let asked =
        source::from_gallery(&name).with_context(|| format!("The gallery has no model {name:?}."));
    let (source, refusal) = match asked {
        Ok(source) => (source, Ok(())),
        Err(error) => (source::from_gallery("teapot").context("there is no teapot")?, Err(error)),
    };
    let (origin, exhibit) =
        (Origin::of(&source), Exhibit::new(source, Default::default(), &Progress::default())?);
    let (mut workbench, layers) = (
        Workbench::new(Settings::default(), Default::default(), Default::default()),
        exhibit.usual_layers(),
    );
    workbench.begin(origin, exhibit, Vec::new(), layers);
    workbench.notices.report(refusal);
    Ok(workbench)
}

/// From now on each file that arrives makes the window draw, which is when it calls [`take_files`].
pub fn listen_for_files(window: Arc<Window>) {
    let receive = move |name: String, bytes: Vec<u8>| {
        FILES.with_borrow_mut(|files| files.push(Origin::Upload { name, bytes: bytes.into() }));
        window.request_redraw();
    };
    on_file(Closure::<dyn Fn(String, Vec<u8>)>::new(receive).into_js_value());
}

pub fn take_files() -> Vec<Origin> {
    FILES.take()
}

/// There is one thread, so work holds up the page, but not before that has said what it is doing.
pub fn run_soon(job: impl FnOnce() + 'static) {
    after_next_paint(Closure::once_into_js(job));
}

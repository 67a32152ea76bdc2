//! Connects to the display, or says what is missing.

use anyhow::{Result, anyhow};
use std::panic;
use winit::event_loop::EventLoop;

const WITHOUT_A_WINDOW: &str = "`casteljau render MODEL -o picture.png` draws without a window.";

/// The libraries that winit loads at run time, and their packages on Debian and Ubuntu.
const LIBRARIES: [(&str, &str); 7] = [
    ("libxkbcommon-x11", "libxkbcommon-x11-0"),
    ("libxkbcommon", "libxkbcommon0"),
    ("libX11-xcb", "libx11-xcb1"),
    ("libX11", "libx11-6"),
    ("libXcursor", "libxcursor1"),
    ("libXi", "libxi6"),
    ("wayland library", "libwayland-client0"),
];

pub fn event_loop() -> Result<EventLoop<()>> {
    // winit reports some missing libraries only by panicking.
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let outcome = panic::catch_unwind(|| {
        let mut builder = EventLoop::builder();
        // That menu's Quit would take Cmd+Q, and end the program without asking about unsaved edits.
        #[cfg(target_os = "macos")]
        winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
        builder.build()
    });
    panic::set_hook(hook);
    let cause = match outcome {
        Ok(Ok(event_loop)) => return Ok(event_loop),
        Ok(Err(error)) => error.to_string(),
        Err(payload) => match payload.downcast::<String>() {
            Ok(message) => *message,
            Err(payload) => payload.downcast_ref::<&str>().unwrap_or(&"unknown cause").to_string(),
        },
    };
    Err(anyhow!("cannot open a window: {}\n{WITHOUT_A_WINDOW}", explain(&cause)))
}

fn explain(cause: &str) -> String {
    if let Some((library, package)) = LIBRARIES.iter().find(|(name, _)| cause.contains(name)) {
        return format!(
            "the system's {library} is missing or cannot be loaded.\n\
             Install it; on Debian and Ubuntu: sudo apt install {package}"
        );
    }
    // winit starts its messages with a place in its own source, which is no help to a user.
    let cause = cause
        .split_once(": ")
        .filter(|_| cause.starts_with("os error at"))
        .map_or(cause, |(_, rest)| rest);
    if cfg!(any(windows, target_os = "macos")) {
        return cause.to_owned();
    }
    let display = ["WAYLAND_DISPLAY", "DISPLAY"]
        .into_iter()
        .find_map(|name| Some((name, std::env::var(name).ok().filter(|value| !value.is_empty())?)));
    match display {
        Some((name, value)) => format!(
            "the display {name}={value} does not answer ({cause}).\n\
             Check that its server is running, or correct {name}."
        ),
        None => "there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set).\n\
                 Run this from a desktop, or connect with `ssh -X`."
            .to_owned(),
    }
}

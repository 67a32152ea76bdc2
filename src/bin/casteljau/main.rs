//! The `casteljau` program. It uses the library through its public API only.

// Some of what the commands share with the viewer has no use in a browser.
#![cfg_attr(target_arch = "wasm32", expect(dead_code))]

mod assembly;
mod boxes;
#[cfg(not(target_arch = "wasm32"))]
mod cli;
mod exhibit;
mod facing;
mod ray;
mod render;
#[cfg_attr(target_arch = "wasm32", path = "web/download.rs")]
mod save;
mod source;
mod task;
mod terminal;
mod viewer;
#[cfg(target_arch = "wasm32")]
mod web;
#[cfg(test)]
#[path = "../../../tests/support/wgsl.rs"]
mod wgsl;

#[cfg(target_arch = "wasm32")]
fn main() {
    web::run();
}

#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    quiet_wayland();
    cli::run()
}

/// Mesa looks for a Wayland display whenever it starts. Without this variable, as on most servers,
/// libwayland then prints a line that starts with "error:" although nothing is wrong.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "there is no safe way to set an environment variable")]
fn quiet_wayland() {
    if std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread has started yet.
        unsafe { std::env::set_var("XDG_RUNTIME_DIR", "/nonexistent") };
    }
}

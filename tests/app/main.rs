//! The program, run as a user runs it.

#[cfg(target_os = "linux")]
mod adapters;
#[path = "../support/backends.rs"]
mod backends;
mod bench;
mod cad;
mod files;
#[path = "../support/iges.rs"]
#[expect(dead_code, reason = "these tests write only one part")]
mod iges;
mod inspect;
mod mesh;
mod render;
#[path = "../support/step.rs"]
#[expect(dead_code, reason = "these tests write no assembly")]
mod step;
mod support;
mod window;

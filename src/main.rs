//! The `casteljau` program. It uses the library through its public API only.

mod cli;
mod render;
mod save;
mod source;
mod terminal;
mod viewer;

fn main() -> std::process::ExitCode {
    cli::run()
}

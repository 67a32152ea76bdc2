//! The `casteljau` program. It uses the library through its public API only.

mod cli;
mod render;
mod source;
mod viewer;

fn main() -> std::process::ExitCode {
    cli::run()
}

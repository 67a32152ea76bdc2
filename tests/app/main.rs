//! The program, run as a user runs it.

mod bench;
mod files;
mod inspect;
mod mesh;
mod render;
mod support;
mod window;

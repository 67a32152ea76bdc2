//! Which adapter is taken. Mesa's software drivers stand in for GPUs of each kind.

use crate::support::{casteljau, fails, succeeds, text};
use std::process::Command;

/// wgpu takes the software GL driver for hardware when it has this name.
pub const DISGUISE: [(&str, &str); 2] =
    [("force_gl_renderer", "Mesa Intel(R) HD Graphics 620"), ("LIBGL_ALWAYS_SOFTWARE", "1")];
/// Leaves it without compute shaders.
pub const OLD_GL: [(&str, &str); 3] = [
    ("MESA_EXTENSION_OVERRIDE", "-GL_ARB_compute_shader"),
    ("MESA_GL_VERSION_OVERRIDE", "3.3"),
    ("MESA_GLES_VERSION_OVERRIDE", "3.0"),
];

fn mesh(device: &str) -> Command {
    let mut command = casteljau(&[
        "mesh", "bicubic", "-o", "-", "--format", "obj", "--grid", "2", "--device", device,
    ]);
    command.env_remove("WGPU_BACKEND").envs(DISGUISE).env("VK_LOADER_DRIVERS_SELECT", "*lvp*");
    command
}

fn report(command: &mut Command) -> String {
    text(&succeeds(command).stderr)
}

#[test]
fn hardware_comes_first_unless_it_is_unfit_or_another_is_named() {
    assert!(report(&mut mesh("gpu")).contains("on Mesa Intel"));
    assert!(report(mesh("gpu").envs(OLD_GL)).contains("on the software adapter llvmpipe"));
    assert!(report(mesh("gpu").env("WGPU_ADAPTER_NAME", "LLVM")).contains("llvmpipe"));
}

#[test]
fn a_refusal_lists_the_adapters_and_asks_for_no_package_that_is_there() {
    let message = fails(mesh("gpu").env("WGPU_ADAPTER_NAME", "voodoo"), 1);
    assert!(
        ["voodoo", "llvmpipe", "620 on gl"].iter().all(|part| message.contains(part)),
        "{message}"
    );
    let message = fails(mesh("gpu").envs(OLD_GL).env("WGPU_BACKEND", "gl"), 1);
    assert!(
        message.contains("620 on gl lacks compute shaders") && !message.contains("install"),
        "{message}"
    );
}

#[test]
fn auto_starts_no_driver_for_a_small_mesh() {
    let is_loaded = |device| report(mesh(device).env("VK_LOADER_DEBUG", "all")).contains("lvp");
    assert_eq!([is_loaded("auto"), is_loaded("gpu")], [false, true]);
}

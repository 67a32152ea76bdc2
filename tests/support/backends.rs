//! The graphics backends that tests run on. The library's and the program's include it by path.

/// The platform's own, or those that `WGPU_BACKEND` lists. There is at least one.
pub fn backends() -> Vec<String> {
    let own = match std::env::consts::OS {
        "linux" => "vulkan,gl",
        "macos" => "metal",
        "windows" => "dx12",
        _ => "vulkan",
    };
    std::env::var("WGPU_BACKEND").unwrap_or(own.to_owned()).split(',').map(str::to_owned).collect()
}

//! A waving surface in a program with its own window, device and render pipeline. casteljau
//! tessellates it on the GPU every frame, to within half a pixel.
//!
//! `cargo run --release --example animated_surface`
//!
//! This file holds all that concerns casteljau, but for the vertex layout in `graphics.rs`; the
//! rest is ordinary wgpu and winit. To start from it, copy this folder to a new crate's `src`, with:
//!
//! ```toml
//! [dependencies]
//! bytemuck = "1"
//! casteljau = { path = "../casteljau", default-features = false, features = ["gpu"] }
//! pollster = "1"
//! winit = "0.30"
//! ```

mod graphics;
mod window;

use casteljau::glam::{DMat4, DVec3, dcamera};
use casteljau::gpu::{AdaptiveMesh, AdaptiveOptions, Tessellator, View};
use casteljau::{Model, Patch};
use graphics::Graphics;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
type Scene = AdaptiveMesh;

const TITLE: &str = "Animated surface";

fn main() -> Result<()> {
    window::run()
}

fn wave(seconds: f64) -> Result<Model> {
    let point = |x: f64, y: f64| [x, y, 1.6 * (1.3 * x + 2.0 * seconds).sin() * (0.9 * y).cos()];
    let points = (0..36).map(|k| point(f64::from(k / 6) - 2.5, f64::from(k % 6) - 2.5));
    Ok(Model::from_iter([Patch::new([5, 5], points)?]))
}

fn create_scene(Graphics { device, queue, .. }: &Graphics) -> Result<AdaptiveMesh> {
    Ok(AdaptiveMesh::new(
        &Tessellator::new(device, queue),
        &wave(0.0)?,
        AdaptiveOptions::default(),
    )?)
}

fn draw(graphics: &mut Graphics, mesh: &mut AdaptiveMesh, seconds: f64) -> Result<()> {
    let Some(mut frame) = graphics.begin_frame()? else { return Ok(()) };
    let camera = clip_from_model(frame.size);
    // Uploads shape 0 again, then records the compute passes that plan and build the mesh.
    mesh.update(&wave(seconds)?, &[0])?;
    mesh.record(&mut frame.encoder, &View::new(camera, frame.size))?;
    // Positions are relative to an origin near the model.
    let clip_from_mesh = (camera * DMat4::from_translation(mesh.buffers().origin())).as_mat4();
    graphics.finish_frame(frame, clip_from_mesh, |pass| mesh.buffers().draw_surfaces(pass));
    Ok(())
}

fn clip_from_model([width, height]: [u32; 2]) -> DMat4 {
    let aspect = f64::from(width) / f64::from(height);
    dcamera::rh::proj::directx::perspective(0.6, aspect, 0.1, 100.0)
        * dcamera::rh::view::look_at_mat4(DVec3::new(5.0, -8.0, 5.0), DVec3::ZERO, DVec3::Z)
}

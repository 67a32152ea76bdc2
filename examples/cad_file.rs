//! A STEP or IGES file on a turntable. Its faces are untrimmed once, and tessellated on the GPU every
//! frame, to within half a pixel.
//!
//! `cargo run --release --example cad_file -- part.step`
//!
//! With no file it shows the gallery's flange. The window and the render pipeline are those of
//! `animated_surface`.

#[path = "animated_surface/graphics.rs"]
mod graphics;
#[path = "animated_surface/window.rs"]
mod window;

use casteljau::geometry::Bounds;
use casteljau::glam::{DMat4, DVec3, dcamera};
use casteljau::gpu::{AdaptiveMesh, AdaptiveOptions, Tessellator, View};
use casteljau::{LeanOptions, Untrimmed, formats, gallery};
use graphics::Graphics;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const TITLE: &str = "CAD file";

struct Scene {
    mesh: AdaptiveMesh,
    bounds: Bounds,
}

fn main() -> Result<()> {
    window::run()
}

fn create_scene(Graphics { device, queue, .. }: &Graphics) -> Result<Scene> {
    let brep = match std::env::args_os().nth(1) {
        Some(path) => formats::open(path)?.brep,
        None => gallery::brep("flange"),
    };
    let untrimmed = Untrimmed::new(&brep.ok_or("not a CAD file")?, LeanOptions::new())?;
    // For a large assembly, give each of `untrimmed.bodies()` a mesh, and draw it for each instance.
    let model = untrimmed.to_model();
    let mesh =
        AdaptiveMesh::new(&Tessellator::new(device, queue), &model, AdaptiveOptions::default())?;
    Ok(Scene { mesh, bounds: model.bounds().ok_or("the file has no shapes")? })
}

fn draw(graphics: &mut Graphics, Scene { mesh, bounds }: &mut Scene, seconds: f64) -> Result<()> {
    let Some(mut frame) = graphics.begin_frame()? else { return Ok(()) };
    let (size, aspect) = (bounds.size(), f64::from(frame.size[0]) / f64::from(frame.size[1]));
    let eye = bounds.center()
        + 1.5 * size * DVec3::new((0.4 * seconds).cos(), (0.4 * seconds).sin(), 0.6);
    let camera = dcamera::rh::proj::directx::perspective(0.6, aspect, 0.1 * size, 10.0 * size)
        * dcamera::rh::view::look_at_mat4(eye, bounds.center(), DVec3::Z);
    mesh.record(&mut frame.encoder, &View::new(camera, frame.size))?;
    let clip_from_mesh = (camera * DMat4::from_translation(mesh.buffers().origin())).as_mat4();
    graphics.finish_frame(frame, clip_from_mesh, |pass| mesh.buffers().draw_surfaces(pass));
    Ok(())
}

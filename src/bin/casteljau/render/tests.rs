//! What the `render` command cannot reach: the shaders' source, and a renderer that lives on.

use super::nets::Net;
use super::pipelines::{MESH_LINES, SKETCH, SURFACE};
use super::sketch::Mark;
use super::*;
use crate::assembly::Piece;
use crate::wgsl::{self, assert_layout};
use casteljau::gpu::Headless;
use casteljau::{Parameter, Vertex, gallery};

#[test]
fn shaders_translate_for_every_backend() {
    for (name, source) in [("surface", SURFACE), ("sketch", SKETCH), ("mesh_lines", MESH_LINES)] {
        for is_cut in [false, true] {
            wgsl::assert_translates(name, &pipelines::source(source, is_cut));
        }
    }
}

#[test]
fn structs_have_the_same_layout_in_rust_and_wgsl() {
    let [surface, sketch, mesh_lines] =
        &[SURFACE, SKETCH, MESH_LINES].map(|code| pipelines::source(code, false));
    assert_layout!(
        surface,
        Uniforms {
            clip_from_view,
            view_from_scene,
            rotation,
            background,
            front,
            back,
            wire,
            highlight,
            selection,
            series,
            ramp,
            section,
            viewport,
            pixel,
            perspective,
            curvature_limit,
            scale,
            wire_width,
            selected_shape,
            facing,
            stripes,
        }
    );
    assert_layout!(surface, Net { origin, size, degrees, spans, first_number, kind, orientation });
    assert_layout!(surface, Piece { corners, color, id, net, flags });
    assert_layout!(sketch, Mark { position, color, width, room, flags });
    assert_layout!(mesh_lines, Vertex { position, normal });
    assert_layout!(mesh_lines, Parameter { uv, shape });
}

fn showing(headless: &Headless, model: &Model) -> Renderer {
    let mut renderer = Renderer::new(headless.device(), headless.queue());
    renderer.set_model(model);
    renderer
}

fn picture(renderer: &mut Renderer, camera: &Camera, settings: &Settings) -> Result<Vec<u8>> {
    renderer.png(&Frame { camera, settings, size: [96, 96], scale: 1.0 })
}

#[test]
fn an_update_draws_what_a_new_renderer_would() {
    let headless = Headless::new().unwrap();
    let layers = Layers::from_iter([Layer::Surface, Layer::Net]);
    let settings = Settings { layers, shading: Shading::Zebra, ..Settings::default() };
    // The larger model takes the path that measures only the changed shape.
    for count in [1, 300] {
        let terrain = gallery::model("terrain").unwrap();
        let mut model = Model::from_iter(terrain.shapes()[..count].iter().cloned());
        let mut renderer = showing(&headless, &model);
        let shape = &mut model.shapes_mut()[count - 1];
        let (point, distance) = (shape.points()[5], shape.bounds().size());
        let camera = Camera { target: point, distance, ..Camera::default() };
        shape.set_point(5, point + DVec3::X * 0.2 * distance).unwrap();

        let before = picture(&mut renderer, &camera, &settings).unwrap();
        renderer.update(&model, &[count - 1]);
        let [updated, fresh] = [&mut renderer, &mut showing(&headless, &model)]
            .map(|renderer| decode(&picture(renderer, &camera, &settings).unwrap()));
        let differing =
            |other: &[u8]| fresh.iter().zip(other).filter(|(a, b)| a.abs_diff(**b) > 30).count();
        assert!(differing(&updated) < 30 && differing(&decode(&before)) > 300, "{count}");
    }
}

fn decode(file: &[u8]) -> Vec<u8> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    bytes
}

#[test]
fn a_refused_frame_and_stale_selections_leave_the_renderer_usable() {
    let headless = Headless::new().unwrap();
    let mut renderer = showing(&headless, &gallery::model("bicubic").unwrap());
    let layers = <Layer as clap::ValueEnum>::value_variants().iter().copied().collect();
    let mut settings = Settings { layers, ..Settings::default() };
    let camera = renderer.opening_camera(&settings, Up::Z, DVec2::splat(96.0));
    let first = picture(&mut renderer, &camera, &settings).unwrap();

    let too_fine =
        Settings { detail: Detail::Fixed(casteljau::Detail::Grid(1 << 20)), ..settings.clone() };
    assert!(picture(&mut renderer, &camera, &too_fine).is_err());
    settings.selected_shape = Some(7);
    settings.hovered_point = Some(PointId { shape: 0, point: 99 });
    assert!(picture(&mut renderer, &camera, &settings).unwrap() == first);
    renderer.update(&Model::new(), &[3]);
    assert!(picture(&mut renderer, &camera, &settings).unwrap() != first);
}

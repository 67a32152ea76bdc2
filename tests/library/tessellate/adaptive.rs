//! Meshes planned on the GPU.

use super::devices::gpu;
use super::frames::{Lens, Readback, VIEWPORT, camera, draw};
use super::judge::{self, position};
use super::models;
use casteljau::glam::{DMat4, DVec3};
use casteljau::gpu::{AdaptiveMesh, AdaptiveOptions, Error, Statistics, Target, Tessellator, View};
use casteljau::{Model, gallery, wgpu};
use fastrand::Rng;

const OPTIONS: AdaptiveOptions = AdaptiveOptions::new().with_parameters(true).with_budget(16 << 20);

pub fn shell_with_curves(seed: u64) -> Model {
    let mut model = models::shell(seed);
    model.push(models::curve(&mut Rng::with_seed(seed), 4));
    model
}

#[test]
fn seeded_cameras_see_no_crack_and_no_facet() {
    for gpu in gpu::each() {
        for seed in 0..4 {
            let model = shell_with_curves(seed);
            let mut mesh = AdaptiveMesh::new(&gpu.tessellator, &model, OPTIONS).unwrap();
            let rng = &mut Rng::with_seed(seed);
            // Far off, close, cutting the near plane, and inside.
            for (turn, distance) in
                [30.0, 5.0, 2.5, 2.0, 1.5, 1.2, 0.6, 0.1, 0.0].into_iter().enumerate()
            {
                let lenses = [
                    Lens::Perspective { near: 0.3 },
                    Lens::Endless { near: 0.1 },
                    Lens::Orthographic { height: 0.4 + distance },
                ];
                let eye = models::noise(rng).normalize() * distance;
                let (camera, pixels) =
                    (camera(eye, models::noise(rng), lenses[turn % 3]), [0.5, 2.0][turn % 2]);
                let (frame, label) = (
                    draw(&gpu, &mut mesh, camera, pixels),
                    format!("{}, seed {seed}, view {turn}", gpu.name()),
                );
                assert!(frame.statistics.pixels <= pixels, "{label}: {:?}", frame.statistics);
                frame.assert_closed_in_view(&model, &label);
                frame.assert_within(&model, frame.statistics.pixels, &label);
            }
        }
    }
}

#[test]
fn detail_follows_the_camera_at_any_scale_and_place() {
    let gpu = gpu::first();
    let counts = [(1.0, 0.0), (1e-6, 0.0), (1e6, 0.0), (1.0, 5e6)].map(|(scale, shift)| {
        let model =
            models::mapped(&gallery::model("teapot").unwrap(), |point| point * scale + shift);
        let mut mesh = AdaptiveMesh::new(&gpu.tessellator, &model, OPTIONS).unwrap();
        [80.0, 9.0, -9.0].map(|distance| {
            let eye = DVec3::new(0.0, distance, 1.5) * scale + shift;
            let frame = draw(
                &gpu,
                &mut mesh,
                camera(eye, eye - DVec3::Y * scale, Lens::Perspective { near: 0.1 * scale }),
                0.5,
            );
            if distance > 0.0 {
                let worst = frame.assert_within(&model, 0.5, "teapot");
                assert!(worst > 0.2, "wastefully fine: {worst}");
            }
            frame.statistics.triangles
        })
    });
    let [far, near, behind] = counts[0];
    assert!(far > 0 && near > 5 * far && behind == 0, "{counts:?}");
    assert!(counts.iter().all(|other| other[1].abs_diff(near) < near / 50), "{counts:?}");
}

#[test]
fn a_camera_almost_on_the_surface_keeps_its_tolerance() {
    let (gpu, sphere) = (gpu::first(), gallery::model("sphere").unwrap());
    let mut mesh =
        AdaptiveMesh::new(&gpu.tessellator, &sphere, AdaptiveOptions::new().with_parameters(true))
            .unwrap();
    let eye = DVec3::new(0.5, 0.6, 0.7).normalize() * 1.02;
    let frame = draw(&gpu, &mut mesh, camera(eye, DVec3::X, Lens::Perspective { near: 1e-3 }), 0.5);
    assert!(frame.statistics.pixels <= 0.5, "{:?}", frame.statistics);
    frame.assert_within(&sphere, 0.5, "close");
}

#[test]
fn a_small_budget_coarsens_the_whole_mesh() {
    let model = shell_with_curves(1);
    let camera = camera(DVec3::splat(4.0), DVec3::ZERO, Lens::Perspective { near: 0.1 });
    for gpu in gpu::each() {
        let draw_within = |budget: u64, pixels| {
            let mesh = AdaptiveMesh::new(&gpu.tessellator, &model, OPTIONS.with_budget(budget));
            mesh.map(|mut mesh| draw(&gpu, &mut mesh, camera, pixels))
        };
        let bytes = |frame: &Readback| {
            (36 * frame.vertices.len() + 12 * frame.triangles.len() + 8 * frame.segments.len())
                as u64
        };
        let need = bytes(&draw_within(16 << 20, 0.05).unwrap());
        let Err(Error::Budget { least, .. }) = draw_within(100, 0.05) else { panic!("no error") };
        for (budget, pixels) in [(need / 10, 0.05), (need / 10, 1e-9), (least, 0.05)] {
            let frame = draw_within(budget, pixels).unwrap();
            judge::seams(&frame.vertices, &frame.triangles).assert_closed(&gpu.name());
            assert!(
                (budget / 2..=budget).contains(&bytes(&frame)),
                "{} of {budget}",
                bytes(&frame)
            );
            assert!(frame.statistics.pixels > 0.3 && !frame.segments.is_empty());
            frame.assert_within(&model, frame.statistics.pixels, "coarsened");
        }
    }
}

#[test]
fn two_hundred_thousand_patches_fit_the_default_limits() {
    let (gpu, side) = (gpu::first(), 455);
    let model = models::sheet(side, 3);
    let mut mesh =
        AdaptiveMesh::new(&gpu.tessellator, &model, AdaptiveOptions::new().with_parameters(true))
            .unwrap();
    let frame = draw(
        &gpu,
        &mut mesh,
        camera(DVec3::new(0.5, 0.5, 2.0), DVec3::splat(0.5), Lens::Perspective { near: 0.1 }),
        0.5,
    );
    let seams = judge::seams(&frame.vertices, &frame.triangles);
    assert_eq!(
        (frame.triangles.len(), seams.open.len(), seams.misoriented),
        (2 * side * side, 4 * side, 0)
    );
    frame.assert_within(&model, 0.5, "sheet");
}

#[test]
fn an_update_gives_what_a_new_mesh_would() {
    let (gpu, round) = (gpu::first(), shell_with_curves(0));
    let pulled = models::mapped(&round, |point| point.with_x(1.8 * point.x));
    let changed: Vec<_> = (0..round.shapes().len()).collect();
    let mut mesh = AdaptiveMesh::new(&gpu.tessellator, &round, OPTIONS).unwrap();
    // Only the stretched model comes into this view.
    let camera = camera(
        DVec3::new(2.4, 3.0, 0.0),
        DVec3::new(2.4, 0.0, 0.0),
        Lens::Orthographic { height: 0.3 },
    );
    let before = draw(&gpu, &mut mesh, camera, 0.5);
    mesh.update(&pulled, &changed).unwrap();
    let after = draw(&gpu, &mut mesh, camera, 0.5);
    assert!(after.triangles.len() > before.triangles.len());
    let mut new = AdaptiveMesh::new(&gpu.tessellator, &pulled, OPTIONS).unwrap();
    let fresh = draw(&gpu, &mut new, camera, 0.5);
    assert_eq!((&after.triangles, &after.segments), (&fresh.triangles, &fresh.segments));
    for (updated, new) in after.vertices.iter().zip(&fresh.vertices) {
        assert!((after.origin + position(updated)).distance(fresh.origin + position(new)) < 1e-5);
    }
    after.assert_closed_in_view(&pulled, "updated");
    assert!(after.assert_within(&pulled, 0.5, "updated") > 0.0);
}

#[test]
fn scattered_updates_keep_what_lies_between_them() {
    let (gpu, mut model) = (gpu::first(), models::sheet(40, 3));
    let camera = camera(DVec3::new(0.5, 0.5, 2.0), DVec3::splat(0.5), Lens::Endless { near: 0.1 });
    let mut mesh = AdaptiveMesh::new(&gpu.tessellator, &model, OPTIONS).unwrap();
    let before = draw(&gpu, &mut mesh, camera, 0.1);
    for changed in [(0..1600).step_by(7).collect(), vec![1599, 3], (5..1600).step_by(90).collect()]
    {
        for &index in &changed {
            let shape: &mut casteljau::Shape = &mut model.shapes_mut()[index];
            shape.set_point(5, shape.points()[5] - 0.02 * DVec3::Z).unwrap();
        }
        mesh.update(&model, &changed).unwrap();
    }
    let mut new = AdaptiveMesh::new(&gpu.tessellator, &model, OPTIONS).unwrap();
    let [updated, fresh] = [&mut mesh, &mut new].map(|mesh| draw(&gpu, mesh, camera, 0.1));
    assert!(updated.triangles.len() > before.triangles.len());
    assert_eq!(updated.triangles, fresh.triangles);
    assert_eq!(updated.vertices, fresh.vertices);
}

#[test]
fn an_update_reaches_the_neighbours_of_a_moved_edge() {
    let (gpu, flat) = (gpu::first(), models::sheet(3, 3));
    let camera = camera(DVec3::new(0.5, 0.5, 2.0), DVec3::splat(0.5), Lens::Endless { near: 0.1 });
    let corner = flat.shapes()[4].points()[0];
    let bent =
        models::mapped(&flat, |point| if point == corner { point.with_z(0.3) } else { point });
    let [mut mesh, mut new] =
        [&flat, &bent].map(|model| AdaptiveMesh::new(&gpu.tessellator, model, OPTIONS).unwrap());
    mesh.update(&bent, &[4]).unwrap();
    let [updated, fresh] = [&mut mesh, &mut new].map(|mesh| draw(&gpu, mesh, camera, 0.5));
    assert_eq!(updated.vertices.len(), fresh.vertices.len());
    for (updated, fresh) in updated.vertices.iter().zip(&fresh.vertices) {
        assert!(position(updated).distance(position(fresh)) < 1e-4, "{updated:?} and {fresh:?}");
    }
}

#[test]
fn each_view_of_one_submission_has_its_own_mesh() {
    let gpu = gpu::first();
    let device = gpu.headless.device();
    let usage = wgpu::BufferUsages::STORAGE;
    let [vertices, indices] = [0; 2].map(|_| gpu::buffer(device, usage, 1 << 20));
    let target = Target::new(vertices.slice(..), indices.slice(..));
    let mut mesh =
        AdaptiveMesh::with_target(&gpu.tessellator, &models::shell(0), OPTIONS, target).unwrap();
    let (views, copied) = (200, wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::COPY_SRC);
    let counts = gpu::buffer(device, copied, 4 * views);
    // The period is odd, so that no ring of views can hide behind it.
    let heights = [3.0, 30.0, 10.0];
    gpu.submit(|encoder| {
        for (turn, height) in (0..views).zip(heights.into_iter().cycle()) {
            let view = View::new(
                camera(DVec3::X * 5.0, DVec3::ZERO, Lens::Orthographic { height }),
                VIEWPORT,
            );
            mesh.record(encoder, &view).unwrap();
            encoder.copy_buffer_to_buffer(mesh.buffers().draws(), 0, &counts, 4 * turn, 4);
        }
    });
    let counts: Vec<u32> = gpu.read(&counts, views as usize);
    assert!(counts[0] > 4 * counts[1] && counts[1] > 0 && counts[2] > counts[1], "{counts:?}");
    assert_eq!(counts[heights.len()..], counts[..counts.len() - heights.len()]);
}

#[test]
fn bad_views_are_errors_and_dropped_frames_do_no_harm() {
    let gpu = gpu::first();
    let mut mesh = AdaptiveMesh::new(&gpu.tessellator, &Model::new(), OPTIONS).unwrap();
    let good = View::new(DMat4::IDENTITY, VIEWPORT);
    let mut record = |view| {
        mesh.record(&mut gpu.headless.device().create_command_encoder(&Default::default()), &view)
    };
    let matrices = [DMat4::ZERO, DMat4::NAN].map(|matrix| View::new(matrix, VIEWPORT));
    for view in
        matrices.into_iter().chain([good.with_pixels(0.0), View::new(DMat4::IDENTITY, [0, 5])])
    {
        assert!(matches!(record(view), Err(Error::View { .. })));
    }
    (0..10).for_each(|_| record(good).unwrap());
    assert_eq!(mesh.statistics(), None);
    assert_eq!(draw(&gpu, &mut mesh, DMat4::IDENTITY, 0.5).statistics, Statistics::default());
}

#[test]
fn too_many_shapes_for_a_binding_is_an_error() {
    let (device, queue) = super::buffers::device_with_small_bindings(16 << 10);
    let tessellator = Tessellator::new(&device, &queue);
    let result = AdaptiveMesh::new(&tessellator, &models::sheet(20, 1), OPTIONS);
    assert!(matches!(result, Err(Error::ShapeCount { shapes: 400, .. })));
}

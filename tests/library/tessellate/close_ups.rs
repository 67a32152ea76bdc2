//! Cameras almost on a shape, at 1920 x 1080.

use super::adaptive::shell_with_curves;
use super::devices::gpu::{self, Gpu};
use super::frames::{Readback, draw_in};
use super::{exact, models};
use casteljau::glam::{DMat4, DVec2, DVec3, dcamera};
use casteljau::gpu::{AdaptiveMesh, AdaptiveOptions};
use casteljau::{Model, Shape, gallery};
use fastrand::Rng;

const VIEWPORT: [u32; 2] = [1920, 1080];
const OPTIONS: AdaptiveOptions = AdaptiveOptions::new().with_parameters(true);
/// Degrees between the line of sight and the surface.
const FACING: f64 = 90.0;
const GRAZING: f64 = 10.0;

/// An eye at `distance` times the model's size from a random point, on the side away from the
/// model's middle, and not much nearer to any other. One point in four is at a corner, where shapes meet and poles are.
fn camera(model: &Model, rng: &mut Rng, distance: f64, tilt: f64) -> DMat4 {
    let shape = rng.choice(model.shapes()).unwrap();
    let mut uv = DVec2::new(rng.f64(), rng.f64());
    if rng.u8(..4) == 0 {
        uv = uv.round().clamp(DVec2::splat(1e-4), DVec2::splat(1.0 - 1e-4));
    }
    let uv = exact::clamp(shape, uv) * (1.0 - 1e-6);
    let [along, across] = exact::derivatives(shape, uv);
    let across = if matches!(shape, Shape::Curve(_)) { models::noise(rng) } else { across };
    let (point, normal) = (exact::point(shape, uv, DVec3::ZERO), along.cross(across).normalize());
    let bounds = model.bounds().unwrap();
    let normal = normal * normal.dot(point - bounds.min.midpoint(bounds.max)).signum();
    let heading = models::noise(rng).reject_from(normal).normalize();
    let (sine, cosine) = tilt.to_radians().sin_cos();
    let height = distance * model.size();
    let eye = point + height * normal;
    let is_nearer = |shape: &Shape| {
        let (middle, enough) = (DVec2::splat(0.4), 0.9 * height.abs());
        exact::minimise(shape, middle, enough, |uv| exact::point(shape, uv, eye).length()) < enough
    };
    if model.shapes().iter().any(is_nearer) {
        return camera(model, rng, distance, tilt);
    }
    let (forward, up) = (cosine * heading - sine * normal, cosine * normal + sine * heading);
    dcamera::rh::proj::directx::perspective_infinite(
        45f64.to_radians(),
        16.0 / 9.0,
        height.abs() / 20.0,
    ) * dcamera::rh::view::look_to_mat4(eye, forward, up)
}

/// Draws a frame, and checks that it is closed and within the error that it reports.
fn checked(
    gpu: &Gpu,
    mesh: &mut AdaptiveMesh,
    model: &Model,
    camera: DMat4,
    label: &str,
) -> (Readback, f64) {
    let frame = draw_in(gpu, mesh, (camera, VIEWPORT), 0.5);
    frame.assert_closed_in_view(model, label);
    assert!(frame.parameters.chunk_by(|a, b| a.shape == b.shape).count() <= model.shapes().len());
    let worst = frame.worst_pixels(model);
    assert!(worst <= frame.statistics.pixels, "{label}: {worst} pixels, {:?}", frame.statistics);
    (frame, worst)
}

/// The points that whole sides collapse to.
fn poles(model: &Model) -> Vec<DVec3> {
    let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y, DVec2::ZERO];
    let sides = model.shapes().iter().flat_map(|shape| {
        corners
            .windows(2)
            .map(|ends| [ends[0], ends[1]].map(|uv| exact::point(shape, uv, DVec3::ZERO)))
    });
    sides.filter(|[a, b]| a.distance(*b) < 1e-9).map(|ends| ends[0]).collect()
}

/// `CASTELJAU_CAMERAS=N` takes more cameras, and `--nocapture` shows the worst figures.
#[test]
fn triangles_and_error_stay_small_at_any_distance() {
    let gpu = gpu::first();
    let cameras = std::env::var("CASTELJAU_CAMERAS").map_or(4, |count| count.parse().unwrap());
    for name in ["biquintic", "sphere", "teapot"] {
        let model = gallery::model(name).unwrap();
        let mut mesh = AdaptiveMesh::new(&gpu.tessellator, &model, OPTIONS).unwrap();
        let (rng, poles, size) = (&mut Rng::with_seed(0), poles(&model), model.size());
        let limits = [(1.0, 0.5), (0.3, 0.5), (0.1, 0.5), (0.03, 0.5), (0.01, 0.5), (0.003, 2.0)];
        for (distance, pixels) in limits.into_iter().chain([(1e-4, f64::MAX)]) {
            // The most triangles away from poles and beside one, and how many views are over the goal.
            let (mut most, mut over, mut worst, mut reported) = ([0; 2], 0, 0.0_f64, 0.0_f64);
            for (turn, tilt) in (0..cameras).zip([FACING, GRAZING].into_iter().cycle()) {
                let label = format!("{name} from {distance}, camera {turn}");
                let camera = camera(&model, rng, distance, tilt);
                let (frame, error) = checked(&gpu, &mut mesh, &model, camera, &label);
                (worst, reported) = (worst.max(error), reported.max(frame.statistics.pixels));
                let eye = camera.inverse().z_axis;
                let is_beside =
                    |pole: &DVec3| pole.distance(eye.truncate() / eye.w) < (distance + 0.05) * size;
                let most = &mut most[usize::from(poles.iter().any(is_beside))];
                *most = frame.triangles.len().max(*most);
                over += usize::from(frame.triangles.len() > 60_000);
            }
            let figures = format!(
                "{name} from {distance}: {most:?} triangles, {over} over; {worst:.2} pixels, reported as {reported:.2}"
            );
            println!("{figures}");
            assert!(most[0] <= 60_000 && most[1] <= 500_000 && reported <= pixels, "{figures}");
        }
    }
}

#[test]
fn shapes_of_any_kind_join_in_a_close_up() {
    for gpu in gpu::each() {
        for seed in 0..4 {
            let model = shell_with_curves(seed);
            let mut mesh = AdaptiveMesh::new(&gpu.tessellator, &model, OPTIONS).unwrap();
            let rng = &mut Rng::with_seed(seed);
            // At a negative distance the eye is inside, where a coarse chord could cross the view.
            for (distance, tilt) in [(0.02, FACING), (0.02, GRAZING), (-0.02, GRAZING)] {
                let label = format!("{}, seed {seed} from {distance} at {tilt}", gpu.name());
                let camera = camera(&model, rng, distance, tilt);
                let (frame, _) = checked(&gpu, &mut mesh, &model, camera, &label);
                assert!(frame.statistics.pixels <= 0.5, "{label}: {:?}", frame.statistics);
            }
        }
    }
}

#[test]
fn a_close_up_holds_at_any_scale_and_through_any_lens() {
    let gpu = gpu::first();
    let counts = [(1.0, 0.0), (1e-6, 0.0), (1e6, 0.0), (1.0, 5e6)].map(|(scale, shift)| {
        let model =
            models::mapped(&gallery::model("torus").unwrap(), |point| point * scale + shift);
        let mut mesh = AdaptiveMesh::new(&gpu.tessellator, &model, OPTIONS).unwrap();
        let [eye, target] =
            [DVec3::new(1.0, 0.3, 0.45), DVec3::Y].map(|point| point * scale + shift);
        let near = 0.01 * scale;
        // A narrow window, and a lens that is far off centre and whose far plane cuts the model.
        let lenses = [
            dcamera::rh::proj::directx::orthographic(
                -4.0 * near,
                4.0 * near,
                -9.0 * near,
                -5.0 * near,
                near,
                3.0 * scale,
            ),
            dcamera::rh::proj::directx::frustum(
                -0.2 * near,
                2.0 * near,
                -near,
                0.1 * near,
                near,
                0.7 * scale,
            ),
        ];
        lenses.map(|lens| {
            let camera = lens * dcamera::rh::view::look_at_mat4(eye, target, DVec3::Z);
            let (frame, worst) =
                checked(&gpu, &mut mesh, &model, camera, &format!("scale {scale}"));
            assert!(
                worst > 0.05 && frame.statistics.pixels <= 0.5,
                "{worst}, {:?}",
                frame.statistics
            );
            frame.triangles.len()
        })
    });
    for (count, first) in counts.iter().flat_map(|others| others.iter().zip(counts[0])) {
        assert!(*count < 60_000 && count.abs_diff(first) < first / 4, "{counts:?}");
    }
}

#[test]
fn curves_and_high_degrees_are_fine_only_where_they_are_seen() {
    let (gpu, rng) = (gpu::first(), &mut Rng::with_seed(0));
    let shapes: [(Shape, usize); 4] = [
        (models::curve(rng, 3).into(), 60),
        (models::weighted(models::curve(rng, 5), rng, 2.0), 100),
        (models::curve(rng, 40).into(), 400),
        (models::patch(rng, [20, 17]).into(), 30_000),
    ];
    for (number, (shape, most)) in shapes.into_iter().enumerate() {
        let model = Model::from_iter([shape]);
        let mut mesh = AdaptiveMesh::new(&gpu.tessellator, &model, OPTIONS).unwrap();
        let camera = camera(&model, rng, 0.02, FACING);
        let (frame, worst) = checked(&gpu, &mut mesh, &model, camera, &format!("shape {number}"));
        let count = frame.triangles.len() + frame.segments.len();
        assert!(count <= most && worst > 0.0 && worst <= 0.5, "shape {number}: {count}, {worst}");
    }
}

#[test]
fn a_close_up_over_its_budget_stays_closed_and_reports_its_error() {
    for gpu in gpu::each() {
        for model in [gallery::model("sphere").unwrap(), shell_with_curves(1)] {
            let rng = &mut Rng::with_seed(1);
            for (distance, tilt) in [(0.02, FACING), (-0.02, GRAZING)] {
                let camera = camera(&model, rng, distance, tilt);
                let draw_within = |budget: usize| {
                    let options = OPTIONS.with_budget(budget as u64);
                    let mut mesh = AdaptiveMesh::new(&gpu.tessellator, &model, options).unwrap();
                    let label = format!("{} from {distance} in {budget} bytes", gpu.name());
                    let (frame, _) = checked(&gpu, &mut mesh, &model, camera, &label);
                    let bytes = 36 * frame.vertices.len()
                        + 12 * frame.triangles.len()
                        + 8 * frame.segments.len();
                    assert!(bytes <= budget, "{label}");
                    (bytes, frame.statistics.pixels)
                };
                let (need, _) = draw_within(16 << 20);
                let [slightly, far] =
                    [need * 9 / 10, need / 20].map(|budget| draw_within(budget).1);
                assert!(0.5 < slightly && slightly < far, "{slightly} and {far}");
            }
        }
    }
}

#[test]
fn more_large_shapes_than_close_ups_still_join() {
    let (gpu, model) = (gpu::first(), models::sheet(12, 3));
    let model =
        models::mapped(&model, |point| point.with_z(0.02 * (90.0 * point.x * point.y).sin()));
    let mut mesh = AdaptiveMesh::new(&gpu.tessellator, &model, OPTIONS).unwrap();
    let camera = dcamera::rh::proj::directx::perspective_infinite(1.2, 16.0 / 9.0, 1e-3)
        * dcamera::rh::view::look_at_mat4(DVec3::new(1.0, 1.0, 0.08), DVec3::ZERO, DVec3::Z);
    let (frame, worst) = checked(&gpu, &mut mesh, &model, camera, "sheet");
    let shapes = frame.parameters.chunk_by(|a, b| a.shape == b.shape);
    assert!(shapes.filter(|run| run.len() > 300).count() > 64 && worst <= 0.5);
    // Which invocation comes first must not show.
    assert_eq!(draw_in(&gpu, &mut mesh, (camera, VIEWPORT), 0.5).vertices, frame.vertices);
}

//! Placing the camera so that everything drawn is in view.

use super::axes::{Stage, paper_axes};
use super::camera::Window;
use super::legend::Legend;
use super::scene::{finite_points, net_bounds};
use super::{Camera, Layer, Projection, Renderer, Settings, StandardView, Up, sample};
use casteljau::Shape;
use casteljau::geometry::Bounds;
use casteljau::glam::{BVec3, DVec2, DVec3, dvec2};
use casteljau::tessellate::{MAX_CURVE_DEGREE, MAX_SURFACE_DEGREE};

impl Renderer {
    /// An oblique view of the whole model, or one face on if it is planar.
    pub fn opening_camera(&self, settings: &Settings, up: Up, viewport: DVec2) -> Camera {
        let mut camera = Camera { up, ..Camera::default() };
        if let Some(axis) = self.scene.flat_axis() {
            camera.projection = Projection::Orthographic;
            camera.set_view(match axis {
                _ if axis == up.axis() => StandardView::Top,
                0 => StandardView::Right,
                _ => StandardView::Front,
            });
        } else {
            camera.azimuth = self.clearest_azimuth(camera);
        }
        self.fit(&mut camera, settings, viewport);
        camera
    }

    /// The camera's own, unless the model is nearly edge on from there and a quarter turn helps.
    fn clearest_azimuth(&self, camera: Camera) -> f64 {
        let points = self.scene.model.shapes().iter().flat_map(finite_points);
        let points: Vec<DVec3> =
            points.map(|point| (point - self.centre()) / self.size()).collect();
        let mean = points.iter().sum::<DVec3>() / points.len() as f64;
        // The determinant of the covariance on the screen goes as the square of the area covered.
        let spread = |azimuth: f64| {
            let to_screen = Camera { azimuth, ..camera }.basis().transpose();
            let offsets = points.iter().map(|&point| to_screen * (point - mean));
            let moments: DVec3 = offsets.map(|p| DVec3::new(p.x * p.x, p.y * p.y, p.x * p.y)).sum();
            moments.x * moments.y - moments.z * moments.z
        };
        let mut turned = [-90.0, 90.0].map(|turn| camera.azimuth + turn).into_iter();
        turned
            .find(|&azimuth| spread(azimuth) > 9.0 * spread(camera.azimuth))
            .unwrap_or(camera.azimuth)
    }

    /// Moves the camera, without turning it, until the layers fill the room beside the legend.
    pub fn fit(&self, camera: &mut Camera, settings: &Settings, viewport: DVec2) {
        let viewport = viewport.max(DVec2::ONE);
        let mut points = self.outline(settings);
        let breathing = DVec2::splat(0.05 * viewport.min_element());
        let (mut top_left, mut bottom_right) = (breathing, breathing);
        if settings.layers.contains(Layer::Axes) {
            if paper_axes(camera).is_some() {
                top_left += dvec2(70.0, 30.0);
                bottom_right += dvec2(30.0, 32.0);
            } else {
                let stage = self.stage(settings, camera.up);
                points.extend(stage.outline(camera));
                top_left.x += stage.label_width() + 16.0;
                bottom_right += dvec2(stage.label_width() + 8.0, 14.0);
            }
        }
        bottom_right.x += Legend::new(&self.scene, settings, camera.up).width();
        let squeeze = (0.6 * viewport / (top_left + bottom_right)).min(DVec2::ONE);
        let window = Window { min: top_left * squeeze, max: viewport - bottom_right * squeeze };
        camera.fit(&points, window, viewport);
    }

    pub(super) fn stage(&self, settings: &Settings, up: Up) -> Stage {
        let Bounds { min, max } = self.scene.shown_bounds(settings.layers);
        Stage::around(min, max, self.scene.size(), up)
    }

    /// Points that outline the shapes and the layers, more closely than a box would.
    fn outline(&self, settings: &Settings) -> Vec<DVec3> {
        const MOST_SAMPLED: usize = 200;
        let scene = &self.scene;
        let shapes = scene.model.shapes();
        // Drawing will refuse such a shape, and laying out its construction could take all memory.
        if shapes.iter().any(is_of_too_high_degree) {
            return corners(scene.bounds).into();
        }
        let mut points = vec![scene.space.origin];
        if shapes.len() <= MOST_SAMPLED {
            let values: Vec<f64> = sample::evenly(12).collect();
            for shape in shapes {
                points.extend(
                    sample::lattice(shape, &values).into_iter().map(|at| shape.point(at[0], at[1])),
                );
            }
        } else {
            let within = |point: DVec3| point.clamp(scene.bounds.min, scene.bounds.max);
            points.extend(shapes.iter().flat_map(|shape| corners(net_bounds(shape)).map(within)));
        }
        // Samples can miss a narrow spike, or the part of a shape that a wide weight squeezes.
        let (low, high) = (points[1..].iter().copied(), points[1..].iter().copied());
        let sampled = high.fold(DVec3::MIN, DVec3::max) - low.fold(DVec3::MAX, DVec3::min);
        if (scene.bounds.max - scene.bounds.min - sampled).max_element() > 0.02 * scene.size() {
            points.extend(corners(scene.bounds));
        }

        let artist = self.artist(settings, 1.0);
        let nets = artist.nets(if settings.layers.contains(Layer::Net) { shapes } else { &[] });
        let reach = scene.net_bounds.size().max(scene.size());
        for sketch in [nets, artist.analysis(), artist.foreground()] {
            points.extend(
                sketch.points().filter(|point| point.distance(scene.net_bounds.center()) <= reach),
            );
        }
        points
    }
}

fn is_of_too_high_degree(shape: &Shape) -> bool {
    match shape {
        Shape::Curve(curve) => curve.degree() > MAX_CURVE_DEGREE,
        Shape::Patch(patch) => patch.degrees().iter().any(|&degree| degree > MAX_SURFACE_DEGREE),
        Shape::Triangle(triangle) => triangle.degree() > MAX_SURFACE_DEGREE,
    }
}

fn corners(Bounds { min, max }: Bounds) -> [DVec3; 8] {
    std::array::from_fn(|bits| {
        DVec3::select(BVec3::new(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0), max, min)
    })
}

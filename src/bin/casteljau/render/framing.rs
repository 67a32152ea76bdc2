//! Placing the camera so that everything drawn is in view.

use super::axes::{Stage, paper_axes};
use super::camera::Window;
use super::scene::{finite_points, net_bounds};
use super::sketch::Space;
use super::{Animation, Camera, Layer, Projection, Renderer, Settings, StandardView, Up, sample};
use crate::assembly::{Assembly, Placed};
use crate::boxes::corners;
use anyhow::Result;
use casteljau::Shape;
use casteljau::geometry::Bounds;
use casteljau::glam::{DQuat, DVec2, DVec3, dvec2};
use casteljau::tessellate::{MAX_CURVE_DEGREE, MAX_SURFACE_DEGREE};

/// What the user asks of the camera. The rest is as the model suggests.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Aim {
    pub up: Up,
    pub view: Option<StandardView>,
    pub azimuth: Option<f64>,
    pub elevation: Option<f64>,
    pub eye: Option<DVec3>,
    pub target: Option<DVec3>,
    pub is_orthographic: bool,
}

impl Renderer {
    /// For an animation, the camera of its first frame, with room for all the others.
    pub fn aimed_camera(
        &self,
        aim: Aim,
        settings: &Settings,
        viewport: DVec2,
        animation: Option<Animation>,
    ) -> Result<Camera> {
        let mut camera = self.opening_camera(settings, aim.up, viewport);
        let is_orbit = animation == Some(Animation::Orbit);
        if aim.azimuth.is_some() || aim.elevation.is_some() || aim.eye.is_some() || is_orbit {
            camera = Camera { up: aim.up, ..Camera::default() };
        }
        if let Some(view) = aim.view {
            camera.set_view(view);
        }
        if aim.is_orthographic {
            camera.projection = Projection::Orthographic;
        }
        if aim.elevation.is_some_and(|degrees| degrees.abs() == 90.0) {
            camera.set_view(StandardView::Top);
        }
        camera.azimuth = aim.azimuth.map_or(camera.azimuth, |degrees| degrees % 360.0);
        camera.elevation = aim.elevation.unwrap_or(camera.elevation);
        const MOMENTS: usize = 24;
        let shares = sample::evenly(MOMENTS);
        let mut points = self.outline(settings);
        if is_orbit {
            let axis = DVec3::AXES[aim.up.axis()];
            points.extend(
                settings
                    .layers
                    .contains(Layer::Axes)
                    .then(|| self.stage(settings, aim.up).outline(&camera))
                    .into_iter()
                    .flatten(),
            );
            let turns =
                shares.map(|share| DQuat::from_axis_angle(axis, share * std::f64::consts::TAU));
            points = turns
                .flat_map(|turn| {
                    points.iter().map(move |&at| self.centre() + turn * (at - self.centre()))
                })
                .collect();
        } else if let Some(animation) = animation {
            for share in shares {
                points.extend(
                    self.artist(&self.moment(animation, &camera, settings, share).1, 1.0)
                        .foreground()
                        .points(),
                );
            }
        }
        self.fit_with_axes(points, &mut camera, settings, viewport);
        match aim.eye {
            Some(eye) => camera.look_at(eye, aim.target.unwrap_or(self.centre()))?,
            None => camera.target = aim.target.unwrap_or(camera.target),
        }
        Ok(camera)
    }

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
            camera.azimuth = self.clearest_azimuth(camera, settings);
        }
        // A section is shown from the side that it opens, by a mirror image of the view.
        if let Some(section) =
            settings.section.filter(|section| section.normal().dot(camera.forward()) > 0.0)
        {
            let _ = camera.look_at(-camera.forward().reflect(section.normal()), DVec3::ZERO);
        }
        self.fit(&mut camera, settings, viewport);
        camera
    }

    /// The camera's own, unless the model is nearly edge on from there and a quarter turn helps.
    fn clearest_azimuth(&self, camera: Camera, settings: &Settings) -> f64 {
        let points = self.scene.model.shapes().iter().flat_map(finite_points);
        let points = points.chain(
            self.scene
                .assembly
                .iter()
                .flat_map(|assembly| outline_of(assembly, &assembly.placed, settings)),
        );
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

    /// Moves the camera, without turning it, until the layers fill the view.
    pub fn fit(&self, camera: &mut Camera, settings: &Settings, viewport: DVec2) {
        self.fit_with_axes(self.outline(settings), camera, settings, viewport);
    }

    /// The same for the selected shape, face or part. With none, nothing moves.
    pub fn fit_selection(&self, camera: &mut Camera, settings: &Settings, viewport: DVec2) {
        let mut points = Vec::new();
        if let Some(shape) =
            settings.selected_shape.and_then(|index| self.scene.model.shapes().get(index))
        {
            points.extend(samples(shape));
            points.extend(finite_points(shape).filter(|_| settings.layers.contains(Layer::Net)));
        }
        if let Some((assembly, part)) = self.scene.assembly.as_ref().zip(settings.selected_part) {
            points = outline_of(assembly, assembly.placed_within(part), settings).collect();
        } else if let Some((assembly, id)) =
            self.scene.assembly.as_ref().zip(settings.selected_shape)
        {
            let face = assembly.placed.iter().find_map(|placed| {
                let face = assembly.bodies[placed.body]
                    .skin
                    .faces
                    .iter()
                    .find(|face| face.id == id && face.area > 0.0)?;
                Some(corners(face.bounds).map(|corner| placed.transform.transform_point3(corner)))
            });
            points.extend(face.into_iter().flatten());
        }
        let margin = DVec2::splat(0.12 * viewport.min_element());
        camera.fit(&points, Window { min: margin, max: viewport - margin }, viewport);
    }

    fn fit_with_axes(
        &self,
        mut points: Vec<DVec3>,
        camera: &mut Camera,
        settings: &Settings,
        viewport: DVec2,
    ) {
        let viewport = viewport.max(DVec2::ONE);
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
        let squeeze = (0.6 * viewport / (top_left + bottom_right)).min(DVec2::ONE);
        let window = Window { min: top_left * squeeze, max: viewport - bottom_right * squeeze };
        camera.fit(&points, window, viewport);
    }

    pub(super) fn stage(&self, settings: &Settings, up: Up) -> Stage {
        let shown = self
            .scene
            .assembly
            .iter()
            .flat_map(|assembly| &assembly.placed)
            .filter(|placed| settings.shows_part(placed.instance));
        let mut corners =
            shown.flat_map(|placed| [placed.bounds.min, placed.bounds.max]).peekable();
        if corners.peek().is_some() {
            let bounds = crate::boxes::around(corners);
            return Stage::around(bounds.min, bounds.max, Space::around(bounds).unit, up);
        }
        let Bounds { min, max } = self.scene.shown_bounds(settings.layers);
        Stage::around(min, max, self.scene.size(), up)
    }

    /// Points that outline the shapes and the layers, more closely than a box would.
    fn outline(&self, settings: &Settings) -> Vec<DVec3> {
        const MOST_SAMPLED: usize = 200;
        let scene = &self.scene;
        if let Some(assembly) = &scene.assembly {
            return outline_of(assembly, &assembly.placed, settings).collect();
        }
        let shapes = scene.model.shapes();
        // Drawing will refuse such a shape, and laying out its construction could take all memory.
        if shapes.iter().any(is_of_too_high_degree) {
            return corners(scene.bounds).into();
        }
        let mut points = vec![scene.space.origin];
        if shapes.len() <= MOST_SAMPLED {
            points.extend(shapes.iter().flat_map(samples));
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

fn samples(shape: &Shape) -> impl Iterator<Item = DVec3> {
    let values: Vec<f64> = sample::evenly(12).collect();
    sample::lattice(shape, &values).into_iter().map(|[u, v]| shape.point(u, v))
}

/// Of those of `placed` that are shown.
fn outline_of<'a>(
    assembly: &'a Assembly,
    placed: &'a [Placed],
    settings: &'a Settings,
) -> impl Iterator<Item = DVec3> + 'a {
    placed.iter().filter(|placed| settings.shows_part(placed.instance)).flat_map(|placed| {
        assembly.bodies[placed.body]
            .outline
            .iter()
            .map(|&point| placed.transform.transform_point3(point))
    })
}

fn is_of_too_high_degree(shape: &Shape) -> bool {
    match shape {
        Shape::Curve(curve) => curve.degree() > MAX_CURVE_DEGREE,
        Shape::Patch(patch) => patch.degrees().iter().any(|&degree| degree > MAX_SURFACE_DEGREE),
        Shape::Triangle(triangle) => triangle.degree() > MAX_SURFACE_DEGREE,
    }
}

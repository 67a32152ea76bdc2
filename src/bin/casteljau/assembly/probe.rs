//! The true surface where a line of sight meets an assembly, or at samples all over it.

use super::skin::Face;
use super::{Assembly, Placed};
use crate::ray::{Crossing, Ray};
use casteljau::brep::{FaceSurface, Form};
use casteljau::geometry::Curvature;
use casteljau::glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub struct Touch {
    pub instance: usize,
    pub point: DVec3,
    /// `None` where a section shows the inside of a solid.
    pub face: Option<usize>,
    pub surface: Option<OnSurface>,
}

#[derive(Clone, Debug)]
pub struct OnSurface {
    pub kind: &'static str,
    pub at: [f64; 2],
    /// Gaussian and mean. Bending toward the outside counts as positive.
    pub curvature: Option<[f64; 2]>,
}

impl Assembly {
    /// `is_cut` says that the ray starts at a section.
    pub fn touch(&self, ray: Ray, is_cut: bool, is_shown: impl Fn(usize) -> bool) -> Option<Touch> {
        let shown = self.placed.iter().filter(|placed| is_shown(placed.instance));
        let hits = shown.filter_map(|placed| {
            let (face, triangle, crossing) = self.first_crossing(placed, ray)?;
            let is_inside = is_cut && crossing.is_from_behind && self.bodies[placed.body].is_closed;
            let t = if is_inside { ray.range[0] } else { crossing.t };
            Some(((t, placed.bounds.size()), placed, (!is_inside).then_some((face, triangle))))
        });
        let ((t, _), placed, face) =
            hits.min_by(|a, b| a.0.0.total_cmp(&b.0.0).then(a.0.1.total_cmp(&b.0.1)))?;
        let mut touch =
            Touch { instance: placed.instance, point: ray.at(t), face: None, surface: None };
        let Some((face, triangle)) = face else { return Some(touch) };
        touch.face = Some(face.id);
        let body = &self.bodies[placed.body];
        let is_sound = body.failed_faces.iter().all(|failed| failed.id != face.id);
        if let Some(surface) =
            self.brep.surfaces(placed.body).find(|surface| is_sound && surface.id() == face.id)
        {
            let [u, v] = slide(&surface, ray.transformed(&placed.transform.inverse()), t);
            let [a, b, c] = body.skin.corners(triangle);
            let side = surface
                .normal(u, v)
                .map_or(1.0, |normal| normal.dot((b - a).cross(c - a)).signum());
            let curvature = surface
                .curvature(u, v)
                .map(|k| in_place(k, placed.scale))
                .map(|[k, h]| [k, side * h]);
            touch.point = placed.transform.transform_point3(surface.point(u, v));
            touch.surface = Some(OnSurface { kind: kind(surface.form()), at: [u, v], curvature });
        }
        Some(touch)
    }

    fn first_crossing(&self, placed: &Placed, ray: Ray) -> Option<(&Face, usize, Crossing)> {
        let (body, ray) = (&self.bodies[placed.body], ray.transformed(&placed.transform.inverse()));
        let faces = ray.meets(body.bounds).then_some(&body.skin.faces)?;
        let crossings = faces.iter().filter(|face| ray.meets(face.bounds)).flat_map(|face| {
            let crossing =
                move |triangle| Some((face, triangle, ray.crossing(body.skin.corners(triangle))?));
            face.triangles.clone().filter_map(crossing)
        });
        crossings.min_by(|a, b| a.2.t.total_cmp(&b.2.t))
    }

    /// Gaussian curvature and mean curvature of either sign, each sample with the area that it stands for.
    /// Planes are left out, as they are most of a machined part and call for no range.
    pub fn curvature_samples(&self) -> Vec<([f64; 2], f64)> {
        const SAMPLES: usize = 4000;
        let stride = (self.bodies.iter().map(|body| body.skin.triangle_count).sum::<usize>()
            / SAMPLES)
            .max(1);
        let mut uses = vec![(0.0, 1.0); self.bodies.len()];
        self.placed
            .iter()
            .for_each(|placed| uses[placed.body] = (uses[placed.body].0 + 1.0, placed.scale));
        let of_body = |(index, &(count, scale)): (usize, &(f64, f64))| {
            let skin = &self.bodies[index].skin;
            let mut surfaces: FxHashMap<_, _> =
                self.brep.surfaces(index).map(|face| (face.id(), face)).collect();
            let mut samples = Vec::new();
            for face in &skin.faces {
                let is_curved =
                    |surface: &FaceSurface| !matches!(surface.form(), Form::Plane { .. });
                let Some(surface) = surfaces.remove(&face.id).filter(is_curved) else { continue };
                let chosen =
                    face.triangles.clone().step_by(stride).map(|triangle| skin.corners(triangle));
                let area = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).length();
                let share =
                    count * scale * scale * face.area / chosen.clone().map(area).sum::<f64>();
                samples.extend(chosen.filter_map(|corners| {
                    let [u, v] = surface.nearest(corners.iter().sum::<DVec3>() / 3.0, None);
                    Some((in_place(surface.curvature(u, v)?, scale), share * area(corners)))
                }));
            }
            samples
        };
        uses.par_iter().enumerate().flat_map_iter(of_body).collect()
    }
}

fn in_place(curvature: Curvature, scale: f64) -> [f64; 2] {
    [curvature.gaussian / scale / scale, curvature.mean / scale]
}

/// From the mesh to the surface along a ray, by cutting it with one tangent plane after another.
fn slide(surface: &FaceSurface, ray: Ray, t: f64) -> [f64; 2] {
    const STEPS: usize = 4;
    let miss = |[u, v]: [f64; 2]| (surface.point(u, v) - ray.origin).cross(ray.direction).length();
    let step = |&[u, v]: &[f64; 2]| {
        let normal = surface.normal(u, v)?;
        let t = (surface.point(u, v) - ray.origin).dot(normal) / ray.direction.dot(normal);
        let next = t.is_finite().then(|| surface.nearest(ray.at(t), Some([u, v])))?;
        (miss(next) < miss([u, v])).then_some(next)
    };
    let start = surface.nearest(ray.at(t), None);
    std::iter::successors(Some(start), step).take(STEPS + 1).last().unwrap_or(start)
}

fn kind(form: Form) -> &'static str {
    match form {
        Form::Plane { .. } => "plane",
        Form::Cone { slope: 0.0, .. } => "cylinder",
        Form::Cone { .. } => "cone",
        Form::Torus { major: 0.0, .. } => "sphere",
        Form::Torus { .. } => "torus",
        _ => "spline",
    }
}

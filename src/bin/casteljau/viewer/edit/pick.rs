//! Finds what is under the cursor. Distances are in points on the screen.

use super::drag::screen_direction;
use super::weight;
use crate::render::{Camera, PointId};
use casteljau::glam::{DVec2, DVec3, Vec3};
use casteljau::{Detail, Model, Plan, Shape};

const REACH: f64 = 8.0;
/// Where an axis handle starts and ends, measured from its point.
const HANDLE: [f64; 2] = [14.0, 58.0];

pub struct Picker<'a> {
    pub camera: &'a Camera,
    pub viewport: DVec2,
    pub cursor: DVec2,
}

/// The ends on the screen of the handle that drags `point` along `axis`.
pub fn handle(camera: &Camera, viewport: DVec2, point: DVec3, axis: usize) -> Option<[DVec2; 2]> {
    let along = screen_direction(camera, viewport, point, axis)?;
    let centre = camera.project(point, viewport)?;
    Some(HANDLE.map(|distance| centre + along * distance))
}

impl Picker<'_> {
    /// The nearest control point within reach. Of those that overlap it is one of the `preferred`
    /// shape, or else the one in front.
    pub fn point(&self, model: &Model, preferred: Option<usize>) -> Option<PointId> {
        const OVERLAP: f64 = 2.0;
        let mut near = Vec::new();
        for (index, shape) in model.shapes().iter().enumerate() {
            for (point, &position) in shape.points().iter().enumerate() {
                let distance =
                    self.project(position).map_or(f64::MAX, |at| at.distance(self.cursor));
                if distance <= REACH && weight(shape, point) > 0.0 {
                    near.push((
                        PointId { shape: index, point },
                        distance,
                        self.camera.depth(position),
                    ));
                }
            }
        }
        let least = near.iter().map(|&(_, distance, _)| distance).reduce(f64::min)?;
        near.retain(|&(_, distance, _)| distance <= least + OVERLAP);
        let rank = |id: PointId| Some(id.shape) != preferred;
        let best =
            near.into_iter().min_by(|a, b| rank(a.0).cmp(&rank(b.0)).then(a.2.total_cmp(&b.2)));
        best.map(|(id, ..)| id)
    }

    /// The axis whose handle at `point` is within reach.
    pub fn axis(&self, point: DVec3) -> Option<usize> {
        let distance =
            |axis| Some((axis, self.distance_to(handle(self.camera, self.viewport, point, axis)?)));
        let nearest = (0..3).filter_map(distance).min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.filter(|&(_, distance)| distance <= REACH).map(|(axis, _)| axis)
    }

    /// The foremost shape and the point on it, from a coarse mesh of the shapes whose nets surround
    /// the cursor.
    pub fn shape(&self, model: &Model) -> Option<(usize, DVec3)> {
        let shapes = model.shapes();
        let candidates: Vec<usize> =
            (0..shapes.len()).filter(|&i| self.may_hit(&shapes[i])).collect();
        let nearby: Model = candidates.iter().map(|&index| shapes[index].clone()).collect();
        let rate = (100_000 / candidates.len().max(1)).isqrt().clamp(2, 64) as u32;
        let mesh = Plan::new(&nearby, Detail::Grid(rate)).ok()?.mesh().ok()?;
        let vertex = |index: u32| {
            mesh.origin() + Vec3::from(mesh.vertices()[index as usize].position).as_dvec3()
        };
        let hits = mesh.parts().iter().flat_map(|part| {
            let triangles = mesh.triangles()[part.triangles.clone()].iter();
            let segments = mesh.segments()[part.segments.clone()].iter();
            let depths = triangles
                .filter_map(|triangle| self.hit_triangle(triangle.map(vertex)))
                .chain(segments.filter_map(|segment| self.hit_segment(segment.map(vertex))));
            depths.map(|depth| (depth, candidates[part.shape]))
        });
        let (depth, shape) = hits.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let ray = self.camera.ray(self.cursor, self.viewport);
        Some((shape, ray.origin + ray.direction * depth / ray.direction.dot(self.camera.forward())))
    }

    fn may_hit(&self, shape: &Shape) -> bool {
        let has_direction = shape.weights().is_some_and(|weights| weights.contains(&0.0));
        let bounds =
            shape.points().iter().try_fold((DVec2::MAX, DVec2::MIN), |(min, max), &point| {
                self.project(point).map(|at| (min.min(at), max.max(at)))
            });
        has_direction
            || bounds
                .is_none_or(|(min, max)| self.cursor.clamp(min, max).distance(self.cursor) <= REACH)
    }

    fn hit_triangle(&self, corners: [DVec3; 3]) -> Option<f64> {
        let [a, b, c] = corners.map(|corner| self.project(corner).map(|at| at - self.cursor));
        let (a, b, c) = (a?, b?, c?);
        let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        let shares = areas / areas.element_sum();
        let depths = DVec3::from(corners.map(|corner| self.camera.depth(corner)));
        shares.cmpge(DVec3::ZERO).all().then(|| shares.dot(depths))
    }

    /// A curve wins over a surface that it lies on, and over a curve that is farther from the cursor.
    fn hit_segment(&self, [a, b]: [DVec3; 2]) -> Option<f64> {
        let distance = self.distance_to([self.project(a)?, self.project(b)?]);
        let depth = self.camera.depth(a.midpoint(b));
        (distance <= REACH)
            .then(|| depth - (2.0 * REACH - distance) * self.camera.unit_at(depth, self.viewport))
    }

    fn distance_to(&self, [a, b]: [DVec2; 2]) -> f64 {
        let along = (self.cursor - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE);
        a.lerp(b, along.clamp(0.0, 1.0)).distance(self.cursor)
    }

    fn project(&self, point: DVec3) -> Option<DVec2> {
        self.camera.project(point, self.viewport)
    }
}

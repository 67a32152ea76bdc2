//! Finds what is under the cursor. Distances are in points on the screen.

use super::drag::screen_direction;
use super::weight;
use crate::boxes;
use crate::ray::Ray;
use crate::render::{Camera, PointId, Section, within_domain};
use casteljau::glam::{DMat3, DVec2, DVec3, Vec2, Vec3};
use casteljau::tessellate::Options;
use casteljau::{Detail, Model, Plan, Shape};

pub const REACH: f64 = 8.0;
/// A point this little behind a surface is still drawn over it.
const SHALLOW: f64 = 16.0;
/// Where an axis handle starts and ends, measured from its point.
const HANDLE: [f64; 2] = [14.0, 58.0];

pub struct Picker<'a> {
    pub camera: &'a Camera,
    pub viewport: DVec2,
    pub cursor: DVec2,
    pub section: Option<Section>,
    /// Whether surfaces hide nothing.
    pub sees_through: bool,
}

/// A place on a shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub shape: usize,
    /// (u, v), or t and 0.
    pub at: [f64; 2],
    pub point: DVec3,
}

/// The ends on the screen of the handle that drags `point` along `axis`.
pub fn handle(camera: &Camera, viewport: DVec2, point: DVec3, axis: usize) -> Option<[DVec2; 2]> {
    let along = screen_direction(camera, viewport, point, axis)?;
    let centre = camera.project(point, viewport)?;
    Some(HANDLE.map(|distance| centre + along * distance))
}

impl Picker<'_> {
    /// The nearest control point within reach that can be seen. Of those that overlap it is one of the `preferred`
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
        near.retain(|&(id, ..)| self.sees(model, model.shapes()[id.shape].points()[id.point]));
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

    /// The line of sight through the cursor, as far as it is not cut away.
    pub fn ray(&self) -> Ray {
        let ray = self.camera.ray(self.cursor, self.viewport);
        self.section.map_or(ray, |section| section.kept_part(ray))
    }

    fn sees(&self, model: &Model, point: DVec3) -> bool {
        let depth = self.camera.depth(point);
        let nearly = depth - SHALLOW * self.camera.unit_at(depth, self.viewport);
        let cover = || first_surface(model, Picker { cursor: self.project(point)?, ..*self }.ray());
        self.section.is_none_or(|section| section.height(point) <= 0.0)
            && (self.sees_through
                || cover().is_none_or(|cover| self.camera.depth(cover.point) >= nearly))
    }

    /// The foremost shape. A curve wins over a surface that it lies on, and over a curve that is
    /// farther from the cursor.
    pub fn shape(&self, model: &Model) -> Option<Hit> {
        let is_curve =
            |(_, shape): &(usize, &Shape)| matches!(shape, Shape::Curve(_)) && self.may_hit(shape);
        let curves =
            model.shapes().iter().enumerate().filter(is_curve).filter_map(|(index, shape)| {
                let at = self.nearest_on(shape, None);
                let point = shape.point(at[0], 0.0);
                let (distance, depth) =
                    (self.project(point)?.distance(self.cursor), self.camera.depth(point));
                let depth =
                    depth - (2.0 * REACH - distance) * self.camera.unit_at(depth, self.viewport);
                let is_kept = self.section.is_none_or(|section| section.height(point) <= 0.0);
                (distance <= REACH && is_kept)
                    .then_some((depth, Hit { shape: index, at: [at[0], 0.0], point }))
            });
        let surface =
            first_surface(model, self.ray()).map(|hit| (self.camera.depth(hit.point), hit));
        curves.chain(surface).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, hit)| hit)
    }

    /// The parameter whose point appears nearest to the cursor. Where several do, as on a loop, it is
    /// the one nearest to `from`.
    pub fn nearest_on(&self, shape: &Shape, from: Option<[f64; 2]>) -> [f64; 2] {
        const STEP_SIZES: i32 = 30;
        let is_curve = matches!(shape, Shape::Curve(_));
        let (columns, rows) =
            if is_curve { (8 * shape.points().len().max(8), 0) } else { (12, 12) };
        let miss = |[u, v]: [f64; 2]| {
            self.project(shape.point(u, v)).map_or(f64::MAX, |at| at.distance(self.cursor))
        };
        let descend = |start: [f64; 2]| {
            let mut best = (miss(start), start);
            for step in (0..STEP_SIZES).flat_map(|size| [0.7_f64.powi(size) / columns as f64; 2]) {
                let [u, v] = best.1;
                let around = [
                    [u - step, v],
                    [u + step, v],
                    [u, v - step],
                    [u, v + step],
                    [u + step, v - step],
                    [u - step, v + step],
                ];
                for at in around
                    .into_iter()
                    .take(if is_curve { 2 } else { 6 })
                    .map(|at| within_domain(shape, at))
                {
                    best = std::cmp::min_by(best, (miss(at), at), |a, b| a.0.total_cmp(&b.0));
                }
            }
            best
        };
        let lattice = (0..=columns)
            .flat_map(|i| (0..=rows).map(move |j| [i, j].map(|k| k as f64 / columns as f64)));
        let lattice =
            lattice.map(|[u, v]| [u, from.filter(|_| is_curve).map_or(v, |from| from[1])]);
        let seed = lattice
            .map(|at| within_domain(shape, at))
            .map(|at| (miss(at), at))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let anywhere = descend(seed.map_or([0.0; 2], |(_, at)| at));
        from.map(descend).filter(|near| near.0 <= anywhere.0 + REACH).unwrap_or(anywhere).1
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

    fn distance_to(&self, [a, b]: [DVec2; 2]) -> f64 {
        let along = (self.cursor - a).dot(b - a) / a.distance_squared(b).max(f64::MIN_POSITIVE);
        a.lerp(b, along.clamp(0.0, 1.0)).distance(self.cursor)
    }

    fn project(&self, point: DVec3) -> Option<DVec2> {
        self.camera.project(point, self.viewport)
    }
}

/// From a coarse mesh of the surfaces whose nets the ray meets, and then exactly.
fn first_surface(model: &Model, ray: Ray) -> Option<Hit> {
    const NEWTON_STEPS: usize = 5;
    let shapes = model.shapes();
    let is_met = |shape: &Shape| {
        let has_direction = shape.weights().is_some_and(|weights| weights.contains(&0.0));
        !matches!(shape, Shape::Curve(_))
            && (has_direction || ray.meets(boxes::around(shape.points().iter().copied())))
    };
    let candidates: Vec<usize> =
        (0..shapes.len()).filter(|&index| is_met(&shapes[index])).collect();
    let nearby: Model = candidates.iter().map(|&index| shapes[index].clone()).collect();
    let rate = (20_000 / candidates.len().max(1)).isqrt().clamp(2, 48) as u32;
    let mesh = Plan::new(&nearby, Options::new(Detail::Grid(rate)).with_parameters(true))
        .ok()?
        .mesh()
        .ok()?;
    let vertex = |index: u32| {
        mesh.origin() + Vec3::from(mesh.vertices()[index as usize].position).as_dvec3()
    };
    let crossings = mesh
        .triangles()
        .iter()
        .filter_map(|triangle| Some((ray.crossing(triangle.map(vertex))?, triangle)));
    let (crossing, triangle) = crossings.min_by(|a, b| a.0.t.total_cmp(&b.0.t))?;
    let corners = triangle.map(|index| mesh.parameters()[index as usize]);
    let index = candidates[corners[0].shape as usize];
    let start: DVec2 =
        (0..3).map(|k| Vec2::from(corners[k].uv).as_dvec2() * crossing.shares[k]).sum();

    let shape = &shapes[index];
    let hit = |at: [f64; 2]| Hit { shape: index, at, point: shape.point(at[0], at[1]) };
    let miss = |hit: &Hit| (hit.point - ray.origin).cross(ray.direction).length();
    let step = |from: &Hit| {
        let partials = shape.partials(from.at[0], from.at[1])?;
        let change = DMat3::from_cols(partials.du, partials.dv, ray.direction).try_inverse()?
            * (ray.origin - from.point);
        Some(hit(within_domain(shape, (DVec2::from(from.at) + change.truncate()).into())))
            .filter(|next| miss(next) < miss(from))
    };
    std::iter::successors(Some(hit(within_domain(shape, start.into()))), step)
        .take(NEWTON_STEPS)
        .last()
}

//! Meshes all bodies within the limits, or finds the nearest tolerance at which that can be done.

use super::assemble::body_mesh;
use super::rounds::mesh_faces;
use super::target::{Budget, Cubic, OverBudget, Target};
use super::untrim::shapes::Shapes;
use super::{BodyMesh, LeanOptions};
use crate::brep::body::Body;
use crate::brep::{Instance, world_transforms};
use crate::geometry::Bounds;
use crate::tessellate::bound::ROUNDOFF;
use crate::tessellate::decimal::{decimal, decimal_index};
use crate::tessellate::limits::{AUTO_FRACTION, MOST_PRIMITIVES, origin_near};
use crate::tessellate::{Detail, Error, Limit};
use glam::{DAffine3, DVec3, Vec3};
use rayon::prelude::*;
use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

const DEFAULT_ANGLE: f64 = 20_f64.to_radians();
/// The tolerance of untrimming as a part of the size, unless one is given.
const CUBIC_FRACTION: f64 = 1e-5;
/// Rounding may take this part of the tolerance at most.
const MOST_ROUNDING: f64 = 0.125;
/// Below this part of the size, the count is foretold from coarser meshes before any is made.
const FINE: f64 = 5e-6;
/// Those coarser meshes stay within this many triangles, and this many for each face.
const PILOT_TRIANGLES: [u64; 2] = [400_000, 50];
/// Points touch within this part of their body's size.
const TOUCH: f64 = 1e-6;

type Progress<'a> = &'a (dyn Fn(f64) -> ControlFlow<()> + Sync);
const UNWATCHED: Progress = &|_| ControlFlow::Continue(());

/// A body with what meshing needs to know of its places.
pub(super) struct Placed<'a> {
    pub(super) body: Cow<'a, Body>,
    /// The rough bounds at first, and the mesh's once there has been one.
    bounds: Option<Bounds>,
    transforms: Vec<DAffine3>,
}

pub(super) struct Job<'a> {
    bodies: Vec<Placed<'a>>,
    /// Where the bodies' zero lies.
    offset: DVec3,
    /// Whether gaps count toward the tolerance, as they do for a model.
    pub(super) absorbs_gaps: bool,
    /// Of the whole, where it is known without a mesh.
    pub(super) size: Option<f64>,
    limit: u64,
    is_cubic: bool,
    /// From then on, every mesh is over its budget.
    is_cancelled: AtomicBool,
}

pub(super) struct Meshed {
    pub(super) mesh: BodyMesh,
    /// None unless it was untrimmed.
    pub(super) shapes: Shapes,
}

pub(super) struct Done {
    pub(super) bodies: Vec<Meshed>,
    pub(super) tolerance: f64,
    pub(super) origin: DVec3,
}

#[derive(Clone, Copy)]
struct Fineness {
    tolerance: f64,
    angle: Option<f64>,
}

fn corners(Bounds { min, max }: Bounds) -> impl Iterator<Item = DVec3> + Clone {
    (0..8)
        .map(move |k| DVec3::select(glam::BVec3::new(k & 1 != 0, k & 2 != 0, k & 4 != 0), max, min))
}

impl Placed<'_> {
    /// The most that a placement lengthens anything.
    fn stretch(&self) -> f64 {
        let gram = |transform: &DAffine3| transform.matrix3.transpose() * transform.matrix3;
        let rows = self.transforms.iter().flat_map(|transform| gram(transform).to_cols_array_2d());
        rows.map(|row| DVec3::from(row).abs().element_sum()).fold(0.0, f64::max).sqrt()
    }

    fn origin(&self) -> DVec3 {
        self.bounds.map_or(DVec3::ZERO, |bounds| origin_near(bounds.center(), bounds.size()))
    }
}

impl<'a> Job<'a> {
    pub(super) fn new(
        bodies: Vec<Cow<'a, Body>>,
        instances: &[Instance],
        offset: DVec3,
        options: &LeanOptions,
    ) -> Self {
        let placed = |body: Cow<'a, Body>| Placed {
            bounds: body.rough_bounds(),
            body,
            transforms: Vec::new(),
        };
        let mut bodies: Vec<Placed> = bodies.into_par_iter().map(placed).collect();
        for (instance, transform) in instances.iter().zip(world_transforms(instances)) {
            if let Some(body) = instance.body {
                bodies[body].transforms.push(transform);
            }
        }
        let limit = (options.max_triangles as u64).min(MOST_PRIMITIVES);
        let is_cancelled = AtomicBool::new(false);
        Self {
            bodies,
            offset,
            absorbs_gaps: false,
            size: None,
            limit,
            is_cubic: false,
            is_cancelled,
        }
    }

    /// Lets `change` alter each body, given its rough size.
    pub(super) fn for_each_body(&mut self, change: impl Fn(&mut Cow<'a, Body>, f64) + Sync) {
        self.bodies.par_iter_mut().for_each(|placed| {
            change(&mut placed.body, placed.bounds.map_or(0.0, |bounds| bounds.size()))
        });
    }

    pub(super) fn bounds(&self) -> Bounds {
        let placed = self.bodies.iter().flat_map(|placed| {
            let moved = |transform| {
                placed
                    .bounds
                    .into_iter()
                    .flat_map(corners)
                    .map(move |corner| DAffine3::transform_point3(transform, corner))
            };
            placed.transforms.iter().flat_map(moved)
        });
        let mut points = placed.into_iter();
        Bounds::around(points.next().unwrap_or_default(), points)
    }

    fn origin(&self) -> DVec3 {
        let bounds = self.bounds();
        origin_near(bounds.center(), bounds.size())
    }

    /// How far rounding can move a vertex: once in its body, and once more if that is placed.
    fn rounding(&self) -> f64 {
        let reach = |bounds: Bounds, origin: DVec3| {
            (bounds.min - origin).abs().max((bounds.max - origin).abs()).length()
        };
        let own = |placed: &Placed| {
            placed.bounds.map_or(0.0, |bounds| placed.stretch() * reach(bounds, placed.origin()))
        };
        let again = if self.absorbs_gaps { 0.0 } else { reach(self.bounds(), self.origin()) };
        ROUNDOFF * (self.bodies.iter().map(own).fold(0.0, f64::max) + again)
    }

    pub(super) fn run(&mut self, options: &LeanOptions, progress: Progress) -> Result<Done, Error> {
        let (tolerance, angle) = match options.tolerance {
            Some(tolerance) => (tolerance, options.angle),
            None => (
                AUTO_FRACTION * self.true_size(&|_| progress(0.0)),
                options.angle.or(Some(DEFAULT_ANGLE)),
            ),
        };
        let done = self.reach(Fineness { tolerance, angle }, options, progress);
        if *self.is_cancelled.get_mut() { Err(Error::Cancelled) } else { done }
    }

    pub(super) fn untrim(&mut self, options: &LeanOptions) -> Result<Done, Error> {
        let tolerance =
            options.tolerance.unwrap_or_else(|| CUBIC_FRACTION * self.true_size(UNWATCHED));
        self.is_cubic = true;
        self.reach(Fineness { tolerance, angle: options.angle }, options, UNWATCHED)
    }

    /// For each body, the most that a placement lengthens anything.
    pub(super) fn scales(&self) -> impl Iterator<Item = f64> {
        self.bodies.iter().map(Placed::stretch)
    }

    /// Without a tolerance in the `options`, the nearest to the one given will do.
    fn reach(
        &mut self,
        Fineness { tolerance, angle }: Fineness,
        options: &LeanOptions,
        progress: Progress,
    ) -> Result<Done, Error> {
        let asked = Fineness { tolerance: tolerance.max(f64::MIN_POSITIVE), angle };
        let limit = match self.within_limits(asked, progress) {
            Ok(bodies) => {
                return Ok(Done { bodies, tolerance, origin: self.offset + self.origin() });
            }
            Err(limit) => limit,
        };
        // The default angle gives way as the default tolerance does.
        let nearest = self.nearest(Fineness { angle: options.angle, ..asked });
        if let (None, Some(tolerance)) = (options.tolerance, nearest)
            && let Ok(bodies) =
                self.within_limits(Fineness { tolerance, angle: options.angle }, progress)
        {
            return Ok(Done { bodies, tolerance, origin: self.offset + self.origin() });
        }
        let detail = options.tolerance.map_or(Detail::Auto, Detail::Tolerance);
        Err(Error::TooFine { detail, limit, nearest: nearest.map(Detail::Tolerance) })
    }

    /// From a mesh that only an angle limits, which is as good at any size.
    fn true_size(&mut self, progress: Progress) -> f64 {
        if let Some(size) = self.size {
            return size;
        }
        let rough = Fineness {
            tolerance: 0.01 * self.bounds().size().max(f64::MIN_POSITIVE),
            angle: Some(1.5 * DEFAULT_ANGLE),
        };
        if let Ok(meshes) =
            self.mesh(Fineness { tolerance: 1e3 * rough.tolerance, ..rough }, self.limit, progress)
        {
            self.learn_bounds(&meshes);
        }
        self.bounds().size()
    }

    fn learn_bounds(&mut self, meshes: &[Meshed]) {
        for (placed, Meshed { mesh: BodyMesh { mesh, .. }, .. }) in
            self.bodies.iter_mut().zip(meshes)
        {
            let positions = mesh.vertices.iter().map(|vertex| Vec3::from(vertex.position));
            let (min, max) =
                positions.fold((Vec3::MAX, Vec3::MIN), |(min, max), at| (min.min(at), max.max(at)));
            let [min, max] = [min, max].map(|corner| mesh.origin - self.offset + corner.as_dvec3());
            placed.bounds = placed
                .bounds
                .map(|rough| if mesh.vertices.is_empty() { rough } else { Bounds { min, max } });
        }
    }

    /// What is set aside for rounding. It is ample, since the bounds may be rough.
    fn reserve(&self, tolerance: f64) -> f64 {
        (1.5 * self.rounding()).max(5e-4 * tolerance)
    }

    fn within_limits(
        &mut self,
        fineness: Fineness,
        progress: Progress,
    ) -> Result<Vec<Meshed>, Limit> {
        loop {
            if self.rounding() > MOST_ROUNDING * fineness.tolerance {
                return Err(Limit::Precision);
            }
            let limit = self.limit;
            let too_many =
                |needed: f64| Limit::Triangles { needed: (needed as u64).max(limit + 1), limit };
            if fineness.tolerance < FINE * self.bounds().size()
                && let needed = self.forecast(fineness).count_at(fineness.tolerance)
                && needed > 1.05 * limit as f64
            {
                return Err(too_many(needed));
            }
            let reserve = self.reserve(fineness.tolerance);
            let meshes = self.mesh(fineness, limit, progress);
            let meshes = meshes.map_err(|OverBudget| {
                too_many(self.forecast(fineness).count_at(fineness.tolerance))
            })?;
            self.learn_bounds(&meshes);
            if self.rounding() <= reserve {
                return Ok(meshes);
            }
        }
    }

    fn mesh(
        &self,
        fineness: Fineness,
        limit: u64,
        progress: Progress,
    ) -> Result<Vec<Meshed>, OverBudget> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            return Err(OverBudget);
        }
        let (budget, done) = (&Budget::new(limit), AtomicUsize::new(0));
        let total = self.face_count() as f64;
        let advance = || {
            if progress((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / total).is_break() {
                self.is_cancelled.store(true, Ordering::Relaxed);
                budget.exhaust();
            }
        };
        let left =
            fineness.tolerance - self.reserve(fineness.tolerance).min(0.5 * fineness.tolerance);
        let mesh = |placed: &Placed| {
            let body = &*placed.body;
            let absorbed = if self.absorbs_gaps { body.gap.min(0.25 * left) } else { 0.0 };
            let tolerance = (left - absorbed) / placed.stretch().max(f64::MIN_POSITIVE);
            let size = placed.bounds.map_or(0.0, |bounds| bounds.size());
            let target = Target {
                tolerance: tolerance.min(1e40),
                angle: fineness.angle,
                cubic: self.is_cubic.then(|| Cubic::new(tolerance.min(1e40), size)),
                origin: placed.origin(),
                touch: (TOUCH * size).min(0.02 * tolerance),
                budget,
                placements: placed.transforms.len() as u64,
            };
            body_mesh(body, mesh_faces(body, &target, &advance)?, &target, self.offset)
        };
        self.bodies.par_iter().with_max_len(1).map(mesh).collect()
    }

    fn face_count(&self) -> u64 {
        self.bodies.iter().map(|placed| placed.body.faces.len() as u64).sum()
    }

    fn count(&self, fineness: Fineness, limit: u64) -> Option<u64> {
        let count = |(placed, Meshed { mesh: BodyMesh { mesh, .. }, .. }): (&Placed, &Meshed)| {
            (placed.transforms.len() * (mesh.triangles().len() + mesh.segments().len())) as u64
        };
        Some(self.bodies.iter().zip(&self.mesh(fineness, limit, UNWATCHED).ok()?).map(count).sum())
    }

    /// Counts ever finer meshes while they are cheap.
    fn forecast(&self, asked: Fineness) -> Forecast {
        const STEP: f64 = 4.0;
        let placed_faces: usize = self
            .bodies
            .iter()
            .map(|placed| placed.transforms.len() * placed.body.faces.len())
            .sum();
        let most = PILOT_TRIANGLES[0] + PILOT_TRIANGLES[1] * placed_faces as u64;
        let mut tolerance = 0.05 * self.bounds().size();
        let least = (8.0 * asked.tolerance).max(self.rounding() / MOST_ROUNDING);
        let mut forecast = Forecast { tolerance, count: f64::INFINITY, power: 0.0 };
        while let Some(count) =
            self.count(Fineness { tolerance, ..asked }, most.max(self.limit.min(8 * most)))
        {
            let power = (count as f64 / forecast.count).log(STEP).clamp(0.0, 1.0);
            forecast = Forecast { tolerance, count: count as f64, power };
            tolerance /= STEP;
            if tolerance <= least || count > self.limit.min(most / 4) {
                break;
            }
        }
        forecast
    }

    /// A round tolerance above the one asked for, with which the mesh fits. A small one is tried.
    fn nearest(&self, asked: Fineness) -> Option<f64> {
        const TRIED_UP_TO: u64 = 2_000_000;
        let Forecast { tolerance, count, power } = self.forecast(asked);
        let fitting = if power > 0.0 {
            tolerance * (count / (0.9 * self.limit as f64)).powf(power.recip())
        } else {
            0.0
        };
        let hopeless = 10.0 * self.bounds().size().max(f64::MIN_POSITIVE);
        let least = fitting
            .min(0.01 * hopeless)
            .max(asked.tolerance)
            .max(1.5 * self.rounding() / MOST_ROUNDING);
        let (mut candidate, mut step) = (decimal(decimal_index(least) + 1), 1.1);
        if self.limit > TRIED_UP_TO && count <= self.limit as f64 {
            return Some(candidate);
        }
        while self.count(Fineness { tolerance: candidate, ..asked }, self.limit).is_none() {
            if candidate > hopeless {
                return None;
            }
            (candidate, step) = (decimal(decimal_index(step * candidate) + 1), step * step.sqrt());
        }
        Some(candidate)
    }
}

/// The count at one tolerance, and the power of 1 / tolerance with which it grows there.
struct Forecast {
    tolerance: f64,
    count: f64,
    power: f64,
}

impl Forecast {
    /// Zero if nothing is known.
    fn count_at(&self, tolerance: f64) -> f64 {
        if self.count.is_finite() {
            self.count * (self.tolerance / tolerance).powf(self.power)
        } else {
            0.0
        }
    }
}

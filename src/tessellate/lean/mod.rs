//! The lean mesher: few triangles within a tolerance, for any face, on all cores.
//!
//! | stage | file |
//! |---|---|
//! | a window of parameters for each face | `chart.rs` |
//! | vertices on each edge, once for all its faces | `divide.rs` |
//! | those vertices in each window | `outline.rs` |
//! | the first triangles | `triangulate.rs`, `rectangle.rs`, `untangle.rs` |
//! | cuts and flips until a bound is met | `refine/`, `judge.rs` |
//! | agreement between faces | `rounds.rs` |
//! | outside and inside | `orient.rs` |
//! | cubics in place of flat triangles | `untrim/` |

mod allowance;
mod assemble;
mod chart;
mod divide;
mod face;
mod forms;
mod job;
mod judge;
mod options;
mod orient;
mod outline;
mod rectangle;
mod refine;
mod rounds;
mod sheet;
mod span;
mod target;
mod triangulate;
mod untangle;
mod untrim;

pub use options::LeanOptions;
pub use untrim::{BodyModel, Untrimmed};

use super::Error;
use super::limits::{check_model, check_size, origin_of};
use crate::brep::sew::{open_edges, sew, sew_by_own_gaps, sew_cautiously};
use crate::brep::{Brep, Instance, from_model};
use crate::geometry::WELD_FRACTION;
use crate::{Mesh, Model};
use glam::DVec3;
use job::{Done, Job};
use std::borrow::Cow;
use std::ops::ControlFlow;

/// The widest gap that is sewn, as a part of the size, unless a distance is given.
const SEW_FRACTION: f64 = 1e-5;
/// The same for a body that the file says is closed, or that it gives as loose faces.
const SOLID_SEW_FRACTION: f64 = 1e-3;

/// A watertight mesh of few triangles within a tolerance, made on the CPU.
///
/// Unlike a [`Plan`](crate::Plan) it spaces vertices by curvature, meshes trimmed faces, and sews
/// edges that meet only in part or only nearly. The result is the same on any number of threads.
///
/// ```
/// use casteljau::{LeanMesh, LeanOptions, gallery};
///
/// let sphere = gallery::model("sphere").unwrap();
/// let lean = LeanMesh::of_model(&sphere, LeanOptions::new().with_tolerance(0.001))?;
/// assert_eq!(lean.open_edge_count(), 0);
/// assert!((lean.bodies()[0].volume - 4.18879).abs() < 1e-4);
/// let mesh = lean.into_mesh();
/// assert_eq!(mesh.vertices().len(), mesh.triangles().len() / 2 + 2);
/// # Ok::<(), casteljau::tessellate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct LeanMesh {
    bodies: Vec<BodyMesh>,
    instances: Vec<Instance>,
    tolerance: f64,
    origin: DVec3,
    /// Whether it is a model's, which has no unit and no tree to speak of.
    pub(crate) is_model: bool,
}

/// The mesh of one body, in the body's own coordinates.
///
/// ```
/// use casteljau::{LeanMesh, LeanOptions};
///
/// let flange = casteljau::gallery::brep("flange").unwrap();
/// let lean = LeanMesh::of_brep(&flange, LeanOptions::new())?;
/// let body = &lean.bodies()[0];
/// assert!(body.open_edge_count == 0 && body.volume > 0.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BodyMesh {
    /// Welded, with a [`Part`](crate::Part) for each face and each curve.
    pub mesh: Mesh,
    /// The number of edges that have a face on one side only.
    pub open_edge_count: usize,
    /// Of the triangles.
    pub area: f64,
    /// What its closed shells enclose, corrected for the bulge of the faces between vertices.
    pub volume: f64,
    /// The widest gap that was sewn, or found between an edge and its face.
    pub gap: f64,
    /// The faces for which the tolerance is not promised.
    pub failed_faces: Vec<FailedFace>,
}

/// A face that could not be meshed within the tolerance. Where possible its boundary is spanned,
/// so that the shell stays closed.
///
/// ```
/// use casteljau::{LeanMesh, LeanOptions};
///
/// let flange = casteljau::gallery::brep("flange").unwrap();
/// let lean = LeanMesh::of_brep(&flange, LeanOptions::new())?;
/// for face in lean.failed_faces() {
///     eprintln!("face #{} is outside the tolerance: {}", face.id, face.reason);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FailedFace {
    /// Its entity number in a CAD file, or its shape's index in a model.
    pub id: usize,
    /// What went wrong. The wording may change.
    pub reason: String,
}

impl LeanMesh {
    /// Sews a model into one body, and meshes it. The gaps that are closed count toward the
    /// tolerance, up to a quarter of it.
    pub fn of_model(model: &Model, options: LeanOptions) -> Result<Self, Error> {
        Self::of_model_with_progress(model, options, |_| ControlFlow::Continue(()))
    }

    /// Meshes each body once, however often it is placed. An edge that lies off its faces keeps
    /// its place, so the mesh is within the tolerance plus the [gap](Self::gap).
    pub fn of_brep(brep: &Brep, options: LeanOptions) -> Result<Self, Error> {
        Self::of_brep_with_progress(brep, options, |_| ControlFlow::Continue(()))
    }

    /// As [`Self::of_model`], calling `progress` from any thread with the fraction of faces done.
    /// If that breaks, the result is [`Error::Cancelled`].
    pub fn of_model_with_progress(
        model: &Model,
        options: LeanOptions,
        progress: impl Fn(f64) -> ControlFlow<()> + Sync,
    ) -> Result<Self, Error> {
        options.check()?;
        let size = check_model(model)?;
        let origin = origin_of(model, size);
        let mut body =
            from_model::body(model, origin, options.weld_distance.unwrap_or(WELD_FRACTION * size));
        match options.weld_distance {
            Some(distance) => sew(&mut body, distance),
            None => sew_cautiously(&mut body, &[WELD_FRACTION * size, SEW_FRACTION * size]),
        }
        let instances = vec![Instance::new("", None, Some(0))];
        let mut job = Job::new(vec![Cow::Owned(body)], &instances, origin, &options);
        (job.absorbs_gaps, job.size) = (true, Some(size));
        let done = job.run(&options, &progress)?;
        // Its millions of allocations can be freed while the caller goes on.
        if model.shapes().len() > rounds::CHORES && rayon::current_num_threads() > 1 {
            rayon::spawn(move || drop(job));
        }
        Ok(Self { is_model: true, ..Self::new(done, instances) })
    }

    /// As [`Self::of_brep`], calling `progress` from any thread with the fraction of faces done.
    /// If that breaks, the result is [`Error::Cancelled`].
    pub fn of_brep_with_progress(
        brep: &Brep,
        options: LeanOptions,
        progress: impl Fn(f64) -> ControlFlow<()> + Sync,
    ) -> Result<Self, Error> {
        let mut job = sewn(brep, &options)?;
        let lean = Self::new(job.run(&options, &progress)?, brep.instances.clone());
        Ok(Self { is_model: brep.unit.is_empty(), ..lean })
    }

    fn new(Done { bodies, tolerance, origin }: Done, instances: Vec<Instance>) -> Self {
        let bodies = bodies.into_iter().map(|body| body.mesh).collect();
        Self { bodies, instances, tolerance, origin, is_model: false }
    }

    /// One for each body of the [`Brep`], or one for a model.
    pub fn bodies(&self) -> &[BodyMesh] {
        &self.bodies
    }

    /// The tree that places the bodies, as [`Brep::instances`] has it.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// The tolerance that the mesh keeps.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The widest gap of any body.
    pub fn gap(&self) -> f64 {
        self.bodies.iter().map(|body| body.gap).fold(0.0, f64::max)
    }

    /// The number of edges that have a face on one side only, over all instances.
    pub fn open_edge_count(&self) -> usize {
        self.instances
            .iter()
            .filter_map(|instance| Some(self.bodies[instance.body?].open_edge_count))
            .sum()
    }

    /// The faces of all bodies for which the tolerance is not promised.
    pub fn failed_faces(&self) -> impl Iterator<Item = &FailedFace> {
        self.bodies.iter().flat_map(|body| &body.failed_faces)
    }

    /// Every body turned inside out.
    #[must_use]
    pub fn flipped(mut self) -> Self {
        for body in &mut self.bodies {
            (body.mesh, body.volume) = (std::mem::take(&mut body.mesh).flipped(), -body.volume);
        }
        self
    }

    /// One mesh of every instance in its place. A CAD face's part has the name of its product.
    pub fn into_mesh(mut self) -> Mesh {
        if self.is_model {
            return self.bodies.swap_remove(0).mesh;
        }
        assemble::flattened(&self.bodies, &self.instances, self.origin)
    }
}

/// The job for a file's bodies, with their open edges sewn.
fn sewn<'a>(brep: &'a Brep, options: &LeanOptions) -> Result<Job<'a>, Error> {
    options.check()?;
    let mut job = Job::new(
        brep.bodies.iter().map(Cow::Borrowed).collect(),
        &brep.instances,
        DVec3::ZERO,
        options,
    );
    check_size(job.bounds().size())?;
    job.for_each_body(|body, size| {
        let fractions = [
            WELD_FRACTION,
            SEW_FRACTION,
            SOLID_SEW_FRACTION.sqrt() * SEW_FRACTION.sqrt(),
            SOLID_SEW_FRACTION,
        ];
        let distances = fractions.map(|fraction| fraction * size);
        match options.weld_distance {
            _ if open_edges(body).is_empty() => {}
            Some(distance) => sew(body.to_mut(), distance),
            None if body.is_solid => sew_cautiously(body.to_mut(), &distances),
            None if body.is_loose => sew_by_own_gaps(body.to_mut(), &distances),
            None => sew_cautiously(body.to_mut(), &distances[..2]),
        }
    });
    Ok(job)
}

//! Untrimming: the lean mesher makes few, large triangles, and a cubic is fitted over each.
//!
//! | stage | file |
//! |---|---|
//! | one curve for each segment of an edge | `side.rs` |
//! | one shape for each triangle, which is cut until that fits | `cell.rs`, `net.rs` |
//! | shared sides, and outside and inside | `shapes.rs` |

pub(super) mod cell;
pub(super) mod net;
pub(super) mod shapes;
pub(super) mod side;

use super::job::{Done, Meshed};
use super::{BodyMesh, FailedFace, LeanMesh, LeanOptions, sewn};
use crate::brep::{Brep, Instance, world_transforms};
use crate::tessellate::Error;
use crate::{Curve, Mesh, Model, Part, Patch, Shape, Triangle};
use glam::DAffine3;

/// The trimmed faces of a [`Brep`] as watertight models of cubic triangles and patches, which a
/// [`Plan`](crate::Plan) and the GPU can tessellate.
///
/// The distance to the faces is measured on a lattice over each shape, so it is an estimate and
/// not a bound. It comes on top of the file's [gap](Self::gap).
///
/// ```
/// use casteljau::{Detail, LeanOptions, Plan, Untrimmed, gallery};
///
/// let flange = gallery::brep("flange").unwrap();
/// let untrimmed = Untrimmed::new(&flange, LeanOptions::new().with_tolerance(0.001))?;
/// let plan = Plan::new(&untrimmed.bodies()[0].model, Detail::Tolerance(0.1))?;
/// assert_eq!(plan.open_edge_count(), 0);
/// # Ok::<(), casteljau::tessellate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Untrimmed {
    bodies: Vec<BodyModel>,
    /// The flat triangles under the shapes.
    coarse: LeanMesh,
}

/// The shapes of one body, in the body's own coordinates.
///
/// ```
/// use casteljau::{LeanOptions, Untrimmed};
///
/// let flange = casteljau::gallery::brep("flange").unwrap();
/// let untrimmed = Untrimmed::new(&flange, LeanOptions::new().with_tolerance(0.01))?;
/// let body = &untrimmed.bodies()[0];
/// assert!(flange.surfaces(0).all(|surface| body.face_ids.contains(&surface.id())));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BodyModel {
    /// Each shape has its face's name, and faces outward.
    pub model: Model,
    /// For each shape, its face's id, as [`Part::shape`] has it.
    pub face_ids: Vec<usize>,
    /// The most that an instance lengthens anything in it.
    pub scale: f64,
    /// For each shape, the index of its face's part in the coarse mesh.
    parts: Vec<usize>,
}

impl Untrimmed {
    /// Untrims each body once, however often it is placed. Without a tolerance, that is 1e-5 of the
    /// size. The limit on triangles counts the shapes.
    pub fn new(brep: &Brep, options: LeanOptions) -> Result<Self, Error> {
        let mut job = sewn(brep, &options)?;
        let Done { bodies, tolerance, origin } = job.untrim(&options)?;
        let body = |(Meshed { mesh, shapes }, scale): (Meshed, f64)| {
            let mut body =
                BodyModel { model: Model::new(), face_ids: Vec::new(), scale, parts: Vec::new() };
            for (index, shape) in shapes {
                let part = &mesh.mesh.parts[index];
                body.model.push_with(part.name.as_deref(), shape);
                body.face_ids.push(part.shape);
                body.parts.push(index);
            }
            (body, mesh)
        };
        let (models, bodies) = bodies.into_iter().zip(job.scales()).map(body).unzip();
        let (instances, is_model) = (brep.instances.clone(), brep.unit.is_empty());
        Ok(Self {
            bodies: models,
            coarse: LeanMesh { bodies, instances, tolerance, origin, is_model },
        })
    }

    /// One for each body of the [`Brep`].
    pub fn bodies(&self) -> &[BodyModel] {
        &self.bodies
    }

    /// The tree that places the bodies, as [`Brep::instances`] has it.
    pub fn instances(&self) -> &[Instance] {
        self.coarse.instances()
    }

    /// The tolerance that the shapes keep.
    pub fn tolerance(&self) -> f64 {
        self.coarse.tolerance()
    }

    /// The widest gap that was sewn, or found between an edge and its face.
    pub fn gap(&self) -> f64 {
        self.coarse.gap()
    }

    /// The faces for which the tolerance is not promised.
    pub fn failed_faces(&self) -> impl Iterator<Item = &FailedFace> {
        self.coarse.failed_faces()
    }

    /// One model of every instance in its place. A shape whose face has no name takes its product's.
    /// A model matches edges by position, so bodies that touch are joined in it.
    pub fn to_model(&self) -> Model {
        let (mut whole, instances) = (Model::new(), self.instances());
        for (instance, transform) in instances.iter().zip(world_transforms(instances)) {
            let Some(BodyModel { model, .. }) = instance.body.map(|body| &self.bodies[body]) else {
                continue;
            };
            for (index, shape) in model.shapes().iter().enumerate() {
                let name = model.name(index).or(instance.product_name(instances));
                placed(shape, &transform)
                    .into_iter()
                    .for_each(|shape| whole.push_with(name, shape));
            }
        }
        whole
    }

    /// Puts meshes of the bodies' models, one for each, back into the tree, with a part for each
    /// face. `tolerance` is theirs, and is added to that of the shapes. The areas and volumes are rough.
    pub fn assemble(mut self, meshes: impl IntoIterator<Item = Mesh>, tolerance: f64) -> LeanMesh {
        for ((BodyMesh { mesh: coarse, .. }, body), mut mesh) in
            self.coarse.bodies.iter_mut().zip(&self.bodies).zip(meshes)
        {
            let face = |part: &Part| body.parts.get(part.shape).copied();
            let merged = |run: &[Part]| {
                let (first, last) = (&run[0], &run[run.len() - 1]);
                let own = face(first).map_or(first, |face| &coarse.parts[face]);
                let (triangles, segments) = (
                    first.triangles.start..last.triangles.end,
                    first.segments.start..last.segments.end,
                );
                Part { triangles, segments, ..own.clone() }
            };
            mesh.parts = mesh.parts.chunk_by(|a, b| face(a) == face(b)).map(merged).collect();
            mesh.parameters.clear();
            *coarse = mesh;
        }
        LeanMesh { tolerance: self.coarse.tolerance + tolerance, ..self.coarse }
    }
}

/// One of the polynomial shapes that are made here. In a mirror it is turned, to face outward still.
fn placed(shape: &Shape, transform: &DAffine3) -> Option<Shape> {
    let is_mirrored = transform.matrix3.determinant() < 0.0;
    let point = |index: usize| transform.transform_point3(shape.points()[index]);
    let points = |turned: &[usize]| {
        (0..turned.len())
            .map(|k| point(if is_mirrored { turned[k] } else { k }))
            .collect::<Vec<_>>()
    };
    match shape {
        Shape::Curve(_) => Curve::new((0..4).map(point)).map(Shape::from),
        Shape::Patch(_) => Patch::new([3, 3], points(&net::TURNED_FAN)).map(Shape::from),
        Shape::Triangle(flat) if flat.degree() == 1 => {
            Triangle::new(1, points(&[0, 2, 1])).map(Shape::from)
        }
        Shape::Triangle(_) => Triangle::new(3, points(&net::TURNED_TRIANGLE)).map(Shape::from),
    }
    .ok()
}

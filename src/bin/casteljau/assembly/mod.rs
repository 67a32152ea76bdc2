//! The bodies of a CAD file in their places, with what it takes to draw and to probe them.

mod chart;
mod fit;
mod piece;
mod probe;
mod skin;

pub use fit::Fit;
pub use piece::{Piece, packed_color};
pub use probe::Touch;
pub use skin::Skin;

use crate::boxes;
use crate::source::Source;
use crate::task::Progress;
use anyhow::Result;
use casteljau::brep::Form;
use casteljau::geometry::Bounds;
use casteljau::glam::{DAffine3, DVec3};
use casteljau::tessellate::{BodyMesh, FailedFace, Options};
use casteljau::{Brep, Detail, LeanMesh, LeanOptions, Model, Plan, Untrimmed};
use piece::Faces;
use rayon::prelude::*;
use std::ops::Range;

/// As many as one body can have and still fit the buffers that its lines are drawn from.
const MOST_TRIANGLES: usize = 10_000_000;

pub struct Assembly {
    pub brep: Brep,
    /// The file's surfaces as patches, if none is trimmed.
    whole: Option<Model>,
    pub bodies: Vec<Body>,
    /// The instances that have something to draw, in their order.
    pub placed: Vec<Placed>,
    pub bounds: Bounds,
    /// What the skins keep in the whole, if they were made for a tolerance.
    pub tolerance: Option<f64>,
    /// For each instance, the one after its last descendant.
    ends: Vec<usize>,
}

pub struct Body {
    pub skin: Skin,
    pub bounds: Bounds,
    /// Its outermost points in some directions.
    pub outline: Vec<DVec3>,
    pub failed_faces: Vec<FailedFace>,
    pub is_closed: bool,
    /// Whether it has no curved face or edge, so that its skin is exact.
    pub is_polyhedron: bool,
    /// The number of the first of its surfaces among those of all bodies.
    first_surface: usize,
}

pub struct Placed {
    pub instance: usize,
    pub body: usize,
    /// Into the coordinates of the whole.
    pub transform: DAffine3,
    /// The most that the transform lengthens an axis.
    pub scale: f64,
    pub bounds: Bounds,
}

impl Assembly {
    pub fn new(
        brep: Brep,
        whole: Option<Model>,
        detail: Option<Detail>,
        progress: &Progress,
    ) -> Result<Self> {
        progress.begin("Meshing")?;
        let lean = first_mesh(&brep, detail, progress)?;
        progress.begin("Finding edges")?;
        let mut transforms: Vec<DAffine3> = Vec::new();
        let mut scales = vec![0.0_f64; lean.bodies().len()];
        for instance in brep.instances() {
            let above = instance.parent.map_or(DAffine3::IDENTITY, |parent| transforms[parent]);
            transforms.push(above * instance.transform);
            if let Some(body) = instance.body {
                scales[body] = scales[body].max(scale_of(&(above * instance.transform)));
            }
        }
        let first_surfaces: Vec<usize> = (0..scales.len())
            .scan(0, |next, body| {
                Some(std::mem::replace(next, *next + brep.surfaces(body).count()))
            })
            .collect();
        let body = |(index, mesh): (usize, &BodyMesh)| {
            Body::new(&brep, index, first_surfaces[index], mesh, lean.tolerance() / scales[index])
        };
        let bodies: Vec<Body> = lean.bodies().par_iter().enumerate().map(body).collect();

        let place = |(instance, transform): (usize, DAffine3)| {
            let body = brep.instances()[instance].body?;
            let outline = Some(&bodies[body].outline).filter(|outline| !outline.is_empty())?;
            let bounds = boxes::around(outline.iter().map(|&at| transform.transform_point3(at)));
            Some(Placed { instance, body, transform, scale: scale_of(&transform), bounds })
        };
        let placed: Vec<Placed> = transforms.into_iter().enumerate().filter_map(place).collect();
        let bounds = boxes::around(placed.iter().flat_map(|one| [one.bounds.min, one.bounds.max]));
        let mut ends: Vec<usize> = (1..=brep.instances().len()).collect();
        for (index, instance) in brep.instances().iter().enumerate().rev() {
            instance.parent.inspect(|&parent| ends[parent] = ends[parent].max(ends[index]));
        }
        let tolerance = (!matches!(detail, Some(Detail::Grid(_)))).then(|| lean.tolerance());
        Ok(Self { brep, whole, bodies, placed, bounds, tolerance, ends })
    }

    /// An instance and all that it holds.
    pub fn subtree(&self, instance: usize) -> Range<usize> {
        instance..self.ends.get(instance).copied().unwrap_or(instance)
    }

    pub fn placed_within(&self, instance: usize) -> &[Placed] {
        let Range { start, end } = self.subtree(instance);
        let [start, end] =
            [start, end].map(|limit| self.placed.partition_point(|one| one.instance < limit));
        &self.placed[start..end]
    }

    /// A part that holds nothing but one body stands for that body.
    pub fn part_of(&self, instance: usize) -> usize {
        let parent = self.brep.instances()[instance].parent;
        parent.filter(|&parent| self.subtree(parent).len() == 2).unwrap_or(instance)
    }

    /// Its faces as shapes with control nets: the file's own, or else fitted ones.
    pub fn as_shapes(&self, name: String) -> Result<Source> {
        let mut source = Source::built_in(self.whole.clone().unwrap_or_default(), name);
        source.brep = self.whole.is_none().then(|| self.brep.clone());
        source.fitted(None)
    }

    /// A body's mesh within a tolerance, or the nearest that is quick to make and to draw.
    pub fn finer_skin(&self, body: usize, tolerance: f64, progress: &Progress) -> Option<Skin> {
        const MOST_TRIANGLES: usize = 2_000_000;
        let alone = self.brep.alone(body)?;
        let mesh = |tolerance: f64| {
            let options =
                LeanOptions::new().with_tolerance(tolerance).with_max_triangles(MOST_TRIANGLES);
            let options = options.with_angle(20_f64.to_radians());
            LeanMesh::of_brep_with_progress(&alone, options, |part| progress.advance(part))
        };
        let lean = match mesh(tolerance) {
            Err(casteljau::tessellate::Error::TooFine {
                nearest: Some(Detail::Tolerance(nearest)),
                ..
            }) => mesh(nearest),
            other => other,
        };
        let lean = lean.ok()?;
        let mesh = &lean.bodies()[0];
        let faces = Faces::new(&self.brep, body, self.bodies[body].first_surface, mesh);
        Some(Skin::new(mesh, &faces, lean.tolerance()))
    }
}

impl Body {
    fn new(
        brep: &Brep,
        index: usize,
        first_surface: usize,
        mesh: &BodyMesh,
        tolerance: f64,
    ) -> Self {
        let skin = Skin::new(mesh, &Faces::new(brep, index, first_surface, mesh), tolerance);
        let is_closed = mesh.open_edge_count == 0 && mesh.volume != 0.0;
        // Planes that close meet in straight lines, and a file's own triangles have no other edges.
        let is_flat =
            |face: casteljau::brep::FaceSurface| matches!(face.form(), Form::Plane { .. });
        let is_polyhedron = mesh.mesh.segments().is_empty()
            && brep.surfaces(index).all(|face| is_closed && is_flat(face));
        let outline = skin.outline();
        Self {
            bounds: boxes::around(outline.iter().copied()),
            skin,
            outline,
            failed_faces: mesh.failed_faces.clone(),
            is_closed,
            is_polyhedron,
            first_surface,
        }
    }
}

fn scale_of(transform: &DAffine3) -> f64 {
    DVec3::AXES
        .map(|axis| transform.transform_vector3(axis).length())
        .into_iter()
        .fold(0.0, f64::max)
}

fn first_mesh(brep: &Brep, detail: Option<Detail>, progress: &Progress) -> Result<LeanMesh> {
    let options = LeanOptions::new().with_max_triangles(MOST_TRIANGLES);
    let options = match detail {
        Some(Detail::Tolerance(tolerance)) => options.with_tolerance(tolerance),
        Some(grid @ Detail::Grid(_)) => {
            let untrimmed = Untrimmed::new(brep, options)?;
            let options = Options::new(grid).with_max_triangles(MOST_TRIANGLES);
            let meshes =
                untrimmed.bodies().iter().map(|body| Plan::new(&body.model, options)?.mesh());
            let meshes = meshes.collect::<Result<Vec<_>, _>>()?;
            return Ok(untrimmed.assemble(meshes, 0.0));
        }
        _ => options,
    };
    Ok(LeanMesh::of_brep_with_progress(brep, options, |part| progress.advance(part))?)
}

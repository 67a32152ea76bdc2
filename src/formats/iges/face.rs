//! Loose faces: trimmed surfaces (144 with 142), bounded ones (143 with 141) and bare ones.
//!
//! A boundary comes in space, in the surface's parameters, or both ways. The curves in space are
//! preferred, as neighbours have the same ones.

use super::Scope;
use super::record::{Fields, Record};
use super::sections::Entity;
use super::style::{color_of, label_of};
use super::surface::Sheet;
use crate::brep::base::Base;
use crate::brep::body::{Body, Label};
use crate::brep::loose::{Rim, Rings, size_of};
use crate::brep::project::{Projector, invert};
use crate::brep::stretch::{Stretch, area_vector, head_to_tail, reverse};
use crate::brep::surface::Surface;
use crate::brep::trim::Trim;
use crate::formats::ReadError;
use crate::formats::fault::{Fault, Reading, tolerated};
use glam::{DAffine3, DVec3};

/// Curves in space are doubted if they miss their surface, or fail to close, by this part of their
/// size.
const DOUBT: f64 = 1e-2;
/// That is measured at about this many points.
const PROBES: usize = 5;

/// The curves of one loop.
struct Boundary<'a, 's> {
    scope: Scope<'a, 's>,
    /// Each with whether it runs backward. None if any is missing.
    in_space: Vec<(Entity<'a>, bool)>,
    in_parameters: Vec<Entity<'a>>,
    /// Where the file says.
    is_hole: Option<bool>,
}

impl Boundary<'_, '_> {
    fn chain(&self) -> Reading<Vec<Stretch>> {
        let mut chain = Vec::new();
        for &(curve, is_backward) in &self.in_space {
            let mut own = self.scope.chain(curve)?;
            if is_backward {
                reverse(&mut own);
            }
            chain.extend(own);
        }
        head_to_tail(&mut chain);
        Ok(chain)
    }

    fn chain_in_parameters(&self) -> Reading<Vec<Stretch>> {
        let chains = self
            .in_parameters
            .iter()
            .map(|&curve| self.scope.moved(DAffine3::IDENTITY).chain(curve));
        Ok(chains.collect::<Reading<Vec<_>>>()?.concat())
    }
}

/// A face that is yet to be added to a body.
pub(super) struct Loose {
    label: Label,
    base: Base,
    rings: Rings,
    rim: Rim,
    fault: Option<String>,
}

impl Loose {
    pub(super) fn add_to(self, body: &mut Body) {
        match body.add_loose_face(self.label.clone(), self.base, self.rings, self.rim) {
            Some(face) => face.fault = self.fault,
            None => body
                .lost_faces
                .push((self.label, self.fault.unwrap_or_else(|| "it has no limits".into()))),
        }
    }
}

/// Whether a boundary leaves it open which side of it is the face, as on a sphere or a torus.
fn is_closed_all_round(surface: &Surface) -> bool {
    let Surface::Spline(spline) = surface else { return matches!(surface, Surface::Torus { .. }) };
    let ([low, high], shares) = (spline.domain(), [0.0, 0.37, 0.71]);
    let side = |axis: usize, end: f64| {
        shares.map(|share| {
            let mut uv = low.lerp(high, share);
            uv[axis] = end;
            surface.point(uv)
        })
    };
    let sides = [0, 1].map(|axis| [side(axis, low[axis]), side(axis, high[axis])]);
    let near = 1e-3 * size_of(sides.into_iter().flatten().flatten());
    sides.into_iter().all(|[first, last]| {
        let is_seam = first.iter().zip(last).all(|(a, b)| a.distance(b) <= near);
        is_seam || size_of(first).max(size_of(last)) <= near
    })
}

fn has_no_area(surface: &Surface) -> bool {
    let Surface::Spline(spline) = surface else { return false };
    let [low, high] = spline.domain();
    [0.13, 0.47, 0.89].map(|share| low.lerp(high, share)).into_iter().all(|uv| {
        let [point, du, dv] = spline.jet(uv, uv).projected();
        let [du, dv] = [du * (high.x - low.x), dv * (high.y - low.y)];
        du.cross(dv).length()
            <= 1e-12 * (du.length() + dv.length()) * (point.length() + du.length())
    })
}

fn probes(points: &[DVec3]) -> impl Iterator<Item = DVec3> {
    points
        .iter()
        .copied()
        .skip(points.len() / (2 * PROBES))
        .step_by(points.len().div_ceil(PROBES).max(1))
}

fn is_on_surface(surface: &Surface, points: &[DVec3], near: f64) -> bool {
    let Surface::Spline(spline) = surface else {
        return probes(points)
            .all(|point| surface.point(invert(surface, point)).distance(point) <= near);
    };
    let mut projector = Projector::new(spline, [false; 2], near);
    let mut hint = None;
    probes(points).all(|point| {
        let (uv, distance) = projector.find(point, hint);
        hint = Some(uv);
        distance <= near
    })
}

fn is_on_rings(rings: &Rings, points: &[DVec3], near: f64) -> bool {
    probes(points).all(|point| {
        rings.rings.iter().flatten().any(|on| on.path.nearest(point, on.range).1 <= near)
    })
}

impl<'a, 's> Scope<'a, 's> {
    /// The boundary, and the surface that it names.
    fn boundary(
        self,
        entity: Entity<'a>,
        is_hole: Option<bool>,
    ) -> Reading<(Boundary<'a, 's>, Option<Entity<'a>>)> {
        if !matches!(entity.kind(), 141 | 142) {
            return Ok((
                Boundary {
                    scope: self,
                    in_space: vec![(entity, false)],
                    in_parameters: Vec::new(),
                    is_hole,
                },
                None,
            ));
        }
        let (scope, record) = self.enter(entity)?;
        let fields = &mut record.fields();
        let surface = fields.skip(if entity.kind() == 141 { 2 } else { 1 }).optional()?;
        let curves = match entity.kind() {
            141 => fields.counted(3, |fields| {
                Ok((fields.optional()?, fields.number()? == 2.0, fields.entities()?))
            })?,
            _ => fields
                .optional()
                .and_then(|flat| Ok(vec![(fields.optional()?, false, Vec::from_iter(flat))]))?,
        };
        let in_space: Option<Vec<_>> =
            curves.iter().map(|(curve, is_backward, _)| Some(((*curve)?, *is_backward))).collect();
        let is_traced = curves.iter().all(|curve| !curve.2.is_empty());
        let in_parameters =
            curves.into_iter().flat_map(|curve| curve.2).filter(|_| is_traced).collect();
        Ok((
            Boundary { scope, in_space: in_space.unwrap_or_default(), in_parameters, is_hole },
            surface,
        ))
    }

    /// A boundary as a curve by itself.
    pub(super) fn curve_on_surface(self, entity: Entity<'a>) -> Reading<Vec<Stretch>> {
        let (boundary, surface) = self.boundary(entity, None)?;
        let mut chain = boundary.chain()?;
        if let Some(surface) = surface.filter(|_| chain.is_empty())
            && let Sheet { base, parameters: Some(parameters) } =
                boundary.scope.surface(surface, true)?
        {
            chain = parameters.chain(&base.surface.unpacked(), &boundary.chain_in_parameters()?);
        }
        if chain.is_empty() { Err(entity.unusable("has no curve")) } else { Ok(chain) }
    }

    /// The face that an entity is, or why it is lost.
    pub(super) fn loose_face(
        self,
        entity: Entity<'a>,
        holder: &Label,
    ) -> Result<Result<Loose, (Label, String)>, ReadError> {
        let record = entity.record()?;
        let label = label_of(&record, holder);
        Ok(tolerated(self.read_face(&record, label.clone()))?.map_err(|reason| (label, reason)))
    }

    fn read_face(self, record: &Record<'a>, mut label: Label) -> Reading<Loose> {
        let (entity, fields) = (record.entity, &mut record.fields());
        let (mut scope, mut surface, mut loops) = (self, entity, Vec::new());
        if matches!(entity.kind(), 143 | 144 | 402) {
            scope = self.inside(entity)?;
        }
        match entity.kind() {
            144 => {
                surface = fields.entity()?;
                let count = fields.skip(1).count()?;
                loops.extend(fields.optional()?.map(|outer| (scope, outer, Some(false))));
                let holes = fields.list([count, 1], Fields::optional)?.into_iter().flatten();
                loops.extend(holes.map(|hole| (scope, hole, Some(true))));
            }
            143 => {
                surface = fields.skip(1).entity()?;
                loops.extend(fields.entities()?.into_iter().map(|ring| (scope, ring, None)));
            }
            // A plane, and those that are its holes.
            402 => {
                let count = fields.skip(1).count()?;
                surface = fields.entity()?;
                for hole in fields.list([count, 1], Fields::entity)? {
                    loops.extend(
                        scope.outline_of(hole)?.map(|(scope, ring)| (scope, ring, Some(true))),
                    );
                }
            }
            _ => {}
        }
        let has_outer =
            |loops: &[(Self, Entity, Option<bool>)]| loops.iter().any(|ring| ring.2 != Some(true));
        if !has_outer(&loops) {
            loops
                .extend(scope.outline_of(surface)?.map(|(scope, ring)| (scope, ring, Some(false))));
        }
        let is_cut = has_outer(&loops);
        let boundaries =
            loops.into_iter().map(|(scope, ring, is_hole)| Ok(scope.boundary(ring, is_hole)?.0));
        let boundaries = boundaries.collect::<Reading<Vec<_>>>()?;
        label.color = color_of(entity).or_else(|| color_of(surface)).or(label.color);
        let (sheet, fault) = match tolerated(scope.surface(surface, is_cut))? {
            Ok(sheet) => (sheet, None),
            Err(reason) => (Sheet { base: Base::missing(), parameters: None }, Some(reason)),
        };
        // Some programs write the faces that have no area too, with nothing round them.
        let is_blank =
            |boundary: &Boundary| boundary.in_space.is_empty() && boundary.in_parameters.is_empty();
        if is_cut && boundaries.iter().all(is_blank) && has_no_area(&sheet.base.surface.unpacked())
        {
            return Ok(Loose {
                label,
                base: sheet.base,
                rings: Rings::default(),
                rim: Rim::Around(None),
                fault,
            });
        }
        let mut rings =
            self.rings(entity, &sheet, &boundaries).map_err(|own| match (own, &fault) {
                (Fault::Unusable(_), Some(reason)) => Fault::Unusable(reason.clone()),
                (own, _) => own,
            })?;
        let rim = if is_cut { Rim::None } else { Rim::Around(None) };
        if sheet.base.surface.is_plane() {
            rings.oppose_holes();
        }
        Ok(Loose { label, base: sheet.base.on_lobe_of(&|| rings.samples()), rings, rim, fault })
    }

    /// The curve round a bounded plane (108).
    pub(super) fn outline_of(self, surface: Entity<'a>) -> Reading<Option<(Self, Entity<'a>)>> {
        if surface.kind() != 108 {
            return Ok(None);
        }
        let (inner, record) = self.enter(surface)?;
        Ok(record.fields().skip(4).optional()?.map(|curve| (inner, curve)))
    }

    fn rings(self, face: Entity, sheet: &Sheet, boundaries: &[Boundary]) -> Reading<Rings> {
        let in_space = boundaries.iter().try_fold(Rings::default(), |mut rings, boundary| {
            let chain = Some(boundary.chain()?).filter(|chain| !chain.is_empty());
            rings.add(chain.ok_or_else(|| face.unusable("has a boundary with no curve"))?);
            Ok(rings)
        });
        let in_space = tolerated(in_space)?.map_err(Fault::Unusable);
        let is_traced = !boundaries.is_empty()
            && boundaries.iter().all(|boundary| !boundary.in_parameters.is_empty());
        let Some(parameters) = sheet.parameters.as_ref().filter(|_| is_traced) else {
            return in_space;
        };
        let surface = sheet.base.surface.unpacked();
        let points = in_space.as_ref().map(Rings::samples).unwrap_or_default();
        let near = DOUBT * size_of(points.iter().copied());
        let is_placed = !points.is_empty() && is_on_surface(&surface, &points, near);
        let is_whole = in_space.as_ref().is_ok_and(|rings| rings.bridge <= DOUBT);
        if is_placed && is_whole && !is_closed_all_round(&surface) {
            return in_space;
        }
        let chains = match tolerated(
            boundaries.iter().map(Boundary::chain_in_parameters).collect::<Reading<Vec<_>>>(),
        )? {
            Ok(chains) => chains,
            Err(reason) => return in_space.or(Err(Fault::Unusable(reason))),
        };
        let areas: Vec<f64> = chains.iter().map(|chain| area_vector(chain).z.abs()).collect();
        let largest = areas.iter().copied().fold(0.0, f64::max);
        let trim = |((chain, area), boundary): ((Vec<Stretch>, f64), &Boundary)| Trim {
            chain,
            is_hole: boundary.is_hole.unwrap_or(area < largest),
        };
        let lifted = parameters
            .rings(&surface, chains.into_iter().zip(areas).zip(boundaries).map(trim).collect());
        self.count_points(face, lifted.samples().len())?;
        // Not every program has the standard's parameters.
        if is_placed && !is_on_rings(&lifted, &points, near) { in_space } else { Ok(lifted) }
    }
}

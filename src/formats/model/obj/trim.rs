//! The elements of a file with `trim` or `hole` statements, as faces.
//!
//! A model leaves trims out, and opens whatever is wrong with them. So a bad one is no error of the
//! file's, and costs its face only.

use super::element::Element;
use crate::bernstein::tensor::Tensor;
use crate::brep::base::{Base, Nurbs};
use crate::brep::body::{Body, Label};
use crate::brep::loose::Rim;
use crate::brep::path::Path;
use crate::brep::spline::SplineCurve;
use crate::brep::stretch::Stretch;
use crate::brep::trim::{Parametrisation, Trim};
use crate::brep::{Brep, Instance};
use crate::formats::fault::Work;
use crate::formats::{Cause, ReadError, limits, nurbs};
use glam::DVec4;
use std::sync::Arc;

/// One `trim` or `hole` statement.
pub struct Loop {
    pub line: usize,
    pub is_hole: bool,
    /// For each piece: its first and last parameter, and its `curv2` counted from 0.
    pub pieces: Result<Vec<([f64; 2], usize)>, ReadError>,
}

/// What trims are made of.
#[derive(Default)]
pub struct Flat {
    /// From `vp`: u, v, 0 and the weight. One that cannot be read is NaN.
    pub vertices: Vec<DVec4>,
    /// From `curv2`.
    pub curves: Vec<Result<Element, ReadError>>,
}

struct Faces<'a> {
    vertices: &'a [DVec4],
    curves: Vec<Result<Path, String>>,
    work: Work,
}

fn curve(element: &Element, vertices: &[DVec4], work: &Work) -> Result<SplineCurve, ReadError> {
    let (knots, controls) = element.spline(vertices)?;
    work.add_points(knots[0].cut_point_count()).map_err(|cause| cause.at(element.line))?;
    let is_sound = |point: &DVec4| {
        limits::check_coordinate(point.abs().element_sum()).is_ok() && point.w >= 0.0
    };
    if !controls.iter().all(is_sound) {
        return Err(Cause::syntax("a vertex of this curve is no usable point").at(element.line));
    }
    Ok(SplineCurve::from_knots(&knots[0], &controls))
}

impl Faces<'_> {
    fn trim(&self, Loop { line, is_hole, pieces }: &Loop) -> Result<Trim, String> {
        let stretch = |&(range, index): &([f64; 2], usize)| {
            let missing = || format!("line {line}: there is no `curv2` number {}", index + 1);
            let path = self.curves.get(index).ok_or_else(missing)?.as_ref()?;
            let Path::Spline(spline) = path else { return Err(missing()) };
            self.work
                .add_points(spline.points.len())
                .map_err(|cause| cause.at(*line).to_string())?;
            let domain @ [first, last] = spline.range();
            let [from, to] = range.map(|end| {
                nurbs::snapped(end, spline.breaks.iter().copied(), domain).clamp(first, last)
            });
            let range = if from == to { domain } else { [from.min(to), from.max(to)] };
            Ok(Stretch { path: path.clone(), range, reversed: to < from })
        };
        let chain = pieces.as_ref().map_err(ToString::to_string)?.iter().map(stretch);
        Ok(Trim { chain: chain.collect::<Result<_, _>>()?, is_hole: *is_hole })
    }

    fn add(&self, body: &mut Body, element: &Element, label: Label) -> Result<(), String> {
        let (knots, values) = element.spline(self.vertices).map_err(|error| error.to_string())?;
        let Ok(knots) = <[_; 2]>::try_from(knots) else {
            let spline =
                curve(element, self.vertices, &self.work).map_err(|error| error.to_string())?;
            body.add_wire(label, Stretch::spline(spline));
            return Ok(());
        };
        let counts = knots.each_ref().map(|knots| knots.point_count());
        let base = Base::from(Nurbs { knots, controls: Tensor { counts, values } }.stored(true));
        let trims =
            element.loops.iter().map(|ring| self.trim(ring)).collect::<Result<Vec<_>, _>>()?;
        // Holes that come before any `trim` are in the whole of the surface.
        let rim = if trims.first().is_none_or(|first| first.is_hole) {
            Rim::Around(None)
        } else {
            Rim::None
        };
        let rings = Parametrisation::default().rings(&base.surface.unpacked(), trims);
        self.work.add_points(rings.samples().len()).map_err(|cause| cause.to_string())?;
        body.add_loose_face(label, base, rings, rim);
        Ok(())
    }
}

/// Each element comes with the index of its first shape in the model.
pub fn brep(elements: &[(Element, usize)], vertices: &[DVec4], flat: Flat) -> Brep {
    let work = Work::default();
    let path = |element: Result<Element, ReadError>| {
        let spline = element.and_then(|element| curve(&element, &flat.vertices, &work));
        spline.map(|spline| Path::Spline(Arc::new(spline))).map_err(|error| error.to_string())
    };
    let faces = Faces { vertices, curves: flat.curves.into_iter().map(path).collect(), work };
    let mut body = Body { is_loose: true, ..Body::default() };
    for (element, id) in elements {
        let label =
            Label { id: *id, name: element.name.as_deref().map(str::to_owned), color: None };
        if let Err(reason) = faces.add(&mut body, element, label.clone()) {
            body.lost_faces.push((label, reason));
        }
    }
    Brep {
        bodies: vec![body],
        instances: vec![Instance::new("", None, Some(0))],
        unit: String::new(),
    }
}

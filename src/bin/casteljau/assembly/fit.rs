//! A body as cubics, for the GPU to tessellate, with its edges as curves.

use super::Assembly;
use super::chart::Chart;
use super::piece::{Faces, Piece};
use casteljau::glam::{DVec2, DVec3};
use casteljau::{Curve, LeanOptions, Model, Shape, Untrimmed};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// With more, planning each frame would cost more than the lean mesh does.
const MOST_SHAPES: usize = 300_000;

pub struct Fit {
    pub model: Model,
    /// One for each shape.
    pub pieces: Vec<Piece>,
    pub tolerance: f64,
}

type EndsKey = [[u64; 3]; 2];

impl Assembly {
    /// `None` if it cannot be made, or would lose a face that the skin has.
    pub fn fit(&self, index: usize, tolerance: f64) -> Option<Fit> {
        let options = LeanOptions::new().with_tolerance(tolerance).with_max_triangles(MOST_SHAPES);
        let untrimmed = Untrimmed::new(&self.brep.alone(index)?, options).ok()?;
        let (body, fitted) = (&self.bodies[index], &untrimmed.bodies()[0]);
        let failed = || body.failed_faces.iter().map(|face| face.id);
        if !untrimmed.failed_faces().all(|face| failed().any(|id| id == face.id)) {
            return None;
        }
        let faces = Faces::with(&self.brep, index, body.first_surface, failed(), body.is_closed);
        let colors: FxHashMap<u32, [u8; 4]> =
            body.skin.pieces.iter().map(|piece| (piece.id, piece.color)).collect();

        let shapes: Vec<(usize, &Shape)> =
            fitted.face_ids.iter().copied().zip(fitted.model.shapes()).collect();
        let of_face = |run: &[(usize, &Shape)]| {
            let (id, shapes) = (run[0].0, || run.iter().map(|&(_, shape)| shape));
            let piece = faces.piece(id, colors.get(&(id as u32)).copied().unwrap_or_default());
            let slack = 4.0 * (tolerance + untrimmed.gap());
            let chart = faces.surface(id).and_then(|surface| Chart::of_spline(surface, slack));
            let mut last = None;
            let mut own = |shape| {
                chart.as_ref().map_or(piece, |chart| piece.over(places(chart, shape, &mut last)))
            };
            (shapes().map(&mut own).collect(), piece.edge(), border(shapes()))
        };
        let runs: Vec<(Vec<Piece>, _, _)> =
            shapes.par_chunk_by(|a, b| a.0 == b.0).map(of_face).collect();

        let mut fit = Fit { model: fitted.model.clone(), pieces: Vec::new(), tolerance };
        fit.pieces.extend(runs.iter().flat_map(|(pieces, ..)| pieces));
        let mut drawn = FxHashSet::default();
        for (_, edge, border) in runs {
            for (_, curve) in border.into_iter().filter(|(ends, _)| drawn.insert(*ends)) {
                fit.model.push(curve);
                fit.pieces.push(edge);
            }
        }
        Some(fit)
    }
}

/// The sides that only one of a face's shapes has. Those between the same ends are the same curve.
fn border<'a>(shapes: impl Iterator<Item = &'a Shape>) -> Vec<(EndsKey, Curve)> {
    let keyed = |curve: Curve| {
        let bits = |point: DVec3| (point + 0.0).to_array().map(f64::to_bits);
        let [a, b] = [0, curve.degree()].map(|end| bits(curve.points()[end]));
        (a != b).then_some(([a.min(b), a.max(b)], curve))
    };
    let mut sides: Vec<(EndsKey, Curve)> =
        shapes.flat_map(Shape::boundaries).filter_map(keyed).collect();
    sides.sort_by_key(|(ends, _)| *ends);
    sides
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|same| same.len() == 1)
        .map(|same| same[0].clone())
        .collect()
}

/// Where on the spline a shape's (0, 0), (1, 0), (0, 1) and (1, 1) are.
fn places(chart: &Chart, shape: &Shape, last: &mut Option<DVec2>) -> [DVec2; 4] {
    // A patch has a pole at u = 0, whose two places are found from beside it.
    let corners = match shape {
        Shape::Patch(_) => [[0.02, 0.0], [1.0, 0.0], [0.02, 1.0], [1.0, 1.0]],
        _ => [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.5, 0.5]],
    };
    let points = corners.map(|[u, v]| shape.point(u, v));
    let (middle, [a, b, c, d]) = chart.places(shape.point(0.35, 0.35), points, *last);
    *last = Some(middle);
    // On a triangle, the blend at (0.5, 0.5) is the mean of all four.
    [a, b, c, if matches!(shape, Shape::Patch(_)) { d } else { 4.0 * d - a - b - c }]
}

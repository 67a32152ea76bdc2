//! Convex hulls, curvature combs, patch edges and joins.

use super::Artist;
use crate::render::Camera;
use crate::render::sample::evenly;
use crate::render::sketch::{Label, Pen, Sketch};
use crate::render::theme::Palette;
use casteljau::geometry::Continuity;
use casteljau::glam::{DVec2, DVec3};
use casteljau::{Curve, Shape};

/// With more shapes than this and none selected, a layer shows one of them.
const MOST_SHAPES: usize = 1000;

/// The pen for a join of this continuity, or for an open edge.
pub fn edge_style(class: Option<Continuity>, palette: &Palette) -> Pen {
    let rank = match class {
        None | Some(Continuity::Broken) => return Pen::new(palette.text, 3.6),
        Some(Continuity::C0) => 0,
        Some(Continuity::G1) => 1,
        Some(Continuity::C1) => 2,
        Some(Continuity::G2) => 3,
        Some(_) => 4,
    };
    Pen::new(palette.continuity[rank], 2.6)
}

impl Artist<'_> {
    fn examined(&self) -> &[Shape] {
        &self.scene.model.shapes()[self.scene.focus(self.settings.selected_shape, MOST_SHAPES)]
    }

    pub(super) fn hulls(&self, sketch: &mut Sketch) {
        let pen = Pen::new(self.palette().hull, 1.3);
        for shape in self.examined() {
            let hull = shape.hull();
            let place = |vertex: usize| hull.vertices()[vertex];
            hull.faces().iter().for_each(|face| sketch.face(&face.map(place), pen.faded(0.13)));
            hull.edges().iter().for_each(|edge| sketch.line(edge.map(place), pen));
        }
    }

    pub(super) fn edges(&self, sketch: &mut Sketch) {
        let edges = self.scene.edges();
        let thinning = (edges.len() as f32 / 100.0).powf(-0.25).clamp(0.3, 1.0);
        let tolerance = self.scene.size() * if edges.len() > 2000 { 3e-4 } else { 3e-5 };
        for &(side, class) in edges {
            let boundary = &self.scene.model.shapes()[side.shape].boundaries()[side.boundary];
            let pen = edge_style(class, self.palette());
            sketch.line(flattened(boundary, tolerance), Pen { width: pen.width * thinning, ..pen });
        }
    }

    /// A few joins of surfaces are labelled above their edges, where the text hides nothing, and more in
    /// their middles. Among many, only the selected shape's are.
    pub(super) fn join_labels(&self, camera: &Camera, labels: &mut Vec<Label>) {
        const MOST_SHAPES: usize = 40;
        const FEW_JOINS: usize = 4;
        let (joins, focus) =
            (self.scene.joins(), self.scene.focus(self.settings.selected_shape, MOST_SHAPES));
        for join in
            joins.iter().filter(|join| join.sides.iter().any(|side| focus.contains(&side.shape)))
        {
            let (side, up) = (join.sides[0], camera.basis().y_axis);
            let anchor = match &self.scene.model.shapes()[side.shape] {
                Shape::Curve(curve) => curve.point(side.boundary as f64),
                surface => {
                    let edge = &surface.boundaries()[side.boundary];
                    let rises = (edge.point(1.0) - edge.point(0.0)).dot(up) > 0.0;
                    edge.point(if joins.len() <= FEW_JOINS { f64::from(rises) } else { 0.5 })
                }
            };
            labels.push(Label::new(
                join.continuity.to_string(),
                self.palette().text,
                anchor,
                DVec2::NEG_Y * 10.0,
            ));
        }
    }

    /// All combs share one scale, so a jump in curvature at a join shows as a step.
    pub(super) fn combs(&self, sketch: &mut Sketch) {
        const SAMPLES_PER_TOOTH: usize = 4;
        let shapes = self.examined();
        let teeth = (300 / shapes.len().max(1)).clamp(6, 64);
        let curves =
            shapes.iter().filter_map(|s| if let Shape::Curve(c) = s { Some(c) } else { None });
        let combs: Vec<Vec<_>> = curves
            .map(|curve| {
                evenly(teeth * SAMPLES_PER_TOOTH)
                    .map(|t| (curve.point(t), bend(curve, t)))
                    .collect()
            })
            .collect();

        // Curvature has no bound near a cusp, so the scale comes from a high quantile, and teeth
        // are cut off at twice that length.
        let mut bends: Vec<f64> = combs.iter().flatten().map(|(_, bend)| bend.length()).collect();
        bends.sort_by(f64::total_cmp);
        let Some(&typical) = bends.get(bends.len() * 9 / 10) else { return };
        let length = 0.1
            * self.settings.comb_scale
            * self.scene.size()
            * (shapes.len() as f64 / 8.0).powf(-0.4).min(1.0);
        let scale = length / typical.max(0.01 / self.scene.size());
        let tip =
            |&(root, bend): &(DVec3, DVec3)| root - (bend * scale).clamp_length_max(2.0 * length);
        let pen = Pen::new(self.palette().levels[1], 1.0);
        for comb in &combs {
            for tooth in comb.iter().step_by(SAMPLES_PER_TOOTH) {
                sketch.line([tooth.0, tip(tooth)], pen.faded(0.55));
            }
            sketch.line(comb.iter().map(tip), Pen { width: 1.5, ..pen });
        }
    }
}

/// The curvature vector, or zero where there is none.
fn bend(curve: &Curve, t: f64) -> DVec3 {
    curve.normal(t).zip(curve.curvature(t)).map_or(DVec3::ZERO, |(normal, size)| normal * size)
}

/// Halves the curve until each control polygon is within `tolerance` of its chord.
fn flattened(curve: &Curve, tolerance: f64) -> Vec<DVec3> {
    const DEEPEST: u32 = 24;
    const MOST_POINTS: usize = 2000;
    let mut points = vec![curve.points()[0]];
    let mut pending = vec![(curve.clone(), 0)];
    while let Some((piece, depth)) = pending.pop() {
        let (start, end) = (piece.points()[0], piece.points()[piece.degree()]);
        let chord = (end - start).normalize_or_zero();
        let near =
            |&point: &DVec3| (point - start).reject_from_normalized(chord).length() <= tolerance;
        let done =
            depth == DEEPEST || points.len() > MOST_POINTS || piece.points().iter().all(near);
        match (!done).then(|| piece.split(0.5)) {
            Some(Ok([before, after])) => pending.extend([(after, depth + 1), (before, depth + 1)]),
            _ => points.push(end),
        }
    }
    points
}

//! Joins along the shared edges of surfaces.

use super::ribbon::Ribbon;
use super::{Join, Sample, Verdict, size};
use crate::bernstein::basis;
use crate::geometry::{Model, Partials, Shape, Side, Topology};
use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

/// Below this ratio of the area Su × Sv to the longer side's square, a normal is taken as a limit.
const SINGULAR: f64 = 1e-7;

/// The Bernstein polynomials at each sample, by degree and number of steps.
type Tables = FxHashMap<(usize, usize), Vec<Vec<f64>>>;

pub(super) fn joins(model: &Model, topology: &Topology) -> Vec<Join> {
    let (mut joins, mut tables) = (Vec::new(), Tables::default());
    for (index, edge) in topology.edges().iter().enumerate() {
        for &other in &edge.sides()[1..] {
            let sides = [edge.sides()[0], other];
            joins.extend(
                judge(model, sides, &mut tables).map(|found| found.join(sides, Some(index))),
            );
        }
    }
    joins
}

/// `None` if the sides are not of this model's surfaces.
fn judge(model: &Model, sides: [Side; 2], tables: &mut Tables) -> Option<Verdict> {
    let shapes = [model.shapes().get(sides[0].shape)?, model.shapes().get(sides[1].shape)?];
    let origin = shapes[0].points()[0];
    let ribbon = |k: usize| Ribbon::new(shapes[k], sides[k].boundary, origin);
    let ribbons = [ribbon(0)?, ribbon(1)?];
    // More samples than the difference of two derivatives has roots, and one in the middle.
    let steps = 2 * ribbons[0].degree().max(ribbons[1].degree()) + 2;
    let keys = ribbons.each_ref().map(|ribbon| (ribbon.degree(), steps));
    for key in keys {
        let at = |step| basis::values(key.0, step as f64 / steps as f64);
        tables.entry(key).or_insert_with(|| (0..=steps).map(at).collect());
    }
    let (tables, mut verdict) = (keys.map(|key| &tables[&key]), Verdict::default());
    for step in 0..=steps {
        verdict.add([0, 1].map(|k| {
            let step = if sides[k].reversed { steps - step } else { step };
            let (point, partials) = ribbons[k].sample(&tables[k][step]);
            // At a pole the limit depends on the way in, so only the inside of an edge takes one.
            let (normal, bend) = match regular(&partials) {
                Some((normal, bend)) => (Some(normal), Some(bend)),
                None if step % steps == 0 => (None, None),
                None => limits(shapes[k], sides[k].boundary, step as f64 / steps as f64),
            };
            // Surfaces that face the same way run along their edge in opposite directions.
            let facing = if sides[k].reversed == (k == 1) { 1.0 } else { -1.0 };
            let across = [if k == 0 { -partials.dv } else { partials.dv }, partials.dvv];
            Sample { point, across, direction: normal.map(|normal| normal * facing), bend }
        }));
    }
    Some(verdict)
}

/// The normal and the mean curvature vector, where the parameter lines cross cleanly.
fn regular(partials: &Partials) -> Option<(DVec3, DVec3)> {
    let &Partials { du, dv, duu, duv, dvv } = partials;
    let scale = 1.0 / size(du).max(size(dv));
    let [du, dv, duu, duv, dvv] = [du, dv, duu, duv, dvv].map(|derivative| derivative * scale);
    let (normal, area) = du.cross(dv).normalize_and_length();
    let forms = dvv * du.dot(du) - duv * (2.0 * du.dot(dv)) + duu * dv.dot(dv);
    (area > SINGULAR).then(|| (normal, normal * (forms.dot(normal) * scale / (2.0 * area * area))))
}

/// The same as limits from inside, at `t` along a boundary.
fn limits(shape: &Shape, boundary: usize, t: f64) -> (Option<DVec3>, Option<DVec3>) {
    let along = |corners: &[DVec2]| {
        corners[boundary % corners.len()].lerp(corners[(boundary + 1) % corners.len()], t)
    };
    let (normal, curvature) = match shape {
        Shape::Curve(_) => (None, None),
        Shape::Patch(patch) => {
            let at = along(&[DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]);
            (patch.normal(at.x, at.y), patch.curvature(at.x, at.y))
        }
        Shape::Triangle(triangle) => {
            let at = along(&[DVec2::ZERO, DVec2::X, DVec2::Y]);
            (triangle.normal(at.x, at.y), triangle.curvature(at.x, at.y))
        }
    };
    (normal, normal.zip(curvature).map(|(normal, curvature)| normal * curvature.mean))
}

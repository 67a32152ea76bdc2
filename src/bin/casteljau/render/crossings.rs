//! Where curves in a plane of constant z cross one another or themselves.

use casteljau::geometry::Bounds;
use casteljau::glam::DVec3;
use casteljau::{Curve, Model, Shape};

/// Lengths below this fraction of the model's size, and parameters this near an end, count as zero.
const NEGLIGIBLE: f64 = 1e-6;

pub fn crossings(model: &Model, size: f64) -> Vec<DVec3> {
    let slack = NEGLIGIBLE * size;
    let mut curves: Vec<(&Curve, Bounds)> = (model.shapes().iter())
        .filter_map(|shape| {
            if let Shape::Curve(curve) = shape { Some((curve, curve.bounds())) } else { None }
        })
        .filter(|(_, bounds)| bounds.max.z - bounds.min.z <= slack)
        .collect();
    curves.sort_by(|a, b| a.1.min.x.total_cmp(&b.1.min.x));
    let mut found = Vec::new();
    for (index, (curve, bounds)) in curves.iter().enumerate() {
        found.extend(self_crossings(curve));
        let (min, max) = (bounds.min - slack, bounds.max + slack);
        for (other, bounds) in curves[index + 1..].iter().take_while(|(_, b)| b.min.x <= max.x) {
            if bounds.min.cmple(max).all() && bounds.max.cmpge(min).all() {
                found.extend(between(curve, other));
            }
        }
    }
    found
}

/// Leaves out the joins of a chain and the stretches that both curves share.
fn between(first: &Curve, second: &Curve) -> impl Iterator<Item = DVec3> + use<> {
    let at_end = |t: &f64| t.min(1.0 - t) <= NEGLIGIBLE;
    let meetings = first.intersections(second).into_iter();
    meetings
        .filter(move |meeting| {
            meeting.overlap_end.is_none() && !meeting.parameters.iter().all(at_end)
        })
        .map(|meeting| meeting.point)
}

/// Crosses pieces of the curve with one another. A loop that lies within one piece is missed.
fn self_crossings(curve: &Curve) -> Vec<DVec3> {
    // Uneven, so that the crossing of a symmetric loop does not fall on two cuts.
    let count = if curve.degree() < 3 { 0 } else { (2 * curve.degree()).min(24) };
    let cut = |index: usize| (index as f64 / count as f64).powf(1.03);
    let pieces: Vec<Curve> =
        (0..count).flat_map(|i| curve.restricted([cut(i), cut(i + 1)])).collect();
    let pairs = (0..pieces.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    pairs.flat_map(|(i, j)| between(&pieces[i], &pieces[j])).collect()
}

//! Joins between the ends of curves.

use super::{Continuity, Join, Sample, Verdict};
use crate::geometry::topology::{WELD_FRACTION, Welder};
use crate::geometry::{Curve, Model, Shape, Side};

impl Curve {
    /// How smoothly `next` carries on from this curve's end. They meet if they are within 1e-6 of
    /// the longer one's size.
    pub fn continuity(&self, next: &Self) -> Continuity {
        let verdict = judge([(self, 1), (next, 0)]);
        let size = self.bounds().size().max(next.bounds().size());
        let meet = verdict.gap <= WELD_FRACTION * size + self.net.noise();
        if meet { verdict.continuity() } else { Continuity::Broken }
    }
}

/// Each curve comes with its end: 0 or 1.
fn judge(ends: [(&Curve, usize); 2]) -> Verdict {
    let mut verdict = Verdict::default();
    verdict.add([0, 1].map(|k| {
        let (curve, end) = ends[k];
        let (t, sign) = (end as f64, if end == k { -1.0 } else { 1.0 });
        Sample {
            point: curve.point(t),
            across: [curve.derivative(t, 1) * sign, curve.derivative(t, 2)],
            direction: curve.tangent(t).map(|tangent| tangent * sign),
            bend: curve.curvature(t).map(|size| curve.normal(t).unwrap_or_default() * size),
        }
    }));
    verdict
}

type End<'a> = (&'a Curve, Side);

pub(super) fn joins(model: &Model, weld_distance: f64) -> Vec<Join> {
    let mut welder = Welder::new(weld_distance, 0);
    let mut ends = Vec::new();
    for (index, shape) in model.shapes().iter().enumerate() {
        let Shape::Curve(curve) = shape else { continue };
        if curve.points().iter().any(|point| *point != curve.points()[0]) {
            for (boundary, corner) in curve.corners().into_iter().enumerate() {
                let side = Side { shape: index, boundary, reversed: false };
                ends.push((welder.weld(curve.points()[corner]), (curve, side)));
            }
        }
    }
    ends.sort_by_key(|&(place, _)| place);
    let junctions = ends.chunk_by(|a, b| a.0 == b.0);
    let pairs = junctions.flat_map(|ends| pair_up(ends.iter().map(|&(_, end)| end)));
    let join = |pair: [End; 2]| {
        judge(pair.map(|(curve, side)| (curve, side.boundary))).join(pair.map(|end| end.1), None)
    };
    pairs.map(join).collect()
}

/// Pairs the ends that meet at one point: each curve with the next, then the last two if two remain.
fn pair_up<'a>(ends: impl Iterator<Item = End<'a>>) -> Vec<[End<'a>; 2]> {
    let (mut pairs, mut loose) = (Vec::new(), Vec::<End>::new());
    for end in ends {
        let leads_here = |(_, side): &mut End| {
            (side.shape + 1, side.boundary, 0) == (end.1.shape, 1, end.1.boundary)
        };
        match loose.pop_if(leads_here) {
            Some(previous) => pairs.push([previous, end]),
            None => loose.push(end),
        }
    }
    if let [a, b] = loose[..] {
        pairs.push(if a.1.boundary < b.1.boundary { [b, a] } else { [a, b] });
    }
    pairs
}

//! Tight bounding boxes, by branch and bound: a net's corners are on the shape, and its other
//! control points limit how much farther the shape can go.

use super::{Model, Shape, Weighted};
use crate::bernstein::tensor::Tensor;
use glam::{DVec2, DVec3};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// How near each face of the box comes to the truth, as a share of the box's longest side.
const BOUNDS_ACCURACY: f64 = 1e-13;
/// The same for the size. Six faces can be off, so the diagonal is within 1e-4.
const SIZE_ACCURACY: f64 = 2.5e-5;
/// A peak takes under a hundred splits. A level ridge that runs across the parameter lines would
/// take millions, so after this many the search digs into one piece, which finds the ridge's height.
const BROAD_SPLITS: usize = 400;
const MOST_SPLITS: usize = 600;
/// After this many splits in all, the rest of a model is searched to the accuracy of its size.
const EXACT_SPLITS: usize = 200_000;

/// An axis-aligned box.
///
/// ```
/// let arch = casteljau::Curve::new([[0.0, 0.0, 0.0], [1.0, 2.0, 0.0], [2.0, 0.0, 0.0]])?;
/// assert_eq!(arch.bounds().max.y, 1.0);
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least coordinates.
    pub min: DVec3,
    /// The greatest coordinates.
    pub max: DVec3,
}

impl Bounds {
    /// The middle of the box.
    pub fn center(&self) -> DVec3 {
        self.min * 0.5 + self.max * 0.5
    }

    /// The length of the diagonal.
    pub fn size(&self) -> f64 {
        length(self.max - self.min)
    }

    pub(super) fn of(shape: &Shape) -> Self {
        Search::run(std::slice::from_ref(shape), BOUNDS_ACCURACY).bounds()
    }

    /// Zero if there is no shape.
    pub(crate) fn of_corners(shapes: &[Shape]) -> Self {
        let both = |a: Self, b: Self| Self::around(a.min, [a.max, b.min, b.max]);
        let runs = in_runs(shapes, |run| run.iter().map(Shape::corner_bounds).reduce(both));
        runs.into_iter()
            .flatten()
            .reduce(both)
            .unwrap_or(Self { min: DVec3::ZERO, max: DVec3::ZERO })
    }

    pub(crate) fn around(first: DVec3, rest: impl IntoIterator<Item = DVec3>) -> Self {
        rest.into_iter().fold(Self { min: first, max: first }, |Self { min, max }, point| Self {
            min: min.min(point),
            max: max.max(point),
        })
    }
}

/// `f64::max` in one instruction, for a `most` that is no NaN.
#[inline(always)]
pub(crate) fn greater(most: f64, value: f64) -> f64 {
    if value > most { value } else { most }
}

/// A length whose square may be out of range.
pub(super) fn length(vector: DVec3) -> f64 {
    vector.x.hypot(vector.y).hypot(vector.z)
}

/// A few shapes start no thread.
fn in_runs<'a, T: Send>(
    shapes: &'a [Shape],
    work: impl Fn(&'a [Shape]) -> T + Sync + Send,
) -> Vec<T> {
    const RUN: usize = 4096;
    if shapes.len() <= RUN {
        vec![work(shapes)]
    } else {
        shapes.par_chunks(RUN).map(work).collect()
    }
}

impl Model {
    /// The tight bounding box: that of the shapes themselves, not of their control points.
    /// `None` for a model with no shapes.
    ///
    /// It is right to about 13 digits, or to 4 where a slanting ridge or thousands of peaks come
    /// that near to a tie.
    pub fn bounds(&self) -> Option<Bounds> {
        (!self.shapes().is_empty()).then(|| Search::run(self.shapes(), BOUNDS_ACCURACY).bounds())
    }

    /// The diagonal of [`Self::bounds`] to one part in 10,000, which is quicker to find.
    /// It is 0 for a model with no shapes.
    pub fn size(&self) -> f64 {
        if self.shapes().is_empty() {
            return 0.0;
        }
        Search::run(self.shapes(), SIZE_ACCURACY).bounds().size()
    }
}

struct Search {
    /// The greatest coordinates of the points found so far, and the greatest of their negatives.
    farthest: [DVec3; 2],
    accuracy: f64,
    splits: usize,
}

const SIGNS: [f64; 2] = [1.0, -1.0];

impl Search {
    fn run(shapes: &[Shape], accuracy: f64) -> Self {
        let Bounds { min, max } = Bounds::of_corners(shapes);
        let mut search = Self { farthest: [max, -min], accuracy, splits: 0 };
        let may_reach_out = |shape: &&Shape| {
            let hull = Bounds::around(min, shape.points().iter().copied());
            shape.weights().is_some() || hull.min != min || hull.max.cmpgt(max).any()
        };
        let outer = in_runs(shapes, |run| Vec::from_iter(run.iter().filter(may_reach_out)));
        outer.into_iter().flatten().for_each(|shape| search.include(shape));
        search
    }

    fn bounds(&self) -> Bounds {
        Bounds { min: DVec3::ZERO - self.farthest[1], max: self.farthest[0] }
    }

    fn slack(&self) -> f64 {
        let accuracy = if self.splits < EXACT_SPLITS { self.accuracy } else { SIZE_ACCURACY };
        accuracy * (self.farthest[0] + self.farthest[1]).max_element()
    }

    fn include(&mut self, shape: &Shape) {
        let has_direction = shape.weights().is_some_and(|weights| weights.contains(&0.0));
        let hull = Bounds::around(shape.points()[0], shape.points().iter().copied());
        let mut net = None;
        for (side, limit) in [hull.max, -hull.min].into_iter().enumerate() {
            let excess = limit - self.farthest[side];
            for axis in 0..3 {
                if has_direction || excess[axis] > self.slack() {
                    self.climb(net.get_or_insert_with(|| shape.tensor()), side, axis);
                }
            }
        }
    }

    /// Pushes one face of the box out as far as `net`'s shape goes, most promising piece first.
    fn climb(&mut self, net: &Tensor<Weighted>, side: usize, axis: usize) {
        // Heights count from the face, as (w h, w), so they keep their digits far from the origin.
        let base = self.farthest[side][axis];
        let origin = DVec3::splat(base * SIGNS[side]);
        let mut piece = net.map(|control| {
            let homogeneous = control.homogeneous(origin);
            DVec2::new(homogeneous[axis] * SIGNS[side], homogeneous.w)
        });
        let (mut best, mut pending) = (0.0_f64, BTreeMap::new());
        for count in 0..MOST_SPLITS {
            for (k, half) in piece.split(most_bent_axis(&piece, best), 0.5).into_iter().enumerate()
            {
                best = half.corners().iter().map(|corner| corner.x / corner.y).fold(best, f64::max);
                // The bits of floats that are not negative sort as the floats do.
                let urgency = (count.max(BROAD_SPLITS), ceiling(&half).to_bits(), count, k);
                pending.insert(urgency, half);
            }
            self.farthest[side][axis] = base + best;
            self.splits += 1;
            let worth_splitting = std::iter::from_fn(|| pending.pop_last())
                .find(|&((_, ceiling, ..), _)| f64::from_bits(ceiling) > best + self.slack());
            let Some((_, next)) = worth_splitting else { break };
            piece = next;
        }
    }
}

/// A height that the piece does not exceed, at least 0. A direction that points up makes it infinite.
fn ceiling(piece: &Tensor<DVec2>) -> f64 {
    let above = piece.values.iter().filter(|value| value.x > 0.0);
    above.map(|value| value.x / value.y).fold(0.0, f64::max)
}

/// The axis along which w (h - level) has the larger second differences. Splitting only there
/// settles a ridge along a parameter line as fast as a curve.
fn most_bent_axis(piece: &Tensor<DVec2>, level: f64) -> usize {
    let height = |i, j| piece.get(i, j).dot(DVec2::new(1.0, -level));
    let bend = |[di, dj]: [usize; 2]| {
        let mut largest = 0.0_f64;
        for i in 2 * di..piece.counts[0] {
            for j in 2 * dj..piece.counts[1] {
                let outer = height(i, j) + height(i - 2 * di, j - 2 * dj);
                largest = largest.max((outer - 2.0 * height(i - di, j - dj)).abs());
            }
        }
        largest
    };
    // The bias keeps rounding from deciding a tie, so a scaled model is split in the same way.
    usize::from(bend([0, 1]) > 1.0123 * bend([1, 0]))
}

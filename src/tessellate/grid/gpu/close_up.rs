//! Shapes that are cut unevenly: finely only where they are both in view and near.
//!
//! A close-up keeps its one grid, so slots, patterns and the budget treat it as any other shape. Only
//! the parameters of its lines differ. They come from lists, which `probe.wgsl` and `grade.wgsl` make
//! anew for each view: one for u, one for v, and one for each edge, which all its sides follow.
//!
//! **A tolerance for every point.** The bound of `flatness.rs` pairs each point of a shape with one
//! of the mesh, at a distance ε that depends only on the cell that holds it and on how the shape
//! bends there. A point in view needs ε to be within the allowance for its depth (`view.rs`). A point
//! at a distance o outside the view needs only ε < o, for then its partner is unseen too.
//!
//! **Bins.** Each of u and v is split into equal bins, and a bin takes the highest rate that any
//! point across the shape needs. No segment that touches the bin may be wider than one over that. A
//! triangle lies within one segment of a list along u and one along v, so it is fine enough for all
//! its points. An edge's bins take the highest rate of its sides.
//!
//! **The audit.** A frame over its budget spreads fewer vertices over the same lists, and a wide
//! segment can then reach into a fine bin. So its error is found afresh, from the segments as they are.
//!
//! The price of one grid is that fine lines run on across the whole shape. It is highest at a pole,
//! which all lines of one direction reach.

use super::Tessellator;

/// More shapes than this are seldom both large and near. The rest are cut evenly.
pub(super) const MOST_CLOSE_UPS: usize = 64;
/// Enough that the finest cells, which rounding limits, fill only a few bins.
pub(super) const BINS: u32 = 256;
/// The most workgroups that probe a shape, along u and along v.
pub(super) const MOST_TILES: u32 = 8;
/// Shapes are ranked by the binary logarithm of their cells.
pub(super) const RANKS: u32 = 32;
pub(super) const LISTS_PER_CLOSE_UP: u32 = 6;
pub(super) const LIST_WORDS: u32 = 256;
/// The least spacing that is not even; see `spacing.wgsl`.
pub(super) const FIRST_LISTED: u32 = 2;
/// What an edge and a close-up take of the votes; see `survey.wgsl`.
pub(super) const EDGE_WORDS: u32 = 2;
pub(super) const CLOSE_UP_WORDS: u32 = 4 + LISTS_PER_CLOSE_UP * BINS;

/// How many close-ups a frame can have. They leave most of one binding to the votes of edges.
pub(super) fn capacity(tessellator: &Tessellator, shapes: usize) -> usize {
    let room =
        tessellator.binding_limit() as usize / 4 / (CLOSE_UP_WORDS as usize * size_of::<u32>());
    MOST_CLOSE_UPS.min(shapes).min(room)
}

/// Why a shape could not be built. Indices count control points in the order they were given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number of control points does not suit the degree.
    #[error("expected {expected} control points, found {found}")]
    #[non_exhaustive]
    PointCount {
        /// How many the degree calls for.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// There is not one weight for each control point.
    #[error("expected {expected} weights, found {found}")]
    #[non_exhaustive]
    WeightCount {
        /// The number of control points.
        expected: usize,
        /// The number of weights.
        found: usize,
    },
    /// A coordinate is NaN or infinite.
    #[error("control point {index} is not finite: {point}")]
    #[non_exhaustive]
    Point {
        /// Which control point.
        index: usize,
        /// Its coordinates.
        point: glam::DVec3,
    },
    /// A weight is negative, NaN or infinite.
    #[error("weight {index} is {weight}; weights must be finite and not negative")]
    #[non_exhaustive]
    Weight {
        /// Which control point.
        index: usize,
        /// Its weight.
        weight: f64,
    },
    /// An end or a corner has weight zero, so the shape runs to infinity there.
    #[error(
        "the denominator vanishes: control point {index} is an end or a corner and has weight 0"
    )]
    #[non_exhaustive]
    VanishingDenominator {
        /// Which control point.
        index: usize,
    },
}

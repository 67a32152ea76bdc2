/// Why a shape could not be built or changed. Indices count control points in the order they were given.
///
/// ```
/// use casteljau::{Patch, geometry::Error};
///
/// let result = Patch::new([3, 3], [[0.0; 3]; 15]);
/// assert!(matches!(result, Err(Error::PointCount { expected: 16, found: 15, .. })));
/// ```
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
    /// There is no control point with this index.
    #[error("there is no control point {index}; the shape has {count}, counted from 0")]
    #[non_exhaustive]
    Index {
        /// The index asked for.
        index: usize,
        /// The number of control points.
        count: usize,
    },
    /// A parameter, an angle or a length is outside its range.
    #[error("{name} is {value}; it must be from {min} to {max}")]
    #[non_exhaustive]
    Range {
        /// What the value is, for people to read.
        name: &'static str,
        /// The value given.
        value: f64,
        /// The least valid value.
        min: f64,
        /// The greatest valid value.
        max: f64,
    },
    /// A spline has too few knots for its degree.
    #[error("a spline of degree {degree} needs at least {} knots, found {found}", 2 * (*degree as u128 + 1))]
    #[non_exhaustive]
    KnotCount {
        /// The spline's degree.
        degree: usize,
        /// The number of knots.
        found: usize,
    },
    /// A knot is NaN, infinite or less than the one before.
    #[error("knot {index} is {knot}; knots must be finite and must not decrease")]
    #[non_exhaustive]
    Knot {
        /// Which knot.
        index: usize,
        /// Its value.
        knot: f64,
    },
    /// A spline's parameter range has no length.
    #[error("the parameter range from {start} to {end} is empty")]
    #[non_exhaustive]
    EmptyRange {
        /// Where it starts.
        start: f64,
        /// Where it ends.
        end: f64,
    },
    /// The join is not between two curves or two tensor patches of the model.
    #[error("only a join of two curves or two tensor patches can be made smooth, not that of shapes {} and {}", shapes[0], shapes[1])]
    #[non_exhaustive]
    JoinKind {
        /// The indices of its shapes.
        shapes: [usize; 2],
    },
    /// The shape that stays has no derivative across the join for the other to match.
    #[error("the join cannot be made smooth: the control points next to it repeat those on it")]
    #[non_exhaustive]
    JoinAtRest,
    /// A model has no shape with this index.
    #[error("there is no shape {index}; the model has {count}, counted from 0")]
    #[non_exhaustive]
    ShapeIndex {
        /// What was asked for.
        index: usize,
        /// How many shapes there are.
        count: usize,
    },
}

/// Passes `value` on if it is from `min` to `max`.
pub(super) fn within(name: &'static str, value: f64, [min, max]: [f64; 2]) -> Result<f64, Error> {
    if (min..=max).contains(&value) {
        Ok(value)
    } else {
        Err(Error::Range { name, value, min, max })
    }
}

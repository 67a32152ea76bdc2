use super::Detail;
use super::limits::{MAX_WEIGHT_RATIO, SIZES};

/// Why a model could not be tessellated.
///
/// ```
/// use casteljau::{Detail, Plan, tessellate::Error};
///
/// let bicubic = casteljau::gallery::model("bicubic").unwrap();
/// let plan = match Plan::new(&bicubic, Detail::Tolerance(1e-12)) {
///     Err(Error::TooFine { nearest: Some(detail), .. }) => Plan::new(&bicubic, detail)?,
///     other => other?,
/// };
/// assert!(plan.tolerance() > Some(1e-12));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A grid of zero, or a tolerance that is not a positive number.
    #[error("{detail} is not a positive, finite number")]
    #[non_exhaustive]
    Detail {
        /// What was asked for.
        detail: Detail,
    },
    /// The weld distance is negative, NaN or infinite.
    #[error("the weld distance is {distance}; it must be finite and not negative")]
    #[non_exhaustive]
    WeldDistance {
        /// What was asked for.
        distance: f64,
    },
    /// The limit on the angle is not a positive number.
    #[error("the angle is {angle}; it must be positive and finite")]
    #[non_exhaustive]
    Angle {
        /// What was asked for.
        angle: f64,
    },
    /// The detail is past a limit. Nothing was allocated for it.
    #[error("{detail} {limit}; {}", advice(*.nearest))]
    #[non_exhaustive]
    TooFine {
        /// What was asked for.
        detail: Detail,
        /// What stands in the way.
        limit: Limit,
        /// The nearest detail of the same kind that works, to two digits for a tolerance.
        nearest: Option<Detail>,
    },
    /// A shape's degree is above [`MAX_CURVE_DEGREE`](super::MAX_CURVE_DEGREE) or
    /// [`MAX_SURFACE_DEGREE`](super::MAX_SURFACE_DEGREE).
    #[error("shape {shape} has degree {degree}; the limit for tessellation is {limit}")]
    #[non_exhaustive]
    Degree {
        /// The index of the shape.
        shape: usize,
        /// Its degree.
        degree: usize,
        /// The limit for its kind.
        limit: usize,
    },
    /// A shape's weights are too far apart for `f32`.
    #[error(
        "shape {shape} has a weight {ratio:.1e} times that of a corner; the limit is {MAX_WEIGHT_RATIO:e}"
    )]
    #[non_exhaustive]
    Weights {
        /// The index of the shape.
        shape: usize,
        /// Its greatest weight over the least at a corner or an end.
        ratio: f64,
    },
    /// The model is too large or too small for `f32`.
    #[error(
        "the model measures {size:.1e}; scale it to between {:e} and {:e} for 32-bit vertices",
        SIZES.start(),
        SIZES.end()
    )]
    #[non_exhaustive]
    Size {
        /// The diagonal of the model's bounds, or the reach of a control net that is larger.
        size: f64,
    },
    /// The caller's progress function asked to stop.
    #[error("meshing was cancelled")]
    Cancelled,
    /// A slice to be filled is not as long as the plan says.
    #[error("the output holds {found} elements, but the plan makes {expected}")]
    #[non_exhaustive]
    OutputLength {
        /// The plan's count.
        expected: usize,
        /// The length of the slice.
        found: usize,
    },
    /// The system refused memory.
    #[error("could not allocate {} MB; choose a coarser detail", bytes.div_ceil(1_000_000))]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the allocation that failed.
        bytes: u64,
    },
}

/// What makes a detail too fine.
///
/// ```
/// use casteljau::tessellate::{Error, Limit};
/// use casteljau::{Detail, Plan};
///
/// let bicubic = casteljau::gallery::model("bicubic").unwrap();
/// let error = Plan::new(&bicubic, Detail::Tolerance(1e-12)).unwrap_err();
/// assert!(matches!(error, Error::TooFine { limit: Limit::Precision, .. }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Limit {
    /// Rounding to `f32` and welding can move a vertex by as much as the tolerance.
    Precision,
    /// A shape would need more segments along one side than can be addressed.
    #[non_exhaustive]
    Rate {
        /// The index of the shape.
        shape: usize,
        /// The most segments for its kind.
        limit: u32,
    },
    /// More triangles than the options, or 32-bit indices, allow.
    #[non_exhaustive]
    Triangles {
        /// Triangles and segments together. For a lean mesh it is a forecast.
        needed: u64,
        /// The limit in force.
        limit: u64,
    },
}

impl std::fmt::Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Precision => write!(f, "is below what 32-bit vertices can hold for this model"),
            Self::Rate { shape, limit } => {
                write!(f, "needs more than {limit} segments along shape {shape}")
            }
            Self::Triangles { needed, limit } => {
                write!(f, "needs {needed} triangles, and the limit is {limit}")
            }
        }
    }
}

fn advice(nearest: Option<Detail>) -> String {
    match nearest {
        Some(detail) => format!("the nearest that works is {detail}"),
        None => "no coarser value fits either".to_owned(),
    }
}

/// A vector of zeros, or an error where `vec!` would abort.
pub(super) fn zeroed<T: bytemuck::Zeroable>(length: usize) -> Result<Vec<T>, Error> {
    let bytes = length as u64 * size_of::<T>() as u64;
    bytemuck::allocation::try_zeroed_vec(length).map_err(|()| Error::OutOfMemory { bytes })
}

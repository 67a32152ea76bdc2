use std::fmt;

/// How fine a mesh is.
///
/// ```
/// use casteljau::{Detail, Plan};
///
/// let bicubic = casteljau::gallery::model("bicubic").unwrap();
/// assert_eq!(Plan::new(&bicubic, Detail::Grid(10))?.triangle_count(), 200);
/// assert_eq!(Plan::new(&bicubic, Detail::Tolerance(0.01))?.tolerance(), Some(0.01));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Detail {
    /// A tolerance of 1e-4 of the model's size, or the nearest that the limits allow.
    #[default]
    Auto,
    /// This many segments along each side of a surface, and along each curve.
    Grid(u32),
    /// No point of a shape is farther than this from the mesh, nor the reverse, in model units.
    /// The guarantee comes from a bound, and includes `f32` rounding and welding.
    Tolerance(f64),
}

impl fmt::Display for Detail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Auto => write!(f, "automatic detail"),
            Self::Grid(rate) => write!(f, "grid {rate}"),
            Self::Tolerance(distance) if (1e-4..1e6).contains(&distance.abs()) => {
                write!(f, "tolerance {distance}")
            }
            Self::Tolerance(distance) => write!(f, "tolerance {distance:e}"),
        }
    }
}

/// What a [`Plan`](super::Plan) is asked for. A bare [`Detail`] converts into it.
///
/// ```
/// use casteljau::{Detail, Plan, tessellate::Options};
///
/// let bicubic = casteljau::gallery::model("bicubic").unwrap();
/// let options = Options::new(Detail::Auto).with_max_triangles(500);
/// assert!(Plan::new(&bicubic, options)?.triangle_count() <= 500);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    pub(super) detail: Detail,
    pub(super) max_triangles: usize,
    pub(super) weld_distance: Option<f64>,
    pub(super) parameters: bool,
}

impl Options {
    /// The triangle limit unless another is set. Such a mesh takes about 1.2 GB.
    pub const DEFAULT_MAX_TRIANGLES: usize = 50_000_000;

    /// This detail, with defaults for the rest.
    pub const fn new(detail: Detail) -> Self {
        let max_triangles = Self::DEFAULT_MAX_TRIANGLES;
        Self { detail, max_triangles, weld_distance: None, parameters: false }
    }

    /// Refuses a mesh of more triangles than this. A curve's segments count as triangles.
    #[must_use]
    pub const fn with_max_triangles(self, max_triangles: usize) -> Self {
        Self { max_triangles, ..self }
    }

    /// Joins corners and edges that are this close, in model units, instead of 1e-6 of the
    /// model's size. The gaps that are closed count toward the tolerance.
    #[must_use]
    pub const fn with_weld_distance(self, distance: f64) -> Self {
        Self { weld_distance: Some(distance), ..self }
    }

    /// Also gives each vertex a [`Parameter`](crate::Parameter). Off by default.
    #[must_use]
    pub const fn with_parameters(self, parameters: bool) -> Self {
        Self { parameters, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Detail::Auto)
    }
}

impl From<Detail> for Options {
    fn from(detail: Detail) -> Self {
        Self::new(detail)
    }
}

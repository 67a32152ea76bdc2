use crate::tessellate::{Detail, Error, Options};

/// What a [`LeanMesh`](super::LeanMesh) is asked for.
///
/// ```
/// use casteljau::{LeanMesh, LeanOptions, gallery};
///
/// let options = LeanOptions::new().with_tolerance(0.1).with_angle(10_f64.to_radians());
/// let circle = LeanMesh::of_model(&gallery::model("circle").unwrap(), options)?.into_mesh();
/// assert!(circle.segments().len() >= 36);
/// # Ok::<(), casteljau::tessellate::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LeanOptions {
    pub(super) tolerance: Option<f64>,
    pub(super) angle: Option<f64>,
    pub(super) max_triangles: usize,
    pub(super) weld_distance: Option<f64>,
}

impl LeanOptions {
    /// A tolerance of 1e-4 of the size, or the nearest that the limits allow, and an angle of 20°.
    pub const fn new() -> Self {
        Self {
            tolerance: None,
            angle: None,
            max_triangles: Options::DEFAULT_MAX_TRIANGLES,
            weld_distance: None,
        }
    }

    /// No point of a surface or a curve is farther than this from the mesh, nor the reverse. The
    /// angle then has no limit unless it is given.
    #[must_use]
    pub const fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Limits how far the normal of a smooth face turns along a mesh edge, and a curve along a
    /// segment, in radians. It keeps what is thinner than the tolerance round.
    #[must_use]
    pub const fn with_angle(self, angle: f64) -> Self {
        Self { angle: Some(angle), ..self }
    }

    /// Refuses a mesh of more triangles than this. Segments count too, and so does every instance.
    #[must_use]
    pub const fn with_max_triangles(self, max_triangles: usize) -> Self {
        Self { max_triangles, ..self }
    }

    /// Sews the edges that are this close, instead of those within 1e-5 of the size.
    #[must_use]
    pub const fn with_weld_distance(self, distance: f64) -> Self {
        Self { weld_distance: Some(distance), ..self }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let is_bad = |value: &f64| !(value.is_finite() && *value > 0.0);
        if let Some(tolerance) = self.tolerance.filter(is_bad) {
            return Err(Error::Detail { detail: Detail::Tolerance(tolerance) });
        }
        if let Some(angle) = self.angle.filter(is_bad) {
            return Err(Error::Angle { angle });
        }
        crate::tessellate::limits::check_weld_distance(self.weld_distance)
    }
}

impl Default for LeanOptions {
    fn default() -> Self {
        Self::new()
    }
}

//! Surfaces as files give them and as bodies keep them.

use super::spline::SplineSurface;
use super::surface::{Placement, Surface};
use crate::bernstein::tensor::Tensor;
use crate::geometry::Knots;
use glam::{DVec3, DVec4};
use std::sync::Arc;

/// A B-spline surface of homogeneous points, as many as its knots call for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Nurbs {
    pub(crate) knots: [Knots; 2],
    pub(crate) controls: Tensor<DVec4>,
}

impl Nurbs {
    /// How many points its Bézier spans have, or its own if those are more.
    pub(crate) fn cut_point_count(knots: &[Knots; 2]) -> usize {
        knots[0].cut_point_count().saturating_mul(knots[1].cut_point_count())
    }

    /// With `saves_room`, it stays packed if that halves it.
    pub(crate) fn stored(self, saves_room: bool) -> Stored {
        if saves_room && Self::cut_point_count(&self.knots) > 2 * self.controls.values.len() {
            Stored::Packed(Arc::new(self))
        } else {
            self.cut().into()
        }
    }

    fn cut(&self) -> SplineSurface {
        SplineSurface::from_knots(self.knots.each_ref(), &self.controls)
    }
}

/// The Bézier spans of a bicubic B-spline take up to 16 times its own room, so in a large file it
/// is cut into them only while it is being worked on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stored {
    Ready(Surface),
    Packed(Arc<Nurbs>),
}

impl Stored {
    pub(crate) fn unpacked(&self) -> Surface {
        match self {
            Self::Ready(surface) => surface.clone(),
            Self::Packed(nurbs) => Surface::Spline(Arc::new(nurbs.cut())),
        }
    }

    pub(crate) fn is_spline(&self) -> bool {
        matches!(self, Self::Ready(Surface::Spline(_)) | Self::Packed(_))
    }

    pub(crate) fn is_plane(&self) -> bool {
        matches!(self, Self::Ready(Surface::Plane(_)))
    }
}

impl From<Surface> for Stored {
    fn from(surface: Surface) -> Self {
        Self::Ready(surface)
    }
}

impl From<SplineSurface> for Stored {
    fn from(spline: SplineSurface) -> Self {
        Self::Ready(Surface::Spline(Arc::new(spline)))
    }
}

/// A surface as a file has it.
#[derive(Clone)]
pub(crate) struct Base {
    pub(crate) surface: Stored,
    /// Whether the file's normal is against Su × Sv.
    pub(crate) reversed: bool,
    /// How far it is from the file's, if it had to be fitted.
    pub(crate) misfit: f64,
}

impl<S: Into<Stored>> From<S> for Base {
    fn from(surface: S) -> Self {
        Self { surface: surface.into(), reversed: false, misfit: 0.0 }
    }
}

impl Base {
    /// What stands in for a surface that cannot be read.
    pub(crate) fn missing() -> Self {
        Surface::Plane(Placement::new(DVec3::ZERO, DVec3::Z, DVec3::X)).into()
    }

    /// For a torus that crosses itself, the lobe that a boundary lies on.
    pub(crate) fn on_lobe_of(self, boundary: &dyn Fn() -> Vec<DVec3>) -> Self {
        let Stored::Ready(Surface::Torus { placement, major, minor }) = self.surface else {
            return self;
        };
        torus(placement, [major, minor], None, boundary).reversed_if(self.reversed)
    }

    pub(crate) fn reversed_if(self, reversed: bool) -> Self {
        Self { reversed: self.reversed != reversed, ..self }
    }
}

/// A torus that crosses itself has two lobes. The face is on the one that its boundary is nearer
/// to, or else on the one that the file names.
pub(crate) fn torus(
    placement: Placement,
    [major, minor]: [f64; 2],
    is_outer: Option<bool>,
    boundary: &dyn Fn() -> Vec<DVec3>,
) -> Base {
    let lobe = |major: f64| Surface::Torus { placement, major, minor };
    if major.abs() >= minor || major == 0.0 {
        return Base::from(lobe(major.abs())).reversed_if(major < 0.0);
    }
    let points: Vec<DVec3> = boundary().into_iter().map(|point| placement.local(point)).collect();
    let miss = |major: f64| {
        points
            .iter()
            .map(|at| ((at.truncate().length() - major).hypot(at.z) - minor).abs())
            .sum::<f64>()
    };
    let preference = miss(-major) - miss(major);
    let is_own =
        if preference.abs() > 1e-6 * minor { preference > 0.0 } else { is_outer.unwrap_or(true) };
    Base::from(lobe(if is_own { major } else { -major })).reversed_if(!is_own)
}

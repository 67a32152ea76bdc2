//! The exact surface under a face, for those who need more of it than a mesh has.

use super::base::Stored;
use super::project::{Projector, invert, span_boxes};
use super::spline::span_of;
use super::surface::{Placement, Surface};
use crate::Patch;
use crate::geometry::square_net::project;
use crate::geometry::{Bounds, Curvature};
use glam::{DAffine3, DVec2, DVec3, DVec4};
use std::f64::consts::PI;
use std::sync::OnceLock;

/// The whole surface that a face is cut from, in its body's coordinates.
///
/// Its normal is along Su × Sv, which may point into the body.
///
/// ```
/// use casteljau::glam::dvec3;
///
/// let flange = casteljau::gallery::brep("flange").unwrap();
/// let bolt_hole = flange.surfaces(0).next().unwrap();
/// let [u, v] = bolt_hole.nearest(dvec3(30.0, 30.0, 4.0), None);
/// assert_eq!(bolt_hole.curvature(u, v).unwrap().principal, [-0.2, 0.0]); // of radius 5
/// ```
#[derive(Clone, Debug)]
pub struct FaceSurface<'a> {
    id: usize,
    stored: &'a Stored,
    unpacked: OnceLock<Surface>,
    boxes: OnceLock<Vec<Bounds>>,
}

/// The definition of a [`FaceSurface`]. A `frame` is a rotation and a shift.
///
/// ```
/// use casteljau::brep::Form;
///
/// let flange = casteljau::gallery::brep("flange").unwrap();
/// let is_bolt_hole = |form: Form| matches!(form, Form::Cone { radius: 5.0, slope: 0.0, .. });
/// assert_eq!(flange.surfaces(0).filter(|surface| is_bolt_hole(surface.form())).count(), 4);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Form<'a> {
    /// The points (u, v, 0).
    #[non_exhaustive]
    Plane {
        /// Into the body's coordinates.
        frame: DAffine3,
    },
    /// The points (r cos u, r sin u, v) with r = radius + slope v. With no slope it is a cylinder.
    #[non_exhaustive]
    Cone {
        /// Into the body's coordinates.
        frame: DAffine3,
        /// Where v is 0.
        radius: f64,
        /// How much the radius grows for each step along the axis.
        slope: f64,
    },
    /// The points (r cos u, r sin u, minor sin v) where r = major + minor cos v is positive.
    #[non_exhaustive]
    Torus {
        /// Into the body's coordinates.
        frame: DAffine3,
        /// 0 for a sphere, and negative for the inner lobe of a torus that crosses itself.
        major: f64,
        /// The radius of the tube.
        minor: f64,
    },
    /// A grid of Bézier patches, the spans. Every other kind of surface is given as one.
    #[non_exhaustive]
    Spline {
        /// In u and in v.
        degrees: [usize; 2],
        /// For u and for v, the parameters at which spans start, and the last one's end.
        breaks: [&'a [f64]; 2],
        /// The control points (w P, w), span after span. Among spans and within one, v runs fastest.
        points: &'a [DVec4],
    },
}

impl<'a> FaceSurface<'a> {
    pub(super) fn new(id: usize, stored: &'a Stored) -> Self {
        Self { id, stored, unpacked: OnceLock::new(), boxes: OnceLock::new() }
    }

    fn surface(&self) -> &Surface {
        match self.stored {
            Stored::Ready(surface) => surface,
            Stored::Packed(_) => self.unpacked.get_or_init(|| self.stored.unpacked()),
        }
    }

    /// Its face's id, as [`Part::shape`](crate::Part::shape) has it.
    pub fn id(&self) -> usize {
        self.id
    }

    /// What kind of surface it is, and its numbers.
    pub fn form(&self) -> Form<'_> {
        let frame = |Placement { origin, x, y, z }| DAffine3::from_cols(x, y, z, origin);
        match *self.surface() {
            Surface::Plane(placement) => Form::Plane { frame: frame(placement) },
            Surface::Cone { placement, radius, slope } => {
                Form::Cone { frame: frame(placement), radius, slope }
            }
            Surface::Torus { placement, major, minor } => {
                Form::Torus { frame: frame(placement), major, minor }
            }
            Surface::Spline(ref spline) => Form::Spline {
                degrees: spline.degrees,
                breaks: spline.breaks.each_ref().map(Vec::as_slice),
                points: &spline.points,
            },
        }
    }

    /// S(u, v).
    pub fn point(&self, u: f64, v: f64) -> DVec3 {
        self.surface().point(DVec2::new(u, v))
    }

    /// The unit normal, except where Su × Sv vanishes.
    pub fn normal(&self, u: f64, v: f64) -> Option<DVec3> {
        let [_, du, dv] = self.surface().jet(DVec2::new(u, v), DVec2::new(u, v)).projected();
        du.normalize_or_zero().cross(dv.normalize_or_zero()).try_normalize()
    }

    /// As [`Patch::curvature`].
    pub fn curvature(&self, u: f64, v: f64) -> Option<Curvature> {
        // On a surface of revolution the principal directions are the circles and the profile, and
        // a circle's curvature counts by the cosine between it and the normal (Meusnier).
        let [first, second] = match *self.surface() {
            Surface::Plane(_) => [0.0; 2],
            Surface::Cone { radius, slope, .. } => {
                [-((radius + slope * v).abs() * slope.hypot(1.0)).recip(), 0.0]
            }
            Surface::Torus { major, minor, .. } => {
                [-(major / v.cos() + minor).recip(), -minor.recip()]
            }
            Surface::Spline(ref spline) => {
                let span = [(0, u), (1, v)].map(|(axis, t)| span_of(&spline.breaks[axis], t));
                let [u, v] = [(0, u), (1, v)].map(|(axis, t)| {
                    let ends = &spline.breaks[axis][span[axis]..];
                    (t - ends[0]) / (ends[1] - ends[0])
                });
                let net = spline.net(span);
                let place = |at: &DVec4| if at.w == 0.0 { at.truncate() } else { project(at) };
                let patch = Patch::new(spline.degrees, net.iter().map(place)).ok()?;
                return patch.with_weights(net.iter().map(|at| at.w)).ok()?.curvature(u, v);
            }
        };
        first.is_finite().then(|| Curvature {
            gaussian: first * second,
            mean: first.midpoint(second),
            principal: [first.min(second), first.max(second)],
        })
    }

    /// The parameters of the point that is nearest to `point`. Given a `start`, it only goes
    /// downhill from there on a spline, which is much quicker, and crosses no seam.
    pub fn nearest(&self, point: DVec3, start: Option<[f64; 2]>) -> [f64; 2] {
        match (self.surface(), start) {
            (Surface::Spline(spline), Some(start)) => {
                Projector::new(spline, [false; 2], 0.0).march(point, start.into()).0
            }
            (Surface::Spline(spline), None) => {
                let boxes = self.boxes.get_or_init(|| span_boxes(spline));
                Projector::new(spline, [false; 2], 0.0).search(point, boxes).0
            }
            // Beyond its apex a cone's radius is negative.
            (&Surface::Cone { placement, radius, slope }, _)
                if radius + slope * placement.local(point).z < 0.0 =>
            {
                let nappe = Surface::Cone { placement, radius: -radius, slope: -slope };
                invert(&nappe, point) + DVec2::X * PI
            }
            (analytic, _) => invert(analytic, point),
        }
        .into()
    }
}

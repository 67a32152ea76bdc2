//! Finds where on its spline each corner of a face's triangles lies, for the shaders to start from.
//!
//! A point on a seam or a pole has several places. Each triangle takes those that are reached from
//! its own middle, so that its parameters can be interpolated.

use casteljau::brep::{FaceSurface, Form};
use casteljau::glam::{DVec2, DVec3};

pub(super) struct Chart<'a> {
    surface: FaceSurface<'a>,
    /// The least parameters, and their extent. Places are given from 0 to 1 across them.
    start: DVec2,
    extent: DVec2,
    /// How far from the surface a point of the face can be.
    slack: f64,
}

impl<'a> Chart<'a> {
    /// Any other surface finds its parameters in closed form.
    pub(super) fn of_spline(surface: FaceSurface<'a>, slack: f64) -> Option<Self> {
        let Form::Spline { breaks: [u, v], .. } = surface.form() else { return None };
        let start = DVec2::new(u[0], v[0]);
        let extent = DVec2::new(*u.last()?, *v.last()?) - start;
        Some(Self { surface, start, extent, slack })
    }

    /// The place of a point, and its distance from there.
    fn locate(&self, point: DVec3, from: Option<DVec2>) -> (DVec2, f64) {
        let [u, v] =
            self.surface.nearest(point, from.map(|at| (self.start + at * self.extent).into()));
        ((DVec2::new(u, v) - self.start) / self.extent, self.surface.point(u, v).distance(point))
    }

    /// The places of the middle and of the corners. `hint` is a place near the middle, or across a seam.
    pub(super) fn places<const N: usize>(
        &self,
        middle: DVec3,
        corners: [DVec3; N],
        hint: Option<DVec2>,
    ) -> (DVec2, [DVec2; N]) {
        let from = |hint| {
            let (centre, miss) = self.locate(middle, hint);
            let found = corners.map(|corner| self.locate(corner, Some(centre)));
            let worst = found.iter().fold(miss, |worst, (_, miss)| worst.max(*miss));
            (worst, centre, found.map(|(place, _)| place))
        };
        let mut best = from(hint);
        if hint.is_some() && best.0 > self.slack {
            best = std::cmp::min_by(best, from(None), |a, b| a.0.total_cmp(&b.0));
        }
        (best.1, best.2)
    }
}

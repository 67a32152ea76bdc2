//! The methods that every kind of shape has, under the same names.

use super::{Bounds, Curve, Error, Hull, Net, Patch, Shape, Triangle};
use glam::{DMat4, DVec3};

macro_rules! net_field {
    ($($kind:ty),*) => {$(
        impl $kind {
            fn net(&self) -> &Net {
                &self.net
            }

            fn net_mut(&mut self) -> &mut Net {
                &mut self.net
            }
        }
    )*};
}

macro_rules! common_methods {
    ($($kind:ty),*) => {$(
        impl $kind {
            /// The rational form, with one weight for each control point. A point of weight 0 is a
            /// direction.
            pub fn with_weights(
                mut self,
                weights: impl IntoIterator<Item = f64>,
            ) -> Result<Self, Error> {
                let corners = self.corners();
                self.net_mut().set_weights(weights.into_iter().collect(), &corners)?;
                Ok(self)
            }

            /// The control points, not multiplied by their weights, in the constructor's order.
            pub fn points(&self) -> &[DVec3] {
                self.net().points()
            }

            /// The weights of a rational shape.
            pub fn weights(&self) -> Option<&[f64]> {
                self.net().weights()
            }

            /// Moves one control point. On an error nothing changes.
            pub fn set_point(&mut self, index: usize, point: DVec3) -> Result<(), Error> {
                self.net_mut().set_point(index, point)
            }

            /// Changes one weight, which makes the shape rational. On an error nothing changes.
            pub fn set_weight(&mut self, index: usize, weight: f64) -> Result<(), Error> {
                let corners = self.corners();
                self.net_mut().set_weight(index, weight, &corners)
            }

            /// The image under an affine or a projective map, which acts on (w P, w). It is an error
            /// if control points lie on both sides of the plane that the map sends to infinity.
            pub fn transformed(&self, map: DMat4) -> Result<Self, Error> {
                let mut image = self.clone();
                *image.net_mut() = self.net().transformed(map, &self.corners())?;
                Ok(image)
            }

            /// The tight bounding box: that of the shape itself, not of its control points.
            pub fn bounds(&self) -> Bounds {
                Bounds::of(&self.clone().into())
            }

            /// The convex hull of the control points, which holds the shape. If some are
            /// directions, it is that of the control points after one subdivision.
            pub fn hull(&self) -> Hull {
                Hull::of(&self.clone().into())
            }
        }
    )*};
}

macro_rules! validation {
    ($($kind:ty),*) => {$(
        impl $kind {
            /// Puts a shape whose net was computed through the constructor's checks.
            pub(super) fn validated(self) -> Result<Self, Error> {
                self.net.check(&self.corners())?;
                Ok(self)
            }
        }
    )*};
}

validation!(Curve, Patch);
net_field!(Curve, Patch, Triangle);
common_methods!(Curve, Patch, Triangle, Shape);

//! Draws a model into any texture. Knows no window.

mod camera;
mod settings;
mod theme;

pub use camera::{Camera, Projection, Ray, StandardView, Up};
pub use settings::{Detail, Device, Layer, Layers, PointId, Settings, Shading};
pub use theme::Theme;

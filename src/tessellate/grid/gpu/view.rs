//! A camera and a pixel tolerance, and how many pixels a distance can span.
//!
//! Let x, y and w be the clip coordinates, all linear in a point. If A is visible, a step to B moves
//! its picture by (Δx - a Δw, Δy - b Δw) / w(B) half viewports, where (a, b) is A's place in the
//! viewport. So a step of length δ spans at most K δ / w(B) pixels, where the *magnification* K is
//! the greatest norm of that linear map. It is convex in (a, b), and so greatest at a corner.
//!
//! A visible point's w is at least the least w of its box, the near plane's w, and a fixed share of
//! its distance from the eye. If z is the greatest of the three, then whether the point on the
//! shape or the one on the mesh is visible, the other has w ≥ z - 2 |∇w| δ. A tolerance of P pixels
//! therefore allows δ = P z / (K + 2 P |∇w|).
//!
//! Most of the picture is magnified less than its corners. At r pixels from the middle the map is
//! J - ρ ∇wᵀ with |ρ| = r, so its norm squared is at most |J|² + 2 r |J ∇w| + r² |∇w|². The step's
//! formula holds for any A, so a point on the shape may always take the norm at its own place.

use super::Error;
use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3, DVec4, Vec4Swizzles};

/// A camera, a viewport and a pixel tolerance.
///
/// ```
/// use casteljau::glam::{DVec3, dcamera::rh};
/// use casteljau::gpu::View;
///
/// let projection = rh::proj::directx::perspective_infinite(0.8, 16.0 / 9.0, 0.1);
/// let camera = rh::view::look_at_mat4(DVec3::splat(5.0), DVec3::ZERO, DVec3::Z);
/// let view = View::new(projection * camera, [1920, 1080]).with_pixels(0.25);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    clip_from_model: DMat4,
    viewport: [u32; 2],
    pixels: f64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(super) struct PackedView {
    pub(super) planes: [[f32; 4]; 6],
    pub(super) depth: [f32; 4],
    pub(super) across: [[f32; 4]; 2],
    pub(super) eye: [f32; 3],
    pub(super) depth_per_distance: f32,
    pub(super) least_depth: f32,
    pub(super) magnification: f32,
    pub(super) pixels: f32,
    pub(super) surface_count: u32,
    pub(super) shape_count: u32,
    pub(super) vertex_capacity: u32,
    pub(super) index_capacity: u32,
    pub(super) piece_count: u32,
    pub(super) per_unit: f32,
    pub(super) close_up_capacity: u32,
    pub(super) central: [f32; 2],
}

const CORNERS: [[f64; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

impl View {
    /// A view with a tolerance of half a pixel.
    ///
    /// `clip_from_model` takes model coordinates (not relative to the mesh's origin) to wgpu's clip
    /// space. It may be perspective or orthographic, with depth reversed or the far plane at
    /// infinity. `viewport` is the width and height in pixels.
    pub fn new(clip_from_model: DMat4, viewport: [u32; 2]) -> Self {
        Self { clip_from_model, viewport, pixels: 0.5 }
    }

    /// Keeps the visible mesh within this many pixels of the exact shapes.
    #[must_use]
    pub fn with_pixels(self, pixels: f64) -> Self {
        Self { pixels, ..self }
    }

    /// The camera's part, for points relative to `origin` in multiples of `unit`.
    pub(super) fn packed(&self, origin: DVec3, unit: f64) -> Result<PackedView, Error> {
        let matrix = self.clip_from_model
            * DMat4::from_translation(origin)
            * DMat4::from_scale(DVec3::splat(unit));
        let matrix = matrix * matrix.row(3).abs().max_element().recip();
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| matrix.row(row));
        let magnification_at = |place| self.magnification([x, y, w].map(DVec4::xyz), place);
        let magnification = CORNERS.map(magnification_at).into_iter().fold(0.0, f64::max);
        let inverse = matrix.try_inverse().filter(DMat4::is_finite);
        let is_valid = self.pixels > 0.0 && self.pixels.is_finite() && !self.viewport.contains(&0);
        let Some(inverse) = inverse.filter(|_| is_valid && (magnification as f32).is_normal())
        else {
            return Err(Error::View { view: Box::new(*self) });
        };
        // The point at a place in clip space, and the reciprocal of its w.
        let unproject = |[a, b]: [f64; 2], depth: f64| inverse * DVec4::new(a, b, depth, 1.0);
        let ends = CORNERS
            .into_iter()
            .flat_map(|corner| [0.0, 1.0].map(|depth| unproject(corner, depth).w));
        let least_depth = ends.fold(0.0, f64::max).recip();
        let eye = Some(inverse.z_axis.xyz() / inverse.z_axis.w)
            .filter(|eye| eye.abs().cmplt(DVec3::splat(1e15)).all());
        let depth_per_distance = eye.map_or(0.0, |eye| {
            let distance_per_depth = |ray: DVec4| (ray.xyz() - eye * ray.w).length();
            CORNERS
                .map(|corner| distance_per_depth(unproject(corner, 0.0)))
                .into_iter()
                .fold(0.0, f64::max)
                .recip()
        });
        let plane = |plane: DVec4| (plane / plane.abs().max_element()).as_vec4().to_array();
        let [width, height] = self.viewport.map(f64::from);
        let across = [0.5 * width * x, 0.5 * height * y].map(|row| row / magnification);
        let skew = across[0].xyz().dot(w.xyz()).hypot(across[1].xyz().dot(w.xyz()));
        Ok(PackedView {
            across: across.map(|row| row.as_vec4().to_array()),
            central: [(magnification_at([0.0; 2]) / magnification).powi(2), 2.0 * skew]
                .map(|term| term as f32),
            planes: [w + x, w - x, w + y, w - y, z, w - z].map(plane),
            depth: w.as_vec4().to_array(),
            eye: eye.unwrap_or_default().as_vec3().to_array(),
            depth_per_distance: depth_per_distance as f32,
            least_depth: least_depth.clamp(1e-20, 1e20) as f32,
            magnification: magnification as f32,
            pixels: self.pixels.clamp(1e-6, 1e6) as f32,
            per_unit: unit.recip() as f32,
            ..PackedView::default()
        })
    }

    /// A map with rows p and q has the norm √λ, for the larger eigenvalue λ of their Gram matrix.
    fn magnification(&self, [x, y, w]: [DVec3; 3], [a, b]: [f64; 2]) -> f64 {
        let [half_width, half_height] = self.viewport.map(|pixels| 0.5 * f64::from(pixels));
        let (p, q) = (half_width * (x - a * w), half_height * (y - b * w));
        let (pp, qq) = (p.length_squared(), q.length_squared());
        (pp.midpoint(qq) + (0.5 * (pp - qq)).hypot(p.dot(q))).sqrt()
    }
}

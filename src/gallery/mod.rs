//! Built-in models.
//!
//! ```
//! let teapot = casteljau::gallery::model("teapot").unwrap();
//! assert_eq!(teapot.shapes().len(), 32);
//! ```

mod figures;
mod flange;
mod plots;
mod showcase;
mod teapot;
mod terrain;

use crate::Brep;
use crate::geometry::{Error, Model};
pub use plots::Function;

/// A built-in model's name and description.
///
/// ```
/// assert!(casteljau::gallery::entries().iter().any(|entry| entry.name() == "sphere"));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    name: &'static str,
    description: &'static str,
    build: fn() -> Result<Model, Error>,
}

impl Entry {
    /// The name that [`model`] takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the model shows, in one line.
    pub fn description(&self) -> &'static str {
        self.description
    }
}

/// Every built-in model.
pub fn entries() -> &'static [Entry] {
    ENTRIES
}

/// The built-in model of this name, if there is one.
pub fn model(name: &str) -> Option<Model> {
    (ENTRIES.iter().find(|entry| entry.name == name)?.build)().ok()
}

/// The built-in CAD part of this name, if there is one. So far that is `flange`.
pub fn brep(name: &str) -> Option<Brep> {
    (name == "flange").then(flange::flange)
}

const fn entry(
    name: &'static str,
    build: fn() -> Result<Model, Error>,
    description: &'static str,
) -> Entry {
    Entry { name, description, build }
}

#[rustfmt::skip]
const ENTRIES: &[Entry] = &[
    entry("teapot", teapot::teapot, "Martin Newell's 1975 teapot, 32 bicubic patches"),
    entry("linear", figures::linear, "A curve of degree 1: the segment between two points"),
    entry("quadratic", figures::quadratic, "A curve of degree 2: an arc of a parabola"),
    entry("cubic", figures::cubic, "A curve of degree 3, with an inflection"),
    entry("symmetry", figures::symmetry, "Control points in reverse order trace the same quartic"),
    entry("convex-hull", figures::convex_hull, "A closed quintic inside the hull of its points"),
    entry("intersection", figures::intersection, "A cubic and a quartic that cross twice"),
    entry("local-control", figures::local_control, "A curve before and after one point moves"),
    entry("space-quadratic", figures::space_quadratic, "A quadratic in space lies in a plane"),
    entry("space-loop", figures::space_loop, "A curve of degree 6 that loops and drops"),
    entry("basis", plots::basis, "The graphs of the six Bernstein polynomials of degree 5"),
    entry("approximation", plots::approximation, "sin 4t, 2 cos t and a zigzag, each approximated at degrees 2 to 6"),
    entry("circle", showcase::circle, "An exact unit circle, four rational quadratics"),
    entry("bilinear", figures::bilinear, "A patch of degree 1 x 1: a saddle of straight lines"),
    entry("biquadratic", figures::biquadratic, "A dome of degree 2 x 2"),
    entry("biquadratic-moved", figures::biquadratic_moved, "The dome with one point moved"),
    entry("bicubic", figures::bicubic, "A patch of degree 3 x 3"),
    entry("biquintic", figures::biquintic, "A dome of degree 5 x 5"),
    entry("triangle", showcase::triangle, "A cubic triangular patch"),
    entry("sphere", showcase::sphere, "An exact unit sphere, eight rational patches"),
    entry("torus", showcase::torus, "An exact torus, sixteen rational patches"),
    entry("vase", showcase::vase, "A cubic B-spline revolved into a hollow, closed vase"),
    entry("continuity", showcase::continuity, "C0, C1 and C2 joins side by side; try zebra shading"),
    entry("terrain", terrain::terrain, "A landscape of 10,000 bicubic patches with C2 joins"),
];

//! The most that the readers accept. docs/formats.md lists the same figures.

use super::Cause;
use crate::Shape;

#[derive(Clone, Copy)]
pub struct Limit {
    what: &'static str,
    pub most: usize,
}

pub const FILE_SIZE: Limit = Limit { what: "the file's size in bytes", most: 1 << 30 };
pub const SHAPES: Limit = Limit { what: "the number of shapes", most: 2_000_000 };
pub const POINTS: Limit = Limit { what: "the number of control points", most: 32_000_000 };
/// Room for every control point's coordinates and weight.
pub const NUMBERS: Limit = Limit { what: "the count of numbers", most: 4 * POINTS.most };
pub const LINE_WORDS: Limit = Limit { what: "the count of numbers on a line", most: 16_000_000 };
/// One name in a file can stand for any number of shapes, each of which gets a copy.
pub const NAME_BYTES: Limit = Limit { what: "the size of all names in bytes", most: 1 << 28 };
pub const CURVE_DEGREE: Limit = Limit { what: "a curve's degree", most: 256 };
pub const SURFACE_DEGREE: Limit = Limit { what: "a surface's degree", most: 64 };
pub const NESTING: Limit =
    Limit { what: "the nesting of elements and `use` references", most: 256 };
pub const ELEMENTS: Limit =
    Limit { what: "the number of elements, with each `use` expanded,", most: 1_000_000 };
pub const XML_PARTS: Limit =
    Limit { what: "the number of XML tags, texts and attributes", most: 16_000_000 };
pub const CSS_NESTING: Limit = Limit { what: "the nesting of CSS `@` rules", most: 32 };
/// Rules can be written that make every element look at every other. The steps taken to apply
/// styles may be this many for each byte of the file, and this many more.
const STYLING: [usize; 2] = [16, 1 << 24];
pub const ENTITIES: Limit = Limit { what: "the number of XML entities", most: 1000 };
pub const ENTITY_BYTES: Limit =
    Limit { what: "the size in bytes that XML entities could expand to", most: 1 << 28 };

/// Bézier control points, which are several times a B-spline's own.
pub const CAD_POINTS: Limit =
    Limit { what: "the number of control points in CAD faces and edges", most: 32_000_000 };
pub const EDGE_USES: Limit =
    Limit { what: "the number of faces and of their edges", most: 20_000_000 };
pub const INSTANCES: Limit =
    Limit { what: "the number of placed parts and bodies", most: 1_000_000 };
pub const ASSEMBLY_DEPTH: Limit = Limit { what: "the depth of the assembly", most: 128 };
/// Curves made from curves, surfaces from surfaces and the like. Past it they are taken to go round.
pub const REFERENCE_DEPTH: Limit = Limit { what: "the depth of references", most: 32 };
/// A longer name is cut, as every instance or face that inherits it gets a copy.
pub const CAD_NAME_CHARACTERS: usize = 256;
/// IGES entities can share their parts, so a small file could ask for endless work. The bytes of
/// all the records that are read may be this many times the file's, and this many more.
pub const REREADING: [usize; 2] = [16, 1 << 26];
/// Products of several coordinates stay finite.
const FARTHEST: f64 = 1e30;

pub fn check_coordinate(value: f64) -> Result<(), Cause> {
    if value.abs() <= FARTHEST {
        Ok(())
    } else {
        Err(Cause::unexpected(
            format_args!("a length of at most {FARTHEST:e}"),
            format_args!("{value:e}"),
        ))
    }
}

impl Limit {
    pub fn rereading(file_size: usize) -> Self {
        let most = file_size.saturating_mul(REREADING[0]).saturating_add(REREADING[1]);
        Self { what: "the size in bytes of the records read, with each use counted,", most }
    }

    pub fn styling(file_size: usize) -> Self {
        let most = file_size.saturating_mul(STYLING[0]).saturating_add(STYLING[1]);
        Self { what: "the number of steps taken to apply styles and transforms", most }
    }

    pub fn check(self, found: usize) -> Result<usize, Cause> {
        if found <= self.most { Ok(found) } else { Err(self.passed_by(found)) }
    }

    /// The error for when counting stopped at the limit.
    pub fn passed(self) -> Cause {
        self.passed_by(self.most + 1)
    }

    fn passed_by(self, found: usize) -> Cause {
        Cause::Limit { what: self.what, found: found as u64, limit: self.most as u64 }
    }
}

pub fn check_degree(shape: &Shape) -> Result<usize, Cause> {
    match shape {
        Shape::Curve(curve) => CURVE_DEGREE.check(curve.degree()),
        Shape::Patch(patch) => SURFACE_DEGREE.check(patch.degrees()[0].max(patch.degrees()[1])),
        Shape::Triangle(triangle) => SURFACE_DEGREE.check(triangle.degree()),
    }
}

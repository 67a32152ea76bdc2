//! Assembles the WGSL of each kernel: constants shared with Rust, common files, unrolled loops.

use super::close_up::{
    BINS, CLOSE_UP_WORDS, EDGE_WORDS, FIRST_LISTED, LIST_WORDS, LISTS_PER_CLOSE_UP, MOST_CLOSE_UPS,
    MOST_TILES, RANKS,
};
use super::shares::{
    BUSY_BITS, MOST_CHUNKS, MOST_CURVE_BITS, MOST_RIM_BITS, MOST_RUN_BITS, RUN_BITS_SHIFT, Shares,
    most_interior_bits,
};
use super::survey::PADDING;
use super::table::TABLE_WIDTH;
use crate::tessellate::grid::block::{
    CORNER_ROWS, CURVE_NET, END_ROW, FALLBACK_SHARE, MOST_INVERSE_WEIGHT, ROWS_PER_CORNER,
    SPACE_ROW, START_ROW, SURFACE_NET,
};
use crate::tessellate::grid::cpu::binomials;
use crate::tessellate::grid::packed::{NO_EDGE, Variant};
use crate::tessellate::grid::slot::{LEAST_LOOP_RATE, flag::*};
use crate::tessellate::{MAX_CURVE_DEGREE, MAX_SURFACE_DEGREE};
use std::fmt::Write;

pub(super) const WORKGROUP_SIZE: u32 = 64;
/// The slots that one workgroup of the ladder takes. It is launched every frame, and mostly idle.
pub(super) const LADDER_LENGTH: u32 = 128;
pub(super) const DISPATCH_WIDTH: u32 = 1024;
/// How many triangles one invocation writes.
pub(super) const TRIANGLE_RUN_LENGTH: u32 = 8;
/// The highest rate of a frame. The last step of the ladder, 1.25 / 2¹⁶, brings it down to 1.
const MAX_FRAME_RATE: f32 = 16384.0;
/// Covers the rounding of parameters at that rate, and of the planner's own `f32` arithmetic.
const RATE_MARGIN: f32 = 1.01;

/// Whether a kernel is unrolled for the model's degree, with a row in registers. Mixed degrees
/// need a branch for each term, and beyond degree 7 those take drivers long to compile.
pub(super) fn is_low(variant: Variant) -> bool {
    variant.max_degree <= if variant.mixed { 7 } else { 15 }
}

macro_rules! wgsl {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!("../../../../shaders/tessellate/", $name, ".wgsl"))),+)
    };
}

/// A shader module, with all that its text depends on. One that is `graded` can follow the lists
/// of close-ups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Module {
    Surface { variant: Variant, parameters: bool, graded: bool },
    Curve { variant: Variant, parameters: bool, graded: bool },
    Indices { graded: bool },
    Plan { most_interior_bits: u32, shares: Shares },
    CloseUps,
}

/// All models of high degree share one kernel.
fn widened(variant: Variant, max_degree: usize) -> Variant {
    if is_low(variant) { variant } else { Variant { max_degree, mixed: true, ..variant } }
}

impl Module {
    pub(super) fn surface(variant: Variant, parameters: bool, graded: bool) -> Self {
        Self::Surface { variant: widened(variant, MAX_SURFACE_DEGREE), parameters, graded }
    }

    pub(super) fn curve(variant: Variant, parameters: bool, graded: bool) -> Self {
        Self::Curve { variant: widened(variant, MAX_CURVE_DEGREE), parameters, graded }
    }

    pub(super) fn source(self) -> String {
        let mut text = Text::with_shared_constants();
        match self {
            Self::Surface { variant, parameters, graded } => {
                text.spacing(graded, 6);
                text.integer("MOST_INTERIOR_BITS", most_interior_bits(variant));
                text.integer("BINOMIAL_VECTORS", binomials().len() as u32 / 4);
                text.0 += wgsl!("surface", "interior", "rim");
                text.evaluation(variant, parameters, wgsl!("surface_low"), wgsl!("surface_high"));
            }
            Self::Curve { variant, parameters, graded } => {
                text.spacing(graded, 6);
                text.0 += wgsl!("curve");
                text.evaluation(variant, parameters, wgsl!("curve_low"), wgsl!("curve_high"));
            }
            Self::Indices { graded } => {
                text.spacing(graded, 3);
                text.0 += wgsl!("slot", "job", "indices");
            }
            Self::Plan { most_interior_bits, shares } => {
                text.integer("MOST_INTERIOR_BITS", most_interior_bits);
                text.integer("LEAST_RUN_BITS", shares.least_run_bits);
                text.integer("LEAST_CHUNK", shares.least_chunk);
                text.0 += wgsl!("slot", "survey", "measure", "place");
            }
            Self::CloseUps => {
                text.spacing(true, 8);
                text.0 += wgsl!("slot", "job", "survey", "tile", "probe", "grade");
            }
        }
        text.0
    }
}

struct Text(String);

impl Text {
    fn with_shared_constants() -> Self {
        let mut text = Self(String::new());
        macro_rules! integers {
            ($($name:ident),+) => { $(text.integer(stringify!($name), $name as u32);)+ };
        }
        integers!(WORKGROUP_SIZE, DISPATCH_WIDTH, TRIANGLE_RUN_LENGTH, TABLE_WIDTH, LADDER_LENGTH);
        integers!(
            MOST_RUN_BITS,
            MOST_RIM_BITS,
            MOST_CURVE_BITS,
            BUSY_BITS,
            RUN_BITS_SHIFT,
            MOST_CHUNKS
        );
        integers!(SPACE_ROW, CORNER_ROWS, ROWS_PER_CORNER, START_ROW, END_ROW);
        integers!(SURFACE_NET, CURVE_NET, NO_EDGE, LEAST_LOOP_RATE, EVEN_SIDES, ODD_SIDES);
        integers!(COLLAPSED, REVERSED, LOOP, FLIPPED, TRIANGLE, PINCHED, TAPERED);
        integers!(BINS, MOST_TILES, RANKS, LISTS_PER_CLOSE_UP, LIST_WORDS, FIRST_LISTED);
        integers!(MOST_CLOSE_UPS, EDGE_WORDS, CLOSE_UP_WORDS);
        text.constant("PADDING", format_args!("{PADDING:e}f"));
        text.constant("FALLBACK_SHARE", format_args!("{FALLBACK_SHARE:e}f"));
        text.constant("MOST_INVERSE_WEIGHT", format_args!("{MOST_INVERSE_WEIGHT:e}f"));
        text.constant("MAX_FRAME_RATE", format_args!("{MAX_FRAME_RATE:e}f"));
        text.constant("RATE_MARGIN", format_args!("{RATE_MARGIN:e}f"));
        text
    }

    fn constant(&mut self, name: &str, value: impl std::fmt::Display) {
        self.line(format_args!("const {name} = {value};"));
    }

    fn integer(&mut self, name: &str, value: u32) {
        self.constant(name, format_args!("{value}u"));
    }

    fn line(&mut self, line: impl std::fmt::Display) {
        writeln!(self.0, "{line}").expect("a String takes any text");
    }

    /// Its two bindings come after the module's others.
    fn spacing(&mut self, graded: bool, first_binding: u32) {
        self.constant("GRADED", graded);
        self.integer("SPACING_BINDING", first_binding);
        self.0 += wgsl!("spacing");
    }

    fn evaluation(&mut self, variant: Variant, parameters: bool, low: &str, high: &str) {
        self.integer("MAX_DEGREE", variant.max_degree as u32);
        self.constant("MIXED", variant.mixed);
        self.constant("RATIONAL", variant.rational);
        self.constant("PARAMETERS", parameters);
        self.0 += wgsl!("slot", "job", "vertex");
        if is_low(variant) {
            self.unroll(&low.lines().collect::<Vec<_>>(), variant.max_degree);
        } else {
            self.0 += high;
        }
    }

    /// Writes each marked loop out as guarded copies of its body, which ends at the next brace of
    /// the same indentation. Drivers cannot be relied on to unroll the loops that naga emits.
    fn unroll(&mut self, mut lines: &[&str], max_degree: usize) {
        while let Some((line, rest)) = lines.split_first() {
            lines = rest;
            let Some((indentation, counter, condition)) = marked_loop(line) else {
                self.line(line);
                continue;
            };
            let closes = |line: &&str| line.strip_prefix(indentation) == Some("}");
            let end = rest.iter().position(closes).unwrap_or(rest.len());
            for value in 0..=max_degree {
                self.line(format_args!("{{ let {counter} = {value}u; if {condition} {{"));
                self.unroll(&rest[..end], max_degree);
                self.line("} }");
            }
            lines = rest.get(end + 1..).unwrap_or_default();
        }
    }
}

/// The indentation, counter and condition of `for (var i = 0u; CONDITION; i++) { // unrolled`.
fn marked_loop(line: &str) -> Option<(&str, &str, &str)> {
    let (indentation, header) = line.strip_suffix("{ // unrolled")?.split_once("for (var ")?;
    let (counter, rest) = header.split_once(" = 0u; ")?;
    Some((indentation, counter, rest.split_once(';')?.0))
}

#[cfg(test)]
#[path = "../../../../tests/support/wgsl.rs"]
mod wgsl;

#[cfg(test)]
mod tests {
    use super::super::dispatch::Job;
    use super::super::planner::State;
    use super::super::survey::{OrientedBox, Survey};
    use super::super::view::PackedView;
    use super::*;
    use crate::tessellate::grid::slot::Slot;
    use crate::{Parameter, Vertex};
    use wgsl::assert_layout;

    const PLAN: Module = Module::Plan { most_interior_bits: 5, shares: Shares::HARDWARE };

    /// With `CASTELJAU_SHADERS` set to a folder, the assembled modules are also written there.
    #[test]
    fn every_module_validates_and_translates() {
        let mut modules =
            vec![("plan".to_owned(), PLAN), ("close-ups".to_owned(), Module::CloseUps)];
        for (mesh, graded) in [("fixed", false), ("adaptive", true)] {
            modules.push((format!("{mesh}-indices"), Module::Indices { graded }));
            for max_degree in [1, 3, 7, 15, 64] {
                for (name, mixed, rational) in
                    [("polynomial", false, false), ("rational", false, true), ("mixed", true, true)]
                {
                    let variant = Variant { max_degree, mixed, rational };
                    let named = |kind| format!("{mesh}-{kind}-{name}-{max_degree}");
                    modules.push((named("surface"), Module::surface(variant, mixed, graded)));
                    modules.push((named("curve"), Module::curve(variant, mixed, graded)));
                }
            }
        }
        for (name, module) in modules {
            if let Some(folder) = std::env::var_os("CASTELJAU_SHADERS") {
                let path = std::path::Path::new(&folder).join(format!("{name}.wgsl"));
                std::fs::write(path, module.source()).unwrap();
            }
            wgsl::assert_translates(&name, &module.source());
        }
    }

    /// A compiler can keep an array in registers only then.
    #[test]
    fn the_unrolled_kernels_index_their_arrays_by_constants() {
        use naga::Expression::{Access, Binary, Constant, GlobalVariable, Literal, LocalVariable};
        fn is_constant(
            all: &naga::Arena<naga::Expression>,
            own: naga::Handle<naga::Expression>,
        ) -> bool {
            matches!(all[own], Literal(_) | Constant(_))
                || matches!(all[own], Binary { left, right, .. } if is_constant(all, left) && is_constant(all, right))
        }
        let variant = Variant { max_degree: 3, mixed: true, rational: true };
        let module =
            naga::front::wgsl::parse_str(&Module::surface(variant, true, true).source()).unwrap();
        let mut checked = 0;
        for (_, function @ naga::Function { expressions, .. }) in module.functions.iter() {
            let is_array = |base| match expressions[base] {
                GlobalVariable(own) => {
                    module.global_variables[own].space == naga::AddressSpace::Private
                }
                ref other => matches!(other, LocalVariable(_)),
            };
            for (_, expression) in expressions.iter() {
                if let &Access { base, index } = expression
                    && is_array(base)
                {
                    assert!(is_constant(expressions, index), "in {:?}", function.name);
                    checked += 1;
                }
            }
        }
        assert!(checked > 50);
    }

    #[test]
    fn structs_have_the_same_layout_in_rust_and_wgsl() {
        let variant = Variant { max_degree: 3, mixed: false, rational: false };
        let surface = Module::surface(variant, true, true).source();
        assert_layout!(
            &surface,
            Slot { first, rates, side_rates, block, shape, flags, edge_degrees }
        );
        assert_layout!(
            &surface,
            Job { first_slot, end_slot, first_row, window_start, window_length }
        );
        assert_eq!(wgsl::layout(&surface, "Vertex").0, size_of::<Vertex>());
        assert_layout!(&surface, Parameter { uv, shape });
        let plan = PLAN.source();
        assert_layout!(&plan, OrientedBox { centre, axes });
        assert_layout!(&plan, Survey { hull, edges, growth, base, aspect, slack, flags });
        assert_layout!(
            &plan,
            State {
                draws,
                vertices,
                pixels,
                dispatches,
                by_tile,
                by_close_up,
                audit,
                overflowed,
                step,
                run_bits,
                ends,
                too_fine,
                ladder,
                ranks
            }
        );
        assert_layout!(
            &plan,
            PackedView {
                planes,
                depth,
                across,
                eye,
                depth_per_distance,
                least_depth,
                magnification,
                pixels,
                surface_count,
                shape_count,
                vertex_capacity,
                index_capacity,
                piece_count,
                per_unit,
                close_up_capacity,
                central
            }
        );
    }
}

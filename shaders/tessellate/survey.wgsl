// What every step of planning a frame knows: the view, each shape's survey, and what shapes and
// edges ask for. `view.rs` derives how a distance turns into pixels. Lengths are in units of the
// model's size.

struct PackedView {
    // A visible point is on the positive side of all six.
    planes: array<vec4<f32>, 6>,
    // A point's clip w, as a plane.
    depth: vec4<f32>,
    // Its pixels from the middle along x and y, times w and over the magnification.
    across: array<vec4<f32>, 2>,
    eye: vec3<f32>,
    // The least depth of a visible point over its distance from the eye.
    depth_per_distance: f32,
    least_depth: f32,
    // The most pixels that a step of unit length spans at unit depth.
    magnification: f32,
    pixels: f32,
    surface_count: u32,
    shape_count: u32,
    vertex_capacity: u32,
    index_capacity: u32,
    // The boxes that each shape has besides its hull; none if the model has many shapes.
    piece_count: u32,
    // Takes the lengths of a block to these units.
    per_unit: f32,
    close_up_capacity: u32,
    // |J|² and 2 |J ∇w| in the middle of the picture, with J over the magnification.
    central: vec2<f32>,
}

// Each axis is a unit vector and a half length. `survey.rs` says what follows the centre.
struct OrientedBox {
    centre: vec4<f32>,
    axes: array<vec4<f32>, 3>,
}

// `flatness.rs` explains growth, base and aspect.
struct Survey {
    hull: OrientedBox,
    edges: vec4<u32>,
    growth: vec2<f32>,
    base: vec2<f32>,
    aspect: vec2<f32>,
    slack: f32,
    flags: u32,
}

struct Demand {
    // Not yet rounded up, so that they can be scaled down to fit the budget. Negative if culled.
    rates: vec2<f32>,
    // No visible point of the shape is nearer.
    depth: f32,
    // After `measure` its rank as a close-up, and after `choose` its number from 1. Or 0 for none.
    close_up: u32,
}

@group(0) @binding(2) var<uniform> view: PackedView;
@group(0) @binding(3) var surveys: texture_2d<u32>;
@group(0) @binding(4) var pieces: texture_2d<f32>;
@group(0) @binding(5) var<storage, read_write> demands: array<Demand>;
// Zero when a frame starts. Most words hold the greatest of some positive floats, which order as
// their bits do. Edges have theirs from the start, and close-ups from the end.
@group(0) @binding(6) var<storage, read_write> votes: array<atomic<u32>>;

// The words of an edge: its finest rate, and the spacing that its sides share.
const EDGE_RATE = 0u;
const EDGE_SPACING = 1u;

// The words of a close-up: its slot, the first of its tiles and how many lie along it, its error,
// and then for each of its lists the rate that each bin needs.
const CLOSE_UP_SLOT = 0u;
const CLOSE_UP_FIRST_TILE = 1u;
const CLOSE_UP_TILES_ALONG = 2u;
const CLOSE_UP_PIXELS = 3u;
const CLOSE_UP_BINS = 4u;
const_assert CLOSE_UP_BINS + LISTS_PER_CLOSE_UP * BINS == CLOSE_UP_WORDS;

fn close_up_word(close_up: u32, word: u32) -> u32 {
    return arrayLength(&votes) - close_up * CLOSE_UP_WORDS + word;
}

fn of_close_up(close_up: u32, word: u32) -> u32 {
    return atomicLoad(&votes[close_up_word(close_up, word)]);
}

fn bin_word(spacing: u32, bin: u32) -> u32 {
    let list = list_number(spacing);
    return close_up_word(list / LISTS_PER_CLOSE_UP + 1u, CLOSE_UP_BINS + list % LISTS_PER_CLOSE_UP * BINS + bin);
}

// A curve has one row of tiles.
fn tile_count(slot: u32, along: u32) -> u32 {
    return along * select(1u, along, slot < view.surface_count);
}

fn vote(word: u32, value: f32) {
    atomicMax(&votes[word], bitcast<u32>(value));
}

fn voted(word: u32) -> f32 {
    return bitcast<f32>(atomicLoad(&votes[word]));
}

fn edge_word(edge: u32, word: u32) -> u32 {
    if edge == NO_EDGE {
        return 0u;
    }
    return atomicLoad(&votes[EDGE_WORDS * edge + word]);
}

fn edge_words(edges: vec4<u32>, word: u32) -> vec4<u32> {
    return vec4(edge_word(edges.x, word), edge_word(edges.y, word), edge_word(edges.z, word), edge_word(edges.w, word));
}

// The spacing that follows one of a close-up's lists: 0 and 1 for u and v, then one for each side.
fn spacing_from(close_up: u32, list: u32) -> u32 {
    return FIRST_LISTED + 2u * ((close_up - 1u) * LISTS_PER_CLOSE_UP + list);
}

// 1 for each side whose edge runs against u or v, and otherwise 0.
fn backward_sides(flags: u32) -> vec4<u32> {
    return vec4<u32>(((vec4(flags) & (vec4(REVERSED) << SIDES)) != vec4(0u)) != (SIDES >= vec4(2u)));
}

const EDGES_ROW = 4u;

fn survey_row(index: u32, row: u32) -> vec4<u32> {
    return textureLoad(surveys, texel(7u * index + row), 0);
}

fn survey_floats(index: u32, row: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(survey_row(index, row));
}

fn load_survey(index: u32) -> Survey {
    let axes = array(survey_floats(index, 1u), survey_floats(index, 2u), survey_floats(index, 3u));
    let terms = survey_floats(index, 5u);
    let last = survey_row(index, 6u);
    let rest = bitcast<vec3<f32>>(last.xyz);
    return Survey(OrientedBox(survey_floats(index, 0u), axes), survey_row(index, EDGES_ROW), terms.xy, terms.zw, rest.xy, rest.z, last.w);
}

fn piece_row(piece: u32, row: u32) -> vec4<f32> {
    return textureLoad(pieces, texel(4u * piece + row), 0);
}

// The distance that spans the pixel tolerance at a depth.
fn allowance(depth: f32, magnification: f32) -> f32 {
    return view.pixels * depth / (magnification + 2.0 * view.pixels * length(view.depth.xyz));
}

// The inverse of `allowance`, kept finite where the error reaches the eye.
fn pixels_of(error: f32, depth: f32, magnification: f32) -> f32 {
    return error * magnification / max(depth - 2.0 * error * length(view.depth.xyz), 1e-3 * depth);
}

// No point of the shape is farther from the origin.
fn extent_of(survey: Survey) -> f32 {
    return length(survey.hull.centre.xyz) + survey.hull.centre.w;
}

// The slack is a worst case, so refining goes on below it: to a half. A slack that is many times the
// rounding of a position comes from a high degree or a gap, is seldom reached, and allows far more.
fn tolerance_for(survey: Survey, allowed: f32) -> f32 {
    let finest = clamp(2.0 * PADDING * extent_of(survey), survey.slack / 16.0, survey.slack / 2.0);
    return max(max(allowed - survey.slack, allowed / 4.0), max(finest, 1e-20));
}

// N of `flatness.rs`.
fn rate_for(survey: Survey, tolerance: f32) -> f32 {
    let needed = survey.growth * inverseSqrt(tolerance) + survey.base;
    return min(needed.x, needed.y);
}

fn rates_from(survey: Survey, rate: f32) -> vec2<f32> {
    return min(survey.aspect * rate * RATE_MARGIN, vec2(MAX_FRAME_RATE));
}

// The bound of `flatness.rs` solved for the distance. The box's diagonal is a bound too.
fn error_of(survey: Survey, rates: vec2<f32>) -> f32 {
    let reached = rates / survey.aspect;
    let spare = min(reached.x, reached.y) - survey.base;
    let roots = min(survey.growth / max(spare, vec2(1e-9)), vec2(1e9));
    let root = min(roots.x, roots.y);
    return min(root * root, 2.0 * survey.hull.centre.w) + survey.slack;
}

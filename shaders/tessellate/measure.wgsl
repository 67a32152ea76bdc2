// The first step of planning a frame: cull each shape, and find the rates that it wants.
// `view.rs` derives how a distance turns into pixels. Lengths are in units of the model's size.

struct PackedView {
    // A visible point is on the positive side of all six.
    planes: array<vec4<f32>, 6>,
    // A point's clip w, as a plane.
    depth: vec4<f32>,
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
}

// Each axis is a unit vector and a half length.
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
}

@group(0) @binding(0) var<uniform> view: PackedView;
@group(0) @binding(1) var surveys: texture_storage_2d<rgba32uint, read>;
@group(0) @binding(2) var pieces: texture_storage_2d<rgba32float, read>;
@group(0) @binding(3) var<storage, read_write> demands: array<Demand>;
// The bits of each edge's finest rate. Positive floats order as their bits do.
@group(0) @binding(4) var<storage, read_write> edge_demands: array<atomic<u32>>;

fn survey_row(index: u32, row: u32) -> vec4<u32> {
    return textureLoad(surveys, texel(7u * index + row));
}

fn survey_floats(index: u32, row: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(survey_row(index, row));
}

fn load_survey(index: u32) -> Survey {
    let axes = array(survey_floats(index, 1u), survey_floats(index, 2u), survey_floats(index, 3u));
    let terms = survey_floats(index, 5u);
    let last = survey_row(index, 6u);
    let rest = bitcast<vec3<f32>>(last.xyz);
    return Survey(OrientedBox(survey_floats(index, 0u), axes), survey_row(index, 4u), terms.xy, terms.zw, rest.xy, rest.z, last.w);
}

fn piece_row(piece: u32, row: u32) -> vec4<f32> {
    return textureLoad(pieces, texel(4u * piece + row));
}

fn load_piece(piece: u32) -> OrientedBox {
    return OrientedBox(piece_row(piece, 0u), array(piece_row(piece, 1u), piece_row(piece, 2u), piece_row(piece, 3u)));
}

fn along_axes(hull: OrientedBox, vector: vec3<f32>) -> vec3<f32> {
    return abs(vec3(dot(hull.axes[0].xyz, vector), dot(hull.axes[1].xyz, vector), dot(hull.axes[2].xyz, vector)));
}

fn half_lengths(hull: OrientedBox) -> vec3<f32> {
    return vec3(hull.axes[0].w, hull.axes[1].w, hull.axes[2].w);
}

// The greatest value that a plane's function takes in a box.
fn highest(hull: OrientedBox, plane: vec4<f32>) -> f32 {
    return dot(plane.xyz, hull.centre.xyz) + plane.w + dot(along_axes(hull, plane.xyz), half_lengths(hull));
}

// The box holds a shape's edges and all their chords, so the hole that culling leaves is unseen.
fn is_culled(hull: OrientedBox) -> bool {
    let sides = min(min(highest(hull, view.planes[0]), highest(hull, view.planes[1])), min(highest(hull, view.planes[2]), highest(hull, view.planes[3])));
    return min(sides, min(highest(hull, view.planes[4]), highest(hull, view.planes[5]))) < 0.0;
}

fn least_depth(hull: OrientedBox) -> f32 {
    let to_eye = length(max(along_axes(hull, view.eye - hull.centre.xyz) - half_lengths(hull), vec3(0.0)));
    return max(max(-highest(hull, -view.depth), to_eye * view.depth_per_distance), view.least_depth);
}

// The distance that spans the pixel tolerance at a depth.
fn allowance(depth: f32) -> f32 {
    return view.pixels * depth / (view.magnification + 2.0 * view.pixels * length(view.depth.xyz));
}

// The inverse of `allowance`, kept finite where the error reaches the eye.
fn pixels_of(error: f32, depth: f32) -> f32 {
    return error * view.magnification / max(depth - 2.0 * error * length(view.depth.xyz), 1e-3 * depth);
}

fn vote(edge: u32, rate: f32) {
    if edge != NO_EDGE {
        atomicMax(&edge_demands[edge], bitcast<u32>(rate));
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn measure(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = workgroup_number(group) * WORKGROUP_SIZE + lane;
    if index >= view.shape_count {
        return;
    }
    let survey = load_survey(index);
    if is_culled(survey.hull) {
        demands[index] = Demand(vec2(-1.0), 0.0);
        return;
    }
    var depth = least_depth(survey.hull);
    if view.piece_count > 0u {
        var nearest = 1e38;
        for (var piece = 0u; piece < view.piece_count; piece++) {
            nearest = min(nearest, least_depth(load_piece(index * view.piece_count + piece)));
        }
        depth = max(depth, nearest);
    }
    // The slack is a worst case, so refining goes on a little below it.
    let allowed = allowance(depth);
    let tolerance = max(max(allowed - survey.slack, 0.5 * allowed), max(survey.slack / 16.0, 1e-20));
    let needed = survey.growth * inverseSqrt(tolerance) + survey.base;
    let rates = min(survey.aspect * min(needed.x, needed.y) * RATE_MARGIN, vec2(MAX_FRAME_RATE));
    demands[index] = Demand(rates, depth);
    vote(survey.edges.x, rates.x);
    vote(survey.edges.y, rates.y);
    vote(survey.edges.z, rates.x);
    vote(survey.edges.w, rates.y);
}

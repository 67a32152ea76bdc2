// The first step of planning a frame: cull each shape, and find the rates that it wants.
// `view.rs` derives how a distance turns into pixels. Lengths are in units of the model's size.

struct Frame {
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
struct Bound {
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

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var bounds: texture_storage_2d<rgba32uint, read>;
@group(0) @binding(2) var pieces: texture_storage_2d<rgba32float, read>;
@group(0) @binding(3) var<storage, read_write> demands: array<Demand>;
// The bits of each edge's finest rate. Positive floats order as their bits do.
@group(0) @binding(4) var<storage, read_write> edge_demands: array<atomic<u32>>;

fn bound_row(index: u32, row: u32) -> vec4<u32> {
    return textureLoad(bounds, texel(7u * index + row));
}

fn bound_floats(index: u32, row: u32) -> vec4<f32> {
    return bitcast<vec4<f32>>(bound_row(index, row));
}

fn load_bound(index: u32) -> Bound {
    let axes = array(bound_floats(index, 1u), bound_floats(index, 2u), bound_floats(index, 3u));
    let terms = bound_floats(index, 5u);
    let last = bound_row(index, 6u);
    let rest = bitcast<vec3<f32>>(last.xyz);
    return Bound(OrientedBox(bound_floats(index, 0u), axes), bound_row(index, 4u), terms.xy, terms.zw, rest.xy, rest.z, last.w);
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
    let sides = min(min(highest(hull, frame.planes[0]), highest(hull, frame.planes[1])), min(highest(hull, frame.planes[2]), highest(hull, frame.planes[3])));
    return min(sides, min(highest(hull, frame.planes[4]), highest(hull, frame.planes[5]))) < 0.0;
}

fn least_depth(hull: OrientedBox) -> f32 {
    let to_eye = length(max(along_axes(hull, frame.eye - hull.centre.xyz) - half_lengths(hull), vec3(0.0)));
    return max(max(-highest(hull, -frame.depth), to_eye * frame.depth_per_distance), frame.least_depth);
}

// The distance that spans the pixel tolerance at a depth.
fn allowance(depth: f32) -> f32 {
    return frame.pixels * depth / (frame.magnification + 2.0 * frame.pixels * length(frame.depth.xyz));
}

// The inverse of `allowance`, kept finite where the error reaches the eye.
fn pixels_of(error: f32, depth: f32) -> f32 {
    return error * frame.magnification / max(depth - 2.0 * error * length(frame.depth.xyz), 1e-3 * depth);
}

fn vote(edge: u32, rate: f32) {
    if edge != NO_EDGE {
        atomicMax(&edge_demands[edge], bitcast<u32>(rate));
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn measure(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = workgroup_number(group) * WORKGROUP_SIZE + lane;
    if index >= frame.shape_count {
        return;
    }
    let bound = load_bound(index);
    if is_culled(bound.hull) {
        demands[index] = Demand(vec2(-1.0), 0.0);
        return;
    }
    var depth = least_depth(bound.hull);
    if frame.piece_count > 0u {
        var nearest = 1e38;
        for (var piece = 0u; piece < frame.piece_count; piece++) {
            nearest = min(nearest, least_depth(load_piece(index * frame.piece_count + piece)));
        }
        depth = max(depth, nearest);
    }
    // The slack is a worst case, so refining goes on a little below it.
    let allowed = allowance(depth);
    let tolerance = max(max(allowed - bound.slack, 0.5 * allowed), max(bound.slack / 16.0, 1e-20));
    let needed = bound.growth * inverseSqrt(tolerance) + bound.base;
    let rates = min(bound.aspect * min(needed.x, needed.y) * RATE_MARGIN, vec2(MAX_FRAME_RATE));
    demands[index] = Demand(rates, depth);
    vote(bound.edges.x, rates.x);
    vote(bound.edges.y, rates.y);
    vote(bound.edges.z, rates.x);
    vote(bound.edges.w, rates.y);
}

// The first steps of planning a frame.
//
// measure: cull each shape, and find the rates that it wants if it is cut evenly.
// choose: make close-ups of the shapes that would take the most cells so; see `close_up.rs`.

// With fewer cells than this, a shape saves less than it costs to probe.
const LEAST_CLOSE_UP_CELLS = 256.0;
// A tile of the probe spans up to this many segments of the even cut. A cell's margin is then at most
// 64 times the tolerance: a small share of the depth.
const SEGMENTS_PER_TILE = 64.0;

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

fn vote_on_edge(edge: u32, word: u32, value: u32) {
    if edge != NO_EDGE {
        atomicMax(&votes[EDGE_WORDS * edge + word], value);
    }
}

fn vote_on_edges(edges: vec4<u32>, word: u32, values: vec4<u32>) {
    vote_on_edge(edges.x, word, values.x);
    vote_on_edge(edges.y, word, values.y);
    vote_on_edge(edges.z, word, values.z);
    vote_on_edge(edges.w, word, values.w);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn measure(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = workgroup_number(group) * WORKGROUP_SIZE + lane;
    if index >= view.shape_count {
        return;
    }
    let survey = load_survey(index);
    if is_culled(survey.hull) {
        demands[index] = Demand(vec2(-1.0), 0.0, 0u);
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
    let rates = rates_from(survey, rate_for(survey, tolerance_for(survey, allowance(depth, view.magnification))));
    let cells = max(rates.x, 1.0) * max(rates.y, 1.0);
    var rank = 0u;
    if cells >= LEAST_CLOSE_UP_CELLS {
        rank = firstLeadingBit(u32(cells));
        atomicAdd(&state.ranks[rank], 1u);
    } else {
        vote_on_edges(survey.edges, EDGE_RATE, bitcast<vec4<u32>>(rates.xyxy));
    }
    demands[index] = Demand(rates, depth, rank);
}

// Whether there is room for all shapes of this rank or higher. A rank is taken whole or not at all,
// so that the mesh does not depend on the order of invocations.
fn is_admitted(rank: u32) -> bool {
    var count = 0u;
    for (var higher = rank; higher < RANKS; higher++) {
        count += atomicLoad(&state.ranks[higher]);
    }
    return count <= view.close_up_capacity;
}

// Returns the number of a new close-up.
fn enrol(index: u32, rates: vec2<f32>) -> u32 {
    let close_up = atomicAdd(&state.by_close_up.count, 1u) + 1u;
    // The next power of two. A curve takes the most, so that each of its cells lies in one piece.
    let wanted = 1u << firstLeadingBit(2u * u32(max(rates.x, rates.y) / SEGMENTS_PER_TILE) + 1u);
    let along = select(MOST_TILES, min(wanted, MOST_TILES), index < view.surface_count);
    let first = atomicAdd(&state.by_tile.count, tile_count(index, along));
    atomicStore(&votes[close_up_word(close_up, CLOSE_UP_SLOT)], index);
    atomicStore(&votes[close_up_word(close_up, CLOSE_UP_FIRST_TILE)], first);
    atomicStore(&votes[close_up_word(close_up, CLOSE_UP_TILES_ALONG)], along);
    return close_up;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn choose(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = workgroup_number(group) * WORKGROUP_SIZE + lane;
    if index == 0u {
        state.by_tile.rest = array(1u, 1u);
        state.by_close_up.rest = array(1u, 1u);
    }
    if index >= view.shape_count || demands[index].close_up == 0u {
        return;
    }
    let demand = demands[index];
    let edges = survey_row(index, EDGES_ROW);
    var close_up = 0u;
    if is_admitted(demand.close_up) {
        close_up = enrol(index, demand.rates);
        // Of the close-ups on an edge, one comes to keep its list.
        vote_on_edges(edges, EDGE_SPACING, spacing_from(close_up, 2u) + 2u * SIDES);
    } else {
        vote_on_edges(edges, EDGE_RATE, bitcast<vec4<u32>>(demand.rates.xyxy));
    }
    demands[index].close_up = close_up;
}

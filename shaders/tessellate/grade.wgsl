// Turns the bins of a close-up into lists of parameters; see `close_up.rs`. A workgroup takes a
// close-up, and a lane marches along each list.

const BIN_WIDTH = WHOLE / BINS;
const MOST_SEGMENTS = LIST_WORDS - 2u;

// For each list and bin, the widest segment that may touch it.
var<workgroup> widths: array<array<u32, BINS>, LISTS_PER_CLOSE_UP>;
var<workgroup> list_rates: array<f32, LISTS_PER_CLOSE_UP>;

fn width_for(rate: f32) -> u32 {
    return clamp(u32(f32(WHOLE) / max(rate, 1.0)), WHOLE / u32(MAX_FRAME_RATE), WHOLE);
}

// Makes each segment in turn as long as its bins allow, if it is then cut into equal `parts`, and no
// longer than `longest`. Returns how many there are, or 0 if the list cannot hold them.
fn march(list: u32, ends: u32, parts: u32, longest: u32) -> u32 {
    var count = 0u;
    var start = 0u;
    var bin = 0u;
    var widest = longest;
    lists[ends] = 0u;
    while bin < BINS {
        widest = min(widest, widths[list][bin] * parts);
        if start + widest >= (bin + 1u) * BIN_WIDTH {
            bin++;
            continue;
        }
        count++;
        if count == MOST_SEGMENTS {
            return 0u;
        }
        start = max(start + widest, bin * BIN_WIDTH);
        lists[ends + count] = start;
        widest = longest;
    }
    // The last segment may be a sliver, so it takes what it can of the one before, up to half of both.
    if count > 0u {
        lists[ends + count] = min(start, max((lists[ends + count - 1u] + WHOLE) / 2u, WHOLE - widest));
    }
    lists[ends + count + 1u] = WHOLE;
    return count + 1u;
}

// Writes a list, and returns the rate that it is to be cut at.
fn write_list(close_up: u32, list: u32) -> f32 {
    let first = list_number(spacing_from(close_up, list)) * LIST_WORDS;
    var parts = 1u;
    var longest = WHOLE;
    var count = 0u;
    loop {
        count = march(list, first + 1u, parts, longest);
        if count == 0u {
            parts *= 2u;
        } else if count > 1u && count < LEAST_LOOP_RATE {
            // A loop would raise the rate, and its vertices would then miss the entries.
            longest = WHOLE / LEAST_LOOP_RATE + 1u;
        } else {
            break;
        }
    }
    lists[first] = count;
    return f32(count * parts);
}

fn edge_of_list(edges: vec4<u32>, list: u32) -> u32 {
    return select(NO_EDGE, of_side(edges, list - 2u), list >= 2u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn grade(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let close_up = group.x + 1u;
    let index = of_close_up(close_up, CLOSE_UP_SLOT);
    let edges = survey_row(index, EDGES_ROW);
    for (var list = 0u; list < LISTS_PER_CLOSE_UP; list++) {
        // What the sides that are cut evenly have asked of the edge.
        let even = bitcast<f32>(edge_word(edge_of_list(edges, list), EDGE_RATE));
        for (var bin = lane; bin < BINS; bin += WORKGROUP_SIZE) {
            widths[list][bin] = width_for(max(voted(bin_word(spacing_from(close_up, list), bin)), even));
        }
    }
    workgroupBarrier();
    storageBarrier();
    if lane < LISTS_PER_CLOSE_UP {
        let edge = edge_of_list(edges, lane);
        let keeps_edge = edge_word(edge, EDGE_SPACING) == spacing_from(close_up, lane);
        if lane < 2u || keeps_edge {
            list_rates[lane] = write_list(close_up, lane);
        }
        if keeps_edge {
            atomicStore(&votes[EDGE_WORDS * edge + EDGE_RATE], bitcast<u32>(list_rates[lane]));
        }
    }
    workgroupBarrier();
    if lane == 0u {
        demands[index].rates = vec2(list_rates[0], select(0.0, list_rates[1], index < view.surface_count));
    }
}

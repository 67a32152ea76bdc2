// Triangles and segments. `cpu/indices.rs` explains the bands, and makes the same ones in order.

@group(0) @binding(2) var<storage, read_write> indices: array<u32>;

// Vertex k of a side, counted counter-clockwise from its corner.
fn rim_vertex(slot: Slot, side: u32, k: u32) -> u32 {
    let rate = of_side(side_rates(slot), side);
    let inner = side_start(slot, side) + select(k, rate - k, has(slot, REVERSED << side)) - 1u;
    return select(select(inner, (side + 1u) % 4u, k == rate), side, k == 0u);
}

fn is_strip(slot: Slot) -> bool {
    return any(slot.rates == vec2(1u));
}

// Vertex k of the row that a side's band joins it to.
fn inner_vertex(slot: Slot, side: u32, k: u32) -> u32 {
    if is_strip(slot) {
        let opposite = (side + 2u) % 4u;
        return rim_vertex(slot, opposite, of_side(side_rates(slot), opposite) - k);
    }
    let i = of_side(vec4(k, slot.rates.x - 1u, slot.rates.x - k, 1u), side);
    let j = of_side(vec4(1u, k, slot.rates.y - 1u, slot.rates.y - k), side);
    return line_start(slot, i) + j - 1u;
}

// Counted counter-clockwise, as the rows of a band are.
fn side_spacing(slot: Slot, spacing: Spacings, side: u32) -> u32 {
    return of_side(spacing.sides, side) ^ u32(has(slot, REVERSED << side));
}

// The vertex of the other row that is nearest to a segment's middle: the number of its segments
// whose middles come earlier. Those at the same place count too if `ties` is 1. Of the segment and
// one beside that vertex, one then spans the whole triangle, however the rows are spaced.
fn nearest_vertex(own: Row, segment: u32, other: Row, ties: u32) -> u32 {
    if !is_listed(max(own.spacing, other.spacing)) {
        return ((2u * segment + 1u) * other.rate + own.rate - 1u + ties) / (2u * own.rate);
    }
    return segments_before(other, twice_middle(own, segment) + ties);
}

fn band_triangle(slot: Slot, spacing: Spacings, side: u32, n: u32, number: u32) -> vec3<u32> {
    let inset = u32(!is_strip(slot));
    let rim = Row(side_spacing(slot, spacing, side), of_side(side_rates(slot), side));
    let interior = of_side(spacing.interior.xyxy, side) ^ u32(side >= 2u);
    let inner = Row(select(interior, side_spacing(slot, spacing, (side + 2u) % 4u) ^ 1u, is_strip(slot)), n);
    let outer = of_side(outer_triangles(slot), side);
    if number < outer {
        let nearest = clamp(nearest_vertex(rim, number, inner, 0u), inset, n - inset);
        return vec3(rim_vertex(slot, side, number), rim_vertex(slot, side, number + 1u), inner_vertex(slot, side, nearest));
    }
    let j = number - outer + inset;
    return vec3(inner_vertex(slot, side, j + 1u), inner_vertex(slot, side, j), rim_vertex(slot, side, nearest_vertex(inner, j, rim, 1u)));
}

fn taper_vertex(slot: Slot, i: u32, j: u32) -> u32 {
    let rate = slot.rates.x;
    if j == 0u || i == 0u || i + j == rate {
        let side = select(select(2u, 3u, i == 0u), 0u, j == 0u);
        return rim_vertex(slot, side, of_side(vec4(i, 0u, j, rate - j), side));
    }
    return line_start(slot, i) + j - 1u;
}

fn taper_triangle(slot: Slot, number: u32) -> vec3<u32> {
    // Row r starts at r squared. The square root can be off by one either way.
    var row = u32(sqrt(f32(number)));
    row = row + u32((row + 1u) * (row + 1u) <= number) - u32(row * row > number);
    let i = slot.rates.x - 1u - row;
    let j = (number - row * row) / 2u;
    let upper = (number - row * row) % 2u;
    return vec3(taper_vertex(slot, i + upper, j), taper_vertex(slot, i + 1u, j + upper), taper_vertex(slot, i, j + 1u));
}

fn triangle_of(slot: Slot, spacing: Spacings, number: u32) -> vec3<u32> {
    if has(slot, TAPERED) {
        return taper_triangle(slot, number);
    }
    let cells = slot.rates - 2u;
    if !is_strip(slot) && number < 2u * cells.x * cells.y {
        let line = slot.rates.y - 1u;
        let corner = side_start(slot, 4u) + number / 2u + number / 2u / cells.y;
        return corner + select(vec3(0u, line, 1u), vec3(line, line + 1u, 1u), number % 2u == 1u);
    }
    var side = u32(slot.rates.y != 1u);
    var n = of_side(side_rates(slot), side + 2u);
    var in_band = number;
    if !is_strip(slot) {
        let bands = outer_triangles(slot) + cells.xyxy;
        let rest = number - 2u * cells.x * cells.y;
        side = side_holding(bands, rest);
        n = of_side(slot.rates.xyxy, side);
        in_band = rest - sum_before(bands, side);
    }
    return band_triangle(slot, spacing, side, n, in_band);
}

fn store(place: u32, vertex: u32) {
    if in_window(place) {
        indices[place - job.window_start] = vertex;
    }
}

// The invocations of a workgroup take turns, so that they write neighbouring triangles.
@compute @workgroup_size(WORKGROUP_SIZE)
fn triangles(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let start = max(item_of(INDICES, 0u), job.window_start);
    let first = workgroup_number(group) * WORKGROUP_SIZE * TRIANGLE_RUN_LENGTH + lane;
    var slot: Slot;
    var spacing: Spacings;
    var slot_end = 0u;
    for (var turn = 0u; turn < TRIANGLE_RUN_LENGTH; turn++) {
        let place = start + 3u * (first + turn * WORKGROUP_SIZE);
        if place >= slot_end {
            let found = find_slot(INDICES, place);
            if found == NO_SLOT {
                return;
            }
            slot = load_slot(found);
            spacing = load_spacings(found);
            slot_end = first_of(found + 1u)[INDICES];
        }
        let corners = slot.first[VERTICES] + triangle_of(slot, spacing, (place - slot.first[INDICES]) / 3u);
        let wound = select(corners, corners.xzy, has(slot, FLIPPED));
        store(place, wound.x);
        store(place + 1u, wound.y);
        store(place + 2u, wound.z);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn segments(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let item = item_of(RUNS, workgroup_number(group) * WORKGROUP_SIZE + lane);
    let found = find_slot(RUNS, item);
    if found == NO_SLOT {
        return;
    }
    let slot = load_slot(found);
    let runs = first_of(found + 1u)[RUNS] - slot.first[RUNS];
    for (var k = item - slot.first[RUNS]; k < slot.rates.x; k += runs) {
        store(slot.first[INDICES] + 2u * k, slot.first[VERTICES] + k);
        store(slot.first[INDICES] + 2u * k + 1u, slot.first[VERTICES] + k + 1u);
    }
}

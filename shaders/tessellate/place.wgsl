// The rest of planning a frame: settle each slot's pattern, and place it by a prefix sum. An
// invocation takes a chunk of slots.
//
// tally, scan: each chunk's total at the wanted rates, and their sums. If that overflows the buffers,
// ladder: totals at 64 ever coarser scales of all rates, then
// retally, rescan: at the first scale that fits. These three return at once otherwise.
// place, finish: write the slots, and the indirect arguments.

struct Draw {
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    base_vertex: u32,
    first_instance: u32,
}

// The size of a dispatch in one dimension.
struct Launch {
    count: atomic<u32>,
    rest: array<u32, 2>,
}

// All zero when a frame starts.
struct State {
    draws: array<Draw, 2>,
    vertices: u32,
    // The bits of the largest error.
    pixels: atomic<u32>,
    // For interiors, rims, triangles and curves; then the same for the graded kernels.
    dispatches: array<array<u32, 3>, 8>,
    by_tile: Launch,
    by_close_up: Launch,
    audit: array<u32, 3>,
    overflowed: u32,
    // The step of the ladder that the frame is drawn at.
    step: u32,
    // The totals of the surfaces, and of all shapes.
    ends: array<vec4<u32>, 2>,
    // A bit for each step of the ladder that does not fit.
    too_fine: array<atomic<u32>, 2>,
    // Vertices and indices for each step.
    ladder: array<array<atomic<u32>, 2>, WORKGROUP_SIZE>,
    // How many shapes of each rank would be close-ups.
    ranks: array<atomic<u32>, RANKS>,
}

@group(0) @binding(0) var slots: texture_storage_2d<rgba32uint, write>;
@group(0) @binding(1) var spacings: texture_storage_2d<rgba32uint, write>;
// For each chunk its total, and after the scan the total of those before it.
@group(0) @binding(7) var<storage, read_write> sums: array<vec4<u32>>;
@group(0) @binding(8) var<storage, read_write> state: State;

var<workgroup> partial: array<vec4<u32>, WORKGROUP_SIZE>;

fn saturating_add(a: vec4<u32>, b: vec4<u32>) -> vec4<u32> {
    return min(a + b, vec4(0x7fffffffu));
}

fn fits(total: vec2<u32>) -> bool {
    return all(total <= vec2(view.vertex_capacity, view.index_capacity));
}

// 1, 7/8, 6/8, 5/8, 1/2, 7/16 and so on, built from bits so that every kernel rounds alike.
fn scale_of(step: u32) -> f32 {
    return bitcast<f32>(0x3f800000u - (step << 21u));
}

// The last step gives every shape its least rates, which are known to fit.
fn chosen_step() -> u32 {
    let low = countTrailingZeros(~atomicLoad(&state.too_fine[0]));
    let high = countTrailingZeros(~atomicLoad(&state.too_fine[1]));
    return min(select(low, 32u + high, low == 32u), WORKGROUP_SIZE - 1u);
}

fn scaled(demand: vec4<f32>, scale: f32) -> vec4<u32> {
    return vec4<u32>(max(ceil(demand * scale), vec4(1.0)));
}

// The twin of `Slot::set_rates`.
fn settle(index: u32, survey: Survey, wanted: vec2<u32>, scale: f32) -> Slot {
    var slot: Slot;
    slot.flags = survey.flags;
    if index >= view.surface_count {
        slot.rates = vec2(wanted.x, 0u);
        return slot;
    }
    var sides = scaled(bitcast<vec4<f32>>(edge_words(survey.edges, EDGE_RATE)), scale);
    sides = select(sides, max(sides, vec4(LEAST_LOOP_RATE)), sides_with(slot, LOOP));
    sides = select(sides, wanted.xyxy, sides_with(slot, COLLAPSED));
    slot.side_rates = sides.xz | (sides.yw << vec2(16u));
    let collapsed = slot.flags & (EVEN_SIDES | ODD_SIDES);
    let may_be_strip = !has(slot, PINCHED) && collapsed != EVEN_SIDES && collapsed != ODD_SIDES;
    if may_be_strip && all(vec3(wanted.y, sides.yw) == vec3(1u)) && !has(slot, ODD_SIDES) {
        slot.rates = vec2(2u, 1u);
    } else if may_be_strip && all(vec3(wanted.x, sides.xz) == vec3(1u)) && !has(slot, EVEN_SIDES) {
        slot.rates = vec2(1u, 2u);
    } else {
        let loops = sides_with(slot, LOOP);
        slot.rates = max(wanted, select(vec2(2u), vec2(LEAST_LOOP_RATE), vec2(all(loops.xz), all(loops.yw))));
    }
    return slot;
}

fn counts_of(slot: Slot) -> vec4<u32> {
    let rates = slot.rates;
    if rates.y == 0u {
        return vec4(rates.x + 1u, 2u * rates.x, (rates.x + CURVE_RUN_LENGTH - 1u) / CURVE_RUN_LENGTH, 0u);
    }
    let outer = outer_triangles(slot);
    let inner = (rates.x - 1u) * (rates.y - 1u);
    let strip = select(outer.y + outer.w, outer.x + outer.z, rates.y == 1u);
    let triangles = select(2u * inner - 2u + sum_before(outer, 4u), strip, inner == 0u);
    let runs = (rates.y - 1u) * ((rates.x + RUN_LENGTH - 2u) / RUN_LENGTH);
    return vec4(side_start(slot, 4u) + inner, 3u * triangles, runs, sum_before(rim_runs(slot), 4u));
}

// The sum of the values of all earlier lanes (Hillis and Steele, 1986).
fn sum_of_earlier(lane: u32, value: vec4<u32>) -> vec4<u32> {
    var total = value;
    partial[lane] = total;
    for (var reach = 1u; reach < WORKGROUP_SIZE; reach *= 2u) {
        workgroupBarrier();
        total = saturating_add(total, select(vec4(0u), partial[max(lane, reach) - reach], lane >= reach));
        workgroupBarrier();
        partial[lane] = total;
    }
    workgroupBarrier();
    return select(vec4(0u), partial[max(lane, 1u) - 1u], lane > 0u);
}

fn chunk_total(chunk: u32, step: u32) -> vec4<u32> {
    let scale = scale_of(step);
    var total = vec4(0u);
    for (var index = chunk * CHUNK_LENGTH; index < min((chunk + 1u) * CHUNK_LENGTH, view.shape_count); index++) {
        let demand = demands[index].rates;
        if demand.x >= 0.0 {
            let slot = settle(index, load_survey(index), scaled(demand.xyxy, scale).xy, scale);
            total = saturating_add(total, counts_of(slot));
        }
    }
    return total;
}

fn tally_chunk(chunk: u32, step: u32) {
    if chunk < arrayLength(&sums) {
        sums[chunk] = chunk_total(chunk, step);
    }
}

// Scans the first `count` sums. The last lane returns their total.
fn scan_chunks(lane: u32, count: u32) -> vec4<u32> {
    let share = (count + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
    let end = min((lane + 1u) * share, count);
    var total = vec4(0u);
    for (var chunk = lane * share; chunk < end; chunk++) {
        total = saturating_add(total, sums[chunk]);
    }
    total = sum_of_earlier(lane, total);
    for (var chunk = lane * share; chunk < end; chunk++) {
        let own = sums[chunk];
        sums[chunk] = total;
        total = saturating_add(total, own);
    }
    return total;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn tally(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    tally_chunk(workgroup_number(group) * WORKGROUP_SIZE + lane, 0u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn scan(@builtin(local_invocation_index) lane: u32) {
    let total = scan_chunks(lane, arrayLength(&sums));
    if lane == WORKGROUP_SIZE - 1u {
        state.overflowed = u32(!fits(total.xy));
    }
}

// Each lane tries one step on the workgroup's chunks. The sum that first passes a capacity marks
// its step, so it does no harm that later ones wrap round.
@compute @workgroup_size(WORKGROUP_SIZE)
fn ladder(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) step: u32) {
    if state.overflowed == 0u {
        return;
    }
    var total = vec4(0u);
    for (var member = 0u; member < LADDER_CHUNKS; member++) {
        total = saturating_add(total, chunk_total(workgroup_number(group) * LADDER_CHUNKS + member, step));
    }
    let before = vec2(atomicAdd(&state.ladder[step][0], total.x), atomicAdd(&state.ladder[step][1], total.y));
    if !fits(total.xy) || !fits(before + total.xy) {
        atomicOr(&state.too_fine[step / 32u], 1u << (step % 32u));
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn retally(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    if state.overflowed != 0u {
        tally_chunk(workgroup_number(group) * WORKGROUP_SIZE + lane, chosen_step());
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn rescan(@builtin(local_invocation_index) lane: u32) {
    // With nothing to do it scans no sums, since a barrier must not be under a branch.
    scan_chunks(lane, state.overflowed * arrayLength(&sums));
    if lane == 0u {
        state.step = chosen_step();
        state.audit = array(state.overflowed * atomicLoad(&state.by_tile.count), 1u, 1u);
    }
}

// A row of the table that `spacing.wgsl` reads. A collapsed side follows the interior.
fn spacings_of(slot: Slot, edges: vec4<u32>, close_up: u32) -> vec4<u32> {
    let interior = select(vec4(0u), spacing_from(close_up, 0u) + 2u * (SIDES % 2u), close_up != 0u);
    let following = interior ^ backward_sides(slot.flags);
    return select(edge_words(edges, EDGE_SPACING), following, sides_with(slot, COLLAPSED)) | (interior << vec4(16u));
}

// The slot after the last shape is placed too: it holds the totals.
@compute @workgroup_size(WORKGROUP_SIZE)
fn place(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let chunk = workgroup_number(group) * WORKGROUP_SIZE + lane;
    if chunk >= arrayLength(&sums) {
        return;
    }
    let scale = scale_of(state.step);
    var first = sums[chunk];
    var pixels = 0.0;
    let has_close_ups = atomicLoad(&state.by_close_up.count) > 0u;
    for (var index = chunk * CHUNK_LENGTH; index < (chunk + 1u) * CHUNK_LENGTH; index++) {
        textureStore(slots, texel(SLOT_ROWS * index), first);
        if index == view.surface_count {
            state.ends[0] = first;
        }
        if index == view.shape_count {
            state.ends[1] = first;
            break;
        }
        let demand = demands[index];
        if demand.rates.x >= 0.0 {
            let survey = load_survey(index);
            let wanted = scaled(demand.rates.xyxy, scale).xy;
            let slot = settle(index, survey, wanted, scale);
            textureStore(slots, texel(SLOT_ROWS * index + 1u), vec4(slot.rates, slot.side_rates));
            first += counts_of(slot);
            var spacing = vec4(0u);
            if has_close_ups {
                spacing = spacings_of(slot, survey.edges, demand.close_up);
                textureStore(spacings, texel(index), spacing);
            }
            // A close-up's error comes from its probe. Its edges meet a demand without rounding it up.
            if demand.close_up == 0u {
                let reached = select(vec2<f32>(wanted), max(demand.rates * scale, vec2(1.0)), any(spacing >= vec4(FIRST_LISTED)));
                pixels = max(pixels, pixels_of(error_of(survey, reached), demand.depth, view.magnification));
            }
        }
    }
    atomicMax(&state.pixels, bitcast<u32>(pixels));
}

fn dispatch_for(items: u32, per_workgroup: u32) -> array<u32, 3> {
    let groups = (items + per_workgroup - 1u) / per_workgroup;
    return array(min(groups, DISPATCH_WIDTH), (groups + DISPATCH_WIDTH - 1u) / DISPATCH_WIDTH, 1u);
}

@compute @workgroup_size(1)
fn finish() {
    let surfaces = state.ends[0];
    let curves = state.ends[1] - surfaces;
    state.draws[0] = Draw(surfaces[INDICES], 1u, 0u, 0u, 0u);
    state.draws[1] = Draw(curves[INDICES], 1u, surfaces[INDICES], 0u, 0u);
    state.vertices = surfaces[VERTICES] + curves[VERTICES];
    let close_ups = atomicLoad(&state.by_close_up.count);
    for (var close_up = 1u; close_up <= close_ups; close_up++) {
        atomicMax(&state.pixels, of_close_up(close_up, CLOSE_UP_PIXELS));
    }
    let first = select(0u, 4u, close_ups > 0u);
    state.dispatches[first] = dispatch_for(surfaces[RUNS], WORKGROUP_SIZE);
    state.dispatches[first + 1u] = dispatch_for(surfaces[RIM_RUNS], WORKGROUP_SIZE);
    state.dispatches[first + 2u] = dispatch_for(surfaces[INDICES] / 3u, WORKGROUP_SIZE * TRIANGLE_RUN_LENGTH);
    state.dispatches[first + 3u] = dispatch_for(curves[RUNS], WORKGROUP_SIZE);
}

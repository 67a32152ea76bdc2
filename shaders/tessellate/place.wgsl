// The rest of planning a frame: settle each slot's pattern, and place it by a prefix sum. An
// invocation takes a chunk of slots.
//
// tally, scan: the sums at the wanted rates, within workgroups and then of them. If that overflows,
// ladder: totals at 64 ever coarser scales of all rates. After that, or if runs should be longer,
// retally, rescan: at the first scale that fits. These three do nothing otherwise.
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
    run_bits: u32,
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
// For each workgroup its total, and after the scan the total of those before it. Then for each chunk
// the total of those before it in its workgroup.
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

fn counts_of(slot: Slot, run_bits: u32) -> vec4<u32> {
    let rates = slot.rates;
    if rates.y == 0u {
        return vec4(rates.x + 1u, 2u * rates.x, runs_for(rates.xxxx, min(run_bits, MOST_CURVE_BITS)).x, 0u);
    }
    let outer = outer_triangles(slot);
    let inner = (rates.x - 1u) * (rates.y - 1u);
    let strip = select(outer.y + outer.w, outer.x + outer.z, rates.y == 1u);
    let triangles = select(2u * inner - 2u + sum_before(outer, 4u), strip, inner == 0u);
    let runs = (rates.y - 1u) * runs_for(rates.xxxx - 1u, min(run_bits, MOST_INTERIOR_BITS)).x;
    return vec4(side_start(slot, 4u) + inner, 3u * triangles, runs, sum_before(rim_runs(slot, run_bits), 4u));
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

// The twins of `shares.rs`.
fn chunk_length() -> u32 {
    return max(LEAST_CHUNK, view.shape_count / MOST_CHUNKS + 1u);
}

fn run_bits_for(vertices: u32) -> u32 {
    return clamp(firstLeadingBit(max(vertices >> BUSY_BITS, 1u)), LEAST_RUN_BITS, MOST_RUN_BITS);
}

fn workgroup_count() -> u32 {
    return arrayLength(&sums) / (WORKGROUP_SIZE + 1u);
}

fn total_of(first: u32, count: u32, step: u32, run_bits: u32) -> vec4<u32> {
    let scale = scale_of(step);
    var total = vec4(0u);
    for (var index = first; index < min(first + count, view.shape_count); index++) {
        let demand = demands[index].rates;
        if demand.x >= 0.0 {
            let slot = settle(index, load_survey(index), scaled(demand.xyxy, scale).xy, scale);
            total = saturating_add(total, counts_of(slot, run_bits));
        }
    }
    return total;
}

// One that is not wanted adds up nothing, since a barrier must not be under a branch.
fn tally_chunks(group: u32, lane: u32, step: u32, run_bits: u32, is_wanted: bool) {
    let chunk = group * WORKGROUP_SIZE + lane;
    let own = total_of(chunk * chunk_length(), u32(is_wanted) * chunk_length(), step, run_bits);
    let before = sum_of_earlier(lane, own);
    if is_wanted {
        sums[workgroup_count() + chunk] = before;
        if lane == WORKGROUP_SIZE - 1u {
            sums[group] = saturating_add(before, own);
        }
    }
}

// The last lane returns the total.
fn scan_workgroups(lane: u32, is_wanted: bool) -> vec4<u32> {
    let count = u32(is_wanted) * workgroup_count();
    let share = (count + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
    let end = min((lane + 1u) * share, count);
    var total = vec4(0u);
    for (var group = lane * share; group < end; group++) {
        total = saturating_add(total, sums[group]);
    }
    total = sum_of_earlier(lane, total);
    for (var group = lane * share; group < end; group++) {
        let own = sums[group];
        sums[group] = total;
        total = saturating_add(total, own);
    }
    return total;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn tally(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    tally_chunks(group.x, lane, 0u, LEAST_RUN_BITS, true);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn scan(@builtin(local_invocation_index) lane: u32) {
    let total = scan_workgroups(lane, true);
    if lane == WORKGROUP_SIZE - 1u {
        state.overflowed = u32(!fits(total.xy));
        state.run_bits = run_bits_for(min(total[VERTICES], view.vertex_capacity));
    }
}

// Each lane tries one step on the workgroup's slots. The sum that first passes a capacity marks
// its step, so it does no harm that later ones wrap round.
@compute @workgroup_size(WORKGROUP_SIZE)
fn ladder(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) step: u32) {
    if state.overflowed == 0u {
        return;
    }
    let total = total_of(workgroup_number(group) * LADDER_LENGTH, LADDER_LENGTH, step, MOST_RUN_BITS);
    let before = vec2(atomicAdd(&state.ladder[step][0], total.x), atomicAdd(&state.ladder[step][1], total.y));
    if !fits(total.xy) || !fits(before + total.xy) {
        atomicOr(&state.too_fine[step / 32u], 1u << (step % 32u));
    }
}

fn is_outdated() -> bool {
    return state.overflowed != 0u || state.run_bits != LEAST_RUN_BITS;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn retally(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    tally_chunks(group.x, lane, chosen_step(), state.run_bits, is_outdated());
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn rescan(@builtin(local_invocation_index) lane: u32) {
    scan_workgroups(lane, is_outdated());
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
    let chunk = group.x * WORKGROUP_SIZE + lane;
    let start = chunk * chunk_length();
    if start > view.shape_count {
        return;
    }
    let scale = scale_of(state.step);
    let run_bits = state.run_bits;
    var first = sums[group.x] + sums[workgroup_count() + chunk];
    var pixels = 0.0;
    let has_close_ups = atomicLoad(&state.by_close_up.count) > 0u;
    for (var index = start; index < start + chunk_length(); index++) {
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
            textureStore(slots, texel(SLOT_ROWS * index + 1u), vec4(slot.rates | vec2(0u, run_bits << RUN_BITS_SHIFT), slot.side_rates));
            first += counts_of(slot, run_bits);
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

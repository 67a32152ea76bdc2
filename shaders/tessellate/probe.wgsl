// The kernels that go over the tiles of close-ups; see `close_up.rs`.
//
// probe: finds the rate that each bin needs, and the error that those rates leave.
// audit: in a frame over its budget, finds the error that the segments leave as they came out.

// What is out of view may be off by this share of its distance from the view. The rest is in hand for
// a frame over its budget.
const HIDDEN_SHARE = 0.25;

// The bits of a float for each lane's strip: the rate that it needs, or that it has.
var<workgroup> strip_rates: array<atomic<u32>, WORKGROUP_SIZE>;

fn rates_for(survey: Survey, cell: Cell, sight: Sight) -> vec2<f32> {
    return cell_rates(survey, cell, tolerance_for(survey, max(allowance(sight.depth, sight.magnification), HIDDEN_SHARE * sight.outside)));
}

fn vote_on_bins(spacing: u32, bins: vec2<u32>, rate: f32) {
    for (var bin = bins.x; bin < bins.y && is_listed(spacing); bin++) {
        vote(bin_word(spacing, bin), rate);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn probe(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let tile = find_tile(group.x, lane);
    atomicStore(&strip_rates[lane], 0u);
    let survey = load_survey(tile.slot);
    let cell = load_cell(tile, survey, lane);
    // A cell that needs hardly a segment is taken whole.
    let is_fine = any(rates_for(survey, cell, sight_of(cell, vec2(0.0), 1.0)) > vec2(f32(tile.along * TILE)));
    let parts = select(1u, PARTS, is_fine);
    var along_u = vec4(0.0);
    var along_v = vec4(0.0);
    var pixels = 0.0;
    for (var number = 0u; number < parts * parts; number++) {
        let part = vec2(number % PARTS, number / PARTS);
        let sight = sight_of(cell, vec2<f32>(part) / f32(parts), 1.0 / f32(parts));
        let rates = rates_for(survey, cell, sight);
        along_u = select(along_u, max(along_u, rates.xxxx), (SIDES == part.xxxx) | vec4(!is_fine));
        along_v = select(along_v, max(along_v, rates.yyyy), (SIDES == part.yyyy) | vec4(!is_fine));
        pixels = max(pixels, pixels_seen(cell_error(survey, cell, rates), sight));
    }
    for (var part = 0u; part < PARTS; part++) {
        let strips = strips_at(lane, vec2(part));
        atomicMax(&strip_rates[strips.x], of_side(bitcast<vec4<u32>>(along_u), part));
        atomicMax(&strip_rates[strips.y], of_side(bitcast<vec4<u32>>(along_v), part));
    }
    workgroupBarrier();
    if tile.close_up == 0u {
        return;
    }

    vote(close_up_word(tile.close_up, CLOSE_UP_PIXELS), pixels);
    let rate = bitcast<f32>(atomicLoad(&strip_rates[lane]));
    let bins = strip_bins(tile, lane);
    vote_on_bins(spacing_from(tile.close_up, strip_axis(lane)), bins, rate);
    for (var side = strip_axis(lane); side < 4u; side += 2u) {
        let is_backward = of_side(backward_sides(survey.flags), side) == 1u;
        vote_on_bins(edge_word(of_side(survey.edges, side), EDGE_SPACING), select(bins, BINS - bins.yx, is_backward), rate);
    }
}

// The width of the widest segment that touches some bins.
fn widest_in(bins: vec2<u32>, row: Row) -> u32 {
    var widest = 0u;
    // The segment before this one may reach into them too.
    var k = max(segments_before(row, 2u * bins.x * BIN_WIDTH), 1u) - 1u;
    for (; k < row.rate && stop_of(row.spacing, k, row.rate) < bins.y * BIN_WIDTH; k++) {
        let end = stop_of(row.spacing, k + 1u, row.rate);
        widest = max(widest, select(0u, end - stop_of(row.spacing, k, row.rate), end > bins.x * BIN_WIDTH));
    }
    return widest;
}

// The coarsest rate in a strip, of the interior and of the two sides along it.
fn rate_reached(tile: Tile, survey: Survey, lane: u32) -> f32 {
    let slot = load_slot(tile.slot);
    let spacing = load_spacings(tile.slot);
    let axis = strip_axis(lane);
    let bins = strip_bins(tile, lane);
    // A curve has no sides, and a slot that is a strip has no interior.
    let has_interior = slot.rates.y == 0u || all(slot.rates > vec2(1u));
    var widest = widest_in(bins, Row(of_side(spacing.interior.xyxy, axis), select(0u, of_side(slot.rates.xyxy, axis), has_interior)));
    for (var side = axis; side < 4u; side += 2u) {
        let forward = of_side(spacing.sides ^ backward_sides(survey.flags), side);
        widest = max(widest, widest_in(bins, Row(forward, of_side(side_rates(slot), side))));
    }
    return f32(WHOLE) / f32(max(widest, 1u));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn audit(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let tile = find_tile(group.x, lane);
    let survey = load_survey(tile.slot);
    atomicStore(&strip_rates[lane], bitcast<u32>(rate_reached(tile, survey, lane)));
    let cell = load_cell(tile, survey, lane);
    if tile.close_up == 0u {
        return;
    }
    var pixels = 0.0;
    for (var number = 0u; number < PARTS * PARTS; number++) {
        let part = vec2(number % PARTS, number / PARTS);
        let strips = strips_at(lane, part);
        let rates = bitcast<vec2<f32>>(vec2(atomicLoad(&strip_rates[strips.x]), atomicLoad(&strip_rates[strips.y])));
        pixels = max(pixels, pixels_seen(cell_error(survey, cell, rates), sight_of(cell, vec2<f32>(part) / f32(PARTS), 1.0 / f32(PARTS))));
    }
    vote(close_up_word(tile.close_up, CLOSE_UP_PIXELS), pixels);
}

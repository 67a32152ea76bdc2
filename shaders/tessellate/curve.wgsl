// The vertices of curves. The runs of a curve interleave, so neighbouring invocations write
// neighbouring vertices.

@compute @workgroup_size(WORKGROUP_SIZE)
fn curve(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let item = item_of(RUNS, workgroup_number(group) * WORKGROUP_SIZE + lane);
    let found = find_slot(RUNS, item);
    if found == NO_SLOT {
        return;
    }
    let slot = load_slot(found);
    let run = item - slot.first[RUNS];
    let runs = first_of(found + 1u)[RUNS] - slot.first[RUNS];
    let block = slot.block - job.first_row;
    let rate = slot.rates.x;
    // The ends are copied, so that curves that meet do so exactly.
    if run == 0u {
        store(slot, 0u, block_row(block + START_ROW).xyz, vec3(0.0), vec2(0.0));
        store(slot, rate, block_row(block + END_ROW).xyz, vec3(0.0), vec2(1.0, 0.0));
    }

    let net = load_net(block + CURVE_NET, degrees_of(slot).x);
    let space = block_row(block + SPACE_ROW);
    let spacing = load_spacings(found).interior.x;
    for (var k = 1u + run; k < rate; k += runs) {
        let t = parameter_of(spacing, k, rate);
        store(slot, k, space.xyz + space.w * project(evaluate(net, t)).xyz, vec3(0.0), vec2(t, 0.0));
    }
}

// The vertices of curves. The runs of a curve interleave, so neighbouring invocations write
// neighbouring vertices.

@compute @workgroup_size(WORKGROUP_SIZE)
fn curve(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let item = item_of(RUNS, workgroup_number(group) * WORKGROUP_SIZE + lane);
    let found = find_slot(RUNS, item);
    if found == NO_SLOT {
        return;
    }
    let slot = slots[found];
    let run = item - slot.first[RUNS];
    let runs = slots[found + 1u].first[RUNS] - slot.first[RUNS];
    let block = slot.block - job.first_row;
    let rate = slot.rates.x;
    // The ends are copied, so that curves that meet do so exactly.
    if run == 0u {
        store(slot, 0u, blocks[block + 1u].point, vec3(0.0), vec2(0.0));
        store(slot, rate, blocks[block + 2u].point, vec3(0.0), vec2(1.0, 0.0));
    }

    let net = load_net(block + CURVE_NET, degrees_of(slot).x);
    let frame = blocks[block];
    for (var k = 1u + run; k < rate; k += runs) {
        let t = parameter_of(k, rate);
        store(slot, k, frame.point + frame.last * project(evaluate(net, t)).xyz, vec3(0.0), vec2(t, 0.0));
    }
}

// The interior vertices of surfaces. An invocation walks a run of one grid line. Neighbouring
// invocations take neighbouring lines, so they write neighbouring vertices.

struct LineRun {
    // The first row of the block.
    block: u32,
    // The parameter that is constant on the line.
    across: f32,
    // The vertices first..end of a line of `rate` segments.
    first: u32,
    end: u32,
    rate: u32,
    spacing: u32,
    // In the net: along the line, and across it.
    strides: vec2<u32>,
    // In the slot.
    offset: u32,
    offset_stride: u32,
    // The sign of the normal.
    facing: f32,
}

fn line_run(slot: Slot, spacing: vec2<u32>, number: u32) -> LineRun {
    // A taper has only lines of constant u, so it is walked along v.
    let tapered = has(slot, TAPERED);
    let lines = slot.rates.y - select(1u, 2u, tapered);
    let part = number / lines;
    let line = 1u + number - part * lines;
    let order = degrees_of(slot).y + 1u;
    var run: LineRun;
    run.block = slot.block - job.first_row;
    run.across = parameter_of(spacing.y, line, slot.rates.y);
    run.spacing = spacing.x;
    run.rate = slot.rates.x - select(0u, line, tapered);
    run.first = 1u + part * RUN_LENGTH;
    run.end = min(run.first + RUN_LENGTH, run.rate);
    run.strides = select(vec2(order, 1u), vec2(1u, order), tapered);
    let start = select(vec2(run.first, line), vec2(line, run.first), tapered);
    run.offset = line_start(slot, start.x) + start.y - 1u;
    run.offset_stride = select(lines, 1u, tapered);
    run.facing = select(1.0, -1.0, has(slot, FLIPPED) != tapered);
    return run;
}

fn store_interior(slot: Slot, run: LineRun, k: u32, t: f32, space: BlockSpace, jet: Jet) {
    let point = project(jet.point);
    let uv = select(vec2(t, run.across), vec2(run.across, t), has(slot, TAPERED));
    let offset = run.offset + (k - run.first) * run.offset_stride;
    store(slot, offset, space.origin + space.scale * point.xyz, unit_normal(jet, space.normal), uv);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn interior(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let item = item_of(RUNS, workgroup_number(group) * WORKGROUP_SIZE + lane);
    let found = find_slot(RUNS, item);
    if found == NO_SLOT {
        return;
    }
    let slot = load_slot(found);
    let run = line_run(slot, load_spacings(found).interior, item - slot.first[RUNS]);
    let start = slot.first[VERTICES] + run.offset;
    if start < job.window_start + job.window_length && start + RUN_LENGTH * run.offset_stride >= job.window_start {
        let space = block_row(run.block + SPACE_ROW);
        walk_line(slot, run, BlockSpace(space.xyz, space.w, block_row(run.block + normal_row(0u)).xyz));
    }
}

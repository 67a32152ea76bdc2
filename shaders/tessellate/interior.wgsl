// The interior vertices of surfaces. An invocation walks a run of one grid line, and neighbouring
// invocations write neighbouring vertices.

struct LineRun {
    // The first row of the block.
    block: u32,
    // The parameter that is constant on the line.
    across: f32,
    // The vertices first, first + step, ... before `end`, of a line of `rate` segments.
    first: u32,
    step: u32,
    end: u32,
    rate: u32,
    spacing: u32,
    // In the net: along the line, and across it.
    strides: vec2<u32>,
    // In the slot: of the first vertex, and from one to the next.
    offset: u32,
    offset_stride: u32,
    // The sign of the normal.
    facing: f32,
}

// Lines of constant v lie side by side, so neighbours take neighbouring lines.
fn grid_run(slot: Slot, spacing: vec2<u32>, number: u32, bits: u32) -> LineRun {
    let lines = slot.rates.y - 1u;
    let part = number / lines;
    let line = 1u + number - part * lines;
    var run: LineRun;
    run.across = parameter_of(spacing.y, line, slot.rates.y);
    run.spacing = spacing.x;
    run.rate = slot.rates.x;
    run.first = 1u + (part << bits);
    run.step = 1u;
    run.end = min(run.first + (1u << bits), run.rate);
    run.strides = vec2(degrees_of(slot).y + 1u, 1u);
    run.offset = side_start(slot, 4u) + (run.first - 1u) * lines + line - 1u;
    run.offset_stride = lines;
    run.facing = select(1.0, -1.0, has(slot, FLIPPED));
    return run;
}

// A taper has only lines of constant u, which lie end to end, so the runs of a line interleave.
// From the apex there are 2 ^ bits lines of one run, as many of two, and so on. So those of r runs
// start at 2 ^ bits times r (r - 1) / 2. The square root can be off by one either way.
fn taper_run(slot: Slot, number: u32, bits: u32) -> LineRun {
    let tier = number >> bits;
    var runs = u32(0.5 + sqrt(2.0 * f32(tier) + 0.25));
    runs = runs + u32(runs * (runs + 1u) / 2u <= tier) - u32(runs * (runs - 1u) / 2u > tier);
    let rest = number - ((runs * (runs - 1u) / 2u) << bits);
    let earlier_lines = rest / runs;
    var run: LineRun;
    run.rate = ((runs - 1u) << bits) + earlier_lines + 2u;
    let line = slot.rates.x - run.rate;
    run.across = parameter_of(0u, line, slot.rates.x);
    run.first = 1u + rest - earlier_lines * runs;
    run.step = runs;
    run.end = run.rate;
    run.strides = vec2(1u, degrees_of(slot).y + 1u);
    run.offset = line_start(slot, line) + run.first - 1u;
    run.offset_stride = runs;
    run.facing = select(-1.0, 1.0, has(slot, FLIPPED));
    return run;
}

fn store_interior(slot: Slot, run: LineRun, offset: u32, t: f32, space: BlockSpace, jet: Jet) {
    let point = project(jet.point);
    let uv = select(vec2(t, run.across), vec2(run.across, t), has(slot, TAPERED));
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
    let bits = min(load_run_bits(found), MOST_INTERIOR_BITS);
    var run: LineRun;
    if !GRADED && has(slot, TAPERED) {
        run = taper_run(slot, item - slot.first[RUNS], bits);
    } else {
        run = grid_run(slot, load_spacings(found).interior, item - slot.first[RUNS], bits);
    }
    run.block = slot.block - job.first_row;
    let start = slot.first[VERTICES] + run.offset;
    if start < job.window_start + job.window_length && start + (run.offset_stride << bits) >= job.window_start {
        let space = block_row(run.block + SPACE_ROW);
        walk_line(slot, run, BlockSpace(space.xyz, space.w, block_row(run.block + normal_row(0u)).xyz));
    }
}

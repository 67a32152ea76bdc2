// The interior vertices of surfaces. An invocation reduces the net to the curve along one grid
// line and the derivative across it, and then walks a run of that line. Neighbouring invocations
// take neighbouring lines, so they write neighbouring vertices.

// A run of vertices, and how it crosses the net and the output.
struct Run {
    line: u32,
    first: u32,
    rate: u32,
    // In the net: along the line, and across it.
    strides: vec2<u32>,
    offset: u32,
    offset_stride: u32,
}

fn run_of(slot: Slot, number: u32) -> Run {
    let tapered = has(slot, TAPERED);
    let lines = slot.rates.y - select(1u, 2u, tapered);
    let part = number / lines;
    let line = 1u + number - part * lines;
    let first = 1u + part * RUN_LENGTH;
    let order = degrees_of(slot).y + 1u;
    // A taper has only lines of constant u, so it is walked along v.
    if tapered {
        return Run(line, first, slot.rates.x - line, vec2(1u, order), line_start(slot, line) + first - 1u, 1u);
    }
    return Run(line, first, slot.rates.x, vec2(order, 1u), line_start(slot, first) + line - 1u, lines);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn interior(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let item = item_of(RUNS, workgroup_number(group) * WORKGROUP_SIZE + lane);
    let found = find_slot(RUNS, item);
    if found == NO_SLOT {
        return;
    }
    let slot = slots[found];
    let run = run_of(slot, item - slot.first[RUNS]);
    let start = slot.first[VERTICES] + run.offset;
    if start >= job.window_start + job.window_length || start + RUN_LENGTH * run.offset_stride < job.window_start {
        return;
    }

    let block = slot.block - job.first_row;
    let degrees = degrees_of(slot);
    let fixed_parameter = parameter_of(run.line, slot.rates.y);
    let facing = select(1.0, -1.0, has(slot, FLIPPED) != has(slot, TAPERED));
    set_basis(degrees.y, fixed_parameter);
    var curve: Line;
    var slope: Line;
    for (var i = 0u; i <= degrees.x; i++) { // unrolled
        for (var j = 0u; j <= degrees.y; j++) { // unrolled
            let point = control_point(block + SURFACE_NET + i * run.strides.x + j * run.strides.y);
            curve[i] += values[j] * point;
            slope[i] += (facing * slopes[j]) * point;
        }
    }

    let frame = blocks[block];
    let fallback = blocks[block + 2u].point;
    var offset = run.offset;
    for (var k = run.first; k < min(run.first + RUN_LENGTH, run.rate); k++) {
        let t = parameter_of(k, run.rate);
        set_basis(degrees.x, t);
        var point = vec4(0.0);
        var along = vec4(0.0);
        var across = vec4(0.0);
        for (var i = 0u; i <= degrees.x; i++) { // unrolled
            point += values[i] * curve[i];
            along += slopes[i] * curve[i];
            across += values[i] * slope[i];
        }
        point = project(point);
        let normal = unit_normal(direction(along, point), direction(across, point), fallback);
        let uv = select(vec2(t, fixed_parameter), vec2(fixed_parameter, t), has(slot, TAPERED));
        store(slot, offset, frame.point + frame.last * point.xyz, normal, uv);
        offset += run.offset_stride;
    }
}

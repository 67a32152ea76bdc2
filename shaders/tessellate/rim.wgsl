// The corners and sides of surfaces. Positions come from the shared copy of an edge, through one
// code path, so both sides of an edge round alike on any compiler. Normals come from the surface's
// own rows. The runs of a side interleave, so neighbours write neighbouring vertices.

struct SideRun {
    side: u32,
    // The vertices first, first + step, ... of a side of `rate` segments.
    first: u32,
    step: u32,
    rate: u32,
    spacing: u32,
    // Vertex k is k after this in the slot.
    offset: u32,
    edge_row: u32,
    edge_degree: u32,
    // The side's control points in the edge's direction, and the way to the first row that differs
    // from them. Negative steps wrap round.
    row: u32,
    row_step: u32,
    inward: u32,
    degree: u32,
    // Near a pole P the surface is P + v^d F(u), so its normal tends to F' x F: a collapsed side
    // takes its tangent from the inner row.
    collapsed: bool,
    facing: f32,
}

fn side_run(slot: Slot, side: u32, spacing: u32, first: u32, step: u32, depth: u32) -> SideRun {
    let degrees = degrees_of(slot);
    let order = degrees.y + 1u;
    let net = slot.block - job.first_row + SURFACE_NET;
    let corners = vec4(0u, degrees.x * order, degrees.x * order + degrees.y, degrees.y);
    let steps = vec4(order, 1u, 0u - order, 0xffffffffu);
    let next = (side + 1u) % 4u;
    let reversed = has(slot, REVERSED << side);
    let edge_degrees = select(vec4(MAX_DEGREE), (vec4(slot.edge_degrees) >> (8u * SIDES)) & vec4(0xffu), MIXED);
    var run: SideRun;
    run.side = side;
    run.first = first;
    run.step = step;
    run.rate = of_side(side_rates(slot), side);
    run.spacing = spacing;
    run.offset = side_start(slot, side) - 1u;
    run.edge_row = net + (degrees.x + 1u) * order + sum_before(edge_degrees + 1u, side);
    run.edge_degree = of_side(edge_degrees, side);
    run.row = net + of_side(corners, select(side, next, reversed));
    run.row_step = select(1u, 0xffffffffu, reversed) * of_side(steps, side);
    run.inward = depth * of_side(steps, next);
    run.degree = of_side(degrees.xyxy, side);
    run.collapsed = has(slot, COLLAPSED << side);
    run.facing = select(-1.0, 1.0, reversed == has(slot, FLIPPED));
    return run;
}

fn side_uv(side: u32, t: f32) -> vec2<f32> {
    let near_half = select(vec2(t, 0.0), vec2(1.0, t), side % 2u == 1u);
    return select(near_half, 1.0 - near_half, side >= 2u);
}

// The first point of an edge, whose row holds the origin of the others instead of its zeros.
fn edge_start(run: SideRun) -> vec4<f32> {
    return vec4(0.0, 0.0, 0.0, control_point(run.edge_row).w);
}

fn store_rim(slot: Slot, run: SideRun, k: u32, t: f32, space: BlockSpace, on_edge: vec4<f32>, jet: Jet) {
    let uv = side_uv(run.side, select(t, 1.0 - t, has(slot, REVERSED << run.side)));
    store(slot, run.offset + k, space.origin + project(on_edge).xyz, unit_normal(jet, space.normal), uv);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn rim(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let item = item_of(RIM_RUNS, workgroup_number(group) * WORKGROUP_SIZE + lane);
    let found = find_slot(RIM_RUNS, item);
    if found == NO_SLOT {
        return;
    }
    let slot = load_slot(found);
    let number = item - slot.first[RIM_RUNS];
    let runs = rim_runs(slot, load_run_bits(found));
    let side = side_holding(runs, number);
    let first = 1u + number - sum_before(runs, side);
    let block = slot.block - job.first_row;
    let corner = block_row(block + corner_row(side));
    let normal = block_row(block + normal_row(side)).xyz;
    if first == 1u {
        store(slot, side, corner.xyz, normal, side_uv(side, 0.0));
    }
    let run = side_run(slot, side, of_side(load_spacings(found).sides, side), first, of_side(runs, side), u32(corner.w));
    if run.rate > 1u {
        walk_side(slot, run, BlockSpace(block_row(run.edge_row).xyz, 1.0, normal));
    }
}

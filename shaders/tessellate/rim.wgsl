// The corners and sides of surfaces. Positions come from the shared copy of an edge, through this
// one code path, so both sides of an edge round alike on any compiler. Normals come from the
// surface's own rows. The runs of a side interleave, so neighbours write neighbouring vertices.

// Point k of the row `depth` away from a side is at x + k y + depth z; negative steps wrap round.
fn side_walk(degrees: vec2<u32>, side: u32) -> vec3<u32> {
    let row = degrees.y + 1u;
    let starts = vec4(0u, degrees.x * row, degrees.x * row + degrees.y, degrees.y);
    let steps = vec4(row, 1u, 0u - row, 0xffffffffu);
    return vec3(starts[side], steps[side], steps[(side + 1u) % 4u]);
}

fn side_uv(side: u32, t: f32) -> vec2<f32> {
    return vec2(vec4(t, 1.0, 1.0 - t, 0.0)[side], vec4(0.0, t, 1.0, 1.0 - t)[side]);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn rim(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let item = item_of(RIM_RUNS, workgroup_number(group) * WORKGROUP_SIZE + lane);
    let found = find_slot(RIM_RUNS, item);
    if found == NO_SLOT {
        return;
    }
    let slot = slots[found];
    let runs = rim_runs(slot);
    let number = item - slot.first[RIM_RUNS];
    let side = u32(number >= runs.x) + u32(number >= runs.x + runs.y) + u32(number >= runs.x + runs.y + runs.z);
    let run = number - sum_before(runs, side);

    let block = slot.block - job.first_row;
    let corner = blocks[block + 1u + 2u * side];
    let corner_normal = blocks[block + 2u + 2u * side].point;
    if run == 0u {
        store(slot, side, corner.point, corner_normal, side_uv(side, 0.0));
    }
    let rate = side_rates(slot)[side];
    if rate == 1u {
        return;
    }

    let degrees = degrees_of(slot);
    let edge_degrees = select(vec4(MAX_DEGREE), (vec4(slot.edge_degrees) >> (8u * SIDES)) & vec4(0xffu), MIXED);
    let edge_degree = select(MAX_DEGREE, edge_degrees[side], MIXED);
    let edge_row = block + SURFACE_NET + (degrees.x + 1u) * (degrees.y + 1u) + sum_before(edge_degrees + 1u, side);
    var edge: Line;
    for (var i = 0u; i <= edge_degree; i++) { // unrolled
        edge[i] = control_point(edge_row + i);
    }
    let edge_start = edge[0].xyz;
    edge[0] = vec4(0.0, 0.0, 0.0, edge[0].w);

    // In the edge's direction: the side's row, and the step from it to the first row that differs.
    let degree = select(degrees.x, degrees.y, side % 2u == 1u);
    let walk = side_walk(degrees, side);
    let reversed = has(slot, REVERSED << side);
    var outer: Line;
    var inward: Line;
    for (var i = 0u; i <= degree; i++) { // unrolled
        let row = block + SURFACE_NET + walk.x + select(i, degree - i, reversed) * walk.y;
        outer[i] = control_point(row);
        inward[i] = control_point(row + u32(corner.last) * walk.z) - outer[i];
    }
    // Near a pole P the surface is P + v^d F(u), so its normal tends to F' x F.
    let collapsed = f32(has(slot, COLLAPSED << side));
    let facing = select(-1.0, 1.0, reversed == has(slot, FLIPPED));

    let offset = side_start(slot, side) - 1u;
    for (var k = 1u + run; k < rate; k += runs[side]) {
        let t = parameter_of(k, rate);
        set_basis(edge_degree, t);
        var on_edge = vec4(0.0);
        for (var i = 0u; i <= edge_degree; i++) { // unrolled
            on_edge += values[i] * edge[i];
        }
        if MIXED {
            set_basis(degree, t);
        }
        var point = vec4(0.0);
        var along = vec4(0.0);
        var across = vec4(0.0);
        for (var i = 0u; i <= degree; i++) { // unrolled
            point += values[i] * outer[i];
            along += slopes[i] * (outer[i] + collapsed * inward[i]);
            across += values[i] * inward[i];
        }
        point = project(point);
        let normal = unit_normal(direction(along, point), facing * direction(across, point), corner_normal);
        let uv = side_uv(side, select(t, 1.0 - t, reversed));
        store(slot, offset + k, edge_start + project(on_edge).xyz, normal, uv);
    }
}

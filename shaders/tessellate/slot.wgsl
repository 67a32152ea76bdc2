// One shape's place in a mesh. `slot.rs` describes the patterns, and is the CPU's twin.

struct Slot {
    // The totals of all earlier slots, indexed by VERTICES, INDICES, RUNS and RIM_RUNS.
    first: vec4<u32>,
    rates: vec2<u32>,
    // Four 16-bit numbers.
    side_rates: vec2<u32>,
    block: u32,
    shape: u32,
    flags: u32,
    // Four bytes.
    edge_degrees: u32,
}

const VERTICES = 0u;
const INDICES = 1u;
const RUNS = 2u;
const RIM_RUNS = 3u;
const SLOT_ROWS = 3u;
const SIDES = vec4(0u, 1u, 2u, 3u);

fn has(slot: Slot, flags: u32) -> bool {
    return (slot.flags & flags) != 0u;
}

// Which sides have a flag.
fn sides_with(slot: Slot, flag: u32) -> vec4<bool> {
    return (vec4(slot.flags) & (vec4(flag) << SIDES)) != vec4(0u);
}

fn stored_degrees(slot: Slot) -> vec2<u32> {
    return ((vec2(slot.flags) >> vec2(16u, 24u)) & vec2(0xffu)) + 1u;
}

fn side_rates(slot: Slot) -> vec4<u32> {
    return (slot.side_rates.xxyy >> vec4(0u, 16u, 0u, 16u)) & vec4(0xffffu);
}

// Selects, where an index could send the vector through memory.
fn of_side(values: vec4<u32>, side: u32) -> u32 {
    let pair = select(values.xy, values.zw, side >= 2u);
    return select(pair.x, pair.y, side % 2u == 1u);
}

// The side that holds an item, given how many each side has.
fn side_holding(counts: vec4<u32>, item: u32) -> u32 {
    return u32(item >= counts.x) + u32(item >= counts.x + counts.y) + u32(item >= counts.x + counts.y + counts.z);
}

// The sum of the values of the sides before `side`; for 4, of all.
fn sum_before(values: vec4<u32>, side: u32) -> u32 {
    let earlier = select(vec4(0u), values, SIDES < vec4(side));
    return earlier.x + earlier.y + earlier.z + earlier.w;
}

fn side_start(slot: Slot, side: u32) -> u32 {
    return 4u + sum_before(side_rates(slot) - 1u, side);
}

fn line_start(slot: Slot, i: u32) -> u32 {
    let tapered = (i - 1u) * (2u * slot.rates.x - i - 2u) / 2u;
    return side_start(slot, 4u) + select((i - 1u) * (slot.rates.y - 1u), tapered, has(slot, TAPERED));
}

// The triangles that have a segment of each side as their base.
fn outer_triangles(slot: Slot) -> vec4<u32> {
    return select(side_rates(slot), vec4(0u), sides_with(slot, COLLAPSED));
}

// How many runs of 2 ^ bits take some vertices; see `shares.rs`.
fn runs_for(vertices: vec4<u32>, bits: u32) -> vec4<u32> {
    return (vertices + ((1u << bits) - 1u)) >> vec4(bits);
}

// Every side has a run, if only for its corner.
fn rim_runs(slot: Slot, run_bits: u32) -> vec4<u32> {
    return max(runs_for(side_rates(slot) - 1u, min(run_bits, MOST_RIM_BITS)), vec4(1u));
}

// The list that a spacing follows; see `spacing.wgsl`.
fn list_number(spacing: u32) -> u32 {
    return (spacing - FIRST_LISTED) / 2u;
}

// Where a row of a table is; see `table.rs`.
fn texel(row: u32) -> vec2<u32> {
    return vec2(row % TABLE_WIDTH, row / TABLE_WIDTH);
}

// Dispatches are laid out in rows, as one dimension holds only 65,535 workgroups.
fn workgroup_number(group: vec3<u32>) -> u32 {
    return group.y * DISPATCH_WIDTH + group.x;
}

// Looks at a close-up bit by bit: how near each part is, how far out of view, and how much it bends.
//
// The shape is evaluated on a grid. A workgroup takes a tile of its cells, and an invocation a cell.
// By the bound of `flatness.rs`, each point of a cell is within a margin of the blend of its
// homogeneous corners. So a cell splits into parts with no further evaluation.

@group(0) @binding(7) var blocks: texture_2d<f32>;

// The cells along a tile, and the parts along a cell.
const TILE = 8u;
const PARTS = 4u;
const TILE_PARTS = TILE * PARTS;
const TILE_POINTS = (TILE + 1u) * (TILE + 1u);
const_assert TILE * TILE == WORKGROUP_SIZE && 2u * TILE_PARTS == WORKGROUP_SIZE;
const_assert MOST_TILES * TILE_PARTS == BINS && MOST_CLOSE_UPS <= WORKGROUP_SIZE;

struct Tile {
    // 0 if the shape's block is another job's. Its lanes then idle past the barriers, which FXC
    // does not allow after a return.
    close_up: u32,
    slot: u32,
    // Which tile it is along u and v, and of how many.
    place: vec2<u32>,
    along: u32,
}

struct Cell {
    // Homogeneous, with u running fastest.
    corners: mat4x4<f32>,
    margin: f32,
    // The terms of the fine bound of `flatness.rs` here: a², t and f.
    terms: vec3<f32>,
    // No visible point of the shape is nearer.
    nearest: f32,
}

// How some points are seen.
struct Sight {
    // The least and the greatest of those in view.
    depth: f32,
    magnification: f32,
    // All are at least this far out of view.
    outside: f32,
}

var<workgroup> own_tile: Tile;
var<workgroup> points: array<vec4<f32>, TILE_POINTS>;

// Each lane asks one close-up whether the tile is among its own.
fn find_tile(number: u32, lane: u32) -> Tile {
    if lane < view.close_up_capacity {
        let close_up = lane + 1u;
        let slot = of_close_up(close_up, CLOSE_UP_SLOT);
        let along = of_close_up(close_up, CLOSE_UP_TILES_ALONG);
        let own = number - of_close_up(close_up, CLOSE_UP_FIRST_TILE);
        if own < tile_count(slot, along) {
            let is_bound = slot >= job.first_slot && slot < job.end_slot;
            own_tile = Tile(select(0u, close_up, is_bound), slot, vec2(own % along, own / along), along);
        }
    }
    workgroupBarrier();
    return own_tile;
}

// Besides its cell, a lane has a strip of the tile's parts: the axis whose bins it spans, and those bins.
fn strip_axis(lane: u32) -> u32 {
    return lane / TILE_PARTS;
}

fn strip_bins(tile: Tile, lane: u32) -> vec2<u32> {
    let strip = of_side(tile.place.xyxy, strip_axis(lane)) * TILE_PARTS + lane % TILE_PARTS;
    return vec2(strip, strip + 1u) * (MOST_TILES / tile.along);
}

// The lanes whose strips cross at a part of a lane's cell.
fn strips_at(lane: u32, part: vec2<u32>) -> vec2<u32> {
    return vec2(0u, TILE_PARTS) + PARTS * vec2(lane % TILE, lane / TILE) + part;
}

// A control point's basis function over the sum of those up to it, from the share of the one before
// (Woźny and Chudy, 2020). Blending by shares needs no table and no array, at any degree.
fn next_share(share: f32, i: u32, degree: u32, t: f32) -> f32 {
    let own = share * t * f32(degree + 1u - i);
    return select(own / max(f32(i) * (1.0 - t) + own, 1e-30), 1.0, i == 0u);
}

fn homogeneous_point(slot: Slot, is_curve: bool, uv: vec2<f32>) -> vec4<f32> {
    let degrees = select(stored_degrees(slot), vec2(stored_degrees(slot).x, 0u), is_curve);
    let block = slot.block - job.first_row;
    let net = block + select(SURFACE_NET, CURVE_NET, is_curve);
    var point = vec4(0.0);
    var share = 1.0;
    for (var i = 0u; i <= degrees.x; i++) {
        var across = vec4(0.0);
        var share_across = 1.0;
        for (var j = 0u; j <= degrees.y; j++) {
            share_across = next_share(share_across, j, degrees.y, uv.y);
            across = (1.0 - share_across) * across + share_across * textureLoad(blocks, texel(net + i * (degrees.y + 1u) + j), 0);
        }
        share = next_share(share, i, degrees.x, uv.x);
        point = (1.0 - share) * point + share * across;
    }
    let space = textureLoad(blocks, texel(block + SPACE_ROW), 0) * view.per_unit;
    return vec4(space.xyz * point.w + space.w * point.xyz, point.w);
}

// The share of the shape's a² that holds in a cell, from the piece that it lies in.
fn bend_share(slot: u32, middle: vec2<f32>) -> f32 {
    if view.piece_count == 0u {
        return 1.0;
    }
    let rows = select(1u, 1u << (firstLeadingBit(view.piece_count) / 2u), slot < view.surface_count);
    let along = vec2(view.piece_count / rows, rows);
    let place = vec2<u32>(middle * vec2<f32>(along));
    return piece_row(slot * view.piece_count + place.y * along.x + place.x, 0u).w;
}

// All lanes call this together.
fn load_cell(tile: Tile, survey: Survey, lane: u32) -> Cell {
    let cells = f32(tile.along * TILE);
    for (var point = lane; point < TILE_POINTS && tile.close_up != 0u; point += WORKGROUP_SIZE) {
        let place = tile.place * TILE + vec2(point % (TILE + 1u), point / (TILE + 1u));
        points[point] = homogeneous_point(load_slot(tile.slot), tile.slot >= view.surface_count, vec2<f32>(place) / cells);
    }
    workgroupBarrier();
    let place = vec2(lane % TILE, lane / TILE);
    let first = place.y * (TILE + 1u) + place.x;
    let second = survey.growth.y * survey.growth.y;
    let share = bend_share(tile.slot, (vec2<f32>(tile.place * TILE + place) + 0.5) / cells);
    var cell: Cell;
    cell.corners = mat4x4(points[first], points[first + 1u], points[first + TILE + 1u], points[first + TILE + 2u]);
    cell.terms = vec3(share * second, 2.0 * second * (survey.base.y - survey.base.x), survey.base.x * survey.base.x);
    // This evaluation rounds too, and so does the planner.
    let rounding = 2.0 * survey.slack + PADDING * extent_of(survey);
    cell.margin = cell_error(survey, cell, vec2(cells)) + rounding;
    cell.nearest = demands[tile.slot].depth;
    return cell;
}

// How far from a point of the cell its partner on the mesh can be: (a² h² + t h³) / (1 - f h²).
fn cell_error(survey: Survey, cell: Cell, rates: vec2<f32>) -> f32 {
    let steps = survey.aspect / max(rates, vec2(1.0));
    let h = max(steps.x, steps.y);
    let spare = 1.0 - cell.terms.z * h * h;
    let local = (cell.terms.x + cell.terms.y * h) * h * h / max(spare, 1e-3) + survey.slack;
    return min(error_of(survey, max(rates, vec2(1.0))), select(1e30, local, spare > 1e-3));
}

// That solved for N = 1 / h is N² = N₀² + c / N, with c = t / tolerance. The root is above both N₀ and
// the cube root of c, so dividing by the greater of those errs on the safe side.
fn cell_rates(survey: Survey, cell: Cell, tolerance: f32) -> vec2<f32> {
    let square = cell.terms.x / tolerance + cell.terms.z;
    let cube = max(cell.terms.y / tolerance, 1e-20);
    let local = sqrt(square + cube / max(sqrt(square), pow(cube, 1.0 / 3.0)));
    return rates_from(survey, min(local, rate_for(survey, tolerance)));
}

fn least(values: vec4<f32>) -> f32 {
    return min(min(values.x, values.y), min(values.z, values.w));
}

// Of unit length, or shorter where the vector all but vanishes.
fn direction_of(vector: vec3<f32>) -> vec3<f32> {
    return vector / max(length(vector), 1e-15);
}

fn blended(cell: mat4x4<f32>, at: vec2<f32>) -> vec3<f32> {
    let point = cell * (vec2(1.0 - at.x, at.x).xyxy * vec2(1.0 - at.y, at.y).xxyy);
    return point.xyz / max(point.w, 1e-37);
}

// The least distance of four points behind a plane.
fn beyond(corners: mat4x3<f32>, plane: vec4<f32>) -> f32 {
    return least(-(plane.xyz * corners + plane.w)) / max(length(plane.xyz), 1e-15);
}

// Within a margin of the hull of four points, where w is at least `depth`; see `view.rs`.
fn magnification_of(corners: mat4x3<f32>, margin: f32, depth: f32) -> f32 {
    let x = view.across[0].xyz * corners + view.across[0].w;
    let y = view.across[1].xyz * corners + view.across[1].w;
    let from_middle = min((sqrt(-least(-(x * x + y * y))) + margin) / max(depth, 1e-20), 1e10);
    let square = view.central.x + from_middle * (view.central.y + from_middle * dot(view.depth.xyz, view.depth.xyz));
    return view.magnification * select(1.0, sqrt(square), depth > 1e-20 && square < 1.0);
}

// Of a square in a cell. Its points are within the margin of the hull of its corners, and are as far
// from the eye as they are along any one direction.
fn sight_of(cell: Cell, low: vec2<f32>, width: f32) -> Sight {
    let high = low + width;
    let corners = mat4x3(blended(cell.corners, low), blended(cell.corners, vec2(high.x, low.y)), blended(cell.corners, vec2(low.x, high.y)), blended(cell.corners, high));
    let sides = max(max(beyond(corners, view.planes[0]), beyond(corners, view.planes[1])), max(beyond(corners, view.planes[2]), beyond(corners, view.planes[3])));
    let outside = max(sides, max(beyond(corners, view.planes[4]), beyond(corners, view.planes[5]))) - cell.margin;
    let rays = corners - mat4x3(view.eye, view.eye, view.eye, view.eye);
    let heights = direction_of(cross(corners[3] - corners[0], corners[2] - corners[1])) * rays;
    let to_eye = max(least(direction_of(rays * vec4(1.0)) * rays), max(least(heights), least(-heights))) - cell.margin;
    let depth = least(view.depth.xyz * corners + view.depth.w) - cell.margin * length(view.depth.xyz);
    return Sight(max(max(depth, to_eye * view.depth_per_distance), cell.nearest), magnification_of(corners, cell.margin, depth), outside);
}

// An error that cannot reach into the view does not show.
fn pixels_seen(error: f32, sight: Sight) -> f32 {
    return select(pixels_of(error, sight.depth, sight.magnification), 0.0, error < sight.outside);
}

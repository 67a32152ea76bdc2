// Surfaces of low degree. The net is reduced once for a run, to the curve along it and the
// derivative across it, so a vertex costs three sums over one row. `cpu/surface.rs` is the twin.

alias Points = array<vec4<f32>, MAX_DEGREE + 1u>;

// The Bernstein basis at one parameter, and its derivatives over the degree.
var<private> values: array<f32, MAX_DEGREE + 1u>;
var<private> slopes: array<f32, MAX_DEGREE + 1u>;

// Builds b = B(., n - 1), from which one step of the recurrence gives both
// B(i, n) = (1 - t) b(i) + t b(i - 1) and B'(i, n) / n = b(i - 1) - b(i).
fn set_basis(degree: u32, t: f32) {
    var power = 1.0;
    var term = 0.0;
    // Where the degree is known, this becomes a constant.
    var binomial = 1u;
    for (var i = 0u; i <= degree; i++) { // unrolled
        slopes[i] = term;
        term = select(f32(binomial), lower_binomial(degree, i), MIXED) * power;
        binomial = binomial * (degree - 1u - i) / (i + 1u);
        power *= t;
    }
    let s = 1.0 - t;
    power = 1.0;
    term = 0.0;
    for (var step = 0u; step <= MAX_DEGREE; step++) { // unrolled
        let i = MAX_DEGREE - step;
        if i <= degree {
            let before = slopes[i] * power;
            values[i] = s * term + t * before;
            slopes[i] = before - term;
            power *= s;
            term = before;
        }
    }
}

fn walk_line(slot: Slot, run: LineRun, space: BlockSpace) {
    let degrees = degrees_of(slot);
    set_basis(degrees.y, run.across);
    var curve: Points;
    var slope: Points;
    // The basis moves down a place for each row. Indexing it by j would put every array in memory
    // under DirectX, and unrolling this loop too takes up to 56 more registers.
    for (var j = 0u; j <= degrees.y; j++) {
        let factors = vec2(values[0], run.facing * slopes[0]);
        for (var i = 0u; i < MAX_DEGREE; i++) { // unrolled
            values[i] = values[(i + 1u) % (MAX_DEGREE + 1u)];
            slopes[i] = slopes[(i + 1u) % (MAX_DEGREE + 1u)];
        }
        for (var i = 0u; i <= degrees.x; i++) { // unrolled
            let point = control_point(run.block + SURFACE_NET + i * run.strides.x + j * run.strides.y);
            curve[i] += factors.x * point;
            slope[i] += factors.y * point;
        }
    }
    var offset = run.offset;
    for (var k = run.first; k < run.end; k += run.step) {
        let t = parameter_of(run.spacing, k, run.rate);
        set_basis(degrees.x, t);
        var jet = Jet();
        for (var i = 0u; i <= degrees.x; i++) { // unrolled
            jet.point += values[i] * curve[i];
            jet.along += slopes[i] * curve[i];
            jet.across += values[i] * slope[i];
        }
        store_interior(slot, run, offset, t, space, jet);
        offset += run.offset_stride;
    }
}

fn walk_side(slot: Slot, run: SideRun, space: BlockSpace) {
    var edge: Points;
    for (var i = 0u; i <= run.edge_degree; i++) { // unrolled
        edge[i] = select(control_point(run.edge_row + i), edge_start(run), i == 0u);
    }
    var outer: Points;
    var along: Points;
    var inward: Points;
    for (var i = 0u; i <= run.degree; i++) { // unrolled
        outer[i] = control_point(run.row + i * run.row_step);
        let inner = control_point(run.row + i * run.row_step + run.inward);
        along[i] = select(outer[i], inner, run.collapsed);
        inward[i] = run.facing * (inner - outer[i]);
    }
    for (var k = run.first; k < run.rate; k += run.step) {
        let t = parameter_of(run.spacing, k, run.rate);
        set_basis(run.edge_degree, t);
        var on_edge = vec4(0.0);
        for (var i = 0u; i <= run.edge_degree; i++) { // unrolled
            on_edge += values[i] * edge[i];
        }
        if MIXED {
            set_basis(run.degree, t);
        }
        var jet = Jet();
        for (var i = 0u; i <= run.degree; i++) { // unrolled
            jet.point += values[i] * outer[i];
            jet.along += slopes[i] * along[i];
            jet.across += values[i] * inward[i];
        }
        store_rim(slot, run, k, t, space, on_edge, jet);
    }
}

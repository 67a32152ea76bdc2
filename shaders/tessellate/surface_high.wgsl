// Surfaces of high degree, whose rows do not fit in registers. Control points stream through
// Horner's scheme, and the four vertices of a run share one pass over the net.

// The sums of b(i) P(i) and of b(i) P(i + 1), with b = B(., n - 1), as far as they have got.
struct Horner {
    t: f32,
    power: f32,
    lower: vec4<f32>,
    upper: vec4<f32>,
}

fn horner_at(t: f32) -> Horner {
    return Horner(t, 1.0, vec4(0.0), vec4(0.0));
}

// Each later term multiplies this one by 1 - t, which completes its basis function.
fn add_term(sums: Horner, binomial: f32, point: vec4<f32>, next: vec4<f32>) -> Horner {
    let factor = binomial * sums.power;
    let s = 1.0 - sums.t;
    return Horner(sums.t, sums.power * sums.t, s * sums.lower + factor * point, s * sums.upper + factor * next);
}

fn value_of(sums: Horner) -> vec4<f32> {
    return (1.0 - sums.t) * sums.lower + sums.t * sums.upper;
}

// The derivative, over the degree.
fn slope_of(sums: Horner) -> vec4<f32> {
    return sums.upper - sums.lower;
}

// The curve that starts with `first` and goes on from the row after `row`.
fn sum_row(first: vec4<f32>, row: u32, step: u32, degree: u32, t: f32) -> Horner {
    var sums = horner_at(t);
    var point = first;
    for (var i = 0u; i < degree; i++) {
        let next = control_point(row + (i + 1u) * step);
        sums = add_term(sums, lower_binomial(degree, i), point, next);
        point = next;
    }
    return sums;
}

fn sum_across(run: LineRun, degree: u32, i: u32) -> Horner {
    let row = run.block + SURFACE_NET + i * run.strides.x;
    return sum_row(control_point(row), row, run.strides.y, degree, run.across);
}

// One vertex: the curve along the line, and the derivative across it.
struct Pair {
    curve: Horner,
    slope: Horner,
}

fn pair_at(run: LineRun, member: u32) -> Pair {
    let sums = horner_at(parameter_of(run.spacing, min(run.first + member * run.step, run.rate), run.rate));
    return Pair(sums, sums);
}

fn add_to_pair(pair: Pair, binomial: f32, row: Horner, next: Horner) -> Pair {
    return Pair(
        add_term(pair.curve, binomial, value_of(row), value_of(next)),
        add_term(pair.slope, binomial, slope_of(row), slope_of(next)),
    );
}

fn walk_line(slot: Slot, run: LineRun, space: BlockSpace) {
    const_assert MOST_INTERIOR_BITS == 2u;
    let degrees = degrees_of(slot);
    var a = pair_at(run, 0u);
    var b = pair_at(run, 1u);
    var c = pair_at(run, 2u);
    var d = pair_at(run, 3u);
    var row = sum_across(run, degrees.y, 0u);
    for (var i = 0u; i < degrees.x; i++) {
        let next = sum_across(run, degrees.y, i + 1u);
        let binomial = lower_binomial(degrees.x, i);
        a = add_to_pair(a, binomial, row, next);
        b = add_to_pair(b, binomial, row, next);
        c = add_to_pair(c, binomial, row, next);
        d = add_to_pair(d, binomial, row, next);
        row = next;
    }
    var offset = run.offset;
    for (var k = run.first; k < run.end; k += run.step) {
        store_interior(slot, run, offset, a.curve.t, space, Jet(value_of(a.curve), slope_of(a.curve), run.facing * value_of(a.slope)));
        offset += run.offset_stride;
        a = b;
        b = c;
        c = d;
    }
}

fn walk_side(slot: Slot, run: SideRun, space: BlockSpace) {
    let inner_row = run.row + run.inward;
    for (var k = run.first; k < run.rate; k += run.step) {
        let t = parameter_of(run.spacing, k, run.rate);
        let edge = sum_row(edge_start(run), run.edge_row, 1u, run.edge_degree, t);
        let outer = sum_row(control_point(run.row), run.row, run.row_step, run.degree, t);
        let inner = sum_row(control_point(inner_row), inner_row, run.row_step, run.degree, t);
        let along = select(slope_of(outer), slope_of(inner), run.collapsed);
        let jet = Jet(value_of(outer), along, run.facing * (value_of(inner) - value_of(outer)));
        store_rim(slot, run, k, t, space, value_of(edge), jet);
    }
}

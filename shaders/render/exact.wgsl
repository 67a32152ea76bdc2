// The exact surface under a pixel, from its control net.
//
// A patch is the sum of B(i,n)(s) B(j,m)(t) P(i,j). So is a triangle, with s = v, t = u / (1 - v)
// and m = n - i in row i; normals and curvatures do not depend on the parameters used.

struct Net {
    // In scene space. Control points are relative to the origin, in units of the size.
    origin: vec3f,
    size: f32,
    degrees: vec2u,
    first_point: u32,
    is_triangle: u32,
    // 1 or -1: the mesh's normal is this times Ss x St.
    orientation: f32,
}

@group(0) @binding(1) var<storage, read> nets: array<Net>;
// The bits of (P, w) with P not multiplied by w, or of (direction, 0), row after row. A texture
// holds more than a storage binding, and software adapters read it much faster.
@group(0) @binding(2) var control_points: texture_2d<u32>;
const POINTS_PER_ROW = 2048u;

// Staying this far inside the domain gives the limit from inside where an edge collapses.
const INSET = 5e-4;
// lavapipe ends an invocation's loops after 65,535 turns: 15 evaluations of the largest net.
const NEWTON_STEPS = 4u;

// A point and its derivatives, in the net's units and the view's directions.
struct Jet {
    point: vec3f,
    s: vec3f,
    t: vec3f,
    ss: vec3f,
    st: vec3f,
    tt: vec3f,
}

// Yields B(i,n)(t) and its two derivatives for i = 0, 1, ... with no array and no binomial, from
//   B(i+1,n) = B(i,n) (n - i) / (i + 1) t / (1 - t),
//   B'(i,n) = n (B(i-1,n-1) - B(i,n-1)),
//   B''(i,n) = n (n - 1) (B(i-2,n-2) - 2 B(i-1,n-2) + B(i,n-2)).
// With t at most 1/2, the first term (1 - t)^n is within the range of f32.
struct Basis {
    degree: f32,
    ratio: f32,
    // B(i,n), B(i,n-1) and B(i,n-2); the same for i - 1; and B(i-2,n-2).
    now: vec3f,
    last: vec3f,
    before_last: f32,
}

fn first_basis(degree: u32, t: f32) -> Basis {
    let n = f32(degree);
    let rest = 1.0 - t;
    return Basis(n, t / rest, pow(rest, n - 2.0) * vec3f(rest * rest, rest, 1.0), vec3f(), 0.0);
}

fn next_basis(basis: Basis, i: u32) -> Basis {
    let factor = (basis.degree - f32(i) - vec3f(0.0, 1.0, 2.0)) * (basis.ratio / f32(i + 1u));
    return Basis(basis.degree, basis.ratio, basis.now * factor, basis.now, basis.last.z);
}

fn basis_derivatives(basis: Basis) -> vec3f {
    let n = basis.degree;
    let second = basis.before_last - 2.0 * basis.last.z + basis.now.z;
    return vec3f(basis.now.x, n * (basis.last.y - basis.now.y), n * (n - 1.0) * second);
}

fn row_degree(net: Net, row: u32) -> u32 {
    return net.degrees.y - net.is_triangle * row;
}

fn control_point(net: Net, row: u32, column: u32, mirrored: bool) -> vec4f {
    let start = row * (net.degrees.y + 1u) - net.is_triangle * (row * row - row) / 2u;
    let offset = select(column, row_degree(net, row) - column, mirrored);
    let index = net.first_point + start + offset;
    return bitcast<vec4f>(textureLoad(control_points, vec2u(index % POINTS_PER_ROW, index / POINTS_PER_ROW), 0));
}

fn in_view(direction: vec3f) -> vec3f {
    return (frame.rotation * vec4f(direction, 0.0)).xyz;
}

fn evaluate(net: Net, at: vec2f) -> Jet {
    let mirrored = at > vec2f(0.5);
    let near = select(at, 1.0 - at, mirrored);
    // Measured from the nearest corner, the points of a collapsed edge are exactly zero, so the
    // small derivatives beside it are not differences of large numbers.
    let corner = control_point(net, select(0u, net.degrees.x, mirrored.x), 0u, mirrored.y).xyz;
    var q = Homogeneous();
    var outer = first_basis(net.degrees.x, near.x);
    for (var i = 0u; i <= net.degrees.x; i++) {
        let row = select(i, net.degrees.x - i, mirrored.x);
        let curve = evaluate_row(net, row, near.y, mirrored.y, corner);
        let b = basis_derivatives(outer);
        q.point += b.x * curve[0];
        q.s += b.y * curve[0];
        q.t += b.x * curve[1];
        q.ss += b.z * curve[0];
        q.st += b.y * curve[1];
        q.tt += b.x * curve[2];
        outer = next_basis(outer, i);
    }
    return divide(q, corner, select(vec2f(1.0), vec2f(-1.0), mirrored));
}

struct Homogeneous {
    point: vec4f,
    s: vec4f,
    t: vec4f,
    ss: vec4f,
    st: vec4f,
    tt: vec4f,
}

// The columns are the row's curve and its two derivatives.
fn evaluate_row(net: Net, row: u32, t: f32, mirrored: bool, corner: vec3f) -> mat3x4f {
    var sum = mat3x4f();
    var basis = first_basis(row_degree(net, row), t);
    for (var j = 0u; j <= row_degree(net, row); j++) {
        let point = control_point(net, row, j, mirrored);
        let weighted = select(vec4f(point.xyz - corner, 1.0) * point.w, point, point.w == 0.0);
        let b = basis_derivatives(basis);
        sum += mat3x4f(b.x * weighted, b.y * weighted, b.z * weighted);
        basis = next_basis(basis, j);
    }
    return sum;
}

// Leibniz's rule on Q = w S, solved for the derivatives of S.
fn divide(q: Homogeneous, corner: vec3f, direction: vec2f) -> Jet {
    let w = q.point.w;
    let point = q.point.xyz / w;
    let s = (q.s.xyz - q.s.w * point) / w;
    let t = (q.t.xyz - q.t.w * point) / w;
    return Jet(
        in_view(point + corner),
        in_view(s * direction.x),
        in_view(t * direction.y),
        in_view((q.ss.xyz - 2.0 * q.s.w * s - q.ss.w * point) / w),
        in_view((q.st.xyz - q.s.w * t - q.t.w * s - q.st.w * point) / w * direction.x * direction.y),
        in_view((q.tt.xyz - 2.0 * q.t.w * t - q.tt.w * point) / w),
    );
}

// The change of parameters that moves the point by `offset` as seen along `sight` (Cramer's rule).
fn parameter_step(jet: Jet, offset: vec3f, sight: vec3f) -> vec2f {
    let area = dot(cross(jet.s, jet.t), sight);
    let areas = vec2f(dot(cross(offset, jet.t), sight), dot(cross(jet.s, offset), sight));
    return select(vec2f(), areas / area, abs(area) > 1e-30);
}

// The length in view space of one unit of the net.
fn net_unit(net: Net) -> f32 {
    return net.size * length(frame.view_from_scene[0].xyz);
}

// A coarse mesh puts (u, v) at the wrong pixel, so Newton's method slides it onto the line of
// sight through `view`, a point of the mesh. At a silhouette it keeps the nearest miss.
fn surface_under(net: Net, uv: vec2f, view: vec3f) -> Jet {
    let sight = line_of_sight(view);
    let goal = (view - (frame.view_from_scene * vec4f(net.origin, 1.0)).xyz) / net_unit(net);
    let close_enough = 0.25 * pixel_at(view) / net_unit(net);
    var at = select(uv, vec2f(uv.y, uv.x / max(1.0 - uv.y, INSET)), net.is_triangle != 0u);
    var best = Jet();
    var least_miss = 0.0;
    for (var turn = 0u; turn <= NEWTON_STEPS; turn++) {
        at = clamp(at, vec2f(INSET), vec2f(1.0 - INSET));
        let jet = evaluate(net, at);
        let miss = length(cross(goal - jet.point, sight));
        if turn == 0u || miss < least_miss {
            best = jet;
            least_miss = miss;
        }
        if miss < close_enough {
            break;
        }
        at += clamp(parameter_step(jet, goal - jet.point, sight), vec2f(-0.2), vec2f(0.2));
    }
    return best;
}

fn unit_or_zero(vector: vec3f) -> vec3f {
    let largest = max(abs(vector.x), max(abs(vector.y), abs(vector.z)));
    return select(vec3f(), normalize(vector / largest), largest > 1e-30);
}

// The normal a small step of the parameters away, up to its sign.
fn normal_near(jet: Jet, change: vec2f) -> vec3f {
    let s = jet.s + jet.ss * change.x + jet.st * change.y;
    let t = jet.t + jet.st * change.x + jet.tt * change.y;
    return unit_or_zero(cross(s, t));
}

// Gaussian and mean curvature in scene space, from the two fundamental forms.
fn curvatures(net: Net, jet: Jet) -> vec2f {
    let area = length(cross(jet.s, jet.t));
    let normal = normal_near(jet, vec2f()) * net.orientation;
    let first = vec3f(dot(jet.s, jet.s), dot(jet.s, jet.t), dot(jet.t, jet.t)) / area;
    let second = vec3f(dot(jet.ss, normal), dot(jet.st, normal), dot(jet.tt, normal)) / (area * net.size);
    let gaussian = second.x * second.z - second.y * second.y;
    let mean = 0.5 * (first.x * second.z - 2.0 * first.y * second.y + first.z * second.x);
    return select(vec2f(), vec2f(gaussian, mean), area > 1e-18);
}

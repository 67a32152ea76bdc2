// The exact surface under a pixel: a model's shape, or the surface that a face is cut from.

// Kinds of net. For the first two, the numbers are control points.
const PATCH = 0u;
const TRIANGLE = 1u;
// The breaks in s and in t, from 0 to 1. Then for each span its origin, and its points from there.
const SPLINE = 2u;
// The axis and the radius at the origin; then the slope.
const CONE = 3u;
// The axis and the major radius; then the minor one.
const TORUS = 4u;
// The normal.
const PLANE = 5u;
// No numbers: the mesh is all there is.
const FACETS = 6u;

struct Net {
    // Its numbers are relative to the origin, in units of the size.
    origin: vec3f,
    size: f32,
    degrees: vec2u,
    spans: vec2u,
    first_number: u32,
    kind: u32,
    // 1 or -1 if the mesh's normal is this times Ss x St, or 0 if it is not known.
    orientation: f32,
}

@group(0) @binding(2) var<storage, read> nets: array<Net>;

// Staying this far inside a span gives the limit from inside where an edge collapses.
const INSET = 5e-4;
// lavapipe ends an invocation's loops after 65,535 turns: 15 evaluations of the largest net.
const NEWTON_STEPS = 4u;

// A jet in the view's directions, and the length in view space of its unit.
struct Exact {
    jet: Jet,
    unit: f32,
    orientation: f32,
}

fn turned(turn: mat3x3f, jet: Jet) -> Jet {
    return Jet(turn * jet.point, turn * jet.s, turn * jet.t, turn * jet.ss, turn * jet.st, turn * jet.tt);
}

// The span that holds `t`, where `t` is in it, and its width.
fn span_of(first_break: u32, spans: u32, t: f32) -> vec3f {
    var low = 0u;
    var high = spans;
    while high - low > 1u {
        let middle = (low + high) / 2u;
        if numbers_at(first_break + middle).x <= t {
            low = middle;
        } else {
            high = middle;
        }
    }
    let start = numbers_at(first_break + low).x;
    let width = max(numbers_at(first_break + high).x - start, 1e-7);
    return vec3f(f32(low), (t - start) / width, width);
}

// The change of parameters that moves the point by `offset` as seen along `sight` (Cramer's rule).
fn parameter_step(jet: Jet, offset: vec3f, sight: vec3f) -> vec2f {
    let area = dot(cross(jet.s, jet.t), sight);
    let areas = vec2f(dot(cross(offset, jet.t), sight), dot(cross(jet.s, offset), sight));
    return select(vec2f(), areas / area, abs(area) > 1e-30);
}

// A coarse mesh puts (u, v) at the wrong pixel, so Newton's method slides it onto the line of sight
// through `goal`, a point of the mesh. At a silhouette it keeps the nearest miss.
fn spline_under(net: Net, turn: mat3x3f, uv: vec2f, goal: vec3f, sight: vec3f, close_enough: f32) -> Jet {
    var at = select(uv, vec2f(uv.y, uv.x / max(1.0 - uv.y, INSET)), net.kind == TRIANGLE);
    var best = Jet();
    var least_miss = 0.0;
    for (var attempt = 0u; attempt <= NEWTON_STEPS; attempt++) {
        var span = Span(net.degrees, net.first_number, u32(net.kind == TRIANGLE));
        var local = at;
        var widths = vec2f(1.0);
        var origin = vec3f();
        if net.kind == SPLINE {
            let s = span_of(net.first_number, net.spans.x, at.x);
            let t = span_of(net.first_number + net.spans.x + 1u, net.spans.y, at.y);
            let stride = (net.degrees.x + 1u) * (net.degrees.y + 1u) + 1u;
            span.first_point += net.spans.x + net.spans.y + 3u + (u32(s.x) * net.spans.y + u32(t.x)) * stride;
            origin = numbers_at(span.first_point - 1u).xyz;
            local = vec2f(s.y, t.y);
            widths = vec2f(s.z, t.z);
        }
        let inside = clamp(local, vec2f(INSET), vec2f(1.0 - INSET));
        let jet = turned(turn, evaluate(span, inside));
        let offset = goal - turn * origin - jet.point;
        let miss = length(cross(offset, sight));
        if attempt == 0u || miss < least_miss {
            best = jet;
            least_miss = miss;
        }
        let rest = parameter_step(jet, offset, sight);
        if miss < close_enough {
            // The tangents follow the last step to first order.
            let last = clamp(inside + clamp(rest, vec2f(-0.05), vec2f(0.05)), vec2f(INSET), vec2f(1.0 - INSET)) - inside;
            best.s += best.ss * last.x + best.st * last.y;
            best.t += best.st * last.x + best.tt * last.y;
            break;
        }
        let change = (inside - local + rest) * widths;
        at = saturate(at + clamp(change, vec2f(-0.2), vec2f(0.2)));
    }
    return best;
}

// To second order a surface is its normal and its curvatures along two principal directions. On a
// surface of revolution those are round the axis and along the profile.
fn revolution_under(net: Net, point: vec3f) -> Jet {
    let first = numbers_at(net.first_number);
    let second = numbers_at(net.first_number + 1u).x;
    let axis = first.xyz;
    let height = dot(point, axis);
    let from_axis = point - height * axis;
    let reach = max(length(from_axis), 1e-12);
    let outward = select(perpendicular(axis), from_axis / reach, reach > 1e-7 * abs(height) + 1e-12);
    // The normal's parts outward and along the axis, and the two curvatures.
    var lean = vec2f(0.0, 1.0);
    var bends = vec2f();
    if net.kind == CONE {
        let radius = first.w + second * height;
        lean = normalize(vec2f(1.0, -second * sign(radius)));
        let true_reach = reach - lean.x * lean.x * (reach - abs(radius));
        bends.x = -lean.x / max(true_reach, 1e-9);
    } else if net.kind == TORUS {
        lean = normalize(vec2f(reach - first.w, height));
        let true_reach = max(first.w + second * lean.x, 1e-9);
        bends = -vec2f(select(lean.x / true_reach, 1.0 / second, first.w == 0.0), 1.0 / second);
    }
    let normal = lean.x * outward + lean.y * axis;
    let around = cross(axis, outward);
    return Jet(point, around, cross(normal, around), bends.x * normal, vec3f(), bends.y * normal);
}

fn perpendicular(direction: vec3f) -> vec3f {
    return normalize(cross(direction, select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), abs(direction.x) > 0.7)));
}

// `view` is a point of the mesh, which has the normal `normal` there.
fn surface_under(net: Net, pose: Pose, uv: vec2f, view: vec3f, normal: vec3f) -> Exact {
    let unit = net.size * pose.scale;
    let goal = (view - pose.origin - pose.turn * net.origin * pose.scale) / unit;
    var jet = Jet();
    if net.kind <= SPLINE {
        jet = spline_under(net, pose.turn, uv, goal, line_of_sight(view), 0.25 * pixel_at(view) / unit);
    } else if net.kind == FACETS {
        jet.s = perpendicular(normal);
        jet.t = cross(normal, jet.s);
    } else {
        let point = goal * cofactors(pose.turn) / determinant(pose.turn);
        jet = turned(pose.turn, revolution_under(net, point));
    }
    let agreement = select(-1.0, 1.0, dot(cross(jet.s, jet.t), normal) >= 0.0);
    return Exact(jet, unit, select(net.orientation, agreement, net.orientation == 0.0));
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
fn curvatures(exact: Exact) -> vec2f {
    let jet = exact.jet;
    let size = exact.unit / length(frame.view_from_scene[0].xyz);
    let area = length(cross(jet.s, jet.t));
    let normal = normal_near(jet, vec2f()) * exact.orientation;
    let first = vec3f(dot(jet.s, jet.s), dot(jet.s, jet.t), dot(jet.t, jet.t)) / area;
    let second = vec3f(dot(jet.ss, normal), dot(jet.st, normal), dot(jet.tt, normal)) / (area * size);
    let gaussian = second.x * second.z - second.y * second.y;
    let mean = 0.5 * (first.x * second.z - 2.0 * first.y * second.y + first.z * second.x);
    return select(vec2f(), vec2f(gaussian, mean), area > 1e-18);
}

// A point of a Bézier surface with its derivatives, from its control net.
//
// A patch is the sum of B(i,n)(s) B(j,m)(t) P(i,j). So is a triangle, with s = v, t = u / (1 - v)
// and m = n - i in row i; normals and curvatures do not depend on the parameters used.

struct Span {
    degrees: vec2u,
    first_point: u32,
    is_triangle: u32,
}

// The bits of four floats at each index. A control point is (P, w) with P not multiplied by w, or
// (direction, 0). A texture holds more than a storage binding, and software adapters read it much faster.
@group(0) @binding(3) var numbers: texture_2d<u32>;
const NUMBERS_PER_ROW = 2048u;

fn numbers_at(index: u32) -> vec4f {
    return bitcast<vec4f>(textureLoad(numbers, vec2u(index % NUMBERS_PER_ROW, index / NUMBERS_PER_ROW), 0));
}

// A point and its derivatives.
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

fn row_degree(span: Span, row: u32) -> u32 {
    return span.degrees.y - span.is_triangle * row;
}

fn control_point(span: Span, row: u32, column: u32, mirrored: bool) -> vec4f {
    let start = row * (span.degrees.y + 1u) - span.is_triangle * (row * row - row) / 2u;
    let offset = select(column, row_degree(span, row) - column, mirrored);
    return numbers_at(span.first_point + start + offset);
}

fn evaluate(span: Span, at: vec2f) -> Jet {
    let mirrored = at > vec2f(0.5);
    let near = select(at, 1.0 - at, mirrored);
    // Measured from the nearest corner, the points of a collapsed edge are exactly zero, so the
    // small derivatives beside it are not differences of large numbers.
    let corner = control_point(span, select(0u, span.degrees.x, mirrored.x), 0u, mirrored.y).xyz;
    var q = Homogeneous();
    var outer = first_basis(span.degrees.x, near.x);
    for (var i = 0u; i <= span.degrees.x; i++) {
        let row = select(i, span.degrees.x - i, mirrored.x);
        let curve = evaluate_row(span, row, near.y, mirrored.y, corner);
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
fn evaluate_row(span: Span, row: u32, t: f32, mirrored: bool, corner: vec3f) -> mat3x4f {
    var sum = mat3x4f();
    var basis = first_basis(row_degree(span, row), t);
    for (var j = 0u; j <= row_degree(span, row); j++) {
        let point = control_point(span, row, j, mirrored);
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
        point + corner,
        s * direction.x,
        t * direction.y,
        (q.ss.xyz - 2.0 * q.s.w * s - q.ss.w * point) / w,
        (q.st.xyz - q.s.w * t - q.t.w * s - q.st.w * point) / w * direction.x * direction.y,
        (q.tt.xyz - 2.0 * q.t.w * t - q.tt.w * point) / w,
    );
}

// What the kernels for surfaces have in common.

// Pascal's triangle, built in f64; row n starts at n (n + 1) / 2.
@group(0) @binding(5) var<uniform> binomials: array<vec4<f32>, BINOMIAL_VECTORS>;

// How local points become positions, and the normal for a vertex that has none of its own.
struct BlockSpace {
    origin: vec3<f32>,
    scale: f32,
    normal: vec3<f32>,
}

// A homogeneous point, and two steps from it whose cross product is the way the mesh faces.
struct Jet {
    point: vec4<f32>,
    along: vec4<f32>,
    across: vec4<f32>,
}

// Rows of a block; see `block.rs`.
fn corner_row(side: u32) -> u32 {
    return CORNER_ROWS + ROWS_PER_CORNER * side;
}

fn normal_row(side: u32) -> u32 {
    return corner_row(side) + 1u;
}

// C(degree - 1, i). The basis of one degree less gives both a point and its derivative.
fn lower_binomial(degree: u32, i: u32) -> f32 {
    let entry = degree * (degree - 1u) / 2u + i;
    return binomials[entry / 4u][entry % 4u];
}

// The direction in which a homogeneous step moves a projected point: (dQ - point dw) / w.
fn direction(step: vec4<f32>, projected: vec4<f32>) -> vec3<f32> {
    if RATIONAL {
        return (step.xyz - projected.xyz * step.w) * min(projected.w, MOST_INVERSE_WEIGHT);
    }
    return step.xyz;
}

fn unit_normal(jet: Jet, fallback: vec3<f32>) -> vec3<f32> {
    let point = project(jet.point);
    let normal = cross(direction(jet.along, point), direction(jet.across, point)) + FALLBACK_SHARE * fallback;
    return normal * inverseSqrt(dot(normal, normal));
}

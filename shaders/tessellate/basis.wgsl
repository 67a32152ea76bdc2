// The Bernstein basis at one parameter. `cpu/basis.rs` is the CPU's twin.

// Pascal's triangle, built in f64; row n starts at n (n + 1) / 2.
@group(0) @binding(5) var<uniform> binomials: array<vec4<f32>, BINOMIAL_VECTORS>;

alias Line = array<vec4<f32>, MAX_DEGREE + 1u>;

var<private> values: array<f32, MAX_DEGREE + 1u>;
// The derivatives, over the degree.
var<private> slopes: array<f32, MAX_DEGREE + 1u>;

// Builds b = B(., n - 1), from which one step of the recurrence gives both
// B(i, n) = (1 - t) b(i) + t b(i - 1) and B'(i, n) / n = b(i - 1) - b(i).
fn set_basis(degree: u32, t: f32) {
    var power = 1.0;
    var term = 0.0;
    for (var i = 0u; i <= degree; i++) { // unrolled
        slopes[i] = term;
        let entry = degree * (degree - 1u) / 2u + i;
        term = binomials[entry / 4u][entry % 4u] * power;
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

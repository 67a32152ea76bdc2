// Curves of low degree, by de Casteljau's algorithm in registers. `cpu/curve.rs` is the twin.

struct Net {
    points: array<vec4<f32>, MAX_DEGREE + 1u>,
    degree: u32,
}

fn load_net(row: u32, degree: u32) -> Net {
    var net: Net;
    net.degree = degree;
    for (var i = 0u; i <= degree; i++) { // unrolled
        net.points[i] = control_point(row + i);
    }
    return net;
}

// The triangle is built diagonal by diagonal: each control point adds one entry to every level.
fn evaluate(net: Net, t: f32) -> vec4<f32> {
    var levels: array<vec4<f32>, MAX_DEGREE + 1u>;
    var point = vec4(0.0);
    for (var i = 0u; i <= net.degree; i++) { // unrolled
        point = net.points[i];
        for (var level = 0u; level <= i; level++) { // unrolled
            let before = levels[level];
            levels[level] = point;
            point = select(point, (1.0 - t) * before + t * point, level < i);
        }
    }
    return point;
}

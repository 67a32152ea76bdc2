// Curves of high degree, where de Casteljau's triangle would not fit in registers and binomials
// would overflow. The basis is built outward from its largest function, taken as 1, by
// B(i + 1) / B(i) = (n - i) / (i + 1) * t / (1 - t), and then divided by its sum.

struct Net {
    row: u32,
    degree: u32,
}

fn load_net(row: u32, degree: u32) -> Net {
    return Net(row, degree);
}

fn evaluate(net: Net, t: f32) -> vec4<f32> {
    let n = net.degree;
    let peak = min(u32(f32(n + 1u) * t), n);
    let odds = t / (1.0 - t);
    var sum = control_point(net.row + peak);
    var total = 1.0;
    var basis = 1.0;
    for (var i = peak; i < n; i++) {
        basis *= f32(n - i) * odds / f32(i + 1u);
        sum += basis * control_point(net.row + i + 1u);
        total += basis;
    }
    basis = 1.0;
    for (var i = peak; i > 0u; i--) {
        basis *= f32(i) / (f32(n - i + 1u) * odds);
        sum += basis * control_point(net.row + i - 1u);
        total += basis;
    }
    // A rational point is divided by its own weight, which holds the same factor.
    return select(sum / total, sum, RATIONAL);
}

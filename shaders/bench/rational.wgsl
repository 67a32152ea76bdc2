// The points of textbook.wgsl for rational shapes: (w P, w).

alias Point = vec4f;

fn from_net(point: vec4f) -> Point {
    return point;
}

fn position(point: Point) -> vec3f {
    return point.xyz / point.w;
}

// The quotient rule, less its positive denominator.
fn direction(point: Point, tangent: Point) -> vec3f {
    return tangent.xyz * point.w - point.xyz * tangent.w;
}

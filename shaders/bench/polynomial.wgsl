// The points of textbook.wgsl for polynomial shapes, which need not pay for a fourth coordinate.

alias Point = vec3f;

fn from_net(point: vec4f) -> Point {
    return point.xyz;
}

fn position(point: Point) -> vec3f {
    return point;
}

fn direction(point: Point, tangent: Point) -> vec3f {
    return tangent;
}

// The kernel one writes first: an invocation for each vertex runs de Casteljau's algorithm in
// local arrays, at a degree known at run time. It follows polynomial.wgsl or rational.wgsl.

// Just enough for the workloads: longer arrays would slow it for no reason.
const MAX_ORDER = 16u;

struct Job {
    degree: u32,
    side: u32, // Vertices along a curve or a patch's side.
    vertex_count: u32,
    padding: u32,
}

struct Vertex {
    position: array<f32, 3>,
    normal: array<f32, 3>,
}

struct Evaluation {
    point: Point,
    tangent: Point, // The derivative divided by the degree.
}

@group(0) @binding(0) var<storage, read_write> vertices: array<Vertex>;
@group(0) @binding(1) var<uniform> job: Job;
// The host declares binding 2, `nets`: an array of all control points as vec4f.

fn de_casteljau(points: ptr<function, array<Point, MAX_ORDER>>, t: f32) -> Evaluation {
    for (var last = job.degree; last > 1u; last--) {
        for (var i = 0u; i < last; i++) {
            (*points)[i] = mix((*points)[i], (*points)[i + 1u], t);
        }
    }
    return Evaluation(mix((*points)[0], (*points)[1], t), (*points)[1] - (*points)[0]);
}

// `row` counts the rows of all nets; a curve has one.
fn evaluate_row(row: u32, t: f32) -> Evaluation {
    var points: array<Point, MAX_ORDER>;
    for (var i = 0u; i <= job.degree; i++) {
        points[i] = from_net(nets[row * (job.degree + 1u) + i]);
    }
    return de_casteljau(&points, t);
}

fn parameter(index: u32) -> f32 {
    return f32(index % job.side) / f32(job.side - 1u);
}

fn write_vertex(index: u32, p: vec3f, n: vec3f) {
    vertices[index] = Vertex(array(p.x, p.y, p.z), array(n.x, n.y, n.z));
}

fn write_surface(index: u32, point: Point, du: Point, dv: Point) {
    let normal = cross(direction(point, du), direction(point, dv));
    write_vertex(index, position(point), select(vec3f(0, 0, 1), normalize(normal), dot(normal, normal) > 0.0));
}

@compute @workgroup_size(64)
fn curves(@builtin(global_invocation_id) id: vec3u) {
    if id.x < job.vertex_count {
        write_vertex(id.x, position(evaluate_row(id.x / job.side, parameter(id.x)).point), vec3f());
    }
}

@compute @workgroup_size(64)
fn patches(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= job.vertex_count {
        return;
    }
    let first_row = id.x / (job.side * job.side) * (job.degree + 1u);
    let u = parameter(id.x / job.side);
    let v = parameter(id.x);
    var points: array<Point, MAX_ORDER>;
    var tangents: array<Point, MAX_ORDER>;
    for (var i = 0u; i <= job.degree; i++) {
        let along_v = evaluate_row(first_row + i, v);
        points[i] = along_v.point;
        tangents[i] = along_v.tangent;
    }
    let along_u = de_casteljau(&points, u);
    write_surface(id.x, along_u.point, along_u.tangent, de_casteljau(&tangents, u).point);
}

@compute @workgroup_size(64)
fn triangles(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= job.vertex_count {
        return;
    }
    let count = (job.degree + 1u) * (job.degree + 2u) / 2u;
    let first = id.x / (job.side * job.side) * count;
    let u = parameter(id.x / job.side);
    let v = parameter(id.x) * (1.0 - u);
    var points: array<Point, MAX_ORDER>;
    for (var i = 0u; i < count; i++) {
        points[i] = from_net(nets[first + i]);
    }
    for (var level = job.degree; level > 1u; level--) {
        var written = 0u;
        for (var row = 0u; row < level; row++) {
            for (var column = row; column < level; column++) {
                let at = written + row;
                points[written] = (1.0 - u - v) * points[at] + u * points[at + 1u] + v * points[at + level + 1u - row];
                written++;
            }
        }
    }
    let point = (1.0 - u - v) * points[0] + u * points[1] + v * points[2];
    write_surface(id.x, point, points[1] - points[0], points[2] - points[0]);
}

// Curves and the wireframe, read straight from the tessellator's buffers.

struct Vertex {
    position: array<f32, 3>,
    normal: array<f32, 3>,
}

struct Parameter {
    uv: array<f32, 2>,
    shape: u32,
}

struct IndexedDraw {
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    base_vertex: i32,
    first_instance: u32,
}

struct Draws {
    surfaces: IndexedDraw,
    curves: IndexedDraw,
}

@group(0) @binding(1) var<storage, read> vertices: array<Vertex>;
@group(0) @binding(2) var<storage, read> indices: array<u32>;
@group(0) @binding(3) var<storage, read> parameters: array<Parameter>;
@group(0) @binding(4) var<storage, read> series_of_shape: array<u32>;
@group(0) @binding(5) var<storage, read> draws: Draws;
@group(0) @binding(6) var<storage, read_write> stroke_draw: vec4u;

fn vertex_in_view(index: u32) -> vec3f {
    let position = vertices[indices[index]].position;
    return (frame.view_from_mesh * vec4f(position[0], position[1], position[2], 1.0)).xyz;
}

// Turns the draw of a line list into the draw of its quads.
@compute @workgroup_size(1)
fn count_strokes() {
    stroke_draw = vec4u(draws.curves.index_count / 2u * VERTICES_PER_SEGMENT, 1u, 0u, 0u);
}

@vertex
fn curve_vertex(@builtin(vertex_index) vertex: u32) -> Stroke {
    let offset = vertex / VERTICES_PER_SEGMENT * 2u;
    let start = draws.curves.first_index + offset;
    let end = start + 1u;
    let follows = offset > 0u && indices[start - 1u] == indices[start];
    let leads = offset + 2u < draws.curves.index_count && indices[end + 1u] == indices[end];
    let shape = parameters[indices[start]].shape;
    let selected = shape == frame.selected_shape;
    let segment = Segment(
        vertex_in_view(select(start, start - 2u, follows)),
        vertex_in_view(start),
        vertex_in_view(end),
        vertex_in_view(select(end, end + 2u, leads)),
        vec2f(frame.curve_width * select(1.0, 1.5, selected)),
        frame.series[series_of_shape[shape]],
        true,
        false,
    );
    return expand(segment, vertex);
}

struct Wire {
    @builtin(position) position: vec4f,
    @location(0) barycentric: vec3f,
}

@vertex
fn wire_vertex(@builtin(vertex_index) index: u32) -> Wire {
    return Wire(lifted(vertex_in_view(index), 1.0), vec3f(vec3u(index % 3u) == vec3u(0u, 1u, 2u)));
}

@fragment
fn wire_fragment(wire: Wire) -> @location(0) vec4f {
    let x = dpdx(wire.barycentric);
    let y = dpdy(wire.barycentric);
    let slope = max(sqrt(x * x + y * y), vec3f(1e-12));
    let pixels = abs(wire.barycentric) / slope;
    let nearest = min(pixels.x, min(pixels.y, pixels.z));
    // Triangles hardly wider than the line fade, or a fine mesh would be a solid blot.
    let least_altitude = 1.0 / max(slope.x, max(slope.y, slope.z));
    let fade = mix(0.35, 1.0, saturate(least_altitude / (8.0 * frame.wire_width)));
    return premultiplied(frame.wire, saturate(frame.wire_width * 0.5 + 0.5 - nearest) * fade);
}

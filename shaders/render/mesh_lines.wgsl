// Curves, edges and the wireframe, read straight from a mesh's buffers.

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

@group(0) @binding(2) var<storage, read> vertices: array<Vertex>;
@group(0) @binding(3) var<storage, read> indices: array<u32>;
@group(0) @binding(4) var<storage, read> parameters: array<Parameter>;
@group(0) @binding(5) var<storage, read> draws: Draws;
@group(0) @binding(6) var<storage, read_write> stroke_draw: vec4u;

fn vertex_in_view(placement: Placement, index: u32) -> vec3f {
    let position = vertices[indices[index]].position;
    return placed(placement, vec3f(position[0], position[1], position[2]));
}

// A darker shade of its face, or a lighter one of a face that is nearly black.
fn edge_color(face: vec4f) -> vec4f {
    let color = select(frame.front.rgb, face.rgb, face.a > 0.0);
    let is_dark = max(color.r, max(color.g, color.b)) < 0.2;
    return vec4f(select(0.25 * color, color + 0.42, is_dark), 0.9);
}

// Turns the draw of a line list into the draw of its quads.
@compute @workgroup_size(1)
fn count_strokes() {
    stroke_draw = vec4u(draws.curves.index_count / 2u * VERTICES_PER_SEGMENT, 1u, 0u, 0u);
}

@vertex
fn curve_vertex(@builtin(vertex_index) vertex: u32, placement: Placement) -> Stroke {
    let offset = vertex / VERTICES_PER_SEGMENT * 2u;
    let start = draws.curves.first_index + offset;
    let end = start + 1u;
    let follows = offset > 0u && indices[start - 1u] == indices[start];
    let leads = offset + 2u < draws.curves.index_count && indices[end + 1u] == indices[end];
    let piece = pieces[parameters[indices[start]].shape];
    let is_edge = (piece.flags & EDGE) != 0u;
    let own = own_color(placement, piece);
    // A file's colours were chosen for a background of its own.
    let is_legible = own.a > 0.0 && abs(dot(own.rgb - frame.background.rgb, vec3f(0.3, 0.59, 0.11))) > 0.2;
    var color = select(frame.series[piece.flags >> SERIES_SHIFT], vec4f(own.rgb, 1.0), is_legible);
    var width = placement.widths.x * select(1.0, 1.5, is_selected(placement, piece));
    if is_edge {
        color = select(edge_color(own), frame.highlight, is_selected(placement, piece));
        width = placement.widths.y * select(1.0, 1.6, is_selected(placement, piece));
    }
    let segment = Segment(
        vertex_in_view(placement, select(start, start - 2u, follows)),
        vertex_in_view(placement, start),
        vertex_in_view(placement, end),
        vertex_in_view(placement, select(end, end + 2u, leads)),
        vec2f(width),
        color,
        // An edge lies on the mesh itself, and must not show through a thin wall.
        select(clearance(width), 0.25 + 0.5 * width, is_edge),
        true,
        false,
        true,
    );
    return expand(segment, vertex);
}

struct Wire {
    @builtin(position) position: vec4f,
    @location(0) barycentric: vec3f,
    @location(1) above: f32,
}

@vertex
fn wire_vertex(@builtin(vertex_index) index: u32, placement: Placement) -> Wire {
    let view = vertex_in_view(placement, index);
    return Wire(lifted(view, 1.0), vec3f(vec3u(index % 3u) == vec3u(0u, 1u, 2u)), above_section(view));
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
    return premultiplied(frame.wire, saturate(frame.wire_width * 0.5 + 0.5 - nearest) * fade * f32(wire.above <= 0.0));
}

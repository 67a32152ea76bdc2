// Lines, dots and translucent faces laid out on the CPU.

// Flags of a mark. One that neither follows nor leads another is a dot.
const FOLLOWS = 1u;
const LEADS = 2u;
const SQUARE_ENDS = 4u;

struct Mark {
    // In scene space.
    position: array<f32, 3>,
    color: u32,
    // In pixels.
    width: f32,
    flags: u32,
}

@group(0) @binding(1) var<storage, read> marks: array<Mark>;

fn mark_in_view(index: u32) -> vec3f {
    let position = marks[index].position;
    return (frame.view_from_scene * vec4f(position[0], position[1], position[2], 1.0)).xyz;
}

@vertex
fn stroke_vertex(@builtin(vertex_index) vertex: u32) -> Stroke {
    let start = vertex / VERTICES_PER_SEGMENT;
    let flags = marks[start].flags;
    if (flags & (FOLLOWS | LEADS)) == FOLLOWS {
        return Stroke();
    }
    let end = start + u32((flags & LEADS) != 0u);
    let segment = Segment(
        mark_in_view(start - u32((flags & FOLLOWS) != 0u)),
        mark_in_view(start),
        mark_in_view(end),
        mark_in_view(end + u32((marks[end].flags & LEADS) != 0u)),
        vec2f(marks[start].width, marks[end].width),
        unpack4x8unorm(marks[start].color),
        (flags & SQUARE_ENDS) == 0u,
        start == end,
    );
    return expand(segment, vertex);
}

struct Face {
    @builtin(position) position: vec4f,
    @location(0) color: vec4f,
}

@vertex
fn face_vertex(@builtin(vertex_index) vertex: u32) -> Face {
    return Face(lifted(mark_in_view(vertex), 2.0), unpack4x8unorm(marks[vertex].color));
}

@fragment
fn face_fragment(face: Face) -> @location(0) vec4f {
    return premultiplied(face.color, 1.0);
}

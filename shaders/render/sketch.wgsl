// Lines, dots and translucent faces laid out on the CPU.

// Flags of a mark. One that neither follows nor leads another is a dot.
const FOLLOWS = 1u;
const LEADS = 2u;
const SQUARE_ENDS = 4u;

const LEAST_SHRINKAGE = 0.2;

struct Mark {
    // In scene space.
    position: array<f32, 3>,
    color: u32,
    // In pixels.
    width: f32,
    // In scene space: where this is less than the width, the mark shrinks to it. 0 for never.
    room: f32,
    flags: u32,
}

@group(0) @binding(1) var<storage, read> marks: array<Mark>;

fn mark_in_view(index: u32) -> vec3f {
    let position = marks[index].position;
    return (frame.view_from_scene * vec4f(position[0], position[1], position[2], 1.0)).xyz;
}

fn shrinkage(index: u32) -> f32 {
    let room = marks[index].room * length(frame.view_from_scene[0].xyz);
    let width = marks[index].width * abs(pixel_at(mark_in_view(index)));
    return select(1.0, max(room / width, LEAST_SHRINKAGE), marks[index].room > 0.0 && room < width);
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
        vec2f(marks[start].width, marks[end].width) * shrinkage(start),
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

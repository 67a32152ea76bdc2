// Lines, dots and translucent faces laid out on the CPU.

// Flags of a mark. One that neither follows nor leads another is a dot.
const FOLLOWS = 1u;
const LEADS = 2u;
const SQUARE_ENDS = 4u;
const CUT = 8u;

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
    let widths = vec2f(marks[start].width, marks[end].width) * shrinkage(start);
    let segment = Segment(
        mark_in_view(start - u32((flags & FOLLOWS) != 0u)),
        mark_in_view(start),
        mark_in_view(end),
        mark_in_view(end + u32((marks[end].flags & LEADS) != 0u)),
        widths,
        unpack4x8unorm(marks[start].color),
        clearance(max(widths.x, widths.y)),
        (flags & SQUARE_ENDS) == 0u,
        start == end,
        (flags & CUT) != 0u,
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

struct Cap {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) color: vec4f,
    // 1 or -1, so that neighbours differ.
    @location(1) @interpolate(flat, either) slant: f32,
}

// Where a section passes through a solid. The stencil trims it.
@vertex
fn cap_vertex(@builtin(vertex_index) vertex: u32) -> Cap {
    let slant = select(1.0, -1.0, marks[vertex].width > 0.0);
    return Cap(lifted(mark_in_view(vertex), 0.0), unpack4x8unorm(marks[vertex].color), slant);
}

@fragment
fn cap_fragment(cap: Cap) -> @location(0) vec4f {
    let spacing = 9.0 * frame.scale;
    let from_line = abs(fract((cap.position.x + cap.slant * cap.position.y) / spacing) - 0.5) * spacing;
    let hatch = saturate(0.7 * frame.scale + 0.5 - from_line);
    return vec4f(cap.color.rgb * (1.0 - 0.35 * hatch), 1.0);
}

// Lines of constant screen width. A segment is a quad of six vertices, which the fragment shader
// trims to a capsule. At a gentle turn two quads meet along the bisector instead of overlapping,
// so a translucent line shows no beads.

const VERTICES_PER_SEGMENT = 6u;
const HIDDEN_OPACITY = 0.22;
const VEILED_OPACITY = 0.55;
// The cosine of the sharpest turn that is cut along its bisector.
const GENTLE = 0.5;

// In view space. A segment with no neighbour repeats its own end in `before` or `after`.
struct Segment {
    before: vec3f,
    start: vec3f,
    end: vec3f,
    after: vec3f,
    // In pixels, at the start and at the end.
    widths: vec2f,
    color: vec4f,
    // Toward the eye, in pixels.
    lift: f32,
    round_ends: bool,
    rimmed: bool,
    is_cut: bool,
}

struct Stroke {
    @builtin(position) position: vec4f,
    // Pixels along the segment from its start, and across it.
    @location(0) local: vec2f,
    @location(1) @interpolate(flat, either) color: vec4f,
    // The length, the radii at both ends, and the width of the outline, in pixels.
    @location(2) @interpolate(flat, either) shape: vec4f,
}

// How far a point is inside the near plane and inside four planes just beyond the screen's edges.
fn margin(clip: vec4f, plane: u32) -> f32 {
    let across = select(clip.x, clip.y, plane >= 2u) * select(1.0, -1.0, (plane & 1u) == 1u);
    return select(1.25 * clip.w - across, clip.w - clip.z, plane == 4u);
}

// Keeps the part of a range where a function is positive, which is `a` at 0 and `b` at 1.
fn narrowed(range: vec2f, a: f32, b: f32) -> vec2f {
    if a < 0.0 && b < 0.0 {
        return vec2f(range.x, -1.0);
    } else if a < 0.0 {
        return vec2f(max(range.x, a / (a - b)), range.y);
    } else if b < 0.0 {
        return vec2f(range.x, min(range.y, a / (a - b)));
    }
    return range;
}

// The range of a segment that is in view (Liang and Barsky). Without this, an end near the plane
// of the eye would land so far off the screen that distances to the line lost their precision.
fn visible_range(start: vec4f, end: vec4f) -> vec2f {
    var range = vec2f(0.0, 1.0);
    for (var plane = 0u; plane < 5u; plane++) {
        range = narrowed(range, margin(start, plane), margin(end, plane));
    }
    return range;
}

fn to_pixels(clip: vec4f) -> vec2f {
    return clip.xy / clip.w * frame.viewport * 0.5;
}

// How far a corner reaches past its joint, in radii. `outward` points out of the segment there.
fn overhang(joint: vec2f, neighbour: vec4f, outward: vec2f, side: vec2f) -> f32 {
    if neighbour.w <= 0.0 {
        return 1.0;
    }
    let onward = to_pixels(neighbour) - joint;
    let span = length(onward);
    let ahead = dot(onward, outward);
    // The tangent of half the turn is sin / (1 + cos).
    return select(1.0, -dot(onward, side) / (span + ahead), span > 0.01 && ahead > GENTLE * span);
}

// Enough to clear a surface that slopes away under the line's own width, or a coarse mesh of it.
fn clearance(width: f32) -> f32 {
    return 3.0 + 2.0 * width;
}

fn expand(segment: Segment, vertex: u32) -> Stroke {
    let corner = vertex % VERTICES_PER_SEGMENT;
    let at_end = corner == 1u || corner == 4u || corner == 5u;
    let on_left = corner == 2u || corner == 3u || corner == 5u;
    let width = max(segment.widths.x, segment.widths.y);
    let lift = segment.lift;

    let start = lifted(segment.start, lift);
    let end = lifted(segment.end, lift);
    var range = visible_range(start, end);
    if IS_CUT && segment.is_cut {
        range = narrowed(range, -above_section(segment.start), -above_section(segment.end));
    }
    if range.x > range.y || width == 0.0 {
        return Stroke();
    }
    let first = start + (end - start) * range.x;
    let last = end + (start - end) * (1.0 - range.y);
    let origin = to_pixels(first);
    let span = distance(origin, to_pixels(last));
    let along = select(vec2f(1.0, 0.0), (to_pixels(last) - origin) / span, span > 1e-4);
    let left = vec2f(-along.y, along.x);

    let joint = select(first, last, at_end);
    let outward = select(-along, along, at_end);
    let side = select(-left, left, on_left);
    let neighbour = lifted(select(segment.before, segment.after, at_end), lift);
    let reach = select(0.0, overhang(to_pixels(joint), neighbour, outward, side), segment.round_ends);
    let pixel = to_pixels(joint) + (side + outward * reach) * (width * 0.5 + 1.0);

    return Stroke(
        vec4f(pixel / (frame.viewport * 0.5), min(joint.z / joint.w, 1.0), 1.0),
        vec2f(dot(pixel - origin, along), dot(pixel - origin, left)),
        segment.color,
        vec4f(span, segment.widths * 0.5, select(0.0, width * 0.16, segment.rimmed)),
    );
}

fn paint(stroke: Stroke) -> vec4f {
    let nearest = clamp(stroke.local.x, 0.0, stroke.shape.x);
    let radius = mix(stroke.shape.y, stroke.shape.z, nearest / max(stroke.shape.x, 1e-4));
    let inside = radius - distance(stroke.local, vec2f(nearest, 0.0));
    let outline = select(0.0, saturate(stroke.shape.w - inside + 0.5), stroke.shape.w > 0.0);
    let color = vec4f(stroke.color.rgb * (1.0 - 0.5 * outline), stroke.color.a);
    // A line thinner than a pixel covers no more of one than its width.
    return premultiplied(color, min(saturate(inside + 0.5), 2.0 * radius));
}

@fragment
fn visible(stroke: Stroke) -> @location(0) vec4f {
    return paint(stroke);
}

@fragment
fn hidden(stroke: Stroke) -> @location(0) vec4f {
    return paint(stroke) * HIDDEN_OPACITY;
}

@fragment
fn veiled(stroke: Stroke) -> @location(0) vec4f {
    return paint(stroke) * VEILED_OPACITY;
}

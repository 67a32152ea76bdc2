// Two-sided surfaces, with a fragment entry point for each shading.

// In view space, so the lighting follows the camera.
const KEY_LIGHT = vec3f(-0.45, 0.62, 0.643);
const FILL_LIGHT = vec3f(0.8, -0.25, 0.545);
const GAMMA = 2.2;
const TURN = 6.2831853;

struct Surface {
    @builtin(position) @invariant position: vec4f,
    @location(0) view: vec3f,
    // At the centroid, since a sliver's values run wild when carried to a pixel centre outside it.
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
    @location(2) @interpolate(perspective, centroid) uv: vec2f,
    @location(3) @interpolate(perspective, centroid) height: f32,
    // Where it can, the program turns this into `sample`, so that the cut is as smooth as any outline.
    @location(4) @interpolate(perspective, center) above: f32,
    // The piece's own colour, or 0.
    @location(5) @interpolate(flat, either) color: vec4f,
    // The net, the placement's flags and the piece's.
    @location(6) @interpolate(flat, either) marks: vec3u,
    @location(7) @interpolate(flat, either) view_from_nets_x: vec4f,
    @location(8) @interpolate(flat, either) view_from_nets_y: vec4f,
    @location(9) @interpolate(flat, either) view_from_nets_z: vec4f,
}

@vertex
fn surface_vertex(
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) shape: u32,
    placement: Placement,
) -> Surface {
    let piece = pieces[shape];
    let color = own_color(placement, piece);
    let flags = placement.color_and_flags.y | select(0u, SELECTED, is_selected(placement, piece));
    let is_glass = color.a > 0.0 && color.a < 1.0;
    let is_left_out = (flags & select(ONLY_GLASS, WITHOUT_GLASS, is_glass)) != 0u;
    let view = placed(placement, position);
    let pose = pose_of(placement.view_from_nets_x, placement.view_from_nets_y, placement.view_from_nets_z);
    let near = mix(unpack2x16unorm(piece.corners.x), unpack2x16unorm(piece.corners.y), uv.x);
    let far = mix(unpack2x16unorm(piece.corners.z), unpack2x16unorm(piece.corners.w), uv.x);
    return Surface(
        select(frame.clip_from_view * vec4f(view, 1.0), vec4f(0.0, 0.0, -1.0, 1.0), is_left_out),
        view,
        cofactors(pose.turn) * normal * select(1.0, -1.0, (flags & MIRRORED) != 0u),
        mix(near, far, uv.y),
        dot(placement.height, vec4f(position, 1.0)),
        above_section(view),
        color,
        vec3u(piece.net, flags, piece.flags),
        placement.view_from_nets_x,
        placement.view_from_nets_y,
        placement.view_from_nets_z,
    );
}

fn cut(surface: Surface) {
    if IS_CUT && surface.above > 0.0 {
        discard;
    }
}

// For depth alone.
@fragment
fn shade_nothing(surface: Surface) -> @location(0) vec4f {
    cut(surface);
    return vec4f();
}

// The stencil counts the faces of closed shells, up for a back and down for a front. What is left
// is not 0 where the line of sight starts inside a solid.
@fragment
fn shade_shell(surface: Surface) -> @location(0) vec4f {
    if surface.above > 0.0 || (surface.marks.z & CLOSED) == 0u {
        discard;
    }
    return vec4f();
}

// Stripes across a failed face, and a tint of the selected one, in any shading.
fn marked(color: vec3f, surface: Surface, tint: f32) -> vec3f {
    let is_stripe = fract((surface.position.x - surface.position.y) / (12.0 * frame.scale)) < 0.5;
    let failed = mix(frame.highlight.rgb, vec3f(1.0), select(0.45, 0.0, is_stripe));
    let own = select(color, failed, (surface.marks.z & FAILED) != 0u);
    return mix(own, frame.selection.rgb, select(0.0, tint, (surface.marks.y & SELECTED) != 0u));
}

// `strength` is 1 for full lighting, and less where the colour must still match a legend.
fn lit(color: vec3f, normal: vec3f, view: vec3f, strength: f32) -> vec4f {
    let toward_eye = -line_of_sight(view);
    let facing = select(normal, -normal, dot(normal, toward_eye) < 0.0);
    let key = saturate((dot(facing, KEY_LIGHT) + 0.2) / 1.2);
    let diffuse = 0.17 + 0.72 * key * key + 0.16 * saturate(dot(facing, FILL_LIGHT)) + 0.2 * dot(facing, toward_eye);
    let glint = max(dot(facing, normalize(KEY_LIGHT + toward_eye)), 1e-3);
    let specular = 0.22 * pow(glint, 70.0) + 0.04 * pow(glint, 10.0);
    let radiance = pow(max(color, vec3f(1e-3)), vec3f(GAMMA)) * mix(1.0, diffuse, strength) + specular * strength * strength * strength;
    return vec4f(pow(radiance, vec3f(1.0 / GAMMA)), 1.0);
}

fn mesh_normal(surface: Surface) -> vec3f {
    return unit_or_zero(surface.normal);
}

// A rasteriser may move corners by 1/32 of a pixel, which shows in narrow stripes.
fn pixel_centre(surface: Surface) -> vec3f {
    let clip = frame.clip_from_view * vec4f(surface.view, 1.0);
    let drawn_at = (clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5) * frame.viewport;
    return surface.view + vec3f((surface.position.xy - drawn_at) * vec2f(1.0, -1.0), 0.0) * pixel_at(surface.view);
}

fn exact_under(surface: Surface) -> Exact {
    let pose = pose_of(surface.view_from_nets_x, surface.view_from_nets_y, surface.view_from_nets_z);
    return surface_under(nets[surface.marks.x], pose, surface.uv, pixel_centre(surface), mesh_normal(surface));
}

fn ramp(fraction: f32) -> vec3f {
    let place = saturate(fraction) * f32(RAMP_STOPS - 1u);
    let stop = min(u32(place), RAMP_STOPS - 2u);
    return mix(frame.ramp[stop].rgb, frame.ramp[stop + 1u].rgb, place - f32(stop));
}

@fragment
fn shade_smooth(surface: Surface, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    // Pure black and white would show no shape, and a clear face nothing at all. The colours
    // between are raised, as the lights leave most faces darker than they are.
    const DARKEST = 0.2;
    const LIGHTEST = 0.96;
    const GAIN = 1.3;
    const LEAST_OPACITY = 0.2;
    cut(surface);
    let is_front = (front == (frame.facing > 0.0)) != ((surface.marks.y & MIRRORED) != 0u);
    let side = select(frame.back.rgb, frame.front.rgb, is_front);
    let brightest = max(surface.color.r, max(surface.color.g, surface.color.b));
    let own = mix(GAIN, LIGHTEST, brightest) * surface.color.rgb + DARKEST * pow(1.0 - min(brightest, 0.999), 3.0);
    let color = marked(select(side, own, surface.color.a > 0.0), surface, 0.8);
    let opacity = select(1.0, max(surface.color.a, LEAST_OPACITY), (surface.marks.y & ONLY_GLASS) != 0u);
    return lit(color, mesh_normal(surface), surface.view, 1.0) * opacity;
}

@fragment
fn shade_height(surface: Surface) -> @location(0) vec4f {
    cut(surface);
    return lit(marked(ramp(surface.height), surface, 0.0), mesh_normal(surface), surface.view, 0.55);
}

@fragment
fn shade_normals(surface: Surface) -> @location(0) vec4f {
    cut(surface);
    let normal = (vec4f(mesh_normal(surface), 0.0) * frame.rotation).xyz;
    return vec4f(marked(normal * frame.facing * 0.5 + 0.5, surface, 0.0), 1.0);
}

// Zebra stripes are the reflections of long lights that run across the screen, all around the model.
// The phase is the angle of the reflection about an axis in the screen, with the normal's part along that axis
// left out: a true mirror would gather the stripes into two poles in the middle of anything round.
// A crease square to the axis cannot show, so it slants 35°, as few creases do.
fn stripe_phase(normal: vec3f, sight: vec3f) -> f32 {
    const ACROSS_STRIPES = vec2f(0.5736, 0.8192);
    // The addend keeps atan2 defined along that axis.
    let tilt = atan2(dot(normal.xy, ACROSS_STRIPES), normal.z + 1e-12);
    return (2.0 * tilt + atan2(dot(sight.xy, ACROSS_STRIPES), -sight.z)) * (frame.stripes / TURN);
}

// How much the phase changes over one pixel in the screen direction `across`. Differences between
// neighbouring fragments would do, but they jump at the edges of the mesh's triangles.
fn phase_change(exact: Exact, view: vec3f, across: vec3f) -> f32 {
    // Over a whole pixel, the result would depend on how the surface is parametrised.
    const STEPS = 4.0;
    let jet = exact.jet;
    let offset = across * (pixel_at(view) / STEPS);
    let change = parameter_step(jet, offset / exact.unit, line_of_sight(view));
    let there = stripe_phase(normal_near(jet, change), line_of_sight(view + offset));
    let difference = there - stripe_phase(normal_near(jet, vec2f()), line_of_sight(view));
    return STEPS * (difference - frame.stripes * round(difference / frame.stripes));
}

// The integral from 0 of a wave that is 0 for the first half of each period and 1 for the second.
fn stripe_integral(phase: f32) -> f32 {
    return 0.5 * floor(phase) + max(fract(phase) - 0.5, 0.0);
}

@fragment
fn shade_zebra(surface: Surface) -> @location(0) vec4f {
    cut(surface);
    let exact = exact_under(surface);
    let normal = normal_near(exact.jet, vec2f());
    // The offset keeps a plane that faces the eye off the edge of a stripe.
    let phase = stripe_phase(normal, line_of_sight(surface.view)) + 0.75;
    let change = vec2f(
        phase_change(exact, surface.view, vec3f(1.0, 0.0, 0.0)),
        phase_change(exact, surface.view, vec3f(0.0, 1.0, 0.0)),
    );
    let reach = max(0.6 * length(change), 1e-4);
    let white = (stripe_integral(phase + reach) - stripe_integral(phase - reach)) / (2.0 * reach);
    return lit(marked(vec3f(mix(0.19, 0.92, white)), surface, 0.0), normal, surface.view, 0.5);
}

fn shade_curvature(surface: Surface, blend: vec2f) -> vec4f {
    cut(surface);
    let exact = exact_under(surface);
    let color = ramp(0.5 + 0.5 * dot(curvatures(exact), blend) / frame.curvature_limit);
    return lit(marked(color, surface, 0.0), normal_near(exact.jet, vec2f()), surface.view, 0.5);
}

@fragment
fn shade_gaussian(surface: Surface) -> @location(0) vec4f {
    return shade_curvature(surface, vec2f(1.0, 0.0));
}

@fragment
fn shade_mean(surface: Surface) -> @location(0) vec4f {
    return shade_curvature(surface, vec2f(0.0, frame.facing));
}

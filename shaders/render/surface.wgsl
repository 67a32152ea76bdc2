// Two-sided surfaces, with a fragment entry point for each shading.

// In view space, so the lighting follows the camera.
const KEY_LIGHT = vec3f(-0.45, 0.62, 0.643);
const FILL_LIGHT = vec3f(0.8, -0.25, 0.545);
const GAMMA = 2.2;
// Zebra stripes are the reflections of long lights that run across the screen, all around the model.
const STRIPES = 28.0;
const TURN = 6.2831853;

struct Surface {
    @builtin(position) @invariant position: vec4f,
    @location(0) view: vec3f,
    // At the centroid, since a sliver's values run wild when carried to a pixel centre outside it.
    @location(1) @interpolate(perspective, centroid) normal: vec3f,
    @location(2) @interpolate(perspective, centroid) uv: vec2f,
    @location(3) @interpolate(perspective, centroid) height: f32,
    @location(4) @interpolate(flat, either) shape: u32,
}

@vertex
fn surface_vertex(
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) shape: u32,
) -> Surface {
    let view = frame.view_from_mesh * vec4f(position, 1.0);
    let height = dot(frame.height, vec4f(position, 1.0));
    return Surface(frame.clip_from_view * view, view.xyz, normal, uv, height, shape);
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
    return in_view(unit_or_zero(surface.normal));
}

fn ramp(fraction: f32) -> vec3f {
    let place = saturate(fraction) * f32(RAMP_STOPS - 1u);
    let stop = min(u32(place), RAMP_STOPS - 2u);
    return mix(frame.ramp[stop].rgb, frame.ramp[stop + 1u].rgb, place - f32(stop));
}

@fragment
fn shade_smooth(surface: Surface, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let side = select(frame.back.rgb, frame.front.rgb, front == (frame.facing > 0.0));
    let color = mix(side, frame.highlight.rgb, 0.25 * f32(surface.shape == frame.selected_shape));
    return lit(color, mesh_normal(surface), surface.view, 1.0);
}

@fragment
fn shade_height(surface: Surface) -> @location(0) vec4f {
    return lit(ramp(surface.height), mesh_normal(surface), surface.view, 0.55);
}

@fragment
fn shade_normals(surface: Surface) -> @location(0) vec4f {
    return vec4f(unit_or_zero(surface.normal) * frame.facing * 0.5 + 0.5, 1.0);
}

// The angle of the reflection about an axis in the screen, with the normal's part along that axis
// left out: a true mirror would gather the stripes into two poles in the middle of anything round.
// A crease square to the axis cannot show, so it slants 35°, as few creases do.
fn stripe_phase(normal: vec3f, sight: vec3f) -> f32 {
    const ACROSS_STRIPES = vec2f(0.5736, 0.8192);
    // The addend keeps atan2 defined along that axis.
    let tilt = atan2(dot(normal.xy, ACROSS_STRIPES), normal.z + 1e-12);
    return (2.0 * tilt + atan2(dot(sight.xy, ACROSS_STRIPES), -sight.z)) * (STRIPES / TURN);
}

// How much the phase changes over one pixel in the screen direction `across`. Differences between
// neighbouring fragments would do, but they jump at the edges of the mesh's triangles.
fn phase_change(net: Net, jet: Jet, view: vec3f, across: vec3f) -> f32 {
    let offset = across * pixel_at(view);
    let change = parameter_step(jet, offset / net_unit(net), line_of_sight(view));
    let there = stripe_phase(normal_near(jet, change), line_of_sight(view + offset));
    let difference = there - stripe_phase(normal_near(jet, vec2f()), line_of_sight(view));
    return difference - STRIPES * round(difference / STRIPES);
}

// The integral from 0 of a wave that is 0 for the first half of each period and 1 for the second.
fn stripe_integral(phase: f32) -> f32 {
    return 0.5 * floor(phase) + max(fract(phase) - 0.5, 0.0);
}

@fragment
fn shade_zebra(surface: Surface) -> @location(0) vec4f {
    let net = nets[surface.shape];
    let jet = surface_under(net, surface.uv, surface.view);
    let normal = normal_near(jet, vec2f());
    // The offset keeps a plane that faces the eye off the edge of a stripe.
    let phase = stripe_phase(normal, line_of_sight(surface.view)) + 0.75;
    let change = vec2f(
        phase_change(net, jet, surface.view, vec3f(1.0, 0.0, 0.0)),
        phase_change(net, jet, surface.view, vec3f(0.0, 1.0, 0.0)),
    );
    let reach = max(0.6 * length(change), 1e-4);
    let white = (stripe_integral(phase + reach) - stripe_integral(phase - reach)) / (2.0 * reach);
    return lit(vec3f(mix(0.19, 0.92, white)), normal, surface.view, 0.5);
}

fn shade_curvature(surface: Surface, blend: vec2f) -> vec4f {
    let net = nets[surface.shape];
    let jet = surface_under(net, surface.uv, surface.view);
    let color = ramp(0.5 + 0.5 * dot(curvatures(net, jet), blend) / frame.curvature_limit);
    return lit(color, normal_near(jet, vec2f()), surface.view, 0.5);
}

@fragment
fn shade_gaussian(surface: Surface) -> @location(0) vec4f {
    return shade_curvature(surface, vec2f(1.0, 0.0));
}

@fragment
fn shade_mean(surface: Surface) -> @location(0) vec4f {
    return shade_curvature(surface, vec2f(0.0, frame.facing));
}

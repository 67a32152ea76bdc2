// What every pass knows about the frame.
//
// View space has the eye at zero, looking along -z, with the camera's target one unit away.
// Scene space is model space, centred and divided by the model's size.
// The program puts `const IS_CUT` ahead of this, which is true if there is a section.
// Colours are sRGB, and leave a fragment shader premultiplied.

const SERIES = 6u;
const RAMP_STOPS = 9u;

struct Uniforms {
    clip_from_view: mat4x4f,
    view_from_scene: mat4x4f,
    // Turns a direction of the model into view space, keeping its length.
    rotation: mat4x4f,
    background: vec4f,
    front: vec4f,
    back: vec4f,
    wire: vec4f,
    highlight: vec4f,
    selection: vec4f,
    series: array<vec4f, SERIES>,
    ramp: array<vec4f, RAMP_STOPS>,
    // A plane in view space. What is above it is cut away.
    section: vec4f,
    viewport: vec2f,
    // The width of a pixel at the target, in view space.
    pixel: f32,
    perspective: u32,
    // The curvature, in scene space, at the top of the ramp.
    curvature_limit: f32,
    // Pixels in a point.
    scale: f32,
    // In pixels.
    wire_width: f32,
    selected_shape: u32,
    // -1 where the back of every surface is taken for its front, and otherwise 1.
    facing: f32,
    // Zebra stripes in a full turn of the reflection.
    stripes: f32,
}

@group(0) @binding(0) var<uniform> frame: Uniforms;

fn line_of_sight(view: vec3f) -> vec3f {
    return select(vec3f(0.0, 0.0, -1.0), normalize(view), frame.perspective != 0u);
}

fn pixel_at(view: vec3f) -> f32 {
    return frame.pixel * select(1.0, -view.z, frame.perspective != 0u);
}

fn above_section(view: vec3f) -> f32 {
    return dot(frame.section, vec4f(view, 1.0));
}

// Projects a point as if it were `pixels` nearer along its line of sight, so that what lies on a
// surface is drawn over it. Unlike a depth bias, this is the same at every distance.
fn lifted(view: vec3f, pixels: f32) -> vec4f {
    let lift = pixels * frame.pixel;
    let nearer = select(view + vec3f(0.0, 0.0, lift), view * max(1.0 - lift, 0.5), frame.perspective != 0u);
    return frame.clip_from_view * vec4f(nearer, 1.0);
}

fn premultiplied(color: vec4f, coverage: f32) -> vec4f {
    return vec4f(color.rgb, 1.0) * color.a * coverage;
}

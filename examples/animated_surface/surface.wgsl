@group(0) @binding(0) var<uniform> clip_from_mesh: mat4x4f;

struct Varyings {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
}

@vertex
fn project(@location(0) position: vec3f, @location(1) normal: vec3f) -> Varyings {
    return Varyings(clip_from_mesh * vec4f(position, 1.0), normal);
}

// Orange above and blue beneath, under one distant light.
@fragment
fn shade(surface: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let light = abs(dot(normalize(surface.normal), normalize(vec3f(0.55, -0.3, 0.78))));
    let colour = select(vec3f(0.1, 0.3, 0.8), vec3f(0.9, 0.35, 0.1), front);
    return vec4f(colour * (0.1 + 0.9 * light * light), 1.0);
}

// Reading blocks and writing vertices. `block.rs` describes the rows of a block.
//
// A loop marked "unrolled" runs from 0 to at most MAX_DEGREE. `source.rs` writes it out, so that
// its arrays stay in registers. The kernels for high degrees have no arrays at all.

// Position and normal as three pairs: a vec3 would be padded, and six scalars are slower to store.
struct Vertex {
    pairs: array<vec2<f32>, 3>,
}

struct Parameter {
    uv: array<f32, 2>,
    shape: u32,
}

@group(0) @binding(2) var<storage, read_write> vertices: array<Vertex>;
@group(0) @binding(3) var<storage, read_write> parameters: array<Parameter>;
@group(0) @binding(4) var blocks: texture_2d<f32>;

fn degrees_of(slot: Slot) -> vec2<u32> {
    return select(vec2(MAX_DEGREE), stored_degrees(slot), MIXED);
}

fn block_row(row: u32) -> vec4<f32> {
    return textureLoad(blocks, texel(row), 0);
}

fn control_point(row: u32) -> vec4<f32> {
    let point = block_row(row);
    return select(vec4(point.xyz, 1.0), point, RATIONAL);
}

// The 3D point, and the reciprocal of its weight.
fn project(point: vec4<f32>) -> vec4<f32> {
    if RATIONAL {
        let inverse = 1.0 / max(point.w, 1e-37);
        return vec4(point.xyz * inverse, inverse);
    }
    return vec4(point.xyz, 1.0);
}

fn store(slot: Slot, offset: u32, position: vec3<f32>, normal: vec3<f32>, uv: vec2<f32>) {
    let place = slot.first[VERTICES] + offset;
    if in_window(place) {
        let at = place - job.window_start;
        vertices[at] = Vertex(array(position.xy, vec2(position.z, normal.x), normal.yz));
        if PARAMETERS {
            let v = select(uv.y, uv.y * (1.0 - uv.x), has(slot, TRIANGLE));
            parameters[at] = Parameter(array(uv.x, v), slot.shape);
        }
    }
}

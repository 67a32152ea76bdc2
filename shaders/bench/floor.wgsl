// Stores and nothing else: no kernel that fills the same buffer can be much faster.
// Drivers differ in which pattern they like, so the host times several and keeps the best.
// It declares STORES, how many each invocation makes, and COALESCED, whether neighbouring
// invocations write neighbouring addresses rather than each a run of its own.

const WORKGROUP = 64u;

@group(0) @binding(0) var<storage, read_write> output: array<vec4u>;

@compute @workgroup_size(WORKGROUP)
fn fill(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let stride = select(1u, WORKGROUP, COALESCED);
    let first = group.x * WORKGROUP * STORES + lane * select(STORES, 1u, COALESCED);
    let end = min(first + stride * STORES, arrayLength(&output));
    for (var index = first; index < end; index += stride) {
        output[index] = vec4u(~index);
    }
}

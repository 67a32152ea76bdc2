// Where a mesh is drawn, and what its shapes or faces look like. A model is one placement.

// Flags of a placement.
const SELECTED = 1u;
const MIRRORED = 2u;
const WITHOUT_GLASS = 4u;
const ONLY_GLASS = 8u;

// The matrices are given by their rows.
struct Placement {
    @location(4) view_from_mesh_x: vec4f,
    @location(5) view_from_mesh_y: vec4f,
    @location(6) view_from_mesh_z: vec4f,
    // From the space in which `exact.wgsl` has the surfaces, where they are of about unit size.
    @location(7) view_from_nets_x: vec4f,
    @location(8) view_from_nets_y: vec4f,
    @location(9) view_from_nets_z: vec4f,
    // Takes a position of the mesh to its place on the ramp.
    @location(10) height: vec4f,
    // In pixels, of curves and of edges. What has a width of 0 is not drawn.
    @location(11) widths: vec2f,
    // A colour that takes the place of all others, or 0; and flags.
    @location(12) color_and_flags: vec2u,
}

// Flags of a piece. Above them is a curve's place in the series of colours.
const FAILED = 1u;
const CLOSED = 2u;
const EDGE = 4u;
const SERIES_SHIFT = 8u;

// One shape of a model, or one face or edge of a body.
struct Piece {
    // Its surface's parameters where its own are (0, 0), (1, 0), (0, 1) and (1, 1).
    corners: vec4u,
    // 0 for the theme's.
    color: u32,
    id: u32,
    net: u32,
    flags: u32,
}

@group(0) @binding(1) var<storage, read> pieces: array<Piece>;

fn placed(placement: Placement, position: vec3f) -> vec3f {
    let rows = mat3x4f(placement.view_from_mesh_x, placement.view_from_mesh_y, placement.view_from_mesh_z);
    return vec4f(position, 1.0) * rows;
}

fn own_color(placement: Placement, piece: Piece) -> vec4f {
    return unpack4x8unorm(select(piece.color, placement.color_and_flags.x, placement.color_and_flags.x != 0u));
}

fn is_selected(placement: Placement, piece: Piece) -> bool {
    return (placement.color_and_flags.y & SELECTED) != 0u || piece.id == frame.selected_shape;
}

// The inverse, transposed and times the determinant.
fn cofactors(matrix: mat3x3f) -> mat3x3f {
    return mat3x3f(cross(matrix[1], matrix[2]), cross(matrix[2], matrix[0]), cross(matrix[0], matrix[1]));
}

// A map with these rows is `turn` times `scale`, and then a shift to `origin`.
struct Pose {
    turn: mat3x3f,
    scale: f32,
    origin: vec3f,
}

fn pose_of(x: vec4f, y: vec4f, z: vec4f) -> Pose {
    let scale = length(x.xyz);
    return Pose(transpose(mat3x3f(x.xyz / scale, y.xyz / scale, z.xyz / scale)), scale, vec3f(x.w, y.w, z.w));
}

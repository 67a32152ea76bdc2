//! Meshes a quarter of a cylinder on the CPU, with no wgpu in the build, and measures the result.
//!
//! `cargo run --no-default-features --example cpu_mesh`

use casteljau::glam::Vec3;
use casteljau::{Detail, Mesh, Model, Patch, Plan};
use std::f64::consts::FRAC_1_SQRT_2;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A rational quadratic in u is an exact quarter circle; in v the patch is straight.
    let arc = [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let points = arc.into_iter().flat_map(|[x, y]| [[x, y, 0.0], [x, y, 2.0]]);
    let weights = [1.0, 1.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2, 1.0, 1.0];
    let model = Model::from_iter([Patch::new([2, 1], points)?.with_weights(weights)?]);

    for tolerance in [1e-2, 1e-3, 1e-4] {
        // A plan knows its counts before anything is allocated.
        let plan = Plan::new(&model, Detail::Tolerance(tolerance))?;
        let (vertices, triangles) = (plan.vertex_count(), plan.triangle_count());
        let error = distance_from_cylinder(&plan.mesh()?);
        println!(
            "within {tolerance}: {vertices} vertices, {triangles} triangles, off by {error:.6}"
        );
    }
    Ok(())
}

/// A mesh with its vertices on a cylinder is farthest from it in the middle of an edge.
fn distance_from_cylinder(mesh: &Mesh) -> f64 {
    let position = |index: u32| {
        mesh.origin() + Vec3::from(mesh.vertices()[index as usize].position).as_dvec3()
    };
    let edges = mesh.triangles().iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let middles = edges.map(|(a, b)| position(a).midpoint(position(b)));
    middles.map(|middle| 1.0 - middle.truncate().length()).fold(0.0, f64::max)
}

//! What must hold for any model or body, however it was damaged.

use casteljau::formats::{MeshFormat, MeshWriter};
use casteljau::tessellate::Options;
use casteljau::{Brep, Detail, LeanMesh, LeanOptions, Mesh, Model, Plan, Untrimmed};

/// Few enough for hundreds of runs a second.
const MOST_TRIANGLES: usize = 20_000;

fn check(mesh: &Mesh) {
    Mesh::new(mesh.origin(), mesh.vertices().to_vec(), mesh.triangles(), mesh.segments()).unwrap();
}

fn check_lean(lean: LeanMesh, format: MeshFormat) {
    lean.bodies().iter().for_each(|body| check(&body.mesh));
    let _ = MeshWriter::new(format).write_lean(lean, std::io::sink(), |_| {});
}

/// Both meshers refuse it or give finite vertices and valid indices.
pub fn mesh_model(model: &Model, tolerance: f64, weld_distance: Option<f64>) {
    let grid = Options::new(Detail::Tolerance(tolerance)).with_max_triangles(MOST_TRIANGLES);
    let grid = weld_distance.map_or(grid, |distance| grid.with_weld_distance(distance));
    if let Ok(mesh) = Plan::new(model, grid).and_then(Plan::into_mesh) {
        check(&mesh.welded());
    }
    let lean = LeanOptions::new().with_tolerance(tolerance).with_max_triangles(MOST_TRIANGLES);
    let lean = weld_distance.map_or(lean, |distance| lean.with_weld_distance(distance));
    if let Ok(lean) = LeanMesh::of_model(model, lean) {
        check_lean(lean, MeshFormat::Obj);
    }
}

/// The same for the lean mesher. `variety` chooses the options, and whether to untrim.
pub fn mesh_brep(brep: &Brep, variety: usize) {
    let options = LeanOptions::new().with_tolerance(0.05).with_max_triangles(MOST_TRIANGLES);
    let options = if variety % 4 == 1 { options.with_angle(0.6) } else { options };
    if variety % 4 == 2 {
        let _ = Untrimmed::new(brep, options).map(|untrimmed| untrimmed.to_model());
    } else if let Ok(lean) = LeanMesh::of_brep(brep, options) {
        check_lean(lean, [MeshFormat::Glb, MeshFormat::Stl, MeshFormat::Ply][variety % 3]);
    }
}

//! Which way a model with open edges faces. The library turns only closed shells outward.

use casteljau::glam::{DVec3, DVec4, Vec3, Vec3A, Vec4};
use casteljau::{Detail, LeanMesh, Mesh, Model, Patch, Plan, Shape, Triangle, Vertex};
use rayon::prelude::*;

/// A mesh is nearly closed if its summed area vector is less than this part of its area.
const NEARLY_CLOSED: f64 = 0.15;
/// Enough to tell by.
const CELLS: usize = 2048;

pub const TURNED: &str = "its surfaces face inward, so it was turned outward";

/// Whether a mesh is nearly closed and has its back to the outside.
pub fn is_inward(mesh: &Mesh) -> bool {
    if is_wide_open(mesh) {
        return false;
    }
    let position = |index: u32| Vec3::from(mesh.vertices()[index as usize].position).as_dvec3();
    let facet = |&[a, b, c]: &[u32; 3]| {
        let (a, b, c) = (position(a), position(b), position(c));
        ((a + b + c) / 3.0, (b - a).cross(c - a))
    };
    // The area vector with the area, and the first moment with the volume.
    let add = |[area, moment]: [DVec4; 2], (centre, cross): (DVec3, DVec3)| {
        let own = cross.length();
        [area + cross.extend(own), moment + (own * centre).extend(centre.dot(cross))]
    };
    // Runs of a fixed length give the same sums on any number of threads.
    let runs = mesh.triangles().par_chunks(1 << 15);
    let sums: Vec<_> = runs.map(|run| run.iter().map(facet).fold([DVec4::ZERO; 2], add)).collect();
    let [(vector, area), (moment, volume)] = [0, 1]
        .map(|k| sums.iter().map(|sum| sum[k]).sum::<DVec4>())
        .map(|sum| (sum.truncate(), sum.w));
    // An open mesh's volume depends on where it is seen from, which is its centroid here. It must be
    // clearly negative, as that of a sheet folded flat is not.
    let is_hollow = volume - (moment / area).dot(vector) < -1e-3 * area * area.sqrt();
    let is_height_field = || {
        vector.length() > 1e-6 * area
            && mesh.triangles().iter().all(|triangle| facet(triangle).1.dot(vector) >= 0.0)
    };
    vector.length() < NEARLY_CLOSED * area && is_hollow && !is_height_field()
}

/// A first look in `f32`, which is faster. Where that is out of range, it is false.
fn is_wide_open(mesh: &Mesh) -> bool {
    let add = |sum: Vec4, triangle: &[u32; 3]| {
        let cross = rough_cross(mesh.vertices(), triangle);
        sum + cross.extend(cross.length())
    };
    let runs = mesh.triangles().par_chunks(1 << 12).with_min_len(8);
    let sums: Vec<DVec4> = runs.map(|run| run.iter().fold(Vec4::ZERO, add).as_dvec4()).collect();
    let sum: DVec4 = sums.iter().sum();
    sum.w > 1e-6 && sum.truncate().length() > 2.0 * NEARLY_CLOSED * sum.w
}

/// Twice a triangle's area vector.
#[inline(always)]
pub fn rough_cross(vertices: &[Vertex], &[a, b, c]: &[u32; 3]) -> Vec3A {
    // Four floats take one load, and the last is ignored.
    let floats = |index: u32| bytemuck::cast_ref::<_, [f32; 6]>(&vertices[index as usize]);
    let position = |index: u32| Vec3A::from_vec4(Vec4::from_slice(floats(index)));
    (position(b) - position(a)).cross(position(c) - position(a))
}

/// [`is_inward`] from a coarse mesh.
pub fn is_model_inward(model: &Model) -> bool {
    let rate = (CELLS / model.shapes().len().max(1)).isqrt().clamp(1, 16) as u32;
    let plan = Plan::new(model, Detail::Grid(rate)).ok().filter(|plan| plan.open_edge_count() > 0);
    plan.and_then(|plan| plan.mesh().ok()).is_some_and(|mesh| is_inward(&mesh))
}

/// Turns a model's open sheets over, and leaves its closed shells facing outward.
pub fn turn_sheets<E>(
    lean: LeanMesh,
    model: &Model,
    mesh_again: impl FnOnce(&Model) -> Result<LeanMesh, E>,
) -> Result<LeanMesh, E> {
    if lean.bodies()[0].volume == 0.0 { Ok(lean.flipped()) } else { mesh_again(&reversed(model)) }
}

/// The model with u and v exchanged on every surface, which reverses Su × Sv.
pub fn reversed(model: &Model) -> Model {
    let mut reversed = model.clone();
    for shape in reversed.shapes_mut() {
        let (order, rebuilt): (Vec<usize>, &dyn Fn(Vec<DVec3>) -> _) = match &*shape {
            Shape::Curve(_) => continue,
            Shape::Patch(patch) => {
                let [n, m] = patch.degrees();
                (
                    (0..=m).flat_map(|j| (0..=n).map(move |i| i * (m + 1) + j)).collect(),
                    &move |points| Patch::new([m, n], points).map(Shape::from),
                )
            }
            Shape::Triangle(triangle) => {
                // Boundary 2 runs down the starts of the rows.
                let (n, starts): (usize, Vec<usize>) =
                    (triangle.degree(), shape.boundary_indices(2).collect());
                let column =
                    |c: usize| starts.iter().rev().take(n + 1 - c).map(move |start| start + c);
                ((0..=n).flat_map(column).collect(), &move |points| {
                    Triangle::new(n, points).map(Shape::from)
                })
            }
        };
        let turned = rebuilt(order.iter().map(|&index| shape.points()[index]).collect()).and_then(
            |turned| match shape.weights() {
                Some(weights) => turned.with_weights(order.iter().map(|&index| weights[index])),
                None => Ok(turned),
            },
        );
        *shape = turned.expect("the same points and weights, with the same corners, are as valid");
    }
    reversed
}

//! Convex hulls of control points, in whatever dimension the points span.

use super::taylor::power_of_two_near;
use super::{Bounds, Shape, Weighted};
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

/// Points this near a line or a plane lie in it, as a share of the points' extent.
const THICKNESS: f64 = 1e-10;
/// Which side of a face a point is on is decided exactly, on a grid of this many steps a unit.
/// Offsets then have 41 bits, and a determinant of three fits an `i128`.
const GRID: f64 = (1_u64 << 39) as f64;

/// The convex hull of a shape's control points: a solid, a polygon, a segment or a point.
///
/// ```
/// let arch = casteljau::Curve::new([[0., 0., 0.], [0., 2., 0.], [1., 1., 0.], [4., 0., 0.]])?;
/// assert_eq!(arch.hull().dimension(), 2);
/// assert_eq!(arch.hull().vertices().len(), 3);
/// # Ok::<(), casteljau::geometry::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Hull {
    dimension: usize,
    vertices: Vec<DVec3>,
    edges: Vec<[usize; 2]>,
    faces: Vec<[usize; 3]>,
}

impl Hull {
    /// 3 for a solid, 2 for a polygon, 1 for a segment and 0 for a point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The corners. A polygon's are in order round it, counter-clockwise if it is in the xy plane.
    pub fn vertices(&self) -> &[DVec3] {
        &self.vertices
    }

    /// The edges, as indices of vertices, without the diagonals of flat faces.
    pub fn edges(&self) -> &[[usize; 2]] {
        &self.edges
    }

    /// Triangles that cover a polygon, or a solid counter-clockwise as seen from outside.
    pub fn faces(&self) -> &[[usize; 3]] {
        &self.faces
    }

    pub(super) fn of(shape: &Shape) -> Self {
        if !shape.weights().is_some_and(|weights| weights.contains(&0.0)) {
            return Self::around(shape.points(), shape.net().noise());
        }
        // Every point of a quarter has a share of a corner, so none of them is a direction.
        let quarters = shape.tensor().split(0, 0.5).map(|half| half.split(1, 0.5));
        let points = quarters.iter().flatten().flat_map(|net| Weighted::points(&net.values));
        Self::around(&points.collect::<Vec<_>>(), shape.net().noise())
    }

    fn around(points: &[DVec3], noise: f64) -> Self {
        let bounds = Bounds::around(points[0], points.iter().copied());
        let center = bounds.center();
        let unit = power_of_two_near((bounds.max - center).max_element());
        let local: Vec<DVec3> = points.iter().map(|&point| (point - center) / unit).collect();
        let thickness = THICKNESS + noise / unit;
        let (simplex, axes) = span(&local, thickness);
        let (edges, faces, corners) = match simplex[..] {
            [a, b, c, d] => {
                let faces = solid(&local, [a, b, c, d], thickness);
                let mut corners = faces.concat();
                corners.sort_unstable();
                corners.dedup();
                (creases(&local, &faces), faces, corners)
            }
            [_, _, _] => {
                let ring = polygon(&local, [axes[0], axes[1]], thickness);
                let edges = (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]]);
                let fan = ring.windows(2).skip(1).map(|pair| [ring[0], pair[0], pair[1]]);
                (edges.collect(), fan.collect(), ring)
            }
            [a, b] => (vec![[a, b]], Vec::new(), simplex),
            _ => (Vec::new(), Vec::new(), simplex),
        };
        let mut number = vec![0; points.len()];
        corners.iter().enumerate().for_each(|(new, &old)| number[old] = new);
        Self {
            dimension: axes.len(),
            vertices: corners.iter().map(|&k| points[k]).collect(),
            edges: edges.iter().map(|edge| edge.map(|k| number[k])).collect(),
            faces: faces.iter().map(|face| face.map(|k| number[k])).collect(),
        }
    }
}

/// Up to four points, each the farthest from the span of those before, and axes for that span.
fn span(points: &[DVec3], thickness: f64) -> (Vec<usize>, Vec<DVec3>) {
    let farthest = |offset: &dyn Fn(usize) -> DVec3| {
        let distance = |&k: &usize| offset(k).length_squared();
        (0..points.len()).max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    };
    let first = farthest(&|k| points[k]);
    let (mut simplex, mut axes) = (vec![first], Vec::<DVec3>::new());
    while axes.len() < 3 {
        let offset = |k: usize| {
            axes.iter().fold(points[k] - points[first], |rest, &axis| rest.reject_from(axis))
        };
        let next = farthest(&offset);
        let Some(axis) = offset(next).try_normalize().filter(|_| offset(next).length() > thickness)
        else {
            break;
        };
        simplex.push(next);
        axes.push(axis);
    }
    (simplex, axes)
}

/// Andrew's monotone chain, in the plane of `axes`.
fn polygon(points: &[DVec3], axes: [DVec3; 2], thickness: f64) -> Vec<usize> {
    let normal = axes[0].cross(axes[1]);
    let bulge = |[a, b, c]: [usize; 3]| {
        (points[b] - points[a]).cross((points[c] - points[a]).normalize_or_zero()).dot(normal)
    };
    // Sorting along a slant keeps rounding from shuffling points on an edge square to an axis.
    let along = |&k: &usize| points[k].dot(axes[0] + axes[1] * 0.123_456_789);
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|a, b| along(a).total_cmp(&along(b)));
    let mut ring = Vec::new();
    for _ in 0..2 {
        let mut chain = Vec::new();
        for &next in &order {
            while matches!(chain[..], [.., a, b] if bulge([a, b, next]) <= thickness / 2.0) {
                chain.pop();
            }
            chain.push(next);
        }
        ring.extend(&chain[..chain.len() - 1]);
        order.reverse();
    }
    if normal.z < 0.0 {
        ring.reverse();
    }
    ring
}

fn sides([a, b, c]: [usize; 3]) -> [[usize; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

fn face_normal(points: &[DVec3], [a, b, c]: [usize; 3]) -> DVec3 {
    (points[b] - points[a]).cross(points[c] - points[a]).normalize_or_zero()
}

/// A face with its exact plane: a grid point p is outside if normal · p > offset.
struct Face {
    corners: [usize; 3],
    normal: [i128; 3],
    offset: i128,
}

impl Face {
    fn new(grid: &[[i128; 3]], corners: [usize; 3]) -> Self {
        let [a, b, c] = corners.map(|k| grid[k]);
        let term = |i: usize, j: usize| (b[i] - a[i]) * (c[j] - a[j]);
        let normal = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| term(i, j) - term(j, i));
        Self { corners, normal, offset: (0..3).map(|k| normal[k] * a[k]).sum() }
    }

    fn height(&self, point: [i128; 3]) -> i128 {
        (0..3).map(|k| self.normal[k] * point[k]).sum::<i128>() - self.offset
    }
}

/// Grows a tetrahedron point by point: the faces that a point sees give way to a cone from it.
fn solid(points: &[DVec3], [a, b, c, d]: [usize; 4], thickness: f64) -> Vec<[usize; 3]> {
    let snap = |point: &DVec3| (*point * GRID).to_array().map(|x| i128::from(x as i64));
    let grid: Vec<_> = points.iter().map(snap).collect();
    let [a, b] = if Face::new(&grid, [a, b, c]).height(grid[d]) > 0 { [b, a] } else { [a, b] };
    let mut faces =
        Vec::from([[a, b, c], [b, a, d], [c, b, d], [a, c, d]].map(|f| Face::new(&grid, f)));
    // With the outermost first, points within a flat face find it built and are left out.
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| points[b].length_squared().total_cmp(&points[a].length_squared()));
    for next in order {
        let sees = |face: &Face| face.height(grid[next]) > 0;
        let is_clear_of = |&Face { corners, .. }: &Face| {
            face_normal(points, corners).dot(points[next] - points[corners[0]]) > thickness
        };
        if faces.iter().any(|face| sees(face) && is_clear_of(face)) {
            let seen = faces.extract_if(.., |face| sees(face));
            let seen_sides: FxHashSet<_> = seen.flat_map(|face| sides(face.corners)).collect();
            let horizon =
                seen_sides.iter().filter(|&&[from, to]| !seen_sides.contains(&[to, from]));
            faces.extend(horizon.map(|&[from, to]| Face::new(&grid, [from, to, next])));
        }
    }
    faces.iter().map(|face| face.corners).collect()
}

/// The edges between faces that are not in one plane.
fn creases(points: &[DVec3], faces: &[[usize; 3]]) -> Vec<[usize; 2]> {
    let with_normal = |&face| sides(face).map(|side| (side, face_normal(points, face)));
    let normals: FxHashMap<_, _> = faces.iter().flat_map(with_normal).collect();
    let is_crease = |&[from, to]: &[usize; 2]| {
        let bend = |other: &DVec3| other.distance(normals[&[from, to]]);
        from < to && normals.get(&[to, from]).is_none_or(|other| bend(other) > 1e-7)
    };
    faces.iter().flat_map(|&face| sides(face)).filter(is_crease).collect()
}

//! Measures a mesh against its model.

use super::exact;
use casteljau::glam::{DVec2, DVec3, Vec2, Vec3};
use casteljau::{Mesh, Model, Parameter, Vertex};
use std::collections::HashMap;

/// How triangles meet when vertices are joined by their bits alone.
#[derive(Debug, Default)]
pub struct Seams {
    /// Edges of only one triangle.
    pub open: Vec<[DVec3; 2]>,
    /// Edges of two triangles that wind against each other.
    pub misoriented: usize,
    /// Edges of three or more triangles.
    pub crowded: usize,
    /// Triangles with two equal corners.
    pub collapsed: usize,
    /// Triangles with no area to speak of.
    pub degenerate: usize,
    /// Triangles that face against the normals at all their corners.
    pub folded: usize,
    pub area: f64,
    pub volume: f64,
}

pub fn position(vertex: &Vertex) -> DVec3 {
    Vec3::from(vertex.position).as_dvec3()
}

pub fn uv(parameter: &Parameter) -> DVec2 {
    Vec2::from(parameter.uv).as_dvec2()
}

pub fn seams(vertices: &[Vertex], triangles: &[[u32; 3]]) -> Seams {
    let mut seams = Seams::default();
    let mut edges = HashMap::new();
    for triangle in triangles {
        let corners = triangle.map(|index| &vertices[index as usize]);
        let [a, b, c] = corners.map(position);
        seams.volume += a.dot(b.cross(c)) / 6.0;
        let cross = (b - a).cross(c - a);
        let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
        let is_flat = cross.length() <= 1e-9 * longest * longest;
        let is_against = |vertex: &&Vertex| cross.dot(Vec3::from(vertex.normal).as_dvec3()) < 0.0;
        seams.collapsed += usize::from(a == b || b == c || c == a);
        seams.area += cross.length() / 2.0;
        seams.degenerate += usize::from(is_flat);
        seams.folded += usize::from(!is_flat && corners.iter().all(is_against));
        for k in 0..3 {
            let ends = [corners[k], corners[(k + 1) % 3]];
            let [from, to] = ends.map(|vertex| vertex.position.map(f32::to_bits));
            let (uses, turn, _) = edges.entry((from.min(to), from.max(to))).or_insert((0, 0, ends));
            *uses += 1;
            *turn += from.cmp(&to) as i32;
        }
    }
    for (uses, turn, ends) in edges.into_values() {
        seams.open.extend((uses == 1).then(|| ends.map(position)));
        seams.crowded += usize::from(uses > 2);
        seams.misoriented += usize::from(uses == 2 && turn != 0);
    }
    seams
}

impl Seams {
    pub fn of(mesh: &Mesh) -> Self {
        seams(mesh.vertices(), mesh.triangles())
    }

    #[track_caller]
    pub fn assert_closed(&self, label: &str) {
        assert_eq!(self.open.len(), 0, "{label}: open edges");
        self.assert_sound(label);
    }

    /// All but closure.
    #[track_caller]
    pub fn assert_sound(&self, label: &str) {
        let faults = [self.misoriented, self.crowded, self.degenerate, self.folded];
        assert_eq!(faults, [0; 4], "{label}: misoriented, crowded, degenerate, folded");
    }

    pub fn open_length(&self) -> f64 {
        self.open.iter().map(|[a, b]| a.distance(*b)).sum()
    }
}

/// The distance to a triangle, which may be a segment with a corner repeated.
pub fn distance_to(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (normal, sides) = ((b - a).cross(c - a), [(a, b), (b, c), (c, a)]);
    if sides.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal.normalize()).abs();
    }
    let to_side = |(from, to): (DVec3, DVec3)| {
        let t = (point - from).dot(to - from) / (to - from).length_squared().max(f64::MIN_POSITIVE);
        point.distance(from.lerp(to, t.clamp(0.0, 1.0)))
    };
    sides.map(to_side).into_iter().fold(f64::MAX, f64::min)
}

/// Where in a triangle errors peak: the middles of its sides, and its centre.
pub const PROBES: [[f64; 3]; 4] =
    [[0.5, 0.5, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5], [1.0 / 3.0; 3]];

pub fn blend<T: std::ops::Mul<f64, Output = T> + std::iter::Sum>(
    corners: [T; 3],
    probe: [f64; 3],
) -> T {
    corners.into_iter().zip(probe).map(|(corner, share)| corner * share).sum()
}

/// Triangles, and segments as triangles with their end twice.
pub fn primitives(triangles: &[[u32; 3]], segments: &[[u32; 2]]) -> Vec<[usize; 3]> {
    let all = triangles.iter().copied().chain(segments.iter().map(|&[a, b]| [a, b, b]));
    all.map(|corners| corners.map(|index| index as usize)).collect()
}

/// Checks the distance both ways at the probes of up to 1,500 primitives, and at random
/// parameters, which no primitive need cover. Returns the greatest distance from the mesh.
#[track_caller]
pub fn assert_within(model: &Model, mesh: &Mesh, tolerance: f64, label: &str) -> f64 {
    let primitives = primitives(mesh.triangles(), mesh.segments());
    let corners = |primitive: &[usize; 3]| primitive.map(|index| position(&mesh.vertices()[index]));
    let is_near_mesh =
        |point| primitives.iter().any(|other| distance_to(point, corners(other)) <= tolerance);
    assert!(!primitives.is_empty(), "{label}: nothing to probe");
    let rng = &mut fastrand::Rng::with_seed(0);
    let mut worst = 0.0_f64;
    for primitive in rng.choose_multiple(&primitives, 1500) {
        let shape = &model.shapes()[mesh.parameters()[primitive[0]].shape as usize];
        let exact = |uv| exact::point(shape, uv, mesh.origin());
        for probe in PROBES {
            let uv = blend(primitive.map(|index| uv(&mesh.parameters()[index])), probe);
            let distance = distance_to(exact(uv), corners(primitive));
            assert!(
                distance <= tolerance || is_near_mesh(exact(uv)),
                "{label}: {uv} is {distance} from the mesh"
            );
            worst = worst.max(distance);
            let on_mesh = blend(corners(primitive), probe);
            let distance = exact::minimise(shape, uv, tolerance, |uv| exact(uv).distance(on_mesh));
            assert!(
                distance <= tolerance,
                "{label}: the mesh is {distance} from the shape near {uv}"
            );
        }
    }
    for _ in 0..20 {
        let shape = rng.choice(model.shapes()).unwrap();
        let uv = exact::clamp(shape, DVec2::new(rng.f64(), rng.f64()) * 1.2 - 0.1);
        assert!(is_near_mesh(exact::point(shape, uv, mesh.origin())), "{label}: no mesh near {uv}");
    }
    worst
}

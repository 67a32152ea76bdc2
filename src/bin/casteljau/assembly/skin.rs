//! A body's lean mesh as it is drawn: each face with vertices of its own, and its edges as lines.

use super::chart::Chart;
use super::piece::{Faces, Piece, packed_color};
use crate::boxes;
use casteljau::geometry::Bounds;
use casteljau::glam::{DVec2, DVec3, Vec3};
use casteljau::tessellate::BodyMesh;
use casteljau::{Mesh, Parameter, Part, Vertex};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// Places this close, as a part of the domain, have no seam between them.
const NEAR: f64 = 0.1;

#[derive(Default)]
pub struct Skin {
    pub origin: DVec3,
    pub tolerance: f64,
    pub vertices: Vec<Vertex>,
    /// A vertex's `shape` is the index of its piece.
    pub parameters: Vec<Parameter>,
    /// Three for each triangle, then two for each segment.
    pub indices: Vec<u32>,
    pub triangle_count: usize,
    /// For each of `faces`, its own and then that of its edges.
    pub pieces: Vec<Piece>,
    pub faces: Vec<Face>,
    /// That of the largest face.
    pub color: [u8; 4],
}

/// A face, or a curve that bounds none.
pub struct Face {
    pub id: usize,
    pub triangles: Range<usize>,
    pub bounds: Bounds,
    pub area: f64,
}

type PositionKey = [u32; 3];

fn key(vertex: &Vertex) -> PositionKey {
    vertex.position.map(f32::to_bits)
}

impl Skin {
    pub(super) fn new(body: &BodyMesh, faces: &Faces, tolerance: f64) -> Self {
        let mesh = &body.mesh;
        let cut_out = |part: &Part| {
            let slack = 2.0 * (tolerance + body.gap);
            let chart =
                faces.surface(part.shape).and_then(|surface| Chart::of_spline(surface, slack));
            Cutout::new(mesh, part, chart)
        };
        let cutouts: Vec<Cutout> = mesh.parts().par_iter().map(cut_out).collect();
        let mut skin = Self { origin: mesh.origin(), tolerance, ..Self::default() };
        let (mut segments, mut drawn) = (Vec::new(), FxHashSet::default());
        for (part, cutout) in mesh.parts().iter().zip(cutouts) {
            let (piece, first) = (skin.pieces.len() as u32, skin.vertices.len() as u32);
            let own = faces.piece(part.shape, packed_color(part.color));
            skin.pieces.extend([own, own.edge()]);
            let wire = mesh.segments()[part.segments.clone()].iter();
            let wire = wire.map(|ends| (ends.map(|end| mesh.vertices()[end as usize]), piece));
            let is_new = |ends: &[Vertex; 2]| drawn.insert(ends.each_ref().map(key));
            segments.extend(
                wire.chain(cutout.border.into_iter().filter(is_new).map(|ends| (ends, piece + 1))),
            );

            for &(vertex, uv) in &cutout.vertices {
                skin.push(vertex, uv.as_vec2().into(), piece);
            }
            skin.indices.extend(cutout.triangles.as_flattened().iter().map(|index| first + index));
            let triangles = skin.triangle_count..skin.indices.len() / 3;
            skin.triangle_count = triangles.end;
            let area = |triangle| {
                let [a, b, c] = skin.corners(triangle);
                (b - a).cross(c - a).length() / 2.0
            };
            let bounds =
                boxes::around((first..skin.vertices.len() as u32).map(|index| skin.point(index)));
            skin.faces.push(Face {
                id: part.shape,
                area: triangles.clone().map(area).sum(),
                triangles,
                bounds,
            });
        }
        for (ends, piece) in segments {
            for end in ends {
                skin.indices.push(skin.vertices.len() as u32);
                skin.push(end, [0.0; 2], piece);
            }
        }
        let largest = skin
            .faces
            .iter()
            .zip(skin.pieces.iter().step_by(2))
            .max_by(|a, b| a.0.area.total_cmp(&b.0.area));
        skin.color = largest.map_or([0; 4], |(_, piece)| piece.color);
        skin
    }

    fn push(&mut self, vertex: Vertex, uv: [f32; 2], piece: u32) {
        self.vertices.push(vertex);
        self.parameters.push(Parameter { uv, shape: piece });
    }

    fn point(&self, vertex: u32) -> DVec3 {
        self.origin + Vec3::from(self.vertices[vertex as usize].position).as_dvec3()
    }

    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        [0, 1, 2].map(|corner| self.point(self.indices[3 * triangle + corner]))
    }

    /// The outermost vertices in the directions from the middle of a cube to its faces, edges and corners.
    pub(super) fn outline(&self) -> Vec<DVec3> {
        let directions =
            (14..27).map(|k| Vec3::new((k / 9) as f32, (k / 3 % 3) as f32, (k % 3) as f32) - 1.0);
        let mut outermost = Vec::new();
        for direction in directions.filter(|_| !self.vertices.is_empty()) {
            let (mut low, mut high) = ((f32::MAX, 0), (f32::MIN, 0));
            for (index, vertex) in (0..).zip(&self.vertices) {
                let reach = direction.dot(vertex.position.into());
                low = if reach < low.0 { (reach, index) } else { low };
                high = if reach > high.0 { (reach, index) } else { high };
            }
            outermost.extend([low.1, high.1]);
        }
        outermost.sort_unstable();
        outermost.dedup();
        outermost.into_iter().map(|vertex| self.point(vertex)).collect()
    }
}

/// One face by itself.
struct Cutout {
    /// With their places on a spline.
    vertices: Vec<(Vertex, DVec2)>,
    triangles: Vec<[u32; 3]>,
    /// The ends of each are in the order of their keys.
    border: Vec<[Vertex; 2]>,
}

impl Cutout {
    fn new(mesh: &Mesh, part: &Part, chart: Option<Chart>) -> Self {
        let (mut vertices, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut own = |index: u32| {
            *numbers.entry(index).or_insert_with(|| {
                vertices.push((mesh.vertices()[index as usize], DVec2::NAN));
                vertices.len() as u32 - 1
            })
        };
        let triangles = mesh.triangles()[part.triangles.clone()]
            .iter()
            .map(|corners| corners.map(&mut own))
            .collect();
        let mut cutout = Self { triangles, vertices, border: Vec::new() };
        cutout.find_border();
        match chart {
            Some(chart) => cutout.find_places(&chart, mesh.origin()),
            None => cutout.vertices.iter_mut().for_each(|(_, place)| *place = DVec2::ZERO),
        }
        cutout
    }

    /// The sides that only one triangle has. Going by position leaves out seams and creases.
    fn find_border(&mut self) {
        let mut firsts = FxHashMap::default();
        let first_there = |(index, (vertex, _)): (u32, &(Vertex, DVec2))| {
            *firsts.entry(key(vertex)).or_insert(index)
        };
        let firsts: Vec<u32> = (0..).zip(&self.vertices).map(first_there).collect();
        let side = |a: u32, b: u32| u64::from(a.min(b)) << 32 | u64::from(a.max(b));
        let sides = self.triangles.iter().flat_map(|corners| {
            let [a, b, c] = corners.map(|corner| firsts[corner as usize]);
            [side(a, b), side(b, c), side(c, a)]
        });
        let mut sides: Vec<u64> = sides.collect();
        sides.sort_unstable();
        for lone in sides.chunk_by(|a, b| a == b).filter(|same| same.len() == 1) {
            let mut ends = [lone[0] >> 32, lone[0]].map(|end| self.vertices[end as u32 as usize].0);
            ends.sort_by_key(key);
            self.border.push(ends);
        }
    }

    /// A vertex is doubled where its triangles disagree on its place.
    fn find_places(&mut self, chart: &Chart, origin: DVec3) {
        let is_near = |a: DVec2, b: DVec2| (a - b).abs().max_element() < NEAR;
        let mut last = None;
        for triangle in &mut self.triangles {
            let corners = triangle.map(|index| self.vertices[index as usize]);
            let known = corners.map(|(_, place)| place);
            if known.iter().all(|place| place.is_finite() && is_near(*place, known[0])) {
                continue;
            }
            let points = corners.map(|(vertex, _)| origin + Vec3::from(vertex.position).as_dvec3());
            let hint = known.into_iter().find(|place| place.is_finite()).or(last);
            let (middle, places) = chart.places(points.iter().sum::<DVec3>() / 3.0, points, hint);
            last = Some(middle);
            for ((index, (vertex, old)), new) in triangle.iter_mut().zip(corners).zip(places) {
                if old.is_nan() {
                    self.vertices[*index as usize].1 = new;
                } else if !is_near(old, new) {
                    *index = self.vertices.len() as u32;
                    self.vertices.push((vertex, new));
                }
            }
        }
    }
}

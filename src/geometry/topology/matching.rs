//! Finds the sides that lie on one edge, in time linear in their number.

use super::boundary::{self, boundary_count, corner_index};
use super::welder::Welder;
use super::{Edge, Links, Side, Sides, Topology};
use crate::geometry::{Model, Shape};
use glam::{DVec3, DVec4};

/// The most edges that are filed under one corner.
const CORNER_ROOM: usize = 8;

struct Matcher<'a> {
    model: &'a Model,
    topology: Topology,
    /// An edge is filed under its lesser corner while that has room, and then under its midpoint:
    /// thousands can run between the same two poles. This is the newest of each file, the corners' first.
    newest: Vec<Option<u32>>,
    midpoints: Welder,
    /// For each edge, its corners and the one that was filed with it before.
    filed: Vec<([u32; 2], Option<u32>)>,
    nets: [Vec<DVec4>; 2],
}

pub(super) fn run(model: &Model, weld_distance: f64) -> Topology {
    let surfaces = model.shapes().iter().filter(|shape| boundary_count(shape) > 0).count();
    let weld_distance = weld_distance.max(coordinate_noise(model));
    let topology = weld_corners(model, weld_distance, surfaces);
    let mut matcher = Matcher {
        model,
        newest: vec![None; topology.corners.len()],
        topology,
        midpoints: Welder::new(weld_distance, 0),
        filed: Vec::with_capacity(2 * surfaces),
        nets: Default::default(),
    };
    for (index, shape) in model.shapes().iter().enumerate() {
        for boundary in 0..boundary_count(shape) {
            let (edge, reversed) = matcher.attach(Side { shape: index, boundary, reversed: false });
            let links = &mut matcher.topology.links[index];
            (links.edges[boundary], links.reversed[boundary]) = (edge, reversed);
        }
    }
    matcher.topology
}

/// Far from the origin, `f64` itself cannot place two points closer than this.
fn coordinate_noise(model: &Model) -> f64 {
    let corner = |shape: &Shape| shape.points()[0].abs().max_element();
    let largest = model.shapes().iter().map(corner).fold(0.0, f64::max);
    (8.0 * f64::EPSILON * largest).max(f64::MIN_POSITIVE)
}

fn weld_corners(model: &Model, weld_distance: f64, surfaces: usize) -> Topology {
    let mut welder = Welder::new(weld_distance, surfaces);
    let mut corners = Vec::with_capacity(surfaces);
    let mut links = vec![Links::default(); model.shapes().len()];
    // A shape mostly has a side in common with the one before, whose corners need no search.
    let mut latest = [(DVec3::NAN, 0); 4];
    for (index, shape) in model.shapes().iter().enumerate() {
        let before = latest;
        for (boundary, latest) in latest.iter_mut().enumerate().take(boundary_count(shape)) {
            let point = shape.points()[corner_index(shape, boundary)];
            let known = before.iter().find(|known| known.0 == point);
            let corner = known.map_or_else(|| welder.weld(point), |known| known.1);
            *latest = (point, corner);
            if corner as usize == corners.len() {
                corners.push((index, boundary));
            }
            links[index].corners[boundary] = corner;
        }
    }
    Topology { edges: Vec::with_capacity(2 * surfaces), links, corners, weld_distance }
}

impl Matcher<'_> {
    /// Puts a side on an edge, old or new, and says whether it runs against it.
    fn attach(&mut self, side: Side) -> (u32, bool) {
        let ends @ [start, end] = self.topology.ends(self.model, side);
        if start == end {
            self.load(0, side, self.topology.corner(self.model, start));
            if boundary::distance(&self.nets[0], &[DVec4::W]) <= self.topology.weld_distance {
                return (self.add_edge(Sides::Collapsed(side), ends, None), false);
            }
        }
        let mut file = start.min(end) as usize;
        let mut found = self.search(file, side, ends);
        if found == Err(CORNER_ROOM) {
            file = self.file_of_midpoint(side, start);
            found = self.search(file, side, ends);
        }
        found.unwrap_or_else(|_| {
            let edge = self.add_edge(Sides::One(side), ends, self.newest[file]);
            self.newest[file] = Some(edge);
            (edge, false)
        })
    }

    fn file_of_midpoint(&mut self, side: Side, start: u32) -> usize {
        let origin = self.topology.corner(self.model, start);
        self.load(0, side, origin);
        let midpoint = self.midpoints.weld(origin + boundary::midpoint(&mut self.nets[0]));
        let file = self.topology.corners.len() + midpoint as usize;
        self.newest.resize(self.newest.len().max(file + 1), None);
        file
    }

    /// Puts a side on an edge of a file, or says how many edges that has.
    fn search(
        &mut self,
        file: usize,
        side: Side,
        [start, end]: [u32; 2],
    ) -> Result<(u32, bool), usize> {
        let (mut candidate, mut count) = (self.newest[file], 0);
        while let Some(edge) = candidate {
            let corners;
            (corners, candidate) = self.filed[edge as usize];
            for (reversed, ends) in [(true, [end, start]), (false, [start, end])] {
                let side = Side { reversed, ..side };
                if ends == corners && self.lies_on(side, edge, start) {
                    self.topology.edges[edge as usize].add(side);
                    return Ok((edge, reversed));
                }
            }
            count += 1;
        }
        Err(count)
    }

    fn lies_on(&mut self, side: Side, edge: u32, corner: u32) -> bool {
        let first = self.topology.edges[edge as usize].sides()[0];
        if boundary::are_identical(self.model, side, first) {
            return true;
        }
        let origin = self.topology.corner(self.model, corner);
        self.load(0, side, origin);
        self.load(1, first, origin);
        boundary::distance(&self.nets[0], &self.nets[1]) <= self.topology.weld_distance
    }

    fn load(&mut self, net: usize, side: Side, origin: DVec3) {
        let shape = &self.model.shapes()[side.shape];
        boundary::net(shape, side.boundary, side.reversed, origin, &mut self.nets[net]);
    }

    fn add_edge(&mut self, sides: Sides, ends: [u32; 2], previous: Option<u32>) -> u32 {
        self.filed.push((ends, previous));
        self.topology.edges.push(Edge(sides));
        self.topology.edges.len() as u32 - 1
    }
}

//! Finds the sides that lie on one edge, in time linear in their number.

use super::boundary::{self, boundary_count, corner_index};
use super::welder::Welder;
use super::{Edge, Links, Side, Sides, Topology};
use crate::geometry::{Model, Shape};
use glam::{DVec3, DVec4};

struct Matcher<'a> {
    model: &'a Model,
    topology: Topology,
    /// Edges are filed under their midpoints: thousands can run between the same two poles.
    midpoints: Welder,
    newest_at_midpoint: Vec<Option<u32>>,
    /// For each edge, the one filed under its midpoint before it.
    previous: Vec<Option<u32>>,
    nets: [Vec<DVec4>; 2],
}

pub(super) fn run(model: &Model, weld_distance: f64) -> Topology {
    let surfaces = model.shapes().iter().filter(|shape| boundary_count(shape) > 0).count();
    let weld_distance = weld_distance.max(coordinate_noise(model));
    let mut matcher = Matcher {
        model,
        topology: weld_corners(model, weld_distance, surfaces),
        midpoints: Welder::new(weld_distance, 2 * surfaces),
        newest_at_midpoint: Vec::with_capacity(2 * surfaces),
        previous: Vec::with_capacity(2 * surfaces),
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
    for (index, shape) in model.shapes().iter().enumerate() {
        for boundary in 0..boundary_count(shape) {
            let point = corner_index(shape, boundary);
            let corner = welder.weld(shape.points()[point]);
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
        let [start, end] = self.ends(side);
        let origin = self.topology.corner(self.model, start);
        self.load(0, side, origin);
        if start == end
            && boundary::distance(&self.nets[0], &[DVec4::W]) <= self.topology.weld_distance
        {
            return (self.add_edge(Sides::Collapsed(side), None), false);
        }
        let midpoint = self.midpoints.weld(origin + boundary::midpoint(&mut self.nets[0])) as usize;
        if midpoint == self.newest_at_midpoint.len() {
            self.newest_at_midpoint.push(None);
        }
        let mut candidate = self.newest_at_midpoint[midpoint];
        while let Some(edge) = candidate {
            for reversed in [true, false] {
                let side = Side { reversed, ..side };
                if self.lies_on(side, edge, origin) {
                    self.topology.edges[edge as usize].add(side);
                    return (edge, reversed);
                }
            }
            candidate = self.previous[edge as usize];
        }
        let edge = self.add_edge(Sides::One(side), self.newest_at_midpoint[midpoint]);
        self.newest_at_midpoint[midpoint] = Some(edge);
        (edge, false)
    }

    fn lies_on(&mut self, side: Side, edge: u32, origin: DVec3) -> bool {
        let first = self.topology.edges[edge as usize].sides()[0];
        if self.ends(first) != self.ends(side) {
            return false;
        }
        self.load(0, side, origin);
        self.load(1, first, origin);
        boundary::distance(&self.nets[0], &self.nets[1]) <= self.topology.weld_distance
    }

    fn ends(&self, side: Side) -> [u32; 2] {
        self.topology.ends(self.model, side)
    }

    fn load(&mut self, net: usize, side: Side, origin: DVec3) {
        let shape = &self.model.shapes()[side.shape];
        boundary::net(shape, side.boundary, side.reversed, origin, &mut self.nets[net]);
    }

    fn add_edge(&mut self, sides: Sides, previous: Option<u32>) -> u32 {
        self.previous.push(previous);
        self.topology.edges.push(Edge(sides));
        self.topology.edges.len() as u32 - 1
    }
}

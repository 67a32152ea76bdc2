//! Cuts triangles until the judge keeps them all, flipping diagonals to suit the surface.

mod flip;

use super::divide::Stop;
use super::judge::{Forbidden, Judge, Verdict, is_folded_on_surface};
use super::outline::{Locator, Request};
use super::sheet::{Border, Link, Node, Sheet, area, next, previous};
use super::target::{Cubic, OverBudget};
use super::untrim::cell;
use crate::brep::path::share_of_segment;
use crate::brep::surface::Surface;
use flip::Aim;
use glam::DVec2;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// How much a side's whole sag counts beside its part along the normal.
const SIDEWAYS_COST: f64 = 0.05;
/// A side is not cut below this part of the window.
const LEAST_STEP: f64 = 1e-11;
/// The budget is looked at whenever this many more triangles have been judged.
const CHECK_INTERVAL: usize = 4096;
/// What a side costs, in tolerances, for the square of the angle by which the normal turns along
/// it. A straight line on a saddle bends not at all, but long triangles on it are tilted.
const TURN_COST: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Queued,
    Kept,
    /// Kept as long as its neighbours stay.
    Leaning,
}

pub(super) struct Refined {
    pub(super) sheet: Sheet,
    /// The stops that were added to edges.
    pub(super) added: Vec<Request>,
    /// Some of them did not fit into the triangles, so the face must start again.
    pub(super) is_outdated: bool,
    /// Some triangle could not be brought within the tolerance.
    pub(super) is_coarse: bool,
    /// The cuts that went to folds and slivers.
    pub(super) repaired: usize,
}

struct Refiner<'a, 'b> {
    out: Refined,
    locator: &'b mut Locator<'a>,
    judge: Judge<'a>,
    may_cut_edges: bool,
    states: Vec<State>,
    queue: VecDeque<u32>,
    /// Half-edges that a flip may improve.
    suspects: Vec<u32>,
    repairs: usize,
    shortened: usize,
    inverse_tolerance: f64,
    sideways_cost: f64,
    turn_cost: f64,
}

/// `repairs` is how many cuts it may spend on folds and slivers.
pub(super) fn refine<'a>(
    sheet: Sheet,
    locator: &mut Locator<'a>,
    forbidden: Forbidden<'a>,
    may_cut_edges: bool,
    repairs: usize,
) -> Result<Refined, OverBudget> {
    let (count, room) = (sheet.triangle_count(), sheet.starts.capacity() / 3);
    let mut refiner = Refiner {
        inverse_tolerance: locator.chart.tolerance.recip(),
        sideways_cost: if locator.chart.bends_both_ways() { SIDEWAYS_COST } else { 0.0 },
        // An angle keeps triangles from tilting by itself.
        turn_cost: if locator.target.angle.is_some() { 0.0 } else { TURN_COST },
        judge: Judge::new(locator.chart, locator.target, &sheet, forbidden),
        locator,
        may_cut_edges,
        states: vec![State::Kept; room],
        queue: VecDeque::with_capacity(room),
        suspects: Vec::with_capacity(room),
        shortened: 0,
        repairs,
        out: Refined {
            sheet,
            added: Vec::new(),
            is_outdated: false,
            is_coarse: false,
            repaired: 0,
        },
    };
    refiner.enqueue_all();
    if !matches!(refiner.locator.chart.surface, Surface::Plane(_)) {
        let sheet = &refiner.out.sheet;
        refiner.suspects.extend(
            (0..3 * count).filter(|&half| sheet.twin(half) > Some(half)).map(|half| half as u32),
        );
        refiner.settle_all();
        if refiner.locator.chart.bends_both_ways() && refiner.locator.chart.has_lines() {
            refiner
                .refine_triangles(|own, triangle| own.judge.cut_wraps(&own.out.sheet, triangle))?;
            refiner.enqueue_all();
        }
        refiner.refine_borders()?;
    }
    if refiner.locator.chart.bends_both_ways() {
        refiner.refine_stitches()?;
        refiner.refine_triangles(|own, triangle| own.judge.guess(&own.out.sheet, triangle))?;
        refiner.enqueue_all();
    }
    refiner.refine_triangles(|own, triangle| own.judge.judge(&own.out.sheet, triangle))?;
    if let Some(Cubic { misfit, .. }) = refiner.locator.target.cubic {
        refiner.enqueue_all();
        refiner.refine_triangles(|own, triangle| {
            let cubic = cell::judge(own.locator, &own.out.sheet, triangle, misfit);
            cubic.unwrap_or_else(|| own.judge.judge(&own.out.sheet, triangle))
        })?;
    }
    Ok(refiner.out)
}

impl<'a> Refiner<'a, '_> {
    /// Seams and kinks cannot flip, so nodes would crowd beside them if they were left long.
    fn refine_stitches(&mut self) -> Result<(), OverBudget> {
        let (mut is_done, mut seen) = (!self.locator.chart.has_lines(), FxHashSet::default());
        while !std::mem::replace(&mut is_done, true) {
            for half in 0..self.out.sheet.links.len() {
                let corners =
                    [half, next(half), previous(half)].map(|half| self.out.sheet.starts[half]);
                if matches!(self.out.sheet.links[half], Link::Stitch(_))
                    && seen.insert(corners)
                    && self.judge.is_coarse_border(&self.out.sheet, half)
                    && self.cut_side(half, 0.5)
                {
                    is_done = false;
                }
            }
            self.locator.target.check_room(self.out.sheet.triangle_count())?;
        }
        Ok(())
    }

    fn refine_borders(&mut self) -> Result<(), OverBudget> {
        // Flips move borders to other half-edges, so the search goes round until it finds none.
        let mut is_fine = Vec::with_capacity(self.out.sheet.borders.capacity());
        while self.may_cut_edges {
            let count = self.out.sheet.borders.len();
            let mut half = 0;
            let mut is_done = true;
            while half < self.out.sheet.links.len() {
                is_fine.resize(self.out.sheet.borders.len(), false);
                if let Link::Border(border) = self.out.sheet.links[half]
                    && !std::mem::replace(&mut is_fine[border as usize], true)
                {
                    is_done = false;
                    if self.judge.is_coarse_border(&self.out.sheet, half)
                        && self.cut_side(half, 0.5)
                    {
                        is_fine[border as usize] =
                            self.out.is_outdated && count == self.out.sheet.borders.len();
                        self.locator.target.check_room(self.out.sheet.triangle_count())?;
                    }
                }
                half += 1;
            }
            if is_done || self.out.is_outdated {
                break;
            }
        }
        Ok(())
    }

    fn refine_triangles(
        &mut self,
        judge: impl Fn(&mut Self, usize) -> Verdict,
    ) -> Result<(), OverBudget> {
        let mut judged = 0_usize;
        while let Some(triangle) = self.queue.pop_front().map(|triangle| triangle as usize) {
            self.states[triangle] = State::Kept;
            let verdict = judge(self, triangle);
            match verdict {
                Verdict::Keep(false) => {}
                Verdict::Keep(true) => self.states[triangle] = State::Leaning,
                Verdict::Side(half, share) => self.out.is_coarse |= !self.cut_side(half, share),
                Verdict::Sliver(half) => {
                    self.out.is_coarse |= !(self.may_repair() && self.cut_side(half, 0.5))
                }
                Verdict::Inside(uv) => self.cut_inside(triangle, uv),
                Verdict::Folded => {
                    self.states[triangle] = State::Leaning;
                    self.unfold(triangle);
                }
            }
            judged += 1;
            if judged.is_multiple_of(CHECK_INTERVAL) {
                // Those at poles are left out, so half is a safe count.
                let count = self.out.sheet.triangle_count();
                self.locator.target.check_room(count - count.min(CHECK_INTERVAL) / 2)?;
            }
        }
        Ok(())
    }

    /// Flips a side if that leaves fewer folds, and otherwise cuts the longest one.
    fn unfold(&mut self, triangle: usize) {
        let first = 3 * triangle;
        if (first..first + 3).any(|half| self.try_flip(half, Aim::Unfolding)) {
            return self.settle_all();
        }
        let nodes = self.out.sheet.corners(first);
        // Where the surface itself has no area, smaller triangles have none either.
        let has_no_area = || {
            let centre = self.out.sheet.centre(first);
            nodes.iter().all(|node| node.is_singular()) && self.node(centre, centre).is_singular()
        };
        if !is_folded_on_surface(nodes) || has_no_area() {
            return;
        }
        let length =
            |&k: &usize| nodes[k].sample.point.distance_squared(nodes[(k + 1) % 3].sample.point);
        let longest = (0..3).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
        let target = self.locator.target;
        // A cubic's fold is mended only if it is large enough to be seen.
        let least = target.cubic.map_or(0.0, |cubic| 0.25 * cubic.sag).max(target.touch);
        // Where the normals turn right round within the tolerance, the surface itself folds.
        let is_cusp = (0..3).any(|k| nodes[k].normal.dot(nodes[(k + 1) % 3].normal) < 0.0);
        let least = if is_cusp { least.max(target.tolerance) } else { least };
        if length(&longest) <= least * least {
            return;
        }
        // Across from the far corner, so that the two sides of a narrow face come into step.
        let [from, to, apex] =
            self.out.sheet.corners(first + longest).map(|node| node.sample.point);
        let share = share_of_segment(apex, [from, to]);
        let is_border = matches!(self.out.sheet.links[first + longest], Link::Border(_));
        if self.may_repair() {
            self.cut_side(
                first + longest,
                if is_border && (0.02..0.98).contains(&share) { share } else { 0.5 },
            );
        }
    }

    /// A large face gets one more repair for every few nodes that it has gained otherwise.
    fn may_repair(&mut self) -> bool {
        let may = self.out.repaired < self.repairs + self.out.sheet.nodes.len() / 8;
        self.out.repaired += usize::from(may);
        may
    }

    #[inline]
    fn node(&self, uv: DVec2, toward: DVec2) -> Node {
        Node::new(self.locator.chart, self.locator.target, uv, toward)
    }

    fn cut_inside(&mut self, triangle: usize, uv: DVec2) {
        let node = self.out.sheet.add_node(self.node(uv, uv));
        for half in self.out.sheet.split_inside(triangle, node) {
            self.changed(half);
        }
        self.settle();
    }

    /// Returns whether it could.
    fn cut_side(&mut self, half: usize, share: f64) -> bool {
        let sheet = &self.out.sheet;
        let [from, to, _] = sheet.corners(half);
        let step = to.sample.uv - from.sample.uv;
        if (step * sheet.scale).length_squared() < LEAST_STEP * LEAST_STEP {
            return false;
        }
        let (uv, centre) = (from.sample.uv + share * step, sheet.centre(half));
        let shared = |node: Node| Node { is_shared: true, ..node };
        match sheet.links[half] {
            Link::Inner(twin) => {
                if self.flip_past_node([half, twin as usize]) {
                    return true;
                }
                let node = self.out.sheet.add_node(self.node(uv, centre));
                self.split_pair([half, twin as usize], [node; 2], Link::Inner);
            }
            Link::Stitch(twin) => {
                let own = shared(self.node(uv, centre));
                let [to, from, _] = sheet.corners(twin as usize).map(|node| node.sample.uv);
                let other = self.node(from + share * (to - from), sheet.centre(twin as usize));
                let nodes = [own, Node { position: own.position, ..shared(other) }];
                let nodes = nodes.map(|node| self.out.sheet.add_node(node));
                self.split_pair([half, twin as usize], nodes, Link::Stitch);
            }
            Link::Pole => {
                let node = Node {
                    position: from.position,
                    free_axis: from.free_axis,
                    ..shared(self.node(uv, centre))
                };
                self.split_single(half, node, Link::Pole);
            }
            Link::Border(border) => {
                return self.may_cut_edges && self.cut_border(half, border as usize, share);
            }
        }
        self.settle();
        true
    }

    fn cut_border(&mut self, half: usize, border: usize, share: f64) -> bool {
        let (chart, target) = (self.locator.chart, self.locator.target);
        let Border { on, stops: [start, end] } = self.out.sheet.borders[border];
        let stop = Stop::on(self.locator.edge(on), start.t + share * (end.t - start.t));
        let position = target.position(stop.point);
        if [start, end].iter().any(|end| end.t == stop.t || target.position(end.point) == position)
        {
            return false;
        }
        self.out.added.push((chart.uses[on].edge, stop));
        let [from, to, apex] = self.out.sheet.corners(half).map(|node| node.sample.uv);
        let (expected, centre) = (from.lerp(to, share), self.out.sheet.centre(half));
        let mark = self.locator.mark(on, stop, Some(expected));
        let mut uv = chart.unrolled(expected, mark.uv);
        // Exactly, where a period was added to the low side of a seam.
        uv = DVec2::select(
            uv.cmpne(mark.uv) & mark.uv.cmpeq(chart.corners[0]),
            chart.corners[1],
            uv,
        );
        let fits = area([from, uv, apex]) > 0.0 && area([uv, to, apex]) > 0.0;
        if !fits || mark.free_axis.is_some() || !chart.is_in_region(uv, chart.region(centre)) {
            self.out.is_outdated = true;
            return true;
        }
        let node = Node { position, is_shared: true, ..self.node(uv, centre) };
        let borders = &mut self.out.sheet.borders;
        borders[border].stops[1] = stop;
        borders.push(Border { on, stops: [stop, end] });
        let link = Link::Border(borders.len() as u32 - 1);
        self.split_single(half, node, link);
        self.settle();
        true
    }

    fn split_single(&mut self, half: usize, node: Node, second_link: Link) {
        let node = self.out.sheet.add_node(node);
        let second = self.out.sheet.split_side(half, node);
        self.out.sheet.links[second] = second_link;
        self.changed(second + 1);
        self.changed(previous(half));
    }

    fn split_pair(&mut self, [half, _]: [usize; 2], nodes: [u32; 2], link: fn(u32) -> Link) {
        let sheet = &mut self.out.sheet;
        let second = sheet.split_side(half, nodes[0]);
        // The first cut can move the twin, if it is a side of the same triangle.
        let Some(twin) = sheet.twin(half) else { return };
        let twin_second = sheet.split_side(twin, nodes[1]);
        let half = sheet.twin(twin).unwrap_or(half);
        sheet.join(half, link(twin_second as u32));
        sheet.join(second, link(twin as u32));
        for outer in [second + 1, twin_second + 1, previous(half), previous(twin)] {
            self.changed(outer);
        }
    }

    /// Notes that the triangle of an outer half-edge is new.
    #[inline]
    fn changed(&mut self, half: usize) {
        if self.states.len() <= half / 3 {
            self.states.resize(2 * self.out.sheet.triangle_count(), State::Kept);
        }
        self.suspects.push(half as u32);
        self.enqueue(half / 3);
        if let Some(twin) = self.out.sheet.twin(half)
            && self.states.get(twin / 3) == Some(&State::Leaning)
        {
            self.enqueue(twin / 3);
        }
    }

    #[inline]
    fn enqueue(&mut self, triangle: usize) {
        if std::mem::replace(&mut self.states[triangle], State::Queued) != State::Queued {
            self.queue.push_back(triangle as u32);
        }
    }

    fn enqueue_all(&mut self) {
        (0..self.out.sheet.triangle_count()).for_each(|triangle| self.enqueue(triangle));
    }
}

//! The first triangles of a face: a constrained Delaunay triangulation of its outline, its window
//! and its kinks, of which the part inside the outline is kept.
//!
//! Crossing a segment goes from outside to inside or back, so one that is walked twice, such as a
//! slit, divides nothing. An open side of the window is outside. In a window with none, the inside
//! is to the left of most of the outline.

use super::chart::{Chart, End};
use super::outline::{Mark, Segment};
use super::rectangle;
use super::sheet::{Border, Link, Node, Sheet, area, next};
use super::target::Target;
use crate::brep::surface::Surface;
use glam::{BVec2, DVec2, Vec3};
use rustc_hash::FxHashMap;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, LastUsedVertexHintGenerator, Point2, Triangulation};

/// Why an outline encloses no face.
pub(super) enum Tangle {
    /// Pairs of segments that cross or touch. One that meets a kink is paired with itself.
    Crossings(Vec<[usize; 2]>),
    Empty,
    /// A parameter is not a usable number.
    Range,
}

/// The segments that lie on an edge of the triangulation: how many, and the first two.
#[derive(Clone, Copy, Default)]
struct Cover {
    count: u32,
    segments: [u32; 2],
}

type Cdt =
    ConstrainedDelaunayTriangulation<Point2<f64>, (), Cover, (), LastUsedVertexHintGenerator>;

/// What is known of a vertex of the triangulation.
#[derive(Clone, Copy)]
struct Site {
    uv: DVec2,
    /// Unless it is the surface's own.
    position: Option<Vec3>,
    free_axis: Option<usize>,
    is_outside: bool,
}

pub(super) struct Triangulated {
    pub(super) sheet: Sheet,
    /// Whether the inside is on the same side of every segment, as it is unless a loop has strayed
    /// across a chord or the file's directions are wrong.
    pub(super) is_unanimous: bool,
}

struct Builder<'a> {
    chart: &'a Chart,
    target: &'a Target<'a>,
    segments: &'a [Segment],
    /// Whether the face lies to the right of its uses in the parameters.
    reversed: bool,
    window: [DVec2; 2],
    scale: DVec2,
    cdt: Cdt,
    sites: Vec<Site>,
    /// The vertices of each segment.
    ends: Vec<[FixedVertexHandle; 2]>,
}

pub(super) fn triangulate(
    chart: &Chart,
    target: &Target,
    segments: &[Segment],
    reversed: bool,
) -> Result<Triangulated, Tangle> {
    let places = segments.iter().flat_map(|segment| segment.ends.map(|end| end.uv));
    let extent =
        places.fold([DVec2::MAX, DVec2::MIN], |[low, high], uv| [low.min(uv), high.max(uv)]);
    let (window, scale) = window(chart, extent).ok_or(Tangle::Empty)?;
    // A plane's triangles are not flipped afterward, so they must be good from the start.
    if !matches!(chart.surface, Surface::Plane(_))
        && let Some(sheet) = rectangle::triangulate(chart, target, segments, extent, scale)
    {
        return Ok(Triangulated { sheet, is_unanimous: true });
    }
    let count = segments.len() + 8;
    let (cdt, sites) = (Cdt::with_capacity(count, 3 * count, 2 * count), Vec::with_capacity(count));
    let mut builder = Builder {
        chart,
        target,
        segments,
        reversed,
        window,
        scale,
        cdt,
        sites,
        ends: Vec::with_capacity(count),
    };
    builder.add_sites()?;
    builder.add_constraints()?;
    builder.finish()
}

/// The window's corners, with a margin at its open ends, and the scale of its axes. That is a
/// power of two, so that it changes no decision.
fn window(chart: &Chart, [low, high]: [DVec2; 2]) -> Option<([DVec2; 2], DVec2)> {
    let mut window = chart.corners;
    for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        if chart.ends[axis][end] == End::Open {
            let opposite =
                (chart.ends[axis][1 - end] != End::Open).then(|| chart.corners[1 - end][axis]);
            let reached = [low, high][end][axis];
            let margin = (reached - opposite.unwrap_or([high, low][end][axis])).abs() / 4.0;
            window[end][axis] = reached + [-margin, margin][end];
        }
    }
    let widths = window[1] - window[0];
    let lengths = match chart.surface {
        Surface::Plane(_) => widths,
        // Nothing is gained by triangles that are short along the straight lines.
        Surface::Cone { .. } => DVec2::new(widths.x, 1e-3),
        Surface::Spline(_) if let Some((axis, _)) = chart.profile => {
            [DVec2::new(1.0, 1e-3), DVec2::new(1e-3, 1.0)][axis]
        }
        Surface::Torus { major, minor, .. } => {
            widths * DVec2::new((major.max(0.0) / minor + 1.0).sqrt(), 1.0)
        }
        Surface::Spline(_) => {
            let inner = [window[0].max(chart.corners[0]), window[1].min(chart.corners[1])];
            let speeds = [0.3, 0.7].map(|share| {
                let uv = inner[0].lerp(inner[1], share);
                let [_, du, dv] = chart.surface.jet(uv, uv).projected();
                DVec2::new(du.length(), dv.length())
            });
            let lengths = widths * (speeds[0] + speeds[1]);
            lengths.max(DVec2::splat(1e-6 * lengths.max_element()))
        }
    };
    let scale = (lengths / lengths.max_element() / widths).map(|scale| scale.log2().round().exp2());
    (widths.cmpgt(DVec2::ZERO).all() && widths.is_finite() && scale.is_finite())
        .then_some((window, scale))
}

impl Builder<'_> {
    /// An earlier site at the same place is kept.
    fn insert(&mut self, site: Site) -> Result<FixedVertexHandle, Tangle> {
        let scaled = site.uv * self.scale;
        let point = spade::mitigate_underflow(Point2::new(scaled.x, scaled.y));
        let vertex = self.cdt.insert(point).map_err(|_| Tangle::Range)?;
        if vertex.index() == self.sites.len() {
            self.sites.push(site);
        }
        Ok(vertex)
    }

    fn add_sites(&mut self) -> Result<(), Tangle> {
        let (chart, window) = (self.chart, self.window);
        let plain = |uv| Site { uv, position: None, free_axis: None, is_outside: false };
        let is_outside = |uv: DVec2| {
            (0..4)
                .any(|k| chart.ends[k / 2][k % 2] == End::Open && uv[k / 2] == window[k % 2][k / 2])
        };
        let lines = [0, 1].map(|axis| {
            let [low, high] = window.map(|corner| corner[axis]);
            let kinks = chart.kinks[axis].iter().copied().filter(|&line| low < line && line < high);
            [low].into_iter().chain(kinks).chain([high]).collect::<Vec<f64>>()
        });
        let grid =
            || lines[0].iter().flat_map(|&u| lines[1].iter().map(move |&v| DVec2::new(u, v)));
        // With the hull in place first, no vertex is inserted outside it.
        for uv in grid().filter(|&uv| is_outside(uv)) {
            self.insert(Site { is_outside: true, ..plain(uv) })?;
        }
        let mut last: Option<(DVec2, FixedVertexHandle)> = None;
        for segment in self.segments {
            let mut vertex_of = |Mark { stop, uv, free_axis }: Mark| {
                let position = Some(self.target.position(stop.point));
                let vertex = match last {
                    Some((at, vertex)) if at == uv => vertex,
                    _ => self.insert(Site { uv, position, free_axis, is_outside: false })?,
                };
                last = Some((uv, vertex));
                Ok(vertex)
            };
            let ends = [vertex_of(segment.ends[0])?, vertex_of(segment.ends[1])?];
            // The trace of an edge that is one point.
            if ends[0] != ends[1] && segment.ends[0].stop.point == segment.ends[1].stop.point {
                let axis = (segment.ends[1].uv - segment.ends[0].uv).abs().max_position();
                ends.iter().for_each(|end| self.sites[end.index()].free_axis = Some(axis));
            }
            self.ends.push(ends);
        }
        for uv in grid().filter(|&uv| !is_outside(uv)) {
            self.insert(plain(uv))?;
        }
        if chart.has_lines() {
            self.close_window()?;
        }
        Ok(())
    }

    /// Gives the two sides of a seam the same vertices, and a pole one position.
    fn close_window(&mut self) -> Result<(), Tangle> {
        let (chart, window) = (self.chart, self.window);
        for axis in (0..2).filter(|&axis| chart.period(axis).is_some()) {
            for index in 0..self.sites.len() {
                let mut site = self.sites[index];
                let Some(end) = (0..2).find(|&end| site.uv[axis] == window[end][axis]) else {
                    continue;
                };
                site.uv[axis] = window[1 - end][axis];
                let mirror = self.insert(site)?.index();
                self.sites[mirror].position = self.sites[mirror].position.or(site.position);
            }
        }
        let is_seam = BVec2::new(chart.period(0).is_some(), chart.period(1).is_some());
        for site in self.sites.iter_mut().filter(|site| site.position.is_none()) {
            let on_low_side = DVec2::select(is_seam & site.uv.cmpeq(window[1]), window[0], site.uv);
            site.position = Some(self.target.position(chart.surface.point(on_low_side)));
        }
        for (axis, value, point) in chart.poles() {
            let mut marks = self.segments.iter().flat_map(|segment| &segment.ends);
            let on_edge = marks.find(|mark| mark.free_axis.is_some() && mark.uv[axis] == value);
            let position = self.target.position(on_edge.map_or(point, |mark| mark.stop.point));
            for site in self
                .sites
                .iter_mut()
                .filter(|site| site.uv[axis] == value && site.free_axis.is_none())
            {
                (site.position, site.free_axis) = (Some(position), Some(1 - axis));
            }
        }
        Ok(())
    }

    fn add_constraints(&mut self) -> Result<(), Tangle> {
        let mut crossings = Vec::new();
        for (index, &[from, to]) in self.ends.iter().enumerate() {
            let positions =
                self.segments[index].ends.map(|end| Some(self.target.position(end.stop.point)));
            // Two different points cannot have one place.
            for (vertex, position) in [from, to].into_iter().zip(positions) {
                if self.sites[vertex.index()].position != position {
                    let other = self.ends.iter().position(|ends| ends.contains(&vertex));
                    crossings.push([index, other.unwrap_or(index)]);
                }
            }
            if from == to {
                continue;
            }
            let known =
                self.cdt.get_edge_from_neighbors(from, to).filter(|edge| edge.is_constraint_edge());
            let edges = match known.map(|edge| edge.fix()) {
                Some(edge) => vec![edge],
                None => self.cdt.try_add_constraint(from, to),
            };
            match edges[..] {
                [] => crossings
                    .extend(self.crossed([from, to]).into_iter().map(|other| [index, other])),
                [edge] => {
                    let cover = self.cdt.undirected_edge_data_mut(edge.as_undirected()).data_mut();
                    cover.segments[(cover.count as usize).min(1)] = index as u32;
                    cover.count += 1;
                }
                [first, ..] => {
                    let touched = self.cdt.directed_edge(first).to().fix();
                    let other = self.ends.iter().position(|ends| ends.contains(&touched));
                    crossings.push([index, other.unwrap_or(index)]);
                }
            }
            if edges.is_empty() && crossings.is_empty() {
                crossings.push([index; 2]);
            }
        }
        for axis in 0..2 {
            let on_kink = |(_, site): &(usize, &Site)| {
                self.chart.kinks[axis]
                    .binary_search_by(|line| line.total_cmp(&site.uv[axis]))
                    .is_ok()
            };
            let mut sites: Vec<(usize, &Site)> =
                self.sites.iter().enumerate().filter(on_kink).collect();
            sites.sort_by(|a, b| {
                a.1.uv[axis]
                    .total_cmp(&b.1.uv[axis])
                    .then(a.1.uv[1 - axis].total_cmp(&b.1.uv[1 - axis]))
            });
            for pair in sites.array_windows().filter(|[a, b]| a.1.uv[axis] == b.1.uv[axis]) {
                let [from, to] = pair.map(|(index, _)| FixedVertexHandle::from_index(index));
                if !self.cdt.exists_constraint(from, to)
                    && self.cdt.try_add_constraint(from, to).is_empty()
                {
                    crossings.extend(self.crossed([from, to]).into_iter().map(|other| [other; 2]));
                }
            }
        }
        if crossings.is_empty() { Ok(()) } else { Err(Tangle::Crossings(crossings)) }
    }

    /// The segments in the way between two vertices.
    fn crossed(&self, [from, to]: [FixedVertexHandle; 2]) -> Vec<usize> {
        let covers = self
            .cdt
            .get_conflicting_edges_between_vertices(from, to)
            .map(|edge| self.cover(edge.fix()));
        covers.filter(|cover| cover.count > 0).map(|cover| cover.segments[0] as usize).collect()
    }

    fn cover(&self, edge: FixedDirectedEdgeHandle) -> Cover {
        *self.cdt.undirected_edge(edge.as_undirected()).data().data()
    }

    /// Whether the file has the face to the left of a segment's half-edge that starts at `from`.
    fn is_left(&self, segment: u32, from: FixedVertexHandle) -> bool {
        let on = self.chart.uses[self.segments[segment as usize].on];
        (self.ends[segment as usize][0] == from) == (on.reversed == self.reversed)
    }

    /// For each face of the triangulation, whether it is inside; and the lengths of outline that
    /// have the inside to their left and to their right.
    fn classify(&self) -> (Vec<bool>, [f64; 2]) {
        let mut is_odd: Vec<Option<bool>> = vec![None; self.cdt.num_all_faces()];
        let mut pending: Vec<_> = self.cdt.inner_faces().take(1).collect();
        pending.iter().for_each(|face| is_odd[face.index()] = Some(false));
        // By the class of the face and by whether the outline claims it.
        let (mut votes, mut outside) = ([[0.0; 2]; 2], None);
        while let Some(face) = pending.pop() {
            let class = is_odd[face.index()] == Some(true);
            for edge in face.adjacent_edges() {
                let (cover, [from, to]) =
                    (self.cover(edge.fix()), edge.vertices().map(|end| end.fix()));
                if self.sites[from.index()].is_outside {
                    outside = Some(class);
                }
                if cover.count == 1 {
                    let step =
                        (self.sites[to.index()].uv - self.sites[from.index()].uv) * self.scale;
                    votes[usize::from(class)]
                        [usize::from(self.is_left(cover.segments[0], from))] += step.length();
                }
                if let Some(beyond) =
                    edge.rev().face().as_inner().filter(|beyond| is_odd[beyond.index()].is_none())
                {
                    is_odd[beyond.index()] = Some(class != (cover.count % 2 == 1));
                    pending.push(beyond);
                }
            }
        }
        let support = votes.map(|[against, claimed]| claimed - against);
        // A window that no segment divides is all inside.
        let inside = outside
            .map_or(is_odd.contains(&Some(true)) && support[1] > support[0], |outside| !outside);
        let [right, left] = votes[usize::from(inside)];
        (is_odd.into_iter().map(|class| class == Some(inside)).collect(), [left, right])
    }

    fn finish(self) -> Result<Triangulated, Tangle> {
        let (is_inside, [left, right]) = self.classify();
        let mut sheet = Sheet::new(self.scale, self.segments.len());
        let mut halves = vec![u32::MAX; self.cdt.num_directed_edges()];
        let (mut first_nodes, mut other_nodes) =
            (vec![None; self.sites.len()], FxHashMap::default());
        let mut edges = Vec::with_capacity(3 * self.segments.len());
        for face in self.cdt.inner_faces().filter(|face| is_inside[face.index()]) {
            let sides = face.adjacent_edges();
            let centre =
                sides.iter().map(|side| self.sites[side.from().index()].uv).sum::<DVec2>() / 3.0;
            let region = self.chart.region(centre);
            for side in sides {
                let site = side.from().index();
                let mut add = || sheet.add_node(self.node(self.sites[site], centre));
                let (first_region, first) =
                    *first_nodes[site].get_or_insert_with(|| (region, add()));
                let node = if first_region == region {
                    first
                } else {
                    *other_nodes.entry((site, region)).or_insert_with(add)
                };
                halves[side.fix().index()] = edges.len() as u32;
                sheet.starts.push(node);
                edges.push(side);
            }
        }
        sheet.links.resize(edges.len(), Link::Pole);
        sheet.costs.resize(edges.len(), f32::NAN);
        let mut on_seams: FxHashMap<[u64; 3], u32> = FxHashMap::default();
        for (half, edge) in edges.iter().enumerate() {
            let (cover, twin) = (self.cover(edge.fix()), halves[edge.rev().fix().index()]);
            let [from, to] = edge.vertices().map(|end| self.sites[end.index()]);
            if cover.count > 0 {
                let is_own =
                    |&segment: &u32| self.is_left(segment, edge.from().fix()) == (left >= right);
                let segment = if cover.count == 1 || is_own(&cover.segments[0]) {
                    cover.segments[0]
                } else {
                    cover.segments[1]
                };
                let Segment { ends: [a, b], on } = self.segments[segment as usize];
                let stops = if self.ends[segment as usize][0] == edge.from().fix() {
                    [a.stop, b.stop]
                } else {
                    [b.stop, a.stop]
                };
                if a.stop.point != b.stop.point {
                    sheet.links[half] = Link::Border(sheet.borders.len() as u32);
                    sheet.borders.push(Border { on, stops });
                }
            } else if twin != u32::MAX {
                let is_same = sheet.starts[half] == sheet.starts[next(twin as usize)];
                sheet.links[half] = if is_same { Link::Inner(twin) } else { Link::Stitch(twin) };
            } else if let Some(axis) = (0..2)
                .find(|&axis| self.chart.period(axis).is_some() && from.uv[axis] == to.uv[axis])
            {
                let [a, b] = [from, to].map(|site| site.uv[1 - axis] + 0.0);
                let place = [axis as u64, a.min(b).to_bits(), a.max(b).to_bits()];
                if let Some(other) = on_seams.insert(place, half as u32) {
                    sheet.join(half, Link::Stitch(other));
                }
            }
        }
        let is_loose = |half: usize| {
            sheet.links[half] == Link::Pole
                && sheet.start(half).free_axis.and(sheet.start(next(half)).free_axis).is_none()
        };
        let has_area = |half: usize| area(sheet.corners(half).map(|node| node.sample.uv)) > 0.0;
        if (0..edges.len()).any(is_loose) || !(0..edges.len()).any(has_area) {
            return Err(Tangle::Empty);
        }
        Ok(Triangulated { sheet, is_unanimous: left == 0.0 || right == 0.0 })
    }

    fn node(&self, site: Site, toward: DVec2) -> Node {
        let node = Node::new(self.chart, self.target, site.uv, toward);
        let (position, free_axis) =
            (site.position.unwrap_or(node.position), site.free_axis.map(|axis| axis as u8));
        Node { position, free_axis, is_shared: true, ..node }
    }
}

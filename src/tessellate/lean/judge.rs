//! Decides whether a triangle may stay, and if not where to cut it.

use super::chart::Chart;
use super::sheet::{Link, Node, Sheet, area, next, previous};
use super::target::{PositionKey, Target, key};
use crate::brep::surface::Surface;
use crate::tessellate::bound::remainder::Remainder;
use crate::tessellate::bound::triangle::{self, Deviation};
use glam::{DVec2, DVec3};
use rustc_hash::FxHashSet;

/// A side on the boundary takes at most this part of the tolerance, to leave its triangle some.
const BORDER_SHARE: f64 = 0.92;
/// No side goes farther round an axis, in radians, so that no triangle wraps round it.
pub(super) const WIDEST_SWEEP: f64 = 2.2;
/// A triangle is folded unless its normal has at least this cosine with the surface's.
const LEAST_COSINE: f64 = 0.3;
/// A triangle is degenerate if its height is less than this part of its length.
const LEAST_HEIGHT: f64 = 1e-8;
/// The height over the length, in the parameters, below which a triangle is a sliver: inside the
/// face, and along its boundary, a seam or a kink.
pub(super) const SLIVER: [f64; 2] = [1e-4, 2e-2];
/// A needle's longest side is this many times its shortest, in space and in the normal's turn.
const NEEDLE: f64 = 3.0;
/// A face gets the nodes for its normals to cover the sphere this many times at the given angle.
const MOST_SPHERES: f64 = 64.0;
/// A summit is a better place than a side if no corner's share in it is less than this.
const LEAST_SUMMIT_SHARE: f64 = 0.15;

/// The positions of a mesh edge, the lesser first.
pub(super) type Diagonal = [PositionKey; 2];

/// Diagonals that another triangle of the body has already.
pub(super) type Forbidden<'a> = Option<&'a FxHashSet<Diagonal>>;

pub(super) fn diagonal(from: &Node, to: &Node) -> Diagonal {
    let (a, b) = (key(from.position), key(to.position));
    [a.min(b), a.max(b)]
}

pub(super) enum Verdict {
    /// With whether that depends on the neighbours.
    Keep(bool),
    /// Cut this half-edge, a share of the way along.
    Side(usize, f64),
    /// Halve this half-edge, the longest of a triangle that is very thin.
    Sliver(usize),
    /// Cut the triangle at these parameters.
    Inside(DVec2),
    /// It is within the tolerance, but faces the wrong way or has no area.
    Folded,
}

pub(super) struct Judge<'a> {
    chart: &'a Chart,
    remainder: Remainder<'a>,
    /// Of the angle that normals may make across a side.
    least_cosine: Option<f64>,
    /// The angle is given up after this many more cuts: the normals never settle along a cusp.
    angle_cuts: usize,
    forbidden: Forbidden<'a>,
    /// A side that is shorter in both parameters does not keep the angle: it is at a cusp.
    cusp_widths: DVec2,
}

/// Whether a triangle with these corners in space turns against the normals of its nodes.
#[inline(always)]
fn turns_against([a, b, c]: [DVec3; 3], nodes: [&Node; 3]) -> bool {
    let regular = |node: &Node| if node.free_axis.is_none() { node.normal } else { DVec3::ZERO };
    let (normal, expected) =
        ((b - a).cross(c - a), regular(nodes[0]) + regular(nodes[1]) + regular(nodes[2]));
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    let (along, area) = (normal.dot(expected), normal.length_squared());
    along <= 0.0
        || along * along <= LEAST_COSINE.powi(2) * area * expected.length_squared()
        || area <= (LEAST_HEIGHT * longest).powi(2)
}

/// Whether two of the corners are one pole, so that the triangle is left out.
#[inline]
pub(super) fn is_collapsed(nodes: [&Node; 3]) -> bool {
    (0..3).any(|k| nodes[k].free_axis.is_some() && nodes[k].position == nodes[(k + 1) % 3].position)
}

/// As it will be written.
#[inline]
pub(super) fn is_folded(nodes: [&Node; 3]) -> bool {
    let position = |k: usize| nodes[k].position.as_dvec3();
    turns_against([position(0), position(1), position(2)], nodes) && !is_collapsed(nodes)
}

/// Without the gaps and the rounding, which no refinement mends.
pub(super) fn is_folded_on_surface(nodes: [&Node; 3]) -> bool {
    turns_against(nodes.map(|node| node.sample.point), nodes)
}

#[inline]
fn is_central(shares: &[f64; 3]) -> bool {
    DVec3::from(*shares).min_element() >= LEAST_SUMMIT_SHARE
}

/// The share of a side's parameters at which its middle lies, which weights pull to one end.
#[inline]
fn middle(sheet: &Sheet, half: usize) -> f64 {
    let (from, to) =
        (sheet.start(half).sample.jet.point.w, sheet.start(next(half)).sample.jet.point.w);
    if from == to { 0.5 } else { (1.0 + (to / from).sqrt()).recip().clamp(0.2, 0.8) }
}

/// The side to cut if a triangle is a needle along which the normal turns. On a saddle such a side
/// can be straight and have no error, but cutting the others would only make thinner needles.
#[inline]
fn twisted_side(sheet: &Sheet, first: usize) -> Option<usize> {
    let nodes = sheet.corners(first);
    let sides = [0, 1, 2].map(|k| (nodes[k], nodes[(k + 1) % 3]));
    let turns = DVec3::from(sides.map(|(a, b)| a.normal.distance_squared(b.normal)));
    let lengths = DVec3::from(sides.map(|(a, b)| a.sample.point.distance_squared(b.sample.point)));
    let (long, short) = (lengths.max_position(), lengths.min_position());
    let is_needle = lengths[long] > NEEDLE * NEEDLE * lengths[short]
        && turns[long] > NEEDLE * NEEDLE * turns[short];
    let is_regular = || nodes.iter().all(|node| node.free_axis.is_none());
    (is_needle && is_regular() && sheet.twin(first + long).is_some()).then_some(first + long)
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        chart: &'a Chart,
        target: &Target,
        sheet: &Sheet,
        forbidden: Forbidden<'a>,
    ) -> Self {
        let remainder = match chart.surface {
            Surface::Spline(ref spline) => {
                // Finer cells repay their cost only where many triangles share them.
                let is_plain = sheet.links.iter().all(|&link| link != Link::Pole)
                    && spline.points.iter().all(|point| point.w == 1.0);
                let cells = (sheet.borders.len() / if is_plain { 8 } else { 3 })
                    .clamp(if is_plain { 1 } else { 4 }, 8);
                Remainder::spline(spline, &chart.kinks, cells)
            }
            Surface::Torus { major, minor, .. } => {
                Remainder::Uniform([major + minor, minor, minor, minor])
            }
            Surface::Plane(_) | Surface::Cone { .. } => Remainder::Uniform([0.0; 4]),
        };
        let least_cosine = target.angle.map(|angle| (angle * 1.0001).cos());
        let cusp_widths = sheet.scale.recip() / 1024.0;
        let per_sphere =
            target.angle.map_or(0.0, |angle| 4.0 * std::f64::consts::PI / (angle * angle));
        let angle_cuts = (MOST_SPHERES * per_sphere + 8.0 * sheet.nodes.len() as f64) as usize;
        Self { chart, remainder, least_cosine, angle_cuts, forbidden, cusp_widths }
    }

    #[inline(always)]
    fn deviation<'s>(
        &mut self,
        nodes: [&Node; 3],
        beyond: impl FnOnce() -> [&'s DVec3; 3],
    ) -> Deviation {
        let samples = [&nodes[0].sample, &nodes[1].sample, &nodes[2].sample];
        if let Some((axis, profile)) = &self.chart.profile {
            return triangle::on_extrusion(samples.map(|sample| sample.uv[*axis]), profile);
        }
        match self.chart.surface {
            Surface::Plane(_) => Deviation::default(),
            Surface::Cone { radius, slope, .. } => {
                let radii = nodes.map(|node| {
                    if node.free_axis.is_some() {
                        0.0
                    } else {
                        (radius + slope * node.sample.uv.y).abs()
                    }
                });
                triangle::on_cone(samples.map(|sample| sample.uv.x), radii)
            }
            Surface::Torus { major: 0.0, minor, .. } => {
                triangle::on_sphere(samples.map(|sample| sample.point), minor)
            }
            Surface::Torus { .. } | Surface::Spline(_) => {
                triangle::general(samples, beyond(), &mut self.remainder, self.chart.tolerance)
            }
        }
    }

    #[inline(always)]
    pub(super) fn turns_too_far(&self, from: &Node, to: &Node) -> bool {
        self.least_cosine.is_some_and(|least| self.turns_past(least, from, to))
    }

    fn turns_past(&self, cosine: f64, from: &Node, to: &Node) -> bool {
        let normal =
            |node: &Node, other: &Node| node.normal_from(&self.chart.surface, other.sample.uv);
        from.position != to.position
            && !(to.sample.uv - from.sample.uv).abs().cmplt(self.cusp_widths).all()
            && normal(from, to).dot(normal(to, from)) < cosine
    }

    /// Whether a side must be cut, whatever its triangle's error.
    #[inline(always)]
    fn is_too_long(&self, from: &Node, to: &Node) -> bool {
        self.chart.sweep((to.sample.uv - from.sample.uv).abs()) > WIDEST_SWEEP
            || self.turns_too_far(from, to)
    }

    /// Whether a half-edge on the boundary is too long for any triangle to stand on it well.
    pub(super) fn is_coarse_border(&mut self, sheet: &Sheet, half: usize) -> bool {
        let [from, to, apex] = sheet.corners(half);
        let tolerance = self.chart.tolerance;
        let share = if self.chart.bends_both_ways() { BORDER_SHARE } else { 1.0 };
        // A straight edge of a twisted face has no error of its own, but gives its triangle one.
        let is_twisted = || {
            let (side, turn) =
                (to.sample.point - from.sample.point, from.normal.distance(to.normal));
            let height = (apex.sample.point - from.sample.point).reject_from(side).length();
            self.chart.bends_both_ways()
                && from.free_axis.or(to.free_axis).is_none()
                && turn * side.length().min(2.0 * height) > 16.0 * tolerance
        };
        self.is_too_long(from, to)
            || is_twisted()
            || self.deviation([from, to, to], || [&DVec3::NAN; 3]).distance > share * tolerance
    }

    /// Cuts the sides that go far round an axis. Their chords say nothing of the surface, and one
    /// from seam to seam would pass for flat.
    pub(super) fn cut_wraps(&self, sheet: &Sheet, triangle: usize) -> Verdict {
        let sweep = |half: usize| {
            self.chart.sweep(sheet.start(next(half)).sample.uv - sheet.start(half).sample.uv)
        };
        let inner = (3 * triangle..3 * triangle + 3).filter(|&half| {
            !matches!(sheet.links[half], Link::Border(_)) && sweep(half) > WIDEST_SWEEP
        });
        let widest = inner.max_by(|&a, &b| sweep(a).total_cmp(&sweep(b)));
        widest.map_or(Verdict::Keep(false), |half| Verdict::Side(half, 0.5))
    }

    /// A quick estimate from the normals, which does most of the cutting before any bound is
    /// taken. It keeps what it is unsure of.
    #[inline]
    pub(super) fn guess(&self, sheet: &Sheet, triangle: usize) -> Verdict {
        let first = 3 * triangle;
        let [a, b, c] = sheet.corners(first);
        // A pole's normal depends on the way there, so the other end speaks for both.
        let rise = |from: &Node, to: &Node| {
            let turn = match (from.free_axis, to.free_axis) {
                (None, None) => to.normal - from.normal,
                (Some(_), _) => 2.0 * to.normal,
                (None, Some(_)) => -2.0 * from.normal,
            };
            turn.dot(to.sample.point - from.sample.point) / 8.0
        };
        let rises = [rise(a, b), rise(b, c), rise(c, a)];
        let (height, summit) = triangle::peak(rises);
        let [p, q, r] = [a, b, c].map(|node| node.sample.uv * sheet.scale);
        let longest =
            || p.distance_squared(q).max(q.distance_squared(r)).max(r.distance_squared(p));
        if height <= self.chart.tolerance || area([p, q, r]) < SLIVER[0] * longest() {
            return Verdict::Keep(false);
        }
        if let Some(side) = twisted_side(sheet, first) {
            return Verdict::Side(side, middle(sheet, side));
        }
        let is_regular = a.free_axis.or(b.free_axis).or(c.free_axis).is_none();
        if let Some(shares) = summit.filter(|shares| is_regular && is_central(shares)) {
            return Verdict::Inside(
                a.sample.uv * shares[0] + b.sample.uv * shares[1] + c.sample.uv * shares[2],
            );
        }
        let side = first + DVec3::from(rises).abs().max_position();
        match sheet.links[side] {
            Link::Inner(_) | Link::Stitch(_) => Verdict::Side(side, middle(sheet, side)),
            _ => Verdict::Keep(false),
        }
    }

    pub(super) fn judge(&mut self, sheet: &Sheet, triangle: usize) -> Verdict {
        let first = 3 * triangle;
        let nodes = sheet.corners(first);
        let is_border = |k: usize| matches!(sheet.links[first + k], Link::Border(_));
        let apex = |k: usize| {
            sheet
                .twin(first + k)
                .map_or(&DVec3::NAN, |twin| &sheet.start(previous(twin)).sample.point)
        };
        let beyond = || [apex(0), apex(1), apex(2)];
        let Deviation { distance, sides, summit, uses_neighbours } = self.deviation(nodes, beyond);
        let step = |k: usize| {
            ((nodes[(k + 1) % 3].sample.uv - nodes[k].sample.uv) * sheet.scale).length_squared()
        };
        if distance > self.chart.tolerance || distance.is_nan() {
            // Cutting a sliver's other sides would only make thinner ones.
            let longest = (0..3).max_by(|&a, &b| step(a).total_cmp(&step(b))).unwrap_or(0);
            let thinness = area([nodes[0].sample.uv, nodes[1].sample.uv, nodes[2].sample.uv])
                * sheet.scale.element_product()
                / step(longest);
            let is_fixed =
                matches!(sheet.links[first + longest], Link::Border(_) | Link::Stitch(_));
            if thinness < SLIVER[usize::from(is_fixed)] {
                return Verdict::Sliver(first + longest);
            }
            if let Some(side) = twisted_side(sheet, first).filter(|_| self.chart.bends_both_ways())
            {
                return Verdict::Side(side, middle(sheet, side));
            }
            if let Some(shares) = summit.filter(is_central) {
                return Verdict::Inside((0..3).map(|k| nodes[k].sample.uv * shares[k]).sum());
            }
            // The boundary has been seen to, so a side on it is cut only if nothing else can help.
            let worth = |&k: &usize| sides[k] * if is_border(k) { 0.25 } else { 1.0 };
            let worst = (0..3)
                .max_by(|a, b| worth(a).total_cmp(&worth(b)).then(step(*a).total_cmp(&step(*b))))
                .unwrap_or(0);
            return Verdict::Side(first + worst, middle(sheet, first + worst));
        }
        let [a, b, c] = nodes;
        let is_too_long = [self.is_too_long(a, b), self.is_too_long(b, c), self.is_too_long(c, a)];
        let too_long = (0..3).filter(|&k| is_too_long[k]);
        if let Some(longest) = too_long.reduce(|a, b| if step(b) > step(a) { b } else { a }) {
            self.angle_cuts = self.angle_cuts.saturating_sub(1);
            self.least_cosine = self.least_cosine.filter(|_| self.angle_cuts > 0);
            return Verdict::Side(first + longest, 0.5);
        }
        if is_folded(nodes) {
            return Verdict::Folded;
        }
        let is_forbidden = |&k: &usize| {
            let ends = || diagonal(nodes[k], nodes[(k + 1) % 3]);
            self.forbidden.is_some_and(|all| !is_border(k) && all.contains(&ends()))
        };
        match (0..3).find(is_forbidden) {
            // Off the middle, so that where a face doubles back its two layers come out of step.
            Some(side) => {
                let [from, to] = [side, (side + 1) % 3].map(|k| nodes[k].sample.uv.to_array());
                Verdict::Side(first + side, if from < to { 0.47 } else { 0.53 })
            }
            None => Verdict::Keep(uses_neighbours),
        }
    }
}

//! De Casteljau's algorithm, level by level, and the tangents at the point it finds.

use super::Artist;
use super::net::{draw_net, fineness, net_labels, widest_gap};
use crate::render::scene::net_bounds;
use crate::render::sketch::{Label, Pen, Sketch};
use crate::render::{Camera, Layer};
use casteljau::glam::{DVec2, DVec3, dvec2};
use casteljau::{Curve, Patch, Shape, Triangle};

type Rows = Vec<Vec<DVec3>>;

impl Artist<'_> {
    /// Each shape to show, with its index and the parameter brought into its domain.
    fn constructed(&self) -> impl Iterator<Item = (usize, &Shape, [f64; 2])> {
        self.scene.constructed(self.settings.selected_shape).map(|index| {
            let shape = &self.scene.model.shapes()[index];
            (index, shape, within_domain(shape, self.settings.parameter))
        })
    }

    /// The levels that are shown, and whether those are all.
    fn shown_levels(&self, shape: &Shape, at: [f64; 2]) -> (Vec<Rows>, bool) {
        let mut levels = construction_levels(shape, at);
        let is_complete = self.settings.level.is_none_or(|level| level >= levels.len() - 1);
        levels.truncate(self.settings.level.map_or(usize::MAX, |level| level.saturating_add(1)));
        (levels, is_complete)
    }

    pub(super) fn constructions(&self, sketch: &mut Sketch) {
        let palette = self.palette();
        for (index, shape, at) in self.constructed() {
            let (levels, is_complete) = self.shown_levels(shape, at);
            let fineness = fineness(levels.iter().flatten().map(Vec::len).sum());
            for (level, rows) in levels.iter().enumerate().skip(self.shows(Layer::Net).into()) {
                let color = palette.level(level);
                draw_net(
                    sketch,
                    rows,
                    Pen::new(color, 2.1 * fineness),
                    Pen::new(color, 8.5 * fineness),
                );
            }
            if is_complete {
                self.tangents(sketch, index, shape, at);
                sketch.dot(shape.point(at[0], at[1]), Pen::new(palette.highlight, 12.0));
            }
        }
    }

    fn tangents(&self, sketch: &mut Sketch, index: usize, shape: &Shape, at: [f64; 2]) {
        let point = shape.point(at[0], at[1]);
        let pen = Pen::new(self.palette().highlight, 2.0);
        let reach = self.reach(shape);
        if let Shape::Curve(curve) = shape
            && let Some(tangent) = curve.tangent(at[0])
        {
            sketch.arrow(point, point + tangent * reach, 0.11, pen);
        }
        let Some((partials, normal)) = shape.partials(at[0], at[1]).zip(shape.normal(at[0], at[1]))
        else {
            return;
        };
        let longer =
            if partials.du.length() >= partials.dv.length() { partials.du } else { partials.dv };
        let along = longer.try_normalize().unwrap_or_else(|| normal.any_orthonormal_vector());
        let [a, b] = [along, normal.cross(along)].map(|side| side * 0.7 * reach);
        let corners = [a + b, b - a, -a - b, a - b, a + b].map(|offset| point + offset);
        sketch.face(&corners[..4], pen.faded(0.2));
        sketch.line(corners, Pen { width: 1.3, ..pen });
        if let Some(arrow) = self.normal_arrow(index, shape, at) {
            sketch.arrow(point, point + arrow, 0.15, pen);
        }
    }

    /// The length of a tangent.
    fn reach(&self, shape: &Shape) -> f64 {
        0.2 * net_bounds(shape).size().min(self.scene.size())
    }

    /// On the side that is drawn as the front.
    fn normal_arrow(&self, index: usize, shape: &Shape, at: [f64; 2]) -> Option<DVec3> {
        let normal = shape.normal(at[0], at[1])?;
        Some(
            normal
                * self.reach(shape)
                * if self.scene.is_flipped(index) != self.settings.flip { -1.2 } else { 1.2 },
        )
    }

    pub(super) fn construction_labels(
        &self,
        camera: &Camera,
        viewport: DVec2,
        labels: &mut Vec<Label>,
    ) {
        let on_screen = |direction: DVec3| {
            ((camera.basis().transpose() * direction).truncate() * dvec2(1.0, -1.0))
                .normalize_or_zero()
        };
        for (index, shape, at) in self.constructed() {
            let (levels, is_complete) = self.shown_levels(shape, at);
            let names = self
                .level_labels(shape, &levels, is_complete, |point| camera.project(point, viewport));
            if !is_complete {
                labels.extend(names);
                continue;
            }
            let [u, v] = at.map(|value| (value * 1000.0).round() / 1000.0);
            let point = shape.point(at[0], at[1]);
            let (text, anchor, side) = if let Shape::Curve(curve) = shape {
                // The construction lies outside the bend, so the label goes inside.
                let tangent = on_screen(curve.tangent(at[0]).unwrap_or_default());
                let outside = -on_screen(curve.normal(at[0]).unwrap_or_default());
                (format!("t = {u}"), point, widest_gap(&[tangent, -tangent, outside]))
            } else {
                let arrow = self.normal_arrow(index, shape, at).unwrap_or_default();
                (format!("(u, v) = ({u}, {v})"), point + arrow, widest_gap(&[-on_screen(arrow)]))
            };
            labels.push(Label::new(text, self.palette().highlight, anchor, side * 12.0));
            labels.extend(names);
        }
    }

    /// Names the points of one shape's levels, from the last back, for as long as there is room. A
    /// superscript is the level.
    fn level_labels(
        &self,
        shape: &Shape,
        levels: &[Rows],
        is_complete: bool,
        project: impl Fn(DVec3) -> Option<DVec2> + Copy,
    ) -> Vec<Label> {
        let mut room: usize = match shape {
            _ if self.constructed().count() > 1 => 0,
            Shape::Curve(_) => 21,
            _ if is_complete => 5,
            _ => levels.last().map_or(0, |rows| rows.iter().map(Vec::len).sum::<usize>().min(36)),
        };
        let mut labels = Vec::new();
        for level in (self.shows(Layer::Labels).into()..levels.len()).rev() {
            let Some(left) = room.checked_sub(levels[level].iter().map(Vec::len).sum()) else {
                break;
            };
            room = left;
            let (parents, superscript) = level
                .checked_sub(1)
                .map_or((&[][..], String::new()), |above| (&levels[above], level.to_string()));
            let is_last = is_complete && level + 1 == levels.len();
            let color =
                if is_last { self.palette().highlight } else { self.palette().level(level) };
            let names = net_labels(shape, &levels[level], parents, color, project);
            labels.extend(
                names.into_iter().map(|name| Label { superscript: superscript.clone(), ..name }),
            );
        }
        labels
    }
}

/// The nearest parameter that a shape has.
pub fn within_domain(shape: &Shape, parameter: [f64; 2]) -> [f64; 2] {
    let [u, v] = parameter.map(|value| value.clamp(0.0, 1.0));
    let excess = if matches!(shape, Shape::Triangle(_)) { (u + v).max(1.0) } else { 1.0 };
    [u / excess, v / excess]
}

fn raw_levels(shape: &Shape, [u, v]: [f64; 2]) -> Vec<Rows> {
    match shape {
        Shape::Curve(curve) => curve.levels(u).into_iter().map(|row| vec![row]).collect(),
        Shape::Patch(patch) => patch.levels(u, v),
        Shape::Triangle(triangle) => triangle.levels(u, v),
    }
}

/// The nets from the control net down to one point, with NaN where the weight comes to zero.
pub fn construction_levels(shape: &Shape, at: [f64; 2]) -> Vec<Rows> {
    let mut levels = raw_levels(shape, at);
    if let Some(denominator) = denominator(shape) {
        let weights = raw_levels(&denominator, at).into_iter().flatten().flatten();
        let points = levels.iter_mut().flatten().flatten().zip(weights);
        points.filter(|(_, weight)| weight.x == 0.0).for_each(|(point, _)| *point = DVec3::NAN);
    }
    levels
}

/// The polynomial shape whose coordinates are the weights of a rational one.
fn denominator(shape: &Shape) -> Option<Shape> {
    let points = shape.weights()?.iter().map(|&weight| DVec3::splat(weight));
    match shape {
        Shape::Curve(_) => Curve::new(points).ok().map(Shape::from),
        Shape::Patch(patch) => Patch::new(patch.degrees(), points).ok().map(Shape::from),
        Shape::Triangle(triangle) => Triangle::new(triangle.degree(), points).ok().map(Shape::from),
    }
}

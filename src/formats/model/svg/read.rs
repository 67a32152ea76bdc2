//! Walks the tree as a renderer would, and gathers each outline with its transform.

use super::instance::{Context, Instance};
use super::length::Length;
use super::outline::outline;
use super::path::Segment;
use super::property::Property::{Display, Height, Width, X, Y};
use super::transform::Rectangle;
use super::tree::{self, Element};
use super::{Placed, omissions, xml};
use crate::formats::document::{Builder, Draft, Kind};
use crate::formats::limits::{self, Limit};
use crate::formats::warning::Notes;
use crate::formats::{Cause, Document, ReadError, text};
use crate::{Shape, geometry};
use glam::{DAffine2, DVec2};
use std::borrow::Cow;

pub fn read(text: &str) -> Result<Document, ReadError> {
    // XML allows nothing before its declaration.
    let start = text.find('<').unwrap_or(0);
    let line_of =
        |offset| text::lines(&text[..text.ceil_char_boundary(start + offset + 1)]).count();
    let placed = |(cause, offset): Placed| cause.at(line_of(offset));
    let xml = xml::parse(&text[start..], &line_of)?;
    let mut builder = Builder::default();
    let elements = tree::elements(xml.root_element(), &mut builder).map_err(placed)?;
    let mut walk = Walk {
        elements: &elements,
        builder,
        notes: Notes::default(),
        drawn: Vec::new(),
        open: Vec::new(),
        is_reported: vec![false; elements.len()],
        visits: 0,
        segments: 0,
        steps: (0, Limit::styling(text.len())),
    };
    walk.visit(0, Context::around(xml.root_element()), None).map_err(placed)?;

    let Walk { mut builder, notes, drawn, .. } = walk;
    notes.into_warnings(line_of).for_each(|warning| builder.warn(warning));
    let upright = DAffine2::from_scale(DVec2::new(1.0, -1.0));
    for Drawn { element, segments, transform } in drawn {
        for segment in &*segments {
            (curve(segment, upright * transform).map_err(|error| builder.invalid(error)))
                .and_then(|curve| builder.push(element.name.as_deref(), curve))
                .map_err(|cause| placed((cause, element.node.range().start)))?;
        }
    }
    builder.finish()
}

fn curve(segment: &Segment, transform: DAffine2) -> Result<Shape, geometry::Error> {
    let points =
        segment.points().iter().map(|&point| transform.transform_point2(point).extend(0.0));
    let weights = segment.weight.map(|weight| vec![1.0, weight, 1.0]);
    Draft { points: points.collect(), weights }.shape(Kind::Curve)
}

struct Drawn<'a> {
    element: &'a Element<'a>,
    segments: Cow<'a, [Segment]>,
    /// Each ancestor adds its own once its content is known, as it may depend on the content's box.
    transform: DAffine2,
}

/// The box around what an element draws, if it is being measured.
type Measured = Result<Option<Rectangle>, Placed>;

struct Walk<'a> {
    elements: &'a [Element<'a>],
    builder: Builder,
    /// By offset in the file.
    notes: Notes,
    drawn: Vec<Drawn<'a>>,
    /// The elements that are being drawn, the outermost first.
    open: Vec<usize>,
    is_reported: Vec<bool>,
    visits: usize,
    segments: usize,
    /// How many settings and steps of transforms have been gone through, and may be.
    steps: (usize, Limit),
}

impl<'a> Walk<'a> {
    /// Draws an element, perhaps for a `use`. The box is in its parent's coordinates.
    fn visit(&mut self, index: usize, outer: Context, user: Option<Instance>) -> Measured {
        let instance = Instance::new(&self.elements[index], outer);
        let Instance { element, context } = instance;
        let here = |cause| (cause, element.node.range().start);
        self.count(instance).map_err(here)?;
        let (tag, display) = (xml::tag(element.node), instance.keyword(Display));
        // `display: contents` takes away a group and its transform, and hides anything else.
        let is_unboxed = display == Some("contents") && matches!(tag, "g" | "use");
        let is_hidden = display.is_some() && !is_unboxed || !element.is_wanted;
        if !std::mem::replace(&mut self.is_reported[index], true) {
            omissions::report(instance, is_hidden, &mut self.builder, &mut self.notes);
        }
        if is_hidden {
            return Ok(None);
        }
        let first = self.drawn.len();
        self.open.push(index);
        let (content, inner) = match tag {
            "svg" if index == 0 => return self.page(instance),
            "svg" | "symbol" => self.viewport(instance, user)?,
            "g" | "a" | "switch" => (self.children(element, context)?, DAffine2::IDENTITY),
            "use" => (self.copy(instance)?, DAffine2::from_translation(instance.pair(X, Y))),
            "path" | "rect" | "circle" | "ellipse" | "line" | "polyline" | "polygon" => {
                (self.shape(instance).map_err(here)?, DAffine2::IDENTITY)
            }
            _ => (None, DAffine2::IDENTITY),
        };
        self.open.pop();
        let reference = match instance.turns_about_itself() {
            true => content.unwrap_or_default(),
            false => Rectangle { corner: DVec2::ZERO, size: context.viewport },
        };
        let own = instance.transform(reference, Length::ZERO);
        let transform = if is_unboxed { inner } else { own * inner };
        self.apply(transform, first);
        let corners = content.into_iter().flat_map(Rectangle::corners);
        Ok(Rectangle::around(corners.map(|corner| transform.transform_point2(corner))))
    }

    fn count(&mut self, instance: Instance) -> Result<(), Cause> {
        self.visits = limits::ELEMENTS.check(self.visits + 1)?;
        let (taken, limit) = &mut self.steps;
        *taken =
            limit.check(*taken + instance.element.settings.len() + instance.steps().count())?;
        limits::NESTING.check(self.open.len() + 1).map(drop)
    }

    fn children(&mut self, parent: &Element, context: Context) -> Measured {
        let mut all = None;
        for &child in &parent.children {
            let boxes = all.into_iter().chain(self.visit(child, context, None)?);
            all = Rectangle::around(boxes.flat_map(Rectangle::corners));
        }
        Ok(all)
    }

    /// The outermost `svg`. The model keeps the units of its view box, though its own transform
    /// works on the page, about the middle.
    fn page(&mut self, mut root: Instance) -> Measured {
        let view = root.view_box().map(|view| view.size).filter(|size| size.min_element() > 0.0);
        root.context.viewport = view.unwrap_or(root.context.viewport);
        let size = root.pair_or(Width, Height, root.context.viewport);
        (root.context.viewport, root.context.scales.window) = (view.unwrap_or(size), size);
        let content = self.children(root.element, root.context)?;
        let own = root.transform(Rectangle { corner: DVec2::ZERO, size }, Length::percent(50.0));
        let fit = root.fit(size);
        if own != DAffine2::IDENTITY && fit.matrix2.determinant().is_normal() {
            self.apply(fit.inverse() * own * fit, 0);
        }
        Ok(content)
    }

    /// An inner `svg` or a `symbol`: the box of its content, and how that is placed.
    fn viewport(
        &mut self,
        instance: Instance,
        user: Option<Instance>,
    ) -> Result<(Option<Rectangle>, DAffine2), Placed> {
        let Instance { element, context } = instance;
        let own = instance.pair_or(Width, Height, context.viewport);
        let size = user.map_or(own, |user| user.pair_or(Width, Height, own));
        let viewport = instance.view_box().map_or(size, |view| view.size);
        if size.min(viewport).min_element() <= 0.0 {
            return Ok((None, DAffine2::IDENTITY));
        }
        let placement = DAffine2::from_translation(instance.pair(X, Y)) * instance.fit(size);
        Ok((self.children(element, Context { viewport, ..context })?, placement))
    }

    /// Draws what a `use` refers to.
    fn copy(&mut self, user: Instance) -> Measured {
        let Some(target) = user.element.target else {
            self.builder.skip("references to what is not in the file", 1);
            return Ok(None);
        };
        let (elements, node) = (self.elements, self.elements[target].node);
        let reopened = self.open.iter().position(|&open| open == target);
        if reopened.is_none() && user.element.node.ancestors().all(|outer| outer != node) {
            return self.visit(
                target,
                Context { top: node.id().get(), ..user.context },
                Some(user),
            );
        }
        let between = reopened.map_or(&[][..], |start| &self.open[start + 1..]);
        self.notes.add("cycle", user.element.node.range().start, || {
            let cycle = [&target].into_iter().chain(between).chain([&target]);
            let ids = cycle.filter_map(|&index| xml::attribute(elements[index].node, "id"));
            let ids = Vec::from_iter(ids.map(|id| text::quoted(&format!("#{id}")))).join(" to ");
            format!("a `use` was skipped, as it leads back to itself in a cycle: {ids}")
        });
        Ok(None)
    }

    fn shape(&mut self, instance: Instance<'a>) -> Result<Option<Rectangle>, Cause> {
        let (Instance { element, context }, segments) = (instance, outline(instance));
        self.segments = limits::SHAPES.check(self.segments + segments.len())?;
        let measured = segments.iter().take_while(|_| context.is_measured);
        let curves = measured.filter_map(|segment| curve(segment, DAffine2::IDENTITY).ok());
        let corners = curves.map(|curve| curve.bounds()).flat_map(|b| [b.min, b.max]);
        let bounds = Rectangle::around(corners.map(|corner| corner.truncate()));
        if context.is_visible {
            self.drawn.push(Drawn { element, segments, transform: DAffine2::IDENTITY });
        } else {
            self.builder.skip("hidden paths", 1);
        }
        Ok(bounds)
    }

    /// Transforms all that has been drawn since outline `first`.
    fn apply(&mut self, transform: DAffine2, first: usize) {
        // Scaled, so that the area of a small image does not underflow.
        let scaled = |axis: DVec2| axis / axis.abs().max_element().max(f64::MIN_POSITIVE);
        if scaled(transform.x_axis).perp_dot(scaled(transform.y_axis)) == 0.0 {
            self.builder.skip("paths that a transform flattens", self.drawn.len() - first);
            self.drawn.truncate(first);
        } else if transform != DAffine2::IDENTITY {
            self.drawn[first..]
                .iter_mut()
                .for_each(|one| one.transform = transform * one.transform);
        }
    }
}

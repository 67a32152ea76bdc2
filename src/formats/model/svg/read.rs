use super::path::{Pen, Segment};
use super::prepare::{Prepared, check_entities, is_svg, line_at, parse_xml, prepare};
use crate::formats::document::{Builder, Draft, Kind};
use crate::formats::{Cause, Document, ReadError, limits, text};
use glam::{DAffine2, DVec2};
use usvg::roxmltree;
use usvg::tiny_skia_path::{PathSegment, Point};

/// Paint decides nothing about an outline, so every one is filled plainly and nothing is added or
/// hidden.
const PLAIN_PAINT: &str = "* { fill: black !important; stroke: none !important; \
    marker-start: none !important; marker-mid: none !important; marker-end: none !important; \
    filter: none !important; clip-path: none !important; mask: none !important; \
    background-color: none !important }";

pub fn read(text: &str) -> Result<Document, ReadError> {
    // XML allows nothing before its declaration.
    let start = text.find('<').unwrap_or(0);
    let line_of = |offset: usize| line_at(text, start + offset);
    let source = &text[start..];
    check_entities(source)?;
    let xml = parse_xml(source).map_err(|error| explain(&error, source, &line_of))?;
    if !is_svg(xml.root_element(), "svg") {
        let found = text::quoted(xml.root_element().tag_name().name());
        return Err(Cause::unexpected("an `svg` element", found)
            .at(line_of(xml.root_element().range().start)));
    }
    let mut builder = Builder::default();
    let prepared =
        prepare(&xml, &mut builder).map_err(|(cause, offset)| cause.at(line_of(offset)))?;
    drop(xml);
    let tree = resolve(&prepared.text)?;
    let mut walk = Walk { builder, prepared: &prepared };
    let upright = DAffine2::from_scale(DVec2::new(1.0, -1.0));
    walk.group(tree.root(), upright).map_err(|(cause, offset)| cause.at(line_of(offset)))?;
    walk.builder.finish()
}

fn explain(error: &roxmltree::Error, source: &str, line_of: &dyn Fn(usize) -> usize) -> ReadError {
    use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
    if matches!(error, UnexpectedEndOfStream | UnclosedRootNode | NoRootNode) {
        return Cause::cut_short("`</svg>`").at(line_of(source.len()));
    }
    let offset =
        source.split_inclusive('\n').take(error.pos().row as usize - 1).map(str::len).sum();

    Cause::syntax(format_args!("invalid XML: {error}")).at(line_of(offset))
}

fn resolve(text: &str) -> Result<usvg::Tree, Cause> {
    // A `use` is two levels, and the document one.
    let max_depth = limits::NESTING.most as u32 + 2;
    let options =
        usvg::Options { style_sheet: Some(PLAIN_PAINT.into()), max_depth, ..Default::default() };
    // Images are the only way that usvg has to open another file.
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let tree = usvg::Tree::from_str(text, &options, &usvg::Resolvers { image_href });
    tree.map_err(|error| match error {
        usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => {
            Cause::syntax(format_args!(
                "with each `use` expanded, the file is over the limit of \
             1000000 elements or {} levels of nesting",
                limits::NESTING.most
            ))
        }
        error => Cause::syntax(error),
    })
}

struct Walk<'a> {
    builder: Builder,
    prepared: &'a Prepared,
}

impl Walk<'_> {
    /// An error comes with an offset in the file.
    fn group(&mut self, group: &usvg::Group, outer: DAffine2) -> Result<(), (Cause, usize)> {
        let t = group.transform();
        let transform =
            outer * DAffine2::from_cols_array(&[t.sx, t.ky, t.kx, t.sy, t.tx, t.ty].map(widened));
        for node in group.children() {
            match node {
                usvg::Node::Group(group) => self.group(group, transform)?,
                usvg::Node::Path(path) if !path.is_visible() => {
                    self.builder.skip("hidden paths", 1)
                }
                usvg::Node::Path(path) => match self.prepared.outline(path) {
                    Some(outline) => self
                        .curves(outline.name.as_deref(), &outline.segments, transform)
                        .map_err(|cause| (cause, outline.offset))?,
                    None => {
                        let name = Some(path.id()).filter(|id| !id.is_empty());
                        self.curves(name, &segments(path), transform)
                            .map_err(|cause| (cause, 0))?;
                    }
                },
                usvg::Node::Image(_) | usvg::Node::Text(_) => {}
            }
        }
        Ok(())
    }

    fn curves(
        &mut self,
        name: Option<&str>,
        segments: &[Segment],
        transform: DAffine2,
    ) -> Result<(), Cause> {
        for segment in segments {
            let points =
                segment.points().iter().map(|&point| transform.transform_point2(point).extend(0.0));
            let draft = Draft {
                points: points.collect(),
                weights: segment.weight.map(|w| vec![1.0, w, 1.0]),
            };
            let shape = draft.shape(Kind::Curve).map_err(|error| self.builder.invalid(error))?;
            self.builder.push(name, shape)?;
        }
        Ok(())
    }
}

/// The shortest decimal that rounds to this `f32`, which is what the file says if it has six digits
/// or fewer.
fn widened(number: f32) -> f64 {
    if number.fract() == 0.0 {
        number.into()
    } else {
        number.to_string().parse().unwrap_or(f64::NAN)
    }
}

/// The outline as usvg made it.
fn segments(path: &usvg::Path) -> Vec<Segment> {
    let wide = |point: Point| DVec2::new(widened(point.x), widened(point.y));
    let mut pen = Pen::default();
    for segment in path.data().segments() {
        match segment {
            PathSegment::MoveTo(a) => pen.move_to(wide(a)),
            PathSegment::LineTo(a) => pen.reach(wide(a)),
            PathSegment::QuadTo(a, b) => pen.draw(&[a, b].map(wide)),
            PathSegment::CubicTo(a, b, c) => pen.draw(&[a, b, c].map(wide)),
            PathSegment::Close => pen.close(),
        }
    }
    pen.segments
}

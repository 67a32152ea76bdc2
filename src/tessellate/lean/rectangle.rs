//! The first triangles of a small face whose outline is a rectangle of parameters, as that of a whole
//! patch is. Clipping its corners takes a tenth of the time of a general triangulation.

use super::chart::Chart;
use super::outline::Segment;
use super::sheet::{Border, Link, Node, Sheet};
use super::target::Target;
use glam::DVec2;

/// Each triangle takes a search round the outline.
const MOST_SEGMENTS: usize = 48;

/// A vertex of the polygon that is left.
#[derive(Clone, Copy)]
struct Corner {
    node: u32,
    place: DVec2,
    /// A bit for each side of the rectangle that it lies on.
    sides: u8,
    /// What is across the polygon's side from here to the next.
    onward: Link,
}

/// `None` unless the segments go once round their own box, end to end, each with a length.
pub(super) fn triangulate(
    chart: &Chart,
    target: &Target,
    segments: &[Segment],
    [low, high]: [DVec2; 2],
    scale: DVec2,
) -> Option<Sheet> {
    if chart.has_lines() || segments.len() > MOST_SEGMENTS {
        return None;
    }
    let sides = |uv: DVec2| {
        u8::from(uv.y == low.y)
            | u8::from(uv.x == high.x) << 1
            | u8::from(uv.y == high.y) << 2
            | u8::from(uv.x == low.x) << 3
    };
    // For each segment: its side, how far along that it starts, its index, and which end comes first.
    let mut ring = Vec::with_capacity(segments.len());
    for (index, Segment { ends: [a, b], .. }) in segments.iter().enumerate() {
        let common = sides(a.uv) & sides(b.uv);
        if !common.is_power_of_two() || a.uv == b.uv {
            return None;
        }
        let side = common.ilog2() as usize;
        let [from, to] = [a, b].map(|end| if side < 2 { end.uv[side] } else { -end.uv[side - 2] });
        ring.push((side as u8, from.min(to), index as u8, to < from));
    }
    ring.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let directed = |&(_, _, index, is_turned): &(u8, f64, u8, bool)| {
        let Segment { ends: [a, b], on } = &segments[usize::from(index)];
        (if is_turned { [b, a] } else { [a, b] }, *on)
    };

    let (mut sheet, mut polygon) = (Sheet::new(scale, ring.len()), Vec::with_capacity(ring.len()));
    let ([_, mut reached], _) = directed(ring.last()?);
    for ([from, to], on) in ring.iter().map(directed) {
        let (position, next) = (target.position(from.stop.point), target.position(to.stop.point));
        if reached.uv != from.uv
            || target.position(reached.stop.point) != position
            || position == next
        {
            return None;
        }
        let node = Node::new(chart, target, from.uv, low.midpoint(high));
        let node = sheet.add_node(Node { position, is_shared: true, ..node });
        sheet.borders.push(Border { on, stops: [from.stop, to.stop] });
        polygon.push(Corner {
            node,
            place: from.uv * scale,
            sides: sides(from.uv),
            onward: Link::Border(node),
        });
        reached = to;
    }
    clip(&mut sheet, polygon)?;
    Some(sheet)
}

/// Cuts off the corner with the shortest diagonal, again and again. The polygon is convex, so any
/// diagonal will do that does not run along a side.
fn clip(sheet: &mut Sheet, mut polygon: Vec<Corner>) -> Option<()> {
    while polygon.len() > 3 {
        let last = polygon.len() - 1;
        let around =
            |k: usize| [if k == 0 { last } else { k - 1 }, if k == last { 0 } else { k + 1 }];
        let (mut shortest, mut tip) = (f64::INFINITY, None);
        for k in 0..polygon.len() {
            let [before, after] = around(k).map(|k| &polygon[k]);
            let length = before.place.distance_squared(after.place);
            if before.sides & after.sides == 0 && length < shortest {
                (shortest, tip) = (length, Some(k));
            }
        }
        let (tip, [before, after]) = (tip?, around(tip?));
        let first = sheet.add_triangle([before, tip, after].map(|k| polygon[k].node));
        sheet.join(first, polygon[before].onward);
        sheet.join(first + 1, polygon[tip].onward);
        polygon[before].onward = Link::Inner(first as u32 + 2);
        polygon.remove(tip);
    }
    let first = sheet.add_triangle(polygon.first_chunk()?.map(|corner: Corner| corner.node));
    (first..).zip(polygon).for_each(|(half, corner)| sheet.join(half, corner.onward));
    Some(())
}

//! A whole model made ready for the kernels: a slot and a block for each shape.

use super::block::{CURVE_NET, Packer, Row, SURFACE_NET, Slack, Source};
use super::slot::{Slot, flag};
use crate::geometry::square_net::{self, SquareNet, boundary_of, corner_of};
use crate::geometry::{EdgeKind, Model, Shape, Topology};
use crate::tessellate::Error;
use crate::tessellate::error::zeroed;
use crate::tessellate::limits::{SIZES, check_model, check_weld_distance, origin_of};
use glam::DVec3;
use rayon::prelude::*;

/// Marks a side that has no edge to agree on.
pub(super) const NO_EDGE: u32 = u32::MAX;
/// Shapes are handed to threads in groups of about this many block rows.
const GROUP_ROWS: usize = 2048;

/// What a kernel may assume of all surfaces, or of all curves, of a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub(super) max_degree: usize,
    /// Some degree is less than the greatest.
    pub(super) mixed: bool,
    /// One rational shape makes all so, as both sides of an edge must round alike.
    pub(super) rational: bool,
}

pub(super) struct Packed {
    pub(super) topology: Topology,
    pub(super) origin: DVec3,
    pub(super) size: f64,
    /// The surfaces, then the curves, then one more that holds the totals.
    pub(super) slots: Vec<Slot>,
    pub(super) surface_count: usize,
    pub(super) surfaces: Variant,
    pub(super) curves: Variant,
    pub(super) blocks: Vec<Row>,
}

impl Packed {
    /// Lays out the slots. The blocks are zero until [`Self::fill`].
    #[cfg(feature = "gpu")]
    pub(super) fn new(model: &Model, weld_distance: Option<f64>) -> Result<Self, Error> {
        Ok(Self::new_beside(model, weld_distance, drop)?.0)
    }

    /// The same, while other threads do some `work` that needs only the model's size.
    pub(super) fn new_beside<T: Send>(
        model: &Model,
        weld_distance: Option<f64>,
        work: impl FnOnce(f64) -> T + Send,
    ) -> Result<(Self, T), Error> {
        check_weld_distance(weld_distance)?;
        let size = check_model(model)?;
        let of_kind = |curves: bool| {
            let shapes = model.shapes().iter().enumerate();
            shapes.filter(move |(_, shape)| matches!(shape, Shape::Curve(_)) == curves)
        };
        let survey = || {
            let order = of_kind(false).chain(of_kind(true)).map(|(index, _)| index);
            let variants =
                [false, true].map(|curves| variant(of_kind(curves).map(|(_, shape)| shape)));
            (Vec::from_iter(order), of_kind(false).count(), variants, origin_of(model, size))
        };
        let (topology, ((order, surface_count, [surfaces, curves], origin), done)) = rayon::join(
            || Topology::of_size(model, size, weld_distance),
            || (survey(), work(size)),
        );
        let mut slots = Vec::with_capacity(order.len() + 1);
        slots.par_extend(
            order.par_iter().with_min_len(1024).map(|&index| slot_of(model, &topology, index)),
        );
        let mut rows = 0;
        for slot in &mut slots {
            slot.block = rows as u32;
            rows += block_length(slot) as u64;
        }
        let bytes = rows * size_of::<Row>() as u64;
        let block = u32::try_from(rows).map_err(|_| Error::OutOfMemory { bytes })?;
        slots.push(Slot { block, ..Slot::default() });
        let blocks = zeroed(block as usize)?;
        Ok((Self { topology, origin, size, slots, surface_count, surfaces, curves, blocks }, done))
    }

    /// Fills every block, and returns what `visit` makes of each shape, by slot.
    pub(super) fn fill<State: Default, T: Send>(
        &mut self,
        model: &Model,
        visit: impl Fn(&Self, &mut State, &Slot, &SquareNet, Slack) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let mut blocks = std::mem::take(&mut self.blocks);
        let groups = split(&self.slots, &mut blocks, GROUP_ROWS, |slot| slot.block);
        let pack_group = |(packer, state): &mut (Packer, State), (slots, out): Group<Row>| {
            let pack = |slot: &Slot| {
                let block = &mut out[(slot.block - slots[0].block) as usize..];
                let slack = self.pack(packer, model, slot, block)?;
                Ok(visit(self, state, slot, &packer.square, slack))
            };
            slots.iter().map(pack).collect::<Result<Vec<T>, Error>>()
        };
        let results: Vec<_> =
            groups.into_par_iter().map_init(Default::default, pack_group).collect();
        self.blocks = blocks;
        let mut visited = Vec::with_capacity(self.slots.len());
        for group in results {
            visited.extend(group?);
        }
        Ok(visited)
    }

    /// Fills one slot's block.
    pub(super) fn pack(
        &self,
        packer: &mut Packer,
        model: &Model,
        slot: &Slot,
        block: &mut [Row],
    ) -> Result<Slack, Error> {
        let source = Source { model, topology: &self.topology, origin: self.origin };
        let slack = packer.pack(source, slot, self.variant(slot).rational, block);
        let extent = slack.reach + (packer.square.anchor - self.origin).length();
        if extent <= 100.0 * SIZES.end() { Ok(slack) } else { Err(Error::Size { size: extent }) }
    }

    pub(super) fn variant(&self, slot: &Slot) -> Variant {
        if slot.is_curve() { self.curves } else { self.surfaces }
    }

    /// The slots of shapes, without the last.
    pub(super) fn shape_slots(&self) -> &[Slot] {
        &self.slots[..self.slots.len() - 1]
    }
}

pub(super) type Group<'a, T> = (&'a [Slot], &'a mut [T]);

/// Cuts `out` between slots into groups of at least `length` elements, for threads to fill.
pub(super) fn split<'a, T>(
    mut slots: &'a [Slot],
    mut out: &'a mut [T],
    length: usize,
    start: impl Fn(&Slot) -> u32,
) -> Vec<Group<'a, T>> {
    let mut groups = Vec::new();
    while slots.len() > 1 {
        let offset = |slot: &Slot| (start(slot) - start(&slots[0])) as usize;
        let count = slots.partition_point(|slot| offset(slot) < length).min(slots.len() - 1);
        let filled;
        (filled, out) = out.split_at_mut(offset(&slots[count]));
        groups.push((&slots[..count], filled));
        slots = &slots[count..];
    }
    groups
}

fn variant<'a>(shapes: impl Iterator<Item = &'a Shape>) -> Variant {
    let (mut least, mut variant) = (usize::MAX, Variant::default());
    for shape in shapes {
        for degree in square_net::degrees(shape).into_iter().filter(|&degree| degree > 0) {
            (least, variant.max_degree) = (least.min(degree), variant.max_degree.max(degree));
        }
        variant.rational |= shape.weights().is_some();
    }
    Variant { mixed: least < variant.max_degree, ..variant }
}

/// A shape's slot at the least rates, before it has a place.
fn slot_of(model: &Model, topology: &Topology, index: usize) -> Slot {
    let shape = &model.shapes()[index];
    let degrees = square_net::degrees(shape);
    let flags = Slot::degree_bits(degrees);
    let mut slot = Slot { shape: index as u32, flags, rates: [1, 0], ..Slot::default() };
    if matches!(shape, Shape::Curve(_)) {
        return slot;
    }
    let links = topology.links(index);
    let corners = [0, 1, 2, 3].map(|corner| links.corners[corner_of(shape, corner)]);
    let mut set = |flag: u32, on: bool| slot.flags |= flag * u32::from(on);
    set(flag::FLIPPED, links.flipped);
    set(flag::TRIANGLE, matches!(shape, Shape::Triangle(_)));
    set(flag::PINCHED, corners[0] == corners[2] || corners[1] == corners[3]);
    let shape_closes = |side: usize| {
        let ends = [1, 3].map(|turn| boundary_of(shape, (side + turn) % 4));
        matches!(ends, [Some(a), Some(b)] if links.edges[a] == links.edges[b])
    };
    let edge_degrees = [0, 1, 2, 3].map(|side| {
        let Some(boundary) = boundary_of(shape, side) else {
            set(flag::COLLAPSED << side, true);
            return degrees[1] as u8;
        };
        let edge = &topology.edges()[links.edges[boundary] as usize];
        set(flag::COLLAPSED << side, edge.kind() == EdgeKind::Collapsed);
        set(flag::REVERSED << side, links.reversed[boundary]);
        let is_loop = match edge.kind() {
            EdgeKind::Collapsed => shape_closes(side),
            _ => corners[side] == corners[(side + 1) % 4],
        };
        set(flag::LOOP << side, is_loop);
        let owner = edge.sides()[0];
        square_net::degrees(&model.shapes()[owner.shape])[owner.boundary % 2] as u8
    });
    Slot { edge_degrees, rates: [1, 1], ..slot }
}

/// The edge whose rate each side takes. A collapsed side has none, nor has a curve.
#[inline]
pub(super) fn edges_of(topology: &Topology, slot: &Slot) -> [u32; 4] {
    let edges = topology.links(slot.shape as usize).edges;
    let edge = |side: usize| match slot.is_curve() || slot.has(flag::COLLAPSED << side) {
        true => NO_EDGE,
        false => edges[slot.in_shape(side)],
    };
    [edge(0), edge(1), edge(2), edge(3)]
}

fn block_length(slot: &Slot) -> usize {
    let [n, m] = slot.degrees();
    if slot.is_curve() {
        return CURVE_NET + n + 1;
    }
    let edges: usize = slot.edge_degrees.iter().map(|&degree| usize::from(degree) + 1).sum();
    SURFACE_NET + (n + 1) * (m + 1) + edges
}

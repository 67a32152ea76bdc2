//! Making one join smooth without spoiling the others.
//!
//! Reshaping a patch moves its edges beside the join, which spoils the joins across those. Each is
//! made again by reshaping the neighbour, and so on outward, as far as that helps.

use super::change::Change;
use super::draft::Draft;
use super::{Document, Selection};
use anyhow::Result;
use casteljau::Model;
use casteljau::geometry::{Continuity, EdgeKind, Join, Side, Topology};
use std::collections::{BTreeMap, BTreeSet};

/// Shapes this many joins away may be reshaped. Their neighbours' edges follow, which the next ring feels.
const REACH: usize = 2;
const MOST_REPAIRS: usize = 24;

pub struct Smoothed {
    /// How many shapes changed besides the subject.
    pub reshaped: usize,
    /// The joins that are less smooth than they were, in words.
    pub losses: Vec<String>,
}

type Key = [(usize, usize); 2];

fn key(join: &Join) -> Key {
    let [a, b] = join.sides.map(|side| (side.shape, side.boundary));
    [a.min(b), a.max(b)]
}

fn joins_of(model: &Model) -> BTreeMap<Key, Join> {
    model.joins(&Topology::new(model)).into_iter().map(|join| (key(&join), join)).collect()
}

/// Reshapes the second side. If `linked`, the edges of its other neighbours bend to match.
fn reshape(model: &mut Model, join: &Join, continuity: Continuity, linked: bool) -> Result<()> {
    let (topology, index, mut draft) =
        (Topology::new(model), join.sides[1].shape, Draft::default());
    model.smooth(join, continuity)?;
    for edge in topology.edges().iter().filter(|edge| linked && edge.kind() == EdgeKind::Shared) {
        if let Some(&leader) = edge.sides().iter().find(|side| side.shape == index) {
            for &follower in edge.sides().iter().filter(|side| side.shape != index) {
                draft.conform(model, leader, follower)?;
            }
        }
    }
    draft.into_change(model).apply(model);
    Ok(())
}

/// The shapes around one, nearest first, each with the number of joins to it.
fn neighbourhood(model: &Model, centre: usize, rings: usize) -> Vec<(usize, usize)> {
    let joins = model.joins(&Topology::new(model));
    let (mut found, mut seen) = (vec![(centre, 0)], BTreeSet::from([centre]));
    for ring in 1..=rings {
        let pairs = joins
            .iter()
            .flat_map(|join| [[join.sides[0], join.sides[1]], [join.sides[1], join.sides[0]]]);
        let next: BTreeSet<usize> = pairs
            .filter(|[a, b]| seen.contains(&a.shape) && !seen.contains(&b.shape))
            .map(|[_, b]| b.shape)
            .collect();
        found.extend(next.iter().map(|&shape| (shape, ring)));
        seen.extend(next);
    }
    found
}

/// A few shapes as a model of their own, in which the subject is shape 0.
struct Trial {
    model: Model,
    /// Each join that falls short of what is wanted of it, with what it is now.
    shortfalls: Vec<(Key, Option<Join>)>,
}

impl Trial {
    fn new(model: Model, wanted: &BTreeMap<Key, Continuity>) -> Self {
        let joins = joins_of(&model);
        let short = wanted
            .iter()
            .filter(|(key, least)| joins.get(*key).is_none_or(|join| join.continuity < **least));
        Self { shortfalls: short.map(|(key, _)| (*key, joins.get(key).copied())).collect(), model }
    }

    /// The best that is reached by mending shortfalls, each from the side that changed first.
    fn repaired(self, wanted: &BTreeMap<Key, Continuity>, goal: Key, movable: usize) -> Self {
        let (mut order, mut tried, mut trials) = (vec![0], BTreeSet::new(), vec![self]);
        while let Some(last) = trials.last().filter(|_| tried.len() < MOST_REPAIRS) {
            let rank = |side: &Side| {
                order.iter().position(|&shape| shape == side.shape).unwrap_or(usize::MAX)
            };
            let mut mendable = last.shortfalls.iter().filter_map(|&(key, join)| {
                let mut join = join.filter(|_| !tried.contains(&key))?;
                join.sides.sort_by_key(|side| (rank(side), side.shape));
                (join.sides[1].shape < movable).then_some((key, join))
            });
            let Some((key, join)) = mendable.next() else { break };
            let mut model = last.model.clone();
            tried.insert(key);
            order.push(join.sides[1].shape);
            if reshape(&mut model, &join, wanted[&key], true).is_ok() {
                trials.push(Self::new(model, wanted));
            }
        }
        let cost = |trial: &Self| {
            (trial.shortfalls.iter().any(|&(key, _)| key == goal), trial.shortfalls.len())
        };
        trials.into_iter().min_by_key(cost).expect("the first trial is never taken out")
    }
}

impl Document {
    /// Reshapes the second side of `join`. With linked neighbours, those follow so that their joins last.
    pub fn smooth(&mut self, join: &Join, continuity: Continuity) -> Result<Smoothed> {
        let (model, linked) = (self.model(), self.linked);
        let near = neighbourhood(model, join.sides[1].shape, REACH + 2);
        let local: Model = near.iter().map(|&(shape, _)| model.shapes()[shape].clone()).collect();
        let mut own = *join;
        own.sides.iter_mut().for_each(|side| {
            side.shape = near.iter().position(|near| near.0 == side.shape).unwrap_or(0)
        });
        let mut wanted: BTreeMap<Key, Continuity> =
            joins_of(&local).into_iter().map(|(key, join)| (key, join.continuity)).collect();
        wanted.insert(key(&own), continuity);
        let movable = if linked { near.partition_point(|&(_, ring)| ring <= REACH) } else { 0 };
        let attempt = |continuity| {
            let mut model = local.clone();
            reshape(&mut model, &own, continuity, linked)?;
            anyhow::Ok(Trial::new(model, &wanted).repaired(&wanted, key(&own), movable))
        };
        let mut best = attempt(continuity)?;
        // G1 picks a ratio of speeds for each patch, and neighbours may agree only on that of C1.
        if continuity == Continuity::G1
            && !best.shortfalls.is_empty()
            && let Ok(other) = attempt(Continuity::C1)
        {
            best = std::cmp::min_by_key(best, other, |trial| trial.shortfalls.len());
        }

        let loss = |(key, now): &(Key, Option<Join>)| {
            let ([a, b], now) = (
                key.map(|(shape, _)| near[shape].0),
                now.map_or(Continuity::Broken, |join| join.continuity),
            );
            format!(
                "that of shapes {} and {} went from {} to {now}",
                a.min(b),
                a.max(b),
                wanted[key]
            )
        };
        // Rounding alone is no change.
        let slack = 1e-12 * local.size();
        let differs = |index: usize| {
            let (old, new) = (&local.shapes()[index], &best.model.shapes()[index]);
            old.weights() != new.weights()
                || old.points().len() != new.points().len()
                || old.points().iter().zip(new.points()).any(|(a, b)| a.distance(*b) > slack)
        };
        let changed: Vec<usize> =
            (0..near.len()).filter(|&index| index == 0 || differs(index)).collect();
        let smoothed = Smoothed {
            reshaped: changed.len() - 1,
            losses: best.shortfalls.iter().map(loss).collect(),
        };
        let replace = |change: Change, index: usize| {
            change.replace(model, near[index].0, [best.model.shapes()[index].clone()])
        };
        self.commit(
            changed.into_iter().fold(Change::default(), replace),
            Selection::Shape(near[0].0),
        );
        Ok(smoothed)
    }
}

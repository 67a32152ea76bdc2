//! Gathers the contacts between the legs of two curves into crossings, tangencies and overlaps.

use super::frame::Frame;
use super::gap::{Gap, Sample};
use super::track::{Leg, Track};
use crate::geometry::Curve;

/// The distance at which curves are taken to meet, as a share of their extent.
const TOLERANCE: f64 = 1e-12;
/// A contact reaches as far as the gap is within this many tolerances, but needs a sample within
/// one. The margin keeps rounding from breaking the fringe of a tangency into several contacts.
const FRINGE: f64 = 3.0;
/// Marks this many tolerances apart along both curves are one place.
const SAME_PLACE: f64 = 16.0;
/// The sine of the angle below which tangents are parallel.
const PARALLEL: f64 = 1e-9;

/// Where a meeting starts and, for an overlap, where it ends, as parameters on the two curves.
type Meeting = ([f64; 2], Option<[f64; 2]>);

pub(super) fn meetings([a, b]: [&Curve; 2]) -> Vec<Meeting> {
    // Taking the curves in an order of their own makes the answer the same either way round.
    let numbers =
        |curve: &Curve| Vec::from_iter(curve.net.iter().map(|c| [c.point.x, c.point.y, c.weight]));
    let is_swapped = numbers(b) < numbers(a);
    let frame = Frame::new(if is_swapped { [b, a] } else { [a, b] });
    let oriented = |(start, end): Meeting| {
        let as_asked = |found| {
            let [s, t] = frame.given(found);
            if is_swapped { [t, s] } else { [s, t] }
        };
        match (as_asked(start), end.map(as_asked)) {
            (start, Some(end)) if end < start => (end, Some(start)),
            meeting => meeting,
        }
    };
    let mut found = Vec::from_iter(unordered(&frame).into_iter().map(oriented));
    found.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    found
}

fn unordered(frame: &Frame) -> Vec<Meeting> {
    if frame.is_apart(SAME_PLACE * (TOLERANCE + frame.noise)) {
        return Vec::new();
    }
    let tracks = frame.nets.each_ref().map(|net| Track::new(net));
    let corners = tracks.each_ref().map(Track::corners);
    let reaches = corners.iter().flatten().map(|corner| corner.point.abs().max_element());
    let tolerance = TOLERANCE * reaches.fold(1.0, f64::max) + frame.noise;
    let [first, second] = [0, 1].map(|k| tracks[k].legs(corners[k].clone(), tolerance));
    let pairs = first.iter().flat_map(|a| second.iter().map(move |b| [a, b]));
    let contacts = Vec::from_iter(pairs.flat_map(|legs| contacts(legs, tolerance)));
    let place = SAME_PLACE * tolerance;
    let meeting = |group: Vec<Contact>| {
        let overlaps = overlaps(&group, place);
        let best = group.iter().map(|contact| contact.best).min_by(Mark::by_merit);
        let point = best.filter(|_| overlaps.is_empty()).map(|best| (best.parameters, None));
        overlaps.into_iter().chain(point)
    };
    groups(contacts, place).into_iter().flat_map(meeting).collect()
}

/// A place where the curves are close.
#[derive(Clone, Copy)]
struct Mark {
    parameters: [f64; 2],
    ways: [f64; 2],
    /// Whether either curve ends or turns back here.
    is_stop: bool,
    /// Lower for a better one to stand for a whole contact.
    merit: (u8, f64),
}

impl Mark {
    fn new(legs: [&Leg; 2], Sample { spots, gap, .. }: Sample, tolerance: f64) -> Self {
        let is_stop = (0..2).any(|k| legs[k].stops_at(spots[k]));
        let sine = spots[0].velocity.normalize().perp_dot(spots[1].velocity.normalize()).abs();
        let merit = match gap.abs() {
            gap if gap > tolerance => (3, gap),
            gap if is_stop => (0, gap),
            _ if sine <= PARALLEL => (1, sine),
            gap => (2, gap),
        };
        let ways = [0, 1].map(|k| legs[k].way_to(spots[k]));
        Self { parameters: spots.map(|spot| spot.t), ways, is_stop, merit }
    }

    fn by_merit(&self, other: &Self) -> std::cmp::Ordering {
        self.merit.0.cmp(&other.merit.0).then(self.merit.1.total_cmp(&other.merit.1))
    }

    fn is_at(&self, other: &Self, place: f64) -> bool {
        (0..2).all(|k| (self.ways[k] - other.ways[k]).abs() <= place)
    }
}

/// A stretch over which two legs are close, which may have no length.
struct Contact {
    /// In order along the first curve.
    ends: [Mark; 2],
    best: Mark,
    /// Whether it goes on for as long as both legs do.
    is_whole: bool,
    /// Whether the legs come within the tolerance.
    is_close: bool,
}

fn contacts(legs: [&Leg; 2], tolerance: f64) -> Vec<Contact> {
    let samples = Gap::samples(legs, tolerance);
    let contact = |run: &[Sample]| {
        let marks = Vec::from_iter(run.iter().map(|&sample| Mark::new(legs, sample, tolerance)));
        let mut ends = [*marks.first()?, *marks.last()?];
        ends.sort_by(|a, b| a.ways[0].total_cmp(&b.ways[0]));
        Some(Contact {
            ends,
            best: marks.into_iter().min_by(Mark::by_merit)?,
            is_whole: run.len() == samples.len(),
            is_close: run.iter().any(|sample| sample.gap.abs() <= tolerance),
        })
    };
    samples.split(|sample| sample.gap.abs() > FRINGE * tolerance).filter_map(contact).collect()
}

/// Contacts that lead on to one another, wherever any of them is close.
fn groups(contacts: Vec<Contact>, place: f64) -> Vec<Vec<Contact>> {
    let mut groups: Vec<Vec<Contact>> = Vec::new();
    for contact in contacts {
        let adjoins = |other: &Contact| {
            other.ends.iter().any(|end| contact.ends.iter().any(|own| own.is_at(end, place)))
        };
        let joined = groups.extract_if(.., |group| group.iter().any(adjoins));
        let mut group = Vec::from_iter(joined.flatten());
        group.push(contact);
        groups.push(group);
    }
    groups.retain(|group| group.iter().any(|contact| contact.is_close));
    groups
}

/// Algebraic curves that share a stretch share it until one of them ends or turns back. So an
/// overlap is a chain of whole contacts from one stop to another, and any other chain is a tangency.
fn overlaps(group: &[Contact], place: f64) -> Vec<Meeting> {
    let is_rising = |[start, end]: &[Mark; 2]| start.ways[1] < end.ways[1];
    let mut links = Vec::from_iter(group.iter().filter(|one| one.is_whole).map(|one| one.ends));
    links.sort_by(|a, b| a[0].ways[0].total_cmp(&b[0].ways[0]));
    let is_long = |[start, end]: &[Mark; 2]| !start.is_at(end, place);
    let mut chains: Vec<[Mark; 2]> = Vec::new();
    for link in links.into_iter().filter(is_long) {
        let leads_here = |chain: &&mut [Mark; 2]| {
            chain[1].is_at(&link[0], place) && is_rising(chain) == is_rising(&link)
        };
        match chains.iter_mut().find(leads_here) {
            Some(chain) => chain[1] = link[1],
            None => chains.push(link),
        }
    }
    let stop_at = |end: Mark| {
        let marks = [end].into_iter().chain(group.iter().flat_map(|contact| contact.ends));
        marks
            .filter(|mark| mark.is_stop)
            .find(|mark| mark.is_at(&end, place))
            .map(|mark| mark.parameters)
    };
    chains
        .into_iter()
        .filter_map(|[start, end]| Some((stop_at(start)?, Some(stop_at(end)?))))
        .collect()
}

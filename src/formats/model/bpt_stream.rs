//! The quick way through bpt as programs write it: a count, then for each patch a line of degrees
//! and a line for each point. Passages go from the file to patches on all threads, so neither the
//! text nor its numbers are ever in memory whole.

use crate::formats::limits;
use crate::formats::text::{PASSAGE_LENGTH, Plain};
use crate::{Model, Patch, Shape};
use glam::DVec3;
use rayon::prelude::*;
use std::io::Read;
use std::sync::atomic::{AtomicUsize, Ordering};

/// More than a patch of the highest degree takes.
const LONGEST_PASSAGE: usize = 1 << 20;
/// Enough for the count and the first degrees.
const HEAD: u64 = 32;

/// `None` if the file has anything else, or any fault. `bpt.rs` then reads it, or says why not.
pub fn read(mut file: impl Read + Send) -> Option<Model> {
    let mut rest = Vec::new();
    file.by_ref().take(HEAD).read_to_end(&mut rest).ok()?;
    let first: Vec<u8> = rest.drain(..=memchr::memchr(b'\n', &rest)?).collect();
    let [count] = Plain::read(&first)?.numbers[..] else { return None };
    if count < 1.0 || count > limits::SHAPES.most as f64 {
        return None;
    }
    let (points, mut rest) = (AtomicUsize::new(0), Some(rest));
    let passages = std::iter::from_fn(|| Some(next_passage(&mut file, rest.take()?, &mut rest)));
    let read = |(index, passage): (usize, Option<Vec<u8>>)| {
        let plain = Plain::read(&passage?)?;
        // No patch has fewer than four points, so this keeps the shapes within reason too.
        let own = plain.numbers.len() / 3;
        limits::POINTS.check(points.fetch_add(own, Ordering::Relaxed) + own).ok()?;
        Some((index, patches(&plain)?))
    };
    let mut runs: Vec<_> = passages.enumerate().par_bridge().map(read).collect::<Option<_>>()?;
    runs.sort_unstable_by_key(|run| run.0);
    let mut shapes = Vec::with_capacity(runs.iter().map(|run| run.1.len()).sum());
    runs.into_iter().for_each(|run| shapes.extend(run.1));
    (shapes.len() as f64 == count).then(|| shapes.into_iter().collect())
}

/// Reads on from `start` to where a patch ends. Unless the file does too, `rest` gets what follows.
fn next_passage(
    file: &mut impl Read,
    start: Vec<u8>,
    rest: &mut Option<Vec<u8>>,
) -> Option<Vec<u8>> {
    let mut passage = start;
    while passage.len() < LONGEST_PASSAGE {
        passage.reserve_exact(PASSAGE_LENGTH);
        if file.take(PASSAGE_LENGTH as u64).read_to_end(&mut passage).ok()? < PASSAGE_LENGTH {
            return Some(passage);
        }
        let mut ends = memchr::memrchr_iter(b'\n', &passage);
        let mut end = ends.next()?;
        let is_degrees = |&before: &usize| {
            let line = &passage[before..std::mem::replace(&mut end, before)];
            line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).count() == 2
        };
        if let Some(before) = ends.find(is_degrees) {
            *rest = Some(passage.split_off(before + 1));
            return Some(passage);
        }
    }
    None
}

fn patches(Plain { numbers, starts, .. }: &Plain) -> Option<Vec<Shape>> {
    let degree = |number: f64| {
        let degree = (number as usize).clamp(1, limits::SURFACE_DEGREE.most);
        (degree as f64 == number).then_some(degree)
    };
    let (mut shapes, mut rows, mut at) = (Vec::with_capacity(starts.len() / 17), &starts[..], 0);
    while let Some((header, after)) = rows.split_first() {
        let [n, m] = [degree(*numbers.get(at)?)?, degree(*numbers.get(at + 1)?)?];
        let own;
        (own, rows) = after.split_at_checked((n + 1) * (m + 1))?;
        let is_regular =
            own.iter().zip((at + 2..).step_by(3)).all(|(row, at)| row.number as usize == at);
        let points = numbers
            .get(at + 2..at + 2 + 3 * own.len())
            .filter(|_| is_regular && header.number as usize == at)?;
        shapes.push(
            Patch::new([n, m], points.as_chunks().0.iter().copied().map(DVec3::from_array))
                .ok()?
                .into(),
        );
        at += 2 + points.len();
    }
    (at == numbers.len()).then_some(shapes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::model::numeric;

    fn file(random: &mut fastrand::Rng, count: usize, most_degree: usize) -> String {
        let mut text = format!("{count}\n");
        for _ in 0..count {
            let [n, m] = [(); 2].map(|()| random.usize(1..=most_degree));
            text += &format!("{n} {m}\n");
            for _ in 0..(n + 1) * (m + 1) {
                text +=
                    &format!("{} {:.3} {:e}\r\n", random.i8(..), random.f64() - 0.5, random.f32());
            }
        }
        text
    }

    #[test]
    fn it_reads_what_the_general_reader_does_or_leaves_the_file_to_that() {
        let (mut random, mut damaged) = (fastrand::Rng::with_seed(1), 0);
        for (count, degree) in [(3000, 4), (30, 64)] {
            let text = file(&mut random, count, degree);
            assert!(text.len() > 8 * PASSAGE_LENGTH);
            assert_eq!(read(text.as_bytes()).unwrap(), numeric::read(&text, "").unwrap().model);
        }
        for trial in 0..20_000 {
            let mut text = file(&mut random, 1 + trial % 5, 3);
            assert_eq!(read(text.as_bytes()).unwrap(), numeric::read(&text, "").unwrap().model);
            let at = random.usize(..text.len());
            let end = (at + random.usize(..4)).min(text.len());
            text.replace_range(
                at..end,
                random.choice(["", " ", "\n", "\r", "1", "0", ".", "#", " 2 "]).unwrap(),
            );
            if let Some(model) = read(text.as_bytes()) {
                let document = numeric::read(&text, "").unwrap();
                assert_eq!((model, Vec::new()), (document.model, document.warnings), "{text}");
                damaged += 1;
            }
        }
        assert!((2000..18_000).contains(&damaged));
    }
}

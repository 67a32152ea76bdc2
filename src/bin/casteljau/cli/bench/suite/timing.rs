//! Timing that stays fair on a machine whose speed drifts.

use super::table::figure;
use anyhow::Result;
use std::fmt;
use std::time::{Duration, Instant};

/// How long to measure.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How many turns each contender gets.
    pub rounds: usize,
    /// A contender repeats for this long in its turn, so that a short job is measured warm.
    pub turn: Duration,
    /// A contender whose run takes longer than this gets no more turns.
    pub patience: Duration,
}

/// A figure from each round. It is shown as their median and range.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples(pub Vec<f64>);

impl Samples {
    /// The middle one.
    pub fn median(&self) -> f64 {
        median(self.0.clone())
    }

    /// The least and the greatest.
    pub fn range(&self) -> [f64; 2] {
        [f64::min, f64::max].map(|pick| self.0.iter().copied().fold(f64::NAN, pick))
    }

    /// Each of them changed.
    pub fn map(&self, change: impl Fn(f64) -> f64) -> Self {
        Self(self.0.iter().copied().map(change).collect())
    }

    /// Seconds as milliseconds.
    pub fn millis(&self) -> Self {
        self.map(|seconds| seconds * 1e3)
    }

    /// The ratio in each round.
    pub fn over(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(own, other)| own / other).collect())
    }
}

impl fmt::Display for Samples {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [least, most] = self.range().map(figure);
        write!(out, "{} ({least}–{most})", figure(self.median()))
    }
}

/// How long `job` takes, not counting dropping what it returns.
pub fn time<T>(job: impl FnOnce() -> Result<T>) -> Result<Duration> {
    let start = Instant::now();
    let _result = std::hint::black_box(job()?);
    Ok(start.elapsed())
}

/// Lets the contenders take turns, and returns for each the medians of its turns, in
/// seconds. A change in load then falls on all of them alike.
pub fn interleave<T>(
    contenders: &[T],
    effort: Effort,
    time: impl FnMut(&T) -> Result<Duration>,
) -> Result<Vec<Samples>> {
    interleave_with_progress(contenders, effort, time, |_| {})
}

/// The same, calling `progress` with the fraction of the turns that are over.
pub fn interleave_with_progress<T>(
    contenders: &[T],
    effort: Effort,
    mut time: impl FnMut(&T) -> Result<Duration>,
    progress: impl Fn(f64),
) -> Result<Vec<Samples>> {
    let mut turns = vec![Vec::new(); contenders.len()];
    for round in 0..effort.rounds {
        for (place, (contender, turns)) in contenders.iter().zip(&mut turns).enumerate() {
            progress(
                (round as f64 + place as f64 / contenders.len() as f64) / effort.rounds as f64,
            );
            if turns.last().is_some_and(|&last| last > effort.patience.as_secs_f64()) {
                continue;
            }
            let start = Instant::now();
            let mut runs = Vec::new();
            while runs.is_empty() || start.elapsed() < effort.turn {
                runs.push(time(contender)?.as_secs_f64());
            }
            turns.push(median(runs));
        }
    }
    Ok(turns.into_iter().map(Samples).collect())
}

/// The contender that takes the least time, after a first run to warm each up.
pub fn fastest<T>(mut contenders: Vec<T>, run: impl Fn(&T) -> Result<()>) -> Result<T> {
    contenders.iter().try_for_each(&run)?;
    let effort = Effort { rounds: 5, turn: Duration::ZERO, patience: Duration::MAX };
    let seconds = interleave(&contenders, effort, |contender| time(|| run(contender)))?;
    let best =
        (0..seconds.len()).min_by(|&a, &b| seconds[a].median().total_cmp(&seconds[b].median()));
    Ok(contenders.swap_remove(best.expect("there is a contender")))
}

/// The middle of at least one value.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

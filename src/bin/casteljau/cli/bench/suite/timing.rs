//! Timing that stays fair on a machine whose speed drifts.

use anyhow::Result;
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

/// How long `job` takes, not counting dropping what it returns.
pub fn time<T>(job: impl FnOnce() -> Result<T>) -> Result<Duration> {
    let start = Instant::now();
    let _result = std::hint::black_box(job()?);
    Ok(start.elapsed())
}

/// Lets the contenders take turns, and returns for each the median of its turns' medians, in
/// seconds. A change in load then falls on all of them alike.
pub fn interleave<T>(
    contenders: &[T],
    effort: Effort,
    mut time: impl FnMut(&T) -> Result<Duration>,
) -> Result<Vec<f64>> {
    let mut turns = vec![Vec::new(); contenders.len()];
    for _ in 0..effort.rounds {
        for (contender, turns) in contenders.iter().zip(&mut turns) {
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
    Ok(turns.into_iter().map(median).collect())
}

/// The contender that takes the least time, after a first run to warm each up.
pub fn fastest<T>(mut contenders: Vec<T>, run: impl Fn(&T) -> Result<()>) -> Result<T> {
    contenders.iter().try_for_each(&run)?;
    let effort = Effort { rounds: 5, turn: Duration::ZERO, patience: Duration::MAX };
    let seconds = interleave(&contenders, effort, |contender| time(|| run(contender)))?;
    let best = (0..seconds.len()).min_by(|&a, &b| seconds[a].total_cmp(&seconds[b]));
    Ok(contenders.swap_remove(best.expect("there is a contender")))
}

/// The middle of at least one value.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

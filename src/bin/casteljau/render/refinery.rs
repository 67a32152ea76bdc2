//! Makes finer meshes and fits of bodies in the background.

use crate::assembly::{Assembly, Fit, Skin};
use crate::task::Task;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use std::time::Duration;

/// As parts of a body's size: the least that `f32` can keep, and the most for a fit.
const FINEST: f64 = 2e-6;
const COARSEST_FIT: f64 = 1.6e-5;
/// Tolerances go in steps, so that zooming does not ask for a new mesh at every notch.
const STEP: f64 = 2.828;

#[derive(Clone, Copy)]
pub struct Wish {
    body: usize,
    is_fit: bool,
    tolerance: f64,
}

impl Wish {
    /// A fit leaves half of `wanted` to its tessellation.
    pub fn new(body: usize, is_fit: bool, wanted: f64, size: f64) -> Self {
        let share = if is_fit { (wanted / size / 2.0).min(COARSEST_FIT) } else { wanted / size };
        let steps = (share / FINEST).log(STEP).floor().max(0.0);
        Self { body, is_fit, tolerance: FINEST * STEP.powf(steps) * size }
    }
}

pub enum Made {
    Skin(Skin),
    Fit(Fit),
}

/// A wish, and what was made of it unless that failed.
type Outcome = (Wish, Option<Made>);

pub struct Refinery {
    assembly: Arc<Assembly>,
    task: Option<Task<Vec<Outcome>>>,
    /// For a body and whether it is a fit, the least tolerance that has been asked for.
    asked: FxHashMap<(usize, bool), f64>,
    unfit: FxHashSet<usize>,
}

impl Refinery {
    pub fn new(assembly: &Arc<Assembly>) -> Self {
        Self {
            assembly: Arc::clone(assembly),
            task: None,
            asked: Default::default(),
            unfit: Default::default(),
        }
    }

    pub fn is_busy(&self) -> bool {
        self.task.is_some()
    }

    /// Whether fitting this body has failed.
    pub fn has_no_fit(&self, body: usize) -> bool {
        self.unfit.contains(&body)
    }

    /// Unless it is busy, starts on those wishes that are new. Of a body's, the finest must be first.
    pub fn start(&mut self, mut wishes: Vec<Wish>) {
        if self.is_busy() {
            return;
        }
        wishes.retain(|wish| {
            let asked = self.asked.entry((wish.body, wish.is_fit)).or_insert(f64::INFINITY);
            wish.tolerance < std::mem::replace(asked, asked.min(wish.tolerance))
        });
        let assembly = Arc::clone(&self.assembly);
        self.task = (!wishes.is_empty()).then(|| {
            Task::start(move |progress| {
                let make = |wish @ Wish { body, is_fit, tolerance }| {
                    progress.begin("Refining")?;
                    let made = match is_fit {
                        true => assembly.fit(body, tolerance).map(Made::Fit),
                        false => assembly.finer_skin(body, tolerance, progress).map(Made::Skin),
                    };
                    Ok((wish, made))
                };
                wishes.into_par_iter().map(make).collect()
            })
        });
    }

    /// What was made for each body, if the work ends within this time.
    pub fn collect(&mut self, patience: Duration) -> Option<Vec<(usize, Made)>> {
        let results = self.task.as_ref()?.wait(patience)?.unwrap_or_default();
        self.task = None;
        let failed = results.iter().filter(|(wish, made)| wish.is_fit && made.is_none());
        self.unfit.extend(failed.map(|(wish, _)| wish.body));
        Some(results.into_iter().filter_map(|(wish, made)| Some((wish.body, made?))).collect())
    }
}

//! Work on a thread of its own, which can be watched and cancelled.

#[cfg(target_arch = "wasm32")]
use crate::web::run_soon as spawn;
use anyhow::{Result, anyhow, ensure};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, TryRecvError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// What a task is doing, and the part of that which is done, if that is known.
pub type Stage = (&'static str, Option<f64>);

#[derive(Default)]
pub struct Progress {
    stage: Mutex<Stage>,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// Starts a stage, unless the task is cancelled.
    pub fn begin(&self, name: &'static str) -> Result<()> {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = (name, None);
        ensure!(!self.is_cancelled.load(Ordering::Relaxed), "cancelled");
        Ok(())
    }

    pub fn advance(&self, fraction: f64) -> ControlFlow<()> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner).1 = Some(fraction);
        match self.is_cancelled.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

/// Dropping it cancels the work.
pub struct Task<T> {
    result: Receiver<Result<T>>,
    progress: Arc<Progress>,
}

impl<T: Send + 'static> Task<T> {
    pub fn start(work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
        let (sender, result) = mpsc::channel();
        let task = Self { result, progress: Arc::default() };
        let progress = Arc::clone(&task.progress);
        spawn(move || drop(sender.send(work(&progress))));
        task
    }

    /// The result, if it comes within this time. A browser cannot wait.
    pub fn wait(&self, patience: Duration) -> Option<Result<T>> {
        let received = match cfg!(target_arch = "wasm32") {
            true => self.result.try_recv().map_err(|error| error == TryRecvError::Disconnected),
            false => self
                .result
                .recv_timeout(patience)
                .map_err(|error| error == RecvTimeoutError::Disconnected),
        };
        // A thread that does not start, or that panics, drops the sender.
        received
            .map_or_else(|is_broken| is_broken.then(|| Err(anyhow!("the work broke off"))), Some)
    }

    pub fn stage(&self) -> Stage {
        *self.progress.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(not(target_arch = "wasm32"))]
fn spawn(job: impl FnOnce() + Send + 'static) {
    // On rayon's shared threads, the window's own small jobs would queue behind this one.
    let _ = std::thread::Builder::new().spawn(|| match rayon::ThreadPoolBuilder::new().build() {
        Ok(pool) => pool.install(job),
        Err(_) => job(),
    });
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.progress.is_cancelled.store(true, Ordering::Relaxed);
    }
}

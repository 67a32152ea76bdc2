//! Times work on the GPU without waiting for it.

use std::sync::{Arc, OnceLock};
use web_time::{Duration, Instant};

/// It ends when the device is polled after finishing, so it is as exact as that is frequent.
#[derive(Clone, Default)]
pub struct Lap(Arc<OnceLock<Duration>>);

impl Lap {
    /// Of work that has ended.
    pub fn since(start: Instant) -> Self {
        Self(Arc::new(start.elapsed().into()))
    }

    /// Until all that has been submitted is done.
    pub fn until_done(queue: &wgpu::Queue, start: Instant) -> Self {
        Self::measuring(queue, move || start.elapsed())
    }

    /// Submits commands, and leaves out the time for which they wait behind earlier ones.
    pub fn submitting(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        commands: wgpu::CommandBuffer,
        start: Instant,
    ) -> Self {
        let earlier = Self::until_done(queue, start);
        // A lost device is reported through its callback.
        let _ = device.poll(wgpu::PollType::Poll);
        let recorded = start.elapsed();
        queue.submit([commands]);
        let queued = move || earlier.time().unwrap_or_default().saturating_sub(recorded);
        Self::measuring(queue, move || start.elapsed().saturating_sub(queued()))
    }

    fn measuring(queue: &wgpu::Queue, measure: impl FnOnce() -> Duration + Send + 'static) -> Self {
        let lap = Self::default();
        let cell = Arc::clone(&lap.0);
        queue.on_submitted_work_done(move || _ = cell.set(measure()));
        lap
    }

    pub fn time(&self) -> Option<Duration> {
        self.0.get().copied()
    }
}

//! The counts of a planned frame, fetched without waiting for the GPU.

use super::Error;
use super::buffers::allocate;
use super::planner::State;
use bytemuck::Zeroable;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use wgpu::{Buffer, BufferUsages};

/// While this many frames are on their way back, further ones go unreported.
const FRAMES_IN_FLIGHT: usize = 4;
const REPORT_SIZE: usize = std::mem::offset_of!(State, dispatches);

/// What a frame of an [`AdaptiveMesh`](super::AdaptiveMesh) came to.
///
/// ```
/// fn caption(mesh: &casteljau::gpu::AdaptiveMesh) -> Option<String> {
///     let frame = mesh.statistics()?;
///     Some(format!("{} triangles, within {:.2} pixels", frame.triangles, frame.pixels))
/// }
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The vertices written.
    pub vertices: usize,
    /// The triangles drawn.
    pub triangles: usize,
    /// The line segments drawn.
    pub segments: usize,
    /// A bound on the error, in pixels. It is above the view's tolerance when the budget is too
    /// small, or when the camera is so close that `f32` rounding could show.
    pub pixels: f64,
}

#[derive(Debug)]
pub(super) struct Reporter {
    mailbox: Arc<Mutex<Mailbox>>,
    frames_recorded: u64,
}

#[derive(Debug)]
struct Mailbox {
    idle: Vec<Buffer>,
    latest: Option<(u64, Statistics)>,
}

/// A buffer on its way. It returns to the mailbox even if its encoder is never submitted.
struct Loan {
    buffer: Buffer,
    mailbox: Arc<Mutex<Mailbox>>,
}

impl Reporter {
    pub(super) fn new(device: &wgpu::Device) -> Result<Self, Error> {
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let buffers = (0..FRAMES_IN_FLIGHT)
            .map(|_| allocate(device, "statistics", usage, REPORT_SIZE as u64, false));
        let mailbox = Mailbox { idle: buffers.collect::<Result<_, _>>()?, latest: None };
        Ok(Self { mailbox: Arc::new(Mutex::new(mailbox)), frames_recorded: 0 })
    }

    pub(super) fn record(&mut self, encoder: &mut wgpu::CommandEncoder, state: &Buffer) {
        let Some(buffer) = lock(&self.mailbox).idle.pop() else { return };
        self.frames_recorded += 1;
        let frame = self.frames_recorded;
        let loan = Loan { buffer: buffer.clone(), mailbox: self.mailbox.clone() };
        encoder.copy_buffer_to_buffer(state, 0, &buffer, 0, REPORT_SIZE as u64);
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |mapped| {
            if mapped.is_ok() {
                loan.deliver(frame);
            }
        });
    }

    pub(super) fn latest(&self) -> Option<Statistics> {
        lock(&self.mailbox).latest.map(|(_, statistics)| statistics)
    }
}

impl Loan {
    fn deliver(&self, frame: u64) {
        let mut state = State::zeroed();
        match self.buffer.get_mapped_range(..) {
            Ok(report) => {
                bytemuck::bytes_of_mut(&mut state)[..REPORT_SIZE].copy_from_slice(&report)
            }
            Err(_) => return,
        }
        self.buffer.unmap();
        let statistics = Statistics {
            vertices: state.vertices as usize,
            triangles: state.draws[0][0] as usize / 3,
            segments: state.draws[1][0] as usize / 2,
            pixels: state.pixels.into(),
        };
        let latest = &mut lock(&self.mailbox).latest;
        if latest.is_none_or(|(known, _)| known < frame) {
            *latest = Some((frame, statistics));
        }
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        lock(&self.mailbox).idle.push(self.buffer.clone());
    }
}

fn lock(mailbox: &Mutex<Mailbox>) -> MutexGuard<'_, Mailbox> {
    mailbox.lock().unwrap_or_else(PoisonError::into_inner)
}

//! Asks a device from another thread whether it has finished, so that laps end on time while the
//! window's thread sleeps. A browser needs no asking.

use std::sync::mpsc::{self, Sender, TryRecvError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// It does not wait on the device, as that can hold up submissions.
const INTERVAL: Duration = Duration::from_micros(200);

pub struct Poller(Option<(Sender<()>, JoinHandle<()>)>);

impl Poller {
    /// Where there are no threads, it does nothing.
    pub fn new(device: &wgpu::Device) -> Self {
        let ((sender, receiver), device) = (mpsc::channel(), device.clone());
        let poll = move || {
            let is_busy =
                || device.poll(wgpu::PollType::Poll).is_ok_and(|status| !status.is_queue_empty());
            while receiver.recv().is_ok() {
                while receiver.try_recv() != Err(TryRecvError::Disconnected) && is_busy() {
                    thread::sleep(INTERVAL);
                }
            }
        };
        Self(spawn(poll).map(|thread| (sender, thread)))
    }

    /// Polls until the device is idle.
    pub fn wake(&self) {
        self.0.iter().for_each(|(sender, _)| _ = sender.send(()));
    }
}

#[cfg(not(target_arch = "wasm32"))]
fn spawn(job: impl FnOnce() + Send + 'static) -> Option<JoinHandle<()>> {
    thread::Builder::new().spawn(job).ok()
}

#[cfg(target_arch = "wasm32")]
fn spawn(_: impl FnOnce()) -> Option<JoinHandle<()>> {
    None
}

impl Drop for Poller {
    /// The thread's hold on the device must end while the display is still connected.
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

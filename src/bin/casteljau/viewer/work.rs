//! Long work off the window's thread. A dialog shows its progress and keeps the model as it is.

use super::dialog::Dialog;
use super::workbench::Workbench;
use crate::task::{Progress, Task};
use anyhow::Result;
use std::time::Duration;

/// What is left to do on the window's thread.
pub type Finish = Box<dyn FnOnce(&mut Workbench) -> Result<()> + Send>;

/// Work that ends this soon shows no dialog.
const MOMENT: Duration = Duration::from_millis(80);
/// A first model that fails this soon opens no window.
const MOMENT_AT_START: Duration = Duration::from_millis(500);

pub struct Work {
    pub title: String,
    pub task: Task<Finish>,
    /// Whether the program ends if it fails.
    is_vital: bool,
}

impl Workbench {
    pub fn start(
        &mut self,
        title: String,
        work: impl FnOnce(&Progress) -> Result<Finish> + Send + 'static,
    ) {
        self.attend(Work { title, task: Task::start(work), is_vital: false }, MOMENT);
    }

    /// For the model that the command line names.
    pub fn start_first(
        &mut self,
        work: impl FnOnce(&Progress) -> Result<Finish> + Send + 'static,
    ) -> Result<()> {
        let work = Work { title: "Opening".to_owned(), task: Task::start(work), is_vital: true };
        self.attend(work, MOMENT_AT_START);
        self.requests.failure.take().map_or(Ok(()), Err)
    }

    /// Finishes the work if it ends within this time, and otherwise leaves it in its dialog.
    pub fn attend(&mut self, work: Work, patience: Duration) {
        let Some(result) = work.task.wait(patience) else {
            return self.dialog = Some(Dialog::Work(work));
        };
        match result.and_then(|finish| finish(self)) {
            Err(error) if work.is_vital => self.requests.failure = Some(error),
            outcome => self.notices.report(outcome),
        }
    }
}

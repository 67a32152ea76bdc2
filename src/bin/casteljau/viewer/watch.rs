//! Notices when a file changes on disk.
//!
//! It asks for the file's metadata a few times a second. Unlike a notification service, that also
//! works on network drives and with editors that save by renaming, and it draws no frame.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// How long to leave between calls of [`Watch::poll`].
pub const INTERVAL: Duration = Duration::from_millis(300);

type Stamp = Option<(SystemTime, u64)>;

pub struct Watch {
    path: PathBuf,
    reported: Stamp,
    latest: Stamp,
}

impl Watch {
    pub fn new(path: &Path) -> Self {
        let stamp = stamp(path);
        Self { path: path.to_owned(), reported: stamp, latest: stamp }
    }

    /// True once for each change, when the file has stayed the same for two polls, so that one
    /// which is still being written is left alone.
    pub fn poll(&mut self) -> bool {
        let previous = std::mem::replace(&mut self.latest, stamp(&self.path));
        let changed = self.latest.is_some() && self.latest == previous && previous != self.reported;
        if changed {
            self.reported = self.latest;
        }
        changed
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
    Some((metadata.modified().ok()?, metadata.len()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn a_change_is_reported_once_the_file_is_at_rest() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model");
        fs::write(&path, "1").unwrap();
        let mut watch = Watch::new(&path);
        assert!(!watch.poll());
        fs::write(&path, "12").unwrap();
        assert!(!watch.poll());
        fs::write(&path, "123").unwrap();
        assert_eq!([watch.poll(), watch.poll(), watch.poll()], [false, true, false]);
        fs::remove_file(&path).unwrap();
        assert_eq!([watch.poll(), watch.poll()], [false, false]);
        fs::write(&path, "1234").unwrap();
        assert_eq!([watch.poll(), watch.poll()], [false, true]);
    }
}

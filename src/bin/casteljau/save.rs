//! Writes files whole or not at all: into a temporary file beside the target, which then replaces
//! it.

use crate::terminal::{self, printable};
use anyhow::{Context, bail};
use casteljau::Model;
use casteljau::formats::{self, ModelFormat, Warning};
#[cfg(unix)]
use nix::sys::signal::{SigHandler, Signal, signal};
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use tempfile::TempPath;

/// The temporary files being written. Dropping one deletes it.
static UNFINISHED: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

/// Fails now if `path` cannot be written, before any long work. From here on an interrupt is
/// reported.
pub fn check(path: &Path) -> anyhow::Result<()> {
    let checked = Target::of(path).and_then(|target| match target {
        Target::File { path, existing } => Temporary::beside(&path, existing.as_ref()).map(drop),
        Target::StandardOutput | Target::Stream => Ok(()),
    });
    checked.with_context(|| cannot_write(path))
}

/// Lets `write` fill the file at `path`, or standard output for `-`. If it fails, or the program is
/// interrupted, the file stays as it was.
pub fn file<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> anyhow::Result<T>,
) -> anyhow::Result<T> {
    let written = Target::of(path).and_then(|target| match target {
        Target::StandardOutput => fill(io::stdout().lock(), write),
        // Appending keeps what a shell's `>>` has put behind a descriptor.
        Target::Stream => fill(File::options().append(true).open(path)?, write),
        Target::File { path, existing } => {
            let temporary = Temporary::beside(&path, existing.as_ref())?;
            let value = fill(&temporary.file, write)?;
            temporary.replace(&path, existing.is_some())?;
            Ok(value)
        }
    });
    written.with_context(|| cannot_write(path))
}

pub fn model(path: &Path, model: &Model, format: ModelFormat) -> anyhow::Result<Vec<Warning>> {
    file(path, |out| Ok(formats::write_model(model, format, out)?))
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", printable(&path.to_string_lossy()))
}

fn fill<T>(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> anyhow::Result<T>,
) -> anyhow::Result<T> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let value = write(&mut out)?;
    out.flush()?;
    Ok(value)
}

enum Target {
    StandardOutput,
    /// A device, a pipe or an open descriptor, which must be written and not replaced.
    Stream,
    /// An ordinary file, at the end of any symbolic links.
    File {
        path: PathBuf,
        existing: Option<Metadata>,
    },
}

impl Target {
    fn of(path: &Path) -> anyhow::Result<Self> {
        const MOST_LINKS: usize = 40;
        if path == Path::new("-") {
            return Ok(Self::StandardOutput);
        }
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            if ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"]
                .iter()
                .any(|name| path == Path::new(name))
            {
                return Ok(Self::StandardOutput);
            }
            let existing = match fs::symlink_metadata(&path) {
                Err(error) if error.kind() == ErrorKind::NotFound => {
                    return Ok(Self::File { path, existing: None });
                }
                other => other?,
            };
            if existing.is_dir() {
                bail!("it is a folder");
            } else if path.starts_with("/dev/fd") || path.starts_with("/proc") {
                return Ok(Self::Stream);
            } else if existing.is_symlink() {
                path = folder_of(&path).join(fs::read_link(&path)?);
            } else if existing.is_file() {
                // Renaming asks only for the folder's permission, and would override the file's.
                File::options().write(true).open(&path)?;
                return Ok(Self::File { path, existing: Some(existing) });
            } else {
                return Ok(Self::Stream);
            }
        }
        bail!("too many levels of symbolic links")
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file that is deleted when this is dropped or the program is interrupted, unless it has
/// replaced its target.
struct Temporary {
    file: File,
    path: PathBuf,
}

impl Temporary {
    fn beside(target: &Path, existing: Option<&Metadata>) -> anyhow::Result<Self> {
        clean_up_on_interrupt();
        let folder = folder_of(target);
        let shown = printable(&folder.to_string_lossy());
        let mut unfinished = unfinished();
        // An ordinary `create_new` gives the permissions that the user's umask asks for.
        let created = tempfile::Builder::new()
            .prefix(".casteljau-")
            .make_in(folder, |path| File::create_new(path));
        let (file, path) = match created {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                bail!("there is no folder {shown}")
            }
            other => {
                other.with_context(|| format!("cannot create a file in {shown}"))?.into_parts()
            }
        };
        if let Some(existing) = existing {
            inherit(&file, existing);
        }
        let temporary = Self { file, path: path.to_path_buf() };
        unfinished.push(path);
        Ok(temporary)
    }

    fn replace(self, target: &Path, has_content: bool) -> io::Result<()> {
        // Waiting for the disk can take longer than meshing a small part, and protects only what was
        // there before. Some file systems report a full disk no sooner than this, or than a close.
        match has_content {
            #[cfg(unix)]
            false => nix::unistd::close(self.file.try_clone()?)?,
            _ => self.file.sync_all()?,
        }
        let _no_interrupt = unfinished();
        fs::rename(&self.path, target)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        unfinished().retain(|path| **path != *self.path);
    }
}

/// Keeps a replaced file's owner and permissions, as far as the user and the file system may.
fn inherit(file: &File, existing: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, Some(existing.uid()), None);
        let _ = fchown(file, None, Some(existing.gid()));
    }
    let _ = file.set_permissions(existing.permissions());
}

fn unfinished() -> MutexGuard<'static, Vec<TempPath>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn clean_up_on_interrupt() {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // Past a limit on file size a write then fails, where the signal would end the program.
        #[cfg(unix)]
        ignore(Signal::SIGXFSZ);
        // The handler takes over hang-ups too, which a job under `nohup` must go on ignoring.
        #[cfg(unix)]
        let is_under_nohup = ignore(Signal::SIGHUP);
        let installed = ctrlc::set_handler(|| {
            // The lock is held to the end, so that no file is started or put in place meanwhile.
            let mut unfinished = unfinished();
            let was_writing = !unfinished.is_empty();
            unfinished.clear();
            terminal::error(if was_writing {
                "interrupted; the output was not written"
            } else {
                "interrupted"
            });
            std::process::exit(130);
        });
        #[cfg(unix)]
        if is_under_nohup {
            ignore(Signal::SIGHUP);
        }
        if let Err(error) = installed {
            terminal::warn(format_args!("an interrupt may leave a temporary file behind: {error}"));
        }
    });
}

/// Ignores a signal, and tells whether it was ignored already.
#[cfg(unix)]
#[expect(unsafe_code, reason = "there is no safe way to set a signal's disposition")]
fn ignore(which: Signal) -> bool {
    // SAFETY: ignoring a signal installs no code, and the earlier handler is never called.
    matches!(unsafe { signal(which, SigHandler::SigIgn) }, Ok(SigHandler::SigIgn))
}

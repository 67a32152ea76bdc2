//! Finds the file of a part, in the model's own folder or below and nowhere else.

use std::path::{Path, PathBuf};

/// Whether a document's name is that of a STEP file, and not a drawing or a specification.
pub(super) fn is_part_file(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    [".stp", ".step", ".p21", ".stpz"]
        .iter()
        .any(|extension| name.trim_end_matches(".gz").ends_with(extension))
}

/// `root` is canonical, and `folder` is that of the file that names the part. A path from the
/// machine that wrote it counts by its last component; case counts only where it must.
pub(super) fn locate(root: &Path, folder: &Path, name: &str) -> Option<PathBuf> {
    let name = name.replace('\\', "/");
    let last = name.rsplit('/').next()?;
    let in_any_case = || {
        let entries = std::fs::read_dir(folder).ok()?.flatten();
        entries
            .filter(|entry| entry.file_name().eq_ignore_ascii_case(last))
            .map(|entry| entry.path())
            .min()
    };
    let is_below =
        !name.starts_with('/') && !name.contains(':') && !name.split('/').any(|step| step == "..");
    let candidates = is_below
        .then(|| folder.join(&name))
        .into_iter()
        .chain([folder.join(last)])
        .chain(std::iter::once_with(in_any_case).flatten());
    // Links are followed first, so that none leads out.
    candidates
        .filter_map(|path| path.canonicalize().ok())
        .find(|path| path.starts_with(root) && path.is_file())
}

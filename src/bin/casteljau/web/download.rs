//! Saving in a browser, where a file is a download.

use casteljau::Model;
use casteljau::formats::{self, ModelFormat, Warning};
use std::io::Write;
use std::path::Path;

/// Any name will do.
pub fn check(_: &Path) -> anyhow::Result<()> {
    Ok(())
}

pub fn file<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> anyhow::Result<T>,
) -> anyhow::Result<T> {
    let mut bytes = Vec::new();
    let value = write(&mut bytes)?;
    crate::web::download(&path.file_name().unwrap_or_default().to_string_lossy(), &bytes);
    Ok(value)
}

pub fn model(path: &Path, model: &Model, format: ModelFormat) -> anyhow::Result<Vec<Warning>> {
    file(path, |out| Ok(formats::write_model(model, format, out)?))
}

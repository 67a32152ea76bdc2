use casteljau::gallery;
use std::io::Write;

/// List the built-in models
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:\n  casteljau list\n  casteljau view vase")]
pub struct Arguments {}

pub fn run(_: Arguments) -> anyhow::Result<()> {
    let width = gallery::entries().iter().map(|entry| entry.name().len()).max().unwrap_or(0);
    let mut out = std::io::stdout().lock();
    for entry in gallery::entries() {
        writeln!(out, "{:width$}  {}", entry.name(), entry.description())?;
    }
    let part = "A trimmed CAD part with bolt holes and a fillet, for `mesh` and `info`";
    Ok(writeln!(out, "{:width$}  {part}", "flange")?)
}

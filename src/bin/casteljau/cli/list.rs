use crate::source;
use std::io::Write;

/// List the built-in models
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:\n  casteljau list\n  casteljau view vase")]
pub struct Arguments {}

pub fn run(_: Arguments) -> anyhow::Result<()> {
    let width = source::gallery().map(|(name, _)| name.len()).max().unwrap_or(0);
    let mut out = std::io::stdout().lock();
    Ok(source::gallery()
        .try_for_each(|(name, description)| writeln!(out, "{name:width$}  {description}"))?)
}

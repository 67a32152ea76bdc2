#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {}

pub fn run(_: Arguments) -> anyhow::Result<()> {
    anyhow::bail!("`info` is not built yet")
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {}

pub fn run(_: Arguments) -> anyhow::Result<()> {
    anyhow::bail!("`convert` is not built yet")
}

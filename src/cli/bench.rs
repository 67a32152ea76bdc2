#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {}

pub fn run(_: Arguments) -> anyhow::Result<()> {
    anyhow::bail!("`bench` is not built yet")
}

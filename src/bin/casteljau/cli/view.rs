//! `casteljau view`: the interactive viewer.

use super::look::Flags;
use crate::exhibit::Exhibit;
use crate::task::Progress;
use crate::viewer::{Finish, Origin, Workbench};
use crate::{source, terminal, viewer};
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  casteljau view                                 the teapot; the arrow keys step through the gallery
  casteljau view hull.bpt deck.json --up y       the arrow keys step through these first
  casteljau view cubic --at 0.4 --theme dark     de Casteljau's construction
  casteljau view vase --shading zebra --show surface,edges
  casteljau view part.step --section y=0 --view back

In the window, ? lists the keys.";

/// Orbit, inspect and edit models in a window
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files, - for standard input, or gallery names
    #[arg(value_name = "MODEL", default_value = "teapot")]
    models: Vec<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(Arguments { models, flags }: Arguments) -> Result<()> {
    let mut workbench = Workbench::new(flags.settings(), flags.aim()?, flags.preferences());
    workbench.start_first(move |progress| open_first(&models, flags, progress))?;
    viewer::run(workbench)
}

/// Among several models, one that does not open is only a warning, so that `view *` works.
fn open_first(models: &[PathBuf], flags: Flags, progress: &Progress) -> Result<Finish> {
    let warn = |error: anyhow::Error| terminal::warn(format_args!("{error:#}"));
    let open = |model: &Path| {
        progress.begin("Reading")?;
        let source = source::read(model)?;
        Ok((Origin::of(&source), Exhibit::new(source, flags.preferences(), progress)?))
    };
    for (index, model) in models.iter().enumerate() {
        let (origin, exhibit) = match open(model) {
            Ok(opened) => opened,
            Err(error) if models.len() == 1 => return Err(error),
            Err(error) => {
                progress.begin("Reading")?;
                warn(error);
                continue;
            }
        };
        exhibit.warnings.iter().for_each(terminal::warn);
        let layers = flags.layers(&exhibit)?;
        // A file is read when its turn comes.
        let listed = |model: &PathBuf| match model.is_file() {
            true => Some(Origin::file(model)),
            false => source::read(model).map(|source| Origin::of(&source)).map_err(warn).ok(),
        };
        let others = models[index + 1..].iter().filter_map(listed).collect();
        return Ok(Box::new(move |workbench| {
            workbench.begin(origin, exhibit, others, layers);
            Ok(())
        }));
    }
    bail!("none of the models could be opened")
}

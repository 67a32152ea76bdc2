//! `casteljau view`: the interactive viewer.

use super::render::{Look, Meshing};
use crate::render::Up;
use crate::source::{self, Source};
use crate::{terminal, viewer};
use anyhow::{Context, Result};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  casteljau view                                 the teapot; the arrow keys step through the gallery
  casteljau view hull.bpt deck.json --up y       the arrow keys step through these first
  casteljau view cubic --at 0.4 --theme dark     de Casteljau's construction
  casteljau view vase --shading zebra --show surface,edges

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
    look: Look,
    /// The axis that points up
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    up: Up,
    #[command(flatten, next_help_heading = "Detail")]
    meshing: Meshing,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let mut sources = open_all(&arguments.models)?.into_iter();
    let first = sources.next().context("none of the models could be opened")?;
    let mut settings = arguments.look.settings(&first.model)?;
    arguments.meshing.apply(&mut settings);
    viewer::run(viewer::Workbench::new(first, sources.as_slice(), settings, arguments.up))
}

/// Among several models, one that does not open is only a warning, so that `view *` works.
fn open_all(models: &[PathBuf]) -> Result<Vec<Source>> {
    if let [model] = models {
        return Ok(vec![source::load(model)?]);
    }
    let open =
        |model| source::load(model).map_err(|error| terminal::warn(format_args!("{error:#}")));
    Ok(models.iter().flat_map(open).collect())
}

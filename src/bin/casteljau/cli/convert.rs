use super::output::usage;
use crate::{facing, save, source, terminal};
use casteljau::formats::ModelFormat;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  casteljau convert teapot -o teapot.bpt
  casteljau convert logo.svg -o logo.json
  casteljau convert model.bv -o - --format obj | less

JSON holds every model exactly. The other formats refuse a shape that they cannot hold.";

/// Write a model's control points as JSON, bpt, OBJ free-form or SVG
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A file, - for standard input, or a name from `casteljau list`
    model: PathBuf,
    /// The file to write (.json, .bpt, .obj or .svg), or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// json, bpt, obj or svg [default: by the extension; json for -]
    #[arg(long)]
    format: Option<ModelFormat>,
    /// Exchange u and v on every surface, which turns it over
    #[arg(long)]
    flip: bool,
}

pub fn run(Arguments { model, output, format, flip }: Arguments) -> anyhow::Result<()> {
    let format = match format {
        Some(format) => format,
        None if output.as_os_str() == "-" => ModelFormat::Json,
        None => ModelFormat::from_path(&output)
            .map_err(|error| usage(format!("{error}, or --format")))?,
    };
    let model = source::load(model)?.model;
    let model = if flip { facing::reversed(&model) } else { model };
    save::model(&output, &model, format)?.iter().for_each(terminal::warn);
    Ok(())
}

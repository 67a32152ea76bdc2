use super::detail::positive;
use super::output::usage;
use crate::source::Source;
use crate::{facing, save, source, terminal};
use casteljau::formats::ModelFormat;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  casteljau convert teapot -o teapot.bpt
  casteljau convert logo.svg -o logo.json
  casteljau convert part.step -o part.json --tolerance 0.001
  casteljau convert model.bv -o - --format obj | less

JSON holds every model exactly. The other formats refuse a shape that they cannot hold.
Trimmed faces, which none of them holds, are written as cubics that fit them.";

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
    /// How closely to fit shapes to trimmed faces [default: 1e-5 of the size]
    #[arg(long, value_name = "T", value_parser = positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Write an OBJ file's trimmed surfaces whole, without their trims and holes
    #[arg(long, conflicts_with = "tolerance")]
    untrimmed: bool,
}

pub fn run(
    Arguments { model, output, format, flip, tolerance, untrimmed }: Arguments,
) -> anyhow::Result<()> {
    let format = match format {
        Some(format) => format,
        None if output.as_os_str() == "-" => ModelFormat::Json,
        None => ModelFormat::from_path(&output)
            .map_err(|error| usage(format!("{error}, or --format")))?,
    };
    let source = source::read(&model)?;
    let source =
        if untrimmed { source.without_trims() } else { source }.fitted(tolerance)?.announced();
    source.fit.iter().for_each(terminal::note);
    let source =
        if flip { Source { model: facing::reversed(&source.model), ..source } } else { source };
    let model = source.into_model_for(format)?;
    save::model(&output, &model, format)?.iter().for_each(terminal::warn);
    Ok(())
}

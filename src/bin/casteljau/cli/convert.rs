use super::detail::positive;
use super::output::usage;
use crate::{facing, save, source, terminal};
use casteljau::formats::ModelFormat;
use casteljau::{Curve, Patch, Shape};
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
    let mut model = if flip { facing::reversed(&source.model) } else { source.model };
    if source.fit.is_some() && format != ModelFormat::Json {
        model.shapes_mut().iter_mut().try_for_each(make_patch)?;
    }
    save::model(&output, &model, format)?.iter().for_each(terminal::warn);
    Ok(())
}

/// Turns a polynomial triangle into the equal patch with one side collapsed, as only JSON has
/// triangles. Each row of its net is a curve, which is raised to the degree of the longest.
fn make_patch(shape: &mut Shape) -> anyhow::Result<()> {
    let Shape::Triangle(triangle) = &*shape else { return Ok(()) };
    let (degree, mut points, mut rows) =
        (triangle.degree(), shape.points().iter().copied(), Vec::new());
    for length in (2..=degree + 1).rev() {
        let row = Curve::new(points.by_ref().take(length))?;
        rows.push((length..=degree).fold(row, |row, _| row.elevated()).points().to_vec());
    }
    rows.extend(points.map(|apex| vec![apex; degree + 1]));
    *shape =
        Patch::new([degree; 2], (0..=degree).flat_map(|i| rows.iter().map(move |row| row[i])))?
            .into();
    Ok(())
}

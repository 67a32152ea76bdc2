use super::output::usage;
use super::report::{self, denoised, number, print_fields, print_json, vector};
use crate::{source, terminal};
use casteljau::geometry::{Curvature, Partials};
use casteljau::glam::DVec3;
use casteljau::{Curve, Shape};
use serde_json::json;
use std::io::Write;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  casteljau eval cubic --at 0.4
  casteljau eval teapot --shape 5 --at 0.5,0.25
  casteljau eval model.json --at 0.5 --json";

/// A de Casteljau triangle wider than this many characters is printed level by level.
const WIDEST_TRIANGLE: usize = 160;

/// Print the point, derivatives and curvature at a parameter
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A file, - for standard input, or a name from `casteljau list`
    model: PathBuf,
    /// T for a curve or U,V for a surface, each from 0 to 1; on a triangle U + V is at most 1
    #[arg(long, value_name = "T|U,V", allow_hyphen_values = true)]
    at: String,
    /// Which shape, counted from 0
    #[arg(long, value_name = "I", default_value_t = 0, allow_negative_numbers = true)]
    shape: i64,
    /// Print JSON, with every digit
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> anyhow::Result<()> {
    let at = parse_parameters(&arguments.at)?;
    let source::Source { model, name, brep, .. } =
        source::read(&arguments.model)?.without_trims().announced();
    anyhow::ensure!(
        brep.is_none() || !model.shapes().is_empty(),
        "{name} has trimmed CAD faces and no control nets; `convert` fits some to it"
    );
    let index = usize::try_from(arguments.shape).unwrap_or(usize::MAX);
    let Some(shape) = model.shapes().get(index) else {
        let valid = match model.shapes().len() {
            0 => "no shapes".into(),
            1 => "only shape 0".into(),
            count => format!("shapes 0 to {}", count - 1),
        };
        anyhow::bail!("there is no shape {}: {name} has {valid}", arguments.shape);
    };
    let title = format!(
        "{index}{}: {} of degree {}",
        model
            .name(index)
            .map(|name| format!(" ({})", terminal::printable(name)))
            .unwrap_or_default(),
        report::kind(shape),
        report::degree(shape),
    );
    let title = (!arguments.json).then_some(title);
    let is_in_range = at.iter().all(|value| (0.0..=1.0).contains(value));
    match (shape, &at[..]) {
        (Shape::Curve(curve), &[t]) if is_in_range => print_curve(curve, t, title),
        (_, &[u, v])
            if is_in_range
                && (matches!(shape, Shape::Patch(_)) || u + v <= 1.0 + f64::EPSILON)
                && let Some(partials) = shape.partials(u, v) =>
        {
            let (normal, curvature) = (shape.normal(u, v), shape.curvature(u, v));
            print_surface([u, v], shape.point(u, v), partials, normal, curvature, title)
        }
        _ => {
            let domain = match shape {
                Shape::Curve(_) => "one number T from 0 to 1",
                Shape::Patch(_) => "two numbers U,V, each from 0 to 1",
                Shape::Triangle(_) => "two numbers U,V from 0 to 1, with U + V at most 1",
            };
            let (given, kind) = (arguments.at, report::kind(shape));
            anyhow::bail!(
                "--at {given} is outside the domain: shape {index} is a {kind} and takes {domain}"
            )
        }
    }
}

fn parse_parameters(text: &str) -> anyhow::Result<Vec<f64>> {
    let values: Result<Vec<f64>, _> = text.split(',').map(|part| part.trim().parse()).collect();
    values.map_err(|_| usage(format!("--at takes T or U,V, numbers from 0 to 1, not `{text}`")))
}

fn or_undefined(value: Option<String>) -> String {
    value.unwrap_or_else(|| "undefined".into())
}

/// As text under `title`, or with no title as JSON.
fn print_curve(curve: &Curve, t: f64, title: Option<String>) -> anyhow::Result<()> {
    let [point, first, second] = [0, 1, 2].map(|order| curve.derivative(t, order));
    let (tangent, curvature, levels) = (curve.tangent(t), curve.curvature(t), curve.levels(t));
    let Some(title) = title else {
        let row = |row: &Vec<DVec3>| row.iter().map(DVec3::to_array).collect::<Vec<_>>();
        return print_json(&json!({
            "point": point.to_array(),
            "derivative": first.to_array(),
            "second_derivative": second.to_array(),
            "tangent": tangent.map(|tangent| tangent.to_array()),
            "curvature": curvature,
            "steps": levels[1..].iter().map(row).collect::<Vec<_>>(),
        }));
    };
    let dimension = if curve.points().iter().all(|point| point.z == 0.0) { 2 } else { 3 };
    print_fields(&[
        ("shape", title),
        ("t", number(t)),
        ("point", vector(point, dimension)),
        ("C'", vector(first, dimension)),
        ("C''", vector(second, dimension)),
        ("tangent", or_undefined(tangent.map(|tangent| vector(tangent, dimension)))),
        ("curvature", or_undefined(curvature.map(number))),
    ])?;
    let cells = |row: &Vec<DVec3>| row.iter().map(|&point| vector(point, dimension)).collect();
    let table = triangle(&levels.iter().map(cells).collect::<Vec<_>>());
    Ok(writeln!(std::io::stdout(), "\nde Casteljau triangle\n{table}")?)
}

/// A column for each level, with every point between the two that it is made from.
fn triangle(levels: &[Vec<String>]) -> String {
    let width = |level: &Vec<String>| level.iter().map(String::len).fold(7, usize::max) + 2;
    let heading = |r: usize| format!("level {r}");
    if levels.iter().map(width).sum::<usize>() > WIDEST_TRIANGLE {
        let list =
            |(r, level): (usize, &Vec<String>)| format!("{}\n  {}", heading(r), level.join("\n  "));
        return levels.iter().enumerate().map(list).collect::<Vec<_>>().join("\n");
    }
    let mut lines = vec![String::new(); 2 * levels.len()];
    let mut column = 0;
    for (r, level) in levels.iter().enumerate() {
        let places = (r + 1..).step_by(2).zip(level.iter().cloned());
        for (line, cell) in places.chain([(0, heading(r))]) {
            lines[line] = format!("{:column$}{cell}", lines[line]);
        }
        column += width(level);
    }
    lines.join("\n")
}

/// As text under `title`, or with no title as JSON.
fn print_surface(
    [u, v]: [f64; 2],
    point: DVec3,
    Partials { du, dv, duu, duv, dvv, .. }: Partials,
    normal: Option<DVec3>,
    curvature: Option<Curvature>,
    title: Option<String>,
) -> anyhow::Result<()> {
    let Some(title) = title else {
        return print_json(&json!({
            "point": point.to_array(),
            "du": du.to_array(),
            "dv": dv.to_array(),
            "duu": duu.to_array(),
            "duv": duv.to_array(),
            "dvv": dvv.to_array(),
            "normal": normal.map(|normal| normal.to_array()),
            "gaussian": curvature.map(|curvature| curvature.gaussian),
            "mean": curvature.map(|curvature| curvature.mean),
            "principal": curvature.map(|curvature| curvature.principal),
        }));
    };
    let [gaussian, mean, principal] = curvature.map_or([None, None, None], |curvature| {
        let [least, most] = curvature.principal;
        let scale = least.abs().max(most.abs());
        let shown = |value| number(denoised(value, scale));
        let gaussian = number(denoised(curvature.gaussian, scale * scale));
        [gaussian, shown(curvature.mean), format!("{}, {}", shown(least), shown(most))].map(Some)
    });
    print_fields(&[
        ("shape", title),
        ("u, v", format!("{}, {}", number(u), number(v))),
        ("point", vector(point, 3)),
        ("Su", vector(du, 3)),
        ("Sv", vector(dv, 3)),
        ("Suu", vector(duu, 3)),
        ("Suv", vector(duv, 3)),
        ("Svv", vector(dvv, 3)),
        ("normal", or_undefined(normal.map(|normal| vector(normal, 3)))),
        ("Gaussian", or_undefined(gaussian)),
        ("mean", or_undefined(mean)),
        ("principal", or_undefined(principal)),
    ])
}

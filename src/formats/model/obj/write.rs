use crate::formats::text::{Text, obj_name};
use crate::formats::{Warning, WriteError};
use crate::{Model, Shape};
use std::io::{self, Write};

pub fn write(model: &Model, out: &mut impl Write) -> Result<Vec<Warning>, WriteError> {
    let degrees = model.shapes().iter().enumerate().map(|(index, shape)| {
        degrees(shape).map_err(|reason| WriteError::Inexact {
            format: "OBJ",
            shape: index,
            reason: format!("{reason}; write JSON"),
        })
    });
    let degrees = degrees.collect::<Result<Vec<_>, _>>()?;
    writeln!(out, "# casteljau")?;
    let (mut current, mut first, mut count) = (None, 1, 0);
    for (index, (shape, degrees)) in model.shapes().iter().zip(degrees).enumerate() {
        let name = model.name(index);
        if std::mem::replace(&mut current, name) != name {
            writeln!(out, "g {}", obj_name(name))?;
        }
        count += usize::from(name.is_some_and(|name| name != obj_name(Some(name))));
        element(out, shape, degrees, first)?;
        first += shape.points().len();
    }
    let what = "names changed, with `_` for the characters that OBJ would act on";
    Ok((count > 0).then_some(Warning::Converted { what, count }).into_iter().collect())
}

/// The degree in u, and for a surface in v, or why OBJ cannot hold the shape.
fn degrees(shape: &Shape) -> Result<(usize, Option<usize>), &'static str> {
    let (n, m) = match shape {
        Shape::Curve(curve) => (curve.degree(), None),
        Shape::Patch(patch) => (patch.degrees()[0], Some(patch.degrees()[1])),
        Shape::Triangle(_) => {
            return Err("it is a triangular patch, and OBJ has only tensor patches");
        }
    };
    if n == 0 || m == Some(0) {
        return Err("it has degree 0, and OBJ's degrees start at 1");
    }
    if shape.weights().is_some_and(|weights| weights.contains(&0.0)) {
        return Err(
            "it has a direction (a control point of weight 0), which OBJ would multiply away",
        );
    }
    Ok((n, m))
}

/// `first` is the index that the shape's first vertex gets.
fn element(
    out: &mut impl Write,
    shape: &Shape,
    (n, m): (usize, Option<usize>),
    first: usize,
) -> io::Result<()> {
    let along_v = m.unwrap_or(0) + 1;
    for index in (0..along_v).flat_map(|j| (0..=n).map(move |i| i * along_v + j)) {
        out.write_all(b"v ")?;
        out.numbers(&shape.points()[index].to_array(), " ")?;
        if let Some(weights) = shape.weights() {
            out.write_all(b" ")?;
            out.number(weights[index])?;
        }
        out.write_all(b"\n")?;
    }
    writeln!(out, "cstype {}bezier", if shape.weights().is_some() { "rat " } else { "" })?;
    match m {
        Some(m) => write!(out, "deg {n} {m}\nsurf 0 1 0 1")?,
        None => write!(out, "deg {n}\ncurv 0 1")?,
    }
    (first..first + shape.points().len()).try_for_each(|index| write!(out, " {index}"))?;
    writeln!(out, "\nparm u 0 1{}\nend", if m.is_some() { "\nparm v 0 1" } else { "" })
}

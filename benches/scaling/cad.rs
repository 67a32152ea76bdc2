//! Reading, meshing and drawing generated STEP files.

use crate::process::{self, Job};
use crate::step::{Id, Step, list};
use crate::suite::table::{Table, figure};
use crate::suite::timing::{interleave, time};
use crate::{EFFORT, LONG_ROUNDS, MEGABYTE, push_growth};
use anyhow::{Result, ensure};
use casteljau::glam::DVec3;
use std::path::PathBuf;
use std::process::Command;

const MEGABYTES: [f64; 2] = [10.0, 100.0];

/// Adds one body, about 20 mm wide, at a place.
type Body = fn(&mut Step, DVec3) -> Id;

/// A large file is mostly topology or mostly control points, and the two cost differently.
/// Each kind has a name, a body and the number of its faces.
const KINDS: [(&str, Body, usize); 2] = [("plates", plate, 9), ("splines", spline, 1)];

pub fn growth() -> Result<String> {
    let folder = tempfile::tempdir()?;
    let mut growth = Table::new(["STEP file", "10 MB", "100 MB", "ratio", "goal, at most"]);
    let headings = ["STEP file", "file MB", "mesh MB", "other MB", "other / file", "goal, under"];
    let mut memory = Table::new(headings);
    for (name, body, faces) in KINDS {
        let (mut jobs, mut sizes) = (Vec::new(), Vec::new());
        for megabytes in MEGABYTES {
            let (text, bodies) = file_of_size(body, megabytes * MEGABYTE);
            let path = folder.path().join(format!("{megabytes}.step"));
            std::fs::write(&path, &text)?;
            jobs.push(Job::Step { path, faces: faces * bodies });
            sizes.push(text.len() as f64 / MEGABYTE);
        }
        let usage = process::measure(&jobs, LONG_ROUNDS)?;
        push_growth(&mut growth, name, &usage);
        for (usage, file) in usage.iter().zip(sizes) {
            let Some(peak) = usage.peak_bytes else { continue };
            let [mesh, other] = [usage.mesh_bytes, peak - usage.mesh_bytes].map(|x| x / MEGABYTE);
            let figures = [file, mesh, other, other / file, 4.0].map(figure);
            memory.push([name.into()].into_iter().chain(figures));
        }
    }
    Ok(format!("{growth}\n{memory}"))
}

/// The whole of `casteljau render`, against the teapot's.
pub fn picture() -> Result<String> {
    let (folder, mut step) = (tempfile::tempdir()?, Step::default());
    let solid = plate(&mut step, DVec3::ZERO);
    let (part, whole) = (step.product("plate", &[solid], 1.0), step.product("whole", &[], 1.0));
    for index in 0..400 {
        let target = step.upright(25.0 * DVec3::new((index % 20).into(), (index / 20).into(), 0.0));
        step.place(whole, part, target, false);
    }
    let mut models = vec![PathBuf::from("teapot"), folder.path().join("400-plates.step")];
    std::fs::write(&models[1], step.text())?;
    models.extend(std::env::args_os().skip(1).map(PathBuf::from).filter(|path| path.is_file()));
    let seconds = interleave(&models, EFFORT, |model| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_casteljau"));
        command.arg("render").arg(model).arg("-o").arg(folder.path().join("picture.png"));
        time(|| {
            ensure!(command.status()?.success(), "{} was not drawn", model.display());
            Ok(())
        })
    })?;
    let mut table = Table::new(["render", "ms", "over the teapot's", "goal, at most"]);
    for (model, own) in models.iter().zip(&seconds) {
        let name = model.file_name().unwrap_or_default().to_string_lossy().into_owned();
        table.push([name, own.millis().to_string(), own.over(&seconds[0]).to_string(), "3".into()]);
    }
    Ok(table.to_string())
}

/// The text and its number of bodies. Entity numbers lengthen as it grows, so that takes two tries.
fn file_of_size(body: Body, bytes: f64) -> (String, usize) {
    let fit = |count: usize| (count as f64 * bytes / file(body, count).len() as f64) as usize;
    let count = fit(fit(100));
    (file(body, count), count)
}

/// Every body is written out, as an instance would be meshed only once.
fn file(body: Body, count: usize) -> String {
    let mut step = Step::default();
    let place = |index: usize| 25.0 * DVec3::new((index % 100) as f64, (index / 100) as f64, 0.0);
    let items: Vec<Id> = (0..count).map(|index| body(&mut step, place(index))).collect();
    step.part(&items)
}

/// A disc with six bores.
fn plate(step: &mut Step, centre: DVec3) -> Id {
    let bore = |index: i32| {
        let (sin, cos) = (60.0 * f64::from(index)).to_radians().sin_cos();
        (centre + 6.0 * DVec3::new(cos, sin, 0.0), 1.5, 0.0)
    };
    let circles: Vec<_> = [(centre, 10.0, 0.0)].into_iter().chain((0..6).map(bore)).collect();
    step.plate(&circles, 3.0)
}

/// A wavy bicubic B-spline face with simple knots, bounded by its four sides.
fn spline(step: &mut Step, corner: DVec3) -> Id {
    const SIDE: usize = 12;
    let point = |i: usize, j: usize| {
        let at = corner + 1.8 * DVec3::new(i as f64, j as f64, 0.0);
        at.with_z((0.2 * at.x + 0.05 * at.y).sin() * (0.25 * at.y).cos())
    };
    let net: [[Id; SIDE]; SIDE] =
        std::array::from_fn(|i| std::array::from_fn(|j| step.point(point(i, j))));
    let spans = SIDE - 3;
    let counts = list((0..=spans).map(|knot| if knot % spans == 0 { 4 } else { 1 }));
    let knots = list((0..=spans).map(|knot| format!("{knot}.")));
    let surface = step.add(format!(
        "B_SPLINE_SURFACE_WITH_KNOTS('',3,3,{},.UNSPECIFIED.,.F.,.F.,.F.,\
         {counts},{counts},{knots},{knots},.UNSPECIFIED.)",
        list(net.map(list))
    ));

    let last = SIDE - 1;
    let [a, b, c, d] =
        [(0, 0), (last, 0), (last, last), (0, last)].map(|(i, j)| step.vertex(point(i, j)));
    let sides = [
        ([a, b], net.map(|row| row[0]), true),
        ([b, c], net[last], true),
        ([d, c], net.map(|row| row[last]), false),
        ([a, d], net[0], false),
    ];
    let ring = sides.map(|(ends, points, is_forward)| {
        let curve = step.add(format!(
            "B_SPLINE_CURVE_WITH_KNOTS('',3,{},.UNSPECIFIED.,.F.,.F.,{counts},{knots},.UNSPECIFIED.)",
            list(points)
        ));
        (step.edge(ends, curve), is_forward)
    });
    let face = step.face(surface, true, &[ring.to_vec()]);
    let shell = step.add(format!("OPEN_SHELL('',({face}))"));
    step.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))"))
}

//! The whole `casteljau mesh` process on a large file, beside another build of the program if
//! `CASTELJAU_BASELINE` names one.

use crate::process::{self, Job};
use crate::suite::table::{Table, figure};
use crate::{EFFORT, MEGABYTE};
use anyhow::Result;
use casteljau::glam::DVec3;
use std::fmt::Write;

/// A name, the output's extension, further flags, and the goal for its time over the baseline's grid.
const EXPORTS: [(&str, &str, &[&str], f64); 3] = [
    ("grid to PLY", "ply", &["--device", "cpu"], 0.333),
    ("grid to OBJ", "obj", &["--device", "cpu"], 0.333),
    ("lean to PLY", "ply", &[], 1.3),
];

pub fn exports() -> Result<String> {
    let folder = tempfile::tempdir()?;
    let model = folder.path().join("sheet.bpt");
    std::fs::write(&model, smooth_sheet([400, 250])?)?;
    let job = |program: &str, extension: &str, flags: &[&str]| {
        let output = folder.path().join("mesh").with_extension(extension);
        let words =
            [program, "mesh", &model.to_string_lossy(), "--tolerance", "0.01"].map(str::to_owned);
        Job::Program {
            words: words.into_iter().chain(flags.iter().map(|&flag| flag.to_owned())).collect(),
            output,
        }
    };
    let mut jobs =
        Vec::from(EXPORTS.map(|(_, extension, flags, _)| {
            job(env!("CARGO_BIN_EXE_casteljau"), extension, flags)
        }));
    if let Ok(baseline) = std::env::var("CASTELJAU_BASELINE") {
        jobs.extend(
            EXPORTS[..2].iter().map(|(_, extension, flags, _)| job(&baseline, extension, flags)),
        );
    }
    let usage = process::measure(&jobs, EFFORT.rounds)?;
    let (own, baseline) = usage.split_at(EXPORTS.len());
    let mut table = Table::new([
        "100,000 patches",
        "ms",
        "peak MB",
        "time over the baseline's",
        "goal, at most",
    ]);
    let peak = |usage: &process::Measured| {
        usage.peak_bytes.map_or("unknown".into(), |bytes| figure(bytes / MEGABYTE))
    };
    for ((name, extension, _, goal), own) in EXPORTS.into_iter().zip(own) {
        let ratio = baseline
            .get(usize::from(extension == "obj"))
            .map(|old| own.seconds.over(&old.seconds).to_string());
        table.push([
            name.into(),
            own.seconds.millis().to_string(),
            peak(own),
            ratio.unwrap_or_default(),
            goal.to_string(),
        ]);
    }
    for ((name, ..), old) in EXPORTS.into_iter().zip(baseline) {
        table.push([
            format!("baseline, {name}"),
            old.seconds.millis().to_string(),
            peak(old),
            String::new(),
            String::new(),
        ]);
    }
    Ok(table.to_string())
}

/// A uniform bicubic B-spline of random heights, as bpt with six decimals.
fn smooth_sheet([columns, rows]: [usize; 2]) -> Result<String> {
    // Six times a span's Bézier points, from its four B-spline points.
    const BLEND: [[f64; 4]; 4] =
        [[1., 4., 1., 0.], [0., 4., 2., 0.], [0., 2., 4., 0.], [0., 1., 4., 1.]];
    let mut random = fastrand::Rng::with_seed(1);
    let heights = Vec::from_iter((0..(columns + 3) * (rows + 3)).map(|_| 0.6 * random.f64() - 0.3));
    let control = |i: usize, j: usize| {
        DVec3::new(i as f64 - 1.0, j as f64 - 1.0, heights[i * (rows + 3) + j])
    };
    let mut text = format!("{}\n", columns * rows);
    for (i, j) in (0..columns * rows).map(|patch| (patch / rows, patch % rows)) {
        text += "3 3\n";
        for (in_u, in_v) in (0..16).map(|point| (BLEND[point / 4], BLEND[point % 4])) {
            let term = |k: usize| in_u[k / 4] * in_v[k % 4] * control(i + k / 4, j + k % 4);
            let DVec3 { x, y, z } = (0..16).map(term).sum::<DVec3>() / 36.0;
            writeln!(text, "{x:.6} {y:.6} {z:.6}")?;
        }
    }
    Ok(text)
}

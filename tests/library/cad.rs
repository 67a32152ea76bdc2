//! Opens and judges the text of a CAD file whose area and volume are known.

use crate::tessellate::judge::Seams;
use casteljau::formats::{Cause, ReadError};
use casteljau::{Brep, Detail, LeanMesh, LeanOptions, Mesh, Plan, Untrimmed, formats};

#[track_caller]
pub fn brep(text: &str) -> Brep {
    crate::seeds::keep(text.as_bytes());
    formats::open_from(text.as_bytes()).unwrap_or_else(|error| panic!("{error}")).brep.unwrap()
}

#[track_caller]
pub fn refusal(text: &str) -> ReadError {
    formats::open_from(text.as_bytes()).unwrap_err()
}

#[track_caller]
pub fn assert_cut_short(text: &str, ends: std::ops::Range<usize>) {
    for end in ends {
        let error = refusal(&text[..end]);
        assert!(
            matches!(error.cause(), Cause::CutShort { .. }) && error.line().is_some(),
            "{end}: {error}"
        );
    }
}

#[track_caller]
pub fn lean(text: &str, tolerance: f64) -> LeanMesh {
    LeanMesh::of_brep(&brep(text), LeanOptions::new().with_tolerance(tolerance)).unwrap()
}

#[track_caller]
pub fn mesh(text: &str, tolerance: f64) -> Mesh {
    let lean = lean(text, tolerance);
    assert_eq!(lean.failed_faces().collect::<Vec<_>>(), [] as [&_; 0], "at {tolerance}");
    lean.into_mesh()
}

/// For shapes that are about 1 to 10 across.
pub const TOLERANCES: [f64; 3] = [0.1, 0.01, 0.001];

#[track_caller]
pub fn assert_area(seams: &Seams, area: f64, tolerance: f64, label: &str) {
    assert!(
        (seams.area / area - 1.0).abs() <= 2.0 * tolerance,
        "{label}: area {} for {area}",
        seams.area
    );
}

#[track_caller]
pub fn assert_solid(text: &str, area: f64, volume: f64, label: &str) {
    for (mesh, tolerance, method) in meshes(text) {
        let (seams, label) = (Seams::of(&mesh), format!("{label}, {method} at {tolerance}"));
        seams.assert_closed(&label);
        assert_area(&seams, area, tolerance, &label);
        assert!(
            (seams.volume - volume).abs() <= tolerance * area,
            "{label}: volume {} for {volume}",
            seams.volume
        );
    }
}

#[track_caller]
pub fn assert_sheet(text: &str, area: f64, label: &str) {
    for (mesh, tolerance, method) in meshes(text) {
        let (seams, label) = (Seams::of(&mesh), format!("{label}, {method} at {tolerance}"));
        seams.assert_sound(&label);
        assert_area(&seams, area, tolerance, &label);
    }
}

/// A grid on the untrimmed shapes.
#[track_caller]
pub fn grid(text: &str, tolerance: f64) -> Mesh {
    let untrimmed =
        Untrimmed::new(&brep(text), LeanOptions::new().with_tolerance(0.1 * tolerance)).unwrap();
    assert_eq!(untrimmed.failed_faces().collect::<Vec<_>>(), [] as [&_; 0], "untrimmed");
    let meshes: Vec<Mesh> = (untrimmed.bodies().iter())
        .map(|body| {
            Plan::new(&body.model, Detail::Tolerance(0.9 * tolerance / body.scale))
                .unwrap()
                .mesh()
                .unwrap()
                .welded()
        })
        .collect();
    untrimmed.assemble(meshes, 0.9 * tolerance).into_mesh()
}

#[track_caller]
fn meshes(text: &str) -> Vec<(Mesh, f64, &'static str)> {
    let lean = TOLERANCES.map(|tolerance| (mesh(text, tolerance), tolerance, "lean"));
    lean.into_iter().chain([(grid(text, 0.003), 0.003, "untrimmed")]).collect()
}

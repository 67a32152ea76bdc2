//! `mesh` and `info` on STEP files.

use crate::step::Step;
use crate::support::{casteljau, fails, succeeds, text};
use casteljau::glam::DVec3;
use std::f64::consts::PI;
use std::process::Command;
use tempfile::TempDir;

/// A washer of radii 2 and 1 and height 1, in inches.
fn washer() -> String {
    let mut step = Step::default();
    let solid = step.plate(&[(DVec3::ZERO, 2.0, 0.0), (DVec3::ZERO, 1.0, 1.0)], 1.0);
    step.product(r"washer\X\1B[2J", &[solid], 25.4);
    step.text()
}

fn on(file: &str, arguments: &str) -> (Command, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("part"), file).unwrap();
    std::fs::write(folder.path().join("old.stl"), "old").unwrap();
    let mut command = casteljau(&arguments.split(' ').collect::<Vec<_>>());
    command.current_dir(&folder);
    (command, folder)
}

#[test]
fn a_step_file_becomes_a_closed_stl_in_millimetres() {
    let (mut command, folder) = on(&washer(), "mesh part -o old.stl --tolerance 0.01 --strict");
    let report = text(&succeeds(&mut command).stdout);
    assert!(report.contains("0 open edges, tolerance 0.01 mm"), "{report}");
    let stl =
        stl_io::read_stl(&mut std::fs::File::open(folder.path().join("old.stl")).unwrap()).unwrap();
    stl.validate().unwrap();
    assert_eq!(stl.vertices.iter().map(|vertex| vertex[0]).fold(0.0, f32::max), 50.8);
}

#[test]
fn info_gives_the_tree_with_areas_and_volumes() {
    let (mut command, _folder) = on(&washer(), "info part --json");
    let info: serde_json::Value = serde_json::from_slice(&succeeds(&mut command).stdout).unwrap();
    assert_eq!([&info["solids"], &info["faces"], &info["parts"]], [1, 4, 1]);
    assert_eq!(info["unit"], "inch");
    let body = &info["tree"][1]["body"];
    assert!((body["area"].as_f64().unwrap() / (12.0 * PI * 25.4_f64.powi(2)) - 1.0).abs() < 1e-3);
    assert!((body["volume"].as_f64().unwrap() / (3.0 * PI * 25.4_f64.powi(3)) - 1.0).abs() < 1e-5);
    let (mut command, _folder) = on(&washer(), "info part");
    let shown = text(&succeeds(&mut command).stdout);
    assert!(shown.contains("washer\\u{1b}[2J\n  solid of 4 faces, closed, area"), "{shown}");
}

#[test]
fn a_failed_face_is_a_warning_or_with_strict_an_error() {
    let file = washer().replacen("CYLINDRICAL_SURFACE", "UNHEARD_OF_SURFACE", 1);
    let (mut command, _folder) = on(&file, "mesh part -o new.stl --json");
    let output = succeeds(&mut command);
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let id = &report["failed_faces"][0]["id"];
    assert!(
        file.contains(&format!("#{id}=ADVANCED_FACE"))
            && text(&output.stderr).contains(&format!("face #{id}"))
    );

    for (file, cause) in [(&*file, "UNHEARD_OF_SURFACE"), (&file[..900], "cut short")] {
        let (mut command, folder) = on(file, "mesh part -o old.stl --strict");
        assert!(fails(&mut command, 1).contains(cause));
        assert_eq!(std::fs::read(folder.path().join("old.stl")).unwrap(), b"old");
    }
}

#[test]
fn commands_that_need_control_nets_say_so() {
    for arguments in ["convert part -o a.json", "eval part --at 0.5", "mesh part -o a.stl --grid 4"]
    {
        let (mut command, _folder) = on(&washer(), arguments);
        assert!(fails(&mut command, 1).contains("trimmed CAD faces"), "{arguments}");
    }
    let (mut command, _folder) = on("", "mesh flange -o flange.glb --strict");
    assert!(text(&succeeds(&mut command).stdout).contains("0 open edges"));
}

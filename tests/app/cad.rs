//! The commands on STEP, IGES and trimmed OBJ files.

use crate::iges::Iges;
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
fn the_grid_and_convert_take_trimmed_faces() {
    let volume = |folder: &TempDir| {
        let stl =
            stl_io::read_stl(&mut std::fs::File::open(folder.path().join("old.stl")).unwrap())
                .unwrap();
        stl.validate().unwrap();
        let corner = |index: usize| DVec3::from(stl.vertices[index].0.map(f64::from));
        let cones = stl
            .faces
            .iter()
            .map(|face| face.vertices.map(corner))
            .map(|[a, b, c]| a.dot(b.cross(c)) / 6.0);
        cones.sum::<f64>() / (3.0 * PI * 25.4_f64.powi(3))
    };
    for device in ["cpu", "gpu"] {
        let (mut command, folder) = on(
            &washer(),
            &format!("mesh part -o old.stl --tolerance 0.05 --strict --device {device}"),
        );
        assert!(text(&succeeds(&mut command).stdout).contains("0 open edges, tolerance 0.05 mm"));
        assert!((volume(&folder) - 1.0).abs() < 2e-3);
    }
    let (mut command, folder) = on(&washer(), "convert part -o part.json");
    assert!(text(&succeeds(&mut command).stderr).contains("trimmed faces were fitted"));
    succeeds(casteljau(&["mesh", "part.json", "-o", "old.stl"]).current_dir(&folder));
    assert!((volume(&folder) - 1.0).abs() < 1e-3);

    let (mut command, _folder) = on(&washer(), "eval part --at 0.5");
    assert!(fails(&mut command, 1).contains("trimmed CAD faces"));
    let (mut command, _folder) = on("", "mesh flange -o flange.glb --strict");
    assert!(text(&succeeds(&mut command).stdout).contains("0 open edges"));
}

#[test]
fn an_iges_file_is_sewn_and_one_of_curves_converts_exactly() {
    let mut iges = Iges::default();
    iges.washer();
    let (mut command, _folder) = on(&iges.text(), "info part --json");
    let info: serde_json::Value = serde_json::from_slice(&succeeds(&mut command).stdout).unwrap();
    assert_eq!([&info["solids"], &info["faces"]], [0, 4]);
    assert!((info["tree"][1]["body"]["volume"].as_f64().unwrap() / (3.0 * PI) - 1.0).abs() < 1e-5);

    let (mut command, folder) =
        on(&iges.text().replace("108,0.,", "108,x.,"), "mesh part -o old.stl");
    assert!(fails(&mut command, 1).contains("directory entry #1: expected a number"));
    assert_eq!(std::fs::read(folder.path().join("old.stl")).unwrap(), b"old");

    let mut curves = Iges::default();
    curves.circle(DVec3::ZERO, 1.0);
    let (mut command, _folder) = on(&curves.text(), "convert part -o -");
    let output = succeeds(&mut command);
    assert_eq!((text(&output.stdout).matches("weights").count(), output.stderr.len()), (4, 0));
}

/// A square of side 2, with a triangle of area 0.5 cut out.
const TRIMMED_OBJ: &str = "v 0 0 0\nv 2 0 0\nv 0 2 0\nv 2 2 0\nvp .25 .25\nvp .75 .25\nvp .25 .75\ncstype bezier\ndeg 1\n\
    curv2 1 2 3 1\nparm u 0 1 2 3\nend\ndeg 1 1\nsurf 0 1 0 1 1 2 3 4\nparm u 0 1\nparm v 0 1\nhole 0 3 1\nend\n";

#[test]
fn no_command_loses_the_trims_of_an_obj_file_without_saying_so() {
    let (_, folder) = on(TRIMMED_OBJ, "");
    let run = |arguments: &str| {
        text(
            &succeeds(casteljau(&arguments.split(' ').collect::<Vec<_>>()).current_dir(&folder))
                .stderr,
        )
    };
    let area = |model: &str| {
        let messages = run(&format!("mesh {model} -o old.stl"));
        let stl = std::fs::File::open(folder.path().join("old.stl"));
        let stl = stl_io::read_stl(&mut stl.unwrap()).unwrap();
        let corner = |index: usize| DVec3::from(stl.vertices[index].0.map(f64::from));
        let areas = stl
            .faces
            .iter()
            .map(|face| face.vertices.map(corner))
            .map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0);
        ((areas.sum::<f64>() * 1e4).round() / 1e4, messages.contains("without their trim loops"))
    };
    assert_eq!([area("part"), area("part --device cpu")], [(3.5, false); 2]);
    assert_eq!([area("part --untrimmed"), area("part --untrimmed --grid 2")], [(4.0, true); 2]);
    for format in ["json", "obj", "bpt"] {
        assert!(run(&format!("convert part -o fitted.{format}")).contains("fitted"));
        assert_eq!(area(&format!("fitted.{format}")), (3.5, false));
    }
    for arguments in
        ["convert part -o whole.json --untrimmed", "info part", "eval part --at 0.5,0.5"]
    {
        assert!(run(arguments).contains("without their trim loops"), "{arguments}");
    }
    assert_eq!(area("whole.json"), (4.0, false));

    let covered = |model: &str| {
        run(&format!(
            "render {model} -o view.png --size 200x200 --view top --show surface --transparent --no-legend"
        ));
        let file =
            std::io::BufReader::new(std::fs::File::open(folder.path().join("view.png")).unwrap());
        let (mut png, mut pixels) =
            (png::Decoder::new(file).read_info().unwrap(), vec![0; 200 * 200 * 4]);
        png.next_frame(&mut pixels).unwrap();
        pixels.chunks(4).map(|pixel| f64::from(pixel[3])).sum::<f64>()
    };
    assert!((covered("part") / covered("whole.json") - 3.5 / 4.0).abs() < 0.01);
}

#[test]
fn with_no_face_left_the_cause_is_the_error() {
    for arguments in
        ["mesh part -o a.stl", "mesh part -o a.stl --device cpu", "convert part -o a.json"]
    {
        let (mut command, _folder) =
            on(&TRIMMED_OBJ.replace("hole 0 3 1", "hole 0 3 2"), arguments);
        assert!(
            fails(&mut command, 1).contains("line 17: there is no `curv2` number 2"),
            "{arguments}"
        );
    }
}

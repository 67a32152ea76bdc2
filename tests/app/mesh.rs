use crate::support::{casteljau, fails, succeeds, text};
use std::path::Path;
use std::process::Command;

fn mesh(folder: &Path, arguments: &str) -> Command {
    let mut command = casteljau(&["mesh"]);
    command.args(arguments.split(' ')).current_dir(folder);
    command
}

#[test]
fn both_devices_write_a_closed_sphere_within_the_tolerance() {
    let folder = tempfile::tempdir().unwrap();
    for device in ["cpu", "gpu"] {
        let arguments = format!("sphere -o out.stl --tolerance 0.01 --device {device}");
        let output = succeeds(&mut mesh(folder.path(), &arguments));
        let report = text(&output.stdout);
        assert!(report.contains("0 open edges, tolerance 0.01"), "{report}");
        assert_eq!(report.contains("the CPU"), device == "cpu", "{report}");
        assert_eq!(text(&output.stderr), "");

        let sphere =
            stl_io::read_stl(&mut std::fs::File::open(folder.path().join("out.stl")).unwrap())
                .unwrap();
        sphere.validate().unwrap();
        for face in &sphere.faces {
            let centre = [0, 1, 2].map(|axis| {
                face.vertices.iter().map(|&k| sphere.vertices[k][axis] / 3.0).sum::<f32>()
            });
            let radius = centre.iter().map(|x| x * x).sum::<f32>().sqrt();
            assert!((0.99..1.0).contains(&radius), "{radius}");
        }
    }
}

#[test]
fn the_teapot_faces_outward_and_reports_its_open_edges() {
    let folder = tempfile::tempdir().unwrap();
    let output = succeeds(&mut mesh(folder.path(), "teapot -o - --format obj --grid 4"));
    assert!(
        text(&output.stderr).contains("992 triangles, 16 open edges"),
        "{}",
        text(&output.stderr)
    );
    let no_materials = |_: &Path| Err(tobj::LoadError::OpenFileFailed);
    let (parts, _) =
        tobj::load_obj_buf(&mut &output.stdout[..], &tobj::GPU_LOAD_OPTIONS, no_materials).unwrap();
    let vertices = parts
        .iter()
        .flat_map(|part| part.mesh.positions.chunks(3).zip(part.mesh.normals.chunks(3)));
    let (_, normal) = vertices.max_by(|a, b| a.0[2].total_cmp(&b.0[2])).unwrap();
    assert!(normal[2] > 0.999, "{normal:?}");
}

#[test]
fn flip_reverses_normals_and_winding() {
    let folder = tempfile::tempdir().unwrap();
    for (flag, up) in [("", true), (" --flip", false)] {
        let run = |format: &str| {
            succeeds(&mut mesh(
                folder.path(),
                &format!("biquadratic -o - --grid 2 --device cpu --format {format}{flag}"),
            ))
        };
        let faces = stl_io::read_stl(&mut std::io::Cursor::new(run("stl").stdout)).unwrap().faces;
        assert!(faces.len() == 8 && faces.iter().all(|face| (face.normal[2] > 0.0) == up));
        let obj = text(&run("obj").stdout);
        let heights: Vec<_> =
            obj.lines().filter_map(|line| line.strip_prefix("vn ")?.rsplit(' ').next()).collect();
        assert!(heights.len() == 9 && heights.iter().all(|z| z.starts_with('-') != up));
    }
}

#[test]
fn a_refusal_names_a_value_that_works_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    for detail in ["--tolerance 1e-12", "--tolerance 1e-4", "--grid 500"] {
        let start = "teapot -o out.ply --max-triangles 5000 --device cpu";
        let message = fails(&mut mesh(folder.path(), &format!("{start} {detail}")), 1);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
        let advice = message.split_once("the nearest that works is ").unwrap().1;
        let advice: Vec<_> = advice.split_whitespace().take(2).collect();
        succeeds(&mut mesh(folder.path(), &format!("{start} --{}", advice.join(" "))));
        std::fs::remove_file(folder.path().join("out.ply")).unwrap();
    }
}

#[test]
fn wrong_usage_ends_with_status_2() {
    let folder = tempfile::tempdir().unwrap();
    for flags in [
        "-o a.xyz",
        "-o a.obj --grid 0",
        "-o a.obj --tolerance -1",
        "-o a.obj --tolerance nan",
        "-o a.obj --grid 2 --tolerance 1",
    ] {
        fails(&mut mesh(folder.path(), &format!("teapot {flags}")), 2);
    }
}

#[test]
fn with_no_adapter_auto_takes_the_cpu_and_gpu_fails() {
    let folder = tempfile::tempdir().unwrap();
    let run = |device: &str| {
        let mut command =
            mesh(folder.path(), &format!("cubic -o out.obj --grid 8 --device {device}"));
        command.env("WGPU_BACKEND", "noop");
        command
    };
    assert!(fails(&mut run("gpu"), 1).contains("mesa-vulkan-drivers"));
    assert!(
        text(&succeeds(&mut run("auto")).stdout).contains("9 vertices, 8 segments, on the CPU")
    );
}

fn json(output: &std::process::Output) -> serde_json::Value {
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Six times the volume of an STL file, seen from a point on the teapot's axis.
fn signed_volume(path: &Path) -> f32 {
    let stl = stl_io::read_stl(&mut std::fs::File::open(path).unwrap()).unwrap();
    let corner = |index: usize| {
        casteljau::glam::Vec3::from(stl.vertices[index].0) - casteljau::glam::Vec3::Z
    };
    stl.faces.iter().map(|face| face.vertices.map(corner)).map(|[a, b, c]| a.dot(b.cross(c))).sum()
}

#[test]
fn the_lean_method_is_the_default_and_the_grids_flags_keep_the_grid() {
    let folder = tempfile::tempdir().unwrap();
    let report = |flags: &str| {
        json(&succeeds(&mut mesh(
            folder.path(),
            &format!("teapot -o a.ply --tolerance 0.001 --json{flags}"),
        )))
    };
    let lean = report("");
    assert!(
        lean["triangles"].as_u64().unwrap() <= 36_000
            && lean == report(" --method lean --device cpu")
    );
    assert_eq!(
        (&lean["open_edges"], &lean["tolerance"], &lean["gap"]),
        (&16.into(), &0.001.into(), &0.0.into())
    );
    assert_eq!(lean["failed_faces"], serde_json::json!([]));
    for flags in [" --method grid", " --device cpu"] {
        assert_eq!(report(flags)["triangles"], 71_896);
    }
    for flags in
        ["--method lean --grid 4", "--method lean --device gpu", "--grid 4 --angle 10", "--angle 0"]
    {
        fails(&mut mesh(folder.path(), &format!("teapot -o a.ply {flags}")), 2);
    }
}

#[test]
fn an_inward_teapot_is_turned_with_a_note_and_flip_still_corrects_it() {
    let folder = tempfile::tempdir().unwrap();
    succeeds(casteljau(&["convert", "teapot", "-o", "inward.bpt", "--flip"]).current_dir(&folder));
    for method in ["lean", "grid"] {
        for (arguments, is_outward, has_note) in [
            ("inward.bpt", true, true),
            ("inward.bpt --flip", true, false),
            ("teapot", true, false),
            ("teapot --flip", false, false),
        ] {
            let output = succeeds(&mut mesh(
                folder.path(),
                &format!("{arguments} -o a.stl --tolerance 0.05 --method {method}"),
            ));
            assert_eq!(text(&output.stderr).contains("turned outward"), has_note, "{arguments}");
            assert_eq!(
                signed_volume(&folder.path().join("a.stl")) > 0.0,
                is_outward,
                "{arguments}"
            );
        }
    }
    let pictures =
        [("inward.bpt", false), ("teapot", false), ("teapot", true)].map(|(model, flip)| {
            let arguments =
                ["render", model, "-o", "a.png", "--size", "64x64", "--show", "surface"];
            succeeds(casteljau(&arguments).args(flip.then_some("--flip")).current_dir(&folder));
            let mut reader = png::Decoder::new(std::io::Cursor::new(
                std::fs::read(folder.path().join("a.png")).unwrap(),
            ))
            .read_info()
            .unwrap();
            let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
            reader.next_frame(&mut pixels).unwrap();
            pixels
        });
    let difference = |other: usize| {
        pictures[1]
            .iter()
            .zip(&pictures[other])
            .map(|(a, b)| u32::from(a.abs_diff(*b)))
            .sum::<u32>()
    };
    assert!(10 * difference(0) < difference(2), "{} and {}", difference(0), difference(2));
}

#[test]
fn a_height_field_keeps_its_side_however_deep() {
    let folder = tempfile::tempdir().unwrap();
    let points: String = (0..9)
        .map(|k| format!("{} {} {}\n", k / 3, k % 3, if k == 4 { -200 } else { 0 }))
        .collect();
    std::fs::write(folder.path().join("pit.bpt"), format!("1\n2 2\n{points}")).unwrap();
    assert_eq!(text(&succeeds(&mut mesh(folder.path(), "pit.bpt -o a.stl")).stderr), "");
}

#[test]
fn a_grid_that_is_not_sound_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let fin = |x: i32, y: i32| format!("1 1\n0 0 0\n0 0 1\n{x} {y} 0\n{x} {y} 1\n");
    std::fs::write(
        folder.path().join("fins.bpt"),
        format!("3\n{}{}{}", fin(1, 0), fin(0, 1), fin(-1, -1)),
    )
    .unwrap();
    let output = succeeds(&mut mesh(folder.path(), "fins.bpt -o a.stl --grid 2"));
    assert!(
        text(&output.stdout).contains("1 edge of three or more surfaces"),
        "{}",
        text(&output.stdout)
    );
    assert!(text(&output.stderr).contains("not sound"));
}

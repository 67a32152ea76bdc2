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

#[test]
fn trimmed_surfaces_need_a_flag() {
    let folder = tempfile::tempdir().unwrap();
    let file = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\nvp 0 0\nvp 1 0\nvp 0 1\ncstype bezier\ndeg 1\n\
        curv2 1 2 3 1\nparm u 0 1 2 3\nend\ndeg 1 1\nsurf 0 1 0 1 1 2 3 4\nparm u 0 1\nparm v 0 1\ntrim 0 3 1\nend\n";
    std::fs::write(folder.path().join("part.obj"), file).unwrap();
    assert!(fails(&mut mesh(folder.path(), "part.obj -o out.glb"), 1).contains("--untrimmed"));
    succeeds(&mut mesh(folder.path(), "part.obj -o out.glb --untrimmed --device cpu"));
}

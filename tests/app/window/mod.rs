//! The real window.
#![cfg(target_os = "linux")]

mod desktop;
mod wayland;

use crate::adapters::{DISGUISE, OLD_GL};
use crate::support::{casteljau, fails};
use casteljau::glam::{DVec3, dvec3};
use desktop::{Desktop, SIZE, wait_for};
use std::fs;

/// A corner of the 3D view with no control point in it.
const EMPTY: [usize; 2] = [SIZE[0] - 6, 6];

fn write_arch(desktop: &Desktop, peak: &str) {
    let model =
        format!(r#"{{"version":1,"shapes":[{{"kind":"curve","points":[[0,0],[{peak}],[4,0]]}}]}}"#);
    fs::write(desktop.folder.path().join("arch.json"), model).unwrap();
}

fn view_arch() -> Desktop {
    let mut desktop = Desktop::new();
    write_arch(&desktop, "2,3");
    desktop.view(&["arch.json"]);
    desktop
}

fn drag_peak_down_and_right(desktop: &Desktop) {
    let [x, y] = desktop.topmost_point().unwrap();
    desktop.drag(1, [x, y], [x + 60, y + 60]);
    desktop.wait_for_title("arch.json* - casteljau");
}

fn save_and_check_the_dragged_peak(desktop: &Desktop) {
    desktop.xdotool("key ctrl+s");
    desktop.wait_for_title("arch.json - casteljau");
    let saved = casteljau::formats::read_file(desktop.folder.path().join("arch.json")).unwrap();
    let &[first, peak, last] = saved.model.shapes()[0].points() else {
        panic!("{:?}", saved.model)
    };
    assert_eq!([first, last], [DVec3::ZERO, dvec3(4.0, 0.0, 0.0)]);
    let moved = peak - dvec3(2.0, 3.0, 0.0);
    assert!(
        0.3 < moved.x && moved.x < 1.0 && (moved.x + moved.y).abs() < 1e-9 && moved.z == 0.0,
        "{moved}"
    );
}

#[test]
fn a_drag_orbits_the_teapot_and_then_the_viewer_sleeps() {
    let mut desktop = Desktop::new();
    desktop.view(&[]);
    desktop.changes(20_000, || desktop.drag(1, EMPTY, [EMPTY[0] - 200, EMPTY[1] + 40]));
    desktop.wait_for_title("teapot - casteljau");
    let (mut wakes, mut quiet_probes) = (0, 0);
    wait_for("the viewer to stop waking up", || {
        let now = desktop.status("voluntary_ctxt_switches")
            + desktop.status("nonvoluntary_ctxt_switches");
        quiet_probes = if std::mem::replace(&mut wakes, now) == now { quiet_probes + 1 } else { 0 };
        (quiet_probes == 80).then_some(())
    });
    desktop.xdotool("key Right");
    desktop.wait_for_title("linear - casteljau");
}

#[test]
fn a_point_is_dragged_undone_redone_and_saved() {
    let mut desktop = view_arch();
    drag_peak_down_and_right(&desktop);
    desktop.xdotool("key ctrl+z");
    desktop.wait_for_title("arch.json - casteljau");
    desktop.xdotool("key ctrl+shift+z");
    desktop.wait_for_title("arch.json* - casteljau");
    save_and_check_the_dragged_peak(&desktop);
    desktop.xdotool("key ctrl+q");
    assert!(wait_for("the viewer to quit", || desktop.exit_status()).success());
}

#[test]
fn edits_outlive_a_lost_device_and_any_window_size() {
    let desktop = view_arch();
    drag_peak_down_and_right(&desktop);
    let is_amber = |&[blue, green, red, _]: &[u8; 4]| [red, green, blue] == [0xb0, 0x6f, 0x00];
    desktop.xdotool("key ctrl+shift+g");
    wait_for("the notice of the restart", || desktop.picture().iter().any(is_amber).then_some(()));
    for size in ["1 1", "20000 300", "700 500"] {
        desktop.changes(0, || drop(desktop.on_window("windowsize", size)));
    }
    save_and_check_the_dragged_peak(&desktop);
}

#[test]
fn the_constructions_point_is_dragged_along_its_curve() {
    const HIGHLIGHT: u32 = 0xe0218a;
    let mut desktop = Desktop::new();
    write_arch(&desktop, "2,3");
    desktop.view(&["arch.json", "--at", "0.25", "--show", "surface,net,construction"]);
    // The tangent's arrow has its colour, further right.
    let point = || desktop.blots(HIGHLIGHT).min();
    let (peak, from) = (desktop.topmost_point(), wait_for("the point", point));
    let to = [peak.unwrap()[0], from[1] - 40];
    desktop.drag(1, from, to);
    wait_for("the point to reach the apex", || point().filter(|at| at[0].abs_diff(to[0]) < 10));
    assert_eq!(desktop.topmost_point(), peak);
    desktop.wait_for_title("arch.json - casteljau");
}

#[test]
fn a_section_is_dragged_by_a_corner() {
    const X_AXIS: u32 = 0xc8504a;
    let mut desktop = Desktop::new();
    desktop.view(&[
        "sphere",
        "--show",
        "surface,net",
        "--section",
        "x=0",
        "--view",
        "front",
        "--orthographic",
    ]);
    let covered = || {
        desktop.picture().iter().filter(|&&[blue, _, red, _]| blue > red.saturating_add(40)).count()
    };
    // The first red that is wider than the frame's line is a handle.
    let (half, [x, y]) = (covered(), wait_for("a handle", || desktop.blots(X_AXIS).next()));
    desktop.drag(1, [x, y], [x + 300, y]);
    wait_for("the other half", || (covered() > half * 18 / 10).then_some(()));
}

#[test]
fn a_path_is_pasted_and_a_desktops_own_dialog_is_asked_first() {
    use std::os::unix::fs::PermissionsExt;
    let mut desktop = Desktop::new();
    let (folder, zenity) = (desktop.folder.path().to_owned(), desktop.folder.path().join("zenity"));
    // It stands in for the program, and answers with a format that the viewer does not write.
    fs::write(&zenity, "#!/bin/sh\necho \"$PWD/pasted.bpt.stl\"\n").unwrap();
    fs::set_permissions(&zenity, fs::Permissions::from_mode(0o755)).unwrap();
    desktop.view_with(
        &["bicubic"],
        &[("PATH", folder.as_os_str()), ("DBUS_SESSION_BUS_ADDRESS", "disabled:".as_ref())],
    );
    let is_refused = || {
        let picture = desktop.picture();
        let middle = &picture[picture.len() * 2 / 5..picture.len() * 3 / 5];
        middle.iter().any(|&[blue, green, red, _]| red > 190 && green < 90 && blue < 90)
    };
    desktop.xdotool("key ctrl+shift+s");
    wait_for("the name to be refused", || is_refused().then_some(()));
    desktop.xdotool("key ctrl+x");
    wait_for("the name to be cut", || (!is_refused()).then_some(()));
    desktop.xdotool("key ctrl+v BackSpace BackSpace BackSpace BackSpace Return");
    desktop.wait_for_title("pasted.bpt - casteljau");
    assert_eq!(
        casteljau::formats::read_file(folder.join("pasted.bpt")).unwrap().model.shapes().len(),
        1
    );
}

#[test]
fn the_window_takes_hardware_first_and_lists_the_adapters_for_a_wrong_name() {
    let mut desktop = Desktop::new();
    let message = fails(desktop.casteljau(&[]).env("WGPU_ADAPTER_NAME", "voodoo"), 1);
    assert!(message.contains("voodoo") && message.contains("These are here"), "{message}");

    // Mesa writes each shader that its GL driver compiles into this folder.
    for (variables, takes_gl) in [(&[][..], true), (&OLD_GL, false)] {
        let shaders = tempfile::tempdir().unwrap();
        let variables = DISGUISE
            .iter()
            .chain(variables)
            .chain(&[("WGPU_BACKEND", "vulkan,gl"), ("VK_LOADER_DRIVERS_SELECT", "*lvp*")]);
        let variables = variables
            .map(|&(name, value)| (name, value.as_ref()))
            .chain([("MESA_SHADER_CAPTURE_PATH", shaders.path().as_os_str())]);
        desktop.view_with(&["cubic"], &Vec::from_iter(variables));
        assert_eq!(shaders.path().read_dir().unwrap().count() > 2, takes_gl);
        desktop.xdotool("key ctrl+q");
        wait_for("the viewer to go", || {
            desktop.exit_status().filter(|_| desktop.topmost_point().is_none())
        });
    }
}

#[test]
fn a_file_that_changes_on_disk_is_shown_again() {
    let desktop = view_arch();
    let [_, before] = desktop.topmost_point().unwrap();
    write_arch(&desktop, "2,1.5");
    wait_for("the peak to drop", || desktop.topmost_point().filter(|&[_, y]| y > before + 100));
}

#[test]
fn it_says_what_is_missing_and_what_to_do() {
    let mut nowhere = casteljau(&[]);
    let message = fails(
        nowhere.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET"),
        1,
    );
    assert!(message.contains("no display") && message.contains("casteljau render"), "{message}");

    let desktop = Desktop::new();
    let message = fails(desktop.casteljau(&[]).env("WGPU_BACKEND", "metal"), 1);
    assert!(
        message.contains("no graphics adapter") && message.contains("mesa-vulkan-drivers"),
        "{message}"
    );

    // An empty file ahead of the real library cannot be loaded.
    for name in ["libxkbcommon-x11.so", "libxkbcommon-x11.so.0"] {
        fs::write(desktop.folder.path().join(name), "").unwrap();
    }
    let message = fails(desktop.casteljau(&[]).env("LD_LIBRARY_PATH", desktop.folder.path()), 1);
    assert!(
        message.contains("apt install libxkbcommon-x11-0") && !message.contains("panicked"),
        "{message}"
    );
    assert!(fails(&mut desktop.casteljau(&["view", "teapto"]), 1).contains("teapot"));
    assert!(fails(&mut desktop.casteljau(&["teapto"]), 1).contains("teapot"));
    for slip in [&["rendr", "teapot"][..], &["Render", "teapot", "-o", "a.png"]] {
        assert!(fails(&mut desktop.casteljau(slip), 2).contains("`casteljau render`"));
    }
}

#[test]
#[ignore = "takes minutes: cargo test --test app memory -- --ignored --nocapture"]
fn memory_stays_level_over_thousands_of_frames() {
    const ROUNDS: usize = 40;
    let mut desktop = Desktop::new();
    desktop.view(&["teapot", "cubic", "sphere"]);
    let mut resident = Vec::new();
    for round in 1..=ROUNDS {
        for (name, key, next) in [
            ("teapot", "Right", "cubic"),
            ("cubic", "Right", "sphere"),
            ("sphere", "Left Left", "teapot"),
        ] {
            orbit_and_edit(&desktop, name);
            desktop.xdotool(&format!("key {key}"));
            desktop.wait_for_title(&format!("{next} - casteljau"));
            // Once the theme has been there and back, the picture is of the new model.
            for is_light in [false, true] {
                desktop.xdotool("key t");
                wait_for("the theme", || {
                    ((desktop.picture()[0][0] > 128) == is_light).then_some(())
                });
            }
        }
        resident.push(desktop.status("VmRSS") / 1024);
        println!(
            "round {round}, at least {} frames: {} MiB",
            round * 3 * (2 * STEPS + 4),
            resident[round - 1]
        );
    }
    let least = |rounds: &[u64]| *rounds.iter().min().unwrap();
    assert!(least(&resident[ROUNDS - 5..]) <= least(&resident[5..10]) + 16, "{resident:?}");
}

const STEPS: usize = 12;

/// Moves a point and orbits, a frame at a time, and undoes the move.
fn orbit_and_edit(desktop: &Desktop, name: &str) {
    for [x, y] in [wait_for("a control point", || desktop.topmost_point()), EMPTY] {
        desktop.xdotool(&format!("mousemove {x} {y} mousedown 1"));
        for step in 1..=STEPS {
            desktop.changes(0, || {
                drop(desktop.xdotool(&format!("mousemove {} {}", x - 5 * step, y + 5 * step)))
            });
        }
        desktop.xdotool("mouseup 1");
    }
    desktop.wait_for_title(&format!("{name}* - casteljau"));
    desktop.xdotool("key ctrl+z");
    desktop.wait_for_title(&format!("{name} - casteljau"));
}

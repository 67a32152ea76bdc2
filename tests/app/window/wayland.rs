//! The window under Weston, with no screen. Its protocol is all there is to watch.

use super::desktop::{Process, wait_for};
use crate::support::casteljau;
use std::fs::{self, File};
use std::process::{Command, Stdio};

#[test]
fn it_draws_under_wayland_and_follows_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut weston = Command::new("weston");
    weston.args(["--backend=headless-backend.so", "--socket=test", "--no-config", "--use-pixman"]);
    let weston = weston.env("XDG_RUNTIME_DIR", folder.path()).stderr(Stdio::null()).spawn();
    let _weston = Process(weston.expect("this test needs weston; scripts/test installs it"));
    wait_for("weston", || folder.path().join("test").exists().then_some(()));

    let (model, log) = (folder.path().join("line.csv"), folder.path().join("log"));
    fs::write(&model, "0,0\n1,2\n3,1\n").unwrap();
    let mut command = casteljau(&["view"]);
    command
        .arg(&model)
        .env_remove("DISPLAY")
        .envs([("WAYLAND_DISPLAY", "test"), ("WAYLAND_DEBUG", "client")]);
    let mut viewer = Process(
        command
            .env("XDG_RUNTIME_DIR", folder.path())
            .stderr(File::create(&log).unwrap())
            .spawn()
            .unwrap(),
    );
    let mut frames = || {
        let log = fs::read_to_string(&log).unwrap();
        assert_eq!(viewer.0.try_wait().unwrap(), None, "{log}");
        log.split_once("set_title(\"line.csv - casteljau\")")
            .map_or(0, |(_, rest)| rest.matches(".attach(wl_buffer").count())
    };
    let (mut drawn, mut quiet_probes) = (0, 0);
    wait_for("the first frames to be over", || {
        let now = frames();
        quiet_probes =
            if std::mem::replace(&mut drawn, now) == now && now > 0 { quiet_probes + 1 } else { 0 };
        (quiet_probes == 60).then_some(())
    });
    fs::write(&model, "0,0\n1,20\n3,1\n").unwrap();
    wait_for("a frame of the new model", || (frames() > drawn).then_some(()));
}

//! Opening and saving files, and `convert`.

use crate::support::{casteljau, fails, succeeds, text};
use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use tempfile::{TempDir, tempdir};

const LINE: &str = "0 0\n1 2\n";

fn convert(folder: &TempDir, arguments: &[&str]) -> Command {
    let mut command = casteljau(&[&["convert"], arguments].concat());
    command.current_dir(folder);
    command
}

fn folder_with(name: &str, content: &str) -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join(name), content).unwrap();
    folder
}

fn listing(folder: impl AsRef<Path>) -> Vec<String> {
    let name =
        |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string().unwrap();
    let mut names: Vec<String> = fs::read_dir(folder).unwrap().map(name).collect();
    names.sort();
    names
}

fn content(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn the_teapot_survives_a_chain_of_formats() {
    let folder = tempdir().unwrap();
    for [from, to] in [
        ["teapot", "a.BPT"],
        ["a.BPT", "b.obj"],
        ["b.obj", "c.json"],
        ["c.json", "c.json"],
        ["c.json", "d.bpt"],
    ] {
        succeeds(&mut convert(&folder, &[from, "-o", to]));
    }
    assert!(content(&folder, "a.BPT").starts_with("32\n3 3\n"));
    assert_eq!(content(&folder, "a.BPT"), content(&folder, "d.bpt"));
    assert_eq!(listing(&folder), ["a.BPT", "b.obj", "c.json", "d.bpt"]);
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let mut command = casteljau(&["convert", "-", "-o", "-", "--format", "svg"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(LINE.as_bytes()).unwrap();
    assert!(text(&child.wait_with_output().unwrap().stdout).contains("d=\"M0.0 0.0 L1.0 -2.0\""));
}

#[test]
fn a_file_comes_before_the_gallery_and_a_slip_gets_a_suggestion() {
    let folder = folder_with("teapot", LINE);
    assert!(
        text(&succeeds(&mut convert(&folder, &["teapot", "-o", "-"])).stdout).contains("curve")
    );
    assert!(
        fails(&mut convert(&folder, &["teapto", "-o", "-"]), 1).contains("did you mean `teapot`?")
    );
    assert!(fails(&mut convert(&folder, &["zzz", "-o", "-"]), 1).contains("casteljau list"));
}

#[test]
fn errors_and_warnings_name_the_file_and_line() {
    let folder = folder_with("bad.csv", "0,0\n1,\x1b[2J\n");
    let message = fails(&mut convert(&folder, &["bad.csv", "-o", "a.json"]), 1);
    assert_eq!(message, "error: bad.csv: line 2: expected a number, found `\\u{1b}`\n");
    fs::write(folder.path().join("few.txt"), format!("5\n{LINE}")).unwrap();
    let output = succeeds(&mut convert(&folder, &["few.txt", "-o", "a.json"]));
    assert_eq!(
        text(&output.stderr),
        "warning: few.txt: line 1: the count of points is 5, but the file holds 2\n"
    );
    assert!(
        !fails(&mut convert(&folder, &["a\x1b[2J\nb", "-o", "a.json"]), 1)
            .trim_end()
            .contains(char::is_control)
    );
}

#[test]
fn a_failed_run_leaves_the_old_file_and_no_other() {
    let folder = folder_with("old.svg", "old");
    assert!(
        fails(&mut convert(&folder, &["teapot", "-o", "old.svg"]), 1)
            .contains("cannot hold shape 0")
    );
    assert!(fails(&mut convert(&folder, &["teapot", "-o", "new.xyz"]), 2).contains(".json"));
    assert!(
        fails(&mut convert(&folder, &["teapot", "-o", "no/new.json"]), 1)
            .contains("there is no folder no")
    );
    assert_eq!(
        (listing(&folder), content(&folder, "old.svg")),
        (vec!["old.svg".into()], "old".into())
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(
        text(&succeeds(casteljau(&["convert", "teapot", "-o", "-"]).stdout(writer)).stderr),
        ""
    );
}

#[cfg(target_os = "linux")]
mod linux {
    use super::*;
    use nix::sys::signal::{Signal, kill};
    use nix::unistd::Pid;
    use std::os::unix::fs::{PermissionsExt, symlink};

    /// Runs a shell script in which `$0` is the program.
    fn shell(folder: &TempDir, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", script, env!("CARGO_BIN_EXE_casteljau")]).current_dir(folder);
        command
    }

    fn mode(folder: &TempDir, name: &str) -> u32 {
        fs::metadata(folder.path().join(name)).unwrap().permissions().mode() & 0o777
    }

    #[test]
    fn links_are_followed_and_permissions_kept() {
        let folder = folder_with("real.json", "old");
        symlink("real.json", folder.path().join("link.json")).unwrap();
        symlink("new.json", folder.path().join("dangling.json")).unwrap();
        let script = "chmod 604 real.json; umask 027; $0 convert teapot -o link.json && $0 convert teapot -o dangling.json";
        succeeds(&mut shell(&folder, script));
        assert!(
            folder.path().join("link.json").is_symlink()
                && folder.path().join("dangling.json").is_symlink()
        );
        assert_eq!(content(&folder, "real.json"), content(&folder, "new.json"));
        assert_eq!([mode(&folder, "real.json"), mode(&folder, "new.json")], [0o604, 0o640]);
    }

    #[test]
    fn descriptors_and_pipes_are_written_and_not_replaced() {
        let folder = folder_with("log", "first\n");
        let script = "$0 convert teapot --format bpt -o /dev/stdout >> log && mkfifo pipe.bpt && \
                      { $0 convert teapot -o pipe.bpt & cat pipe.bpt > copy; } && test -p pipe.bpt";
        succeeds(&mut shell(&folder, script));
        assert!(content(&folder, "copy").starts_with("32\n"));
        assert_eq!(content(&folder, "log"), format!("first\n{}", content(&folder, "copy")));
    }

    #[test]
    fn a_write_that_fails_midway_leaves_the_old_file_and_no_other() {
        let folder = folder_with("old.json", "old");
        let message = fails(&mut shell(&folder, "ulimit -f 4; $0 convert teapot -o old.json"), 1);
        assert!(message.contains("cannot write old.json: File too large"), "{message}");
        assert_eq!(
            (listing(&folder), content(&folder, "old.json")),
            (vec!["old.json".into()], "old".into())
        );
        assert!(
            fails(&mut shell(&folder, "$0 convert teapot -o - > /dev/full"), 1)
                .contains("No space left")
        );
    }

    #[test]
    fn an_interrupted_export_leaves_the_old_file_and_no_other() {
        let folder = folder_with("old.obj", "old");
        let mut command =
            casteljau(&["mesh", "teapot", "-o", "old.obj", "--grid", "250", "--device", "cpu"]);
        let mut child = command.current_dir(&folder).stderr(Stdio::piped()).spawn().unwrap();
        let is_growing =
            |name: &String| fs::metadata(folder.path().join(name)).is_ok_and(|file| file.len() > 3);
        while !listing(&folder).iter().any(is_growing) && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(text(&output.stderr), "error: interrupted; the output was not written\n");
        assert_eq!(output.status.code(), Some(130));
        assert_eq!(
            (listing(&folder), content(&folder, "old.obj")),
            (vec!["old.obj".into()], "old".into())
        );
    }

    #[test]
    fn a_huge_count_takes_no_memory() {
        let folder = folder_with("huge.bpt", "4000000000\n3 3\n0 0 0");
        let message =
            fails(&mut shell(&folder, "ulimit -v 2000000; $0 convert huge.bpt -o a.json"), 1);
        assert!(
            message.contains("line 1: the number of shapes is 4000000000, over the limit"),
            "{message}"
        );
    }
}

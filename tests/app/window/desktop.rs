//! An X server of the test's own with the viewer on it, driven by xdotool. There is no window
//! manager. Nothing here waits for a fixed time, only for something to be true.

use crate::support::{casteljau, succeeds, text};
use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use tempfile::TempDir;

pub const SIZE: [usize; 2] = [900, 600];
/// Left of this is the side panel, and below that the status bar.
const VIEW_LEFT: usize = 310;
const VIEW_BOTTOM: usize = SIZE[1] - 40;
/// The colour of a control point in the light theme.
const POINT: [u8; 3] = [0xf5, 0x9a, 0x2e];
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(180);

pub fn wait_for<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = probe() {
            return value;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(15));
    }
}

pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Unlike a kill, a request to terminate lets Xvfb remove its socket.
        if let Ok(None) = self.0.try_wait() {
            let _ = Command::new("sh").arg("-c").arg(format!("kill {}", self.0.id())).status();
        }
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    viewer: Option<Process>,
    _server: Process,
    display: String,
    window: String,
    pub folder: TempDir,
}

impl Desktop {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut command = Command::new("Xvfb");
        command.args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-nocursor",
            "-screen",
            "0",
        ]);
        command.arg(format!("{}x{}x24", SIZE[0], SIZE[1])).arg("-fbdir").arg(folder.path());
        let server = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Process(server.expect("these tests need Xvfb; scripts/test installs it"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start");
        Self {
            viewer: None,
            _server: server,
            display: format!(":{}", number.trim()),
            window: String::new(),
            folder,
        }
    }

    pub fn casteljau(&self, arguments: &[&str]) -> Command {
        let mut command = casteljau(arguments);
        command
            .env("DISPLAY", &self.display)
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .current_dir(&self.folder);
        command.env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        command
    }

    /// Starts the viewer and waits until it shows control points.
    pub fn view(&mut self, arguments: &[&str]) {
        self.view_with(arguments, &[]);
    }

    pub fn view_with(&mut self, arguments: &[&str], variables: &[(&str, &OsStr)]) {
        self.viewer = Some(Process(
            self.casteljau(arguments).envs(variables.iter().copied()).spawn().unwrap(),
        ));
        wait_for("the first frame", || {
            assert_eq!(self.exit_status(), None);
            self.topmost_point()
        });
        self.window = self.xdotool("search --name casteljau").trim().to_owned();
        self.on_window("windowfocus", "");
    }

    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.viewer.as_mut()?.0.try_wait().unwrap()
    }

    /// A field of the viewer's `/proc/PID/status`, which covers its main thread.
    pub fn status(&self, field: &str) -> u64 {
        let status = std::fs::read_to_string(format!(
            "/proc/{}/status",
            self.viewer.as_ref().unwrap().0.id()
        ))
        .unwrap();
        let line = status.lines().find(|line| line.starts_with(field)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    }

    pub fn xdotool(&self, words: &str) -> String {
        text(
            &succeeds(
                Command::new("xdotool")
                    .env("DISPLAY", &self.display)
                    .args(words.split_whitespace()),
            )
            .stdout,
        )
    }

    pub fn on_window(&self, verb: &str, rest: &str) -> String {
        self.xdotool(&format!("{verb} {} {rest}", self.window))
    }

    pub fn drag(&self, button: u8, [x, y]: [usize; 2], [to_x, to_y]: [usize; 2]) {
        self.xdotool(&format!(
            "mousemove {x} {y} mousedown {button} mousemove {to_x} {to_y} mouseup {button}"
        ));
    }

    pub fn wait_for_title(&self, title: &str) {
        wait_for(title, || (self.on_window("getwindowname", "").trim() == title).then_some(()));
    }

    /// The pixels of the 3D view as blue, green, red and a spare byte, from the server's own memory.
    pub fn picture(&self) -> Vec<[u8; 4]> {
        let dump = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let pixels = dump[dump.len() - 4 * SIZE[0] * SIZE[1]..].as_chunks().0;
        pixels
            .chunks(SIZE[0])
            .take(VIEW_BOTTOM)
            .flat_map(|row| &row[VIEW_LEFT..])
            .copied()
            .collect()
    }

    /// A pixel in the highest control point that is neither selected nor under the pointer.
    pub fn topmost_point(&self) -> Option<[usize; 2]> {
        let index =
            self.picture().iter().position(|&[blue, green, red, _]| [red, green, blue] == POINT)?;
        let width = SIZE[0] - VIEW_LEFT;
        Some([VIEW_LEFT + index % width, index / width + 2])
    }

    /// The middles of the squares of three pixels that are all of the colour 0xRRGGBB, from the top.
    pub fn blots(&self, color: u32) -> impl Iterator<Item = [usize; 2]> {
        let (picture, width) = (self.picture(), SIZE[0] - VIEW_LEFT);
        let has_color = move |index: usize| {
            picture.get(index).is_some_and(|pixel| pixel[..3] == color.to_le_bytes()[..3])
        };
        (0..width * VIEW_BOTTOM)
            .filter(move |index| (0..9).all(|k| has_color(index + k / 3 * width + k % 3)))
            .map(move |index| [VIEW_LEFT + index % width + 1, index / width + 1])
    }

    /// Does something and waits until more than `pixels` of the 3D view have changed.
    pub fn changes(&self, pixels: usize, action: impl FnOnce()) {
        let before = self.picture();
        action();
        wait_for("the picture to change", || {
            (self.picture().iter().zip(&before).filter(|(new, old)| new != old).count() > pixels)
                .then_some(())
        });
    }
}

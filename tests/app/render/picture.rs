use crate::support::{casteljau, succeeds};
use std::ffi::OsStr;
use std::io::Cursor;
use tempfile::TempPath;

pub type Pixel = [u8; 4];

pub const WHITE: Pixel = [255; 4];
/// Shows (x, y) at pixel (100 + 50 x, 100 - 50 y): 2 / tan 15° is 7.4641.
pub const TOP: &str = "--eye 0,0,7.4641 --target 0,0,0 --orthographic";

/// A model file that holds these shapes.
pub fn file(shapes: &str) -> TempPath {
    holding(format!(r#"{{"version": 1, "shapes": [{shapes}]}}"#))
}

pub fn holding(contents: impl AsRef<[u8]>) -> TempPath {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, contents).unwrap();
    path
}

pub struct Picture {
    width: usize,
    pixels: Vec<Pixel>,
}

impl Picture {
    pub fn of(model: impl AsRef<OsStr>, flags: &str) -> Self {
        Self::run(model, flags, None).swap_remove(0)
    }

    pub fn on(backend: &str, model: impl AsRef<OsStr>, flags: &str) -> Self {
        Self::run(model, flags, Some(backend)).swap_remove(0)
    }

    /// Each frame of an animation, as it is shown.
    pub fn frames(model: impl AsRef<OsStr>, flags: &str) -> Vec<Self> {
        Self::run(model, flags, None)
    }

    /// 200 pixels square, with a pixel to a point, unless `flags` give a size.
    fn run(model: impl AsRef<OsStr>, flags: &str, backend: Option<&str>) -> Vec<Self> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("picture.png");
        let mut command = casteljau(&["render"]);
        command.arg(model.as_ref()).arg("-o").arg(&path).args(flags.split_whitespace());
        if !flags.contains("--size") {
            command.args(["--size", "200x200", "--scale", "1"]);
        }
        succeeds(command.envs(backend.map(|backend| ("WGPU_BACKEND", backend))));

        let file = Cursor::new(std::fs::read(path).unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let (width, animation) = (reader.info().width as usize, reader.info().animation_control);
        assert!(animation.is_none_or(|animation| animation.num_plays == 0), "it does not loop");
        let mut pixels = bytes.as_chunks().0.to_vec();
        let mut next = |_| {
            let size = reader.next_frame(&mut bytes).unwrap();
            let corner = reader
                .info()
                .frame_control
                .map_or(0, |at| at.y_offset as usize * width + at.x_offset as usize);
            for (y, row) in bytes[..size.buffer_size()].chunks(size.line_size).enumerate() {
                pixels[corner + y * width..][..size.width as usize]
                    .copy_from_slice(row.as_chunks().0);
            }
            Self { width, pixels: pixels.clone() }
        };
        (0..animation.map_or(1, |animation| animation.num_frames)).map(&mut next).collect()
    }

    /// In pixels.
    pub fn covered_area(&self) -> f64 {
        self.pixels().map(|pixel| f64::from(pixel[3]) / 255.0).sum()
    }

    pub fn at(&self, x: usize, y: usize) -> Pixel {
        self.pixels[y * self.width + x]
    }

    pub fn pixels(&self) -> impl Iterator<Item = Pixel> {
        self.pixels.iter().copied()
    }

    pub fn count(&self, wanted: impl Fn(Pixel) -> bool) -> usize {
        self.pixels().filter(|&pixel| wanted(pixel)).count()
    }

    /// The mean difference of a channel, out of 255.
    pub fn difference(&self, other: &Self) -> f64 {
        let pairs = self.pixels.as_flattened().iter().zip(other.pixels.as_flattened());
        let sum: f64 = pairs.map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
        sum / (4 * self.pixels.len()) as f64
    }
}

/// Whether a pixel is within `slack` of the colour 0xRRGGBB in each channel.
pub fn is_near(pixel: Pixel, color: u32, slack: u8) -> bool {
    color.to_be_bytes()[1..]
        .iter()
        .zip(pixel)
        .all(|(wanted, found)| wanted.abs_diff(found) <= slack)
}

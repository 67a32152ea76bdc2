//! Looping animated PNG files.

use super::picture::{self, Pixel};
use super::{Camera, Frame, Renderer, Settings};
use anyhow::Result;
use casteljau::glam::DQuat;
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Animation {
    /// The camera goes once round the model
    Orbit,
    /// De Casteljau's construction runs along a curve, or round a surface
    Construction,
}

/// One loop lasts this long, however many frames it has.
const MILLISECONDS: u32 = 6000;

impl Renderer {
    /// The camera and the settings a `share` of the way through the loop.
    pub(super) fn moment(
        &self,
        animation: Animation,
        camera: &Camera,
        settings: &Settings,
        share: f64,
    ) -> (Camera, Settings) {
        let (mut camera, mut settings) = (*camera, settings.clone());
        let (sin, cos) = (TAU * share).sin_cos();
        match (
            animation,
            self.constructed(settings.selected_shape)
                .next()
                .map(|index| &self.scene.model.shapes()[index]),
        ) {
            (Animation::Orbit, _) => {
                let turn = DQuat::from_axis_angle(
                    casteljau::glam::DVec3::AXES[camera.up.axis()],
                    TAU * share,
                );
                camera.target = self.centre() + turn * (camera.target - self.centre());
                camera.azimuth += 360.0 * share;
            }
            // It starts between the ends, since a viewer that shows one frame shows the first.
            (_, Some(casteljau::Shape::Curve(_))) => settings.parameter = [0.5 + 0.5 * sin; 2],
            (_, Some(casteljau::Shape::Triangle(_))) => {
                settings.parameter = [cos, sin].map(|part| 0.3 + 0.24 * part)
            }
            _ => settings.parameter = [cos, sin].map(|part| 0.5 + 0.36 * part),
        }
        (camera, settings)
    }

    /// A file of `count` frames. `advance` is told the part that is done.
    pub fn animated_png(
        &mut self,
        first: &Frame,
        animation: Animation,
        count: u32,
        advance: impl Fn(f64),
    ) -> Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut encoder = picture::encoder(&mut file, first.size);
        encoder.set_animated(count, 0)?;
        encoder.set_frame_delay((MILLISECONDS / count) as u16, 1000)?;
        let (mut writer, mut shown) = (encoder.write_header()?, Vec::new());
        let width = first.size[0] as usize;
        for index in 0..count {
            let (camera, settings) = self.moment(
                animation,
                first.camera,
                first.settings,
                f64::from(index) / f64::from(count),
            );
            let pixels = self.pixels(&Frame { camera: &camera, settings: &settings, ..*first })?;
            let [columns, rows] = changed(&shown, &pixels, width);
            writer.reset_frame_position()?;
            writer.set_frame_dimension(columns.len() as u32, rows.len() as u32)?;
            writer.set_frame_position(columns.start as u32, rows.start as u32)?;
            let part: Vec<Pixel> =
                rows.flat_map(|row| &pixels[row * width..][columns.clone()]).copied().collect();
            writer.write_image_data(part.as_flattened())?;
            shown = pixels;
            advance(f64::from(index + 1) / f64::from(count));
        }
        writer.finish()?;
        Ok(file)
    }
}

/// The columns and the rows that hold every difference, and at least one pixel.
fn changed(old: &[Pixel], new: &[Pixel], width: usize) -> [std::ops::Range<usize>; 2] {
    let places = (0..new.len()).filter(|&index| old.get(index) != Some(&new[index]));
    let boxes = places.map(|index| [index % width, index / width].map(|at| at..at + 1));
    let union =
        boxes.reduce(|a, b| [0, 1].map(|k| a[k].start.min(b[k].start)..a[k].end.max(b[k].end)));
    union.unwrap_or([0..1, 0..1])
}

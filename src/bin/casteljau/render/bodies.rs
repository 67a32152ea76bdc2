//! An assembly on the GPU. Each placed body is drawn from the cheapest mesh that is fine enough.
//!
//! That is its first lean mesh, or a finer one, until the body is several screens across. Few
//! bodies can be that near at once, and those are untrimmed and tessellated for each view.

use super::lineup::{Appearance, Drawable, Lineup};
use super::meshes::{Buffers, Statistics};
use super::passes::storage;
use super::refinery::{Made, Refinery, Wish};
use super::scene::Scene;
use super::sketch::Space;
use super::{Detail, Device, Frame};
use crate::assembly::{Assembly, Body, Fit, Piece, Placed, Skin, packed_color};
use crate::boxes;
use anyhow::Result;
use casteljau::geometry::Bounds;
use casteljau::glam::{DMat4, DVec3, DVec4};
use casteljau::gpu::{AdaptiveMesh, AdaptiveOptions, Tessellator, View};
use std::sync::Arc;
use std::time::Duration;

/// Below this part of a body's size, the GPU stage takes over from lean meshes.
const NEAR: f64 = 0.9e-4;
/// Each has buffers of its own.
const MOST_NEAR: usize = 4;
/// In points.
const EDGE_WIDTH: f32 = 1.2;
const CURVE_WIDTH: f32 = 1.6;

struct Level {
    drawable: Drawable,
    tolerance: f64,
}

#[derive(Default)]
struct Levels {
    /// The first skin, and perhaps a finer one.
    lean: Vec<Level>,
    fit: Option<(Fit, wgpu::Buffer)>,
}

/// A placed body in view.
#[derive(Clone, Copy)]
struct Sighting<'a> {
    placed: &'a Placed,
    /// The length of a pixel where it is nearest, in the body's units.
    pixel: f64,
}

struct CloseUp {
    instance: usize,
    body: usize,
    mesh: AdaptiveMesh,
    buffers: Buffers,
    view: Option<View>,
    /// What the fit adds to the error, in pixels.
    misfit: f64,
}

pub struct Bodies {
    device: wgpu::Device,
    queue: wgpu::Queue,
    assembly: Arc<Assembly>,
    levels: Vec<Levels>,
    close_ups: Vec<CloseUp>,
    refinery: Refinery,
    /// Of the lean meshes that were drawn last.
    lean: Statistics,
}

impl Bodies {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, assembly: &Arc<Assembly>) -> Self {
        Self {
            device: device.clone(),
            queue: queue.clone(),
            assembly: Arc::clone(assembly),
            levels: assembly.bodies.iter().map(|_| Levels::default()).collect(),
            close_ups: Vec::new(),
            refinery: Refinery::new(assembly),
            lean: Statistics::default(),
        }
    }

    pub fn is_refining(&self) -> bool {
        self.refinery.is_busy()
    }

    /// Takes the finer meshes that are ready within this time, and returns whether the work is done.
    pub fn collect(&mut self, patience: Duration) -> bool {
        let Some(made) = self.refinery.collect(patience) else { return false };
        // What does not fit the device leaves the coarser mesh in use, as the statistics will say.
        for (body, made) in made {
            let levels = &mut self.levels[body];
            match made {
                Made::Skin(skin) => {
                    if let Ok(level) = Level::new(&self.device, &skin) {
                        levels.lean.truncate(1);
                        levels.lean.push(level);
                    }
                }
                Made::Fit(fit) => {
                    levels.fit =
                        storage(&self.device, &fit.pieces).ok().map(|pieces| (fit, pieces));
                    self.close_ups.retain(|close_up| close_up.body != body);
                }
            }
        }
        true
    }

    pub fn statistics(&self) -> Statistics {
        let mut all = self.lean;
        for close_up in &self.close_ups {
            let made = close_up.mesh.statistics().unwrap_or_default();
            all.triangles += made.triangles;
            all.pixels = all.pixels.map(|pixels| pixels.max(made.pixels + close_up.misfit));
        }
        all
    }

    /// Starts work on the finer meshes that a frame calls for.
    pub fn refine(&mut self, scene: &Scene, frame: &Frame) -> Result<()> {
        let assembly = Arc::clone(&self.assembly);
        self.choose(&assembly, scene, frame).map(drop)
    }

    /// The sightings for the GPU stage and the others, each sorted by body.
    fn choose<'a>(
        &mut self,
        assembly: &'a Assembly,
        scene: &Scene,
        frame: &Frame,
    ) -> Result<[Vec<Sighting<'a>>; 2]> {
        let mut seen = sightings(assembly, scene, frame);
        let pixels =
            if let Detail::Pixels(pixels) = frame.settings.detail { pixels } else { f64::INFINITY };
        let share =
            |one: &Sighting| pixels * one.pixel / assembly.bodies[one.placed.body].bounds.size();
        seen.sort_by(|a, b| share(a).total_cmp(&share(b)));
        let (mut near, mut far, mut wishes, mut near_count) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for one in seen {
            let index = one.placed.body;
            let (body, levels) = (&assembly.bodies[index], &mut self.levels[index]);
            if levels.lean.is_empty() {
                levels.lean.push(Level::new(&self.device, &body.skin)?);
            }
            let (wanted, finest) =
                (pixels * one.pixel, levels.lean[levels.lean.len() - 1].tolerance);
            if body.is_polyhedron || finest <= wanted {
                far.push(one);
                continue;
            }
            let may_fit = levels.fit.is_some() || !self.refinery.has_no_fit(index);
            let is_near = frame.settings.device == Device::Gpu
                && share(&one) < NEAR
                && may_fit
                && near_count < MOST_NEAR;
            near_count += usize::from(is_near);
            let has = if is_near {
                levels.fit.as_ref().map(|(fit, _)| 2.0 * fit.tolerance)
            } else {
                Some(finest)
            };
            if has.is_none_or(|tolerance| tolerance > wanted) {
                wishes.push(Wish::new(index, is_near, wanted, body.bounds.size()));
            }
            if is_near && levels.fit.is_some() { &mut near } else { &mut far }.push(one);
        }
        self.refinery.start(wishes);
        far.sort_by_key(|one| one.placed.body);
        Ok([near, far])
    }

    pub fn line_up(
        &mut self,
        lineup: &mut Lineup,
        tessellator: &Tessellator,
        scene: &Scene,
        frame: &Frame,
    ) -> Result<()> {
        let assembly = Arc::clone(&self.assembly);
        let [near, far] = self.choose(&assembly, scene, frame)?;
        let pixels =
            if let Detail::Pixels(pixels) = frame.settings.detail { Some(pixels) } else { None };
        let tolerance = assembly.tolerance.filter(|_| pixels.is_none());
        self.lean = Statistics { pixels: pixels.map(|_| 0.0), tolerance, ..Statistics::default() };
        for same in far.chunk_by(|a, b| a.placed.body == b.placed.body) {
            let (body, levels) =
                (&assembly.bodies[same[0].placed.body], &self.levels[same[0].placed.body].lean);
            let level_of = |one: &Sighting| {
                usize::from(
                    levels.len() > 1
                        && pixels.is_some_and(|pixels| levels[0].tolerance > pixels * one.pixel),
                )
            };
            for (index, level) in levels.iter().enumerate() {
                let own = || same.iter().filter(|one| level_of(one) == index);
                lineup.add(
                    &level.drawable,
                    own().map(|one| appearance(&assembly, one.placed, frame)),
                );
                self.lean.triangles += own().count()
                    * level.drawable.mesh.counts.map_or(0, |[triangles, _]| triangles as usize);
                let errors =
                    own().filter(|_| !body.is_polyhedron).map(|one| level.tolerance / one.pixel);
                self.lean.pixels = self.lean.pixels.map(|worst| errors.fold(worst, f64::max));
            }
        }
        self.close_ups
            .retain(|close_up| near.iter().any(|one| one.placed.instance == close_up.instance));
        for one in near {
            let drawable =
                self.close_up(one, tessellator, scene, frame, pixels.unwrap_or_default())?;
            lineup.add(&drawable, [appearance(&assembly, one.placed, frame)]);
        }
        Ok(())
    }

    fn close_up(
        &mut self,
        Sighting { placed, pixel }: Sighting,
        tessellator: &Tessellator,
        scene: &Scene,
        frame: &Frame,
        pixels: f64,
    ) -> Result<Drawable> {
        let levels = &self.levels[placed.body];
        let (fit, pieces) = levels.fit.as_ref().expect("only a body with a fit is chosen as near");
        let known = self.close_ups.iter().position(|close_up| close_up.instance == placed.instance);
        let place = known.unwrap_or(self.close_ups.len());
        if known.is_none() {
            // The sides of the shapes are equal but for rounding, and no others are to be joined.
            let weld_distance = 1e-10 * self.assembly.bodies[placed.body].bounds.size();
            let options =
                AdaptiveOptions::new().with_parameters(true).with_weld_distance(weld_distance);
            let mesh = AdaptiveMesh::new(tessellator, &fit.model, options)?;
            let buffers = Buffers::borrowed(&self.device, mesh.buffers())?;
            let Placed { instance, body, .. } = *placed;
            self.close_ups.push(CloseUp { instance, body, mesh, buffers, view: None, misfit: 0.0 });
        }
        let close_up = &mut self.close_ups[place];
        close_up.misfit = fit.tolerance / pixel;
        let clip_from_body = scene.clip_from_view(frame)
            * frame.camera.view_from(DVec3::ZERO)
            * DMat4::from(placed.transform);
        let view = View::new(clip_from_body, frame.size)
            .with_pixels((pixels - close_up.misfit).max(pixels / 2.0));
        if close_up.view != Some(view) {
            let mut encoder = self.device.create_command_encoder(&Default::default());
            close_up.mesh.record(&mut encoder, &view)?;
            self.queue.submit([encoder.finish()]);
            close_up.view = Some(view);
        }
        Ok(Drawable {
            mesh: close_up.buffers.clone(),
            pieces: pieces.clone(),
            ..levels.lean[0].drawable.clone()
        })
    }
}

impl Level {
    fn new(device: &wgpu::Device, skin: &Skin) -> Result<Self> {
        let Skin { origin, vertices, parameters, indices, triangle_count, .. } = skin;
        let drawable = Drawable {
            mesh: Buffers::uploaded(
                device,
                *origin,
                vertices,
                parameters,
                indices,
                *triangle_count,
            )?,
            pieces: storage(device, &skin.pieces)?,
            has_surfaces: *triangle_count > 0,
            has_lines: indices.len() > 3 * triangle_count,
            has_glass: skin
                .pieces
                .iter()
                .any(|piece: &Piece| (1..u8::MAX).contains(&piece.color[3])),
        };
        Ok(Self { drawable, tolerance: skin.tolerance })
    }
}

/// That in which a body's nets are.
pub fn space_of(body: &Body) -> Space {
    Space::around(body.bounds)
}

/// The outline of a turned body can miss a little of it, and its own box cannot.
fn outer_bounds(assembly: &Assembly, placed: &Placed) -> Bounds {
    let Bounds { min, max } = assembly.bodies[placed.body].bounds;
    let margin = 1e-3 * min.distance(max);
    let corners = boxes::corners(Bounds { min: min - margin, max: max + margin });
    boxes::around(corners.map(|corner| placed.transform.transform_point3(corner)))
}

fn sightings<'a>(assembly: &'a Assembly, scene: &Scene, frame: &Frame) -> Vec<Sighting<'a>> {
    let Frame { camera, settings, .. } = *frame;
    let clip = scene.clip_from_view(frame) * camera.view_from(DVec3::ZERO);
    let [x, y, w] = [0, 1, 3].map(|row| clip.row(row));
    let forward = camera.forward();
    let sighting = |placed: &'a Placed| {
        let bounds = outer_bounds(assembly, placed);
        let (centre, half) = (bounds.center(), (bounds.max - bounds.min) / 2.0);
        let reaches =
            |plane: DVec4| plane.dot(centre.extend(1.0)) + plane.truncate().abs().dot(half) >= 0.0;
        let is_in_view = [w + x, w - x, w + y, w - y, w].into_iter().all(reaches);
        let is_kept = settings.section.is_none_or(|section| section.keeps_some_of(bounds));
        // Once the eye is within the box, no length is small enough, and one from in front of the
        // target stands in.
        let nearest =
            (centre - camera.target).dot(forward) + camera.distance - half.dot(forward.abs());
        let pixel = frame.pixel_at(nearest.max(camera.distance / 4.0)) / placed.scale;
        (is_in_view && is_kept).then_some(Sighting { placed, pixel })
    };
    assembly
        .placed
        .iter()
        .filter(|placed| settings.shows_part(placed.instance))
        .filter_map(sighting)
        .collect()
}

fn appearance(assembly: &Assembly, placed: &Placed, frame: &Frame) -> Appearance {
    let (Frame { camera, settings, scale, .. }, body) = (*frame, &assembly.bodies[placed.body]);
    // Edges thin out as the faces between them shrink, or a small part would be a dark blot.
    let point = frame.pixel_at(camera.depth(placed.bounds.center()).max(camera.distance / 8.0))
        * f64::from(scale);
    let room = placed.bounds.size() / point / (body.skin.faces.len() as f64).sqrt();
    let thinning = (room as f32 / 30.0).sqrt().clamp(0.25, 1.0);
    Appearance {
        transform: placed.transform,
        space: space_of(body),
        bounds: outer_bounds(assembly, placed),
        widths: [CURVE_WIDTH, EDGE_WIDTH * thinning],
        color: packed_color(assembly.brep.instances()[placed.instance].color),
        is_selected: settings
            .selected_part
            .is_some_and(|part| assembly.subtree(part).contains(&placed.instance)),
        inside: body.is_closed.then_some(body.skin.color),
    }
}

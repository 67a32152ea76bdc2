//! The meshes of one frame, each with the places where it is drawn.

use super::meshes::Buffers;
use super::scene::Scene;
use super::sketch::{Pen, Sketch, Space};
use super::{Frame, Layer, Shading};
use bytemuck::{Pod, Zeroable};
use casteljau::geometry::Bounds;
use casteljau::glam::{DAffine3, DMat4, DVec3};
use egui::Color32;
use std::ops::Range;
use wgpu::vertex_attr_array;

const SELECTED: u32 = 1;
const MIRRORED: u32 = 2;
const WITHOUT_GLASS: u32 = 4;
const ONLY_GLASS: u32 = 8;

/// As `placement.wgsl` has it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Placement {
    view_from_mesh: [[f32; 4]; 3],
    view_from_nets: [[f32; 4]; 3],
    height: [f32; 4],
    widths: [f32; 2],
    color: [u8; 4],
    flags: u32,
}

impl Placement {
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &vertex_attr_array![
            4 => Float32x4, 5 => Float32x4, 6 => Float32x4, 7 => Float32x4, 8 => Float32x4,
            9 => Float32x4, 10 => Float32x4, 11 => Float32x2, 12 => Uint32x2,
        ],
    };
}

/// A mesh with its pieces.
#[derive(Clone)]
pub struct Drawable {
    pub mesh: Buffers,
    pub pieces: wgpu::Buffer,
    pub has_surfaces: bool,
    pub has_lines: bool,
    pub has_glass: bool,
}

/// One place where a drawable appears.
pub struct Appearance {
    pub transform: DAffine3,
    /// That of its nets, before the transform.
    pub space: Space,
    /// After the transform.
    pub bounds: Bounds,
    /// Of curves and of edges, in points.
    pub widths: [f32; 2],
    /// One that takes the place of its pieces' colours, or zero.
    pub color: [u8; 4],
    pub is_selected: bool,
    /// The colour of its inside, or zero for the theme's, if it has one.
    pub inside: Option<[u8; 4]>,
}

pub struct Batch {
    pub drawable: Drawable,
    pub placements: Range<usize>,
}

pub struct Lineup<'a> {
    frame: &'a Frame<'a>,
    view_from_model: DMat4,
    heights: [f64; 2],
    pub placements: Vec<Placement>,
    pub batches: Vec<Batch>,
    /// Each with its depth.
    pub glass: Vec<(f64, Batch)>,
    /// The solids that the section passes through, each with its box and its colour.
    pub cut: Vec<(Bounds, Color32, Batch)>,
}

impl<'a> Lineup<'a> {
    pub fn new(scene: &Scene, frame: &'a Frame) -> Self {
        Self {
            frame,
            view_from_model: frame.camera.view_from(DVec3::ZERO),
            heights: scene.height_range(frame.camera.up),
            placements: Vec::new(),
            batches: Vec::new(),
            glass: Vec::new(),
            cut: Vec::new(),
        }
    }

    pub fn add(&mut self, drawable: &Drawable, appearances: impl IntoIterator<Item = Appearance>) {
        let Frame { camera, settings, .. } = *self.frame;
        let batch = |placements| Batch { drawable: drawable.clone(), placements };
        let (first, mut singles) = (self.placements.len(), Vec::new());
        for appearance in appearances {
            let mut placement = self.placement(drawable, &appearance);
            let has_glass = match appearance.color {
                [0, 0, 0, 0] => drawable.has_glass,
                [.., alpha] => alpha < u8::MAX,
            };
            let section = settings.section.filter(|section| {
                section.faces(camera) && section.passes_through(appearance.bounds)
            });
            if let (Some(_), Some(inside)) = (section, appearance.inside) {
                singles.push((
                    placement,
                    appearance.bounds,
                    Some(self.cap_color(inside, &appearance)),
                ));
            }
            if has_glass && settings.shading == Shading::Smooth {
                singles.push((
                    Placement { flags: placement.flags | ONLY_GLASS, ..placement },
                    appearance.bounds,
                    None,
                ));
                placement.flags |= WITHOUT_GLASS;
            }
            self.placements.push(placement);
        }
        if first < self.placements.len() {
            self.batches.push(batch(first..self.placements.len()));
        }
        for (placement, bounds, cap) in singles {
            let single = batch(self.placements.len()..self.placements.len() + 1);
            self.placements.push(placement);
            match cap {
                Some(color) => self.cut.push((bounds, color, single)),
                None => self.glass.push((camera.depth(bounds.center()), single)),
            }
        }
    }

    fn placement(&self, drawable: &Drawable, appearance: &Appearance) -> Placement {
        let (Frame { camera, settings, scale, .. }, [low, high]) = (*self.frame, self.heights);
        let Appearance { transform, space, widths: [curve, edge], .. } = *appearance;
        let from_mesh = DMat4::from(transform) * DMat4::from_translation(drawable.mesh.origin);
        let from_nets = DMat4::from(transform)
            * DMat4::from_translation(space.origin)
            * DMat4::from_scale(DVec3::splat(space.unit));
        let rows = |map: DMat4| {
            [0, 1, 2].map(|row| (self.view_from_model * map).row(row).as_vec4().to_array())
        };
        let up = from_mesh.row(camera.up.axis());
        let shows = |layer| settings.layers.contains(layer);
        let widths =
            [(curve, shows(Layer::Surface) || shows(Layer::Wire)), (edge, shows(Layer::Edges))];
        Placement {
            view_from_mesh: rows(from_mesh),
            view_from_nets: rows(from_nets),
            height: (up.with_w(up.w - low) / (high - low)).as_vec4().to_array(),
            widths: widths.map(|(width, is_shown)| if is_shown { width * scale } else { 0.0 }),
            color: appearance.color,
            flags: u32::from(appearance.is_selected) * SELECTED
                + u32::from(transform.matrix3.determinant() < 0.0) * MIRRORED,
        }
    }

    /// Light enough to show its hatching.
    fn cap_color(&self, inside: [u8; 4], appearance: &Appearance) -> Color32 {
        let palette = self.frame.settings.theme.palette();
        let color = match if appearance.color == [0; 4] { inside } else { appearance.color } {
            _ if appearance.is_selected => palette.selection,
            [0, 0, 0, 0] => palette.front,
            [red, green, blue, _] => Color32::from_rgb(red, green, blue),
        };
        color.lerp_to_gamma(Color32::from_gray(235), 0.3)
    }

    /// Puts far glass first, and large solids, so that those inside them show. Returns two triangles
    /// for each of `cut`.
    pub fn finish(&mut self, mut caps: Sketch) -> Sketch {
        self.glass.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.cut.sort_by(|a, b| b.0.size().total_cmp(&a.0.size()));
        for ((index, (bounds, color, _)), section) in
            self.cut.iter().enumerate().zip(self.frame.settings.section.iter().cycle())
        {
            caps.face(&section.frame(*bounds), Pen::new(*color, (index % 2) as f32));
        }
        caps
    }
}

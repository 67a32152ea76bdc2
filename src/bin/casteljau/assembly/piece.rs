//! What the shaders know of one shape, face or edge.

use bytemuck::{Pod, Zeroable};
use casteljau::Brep;
use casteljau::brep::FaceSurface;
use casteljau::glam::DVec2;
use casteljau::tessellate::BodyMesh;
use rustc_hash::{FxHashMap, FxHashSet};

/// As `placement.wgsl` has it.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Piece {
    pub corners: [[u16; 2]; 4],
    pub color: [u8; 4],
    pub id: u32,
    pub net: u32,
    pub flags: u32,
}

impl Piece {
    pub const FAILED: u32 = 1;
    pub const CLOSED: u32 = 2;
    pub const EDGE: u32 = 4;
    pub const SERIES_SHIFT: u32 = 8;

    /// In the theme's colours, with its surface's own parameters.
    pub fn new(id: usize, net: usize, flags: u32) -> Self {
        let piece = Self { id: id as u32, net: net as u32, flags, ..Self::zeroed() };
        piece.over([DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE])
    }

    pub fn over(self, corners: [DVec2; 4]) -> Self {
        let packed =
            |corner: DVec2| (corner * f64::from(u16::MAX)).round().to_array().map(|x| x as u16);
        Self { corners: corners.map(packed), ..self }
    }

    /// An edge of this face.
    pub fn edge(self) -> Self {
        Self { flags: Self::EDGE, ..self }
    }
}

/// Zero for no colour, which no colour is packed as.
pub fn packed_color(color: Option<[f32; 4]>) -> [u8; 4] {
    color.map_or([0; 4], |color| {
        let [red, green, blue, alpha] = color.map(|part| (part * 255.0).round() as u8);
        [red, green, blue, alpha.max(1)]
    })
}

/// The faces of one body, by their numbers.
pub(super) struct Faces<'a> {
    /// Each with its net. Net 0 is for the faces that have no surface.
    surfaces: FxHashMap<usize, (usize, FaceSurface<'a>)>,
    failed: FxHashSet<usize>,
    is_closed: bool,
}

impl<'a> Faces<'a> {
    pub(super) fn new(brep: &'a Brep, body: usize, first_surface: usize, mesh: &BodyMesh) -> Self {
        let failed = mesh.failed_faces.iter().map(|face| face.id);
        Self::with(brep, body, first_surface, failed, mesh.open_edge_count == 0)
    }

    pub(super) fn with(
        brep: &'a Brep,
        body: usize,
        first_surface: usize,
        failed: impl Iterator<Item = usize>,
        is_closed: bool,
    ) -> Self {
        let failed: FxHashSet<usize> = failed.collect();
        let numbered = (first_surface + 1..).zip(brep.surfaces(body));
        let sound = numbered.filter(|(_, surface)| !failed.contains(&surface.id()));
        Self { surfaces: sound.map(|entry| (entry.1.id(), entry)).collect(), failed, is_closed }
    }

    /// A copy, so that a large spline is unpacked only while it is in use.
    pub(super) fn surface(&self, id: usize) -> Option<FaceSurface<'a>> {
        self.surfaces.get(&id).map(|(_, surface)| surface.clone())
    }

    pub(super) fn piece(&self, id: usize, color: [u8; 4]) -> Piece {
        let flags = u32::from(self.failed.contains(&id)) * Piece::FAILED
            + u32::from(self.is_closed) * Piece::CLOSED;
        Piece { color, ..Piece::new(id, self.surfaces.get(&id).map_or(0, |(net, _)| *net), flags) }
    }
}
